//! The walk in space: which limbs are in view, and which subtrees are small enough to be clouds.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DMat3, DVec3, FloatExt, Mat3A, Vec2, Vec3, Vec3A};
use rayon::prelude::*;

use super::approach;
use super::daylight::{self, Daylight, exposed, packed};
use super::eye::Eye;
use super::setting::{Setting, immersion};
use crate::color::Gradient;
use crate::figure::Figure;
use crate::figure::volume::light::Lighting;
use crate::figure::volume::stance::Stance;
use crate::figure::volume::stem::Stem;
use crate::frame::{detail::Detail, region::Region, shot::Shot};
use crate::motion::smoothstep;
use crate::motion::wind::FLUTTERS;

/// What is nearer than this share of the way to the point looked at has shrunk away, and from here it is whole.
pub const NEAR: (f32, f32) = (0.42, 0.72);
/// An endless tree fades into the distance between these multiples of that way.
pub const FAR: (f32, f32) = (1.9, 3.4);
/// An orthographic view is so many of its heights deep, each way.
const DEEPEST: f32 = 2000.0;
/// A subtree that spreads over fewer grains than this is a cloud, and over more than this is opened.
const CLOUD_GRAINS: (f32, f32) = (0.74, 0.84);
/// The grain is this share of the picture's height, but from and to so many pixels.
const GRAIN: (f32, f32, f32) = (1.0 / 37.0, 1.7, 26.0);
/// So many pixels of that height do not count, as a small picture can afford to be more exact.
const SMALL_PICTURE: f32 = 120.0;
/// Bare twigs hide nothing, so their clouds are smaller by this factor.
const BARE_FINENESS: f32 = 2.6;
const PALETTE: usize = 32;

/// All that the walk and the painters share. Stems are in view space's unit and from its origin, but not turned.
pub struct Sight<'a> {
    pub shot: &'a Shot,
    pub figure: &'a Figure,
    pub stance: Stance<'a>,
    pub eye: Eye,
    /// From the scene's axes to the view's.
    pub turn: Mat3A,
    exact_turn: DMat3,
    pub closeness: f32,
    distance: f32,
    /// The sky's opacity.
    has_air: f32,
    /// The colour of the air, in sRGB.
    pub haze: Vec3A,
    /// The picture's height in pixels, where its middle lies in the region, and the region's size.
    pub px: f32,
    pub middle: Vec2,
    pub region: Vec2,
    /// Half the picture's sides, in heights.
    pub half: Vec2,
    /// The side in pixels under which tufts are merged.
    pub grain: f32,
    pub coarseness: f32,
    pub has_tufts: bool,
    pub is_endless: bool,
    pub daylight: Daylight,
    lighting: &'a Lighting,
    pub immersion: f32,
    /// Multiplies distances before they fade: 0 until the view is deep in the crown.
    shallowness: f32,
    pub flutters: [Vec2; FLUTTERS],
    /// The leaves' albedo and alpha, by tint.
    pub palette: [(Vec3A, f32); PALETTE],
}

/// A limb that is in view.
#[derive(Clone, Copy)]
pub struct Part {
    pub stem: Stem,
    /// The shares in which it is drawn as itself, and all that grows from it as a cloud.
    pub weight: f32,
    pub cloud: f32,
    /// The share of it that the foliage in front lets be seen.
    pub seen: f32,
    /// All that should have grown from it is missing, so it ends in a point.
    pub is_stub: bool,
}

#[derive(Default)]
pub struct Survey {
    /// What each task has found.
    pub groups: Vec<Vec<Part>>,
}

