//! An iterated function system (IFS): its affine maps, the bounds of its attractor, and how it is drawn.

pub mod estimate;
pub mod map;
pub mod sample;

use glam::{DAffine3, DMat3};

use crate::hash;
use crate::motion::wind::{Joint, Wind, rotation};
use map::{Map, Projection, stretch};
use sample::AttractorBounds;

#[derive(Clone, Debug)]
pub struct System {
    pub maps: Vec<Map>,
    pub projection: Projection,
    pub attractor: AttractorBounds,
    /// The number of points to plot, or `None` for as many as the picture needs.
    pub points: Option<f64>,
    pub is_solid: bool,
    pub colors_by_map: bool,
    /// Whether the system is drawn by the chaos game. Otherwise the pieces of one round are drawn.
    pub plays_chaos_game: bool,
    /// Whether the fitted view shows the frame from which the rounds start, and not only the points.
    pub is_framed: bool,
    pub seed: u64,
}

impl System {
    /// A map's place in the gradient.
    pub fn tone(&self, index: usize) -> f32 {
        index as f32 / (self.maps.len() - 1).max(1) as f32
    }

    pub fn contracts(&self) -> bool {
        map::contract(&self.maps, self.projection)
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
                log_smallness: 2.6,
            });
            let turn = DMat3::from_mat2(rotation(turn * (1.6 * give * share) as f32));
            let transform = DAffine3 { matrix3: turn * map.transform.matrix3, ..map.transform };
            Map { transform, ..*map }
        };
        self.maps.iter().enumerate().map(bend).collect()
    }
}
