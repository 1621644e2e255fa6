//! Compares a claim with what a certificate states, so that checking the one settles the other.

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;
use malachite::base::rounding_modes::RoundingMode;

use super::claim::{Allowed, Claim, End, Range, Scale};
use crate::arith::{Enclosure, Multi};
use crate::certificate::{Decimal, Span, Statement};
use crate::names::named;

/// What an enclosure says of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Every value in the enclosure makes the claim true.
    Confirmed,
    /// None does.
    Refuted,
    /// Some do.
    Undecided,
}

named!(Verdict, "verdict", {
    Confirmed => "confirmed",
    Refuted => "refuted",
    Undecided => "undecided",
});

#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub claim: Claim,
    pub verdict: Verdict,
    /// By how much the claim fails, or what would decide it.
    pub reason: String,
    /// If refuted: the least distance from the truth to an allowed value, on the claim's scale.
    pub miss: Option<Decimal>,
    /// The claimed value's own error: `ln(claimed / true)`, or the difference of the logarithms.
    pub error: Option<Span>,
    /// The radius that would decide the claim, were the truth in the middle of the enclosure.
    pub deciding_radius: f64,
    /// For a picture: the allowed range and the enclosure, as deviations from the latter's middle.
    pub deviations: Option<[[f64; 2]; 2]>,
}

impl Judgement {
    pub fn new(claim: &Claim, statement: &Statement) -> Self {
        let mut judgement = Self {
            claim: claim.clone(),
            verdict: Verdict::Refuted,
            reason: "the true value is not positive, so it has no logarithm".into(),
            miss: None,
            error: None,
            deciding_radius: 0.0,
            deviations: None,
        };
        if let Some(truth) = truth_on_scale(claim, statement) {
            let allowed = claim.allowed();
            judgement.measure(&allowed.outer, &truth);
            judgement.decide(&allowed, &truth, statement);
        }
        judgement
    }

    pub fn is_logarithmic(&self) -> bool {
        self.claim.scale != Scale::Linear
    }

    fn decide(&mut self, Allowed { inner, outer }: &Allowed, truth: &Range, ours: &Statement) {
        let [low, high] = truth;
        (self.verdict, self.reason) = match (truth, outer) {
            ([_, End::At(ours)], [End::At(edge), _]) if ours < edge => {
                (Verdict::Refuted, self.describe_miss("below", ours, edge))
            }
            ([End::At(ours), _], [_, End::At(edge)]) if ours > edge => {
                (Verdict::Refuted, self.describe_miss("above", ours, edge))
            }
            // An unbounded end may stand for values that have no logarithm.
            ([End::At(_), End::At(_)], _) if inner[0] <= *low && *high <= inner[1] => {
                (Verdict::Confirmed, "the claim allows every value in the enclosure".into())
            }
            _ => (Verdict::Undecided, self.describe_need(inner, ours)),
        };
    }

    fn describe_miss(&mut self, side: &str, ours: &Rational, edge: &Rational) -> String {
        let down = |value: &Rational| Decimal::round(value, 3, RoundingMode::Floor);
        let gap = (ours - edge).abs();
        let miss = self.miss.insert(down(&gap));
        if self.claim.scale != Scale::Linear {
            return format!("the true logarithm is at least {miss} {side} the claimed range");
        }
        let share = (*edge != 0).then(|| down(&(gap / edge.abs())));
        let share = share.map(|share| format!(", or {share} times its nearer end"));
        format!(
            "the true value is {side} the claimed range by at least {miss}{}",
            share.unwrap_or_default()
        )
    }

    fn describe_need(&self, allowed: &Range, ours: &Statement) -> String {
        let need = if allowed[0] == allowed[1] {
            "Only the exact value could confirm it".into()
        } else if self.deciding_radius > 1e-300 {
            format!("A radius of about {:.0e} would probably decide it", self.deciding_radius)
        } else {
            "It takes a tighter enclosure, or the exact value, to decide it".into()
        };
        let help = ours.limit.as_deref().unwrap_or("A larger --budget may reach that.");
        format!("the enclosure holds values that the claim allows, and others. {need}. {help}")
    }

    /// Fills in the figures that do not bear on the verdict.
    fn measure(&mut self, allowed: &Range, truth: &Range) {
        let [End::At(low), End::At(high)] = truth else { return };
        self.error = self.claim.value().and_then(|value| {
            if self.is_logarithmic() {
                return Some(Span::with_digits(&(value - high), &(value - low), 3));
            }
            let same_sign = (*low > 0 && *value > 0) || (*high < 0 && *value < 0);
            let ratios = same_sign.then(|| [value / high, value / low])?;
            let [first, second] = ratios.map(|ratio| ln_of_ratio(&ratio));
            let (first, second) = (first?, second?);
            Some(Span::with_digits(&first.0.min(second.0), &first.1.max(second.1), 3))
        });

        let middle = (low + high) >> 1u32;
        let unit = if self.is_logarithmic() { Rational::from(1) } else { (&middle).abs() };
        if unit == 0 {
            return;
        }
        let deviation = |end: &End| match end {
            End::MinusInfinity => f64::NEG_INFINITY,
            End::At(value) => {
                (Multi::rational(&(value - &middle), 64) / Multi::rational(&unit, 64)).estimate()
            }
            End::PlusInfinity => f64::INFINITY,
        };
        let [claimed, ours] = [allowed, truth].map(|range| range.each_ref().map(deviation));
        self.deciding_radius = claimed[0].abs().min(claimed[1].abs()) / 2.0;
        self.deviations = Some([claimed, ours]);
    }
}

