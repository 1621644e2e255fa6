//! Sections 3.1 and 3.2 and Appendices A and B: which results cover a matching model, and the bounds
//! on its scaling.

use malachite::Rational;

use super::findings::{Findings, Hypothesis, above, below, whole};
use super::scaled::Scaled;
use super::support::Support;
use crate::arith::{Enclosure, Wide};

fn real(value: &Rational) -> Wide {
    Wide::rational(value, 53)
}

/// The measured parameters that the bounds are written in.
pub(super) struct Normalisation<'a> {
    support: &'a Support,
    scaled: &'a Scaled,
    n: Wide,
    gamma: Wide,
    theta: Wide,
    /// The least and the largest degree and the least codegree, over the order.
    d_minus: Wide,
    d_plus: Wide,
    eta: Wide,
    c_lo: Wide,
    c_hi: Wide,
    /// The weights are not negative, and the scaling exists.
    scalable: Hypothesis,
}

impl<'a> Normalisation<'a> {
    pub fn new(support: &'a Support, scaled: &'a Scaled, findings: &mut Findings) -> Self {
        let n = Wide::from(support.order);
        let counts = [support.least_degree, support.largest_degree, support.codegree];
        let [d_minus, d_plus, eta] = counts.map(|count| real(&support.density(count)));
        let (gamma, theta) = (real(&support.gamma()), real(&support.theta));
        let (c_lo, c_hi) = (scaled.factors.least * n.sqrt(), scaled.factors.largest * n.sqrt());
        findings.parameter("least degree", "of the support", Wide::from(counts[0]));
        findings.parameter("largest degree", "of the support", Wide::from(counts[1]));
        findings.parameter(
            "least codegree",
            "common neighbours of two indices of a side",
            Wide::from(counts[2]),
        );
        findings.parameter("gamma", "least degree / order - 1/2", gamma);
        if support.nonnegative == Hypothesis::Met {
            findings.parameter("theta", "least positive weight / largest weight", theta);
            findings.parameter("c_lo", "least scaling factor times sqrt(order)", c_lo);
            findings.parameter("c_hi", "largest scaling factor times sqrt(order)", c_hi);
        }
        let (c_lo, c_hi) = (below(c_lo), above(c_hi));
        let scalable = support.nonnegative.clone().and(&scaled.exists);
        Self { support, scaled, n, gamma, theta, d_minus, d_plus, eta, c_lo, c_hi, scalable }
    }

    fn is_full(&self, degree: usize) -> Hypothesis {
        let full = Hypothesis::given(self.support.least_degree == degree, "an entry is zero");
        self.support.nonnegative.clone().and(&full)
    }

    fn is_regular_expander(&self) -> Hypothesis {
        let Support { least_degree, largest_degree, .. } = self.support;
        let regular = Hypothesis::given(least_degree == largest_degree, "the degrees differ");
        let gap =
            Hypothesis::positive("the two-sided gap", self.scaled.gaps[0].min(self.scaled.gaps[1]));
        self.support.is_unweighted().and(&regular).and(&gap)
    }

    /// `eta - d_plus + theta d_minus`, which both results on codegrees need positive.
    fn codegree_margin(&self, name: &str) -> (Wide, Hypothesis) {
        let Support { least_degree, largest_degree, codegree, theta, .. } = self.support;
        let density = |count: &usize| self.support.density(*count);
        let margin = density(codegree) - density(largest_degree) + theta * density(least_degree);
        (real(&margin), Hypothesis::given(margin > 0, format!("{name} is not positive")))
    }

    /// `2 gamma theta^3 / n` and `1 / (2 gamma theta^2 n)`.
    fn entry_bounds(&self) -> (Wide, Wide) {
        let shared = self.gamma.scaled(1) * self.theta.square();
        (shared * self.theta / self.n, Wide::ONE / (shared * self.n))
    }

