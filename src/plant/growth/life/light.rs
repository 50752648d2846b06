//! The sky light that reaches each point of a crown, for the tree simulation. Leaves are binned into a voxel grid of
//! optical depth, and Beer-Lambert transmittance is swept through it along 17 directions (discrete ordinates): the
//! zenith, eight diagonals and eight horizontals. Lengths are in centimetres.

use glam::{IVec3, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::maths::transmittance;
use super::surroundings::Surroundings;

const MAX_CELLS: f32 = 250_000.0;
/// The shade of distant crowns is sampled once for each square of this many border cells a side.
const BORDER_PATCH_CELLS: usize = 4;
/// The fraction of an overcast sky's light that comes from one direction: the zenith, each of the four at 45°
/// elevation, each of the four at 35°, and each of the eight horizontal ones. The 17 add up to 1.
const SHARES: [f32; 4] = [0.14, 0.09, 0.075, 0.025];

/// A voxel grid of sky light. Cells are stored in horizontal layers, with x varying fastest and then z.
pub struct Light {
    /// (cos, sin) of the grid's rotation about the vertical. It changes yearly, so that no direction is always
    /// favoured.
    turn: Vec2,
    /// The grid's minimum corner, in the rotated space.
    low: Vec3,
    /// The edge length of a cell.
    cell: f32,
    size: IVec3,
    /// Four planes of per-cell values. The first three are the x, y and z of the light-weighted sum of the directions
    /// toward the sky, in grid axes. The fourth is the total light, from 0 to 1 in the open.
    sums: [Vec<f32>; 4],
}

/// Records which tree or bough has twigs in each block of 2×2×2 cells: 0 for none, an owner's id, or `SHARED`.
pub struct Owners(Vec<u32>);

impl Owners {
    const SHARED: u32 = u32::MAX;

    pub fn new(light: &Light) -> Self {
        Self(vec![0; light.sums[0].len() / 2])
    }

    /// Marks a block as occupied by `owner`, which must not be 0.
    pub fn claim(&mut self, block: usize, owner: u32) {
        self.0[block] = if self.0[block] == 0 || self.0[block] == owner { owner } else { Self::SHARED };
    }

    pub fn is_shared(&self, block: usize) -> bool {
        self.0[block] == Self::SHARED
    }
}

/// Rotates a point about the y axis by the angle whose (cos, sin) is `turn`.
fn turned(turn: Vec2, point: Vec3) -> Vec3 {
    let level = turn.rotate(point.xz());
    Vec3::new(level.x, point.y, level.y)
}

/// Propagates the light from one direction to the inner cells of a layer. `dir` is the cell offset toward the source.
///
/// `halves` is the transmittance of half of each cell: a step crosses half of the source cell and half of the
/// destination. `passed` is the transmittance from the sky to each cell's centre. Both slices hold this layer, in rows
/// of `width`, and then the layer above.
fn propagate(dir: IVec3, width: usize, halves: &[f32], passed: &mut [f32]) {
    let (rows, count) = (passed.len() / 2 / width, width - 2);
    let step = (dir.y as isize * rows as isize + dir.z as isize) * width as isize + dir.x as isize;
    for z in 1..rows - 1 {
        let first = width * if dir.z > 0 { rows - 1 - z } else { z } + 1;
        let before = first.wrapping_add_signed(step);
        let halves = halves[before..before + count].iter().zip(&halves[first..first + count]);
        if let Ok([row, source]) = passed.get_disjoint_mut([first..first + count, before..before + count]) {
            for ((cell, source), (out, into)) in row.iter_mut().zip(source).zip(halves) {
                *cell = *source * out * into;
            }
            continue;
        }
        // The two ranges overlap, so the direction runs along the row: propagate cell by cell.
        let start = passed[if step > 0 { first + count } else { first - 1 }];
        let cells = passed[first..first + count].iter_mut().zip(halves);
        let pass = |source: f32, (cell, (out, into)): (&mut f32, (&f32, &f32))| {
            *cell = source * out * into;
            *cell
        };
        _ = if step > 0 { cells.rfold(start, pass) } else { cells.fold(start, pass) };
    }
}

impl Light {
    /// Builds and lights a grid around `leaves`, which are pairs of position and projected area. Cells are at least
    /// `min_cell` wide. `shift` jitters the grid by a fraction of a cell. The surroundings shade the grid, but do not change
    /// where its cells lie.
    pub fn new(
        leaves: &[(Vec3, f32)],
        mut around: Surroundings,
        min_cell: f32,
        turn: Vec2,
        shift: Vec3,
    ) -> Self {
        let corners = leaves.iter().map(|(point, _)| [turned(turn, *point); 2]);
        let [low, high] = corners.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        let (low, mut cell) = (low.with_y(0.0), min_cell);
        while ((high - low) / cell + 6.0).element_product() > MAX_CELLS {
            cell *= 1.05;
        }
        // The 6 extra cells on each axis leave an empty border, whatever the shift.
        let size = ((high - low) / cell).as_ivec3() + 6;
        let mut light =
            Self { turn, low: low - (2.0 + 0.5 * shift.abs()) * cell, cell, size, sums: Default::default() };
        let mut depths = vec![0.0; size.element_product() as usize];
        around.keep_near(light.bounds());
        let others =
            around.canopies.iter().flat_map(|canopy| &canopy.leaves).filter(|leaf| light.holds(leaf.0));
        for (point, area) in leaves.iter().chain(others) {
            depths[light.index(light.cell_of(*point))] += area / (cell * cell);
        }
        // A wall's cells get an optical depth that lets no light through.
        for wall in &around.walls {
            for at in light.cells().filter(|at| wall.holds(light.center(*at), 0.5 * cell)) {
                depths[light.index(at)] = 50.0;
            }
        }
        // The offsets to a cell's 8 neighbours in its own layer and its 9 in the layer above.
        let dirs: Vec<IVec3> = (0..18)
            .map(|index| IVec3::new(index % 3 - 1, index / 9, index / 3 % 3 - 1))
            .filter(|dir| *dir != IVec3::ZERO)
            .collect();
        let sweep = |dirs: &[IVec3]| light.sweep(&depths, &around, dirs);
        // Two threads sum in another order than one does, and the order for the shared grid of scene version 1 is fixed.
        let is_own_grid = around.lowest_slope > 0.0;
        light.sums = if is_own_grid {
            let (mut level, raised) = rayon::join(|| sweep(&dirs[..8]), || sweep(&dirs[8..]));
            for (sums, others) in level.iter_mut().zip(raised) {
                sums.iter_mut().zip(others).for_each(|(sum, other)| *sum += other);
            }
            level
        } else {
            sweep(&dirs)
        };
        light
    }

    fn cells(&self) -> impl Iterator<Item = IVec3> + use<> {
        let size = self.size;
        (0..size.y)
            .flat_map(move |y| (0..size.z).flat_map(move |z| (0..size.x).map(move |x| IVec3::new(x, y, z))))
    }

    /// The minimum and maximum corners of a box about the grid, in world space.
    fn bounds(&self) -> [Vec3; 2] {
        let corners = (0..8)
            .map(|bits| self.center(IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2) * (self.size + 1) - 1));
        corners.fold([Vec3::MAX, Vec3::MIN], |[low, high], corner| [low.min(corner), high.max(corner)])
    }

    /// Whether a position lies in one of the cells within the border.
    pub fn holds(&self, point: Vec3) -> bool {
        let at = (turned(self.turn, point) - self.low) / self.cell;
        at.cmpge(Vec3::ONE).all() && at.cmplt(self.size.as_vec3() - 1.0).all()
    }

    fn cell_of(&self, point: Vec3) -> IVec3 {
        ((turned(self.turn, point) - self.low) / self.cell).as_ivec3().clamp(IVec3::ONE, self.size - 2)
    }

    fn index(&self, at: IVec3) -> usize {
        ((at.y * self.size.z + at.z) * self.size.x + at.x) as usize
    }

    fn unturned(&self, vector: Vec3) -> Vec3 {
        turned(self.turn * Vec2::new(1.0, -1.0), vector)
    }

    fn center(&self, at: IVec3) -> Vec3 {
        self.unturned(self.low + (at.as_vec3() + 0.5) * self.cell)
    }

    /// The border cells of layer `y`.
    fn outermost(&self, y: i32) -> Vec<IVec3> {
        let cells = (0..self.size.z).flat_map(|z| (0..self.size.x).map(move |x| IVec3::new(x, y, z)));
        cells.filter(|at| at.x == 0 || at.z == 0 || (self.size - 1).cmpeq(*at).any()).collect()
    }

    /// Sets the light that enters each of a layer's `border` cells from the unit direction `toward`, in grid axes.
    fn admit(&self, around: &Surroundings, border: &[IVec3], toward: Vec3, passed: &mut [f32]) {
        let (ray, columns) =
            (around.ray(self.unturned(toward)), (self.size.x as usize).div_ceil(BORDER_PATCH_CELLS));
        let mut patches = vec![None; columns * (self.size.z as usize).div_ceil(BORDER_PATCH_CELLS)];
        for at in border {
            let patch = &mut patches
                [at.z as usize / BORDER_PATCH_CELLS * columns + at.x as usize / BORDER_PATCH_CELLS];
            let through = *patch.get_or_insert_with(|| around.through_crowns(self.center(*at), ray));
            let is_walled = !around.walls.is_empty() && around.is_walled(self.center(*at), ray);
            passed[self.index(at.with_y(0))] = if is_walled { 0.0 } else { through };
        }
    }

    /// Computes the part of `sums` that comes from `dirs`, from each cell's optical depth, layer by layer from the top. Border cells see the open sky,
    /// except where the surroundings hide it.
    fn sweep(&self, depths: &[f32], around: &Surroundings, dirs: &[IVec3]) -> [Vec<f32>; 4] {
        let (width, area) = (self.size.x as usize, (self.size.x * self.size.z) as usize);
        // Each buffer holds the current layer and then the one above. `halves` has a buffer for each step length (1, √2
        // and √3 cells), and `passed` has one for each direction.
        let (mut halves, mut passed) = (vec![vec![1.0; 2 * area]; 3], vec![vec![1.0; 2 * area]; dirs.len()]);
        let mut sums = [(); 4].map(|()| vec![0.0; depths.len()]);
        for y in (1..self.size.y).rev() {
            let (layer, is_top) = (y as usize * area..(y + 1) as usize * area, y == self.size.y - 1);
            for (halves, square) in halves.iter_mut().zip([1f32, 2.0, 3.0]) {
                halves.copy_within(..area, area);
                for (half, depth) in halves.iter_mut().zip(&depths[layer.clone()]) {
                    *half = transmittance(0.5 * depth * square.sqrt());
                }
            }
            let outer = if around.is_empty() { Vec::new() } else { self.outermost(y) };
            for (dir, passed) in dirs.iter().zip(&mut passed) {
                // `slant` is 0, 1 or 2 for a step through a cell's face, edge or corner.
                let (toward, slant) = (dir.as_vec3().normalize(), dir.length_squared() as usize - 1);
                if dir.y > 0 {
                    passed.copy_within(..area, area);
                }
                if !outer.is_empty() {
                    self.admit(around, &outer, toward, passed);
                }
                if is_top {
                    continue;
                }
                propagate(*dir, width, &halves[slant], passed);
                let weights = toward.extend(1.0) * SHARES[if dir.y == 0 { 3 } else { slant }];
                for (sums, weight) in sums.iter_mut().zip(weights.to_array()).filter(|pair| pair.1 != 0.0) {
                    for (sum, passed) in sums[layer.clone()].iter_mut().zip(&*passed) {
                        *sum += weight * passed;
                    }
                }
            }
        }
        sums
    }

    /// The light at a position, from 0 in full shade to 1 in the open, and the index for `Owners` of the block of 2×2×2
    /// cells that contains it.
    pub fn sample(&self, point: Vec3) -> (f32, usize) {
        let cell = self.cell_of(point);
        (self.sums[3][self.index(cell)], self.index(cell / 2))
    }

    /// A distance beyond which two positions cannot lie in the same block of cells.
    pub fn block_diagonal(&self) -> f32 {
        4.0 * self.cell
    }

    /// The mean direction toward the light at a position (a bent normal, not normalized), in world space.
    pub fn toward(&self, point: Vec3) -> Vec3 {
        let index = self.index(self.cell_of(point));
        let sum = Vec4::from_array(self.sums.each_ref().map(|sums| sums[index]));
        self.unturned(sum.truncate()) / (sum.w + 1e-3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::plan::site::Wall;

    #[test]
    fn under_a_wide_layer_of_leaves_each_way_follows_beer_and_lambert() {
        // The layer has an optical depth of 1.2 from top to bottom.
        let places = (0..120 * 120 * 10)
            .map(|index| IVec3::new(index % 120 - 60, index / 14_400 + 10, index / 120 % 120 - 60));
        let leaves: Vec<_> = places.map(|place| (place.as_vec3() * 5.0 + 0.1, 1.2 * 25.0 / 10.0)).collect();
        let light = Light::new(&leaves, Surroundings::default(), 10.0, Vec2::X, Vec3::ZERO);
        let through = |slant: f32| (-1.2 * slant.sqrt()).exp();
        let expected = SHARES[0] * through(1.0)
            + 4.0 * (SHARES[1] * through(2.0) + SHARES[2] * through(3.0))
            + 8.0 * SHARES[3];
        assert!(
            (light.sample(Vec3::Y * 25.0).0 / expected - 1.0).abs() < 0.01,
            "{}",
            light.sample(Vec3::Y * 25.0).0
        );
        assert!((light.sample(Vec3::Y * 125.0).0 - 1.0).abs() < 1e-5);
    }

    #[test]
    fn a_wall_beyond_the_grid_takes_the_ways_that_face_it() {
        let wall = Wall([Vec3::new(500.0, 0.0, -1e4), Vec3::new(510.0, 1e4, 1e4)]);
        let light = Light::new(
            &[(Vec3::Y * 50.0, 0.0)],
            Surroundings { walls: vec![wall], ..Surroundings::default() },
            10.0,
            Vec2::X,
            Vec3::ZERO,
        );
        let hidden = SHARES[1] + 2.0 * SHARES[2] + 3.0 * SHARES[3];
        assert!(
            (light.sample(Vec3::Y * 50.0).0 - 1.0 + hidden).abs() < 1e-5
                && light.toward(Vec3::Y * 50.0).x < -0.2
        );
    }
}
