//! The one form to which every family compiles: rules that draw marks and place child rules.

use glam::{DMat2, DVec2};

use super::foliage::Foliage;
use super::ifs::System;
use super::outline::Outline;
use crate::color::{Color, Gradient};
use crate::scene::values::Values;

/// The `depth` of a figure that goes on for as long as anything can be seen.
pub const ENDLESS: u32 = u32::MAX;

#[derive(Debug)]
pub struct Plan {
    /// Rule 0 is the root. Where children have the level of their parents, they follow them here.
    pub rules: Vec<Rule>,
    /// The last level that exists.
    pub depth: u32,
    /// The root's size in scene units.
    pub root_size: f64,
    /// The width of the root's lines over its size.
    pub root_girth: f64,
    /// A line width in pixels, which replaces every limb's own.
    pub pen_px: Option<f64>,
    pub order: Order,
    pub form: Form,
    pub gradient: Gradient,
    /// The opacity of ink where it is thickest.
    pub ink_opacity: f32,
    /// The colours among which a turtle chooses. Empty: it takes the gradient.
    pub palette: Vec<Color>,
    pub foliage: Option<Foliage>,
    pub outline: Outline,
    pub system: Option<System>,
}

/// What "further from the root" means for colour and growth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Each generation swells from its parent.
    Generations,
    /// Lines are traced along the way from the root. Rules do not recur, and all have level 0.
    Distance,
}

/// How limbs depart from plain geometry. Angles are radians.
#[derive(Clone, Debug, Default)]
pub struct Form {
    /// In scene units.
    pub min_length: f64,
    pub whole_lengths: bool,
    pub taper: f64,
    pub crook: f32,
    pub angle_jitter: f32,
    pub length_jitter: f32,
    pub absence: f64,
    pub pull: f32,
    pub droop: f32,
    /// Limbs have round ends and pass smoothly from their parent's colour to their own.
    pub is_round: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub marks: Vec<Mark>,
    pub children: Vec<Child>,
    /// Radians through which its limb curves.
    pub bend: f32,
    /// Wind bends the chain of its children, so it has no fixed bound.
    pub is_supple: bool,
}

/// Something drawn, in a frame where the rule's size is 1 and it grows along y.
#[derive(Clone, Debug)]
pub enum Mark {
    Limb {
        length: f64,
        widths: [f64; 2],
        flare: f64,
        is_trunk: bool,
    },
    /// One step of a turtle.
    Step,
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
    /// Along a limb of this length, if it is among the last. At length 0, always.
    Leaves {
        length: f64,
    },
    /// The image of a function system's frame, in the last round only.
    Piece {
        low: DVec2,
        high: DVec2,
    },
}

/// Colours that alternate by level. With none, the depth gradient.
pub type Paint = Vec<Color>;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stroke {
    pub color: Color,
    pub width: f64,
    /// Along each side.
    pub dashes: u32,
}

#[derive(Clone, Debug)]
pub struct Child {
    pub rule: u32,
    /// Where it stands at rest, in the parent's frame.
    pub offset: DVec2,
    pub linear: DMat2,
    /// The most by which `linear` stretches anything.
    pub scale: f64,
    pub log_scale: f64,
    /// Radians from the parent's direction.
    pub angle: f32,
    /// Multiplies the width of lines over the size.
    pub girth: f64,
    pub chance: f64,
    /// The first and the last level at which it grows.
    pub levels: (u32, u32),
    pub seat: Seat,
}

/// How a child is attached, which decides what growth and wind do to it.
#[derive(Clone, Copy, Debug)]
pub enum Seat {
    /// A point about which it turns.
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

/// A child's place along a turtle's way. Distances are shares of the parent's longest way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    pub start: f32,
    pub span: f32,
    /// The longest way on from its end, within the parent.
    pub beyond: f32,
    /// The way from its end to the parent's. `None` for a branch in brackets.
    pub to_exit: Option<f32>,
    /// How far it moves the turtle, over its own size.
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
            girth: 1.0,
            chance: 1.0,
            levels: (0, ENDLESS),
            seat: Seat::Pivot,
        }
    }

    pub fn grows_at(&self, level: u32) -> bool {
        (self.levels.0..=self.levels.1).contains(&level)
    }
}

impl Plan {
    /// A plan with the scene's style, to which a family adds what is its own.
    pub fn new(values: &Values, rules: Vec<Rule>, root_size: f64) -> Self {
        Self {
            rules,
            depth: values.number(values.family().depth_key()) as u32,
            root_size,
            root_girth: 1.0,
            pen_px: None,
            order: Order::Generations,
            form: Form::default(),
            gradient: values.gradient(),
            ink_opacity: 1.0,
            palette: Vec::new(),
            foliage: None,
            outline: Outline::default(),
            system: None,
        }
    }

    pub fn rule(&self, index: u32) -> &Rule {
        &self.rules[index as usize]
    }

    pub fn children(&self) -> impl Iterator<Item = &Child> {
        self.rules.iter().flat_map(|rule| &rule.children)
    }

    /// The level of the children of a node at `level`.
    pub fn next_level(&self, level: u32) -> u32 {
        if self.order == Order::Distance { level } else { level.saturating_add(1) }
    }

    pub fn is_made_of_lines(&self) -> bool {
        self.order == Order::Distance || matches!(self.rule(0).marks.first(), Some(Mark::Limb { .. }))
    }

    /// Whether lines shrink with their length, rather than being drawn with a pen.
    pub fn has_own_widths(&self) -> bool {
        self.pen_px.is_none() && self.order == Order::Generations
    }

    /// Whether two nodes of one rule and level can differ in more than their placing.
    pub fn is_irregular(&self) -> bool {
        let form = &self.form;
        [form.crook, form.angle_jitter, form.length_jitter, form.pull, form.droop]
            .iter()
            .any(|amount| *amount != 0.0)
            || form.absence > 0.0
            || self.children().any(|child| child.chance < 1.0)
    }
}
