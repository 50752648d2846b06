//! The parameters of a 2D figure's backdrop: a sky gradient and a procedural ground, drawn by `shaders/backdrop.wgsl`.

use glam::{DVec2, Vec2};

use crate::color::{self, Color, Gradient};
use crate::shot::camera::anchor::VisibleRoots;
use crate::shot::fractal::FractalShot;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Backdrop {
    /// The sky's colours, from the top of the picture to its bottom.
    pub sky: Gradient,
    /// y of the whole picture's top and bottom, in the region's pixel space.
    pub span: [f32; 2],
    pub ground: Option<Ground>,
}

/// A knoll on which the figure stands, with the figure's shadow, in front of two distant ridges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ground {
    /// Position of the figure's root, in pixel space.
    pub foot: Vec2,
    /// The figure's height, or half its width if that is more. The ground's other lengths are in this unit.
    pub unit_px: f32,
    /// Colours of the far ridge, the near ridge and the knoll.
    pub colors: [Color; 3],
    /// Fraction by which the centre of the shadow darkens the knoll.
    pub shadow: f32,
}

impl Ground {
    /// Semi-axes of the elliptical shadow, in `unit_px`. Must match `SHADOW_RADII` in `shaders/backdrop.wgsl`.
    pub const SHADOW: Vec2 = Vec2::new(0.46, 0.036);

    /// Heights of the far ridge, the near ridge and the knoll at `x`, measured from the foot in `unit_px`. Must match
    /// `ridges` in `shaders/backdrop.wgsl`.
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
    /// `middle` is the centre of the whole picture, in the region's pixel space.
    pub fn new(shot: &FractalShot, surroundings: &VisibleRoots, middle: DVec2) -> Self {
        let sky = Gradient::new(&shot.settings.style.background);
        let color = shot.settings.style.ground;
        let unit = shot.bounds.size().y.max(0.5 * shot.bounds.size().x);
        // The zoom is capped: any closer, the ground is one colour that either fills the picture or is out of view.
        let zoom = surroundings.px_per_unit.min(1e6 / unit);
        let haze = |share: f32| color::mix(color, sky.at(0.7).with_w(color.w), share);
        let ground = Ground {
            foot: (middle + (shot.figure.plan.origin() - surroundings.center) * zoom)
                .clamp_length_max(1e9)
                .as_vec2(),
            unit_px: (unit * zoom).max(1e-3) as f32,
            colors: [haze(0.72), haze(0.42), color],
            // The shadow is quantised in steps too small to see, so that most frames can reuse the last backdrop.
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
