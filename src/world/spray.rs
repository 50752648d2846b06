//! The texture on tuft billboards (a tuft replaces a group of distant leaves). Leaves lie on a golden-angle spiral, and
//! each texel stores the order in which it is first covered, so that a threshold shows any number of leaves.

use std::f32::consts::PI;

use glam::{DVec2, UVec2, Vec2};

use crate::hash::{self, Purpose};
use crate::rules::plan::foliage::Foliage;
use crate::rules::plan::outline::edges;
use crate::scene::settings::LeafShape;

/// Leaves in the texture. Must match `SPRAY_LEAVES` in the shaders.
pub const LEAVES: u32 = 32;
/// Mean fraction of its area that a leaf in the texture shows. Must match `FORESHORTENING` in the shaders.
pub const FORESHORTENING: f32 = 0.6;
/// Side of the texture, in texels.
pub const SIDE: u32 = 256;
/// Fraction of the spiral's disc that the leaves would cover if none overlapped.
pub const DENSITY: f32 = 0.62;

/// The shape of a species' leaves. `width` and `area` are those of a leaf of length 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spray {
    pub shape: LeafShape,
    pub width: f32,
    pub area: f32,
    pub droop: f32,
}

/// Even-odd test of whether `point` is inside a leaf's outline, which spans x from -0.5 to 0.5 and y from 0 to 1.
pub fn covers(outline: &[DVec2], point: Vec2) -> bool {
    let point = point.as_dvec2();
    let crosses = |(a, b): &(DVec2, DVec2)| {
        (a.y < point.y) != (b.y < point.y) && a.lerp(*b, (point.y - a.y) / (b.y - a.y)).x < point.x
    };
    point.x.abs() < 0.5 && (0.0..1.0).contains(&point.y) && edges(outline).filter(crosses).count() % 2 == 1
}

impl Spray {
    pub fn of(foliage: &Foliage) -> Self {
        Self { shape: foliage.shape, width: foliage.width, area: foliage.area(), droop: foliage.droop }
    }

    /// Radius of the disc that holds this many leaves, in leaf lengths.
    pub fn radius(&self, leaves: f32) -> f32 {
        ((leaves - 1.0) * self.area * FORESHORTENING / (PI * DENSITY)).sqrt() + 0.5
    }

    /// The centre of a leaf in the spiral, and the vectors that span its length and its width.
    pub fn leaf(&self, index: u32) -> [Vec2; 3] {
        let random = |purpose| hash::signed(hash::child(11, index.into()), purpose) as f32;
        // 2.4 radians is the golden angle. The more the leaves droop, the less they turn from the vertical.
        let ring = Vec2::from_angle(2.4 * index as f32 + 0.2 * random(Purpose::Roll));
        let along =
            Vec2::from_angle((1.3 * random(Purpose::Angle) - 0.9 * ring.x) * (1.0 - 0.85 * self.droop))
                .perp();
        let length = 0.86 + 0.12 * random(Purpose::Length);
        let narrowing = FORESHORTENING / length * (1.0 + 0.35 * random(Purpose::Bow));
        [
            ring * (self.radius(index as f32 + 1.0) - 0.5),
            along * length,
            -along.perp() * self.width * narrowing,
        ]
    }

    /// The texture, row by row. A texel holds the fraction of the leaves, in 256ths, at which it is first covered, or
    /// 255 if no leaf covers it.
    pub fn texels(&self) -> Vec<u8> {
        let (outline, mut texels) = (self.shape.polygon(), vec![u8::MAX; (SIDE * SIDE) as usize]);
        let unit = SIDE as f32 / 2.0 / self.radius(LEAVES as f32);
        for index in (0..LEAVES).rev() {
            let [middle, along, across] = self.leaf(index);
            let [low, high] = [-0.7, 0.7].map(|reach| {
                ((middle + reach) * unit + SIDE as f32 / 2.0).as_uvec2().min(UVec2::splat(SIDE))
            });
            for texel in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| UVec2::new(x, y))) {
                let offset = (texel.as_vec2() + 0.5 - SIDE as f32 / 2.0) / unit - middle;
                let place = Vec2::new(
                    offset.dot(across) / across.length_squared(),
                    offset.dot(along) / along.length_squared(),
                );
                if covers(&outline, place + Vec2::Y / 2.0) {
                    // A leaf appears from its centre outward.
                    let turn = (index as f32 + (5.0 * place.length_squared()).min(0.95)) / LEAVES as f32;
                    texels[(texel.y * SIDE + texel.x) as usize] = ((256.0 * turn) as u8).min(u8::MAX - 1);
                }
            }
        }
        texels
    }
}
