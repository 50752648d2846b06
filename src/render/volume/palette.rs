//! A species' leaves as the season has them, by their tint.

use glam::Vec4;

use super::shading::paint;
use super::spray;
use crate::color::{self, Color};
use crate::motion::air::Air;
use crate::motion::season::{Phase, TimeOfYear};
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::LeafShape;

pub const ENTRIES: usize = 32;
/// Leaves flutter at this frequency, and at so much more for each 1 of `leaves.flutter`.
const FLUTTER_HERTZ: (f32, f32) = (1.6, 1.2);

#[derive(Clone, Default)]
pub struct Palette {
    /// A leaf's width and area over its length and the square of that, and its gloss.
    pub width: f32,
    pub area: f32,
    pub gloss: f32,
    pub entries: Vec<(Color, Phase)>,
    /// Some of its leaves are flowers at this time of year.
    pub is_in_flower: bool,
    /// `leaves.flutter` and `leaves.pale`, and the swings of which each leaf takes its own mixture.
    flutter: f32,
    pale: f32,
    voices: [Vec4; 4],
}

impl Palette {
    /// `shift` moves every leaf along the colours, so that whole trees differ.
    pub fn new(foliage: Option<&Foliage>, season: Option<TimeOfYear>, shift: f32) -> Self {
        let Some(foliage) = foliage else { return Self::default() };
        let entry = |index: usize| {
            let tint = ((index as f32 + 0.5) / ENTRIES as f32 + shift).clamp(0.0, 1.0);
            (foliage.color_in(season, tint), foliage.phase(season, tint))
        };
        Self {
            width: foliage.width,
            area: foliage.area(),
            gloss: foliage.gloss,
            entries: (0..ENTRIES).map(entry).collect(),
            is_in_flower: foliage.blossom.is_some()
                && foliage.shape != LeafShape::Blossom
                && entry(0).1.blossom > 0.0,
            ..Self::default()
        }
    }

    /// Of leaves that are on their twigs.
    pub fn fluttering(self, foliage: Option<&Foliage>, air: &Air) -> Self {
        let (flutter, pale) = foliage.map_or((0.0, 0.0), |foliage| (foliage.flutter, foliage.pale));
        let hertz = FLUTTER_HERTZ.0 + FLUTTER_HERTZ.1 * flutter;
        let [[a, b], [c, d]] = [0.85, 1.2].map(|share| air.oscillators.voices(share * hertz, 1.0));
        Self { flutter, pale, voices: [a, b, c, d], ..self }
    }

    pub fn snow() -> Self {
        Self {
            width: 1.0,
            area: 0.785,
            entries: vec![(Color::ONE, Phase::SUMMER); ENTRIES],
            ..Self::default()
        }
    }

    /// Of leaves or petals that have left their twigs. They keep the colours that they had.
    pub fn fallen(foliage: Option<&Foliage>, season: Option<TimeOfYear>) -> Self {
        let mut palette = Self::new(
            foliage,
            season.map(|TimeOfYear { share, .. }| TimeOfYear {
                share: if (0.2..0.5).contains(&share) { 0.3 } else { share.max(0.9) },
                strength: 1.0,
            }),
            0.0,
        );
        palette.entries.iter_mut().for_each(|entry| entry.1 = Phase::SUMMER);
        Self { is_in_flower: false, ..palette }
    }

    pub fn at(&self, tint: u8) -> (Color, Phase) {
        self.entries.get(usize::from(tint) * ENTRIES / 256).copied().unwrap_or((Color::ZERO, Phase::SUMMER))
    }

    /// The share of a full crown's area that its leafiest colour has.
    pub fn leafiness(&self) -> f32 {
        self.entries.iter().map(|(_, phase)| phase.leafiness()).fold(0.0, f32::max)
    }

    /// As `blade` in `shaders/volume/leaves.wgsl` reads them.
    pub fn texels(&self) -> impl Iterator<Item = [u32; 4]> {
        let entry = move |(color, phase): &(Color, Phase)| {
            let ways = u32::from_le_bytes(color::bytes(Vec4::new(
                self.flutter / 2.0,
                self.pale,
                phase.blossom,
                0.0,
            )));
            [u32::from_le_bytes(paint(*color)), phase.unfurled.to_bits(), phase.kept.to_bits(), ways]
        };
        [[self.width, self.area, self.gloss, spray::DENSITY].map(f32::to_bits)]
            .into_iter()
            .chain(self.voices.map(|voices| voices.to_array().map(f32::to_bits)))
            .chain(self.entries.iter().map(entry))
    }
}
