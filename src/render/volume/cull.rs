//! Per-frame culling and LOD selection on the CPU: chooses the meshlets that the camera or the sun needs, how each is
//! drawn, and their draw order. A meshlet is a run of leaves, wood segments or triangles.
//!
//! Meshlets are frustum-culled by bounding sphere. Their size on screen then selects a rasteriser, and tubes or ribbons
//! for wood. Items about as small as a pixel get stochastic LOD (Cook et al., "Stochastic Simplification of Aggregate
//! Detail", 2007): a subset is drawn, enlarged to keep the total area. View space is defined in `src/world/view.rs`.

use std::collections::HashMap;

use glam::Vec3A;

use super::meshlet::{DrawKind, VisibleMeshlet};
use crate::world::instance::{Identity, Instance};
use crate::world::mesh::leaf_bvh::NodeId;
use crate::world::mesh::meshlet::{ITEMS, Meshlet};
use crate::world::view::{Slab, Viewpoint};

/// The most meshlets of one view for each rasteriser. The batches of both views then fit the largest vertex buffer and
/// the largest storage binding that every adapter has: 256 MiB and 128 MiB.
const MAX_HARDWARE_MESHLETS: usize = 1_675_000;
const MAX_COMPUTE_MESHLETS: usize = 600_000;
/// The most items that one workgroup of the compute rasteriser draws.
const COMPUTE_ITEMS: u32 = 256;
/// Stochastic LOD fades items out, so an item is drawn until its `lod_rank` reaches this multiple of the kept fraction.
/// Must match the factor in the shader function `lod_weight`.
pub const FADE_END: f32 = 1.15;
/// A crown with less than this fraction of its full leaf area is drawn bare.
const MIN_LEAFINESS: f32 = 0.01;
/// However small a crown is on screen, it keeps its shape with at least this many leaves.
const MIN_CROWN_LEAVES: usize = 64;
/// Where the crown lets less than this fraction of a node's leaves show, they count for LOD as smaller, down to this
/// fraction of their area.
const HIDDEN_TRANSMITTANCE: f32 = 0.2;
const MIN_EXPOSURE: f32 = 0.25;
/// A leaf that is longer than this is drawn with its outline.
const OUTLINE_PX: f32 = 8.0;
/// In the compute rasteriser, an ellipse that stands for several leaves, a triangle and a twig may be so many times
/// `Thresholds::compute_px` long.
const ELLIPSE_LENGTH_ALLOWANCE: f32 = 2.0;
const FACE_LENGTH_ALLOWANCE: f32 = 2.0;
const TWIG_LENGTH_ALLOWANCE: f32 = 4.0;
/// A tube whose radius exceeds this multiple of `Thresholds::tube_px` is drawn as `DrawKind::RoundTubes`.
const ROUND_TUBE_RATIO: f32 = 6.0;
/// No item counts as covering more pixels than this.
const MAX_ITEM_FILL_PX: f32 = 1e7;

/// The meshlets that one view needs.
#[derive(Default)]
pub struct Selection {
    /// For the hardware rasteriser, sorted by kind, then mesh, then depth. Opaque kinds go from front to back, and the
    /// blended twigs from back to front.
    pub hardware: Vec<VisibleMeshlet>,
    /// For the compute rasteriser, each sorted by kind and then by mesh. Small triangles count as leaves.
    pub small_leaves: Vec<VisibleMeshlet>,
    pub short_twigs: Vec<VisibleMeshlet>,
}

impl Selection {
    /// `is_camera` is false for the shadow map. Plants are culled against `slab` too.
    pub fn new(plants: &[Instance], view: &impl Viewpoint, is_camera: bool, slab: Slab) -> Self {
        let mut selection = Self::default();
        for (index, plant) in (0..).zip(plants) {
            let (is_wanted, (center, radius)) =
                (if is_camera { plant.is_seen } else { plant.casts_shadow }, plant.bounding_sphere());
            // A frame with too many meshlets is truncated or refused anyway, so it skips the remaining plants.
            if is_wanted && view.may_see(center, radius) && selection.buffer_load() <= 1.0 {
                Culler { index, plant, view, slab, selection: &mut selection }.add_all();
            }
        }
        // Meshes are ordered by their first instance, which is the nearest.
        let mut order = HashMap::new();
        let mesh_order: Vec<u64> =
            (0..).zip(plants).map(|(index, plant)| *order.entry(plant.mesh.id).or_insert(index)).collect();
        selection.hardware.sort_by_cached_key(|meshlet| {
            let key =
                mesh_order[meshlet.plant as usize] << 32 | u64::from(sort_key(view.depth(meshlet.center)));
            (meshlet.kind, if meshlet.kind == DrawKind::Twigs { !key } else { key })
        });
        for meshlets in [&mut selection.small_leaves, &mut selection.short_twigs] {
            meshlets.sort_by_key(|meshlet| (meshlet.kind, mesh_order[meshlet.plant as usize]));
        }
        selection
    }

