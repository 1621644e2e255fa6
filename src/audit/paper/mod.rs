//! Holds the paper against one input, with both sides of each inequality enclosed (`docs/paper.md`).
//!
//! The paper is Zihong Yi, "Diffuse Gaussian Truncation for Deterministic Approximate Counting".
//! Nothing here reaches a certificate.

mod completion;
mod constants;
mod errors;
mod findings;
mod normalisation;
mod resolvent;
mod scalar;
mod scaled;
mod small_sets;
mod support;
#[cfg(test)]
mod tests;

use crate::arith::{Ball, Enclosure, Interval};
use crate::certificate::Statement;
use crate::error::Error;
use crate::expansion::{Model, Reference};
use crate::plan::{NotApplicable, Request, subsets};
use crate::problem::{ExactMatrix, Problem, Quantity};
use crate::progress::Progress;
use completion::Completion;
use normalisation::Normalisation;
use resolvent::Symmetric;
use scalar::Admissible;
use scaled::Scaled;
use support::Support;

pub(crate) use constants::Constants;
pub(crate) use errors::AtCutoff;
pub(crate) use findings::{Findings, Hypothesis, Inequality, Standing};

/// The most indices, which for a permanent are its rows and its columns.
const LARGEST_DIMENSION: usize = 2000;
/// The radius for which the two plans are compared, unless another is asked for.
const DEFAULT_EPS: f64 = 1e-3;

#[derive(Debug)]
pub(crate) struct Audit {
    pub quantity: Quantity,
    pub order: usize,
    /// The paper's `n`.
    pub dimension: usize,
    pub notes: Vec<String>,
    pub findings: Findings,
    /// Each of the following may be missing, for the reason given.
    pub constants: Result<Constants, String>,
    pub eps: f64,
    /// What the method `subsets` does for that radius.
    pub ours: Result<Statement, String>,
    pub errors: Result<Vec<AtCutoff>, String>,
}

impl Audit {
    pub fn new(
        quantity: Quantity,
        matrix: &ExactMatrix,
        request: &Request,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let problem = Problem::new(quantity, matrix)?;
        let model = subsets::model(problem.quantity, &problem.matrix)?;
        if model.dimension() > LARGEST_DIMENSION {
            return Err(Error::NotApplicable(format!(
                "the audit takes at most {LARGEST_DIMENSION} indices, and this input has {}",
                model.dimension()
            )));
        }
        let mut notes = problem.notes.clone();
        let mut findings = Findings::default();
        progress.begin("Measuring the matrix", 1);
        if quantity == Quantity::NearPerfect {
            let graph = Support::new(
                Model { order: matrix.rows(), reference: Some(Reference::Complete) },
                matrix,
            );
            findings.cover(
                "Corollary 1.4",
                "near-perfect matchings",
                &graph.is_unweighted().and(&graph.has_margin()),
            );
            notes.push(
                "all but Corollary 1.4 is about the graph with one more vertex, joined to all"
                    .into(),
            );
        }
        if quantity == Quantity::Ising && (0..model.order).any(|i| matrix[(i, i)] != 0) {
            notes.push("the audit is of the couplings without their diagonal".into());
        }
        let (g, completion) =
            (Admissible::new(model.factor()), complete(model, &problem.matrix, &mut findings));
        g.audit(&mut findings);
        small_sets::audit(&completion.kernel, g, &completion.hypothesis, &mut findings);

        let eps = request.eps.unwrap_or(DEFAULT_EPS);
        let constants = match completion.hypothesis.reason() {
            Some(reason) => Err(reason.into()),
            None => Constants::new(g, &completion, eps)
                .ok_or_else(|| "they are too large to compute".into()),
        };
        let reason = |NotApplicable(reason)| reason;
        let aimed = Request { eps: Some(eps), ..request.clone() };
        let ours = subsets::enclose(problem.quantity, &problem.matrix, &aimed, progress);
        let errors = ours.clone().and_then(|_| {
            errors::by_cutoff(&problem, model, request, constants.as_ref().ok(), progress)
        });
        Ok(Self {
            quantity,
            order: matrix.rows(),
            dimension: model.dimension(),
            notes,
            findings,
            constants,
            eps,
            ours: ours.map(|finding| Statement::new(finding, Some(eps))).map_err(reason),
            errors: errors.map_err(reason),
        })
    }

    /// How many inequalities stand so.
    pub fn count(&self, standing: Standing) -> usize {
        self.findings.inequalities.iter().filter(|claim| claim.standing() == standing).count()
    }
}

/// Follows the paper from the input to its moment matrix.
fn complete(model: Model, matrix: &ExactMatrix, findings: &mut Findings) -> Completion {
    if model.reference.is_none() {
        let coupling =
            |i, j| if i == j { Interval::ZERO } else { Interval::rational(&matrix[(i, j)], 53) };
        return completion::ising(
            &Symmetric::new(Ball::enclosing(model.order, 53, coupling)),
            findings,
        );
    }
    let support = Support::new(model, matrix);
    let scaled = Scaled::new(model, matrix, &support);
    let normalisation = Normalisation::new(&support, &scaled, findings);
    if model.is_bipartite() {
        normalisation.bipartite(findings);
    } else {
        normalisation.symmetric(findings);
    }
    completion::matching(&scaled.centred, &scaled.exists, &support.nonnegative, findings)
}
