//! Leaves and other organs as cards. Where there are too many, those in each cell of a grid become one sprig of their
//! area.

use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::mesh::{Mesh, Vertex};
use super::skin::{Skin, Skins};
use super::sway::{Sway, Sways};
use crate::color::Color;
use crate::motion::season::TimeOfYear;
use crate::plant::organs::set::OrganSet;
use crate::plant::skeleton::Skeleton;
use crate::rules::plan::foliage::Foliage;

/// A sprig's picture has no more leaves than this.
const MAX_IN_PICTURE: f32 = 80.0;
/// Leaves come in bunches, and so fill this share of the ball over which they are scattered.
const BUNCHING: f32 = 0.6;
/// The leaves in a sprig's picture would cover from and to so much of it, side by side.
const DENSITIES: (f32, f32) = (0.5, 1.3);

pub struct Leaf {
    base: DVec3,
    /// To its point.
    axis: Vec3,
    normal: Vec3,
    color: Color,
    /// How many it stands for.
    weight: f32,
    skin: Skin,
    sway: Sway,
}

/// The items of one of the skeleton's sets that are present in `season`.
pub fn blades(
    skeleton: &Skeleton,
    set: &OrganSet,
    skins: &Skins,
    sways: &Sways,
    season: Option<TimeOfYear>,
) -> Vec<Leaf> {
    let mut all = Vec::new();
    for cluster in &set.clusters {
        all.extend(set.blades(cluster, season, skeleton.floor).map(|blade| {
            Leaf {
                base: blade.base,
                axis: blade.axis * blade.length,
                normal: blade.normal,
                color: blade.color,
                weight: cluster.weight,
                skin: skins.of(cluster.binding, blade.at),
                sway: cluster
                    .twig
                    .map_or_else(|| sways.near(blade.base), |twig| sways.on(twig, blade.at.clamp(0.0, 1.0))),
            }
        }));
    }
    all
}

/// The leaves of one card. It lies as the first of them does.
struct Sprig<'a> {
    first: &'a Leaf,
    center: DVec3,
    color: Color,
    /// The sum of the squares of their lengths.
    squares: f32,
    /// The area of the patch of sky over which they are spread, from a typical side.
    spread: f32,
}

impl Sprig<'_> {
    /// What its leaves show from a typical side: without hiding one another, and as they do.
    fn shown(&self, foliage: &Foliage) -> [f32; 2] {
        let all = self.squares * foliage.area() / 2.0;
        [all, self.spread * (1.0 - (-all / self.spread).exp())]
    }
}

pub struct Sprigs<'a> {
    all: Vec<Sprig<'a>>,
    /// 1 where each card is a single leaf.
    pub leaves_in_each: u32,
}

fn middle(leaf: &Leaf) -> DVec3 {
    leaf.base + leaf.axis.as_dvec3() / 2.0
}

