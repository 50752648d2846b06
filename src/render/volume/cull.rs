//! Per-frame culling and LOD selection on the CPU: chooses the meshlets that the camera or the sun needs, how each is
//! drawn, and their draw order. A meshlet is a run of up to `ITEMS` leaves, tufts, wood segments or triangles.
//!
//! Meshlets are frustum-culled by bounding sphere. Their size on screen then selects a representation: leaves or tufts
//! (billboards that each replace a group of leaves), and tubes or ribbons for wood. Items that are smaller still get
//! stochastic LOD (Cook et al., "Stochastic Simplification of Aggregate Detail", 2007): a random subset is drawn,
//! enlarged to keep the total area. View space is defined in `src/world/view.rs`.

use crate::world::instance::Instance;
use crate::world::mesh::{Part, meshlet::ITEMS};
use crate::world::view::{Slab, Viewpoint};

/// The most meshlets of one view. The batches of both views then fit the largest buffer that every adapter has, 256 MiB.
pub const MAX_VISIBLE_MESHLETS: usize = 1 << 21;
/// Tufts cross-fade to leaves as a leaf grows from `Thresholds::leaf_px` to this multiple of it. Must match `HAND_OVER`
/// in the shaders.
const HAND_OVER: f32 = 1.2;
/// Stochastic LOD fades items out, so an item is drawn until its `lod_rank` reaches this multiple of the kept fraction.
/// Must match the factor in the shader function `lod_weight`.
const FADE_END: f32 = 1.15;
/// A crown with less than this fraction of its full leaf area is drawn bare.
const MIN_LEAFINESS: f32 = 0.01;
/// A tube whose radius exceeds this multiple of `Thresholds::tube_px` is drawn as `DrawKind::RoundTubes`.
const ROUND_TUBE_RATIO: f32 = 6.0;

/// Triangles smaller than this fraction of `Thresholds::tuft_px` get stochastic LOD. Must match `FACE_SHARE` in the
/// shaders.
const FACE_SHARE: f32 = 0.4;

/// How a meshlet's items are drawn. The variants are in draw order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DrawKind {
    /// Tubes that are displaced by the relief of their bark.
    CarvedTubes,
    /// Tubes with enough sides to look round from close by.
    RoundTubes,
    Tubes,
    /// Triangles, such as an L-system's polygons, a pot or a wall.
    Faces,
    /// Close-up leaves: folded, curled and on stalks.
    Blades,
    /// Leaves as flat, alpha-tested quads.
    Leaves,
    Tufts,
    /// Wood that is too thin for tubes, as alpha-blended ribbons.
    Twigs,
}

/// A run of items of one instance that has passed culling.
#[derive(Clone, Copy)]
pub struct VisibleMeshlet {
    pub kind: DrawKind,
    /// Index of the instance.
    pub plant: u32,
    /// Index of the first item, in the array that `DrawKind::part` names.
    pub first: u32,
    pub count: u32,
    depth: f32,
}

impl DrawKind {
    pub fn part(self) -> Part {
        match self {
            Self::CarvedTubes | Self::RoundTubes | Self::Tubes | Self::Twigs => Part::Wood,
            Self::Faces => Part::Faces,
            Self::Blades | Self::Leaves => Part::Leaves,
            Self::Tufts => Part::Tufts,
        }
    }

    /// Tessellation of a tube segment as `[sides, rows]`, or `None` if this kind is not a tube.
    pub fn grid(self) -> Option<[u32; 2]> {
        match self {
            Self::CarvedTubes => Some([240, 24]),
            Self::RoundTubes => Some([24, 3]),
            Self::Tubes => Some([6, 1]),
            _ => None,
        }
    }

    /// Quads per item, for kinds that are neither tubes nor triangles. Must match `QUADS` in the shaders.
    pub fn quads(self) -> u32 {
        if self == Self::Blades { 9 } else { 1 }
    }
}

/// Fills `visible` with the meshlets that `view` needs, sorted by kind, then mesh, then depth. Opaque kinds are sorted
/// front to back, and the blended twigs back to front. `is_camera` is false for the shadow map, and plants are culled
/// against `slab` too.
///
/// Returns an estimate of the pixels covered, counting overdraw.
pub fn select(
    plants: &[Instance],
    view: &impl Viewpoint,
    is_camera: bool,
    slab: Slab,
    visible: &mut Vec<VisibleMeshlet>,
) -> f32 {
    visible.clear();
    let wanted = (0..).zip(plants).filter(|(_, plant)| {
        (if is_camera { plant.is_seen } else { plant.casts_shadow })
            && view.may_see(plant.bounding_sphere().0, plant.bounding_sphere().1)
    });
    // A frame with too many meshlets is truncated or refused anyway, so skip the remaining plants.
    let fill = wanted
        .map_while(|(index, plant)| {
            (visible.len() <= MAX_VISIBLE_MESHLETS).then(|| add(index, plant, view, slab, visible))
        })
        .sum();
    // Meshes are ordered by their first instance, which is the nearest.
    let mut order = std::collections::HashMap::new();
    let mesh_order: Vec<u64> =
        (0..).zip(plants).map(|(index, plant)| *order.entry(plant.mesh.id).or_insert(index)).collect();
    visible.sort_by_cached_key(|meshlet| {
        // The depth's bits are remapped so that they sort as an unsigned integer.
        let bits = meshlet.depth.to_bits();
        let key = mesh_order[meshlet.plant as usize] << 32
            | u64::from(if bits >> 31 == 0 { bits | 1 << 31 } else { !bits });
        (meshlet.kind as u64) << 56
            | if meshlet.kind == DrawKind::Twigs { !key & ((1 << 56) - 1) } else { key }
    });
    fill
}

