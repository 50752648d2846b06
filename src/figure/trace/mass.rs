//! A trace in space: where one plant of it stands in the wind, and its puffs.

use glam::{DAffine3, DQuat, DVec3, Vec3};

use super::{Hold, Trace};
use crate::figure::plan::Plan;
use crate::figure::volume::extent::Puff;
use crate::figure::volume::stem::{Place, Stem};
use crate::figure::volume::{curve::Curve, stance::Stance};
use crate::hash::{self, Purpose};

/// One plant at one moment, in the space of its root.
pub struct Standing<'a> {
    trace: &'a Trace,
    plan: &'a Plan,
    root: Stem,
    /// From the trace's own space: by joint, and at rest.
    poses: Vec<DAffine3>,
    pub rest: DAffine3,
    /// What those multiply lengths by.
    pub zoom: f64,
    pub front: f32,
}

impl<'a> Standing<'a> {
    /// A plant that `is_traced` grows along its way. Any other is whole, and as large as its stature.
    pub fn new(trace: &'a Trace, stance: &Stance<'a>, root: &Stem, is_traced: bool) -> Self {
        let zoom = root.size / stance.plan.root_size * if is_traced { 1.0 } else { root.stature };
        let at =
            |place: DVec3| DAffine3::from_scale_rotation_translation(DVec3::splat(zoom), root.frame, place);
        let mut poses = trace.posed(stance.wind, stance.focus, root.frame, root.lee);
        let now = at(root.base.now);
        for pose in &mut poses {
            *pose = now * *pose;
        }
        let front = trace.front(if is_traced { root.stature as f32 } else { 1.0 });
        Self { trace, plan: stance.plan, root: *root, poses, rest: at(root.base.rest), zoom, front }
    }

    #[inline]
    pub fn pose(&self, hold: &Hold) -> &DAffine3 {
        &self.poses[usize::from(hold.joint)]
    }

    /// Nothing goes under the ground.
    #[inline]
    pub fn point(&self, hold: &Hold, point: DVec3) -> DVec3 {
        let point = self.pose(hold).transform_point3(point);
        point.with_y(point.y.max(self.root.floor))
    }

    /// Where a point of the trace takes its light.
    #[inline]
    pub fn home(&self, point: DVec3) -> Vec3 {
        (self.root.frame * point / self.plan.root_size).as_vec3()
    }

    /// A stem between two points of the trace, whose size there is `size`.
    pub fn stem(&self, hold: &Hold, [base, tip]: [DVec3; 2], size: f64, hash: u64) -> Stem {
        let straight = |chord| Curve([chord, DVec3::ZERO, DVec3::ZERO]);
        let home_size = size / self.plan.root_size;
        Stem {
            base: Place { now: self.point(hold, base), rest: self.rest.transform_point3(base) },
            curve: straight(self.pose(hold).transform_vector3(tip - base)),
            rest_curve: straight(self.rest.transform_vector3(tip - base)),
            size: size * self.zoom,
            swell: 1.0,
            log_size: home_size.ln(),
            home: self.home(base),
            home_size,
            hash,
            level: 1 + u32::from(hold.nesting),
            tones: [hold.way; 2],
            ..self.root
        }
    }

    /// A frond as a twig that is `swell` times as large, once it has begun to open.
    pub fn twig(&self, index: u32, swell: f64) -> Option<Stem> {
        let (trace, frond) = (self.trace, &self.trace.fronds[index as usize]);
        let size = self.plan.root_size * frond.size / trace.fronds[0].size
            * swell
            * frond.hold.unfolding(self.front);
        // Many leaves stand along the line that bears them.
        let is_twig = self.plan.foliage().is_some_and(|foliage| foliage.count > 4);
        let bearer =
            trace.lines.get(frond.hold.bearer as usize).filter(|line| is_twig && line.ends[1] == frond.place);
        let ends = [bearer.map_or(frond.place, |line| line.ends[0]), frond.place];
        (size > 0.0).then(|| Stem {
            frame: DQuat::from_mat3(&(self.pose(&frond.hold).matrix3 / self.zoom)).normalize()
                * frond.frame.as_dquat(),
            tint: self.root.tint
                + 0.25 * hash::signed(hash::child(0, frond.hold.joint.into()), Purpose::Tint) as f32,
            log_size: -2.5,
            level: frond.hold.nesting.into(),
            ..self.stem(&frond.hold, ends, size, hash::child(self.root.hash, index.into()))
        })
    }
}