    pub fn all(&self) -> impl Iterator<Item = &VisibleMeshlet> {
        self.hardware.iter().chain(&self.small_leaves).chain(&self.short_twigs)
    }

    /// The fraction of its buffer that the fuller rasteriser's batches need. Above 1 they do not fit.
    pub fn buffer_load(&self) -> f64 {
        let compute = (self.small_leaves.len() + self.short_twigs.len()) as f64 / MAX_COMPUTE_MESHLETS as f64;
        compute.max(self.hardware.len() as f64 / MAX_HARDWARE_MESHLETS as f64)
    }

    /// An estimate of the pixels covered, counting overdraw.
    pub fn fill_px(&self) -> f32 {
        self.all().map(|meshlet| meshlet.fill_px).sum()
    }

    /// Keeps about this fraction of each list, and no more than the buffers hold.
    pub fn truncate(&mut self, share: f32) {
        let share = f64::from(share).min(self.buffer_load().recip());
        for list in [&mut self.hardware, &mut self.small_leaves, &mut self.short_twigs] {
            list.truncate((list.len() as f64 * share) as usize);
        }
    }
}

/// Remaps a float's bits so that they sort as an unsigned integer.
pub fn sort_key(number: f32) -> u32 {
    let bits = number.to_bits();
    if bits >> 31 == 0 { bits | 1 << 31 } else { !bits }
}

/// Adds the visible meshlets of one instance to a selection.
struct Culler<'a, V> {
    index: u32,
    plant: &'a Instance,
    view: &'a V,
    slab: Slab,
    selection: &'a mut Selection,
}

