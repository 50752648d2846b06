//! Runs of a few items that lie together, which is what a frame picks and the GPU draws. And how items are packed.

use glam::{Vec3, Vec3A, Vec4};
use rayon::prelude::*;

pub const ITEMS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Meshlet {
    pub center: Vec3A,
    pub radius: f32,
    /// The highest rank of its items and of all that follow them.
    pub rank: f32,
    /// What its items show from a typical side, and the radius of its thinnest wood.
    pub area: f32,
    pub thinnest: f32,
}

/// What is asked of an item.
pub struct Extent {
    pub center: Vec3,
    pub radius: f32,
    pub area: f32,
    pub thickness: f32,
    /// Where only some are drawn, they are those of the highest ranks.
    pub rank: f32,
}

/// Sorts items into tiers of falling rank, and those of a tier along a Morton curve.
pub fn sort<T: Copy + Send + Sync>(
    items: &mut Vec<T>,
    [low, high]: [Vec3; 2],
    extent: impl Fn(&T) -> Extent + Sync,
) {
    let scale = 63.9 / (high - low).max_element();
    let spread = |value: u32| (0..6).fold(0, |bits, bit| bits | (value >> bit & 1) << (3 * bit));
    let key = |(index, item): (usize, &T)| {
        let own = extent(item);
        let cell = ((own.center - low) * scale).clamp(Vec3::ZERO, Vec3::splat(63.0)).as_uvec3();
        (!own.rank.to_bits(), spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2, index as u32)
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

pub fn of<T: Sync>(items: &[T], extent: impl Fn(&T) -> Extent + Sync) -> Vec<Meshlet> {
    let meshlet = |items: &[T]| {
        let center = items.iter().map(|item| extent(item).center).sum::<Vec3>() / items.len() as f32;
        let empty = Meshlet { center: center.into(), radius: 0.0, rank: 0.0, area: 0.0, thinnest: f32::MAX };
        items.iter().map(&extent).fold(empty, |all, own| Meshlet {
            radius: all.radius.max(own.center.distance(center) + own.radius),
            rank: all.rank.max(own.rank),
            area: all.area + own.area,
            thinnest: all.thinnest.min(own.thickness),
            ..all
        })
    };
    let mut meshlets: Vec<Meshlet> = items.par_chunks(ITEMS).with_min_len(64).map(meshlet).collect();
    for index in (1..meshlets.len()).rev() {
        meshlets[index - 1].rank = meshlets[index - 1].rank.max(meshlets[index].rank);
    }
    meshlets
}

#[inline]
pub fn snorm(values: Vec4) -> [i8; 4] {
    (values * 127.0 + 128.5).to_array().map(|value| ((value as u8).max(1) ^ 0x80) as i8)
}

#[inline]
pub fn from_snorm(bytes: [i8; 4]) -> Vec4 {
    Vec4::from_array(bytes.map(f32::from)) / 127.0
}

#[inline]
pub fn unorm(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}
