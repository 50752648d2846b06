//! What a frame has of the things that are compiled out of a pipeline when they are not there.

use super::passes::Pass;
use crate::render::volume::{Scenery, select::Kind};

/// Twin of `EFFECTS` in `shaders/volume/common.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects(pub u8);

impl Effects {
    pub const ALL: Self = Self(0x7f);
    pub const MIST: u8 = 1;
    pub const GLARE: u8 = 2;
    const CLOUDS: u8 = 4;
    const FOREST: u8 = 8;
    const LITTER: u8 = 16;
    const MOSS: u8 = 32;
    const SNOW: u8 = 64;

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
        ];
        Self(all.iter().filter(|effect| effect.1).map(|effect| effect.0).sum())
    }

    pub fn has(self, any: u8) -> bool {
        self.0 & any != 0
    }

    /// Those that a pass reads.
    pub fn of_pass(self, pass: Pass) -> Self {
        let read = match pass {
            Pass::Light | Pass::Plant { kind: Kind::Twigs, is_shadow: false, .. } => {
                Self::MIST | Self::GLARE | Self::CLOUDS | Self::FOREST | Self::SNOW
            }
            Pass::Plant { kind, is_shadow: false, .. } if kind.grid().is_some() => Self::MOSS | Self::SNOW,
            Pass::Air { .. } | Pass::Shafts => Self::MIST | Self::GLARE,
            Pass::Sky => Self::GLARE,
            Pass::Ground => Self::FOREST | Self::LITTER | Self::SNOW,
            Pass::Grass => Self::FOREST,
            _ => 0,
        };
        Self(self.0 & read)
    }
}
