//! Tufts: pictures of a few dozen leaves, each of which stands in for so many small ones in one quad.
//!
//! Red is coverage. Green and blue hold, times that, a direction for each leaf, which says when it catches the light.

use std::f32::consts::TAU;

use glam::{DVec2, FloatExt, UVec2, Vec2, Vec3};

use crate::hash::{self, Purpose};
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::LeafShape;

/// The leaves in a tuft.
pub const LEAVES: u32 = 24;
/// The share of its quad that their faces would cover, side by side. They overlap, as the true ones do.
pub const DENSITY: f32 = 0.31;
/// The same for the tufts that back a crown. Little of them shows, and they cost less for what they hide.
pub const BACKING_DENSITY: f32 = 0.9;

/// Of each of the two densities.
pub const VARIANTS: u32 = 6;
/// Each variant is a row, drawn at these sizes, each with a border of one texel. Twin of `shaders/sheet.wgsl`.
const SIDES: [u32; 11] = [64, 45, 32, 23, 16, 11, 8, 6, 4, 3, 2];
pub const SHEET: UVec2 = UVec2::new(256, 66 * 2 * VARIANTS);
/// The side at which a tuft is drawn before it is reduced.
pub const FINE: usize = 128;
const MASK: usize = 32;

/// All that a kind of foliage's tufts depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuft {
    shape: LeafShape,
    width: f32,
    droop: f32,
    aspect: f32,
}

/// A tuft's length over its width. Those of long strands are long.
pub fn aspect(foliage: &Foliage) -> f32 {
    (foliage.strand as f32 / 2.2).clamp(1.0, 5.0)
}

impl Tuft {
    pub fn new(foliage: &Foliage) -> Self {
        Self { shape: foliage.shape, width: foliage.width, droop: foliage.droop, aspect: aspect(foliage) }
    }

    /// The texels of a sheet, row by row.
    pub fn sheet(&self) -> Vec<[u8; 4]> {
        let mask = self.mask();
        reduced(|variant| self.draw(&mask, variant))
    }

    /// One leaf.
    pub fn mask(&self) -> Vec<bool> {
        let polygon = self.shape.polygon();
        let place = |index: usize| {
            (DVec2::new((index % MASK) as f64, (index / MASK) as f64) + 0.5) / MASK as f64 - DVec2::X / 2.0
        };
        (0..MASK * MASK).map(|index| is_inside(&polygon, place(index))).collect()
    }

    /// In a quad of area 1 whose leaves point up it.
    pub fn draw(&self, mask: &[bool], variant: u32) -> Vec<Vec3> {
        let aspect = self.aspect;
        let sides = Vec2::new(aspect.sqrt().recip(), aspect.sqrt());
        // A leaf shows half of its face, on average.
        let length = (DENSITY / (0.5 * LEAVES as f32 * self.width * self.shape.fullness() as f32)).sqrt();
        let mut texels = vec![Vec3::ZERO; FINE * FINE];
        let count =
            if variant < VARIANTS { LEAVES } else { (LEAVES as f32 * BACKING_DENSITY / DENSITY) as u32 };
        for leaf in 0..count {
            let hash = hash::child(variant.into(), leaf.into());
            let random = |purpose| hash::signed(hash, purpose) as f32;
            let share = (leaf as f32 + 0.5) / count as f32;
            let (ring, stray) =
                (Vec2::from_angle(2.4 * leaf as f32 + 0.9 * random(Purpose::Roll)), random(Purpose::Angle));
            let (place, turn) = if aspect > 2.5 {
                (Vec2::new(random(Purpose::Bow), 2.0 * share - 1.0), stray * (1.2 - self.droop))
            } else {
                // In threes, as on side shoots, and thinning toward the rim.
                let shoot = |purpose| {
                    hash::signed(hash::child(!u64::from(variant), (leaf / 3).into()), purpose) as f32
                };
                let way = Vec2::from_angle(2.4 * (leaf / 3) as f32 + 0.9 * shoot(Purpose::Roll));
                let place = way
                    * (share.powf(if count > LEAVES { 0.4 } else { 0.6 })
                        * if count > LEAVES { 1.15 } else { 1.0 }
                        + 0.15 * shoot(Purpose::Length))
                    + 0.3 * ring;
                (place.clamp(Vec2::NEG_ONE, Vec2::ONE), (1.5 * stray - way.x) * (1.0 - 0.8 * self.droop))
            };
            let axis = Vec2::from_angle(turn).perp();
            let long = (length * (0.8 + 0.25 * random(Purpose::Length)))
                .min(0.9 * (sides / axis.abs()).min_element());
            let wide = length * self.width * 0.25.lerp(1.0, hash::unit(hash, Purpose::Nearness) as f32);
            let room =
                (sides / 2.0 - (axis.abs() * long + axis.perp().abs() * wide * 0.6) / 2.0).max(Vec2::ZERO);
            let (center, glint) = (place * room, Vec2::from_angle(TAU * random(Purpose::Tint)));
            let [low, high] = [-0.6, 0.6].map(|side| {
                (((center + side * long.max(wide)) / sides + 0.5) * FINE as f32)
                    .as_uvec2()
                    .min(UVec2::splat(FINE as u32 - 1))
            });
            for (x, y) in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| (x, y))) {
                let offset = ((UVec2::new(x, y).as_vec2() + 0.5) / FINE as f32 - 0.5) * sides - center;
                let own =
                    (Vec2::new(offset.perp_dot(axis) / wide, offset.dot(axis) / long) + 0.5) * MASK as f32;
                if own.min_element() >= 0.0
                    && own.max_element() < MASK as f32
                    && mask[own.y as usize * MASK + own.x as usize]
                {
                    texels[y as usize * FINE + x as usize] =
                        Vec3::new(1.0, 0.5 + 0.5 * glint.x, 0.5 + 0.5 * glint.y);
                }
            }
        }
        texels
    }
}

/// The texels of a sheet, from each variant as `draw` makes it.
pub fn reduced(draw: impl Fn(u32) -> Vec<Vec3>) -> Vec<[u8; 4]> {
    let mut texels = vec![[0; 4]; SHEET.element_product() as usize];
    for variant in 0..2 * VARIANTS {
        let (fine, mut left) = (draw(variant), 0);
        for side in SIDES {
            let mut sums = vec![(Vec3::ZERO, 0.0); (side * side) as usize];
            for (index, texel) in fine.iter().enumerate() {
                let [x, y] =
                    [index % FINE, index / FINE].map(|fine| (2 * fine + 1) * side as usize / (2 * FINE));
                let sum = &mut sums[y * side as usize + x];
                *sum = (sum.0 + *texel, sum.1 + 1.0);
            }
            for (index, (sum, count)) in (0..).zip(sums) {
                let at = (variant * (SIDES[0] + 2) + 1 + index / side) * SHEET.x + left + 1 + index % side;
                texels[at as usize] =
                    (sum / count * 255.0 + 0.5).extend(0.0).to_array().map(|value| value as u8);
            }
            left += side + 2;
        }
    }
    texels
}

fn is_inside(polygon: &[DVec2], point: DVec2) -> bool {
    let crosses = |(a, b): &(&DVec2, &DVec2)| {
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    polygon.iter().zip(polygon.iter().cycle().skip(1)).filter(crosses).count() % 2 == 1
}
