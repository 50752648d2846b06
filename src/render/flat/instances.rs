//! Per-instance data of the 2D passes. Impostors are read from a storage buffer. The other instances are vertex
//! attributes, whose formats `render/gpu/pass.rs` lists. Their values share vectors, as each attribute is one more fetch.
//!
//! Lengths are in pixels. Colours are sRGB with straight alpha. A `tone` that is not negative is a position in the
//! trunk-to-tips gradient, whose colour there is multiplied by `color`. A negative `tone` selects `color` alone.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use crate::render::layout::gpu_struct;

/// Limit on the total corners of one frame's outlines. Must match `MAX_CORNERS` in `shaders/outline.wgsl`.
pub const MAX_CORNERS: usize = 1024;
/// The number of instances that fit in 128 MiB, the smallest storage buffer limit that an adapter may have.
const MAX_IMPOSTORS: usize = (128 << 20) / size_of::<ImpostorInstance>();

/// A straight, tapered segment of a branch.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct LimbInstance {
    /// x and y of the base, then of the tip.
    pub line: [f32; 4],
    /// Base radius, tip radius, base tone, tip tone.
    pub radii_and_tones: [f32; 4],
    pub color: [u8; 4],
    /// 0 for square ends, 1 for round ones.
    pub is_round: f32,
    /// The limb is clipped below this y.
    pub floor: f32,
}

/// The fill and stroke of a tile or an outline.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Paint {
    pub color: [u8; 4],
    pub line_color: [u8; 4],
    pub tone: f32,
    pub line_width: f32,
    /// Dashes along each side of a tile, or 0 for a solid stroke.
    pub dashes: f32,
}

/// A convex quadrilateral. A triangle repeats its last corner.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct TileInstance {
    /// The corners, in counter-clockwise order.
    pub corners: [[f32; 2]; 4],
    pub paint: Paint,
}

/// A closed path of lines and arcs.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct OutlineInstance {
    /// Column-major 2x2 matrix from the corners' local space to pixels. It must be a similarity.
    pub linear: [f32; 4],
    pub origin: [f32; 2],
    /// Bounding box of the corners in their local space: left, bottom, right, top.
    pub bounds: [f32; 4],
    /// The first index and the count of the path's corners in [`Instances::corners`].
    pub corners: [u32; 2],
    pub paint: Paint,
}

gpu_struct! { "outline.wgsl",
    /// One corner of an outline or a polygon, in the path's local space.
    pub struct PathCorner {
        pub position: [f32; 2],
        /// Radius of the arc that ends at this corner: positive if clockwise, and 0 for a line.
        pub radius: f32,
        padding: f32,
    }
}

