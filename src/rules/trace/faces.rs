//! Triangulates a turtle's polygons by ear clipping in their mean plane. They need be neither convex nor planar.

use glam::DVec3;

use super::{Face, Mount, Trace};
use crate::color::Color;

impl Trace {
    /// Adds a polygon as a face unless it has no area, and returns whether it was added.
    pub fn add_face(&mut self, mut corners: Vec<DVec3>, base: DVec3, mount: Mount, color: Color) -> bool {
        let Some(first) = corners.first().copied() else { return false };
        let size = corners.iter().map(|corner| corner.distance(first)).fold(0.0, f64::max);
        corners.dedup_by(|a, b| a.distance(*b) <= 1e-9 * size);
        if corners.len() > 1 && corners[corners.len() - 1].distance(first) <= 1e-9 * size {
            corners.pop();
        }
        let local = |index: usize| (corners[index] - first) / size;
        // The halves of a bow tie face opposite ways, and must not cancel.
        let fan = (2..corners.len()).map(|index| local(index - 1).cross(local(index)));
        let normal = fan.fold(DVec3::ZERO, |sum, part| sum + if sum.dot(part) < 0.0 { -part } else { part });
        if normal.length() < 1e-9 {
            return false;
        }
        let (normal, mut indexes) = (normal.normalize(), Vec::<u32>::new());
        let (across, along) = normal.any_orthonormal_pair();
        let flat = (0..corners.len()).map(|index| [local(index).dot(across), local(index).dot(along)]);
        earcut::Earcut::new().earcut(flat, &[], &mut indexes);
        let triangles = indexes.as_chunks::<3>().0;
        let area = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|index| local(index as usize));
            (b - a).cross(c - a).length() / 2.0
        };
        let span = |start: usize, count: usize| start as u32..(start + count) as u32;
        self.faces.push(Face {
            base,
            corners: span(self.corners.len(), corners.len()),
            triangles: span(self.triangles.len(), triangles.len()),
            area: triangles.iter().map(area).sum::<f64>() * size * size,
            color,
            mount,
        });
        self.triangles.extend(triangles);
        self.corners.extend(corners);
        true
    }

    pub fn corners_of(&self, face: &Face) -> &[DVec3] {
        &self.corners[face.corners.start as usize..face.corners.end as usize]
    }

    /// A face's triangles, as indexes into its own corners.
    pub fn triangles_of(&self, face: &Face) -> &[[u32; 3]] {
        &self.triangles[face.triangles.start as usize..face.triangles.end as usize]
    }
}

/// Whether the edge between two corners of a polygon with `count` corners is a diagonal, rather than one of its sides.
pub fn is_inner(from: u32, to: u32, count: usize) -> bool {
    ![1, count as u32 - 1].contains(&from.abs_diff(to))
}
