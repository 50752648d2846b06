//! Wood as straight segments. A limb shares its last ring with the one that carries it on, so the two are one surface
//! and one bark.

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Quat, Vec3, Vec4};

use super::Making;
use super::change::ChangeTexels;
use super::collar::Collar;
use super::meshlet::{Extent, snorm, unorm};
use crate::motion::smoothstep;
use crate::plant::roots;
use crate::plant::skeleton::{Cluster, Piece, Skeleton};
use crate::render::volume::shading::paint;

/// A limb is carried on by one that is at least so thick beside it, and turns by no more than this cosine.
const HEIR_SHARE: f32 = 0.55;
const HEIR_COSINE: f32 = 0.55;
/// A twig that is shorter than so many of the least radii is the likelier to be left out.
const SHORTEST: f32 = 16.0;
/// Wood is a limb from so many times the median radius.
const LIMB_OVER_TWIG: f32 = 3.0;
/// One that stands for others is widened up to this radius, and then lengthened.
pub const WIDEST_PX: f32 = 0.5;
/// In a mesh for one frame, a limb may stray by so many samples from its segments.
const STRAY_PX: f32 = 0.8;
/// A living tree's bark roughens between these radii.
const SMOOTH_CM: (f32, f32) = (0.5, 9.0);
/// From this radius, a limb has all its ridges.
const STOUT_CM: f32 = 28.0;
/// There is a spur for so many leaves, whose radius is this share of their length.
const LEAVES_TO_SPUR: usize = 5;
const SPUR_RADIUS: f32 = 0.024;
/// Segments that are joined stray from their line by no more than the first share of their radius, and are no longer
/// than so many radii.
const JOINED: (f32, f32) = (0.45, 30.0);

