//! Runs the checker, and finds the samples.

use crate::json::Value;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const CHECKER: &str = env!("CARGO_BIN_EXE_permacert-check");

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    /// Fails on a panic or a signal.
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        // The checker may refuse before it has read everything.
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|x| String::from_utf8(x).unwrap());
        let status = output.status.code().filter(|status| *status <= 3);
        let start = String::from_utf8_lossy(&input[..input.len().min(3000)]);
        Self { status: status.unwrap_or_else(|| panic!("a crash: {err}\non {start}")), out, err }
    }

    pub fn is_rejected_at(&self, step: &str) -> bool {
        self.status == 1 && self.err.starts_with(&format!("rejected at step `{step}`"))
    }
}

pub fn check(certificate: &Value, flags: &[&str]) -> Run {
    Run::of(Command::new(CHECKER).arg("-").args(flags), certificate.to_string().as_bytes())
}

pub fn sample_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "certificates", name].iter().collect()
}

/// The files of one folder of certificates/, in order.
pub fn names_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(sample_path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|x| x.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

pub fn valid(name: &str) -> Value {
    Value::parse(&std::fs::read_to_string(sample_path(&format!("valid/{name}.json"))).unwrap())
}

pub fn valid_samples() -> impl Iterator<Item = (String, Value)> {
    names_in("valid").into_iter().map(|file| {
        let name = file.trim_end_matches(".json");
        (name.into(), valid(name))
    })
}
