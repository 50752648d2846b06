//! What the GPU reads to draw a tree with volume. Places are pixels, and depths rise toward the eye.

use bytemuck::{Pod, Zeroable};

/// A leaf, a tuft, or a straight piece of a limb as a ribbon. Twin of `Sheet` in `shaders/sheet.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Sheet {
    pub base: [f32; 2],
    /// From the base to the tip.
    pub axis: [f32; 2],
    /// Of a leaf: from its left edge to its right. Of a tuft: its width, and the radians at which it glints.
    /// Of a strand: the radius at each end.
    pub across: [f32; 2],
    pub depths: [f32; 2],
    /// On the left and on the right, with straight alpha. Of a tuft: its darkest and its brightest leaf.
    pub colors: [[u8; 4]; 2],
    pub kind: u8,
    /// Of a leaf: from 0 for a plain lens to 255 for its species' outline. Of a tuft: its variant.
    pub detail: u8,
    /// The share of its box that a leaf fills, out of 255. Of a tuft: its column in the sheet.
    pub fullness: u8,
    /// The number of a leaf's shape. All else has 0.
    pub shape: u8,
}

impl Sheet {
    pub const STRAND: u8 = 0;
    /// A strand that the ground cuts off.
    pub const FOOTED: u8 = 1;
    pub const LEAF: u8 = 2;
    pub const TUFT: u8 = 3;
    /// A tuft with a larger picture.
    pub const CLOUD: u8 = 4;
    /// A triangle, whose longest side is `axis` and whose third corner lies `across` from its base. The second
    /// colour holds the depth there, and each bit of `detail` primitives a side that meets another facet.
    pub const FACET: u8 = 5;

    pub fn is_pictured(&self) -> bool {
        matches!(self.kind, Self::TUFT | Self::CLOUD)
    }

    /// About how many pixels it covers.
    pub fn area(&self) -> f32 {
        let [x, y] = self.across.map(f32::abs);
        (self.axis[0].abs() + self.axis[1].abs()) * if self.is_pictured() { x } else { x + y }
    }
}

/// The inside of a piece of a thick limb: round, with bark, and hiding what is behind it. Its smooth edge is
/// a strand's. Twin of `Core` in `shaders/bark.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Core {
    /// Each end: x, y, how many pixels nearer than the middle it is, and the radius.
    pub ends: [[f32; 4]; 2],
    /// The depth at the middle and for each pixel nearer, and at each end the bark's place along the limb.
    pub depth_and_grain: [f32; 4],
    /// The direction from which the bark's place about the limb is measured, and how rough it is.
    pub seam: [f32; 4],
    /// The share of the sun at each end, then that of the sky.
    pub light: [f32; 4],
    /// The parent's axis, as a point with the radius there and a direction, into which this flows.
    pub collar: [f32; 4],
    pub collar_axis: [f32; 3],
    /// The kind of bark, and from bit 8: whether each end is round, whether the ground cuts it off, and whether
    /// it is so thick that its bark goes round twice.
    pub flags: u32,
    /// At each end. The first alpha is its opacity, and the second the share of haze.
    pub colors: [[u8; 4]; 2],
}

impl Core {
    pub fn bark(&self) -> u8 {
        self.flags as u8
    }
}

/// What one task has painted, with the distance of each sheet from the eye at rest.
#[derive(Default)]
pub struct Batch {
    pub sheets: Vec<Sheet>,
    pub depths: Vec<f32>,
    pub cores: Vec<Core>,
}

impl Batch {
    pub fn clear(&mut self) {
        self.sheets.clear();
        self.depths.clear();
        self.cores.clear();
    }

    pub fn append(&mut self, other: &Self) {
        self.sheets.extend(&other.sheets);
        self.depths.extend(&other.depths);
        self.cores.extend(&other.cores);
    }

    /// `z` is that of view space.
    #[inline]
    pub fn add(&mut self, z: f32, sheet: Sheet) {
        self.sheets.push(sheet);
        self.depths.push(-z);
    }
}
