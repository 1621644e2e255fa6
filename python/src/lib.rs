//! `permacert._native`. Matrices cross as the bytes of a file, and results as JSON.

#[path = "../../src/bin/permacert-check/checker/mod.rs"]
pub mod checker;
mod job;
mod worker;

use std::path::PathBuf;

use permacert::{Error, Shard};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use job::{Claim, Job, Source};

pyo3::create_exception!(
    permacert,
    InputError,
    PyValueError,
    "The matrix is malformed, or does not suit the quantity."
);
pyo3::create_exception!(
    permacert,
    NotApplicableError,
    PyValueError,
    "The method asked for does not apply, or would pass the budget."
);

fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(message) => InputError::new_err(message),
        Error::NotApplicable(message) => NotApplicableError::new_err(message),
        other => PyValueError::new_err(other.to_string()),
    }
}

#[pyclass(frozen, module = "permacert._native")]
struct Outcome(permacert::Outcome);

#[pymethods]
impl Outcome {
    #[staticmethod]
    fn from_certificate(py: Python, certificate: &[u8]) -> PyResult<Self> {
        py.detach(|| permacert::Outcome::from_certificate(certificate)).map(Self).map_err(exception)
    }

    fn json(&self) -> String {
        self.0.to_json()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn shortfall(&self) -> Option<&str> {
        self.0.shortfall()
    }

    fn certificate(&self, py: Python) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        py.detach(|| self.0.write_certificate(&mut bytes))?;
        Ok(bytes)
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        Ok(py.detach(|| self.0.save_certificate(path))?)
    }
}

#[pyfunction]
fn enclose(py: Python, job: Job) -> PyResult<Outcome> {
    job.run(py, permacert::enclose).map(Outcome)
}

#[pyfunction]
fn audit(py: Python, job: Job, claim: Claim) -> PyResult<Outcome> {
    let claim = claim.resolve().map_err(exception)?;
    job.run(py, move |quantity, matrix, options| {
        permacert::audit(quantity, matrix, &claim, options)
    })
    .map(Outcome)
}

#[pyfunction]
fn shard(py: Python, job: Job, index: u64, count: u64) -> PyResult<String> {
    let shard = job.run(py, move |quantity, matrix, options| {
        Shard::compute(quantity, matrix, options, index, count)
    });
    Ok(shard?.to_string())
}

#[pyfunction]
fn merge(py: Python, shards: Vec<String>) -> PyResult<Outcome> {
    worker::run(py, None, move |_| {
        let shards: Result<Vec<Shard>, _> = shards.iter().map(|shard| shard.parse()).collect();
        Shard::merge(&shards?).map(Outcome)
    })
}

/// Each matrix of a file, as plain rows.
#[pyfunction]
fn split(py: Python, source: Source) -> PyResult<Vec<Vec<u8>>> {
    let plain = |matrix: &permacert::Matrix| {
        let mut rows = Vec::new();
        matrix.write(&mut rows).expect("memory takes every write");
        rows
    };
    worker::run(py, None, move |_| Ok(source.read(None)?.iter().map(plain).collect()))
}

/// The checker's exit code, its verdict as JSON, and its verdict in words.
#[pyfunction]
fn check(py: Python, certificate: &[u8], work_limit: Option<f64>) -> (u8, String, String) {
    let verdict = py.detach(|| checker::verify(certificate, work_limit));
    let json = checker::json(&verdict, None).to_string();
    match verdict {
        Ok(verified) => (0, json, verified.to_string()),
        Err(failure) => (failure.exit_code(), json, failure.to_string()),
    }
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{
        InputError, NotApplicableError, Outcome, audit, check, enclose, merge, shard, split,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