impl PathCorner {
    pub fn new(position: Vec2, radius: f32) -> Self {
        Self { position: position.to_array(), radius, padding: 0.0 }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct LeafInstance {
    /// x and y of the leaf's base, then the vector from its base to its tip.
    pub base_and_axis: [f32; 4],
    /// Width over length.
    pub width: f32,
    pub color: [u8; 4],
    /// Sort key, larger toward the camera. Leaves with a negative value are drawn behind the wood.
    pub nearness: f32,
}

gpu_struct! { "impostor.wgsl",
    /// One use of an impostor: a small subtree stored as splats of *ink*, which is area times opacity.
    ///
    /// If `count` is 0, it is instead a thin line centred on `origin`, along the first column of `linear`.
    pub struct ImpostorInstance {
        /// Column-major 2x2 matrix from the splats' positions to pixels.
        pub linear: [f32; 4],
        pub origin: [f32; 2],
        /// Index of the impostor's first splat.
        pub first: u32,
        pub count: u32,
        /// Multiplier of each splat's amount of wood.
        pub wood: f32,
        /// Multiplier of each splat's amount of leaves.
        pub leaves: f32,
        /// Cap on the ink of one splat, in square pixels.
        pub most: f32,
        /// Width of a splat.
        pub spread: f32,
        pub color: [u8; 4],
        pub leaf_color: [u8; 4],
        /// Bounding radius of the splats about `origin`.
        pub reach: f32,
        /// Position in the gradient from which `color` was taken, or negative if it is not from the gradient.
        pub tone: f32,
    }
}

#[derive(Debug, Default)]
pub struct Instances {
    /// Primitives too large for f32, clipped to the region. They are drawn under the other wood.
    pub polygons: Vec<OutlineInstance>,
    /// Corners of outlines and polygons. Those of the figure's shared outline come first.
    pub corners: Vec<PathCorner>,
    pub limbs: Vec<LimbInstance>,
    pub tiles: Vec<TileInstance>,
    pub outlines: Vec<OutlineInstance>,
    pub leaves: Vec<LeafInstance>,
    pub impostors: Vec<ImpostorInstance>,
    /// Estimate of the total area of the quads, in pixels, which measures their fill cost.
    pub fill_px: f64,
    /// Whether something did not fit the GPU's buffers, and was left out.
    pub has_overflowed: bool,
}

impl Instances {
    pub fn clear(&mut self) {
        self.polygons.clear();
        self.corners.clear();
        self.limbs.clear();
        self.tiles.clear();
        self.outlines.clear();
        self.leaves.clear();
        self.impostors.clear();
        self.fill_px = 0.0;
        self.has_overflowed = false;
    }

    /// Moves all of `other`'s instances to the end of these, dropping what exceeds the buffers' limits.
    pub fn append(&mut self, other: &mut Self) {
        for polygon in other.polygons.drain(..) {
            let [first, count] = polygon.corners.map(|index| index as usize);
            let start = self.corners.len();
            if start + count <= MAX_CORNERS {
                self.corners.extend(&other.corners[first..first + count]);
                self.polygons.push(OutlineInstance { corners: [start as u32, count as u32], ..polygon });
            } else {
                self.has_overflowed = true;
            }
        }
        other.corners.clear();
        self.fill_px += std::mem::take(&mut other.fill_px);
        self.limbs.append(&mut other.limbs);
        self.tiles.append(&mut other.tiles);
        self.outlines.append(&mut other.outlines);
        self.leaves.append(&mut other.leaves);
        self.impostors.append(&mut other.impostors);
        self.has_overflowed |= self.impostors.len() > MAX_IMPOSTORS;
        self.impostors.truncate(MAX_IMPOSTORS);
    }

    /// Whether any instance overlaps a region of `size` pixels, or comes very near it.
    pub fn reach_into(&self, size: Vec2) -> bool {
        let near = |point: Vec2, radius: f32| point.clamp(Vec2::ZERO, size).distance(point) <= radius;
        let line = |[x, y, to_x, to_y]: [f32; 4], radius: f32| {
            let (from, along) = (Vec2::new(x, y), Vec2::new(to_x - x, to_y - y));
            near(
                from + along
                    * ((size / 2.0 - from).dot(along) / along.length_squared().max(1e-9)).clamp(0.0, 1.0),
                radius,
            )
        };
        let disc = |one: Vec2, other: Vec2| near(one.midpoint(other), one.distance(other) / 2.0);
        !self.polygons.is_empty()
            || self.limbs.iter().any(|limb| line(limb.line, limb.radii_and_tones[0]))
            || self.tiles.iter().any(|tile| disc(tile.corners[0].into(), tile.corners[2].into()))
            || self.impostors.iter().any(|instance| near(instance.origin.into(), instance.reach))
            || self.leaves.iter().any(|LeafInstance { base_and_axis: [x, y, run, rise], .. }| {
                disc(Vec2::new(*x, *y), Vec2::new(x + run, y + rise))
            })
            || self.outlines.iter().any(|outline| {
                let to_pixels = |corner: &[f32]| {
                    Vec2::from(outline.origin)
                        + glam::Mat2::from_cols_array(&outline.linear) * Vec2::from_slice(corner)
                };
                disc(to_pixels(&outline.bounds), to_pixels(&outline.bounds[2..]))
            })
    }

    pub fn quads(&self) -> usize {
        self.polygons.len() + self.limbs.len() + self.tiles.len() + self.outlines.len() + self.leaves.len()
    }
}
