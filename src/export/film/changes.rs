//! The part of a frame that has changed, which is all that GIF and APNG store.

use glam::UVec2;

use crate::render::region::Region;

/// The smallest rectangle that holds every pixel for which `is_changed`, and at least one pixel.
pub fn changed_region(size: UVec2, is_changed: impl Fn(usize) -> bool) -> Region {
    let (mut low, mut high) = (size, UVec2::ZERO);
    for y in 0..size.y {
        let changed = |x: &u32| is_changed(y as usize * size.x as usize + *x as usize);
        if let (Some(first), Some(last)) = ((0..size.x).find(changed), (0..size.x).rfind(changed)) {
            (low, high) = (low.min(UVec2::new(first, y)), high.max(UVec2::new(last, y)));
        }
    }
    Region { corner: low.min(high), size: high.saturating_sub(low) + 1 }
}

pub fn crop<T: Copy>(pixels: &[T], size: UVec2, region: Region) -> Vec<T> {
    let rows = pixels.chunks(size.x as usize).skip(region.corner.y as usize).take(region.size.y as usize);
    rows.flat_map(|row| &row[region.corner.x as usize..][..region.size.x as usize]).copied().collect()
}
