//! The perfect matchings of a planar graph as a Pfaffian: `haf w = sqrt(det K)` (`proofs/planar.md`).

mod embedding;

use std::collections::{HashMap, VecDeque};

use malachite::base::num::arithmetic::traits::{CheckedSqrt, ModInverse, Pow};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Rational};
use rayon::prelude::*;

use super::integers::{clear_denominators, prime_count, primes, reconstruct, residue};
use crate::problem::graph::{Adjacency, Graph, breadth_first, narrow_order, positions};

/// A product of two residues, and one more, fit a word.
const PRIME_BITS: u32 = 32;

pub(crate) struct Planar {
    pub rotation: Adjacency,
    /// The edges that leave each vertex. Every face but one has an odd number along it.
    pub arrows: Adjacency,
    pub order: Vec<usize>,
    pub operations: f64,
    /// The checker's share, which does not know the band.
    pub checking_operations: f64,
    /// The entries of `K` times `denominator`, by rows, with the vertices in `order`.
    rows: Vec<Vec<(usize, Integer)>>,
    denominator: Rational,
    band: usize,
    /// The determinant of `rows` is below `2^bits`.
    bits: u64,
}

impl Planar {
    /// `None` unless the graph is connected and planar, with positive weights.
    pub fn find(graph: &Graph) -> Option<Self> {
        let size = graph.order();
        let edge_count = graph.neighbours.iter().map(Vec::len).sum::<usize>() / 2;
        if size < 3 || edge_count > 3 * size - 6 || !graph.is_square() || graph.has_negative_edge()
        {
            return None;
        }
        if breadth_first(&graph.neighbours, 0, &mut vec![false; size], |_, _| true).len() < size {
            return None;
        }
        let rotation = embedding::rotation(&graph.neighbours)?;
        let arrows = orient(&rotation, edge_count)?;

        let order = narrow_order(&graph.neighbours);
        let places = positions(&order);
        let directed =
            || arrows.iter().enumerate().flat_map(|(u, heads)| heads.iter().map(move |&v| (u, v)));
        let (weights, denominator) =
            clear_denominators(directed().map(|(u, v)| graph.weight(u, v)));
        let (mut rows, mut band) = (vec![Vec::new(); size], 0);
        for ((u, v), weight) in directed().zip(weights) {
            rows[places[v]].push((places[u], -&weight));
            rows[places[u]].push((places[v], weight));
            band = band.max(places[u].abs_diff(places[v]));
        }
        // Hadamard's inequality.
        let square = |row: &Vec<(usize, Integer)>| row.iter().map(|(_, x)| x * x).sum::<Integer>();
        let bits = rows.iter().map(|row| square(row).significant_bits()).sum::<u64>().div_ceil(2);
        let count = prime_count(bits, PRIME_BITS) as f64;
        let elimination =
            (size * (band + 2) * (band + 8)) as f64 * 4.0 + count * (size as f64).sqrt();
        Some(Self {
            operations: count * (elimination + 2.0 * count + 2e4),
            checking_operations: count * (elimination + (size * size) as f64),
            rotation,
            arrows,
            order,
            rows,
            denominator: denominator.into(),
            band,
            bits,
        })
    }

    pub fn value(&self) -> Option<Rational> {
        let primes = primes(prime_count(self.bits, PRIME_BITS), PRIME_BITS)?;
        let residues: Vec<_> = primes.into_par_iter().map(|p| (self.determinant(p), p)).collect();
        let determinant = Some(reconstruct(residues)).filter(|value| *value >= 0u32)?;
        let pairs = self.rows.len() as u64 / 2;
        Some(Rational::from(determinant.checked_sqrt()?) / (&self.denominator).pow(pairs))
    }

    /// Elimination in a window of rows that slides down the band. Each starts at the pivot column.
    fn determinant(&self, prime: u64) -> u64 {
        let mut window = VecDeque::<Vec<u64>>::new();
        let mut determinant = 1;
        for column in 0..self.rows.len() {
            for entries in self.rows.iter().take(column + self.band + 1).skip(column + window.len())
            {
                let mut row = vec![0; 2 * self.band + 1];
                entries.iter().for_each(|(j, x)| row[j - column] = residue(x, prime));
                window.push_back(row);
            }
            let Some(chosen) = window.iter().position(|row| row[0] != 0) else { return 0 };
            window.swap(0, chosen);
            let pivot = window.pop_front().expect("the chosen row");
            determinant =
                determinant * if chosen == 0 { pivot[0] } else { prime - pivot[0] } % prime;
            let inverse = pivot[0].mod_inverse(prime).expect("the modulus is prime");
            for row in &mut window {
                let multiple = (prime - row[0]) * inverse % prime;
                if multiple != 0 {
                    for (entry, above) in
                        row.iter_mut().zip(&pivot).filter(|(_, above)| **above != 0)
                    {
                        *entry = (*entry + multiple * above) % prime;
                    }
                }
                row.rotate_left(1);
            }
        }
        determinant
    }
}