impl<'a> Sight<'a> {
    pub fn new(shot: &'a Shot, setting: &'a Setting, region: Region, detail: Detail) -> Self {
        let (eye, size) = (setting.eye, shot.size.as_vec2());
        let stance = shot.stance().expect("a shot with a setting has volume");
        let exact_turn = eye.axes().transpose();
        let turn = Mat3A::from(exact_turn.as_mat3());
        let colors = shot.figure.plan.foliage().map(|foliage| &foliage.colors);
        let tint = |index: usize| {
            colors.map(|colors| colors.at(index as f32 / (PALETTE - 1) as f32)).unwrap_or_default()
        };
        Self {
            shot,
            figure: &shot.figure,
            stance,
            eye,
            turn,
            exact_turn,
            closeness: eye.closeness as f32,
            distance: eye.distance() as f32,
            has_air: shot.settings.style.background.last().map_or(0.0, |color| color.w),
            haze: Vec3A::from_vec4(Gradient::new(&shot.settings.style.background).at(1.0)),
            px: size.y,
            middle: region.middle_of(shot.size).as_vec2(),
            region: region.size.as_vec2(),
            half: size / size.y / 2.0,
            grain: (GRAIN.0 * (size.y - SMALL_PICTURE)).clamp(GRAIN.1, GRAIN.2)
                * (detail.coarseness as f32).powf(0.6),
            coarseness: detail.coarseness as f32,
            has_tufts: detail.has_tufts,
            is_endless: stance.renewal < 0.0,
            daylight: Daylight::new(turn * Vec3A::from(setting.sun), turn.y_axis, shot.settings.style.ground),
            lighting: &setting.lighting,
            immersion: immersion(&stance),
            shallowness: smoothstep(0.3, 4.0, -stance.renewal as f32),
            flutters: shot.wind.flutters(),
            palette: std::array::from_fn(|index| (daylight::albedo(tint(index)), tint(index).w)),
        }
    }

    #[inline]
    pub fn view(&self, point: DVec3) -> Vec3A {
        (self.exact_turn * point).as_vec3a()
    }

    /// Pixels for a unit of view space at this z.
    #[inline]
    pub fn scale(&self, z: f32) -> f32 {
        self.px / (1.0 - z * self.closeness).max(0.04 * NEAR.0)
    }

    /// What the depth buffer holds for this z.
    #[inline]
    pub fn depth(&self, z: f32) -> f32 {
        if self.closeness > 0.0 { 0.03 * NEAR.0 / self.px * self.scale(z) } else { 0.5 + z * (0.5 / DEEPEST) }
    }

    /// How the depth changes for each pixel nearer than this z.
    pub fn slope(&self, z: f32) -> f32 {
        if self.closeness > 0.0 { self.depth(z) * self.closeness / self.px } else { 0.5 / DEEPEST / self.px }
    }

    /// What is left of the size of what the eye is about to pass, and of the opacity of what is far off.
    #[inline]
    pub fn presence(&self, z: f32) -> (f32, f32) {
        let remoteness = if self.is_endless { 1.0 - z / self.distance } else { 1.0 - z * self.closeness };
        // Until the view is well inside the crown, its far side stays, and so does more of what is near.
        let near = smoothstep(NEAR.0, NEAR.1, remoteness * (2.2 - 1.2 * self.immersion));
        (near, if self.is_endless { smoothstep(FAR.1, FAR.0, remoteness * self.shallowness) } else { 1.0 })
    }

    /// The share in which the air's colour replaces that of what is at this z.
    #[inline]
    pub fn haziness(&self, z: f32) -> f32 {
        0.4 * self.has_air * smoothstep(0.7 * FAR.0, FAR.1, (1.0 - z / self.distance) * self.shallowness)
    }

    /// From light to what the GPU reads.
    #[inline]
    pub fn shown(&self, light: Vec3A, haziness: f32, alpha: f32) -> [u8; 4] {
        packed(exposed(light).lerp(self.haze, haziness), alpha)
    }

    /// Whether a ball of view space can show in the picture.
    #[inline]
    pub fn shows(&self, center: Vec3A, radius: f32) -> bool {
        let slant = self.half * self.closeness;
        let beside = center.truncate().abs() - self.half + slant * center.z;
        beside.cmple((1.0 + slant * slant).sqrt() * radius + 2.0 / self.px).all()
            && self.presence(center.z - radius).0 > 0.0
            && self.presence(center.z + radius).1 > 0.0
            && (self.closeness > 0.0 || center.z.abs() - radius < DEEPEST)
    }

    /// The optical depth toward the sun, and the share of the sky, at a place on a stem.
    #[inline]
    pub fn light(&self, stem: &Stem, home: Vec3) -> Vec2 {
        let Vec2 { x: depth, y: sky } = self.lighting.at(home);
        // A sapling's crown is thinner than the grown one, whose light it takes.
        let youth = 0.3 + 0.7 * self.stance.stature as f32;
        let whole = Vec2::new(depth * youth, 1.0 - (1.0 - sky) * youth);
        let among = Vec2::new(
            (0.35 - 0.55 * stem.exposure.x).clamp(0.0, 3.0),
            (0.65 + 0.15 * stem.exposure.y).clamp(0.3, 1.0),
        );
        whole.lerp(among, self.immersion)
    }