impl Trace {
    /// About `budget` of each kind of item, in pieces of `grain`.
    pub fn puffs(&self, stance: &Stance, root: &Stem, grain: f64, budget: usize, mut take: impl FnMut(Puff)) {
        let standing = Standing::new(self, stance, root, true);
        let zoom = standing.zoom;
        let kept = |kind: usize| {
            let least = self.rankings[kind].least_for(4 * budget);
            self.rankings[kind].kept(least).iter().map(move |one| (one.index as usize, one.swell(least)))
        };
        let mut puff = |center: DVec3, radius: f64, area: f64, is_crown| {
            take(Puff { center: center.as_vec3(), radius: radius as f32, area: area as f32, is_crown });
        };
        for (line, swell) in
            kept(0).filter_map(|(index, swell)| Some((self.lines[index].grown(standing.front)?, swell)))
        {
            let [base, tip] = line.ends.map(|end| standing.point(&line.hold, end));
            let (length, radius) = (base.distance(tip), (line.widths[0] + line.widths[1]) / 4.0 * zoom);
            let pieces = (length / grain).clamp(1.0, 48.0).ceil();
            for piece in 0..pieces as u32 {
                let center = base.lerp(tip, (f64::from(piece) + 0.5) / pieces);
                puff(
                    center,
                    radius.max(length / pieces / 2.0),
                    1.7 * radius * length / pieces * swell,
                    false,
                );
            }
        }
        for ((index, swell), foliage) in kept(1).filter_map(|one| Some((one, stance.plan.foliage()?))) {
            let frond = &self.fronds[index];
            let share = frond.size / self.fronds[0].size * frond.hold.unfolding(standing.front);
            let leaf = foliage.size * stance.plan.root_size * share * zoom;
            let area = f64::from(0.5 * foliage.area() * foliage.count as f32 * stance.leafiness(root));
            let radius = leaf * f64::from(0.9 + 0.7 * foliage.stalk);
            puff(standing.point(&frond.hold, frond.place), radius, area * (leaf * swell).powi(2), true);
        }
        for (face, swell) in kept(2).map(|(index, swell)| (&self.faces[index], swell)) {
            let (corners, open) = (self.corners_of(face), face.hold.unfolding(standing.front));
            let place = |corner: DVec3| standing.point(&face.hold, face.base.lerp(corner, open));
            if face.area.sqrt() * zoom < grain {
                let center = corners.iter().sum::<DVec3>() / corners.len() as f64;
                let radius = corners.iter().map(|corner| corner.distance(center)).fold(0.0, f64::max);
                puff(
                    place(center),
                    radius * open * zoom,
                    0.5 * face.area * (open * zoom * swell).powi(2),
                    true,
                );
                continue;
            }
            for triangle in self.triangles_of(face) {
                let [a, b, c] = triangle.map(|index| place(corners[index as usize]));
                let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
                let rows = (longest / grain).clamp(1.0, 8.0).ceil() as u32;
                let area =
                    0.25 * (b - a).cross(c - a).length() * swell * swell / f64::from(rows * (rows + 1) / 2);
                for (row, column) in
                    (0..rows).flat_map(|row| (0..rows - row).map(move |column| (row, column)))
                {
                    let [down, across] =
                        [row, column].map(|step| (f64::from(step) + 1.0 / 3.0) / f64::from(rows));
                    puff(a + (b - a) * down + (c - a) * across, 0.6 * longest / f64::from(rows), area, true);
                }
            }
        }
    }
}
