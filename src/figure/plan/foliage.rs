//! Leaves: their settings, their colour and their outlines.

use std::f64::consts::TAU;

use glam::{DVec2, Vec3};

use crate::color::{Color, Gradient};
use crate::scene::settings::{LeafShape, Leaves};

#[derive(Clone, Debug)]
pub struct Foliage {
    pub shape: LeafShape,
    colors: Gradient,
    pub size: f64,
    /// Over the length.
    pub width: f32,
    pub count: u32,
    pub levels: u32,
    /// Radians.
    pub spread: f32,
    pub variety: f32,
    pub droop: f32,
    shade: f32,
}

impl Foliage {
    pub fn new(leaves: &Leaves, tips: Color) -> Option<Self> {
        (leaves.shape != LeafShape::None).then(|| Self {
            shape: leaves.shape,
            colors: Gradient::new(if leaves.color.is_empty() {
                std::slice::from_ref(&tips)
            } else {
                &leaves.color
            }),
            size: leaves.size,
            width: leaves.width as f32,
            count: leaves.count,
            levels: leaves.levels,
            spread: leaves.spread.to_radians() as f32,
            variety: leaves.variety as f32,
            droop: leaves.droop as f32,
            shade: leaves.shade as f32,
        })
    }

    /// `light` runs from -1, deep in the crown, to 1, in full sun; `tint` from -1 to 1.
    pub fn color(&self, light: f32, tint: f32) -> Color {
        const SHADOW: Vec3 = Vec3::new(0.3, 0.38, 0.5);
        const SUN: Vec3 = Vec3::new(1.0, 0.97, 0.72);
        // Most limbs point upward, toward the sun, so the middle of the range lies above 0.
        let light = (1.25 * light - 0.3).clamp(-1.0, 1.0);
        let color = self.colors.at(0.5 + 0.35 * light + 0.35 * tint);
        let own = color.truncate();
        // A pale petal in the shade stays pale: it is lit by its neighbours.
        let depth = self.shade * (1.0 - 0.75 * own.min_element());
        let lit = if light < 0.0 {
            own.lerp(own * SHADOW, -light * depth)
        } else {
            own.lerp(own.max(SUN), 0.22 * light * depth)
        };
        lit.extend(color.w)
    }

    /// No leaf is longer than this, over the size of its twig.
    pub fn longest(&self) -> f64 {
        self.size * f64::from(1.0 + 0.6 * self.variety)
    }
}

impl LeafShape {
    /// The outline of a leaf from (0, 0) to (0, 1) and from x = -0.5 to 0.5, as the shader draws it.
    pub fn polygon(self) -> Vec<DVec2> {
        let sides = |half_width: fn(f64) -> f64| {
            let right =
                (0..=8).map(|index| f64::from(index) / 8.0).map(move |y| DVec2::new(half_width(y), y));
            right.clone().chain(right.rev().skip(1).take(7).map(|point| point.with_x(-point.x))).collect()
        };
        let around = |count: u32, radius: fn(f64) -> f64| {
            let point = |index| {
                let angle = TAU * f64::from(index) / f64::from(count);
                DVec2::new(0.0, 0.5) + DVec2::new(angle.sin(), angle.cos()) * radius(angle)
            };
            (0..count).map(point).collect()
        };
        match self {
            Self::None => Vec::new(),
            Self::Leaf => sides(|y| 2.0 * y * (1.0 - y) * (1.18 - 0.4 * y)),
            Self::Needle => sides(|y| 0.5 * (8.0 * y).min(1.0 - y * y)),
            Self::Round => around(16, |_| 0.5),
            Self::Maple => around(20, |angle| 0.5 - 0.24 * (2.5 * angle).sin().abs()),
            Self::Blossom => around(30, |angle| 0.3 + 0.2 * (2.5 * angle).cos().abs()),
        }
    }

    /// The share of its box that a leaf covers.
    pub fn fullness(self) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Leaf => 0.65,
            Self::Round => 0.785,
            Self::Maple => 0.4,
            Self::Needle => 0.6,
            Self::Blossom => 0.585,
        }
    }
}
