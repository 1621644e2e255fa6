//! From the input to the centred matrix `B` of proofs/setting.md, with its spectrum.

use super::ball::Ball;
use super::big::{Big, operation_cost};
use super::json::{Json, Object};
use super::matrix::Matrix;
use super::number::{Exact, clear};
use super::problem::{Model, Problem};
use super::spectrum::{BYTES_PER_ENTRY, Rescaled};
use super::storage::Storage;
use super::threads;
use super::verdict::{Audit, Result, require};
use super::wide::{ONE, Wide, ZERO, largest};

/// The bits beyond the working precision for the weights and for the factor in front of `Q`.
pub const GUARD_BITS: i64 = 96;

pub enum Normalisation {
    Scaling(Vec<Exact>),
    EqualSums,
    Shift(Exact),
}

pub struct Centred<S: Storage> {
    pub model: Model,
    /// The number of indices.
    pub n: usize,
    /// `B`, or for a permanent its block `D`. The points are those of `B'`.
    pub matrix: Matrix<S>,
    pub shift: Big,
    /// The eigenvalues of `B`, or for a permanent bounds on the singular values of `D`.
    pub spectrum: Vec<Wide>,
    /// Bounds `a`, `‖aI + B‖` and `‖aI + B'‖`.
    pub rho: Wide,
    /// `eʰ`, `σ^(n/2)` or `2ⁿ e^(trace/2)` is `factor · e^(−s)` for some `s` in `[0, gap]`.
    pub factor: Big,
    pub gap: Wide,
}

impl Normalisation {
    pub fn read(problem: &Problem, witness: &mut Object) -> Result<Self> {
        if problem.model == Model::Ising {
            return Ok(Self::Shift(witness.take("shift")?.exact()?));
        }
        let n = problem.vertices();
        let scaling = witness.take("scaling")?.nullable(|list| list.list(n..=n, Json::exact))?;
        Ok(scaling.map_or(Self::EqualSums, Self::Scaling))
    }
}

/// The bits to work with: 53 for doubles, and otherwise more than the prover took.
pub fn working_bits(witness: &mut Object) -> Result<i64> {
    let precision = witness.take("precision")?.nullable(|bits| bits.integer(1..=4096))?;
    Ok(precision.filter(|&bits| bits > 24).map_or(53, |bits| bits + 32))
}

/// Charges for `centre`, and holds the memory of a few matrices.
pub fn charge(problem: &Problem, storage: impl Storage, audit: &mut Audit) -> Result<()> {
    let (order, each) = (problem.rows as f64, operation_cost(storage.bits() + 32));
    audit.charge(order * order * 2.0 * order + problem.pass_cost() * each / 20.0)?;
    audit.hold(order * order * BYTES_PER_ENTRY.max(12.0 * storage.point_bytes()))
}

/// The sum `σ ≠ 0` that every row and every column has.
pub fn common_sum(problem: &Problem, audit: &mut Audit) -> Result<Exact> {
    let (order, mut common) = (problem.rows, None);
    for u in 0..problem.vertices() {
        let entry = |v| if u < order { problem.entry(u, v) } else { problem.entry(v, u - order) };
        let (integers, denominator) = clear((0..order).map(entry), audit)?;
        let sum = Exact::ratio(integers.iter().sum(), denominator);
        let equal = *common.get_or_insert_with(|| sum.clone()) == sum && !sum.is_zero();
        require(
            equal,
            "scaling",
            format_args!("the sum at index {u} is zero, or unlike the first"),
        )?;
    }
    Ok(common.expect("the matrix is not empty"))
}

/// `e^(trace/2)`.
pub fn diagonal_factor(problem: &Problem, bits: i64) -> Big {
    let trace = Big::sum(0..problem.rows, &|i| (problem.entries)(i, i).ball(bits + 64));
    // An empty sum has no precision of its own.
    (trace + Big::int(0, bits + 64)).shift(-1).exp()
}

