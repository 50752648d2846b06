//! One palette for a whole clip, and the nearest entry to any colour.

use quantette::deps::palette::Srgb;
use quantette::{PaletteSize, Pipeline, QuantizeMethod};

use crate::hash;

/// The index that stands for no colour.
pub const CLEAR: u8 = 255;
const SAMPLES: usize = 1 << 18;

/// An even sample of a clip's pixels, of bounded size.
#[derive(Default)]
pub struct Sampler {
    colors: Vec<Srgb<u8>>,
    seen: u64,
    pub has_transparency: bool,
}

impl Sampler {
    pub fn add(&mut self, pixels: &[[u8; 4]]) {
        self.has_transparency |= pixels.iter().fold(false, |any, pixel| any | (pixel[3] < 128));
        let stride = (pixels.len() / 40_000).max(1);
        for run in pixels.chunks(stride) {
            let draw = hash::child(0, self.seen);
            let [red, green, blue, 128..=255] = run[(draw >> 40) as usize % run.len()] else {
                self.seen += 1;
                continue;
            };
            self.seen += 1;
            if self.colors.len() < SAMPLES {
                self.colors.push(Srgb::new(red, green, blue));
            } else if let Some(slot) = self.colors.get_mut((draw % self.seen) as usize) {
                *slot = Srgb::new(red, green, blue);
            }
        }
    }

    pub fn palette(&self) -> Palette {
        let pipeline = Pipeline::new()
            .palette_size(PaletteSize::from_u16_clamped(CLEAR.into()))
            .quantize_method(QuantizeMethod::kmeans());
        let colors = pipeline
            .input_slice(&self.colors)
            .map(|input| input.output_srgb8_palette().to_vec())
            .unwrap_or_default();
        let mut colors: Vec<[u8; 3]> =
            colors.iter().map(|color| [color.red, color.green, color.blue]).collect();
        colors.resize(colors.len().max(1), [0; 3]);
        Palette { colors, nearest: vec![0; 1 << 24] }
    }
}

pub struct Palette {
    colors: Vec<[u8; 3]>,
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
        // Bands show only in gentle gradients, where the error is small.
        if errors.iter().any(|error| error.abs() > 3) {
            return first;
        }
        let push = BAYER[y % 4][x % 4].min(12).pow(2);
        self.nearest(std::array::from_fn(|channel| {
            (i32::from(color[channel]) + errors[channel] * push / 96).clamp(0, 255) as u8
        }))
    }

    fn nearest(&mut self, color: [u8; 3]) -> u8 {
        let slot = &mut self.nearest[u32::from_be_bytes([0, color[0], color[1], color[2]]) as usize];
        if *slot == 0 {
            let distance = |entry: &[u8; 3]| {
                entry.iter().zip(color).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>()
            };
            *slot = (1..=CLEAR)
                .zip(&self.colors)
                .min_by_key(|(_, entry)| distance(entry))
                .map_or(1, |(index, _)| index);
        }
        *slot - 1
    }
}
