//! Of items under a least size, only some are drawn, and those larger, with the same area between them.
//!
//! Each item has a fixed lot. They are ranked by size over lot, so those that are drawn are the first so many, and
//! a far or a dense figure costs what its pixels do.

use rayon::prelude::*;

/// An item fades in while the least size falls by this factor.
const FADE: f32 = 1.2;

#[derive(Clone, Copy, Debug)]
pub struct Ranked {
    pub index: u32,
    /// Over the figure's.
    size: f32,
    rank: f32,
}

#[derive(Debug, Default)]
pub struct Ranking(Vec<Ranked>);

impl Ranking {
    /// `dimension` is 1 for what is made longer, and 2 for what is made larger.
    pub fn new(sizes: impl Iterator<Item = f64>, dimension: f32) -> Self {
        let ranked = |(index, size): (u32, f64)| {
            let lot = (index.wrapping_mul(0x9e37_79b9) as f32 + 1.0) / 4_294_967_296.0;
            Ranked { index, size: size as f32, rank: size as f32 / lot.powf(dimension.recip()) }
        };
        let mut all: Vec<Ranked> =
            (1..).zip(sizes).map(ranked).map(|one| Ranked { index: one.index - 1, ..one }).collect();
        all.par_sort_unstable_by_key(|one| (!one.rank.to_bits(), one.index));
        Self(all)
    }

    /// Those that are drawn where the least size is this share of the figure's.
    pub fn kept(&self, least: f32) -> &[Ranked] {
        &self.0[..self.0.partition_point(|one| one.rank * FADE > least)]
    }

    /// The least size at which about so many are kept.
    pub fn least_for(&self, count: usize) -> f32 {
        self.0.get(count).map_or(0.0, |one| one.rank * FADE)
    }
}

impl Ranked {
    /// What its size is multiplied by. It may be 0.
    #[inline]
    pub fn swell(&self, least: f32) -> f64 {
        if least <= self.size {
            return 1.0;
        }
        let presence = ((self.rank * FADE / least - 1.0) / (FADE - 1.0)).clamp(0.0, 1.0);
        (presence * least / self.size.max(1e-30)).into()
    }
}
