//! Picks the meshlets that a viewpoint needs, and puts them in their order.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::mesh::foliage::{LeafTexels, long};
use super::mesh::meshlet::ITEMS;
use super::mesh::{Mesh, Part};
use super::view::{Slab, Viewpoint};
use crate::motion::air;
use crate::plant::rig::BonePose;
use crate::rules::plan::site::{WOOD_CLEARANCE_CM, Wall, stopped_by_walls};

/// Leaves take over from tufts while they grow by this factor.
const HAND_OVER: f32 = 1.2;
/// An item is drawn from this share of the rank at which it has its full weight.
const FADE: f32 = 1.15;
/// With less of its leaves' area than this share, a crown is bare.
const LAST_LEAVES: f32 = 0.01;
/// A tube with so many times the least radius has many sides.
const ROUND: f32 = 6.0;

/// Of polygons under this share of a tuft's least size, only some are drawn. Twin of that in `shaders/volume/faces.wgsl`.
const FACE_SHARE: f32 = 0.4;

/// One use of a mesh.
#[derive(Clone)]
pub struct Placed {
    pub mesh: Arc<Mesh>,
    /// In view space.
    pub foot: Vec3A,
    pub scale: f32,
    /// The cosine and the sine of its turn about the vertical.
    pub turn: Vec2,
    /// How far it leans for the square of a height, where it has no poses.
    pub lean: Vec2,
    pub poses: Arc<[BonePose]>,
    /// What stops its sway, in its own unit.
    pub walls: Vec<Wall>,
    /// An index into the palettes.
    pub palette: usize,
    /// How much of it is there, and what its detail is multiplied by: less for all that hides it.
    pub presence: f32,
    pub prominence: f32,
    /// The share of that which its twigs need, for the leaves that hide them.
    pub bareness: f32,
    /// The share of its leaves' area that the season leaves it.
    pub leafiness: f32,
    /// The most by which the wind has moved any of it, in view space.
    pub slack: f32,
    pub thins_faces: bool,
    pub is_seen: bool,
    pub casts_shadow: bool,
}

/// Twin of `Batch` in `shaders/volume/plant.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Batch {
    foot: [f32; 4],
    turn: [f32; 4],
    sizes: [f32; 4],
    pub first: u32,
    pub count: u32,
    bones: u32,
    palette: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// With the relief of their bark.
    CarvedTubes,
    RoundTubes,
    Tubes,
    Faces,
    /// Leaves that are folded and curled, on stalks.
    Blades,
    Leaves,
    Tufts,
    Twigs,
}

/// Some items of one plant.
#[derive(Clone, Copy)]
pub struct Pick {
    pub kind: Kind,
    pub plant: u32,
    pub first: u32,
    pub count: u32,
    depth: f32,
}

impl Placed {
    pub fn new(mesh: Arc<Mesh>, foot: Vec3A, scale: f32) -> Self {
        let (turn, lean, poses) = (Vec2::X, Vec2::ZERO, Arc::default());
        Self {
            mesh,
            foot,
            scale,
            turn,
            lean,
            poses,
            walls: Vec::new(),
            palette: 0,
            presence: 1.0,
            prominence: 1.0,
            bareness: 1.0,
            leafiness: 1.0,
            slack: 0.0,
            thins_faces: false,
            is_seen: true,
            casts_shadow: true,
        }
    }

    /// Gives it the detail at which about so many of its tufts are drawn, where a unit has so many samples.
    pub fn keep_form(&mut self, tufts: f32, view: &impl Viewpoint, scale: f32) {
        const MOST: f32 = 8.0;
        let (share, px) =
            ((tufts / self.mesh.tufts.len() as f32).min(1.0), self.mesh.tuft_size * self.scale * scale);
        if px > 0.0 {
            self.prominence = self.prominence.max((share.sqrt() * view.thresholds().tuft_px / px).min(MOST));
        }
    }

