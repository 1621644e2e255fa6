//! Runs the `console` blocks of the manual, and compares what they print.
//!
//! The lines shown must appear in order, and `...` stands for any text. A command that does not exit
//! with 0 must be followed by `echo $?`.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::support::Folder;

fn matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else { return pattern == line };
    line.strip_prefix(start).is_some_and(|tail| {
        (0..=tail.len()).filter_map(|skip| tail.get(skip..)).any(|end| matches(rest, end))
    })
}

/// Runs the examples of a page in one folder.
pub fn run_examples(page: &str) {
    let folder = Folder::new();
    let programs = Path::new(env!("CARGO_BIN_EXE_permacert")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap_or_default());
    let blocks = page.split("```console").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let steps: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(!steps.is_empty());
    let mut status = 0;
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        if command == "echo $?" {
            assert_eq!(std::mem::take(&mut status).to_string(), shown.trim());
            continue;
        }
        assert_eq!(status, 0, "the command before `{command}` failed");
        let output = Command::new("sh")
            .args(["-c", &format!("exec 2>&1; {command}")])
            .env("PATH", &path)
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        status = output.status.code().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        let mut lines = printed.lines();
        for pattern in shown.lines().filter(|line| !matches!(line.trim(), "" | "...")) {
            let found = lines.any(|line| matches(pattern, line));
            assert!(found, "`{command}` did not print\n{pattern}\nbut\n{printed}");
        }
    }
    assert_eq!(status, 0);
}

#[test]
fn command_line() {
    run_examples(include_str!("../../docs/command-line.md"));
}

#[test]
fn publishing() {
    run_examples(include_str!("../../docs/publishing.md"));
}

#[test]
fn auditing() {
    run_examples(include_str!("../../docs/auditing.md"));
}