    pub fn symmetric(&self, findings: &mut Findings) {
        let Self { support, scaled, n, gamma, theta, c_lo, c_hi, .. } = *self;
        let [laplacian, signless] = support.laplacian_gaps();
        findings.parameter("q'", "second Laplacian eigenvalue / order", laplacian / n);
        findings.parameter("q", "least signless Laplacian eigenvalue / order", signless / n);
        let (margin, is_odd) = (support.has_margin(), Hypothesis::positive("q", signless));
        let criterion =
            self.scalable.clone().and(&Hypothesis::positive("q'", laplacian)).and(&is_odd);
        findings.cover("Theorem 1.1(a)", "least degree above n/2", &margin);
        findings.cover("Corollary 1.3", "full support", &self.is_full(support.order - 1));
        findings.cover("Corollary 1.5", "entropy formula", &margin);
        findings.cover("Theorem 3.3", "symmetric scaling criterion", &criterion);
        findings.cover("Corollary 3.5(a)", "regular expanders", &self.is_regular_expander());
        findings.cover("Corollary 3.20", "a perfect matching exists, for large n", &criterion);

        let large = support.gamma() * Rational::from(support.order - 2) >= 1;
        let dense = margin.clone().and(&Hypothesis::given(large, "n is below 1/gamma + 2"));
        let (root, (low, high)) = ((gamma.scaled(1) / n).sqrt(), self.entry_bounds());
        findings
            .at("Lemma 3.10", &dense)
            .at_least("min r >= theta sqrt(2 gamma/n)", scaled.factors.least, theta * root)
            .at_most(
                "max r <= 1/(theta sqrt(2 gamma n))",
                scaled.factors.largest,
                Wide::ONE / (theta * root * n),
            )
            .at_least("min X >= 2 gamma theta^3/n", scaled.entries.least, low)
            .at_most("max X <= 1/(2 gamma theta^2 n)", scaled.entries.largest, high);
        let level = 2 * support.least_degree as i64 - support.order as i64;
        findings
            .at("Lemma 3.11", &margin)
            .at_least("lambda_2(L) >= 2 gamma n", laplacian, whole(level))
            .or_exactly(|| support.gap_reaches(false, level))
            .at_least("lambda_min(Q) >= 2 gamma n", signless, whole(level))
            .or_exactly(|| support.gap_reaches(true, level));
        let weight = theta * c_lo.square() / n;
        findings
            .at("Theorem 3.3", &criterion)
            .at_least(
                "1 - lambda_2(X) >= theta c_lo^2 q'",
                scaled.gaps[0],
                weight * below(laplacian),
            )
            .at_least(
                "1 + lambda_min(X) >= theta c_lo^2 q",
                scaled.gaps[1],
                weight * below(signless),
            )
            .at_most(
                "max |E| <= (c_hi^2 + 2)/n",
                scaled.centred.largest_entry(),
                (c_hi.square() + whole(2)) / n,
            );
        self.symmetric_codegrees(findings, laplacian, &is_odd);
    }

    fn symmetric_codegrees(&self, findings: &mut Findings, laplacian: Wide, is_odd: &Hypothesis) {
        let Self { support, scaled, n, d_minus, d_plus, eta, .. } = *self;
        let (margin, enough) = self.codegree_margin("eta - 2 rho p");
        let mut covered = support.is_unweighted().and(&enough).and(is_odd);
        if covered == Hypothesis::Met {
            covered = support.edges_extend((scaled.entries.largest, scaled.gaps[0]));
        }
        findings.cover("Corollary 3.6", "degree and codegree bounds", &covered);
        let ratio = d_minus / margin;
        let (low, high) = (Wide::ONE / (ratio * d_plus * n), ratio / (d_minus * n));
        findings
            .at("Appendix A.2", &covered)
            .at_most("max r / min r <= R_0", scaled.factors.ratio(), ratio)
            .at_least("min r >= 1/sqrt(R_0 d_+ n)", scaled.factors.least, low.sqrt())
            .at_most("max r <= sqrt(R_0/(d_- n))", scaled.factors.largest, high.sqrt())
            .at_least("min X >= 1/(R_0 d_+ n)", scaled.entries.least, low)
            .at_most("max X <= R_0/(d_- n)", scaled.entries.largest, high)
            .at_least("lambda_2(L) >= eta n/4", laplacian, (eta * n).scaled(-2));
    }

