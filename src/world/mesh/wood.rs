//! Tessellates a skeleton's curved pieces of wood into straight, tapered segments, which the GPU draws as tubes or,
//! when they are thin, as ribbons.
//!
//! Each piece is a generalised cylinder, sampled as rings whose orientation is carried along by parallel transport. A
//! piece shares its last ring with its "heir", the child that continues its axis, so that the surface and the bark
//! pattern are continuous across the joint.

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Quat, Vec3, Vec4};

use super::change::ChangeTexels;
use super::collar::Collar;
use super::meshlet::{Extent, snorm, unorm};
use super::options::MeshOptions;
use super::ring::Ring;
use super::{ends, spurs, surface_roots};
use crate::motion::smoothstep;
use crate::plant::organs::set::{Cluster, OrganSet};
use crate::plant::roots;
use crate::plant::skeleton::{End, Piece, Skeleton};
use crate::world::shading::paint;

/// An heir shares a ring with its parent only if its radius is at least this fraction of the parent's.
const HEIR_SHARE: f32 = 0.55;
/// An heir shares a ring with its parent only if the cosine of the angle between them exceeds this.
const HEIR_COSINE: f32 = 0.55;
/// Stochastic LOD is more likely to drop a twig that is shorter than this multiple of `Thresholds::twig_px`. Must match
/// `TWIG_SHORT_LENGTH_RADII` in the shaders.
const SHORTEST: f32 = 16.0;
/// Wood counts as a limb from this multiple of the median radius.
const LIMB_OVER_TWIG: f32 = 3.0;
/// A twig that stands in for dropped ones is widened up to this radius, and beyond that lengthened. Must match
/// `TWIG_MAX_WIDENED_RADIUS_PX` in the shaders.
pub const WIDEST_PX: f32 = 0.5;
/// In a mesh built for a single frame, how far segments may deviate from the curved limb, in samples.
const STRAY_PX: f32 = 0.8;
/// A living tree's bark is smooth up to this radius.
const SMOOTH_CM: f32 = 0.5;
/// A living tree's bark is fully rough from this radius.
const ROUGH_CM: f32 = 9.0;
/// A limb with at least this base radius has the full number of bark ridges around it.
const STOUT_CM: f32 = 28.0;
/// The trunk's radii over which its roots come to the surface.
const ROOTING_CM: [f32; 2] = [5.0, 30.0];
/// The cavity in a veteran's trunk is at most this many of the trunk's radii high.
const HOLLOW_HEIGHT_RADII: f32 = 2.8;
/// A bud is meshed on a twig with at least this fraction of the radius that gets a cap.
const BUD_SHARE: f32 = 0.3;
/// Steps per unit of `EndLight::age`. Must match `BARK_AGE_STEPS` in `shaders/volume/geometry/tubes.wgsl`.
const AGE_STEPS: f32 = 1024.0;
/// Limit on the accumulated error of a merged segment, in radii.
const MERGED_ERROR_RADII: f32 = 0.45;
/// Limit on the length of a merged segment, in radii.
const MERGED_LENGTH_RADII: f32 = 30.0;

/// One straight segment, in seven texels. Each pair is `[base, tip]`. The layout must match the shader function
/// `segment`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct SegmentTexels {
    /// xyz: position in mesh space. w: radius.
    pub ends: [[f32; 4]; 2],
    pub bone: u16,
    /// Position along the bone for skinning, as unorm8.
    pub at: [u8; 2],
    /// xyz: unit tangent. w: how far the root buttresses stand out, in radii. All snorm8.
    pub tangents: [[i8; 4]; 2],
    /// xyz: unit vector from the axis to the seam of the bark pattern. w: sine of the angle by which the surface normal
    /// tilts toward the tip. All snorm8.
    seams: [[i8; 4]; 2],
    pub colors: [[u8; 4]; 2],
    /// Uniform random in (0, 1]. Stochastic LOD keeps the segments with the lowest values.
    pub lod_rank: f32,
    pub lights: [EndLight; 2],
    changes: [ChangeTexels; 2],
}

