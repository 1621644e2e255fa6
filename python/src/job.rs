//! The dataclasses of `permacert._job`, and what they mean to the library.

use permacert::{Error, Format, InputError, Matrix, Options, Quantity};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::worker;

#[derive(FromPyObject)]
pub struct Source {
    data: PyBackedBytes,
    format: Option<String>,
    name: Option<String>,
}

impl Source {
    pub fn read(&self, quantity: Option<Quantity>) -> Result<Vec<Matrix>, Error> {
        let format = self.format.as_deref().map(str::parse::<Format>).transpose();
        let format = format.map_err(|error: InputError| Error::Usage(error.to_string()))?;
        Matrix::read(&self.data, self.name.as_deref(), format, quantity)
    }
}

#[derive(FromPyObject)]
pub struct Job {
    quantity: String,
    source: Source,
    beta: Option<String>,
    symmetrize: bool,
    eps: Option<f64>,
    digits: Option<u32>,
    budget: Option<f64>,
    method: String,
    cutoff: Option<usize>,
    nodes: Option<usize>,
    precision: Option<u32>,
    arithmetic: String,
    threads: Option<usize>,
}

impl Job {
    pub fn run<T: Send + 'static>(
        self,
        py: Python,
        compute: impl FnOnce(Quantity, &Matrix, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        worker::run(py, self.threads, move |progress| {
            let options = self.options()?.progress(progress);
            let quantity = self.quantity.parse()?;
            compute(quantity, &self.matrix(quantity)?, &options)
        })
    }

    fn options(&self) -> Result<Options, Error> {
        fn set<T>(
            options: Options,
            value: Option<T>,
            setter: fn(Options, T) -> Options,
        ) -> Options {
            value.into_iter().fold(options, setter)
        }
        let options =
            Options::new().method(self.method.parse()?).arithmetic(self.arithmetic.parse()?);
        let options = set(options, self.eps, Options::eps);
        let options = set(options, self.digits, Options::digits);
        let options = set(options, self.budget, Options::budget);
        let options = set(options, self.cutoff, Options::cutoff);
        let options = set(options, self.nodes, Options::nodes);
        Ok(set(options, self.precision, Options::precision))
    }

    fn matrix(&self, quantity: Quantity) -> Result<Matrix, Error> {
        let [mut matrix] =
            self.source.read(Some(quantity))?.try_into().map_err(|all: Vec<_>| {
                Error::Input(format!("the input holds {} graphs; use `Batch.read`", all.len()))
            })?;
        if self.symmetrize {
            matrix = matrix.symmetrized()?;
        }
        match &self.beta {
            Some(beta) => matrix.scaled(beta),
            None => Ok(matrix),
        }
    }
}

#[derive(FromPyObject)]
pub struct Claim {
    value: Option<String>,
    eps: Option<String>,
    error: Option<String>,
    lower: Option<String>,
    upper: Option<String>,
    scale: String,
}

impl Claim {
    pub fn resolve(&self) -> Result<permacert::Claim, Error> {
        let Self { value, eps, error, lower, upper, scale } = self;
        let claim = match [value, eps, error, lower, upper].map(Option::as_deref) {
            [Some(value), None, None, None, None] => permacert::Claim::digits(value),
            [Some(value), Some(eps), None, None, None] => permacert::Claim::estimate(value, eps),
            [Some(value), None, Some(error), None, None] => permacert::Claim::within(value, error),
            [None, None, None, lower, upper] if lower.or(upper).is_some() => {
                permacert::Claim::bounds(lower, upper)
            }
            _ => Err(Error::Usage(
                "give `value`, alone or with one of `eps` and `error`; or `lower`, `upper` or both"
                    .into(),
            )),
        };
        Ok(claim?.scale(scale.parse()?))
    }
}
