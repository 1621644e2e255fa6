//! Runs the `console` blocks of the manual, and compares what they print.
//!
//! The lines shown must appear in order, and `...` stands for any text. A command that does not exit
//! with 0 must be followed by `echo $?`.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use malachite::base::num::arithmetic::traits::Factorial;
use malachite::{Natural, Rational};

use crate::support::{Folder, encloses, field, read, table};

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
    run_examples(&read("docs/command-line.md"));
}

#[test]
fn publishing() {
    run_examples(&read("docs/publishing.md"));
}

#[test]
fn auditing() {
    run_examples(&read("docs/auditing.md"));
}

#[test]
fn long_sums() {
    run_examples(&read("docs/long-sums.md"));
}

#[test]
fn methods() {
    run_examples(&read("docs/methods.md"));
}

#[test]
fn paper() {
    run_examples(&read("docs/paper.md"));
}

#[test]
fn the_first_command_of_the_readme_encloses_touchards_number() {
    let readme = &read("README.md");
    let command = readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- "));
    let matrix = &read("examples/menage-200.txt");
    assert_eq!(*matrix, table(200, |i, j| u8::from(j != i && j != (i + 1) % 200)));
    let arguments = command.unwrap().replace("examples/menage-200.txt", "-") + " --json";
    let folder = Folder::new();
    let result = folder.permacert(&arguments, matrix).exits(0).json();
    folder.check("menage.json").exits(0);

    let factorial = |n: u64| Rational::from(Natural::factorial(n));
    let term = |k: u64| {
        let size = Rational::from(400) * factorial(399 - k) * factorial(200 - k)
            / (factorial(k) * factorial(400 - 2 * k));
        if k.is_multiple_of(2) { size } else { -size }
    };
    assert!(encloses(&result, &(0..=200).map(term).sum()), "{result}");
    assert!(field(&result, "radius") < 5e-8, "{result}");
}