/// Baked lighting and bark parameters at one end of a segment.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct EndLight {
    /// Visibility of `[sky, ground]` from `Skylight::at`, as snorm8.
    pub open: [[i8; 4]; 2],
    /// Bark texture coordinate along the limb, in radii.
    grain: f32,
    /// Bark roughness, from 0 (young and smooth) to 1, plus twice `Ring::slenderness`. -1 if the tree is not a living
    /// one. It is stored in `AGE_STEPS`.
    age: i16,
    /// `Ring::hollow`, as unorm8.
    hollow: u8,
    /// See `Surface::code`.
    surface: u8,
}

impl SegmentTexels {
    pub fn extent(&self) -> Extent {
        let [base, tip] = self.ends.map(Vec4::from);
        let (length, thickness) = (base.truncate().distance(tip.truncate()), base.w.max(tip.w));
        Extent {
            center: base.midpoint(tip).truncate(),
            radius: length / 2.0 + 2.0 * thickness + self.changes[1].reach(),
            // A cylinder seen from a random direction shows on average pi / 4 of its side view.
            area: 0.785 * (base.w + tip.w) * length,
            // Translucent wood is never drawn as a tube.
            thickness: if self.colors[0][3] == u8::MAX { thickness } else { 0.0 },
            length,
            rank: (thickness / self.lod_rank).min((thickness * length / (SHORTEST * self.lod_rank)).sqrt()),
        }
    }

    /// Multiplier for the probability that stochastic LOD keeps this segment. Above 1 if its radius exceeds `limb_radius`.
    fn limb_boost(&self, limb_radius: Option<f32>) -> f32 {
        limb_radius
            .map_or(1.0, |limb_radius| (self.ends[0][3].max(self.ends[1][3]) / limb_radius).max(1.0).powi(2))
    }

    /// Like `extent`, but with the rank raised if the segment's radius exceeds `limb_radius`.
    pub fn boosted_extent(&self, limb_radius: Option<f32>) -> Extent {
        Self { lod_rank: self.lod_rank / self.limb_boost(limb_radius), ..*self }.extent()
    }

    /// Merges this segment with the `next` along the limb, if they are nearly collinear. `error` accumulates how far
    /// the result deviates from the original segments.
    fn joined(&self, next: &Self, error: &mut f32) -> Option<Self> {
        let [base, middle, tip] = [self.ends[0], self.ends[1], next.ends[1]].map(Vec4::from);
        let (chord, arm) = ((tip - base).truncate(), (middle - base).truncate());
        let share = arm.length() / chord.length();
        *error += arm.distance(chord * share) + 3.0 * (base.w.lerp(tip.w, share) - middle.w).abs();
        let is_in_line = *error < MERGED_ERROR_RADII * tip.w && chord.length() < MERGED_LENGTH_RADII * tip.w;
        // `tangents[0][3]` is the root buttresses' height. A segment that has any is not merged.
        (is_in_line && self.bone == next.bone && self.tangents[0][3] == 0).then(|| {
            let mut merged = *self;
            (merged.ends[1], merged.at[1], merged.tangents[1], merged.seams[1]) =
                (next.ends[1], next.at[1], next.tangents[1], next.seams[1]);
            (merged.colors[1], merged.lights[1], merged.changes[1]) =
                (next.colors[1], next.lights[1], next.changes[1]);
            merged
        })
    }

    /// The fraction of segments of this size that stochastic LOD keeps, which may exceed 1. `scale` converts mesh units
    /// to multiples of the radius below which twigs start to be dropped.
    pub fn share(&self, scale: f32, limb_radius: Option<f32>) -> f32 {
        let [base, tip] = self.ends.map(Vec4::from);
        self.limb_boost(limb_radius)
            * base.w.max(tip.w)
            * scale
            * (base.truncate().distance(tip.truncate()) * scale / SHORTEST).min(1.0)
    }
}

/// The radius from which wood counts as a limb. In a forest, stochastic LOD keeps limbs at the expense of twigs.
pub fn limb_radius_of(segments: &[SegmentTexels]) -> Option<f32> {
    let mut radii: Vec<f32> = segments.iter().map(|segment| segment.ends[0][3]).collect();
    let middle = radii.len().checked_sub(1)? / 2;
    Some(LIMB_OVER_TWIG * *radii.select_nth_unstable_by(middle, f32::total_cmp).1)
        .filter(|radius| *radius > 0.0)
}

