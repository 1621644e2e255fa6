//! The statements of an audit, and the rule that gives each its verdict.

use crate::arith::{Enclosure, Wide};

/// Whether the input meets a hypothesis. The last two say why not.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Hypothesis {
    Met,
    NotMet(String),
    Undecided(String),
}

impl Hypothesis {
    pub(super) fn given(holds: bool, otherwise: impl Into<String>) -> Self {
        if holds { Self::Met } else { Self::NotMet(otherwise.into()) }
    }

    /// That a gap, which is called `name`, is positive.
    pub(super) fn positive(name: &str, gap: Wide) -> Self {
        match (gap.is_positive(), (-gap).is_positive() || gap.is_zero()) {
            (true, _) => Self::Met,
            (_, true) => Self::NotMet(format!("{name} is not positive")),
            _ => Self::Undecided(format!("{name} is not shown to be positive")),
        }
    }

    pub(super) fn and(self, other: &Self) -> Self {
        match (&self, other) {
            (Self::Met, _) | (Self::Undecided(_), Self::NotMet(_)) => other.clone(),
            _ => self,
        }
    }

    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Met => None,
            Self::NotMet(reason) | Self::Undecided(reason) => Some(reason),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Holds,
    Fails,
    Undecided,
    HypothesisNotMet,
}

impl Standing {
    pub const ALL: [Self; 4] = [Self::Holds, Self::Fails, Self::Undecided, Self::HypothesisNotMet];

    pub fn name(self) -> &'static str {
        ["holds", "fails", "undecided", "hypothesis not met"][self as usize]
    }
}

/// A result of the paper, and whether it covers the input.
#[derive(Debug)]
pub(crate) struct Coverage {
    pub source: &'static str,
    pub subject: &'static str,
    pub hypothesis: Hypothesis,
}

#[derive(Debug)]
pub(crate) struct Inequality {
    pub source: &'static str,
    pub statement: &'static str,
    pub hypothesis: Hypothesis,
    /// Enclosures of the two sides, which may be unknown.
    pub measured: Wide,
    pub claimed: Wide,
    pub is_upper_bound: bool,
    /// The answer of exact arithmetic, for sides that may be equal.
    pub exactly: Option<bool>,
}

impl Inequality {
    fn lesser_and_greater(&self) -> (Wide, Wide) {
        if self.is_upper_bound {
            (self.measured, self.claimed)
        } else {
            (self.claimed, self.measured)
        }
    }

    pub fn standing(&self) -> Standing {
        let (lesser, greater) = self.lesser_and_greater();
        match (&self.hypothesis, self.exactly) {
            (Hypothesis::NotMet(_), _) => Standing::HypothesisNotMet,
            (Hypothesis::Undecided(_), _) => Standing::Undecided,
            (_, Some(true)) => Standing::Holds,
            (_, Some(false)) => Standing::Fails,
            _ if lesser.is_below(greater) => Standing::Holds,
            _ if greater.is_below(lesser) => Standing::Fails,
            _ => Standing::Undecided,
        }
    }

    /// A lower bound on the side that should be greater, over the other.
    pub fn slack(&self) -> Option<Wide> {
        let (lesser, greater) = self.lesser_and_greater();
        let meaningful = self.hypothesis == Hypothesis::Met && lesser.upper().is_positive();
        Some((greater.lower() / lesser.upper()).lower())
            .filter(|ratio| meaningful && ratio.is_known())
    }
}

/// What the parts of the audit write down.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// The name, the meaning and an enclosure of each parameter of the input.
    pub parameters: Vec<(&'static str, &'static str, Wide)>,
    pub coverage: Vec<Coverage>,
    pub inequalities: Vec<Inequality>,
}

/// The inequalities of one place in the paper, which share its hypotheses.
pub(super) struct Place<'a> {
    inequalities: &'a mut Vec<Inequality>,
    source: &'static str,
    hypothesis: &'a Hypothesis,
}

