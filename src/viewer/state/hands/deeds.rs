//! What a hand does to a living tree's scene, each as its edits.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::sight::{Limb, Sight};
use crate::plant::rig::Bone;
use crate::rules::plan::site::Wall;
use crate::scene::edit::{Edit, tidy, toml_number, toml_numbers, toml_table};
use crate::scene::key;
use crate::scene::settings::Life;

/// At so much past its year, a cut has been made and nothing has grown back.
const JUST_AFTER_YEARS: f64 = 0.01;
/// A stroke that slopes less than this is level.
const LEVEL_SLOPE: f32 = 0.2;
const WALL_CM: f32 = 40.0;
/// The line of a wall that is built by one click keeps so far from the trunk.
const TRUNK_CLEARANCE_CM: f32 = 120.0;

fn numbers(point: impl IntoIterator<Item = f32>, decimals: i32) -> toml_edit::Value {
    toml_numbers(point.into_iter().map(|number| tidy(number.into(), decimals)))
}

/// A plane through a point. All that lies `way` from it is cut off.
#[derive(Clone, Copy)]
pub struct Stroke {
    point: Vec3,
    way: Vec3,
}

impl Stroke {
    /// Between two places. It keeps the side on which the tree stands.
    pub fn new(sight: Sight, from: Vec2, to: Vec2) -> Self {
        let point = sight.point(from.midpoint(to), Vec3::Y * sight.stage.center.y as f32);
        if (to.y - from.y).abs() < LEVEL_SLOPE * (to.x - from.x).abs() {
            return Self::level(sight.point(from.midpoint(to), Vec3::Y * point.y).y);
        }
        let way =
            sight.ray(from).1.cross(sight.point(to, point) - sight.point(from, point)).normalize_or(Vec3::X);
        Self { point, way: way * way.dot(point).signum() }
    }

    pub fn level(height: f32) -> Self {
        Self { point: Vec3::Y * height.max(1.0), way: Vec3::Y }
    }

    pub fn height(self) -> Option<f32> {
        (self.way == Vec3::Y).then_some(self.point.y)
    }

    pub fn severs(self, bone: &Bone) -> bool {
        ((bone.head + bone.chord / 2.0).as_vec3() - self.point).dot(self.way) > 0.0
    }

    pub fn edits(self, sight: Sight, life: &Life) -> Vec<Edit> {
        match self.height() {
            Some(height) => cut(sight, life, vec![("above", toml_number(height.round().into()))]),
            None => cut(
                sight,
                life,
                vec![("at", numbers(self.point.to_array(), 0)), ("toward", numbers(self.way.to_array(), 3))],
            ),
        }
    }
}

/// In the year that is shown.
fn cut(sight: Sight, life: &Life, fields: Vec<(&str, toml_edit::Value)>) -> Vec<Edit> {
    let (year, count) = (sight.shot.age.floor(), life.cuts.len());
    let entry = toml_table([("year", toml_number(year))].into_iter().chain(fields));
    let older = (life.age <= year).then(|| Edit::number(key!(life.age), tidy(year + JUST_AFTER_YEARS, 2)));
    [Edit::Insert(key!(life.cuts[count]), entry)].into_iter().chain(older).collect()
}

pub fn lop(sight: Sight, life: &Life, limb: Limb) -> Result<Vec<Edit>, &'static str> {
    let (shoot, year) = (sight.bones(0)[limb.bone].index, sight.shot.age as u16);
    let collar = sight.shot.figure.lives.as_ref().and_then(|lives| lives.grove(0).collar(shoot, year));
    let collar =
        collar.ok_or("That shoot is too new to be cut. Let a year go by, or cut the limb that bears it")?;
    Ok(cut(sight, life, vec![("at", numbers(collar.to_array(), 1))]))
}

pub fn plant(life: &Life, place: Vec3) -> Vec<Edit> {
    let count = life.neighbours.len();
    vec![Edit::Insert(key!(life.neighbours[count]), toml_table([("at", numbers(place.xz().to_array(), -1))]))]
}

/// Along x or z, from one point of the ground toward another. With only one point, it is laid so as to leave the tree in
/// view: behind the tree it faces the eye, and elsewhere it is low and runs toward the eye.
pub fn wall_between(sight: Sight, from: Vec3, to: Option<Vec3>) -> Wall {
    let (hull, to_eye) = (&sight.stage.hull, sight.stage.eye.axes().z_axis.as_vec3().with_y(0.0));
    let is_behind = from.dot(to_eye) < -from.cross(to_eye).length();
    let is_low = to.is_none() && !is_behind;
    let run = to.map_or(if is_behind { to_eye.zyx() } else { to_eye }, |to| to - from).abs();
    let (along, across) = if run.x > run.z { (Vec3::X, Vec3::Z) } else { (Vec3::Z, Vec3::X) };
    let [start, end] = if let Some(to) = to {
        [from, from + along * along.dot(to - from)]
    } else {
        let offset = from.dot(across);
        let middle = from + across * (offset.signum() * offset.abs().max(TRUNK_CLEARANCE_CM) - offset);
        let half = along * (if is_low { 0.2 } else { 0.4 } * hull.size() as f32).max(200.0);
        [middle - half, middle + half]
    };
    let height = Vec3::Y
        * if is_low {
            (0.2 * hull.top as f32).clamp(100.0, 300.0)
        } else {
            (0.5 * hull.top as f32).clamp(200.0, 1000.0)
        };
    Wall([start.min(end) - across * WALL_CM / 2.0, start.max(end) + across * WALL_CM / 2.0 + height])
}

/// It replaces wall number `index`, or comes after the last.
pub fn build(life: &Life, index: Option<usize>, Wall(corners): Wall) -> Vec<Edit> {
    let ([from, to], count) = (corners.map(|corner| numbers(corner.to_array(), 0)), life.walls.len());
    match index {
        Some(index) => {
            vec![Edit::Set(key!(life.walls[index].from), from), Edit::Set(key!(life.walls[index].to), to)]
        }
        None => vec![Edit::Insert(key!(life.walls[count]), toml_table([("from", from), ("to", to)]))],
    }
}
