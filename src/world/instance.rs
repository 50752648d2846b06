//! One placed and posed use of a mesh, with the CPU's version of the transforms that the vertex shaders apply. View
//! space is defined in `view.rs`.

use std::sync::Arc;

use glam::{FloatExt, Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::mesh::Mesh;
use super::mesh::foliage::LeafTexels;
use super::mesh::meshlet::ITEMS;
use super::view::Viewpoint;
use crate::motion::air;
use crate::plant::rig::BonePose;
use crate::rules::plan::site::{WOOD_CLEARANCE_CM, Wall, stopped_by_walls};

/// How an instance is followed from one frame to the next, for its motion vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    /// An instance that never moves, and so needs no previous pose.
    Fixed,
    /// The main plant or one of its companions, by its number.
    Own(usize),
    /// The part of the main plant that a close view shows.
    CloseUp,
    /// Another tree, by its seed.
    Other(u64),
    /// Loose particles, which are meshed anew for each frame and cannot be followed.
    Particles,
}

/// One instance of a mesh, with its transform, pose and LOD settings for this frame.
#[derive(Clone)]
pub struct Instance {
    pub identity: Identity,
    pub mesh: Arc<Mesh>,
    /// Position of the mesh's origin, in view space.
    pub foot: Vec3A,
    /// View-space units per mesh unit.
    pub scale: f32,
    /// Cosine and sine of the rotation about the vertical axis.
    pub turn: Vec2,
    /// A bend of the whole mesh, which needs no `poses`: the offset in x and z per squared height, in mesh units.
    pub lean: Vec2,
    /// Skinning pose of each bone. Empty for the rest pose.
    pub poses: Arc<[BonePose]>,
    /// Walls that the swaying plant collides with, in mesh space.
    pub walls: Vec<Wall>,
    /// Index into `World::palettes`.
    pub palette: usize,
    /// Fades the instance out, from 1 (whole) to 0 (gone), by scaling wood radii, leaf areas and triangle opacity.
    pub distance_fade: f32,
    /// Multiplies the size on screen when LOD is selected. Lower for an instance that others occlude.
    pub lod_bias: f32,
    /// A further multiplier on `lod_bias` for twigs. Lower where leaves hide them.
    pub twig_lod_bias: f32,
    /// Fraction of the full leaf area that is present in this season.
    pub leafiness: f32,
    /// Padding for bounding spheres: the furthest that the wind has moved any point, in view space.
    pub bounds_padding: f32,
    /// Triangles get stochastic LOD.
    pub thins_faces: bool,
    /// The instance is drawn for the camera. If false, it may still cast a shadow.
    pub is_seen: bool,
    pub casts_shadow: bool,
}

impl Instance {
    pub fn new(mesh: Arc<Mesh>, foot: Vec3A, scale: f32) -> Self {
        let (turn, lean, poses) = (Vec2::X, Vec2::ZERO, Arc::default());
        Self {
            identity: Identity::Fixed,
            mesh,
            foot,
            scale,
            turn,
            lean,
            poses,
            walls: Vec::new(),
            palette: 0,
            distance_fade: 1.0,
            lod_bias: 1.0,
            twig_lod_bias: 1.0,
            leafiness: 1.0,
            bounds_padding: 0.0,
            thins_faces: false,
            is_seen: true,
            casts_shadow: true,
        }
    }

    /// Raises `twig_lod_bias` so that, at any level of detail, a bare crown keeps one twig per `SAMPLES_TO_TWIG`
    /// samples of its squared height on screen. `scale` is in samples per view-space unit.
    pub fn keep_min_twigs(&mut self, view: &impl Viewpoint, scale: f32) {
        const SAMPLES_TO_TWIG: f32 = 110.0;
        const MAX_TWIGS: f32 = 750.0;
        let (meshlets, px) = (&self.mesh.wood_meshlets, self.scale * scale);
        // Meshlets are in order of falling rank, so the rank at this index tells the size at which enough are kept.
        let index = ((self.mesh.top * px).powi(2) / SAMPLES_TO_TWIG).min(MAX_TWIGS) / ITEMS as f32;
        if let Some([one, next]) = meshlets.get(index as usize..).and_then(<[_]>::first_chunk) {
            let least = one.rank.recip().lerp(next.rank.recip(), index.fract()) * view.thresholds().twig_px;
            self.twig_lod_bias =
                self.twig_lod_bias.max((1.0 - self.leafiness) * least / (px * self.lod_bias));
        }
    }

    /// Applies the instance's rotation about the vertical axis.
    pub fn rotate_yaw(&self, vector: Vec3A) -> Vec3A {
        Vec3A::new(self.turn.dot(vector.xz()), vector.y, self.turn.perp_dot(vector.xz()))
    }

    /// The inverse of `rotate_yaw`.
    pub fn unrotate_yaw(&self, vector: Vec3A) -> Vec3A {
        let turn = self.turn * Vec2::new(1.0, -1.0);
        Vec3A::new(turn.dot(vector.xz()), vector.y, turn.perp_dot(vector.xz()))
    }

    /// Transforms a point from mesh space to view space, without skinning or lean.
    pub fn at_rest(&self, point: Vec3A) -> Vec3A {
        self.foot + self.rotate_yaw(point) * self.scale
    }

    /// Centre and radius of the bounding sphere in view space, padded for the wind.
    pub fn bounding_sphere(&self) -> (Vec3A, f32) {
        (self.at_rest(self.mesh.center), self.mesh.radius * self.scale + self.bounds_padding)
    }

    /// Rotates a direction from mesh space to view space, including the pose of its bone.
    pub fn direction(&self, bone: usize, vector: Vec3) -> Vec3A {
        self.rotate_yaw(self.poses.get(bone).map_or(vector, |pose| pose.turn.as_quat() * vector).into())
    }

    /// Skins a point of the wood and transforms it to view space. `at` is its position along the bone, from 0 to 1.
    /// Must match the shader function `point_in`.
    pub fn point(&self, bone: usize, point: Vec3, at: f32) -> Vec3A {
        self.in_view(stopped_by_walls(&self.walls, point, self.posed(bone, point, at), WOOD_CLEARANCE_CM))
    }

    fn posed(&self, bone: usize, point: Vec3, at: f32) -> Vec3 {
        self.poses.get(bone).map_or(point, |pose| {
            pose.skin_point(&self.mesh.bones[bone], point.as_dvec3(), at.into()).as_vec3()
        })
    }

    fn in_view(&self, point: Vec3) -> Vec3A {
        let turned = self.rotate_yaw(point.into());
        self.foot + (turned + Vec3A::new(self.lean.x, 0.0, self.lean.y) * turned.y * turned.y) * self.scale
    }

    /// The skinned centre of a leaf in view space, including the swing of the strand that it hangs on. Must
    /// match the centre that the shader function `load_leaf` computes.
    pub fn center(&self, leaf: &LeafTexels) -> Vec3A {
        let (bone, hang) = (usize::from(leaf.bone), leaf.hang);
        let stream = self.poses.get(bone).map_or(Vec3::ZERO, |pose| pose.stream);
        // How far the wind carries the leaf from where it hangs at rest.
        let trailed = (air::trail(stream, hang / (hang + 8.0 * leaf.length() + 1e-30)) + Vec3::Y) * hang;
        let (rest, margin) = (leaf.center.into(), leaf.length());
        let posed = self.posed(bone, rest, f32::from(leaf.at) / 255.0);
        self.in_view(stopped_by_walls(&self.walls, rest, posed + trailed, margin) - trailed)
            + Vec3A::from(trailed) * self.scale
    }
}
