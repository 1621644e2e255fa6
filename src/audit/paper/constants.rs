//! The constants of Theorem 2.3, and the plan that the paper derives from them. Where a proof leaves
//! a choice open, `docs/paper.md` states the one made here.

use std::f64::consts::{LN_2, LN_10};

use super::completion::Completion;
use super::findings::whole;
use super::scalar::Admissible;
use crate::arith::{Enclosure, Wide};
use crate::expansion::Factor;

/// The constants of Lemma 2.6 and of its layers.
pub(super) struct SmallSupports {
    pub c_loc: Wide,
    pub big_c_loc: Wide,
    pub c_2: Wide,
    /// `B (16 a_max beta)^2`.
    pub singleton: Wide,
}

impl SmallSupports {
    pub fn new(g: Admissible, beta: Wide) -> Self {
        let (b, scale) = (whole(3) / Wide::point(0.875).sqrt(), (g.a_max * beta).scaled(4));
        let big_c_loc = scale * (b.ln().scaled(1) / Wide::from(g.order())).exp();
        let c_2 = Wide::ONE.exp() * Admissible::half_power(big_c_loc, g.order());
        Self { c_loc: Wide::ONE / scale.scaled(2), big_c_loc, c_2, singleton: b * scale.square() }
    }
}

/// The least `C_d` with `-ln(1 - u) <= C_d u` for `0 <= u <= 1 - d`.
pub(super) fn log_slope(d: Wide) -> Wide {
    -(d - Wide::ONE).log1p() / (Wide::ONE - d)
}

fn binary_entropy(u: Wide) -> Wide {
    -u * u.ln() - (Wide::ONE - u) * (-u).log1p()
}

#[derive(Debug)]
pub(crate) struct Constants {
    /// The name, the meaning and the value of each.
    pub listed: Vec<(&'static str, &'static str, Wide)>,
    /// The paper's plan at the least order at which it truncates, for the radius asked.
    pub least_order: Wide,
    pub cutoff: f64,
    /// An Ising model has no nodes.
    pub log10_nodes: Option<Wide>,
    pub bits: Wide,
    /// `C_1`, and twice `alpha`.
    leading: (Wide, usize),
}

