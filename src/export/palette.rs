//! One palette for a whole clip, and the nearest entry to any colour.

use glam::{DVec3, DVec4};
use quantette::deps::palette::Srgb;
use quantette::{PaletteSize, Pipeline};
use rayon::prelude::*;

/// The index that stands for no colour.
pub const CLEAR: u8 = 255;
const SAMPLES: usize = 1 << 18;

/// Rounds of moving each entry to the mean of the colours that take it.
const REFINEMENTS: usize = 12;

fn slot([red, green, blue]: [u8; 3]) -> usize {
    u32::from_be_bytes([0, red, green, blue]) as usize
}

fn nearest(colors: &[[u8; 3]], color: [u8; 3]) -> usize {
    let distance =
        |entry: &[u8; 3]| entry.iter().zip(color).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>();
    (0..colors.len()).min_by_key(|index| distance(&colors[*index])).unwrap_or(0)
}

/// How often each colour occurs in a clip.
pub struct Histogram {
    /// Memory is used only for the parts that are touched.
    counts: Vec<u32>,
    colors: Vec<[u8; 3]>,
    pub has_transparency: bool,
}

impl Histogram {
    pub fn new() -> Self {
        Self { counts: vec![0; 1 << 24], colors: Vec::new(), has_transparency: false }
    }

    pub fn add(&mut self, pixels: &[[u8; 4]]) {
        for run in pixels.chunk_by(|a, b| a == b) {
            let [red, green, blue, 128..=255] = run[0] else {
                self.has_transparency = true;
                continue;
            };
            let count = &mut self.counts[slot([red, green, blue])];
            self.colors.extend((*count == 0).then_some([red, green, blue]));
            *count = count.saturating_add(run.len() as u32);
        }
    }

    pub fn palette(&self) -> Palette {
        let mut colors =
            if self.colors.len() <= CLEAR.into() { self.colors.clone() } else { self.quantize() };
        colors.resize(colors.len().max(1), [0; 3]);
        let total: f64 = self.colors.iter().map(|color| f64::from(self.counts[slot(*color)])).sum();
        let is_common =
            colors.iter().map(|color| f64::from(self.counts[slot(*color)]) > 1e-3 * total).collect();
        Palette { colors, is_common, nearest: vec![0; 1 << 24] }
    }

    fn quantize(&self) -> Vec<[u8; 3]> {
        let kept = self.colors.iter().step_by(self.colors.len().div_ceil(SAMPLES));
        let weighted: Vec<([u8; 3], f64)> =
            kept.map(|color| (*color, self.counts[slot(*color)].into())).collect();
        // The first guess weighs colours by less than their counts, so that rare ones get an entry near them.
        let total: f64 = weighted.iter().map(|(_, count)| count.powf(0.75)).sum();
        let copies = |&([red, green, blue], count): &([u8; 3], f64)| {
            std::iter::repeat_n(
                Srgb::new(red, green, blue),
                (count.powf(0.75) / total * SAMPLES as f64).ceil() as usize,
            )
        };
        let samples: Vec<Srgb<u8>> = weighted.iter().flat_map(copies).collect();
        let pipeline = Pipeline::new().palette_size(PaletteSize::from_u16_clamped(CLEAR.into()));
        let guess = pipeline
            .input_slice(&samples)
            .map(|input| input.output_srgb8_palette().to_vec())
            .unwrap_or_default();
        let mut colors: Vec<[u8; 3]> =
            guess.iter().map(|color| [color.red, color.green, color.blue]).collect();
        for _ in 0..REFINEMENTS {
            let takers: Vec<usize> = weighted.par_iter().map(|(color, _)| nearest(&colors, *color)).collect();
            let mut sums = vec![DVec4::ZERO; CLEAR.into()];
            let mut errors = Vec::new();
            for ((color, count), index) in weighted.iter().zip(takers) {
                let own = DVec3::from(color.map(f64::from));
                sums[index] += own.extend(1.0) * *count;
                errors.push((own.distance_squared(colors[index].map(f64::from).into()) * count, *color));
            }
            colors = sums
                .iter()
                .filter(|sum| sum.w > 0.0)
                .map(|sum| (sum.truncate() / sum.w).round().to_array().map(|channel| channel as u8))
                .collect();
            // Entries that nothing takes go to the colours that are served worst.
            errors.sort_by(|a, b| b.0.total_cmp(&a.0));
            colors.extend(errors.iter().take(usize::from(CLEAR) - colors.len()).map(|(_, color)| color));
        }
        colors
    }
}

pub struct Palette {
    colors: Vec<[u8; 3]>,
    /// For each entry, whether it fills wide areas.
    is_common: Vec<bool>,
    /// For each colour, one more than its nearest entry, or 0 until that is needed.
    nearest: Vec<u8>,
}

impl Palette {
    /// All 256 entries.
    pub fn bytes(&self) -> Vec<u8> {
        self.colors.iter().chain(std::iter::repeat(&[0; 3])).take(256).flatten().copied().collect()
    }

    /// The entry for a pixel at (`x`, `y`). The dither depends on that place alone, so that what is
    /// still does not flicker, and is only as strong as the palette is wrong there.
    pub fn index(&mut self, [red, green, blue, alpha]: [u8; 4], x: usize, y: usize) -> u8 {
        const BAYER: [[i32; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
        if alpha < 128 {
            return CLEAR;
        }
        let color = [red, green, blue];
        let first = self.nearest(color);
        let errors: [i32; 3] = std::array::from_fn(|channel| {
            i32::from(color[channel]) - i32::from(self.colors[usize::from(first)][channel])
        });
        // Bands show only in wide and gentle gradients, where the error is small.
        if errors.iter().any(|error| error.abs() > 3) || !self.is_common[usize::from(first)] {
            return first;
        }
        let push = BAYER[y % 4][x % 4].min(12).pow(2);
        self.nearest(std::array::from_fn(|channel| {
            (i32::from(color[channel]) + errors[channel] * push / 96).clamp(0, 255) as u8
        }))
    }

    fn nearest(&mut self, color: [u8; 3]) -> u8 {
        let known = &mut self.nearest[slot(color)];
        if *known == 0 {
            *known = nearest(&self.colors, color) as u8 + 1;
        }
        *known - 1
    }
}
