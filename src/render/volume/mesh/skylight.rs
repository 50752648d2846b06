//! How much of the sky and of the ground each place in a plant can see.
//!
//! The area of leaves and wood goes into a grid, and light is swept through that along the 26 ways to a cell's
//! neighbours, by Beer and Lambert's law.

use glam::{IVec3, UVec3, Vec3, Vec3A, Vec4, Vec4Swizzles};
use rayon::prelude::*;

/// The solid angles about the ways through a cell's faces, edges and corners, as shares of the sphere.
const SHARES: [f32; 3] = [0.045_78, 0.036_98, 0.035_20];

pub struct Skylight {
    low: Vec3,
    cell: f32,
    size: UVec3,
    /// For the sky and for the ground: a vector and a mean. Its dot product with a normal and 1 is the share of
    /// that surface's light which comes from there.
    cells: [Vec<Vec4>; 2],
}

impl Skylight {
    /// `parts` are places, each with the area that it shows from a typical side.
    pub fn new([low, high]: [Vec3; 2], cells_across: u32, parts: impl Iterator<Item = (Vec3, f32)>) -> Self {
        let cell = ((high - low).max_element() / cells_across as f32).max(1e-20);
        let size = ((high - low) / cell).as_uvec3().min(UVec3::splat(cells_across)) + 4;
        let mut grid = Self { low: low - 1.5 * cell, cell, size, cells: Default::default() };
        let mut depths = vec![0.0; size.element_product() as usize];
        for (place, area) in
            parts.filter(|(place, _)| place.cmpge(low - cell).all() && place.cmple(high + cell).all())
        {
            grid.corners(place).for_each(|(index, share)| depths[index] += share * area / cell / cell);
        }
        // Half of each cell is crossed on the way in, and half on the way out.
        let halves = [1f32, 2.0, 3.0].map(|square| {
            let passed = |depth: &f32| if *depth > 0.0 { (-0.5 * depth * square.sqrt()).exp() } else { 1.0 };
            depths.iter().map(passed).collect::<Vec<f32>>()
        });
        let ways = (0..27)
            .map(|index| IVec3::new(index % 3, index / 9, index / 3 % 3) - 1)
            .filter(|way| *way != IVec3::ZERO);
        let swept: Vec<(IVec3, Vec<f32>)> = ways
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(|way| (way, sweep(size, way, &halves[way.length_squared() as usize - 1])))
            .collect();
        grid.cells = [1, -1].map(|side| {
            let weight = |way: IVec3| {
                let share =
                    SHARES[way.length_squared() as usize - 1] * ((way.y * side).signum() + 1) as f32 / 2.0;
                // These ways make a whole hemisphere's vector 0.467 long, which should be a half.
                (way.as_vec3().normalize() * 2.14).extend(1.0) * share
            };
            let mut sums = vec![Vec4::ZERO; depths.len()];
            sums.par_chunks_mut(2048).enumerate().for_each(|(chunk, sums)| {
                for (way, passed) in swept.iter().filter(|(way, _)| way.y != -side) {
                    let weight = weight(*way);
                    sums.iter_mut()
                        .zip(&passed[chunk * 2048..])
                        .for_each(|(sum, passed)| *sum += weight * *passed);
                }
            });
            sums
        });
        grid
    }

    #[inline]
    fn corners(&self, place: Vec3) -> impl Iterator<Item = (usize, f32)> + use<> {
        let place = ((place - self.low) / self.cell).max(Vec3::ZERO).min(self.size.as_vec3() - 1.001);
        let (cell, size) = (place.as_uvec3(), self.size);
        let (first, within) = ((cell.z * size.y + cell.y) * size.x + cell.x, place - cell.as_vec3());
        (0..8).map(move |corner: u32| {
            let step = UVec3::new(corner & 1, corner >> 1 & 1, corner >> 2);
            let shares = Vec3::select(step.cmpeq(UVec3::ONE), within, 1.0 - within);
            ((first + (step.z * size.y + step.y) * size.x + step.x) as usize, shares.element_product())
        })
    }

