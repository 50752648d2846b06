//! Paints a part's limb, in straight pieces, and the trunk's roots.

use std::f64::consts::TAU;

use glam::{DVec3, FloatExt, Vec2, Vec3A};

use super::bunch::passed;
use super::daylight::{SNOW, albedo};
use super::instances::{Batch, Core, Sheet};
use super::sight::Sight;
use super::survey::{Part, Role};
use crate::color::{self, Color};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::plant::growth::recursive::spatial::root_girth;
use crate::plant::growth::recursive::stem::Stem;
use crate::rules::curve::Curve;
use crate::scene::settings::Bark;

/// From this radius in pixels a limb has a core.
const ROUND_PX: f32 = 2.6;
/// And from this one, bark. Twin of `BARK_PX` in `shaders/bark.wgsl`.
const BARK_PX: f32 = 5.0;
/// A straight piece strays no further than this from the curve, in pixels.
const TOLERANCE: f32 = 0.5;
/// The largest radius that a bough has in an endless dive, in the picture's heights.
const STOUTEST: f32 = 0.035;
const ROOTS: u64 = 7;

/// A point on a limb's centre line.
#[derive(Clone, Copy)]
struct Knot {
    at: f32,
    /// In view space.
    point: Vec3A,
    radius: f32,
    /// The shares of the sun and the sky.
    light: Vec2,
    color: Color,
}

/// What a turtle's line has that its stem does not say.
#[derive(Clone, Copy, Default)]
pub struct Finish {
    /// The width at its tip over that at its base.
    pub tip: Option<f64>,
    /// It replaces the gradient.
    pub color: Option<Color>,
    /// How far along the bark it starts, in radii.
    pub grain: f32,
}

struct Limb<'a> {
    finish: Finish,
    sight: &'a Sight<'a>,
    stem: &'a Stem,
    radius: &'a dyn Fn(f64) -> f64,
    /// How much nearer it is at rest.
    lag: f32,
    weight: f32,
    seen: f32,
    is_footed: bool,
    is_root: bool,
}

pub fn paint(sight: &Sight, part: &Part, finish: Finish, batch: &mut Batch) {
    let (stem, spatial) = (&part.stem, &sight.spatial);
    let base = sight.view(stem.base.now);
    let pen = sight.figure.plan.pen_px().map(|pen| pen / 2.0 / f64::from(sight.scale(base.z)));
    let narrowing = if part.role == Role::Stub { 0.85 * (stem.remaining - 2.0).min(1.0) } else { 0.0 };
    let left = |at: f64| finish.tip.map_or(1.0 - narrowing * at * at, |tip| 1.0.lerp(tip, at));
    let radius = |at: f64| pen.unwrap_or_else(|| spatial.radius(stem, at) * left(at));
    // A thin limb that is hardly seen is not missed.
    let px = radius(0.0) as f32 * sight.scale(base.z);
    let weight = part.weight
        * smoothstep(
            0.16,
            0.26,
            part.seen * part.seen.sqrt() / sight.thrift.max(1.0)
                * (px * 1080.0 / sight.px).max(px).clamp(0.3, 2.5)
                + 0.1 * (px * (1.0 - sight.immersion) - 2.0 * ROUND_PX).max(0.0),
        );
    if weight == 0.0 || px == 0.0 || part.role == Role::Distant {
        return;
    }
    let (lag, seen) = (sight.view(stem.base.rest).z - base.z, part.seen);
    let is_footed = stem.level == 0 || stem.base.now.y - stem.floor < 1.5 * stem.size;
    Limb { finish, sight, stem, radius: &radius, lag, weight, seen, is_footed, is_root: false }.paint(batch);
    if stem.level == 0 && spatial.habit.roots > 0.0 && pen.is_none() && px > ROUND_PX {
        for index in 0..ROOTS {
            let (root, thickest) = root(sight, stem, index);
            let radius = |at: f64| thickest * (1.0 - 0.62 * at);
            Limb {
                finish,
                sight,
                stem: &root,
                radius: &radius,
                lag,
                weight,
                seen: 1.0,
                is_footed,
                is_root: true,
            }
            .paint(batch);
        }
    }
}