impl<'a> Sprigs<'a> {
    /// `size` is the figure's diagonal.
    pub fn new(leaves: &'a [Leaf], cards: usize, size: f64) -> Self {
        let sprig = |first: &'a Leaf| Sprig {
            first,
            center: middle(first),
            color: first.color,
            squares: first.axis.length_squared() * first.weight,
            spread: f32::MAX,
        };
        if leaves.len() <= cards && leaves.iter().all(|leaf| leaf.weight == 1.0) {
            return Self { all: leaves.iter().map(sprig).collect(), leaves_in_each: 1 };
        }
        // Each leaf's cell and its index, sorted.
        let sorted = |cell: f64| {
            let key = |(index, leaf): (usize, &Leaf)| {
                let at = ((middle(leaf) - leaves[0].base + size) / cell).as_u64vec3();
                at.x << 51 | at.y << 38 | at.z << 25 | index as u64
            };
            let mut keys: Vec<u64> = leaves.par_iter().enumerate().map(key).collect();
            keys.par_sort_unstable();
            keys
        };
        let is_same = |a: &u64, b: &u64| a >> 25 == b >> 25;
        let (mut fine, mut coarse) = (size / 4000.0, 3.0 * size);
        for _ in 0..10 {
            let cell = (fine * coarse).sqrt();
            *(if sorted(cell).chunk_by(is_same).count() <= cards { &mut coarse } else { &mut fine }) = cell;
        }
        let gather = |keys: &[u64]| {
            let own = || keys.iter().map(|key| &leaves[(key & 0x1ff_ffff) as usize]);
            let center = own().map(middle).sum::<DVec3>() / keys.len() as f64;
            let square = |leaf: &Leaf| {
                (middle(leaf) - center).as_vec3().powf(2.0) + leaf.axis.length_squared() * leaf.weight / 10.0
            };
            // A ball's radius is the root of five times its variance along an axis.
            let radii = (5.0 * own().map(square).sum::<Vec3>() / keys.len() as f32).map(f32::sqrt);
            Sprig {
                center,
                spread: BUNCHING * std::f32::consts::PI * radii.dot(radii.yzx()) / 3.0 + f32::MIN_POSITIVE,
                color: own().map(|leaf| leaf.color).sum::<Color>() / keys.len() as f32,
                squares: own().map(|leaf| sprig(leaf).squares).sum(),
                first: &leaves[(keys[keys.len() / 2] & 0x1ff_ffff) as usize],
            }
        };
        let all: Vec<Sprig> = sorted(coarse).chunk_by(is_same).take(cards).map(gather).collect();
        let typical = leaves.iter().map(|leaf| leaf.weight).sum::<f32>() / all.len().max(1) as f32;
        Self { all, leaves_in_each: (1.3 * typical).clamp(2.0, MAX_IN_PICTURE) as u32 }
    }

    /// Where leaves crowd, their picture does too, or its cards would have to be wider than they are.
    pub fn density(&self, foliage: &Foliage) -> f32 {
        let [all, shown] =
            self.all.iter().map(|sprig| Vec2::from(sprig.shown(foliage))).sum::<Vec2>().to_array();
        (2.0 * (all / (shown + f32::MIN_POSITIVE) - 1.0)).clamp(DENSITIES.0, DENSITIES.1)
    }

    /// Their picture covers the share `coverage` of a card. A sprig stays within the corners of the figure's `bounds`.
    pub fn mesh(&self, foliage: &Foliage, coverage: f32, [low, high]: [DVec3; 2]) -> Mesh {
        let (mut mesh, heart) = (
            Mesh::default(),
            self.all.iter().map(|sprig| sprig.center).sum::<DVec3>() / self.all.len() as f64,
        );
        for sprig @ Sprig { first, center, color, .. } in &self.all {
            let (length, along) = (first.axis.length(), first.axis.normalize_or(Vec3::Y));
            let size = if self.leaves_in_each == 1 {
                Vec2::new(foliage.width, 1.0) * length
            } else {
                // A card too shows half of its area from a typical side.
                Vec2::splat((2.0 * sprig.shown(foliage)[1] / coverage).sqrt())
            };
            // Its front faces out of the crown, and it is lit partly as the whole crown would be.
            let out = ((center - heart).normalize_or_zero().as_vec3() + 0.5 * Vec3::Y)
                * f32::from(first.normal != Vec3::Z);
            let face = first.normal * if first.normal.dot(out) < 0.0 { -1.0 } else { 1.0 };
            let (across, up) = (along.cross(face) * size.x, along * size.y);
            // The corners of its picture are clear, so only those that would be under the ground count in full.
            let half = (across.abs() + up.abs()).as_dvec3() / 2.0;
            let inside = center.min(high - 0.6 * half).max(low + 0.6 * half);
            let center = if self.leaves_in_each == 1 {
                *center
            } else {
                DVec3::select(high.cmpgt(low + 1.2 * half), inside, *center)
            };
            let center = center.with_y(center.y.max(low.y + half.y));
            let vertex = |texel: Vec2| Vertex {
                place: center + (across * (texel.x - 0.5) + up * (0.5 - texel.y)).as_dvec3(),
                tangent: Vec3::ZERO,
                sway: Sway { flutter: 1.0 - texel.y, ..first.sway },
                normal: (face + 0.5 * out).normalize_or(Vec3::Y),
                texel,
                color: *color,
                skin: first.skin,
            };
            mesh.add([Vec2::Y, Vec2::ONE, Vec2::X, Vec2::ZERO].map(vertex), [[0, 1, 2], [0, 2, 3]]);
        }
        mesh
    }
}
