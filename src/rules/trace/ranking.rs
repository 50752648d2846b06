//! Stochastic LOD for a trace's items, by priority sampling. Each item has a fixed low-discrepancy number in (0, 1],
//! and is ranked by its size over that number, so any prefix of the ranking is a sample weighted by size.

use rayon::prelude::*;

/// The rank and the index of each item, the highest rank first.
#[derive(Debug, Default)]
pub struct Ranking(Vec<(f32, u32)>);

impl Ranking {
    /// Ranks items by their `sizes`. `dimension` is 1 if those are lengths, and 2 if they are square roots of areas.
    pub fn new(sizes: impl Iterator<Item = f64>, dimension: f32) -> Self {
        let ranked = |(number, size): (u32, f64)| {
            let lod_rank = (number.wrapping_mul(0x9e37_79b9) as f32 + 1.0) / 4_294_967_296.0;
            (size as f32 / lod_rank.powf(dimension.recip()), number - 1)
        };
        let mut all: Vec<_> = (1..).zip(sizes).map(ranked).collect();
        all.par_sort_unstable_by_key(|(rank, index)| (!rank.to_bits(), *index));
        Self(all)
    }

    /// The indexes of at most `count` items, those with the highest ranks.
    pub fn sample(&self, count: usize) -> impl Iterator<Item = usize> {
        let least = self.0.get(count).map_or(0.0, |(rank, _)| *rank);
        self.0.iter().take_while(move |(rank, _)| *rank > least).map(|(_, index)| *index as usize)
    }
}