impl Findings {
    pub(super) fn parameter(&mut self, name: &'static str, meaning: &'static str, value: Wide) {
        if value.is_known() {
            self.parameters.push((name, meaning, value));
        }
    }

    pub(super) fn cover(&mut self, source: &'static str, subject: &'static str, by: &Hypothesis) {
        self.coverage.push(Coverage { source, subject, hypothesis: by.clone() });
    }

    pub(super) fn at<'a>(
        &'a mut self,
        source: &'static str,
        hypothesis: &'a Hypothesis,
    ) -> Place<'a> {
        Place { inequalities: &mut self.inequalities, source, hypothesis }
    }
}

impl Place<'_> {
    pub fn at_most(&mut self, statement: &'static str, measured: Wide, claimed: Wide) -> &mut Self {
        self.push(statement, measured, claimed, true)
    }

    pub fn at_least(
        &mut self,
        statement: &'static str,
        measured: Wide,
        claimed: Wide,
    ) -> &mut Self {
        self.push(statement, measured, claimed, false)
    }

    /// Lets `decide` settle the last inequality, if its enclosures do not.
    pub fn or_exactly(&mut self, decide: impl FnOnce() -> Option<bool>) -> &mut Self {
        let open = |last: &&mut Inequality| {
            last.standing() == Standing::Undecided && last.hypothesis == Hypothesis::Met
        };
        if let Some(last) = self.inequalities.last_mut().filter(open) {
            last.exactly = decide();
        }
        self
    }

    fn push(
        &mut self,
        statement: &'static str,
        measured: Wide,
        claimed: Wide,
        is_upper_bound: bool,
    ) -> &mut Self {
        let (source, hypothesis) = (self.source, self.hypothesis.clone());
        // Outside its hypotheses the paper claims nothing.
        let claimed = if hypothesis == Hypothesis::Met { claimed } else { Wide::UNKNOWN };
        self.inequalities.push(Inequality {
            source,
            statement,
            hypothesis,
            measured,
            claimed,
            is_upper_bound,
            exactly: None,
        });
        self
    }
}

/// A constant for a hypothesis `value <= constant`: just above, and not lost in rounding.
pub(super) fn above(value: Wide) -> Wide {
    (value + value.scaled(-20)).upper().max(Wide::ONE.scaled(-20))
}

/// A constant for a hypothesis `0 < constant <= value`: just below.
pub(super) fn below(value: Wide) -> Wide {
    (value - value.magnitude().scaled(-20)).lower()
}

pub(super) fn largest(values: impl IntoIterator<Item = Wide>) -> Wide {
    values.into_iter().reduce(Wide::max).unwrap_or(Wide::UNKNOWN)
}

pub(super) fn least(values: impl IntoIterator<Item = Wide>) -> Wide {
    values.into_iter().reduce(Wide::min).unwrap_or(Wide::UNKNOWN)
}

pub(super) fn whole(value: i64) -> Wide {
    Wide::from(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verdict_needs_the_hypothesis_and_sides_that_are_apart() {
        let (one, two, blurred) = (whole(1), whole(2), whole(1).widened(whole(3)));
        let mut findings = Findings::default();
        let mut place = findings.at("", &Hypothesis::Met);
        place.at_most("", one, two).at_most("", two, one).at_least("", one, two);
        place.at_most("", blurred, two).at_most("", Wide::UNKNOWN, two);
        place.at_least("", one, one).or_exactly(|| Some(true));
        findings.at("", &Hypothesis::given(false, "no")).at_most("", two, one);
        findings.at("", &Hypothesis::positive("gap", blurred)).at_most("", two, one);
        let standings: Vec<_> = findings.inequalities.iter().map(Inequality::standing).collect();
        use Standing::*;
        assert_eq!(
            standings,
            [Holds, Fails, Fails, Undecided, Undecided, Holds, HypothesisNotMet, Undecided]
        );
    }
}