/// The matrix must be square and not empty.
pub fn centre<S: Storage>(
    problem: &Problem,
    how: &Normalisation,
    storage: S,
    audit: &mut Audit,
) -> Result<Centred<S>> {
    let (model, order, n) = (problem.model, problem.rows, problem.vertices());
    let (fine, finest) = (storage.bits() + 32, storage.bits() + GUARD_BITS);
    let reference = match model {
        Model::Permanent => Big::int(1, fine) / order,
        Model::Hafnian => Big::int(1, fine) / (order - 1),
        Model::Ising => Big::of(0),
    };
    let build = |multiplier: &(dyn Fn(usize, usize) -> Big + Sync)| {
        Matrix::from_fn(storage, order, |i, j| {
            let scaled = |u, v| problem.entry(i, j).ball(fine) * multiplier(u, v) - &reference;
            storage.narrow(&match model {
                Model::Permanent => scaled(i, order + j),
                _ if i == j => Big::of(0),
                _ => scaled(i.min(j), i.max(j)),
            })
        })
    };
    let (matrix, shift, factor) = match how {
        Normalisation::Shift(a) => {
            require(!a.is_negative() && *a < Exact::int(1), "shift", "it is not in [0, 1)")?;
            let (a, rest) = (a.ball(fine), 1 - a.ball(fine));
            (build(&|_, _| rest.clone()), a, diagonal_factor(problem, finest).shift(n as i64))
        }
        Normalisation::EqualSums => {
            let sum = common_sum(problem, audit)?;
            let inverse = Big::of(1) / sum.ball(fine);
            (build(&|_, _| inverse.clone()), Big::of(0), sum.ball(finest).pow(n / 2))
        }
        Normalisation::Scaling(r) => {
            require(r.iter().all(Exact::is_positive), "scaling", "a factor is not positive")?;
            require(!problem.has_negative_entry(), "scaling", "the matrix has a negative entry")?;
            let inverse = r.iter().fold(Big::of(1), |product, r| product / r.ball(finest));
            let r: Vec<_> = r.iter().map(|r| r.ball(fine)).collect();
            (build(&|u, v| &r[u] * &r[v]), Big::of(0), inverse)
        }
    };
    let rescaled = Rescaled::new(&matrix, ZERO);
    let two_sides = model == Model::Permanent;
    let spectrum = if two_sides { rescaled.singular_values()? } else { rescaled.eigenvalues()? };
    let mut centred = Centred { model, n, matrix, shift, spectrum, rho: ZERO, factor, gap: ZERO };
    if let Normalisation::Scaling(_) = how {
        centred = centred.reach_minimiser(reference.wide())?;
    }
    let a = centred.shift.wide();
    centred.rho = largest(centred.spectrum.iter().map(|value| (value + a).size())).max(a);
    centred.matrix = centred.matrix.with_norm(largest(centred.spectrum.iter().map(|x| x.size())));
    audit.passed(format_args!("the centred matrix, of spectral radius at most {}", centred.rho));
    Ok(centred)
}

impl<S: Storage> Centred<S> {
    /// The Frobenius norm of the whole matrix over that of the stored block.
    fn dilation(&self) -> Wide {
        if self.model == Model::Permanent { Wide::of(2).root(2) } else { ONE }
    }

    /// `λ`, and `δ_K − δ_r`, of proofs/stability.md, for `0 ≤ xρ < 1`.
    pub fn perturbations(&self, x: &Big) -> (Wide, Wide) {
        let (moved, room) =
            (x.wide() * self.matrix.error * self.dilation(), 1 - x.wide() * self.rho);
        (moved * Wide::of(self.n).root(2) / (room * 2), moved / room.pow(2))
    }

    /// Widens `X − P` until it holds `X* − P` (proofs/scaling.md).
    fn reach_minimiser(mut self, reference: Wide) -> Result<Self> {
        let (n, order, b) = (self.n, self.matrix.order(), &self.matrix);
        let (two_sides, input) = (self.model == Model::Permanent, b.error * self.dilation());
        let lines = threads::map(n, 30.0 * (n * n) as f64, |u| {
            let entry = |v| if u < order { b.point(u, v) } else { b.point(v, u - order) };
            let scaled = |v| if two_sides || u != v { entry(v).wide() + reference } else { ZERO };
            (Ball::sum(0..order, &entry), Wide::sum(0..order, &|v| scaled(v).pow(2)))
        });
        // g = (X − P)𝟙. The error E of the points has ‖E𝟙‖ ≤ √n ‖E‖_F and |𝟙ᵀE𝟙| ≤ n ‖E‖_F.
        let g_error = Wide::of(n).root(2) * input;
        let g_norm = Wide::sum(0..n, &|u| lines[u].0.wide().pow(2)).root(2) + g_error;
        let g_max = largest(lines.iter().map(|line| line.0.wide().size())) + g_error;
        let g_sum = Ball::sum(0..n, &|u| lines[u].0.clone()).widen(input * n);
        let row_norm = largest(lines.iter().map(|line| line.1)).root(2) + b.error;

        let lowest = largest(self.spectrum.iter().map(|&x| if two_sides { x } else { -x }));
        let mu = 1 - lowest - g_max - if two_sides { ZERO } else { reference };
        require(ZERO.below(mu), "scaling", "the Hessian is not proved positive")?;
        let growth = (g_norm * 4 / mu).exp();
        require(growth.below(2), "scaling", format_args!("the gradient, {g_norm}, is too large"))?;
        let step = growth * g_norm / mu;
        let whole = growth * step * row_norm * 2;
        let distance =
            (if two_sides { whole / Wide::of(2) * self.dilation() } else { whole }).upper();

        let guard = Big::int(0, b.storage.bits() + GUARD_BITS);
        self.factor = self.factor * (guard + b.storage.widened(&g_sum)).shift(-1).exp();
        self.gap = (step * g_norm / 2).upper();
        let moved = |x: &Wide| if two_sides { (x + distance).upper() } else { x.widen(distance) };
        self.spectrum = self.spectrum.iter().map(moved).collect();
        self.matrix = self.matrix.widen(distance);
        Ok(self)
    }
}