    /// However coarse the picture, a bare crown keeps a twig for each so many samples of the square of its height.
    pub fn keep_limbs(&mut self, view: &impl Viewpoint, scale: f32) {
        const SAMPLES_TO_TWIG: f32 = 110.0;
        const MOST_TWIGS: f32 = 750.0;
        let (meshlets, px) = (&self.mesh.meshlets[Part::Wood as usize], self.scale * scale);
        let place = ((self.mesh.top * px).powi(2) / SAMPLES_TO_TWIG).min(MOST_TWIGS) / ITEMS as f32;
        if let Some([one, next]) = meshlets.get(place as usize..).and_then(<[_]>::first_chunk) {
            let least = one.rank.recip().lerp(next.rank.recip(), place.fract()) * view.thresholds().twig_px;
            self.bareness = self.bareness.max((1.0 - self.leafiness) * least / (px * self.prominence));
        }
    }

    pub fn faced(&self, vector: Vec3A) -> Vec3A {
        Vec3A::new(self.turn.dot(vector.xz()), vector.y, self.turn.perp_dot(vector.xz()))
    }

    /// Where a point of the mesh is in still air.
    pub fn at_rest(&self, point: Vec3A) -> Vec3A {
        self.foot + self.faced(point) * self.scale
    }

    pub fn ball(&self) -> (Vec3A, f32) {
        (self.at_rest(self.mesh.center), self.mesh.radius * self.scale + self.slack)
    }

    pub fn direction(&self, bone: usize, vector: Vec3) -> Vec3A {
        self.faced(self.poses.get(bone).map_or(vector, |pose| pose.turn.as_quat() * vector).into())
    }

    /// Where a point of its wood is, in view space. Twin of `point_in`.
    pub fn point(&self, bone: usize, point: Vec3, at: f32) -> Vec3A {
        self.in_view(stopped_by_walls(&self.walls, point, self.posed(bone, point, at), WOOD_CLEARANCE_CM))
    }

    fn posed(&self, bone: usize, point: Vec3, at: f32) -> Vec3 {
        self.poses
            .get(bone)
            .map_or(point, |pose| pose.carry(&self.mesh.bones[bone], point.as_dvec3(), at.into()).as_vec3())
    }

    fn in_view(&self, point: Vec3) -> Vec3A {
        let own = self.faced(point.into());
        self.foot + (own + Vec3A::new(self.lean.x, 0.0, self.lean.y) * own.y * own.y) * self.scale
    }

    /// Where a leaf or a tuft is, on its strand. Twin of a part of `blade`.
    pub fn center(&self, leaf: &LeafTexels) -> Vec3A {
        let (bone, hang) = (usize::from(leaf.bone), long(leaf.hang));
        let stream = self.poses.get(bone).map_or(Vec3::ZERO, |pose| pose.stream);
        let trailed = (air::trail(stream, hang / (hang + 8.0 * leaf.length() + 1e-30)) + Vec3::Y) * hang;
        let (rest, margin) = (leaf.center.into(), leaf.length() * long(leaf.leaves).sqrt());
        let posed = self.posed(bone, rest, f32::from(leaf.at) / 255.0);
        self.in_view(stopped_by_walls(&self.walls, rest, posed + trailed, margin) - trailed)
            + Vec3A::from(trailed) * self.scale
    }