    pub fn bipartite(&self, findings: &mut Findings) {
        let Self { support, scaled, n: m, gamma, theta, c_hi, .. } = *self;
        let (margin, gap) = (support.has_margin(), scaled.gaps[0]);
        let criterion = self.scalable.clone().and(&Hypothesis::positive("1 - sigma_2(Y)", gap));
        findings.cover("Theorem 1.1(b)", "least degree above m/2", &margin);
        findings.cover("Corollary 1.3", "full support", &self.is_full(support.order));
        findings.cover("Theorem 3.4", "bipartite scaling criterion", &criterion);
        findings.cover("Corollary 3.5(b)", "regular expanders", &self.is_regular_expander());

        let large = support.gamma() * Rational::from(2 * support.order) >= 1;
        let dense = margin.and(&Hypothesis::given(large, "m is below 1/(2 gamma)"));
        let ((low, high), entry) = (self.entry_bounds(), scaled.centred.largest_entry());
        let (rows, columns) = (scaled.row_factors, scaled.column_factors);
        findings
            .at("Proposition 3.13", &dense)
            .at_least("min Y >= 2 gamma theta^3/m", scaled.entries.least, low)
            .at_most("max Y <= 1/(2 gamma theta^2 m)", scaled.entries.largest, high)
            .at_least(
                "1 - sigma_2(Y) >= 4 gamma^3 theta^6",
                gap,
                (gamma * theta.square()).powi(3).scaled(2),
            )
            .at_most("max |E| <= 1/(gamma theta^2 n)", entry, high)
            .at_least("min r min c >= 2 gamma theta^2/m", rows.least * columns.least, low / theta)
            .at_most("max r max c <= 1/(2 gamma theta^2 m)", rows.largest * columns.largest, high);
        let claimed = c_hi.square().max(Wide::ONE) / m;
        findings.at("Theorem 3.4", &criterion).at_most(
            "max |E| <= 2 max(c_hi^2, 1)/n",
            entry,
            claimed,
        );
        self.bipartite_codegrees(findings);
    }

    fn bipartite_codegrees(&self, findings: &mut Findings) {
        let Self { scaled, n: m, theta, d_minus, d_plus, eta, .. } = *self;
        let (margin, enough) = self.codegree_margin("eta - d_+ + theta d_-");
        let covered = self.scalable.clone().and(&enough);
        findings.cover("Corollary 3.7", "degree and codegree bounds", &covered);
        let ratio = d_minus / margin;
        let (low, high) = (Wide::ONE / (ratio * d_plus * m), ratio / (theta * d_minus * m));
        let gap = (eta * (theta / (ratio * d_plus)).square()).min(Wide::ONE.scaled(-1));
        let measured = scaled.row_factors.ratio().max(scaled.column_factors.ratio());
        findings
            .at("Appendix B.4", &covered)
            .at_most("max(R_r, R_c) <= R_theta", measured, ratio)
            .at_least("min Y >= theta/(R_theta d_+ m)", scaled.entries.least, theta * low)
            .at_most("max Y <= R_theta/(theta d_- m)", scaled.entries.largest, high)
            .at_least(
                "min r, c >= (R_theta^3 d_+ m)^-1/2",
                scaled.factors.least,
                low.sqrt() / ratio,
            )
            .at_most(
                "max r, c <= (R_theta^3/(theta d_- m))^1/2",
                scaled.factors.largest,
                high.sqrt() * ratio,
            )
            .at_least("1 - sigma_2(Y) >= a_theta/2", scaled.gaps[0], gap.scaled(-1));
    }
}
