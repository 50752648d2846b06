//! The plan, to which every family with rules compiles: a graph of rules, each of which draws primitives and places
//! instances of other rules.

pub mod blossom;
pub mod foliage;
mod form;
pub mod habit;
pub mod outline;
pub mod presence;
mod rule;
pub mod site;

use super::system::System;
use super::trace::Trace;
use crate::color::{Color, Gradient};
use foliage::Foliage;
pub use form::Form;
use habit::Habit;
use outline::Outline;
pub use rule::*;

#[derive(Debug)]
pub struct Plan {
    /// The rules, of which the first is the root. A child that has its parent's level comes after that parent.
    pub rules: Vec<Rule>,
    /// The last level that exists.
    pub depth: u32,
    /// The root's size in scene units.
    pub root_size: f64,
    pub gradient: Gradient,
    pub body: Body,
}

/// What a figure is made of, with all that only such figures have.
#[derive(Debug)]
pub enum Body {
    /// Limbs, each generation of which swells from its parent.
    Limbs(Limbs),
    Squares,
    Outlines(Outline),
    /// A turtle's steps, which grow along the path from the root. Their rules do not recur, and all have level 0.
    Steps(Steps),
    Maps(System),
}

#[derive(Debug)]
pub struct Limbs {
    pub form: Form,
    /// A line width in pixels, which replaces every limb's own.
    pub pen_px: Option<f64>,
    pub foliage: Option<Foliage>,
    /// The growth habit in 3D, if the figure has volume.
    pub habit: Option<Habit>,
    /// A turtle's plant, which is drawn in place of the root.
    pub trace: Option<Box<Trace>>,
}

#[derive(Debug)]
pub struct Steps {
    /// The width of the first line over the root's size.
    pub girth: f64,
    pub taper: f64,
    pub pen_px: Option<f64>,
    /// The colours among which the turtle chooses. If there are none, it takes the gradient.
    pub palette: Vec<Color>,
    pub foliage: Option<Foliage>,
    /// The trace whose items the plan's runs draw.
    pub trace: Option<Box<Trace>>,
}

/// Queries for code that serves every family, so that it need not ask which family it has.
impl Plan {
    /// The length of a scene unit in metres, for the wind. It is a centimetre, unless no plant would be that size.
    pub fn unit_m(&self) -> f32 {
        let (size, min_m, max_m) =
            self.trace().map_or((self.root_size, 1.2, 15.0), |trace| (trace.size, 8.0, 40.0));
        ((0.01 * size).clamp(min_m, max_m) / size) as f32
    }

    pub fn rule(&self, index: u32) -> &Rule {
        &self.rules[index as usize]
    }

    pub fn children(&self) -> impl Iterator<Item = &Child> {
        self.rules.iter().flat_map(|rule| &rule.children)
    }

    /// Whether colour and growth follow the path length from the root, rather than the generations.
    pub fn is_traced(&self) -> bool {
        matches!(self.body, Body::Steps(_))
    }

    /// The level of the children of a node at `level`.
    pub fn next_level(&self, level: u32) -> u32 {
        if self.is_traced() { level } else { level.saturating_add(1) }
    }

    /// The width in pixels of a pen that draws every line.
    pub fn pen_px(&self) -> Option<f64> {
        match self.body {
            Body::Limbs(Limbs { pen_px, .. }) | Body::Steps(Steps { pen_px, .. }) => pen_px,
            _ => None,
        }
    }

    pub fn foliage(&self) -> Option<&Foliage> {
        match &self.body {
            Body::Limbs(Limbs { foliage, .. }) | Body::Steps(Steps { foliage, .. }) => foliage.as_ref(),
            _ => None,
        }
    }

    /// The colours that replace the gradient, if any do.
    pub fn palette(&self) -> &[Color] {
        match &self.body {
            Body::Steps(steps) => &steps.palette,
            _ => self.trace().map_or(&[], |trace| &trace.palette),
        }
    }

    /// What the turtle has drawn, if the string had to be rewritten.
    pub fn trace(&self) -> Option<&Trace> {
        match &self.body {
            Body::Limbs(Limbs { trace, .. }) | Body::Steps(Steps { trace, .. }) => trace.as_deref(),
            _ => None,
        }
    }

    /// How the figure departs from plain geometry. Only limbs do.
    pub fn form(&self) -> &Form {
        if let Body::Limbs(limbs) = &self.body { &limbs.form } else { &Form::PLAIN }
    }

    /// How the figure grows in 3D, if it has volume.
    pub fn habit(&self) -> Option<&Habit> {
        if let Body::Limbs(limbs) = &self.body { limbs.habit.as_ref() } else { None }
    }

    pub fn outline(&self) -> Option<&Outline> {
        if let Body::Outlines(outline) = &self.body { Some(outline) } else { None }
    }

    pub fn system(&self) -> Option<&System> {
        if let Body::Maps(system) = &self.body { Some(system) } else { None }
    }

    /// The function system, if it is drawn by the chaos game and not by traversal.
    pub fn chaos_game(&self) -> Option<&System> {
        self.system().filter(|system| system.plays_chaos_game)
    }

    /// Where the root stands in the scene.
    pub fn origin(&self) -> glam::DVec2 {
        self.outline().map_or(glam::DVec2::ZERO, |outline| outline.origin)
    }

    pub fn is_made_of_lines(&self) -> bool {
        matches!(self.body, Body::Limbs(_) | Body::Steps(_))
    }

    /// Whether lines shrink with their length, rather than being drawn with a pen.
    pub fn has_own_widths(&self) -> bool {
        self.pen_px().is_none() && !self.is_traced()
    }

    /// About how far the parts of two nodes of one rule and level can lie apart, over their size.
    pub fn irregularity(&self) -> f64 {
        let form = self.form();
        let strays = [form.crook, form.angle_jitter, form.length_jitter, form.pull, form.droop];
        let is_uncertain = form.absence > 0.0 || self.children().any(|child| child.chance < 1.0);
        f64::from(strays.map(f32::abs).iter().sum::<f32>()) + f64::from(is_uncertain)
    }

    /// The opacity of ink where it is thickest: the gradient's, where all ink takes its colour from that.
    pub fn ink_opacity(&self) -> f32 {
        let is_toned = self.is_made_of_lines() && self.foliage().is_none() && self.palette().is_empty();
        if is_toned { self.gradient.opacity() } else { 1.0 }
    }
}
