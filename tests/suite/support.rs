//! Runs the two programs in a folder of their own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use malachite::Rational;
use malachite::base::num::conversion::traits::FromSciString;
use serde_json::Value;

/// A temporary working directory. Commands are split at spaces.
pub struct Folder(tempfile::TempDir);

/// What a program did.
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs `permacert` with `input` on standard input.
    pub fn permacert(&self, arguments: &str, input: &str) -> Run {
        self.run(env!("CARGO_BIN_EXE_permacert"), arguments, input)
    }

    /// Runs `permacert-check`.
    pub fn check(&self, arguments: &str) -> Run {
        self.run(env!("CARGO_BIN_EXE_permacert-check"), arguments, "")
    }

    fn run(&self, program: &str, arguments: &str, input: &str) -> Run {
        let mut child = Command::new(program)
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // A program that refuses its arguments closes the pipe unread.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        Run {
            code: output.status.code().expect("the program was killed"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    /// Requires this exit status.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

/// Runs `permacert` where no file is needed.
pub fn permacert(arguments: &str, input: &str) -> Run {
    Folder::new().permacert(arguments, input)
}

/// What `permacert generate` prints.
#[track_caller]
pub fn generate(arguments: &str) -> String {
    permacert(&format!("generate {arguments}"), "").exits(0).stdout
}

/// The JSON of a successful run, once the checker has accepted its certificate.
#[track_caller]
pub fn certified(arguments: &str, input: &str) -> Value {
    let folder = Folder::new();
    let run = folder.permacert(&format!("{arguments} --json --cert proof.json"), input).exits(0);
    folder.check("proof.json").exits(0);
    run.json()
}

/// Reads a decimal or a fraction, by other code than the product's.
#[track_caller]
pub fn number(text: &str) -> Rational {
    let value = Rational::from_sci_string(text).or_else(|| text.parse().ok());
    value.unwrap_or_else(|| panic!("{text:?} is not a number"))
}

/// Whether `value` lies between the keys `lower` and `upper`.
#[track_caller]
pub fn encloses(result: &Value, value: &Rational) -> bool {
    let end = |key: &str| number(result[key].as_str().unwrap());
    end("lower") <= *value && *value <= end("upper")
}

/// A square matrix as plain rows.
pub fn table<T: ToString>(order: usize, entry: impl Fn(usize, usize) -> T) -> String {
    let row = |i| (0..order).map(|j| entry(i, j).to_string()).collect::<Vec<_>>().join(" ") + "\n";
    (0..order).map(row).collect()
}

/// The number at a key of a result.
#[track_caller]
pub fn field(result: &Value, key: &str) -> Rational {
    number(result[key].as_str().unwrap_or_else(|| panic!("no {key} in {result}")))
}

/// Whether two results have a value in common.
#[track_caller]
pub fn overlap(first: &Value, second: &Value) -> bool {
    field(first, "lower") <= field(second, "upper")
        && field(second, "lower") <= field(first, "upper")
}

/// The project's folder.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A text file of the project.
#[track_caller]
pub fn read(path: impl AsRef<Path>) -> String {
    let path = root().join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}