    /// `texels` are the first of its bones and of its palette.
    pub fn batch(&self, pick: &Pick, [bones, palette]: [u32; 2]) -> Batch {
        let mesh = &self.mesh;
        // With only one of them, the choice between leaves and tufts is made.
        let leaf_length = if mesh.tufts.is_empty() {
            1e9
        } else {
            mesh.leaf_length * self.scale * self.prominence * f32::from(!mesh.leaves.is_empty())
        };
        Batch {
            foot: self.foot.extend(self.scale).into(),
            turn: [self.turn.x, self.turn.y, self.lean.x, self.lean.y],
            sizes: [
                if pick.kind == Kind::Twigs {
                    mesh.stout.map_or(1e15, |stout| stout * self.scale)
                } else {
                    leaf_length
                },
                match pick.kind {
                    Kind::Twigs => self.bareness * self.prominence,
                    Kind::Faces => self.prominence * f32::from(self.thins_faces),
                    _ => mesh.tuft_size * self.scale * self.prominence,
                },
                self.presence,
                self.walls.len() as f32,
            ],
            first: mesh.item(pick.kind.part(), pick.first as usize).0,
            count: pick.count,
            bones,
            palette,
        }
    }
}

impl Kind {
    pub fn part(self) -> Part {
        match self {
            Self::CarvedTubes | Self::RoundTubes | Self::Tubes | Self::Twigs => Part::Wood,
            Self::Faces => Part::Faces,
            Self::Blades | Self::Leaves => Part::Leaves,
            Self::Tufts => Part::Tufts,
        }
    }

    /// If it is a tube: its sides, and its rows along one segment.
    pub fn grid(self) -> Option<[u32; 2]> {
        match self {
            Self::CarvedTubes => Some([240, 24]),
            Self::RoundTubes => Some([24, 3]),
            Self::Tubes => Some([6, 1]),
            _ => None,
        }
    }

    /// Of each item, if that is neither a tube nor a triangle. Twin of `QUADS` in `shaders/volume/blades.wgsl`.
    pub fn quads(self) -> u32 {
        if self == Self::Blades { 9 } else { 1 }
    }
}

/// Adds what is needed of each plant, in runs of one kind and one mesh. What is opaque comes from the front, and
/// twigs from the back. Returns about how many pixels that covers.
pub fn select(
    plants: &[Placed],
    view: &impl Viewpoint,
    is_camera: bool,
    slab: Slab,
    picks: &mut Vec<Pick>,
) -> f32 {
    picks.clear();
    let wanted = (0..).zip(plants).filter(|(_, plant)| {
        (if is_camera { plant.is_seen } else { plant.casts_shadow })
            && view.sees(plant.ball().0, plant.ball().1)
    });
    // A frame with too many picks is cut short or refused anyway, so the plants after that are not looked at.
    let fill = wanted
        .map_while(|(index, plant)| {
            (picks.len() <= super::MOST_PICKS).then(|| add(index, plant, view, slab, picks))
        })
        .sum();
    // Meshes come in the order of their first plants, which are the nearest.
    let mut order = std::collections::HashMap::new();
    let ranks: Vec<u64> =
        (0..).zip(plants).map(|(index, plant)| *order.entry(plant.mesh.id).or_insert(index)).collect();
    picks.sort_by_cached_key(|pick| {
        let bits = pick.depth.to_bits();
        let key = ranks[pick.plant as usize] << 32
            | u64::from(if bits >> 31 == 0 { bits | 1 << 31 } else { !bits });
        (pick.kind as u64) << 56 | if pick.kind == Kind::Twigs { !key & ((1 << 56) - 1) } else { key }
    });
    fill
}