/// Twin of `segment` in `shaders/volume/segment.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct SegmentTexels {
    /// Each with its radius.
    pub ends: [[f32; 4]; 2],
    pub bone: u16,
    pub at: [u8; 2],
    /// Then how far its roots stand out.
    pub tangents: [[i8; 4]; 2],
    /// Where its bark starts, and then the sine of how far its surface is tipped along it.
    seams: [[i8; 4]; 2],
    pub colors: [[u8; 4]; 2],
    pub lot: f32,
    pub lights: [EndLight; 2],
    changes: [ChangeTexels; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct EndLight {
    /// Of the sky and the ground: see `Skylight`.
    pub open: [[i8; 4]; 2],
    /// Radii along the bark.
    grain: f32,
    /// From 0 for young bark, which is smooth, to 1. Twice its limb's `slenderness` is added. It is -1 where the tree is not a living one.
    roughness: f32,
}

impl SegmentTexels {
    pub fn extent(&self) -> Extent {
        let [base, tip] = self.ends.map(Vec4::from);
        let (length, thickness) = (base.truncate().distance(tip.truncate()), base.w.max(tip.w));
        Extent {
            center: base.midpoint(tip).truncate(),
            radius: length / 2.0 + 2.0 * thickness + self.changes[1].reach(),
            area: 0.785 * (base.w + tip.w) * length,
            // What is translucent is never a tube.
            thickness: if self.colors[0][3] == u8::MAX { thickness } else { 0.0 },
            rank: (thickness / self.lot).min((thickness * length / (SHORTEST * self.lot)).sqrt()),
        }
    }

    /// What its chance of being drawn is multiplied by, where it is thicker than `stout`.
    fn favour(&self, stout: Option<f32>) -> f32 {
        stout.map_or(1.0, |stout| (self.ends[0][3].max(self.ends[1][3]) / stout).max(1.0).powi(2))
    }

    pub fn favoured(&self, stout: Option<f32>) -> Extent {
        Self { lot: self.lot / self.favour(stout), ..*self }.extent()
    }

    /// With the one that carries it on, if the two can be one. `strayed` is how far it is from its own pieces.
    fn joined(&self, next: &Self, strayed: &mut f32) -> Option<Self> {
        let [base, middle, tip] = [self.ends[0], self.ends[1], next.ends[1]].map(Vec4::from);
        let (chord, arm) = ((tip - base).truncate(), (middle - base).truncate());
        let share = arm.length() / chord.length();
        *strayed += arm.distance(chord * share) + 3.0 * (base.w.lerp(tip.w, share) - middle.w).abs();
        let is_in_line = *strayed < JOINED.0 * tip.w && chord.length() < JOINED.1 * tip.w;
        (is_in_line && self.bone == next.bone && self.tangents[0][3] == 0).then(|| {
            let mut both = *self;
            (both.ends[1], both.at[1], both.tangents[1], both.seams[1]) =
                (next.ends[1], next.at[1], next.tangents[1], next.seams[1]);
            (both.colors[1], both.lights[1], both.changes[1]) =
                (next.colors[1], next.lights[1], next.changes[1]);
            both
        })
    }

    /// The share of its like that is drawn, where a unit is so many of the least twig's radii.
    pub fn share(&self, scale: f32, stout: Option<f32>) -> f32 {
        let [base, tip] = self.ends.map(Vec4::from);
        self.favour(stout)
            * base.w.max(tip.w)
            * scale
            * (base.truncate().distance(tip.truncate()) * scale / SHORTEST).min(1.0)
    }
}

#[derive(Clone, Copy, Default)]
struct Ring {
    point: Vec3,
    radius: f32,
    tangent: Vec3,
    seam: Vec3,
    slope: f32,
    roots: f32,
    grain: f32,
    /// From 0 to 3. The slenderer a living limb is at its base, the fewer ridges go round it.
    slenderness: f32,
    /// The share of the way along its piece.
    share: f32,
}

/// The radius from which a forest's tree keeps its limbs at the cost of its twigs.
pub fn stoutness(segments: &[SegmentTexels]) -> Option<f32> {
    let mut radii: Vec<f32> = segments.iter().map(|segment| segment.ends[0][3]).collect();
    let middle = radii.len().checked_sub(1)? / 2;
    Some(LIMB_OVER_TWIG * *radii.select_nth_unstable_by(middle, f32::total_cmp).1)
        .filter(|radius| *radius > 0.0)
}

/// Unlit. A bent limb strays from its segments by up to `tolerance`, and what is thinner than that has open ends.
pub fn segments(skeleton: &Skeleton, making: Making, tolerance: f32) -> Vec<SegmentTexels> {
    let (heirs, mut segments) = (skeleton.heirs(), Vec::<SegmentTexels>::new());
    let (mut inherited, mut rings) = (vec![None::<Ring>; skeleton.wood.len()], Vec::new());
    // For each piece: what is left of a collar, and the segment that it carries on with how far that has strayed.
    let mut legacies = vec![(None::<Collar>, None::<(usize, f32)>); skeleton.wood.len()];
    for (index, piece) in skeleton.wood.iter().enumerate() {
        let length = piece.curve.chord().length() as f32;
        if !(length > 0.0
            && piece.radii[0].max(piece.radii[1]) > 0.0
            && (length + piece.base.length() as f32) < 1e15)
        {
            continue;
        }
        let sight =
            making.sight.map(|sight| sight(piece.base.as_vec3a(), 1.3 * length + piece.radii[0] as f32));
        let tolerance =
            sight.map_or(tolerance, |need| (STRAY_PX / need.px).clamp(tolerance, 20.0 * tolerance));
        let is_footed =
            piece.parent.is_none() && (piece.base.y - skeleton.floor).abs() < 1e-6 * f64::from(length);
        let is_first = roots::reach(skeleton, piece);
        let (collar, before) = legacies[index];
        let collar = if inherited[index].is_some() { collar } else { Collar::at_fork(skeleton, index) };
        let flares = (if is_first { making.roots } else { 0.0 }, collar);
        self::rings(skeleton, piece, inherited[index], flares, tolerance, &mut rings);
        let count = rings.len();
        let heir = heirs[index]
            .map(|heir| (heir as usize, &skeleton.wood[heir as usize]))
            .filter(|(_, heir)| heir.weight == piece.weight);
        let joint =
            heir.and_then(|(heir, piece)| Some((heir, joint(rings[count - 1], piece, skeleton.is_living)?)));
        if let Some((heir, ring)) = joint {
            (rings[count - 1], inherited[heir]) = (ring, Some(ring));
        } else if rings[count - 1].radius > tolerance {
            // A living tree's thick ends have been broken or sawn.
            let end = rings[count - 1];
            let height = if skeleton.is_living && heirs[index].is_none() { 0.15 } else { 1.0 };
            rings
                .extend(cap(end, 1.0).map(|ring| Ring { point: end.point.lerp(ring.point, height), ..ring }));
        }
        let first = rings[0];
        if is_footed {
            // It goes on under the ground, which may slope.
            rings.insert(0, Ring { point: first.point - Vec3::Y * 0.12 * first.radius, ..first });
        } else if inherited[index].is_none()
            && first.radius > tolerance
            && (piece.parent.is_none() || skeleton.is_stepped)
        {
            rings.splice(0..0, cap(first, -1.0).into_iter().rev());
        }
        let mut last = before.filter(|_| making.is_sparing);
        for next in rings.windows(2).map(|pair| segment(skeleton, index, [pair[0], pair[1]])) {
            let both =
                last.as_mut().and_then(|(at, strayed)| Some((*at, segments[*at].joined(&next, strayed)?)));
            if let Some((at, both)) = both {
                segments[at] = both;
            } else {
                last = making.is_sparing.then_some((segments.len(), 0.0));
                segments.push(next);
            }
        }
        if let Some((heir, _)) = joint {
            legacies[heir] = (collar.and_then(|collar| collar.after(length)), last);
        }
    }
    segments.extend(
        skeleton
            .clusters
            .iter()
            .enumerate()
            .filter(|_| making.has_spurs)
            .flat_map(|cluster| spurs(skeleton, cluster)),
    );
    segments
}

/// The short shoots from a twig to some of its leaves.
fn spurs<'a>(
    skeleton: &'a Skeleton,
    (number, cluster): (usize, &'a Cluster),
) -> impl Iterator<Item = SegmentTexels> + 'a {
    let leaves = skeleton.leaves_of(cluster).iter().step_by(LEAVES_TO_SPUR);
    leaves.zip(1u8..=8).filter_map(move |(leaf, count)| {
        let (base, tip) = (cluster.chord * leaf.at, leaf.offset + leaf.axis * leaf.length);
        let tangent = (tip - base).try_normalize()?;
        let rings = [(base, 1.0), (tip, 0.6)].map(|(point, share)| Ring {
            point: cluster.origin.as_vec3() + point,
            radius: share * SPUR_RADIUS * leaf.length,
            tangent,
            seam: tangent.any_orthonormal_vector(),
            share: leaf.at,
            ..Ring::default()
        });
        Some(SegmentTexels {
            lot: (cluster.lot + 0.618_034 * f32::from(count)).fract().max(1e-7),
            changes: [ChangeTexels::along(skeleton.changes.clusters.get(number), leaf.at); 2],
            ..segment(skeleton, cluster.twig? as usize, rings)
        })
    })
}

