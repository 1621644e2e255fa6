//! The true errors of the expansion beside their proven bounds, cutoff by cutoff.

use super::constants::Constants;
use crate::arith::Wide;
use crate::audit::normalised::Normalised;
use crate::audit::true_errors::{Measured, Polynomial, measure};
use crate::certificate::{Span, Statement};
use crate::expansion::Model;
use crate::plan::{self, Method, NotApplicable, Request, subsets};
use crate::problem::Problem;
use crate::progress::Progress;

const HIGHEST_CUTOFF: usize = 8;
/// The largest order at which the matching polynomial is found, to split the error into its terms.
const LARGEST_SPLIT: usize = 18;
const GUARD_DIGITS: i64 = 30;
/// A forced cutoff may pass its budget a hundredfold, so this share allows it a quarter of ours.
const BUDGET_SHARE: f64 = 1.0 / 400.0;

#[derive(Debug)]
pub(crate) struct AtCutoff {
    pub cutoff: usize,
    /// The first term of the paper's bound, which starts at cutoff 2.
    pub paper: Option<Wide>,
    pub terms: Vec<Measured>,
}

/// Leaves out the cutoffs that cost too much, do not converge or give no sign.
pub(super) fn by_cutoff(
    problem: &Problem,
    model: Model,
    request: &Request,
    constants: Option<&Constants>,
    progress: &dyn Progress,
) -> Result<Vec<AtCutoff>, NotApplicable> {
    let Problem { quantity, matrix, .. } = problem;
    let plain = Request { eps: None, cutoff: None, nodes: None, ..request.clone() };
    let value = plan::run(Method::Exact, *quantity, matrix, &plain, progress)?;
    let truth = value.exact.map_or((value.lower, value.upper), |exact| (exact.clone(), exact));
    let polynomial = model.gamma().filter(|_| model.order <= LARGEST_SPLIT).and_then(|gamma| {
        let scaled = Normalised::<Wide>::new(model, matrix, 53).ok()?;
        Some(Polynomial::new(&scaled, gamma, gamma.rough_density()))
    });
    let at_cutoff = |cutoff: usize| {
        let operations = request.operations * BUDGET_SHARE;
        let request =
            Request { cutoff: Some(cutoff), nodes: request.nodes, operations, ..plain.clone() };
        let finding = subsets::enclose(*quantity, matrix, &request, progress).ok()?;
        let span = Span::around(&finding.lower, &finding.upper, GUARD_DIGITS);
        let statement = Statement { span, ..Statement::new(finding, None) };
        let terms = measure(&statement, GUARD_DIGITS, &truth, polynomial.as_ref());
        let paper = constants
            .filter(|_| cutoff > 1)
            .map(|known| known.first_term(cutoff, model.dimension()));
        (!terms.is_empty()).then_some(AtCutoff { cutoff, paper, terms })
    };
    Ok((1..=HIGHEST_CUTOFF.min(model.dimension())).filter_map(at_cutoff).collect())
}