impl<V: Viewpoint> Culler<'_, V> {
    fn add_all(&mut self) {
        self.add_tubes();
        self.add_twigs();
        self.add_faces();
        if let Some(root) = self.plant.mesh.leaf_bvh.root().filter(|_| self.plant.leafiness >= MIN_LEAFINESS)
        {
            let is_own = matches!(self.plant.identity, Identity::Own(_) | Identity::CloseUp);
            let min_leaves =
                MIN_CROWN_LEAVES.max(self.view.thresholds().min_own_leaves * usize::from(is_own));
            self.add_leaves(root, (self.plant.mesh.leaves.len() / min_leaves).max(1));
        }
    }

    /// Takes a bounding sphere from mesh space to view space, and pads it for the wind.
    fn placed(&self, center: Vec3A, radius: f32) -> (Vec3A, f32) {
        (self.plant.at_rest(center), radius * self.plant.scale + self.plant.bounds_padding)
    }

    fn is_visible(&self, (center, radius): (Vec3A, f32)) -> bool {
        self.view.may_see(center, radius) && self.slab.meets(center, radius)
    }

    /// The `[greatest, least]` number of pixels per mesh unit within a sphere of view space.
    fn scales(&self, (center, radius): (Vec3A, f32)) -> [f32; 2] {
        self.view.scales(center, radius).map(|scale| scale * self.plant.scale)
    }

    /// Estimates the greatest number of pixels per mesh unit in the visible part of a sphere of view space.
    fn visible_scale(&self, (center, radius): (Vec3A, f32)) -> f32 {
        self.view.visible_px_per_unit(center, radius) * self.plant.scale
    }

    fn fill_px(bounds: &Meshlet, scale: f32, count: usize) -> f32 {
        (bounds.area * scale * scale).min(MAX_ITEM_FILL_PX * count as f32)
    }

    /// Descends the BVH until a node's leaves, after stochastic LOD, are as many as one draw takes. A node is drawn with
    /// no greater stride than `max_stride`.
    fn add_leaves(&mut self, node: NodeId, max_stride: usize) {
        let (plant, limits) = (self.plant, self.view.thresholds());
        let (leaf_node, leaves) = (plant.mesh.leaf_bvh.node(node), plant.mesh.leaf_bvh.leaves(node));
        let bounds = &leaf_node.bounds;
        let sphere = self.placed(bounds.center, bounds.radius);
        let [most, least] = self.scales(sphere);
        // Leaves that the crown mostly hides count as smaller than they are.
        let transmittance = leaf_node.transmittance(plant.unrotate_yaw(self.view.toward_viewer(sphere.0)));
        let exposure =
            (transmittance / HIDDEN_TRANSMITTANCE + 1.0 - plant.leafiness).clamp(MIN_EXPOSURE, 1.0);
        let leaf_area_px = bounds.area / leaves.len() as f32
            * (self.visible_scale(sphere) * plant.lod_bias).powi(2)
            * exposure;
        let wanted =
            (limits.leaf_area_px / leaf_area_px).min(max_stride.min(leaves.len() / 2) as f32).max(1.0);
        // The hardware cross-fades between strides. In compute the subset changes with each subframe anyway.
        let stride = 1 << (wanted as u32).ilog2();
        let compute_stride = 1 << ((wanted * std::f32::consts::SQRT_2) as u32).ilog2();
        let enlarged = bounds.longest * (2.0 * wanted).sqrt();
        let sphere = (sphere.0, sphere.1 + (enlarged - bounds.longest) * plant.scale / 2.0);
        if !self.is_visible(sphere) {
            return;
        }
        let is_close = || {
            let unpadded = (sphere.0, bounds.radius * plant.scale);
            stride == 1 && plant.mesh.leaf_length * self.visible_scale(unpadded) > limits.blade_px
        };
        let length_px = bounds.longest * most * (compute_stride as f32).sqrt();
        let allowance = if compute_stride > 1 { ELLIPSE_LENGTH_ALLOWANCE } else { 1.0 };
        let meshlet = VisibleMeshlet {
            fill_px: Self::fill_px(bounds, least, leaves.len()),
            ..VisibleMeshlet::whole(DrawKind::Leaves, self.index, leaves, sphere)
        };
        if meshlet.count <= COMPUTE_ITEMS * compute_stride
            && length_px < allowance * limits.compute_px
            && !is_close()
        {
            let has_outline = compute_stride == 1 && length_px > OUTLINE_PX;
            let kind = if has_outline { DrawKind::SmallLeaves } else { DrawKind::TinyLeaves };
            self.selection.small_leaves.push(VisibleMeshlet { kind, stride: compute_stride, ..meshlet });
        } else if meshlet.count <= ITEMS as u32 * stride {
            let kind = if is_close() { DrawKind::Blades } else { DrawKind::Leaves };
            let odd_weight = 2.0 - wanted / stride as f32;
            self.selection.hardware.push(VisibleMeshlet { kind, stride, odd_weight, ..meshlet });
        } else {
            plant.mesh.leaf_bvh.children(node).for_each(|child| self.add_leaves(child, max_stride));
        }
    }

    fn add_faces(&mut self) {
        let (plant, mesh) = (self.plant, &self.plant.mesh);
        let lod_scale = self.scales((plant.foot, 0.0))[0] * plant.lod_bias / self.view.thresholds().face_px;
        // Ranks only fall along the list, so once LOD drops a meshlet it drops the rest too.
        let is_kept =
            |bounds: &&Meshlet| !plant.thins_faces || FADE_END * bounds.rank * lod_scale.powi(2) > 1.0;
        for (first, bounds) in (0..).step_by(ITEMS).zip(mesh.face_meshlets.iter().take_while(is_kept)) {
            let (sphere, items) =
                (self.placed(bounds.center, bounds.radius), first..mesh.faces.len().min(first + ITEMS));
            if !self.view.may_see(sphere.0, sphere.1) {
                continue;
            }
            let [most, least] = self.scales(sphere);
            // Stochastic LOD enlarges a triangle until it shows about the threshold's area.
            let enlargement = (items.len() as f32 / bounds.area).sqrt() / lod_scale;
            let enlargement = if plant.thins_faces { enlargement.max(1.0) } else { 1.0 };
            let meshlet = VisibleMeshlet {
                fill_px: Self::fill_px(bounds, least * enlargement, items.len()),
                ..VisibleMeshlet::whole(DrawKind::Faces, self.index, items, sphere)
            };
            let max_length_px = FACE_LENGTH_ALLOWANCE * self.view.thresholds().compute_px;
            if plant.thins_faces && bounds.longest * most * enlargement < max_length_px {
                let radius = meshlet.radius + bounds.longest * plant.scale * (enlargement - 1.0);
                self.selection.small_leaves.push(VisibleMeshlet {
                    kind: DrawKind::SmallFaces,
                    radius,
                    ..meshlet
                });
            } else {
                self.selection.hardware.push(meshlet);
            }
        }
    }

    fn add_twigs(&mut self) {
        let (plant, mesh, limits) = (self.plant, &self.plant.mesh, self.view.thresholds());
        let is_kept = |bounds: &Meshlet, scale: f32| {
            FADE_END * bounds.rank * scale * plant.lod_bias * plant.twig_lod_bias > limits.twig_px
        };
        let nearest = self.scales(plant.bounding_sphere())[0];
        let meshlets = mesh.wood_meshlets.iter().take_while(|bounds| is_kept(bounds, nearest));
        for (first, bounds) in (0..).step_by(ITEMS).zip(meshlets) {
            let (sphere, items) =
                (self.placed(bounds.center, bounds.radius), first..mesh.wood.len().min(first + ITEMS));
            if !self.is_visible(sphere) {
                continue;
            }
            let [most, least] = self.scales(sphere);
            if bounds.thinnest * least > limits.tube_px || !is_kept(bounds, self.visible_scale(sphere)) {
                continue;
            }
            let meshlet = VisibleMeshlet {
                fill_px: Self::fill_px(bounds, least, items.len()),
                ..VisibleMeshlet::whole(DrawKind::Twigs, self.index, items, sphere)
            };
            // Translucent wood is a ribbon however thick it is, which only the hardware can afford.
            let is_thin =
                bounds.thinnest > 0.0 || bounds.area * most < ITEMS as f32 * bounds.longest * limits.tube_px;
            if bounds.longest * most < TWIG_LENGTH_ALLOWANCE * limits.compute_px && is_thin {
                // However many twigs one stands for, it is never drawn wider than a tube.
                let max_fill_px =
                    meshlet.count as f32 * (bounds.longest * most).max(1.0) * 2.0 * limits.tube_px;
                self.add_short_twigs(VisibleMeshlet { fill_px: meshlet.fill_px.min(max_fill_px), ..meshlet });
            } else {
                self.selection.hardware.push(meshlet);
            }
        }
    }

    /// Adds twigs for the compute rasteriser, to the previous run if they continue it.
    fn add_short_twigs(&mut self, twigs: VisibleMeshlet) {
        match self.selection.short_twigs.last_mut() {
            Some(run)
                if run.plant == twigs.plant
                    && run.first + run.count == twigs.first
                    && run.count < COMPUTE_ITEMS =>
            {
                run.radius = run.radius.max(run.center.distance(twigs.center) + twigs.radius);
                (run.count, run.fill_px) = (run.count + twigs.count, run.fill_px + twigs.fill_px);
            }
            _ => self.selection.short_twigs.push(VisibleMeshlet { kind: DrawKind::ShortTwigs, ..twigs }),
        }
    }

    /// Adds the wood segments that are thick enough on screen to be tubes, each as a meshlet of its own.
    fn add_tubes(&mut self) {
        let (plant, limits) = (self.plant, self.view.thresholds());
        let nearest = self.scales(plant.bounding_sphere())[0];
        for tube in
            plant.mesh.by_thickness.iter().take_while(|tube| tube.thickness * nearest > limits.tube_px)
        {
            let sphere = self.placed(tube.center.into(), tube.radius);
            let radius_px = tube.thickness * self.scales(sphere)[0];
            if radius_px > limits.tube_px && self.is_visible(sphere) {
                let core = (sphere.0, 0.7 * tube.radius * plant.scale);
                let kind = match () {
                    () if tube.thickness * self.visible_scale(core) > limits.relief_px => {
                        DrawKind::CarvedTubes
                    }
                    () if radius_px > ROUND_TUBE_RATIO * limits.tube_px => DrawKind::RoundTubes,
                    () => DrawKind::Tubes,
                };
                let index = tube.index as usize;
                self.selection.hardware.push(VisibleMeshlet::whole(
                    kind,
                    self.index,
                    index..index + 1,
                    sphere,
                ));
            }
        }
    }
}
