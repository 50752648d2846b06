//! A trace in space: where one plant of it stands in the wind, and its spheres.

use glam::{DAffine3, DQuat, DVec3, Vec3};

use crate::hash::{self, Purpose};
use crate::plant::growth::extent::BoundingSphere;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::stem::{RestAndPosed, Stem};
use crate::rules::curve::Curve;
use crate::rules::plan::Plan;
use crate::rules::trace::{Mount, Trace};

/// One plant at one moment, in the space of its root.
pub struct PosedTrace<'a> {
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

impl<'a> PosedTrace<'a> {
    /// A plant that `is_traced` grows along its way. Any other is whole, and as large as its stature.
    pub fn new(trace: &'a Trace, spatial: &SpatialPose<'a>, root: &Stem, is_traced: bool) -> Self {
        let zoom = root.size / spatial.plan.root_size * if is_traced { 1.0 } else { root.stature };
        let at =
            |place: DVec3| DAffine3::from_scale_rotation_translation(DVec3::splat(zoom), root.frame, place);
        let mut poses = trace.posed(spatial.wind, spatial.focus);
        let now = at(root.base.now);
        for pose in &mut poses {
            *pose = now * *pose;
        }
        let front = trace.front(if is_traced { root.stature as f32 } else { 1.0 });
        Self { trace, plan: spatial.plan, root: *root, poses, rest: at(root.base.rest), zoom, front }
    }

    #[inline]
    pub fn pose(&self, mount: &Mount) -> &DAffine3 {
        &self.poses[usize::from(mount.joint)]
    }

    /// Nothing goes under the ground.
    #[inline]
    pub fn point(&self, mount: &Mount, point: DVec3) -> DVec3 {
        let point = self.pose(mount).transform_point3(point);
        point.with_y(point.y.max(self.root.floor))
    }

    /// Where a point of the trace takes its light.
    #[inline]
    pub fn unit_base(&self, point: DVec3) -> Vec3 {
        (self.root.frame * point / self.plan.root_size).as_vec3()
    }

    /// A stem between two points of the trace, whose size there is `size`.
    pub fn stem(&self, mount: &Mount, [base, tip]: [DVec3; 2], size: f64, hash: u64) -> Stem {
        let straight = |chord| Curve([chord, DVec3::ZERO, DVec3::ZERO]);
        let unit_size = size / self.plan.root_size;
        Stem {
            base: RestAndPosed { now: self.point(mount, base), rest: self.rest.transform_point3(base) },
            curve: straight(self.pose(mount).transform_vector3(tip - base)),
            rest_curve: straight(self.rest.transform_vector3(tip - base)),
            size: size * self.zoom,
            swell: 1.0,
            log_size: unit_size.ln(),
            unit_base: self.unit_base(base),
            unit_size,
            hash,
            level: 1 + u32::from(mount.nesting),
            tones: [mount.way; 2],
            ..self.root
        }
    }

    /// A leaf site as a twig that is `swell` times as large, once it has begun to open.
    pub fn twig(&self, index: u32, swell: f64) -> Option<Stem> {
        let (trace, leaf_site) = (self.trace, &self.trace.leaf_sites[index as usize]);
        let size = self.plan.root_size * leaf_site.size / trace.leaf_sites[0].size
            * swell
            * leaf_site.mount.unfolding(self.front);
        // Many leaves stand along the line that bears them.
        let is_twig = self.plan.foliage().is_some_and(|foliage| foliage.count > 4);
        let bearer = trace
            .lines
            .get(leaf_site.mount.bearer as usize)
            .filter(|line| is_twig && line.ends[1] == leaf_site.place);
        let ends = [bearer.map_or(leaf_site.place, |line| line.ends[0]), leaf_site.place];
        (size > 0.0).then(|| Stem {
            frame: DQuat::from_mat3(&(self.pose(&leaf_site.mount).matrix3 / self.zoom)).normalize()
                * leaf_site.frame.as_dquat(),
            tint: self.root.tint
                + 0.25 * hash::signed(hash::child(0, leaf_site.mount.joint.into()), Purpose::Tint) as f32,
            log_size: -2.5,
            level: leaf_site.mount.nesting.into(),
            ..self.stem(&leaf_site.mount, ends, size, hash::child(self.root.hash, index.into()))
        })
    }
}

