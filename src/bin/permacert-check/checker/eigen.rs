//! An approximate eigendecomposition, by Householder reflections and the implicit QL method.
//!
//! Nothing in this file is trusted: `spectrum` verifies what it returns.

use super::storage::Rows;
use super::threads;

/// The rows of `V` that are carried through all reflections and rotations together, in cache.
const STRIP: usize = 16;

/// The first of two neighbouring columns, a cosine and a sine.
type Rotation = (usize, f64, f64);

/// `Λ` and `V` with `A ≈ VΛVᵀ`, for a symmetric `A` with entries up to about 1.
pub fn decompose(matrix: &Rows<f64>) -> (Vec<f64>, Rows<f64>) {
    let n = matrix.len();
    let mut rows: Rows<f64> = (0..n).map(|i| matrix[i][..=i].to_vec()).collect();
    let (mut diagonal, mut beside) = (vec![0.0; n], vec![0.0; n]);
    for i in (0..n).rev() {
        diagonal[i] = rows[i].pop().unwrap_or(0.0);
        if let ([block @ .., row], 1..) = (&mut rows[..=i], i) {
            beside[i - 1] = reflect(block, row);
        }
    }
    let rotations = diagonalise(&mut diagonal, &mut beside);
    let strips = threads::map(n.div_ceil(STRIP), (n as f64).powi(3), |strip| {
        let unit = |j| std::array::from_fn(|i| f64::from(strip * STRIP + i == j));
        let mut columns: Vec<[f64; STRIP]> = (0..n).map(unit).collect();
        for reflector in rows.iter().rev() {
            let mut dots = [0.0; STRIP];
            columns.iter().zip(reflector).for_each(|(x, &v)| add_multiple(&mut dots, v, x));
            columns.iter_mut().zip(reflector).for_each(|(x, &v)| add_multiple(x, -v, &dots));
        }
        for &(j, cos, sin) in &rotations {
            let (x, y) = (columns[j], columns[j + 1]);
            columns[j] = std::array::from_fn(|i| cos * x[i] - sin * y[i]);
            columns[j + 1] = std::array::from_fn(|i| sin * x[i] + cos * y[i]);
        }
        (0..STRIP).map(|i| columns.iter().map(|column| column[i]).collect()).collect::<Rows<_>>()
    });
    (diagonal, strips.into_iter().flatten().take(n).collect())
}

#[inline]
fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    let ((x, x_rest), (y, y_rest)) = (x.as_chunks::<8>(), y[..x.len()].as_chunks::<8>());
    let step = |sum: [f64; 8], k: usize| std::array::from_fn(|i| sum[i] + x[k][i] * y[k][i]);
    let rest = x_rest.iter().zip(y_rest).map(|(x, y)| x * y);
    (0..x.len()).fold([0.0; 8], step).into_iter().chain(rest).sum()
}

/// Turns `row` into the `v` for which `I − vvᵀ` clears all but its last entry, which is returned.
/// Applies that reflection to both sides of the lower triangle `block`.
fn reflect(block: &mut [Vec<f64>], row: &mut [f64]) -> f64 {
    let (last, length) = (row.len() - 1, dot(row, row).sqrt());
    if length < 1e-100 {
        row.fill(0.0);
        return 0.0;
    }
    let image = -length.copysign(row[last]);
    row[last] -= image;
    let scale = (length * row[last].abs()).sqrt();
    row.iter_mut().for_each(|x| *x /= scale);
    let mut w = vec![0.0; row.len()];
    for (i, line) in block.iter().enumerate() {
        w[i] = dot(line, row);
        add_multiple(&mut w[..i], row[i], line);
    }
    let overlap = dot(&w, row);
    add_multiple(&mut w, -overlap / 2.0, row);
    for (i, line) in block.iter_mut().enumerate() {
        line.iter_mut().zip(row.iter().zip(&w)).for_each(|(x, (v, u))| *x -= row[i] * u + w[i] * v);
    }
    image
}

/// Leaves the eigenvalues of the tridiagonal matrix in `d`, and returns the rotations.
fn diagonalise(d: &mut [f64], e: &mut [f64]) -> Vec<Rotation> {
    let negligible = d.iter().chain(&*e).fold(0.0, |size, x| x.abs().max(size)) * f64::EPSILON;
    let (mut rotations, mut start) = (Vec::new(), 0);
    while start < d.len() && rotations.len() < 4 * d.len() * d.len() + 100 {
        let end = start + e[start..].iter().take_while(|x| x.abs() > negligible).count();
        if end == start {
            start += 1;
            continue;
        }
        let slope = (d[start + 1] - d[start]) / (2.0 * e[start]);
        let mut g = d[end] - d[start] + e[start] / (slope + slope.hypot(1.0).copysign(slope));
        let (mut sin, mut cos, mut moved) = (1.0, 1.0, 0.0);
        for i in (start..end).rev() {
            let (f, b) = (sin * e[i], cos * e[i]);
            e[i + 1] = f.hypot(g);
            (sin, cos) = if e[i + 1] > 0.0 { (f / e[i + 1], g / e[i + 1]) } else { (0.0, 1.0) };
            g = d[i + 1] - moved;
            let r = (d[i] - g) * sin + 2.0 * cos * b;
            moved = sin * r;
            (d[i + 1], g) = (g + moved, cos * r - b);
            rotations.push((i, cos, sin));
        }
        (d[start], e[start], e[end]) = (d[start] - moved, g, 0.0);
    }
    rotations
}
