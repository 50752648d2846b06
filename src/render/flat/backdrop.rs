//! The sky and the ground.

use glam::{DVec2, Vec2};

use crate::color::{self, Color, Gradient};
use crate::shot::Shot;
use crate::shot::camera::anchor::Surroundings;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Backdrop {
    /// From the top of the picture to its bottom.
    pub sky: Gradient,
    /// The heights of the picture's top and bottom in pixel space.
    pub span: [f32; 2],
    pub ground: Option<Ground>,
}

/// A knoll on which the figure stands, with its shadow, before two distant ridges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ground {
    /// Where the root is, in pixel space.
    pub foot: Vec2,
    /// The figure's height: the unit of all else.
    pub unit_px: f32,
    /// From the farthest ridge to the knoll.
    pub colors: [Color; 3],
    pub shadow: f32,
}

impl Ground {
    /// Half the width and half the height of the shadow.
    pub const SHADOW: Vec2 = Vec2::new(0.46, 0.036);

    /// Twin of `ridges` in `shaders/backdrop.wgsl`.
    pub fn ridges(x: f32) -> [f32; 3] {
        let wave = |x: f32| {
            let within = 2.0 * (x - x.floor()) - 1.0;
            2.6 * within * (1.0 - within * within) * (1.0 - within * within) * 1.34
        };
        [
            0.11 + 0.036 * wave(0.37 * x + 0.12) + 0.012 * wave(1.13 * x + 0.4),
            0.055 + 0.026 * wave(0.49 * x + 0.66) + 0.006 * wave(1.61 * x),
            -0.045 + 0.075 / (1.0 + 1.4 * x * x),
        ]
    }
}

impl Backdrop {
    /// `middle` is where the middle of the picture lies in pixel space.
    pub fn new(shot: &Shot, surroundings: &Surroundings, middle: DVec2) -> Self {
        let sky = Gradient::new(&shot.settings.style.background);
        let color = shot.settings.style.ground;
        let unit = shot.bounds.size().y.max(0.5 * shot.bounds.size().x);
        // Closer than this, the ground is one colour that fills the picture or is not in it.
        let zoom = surroundings.px_per_unit.min(1e6 / unit);
        let haze = |share: f32| color::mix(color, sky.at(0.7).with_w(color.w), share);
        let ground = Ground {
            foot: (middle + (shot.figure.plan.origin() - surroundings.center) * zoom)
                .clamp_length_max(1e9)
                .as_vec2(),
            unit_px: (unit * zoom).max(1e-3) as f32,
            colors: [haze(0.72), haze(0.42), color],
            // In steps too small to see, so that most frames can reuse the last backdrop.
            shadow: (40.0 * shot.progress * shot.progress).round() as f32 / 120.0,
        };
        let half = f64::from(shot.size.y) / 2.0;
        Self {
            span: [(middle.y + half) as f32, (middle.y - half) as f32],
            ground: (color.w > 0.0 && sky.opacity() > 0.0).then_some(ground),
            sky,
        }
    }
}
