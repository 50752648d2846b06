//! `[ifs]`: one rule whose children are the maps.

pub mod estimate;
mod random;
pub mod sample;

use glam::{DAffine3, DMat2, DMat3, DVec2, DVec3};

use super::plan::{Child, ENDLESS, Mark, Plan, Rule, Seat};
use super::{Figure, node};
use crate::error::{Error, Result};
use crate::hash;
use crate::motion::wind::{Joint, Wind};
use crate::scene::values::Values;
use sample::Survey;

/// A map with no weight counts as having at least this share of the maps' total area.
const AREA_FLOOR: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub struct Map {
    pub transform: DAffine3,
    /// The weights of a system add up to 1.
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub struct System {
    pub maps: Vec<Map>,
    /// In three dimensions: the turn that comes before the projection onto x and y.
    pub turn: Option<DMat3>,
    pub survey: Survey,
    /// `None`: as many as the picture needs.
    pub points: Option<f64>,
    pub is_solid: bool,
    pub colors_by_map: bool,
    /// Otherwise the pieces of one round are drawn.
    pub plays_chaos_game: bool,
    pub seed: u64,
}

impl Map {
    pub fn flat(matrix: [f64; 4], offset: DVec2, weight: f64) -> Self {
        let [a, b, c, d] = matrix;
        let linear = DMat3::from_cols(DVec3::new(a, c, 0.0), DVec3::new(b, d, 0.0), DVec3::ZERO);
        Self { transform: DAffine3::from_mat3_translation(linear, offset.extend(0.0)), weight }
    }

    pub fn linear(&self) -> DMat2 {
        DMat2::from_mat3(self.transform.matrix3)
    }

    pub fn area(&self) -> f64 {
        self.linear().determinant().abs()
    }
}

/// The most by which `linear` stretches anything: its larger singular value.
pub fn stretch(linear: DMat2) -> f64 {
    let (x, y) = (linear.x_axis, linear.y_axis);
    f64::midpoint((x.x + y.y).hypot(x.y - y.x), (x.x - y.y).hypot(x.y + y.x))
}

/// The scene's maps, and whether they have three dimensions.
pub fn maps(values: &Values, seed: u64) -> (Vec<Map>, bool) {
    if values.text("ifs.random") != "none" {
        let count = values.number("ifs.random_count") as usize;
        return (random::maps(seed, count, values.text("ifs.random") == "rects"), false);
    }
    let map = |key: String| {
        let (matrix, offset) = (values.numbers(&format!("{key}.matrix")), format!("{key}.offset"));
        let weight = values.optional(&format!("{key}.weight")).unwrap_or(f64::NAN);
        if let Ok(flat) = matrix[..].try_into() {
            return Map::flat(flat, values.point(&offset), weight);
        }
        let offset = values.point(&offset).extend(values.number(&format!("{offset}.2")));
        Map {
            transform: DAffine3::from_mat3_translation(DMat3::from_cols_slice(&matrix).transpose(), offset),
            weight,
        }
    };
    let rect = |key: String| {
        let size = [2, 3].map(|index| values.number(&format!("{key}.{index}")));
        Map::flat([size[0], 0.0, 0.0, size[1]], values.point(&key), f64::NAN)
    };
    let maps = values.items("ifs.maps").map(map).chain(values.items("ifs.rects").map(rect)).collect();
    (weighted(maps), values.items("ifs.maps").any(|key| values.len(&format!("{key}.matrix")) == 9))
}

/// Fills in the weights that are NaN from the maps' areas, and makes all add up to 1.
fn weighted(mut maps: Vec<Map>) -> Vec<Map> {
    let area: f64 = maps.iter().map(Map::area).sum();
    let floor = AREA_FLOOR.min(0.2 / maps.len() as f64);
    let given: Vec<f64> = maps.iter().map(|map| map.weight).filter(|weight| *weight > 0.0).collect();
    // Weights are on any scale, so those left out take the scale of those given.
    let unit = if given.is_empty() {
        1.0
    } else {
        given.iter().sum::<f64>() / given.len() as f64 * maps.len() as f64
    };
    for map in maps.iter_mut().filter(|map| map.weight.is_nan()) {
        map.weight = unit * (map.area() / area.max(f64::MIN_POSITIVE)).max(floor);
    }
    let total: f64 = maps.iter().map(|map| map.weight).sum();
    maps.iter().map(|map| Map { weight: map.weight / total, ..*map }).collect()
}

pub fn compile(values: &Values, seed: u64) -> Result<Plan> {
    let (maps, is_spatial) = maps(values, seed);
    let radians = |key: &str| values.number(key).to_radians();
    let turn = DMat3::from_rotation_x(radians("ifs.tilt")) * DMat3::from_rotation_y(radians("ifs.turn"));
    let turn = is_spatial.then_some(turn);
    let plays_chaos_game = values.text("ifs.mode") == "chaos";
    if is_spatial && !plays_chaos_game {
        return Err(Error::new(
            "a three-dimensional system has no flat pieces; draw it to PNG with ifs.mode = \"chaos\"",
        ));
    }
    let survey = Survey::new(&maps, turn).ok_or_else(|| {
        Error::new("the points fly off to infinity: on average these maps stretch rather than shrink")
    })?;
    let system = System {
        maps,
        turn,
        survey,
        points: values.optional("ifs.points").filter(|points| points.is_finite()),
        is_solid: values.text("ifs.shading") == "solid",
        colors_by_map: values.text("ifs.color") == "map",
        plays_chaos_game,
        seed,
    };
    Ok(system.plan(values))
}

impl System {
    fn plan(self, values: &Values) -> Plan {
        let child = |(index, map): (usize, &Map)| Child {
            chance: if map.weight > 0.0 { 1.0 } else { 0.0 },
            seat: Seat::Map { log_weight: map.weight.ln() as f32, tone: self.tone(index) },
            ..Child::mapped(0, map.transform.translation.truncate(), map.linear(), stretch(map.linear()))
        };
        let children =
            if self.turn.is_some() { Vec::new() } else { self.maps.iter().enumerate().map(child).collect() };
        let (low, high) = self.survey.frame();
        let rule = Rule { marks: vec![Mark::Piece { low, high }], children, ..Rule::default() };
        let plan = Plan::new(values, vec![rule], 1.0);
        Plan { depth: if self.plays_chaos_game { ENDLESS } else { plan.depth }, system: Some(self), ..plan }
    }

    /// A map's place in the gradient.
    pub fn tone(&self, index: usize) -> f32 {
        index as f32 / (self.maps.len() - 1).max(1) as f32
    }

    /// Whether every map in use shrinks every distance, so that the figure is the union of ever
    /// smaller pieces.
    pub fn contracts(&self) -> bool {
        self.turn.is_none() && self.maps.iter().all(|map| map.weight == 0.0 || stretch(map.linear()) < 0.9999)
    }

    /// The maps with each turned a little by `share` of the wind.
    pub fn bent_maps(&self, wind: &Wind, share: f64) -> Vec<Map> {
        let bend = |(index, map): (usize, &Map)| {
            // A map that shrinks little is applied many times along one stem, and its turns add up.
            // A flat map is a stem that others stand on, and would part from them if it turned.
            let give = if map.area() > 0.0 { (1.0 - stretch(map.linear())).clamp(0.02, 1.0) } else { 0.0 };
            let turn = wind.turn(Joint {
                hash: hash::child(self.seed, index as u64),
                level: 1 + (4.0 * give) as u32,
                downwind: 0.0,
                direction: map.linear().y_axis.normalize_or_zero().as_vec2(),
                smallness: 2.6,
            });
            let turn = DMat3::from_mat2(node::rotation(turn * (1.6 * give * share) as f32));
            let transform = DAffine3 { matrix3: turn * map.transform.matrix3, ..map.transform };
            Map { transform, ..*map }
        };
        self.maps.iter().enumerate().map(bend).collect()
    }

    /// The figure in the wind. A turn of a map moves every piece, so it fades as the view closes in.
    pub fn bent(&self, values: &Values, wind: &Wind, focus: f64) -> Figure {
        Figure::new(Self { maps: self.bent_maps(wind, focus.exp()), ..self.clone() }.plan(values), false)
    }
}
