//! One palette for a whole clip, and the nearest entry to any colour.

use glam::DVec3;
use rayon::prelude::*;

/// The index that stands for no colour.
pub const CLEAR: u8 = 255;
/// If a clip has more distinct colours than this, a sample of them decides the palette.
const SAMPLES: usize = 1 << 18;

/// Rounds of moving each entry to the mean of the colours that take it.
const REFINEMENTS: usize = 6;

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

    /// Splits the group with the most error until there are enough, then lets colours change groups.
    /// Quantizers that first sort colours into coarse bins cannot part the close shades of a sky.
    fn quantize(&self) -> Vec<[u8; 3]> {
        let kept = self.colors.iter().step_by(self.colors.len().div_ceil(SAMPLES));
        let weighted: Vec<Weighted> = kept.map(|color| (*color, self.counts[slot(*color)].into())).collect();
        let mut groups = vec![Group::new(weighted.clone())];
        while groups.len() < CLEAR.into() {
            groups.sort_by(|a, b| a.error.element_sum().total_cmp(&b.error.element_sum()));
            let Some(Group { members, mean, error }) = groups.pop_if(|worst| worst.members.len() > 1) else {
                break;
            };
            let axis = error.max_position();
            let (low, high) =
                members.into_iter().partition(|(color, _)| f64::from(color[axis]) <= mean[axis]);
            groups.extend([low, high].map(Group::new));
        }
        let entries = |groups: &[Group]| {
            groups.iter().map(|group| group.mean.round().to_array().map(|channel| channel as u8)).collect()
        };
        let mut colors: Vec<[u8; 3]> = entries(&groups);
        for _ in 0..REFINEMENTS {
            let takers: Vec<usize> = weighted.par_iter().map(|(color, _)| nearest(&colors, *color)).collect();
            let mut members = vec![Vec::new(); colors.len()];
            weighted.iter().zip(takers).for_each(|(color, index)| members[index].push(*color));
            colors = entries(
                &members
                    .into_iter()
                    .filter(|members| !members.is_empty())
                    .map(Group::new)
                    .collect::<Vec<_>>(),
            );
        }
        colors
    }
}

/// A colour, and how often it occurs.
type Weighted = ([u8; 3], f64);

struct Group {
    members: Vec<Weighted>,
    mean: DVec3,
    /// The sum of squared distances from the mean, by channel.
    error: DVec3,
}

impl Group {
    fn new(members: Vec<Weighted>) -> Self {
        let all = || members.iter().map(|(color, count)| (DVec3::from(color.map(f64::from)), *count));
        let mean = all().map(|(color, count)| color * count).sum::<DVec3>()
            / all().map(|(_, count)| count).sum::<f64>();
        Self { error: all().map(|(color, count)| (color - mean).powf(2.0) * count).sum(), mean, members }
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