/// Appends the visible meshlets and tubes of one instance. Returns an estimate of the pixels that the meshlets cover.
fn add(
    index: u32,
    plant: &Instance,
    view: &impl Viewpoint,
    slab: Slab,
    visible: &mut Vec<VisibleMeshlet>,
) -> f32 {
    let (mesh, limits, mut fill) = (&plant.mesh, view.thresholds(), 0.0);
    add_tubes(index, plant, view, slab, visible);
    // Pixels per mesh unit, at their greatest and their least over the bounding sphere.
    let [most, least] =
        view.scales(plant.bounding_sphere().0, plant.bounding_sphere().1).map(|scale| scale * plant.scale);
    let at_foot = view.scales(plant.foot, 0.0)[0] * plant.scale;
    // A leaf's size on screen over the threshold from which leaves are drawn individually.
    let leaf_lod = |scale: f32| match () {
        () if mesh.tufts.is_empty() => f32::INFINITY,
        () if mesh.leaves.is_empty() => 0.0,
        () => mesh.leaf_length * scale * plant.lod_bias / limits.leaf_px,
    };
    // The fraction of the tufts that stochastic LOD keeps, which may exceed 1.
    let tufts_drawn = |scale: f32| (mesh.tuft_size * scale * plant.lod_bias / limits.tuft_px).powi(2);
    for kind in [DrawKind::Faces, DrawKind::Leaves, DrawKind::Tufts, DrawKind::Twigs] {
        // Whether LOD drops every item up to this rank. Ranks only fall along the list, so the rest is dropped too.
        let is_cut_off = |rank: f32, scale: f32| match kind {
            DrawKind::Leaves => leaf_lod(scale) <= 1.0,
            DrawKind::Tufts => FADE_END * rank * tufts_drawn(scale) <= 1.0,
            DrawKind::Twigs => {
                FADE_END * rank * scale * plant.lod_bias * plant.twig_lod_bias <= limits.twig_px
            }
            _ => {
                plant.thins_faces
                    && FADE_END * rank * (at_foot * plant.lod_bias / (FACE_SHARE * limits.tuft_px)).powi(2)
                        <= 1.0
            }
        };
        let is_shed = matches!(kind, DrawKind::Leaves | DrawKind::Tufts) && plant.leafiness < MIN_LEAFINESS;
        if is_shed || kind == DrawKind::Tufts && leaf_lod(least) >= HAND_OVER {
            continue;
        }
        let meshlets =
            mesh.meshlets[kind.part() as usize].iter().take_while(|meshlet| !is_cut_off(meshlet.rank, most));
        for (first, meshlet) in (0..).step_by(ITEMS).zip(meshlets) {
            let (center, radius) =
                (plant.at_rest(meshlet.center), meshlet.radius * plant.scale + plant.bounds_padding);
            if !view.may_see(center, radius) || (kind != DrawKind::Faces && !slab.meets(center, radius)) {
                continue;
            }
            let [most, least] = view.scales(center, radius).map(|scale| scale * plant.scale);
            let most = most.min(view.visible_px_per_unit(center, radius) * plant.scale);
            let is_replaced = match kind {
                DrawKind::Tufts => leaf_lod(least) >= HAND_OVER,
                DrawKind::Twigs => meshlet.thinnest * least > limits.tube_px,
                _ => false,
            };
            if !is_replaced && !is_cut_off(meshlet.rank, most) {
                let count = mesh.item(kind.part(), first).1.min(ITEMS) as u32;
                let is_close = kind == DrawKind::Leaves
                    && mesh.leaf_length
                        * plant.scale
                        * view.visible_px_per_unit(center, meshlet.radius * plant.scale)
                        > limits.blade_px;
                visible.push(VisibleMeshlet {
                    kind: if is_close { DrawKind::Blades } else { kind },
                    plant: index,
                    first: first as u32,
                    count,
                    depth: view.depth(center),
                });
                // The tufts that stochastic LOD keeps are enlarged to the area of all.
                let weight = if kind == DrawKind::Tufts {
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

/// Appends the wood segments of one instance that are thick enough on screen to be tubes, one entry for each.
fn add_tubes(
    index: u32,
    plant: &Instance,
    view: &impl Viewpoint,
    slab: Slab,
    visible: &mut Vec<VisibleMeshlet>,
) {
    let (limits, most) = (
        view.thresholds(),
        view.scales(plant.bounding_sphere().0, plant.bounding_sphere().1)[0] * plant.scale,
    );
    for log in plant.mesh.by_thickness.iter().take_while(|log| log.thickness * most > limits.tube_px) {
        let (center, radius) =
            (plant.at_rest(log.center.into()), log.radius * plant.scale + plant.bounds_padding);
        let px = log.thickness * plant.scale * view.scales(center, radius)[0];
        if px > limits.tube_px && view.may_see(center, radius) && slab.meets(center, radius) {
            let kind = match () {
                () if log.thickness
                    * plant.scale
                    * view.visible_px_per_unit(center, 0.7 * log.radius * plant.scale)
                    > limits.relief_px =>
                {
                    DrawKind::CarvedTubes
                }
                () if px > ROUND_TUBE_RATIO * limits.tube_px => DrawKind::RoundTubes,
                () => DrawKind::Tubes,
            };
            visible.push(VisibleMeshlet {
                kind,
                plant: index,
                first: log.index,
                count: 1,
                depth: view.depth(center),
            });
        }
    }
}