/// A buttress that leaves the trunk and runs into the ground, and its radius where it starts.
fn root(sight: &Sight, trunk: &Stem, index: u64) -> (Stem, f64) {
    let hash = hash::child(!trunk.hash, index);
    let random = |purpose| hash::signed(hash, purpose);
    let (z, x) = ((index as f64 + 0.35 * random(Purpose::Angle)) * TAU / ROOTS as f64).sin_cos();
    let (out, radius) = (DVec3::new(x, 0.0, z), sight.spatial.radius(trunk, 0.25));
    let foot = sight.spatial.radius(trunk, 0.0);
    let height = (radius * (1.7 + 0.4 * random(Purpose::Bow))).min(0.7 * trunk.curve.chord().length());
    let reach = 0.6 * foot + radius * sight.spatial.habit.roots * (1.7 + 0.6 * random(Purpose::Length));
    let at = height / trunk.curve.chord().length().max(1e-300);
    let start = trunk.curve.at(at) + out * 0.25 * radius;
    let aside = out.cross(DVec3::Y) * 0.25 * radius * random(Purpose::Snake);
    let points = [
        out * 0.6 * foot + DVec3::Y * 0.2 * height,
        out * 0.55 * reach + aside,
        out * reach - aside - DVec3::Y * 0.25 * radius,
    ];
    let curve = Curve::bezier(points.map(|point| point - start));
    let mut root = Stem {
        curve,
        rest_curve: curve,
        hash,
        level: 1,
        floor: f64::NEG_INFINITY,
        tones: [trunk.tones[0]; 2],
        ..*trunk
    };
    (root.base.now, root.base.rest) = (root.base.now + start, root.base.rest + start);
    root.collar =
        (trunk.curve.tangent(0.0).normalize_or_zero() * radius / (trunk.size * trunk.swell)).as_vec3();
    (root, radius * (0.52 + 0.08 * random(Purpose::Tint)))
}

/// A trunk that is too far off to have a shape. `ends` are in view space.
pub fn pole(sight: &Sight, stem: &Stem, ends: [Vec3A; 2], weight: f32, batch: &mut Batch) {
    let (radius, light) =
        (sight.spatial.radius(stem, 0.3) as f32, passed(sight.light(stem, glam::Vec3::Y * 0.5), 0.8));
    let knot = |point, share: f32, tone| Knot {
        at: 0.0,
        point,
        radius: radius * share,
        light,
        color: sight.figure.plan.gradient.at(tone),
    };
    strand(sight, &[knot(ends[0], 1.0, 0.0), knot(ends[1], 0.35, 0.25)], 0.0, weight, false, batch);
}

/// A stalk or a twig that is too fine to have a shape. `ends` are in view space.
pub fn hair(
    sight: &Sight,
    stem: &Stem,
    ends: [Vec3A; 2],
    lag: f32,
    radius: f32,
    light: Vec2,
    batch: &mut Batch,
) {
    let color = sight.figure.plan.gradient.at(stem.tones[1].lerp(1.0, 0.6));
    thread(sight, ends, [radius; 2], (lag, 1.0), light, color, batch);
}

/// One strand in one light, with its lag and its opacity. `ends` are in view space.
#[inline]
pub fn thread(
    sight: &Sight,
    ends: [Vec3A; 2],
    radii: [f32; 2],
    (lag, weight): (f32, f32),
    light: Vec2,
    color: Color,
    batch: &mut Batch,
) {
    let knots = [0, 1].map(|end| {
        let (near, far) = sight.presence(ends[end].z);
        Knot { at: 0.0, point: ends[end], radius: radii[end] * near * far, light, color }
    });
    strand(sight, &knots, lag, weight, false, batch);
}

