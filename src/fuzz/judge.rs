//! Runs a case, and holds the result against all that is known of it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use super::Checker;
use super::case::Case;
use super::job::Job;
use super::symmetry::transform;
use super::truth::{self, LARGEST_COUNTED, Truth};
use crate::api::Outcome;
use crate::arith::{Enclosure, Multi, Wide};
use crate::audit::normalised::Normalised;
use crate::audit::true_errors::{Measured, Polynomial, measure};
use crate::certificate::{GUARD_DIGITS, Span, Statement};
use crate::error::Error;
use crate::plan::{Method, Term, subsets};
use crate::problem::Problem;
use crate::report::text::interval;

/// An enclosure is informative if its radius is at most this.
pub(super) const INFORMATIVE_RADIUS: f64 = 0.1;

/// A promise that the product broke.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub kind: &'static str,
    pub message: String,
}

/// What one run of the prover showed.
#[derive(Default)]
pub(super) struct Observation {
    pub method: Method,
    pub enclosed: bool,
    pub informative: bool,
    pub exact: bool,
    pub verified: bool,
    /// Whether it was held against the true value, or against its twin.
    pub compared: bool,
    /// The distance of the truth from the middle, over half the width, if that is informative.
    pub nearness: Option<f64>,
    /// For each analytic term, the true error over its bound.
    pub terms: Vec<(Term, f64)>,
}

fn require(holds: bool, kind: &'static str, why: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault { kind, message: why() }) }
}

impl Case {
    /// The transformed job, and the factor by which its value is larger.
    pub fn twin_job(&self) -> Option<(Job, Rational)> {
        let (seed, settings) = self.twin?;
        let (matrix, factor) = transform(self.job.quantity, &self.job.matrix, seed);
        Some((Job { matrix, settings, ..self.job }, factor))
    }

    pub fn judge(&self, checker: Option<&Checker>) -> Result<Vec<Observation>, Fault> {
        catch_unwind(AssertUnwindSafe(|| self.judge_unguarded(checker))).unwrap_or_else(|payload| {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text.or(payload.downcast_ref::<&str>().copied());
            Err(Fault { kind: "panic", message: text.unwrap_or("no message").into() })
        })
    }

    fn judge_unguarded(&self, checker: Option<&Checker>) -> Result<Vec<Observation>, Fault> {
        let truth = truth::of(self);
        let (first, mut seen) = observe(&self.job, truth.as_ref(), checker)?;
        let Some((job, factor)) = self.twin_job() else { return Ok(vec![seen]) };
        let truth = truth.map(|(lower, upper)| (lower * &factor, upper * &factor));
        let (second, mut seen_too) =
            observe(&job, truth.as_ref(), checker).map_err(|Fault { kind, message }| Fault {
                kind,
                message: format!("twin: {message}"),
            })?;
        if let Some((first, second)) = first.zip(second) {
            require_invariance(&first, &second, &factor)?;
            (seen.compared, seen_too.compared) = (true, true);
        }
        Ok(vec![seen, seen_too])
    }
}

fn observe(
    job: &Job,
    truth: Option<&Truth>,
    checker: Option<&Checker>,
) -> Result<(Option<Outcome>, Observation), Fault> {
    let mut seen = Observation { method: job.settings.method, ..Observation::default() };
    let outcome = match job.run() {
        Ok(outcome) => outcome,
        Err(Error::NotApplicable(_)) => return Ok((None, seen)),
        Err(error) => return Err(Fault { kind: "refusal", message: error.to_string() }),
    };
    let statement = outcome.statement();
    let counts = match &outcome.report.certificate.entropy {
        Some(formula) => [formula.count.as_ref(), formula.determinant.as_ref()],
        None => [Some(statement), None],
    };
    if let Some(count) = counts[0] {
        seen.exact = count.exact.is_some();
        seen.informative = count.is_within(INFORMATIVE_RADIUS);
    }
    if let Some(truth) = truth {
        for count in counts.into_iter().flatten() {
            require_containment(count, truth)?;
            seen.terms.extend(require_ledger(job, count, truth)?);
        }
        seen.compared = counts[0].is_some();
        seen.nearness =
            counts[0].filter(|_| seen.informative).and_then(|count| nearness(count, truth));
    }
    if let (Some(eps), None, false) = (job.settings.eps, outcome.shortfall(), job.entropy) {
        require_radius(&statement.span, eps)?;
    }
    if let Some(checker) = checker {
        let mut certificate = Vec::new();
        outcome.write_certificate(&mut certificate).expect("memory takes any write");
        checker(&certificate).map_err(|message| Fault { kind: "certificate", message })?;
    }
    (seen.enclosed, seen.verified) = (true, checker.is_some());
    Ok((Some(outcome), seen))
}