    /// Of the grid of light, in a tree whose root has size 1.
    pub fn cell(&self) -> f32 {
        self.lighting.cell()
    }

    /// Adds a stem's part if it shows, and returns the weight with which its children are to be visited.
    #[inline]
    fn visit(
        &self,
        stance: &Stance,
        stem: &Stem,
        weight: f32,
        is_opened: bool,
        parts: &mut Vec<Part>,
    ) -> f32 {
        let crowns = &self.figure.crowns;
        if !self.shows(self.view(stem.base.now), crowns.reach(stance, stem).min(1e18) as f32) {
            return 0.0;
        }
        let ([summary, next], share) = crowns.about(stance, stem);
        let size = (stem.size * stem.swell) as f32;
        let spread = summary.spread.lerp(next.spread, share) * size;
        let grains = spread * self.scale(self.view(stem.base.rest).z) / self.grain
            * if stance.plan.foliage().is_some() { 1.0 } else { BARE_FINENESS };
        let opened = if stem.remaining <= 0.0 || is_opened {
            1.0
        } else {
            smoothstep(CLOUD_GRAINS.0, CLOUD_GRAINS.1, grains)
        };

        parts.push(Part { stem: *stem, weight, cloud: weight * (1.0 - opened), seen: 1.0, is_stub: false });
        if is_opened { 0.0 } else { weight * opened }
    }
}

impl Survey {
    /// Makes the grain coarser until the walk is within `budget` stems. Returns whether it came to be.
    pub fn take(&mut self, sight: &mut Sight, budget: usize) -> bool {
        let shot = sight.shot;
        if shot.progress <= 0.0 {
            self.groups.clear();
            return true;
        }
        let distance = sight.eye.distance();
        let reach = 1.5 * f64::from(FAR.1) * distance.max(sight.half.length().into());
        let starts = approach::starts(sight.figure, &sight.stance, shot.seed, &shot.view, reach);
        sight.stance.eye = (shot.refinement > 0.0).then(|| (sight.eye.axes().z_axis * distance, distance));
        for _ in 0..3 {
            if self.walk(sight, &starts, budget.min(400_000)) {
                return true;
            }
            sight.grain *= 2.0;
        }
        false
    }

    fn walk(&mut self, sight: &Sight, starts: &[approach::Start], budget: usize) -> bool {
        const TASKS: usize = 96;
        let stance = &sight.stance;
        let mut first = Vec::new();
        let mut queue: std::collections::VecDeque<_> =
            starts.iter().map(|start| (start.stem, 1.0, start.is_opened)).collect();
        let open = |(stem, weight, is_opened): &(Stem, f32, bool),
                    parts: &mut Vec<Part>,
                    push: &mut dyn FnMut((Stem, f32, bool))| {
            let weight = sight.visit(stance, stem, *weight, *is_opened, parts);
            if weight > 0.0 {
                let mut is_stub = stem.remaining >= 2.0;
                stance.children(stem, |_, child| {
                    is_stub = false;
                    push((*child, weight, false));
                });
                parts.last_mut().into_iter().for_each(|part| part.is_stub = is_stub);
            }
        };
        while queue.len() < TASKS && first.len() < budget {
            let Some(next) = queue.pop_front() else { break };
            open(&next, &mut first, &mut |child| queue.push_back(child));
        }
        let spent = AtomicUsize::new(first.len());
        self.groups.pop();
        self.groups.resize_with(queue.len(), Vec::new);
        self.groups.par_iter_mut().zip(queue.make_contiguous()).for_each(|(parts, start)| {
            parts.clear();
            let (mut stack, mut visited) = (vec![*start], 0);
            while let Some(next) = stack.pop() {
                open(&next, parts, &mut |child| stack.push(child));
                visited += 1;
                if visited % 256 == 0 && spent.fetch_add(256, Ordering::Relaxed) > budget {
                    return;
                }
            }
        });
        self.groups.push(first);
        spent.into_inner() < budget
    }
}
