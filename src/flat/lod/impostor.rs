//! The cache of impostors. An impostor stands for a small subtree as a few splats of ink (area times opacity), which a
//! compute shader accumulates.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bytemuck::{Pod, Zeroable};

/// The resolutions at which impostors are baked, in grid cells from the centre to the edge.
pub const FINENESS: [f64; 20] = [
    0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 15.0, 19.0, 24.0,
];

/// The ink of one grid cell of an impostor. Must match `Splat` in `shaders/impostor.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Splat {
    /// The offset from the subtree's centre, over twice its extent, as two 16-bit snorms.
    pub place: [i16; 2],
    pub wood: f32,
    pub leaves: f32,
    /// RGB is the wood's own colour times its share. Alpha is the share of the wood that takes the instance's colour.
    pub color: [u8; 4],
}

/// One impostor, as a range of the shared list of splats.
#[derive(Clone, Copy, Debug)]
pub struct Impostor {
    pub first: u32,
    pub count: u32,
    /// The distance of the furthest splat, over the subtree's extent.
    pub reach: f32,
}

type Slots = [[OnceLock<Impostor>; FINENESS.len()]; 2];

#[derive(Debug)]
pub struct Impostors {
    /// The impostors of each rule and tier, in the order of the summaries.
    pub slots: Vec<OnceLock<Box<Slots>>>,
    pub splats: Mutex<Arc<Vec<Splat>>>,
}

impl Impostors {
    pub fn new(summaries: usize) -> Self {
        Self { slots: (0..summaries).map(|_| OnceLock::new()).collect(), splats: Mutex::default() }
    }

    /// The splats of every impostor made so far.
    pub fn splats(&self) -> Arc<Vec<Splat>> {
        self.splats.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