/// Directs the edges so that every face but the first is odd. `None` unless Euler's formula holds.
fn orient(rotation: &Adjacency, edge_count: usize) -> Option<Adjacency> {
    let mut after = HashMap::new();
    for (v, around) in rotation.iter().enumerate() {
        let following = around.iter().cycle().skip(1);
        after.extend(around.iter().zip(following).map(|(&u, &x)| ((u, v), (v, x))));
    }
    let darts =
        || rotation.iter().enumerate().flat_map(|(u, around)| around.iter().map(move |&v| (u, v)));
    let (mut faces, mut face_of) = (Vec::<Vec<_>>::new(), HashMap::new());
    for start in darts() {
        if !face_of.contains_key(&start) {
            let walk = std::iter::successors(Some(start), |dart| {
                after.get(dart).copied().filter(|&next| next != start)
            });
            let face: Vec<_> = walk.collect();
            face_of.extend(face.iter().map(|&dart| (dart, faces.len())));
            faces.push(face);
        }
    }
    if face_of.len() != 2 * edge_count || rotation.len() + faces.len() != edge_count + 2 {
        return None;
    }
    // Mend each face, from the leaves of a tree of faces, by turning the edge towards the root.
    let across: Adjacency =
        faces.iter().map(|face| face.iter().map(|&(u, v)| face_of[&(v, u)]).collect()).collect();
    let mut parent = vec![0; faces.len()];
    let reached = breadth_first(&across, 0, &mut vec![false; faces.len()], |from, to| {
        parent[to] = from;
        true
    });
    let mut is_arrow: HashMap<_, _> = darts().map(|(u, v)| ((u, v), u < v)).collect();
    for &face in reached[1..].iter().rev() {
        if faces[face].iter().filter(|dart| is_arrow[dart]).count() % 2 == 0 {
            let (u, v) =
                faces[face][across[face].iter().position(|&other| other == parent[face])?];
            let was_arrow = is_arrow[&(u, v)];
            is_arrow.extend([((u, v), !was_arrow), ((v, u), was_arrow)]);
        }
    }
    let leaving = |(u, around): (usize, &Vec<usize>)| {
        around.iter().copied().filter(|&v| is_arrow[&(u, v)]).collect()
    };
    Some(rotation.iter().enumerate().map(leaving).collect())
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::exact::recurrence::hafnian;
    use crate::problem::{ExactMatrix, Quantity};

    /// A random triangulation, less some edges, with its vertices shuffled.
    fn random_planar(order: usize, rng: &mut Rng) -> ExactMatrix {
        let mut names: Vec<usize> = (0..order).collect();
        rng.shuffle(&mut names);
        let (mut triangles, mut edges) = (vec![[0, 1, 2]; 2], vec![(0, 1), (1, 2), (0, 2)]);
        for v in 3..order {
            let [a, b, c] = triangles.swap_remove(rng.usize(..triangles.len()));
            triangles.extend([[a, b, v], [b, c, v], [a, c, v]]);
            edges.extend([(a, v), (b, v), (c, v)]);
        }
        let (mut matrix, kept) =
            (ExactMatrix::from_fn(order, order, |_, _| 0.into()), 0.5 + rng.f64());
        for (u, v) in edges {
            let weight = Rational::from_unsigneds(rng.u8(1..9) * u8::from(rng.f64() < kept), 3);
            matrix[(names[u], names[v])] = weight.clone();
            matrix[(names[v], names[u])] = weight;
        }
        matrix
    }

    #[test]
    fn every_connected_planar_graph_is_counted() {
        let mut rng = Rng::with_seed(8);
        for order in (4..20).cycle().take(400) {
            let matrix = random_planar(order, &mut rng);
            let graph = Graph::new(Quantity::Hafnian, &matrix);
            let reached = breadth_first(&graph.neighbours, 0, &mut vec![false; order], |_, _| true);
            let expected = (reached.len() == order).then(|| hafnian(&matrix));
            assert_eq!(Planar::find(&graph).and_then(|planar| planar.value()), expected);
        }
    }

    #[test]
    fn three_houses_and_three_wells_are_refused() {
        let ones = ExactMatrix::from_fn(3, 3, |_, _| 1.into());
        assert!(Planar::find(&Graph::new(Quantity::Permanent, &ones)).is_none());
    }
}
