//! Figures in the plane. `pose` places their nodes for one moment, and `lod` knows their subtrees without a walk.

pub mod lod;
pub mod pose;
pub mod skeleton;
