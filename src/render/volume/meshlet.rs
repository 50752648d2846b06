//! What culling selects: runs of one instance's items, each with the way in which it is drawn.

use std::ops::Range;

use glam::Vec3A;

use crate::world::mesh::Part;

/// How a meshlet's items are drawn. The variants are in draw order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DrawKind {
    /// Tubes that are displaced by the relief of their bark.
    CarvedTubes,
    /// Tubes with enough sides to look round from close by.
    RoundTubes,
    Tubes,
    /// Triangles, such as an L-system's polygons, a pot or a wall.
    Faces,
    /// Close-up leaves: folded, curled and on stalks.
    Blades,
    /// Leaves as flat, alpha-tested quads.
    Leaves,
    /// Wood that is too thin for tubes, as alpha-blended ribbons.
    Twigs,
    /// Leaves that the compute rasteriser draws with their outlines.
    SmallLeaves,
    /// Leaves too small for an outline to show, which the compute rasteriser draws as ellipses.
    TinyLeaves,
    /// A forest's triangles that the compute rasteriser draws, along with the small leaves.
    SmallFaces,
    /// Ribbons that the compute rasteriser draws.
    ShortTwigs,
}

/// A run of items of one instance that has passed culling.
#[derive(Clone, Copy)]
pub struct VisibleMeshlet {
    pub kind: DrawKind,
    /// Index of the instance.
    pub plant: u32,
    /// Index of the first item, in the array that `DrawKind::part` names.
    pub first: u32,
    pub count: u32,
    /// Stochastic LOD of leaves: only one in this many of the `count` is drawn. It is a power of 2.
    pub stride: u32,
    /// Every other leaf that is drawn has this fraction of its area, and the rest make up for that.
    pub odd_weight: f32,
    /// The bounding sphere, in view space.
    pub center: Vec3A,
    pub radius: f32,
    /// An estimate of the pixels covered, counting overdraw.
    pub fill_px: f32,
}

impl VisibleMeshlet {
    /// A meshlet of which every item is drawn.
    pub fn whole(kind: DrawKind, plant: u32, items: Range<usize>, (center, radius): (Vec3A, f32)) -> Self {
        let (first, count) = (items.start as u32, items.len() as u32);
        Self { kind, plant, first, count, stride: 1, odd_weight: 1.0, center, radius, fill_px: 0.0 }
    }

    pub fn drawn_count(&self) -> u32 {
        self.count.div_ceil(self.stride)
    }

    /// The index of each item that is drawn, with the factor on its area. Must match the shader function
    /// `load_drawn_leaf`.
    pub fn items(self) -> impl Iterator<Item = (usize, f32)> {
        (0..self.drawn_count()).map(move |number| {
            let share = if number % 2 == 1 { self.odd_weight } else { 2.0 - self.odd_weight };
            ((self.first + number * self.stride) as usize, self.stride as f32 * share)
        })
    }
}

impl DrawKind {
    pub fn part(self) -> Part {
        match self {
            Self::CarvedTubes | Self::RoundTubes | Self::Tubes | Self::Twigs | Self::ShortTwigs => Part::Wood,
            Self::Faces | Self::SmallFaces => Part::Faces,
            Self::Blades | Self::Leaves | Self::SmallLeaves | Self::TinyLeaves => Part::Leaves,
        }
    }

    /// Tessellation of a tube segment as `[sides, rows]`, or `None` if this kind is not a tube.
    pub fn grid(self) -> Option<[u32; 2]> {
        match self {
            Self::CarvedTubes => Some([240, 24]),
            Self::RoundTubes => Some([24, 3]),
            Self::Tubes => Some([6, 1]),
            _ => None,
        }
    }

    /// Quads per item, for kinds that are neither tubes nor triangles. Must match `QUADS` in the shaders.
    pub fn quads(self) -> u32 {
        if self == Self::Blades { 9 } else { 1 }
    }
}