impl Constants {
    /// `None` if one of them is past the range of the arithmetic.
    pub(super) fn new(g: Admissible, completion: &Completion, eps: f64) -> Option<Self> {
        let Completion { beta, d, log_determinant, .. } = *completion;
        let twice_alpha = g.order() - 2;
        let alpha = Wide::from(twice_alpha).scaled(-1);
        let root = |x: Wide| x.powi(2 / twice_alpha as u64);
        let SmallSupports { c_loc, big_c_loc, c_2, singleton } = SmallSupports::new(g, beta);
        let c_1 = c_2 * whole(2).sqrt();
        let by_layers = Wide::point(0.5) / root(c_2.scaled(1) * alpha.exp());
        let c_max = c_loc.min(Wide::ONE / beta.scaled(3)).min(by_layers);

        // Lemma 2.9, with `chi` at most 1/4.
        let t_0 = d / (beta + Wide::ONE).scaled(3);
        let delta =
            Admissible::half_power(t_0 / g.c_f.scaled(2), 2 / twice_alpha).min(Wide::point(0.5));
        let chi = g.c_f * delta.powi(twice_alpha as u64) / t_0;
        let a_ld = d * delta.square() / beta.scaled(2);
        let few = |c: Wide| c.scaled(-1) * (whole(3) * chi).ln();
        let many = |c: Wide| {
            let half = c.scaled(-1);
            binary_entropy(half) + binary_entropy(c) + c * whole(2).ln() - a_ld * half.sqrt()
        };
        let mut powers = (1..10_000).map(|exponent| Wide::ONE.scaled(-exponent));
        let c_tr = powers.find(|&c| c.is_below(c_max) && many(c).is_below(few(c)))?;
        let a_tail = -few(c_tr).scaled(-1);

        // The tail is at most `factor exp(growth sqrt(n) - 2 a_tail n)`.
        let growth = log_slope(d.scaled(-1)) * (g.a_max * beta + d.scaled(-2));
        let factor = (whole(3) / chi).sqrt() + whole(4) / c_tr;
        let discriminant = growth.square() + a_tail.scaled(2) * factor.ln();
        let n_0 = ((growth + discriminant.sqrt()) / a_tail.scaled(1)).square();
        let n_0 = n_0.max(whole(2) / c_tr).max((-a_tail.ln()).max(Wide::ONE).scaled(1) / a_tail);
        let pairs = c_2.square() * (whole(2) / n_0).powi(twice_alpha as u64) * n_0;
        // `n exp(-a_tail n)` falls from `n_0` on, where its exponent is past `ln n_0`.
        let c_0 = singleton + pairs.scaled(1) + Wide::ONE;
        let first_term = root(c_1).scaled(1);

        // The cutoff is the least `R` with `(C (R/n)^alpha)^R <= 2^-b`.
        let (ln_cut, b) = match g.factor {
            Factor::Ising => (c_1.scaled(1).ln(), (16.0 / eps).log2()),
            Factor::Matching => {
                let ln_c = (c_1.max(Wide::ONE).scaled(1).ln() + log_determinant.scaled(-1))
                    .max(whole(12).ln());
                (ln_c, 2.0 * ln_c.estimate() / LN_2 - eps.log2())
            }
        };
        let (b, cut) = (b.ceil().max(1.0), ln_cut.exp());
        let spread = whole(2) + whole(2) / alpha;
        let eta = (c_tr / spread)
            .min(Wide::ONE / (root(cut) * spread).scaled(2))
            .min(a_tail / whole(16).ln());
        let n = n_0.max(Wide::point(b) / eta).upper();
        let gain = |r: f64| r * (alpha.estimate() * (n.ln_estimate() - r.ln()) - ln_cut.estimate());
        let cutoff = least_integer(2.0, 4.0 * b, |r| gain(r) >= b * LN_2);
        let (r, b) = (Wide::point(cutoff), Wide::point(b));
        let ln_sets = r * (whole(3) * n / r).ln();
        let (log10_nodes, bits) = match g.factor {
            Factor::Ising => (None, b + whole(2) + ln_sets / Wide::point(LN_2) + r),
            Factor::Matching => {
                let ln_nodes = b * Wide::point(LN_2) + cut * (n.ln() + ln_sets);
                (Some(ln_nodes / Wide::point(LN_10)), n * n.ln() + b)
            }
        };

        let listed = vec![
            ("beta'", "entries of K are at most beta'/n", beta),
            ("d", "the proven margin of K", d),
            ("c_loc", "Lemma 2.6 takes sets of up to c_loc n", c_loc),
            ("C_loc", "Lemma 2.6", big_c_loc),
            ("C_1", "the error is (C_1 (R/n)^alpha)^R + exp(-a_tail n)", c_1),
            ("alpha", "l/2 - 1", alpha),
            ("a_tail", "Lemma 2.9", a_tail),
            ("c_tr", "the cutoff R is from 2 to c_tr n", c_tr),
            ("C_0", "the Gaussian product is within C_0/n of 1", c_0),
            ("n_first", "the first term alone is below 1 from this n", first_term),
            ("n_range", "some cutoff is allowed from this n", whole(2) / c_tr),
            (
                "n_0",
                "the theorem applies, and gives an error below 1, from this n",
                n_0.max(first_term.scaled(1)),
            ),
        ];
        (bits.is_known() && listed.iter().all(|constant| constant.2.is_known())).then_some(Self {
            listed,
            least_order: n,
            cutoff,
            log10_nodes,
            bits,
            leading: (c_1, twice_alpha),
        })
    }

    /// `(C_1 (R/n)^alpha)^R`, whether or not the theorem reaches down to this `n`.
    pub(super) fn first_term(&self, cutoff: usize, n: usize) -> Wide {
        let (c_1, twice_alpha) = self.leading;
        (c_1 * Admissible::half_power(Wide::from(cutoff) / Wide::from(n), twice_alpha))
            .powi(cutoff as u64)
    }
}

/// By bisection, for a test that holds at `high` and changes once.
fn least_integer(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..64 {
        let middle = low.midpoint(high).floor();
        (low, high) = if holds(middle) { (low, middle) } else { ((middle + 1.0).min(high), high) };
    }
    high
}
