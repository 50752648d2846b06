//! Meshlets: runs of spatially close items (leaves, wood segments or triangles), which the CPU culls and the GPU draws
//! as a unit. Also the snorm8 and unorm8 packing that the items use.
//!
//! Wood and triangles are ordered by falling rank, so stochastic LOD draws a prefix of the meshlets and stops.

use glam::{UVec3, Vec3, Vec3A, Vec4};
use rayon::prelude::*;

/// Items per meshlet. The last meshlet of an array may have fewer.
pub const ITEMS: usize = 32;

/// Bounding sphere and LOD data of `ITEMS` consecutive items, in mesh space.
#[derive(Clone, Copy, Debug)]
pub struct Meshlet {
    pub center: Vec3A,
    pub radius: f32,
    /// The highest `Extent::rank` in this meshlet and in all later ones.
    pub rank: f32,
    /// Sum of the items' `Extent::area`.
    pub area: f32,
    /// The smallest `Extent::thickness` among the items.
    pub thinnest: f32,
    /// The greatest `Extent::length` among the items.
    pub longest: f32,
}

/// Bounding sphere and LOD data of one item, in mesh space.
pub struct Extent {
    pub center: Vec3,
    pub radius: f32,
    /// Projected area, averaged over view directions.
    pub area: f32,
    /// Radius of opaque wood, and 0 for any other item.
    pub thickness: f32,
    /// The longest dimension.
    pub length: f32,
    /// Priority for stochastic LOD, which keeps the items with the highest ranks. It rises as `lod_rank` falls.
    pub rank: f32,
}

/// A point's position along a Morton (Z-order) curve through the cube that holds the box from `low` to `high`.
pub fn morton_code(point: Vec3, [low, high]: [Vec3; 2]) -> u32 {
    const BITS: u32 = 8;
    let last = ((1 << BITS) - 1) as f32;
    let cell = ((point - low) * last / (high - low).max_element()).as_uvec3().min(UVec3::splat(last as u32));
    let spread = |value: u32| (0..BITS).fold(0, |bits, bit| bits | (value >> bit & 1) << (3 * bit));
    spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
}

/// Sorts items into tiers of falling rank, and each tier after the first along a Morton curve through `bounds`,
/// so that meshlets are compact. Each tier adds about a quarter to the items before it.
pub fn sort<T: Copy + Send + Sync>(
    items: &mut Vec<T>,
    bounds: [Vec3; 2],
    extent: impl Fn(&T) -> Extent + Sync,
) {
    let key = |(index, item): (usize, &T)| {
        let Extent { rank, center, .. } = extent(item);
        (!rank.to_bits(), morton_code(center, bounds), index as u32)
    };
    let mut keys: Vec<_> = items.par_iter().enumerate().map(key).collect();
    keys.par_sort_unstable();
    let mut start = ITEMS;
    while start < keys.len() {
        let end = (start + start / 4 + 1).next_multiple_of(ITEMS).min(keys.len());
        keys[start..end].sort_unstable_by_key(|key| (key.1, key.2));
        start = end;
    }
    *items = keys.iter().map(|key| items[key.2 as usize]).collect();
}

/// Groups consecutive items into meshlets.
pub fn of<T: Sync>(items: &[T], extent: impl Fn(&T) -> Extent + Sync) -> Vec<Meshlet> {
    let meshlet = |items: &[T]| {
        let center = items.iter().map(|item| extent(item).center).sum::<Vec3>() / items.len() as f32;
        let empty = Meshlet {
            center: center.into(),
            radius: 0.0,
            rank: 0.0,
            area: 0.0,
            thinnest: f32::MAX,
            longest: 0.0,
        };
        items.iter().map(&extent).fold(empty, |all, item| Meshlet {
            radius: all.radius.max(item.center.distance(center) + item.radius),
            rank: all.rank.max(item.rank),
            area: all.area + item.area,
            thinnest: all.thinnest.min(item.thickness),
            longest: all.longest.max(item.length),
            ..all
        })
    };
    let mut meshlets: Vec<Meshlet> = items.par_chunks(ITEMS).with_min_len(64).map(meshlet).collect();
    for index in (1..meshlets.len()).rev() {
        meshlets[index - 1].rank = meshlets[index - 1].rank.max(meshlets[index].rank);
    }
    meshlets
}

/// Quantises values in [-1, 1] to snorm8, clamping any outside that range.
#[inline]
pub fn snorm(values: Vec4) -> [i8; 4] {
    (values * 127.0 + 128.5).to_array().map(|value| ((value as u8).max(1) ^ 0x80) as i8)
}

#[inline]
pub fn from_snorm(bytes: [i8; 4]) -> Vec4 {
    Vec4::from_array(bytes.map(f32::from)) / 127.0
}

/// Quantises a value in [0, 1] to unorm8.
#[inline]
pub fn unorm(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}
