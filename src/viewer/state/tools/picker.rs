//! CPU picking in the world that is on screen: projection, ray casts, and finding the limb nearest the pointer
//! by its screen-space distance to skinned branch segments.
//!
//! A screen position is in viewport heights from the centre, with y up. World positions are in scene units. Bones are a
//! tree's largest limbs, to which all its other wood is skinned.

use glam::{DVec2, Vec2, Vec3, Vec3A, Vec3Swizzles};

use crate::plant::rig::Bone;
use crate::shot::Shot;
use crate::shot::stage::Stage;
use crate::world::World;
use crate::world::instance::{Identity, Instance};
use crate::world::mesh::Capsule;

/// Only this many of a tree's thickest segments can be picked, and only `MAX_HIGHLIGHTED` are highlighted.
const MAX_PICKED: usize = 12_000;
const MAX_HIGHLIGHTED: usize = 900;
/// Only this many of a tree's thickest segments block the first-person camera, and only those whose radius is over
/// `MIN_COLLIDER_RADIUS`, in tree sizes.
const MAX_COLLIDERS: usize = 300;
const MIN_COLLIDER_RADIUS: f32 = 0.002;

#[derive(Clone, Copy)]
pub struct Picker<'a> {
    pub shot: &'a Shot,
    pub stage: &'a Stage,
    world: &'a World,
}

/// A point on a bone of the main tree (`tree` 0) or of one of its planted neighbours.
#[derive(Clone, Copy, Debug)]
pub struct Limb {
    pub tree: usize,
    pub bone: usize,
    /// Fraction of the bone's length, from 0 to 1.
    pub at: f32,
    /// Position in the rest pose.
    pub point: Vec3,
}

/// A capsule in screen space: two end positions and a radius.
pub type Line = ([Vec2; 2], f32);

/// Only a whole tree can be handled. A close view of a recursive one lacks the limbs that would take the strain.
fn is_whole(tree: &Instance) -> bool {
    tree.identity != Identity::CloseUp
}