impl Trace {
    /// About `budget` of each kind of item, in pieces of `grain`.
    pub fn bounding_spheres(
        &self,
        spatial: &SpatialPose,
        root: &Stem,
        grain: f64,
        budget: usize,
        mut take: impl FnMut(BoundingSphere),
    ) {
        let posed = PosedTrace::new(self, spatial, root, true);
        let zoom = posed.zoom;
        let kept = |kind: usize| self.rankings[kind].sample(4 * budget);
        let mut sphere = |center: DVec3, radius: f64| {
            take(BoundingSphere { center: center.as_vec3(), radius: radius as f32 });
        };
        for line in kept(0).filter_map(|index| self.lines[index].grown(posed.front)) {
            let [base, tip] = line.ends.map(|end| posed.point(&line.mount, end));
            let (length, radius) = (base.distance(tip), (line.widths[0] + line.widths[1]) / 4.0 * zoom);
            let pieces = (length / grain).clamp(1.0, 48.0).ceil();
            for piece in 0..pieces as u32 {
                let center = base.lerp(tip, (f64::from(piece) + 0.5) / pieces);
                sphere(center, radius.max(length / pieces / 2.0));
            }
        }
        for (index, foliage) in kept(1).filter_map(|one| Some((one, spatial.plan.foliage()?))) {
            let leaf_site = &self.leaf_sites[index];
            let share = leaf_site.size / self.leaf_sites[0].size * leaf_site.mount.unfolding(posed.front);
            let leaf = foliage.size * spatial.plan.root_size * share * zoom;
            sphere(
                posed.point(&leaf_site.mount, leaf_site.place),
                leaf * f64::from(0.9 + 0.7 * foliage.stalk),
            );
        }
        for face in kept(2).map(|index| &self.faces[index]) {
            let (corners, open) = (self.corners_of(face), face.mount.unfolding(posed.front));
            let place = |corner: DVec3| posed.point(&face.mount, face.base.lerp(corner, open));
            if face.area.sqrt() * zoom < grain {
                let center = corners.iter().sum::<DVec3>() / corners.len() as f64;
                let radius = corners.iter().map(|corner| corner.distance(center)).fold(0.0, f64::max);
                sphere(place(center), radius * open * zoom);
                continue;
            }
            for triangle in self.triangles_of(face) {
                let [a, b, c] = triangle.map(|index| place(corners[index as usize]));
                let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
                let rows = (longest / grain).clamp(1.0, 8.0).ceil() as u32;
                for (row, column) in
                    (0..rows).flat_map(|row| (0..rows - row).map(move |column| (row, column)))
                {
                    let [down, across] =
                        [row, column].map(|step| (f64::from(step) + 1.0 / 3.0) / f64::from(rows));
                    sphere(a + (b - a) * down + (c - a) * across, 0.6 * longest / f64::from(rows));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use crate::plant::samples::skeleton;

    #[test]
    fn few_leaves_stand_where_the_turtle_is_and_many_along_its_last_line() {
        for (count, origin, chord) in [(3, DVec3::Y * 5.0, 0.0), (9, DVec3::Y * 2.0, 3.0)] {
            let plant = skeleton(&format!(
                "[lsystem]\naxiom = 'F(2)/F(3)L'\norder = 0\n[leaves]\nshape = 'leaf'\ncount = {count}"
            ));
            assert_eq!((plant.clusters[0].origin, plant.clusters[0].chord.y), (origin, chord));
        }
    }
}
