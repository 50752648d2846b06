//! The optional effects of a frame. Each is a bit of an override constant, so a pipeline without it has none of its code.

use crate::world::World;

/// A set of effects. The bits must match those of `EFFECTS` in `shaders/volume/lib/uniforms.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects(pub u16);

pub const MIST: u16 = 1;
/// The sun, the moon or the stars may be in view.
pub const GLARE: u16 = 2;
pub const CLOUDS: u16 = 4;
pub const FOREST: u16 = 8;
/// Fallen leaves lie on the ground.
pub const LITTER: u16 = 16;
pub const MOSS: u16 = 32;
pub const SNOW: u16 = 64;
/// A plant sways beside a wall.
pub const WALLS: u16 = 128;
/// Depth of field.
pub const LENS: u16 = 256;
/// The sky is the scene's gradient, and not the physical atmosphere.
pub const PAINTED: u16 = 512;
/// Something shows through the ground, or through the bare trees that stand for a forest's far part.
pub const SHEER: u16 = 1024;
/// Each subframe (one of the picture's jittered renderings) is blended into the mean of those before it.
pub const ACCUMULATION: u16 = 2048;
/// The effects that the code of lighting and fog reads.
pub const OF_SHADING: u16 = MIST | GLARE | CLOUDS | FOREST | SNOW | PAINTED;

impl Effects {
    pub const ALL: Self = Self(2 * ACCUMULATION - 1);

    pub fn of(world: &World) -> Self {
        let land = &world.land;
        let all = [
            (MIST, land.mist.density > 0.0),
            (GLARE, world.shows_lights()),
            (CLOUDS, land.clouds.threshold.is_some()),
            (FOREST, land.has_forest()),
            (LITTER, land.has_forest() || land.litter.cover > 0.0),
            (MOSS, land.moss > 0.0),
            (SNOW, world.shading.snow > 0.0),
            (LENS, world.blur > 0.0),
            (PAINTED, land.painted.is_some()),
            (SHEER, land.color.w < 1.0 || (land.has_forest() && world.shading.leafiness < 1.0)),
            (WALLS, !world.plants[0].walls.is_empty()),
            (ACCUMULATION, world.quality.subframes > 1 && world.blur == 0.0),
        ];
        Self(all.iter().filter(|(_, is_present)| *is_present).map(|(bit, _)| bit).sum())
    }

    /// Whether the set has any of the bits in `any`.
    pub fn has(self, any: u16) -> bool {
        self.0 & any != 0
    }
}
