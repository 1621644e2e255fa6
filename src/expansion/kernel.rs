//! A computed resolvent `K`, as the subset evaluators read it.

use rayon::prelude::*;

use crate::arith::{Ball, Enclosure, Interval, Wide};

/// One symmetric block, or the three distinct blocks of a permanent: rows, between, columns.
pub(crate) struct Kernel<T: Enclosure> {
    blocks: Vec<Ball<T>>,
    /// When set, entries are read as intervals of this radius instead of as points.
    pub blur: Option<Wide>,
}

impl<T: Enclosure> Kernel<T> {
    pub fn one_sided(block: Ball<T>) -> Self {
        Self { blocks: vec![block], blur: None }
    }

    pub fn two_sided(rows: Ball<T>, between: Ball<T>, columns: Ball<T>) -> Self {
        Self { blocks: vec![rows, between, columns], blur: None }
    }

    pub fn bits(&self) -> u32 {
        self.blocks[0].bits
    }

    pub fn dimension(&self) -> usize {
        self.blocks[0].order() * self.blocks.len().min(2)
    }

    /// The entry at `i <= j`.
    #[inline]
    pub fn entry(&self, i: usize, j: usize) -> T {
        let side = self.blocks[0].order();
        let centre = match (i < side, j < side) {
            (_, true) => self.blocks[0].centre(i, j),
            (true, false) => self.blocks[1].centre(i, j - side),
            (false, false) => self.blocks[2].centre(i - side, j - side),
        };
        match self.blur {
            Some(radius) => centre.widened(radius),
            None => centre,
        }
    }

    /// A ball that holds the computed entries, as one symmetric table.
    pub fn in_doubles(&self) -> Ball<Interval> {
        Ball::enclosing(self.dimension(), 53, |i, j| {
            self.entry(i.min(j), i.max(j)).to_wide().to_interval()
        })
    }

    /// A bound on the distance from each computed entry to the true one.
    pub fn rounding(&self) -> Wide {
        self.blocks.iter().map(|block| block.radius).fold(Wide::ZERO, Wide::max)
    }

    pub fn largest_entry(&self) -> Wide {
        let of_row = |block: &Ball<T>, i| {
            let sizes = (0..block.order())
                .map(|j| block.centre(i, j).to_wide().to_interval().abs().upper());
            // An unknown entry has a NaN or infinite end, which must win.
            Wide::point(sizes.fold(
                0.0,
                |most: f64, size| if size <= most || most.is_nan() { most } else { size },
            ))
        };
        let of_block = |block: &Ball<T>| {
            (0..block.order())
                .into_par_iter()
                .map(|i| of_row(block, i))
                .reduce(|| Wide::ZERO, Wide::max)
        };
        self.blocks.iter().map(of_block).fold(Wide::ZERO, Wide::max)
    }
}
