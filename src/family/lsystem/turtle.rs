//! Interprets a rewritten string with a 3D turtle, and records what the turtle draws as a trace.

use glam::{DMat3, DQuat, DVec3};

use super::modules::Modules;
use super::organs::{self, Paints};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::hash::{self, Purpose};
use crate::rules::recipe::Recipe;
use crate::rules::trace::widths::Widths;
use crate::rules::trace::{LeafSite, Line, Mount, NO_LINE, Trace};
use crate::scene::grammar::Grammar;
use crate::scene::grammar::alphabet::Action;
use crate::scene::grammar::expression::sin_cos;
use crate::scene::settings::{LSystem, LeafShape};

/// The limit on the turtle's distances, beyond which their squares would overflow.
const FARTHEST: f64 = 1e100;

/// The turtle's state, which a bracket saves.
#[derive(Clone, Copy)]
struct State {
    place: DVec3,
    heading: DVec3,
    left: DVec3,
    up: DVec3,
    step: f64,
    width: f64,
    tropism: DVec3,
    /// The mount of the next item. Its path length is kept in `way`, in scene units, until the trace is finished.
    mount: Mount,
    way: f64,
}

struct Turtle<'a> {
    lsystem: &'a LSystem,
    paints: Paints,
    has_leaves: bool,
    /// Radians of sag for each unit of length.
    gravity: f64,
    state: State,
    saved: Vec<State>,
    /// The corners of the polygons that are open. `polygons` says where each began.
    corners: Vec<DVec3>,
    polygons: Vec<(usize, State)>,
    /// The path lengths to each line's base and tip, to each leaf site and to each face.
    ways: [Vec<f64>; 3],
    sets_widths: bool,
    trace: Trace,
}

pub fn trace(
    grammar: &Grammar,
    string: &Modules,
    lsystem: &LSystem,
    seed: u64,
    recipe: &Recipe,
) -> Result<Trace> {
    let walk = |gravity: f64| {
        let mut turtle = Turtle::new(lsystem, recipe, gravity);
        turtle.trace.has_volume = lsystem.is_spatial();
        turtle.walk(grammar, string, seed)?;
        turtle.trace.measure(recipe.foliage().map_or(0.0, |foliage| foliage.longest()));
        Ok::<_, Error>(turtle)
    };
    let mut turtle = walk(0.0)?;
    if lsystem.gravity != 0.0 {
        turtle = walk(lsystem.gravity / turtle.trace.size)?;
    }
    let widths = Widths { thickness: lsystem.thickness, taper: lsystem.taper, are_given: turtle.sets_widths };
    let mut trace = turtle.trace;
    (trace.has_open_polygon, trace.is_final) = (!turtle.polygons.is_empty(), string.is_final);
    (trace.gloss, trace.palette) = (recipe.leaves.gloss as f32, lsystem.colors.clone());
    trace.finish(&turtle.ways, &widths, seed, recipe.foliage().as_ref());
    Ok(trace)
}

/// Turns `from` toward `to`, which is at a right angle to it.
fn swing(from: &mut DVec3, to: &mut DVec3, (sin, cos): (f64, f64)) {
    (*from, *to) = (*from * cos + *to * sin, *to * cos - *from * sin);
}

impl<'a> Turtle<'a> {
    fn new(lsystem: &'a LSystem, recipe: &Recipe, gravity: f64) -> Self {
        let (sin, cos) = sin_cos(lsystem.heading);
        let state = State {
            place: DVec3::ZERO,
            heading: DVec3::new(cos, sin, 0.0),
            left: DVec3::new(-sin, cos, 0.0),
            up: DVec3::Z,
            step: 1.0,
            width: 1.0,
            tropism: lsystem.tropism.into(),
            mount: Mount { bearer: NO_LINE, ..Mount::default() },
            way: 0.0,
        };
        let (saved, corners, polygons, ways, trace) = Default::default();
        let (paints, has_leaves) = (Paints::new(lsystem, recipe), recipe.leaves.shape != LeafShape::None);
        Self {
            lsystem,
            paints,
            has_leaves,
            gravity,
            state,
            saved,
            corners,
            polygons,
            ways,
            sets_widths: false,
            trace,
        }
    }