/// Bounds on the logarithm, with a small relative error near 1.
fn ln_of_ratio(ratio: &Rational) -> Option<(Rational, Rational)> {
    if *ratio < 0.5 {
        return Multi::rational(ratio, 96).ln().endpoints();
    }
    Multi::rational(&(ratio - Rational::from(1)), 96).log1p().endpoints()
}

/// An enclosure of the truth on the claim's scale, or `None` if it certainly has no logarithm.
fn truth_on_scale(claim: &Claim, statement: &Statement) -> Option<Range> {
    let (lower, upper) = match &statement.exact {
        Some(exact) => (exact.clone(), exact.clone()),
        None => statement.span.ends(),
    };
    if claim.scale == Scale::Linear {
        return Some([lower, upper].map(End::At));
    }
    let bits = claim.bits();
    let logarithm = |value: &Rational| {
        let ln = Multi::rational(value, bits).ln();
        if claim.scale == Scale::Ln { ln } else { ln / Multi::integer(10, bits).ln() }.endpoints()
    };
    (upper > 0).then(|| {
        [
            logarithm(&lower).map_or(End::MinusInfinity, |(least, _)| End::At(least)),
            logarithm(&upper).map_or(End::PlusInfinity, |(_, most)| End::At(most)),
        ]
    })
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;
    use crate::error::Error;

    fn judge(claim: Result<Claim, Error>, scale: Scale, lower: &str, upper: &str) -> Judgement {
        let [lower, upper] = [lower, upper].map(|end| Decimal::parse(end).unwrap());
        let statement = Statement {
            method: "sum".into(),
            span: Span { lower, upper },
            exact: None,
            witness: serde_json::Value::Null,
            ledger: Vec::new(),
            details: Vec::new(),
            limit: None,
        };
        Judgement::new(&claim.unwrap().scale(scale), &statement)
    }

    #[test]
    fn verdicts_change_at_the_edges_of_the_claim() {
        // 100 e^0.1 = 110.517091807..., and 100 / e^0.1 = 90.483741803...
        let cases = [
            (Claim::estimate("100", "0.1"), "90.48374181", "110.5170918", Confirmed),
            (Claim::estimate("100", "0.1"), "90.4837418", "100", Undecided),
            (Claim::estimate("100", "0.1"), "100", "110.51709181", Undecided),
            (Claim::estimate("100", "0.1"), "110.51709181", "200", Refuted),
            (Claim::estimate("100", "0.1"), "-5", "90.4837418", Refuted),
            (Claim::estimate("-100", "0.1"), "-110.5170918", "-90.48374181", Confirmed),
            (Claim::estimate("-100", "0.1"), "100", "100", Refuted),
            (Claim::estimate("0", "5"), "0", "0", Confirmed),
            (Claim::estimate("7", "0"), "7", "7", Confirmed),
            (Claim::digits("1.20e3"), "1195", "1205", Confirmed),
            (Claim::digits("1.20e3"), "1205", "1206", Undecided),
            (Claim::digits("1.20e3"), "1205.01", "1206", Refuted),
            (Claim::digits("1/4"), "0.25", "0.2500001", Undecided),
            (Claim::within("10", "2"), "8", "12", Confirmed),
            (Claim::bounds(None, Some("3")), "-1e500", "3", Confirmed),
            (Claim::bounds(Some("3"), None), "-1e500", "2.9", Refuted),
        ];
        for (claim, lower, upper, verdict) in cases {
            let judgement = judge(claim, Scale::Linear, lower, upper);
            assert_eq!(judgement.verdict, verdict, "{} in [{lower}, {upper}]", judgement.claim);
        }
    }

    #[test]
    fn a_logarithm_needs_a_positive_value() {
        let verdict = |lower, upper| {
            judge(Claim::bounds(None, Some("2.0001")), Scale::Log10, lower, upper).verdict
        };
        assert_eq!(verdict("1", "100"), Confirmed);
        assert_eq!(verdict("0", "100"), Undecided);
        assert_eq!(verdict("-1", "0"), Refuted);
        assert_eq!(verdict("100.03", "101"), Refuted);
        assert_eq!(judge(Claim::digits("4.605"), Scale::Ln, "100", "100").verdict, Confirmed);
    }

    #[test]
    fn a_refutation_understates_the_miss_and_encloses_the_error() {
        let judgement = judge(Claim::digits("200"), Scale::Linear, "99", "100.01");
        assert_eq!(judgement.miss.unwrap().to_string(), "99.4");
        let error = judgement.error.unwrap();
        assert_eq!([error.lower, error.upper].map(|end| end.to_string()), ["0.693", "0.704"]);
    }
}
