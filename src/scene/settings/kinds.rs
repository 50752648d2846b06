//! The ranges that many parameters share.

use crate::scene::param::{Kind, MAX_DEPTH, Range};

pub const fn wide(min: f64, max: f64, step: f64, low: f64, high: f64) -> Kind {
    Kind::Number(Range { min, max, step, slider: (low, high) })
}

pub const fn number(min: f64, max: f64, step: f64) -> Kind {
    wide(min, max, step, min, max)
}

pub const fn count(min: f64, max: f64, high: f64) -> Range {
    Range { min, max, step: 1.0, slider: (min, high) }
}

pub const fn whole(min: f64, max: f64, high: f64) -> Kind {
    Kind::Whole(count(min, max, high))
}

pub const DEEPEST: f64 = MAX_DEPTH as f64;
pub const DEPTH: Kind = Kind::WholeOr(count(0.0, DEEPEST, 24.0), "infinite");
pub const POINTS: Kind = Kind::WholeOr(Range { step: 1e4, ..count(0.0, 1e10, 5e6) }, "auto");
pub const SHARE: Kind = number(0.0, 1.0, 0.05);
pub const ANGLE: Kind = wide(-3600.0, 3600.0, 1.0, -180.0, 180.0);
pub const SCALE: Kind = wide(0.0, 100.0, 0.01, 0.0, 1.0);
pub const LENGTH: Kind = wide(1e-9, 1e9, 5.0, 10.0, 400.0);
pub const STROKE: Kind = wide(0.0, 1e9, 0.25, 0.0, 20.0);
pub const PLACE: Kind = wide(-1e9, 1e9, 1.0, -300.0, 300.0);
pub const FACTOR: Kind = wide(-1e9, 1e9, 0.01, -1.0, 1.0);
pub const SECONDS: Kind = wide(0.0, 1e6, 0.5, 0.0, 20.0);
pub const COLOR: Kind = Kind::Color;
