//! Triangles, and those of flat faces.

use glam::{DVec3, Vec2, Vec3};

use super::skin::{Skin, Skins};
use super::sway::{Sway, Sways};
use crate::color::Color;
use crate::plant::skeleton::Face;

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub place: DVec3,
    pub normal: Vec3,
    /// Round a limb. Only wood has one.
    pub tangent: Vec3,
    pub texel: Vec2,
    pub color: Color,
    pub skin: Skin,
    pub sway: Sway,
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
fn facing(face: &Face) -> DVec3 {
    let part = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|index| face.corners[index as usize]);
        (b - a).cross(c - a)
    };
    face.triangles.iter().map(part).sum()
}

/// Where not all fit, the largest stay. Of leaves, some stay by lot, and take the area of the rest.
pub fn of_faces(faces: &[Face], skins: &Skins, sways: &Sways, floor: f64, budget: usize) -> Mesh {
    let rank = |(index, face): (u32, &Face)| {
        let (area, lod_rank) =
            (facing(face).length(), (f64::from(index.wrapping_mul(0x9e37_79b9)) + 1.0) / 4_294_967_296.0);
        (if face.is_leaf { area / lod_rank } else { area }, area, index - 1)
    };
    let mut ranked: Vec<(f64, f64, u32)> =
        (1..).zip(faces).map(rank).filter(|(_, area, _)| *area > 0.0).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut spent = 0;
    let count = ranked.iter().take_while(|(.., index)| {
        spent += faces[*index as usize].triangles.len();
        spent <= budget
    });
    let (count, mut mesh) = (count.count(), Mesh::default());
    let least = ranked.get(count).map_or(0.0, |dropped| dropped.0);
    for (_, area, index) in &ranked[..count] {
        let face = &faces[*index as usize];
        let (center, normal) = (
            face.corners.iter().sum::<DVec3>() / face.corners.len() as f64,
            facing(face).normalize_or(DVec3::Z),
        );
        let swell = (least / area).max(1.0).sqrt();
        let (sway, length) = (
            sways.near(face.base),
            face.corners.iter().map(|corner| corner.distance(face.base)).fold(1e-300, f64::max),
        );
        let vertex = |corner: &DVec3| Vertex {
            place: center.lerp(*corner, swell).max(DVec3::NEG_INFINITY.with_y(floor)),
            tangent: Vec3::ZERO,
            sway: Sway {
                flutter: if face.is_leaf { (corner.distance(face.base) / length) as f32 } else { 0.0 },
                ..sway
            },
            normal: normal.as_vec3(),
            texel: Vec2::ZERO,
            color: face.color,
            skin: skins.of(face.binding, 1.0),
        };
        mesh.add(face.corners.iter().map(vertex), face.triangles.iter().copied());
    }
    mesh
}
