//! The shape and the material of leaves, or of another organ: their settings, their colour and their outlines.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec2, Vec2, Vec3};

use super::blossom::Blossom;
use super::presence::Presence;
use crate::color::{Color, Gradient};
use crate::motion::season::{Phase, TimeOfYear};
use crate::scene::settings::{LeafShape, Leaves};

#[derive(Clone, Debug)]
pub struct Foliage {
    pub shape: LeafShape,
    pub colors: Gradient,
    pub size: f64,
    /// `leaves.longest`: the greatest length over the trunk's.
    length_limit: Option<f64>,
    /// Over the length.
    pub width: f32,
    pub count: u32,
    pub levels: u32,
    /// Radians.
    pub spread: f32,
    pub variety: f32,
    pub droop: f32,
    pub shade: f32,
    /// The cosine and the sine of the spread.
    pub fan: Vec2,
    /// Over a leaf's length.
    pub stalk: f32,
    /// Over the last twig's length.
    pub strand: f64,
    pub gloss: f32,
    pub flutter: f32,
    pub pale: f32,
    autumn: Gradient,
    blossom: Option<Blossom>,
    /// The fraction of its full blossom that the plant bears, which is less in its youth.
    flowering: f32,
    /// The mean and the standard deviation of the leaves' angle from the horizontal, in degrees.
    pub tilt_degrees: Option<[f32; 2]>,
    pub is_evergreen: bool,
    /// An organ's own part of the year, which replaces the seasons of a leaf.
    pub presence: Option<Presence>,
    /// The table that this was made from, in which each kind of organ looks for its keys.
    pub settings: Arc<Leaves>,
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
            length_limit: leaves.longest,
            width: leaves.width as f32,
            count: leaves.count,
            levels: leaves.levels,
            spread: leaves.spread.to_radians() as f32,
            variety: leaves.variety as f32,
            droop: leaves.droop as f32,
            shade: leaves.shade as f32,
            fan: Vec2::from_angle(leaves.spread.to_radians() as f32),
            stalk: leaves.stalk as f32,
            strand: leaves.strand,
            gloss: leaves.gloss as f32,
            flutter: leaves.flutter.unwrap_or(leaves.shape.flutter()) as f32,
            pale: leaves.pale as f32,
            autumn: Gradient::new(if leaves.autumn.is_empty() {
                std::slice::from_ref(&tips)
            } else {
                &leaves.autumn
            }),
            blossom: Blossom::new(leaves),
            flowering: 1.0,
            tilt_degrees: leaves.tilt.map(|mean| [mean as f32, leaves.tilt_spread as f32]),
            is_evergreen: leaves.evergreen,
            presence: None,
            settings: leaves.clone().into(),
        })
    }

    /// The same foliage with only this fraction of its blossom.
    pub fn flowering(self, share: f32) -> Self {
        Self { flowering: share, ..self }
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

    /// What the time of year, if there is one, has done to leaves at this place in their colours.
    #[inline]
    pub fn phase(&self, season: Option<TimeOfYear>, tint: f32) -> Phase {
        match (season, self.presence) {
            (Some(time), Some(presence)) => presence.phase(time),
            (Some(time), None) if !self.is_evergreen => {
                let phase = time.phase(tint);
                Phase { blossom: phase.blossom * self.flowering, ..phase }
            }
            _ => Phase::SUMMER,
        }
    }

    pub fn color_in(&self, season: Option<TimeOfYear>, tint: f32) -> Color {
        let (phase, own) = (self.phase(season, tint), self.colors.at(tint));
        let fresh = if Blossom::is_written_as_leaves(&self.settings) { 0.0 } else { phase.fresh };
        let young = own.lerp((own * Color::new(1.4, 1.3, 1.0, 1.0)).min(Color::ONE), fresh);
        let spring = self.blossom.as_ref().map_or(young, |blossom| blossom.over(young, tint, phase));
        // The first to turn are the first to redden.
        spring.lerp(self.autumn.at(1.0 - tint), phase.turned)
    }

    /// Whether leaves in this phase may be drawn as bunches of flowers.
    pub fn is_in_flower(&self, phase: Phase) -> bool {
        self.blossom.as_ref().is_some_and(|blossom| blossom.shows_bunches(phase))
    }

    /// How thickly its leaves or petals are falling, from 0 to 1.
    pub fn falling(&self, time: TimeOfYear) -> f32 {
        time.falling() + self.blossom.as_ref().map_or(0.0, |_| self.flowering * Blossom::falling(time))
    }

    /// How thickly its leaves or petals lie on the ground, from 0 to 1.
    pub fn litter(&self, time: TimeOfYear) -> f32 {
        time.litter() + self.blossom.as_ref().map_or(0.0, |_| self.flowering * Blossom::litter(time))
    }

    /// The area of a typical leaf of length 1.
    pub fn area(&self) -> f32 {
        self.width * self.shape.fullness() as f32
    }

    /// A leaf's length over its twig's. `twig_share` gives the length of the last twigs over the trunk's.
    #[inline]
    pub fn size_on(&self, twig_share: impl FnOnce() -> f64) -> f64 {
        self.length_limit.map_or(self.size, |limit| self.size.min(limit / twig_share()))
    }

    /// No leaf is longer than this, over the size of its twig.
    pub fn longest(&self) -> f64 {
        self.size * f64::from(1.0 + 0.6 * self.variety)
    }
}