/// Tessellates all of the wood, with ambient occlusion not yet baked. Segments deviate from a curved limb by about
/// `tolerance`, and wood with a smaller radius than that gets no end caps.
pub fn segments(skeleton: &Skeleton, mesh_options: MeshOptions, tolerance: f32) -> Vec<SegmentTexels> {
    let (continuations, mut segments) = (skeleton.continuations(), Vec::<SegmentTexels>::new());
    let (mut inherited, mut rings) = (vec![None::<Ring>; skeleton.wood.len()], Vec::new());
    // What each piece inherits from its parent besides a ring: the rest of a collar, and the index and accumulated
    // error of the segment that it may merge into.
    let mut carried = vec![(None::<Collar>, None::<(usize, f32)>); skeleton.wood.len()];
    for (index, piece) in skeleton.wood.iter().enumerate() {
        let length = piece.curve.chord().length() as f32;
        if !(length > 0.0
            && piece.radii[0].max(piece.radii[1]) > 0.0
            && (length + piece.base.length() as f32) < 1e15)
        {
            continue;
        }
        let sight = mesh_options
            .sight
            .map(|sight| sight(piece.base.as_vec3a(), 1.3 * length + piece.radii[0] as f32));
        let tolerance =
            sight.map_or(tolerance, |need| (STRAY_PX / need.px).clamp(tolerance, 20.0 * tolerance));
        let is_on_floor =
            piece.parent.is_none() && (piece.base.y - skeleton.floor).abs() < 1e-6 * f64::from(length);
        let has_roots = roots::reach(skeleton, piece);
        let (collar, before) = carried[index];
        let collar = if inherited[index].is_some() { collar } else { Collar::at_fork(skeleton, index) };
        let flares = (if has_roots { mesh_options.roots } else { 0.0 }, collar);
        self::rings(skeleton, index, inherited[index], flares, tolerance, &mut rings);
        let count = rings.len();
        // A piece's continuation is its heir.
        let continuation = continuations[index]
            .map(|continuation| (continuation as usize, &skeleton.wood[continuation as usize]))
            .filter(|(_, continuation)| continuation.weight == piece.weight);
        let joint = continuation.and_then(|(continuation, piece)| {
            Some((continuation, joint(rings[count - 1], piece, skeleton.detailing.has_short_pieces)?))
        });
        let (tip, mut wound) = (rings[count - 1], Vec::new());
        match (joint, skeleton.ends.get(index)) {
            (Some((continuation, ring)), _) => {
                (rings[count - 1], inherited[continuation]) = (ring, Some(ring));
            }
            (None, Some(End::Sawn(cut))) if tip.radius > tolerance => wound = ends::sawn(tip, *cut),
            (None, Some(End::Bud)) if continuations[index].is_none() && tip.radius < SMOOTH_CM => {
                rings.extend(ends::bud(tip).into_iter().filter(|_| tip.radius > BUD_SHARE * tolerance));
            }
            _ if tip.radius > tolerance => {
                let height =
                    if continuations[index].is_none() { skeleton.detailing.stump_cap_height } else { 1.0 };
                rings.extend(
                    ends::cap(tip, 1.0)
                        .map(|ring| Ring { point: tip.point.lerp(ring.point, height), ..ring }),
                );
            }
            _ => {}
        }
        let first = rings[0];
        if is_on_floor {
            segments.extend(root_segments(skeleton, index, first, mesh_options.roots));
            // Extend the trunk below the ground, which may slope.
            rings.insert(0, Ring { point: first.point - Vec3::Y * 0.12 * first.radius, ..first });
        } else if inherited[index].is_none()
            && first.radius > tolerance
            && (piece.parent.is_none() || skeleton.is_turtle_path)
        {
            rings.splice(0..0, ends::cap(first, -1.0).into_iter().rev());
        }
        let mut last = before.filter(|_| mesh_options.is_simplified);
        for next in rings.windows(2).map(|pair| segment(skeleton, index, [pair[0], pair[1]])) {
            let merged =
                last.as_mut().and_then(|(at, error)| Some((*at, segments[*at].joined(&next, error)?)));
            if let Some((at, merged)) = merged {
                segments[at] = merged;
            } else {
                last = mesh_options.is_simplified.then_some((segments.len(), 0.0));
                segments.push(next);
            }
        }
        segments.extend(wound.into_iter().map(|pair| segment(skeleton, index, pair)));
        if let Some((continuation, _)) = joint {
            carried[continuation] = (collar.and_then(|collar| collar.after(length)), last);
        }
    }
    if let Some(leaves) = skeleton.leaves().filter(|_| mesh_options.has_spurs) {
        segments.extend(
            leaves.clusters.iter().enumerate().flat_map(|cluster| spur_segments(skeleton, leaves, cluster)),
        );
    }
    segments
}

