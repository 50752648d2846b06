//! What lies where in the last picture of a figure with volume. A place is in the picture's heights from its middle,
//! with y up.

use glam::{DVec2, Vec2, Vec3, Vec3A, Vec3Swizzles, Vec4};

use crate::plant::rig::Bone;
use crate::render::Renderer;
use crate::render::volume::Scenery;
use crate::render::volume::mesh::wood::SegmentTexels;
use crate::render::volume::select::Placed;
use crate::shot::Shot;
use crate::shot::stage::Stage;

/// Of each tree's wood, only so many of the thickest segments can be picked, and so many light up.
const MOST_PICKED: usize = 12_000;
const MOST_LIT: usize = 900;
/// So many stand in a walker's way, unless their radius is under this share of a tree's size.
const MOST_POSTS: usize = 300;
const THINNEST_POST: f32 = 0.002;

#[derive(Clone, Copy)]
pub struct Sight<'a> {
    pub shot: &'a Shot,
    pub stage: &'a Stage,
    scenery: &'a Scenery,
}

/// A point on a bone of one of the scene's own trees: the share of the way along it, and where it is at rest.
#[derive(Clone, Copy, Debug)]
pub struct Limb {
    pub tree: usize,
    pub bone: usize,
    pub at: f32,
    pub point: Vec3,
}

/// Two places, and a radius.
pub type Line = ([Vec2; 2], f32);

impl<'a> Sight<'a> {
    pub fn new(shot: &'a Shot, renderer: &'a Renderer) -> Option<Self> {
        Some(Self { shot, stage: shot.stage.as_ref()?, scenery: renderer.frame.scenery.as_ref()? })
    }

