//! Reading the input, and making sure of the outputs before the work starts.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use permacert::{Matrix, Quantity};

use crate::args::Reading;
use crate::console::Failure;

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call an input.
pub fn name(path: &Path) -> String {
    if is_dash(path) { "standard input".into() } else { path.display().to_string() }
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Failure> {
    let fail = |error| Failure::at(name(path), error);
    let too_long = || Failure::at(name(path), format!("longer than the limit of {limit} bytes"));
    let source: Box<dyn Read> = if is_dash(path) {
        Box::new(io::stdin())
    } else if fs::metadata(path).map_err(fail)?.len() > limit {
        return Err(too_long());
    } else {
        Box::new(File::open(path).map_err(fail)?)
    };
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes).map_err(fail)?;
    if bytes.len() as u64 > limit { Err(too_long()) } else { Ok(bytes) }
}

impl Reading {
    /// The matrices in the file, symmetrized and scaled as asked.
    pub fn load(&self, file: &Path, quantity: Quantity) -> Result<Vec<Matrix>, Failure> {
        if self.beta.is_some() && quantity != Quantity::Ising {
            return Err(Failure(format!("--beta is for ising, not for {quantity}")));
        }
        let bytes = read(file, Matrix::MAX_BYTES)?;
        let file_name = file.to_str().filter(|_| !is_dash(file));
        let in_file = |error| Failure::at(name(file), error);
        let mut matrices =
            Matrix::read(&bytes, file_name, self.format, Some(quantity)).map_err(in_file)?;
        for matrix in &mut matrices {
            if self.symmetrize {
                *matrix = matrix.symmetrized().map_err(in_file)?;
            }
            if let Some(beta) = &self.beta {
                *matrix = matrix.scaled(beta).map_err(|error| Failure::at("--beta", error))?;
            }
        }
        Ok(matrices)
    }
}

/// Refuses outputs that cannot be written, or that would replace an input or each other.
pub fn check_outputs(
    outputs: impl Iterator<Item = PathBuf>,
    inputs: &[&Path],
) -> Result<(), Failure> {
    let mut taken: HashSet<_> =
        inputs.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
    for path in outputs {
        let path = path.as_path();
        let refuse = |cause: &dyn std::fmt::Display| Err(cannot_write(path, cause));
        if is_dash(path) {
            return refuse(&"give the name of a file");
        }
        if path.is_dir() {
            return refuse(&"it is a directory");
        }
        if path.exists() && !path.is_file() {
            continue;
        }
        let full = fs::canonicalize(path).or_else(|_| std::path::absolute(path));
        let full = full.map_err(|error| cannot_write(path, error))?;
        if taken.contains(&full) {
            return refuse(&"this run already reads or writes that file");
        }
        if let Some(Err(error)) = full.parent().map(tempfile::tempfile_in) {
            return match error.kind() {
                io::ErrorKind::NotFound => refuse(&"its directory does not exist"),
                kind => refuse(&kind),
            };
        }
        taken.insert(full);
    }
    Ok(())
}

pub fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure(format!("cannot write {}: {cause}", path.display()))
}

/// The output for one of several results: the third of `proof.json` is `proof-3.json`.
pub fn numbered(path: &Path, number: Option<usize>) -> PathBuf {
    let (Some(number), Some(stem)) = (number, path.file_stem()) else { return path.into() };
    let mut name = stem.to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

/// The numbers of `count` results. A lone result has none.
pub fn numbers(count: usize) -> impl Iterator<Item = Option<usize>> {
    (1..=count).map(move |number| (count > 1).then_some(number))
}
