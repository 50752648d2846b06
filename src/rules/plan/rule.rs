//! The rules of a plan: the primitives that a node draws, and the transforms and attachments of its children.

use glam::{DMat2, DQuat, DVec2};

use crate::color::Color;

/// The `depth` of a figure that goes on for as long as anything can be seen.
pub const ENDLESS: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub primitives: Vec<Primitive>,
    pub children: Vec<Child>,
    /// The angle through which the rule's limb curves, in radians.
    pub bend: f32,
    /// Whether wind bends the chain of the rule's children, in which case the rule has no fixed bounds.
    pub is_flexible: bool,
    /// Whether the rule is the trunk, or continues it.
    pub is_stem: bool,
}

/// Something drawn, in a frame where the rule's size is 1 and it grows along y.
#[derive(Clone, Debug)]
pub enum Primitive {
    Limb {
        length: f64,
        widths: [f64; 2],
        flare: f64,
        is_trunk: bool,
    },
    /// One step of a turtle.
    Step,
    Run(Run),
    Square {
        height: f64,
        foot: f64,
        fill: Paint,
        stroke: Stroke,
    },
    /// The right triangle on top of a square.
    Gable {
        height: f64,
        angle: f64,
        fill: Paint,
        stroke: Stroke,
    },
    Outline {
        is_flipped: bool,
        fill: Paint,
        stroke: Stroke,
    },
    /// Leaves along a limb of this length, if the limb is in the last generations. At length 0 they are always drawn.
    Leaves {
        length: f64,
    },
    /// The image of a function system's frame, in the last round only.
    Piece {
        low: DVec2,
        high: DVec2,
    },
}

/// A range of a trace's items, with the origin and the size of its rule's frame in the trace.
#[derive(Clone, Debug)]
pub struct Run {
    pub items: std::ops::Range<usize>,
    pub origin: DVec2,
    pub size: f64,
    /// The width of the run's widest line.
    pub widest: f64,
}

/// Colours that alternate by level. With none, the depth gradient.
pub type Paint = Vec<Color>;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stroke {
    pub color: Color,
    pub width: f64,
    /// The number of dashes along each side.
    pub dashes: u32,
}

#[derive(Clone, Debug)]
pub struct Child {
    pub rule: u32,
    /// The child's origin at rest, in the parent's frame.
    pub offset: DVec2,
    pub linear: DMat2,
    /// The largest singular value of `linear`.
    pub scale: f64,
    pub log_scale: f64,
    /// Radians from the parent's direction.
    pub angle: f32,
    /// In 3D, the child's orientation at its base, relative to the parent's there.
    pub frame: DQuat,
    /// The fraction of its scale that the child keeps among the twigs that only a zoom adds.
    pub zoomed_share: f64,
    /// The factor on the ratio of line width to size.
    pub girth: f64,
    pub chance: f64,
    /// The first and the last level at which the child grows.
    pub levels: (u32, u32),
    pub attachment: Attachment,
}

/// How a child is attached, which decides what growth and wind do to it.
#[derive(Clone, Copy, Debug)]
pub enum Attachment {
    /// A point about which the child rotates.
    Pivot,
    /// A share of the way along the parent's limb, which has this length at rest.
    Limb {
        at: f64,
        length: f64,
    },
    /// A leg of the triangle on a square of this height.
    Leg {
        is_left: bool,
        height: f64,
        angle: f64,
    },
    Turtle(Link),
    /// A map of a function system, with its share of the points and its place in the gradient.
    Map {
        log_weight: f32,
        tone: f32,
    },
}

/// A child's place along a turtle's path. Distances are fractions of the parent's longest path.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    pub start: f32,
    pub span: f32,
    /// The longest path onward from the child's end, within the parent.
    pub beyond: f32,
    /// The path length from the child's end to the parent's. `None` for a branch in brackets.
    pub to_exit: Option<f32>,
    /// The distance that the child moves the turtle, over the child's size.
    pub stride: f32,
    pub recolor: Recolor,
}

/// A change of the turtle's colour index.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Recolor {
    pub is_absolute: bool,
    pub index: u8,
}

impl Recolor {
    pub fn then(self, next: Self) -> Self {
        if next.is_absolute { next } else { Self { index: self.index.wrapping_add(next.index), ..self } }
    }
}

impl Child {
    pub fn turned(rule: usize, offset: DVec2, degrees: f64, scale: f64) -> Self {
        let radians = (degrees % 360.0).to_radians();
        Self {
            angle: radians as f32,
            ..Self::mapped(rule, offset, DMat2::from_angle(radians) * scale, scale.abs())
        }
    }

    pub fn mapped(rule: usize, offset: DVec2, linear: DMat2, scale: f64) -> Self {
        Self {
            rule: rule as u32,
            offset,
            linear,
            scale,
            log_scale: scale.max(1e-300).ln(),
            angle: 0.0,
            frame: DQuat::IDENTITY,
            zoomed_share: 1.0,
            girth: 1.0,
            chance: 1.0,
            levels: (0, ENDLESS),
            attachment: Attachment::Pivot,
        }
    }

    /// The fraction of its parent's limb at which the child is attached.
    pub fn attached_at(&self) -> f64 {
        if let Attachment::Limb { at, .. } = self.attachment { at } else { 1.0 }
    }

    pub fn grows_at(&self, level: u32) -> bool {
        (self.levels.0..=self.levels.1).contains(&level)
    }
}

/// In a Pythagoras tree: the corner that a leg shares with its square, and the leg as a vector from left to right.
pub fn leg(is_left: bool, height: f64, angle: f64) -> (DVec2, DVec2) {
    let (sin, cos) = angle.sin_cos();
    if is_left {
        (DVec2::new(-0.5, height), DVec2::new(cos, sin) * cos)
    } else {
        (DVec2::new(0.5, height), DVec2::new(sin, -cos) * sin)
    }
}

/// The most by which wind changes a triangle's angle. It vanishes where a leg would.
pub fn angle_play(angle: f64) -> f64 {
    0.1 * (2.0 * angle).sin()
}