impl Limb<'_> {
    fn paint(&self, batch: &mut Batch) {
        self.divide([self.knot(0.0), self.knot(1.0)], 0, batch);
    }

    fn knot(&self, at: f32) -> Knot {
        let (sight, stem) = (self.sight, self.stem);
        let point = sight.view(stem.point(at.into()));
        // The eye is never inside a limb.
        let room = if sight.inverse_distance > 0.0 {
            0.5 * point.distance(Vec3A::Z / sight.inverse_distance)
        } else {
            1e3
        };
        let radius = (self.radius)(at.into()) as f32;
        // A thick limb is not in its own shadow.
        let aside =
            sight.spatial.sun * (1.3 * radius * (stem.unit_size / stem.size) as f32).min(3.0 * sight.cell());
        let (near, far) = sight.presence(point.z);
        // In an endless dive no bough becomes a wall.
        let crowding = radius * sight.scale(point.z) / (STOUTEST * sight.px)
            * sight.immersion
            * smoothstep(-0.5, -1.5, stem.log_size as f32);
        let slim = radius / (1.0 + crowding * crowding).sqrt();
        Knot {
            at,
            point,
            radius: slim.min(room) * near * far * self.weight.sqrt(),
            light: passed(sight.light(stem, stem.unit_point(at.into()) + aside), 0.8),
            color: self
                .finish
                .color
                .unwrap_or_else(|| sight.figure.plan.gradient.at(stem.tones[0].lerp(stem.tones[1], at))),
        }
    }

    /// Halves a stretch until it is straight, evenly lit, and of one scale.
    fn divide(&self, [start, end]: [Knot; 2], halvings: u32, batch: &mut Batch) {
        let sight = self.sight;
        let (span, length) = (end.at - start.at, start.point.distance(end.point));
        let sag = self.stem.curve.bending(start.at.into()).max(self.stem.curve.bending(end.at.into())) as f32
            * span
            * span
            / 8.0;
        let middle = start.point.midpoint(end.point);
        if !sight.shows(
            middle,
            length / 2.0 + sag + start.radius.max(end.radius).max((self.radius)(start.at.into()) as f32),
        ) {
            return;
        }
        let scale = sight.scale(start.point.z.max(end.point.z));
        let is_thick = start.radius.max(end.radius) * scale > ROUND_PX * sight.coarseness.clamp(1.0, 1.8);
        let bulge = if self.is_footed {
            ((self.radius)(start.at.midpoint(end.at).into())
                - (self.radius)(start.at.into()).midpoint((self.radius)(end.at.into())))
            .abs() as f32
        } else {
            0.0
        };
        let tolerance = TOLERANCE
            * (sight.grain / 20.0).max(1.0)
            * (2.5 - 1.5 * self.seen.sqrt())
            * if is_thick { 1.0 } else { 1.6 + 1.4 * sight.spatial.leafiness(self.stem) };
        let is_rough = (sag + bulge) * scale > tolerance
            || length * scale > 0.06 * sight.px.max(300.0) + 2.0 * start.radius * scale;
        if is_rough && halvings < 16 {
            let between = self.knot(start.at.midpoint(end.at));
            self.divide([start, between], halvings + 1, batch);
            self.divide([between, end], halvings + 1, batch);
            return;
        }
        if strand(sight, &[start, end], self.lag, self.weight.sqrt(), self.is_footed, batch)
            && is_thick
            && start.color.w.min(end.color.w) > 0.999
        {
            batch.cores.push(self.core([start, end]));
        }
    }

    fn core(&self, knots: [Knot; 2]) -> Core {
        let (sight, stem) = (self.sight, self.stem);
        let z = knots[0].point.z.midpoint(knots[1].point.z);
        let (depth, slope) = (sight.depth(z), sight.slope(z));
        let ball = |point: Vec3A, radius: f32| {
            let scale = sight.scale(point.z);
            let nearer = if sight.inverse_distance > 0.0 {
                (sight.depth(point.z) - depth) / slope
            } else {
                (point.z - z) * scale
            };
            (point.truncate() * scale + sight.middle).extend(nearer).extend(radius * scale).to_array()
        };
        let size = (stem.size * stem.swell) as f32;
        // Bark has the scale of the grown limb's own radius.
        let stretch = (stem.curve.chord().length() * root_girth(stem.stature)
            / (self.radius)(0.3).max(1e-300))
        .min(200.0) as f32;
        let grain = knots.map(|knot| {
            64.0 * hash::unit(stem.hash, Purpose::Gnarl) as f32 + self.finish.grain + knot.at * stretch
        });
        let bark = if knots[0].radius.max(knots[1].radius) * sight.scale(z)
            > BARK_PX * sight.coarseness.clamp(1.0, 2.5)
        {
            sight.spatial.habit.bark
        } else {
            Bark::None
        };
        let flags = [
            knots[0].at == 0.0,
            knots[1].at == 1.0,
            self.is_footed,
            stem.unit_size > 0.75
                && stem.level < 2
                && sight.figure.plan.rule(stem.rule).is_stem
                && !self.is_root,
        ];
        let has_collar =
            stem.collar != glam::Vec3::ZERO && sight.presence(sight.view(stem.base.now).z).0 > 0.0;
        let seam = sight.view(stem.sway * stem.frame * DVec3::X);
        Core {
            ends: knots.map(|knot| ball(knot.point, knot.radius)),
            depth_and_grain: [depth, slope, grain[0], grain[1]],
            seam: seam
                .extend(smoothstep(0.75, 0.1, stem.tones[0].lerp(stem.tones[1], knots[0].at)))
                .to_array(),
            light: [knots[0].light.x, knots[1].light.x, knots[0].light.y, knots[1].light.y],
            collar: if has_collar {
                ball(sight.view(stem.base.now), stem.collar.length() * size)
            } else {
                [0.0; 4]
            },
            collar_axis: (sight.turn * Vec3A::from(stem.collar.normalize_or_zero())).to_array(),
            flags: (8..).zip(flags).fold(bark as u32, |bits, (bit, flag)| bits | u32::from(flag) << bit),
            colors: [knots[0].color, knots[1].color.with_w(sight.haziness(z))].map(color::bytes),
        }
    }
}

