//! Vertex-coloured triangles: an L-system's polygons (such as petals), the pot, and stone walls.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::foliage::{from_bf16, to_bf16};
use super::meshlet::{Extent, snorm};
use crate::color::{self, Color};
use crate::environment::{POT, noise};
use crate::hash::{self, Purpose};
use crate::plant::skeleton::Skeleton;
use crate::rules::plan::site::Wall;
use crate::world::shading::paint;

/// One vertex of a triangle, in two texels. The layout must match the shader function `face_vertex`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct CornerTexels {
    pub point: [f32; 3],
    pub bone: u16,
    /// Uniform random in [0, 1], as bfloat16. Stochastic LOD keeps the triangles with the lowest values.
    pub lod_rank: u16,
    /// The normal in xyz and the gloss in w, as snorm8.
    pub normal: [i8; 4],
    pub color: [u8; 4],
    /// Visibility of the sky and the ground from both sides, in the order of `skylight::on_faces`, as unorm8.
    pub ambient: [u8; 4],
    /// Bit 0: the triangle is two-sided and lets light through. Bit 1: the edge from this vertex to the next is
    /// interior to its polygon, and not part of the outline.
    pub flags: u32,
}

pub type Triangle = [CornerTexels; 3];

pub fn extent(triangle: &Triangle) -> Extent {
    let [a, b, c] = triangle.map(|corner| Vec3::from(corner.point));
    let center = (a + b + c) / 3.0;
    let radius = [a, b, c].map(|corner| corner.distance(center)).into_iter().fold(0.0, f32::max);
    let area = (b - a).cross(c - a).length() / 4.0;
    let rank = area / (from_bf16(triangle[0].lod_rank) + 1e-9);
    Extent { center, radius, area, thickness: 0.0, length: 2.0 * radius, rank }
}

/// The triangles of the skeleton's polygons, with `ambient` not yet baked.
pub fn of(skeleton: &Skeleton, gloss: f32) -> Vec<Triangle> {
    let mut triangles = Vec::new();
    for (number, face) in (1..).zip(&skeleton.faces) {
        let lod_rank = to_bf16(hash::unit(hash::child(0, number), Purpose::LodRank) as f32);
        let point = |index: u32| {
            face.corners[index as usize].with_y(face.corners[index as usize].y.max(skeleton.floor)).as_vec3()
        };
        triangles.extend(face.triangles.iter().map(|indexes| {
            let [a, b, c] = indexes.map(point);
            let normal = snorm((b - a).cross(c - a).normalize_or(Vec3::Y).extend(gloss));
            std::array::from_fn(|corner| {
                let is_inner = crate::rules::trace::faces::is_inner(
                    indexes[corner],
                    indexes[(corner + 1) % 3],
                    face.corners.len(),
                );
                CornerTexels {
                    point: [a, b, c][corner].into(),
                    bone: face.binding.bone as u16,
                    lod_rank,
                    normal,
                    color: paint(face.color),
                    ambient: [0; 4],
                    flags: 1 | u32::from(is_inner) << 1,
                }
            })
        }));
    }
    triangles
}