fn require_containment(statement: &Statement, (least, most): &Truth) -> Result<(), Fault> {
    let (lower, upper) = statement.span.ends();
    let shown = || {
        let digits = statement.span.shown_digits().min(60) as i64 + 3;
        interval(&Span::with_digits(least, most, digits))
    };
    require(lower <= upper && lower <= *most && *least <= upper, "enclosure", || {
        format!("{} misses the true value, which lies in {}", interval(&statement.span), shown())
    })?;
    statement.exact.iter().try_for_each(|exact| {
        require(least <= exact && exact <= most, "exact value", || {
            format!("{exact} is not the true value, which lies in {}", shown())
        })
    })
}

fn nearness(statement: &Statement, truth: &Truth) -> Option<f64> {
    let (lower, upper) = statement.span.ends();
    let (width, offset) = (&upper - &lower, (&truth.0 + &truth.1 - lower - upper).abs());
    let resolved = statement.exact.is_none() && (&truth.1 - &truth.0) << 10u32 < width;
    resolved.then(|| Wide::rational(&(offset / width), 53).estimate())
}

/// Each term must hold alone, so that slack in one cannot hide a fault in another.
fn require_ledger(
    job: &Job,
    statement: &Statement,
    truth: &Truth,
) -> Result<Vec<(Term, f64)>, Fault> {
    if statement.method != Method::Subsets.name() || statement.witness.get("kind").is_some() {
        return Ok(Vec::new());
    }
    let mut ratios = Vec::new();
    for Measured { term, bound, error } in
        measure(statement, GUARD_DIGITS, truth, polynomial(job).as_ref())
    {
        require(!bound.is_below(error), "ledger", || {
            let (bound, error) = (bound.estimate(), error.lower().estimate());
            format!("the term {term} is {bound:.2e}, but the error is at least {error:.2e}")
        })?;
        if error.width().scaled(4).is_below(bound) {
            ratios.push((term, (error / bound).lower().estimate()));
        }
    }
    Ok(ratios)
}

fn polynomial(job: &Job) -> Option<Polynomial<Wide>> {
    let problem = Problem::new(job.quantity, &job.matrix).ok()?;
    let model = subsets::model(problem.quantity, &problem.matrix).ok()?;
    let gamma = model.gamma().filter(|_| job.matrix.rows() <= LARGEST_COUNTED)?;
    let scaled = Normalised::new(model, &problem.matrix, 53).ok()?;
    Some(Polynomial::new(&scaled, gamma, gamma.rough_density()))
}

/// A result that is not called too wide must be as tight as asked.
fn require_radius(span: &Span, eps: f64) -> Result<(), Fault> {
    let (lower, upper) = span.ends();
    let allowed = Wide::point(2.0 * eps).expm1().endpoints().map(|ends| ends.1);
    let nearer = (&lower).abs().min((&upper).abs());
    let one_sign = lower > 0 || upper < 0 || lower == upper;
    let tight = one_sign && allowed.is_some_and(|allowed| upper - lower <= nearer * allowed);
    require(tight, "radius", || format!("{} is said to have the radius {eps:e}", interval(span)))
}

/// The second value is `factor` times the first, and its entropy is larger by the logarithm.
fn require_invariance(first: &Outcome, second: &Outcome, factor: &Rational) -> Result<(), Fault> {
    let overlap = |first: &Span, second: &Span, moved: &dyn Fn(Truth) -> Truth| {
        let ((lower, upper), (least, most)) = (moved(first.ends()), second.ends());
        require(lower <= most && least <= upper, "invariance", || {
            let (first, second) = (interval(first), interval(second));
            format!("{first} contradicts the twin's {second}; its count is {factor} times as large")
        })
    };
    let scaled = |(lower, upper): Truth| (lower * factor, upper * factor);
    let spans = [first, second].map(|outcome| &outcome.statement().span);
    let formulas = [first, second].map(|outcome| outcome.report.certificate.entropy.as_ref());
    let [Some(one), Some(other)] = formulas else { return overlap(spans[0], spans[1], &scaled) };
    let (least, most) = Multi::rational(factor, 800).ln().endpoints().expect("a positive factor");
    overlap(spans[0], spans[1], &|(lower, upper)| (lower + &least, upper + &most))?;
    if let Some((first, second)) = one.remainder.as_ref().zip(other.remainder.as_ref()) {
        overlap(first, second, &|ends| ends)?;
    }
    let counts = one.count.as_ref().zip(other.count.as_ref());
    counts.map_or(Ok(()), |(first, second)| overlap(&first.span, &second.span, &scaled))
}
