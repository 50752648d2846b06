//! One use of a rule, placed.

use glam::{DMat2, DVec2, Vec2};

use crate::motion::wind::rotation;
use crate::rules::curve::bow;
use crate::rules::plan::Recolor;

/// One use of a rule. Its space is whatever the walk began in: pixels, or scene units.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub origin: DVec2,
    pub linear: DMat2,
    /// The most by which `linear` stretches anything.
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
    /// From 0 to 1.
    pub progress: f32,
    /// Distance downwind of the root, in root sizes.
    pub downwind: f32,
    pub state: State,
}

/// What a node hands on to its children, beyond its place. It goes with the plan's `Body`.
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
    /// How much sun reaches it, and how near the viewer it is: each about -1 to 1.
    pub light: f32,
    pub nearness: f32,
}

/// A piece's part of a function system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Share {
    /// The logarithm of the share of the points that fall in it.
    pub log_weight: f32,
    /// The place in the gradient of the map that was applied last.
    pub tone: f32,
}

/// How a limb stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct LimbState {
    /// Radians from straight up, without wind.
    pub heading: f32,
    /// Radians through which it curves.
    pub bend: f32,
    /// What is added to its length, as a share.
    pub stretch: f32,
    /// The place in the gradient at its base.
    pub base_tone: f32,
}

/// A node's part of a turtle's way, as shares of the longest way from the root.
#[derive(Clone, Copy, Debug, Default)]
pub struct PathSpan {
    pub start: f32,
    pub span: f32,
    /// The longest way on from its end.
    pub beyond: f32,
    pub color: Recolor,
    /// How many brackets enclose it.
    pub nesting: u16,
}

impl Node {
    /// A node that is no limb stands straight.
    pub fn limb_state(&self) -> LimbState {
        if let State::Limb(limb_state, _) = self.state { limb_state } else { LimbState::default() }
    }

    /// A node that is on no turtle's way is at its start.
    pub fn way(&self) -> PathSpan {
        if let State::Step(way, _) = self.state { way } else { PathSpan::default() }
    }

    pub fn shade(&self) -> Shade {
        if let State::Limb(_, shade) | State::Step(_, shade) = self.state { shade } else { Shade::default() }
    }

    /// A node that is no piece has all the points.
    pub fn share(&self) -> Share {
        if let State::Piece(share) = self.state { share } else { Share::default() }
    }

    /// The level by which exports group its shapes: for a turtle, the brackets that enclose it.
    pub fn rank(&self) -> u32 {
        if let State::Step(way, _) = self.state { way.nesting.into() } else { self.level }
    }

    pub fn point(&self, local: DVec2) -> DVec2 {
        self.origin + self.linear * local
    }

    pub fn direction(&self) -> Vec2 {
        (self.linear.y_axis / self.size.max(f64::MIN_POSITIVE)).as_vec2()
    }

    /// The light on its leaves. What is nearer the viewer is less deep in the crown.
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

    /// The point `at` a share of the way along its limb, in its own frame.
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