impl LeafShape {
    /// By their numbers.
    pub const ALL: [Self; 12] = [
        Self::None,
        Self::Leaf,
        Self::Round,
        Self::Maple,
        Self::Needle,
        Self::Blossom,
        Self::Lobed,
        Self::Toothed,
        Self::Palmate,
        Self::Shoot,
        Self::Pinnate,
        Self::Tuft,
    ];

    /// The outline of a leaf from (0, 0) to (0, 1) and from x = -0.5 to 0.5, as the shader draws it.
    /// Teeth, needles and leaflets are evened out.
    pub fn polygon(self) -> Vec<DVec2> {
        let sides = |count: u32, half_width: fn(f64) -> f64| {
            let heights = (0..=count).map(|index| f64::from(index) / f64::from(count));
            let right: Vec<_> = heights.map(|y| DVec2::new(half_width(y), y)).collect();
            let left = right[1..count as usize].iter().rev().map(|point| point.with_x(-point.x));
            right.iter().copied().chain(left).collect()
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
            Self::Leaf => sides(8, |y| 2.0 * y * (1.0 - y) * (1.18 - 0.4 * y)),
            Self::Needle => sides(8, |y| 0.5 * (8.0 * y).min(1.0 - y * y)),
            Self::Round => around(16, |_| 0.5),
            Self::Maple => around(20, |angle| 0.5 - 0.24 * (2.5 * angle).sin().abs()),
            Self::Blossom => around(30, |angle| 0.3 + 0.2 * (2.5 * angle).cos().abs()),
            Self::Lobed => sides(36, |y| {
                (y * (1.0 - y)).sqrt()
                    * (0.45 + 0.85 * y).min(1.0)
                    * (0.5 + 0.5 * (4.5 * PI * y).sin().abs().sqrt())
            }),
            Self::Toothed => sides(14, |y| 1.3 * y.sqrt() * (1.0 - y) * 0.95),
            Self::Palmate => around(56, |angle| {
                let turn = PI - (PI - angle).abs();
                let tooth = |count: f64| (2.0 * (count * turn).fract() - 1.0).abs();
                (0.5 - 0.02 * turn * turn) * (0.52 + 0.38 * tooth(1.0) + 0.1 * tooth(3.0))
            }),
            Self::Shoot => sides(8, |y| 0.4 * (4.0 * y).min(5.0 * (1.0 - y)).min(1.0)),
            // Spikes stand for the needles, with the same area.
            Self::Tuft => around(44, |angle| if (22.0 * angle).cos() > 0.0 { 0.5 } else { 0.2 }),
            Self::Pinnate => sides(8, |y| 0.75 * (y * (1.0 - y)).sqrt()),
        }
    }

    /// Whether one item is a whole twig with its needles.
    pub fn is_needled_twig(self) -> bool {
        matches!(self, Self::Shoot | Self::Tuft)
    }

    /// How loosely such leaves typically hang.
    fn flutter(self) -> f64 {
        match self {
            Self::None | Self::Shoot | Self::Tuft => 0.1,
            Self::Needle => 0.15,
            Self::Blossom => 0.4,
            Self::Lobed | Self::Pinnate => 0.8,
            Self::Leaf | Self::Maple | Self::Palmate => 1.0,
            Self::Round | Self::Toothed => 1.4,
        }
    }

    /// The share of its box that a leaf covers.
    pub fn fullness(self) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Leaf | Self::Toothed => 0.65,
            Self::Round => 0.785,
            Self::Maple => 0.4,
            Self::Needle | Self::Pinnate => 0.6,
            Self::Lobed => 0.58,
            Self::Palmate => 0.37,
            Self::Shoot => 0.62,
            Self::Tuft => 0.31,
            Self::Blossom => 0.585,
        }
    }
}