/// A shallow round pot filled with moss, as a surface of revolution with its top at y = 0. The unit is the tree's size.
pub fn pot(glaze: Color) -> Vec<Triangle> {
    const SIDES: u16 = 96;
    const MOSS_RINGS: u16 = 24;
    let (rim, foot, lip) = (POT.x, POT.y, 0.016);
    // The profile of the pot, as (radius, height).
    let wall = [
        (rim - lip, -0.004),
        (rim - lip, 0.002),
        (rim - 0.003, 0.003),
        (rim + 0.002, -0.004),
        (rim, -lip),
        (rim - 0.012, -1.3 * lip),
        (rim.midpoint(foot) + 0.004, -0.6 * POT.z),
        (foot, -POT.z),
    ];
    let moss = (0..=MOSS_RINGS).map(|ring| (f32::from(ring) / f32::from(MOSS_RINGS) * (rim - lip), 0.0));
    let profile: Vec<Vec2> = moss.chain(wall).map(Vec2::from).collect();
    let corner = |ring: usize, side: u16| {
        let (out, section) = (Vec2::from_angle(TAU * f32::from(side) / f32::from(SIDES)), profile[ring]);
        let slope =
            (profile[(ring + 1).min(profile.len() - 1)] - profile[ring.max(1) - 1]).normalize().perp();
        let (is_moss, grain) = (ring <= usize::from(MOSS_RINGS), noise::at(out * section.x * 1.3));
        let earth = Color::new(0.24, 0.19, 0.13, 1.0)
            .lerp(Color::new(0.33, 0.42, 0.15, 1.0), (0.7 + 4.0 * grain.w).clamp(0.0, 1.0));
        let bump = if is_moss { grain } else { Vec4::ZERO };
        let (normal, visibility) = (
            ((out * slope.x).extend(slope.y).xzy() + bump.truncate() * 1.5).normalize(),
            0.7 + 2.5 * section.y,
        );
        CornerTexels {
            point: (out * section.x).extend(section.y + 0.012 * bump.w).xzy().into(),
            bone: 0,
            lod_rank: 0,
            normal: snorm(normal.extend(if is_moss { 0.0 } else { 0.6 })),
            color: paint(if is_moss { earth } else { glaze }.with_w(glaze.w)),
            ambient: color::bytes(Vec4::new(1.0 + normal.y, 1.0 - normal.y, 0.0, 0.0) * visibility / 2.0),
            flags: if is_moss { 2 } else { 0 },
        }
    };
    let quad = |(ring, side): (usize, u16)| {
        let [a, b, c, d] = [(ring, side), (ring + 1, side), (ring + 1, side + 1), (ring, side + 1)]
            .map(|(ring, side)| corner(ring, side));
        let inner = |corner: CornerTexels| CornerTexels { flags: 2, ..corner };
        [[inner(a), b, inner(c)], [a, c, d].map(inner)]
    };
    (0..profile.len() - 1).flat_map(|ring| (0..SIDES).map(move |side| (ring, side))).flat_map(quad).collect()
}

/// The part of a wall's box that is above the ground, faced with staggered stone blocks. The unit is a centimetre.
pub fn wall(wall: &Wall) -> Vec<Triangle> {
    const BLOCK_CM: Vec3 = Vec3::new(60.0, 30.0, 60.0);
    const MAX_BLOCKS: f32 = 64.0;
    let [low, high] = wall.0.map(|corner| corner.with_y(corner.y.max(0.0)));
    let counts = ((high - low) / BLOCK_CM).round().clamp(Vec3::ONE, Vec3::splat(MAX_BLOCKS));
    let mut triangles = Vec::new();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
        let (normal, [across, up]) = (Vec3::AXES[axis] * side, [[2, 1], [0, 2], [0, 1]][axis]);
        let origin = if side < 0.0 { low } else { low + (high - low) * normal };
        for (row, column) in (0..counts[up] as u32)
            .flat_map(|row| (0..=counts[across] as u32).map(move |column| (row, column)))
        {
            let shade =
                hash::unit(hash::child(u64::from(row << 8 | column), axis as u64), Purpose::Tint) as f32;
            let corner = |step: Vec2, flags| {
                let uv = (Vec2::new(column as f32 - 0.5 * (row % 2) as f32, row as f32) + step)
                    / Vec2::new(counts[across], counts[up]);
                let uv = uv.clamp(Vec2::ZERO, Vec2::ONE);
                CornerTexels {
                    point: (origin + (Vec3::AXES[across] * uv.x + Vec3::AXES[up] * uv.y) * (high - low))
                        .into(),
                    bone: 0,
                    lod_rank: 0,
                    normal: snorm(normal.extend(0.0)),
                    color: paint(
                        (Vec3::new(0.66, 0.61, 0.53) * (0.84 + 0.16 * shade + 0.06 * step.y)).extend(1.0),
                    ),
                    ambient: color::bytes(Vec4::new(1.0 + normal.y, 1.0 - normal.y, 0.0, 0.0) * 0.45),
                    flags,
                }
            };
            triangles.push([corner(Vec2::ZERO, 0), corner(Vec2::X, 0), corner(Vec2::ONE, 2)]);
            triangles.push([corner(Vec2::ZERO, 2), corner(Vec2::ONE, 0), corner(Vec2::Y, 0)]);
        }
    }
    triangles
}