    #[inline]
    pub fn at(&self, place: Vec3) -> [Vec4; 2] {
        self.corners(place).fold([Vec4::ZERO; 2], |[sky, ground], (index, share)| {
            [sky + self.cells[0][index] * share, ground + self.cells[1][index] * share]
        })
    }
}

/// The shares of the sky and the ground on the face that has this normal, and then on the other.
#[inline]
pub fn on_faces([sky, ground]: [Vec4; 2], normal: Vec3) -> Vec4 {
    let (up, down) = (sky.xyz().dot(normal), ground.xyz().dot(normal));
    Vec4::new(sky.w + up, ground.w + down, sky.w - up, ground.w - down).clamp(Vec4::ZERO, Vec4::ONE)
}

/// The mean of the directions in which a place is open.
#[inline]
pub fn lean([sky, ground]: [Vec4; 2]) -> Vec3A {
    Vec3A::from_vec4(sky + ground) * 0.47 / (sky.w + ground.w + 0.01)
}

/// The optical depth along a way from a place, of whose surroundings the share `open` is. Twin of that in
/// `shaders/volume/plant.wgsl`.
pub fn depth_along(way: Vec3A, lean: Vec3A, open: f32) -> f32 {
    let square = lean.length_squared().min(0.7);
    let sharpness = (3.0 - square) / (1.0 - square);
    let peak = sharpness * sharpness * square;
    (peak / (36.0 + 1.7 * peak).sqrt() - (open + 0.002).ln() - sharpness * lean.dot(way)).clamp(0.0, 6.0)
}

/// What reaches the middle of each cell of the light that comes from `way`. The outermost cells are open.
fn sweep(size: UVec3, way: IVec3, halves: &[f32]) -> Vec<f32> {
    let mut passed = vec![1.0; halves.len()];
    let step = ((way.z * size.y as i32 + way.y) * size.x as i32 + way.x) as isize;
    let order = |count: u32, sign: i32| {
        (1..count - 1).map(move |at| if sign > 0 { count - 1 - at } else { at } as usize)
    };
    for (z, y) in order(size.z, way.z).flat_map(|z| order(size.y, way.y).map(move |y| (z, y))) {
        let row = (z * size.y as usize + y) * size.x as usize;
        for index in order(size.x, way.x).map(|x| row + x) {
            let before = index.wrapping_add_signed(step);
            passed[index] = passed[before] * halves[before] * halves[index];
        }
    }
    passed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_the_open_a_surface_sees_the_sky_by_the_cosine_of_its_slope() {
        let grid = Skylight::new([Vec3::ZERO, Vec3::ONE], 8, std::iter::empty());
        for normal in [Vec3::Y, Vec3::X, Vec3::new(0.0, -0.6, 0.8)] {
            let (up, found) = (0.5 + 0.5 * normal.y, on_faces(grid.at(Vec3::splat(0.5)), normal));
            assert!(found.abs_diff_eq(Vec4::new(up, 1.0 - up, 1.0 - up, up), 0.01), "{found}");
        }
    }

    #[test]
    fn the_middle_of_a_ball_of_leaves_follows_beer_and_lambert() {
        let places = (0..40 * 40 * 40).map(|index| {
            (UVec3::new(index % 40, index / 40 % 40, index / 1600).as_vec3() + 0.5) / 20.0 - 1.0
        });
        // Its optical depth is 1.5 from the middle to the rim.
        let grid = Skylight::new(
            [-Vec3::ONE, Vec3::ONE],
            20,
            places.filter(|place| place.length() < 1.0).map(|place| (place, 1.5 / 8000.0)),
        );
        let [sky, ground] = grid.at(Vec3::ZERO);
        assert!(((sky.w + ground.w) / (-1.5f32).exp() - 1.0).abs() < 0.05, "{sky}");
    }
}
