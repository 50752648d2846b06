//! How much of the sun and the sky reaches each part of a crown.
//!
//! The area of leaves and wood goes into a grid, at rest. One sweep through it from the sun gives shadow,
//! and nine from the sky give shade. A twig takes the light of its place at rest along as it sways.

use glam::{DVec3, IVec3, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::plant::growth::extent::bounding_spheres;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::summary::Summaries;

/// Along the longest side.
const CELLS: f32 = 72.0;
/// Empty cells on every side.
const BORDER: f32 = 2.0;
const BUDGET: usize = 16_000;

/// What does not depend on the sun. Places are in a tree whose root has size 1.
#[derive(Debug)]
pub struct Thicket {
    low: Vec3,
    cell: f32,
    size: IVec3,
    /// The optical depth across each cell.
    density: Vec<f32>,
    /// The share of the sky that each cell sees.
    sky: Vec<f32>,
}

#[derive(Debug)]
pub struct Lighting {
    low: Vec3,
    cell: f32,
    size: IVec3,
    /// The optical depth toward the sun, and the share of the sky.
    cells: Vec<Vec2>,
}

impl Thicket {
    /// The tree lies within `low` and `high`, in scene units.
    pub fn new(spatial: &SpatialPose, summaries: &Summaries, seed: u64, [low, high]: [DVec3; 2]) -> Self {
        let unit = spatial.plan.root_size;
        let [low, high] = [low, high].map(|corner| (corner / unit).as_vec3());
        let cell = ((high - low).max_element() / CELLS).max(1e-9);
        let size =
            ((high - low) / cell + 2.0 * BORDER + 1.0).as_ivec3().clamp(IVec3::splat(4), IVec3::splat(99));
        let density = vec![0.0; size.element_product() as usize];
        let mut thicket = Self { low: low - BORDER * cell, cell, size, density, sky: Vec::new() };
        let root = spatial
            .root(seed)
            .reframed(crate::plant::growth::recursive::stem::RestAndPosed::default(), unit.recip());
        bounding_spheres(spatial, summaries, &root, 0.7 * f64::from(cell), BUDGET, |sphere| {
            let corners = corners(size, (sphere.center - thicket.low) / cell);
            for (index, weight) in corners {
                thicket.density[index] += weight * sphere.area / (cell * cell);
            }
        });
        let ways = [
            (0, 1, 0),
            (1, 1, 0),
            (-1, 1, 0),
            (0, 1, 1),
            (0, 1, -1),
            (10, 3, 10),
            (-10, 3, 10),
            (10, 3, -10),
            (-10, 3, -10),
        ];
        let sweeps: Vec<Vec<f32>> =
            ways.par_iter().map(|way| thicket.sweep(IVec3::from(*way).as_vec3())).collect();
        // Leaves pass light on, so the sky fades more slowly than a straight ray does.
        let passed = |depth: f32| (1.0 + 0.3 * depth).powi(-2);
        let sky =
            |index: usize| sweeps.iter().map(|sweep| passed(sweep[index])).sum::<f32>() / ways.len() as f32;
        thicket.sky = (0..thicket.density.len()).into_par_iter().with_min_len(8192).map(sky).collect();
        thicket
    }

    pub fn lit(&self, sun: Vec3) -> Lighting {
        let cells =
            self.sweep(sun).into_iter().zip(&self.sky).map(|(depth, sky)| Vec2::new(depth, *sky)).collect();
        Lighting { low: self.low, cell: self.cell, size: self.size, cells }
    }

    /// The optical depth from each cell toward `way`, without its own.
    fn sweep(&self, way: Vec3) -> Vec<f32> {
        let main = way.abs().max_position();
        let order = [main, (main + 1) % 3, (main + 2) % 3];
        let strides = [1, self.size.x, self.size.x * self.size.y];
        let ([layers, rows, columns], [layer_stride, row_stride, column_stride]) =
            (order.map(|axis| self.size[axis]), order.map(|axis| strides[axis]));
        let step = way / way[main].abs();
        let (length, shift) = (step.length(), Vec2::new(step[order[1]], step[order[2]]));
        let (whole, part) = (shift.floor().as_ivec2(), shift - shift.floor());
        let mut depths = vec![0.0; self.density.len()];
        // What a ray has gathered when it leaves the last layer, with a margin of nothing.
        let width = (columns + 4) as usize;
        let mut before = vec![0f32; (rows + 4) as usize * width];
        let mut after = before.clone();
        for layer in 0..layers {
            let layer = if way[main] > 0.0 { layers - 1 - layer } else { layer };
            for row in 0..rows {
                for column in 0..columns {
                    let from = (row + 2 + whole.x) as usize * width + (column + 2 + whole.y) as usize;
                    let along = |from: usize| before[from] + part.y * (before[from + 1] - before[from]);
                    let depth = along(from) + part.x * (along(from + width) - along(from));
                    let index = (layer * layer_stride + row * row_stride + column * column_stride) as usize;
                    depths[index] = depth;
                    after[(row + 2) as usize * width + column as usize + 2] =
                        depth + length * self.density[index];
                }
            }
            std::mem::swap(&mut before, &mut after);
        }
        depths
    }
}

impl Lighting {
    /// The optical depth toward the sun, and the share of the sky that is seen.
    #[inline]
    pub fn at(&self, unit_base: Vec3) -> Vec2 {
        corners(self.size, (unit_base - self.low) / self.cell)
            .iter()
            .map(|(index, weight)| self.cells[*index] * *weight)
            .sum()
    }

    pub fn cell(&self) -> f32 {
        self.cell
    }
}

/// The eight cells about a place, with their weights.
#[inline]
fn corners(size: IVec3, place: Vec3) -> [(usize, f32); 8] {
    let place = place.max(Vec3::ZERO).min(size.as_vec3() - 1.001);
    let cell = place.as_ivec3();
    let (far, strides) = (place - cell.as_vec3(), size.xy());
    std::array::from_fn(|corner| {
        let step = IVec3::new(corner as i32 & 1, corner as i32 >> 1 & 1, corner as i32 >> 2);
        let at = cell + step;
        let weight = Vec3::select(step.cmpeq(IVec3::ONE), far, 1.0 - far).element_product();
        ((at.x + strides.x * (at.y + strides.y * at.z)) as usize, weight)
    })
}
