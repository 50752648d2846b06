//! What the GPU reads. Each struct has a twin of the same name in the shader that draws it.
//!
//! Lengths are pixels. Colours are straight sRGB. Where `tone` is not negative it is a place in the
//! depth gradient, which `color` then multiplies.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

/// The most corners that the outlines of one frame can have between them.
pub const MAX_CORNERS: usize = 1024;
/// As many as the smallest storage buffer that an adapter may have holds.
const MAX_IMPOSTORS: usize = (128 << 20) / size_of::<ImpostorInstance>();

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct LimbInstance {
    /// The base, then the tip.
    pub line: [f32; 4],
    /// The radius at each, then the tone at each.
    pub radii_and_tones: [f32; 4],
    pub color: [u8; 4],
    /// 0 for square ends, 1 for round ones.
    pub is_round: f32,
    /// Nothing is drawn below this height.
    pub floor: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Finish {
    pub color: [u8; 4],
    pub line_color: [u8; 4],
    pub tone: f32,
    pub line_width: f32,
    pub dashes: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct TileInstance {
    /// Counter-clockwise.
    pub corners: [[f32; 2]; 4],
    pub paint: Finish,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct OutlineInstance {
    /// From the corners' space to pixels: a similarity.
    pub linear: [f32; 4],
    pub origin: [f32; 2],
    /// A box about the corners, in their space.
    pub bounds: [f32; 4],
    /// The first corner and the count.
    pub corners: [u32; 2],
    pub paint: Finish,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct LeafInstance {
    pub base_and_axis: [f32; 4],
    pub width: f32,
    pub color: [u8; 4],
    pub nearness: f32,
}

/// One use of an impostor, or with no splats, a line along the first column of `linear`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct ImpostorInstance {
    pub linear: [f32; 4],
    pub origin: [f32; 2],
    pub first: u32,
    pub count: u32,
    /// What a splat's wood and leaves are multiplied by.
    pub wood: f32,
    pub leaves: f32,
    /// No splat holds more ink than this.
    pub most: f32,
    /// The width of a splat.
    pub spread: f32,
    pub color: [u8; 4],
    pub leaf_color: [u8; 4],
    /// No splat lands further than this from the origin.
    pub reach: f32,
    /// The place of `color` in the gradient, if it is from there.
    pub tone: f32,
}

#[derive(Debug, Default)]
pub struct Instances {
    /// What is too large for f32, cut to the region. It lies under all else.
    pub polygons: Vec<OutlineInstance>,
    /// x, y, and the signed radius of the arc that ends there. The plan's own outline comes first.
    pub corners: Vec<[f32; 4]>,
    pub limbs: Vec<LimbInstance>,
    pub tiles: Vec<TileInstance>,
    pub outlines: Vec<OutlineInstance>,
    pub leaves: Vec<LeafInstance>,
    pub impostors: Vec<ImpostorInstance>,
    /// About how many pixels the quads cover between them.
    pub fill_px: f64,
    /// Something did not fit the GPU's buffers, and was left out.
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

    /// Moves all of `other` to the end.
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

    /// Whether any reaches into a region of `size`, or comes very near it.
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
                let place = |corner: &[f32]| {
                    Vec2::from(outline.origin)
                        + glam::Mat2::from_cols_array(&outline.linear) * Vec2::from_slice(corner)
                };
                disc(place(&outline.bounds), place(&outline.bounds[2..]))
            })
    }

    pub fn quads(&self) -> usize {
        self.polygons.len() + self.limbs.len() + self.tiles.len() + self.outlines.len() + self.leaves.len()
    }
}