/// The surface roots of the trunk at `index`, which starts with the ring `foot`. Only a life-size tree has them.
fn root_segments(skeleton: &Skeleton, index: usize, foot: Ring, roots: f32) -> Vec<SegmentTexels> {
    let stoutness = |cm: f32| smoothstep(ROOTING_CM[0], ROOTING_CM[1], foot.radius / cm).sqrt();
    let emergence = roots.min(1.0) * skeleton.detailing.units_per_cm.map_or(0.0, stoutness);
    let all = surface_roots::rings(foot, emergence, skeleton.wood[index].lod_rank.to_bits().into());
    let of_root = |rings: [Ring; 6]| {
        (1..rings.len()).map(move |end| segment(skeleton, index, [rings[end - 1], rings[end]]))
    };
    all.filter(|_| emergence > 0.0).flat_map(of_root).collect()
}

/// The width of the cavity at a height on a veteran's trunk. Its opening is a pointed arch.
fn hollow(skeleton: &Skeleton, piece: &Piece, height: f32) -> f32 {
    let size = skeleton.veteran.hollow * f32::from(piece.level == 0);
    let share = height / (HOLLOW_HEIGHT_RADII * skeleton.wood[0].radii[0] as f32);
    (size * size - share * share).max(0.0)
}

/// The segments of the spurs of the cluster with this number.
fn spur_segments<'a>(
    skeleton: &'a Skeleton,
    set: &'a OrganSet,
    (number, cluster): (usize, &'a Cluster),
) -> impl Iterator<Item = SegmentTexels> + 'a {
    spurs::rings(skeleton, set, cluster).filter_map(move |(count, leaf, rings)| {
        Some(SegmentTexels {
            // The golden-ratio sequence spreads the ranks evenly.
            lod_rank: (cluster.lod_rank + 0.618_034 * f32::from(count)).fract().max(1e-7),
            changes: [ChangeTexels::along(set.changes.get(number), leaf.at); 2],
            ..segment(skeleton, cluster.twig? as usize, rings)
        })
    })
}

/// Replaces the contents of `rings` with cross-sections along the piece at `index`. `first` is the ring that the piece
/// shares with its parent, if there is one.
fn rings(
    skeleton: &Skeleton,
    index: usize,
    first: Option<Ring>,
    (roots, collar): (f32, Option<Collar>),
    tolerance: f32,
    rings: &mut Vec<Ring>,
) {
    let (piece, bow) = (&skeleton.wood[index], skeleton.bows.get(index));
    let (length, widest) = (piece.curve.chord().length() as f32, piece.radius(0.0) as f32);
    let bending = piece.curve.bending(0.0).max(piece.curve.bending(1.0)) as f32;
    // Subdivide by curvature, and also by length, so that a long limb can bend and its lighting can vary along it.
    let wanted = (bending / (8.0 * tolerance.max(0.04 * widest))).sqrt().max(length / (70.0 * tolerance));
    let is_flared = piece.flare > 0.0 || roots > 0.0;
    let count = if is_flared {
        skeleton.detailing.flare_rings
    } else {
        wanted.clamp(1.0, 12.0).round().max(collar.map_or(1.0, |collar| collar.rings(length)))
    };
    let count = count.max(bow.map_or(1.0, |bow| {
        (2.0 * (bow.arc.length() + 4.0 * bow.snake.length()) / tolerance).sqrt().min(8.0).ceil()
    }));
    let radius_at = |share: f32| {
        piece.radius(share.into()) as f32 * collar.map_or(1.0, |collar| collar.factor(share * length))
    };
    rings.clear();
    for step in 0..=count as u8 {
        let share = (f32::from(step) / count).powi(if is_flared && bow.is_none() { 2 } else { 1 });
        let point = skeleton
            .point(piece, share.into())
            .max(glam::DVec3::new(f64::MIN, skeleton.floor, f64::MIN))
            .as_vec3();
        let tangent = piece.curve.tangent(share.into()).normalize_or(glam::DVec3::Y).as_vec3();
        let (offset, bend) = collar.map_or_else(Default::default, |collar| collar.offset(share * length));
        let [before, bowing, after] =
            [-0.01, 0.0, 0.01].map(|step| bow.map_or(Vec3::ZERO, |bow| bow.offset(share + step)));
        let bend = bend + (after - before) / (0.02 * length);
        let (point, tangent) = (point + offset + bowing, (tangent + bend).normalize_or(tangent));
        // A twig that stands in for omitted ones gets their total width, up to what its whole subtree could cover.
        let true_radius = radius_at(share);
        let radius = (true_radius * piece.weight).min(true_radius.max(length * piece.weight.sqrt() / 4.0));
        let before = rings.last().copied().or(first).unwrap_or(Ring {
            point,
            radius,
            tangent,
            seam: Quat::from_axis_angle(tangent, skeleton.detailing.seam_radians)
                * tangent.any_orthonormal_vector(),
            grain: skeleton.detailing.bark_offset_radii * piece.lod_rank,
            slenderness: skeleton
                .detailing
                .units_per_cm
                .map_or(0.0, |cm| (STOUT_CM * cm / piece.radii[0] as f32).log2().ceil().clamp(0.0, 3.0)),
            ..Ring::default()
        });
        rings.push(Ring {
            point,
            radius,
            tangent,
            seam: Quat::from_rotation_arc(before.tangent, tangent) * before.seam,
            slope: ((radius_at(share - 0.01) - radius_at(share + 0.01)) / (0.02 * length)).clamp(-0.6, 0.6),
            roots: roots::swelling(skeleton, piece, roots, share),
            grain: before.grain
                + (before.point.distance(point) / before.radius.midpoint(radius).max(1e-20)).min(60.0),
            slenderness: before.slenderness,
            share,
            hollow: hollow(skeleton, piece, point.y),
            ..Ring::default()
        });
    }
    if let Some(first) = first {
        rings[0] = Ring { share: 0.0, ..first };
    }
}

