//! The colours of a turtle's polygons, and the polygons of its buds and flowers.

use std::f64::consts::TAU;

use glam::{DMat3, DVec2, DVec3};

use crate::color::{Color, Gradient};
use crate::hash::{self, Purpose};
use crate::rules::recipe::Recipe;
use crate::scene::settings::LSystem;

const PETAL: Color = Color::new(0.93, 0.52, 0.68, 1.0);
const HEART: Color = Color::new(0.96, 0.78, 0.24, 1.0);
/// Without a palette, the number of steps of the colour index that span the leaves' colours.
const INDEXES: f32 = 100.0;

pub struct Paints {
    palette: Vec<Color>,
    green: Gradient,
    variety: f32,
    petal: Color,
}

impl Paints {
    pub fn new(lsystem: &LSystem, recipe: &Recipe) -> Self {
        let (leaves, tips) = (&recipe.leaves, &recipe.colors[recipe.colors.len() - 1..]);
        Self {
            palette: lsystem.colors.clone(),
            green: Gradient::new(if leaves.color.is_empty() { tips } else { &leaves.color }),
            variety: leaves.variety as f32,
            petal: leaves.blossom.first().copied().unwrap_or(PETAL),
        }
    }

    pub fn of_polygon(&self, index: u8, hash: u64) -> Color {
        if !self.palette.is_empty() {
            return self.palette[usize::from(index) % self.palette.len()];
        }
        let place = (f32::from(index) / INDEXES).min(1.0);
        self.green.at(place + self.variety * (hash::unit(hash, Purpose::Tint) as f32 - place))
    }
}

/// A flower 1 across, or a bud half as long, about a turtle that heads along y. A flat flower faces the viewer.
pub fn shape(is_flower: bool, has_volume: bool, paints: &Paints) -> Vec<(Vec<DVec3>, Color)> {
    const BLADE: [(f64, f64); 8] = [
        (0.0, 0.0),
        (0.16, 0.3),
        (0.3, 0.65),
        (0.22, 0.92),
        (0.0, 1.0),
        (-0.22, 0.92),
        (-0.3, 0.65),
        (-0.16, 0.3),
    ];
    let blade = |turn: DMat3| BLADE.iter().map(|(x, y)| turn * DVec3::new(*x, *y, 0.0) * 0.5).collect();
    if !is_flower {
        let turns = [0.0, TAU / 4.0].map(DMat3::from_rotation_y);
        return turns[..=usize::from(has_volume)]
            .iter()
            .map(|turn| (blade(*turn), paints.green.at(1.0)))
            .collect();
    }
    let (facing, cup) =
        if has_volume { (DMat3::from_rotation_x(-TAU / 4.0), 0.45) } else { (DMat3::IDENTITY, 0.0) };
    let petal = |index: u8| {
        blade(facing * DMat3::from_rotation_z(TAU * f64::from(index) / 5.0) * DMat3::from_rotation_x(cup))
    };
    let rim =
        |index: u8| facing * (DVec2::from_angle(TAU * f64::from(index) / 10.0) * 0.11).extend(0.15 * cup);
    (0..5).map(|index| (petal(index), paints.petal)).chain([((0..10).map(rim).collect(), HEART)]).collect()
}