    fn walk(&mut self, grammar: &Grammar, string: &Modules, seed: u64) -> Result<()> {
        let (lsystem, usual) = (self.lsystem, sin_cos(self.lsystem.angle));
        // How many brackets have been opened since a cut.
        let mut cut: Option<usize> = None;
        for (index, module) in string.list.iter().enumerate() {
            let action = grammar.symbols[module.symbol as usize].action;
            if let Some(depth) = cut {
                cut = match action {
                    Action::Save => Some(depth + 1),
                    Action::Restore => depth.checked_sub(1),
                    _ => cut,
                };
                if cut.is_some() {
                    continue;
                }
            }
            let (arguments, state) = (string.arguments(index), &mut self.state);
            let first = arguments.first().copied();
            let random = |purpose| hash::signed(hash::child(!seed, index as u64), purpose);
            let angle = |sign: f64| {
                let (sin, cos) = match (first, lsystem.angle_jitter) {
                    (None, 0.0) => usual,
                    (_, jitter) => sin_cos(first.unwrap_or(lsystem.angle) + jitter * random(Purpose::Angle)),
                };
                (sign * sin, cos)
            };
            let size = first.unwrap_or(1.0) * state.step;
            match action {
                Action::None => {}
                Action::Draw | Action::Move | Action::Glide | Action::Internode => {
                    let length = if action == Action::Internode { state.step } else { size };
                    self.step(length * (1.0 + lsystem.length_jitter * random(Purpose::Length)), action);
                }
                Action::Turn(sign) => swing(&mut state.heading, &mut state.left, angle(sign)),
                Action::Pitch(sign) => swing(&mut state.up, &mut state.heading, angle(sign)),
                Action::Roll(sign) => swing(&mut state.up, &mut state.left, angle(sign)),
                Action::About => (state.heading, state.left) = (-state.heading, -state.left),
                Action::Level if state.heading.with_y(0.0).length() < 1e-9 => {}
                Action::Level => {
                    state.left = DVec3::Y.cross(state.heading).normalize();
                    state.up = state.heading.cross(state.left);
                }
                Action::Scale => state.step = size,
                Action::Width => {
                    state.width = first.map_or(state.width * lsystem.width_ratio, f64::abs).min(FARTHEST);
                    self.sets_widths |= first.is_some();
                }
                Action::Color => {
                    state.mount.color =
                        first.map_or(state.mount.color.wrapping_add(1), |index| index as i64 as u8);
                }
                Action::Save => {
                    self.saved.push(*state);
                    state.mount.nesting = state.mount.nesting.saturating_add(1);
                }
                Action::Restore => *state = self.saved.pop().unwrap_or(*state),
                Action::Cut => cut = Some(0),
                Action::Begin => self.polygons.push((self.corners.len(), *state)),
                Action::Corner => self.corners.extend((!self.polygons.is_empty()).then_some(state.place)),
                Action::Fill => self.fill(hash::child(seed, index as u64)),
                Action::Tropism => {
                    if let [x, y, z, strength] = *arguments {
                        state.tropism =
                            DVec3::new(x, y, if self.trace.has_volume { z } else { 0.0 }) * strength;
                    }
                }
                Action::Leaf | Action::Surface | Action::Bud | Action::Flower => {
                    self.organ(
                        action,
                        if action == Action::Surface || size <= 0.0 { self.state.step } else { size },
                    );
                }
            }
            if !(self.state.way + size.abs() < FARTHEST || action == Action::None)
                || !self.state.heading.is_finite()
            {
                return Err(Error::new(
                    "the step grows beyond any number at this order. Lower lsystem.order",
                ));
            }
        }
        Ok(())
    }

    fn step(&mut self, length: f64, action: Action) {
        let state = &mut self.state;
        let ends = [state.place, state.place + state.heading * length];
        if !self.polygons.is_empty() {
            self.corners.extend((action != Action::Glide).then_some(ends[1]));
        } else if matches!(action, Action::Draw | Action::Internode) {
            self.trace.lines.push(Line { ends, widths: [state.width; 2], mount: state.mount, end: 0.0 });
            self.ways[0].extend([state.way, state.way + length.abs()]);
            state.mount.bearer = self.trace.lines.len() as u32 - 1;
        }
        (state.place, state.way) = (ends[1], state.way + length.abs());
        // A polygon is too light to sag.
        let weight = if self.polygons.is_empty() { self.gravity * length.abs() } else { 0.0 };
        let pull = state.tropism - DVec3::Y * weight;
        if pull != DVec3::ZERO {
            let turn = DQuat::from_scaled_axis(state.heading.cross(pull));
            [state.heading, state.left, state.up] =
                [state.heading, state.left, state.up].map(|axis| turn * axis);
        }
    }

    fn fill(&mut self, hash: u64) {
        let Some((first, start)) = self.polygons.pop() else { return };
        let mut corners = self.corners.split_off(first);
        if corners.len() == 2 {
            corners.insert(0, start.place);
        }
        let color = self.paints.of_polygon(self.state.mount.color, hash);
        self.face(corners, start, color);
    }

    fn face(&mut self, corners: Vec<DVec3>, State { mount, way, place, .. }: State, color: Color) {
        if self.trace.add_face(corners, place, mount, color) {
            self.ways[2].push(way);
        }
    }

    fn organ(&mut self, action: Action, size: f64) {
        let state = self.state;
        let axes = DMat3::from_cols(-state.left, state.heading, state.up);
        if matches!(action, Action::Leaf | Action::Surface) {
            if self.has_leaves && size > 0.0 {
                // A plant's L stands in the stem's own place, and must lean away from it.
                let lean = if self.lsystem.plant && action == Action::Leaf { 0.9 } else { 0.0 };
                let frame = (DQuat::from_mat3(&axes).normalize() * DQuat::from_rotation_z(lean)).as_quat();
                self.trace.leaf_sites.push(LeafSite { place: state.place, frame, size, mount: state.mount });
                self.ways[1].push(state.way);
            }
            return;
        }
        for (corners, color) in organs::shape(action == Action::Flower, self.trace.has_volume, &self.paints) {
            self.face(
                corners.iter().map(|corner| state.place + axes * *corner * size).collect(),
                state,
                color,
            );
        }
    }
}