fn rings(
    skeleton: &Skeleton,
    piece: &Piece,
    first: Option<Ring>,
    (roots, collar): (f32, Option<Collar>),
    tolerance: f32,
    rings: &mut Vec<Ring>,
) {
    let (length, widest) = (piece.curve.chord().length() as f32, piece.radius(0.0) as f32);
    let bending = piece.curve.bending(0.0).max(piece.curve.bending(1.0)) as f32;
    // Long limbs are cut too, so that they can bend and take their light as they go.
    let wanted = (bending / (8.0 * tolerance.max(0.04 * widest))).sqrt().max(length / (70.0 * tolerance));
    let is_flared = piece.flare > 0.0 || roots > 0.0;
    let count = if is_flared && skeleton.is_living {
        3.0
    } else if is_flared {
        14.0
    } else {
        wanted.clamp(1.0, 12.0).round().max(collar.map_or(1.0, |collar| collar.rings(length)))
    };
    let radius_at = |share: f32| {
        piece.radius(share.into()) as f32 * collar.map_or(1.0, |collar| collar.factor(share * length))
    };
    rings.clear();
    for step in 0..=count as u8 {
        let share = (f32::from(step) / count).powi(if is_flared { 2 } else { 1 });
        let point = skeleton
            .point(piece, share.into())
            .max(glam::DVec3::new(f64::MIN, skeleton.floor, f64::MIN))
            .as_vec3();
        let tangent = piece.curve.tangent(share.into()).normalize_or(glam::DVec3::Y).as_vec3();
        // A twig that stands for others has their width, up to what its whole subtree could hide.
        let own = radius_at(share);
        let radius = (own * piece.weight).min(own.max(length * piece.weight.sqrt() / 4.0));
        let before = rings.last().copied().or(first).unwrap_or(Ring {
            point,
            radius,
            tangent,
            seam: tangent.any_orthonormal_vector(),
            grain: if skeleton.is_living { 2.0 } else { 40.0 } * piece.lot,
            slenderness: if skeleton.is_living {
                (STOUT_CM / piece.radii[0] as f32).log2().ceil().clamp(0.0, 3.0)
            } else {
                0.0
            },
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
        });
    }
    if let Some(first) = first {
        rings[0] = Ring { share: 0.0, ..first };
    }
}

