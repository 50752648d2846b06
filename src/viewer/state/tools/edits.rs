//! Builds the scene edits for the pointer's tools on a living tree: pruning cuts, neighbouring trees and walls.
//!
//! World positions are in centimetres, with y up and the tree's foot at the origin. The `Picker`'s tree 0 is that tree,
//! and its bones are its largest limbs.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::picker::{Limb, Picker};
use crate::plant::rig::Bone;
use crate::rules::plan::site::Wall;
use crate::scene::edit::{Edit, tidy, toml_number, toml_numbers, toml_table};
use crate::scene::key;
use crate::scene::settings::Life;

/// This long after the start of its year, a cut has been made and nothing has grown back.
const JUST_AFTER_YEARS: f64 = 0.01;
/// A stroke whose slope on screen is less than this counts as horizontal.
const LEVEL_SLOPE: f32 = 0.2;
const WALL_THICKNESS_CM: f32 = 40.0;
/// Minimum distance from the trunk to the centre line of a wall that is built with one click.
const TRUNK_CLEARANCE_CM: f32 = 120.0;

fn numbers(point: impl IntoIterator<Item = f32>, decimals: i32) -> toml_edit::Value {
    toml_numbers(point.into_iter().map(|number| tidy(number.into(), decimals)))
}

/// A cutting plane through `point`. Everything on the side that `normal` points to is cut off.
#[derive(Clone, Copy)]
pub struct Stroke {
    point: Vec3,
    normal: Vec3,
}

impl Stroke {
    /// The cutting plane for a drag between two screen positions. The side on which the tree stands is kept.
    pub fn new(picker: Picker, from: Vec2, to: Vec2) -> Self {
        let point = picker.unproject(from.midpoint(to), Vec3::Y * picker.stage.center.y as f32);
        if (to.y - from.y).abs() < LEVEL_SLOPE * (to.x - from.x).abs() {
            return Self::level(picker.unproject(from.midpoint(to), Vec3::Y * point.y).y);
        }
        let normal = picker
            .ray(from)
            .1
            .cross(picker.unproject(to, point) - picker.unproject(from, point))
            .normalize_or(Vec3::X);
        Self { point, normal: normal * normal.dot(point).signum() }
    }

    pub fn level(height: f32) -> Self {
        Self { point: Vec3::Y * height.max(1.0), normal: Vec3::Y }
    }

    /// The plane's height, if it is horizontal.
    pub fn height(self) -> Option<f32> {
        (self.normal == Vec3::Y).then_some(self.point.y)
    }

    pub fn severs(self, bone: &Bone) -> bool {
        ((bone.head + bone.chord / 2.0).as_vec3() - self.point).dot(self.normal) > 0.0
    }

    pub fn edits(self, picker: Picker, life: &Life) -> Vec<Edit> {
        match self.height() {
            Some(height) => cut(picker, life, vec![("above", toml_number(height.round().into()))]),
            None => cut(
                picker,
                life,
                vec![
                    ("at", numbers(self.point.to_array(), 0)),
                    ("toward", numbers(self.normal.to_array(), 3)),
                ],
            ),
        }
    }
}

/// The edits that add a cut with `fields` in the displayed year, and age the tree just enough to show it.
fn cut(picker: Picker, life: &Life, fields: Vec<(&str, toml_edit::Value)>) -> Vec<Edit> {
    let (year, count) = (picker.shot.age.floor(), life.cuts.len());
    let entry = toml_table([("year", toml_number(year))].into_iter().chain(fields));
    let older = (life.age <= year).then(|| Edit::number(key!(life.age), tidy(year + JUST_AFTER_YEARS, 2)));
    [Edit::Insert(key!(life.cuts[count]), entry)].into_iter().chain(older).collect()
}

/// The edits that cut `limb` off at its collar, where it joins its parent.
pub fn lop(picker: Picker, life: &Life, limb: Limb) -> Result<Vec<Edit>, &'static str> {
    let (shoot, year) = (picker.bones(0)[limb.bone].index, picker.shot.age as u16);
    let collar = picker.stage.main().collar(shoot, year);
    let collar =
        collar.ok_or("That shoot is too new to be cut. Let a year go by, or cut the limb that bears it")?;
    Ok(cut(picker, life, vec![("at", numbers(collar.to_array(), 1))]))
}

pub fn plant(life: &Life, position: Vec3) -> Vec<Edit> {
    let count = life.neighbours.len();
    vec![Edit::Insert(
        key!(life.neighbours[count]),
        toml_table([("at", numbers(position.xz().to_array(), -1))]),
    )]
}

/// A wall along x or z, from one ground point toward another. With only one point, the wall is placed to keep the tree
/// in view: behind the tree it faces the camera, and elsewhere it is low and runs toward the camera.
pub fn wall_between(picker: Picker, from: Vec3, to: Option<Vec3>) -> Wall {
    let (hull, to_eye) = (&picker.stage.hull, picker.stage.eye.axes().z_axis.as_vec3().with_y(0.0));
    // Whether the point lies within 45° of straight behind the tree, as seen from the camera.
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
    Wall([
        start.min(end) - across * WALL_THICKNESS_CM / 2.0,
        start.max(end) + across * WALL_THICKNESS_CM / 2.0 + height,
    ])
}

/// The edits that replace wall `index`, or with `None` append a new wall.
pub fn build(life: &Life, index: Option<usize>, Wall(corners): Wall) -> Vec<Edit> {
    let ([from, to], count) = (corners.map(|corner| numbers(corner.to_array(), 0)), life.walls.len());
    match index {
        Some(index) => {
            vec![Edit::Set(key!(life.walls[index].from), from), Edit::Set(key!(life.walls[index].to), to)]
        }
        None => vec![Edit::Insert(key!(life.walls[count]), toml_table([("from", from), ("to", to)]))],
    }
}
