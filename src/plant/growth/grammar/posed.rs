//! Places one instance of a `Trace` (the turtle drawing of an L-system) in 3D, posed by the wind with one rigid
//! transform for each joint. Also approximates the trace by bounding spheres, for camera fitting.

use glam::{DAffine3, DQuat, DVec3, Vec3};

use crate::hash::{self, Purpose};
use crate::plant::growth::extent::BoundingSphere;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::stem::{RestAndPosed, Stem};
use crate::rules::curve::Curve;
use crate::rules::plan::Plan;
use crate::rules::trace::{Mount, Trace};

/// One plant at one moment, in the coordinate space of its root stem.
pub struct PosedTrace<'a> {
    trace: &'a Trace,
    plan: &'a Plan,
    root: Stem,
    /// For each joint, the transform from trace space to the current pose.
    poses: Vec<DAffine3>,
    /// The transform from trace space to the rest pose.
    pub rest: DAffine3,
    /// The uniform scale of those transforms.
    pub zoom: f64,
    /// How far growth has advanced, as a fraction of the longest path from the root. Infinite when fully grown.
    pub front: f32,
}

impl<'a> PosedTrace<'a> {
    /// If `is_traced`, the plant grows by extending along the turtle's paths. Otherwise it is complete, and scaled by
    /// the root's stature.
    pub fn new(trace: &'a Trace, spatial: &SpatialPose<'a>, root: &Stem, is_traced: bool) -> Self {
        let zoom = root.size / spatial.plan.root_size * if is_traced { 1.0 } else { root.stature };
        let at =
            |base: DVec3| DAffine3::from_scale_rotation_translation(DVec3::splat(zoom), root.frame, base);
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

    /// Transforms a point from trace space to the current pose, clamped to stay above the ground.
    #[inline]
    pub fn point(&self, mount: &Mount, point: DVec3) -> DVec3 {
        let point = self.pose(mount).transform_point3(point);
        point.with_y(point.y.max(self.root.floor))
    }

    /// The rest position of a trace point in a plant whose root has size 1. Lighting uses this position.
    #[inline]
    pub fn unit_base(&self, point: DVec3) -> Vec3 {
        (self.root.frame * point / self.plan.root_size).as_vec3()
    }

    /// A straight stem between two points. The points and `size` are in trace space.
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

    /// Leaf site `index` as a stem that bears leaves, scaled by `swell`. `None` until the site begins to unfold.
    pub fn twig(&self, index: u32, swell: f64) -> Option<Stem> {
        let (trace, leaf_site) = (self.trace, &self.trace.leaf_sites[index as usize]);
        let size = self.plan.root_size * leaf_site.size / trace.leaf_sites[0].size
            * swell
            * leaf_site.mount.unfolding(self.front);
        // A few leaves sit at the site itself. A larger number are spread along the line that ends there.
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
    /// Calls `emit` with spheres that approximately cover the plant. Lines, leaf sites and polygons are each sampled
    /// down to at most `4 * budget` items, and lines and polygons are subdivided to about `grain`, in scene units.
    pub fn bounding_spheres(
        &self,
        spatial: &SpatialPose,
        root: &Stem,
        grain: f64,
        budget: usize,
        mut emit: impl FnMut(BoundingSphere),
    ) {
        let posed = PosedTrace::new(self, spatial, root, true);
        let zoom = posed.zoom;
        // `kind` is 0 for lines, 1 for leaf sites and 2 for polygons.
        let kept = |kind: usize| self.rankings[kind].sample(4 * budget);
        let mut sphere = |center: DVec3, radius: f64| {
            emit(BoundingSphere { center: center.as_vec3(), radius: radius as f32 });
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
            let posed_corner = |corner: DVec3| posed.point(&face.mount, face.base.lerp(corner, open));
            if face.area.sqrt() * zoom < grain {
                let center = corners.iter().sum::<DVec3>() / corners.len() as f64;
                let radius = corners.iter().map(|corner| corner.distance(center)).fold(0.0, f64::max);
                sphere(posed_corner(center), radius * open * zoom);
                continue;
            }
            // A large polygon gets a triangular grid of spheres over each of its triangles.
            for triangle in self.triangles_of(face) {
                let [a, b, c] = triangle.map(|index| posed_corner(corners[index as usize]));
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
            let cluster = &plant.organs[0].clusters[0];
            assert_eq!((cluster.origin, cluster.chord.y), (origin, chord));
        }
    }
}