/// Returns whether it reaches into the region.
#[inline]
fn strand(
    sight: &Sight,
    knots: &[Knot; 2],
    lag: f32,
    weight: f32,
    is_footed: bool,
    batch: &mut Batch,
) -> bool {
    let scales = knots.map(|knot| sight.scale(knot.point.z));
    let [base, tip] = [0, 1].map(|end| knots[end].point.truncate() * scales[end] + sight.middle);
    let across = [0, 1].map(|end| knots[end].radius * scales[end]);
    let widest = across[0].max(across[1]);
    if widest < 1e-3
        || (base.max(tip) + widest + 1.0).min_element() < 0.0
        || (base.min(tip) - widest - 1.0).cmpgt(sight.region).any()
    {
        return false;
    }
    let (z, color) = (knots[0].point.z.midpoint(knots[1].point.z), knots[0].color.midpoint(knots[1].color));
    // A thin limb shows all of its round side here, and a thick one only its rim.
    let left = (tip - base).normalize_or(Vec2::Y).perp();
    let aside = 0.6 + 0.35 * smoothstep(ROUND_PX, 2.0 * ROUND_PX, widest);
    let (light, alpha) = (knots[0].light.midpoint(knots[1].light), color.w * weight);
    let colors = [aside, -aside].map(|side| {
        let normal = Vec3A::from((left * side).extend((1.0 - side * side).sqrt()));
        let snow = sight.snow
            * smoothstep(0.25, 0.75, normal.dot(sight.daylight.up))
            * smoothstep(1e-4, 2e-3, widest / sight.px).max(0.25);
        sight.shown(
            sight.daylight.wood(albedo(color).lerp(SNOW, snow), normal, light),
            sight.haziness(z),
            alpha,
        )
    });
    // Behind its own core, whose rim it only completes.
    let depths = knots.map(|knot| sight.depth(knot.point.z - 0.3 * knot.radius));
    batch.add(
        z + lag,
        Sheet {
            base: base.into(),
            axis: (tip - base).into(),
            across,
            depths,
            colors,
            kind: if is_footed { Sheet::FOOTED } else { Sheet::STRAND },
            detail: 0,
            fullness: 0,
            shape: 0,
        },
    );
    true
}
