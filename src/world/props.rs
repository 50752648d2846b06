//! The meshes of the things that people have put beside a plant: its pot and its walls.

use std::sync::Arc;

use glam::Vec3A;

use super::instance::Instance;
use super::land::Land;
use super::mesh::{Mesh, faces};
use crate::color::Color;
use crate::rules::plan::site::Wall;
use crate::shot::Shot;

/// Each mesh is kept with what it was made from.
#[derive(Default)]
pub struct Props {
    pot: Option<(Color, Arc<Mesh>)>,
    walls: Option<(Vec<Wall>, Arc<Mesh>)>,
}

impl Props {
    pub fn instances(&mut self, shot: &Shot, land: &Land) -> Vec<Instance> {
        let (color, walls) = (shot.settings.style.pot, shot.figure.walls());
        let (foot, mut all) = (land.to_view(Vec3A::ZERO), Vec::new());
        let mesh =
            |faces, has_large_faces| Arc::new(Mesh { faces, has_large_faces, ..Mesh::empty() }.finished());
        if color.w > 0.0 {
            let known = self.pot.take().filter(|(known, _)| *known == color);
            let (_, pot) = self.pot.insert(known.unwrap_or_else(|| (color, mesh(faces::pot(color), false))));
            all.push(Instance::new(pot.clone(), foot, land.tree_size / land.scale));
        }
        if !walls.is_empty() {
            let known = self.walls.take().filter(|(known, _)| known == walls);
            let build = || (walls.to_vec(), mesh(walls.iter().flat_map(faces::wall).collect(), true));
            let (_, mesh) = self.walls.insert(known.unwrap_or_else(build));
            all.push(Instance::new(mesh.clone(), foot, (land.scale * land.terrain.unit as f32).recip()));
        }
        all
    }
}