impl<'a> Picker<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { shot: &world.shot, stage: &world.stage, world }
    }

    pub fn trees(&self) -> &'a [Instance] {
        &self.world.plants[..self.world.own_trees]
    }

    pub fn bones(&self, tree: usize) -> &'a [Bone] {
        self.trees().get(tree).map_or(&[], |tree| &tree.mesh.bones)
    }

    fn to_view(self, point: Vec3) -> Vec3A {
        ((point.as_dvec3() - self.stage.center) / self.stage.height).as_vec3a()
    }

    fn project(&self, in_view: Vec3A) -> Vec2 {
        self.world.camera.project(in_view) / self.world.camera.px
    }

    /// Projects a world position to the screen.
    pub fn to_screen(self, point: Vec3) -> Vec2 {
        self.project(self.to_view(point))
    }

    /// The screen position of a point on a limb, in the limb's current pose.
    pub fn limb_to_screen(&self, limb: Limb) -> Vec2 {
        self.project(self.trees()[limb.tree].point(limb.bone, limb.point, limb.at))
    }

    /// Unprojects a screen position to the world position that has the same view depth as `beside`.
    pub fn unproject(&self, screen: Vec2, beside: Vec3) -> Vec3 {
        let (eye, z) = (self.stage.eye, self.world.camera.in_camera_axes(self.to_view(beside)).z);
        (self.stage.center + eye.axes() * eye.unproject(screen.as_dvec2(), z.into()) * self.stage.height)
            .as_vec3()
    }

    /// The world-space ray through a screen position, as `(origin, direction)`.
    pub fn ray(&self, screen: Vec2) -> (Vec3, Vec3) {
        let (eye, middle) = (self.stage.eye, self.stage.center.as_vec3());
        let point = self.unproject(screen, middle);
        let direction = -Vec3::from(self.world.camera.toward_eye(self.to_view(point)));
        (point - direction * (0.95 * eye.distance() * self.stage.height) as f32, direction)
    }

    /// Where the ray through a screen position first meets the ground.
    pub fn on_ground(&self, screen: Vec2) -> Option<Vec3> {
        let (start, direction) = self.ray(screen);
        self.stage.terrain.raycast(start.as_dvec3(), direction.as_dvec3()).map(glam::DVec3::as_vec3)
    }

    /// Colliders for the first-person camera: the nearby wood at eye height, as circles `(xz, radius)` in scene units.
    pub fn colliders(&self) -> Vec<(DVec2, f64)> {
        let (camera, stage) = (&self.world.camera, self.stage);
        let (eye, mut colliders) = (camera.axes.z_axis / camera.inverse_distance.max(1e-3), Vec::new());
        let reach = 0.5 / self.world.land.scale;
        for plant in self
            .world
            .plants
            .iter()
            .filter(|plant| plant.bounding_sphere().0.distance(eye) < plant.bounding_sphere().1 + reach)
        {
            for segment in plant.mesh.capsules().take(MAX_COLLIDERS) {
                let [base, tip] =
                    segment.ends.map(|end| plant.point(segment.binding.bone as usize, end, 0.0));
                let radius = segment.radius * plant.scale;
                let nearest = base.lerp(tip, ((eye.y - base.y) / (tip.y - base.y + 1e-9)).clamp(0.0, 1.0));
                if (nearest.y - eye.y).abs() < 0.5 * radius
                    && radius * self.world.land.scale > MIN_COLLIDER_RADIUS
                {
                    colliders.push((
                        (stage.center + nearest.as_dvec3() * stage.height).xz(),
                        f64::from(radius) * stage.height,
                    ));
                }
            }
        }
        colliders
    }

    /// Whether the segment between two screen positions passes near the crown's bounding sphere.
    pub fn passes_crown(&self, from: Vec2, to: Vec2) -> bool {
        let center = self.project(self.trees()[0].bounding_sphere().0);
        let t = (center - from).dot(to - from) / from.distance_squared(to).max(f32::MIN_POSITIVE);
        self.is_near_crown(from.lerp(to, t.clamp(0.0, 1.0)))
    }

    pub fn is_near_crown(&self, screen: Vec2) -> bool {
        let (center, radius) = self.trees()[0].bounding_sphere();
        let camera = &self.world.camera;
        screen.distance(self.project(center))
            < 1.1 * radius * camera.scale(camera.in_camera_axes(center).z) / camera.px
    }

    /// A skinned segment's capsule on screen, and the view-space z of its base.
    fn line(&self, tree: &Instance, segment: &Capsule) -> (Line, f32) {
        let (camera, Capsule { ends, radius, binding }) = (&self.world.camera, segment);
        let points = [0, 1].map(|end| tree.point(binding.bone as usize, ends[end], binding.at[end]));
        let z = camera.in_camera_axes(points[0]).z;
        ((points.map(|point| self.project(point)), radius * tree.scale * camera.scale(z) / camera.px), z)
    }

    /// The best limb within `reach` of a screen position, among the first `trees` trees. Thick limbs and those in front
    /// are preferred.
    pub fn limb_at(&self, screen: Vec2, reach: f32, trees: usize) -> Option<Limb> {
        let mut best: Option<(f32, Limb)> = None;
        for (number, tree) in self.trees().iter().enumerate().take(trees).filter(|(_, tree)| is_whole(tree)) {
            let mesh = &tree.mesh;
            for segment in mesh.capsules().take(MAX_PICKED) {
                let bone = segment.binding.bone as usize;
                // Skip bone 0, the root, and segments that are only carried by a bone and cannot bend by themselves.
                if bone == 0
                    || (mesh.bones[bone].is_flexible && segment.binding.at[0] == segment.binding.at[1])
                {
                    continue;
                }
                let (([base, tip], radius), z) = self.line(tree, &segment);
                let t =
                    ((screen - base).dot(tip - base) / (base.distance_squared(tip) + 1e-12)).clamp(0.0, 1.0);
                let gap = (screen.distance(base.lerp(tip, t)) - radius).max(0.0);
                // The lowest score wins. It rises with the gap, and falls with the radius and with nearness to the
                // camera.
                let score = (gap + 0.25 * reach) / (radius + 1e-5).powf(0.6) * (-0.5 * z).exp();
                if gap < reach
                    && z * self.world.camera.inverse_distance < 0.5
                    && best.is_none_or(|best| score < best.0)
                {
                    let (at, point) = (segment.binding.along(t), segment.ends[0].lerp(segment.ends[1], t));
                    best = Some((score, Limb { tree: number, bone, at, point }));
                }
            }
        }
        best.map(|(_, limb)| limb)
    }

    /// For each bone, whether it is chosen or descends from a chosen bone.
    pub fn descendants(&self, tree: usize, is_chosen: impl Fn(usize, &Bone) -> bool) -> Vec<bool> {
        let mut marks = vec![false];
        for (index, bone) in self.bones(tree).iter().enumerate().skip(1) {
            marks.push(marks[bone.parent as usize] || is_chosen(index, bone));
        }
        marks
    }

    /// Screen-space capsules for the thickest segments of the marked bones.
    pub fn lines(&self, tree: usize, marks: &[bool]) -> Vec<Line> {
        let Some(tree) = self.trees().get(tree) else { return Vec::new() };
        let segments = tree.mesh.capsules();
        let marked = segments.filter(|segment| marks[segment.binding.bone as usize]).take(MAX_HIGHLIGHTED);
        let is_before_eye = |(_, z): &(Line, f32)| z * self.world.camera.inverse_distance < 0.5;
        marked.map(|segment| self.line(tree, &segment)).filter(is_before_eye).map(|(line, _)| line).collect()
    }

    /// The main tree's major limbs, largest first by the area that catches the wind. With `is_far_out`, each is gripped
    /// near its far end.
    pub fn boughs(&self, is_far_out: bool) -> Vec<Limb> {
        const MAX_BOUGHS: usize = 24;
        let bones = if self.trees().iter().all(is_whole) { self.bones(0) } else { &[] };
        // `beams[1]` describes the limb at the end of the current year of growth.
        let drag_area = |index: usize| bones[index].beams[1].drag_area;
        // A bough is a side limb: it bears well under its parent's area, so it is not that limb's continuation.
        let is_bough = |index: &usize| {
            bones[*index].parent > 0 && drag_area(*index) < 0.6 * drag_area(bones[*index].parent as usize)
        };
        let mut boughs: Vec<usize> = (1..bones.len()).filter(is_bough).collect();
        boughs.sort_by(|a, b| drag_area(*b).total_cmp(&drag_area(*a)));
        boughs.extend((bones.len() > 1).then_some(1));
        let limb = |bough: usize| {
            let onward = |outer: &usize| {
                let children = (*outer..bones.len()).filter(|index| bones[*index].parent as usize == *outer);
                children
                    .max_by(|a, b| drag_area(*a).total_cmp(&drag_area(*b)))
                    .filter(|next| is_far_out && drag_area(*next) > 0.08 * drag_area(bough))
            };
            let bone = std::iter::successors(Some(bough), onward).last().unwrap_or(bough);
            Limb { tree: 0, bone, at: 1.0, point: (bones[bone].head + bones[bone].chord).as_vec3() }
        };
        boughs.into_iter().take(MAX_BOUGHS).map(limb).collect()
    }
}
