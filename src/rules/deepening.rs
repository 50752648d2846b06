//! Levels that a view adds to a figure, or holds back, without any change to its scene.

/// How a figure's last level differs from the one that its scene asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Deepening {
    /// The levels that a zoom has added. `None` if the figure gains none, however close the view.
    pub added: Option<u32>,
    /// The share of the last level that has yet to grow out, from 0 up to 1. The viewer eases a change of depth with it.
    pub ungrown_fraction: f64,
}
