//! Triangles, and those of flat patches.

use glam::{DVec3, Vec2, Vec3};

use super::anatomy::{Patch, Skin};
use crate::color::Color;

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub place: DVec3,
    pub normal: Vec3,
    pub texel: Vec2,
    pub color: Color,
    pub skin: Skin,
}

#[derive(Default)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    /// Counter-clockwise from outside.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// `triangles` count from the first of these vertices.
    pub fn add(
        &mut self,
        vertices: impl IntoIterator<Item = Vertex>,
        triangles: impl IntoIterator<Item = [u32; 3]>,
    ) {
        let first = self.vertices.len() as u32;
        self.triangles.extend(triangles.into_iter().map(|triangle| triangle.map(|index| first + index)));
        self.vertices.extend(vertices);
    }
}

/// Twice its area, along its normal.
fn facing(patch: &Patch) -> DVec3 {
    let part = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|index| patch.corners[index as usize]);
        (b - a).cross(c - a)
    };
    patch.triangles.iter().map(part).sum()
}

/// Where not all fit, the largest stay. Of leaves, some stay by lot, and take the area of the rest.
pub fn of_patches(patches: &[Patch], budget: usize) -> Mesh {
    let rank = |(index, patch): (u32, &Patch)| {
        let (area, lot) =
            (facing(patch).length(), (f64::from(index.wrapping_mul(0x9e37_79b9)) + 1.0) / 4_294_967_296.0);
        (if patch.is_leaf { area / lot } else { area }, area, index - 1)
    };
    let mut ranked: Vec<(f64, f64, u32)> =
        (1..).zip(patches).map(rank).filter(|(_, area, _)| *area > 0.0).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut spent = 0;
    let count = ranked.iter().take_while(|(.., index)| {
        spent += patches[*index as usize].triangles.len();
        spent <= budget
    });
    let (count, mut mesh) = (count.count(), Mesh::default());
    let least = ranked.get(count).map_or(0.0, |dropped| dropped.0);
    for (_, area, index) in &ranked[..count] {
        let patch = &patches[*index as usize];
        let (center, normal) = (
            patch.corners.iter().sum::<DVec3>() / patch.corners.len() as f64,
            facing(patch).normalize_or(DVec3::Z),
        );
        let swell = (least / area).max(1.0).sqrt();
        let vertex = |corner: &DVec3| Vertex {
            place: center.lerp(*corner, swell),
            normal: normal.as_vec3(),
            texel: Vec2::ZERO,
            color: patch.color,
            skin: patch.skin,
        };
        mesh.add(patch.corners.iter().map(vertex), patch.triangles.iter().copied());
    }
    mesh
}