    pub fn trees(&self) -> &'a [Placed] {
        &self.scenery.plants[..self.scenery.own_trees]
    }

    pub fn bones(&self, tree: usize) -> &'a [Bone] {
        self.trees().get(tree).map_or(&[], |tree| &tree.mesh.bones)
    }

    fn to_view(self, point: Vec3) -> Vec3A {
        ((point.as_dvec3() - self.stage.center) / self.stage.height).as_vec3a()
    }

    fn place_of(&self, in_view: Vec3A) -> Vec2 {
        self.scenery.camera.project(in_view) / self.scenery.camera.px
    }

    /// Of a point of the scene.
    pub fn place(&self, point: Vec3) -> Vec2 {
        self.place_of(self.to_view(point))
    }

    /// Where a point on a limb is now.
    pub fn place_on(&self, limb: Limb) -> Vec2 {
        self.place_of(self.trees()[limb.tree].point(limb.bone, limb.point, limb.at))
    }

    /// The point of the scene that is seen at a place, as far off as `beside` is.
    pub fn point(&self, place: Vec2, beside: Vec3) -> Vec3 {
        let (eye, z) = (self.stage.eye, self.scenery.camera.seen(self.to_view(beside)).z);
        (self.stage.center + eye.axes() * eye.unproject(place.as_dvec2(), z.into()) * self.stage.height)
            .as_vec3()
    }

    /// A point in the scene on the line of sight through a place, and the way onward.
    pub fn ray(&self, place: Vec2) -> (Vec3, Vec3) {
        let (eye, middle) = (self.stage.eye, self.stage.center.as_vec3());
        let point = self.point(place, middle);
        let way = -Vec3::from(self.scenery.camera.toward_eye(self.to_view(point)));
        (point - way * (0.95 * eye.distance() * self.stage.height) as f32, way)
    }

    pub fn on_ground(&self, place: Vec2) -> Option<Vec3> {
        let (start, way) = self.ray(place);
        (way.y < 0.0 && start.y > 0.0).then(|| (start - way * start.y / way.y).with_y(0.0))
    }

    /// The wood that stands at the eye's height near it, as places and radii in the scene.
    pub fn posts(&self) -> Vec<(DVec2, f64)> {
        let (camera, stage) = (&self.scenery.camera, self.stage);
        let (eye, mut posts) = (camera.axes.z_axis / camera.inverse_distance.max(1e-3), Vec::new());
        let reach = 0.5 / self.scenery.land.scale;
        for plant in
            self.scenery.plants.iter().filter(|plant| plant.ball().0.distance(eye) < plant.ball().1 + reach)
        {
            for segment in plant.mesh.thickest_first().take(MOST_POSTS) {
                let [base, tip] =
                    segment.ends.map(|end| plant.point(segment.bone.into(), Vec4::from(end).truncate(), 0.0));
                let radius = segment.ends[0][3] * plant.scale;
                let nearest = base.lerp(tip, ((eye.y - base.y) / (tip.y - base.y + 1e-9)).clamp(0.0, 1.0));
                if (nearest.y - eye.y).abs() < 0.5 * radius
                    && radius * self.scenery.land.scale > THINNEST_POST
                {
                    posts.push((
                        (stage.center + nearest.as_dvec3() * stage.height).xz(),
                        f64::from(radius) * stage.height,
                    ));
                }
            }
        }
        posts
    }

    /// Whether the line between two places comes near the crown.
    pub fn passes_crown(&self, from: Vec2, to: Vec2) -> bool {
        let center = self.place_of(self.trees()[0].ball().0);
        let share = (center - from).dot(to - from) / from.distance_squared(to).max(f32::MIN_POSITIVE);
        self.is_near_crown(from.lerp(to, share.clamp(0.0, 1.0)))
    }

    pub fn is_near_crown(&self, place: Vec2) -> bool {
        let (center, radius) = self.trees()[0].ball();
        let camera = &self.scenery.camera;
        place.distance(self.place_of(center)) < 1.1 * radius * camera.scale(camera.seen(center).z) / camera.px
    }

    fn line(&self, tree: &Placed, segment: &SegmentTexels) -> (Line, f32) {
        let (camera, ends) = (&self.scenery.camera, segment.ends.map(Vec4::from));
        let points = [0, 1].map(|end| {
            tree.point(segment.bone.into(), ends[end].truncate(), f32::from(segment.at[end]) / 255.0)
        });
        let z = camera.seen(points[0]).z;
        ((points.map(|point| self.place_of(point)), ends[0].w * tree.scale * camera.scale(z) / camera.px), z)
    }

    /// The limb within `reach` of a place, of the first so many trees. One that is thick, or in front, counts as nearer.
    pub fn limb_at(&self, place: Vec2, reach: f32, trees: usize) -> Option<Limb> {
        let mut best: Option<(f32, Limb)> = None;
        for (number, tree) in self.trees().iter().enumerate().take(trees) {
            let mesh = &tree.mesh;
            for segment in mesh.thickest_first().take(MOST_PICKED) {
                let bone = usize::from(segment.bone);
                // What only rides on a bone cannot bend by itself.
                if bone == 0 || (mesh.bones[bone].is_supple && segment.at[0] == segment.at[1]) {
                    continue;
                }
                let (([base, tip], radius), z) = self.line(tree, segment);
                let share =
                    ((place - base).dot(tip - base) / (base.distance_squared(tip) + 1e-12)).clamp(0.0, 1.0);
                let gap = (place.distance(base.lerp(tip, share)) - radius).max(0.0);
                let score = (gap + 0.25 * reach) / (radius + 1e-5).powf(0.6) * (-0.5 * z).exp();
                if gap < reach
                    && z * self.scenery.camera.inverse_distance < 0.5
                    && best.is_none_or(|best| score < best.0)
                {
                    let [first, last] = [0, 1]
                        .map(|end| Vec4::from(segment.ends[end]).with_w(f32::from(segment.at[end]) / 255.0));
                    let held = first.lerp(last, share);
                    best = Some((score, Limb { tree: number, bone, at: held.w, point: held.truncate() }));
                }
            }
        }
        best.map(|(_, limb)| limb)
    }

    /// By bone: whether it is chosen, or grows from one that is.
    pub fn borne(&self, tree: usize, is_chosen: impl Fn(usize, &Bone) -> bool) -> Vec<bool> {
        let mut marks = vec![false];
        for (index, bone) in self.bones(tree).iter().enumerate().skip(1) {
            marks.push(marks[bone.parent as usize] || is_chosen(index, bone));
        }
        marks
    }

    /// The thickest wood of the marked bones.
    pub fn lines(&self, tree: usize, marks: &[bool]) -> Vec<Line> {
        let Some(tree) = self.trees().get(tree) else { return Vec::new() };
        let segments = tree.mesh.thickest_first();
        let marked = segments.filter(|segment| marks[usize::from(segment.bone)]).take(MOST_LIT);
        let is_before_eye = |(_, z): &(Line, f32)| z * self.scenery.camera.inverse_distance < 0.5;
        marked.map(|segment| self.line(tree, segment)).filter(is_before_eye).map(|(line, _)| line).collect()
    }

    /// The own tree's main limbs, the largest first. With `is_far_out`, each is held near its end.
    pub fn boughs(&self, is_far_out: bool) -> Vec<Limb> {
        const MOST: usize = 24;
        let bones = self.bones(0);
        let sail = |index: usize| bones[index].beams[1].sail;
        let is_bough = |index: &usize| {
            bones[*index].parent > 0 && sail(*index) < 0.6 * sail(bones[*index].parent as usize)
        };
        let mut boughs: Vec<usize> = (1..bones.len()).filter(is_bough).collect();
        boughs.sort_by(|a, b| sail(*b).total_cmp(&sail(*a)));
        boughs.extend((bones.len() > 1).then_some(1));
        let limb = |bough: usize| {
            let onward = |outer: &usize| {
                let borne = (*outer..bones.len()).filter(|index| bones[*index].parent as usize == *outer);
                borne
                    .max_by(|a, b| sail(*a).total_cmp(&sail(*b)))
                    .filter(|next| is_far_out && sail(*next) > 0.08 * sail(bough))
            };
            let bone = std::iter::successors(Some(bough), onward).last().unwrap_or(bough);
            Limb { tree: 0, bone, at: 1.0, point: (bones[bone].head + bones[bone].chord).as_vec3() }
        };
        boughs.into_iter().take(MOST).map(limb).collect()
    }
}
