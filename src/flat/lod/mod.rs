//! Level of detail (LOD): what stands in for a subtree that is too small to traverse.
//!
//! Subtrees of one rule and tier are alike, so one precomputation serves for all. A [`summary`] has such a subtree's
//! bounds and its [`ink`], which is area times opacity. An [`impostor`] is that ink gathered into splats.
//! `src/render/flat/walk.rs` chooses between a subtree and its impostor.

pub mod impostor;
pub mod ink;
pub mod summary;
