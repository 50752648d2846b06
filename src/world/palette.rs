//! A per-frame lookup table for one species' leaves, or other organs: their colour and seasonal state, indexed by each
//! leaf's tint, with their shape and flutter. Seasons change the palette, so that the mesh can stay the same.
//!
//! A leaf's tint is a number from 0 to 1 that sets it apart from the others, in its colour and in the timing of its
//! year.

use glam::Vec4;

use super::shading::paint;
use crate::color::{self, Color};
use crate::motion::air::Air;
use crate::motion::season::{Phase, TimeOfYear};
use crate::rules::plan::foliage::Foliage;

/// Entries per palette. The shader function `load_leaf` indexes them with the top five bits of a leaf's tint.
pub const ENTRIES: usize = 32;
/// The number of palettes of each species, from its earliest trees in the year to its latest. The middle one is the
/// main plant's.
pub const TINTS: usize = 5;
/// Flutter frequency when `leaves.flutter` is 0.
const BASE_FLUTTER_HERTZ: f32 = 1.6;
/// Frequency added per unit of `leaves.flutter`.
const EXTRA_FLUTTER_HERTZ: f32 = 1.2;

#[derive(Clone, Default)]
pub struct Palette {
    /// Width of a leaf of length 1.
    pub width: f32,
    /// Area of a leaf of length 1.
    pub area: f32,
    pub gloss: f32,
    /// Colour and seasonal state for `ENTRIES` tints from 0 to 1. Empty for a plant with no foliage.
    pub entries: Vec<(Color, Phase)>,
    /// Some of the leaves are drawn as flowers at this time of year.
    pub is_in_flower: bool,
    /// What has been added to every leaf's tint.
    pub shift: f32,
    /// The scene key `leaves.flutter`.
    flutter: f32,
    /// The scene key `leaves.pale`: how much paler a leaf's underside is.
    pale: f32,
    /// Current values of the wind's oscillators. Each leaf flutters with its own random mixture of them.
    voices: [Vec4; 4],
}

impl Palette {
    /// `shift` is added to every leaf's tint, so that whole trees differ in colour.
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
            is_in_flower: foliage.is_in_flower(entry(0).1),
            shift,
            ..Self::default()
        }
    }

    /// Adds wind flutter, for leaves that are still on their twigs.
    pub fn fluttering(self, foliage: Option<&Foliage>, air: &Air) -> Self {
        let (flutter, pale) = foliage.map_or((0.0, 0.0), |foliage| (foliage.flutter, foliage.pale));
        let hertz = BASE_FLUTTER_HERTZ + EXTRA_FLUTTER_HERTZ * flutter;
        let [[a, b], [c, d]] = [0.85, 1.2].map(|share| air.oscillators.voices(share * hertz, 1.0));
        Self { flutter, pale, voices: [a, b, c, d], ..self }
    }

    /// The palette for falling snow, which is drawn as round white leaves.
    pub fn snow() -> Self {
        Self {
            width: 1.0,
            area: 0.785,
            entries: vec![(Color::ONE, Phase::SUMMER); ENTRIES],
            ..Self::default()
        }
    }

    /// The palette for leaves or petals that have fallen. They keep their spring or autumn colours, at full size.
    pub fn fallen(foliage: Option<&Foliage>, season: Option<TimeOfYear>) -> Self {
        let mut palette = Self::new(
            foliage,
            season.map(|TimeOfYear { share, .. }| TimeOfYear {
                // `share` is the fraction of the year. Spring is held at blossom time, and the rest at late autumn.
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

    /// Fraction of the full leaf area that is present in this season, for the tint that has the most.
    pub fn leafiness(&self) -> f32 {
        self.entries.iter().map(|(_, phase)| phase.leafiness()).fold(0.0, f32::max)
    }

    /// Packs the palette for the GPU: one texel of constants, four of oscillators, and one per entry. The layout must
    /// match the shader functions `load_leaf` and `flutter`.
    pub fn texels(&self) -> impl Iterator<Item = [u32; 4]> {
        let entry = move |(color, phase): &(Color, Phase)| {
            let traits = u32::from_le_bytes(color::bytes(Vec4::new(
                self.flutter / 2.0,
                self.pale,
                phase.blossom,
                0.0,
            )));
            [u32::from_le_bytes(paint(*color)), phase.unfurled.to_bits(), phase.kept.to_bits(), traits]
        };
        [[self.width, self.area, self.gloss, 0.0].map(f32::to_bits)]
            .into_iter()
            .chain(self.voices.map(|voices| voices.to_array().map(f32::to_bits)))
            .chain(self.entries.iter().map(entry))
    }
}
