//! What a frame has of the things that are compiled out of a pipeline when they are not there.

use super::passes::Pass;
use crate::render::volume::{Scenery, select::Kind};

/// Twin of `EFFECTS` in `shaders/volume/common.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects(pub u16);

impl Effects {
    pub const ALL: Self = Self(0xfff);
    pub const MIST: u16 = 1;
    pub const GLARE: u16 = 2;
    const CLOUDS: u16 = 4;
    const FOREST: u16 = 8;
    const LITTER: u16 = 16;
    const MOSS: u16 = 32;
    const SNOW: u16 = 64;
    const PENUMBRA: u16 = 128;
    const LENS: u16 = 256;
    const PAINTED: u16 = 512;
    /// Something shows through the ground, or through the bare trees that stand for a forest's far part.
    const SHEER: u16 = 1024;
    /// Each pass is blended into the mean of those before it.
    pub const MEAN: u16 = 2048;

    pub fn of(scenery: &Scenery) -> Self {
        let land = &scenery.land;
        let all = [
            (Self::MIST, land.mist.density > 0.0),
            (Self::GLARE, scenery.shows_lights()),
            (Self::CLOUDS, land.clouds.threshold.is_some()),
            (Self::FOREST, land.has_forest()),
            (Self::LITTER, land.has_forest() || land.litter[0].w > 0.0),
            (Self::MOSS, land.moss > 0.0),
            (Self::SNOW, scenery.shading.snow > 0.0),
            (Self::PENUMBRA, scenery.quality.shadow_taps > 1),
            (Self::LENS, scenery.blur > 0.0),
            (Self::PAINTED, land.painted.is_some()),
            (Self::SHEER, land.color.w < 1.0 || (land.has_forest() && scenery.shading.leafiness < 1.0)),
            (Self::MEAN, scenery.quality.passes > 1 && scenery.blur == 0.0),
        ];
        Self(all.iter().filter(|effect| effect.1).map(|effect| effect.0).sum())
    }

    pub fn has(self, any: u16) -> bool {
        self.0 & any != 0
    }

    /// Those that a pass reads.
    pub fn of_pass(self, pass: Pass) -> Self {
        let lit = Self::MIST | Self::GLARE | Self::CLOUDS | Self::FOREST | Self::SNOW | Self::PAINTED;
        let read = match pass {
            Pass::Light => lit | Self::PENUMBRA | Self::LENS | Self::MEAN,
            Pass::Plant { kind: Kind::Twigs, is_shadow: false, .. } => lit,
            Pass::Plant { kind, is_shadow: false, .. } if kind.grid().is_some() => Self::MOSS | Self::SNOW,
            Pass::Air => Self::MIST | Self::GLARE | Self::PAINTED,
            Pass::Shafts => Self::MIST | Self::GLARE,
            Pass::Sky => Self::GLARE | Self::LENS | Self::MEAN,
            Pass::Ground => Self::FOREST | Self::LITTER | Self::SNOW | Self::SHEER,
            Pass::Grass => Self::FOREST,
            _ => 0,
        };
        Self(self.0 & read)
    }
}