fn add(index: u32, plant: &Placed, view: &impl Viewpoint, slab: Slab, picks: &mut Vec<Pick>) -> f32 {
    let (mesh, limits, mut fill) = (&plant.mesh, view.thresholds(), 0.0);
    add_tubes(index, plant, view, slab, picks);
    let [most, least] = view.scales(plant.ball().0, plant.ball().1).map(|scale| scale * plant.scale);
    let at_foot = view.scales(plant.foot, 0.0)[0] * plant.scale;
    let leafiness = |scale: f32| match () {
        () if mesh.tufts.is_empty() => f32::INFINITY,
        () if mesh.leaves.is_empty() => 0.0,
        () => mesh.leaf_length * scale * plant.prominence / limits.leaf_px,
    };
    let tufts_drawn = |scale: f32| (mesh.tuft_size * scale * plant.prominence / limits.tuft_px).powi(2);
    for kind in [Kind::Faces, Kind::Leaves, Kind::Tufts, Kind::Twigs] {
        let ends = |rank: f32, scale: f32| match kind {
            Kind::Leaves => leafiness(scale) <= 1.0,
            Kind::Tufts => FADE * rank * tufts_drawn(scale) <= 1.0,
            Kind::Twigs => FADE * rank * scale * plant.prominence * plant.bareness <= limits.twig_px,
            _ => {
                plant.thins_faces
                    && FADE * rank * (at_foot * plant.prominence / (FACE_SHARE * limits.tuft_px)).powi(2)
                        <= 1.0
            }
        };
        let is_shed = matches!(kind, Kind::Leaves | Kind::Tufts) && plant.leafiness < LAST_LEAVES;
        if is_shed || kind == Kind::Tufts && leafiness(least) >= HAND_OVER {
            continue;
        }
        let meshlets =
            mesh.meshlets[kind.part() as usize].iter().take_while(|meshlet| !ends(meshlet.rank, most));
        for (first, meshlet) in (0..).step_by(ITEMS).zip(meshlets) {
            let (center, radius) =
                (plant.at_rest(meshlet.center), meshlet.radius * plant.scale + plant.slack);
            if !view.sees(center, radius) || (kind != Kind::Faces && !slab.meets(center, radius)) {
                continue;
            }
            let [most, least] = view.scales(center, radius).map(|scale| scale * plant.scale);
            let most = most.min(view.closeness(center, radius) * plant.scale);
            let is_replaced = match kind {
                Kind::Tufts => leafiness(least) >= HAND_OVER,
                Kind::Twigs => meshlet.thinnest * least > limits.tube_px,
                _ => false,
            };
            if !is_replaced && !ends(meshlet.rank, most) {
                let count = mesh.item(kind.part(), first).1.min(ITEMS) as u32;
                let is_close = kind == Kind::Leaves
                    && mesh.leaf_length * plant.scale * view.closeness(center, meshlet.radius * plant.scale)
                        > limits.blade_px;
                picks.push(Pick {
                    kind: if is_close { Kind::Blades } else { kind },
                    plant: index,
                    first: first as u32,
                    count,
                    depth: view.depth(center),
                });
                // Where only some tufts are drawn, they have the area of all.
                let weight = if kind == Kind::Tufts {
                    let share = tufts_drawn(view.scales(center, 0.0)[0] * plant.scale);
                    f32::from(meshlet.rank * share > 1.0) / share.clamp(1e-9, 1.0)
                } else {
                    1.0
                };
                fill += (meshlet.area * weight * least * least).min(1e7 * count as f32);
            }
        }
    }
    fill
}

fn add_tubes(index: u32, plant: &Placed, view: &impl Viewpoint, slab: Slab, picks: &mut Vec<Pick>) {
    let (limits, most) = (view.thresholds(), view.scales(plant.ball().0, plant.ball().1)[0] * plant.scale);
    for own in plant.mesh.by_thickness.iter().take_while(|own| own.thickness * most > limits.tube_px) {
        let (center, radius) = (plant.at_rest(own.center.into()), own.radius * plant.scale + plant.slack);
        let px = own.thickness * plant.scale * view.scales(center, radius)[0];
        if px > limits.tube_px && view.sees(center, radius) && slab.meets(center, radius) {
            let kind = match () {
                () if own.thickness
                    * plant.scale
                    * view.closeness(center, 0.7 * own.radius * plant.scale)
                    > limits.relief_px =>
                {
                    Kind::CarvedTubes
                }
                () if px > ROUND * limits.tube_px => Kind::RoundTubes,
                () => Kind::Tubes,
            };
            picks.push(Pick { kind, plant: index, first: own.index, count: 1, depth: view.depth(center) });
        }
    }
}
