//! Flat (2D) figures. `pose` places their nodes for one moment, and `lod` summarises their subtrees for culling and
//! level of detail.

pub mod lod;
pub mod pose;
pub mod skeleton;