/// The ring shared by a piece's `last` ring and its heir, or `None` if their directions or radii differ too much or the
/// heir is too short.
fn joint(last: Ring, continuation: &Piece, has_short_pieces: bool) -> Option<Ring> {
    let (tangent, radius) =
        (continuation.curve.tangent(0.0).normalize_or_zero().as_vec3(), continuation.radii[0] as f32);
    let is_long = has_short_pieces || continuation.curve.chord().length() as f32 > last.radius;
    (is_long
        && tangent.dot(last.tangent) > HEIR_COSINE
        && (HEIR_SHARE..1.3).contains(&(radius / last.radius)))
    .then(|| {
        let tangent = (tangent + last.tangent).normalize();
        let seam = Quat::from_rotation_arc(last.tangent, tangent) * last.seam;
        Ring { tangent, seam, radius: last.radius.max(radius), grain: last.grain, ..last }
    })
}

/// Packs the segment between two rings of the piece at `index`.
fn segment(skeleton: &Skeleton, index: usize, rings: [Ring; 2]) -> SegmentTexels {
    let piece = &skeleton.wood[index];
    let [base, tip] = piece.fills.map(|fill| fill.color(&skeleton.gradient));
    SegmentTexels {
        ends: rings.map(|ring| ring.point.extend(ring.radius).into()),
        bone: piece.binding.bone as u16,
        at: rings.map(|ring| unorm(piece.binding.at[0].lerp(piece.binding.at[1], ring.share))),
        tangents: rings.map(|ring| snorm(ring.tangent.extend(ring.roots))),
        seams: rings.map(|ring| snorm(ring.seam.extend(ring.slope))),
        colors: rings.map(|ring| paint(ring.color.unwrap_or_else(|| base.lerp(tip, ring.share)))),
        lod_rank: piece.lod_rank.max(1e-7),
        lights: rings.map(|ring| EndLight {
            open: [[0; 4]; 2],
            grain: ring.grain,
            age: (AGE_STEPS
                * skeleton.detailing.units_per_cm.map_or(-1.0, |cm| {
                    smoothstep(SMOOTH_CM, ROUGH_CM, ring.radius / cm) + 2.0 * ring.slenderness
                })) as i16,
            hollow: unorm(ring.hollow),
            surface: ring.surface.code(),
        }),
        changes: rings.map(|ring| ChangeTexels::along(skeleton.changes.get(index), ring.share)),
    }
}
