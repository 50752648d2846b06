//! A node: one placed instance of a rule, with the state that it passes on to its children.

use glam::{DMat2, DVec2, Vec2};

use crate::motion::wind::rotation;
use crate::rules::curve::bow;
use crate::rules::plan::Recolor;

/// One placed instance of a rule. Its space is the one in which the traversal began: pixels, or scene units.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub origin: DVec2,
    pub linear: DMat2,
    /// The largest singular value of `linear`.
    pub size: f64,
    /// The grown size in scene units. It reaches 0 in a deep zoom; `log_size` does not.
    pub length: f64,
    /// The logarithm of the size at rest over the root's.
    pub log_size: f64,
    /// The width of lines over the size.
    pub girth: f64,
    pub hash: u64,
    pub rule: u32,
    pub level: u32,
    /// The node's own growth, from 0 to 1.
    pub progress: f32,
    /// Distance downwind of the root, in root sizes.
    pub downwind: f32,
    pub state: State,
}

/// The state that a node passes on to its children, beyond its transform. The variant follows the plan's `Body`.
#[derive(Clone, Copy, Debug)]
pub enum State {
    Plain,
    Limb(LimbState, Shade),
    Step(PathSpan, Shade),
    Piece(Share),
}

/// Where a node lies in a crown.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shade {
    /// The sunlight that reaches the node. Like `nearness`, its offset toward the viewer, it runs from about -1 to 1.
    pub light: f32,
    pub nearness: f32,
}

/// The state of one piece of an iterated function system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Share {
    /// The logarithm of the fraction of all points that fall in the piece.
    pub log_weight: f32,
    /// The place in the gradient of the map that was applied last.
    pub tone: f32,
}

/// The state of one limb of a tree.
#[derive(Clone, Copy, Debug, Default)]
pub struct LimbState {
    /// Radians from straight up, without wind.
    pub heading: f32,
    /// The angle through which the limb curves, in radians.
    pub bend: f32,
    /// The fraction by which the limb's length exceeds its rule's.
    pub stretch: f32,
    /// The position in the gradient of the limb's base.
    pub base_tone: f32,
}

/// A node's part of a turtle's path, in fractions of the longest path from the root.
#[derive(Clone, Copy, Debug, Default)]
pub struct PathSpan {
    pub start: f32,
    pub span: f32,
    /// The length of the longest path onward from the node's end.
    pub beyond: f32,
    pub color: Recolor,
    /// The number of brackets that enclose the node.
    pub nesting: u16,
}

impl Node {
    /// The node's state as a limb. Any other node stands straight.
    pub fn limb_state(&self) -> LimbState {
        if let State::Limb(limb_state, _) = self.state { limb_state } else { LimbState::default() }
    }

    /// The node's part of a turtle's path. Any other node is at the path's start.
    pub fn way(&self) -> PathSpan {
        if let State::Step(way, _) = self.state { way } else { PathSpan::default() }
    }

    pub fn shade(&self) -> Shade {
        if let State::Limb(_, shade) | State::Step(_, shade) = self.state { shade } else { Shade::default() }
    }

    /// The node's state as a piece of a function system. Any other node has all the points.
    pub fn share(&self) -> Share {
        if let State::Piece(share) = self.state { share } else { Share::default() }
    }

    /// The level by which exports group the node's shapes: for a turtle, the number of enclosing brackets.
    pub fn rank(&self) -> u32 {
        if let State::Step(way, _) = self.state { way.nesting.into() } else { self.level }
    }

    pub fn point(&self, local: DVec2) -> DVec2 {
        self.origin + self.linear * local
    }

    pub fn direction(&self) -> Vec2 {
        (self.linear.y_axis / self.size.max(f64::MIN_POSITIVE)).as_vec2()
    }

    /// The light on the node's leaves. Leaves nearer the viewer are less deep in the crown, and so brighter.
    pub fn sunlight(&self) -> f32 {
        self.shade().light + 0.45 * self.shade().nearness
    }

    /// The same node in a space whose origin is `center` and whose unit is `1 / zoom`.
    pub fn reframed(&self, center: DVec2, zoom: f64) -> Self {
        Self {
            origin: (self.origin - center) * zoom,
            linear: self.linear * zoom,
            size: self.size * zoom,
            ..*self
        }
    }

    /// The point at a fraction `at` of the node's limb, in the node's local frame.
    pub fn along_limb(&self, at: f64, length: f64) -> DVec2 {
        let LimbState { bend, stretch, .. } = self.limb_state();
        DVec2::new(bow(bend) * at * (1.0 - at), at) * length * f64::from(1.0 + stretch)
    }

    pub fn turn(&mut self, radians: f32) {
        if radians != 0.0 {
            self.linear = rotation(radians) * self.linear;
        }
    }
}
