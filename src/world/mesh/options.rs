//! The options with which a skeleton is meshed.

use glam::Vec3A;

/// The level of detail that one frame needs inside a bounding sphere.
pub struct DetailNeeded {
    /// The greatest number of samples that one unit of length covers.
    pub px: f32,
    /// Leaves may be merged until each shows this area, on average. `None` if no leaf there is needed.
    pub leaf_area: Option<f32>,
}

/// Options for `Mesh::new`. Lengths are in the skeleton's unit.
#[derive(Clone, Copy)]
pub struct MeshOptions<'a> {
    /// Gives the detail needed in a sphere (centre, radius). Set for a mesh that serves a single view, and so can omit
    /// what that view does not show.
    pub sight: Option<&'a (dyn Fn(Vec3A, f32) -> DetailNeeded + Sync)>,
    /// Resolution of the `Skylight` grid along its longest side.
    pub cells: u32,
    /// Set when meshing only part of a plant: the half-size of the box about the origin that the `Skylight` grid may
    /// cover, and a multiplier for the density in that grid.
    pub window: Option<(f32, f32)>,
    /// How strongly the trunk spreads into roots: the scene key `roots`.
    pub roots: f32,
    /// Gloss of the skeleton's polygons.
    pub gloss: f32,
    /// For a mesh that is instanced many times: merges nearly collinear wood segments, and makes stochastic LOD keep
    /// limbs in preference to twigs.
    pub is_simplified: bool,
    /// Adds spurs, the short shoots that bear leaves. A tree needs them if it may be seen bare.
    pub has_spurs: bool,
    /// Sorts the triangles for stochastic LOD, which draws only some of them when the mesh is far away.
    pub ranks_faces: bool,
}
