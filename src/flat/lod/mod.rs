//! Level of detail: what stands in for a subtree that is too small to walk.
//!
//! Subtrees of one rule and tier are alike, so what is learnt of one serves for all. A [`summary`] knows
//! how far such a subtree reaches and how much [`ink`] it has. An [`impostor`] is that ink gathered into
//! splats. `frame::walk` chooses between a subtree and its impostor.

pub mod impostor;
pub mod ink;
pub mod summary;
