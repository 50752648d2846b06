//! Baked directional ambient occlusion: how much of the sky and of the ground each point in a plant can see.
//!
//! The projected area of leaves and wood is splatted into a voxel grid of optical depth. Transmittance is then swept
//! through the grid along the 26 directions to a cell's neighbours, by the Beer-Lambert law. Each cell stores the
//! result as a constant and a linear term, which is equivalent to first-order spherical harmonics.

use glam::{IVec3, UVec3, Vec3, Vec3A, Vec4, Vec4Swizzles};
use rayon::prelude::*;

/// Solid angle of each direction through a cell's face, edge and corner, as a fraction of the sphere.
const SOLID_ANGLES: [f32; 3] = [0.045_78, 0.036_98, 0.035_20];

/// A voxel grid of sky and ground visibility, in mesh space.
pub struct Skylight {
    /// Position of the first cell's centre.
    low: Vec3,
    /// Side length of a cell.
    cell: f32,
    size: UVec3,
    /// Visibility of `[sky, ground]`, with the linear term in xyz and the constant in w. The dot product with `(normal,
    /// 1)` is the cosine-weighted fraction of a surface's hemisphere in which it sees that source.
    cells: [Vec<Vec4>; 2],
}

impl Skylight {
    /// Bakes the grid over the box from `low` to `high`. `parts` are the occluders, each as a position and its
    /// projected area averaged over directions.
    pub fn new([low, high]: [Vec3; 2], cells_across: u32, parts: impl Iterator<Item = (Vec3, f32)>) -> Self {
        let cell = ((high - low).max_element() / cells_across as f32).max(1e-20);
        let size = ((high - low) / cell).as_uvec3().min(UVec3::splat(cells_across)) + 4;
        let mut grid = Self { low: low - 1.5 * cell, cell, size, cells: Default::default() };
        let mut depths = vec![0.0; size.element_product() as usize];
        for (point, area) in
            parts.filter(|(point, _)| point.cmpge(low - cell).all() && point.cmple(high + cell).all())
        {
            grid.corners(point).for_each(|(index, share)| depths[index] += share * area / cell / cell);
        }
        // Transmittance of half a cell, along an axis, a face diagonal and a space diagonal. Light crosses one half on
        // its way to the cell's centre, and the other on its way out.
        let halves = [1f32, 2.0, 3.0].map(|square| {
            let passed = |depth: &f32| if *depth > 0.0 { (-0.5 * depth * square.sqrt()).exp() } else { 1.0 };
            depths.iter().map(passed).collect::<Vec<f32>>()
        });
        let directions = (0..27)
            .map(|index| IVec3::new(index % 3, index / 9, index / 3 % 3) - 1)
            .filter(|dir| *dir != IVec3::ZERO);
        let swept: Vec<(IVec3, Vec<f32>)> = directions
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(|dir| (dir, sweep(size, dir, &halves[dir.length_squared() as usize - 1])))
            .collect();
        grid.cells = [1, -1].map(|side| {
            let weight = |dir: IVec3| {
                let share = SOLID_ANGLES[dir.length_squared() as usize - 1]
                    * ((dir.y * side).signum() + 1) as f32
                    / 2.0;
                // With a factor of 2, the 26 directions give an open hemisphere a vector 0.467 long. 2.14 makes it 0.5.
                (dir.as_vec3().normalize() * 2.14).extend(1.0) * share
            };
            let mut sums = vec![Vec4::ZERO; depths.len()];
            sums.par_chunks_mut(2048).enumerate().for_each(|(chunk, sums)| {
                for (dir, passed) in swept.iter().filter(|(dir, _)| dir.y != -side) {
                    let weight = weight(*dir);
                    sums.iter_mut()
                        .zip(&passed[chunk * 2048..])
                        .for_each(|(sum, passed)| *sum += weight * *passed);
                }
            });
            sums
        });
        grid
    }

    /// The indexes of the eight cells around a point, with their trilinear weights.
    #[inline]
    fn corners(&self, point: Vec3) -> impl Iterator<Item = (usize, f32)> + use<> {
        let point = ((point - self.low) / self.cell).max(Vec3::ZERO).min(self.size.as_vec3() - 1.001);
        let (cell, size) = (point.as_uvec3(), self.size);
        let (first, within) = ((cell.z * size.y + cell.y) * size.x + cell.x, point - cell.as_vec3());
        (0..8).map(move |corner: u32| {
            let step = UVec3::new(corner & 1, corner >> 1 & 1, corner >> 2);
            let shares = Vec3::select(step.cmpeq(UVec3::ONE), within, 1.0 - within);
            ((first + (step.z * size.y + step.y) * size.x + step.x) as usize, shares.element_product())
        })
    }

    /// The `[sky, ground]` visibility at a point, interpolated trilinearly.
    #[inline]
    pub fn at(&self, point: Vec3) -> [Vec4; 2] {
        self.corners(point).fold([Vec4::ZERO; 2], |[sky, ground], (index, share)| {
            [sky + self.cells[0][index] * share, ground + self.cells[1][index] * share]
        })
    }
}

/// Evaluates visibility for a two-sided surface: (front sky, front ground, back sky, back ground), each in [0, 1].
#[inline]
pub fn on_faces([sky, ground]: [Vec4; 2], normal: Vec3) -> Vec4 {
    let (up, down) = (sky.xyz().dot(normal), ground.xyz().dot(normal));
    Vec4::new(sky.w + up, ground.w + down, sky.w - up, ground.w - down).clamp(Vec4::ZERO, Vec4::ONE)
}

/// The bent normal: the mean unoccluded direction. It is not normalised, and is shorter the wider the opening is.
#[inline]
pub fn lean([sky, ground]: [Vec4; 2]) -> Vec3A {
    Vec3A::from_vec4(sky + ground) * 0.47 / (sky.w + ground.w + 0.01)
}

/// Transmittance to each cell's centre for light that arrives from the direction `dir`. `halves` holds the
/// transmittance of half of each cell. The outermost cells are unoccluded.
fn sweep(size: UVec3, dir: IVec3, halves: &[f32]) -> Vec<f32> {
    let mut passed = vec![1.0; halves.len()];
    let step = ((dir.z * size.y as i32 + dir.y) * size.x as i32 + dir.x) as isize;
    let order = |count: u32, sign: i32| {
        (1..count - 1).map(move |at| if sign > 0 { count - 1 - at } else { at } as usize)
    };
    for (z, y) in order(size.z, dir.z).flat_map(|z| order(size.y, dir.y).map(move |y| (z, y))) {
        let row = (z * size.y as usize + y) * size.x as usize;
        for index in order(size.x, dir.x).map(|x| row + x) {
            let upstream = index.wrapping_add_signed(step);
            passed[index] = passed[upstream] * halves[upstream] * halves[index];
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
        // The ball's optical depth is 1.5 from its centre to its surface.
        let grid = Skylight::new(
            [-Vec3::ONE, Vec3::ONE],
            20,
            places.filter(|place| place.length() < 1.0).map(|place| (place, 1.5 / 8000.0)),
        );
        let [sky, ground] = grid.at(Vec3::ZERO);
        assert!(((sky.w + ground.w) / (-1.5f32).exp() - 1.0).abs() < 0.05, "{sky}");
    }
}
