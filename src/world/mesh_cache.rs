//! Builds the rest-pose meshes that a frame needs, in parallel, and keeps those that it can use again.

use std::sync::Arc;

use rayon::prelude::*;

use super::mesh::{Mesh, MeshOptions};
use crate::error::Result;
use crate::plant::growth::walk::Scope;
use crate::plant::source::{Member, PlantSource, Profile, Specimen};
use crate::plant::{rig::MAX_BONES, skeleton::Skeleton};
use crate::platform::{ABILITIES, Task};

/// The main plant's budgets.
pub const MAX_NODES: usize = 150_000;
pub const MAX_LEAVES: usize = 2_000_000;
const MAIN_OCCLUSION_CELLS: u32 = 48;
/// The main plant and its first companions (its planted neighbours), this many in all, have those budgets. All others
/// have a forest tree's.
const MAIN_PLANTS: usize = 3;
const FOREST_NODES: usize = MAX_NODES / 5;
const FOREST_BONES: usize = 300;
/// The budget of a mesh that only trees on the skyline use.
const SKYLINE_LEAVES: usize = 40_000;
/// A forest's mesh is dropped when it has not been used for this many frames.
const IDLE_FRAMES: u64 = 90;

/// All that a plant's mesh is built from.
#[derive(Clone)]
pub struct MeshKey {
    pub source: Arc<dyn PlantSource>,
    pub specimen: Specimen,
    /// If set, all wood has this width.
    pub pen: Option<f64>,
    /// The mesh includes spurs, the short shoots that bear leaves.
    pub has_spurs: bool,
    /// Only trees on the skyline use the mesh.
    pub is_distant: bool,
}

impl PartialEq for MeshKey {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
            && (self.specimen, self.pen, self.has_spurs, self.is_distant)
                == (other.specimen, other.pen, other.has_spurs, other.is_distant)
    }
}

struct Entry {
    key: MeshKey,
    mesh: Arc<Mesh>,
    last_used_frame: u64,
}

#[derive(Default)]
pub struct MeshCache {
    entries: Vec<Entry>,
    frame: u64,
    /// The next year's meshes, which other threads build while this year's are shown.
    prefetched: Vec<(MeshKey, Task<Arc<Mesh>>)>,
}

/// The options for a whole plant that is seen from outside.
pub fn mesh_options(profile: &Profile, cells: u32) -> MeshOptions<'static> {
    MeshOptions {
        cells,
        window: None,
        sight: None,
        roots: profile.roots,
        gloss: profile.gloss,
        is_simplified: false,
        has_spurs: false,
        ranks_faces: false,
    }
}

pub fn mesh(skeleton: Result<Skeleton>, options: MeshOptions) -> Arc<Mesh> {
    // Only an interruption ends a skeleton early, and that ends the export too.
    Arc::new(skeleton.map_or_else(|_| Mesh::empty(), |skeleton| Mesh::new(&skeleton, options)))
}

impl MeshKey {
    fn is_main(&self) -> bool {
        matches!(self.specimen.member, Member::Own(..MAIN_PLANTS))
    }

    fn build(&self) -> Arc<Mesh> {
        let profile = self.source.profile();
        let (nodes, max_leaves, max_bones, cells) = if self.is_main() {
            (MAX_NODES, MAX_LEAVES, MAX_BONES, MAIN_OCCLUSION_CELLS)
        } else {
            (
                FOREST_NODES,
                if self.is_distant { SKYLINE_LEAVES } else { MAX_LEAVES / profile.forest.leaf_divisor },
                FOREST_BONES,
                profile.forest.occlusion_cells,
            )
        };
        let scope =
            Scope { max_nodes: nodes / profile.node_cost, max_leaves, max_bones, pen: self.pen, cull: None };
        let options = MeshOptions {
            is_simplified: profile.forest.is_simplified && !matches!(self.specimen.member, Member::Own(_)),
            has_spurs: self.has_spurs,
            ranks_faces: !self.is_main(),
            ..mesh_options(profile, cells)
        };
        mesh(self.source.skeleton(&self.specimen, &scope), options)
    }
}

impl MeshCache {
    /// Drops the meshes that are unlikely to be needed again.
    pub fn begin_frame(&mut self) {
        self.frame += 1;
        self.entries.retain(|Entry { key, last_used_frame, .. }| {
            // A growing plant is never the same again, and a source that hardly anything holds has left the scene.
            let is_passing = key.is_main() || key.specimen.age > 0.0 || Arc::strong_count(&key.source) < 3;
            self.frame - last_used_frame <= if is_passing { 1 } else { IDLE_FRAMES }
        });
    }

    /// Takes this year's mesh if it has been built ahead. If the year lasts for more than a frame, starts the next.
    fn prefetch(&mut self, key: &MeshKey) {
        let next =
            MeshKey { specimen: Specimen { age: key.specimen.age + 1.0, ..key.specimen }, ..key.clone() };
        let is_shown = self.entries.iter().any(|entry| entry.key == *key);
        let is_due =
            |(other, _): &mut (MeshKey, _)| other.specimen.member == key.specimen.member && *other != next;
        for (other, task) in self.prefetched.extract_if(.., is_due) {
            let mesh = (other == *key).then(|| task.join()).flatten();
            self.entries.extend(mesh.map(|mesh| Entry { key: other, mesh, last_used_frame: self.frame }));
        }
        if is_shown && ABILITIES.has_threads && !self.prefetched.iter().any(|(other, _)| *other == next) {
            self.prefetched.push((next.clone(), Task::spawn(async move || next.build())));
        }
    }

    /// The mesh for each key.
    pub fn meshes(&mut self, keys: &[MeshKey]) -> Vec<Arc<Mesh>> {
        for key in keys.iter().filter(|key| key.specimen.spans_year) {
            self.prefetch(key);
        }
        let find = |key: &MeshKey| {
            let known = self.entries.iter().find(|entry| entry.key == *key);
            known.map_or_else(|| key.build(), |entry| entry.mesh.clone())
        };
        let meshes: Vec<Arc<Mesh>> = keys.par_iter().map(find).collect();
        for (key, mesh) in keys.iter().zip(&meshes) {
            self.entries.retain(|entry| entry.key != *key);
            self.entries.push(Entry { key: key.clone(), mesh: mesh.clone(), last_used_frame: self.frame });
        }
        meshes
    }
}
