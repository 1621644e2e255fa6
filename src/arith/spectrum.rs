//! Verified eigenvalues and singular values (`proofs/eigenvalues.md`).

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::{Mat, Par};

use super::{Ball, Enclosure, Interval, Matrix, Wide, padded};

/// Encloses the eigenvalues of every symmetric matrix in the ball, with room for the checker.
pub(crate) fn eigenvalues(ball: &Ball<Interval>) -> Option<Vec<Wide>> {
    let (values, vectors) = diagonalise(&ball.mid)?;
    let enclosures = verify(&ball.mid, &values, &vectors)?;
    let widen = |value: Wide| value.widened(padded(value.width()) + ball.radius);
    Some(enclosures.into_iter().map(widen).collect())
}

/// Upper bounds on the singular values of every matrix in the ball, with room for the checker.
pub(crate) fn singular_values(ball: &Ball<Interval>) -> Option<Vec<Wide>> {
    let (mid, rounding) = Interval::symmetric_product(&ball.mid, &ball.mid.transposed(), 53);
    let radius = padded(rounding * Wide::from(2_i64).sqrt());
    let squares = eigenvalues(&Ball { mid, radius, norm: Wide::UNKNOWN, bits: 53 })?;
    Some(
        squares
            .into_iter()
            .map(|square| (square.magnitude().sqrt() + ball.radius).upper())
            .collect(),
    )
}

/// Approximate eigenvalues, and the eigenvectors as columns. One thread, so that the bits repeat.
fn diagonalise(matrix: &Matrix<f64>) -> Option<(Vec<f64>, Matrix<f64>)> {
    let n = matrix.rows();
    let largest = matrix.entries().iter().fold(0.0_f64, |most, x| most.max(x.abs()));
    if !(f64::MIN_POSITIVE..=f64::MAX).contains(&largest) {
        return Some((vec![0.0; n], Matrix::from_fn(n, n, |i, j| f64::from(u8::from(i == j)))));
    }
    let normalised = Mat::from_fn(n, n, |i, j| matrix[(j, i)] / largest);
    let (mut values, mut vectors) = (Diag::<f64>::zeros(n), Mat::<f64>::zeros(n, n));
    let scratch =
        self_adjoint_evd_scratch::<f64>(n, ComputeEigenvectors::Yes, Par::Seq, Default::default());
    let mut scratch = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut scratch);
    self_adjoint_evd(
        normalised.as_ref(),
        values.as_mut(),
        Some(vectors.as_mut()),
        Par::Seq,
        stack,
        Default::default(),
    )
    .ok()?;
    Some((
        (0..n).map(|j| values[j] * largest).collect(),
        Matrix::from_fn(n, n, |i, j| vectors[(i, j)]),
    ))
}

/// `|lambda_j - values_j| <= |A - V diag(values) V'| + |V'V - I| |values_j|`, for any `V`.
pub(super) fn verify(
    matrix: &Matrix<f64>,
    values: &[f64],
    vectors: &Matrix<f64>,
) -> Option<Vec<Wide>> {
    let n = matrix.rows();
    let point = |x: f64| Interval::dyadic(x, 53);
    let (one, minus_one) = (point(1.0), point(-1.0));
    let exactly =
        |mid: Matrix<f64>, norm| Ball::<Interval> { mid, radius: Wide::ZERO, norm, bits: 53 };
    let columns = exactly(vectors.clone(), Interval::frobenius(vectors));
    let mut rows = columns.transposed();

    let identity = exactly(Matrix::from_fn(n, n, |i, j| f64::from(u8::from(i == j))), Wide::ONE);
    let skew = rows.symmetric_product(&columns).combined(&one, &identity, &minus_one).frobenius();
    if !skew.is_below(Wide::ONE) {
        return None;
    }
    rows.norm = (Wide::ONE + skew).sqrt().upper();

    let stretched = Ball::enclosing(n, 53, |i, j| point(vectors[(i, j)]) * point(values[j]));
    let target = exactly(matrix.clone(), Interval::frobenius(matrix));
    let residual =
        stretched.symmetric_product(&rows).combined(&one, &target, &minus_one).frobenius();
    let enclose =
        |&value: &f64| Wide::point(value).widened(residual + skew * Wide::point(value.abs()));
    Some(values.iter().map(enclose).collect::<Vec<_>>())
        .filter(|all| all.iter().all(|x| x.is_known()))
}