/// The ring between a limb's last and the piece that carries it on, if the two are alike enough.
fn joint(last: Ring, heir: &Piece, is_living: bool) -> Option<Ring> {
    let (tangent, radius) = (heir.curve.tangent(0.0).normalize_or_zero().as_vec3(), heir.radii[0] as f32);
    // A living tree's thick wood is made of short pieces, which have been smoothed.
    let is_long = is_living || heir.curve.chord().length() as f32 > last.radius;
    (is_long
        && tangent.dot(last.tangent) > HEIR_COSINE
        && (HEIR_SHARE..1.3).contains(&(radius / last.radius)))
    .then(|| {
        let tangent = (tangent + last.tangent).normalize();
        let seam = Quat::from_rotation_arc(last.tangent, tangent) * last.seam;
        Ring { tangent, seam, radius: last.radius.max(radius), grain: last.grain, ..last }
    })
}

/// Half a ball on a ring, along its tangent or against it.
fn cap(ring: Ring, side: f32) -> [Ring; 3] {
    [0.55f32, 1.1, std::f32::consts::FRAC_PI_2].map(|angle| Ring {
        point: ring.point + ring.tangent * ring.radius * angle.sin() * side,
        radius: ring.radius * angle.cos().max(0.0),
        slope: angle.sin() * side,
        grain: ring.grain + angle * side,
        ..ring
    })
}

fn segment(skeleton: &Skeleton, index: usize, rings: [Ring; 2]) -> SegmentTexels {
    let piece = &skeleton.wood[index];
    let [base, tip] = piece.fills.map(|fill| fill.color(&skeleton.gradient));
    SegmentTexels {
        ends: rings.map(|ring| ring.point.extend(ring.radius).into()),
        bone: piece.grip.bone as u16,
        at: rings.map(|ring| unorm(piece.grip.at[0].lerp(piece.grip.at[1], ring.share))),
        tangents: rings.map(|ring| snorm(ring.tangent.extend(ring.roots))),
        seams: rings.map(|ring| snorm(ring.seam.extend(ring.slope))),
        colors: rings.map(|ring| paint(base.lerp(tip, ring.share))),
        lot: piece.lot.max(1e-7),
        lights: rings.map(|ring| EndLight {
            open: [[0; 4]; 2],
            grain: ring.grain,
            roughness: if skeleton.is_living {
                smoothstep(SMOOTH_CM.0, SMOOTH_CM.1, ring.radius) + 2.0 * ring.slenderness
            } else {
                -1.0
            },
        }),
        changes: rings.map(|ring| ChangeTexels::along(skeleton.changes.wood.get(index), ring.share)),
    }
}
