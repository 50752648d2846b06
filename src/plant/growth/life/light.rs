//! The light of the sky among leaves, by Beer and Lambert's law, swept through a grid along 17 ways.

use glam::{IVec3, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::maths::transmittance;
use crate::rules::plan::site::Wall;

const MOST_CELLS: f32 = 250_000.0;
/// The share of an overcast sky's light that comes from overhead, and from each of the ways at 45°, at 35°, and
/// along the ground.
const SHARES: [f32; 4] = [0.14, 0.09, 0.075, 0.025];

pub struct Light {
    /// The grid is turned about the vertical, so that no direction is favoured in every year.
    turn: Vec2,
    low: Vec3,
    cell: f32,
    size: IVec3,
    /// The sum of the ways from which it comes, along each of the grid's axes. Then how much there is, from 0 to 1 in the open.
    sums: [Vec<f32>; 4],
}

/// Whose twigs each block of a grid holds.
pub struct Owners(Vec<u32>);

impl Owners {
    const SHARED: u32 = u32::MAX;

    pub fn new(light: &Light) -> Self {
        Self(vec![0; light.sums[0].len() / 2])
    }

    /// `owner` is not 0.
    pub fn claim(&mut self, block: usize, owner: u32) {
        self.0[block] = if self.0[block] == 0 || self.0[block] == owner { owner } else { Self::SHARED };
    }

    pub fn is_shared(&self, block: usize) -> bool {
        self.0[block] == Self::SHARED
    }
}

fn turned(turn: Vec2, point: Vec3) -> Vec3 {
    let level = turn.rotate(point.xz());
    Vec3::new(level.x, point.y, level.y)
}

/// What passes to the inner cells of a layer from one way. Half of each cell is crossed on the way in, and half on the
/// way out. Both slices hold the layer in rows of this width, and then the one above it.
fn cross(way: IVec3, width: usize, halves: &[f32], passed: &mut [f32]) {
    let (rows, count) = (passed.len() / 2 / width, width - 2);
    let step = (way.y as isize * rows as isize + way.z as isize) * width as isize + way.x as isize;
    for z in 1..rows - 1 {
        let first = width * if way.z > 0 { rows - 1 - z } else { z } + 1;
        let before = first.wrapping_add_signed(step);
        let halves = halves[before..before + count].iter().zip(&halves[first..first + count]);
        if let Ok([row, source]) = passed.get_disjoint_mut([first..first + count, before..before + count]) {
            for ((own, source), (out, into)) in row.iter_mut().zip(source).zip(halves) {
                *own = *source * out * into;
            }
            continue;
        }
        // The way is along the row.
        let start = passed[if step > 0 { first + count } else { first - 1 }];
        let cells = passed[first..first + count].iter_mut().zip(halves);
        let pass = |source: f32, (own, (out, into)): (&mut f32, (&f32, &f32))| {
            *own = source * out * into;
            *own
        };
        _ = if step > 0 { cells.rfold(start, pass) } else { cells.fold(start, pass) };
    }
}

impl Light {
    /// `leaves` are places, each with the area that it shows. `shift` moves the grid by a part of a cell.
    pub fn new(leaves: &[(Vec3, f32)], walls: &[Wall], least_cell: f32, turn: Vec2, shift: Vec3) -> Self {
        let corners = leaves.iter().map(|(place, _)| [turned(turn, *place); 2]);
        let [low, high] = corners.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        let (low, mut cell) = (low.with_y(0.0), least_cell);
        while ((high - low) / cell + 6.0).element_product() > MOST_CELLS {
            cell *= 1.05;
        }
        let size = ((high - low) / cell).as_ivec3() + 6;
        let mut light =
            Self { turn, low: low - (2.0 + 0.5 * shift.abs()) * cell, cell, size, sums: Default::default() };
        let mut depths = vec![0.0; size.element_product() as usize];
        for (place, area) in leaves {
            depths[light.index(light.cell_of(*place))] += area / (cell * cell);
        }
        for wall in walls {
            for at in light.cells().filter(|at| wall.holds(light.middle(*at), 0.5 * cell)) {
                depths[light.index(at)] = 50.0;
            }
        }
        light.sums = light.sweep(&depths, walls);
        light
    }

    fn cells(&self) -> impl Iterator<Item = IVec3> + use<> {
        let size = self.size;
        (0..size.y)
            .flat_map(move |y| (0..size.z).flat_map(move |z| (0..size.x).map(move |x| IVec3::new(x, y, z))))
    }

    fn cell_of(&self, place: Vec3) -> IVec3 {
        ((turned(self.turn, place) - self.low) / self.cell).as_ivec3().clamp(IVec3::ONE, self.size - 2)
    }

    fn index(&self, at: IVec3) -> usize {
        ((at.y * self.size.z + at.z) * self.size.x + at.x) as usize
    }

    fn unturned(&self, vector: Vec3) -> Vec3 {
        turned(self.turn * Vec2::new(1.0, -1.0), vector)
    }

    fn middle(&self, at: IVec3) -> Vec3 {
        self.unturned(self.low + (at.as_vec3() + 0.5) * self.cell)
    }

    /// The cells of a layer that border the grid, each by its index there and its middle.
    fn outermost(&self, y: i32) -> Vec<(usize, Vec3)> {
        let cells = (0..self.size.z).flat_map(|z| (0..self.size.x).map(move |x| IVec3::new(x, y, z)));
        let is_outer = |at: &IVec3| at.x == 0 || at.z == 0 || (self.size - 1).cmpeq(*at).any();
        cells.filter(is_outer).map(|at| (self.index(at.with_y(0)), self.middle(at))).collect()
    }

    /// Layer by layer from the top. The outermost cells are open, but for walls.
    fn sweep(&self, depths: &[f32], walls: &[Wall]) -> [Vec<f32>; 4] {
        let (width, area) = (self.size.x as usize, (self.size.x * self.size.z) as usize);
        let ways: Vec<IVec3> = (0..18)
            .map(|index| IVec3::new(index % 3 - 1, index / 9, index / 3 % 3 - 1))
            .filter(|way| *way != IVec3::ZERO)
            .collect();
        // Each of these holds one layer, and then that above it.
        let (mut halves, mut passed) = (vec![vec![1.0; 2 * area]; 3], vec![vec![1.0; 2 * area]; ways.len()]);
        let mut sums = [(); 4].map(|()| vec![0.0; depths.len()]);
        for y in (1..self.size.y).rev() {
            let (layer, is_top) = (y as usize * area..(y + 1) as usize * area, y == self.size.y - 1);
            for (halves, square) in halves.iter_mut().zip([1f32, 2.0, 3.0]) {
                halves.copy_within(..area, area);
                for (half, depth) in halves.iter_mut().zip(&depths[layer.clone()]) {
                    *half = transmittance(0.5 * depth * square.sqrt());
                }
            }
            let outer = if walls.is_empty() { Vec::new() } else { self.outermost(y) };
            for (way, passed) in ways.iter().zip(&mut passed) {
                let (toward, slant) = (way.as_vec3().normalize(), way.length_squared() as usize - 1);
                if way.y > 0 {
                    passed.copy_within(..area, area);
                }
                for (index, middle) in &outer {
                    let meets = |wall: &Wall| wall.meets(*middle, self.unturned(toward) * 1e5, 0.0);
                    passed[*index] = f32::from(!walls.iter().any(meets));
                }
                if is_top {
                    continue;
                }
                cross(*way, width, &halves[slant], passed);
                let weights = toward.extend(1.0) * SHARES[if way.y == 0 { 3 } else { slant }];
                for (sums, weight) in sums.iter_mut().zip(weights.to_array()).filter(|own| own.1 != 0.0) {
                    for (sum, passed) in sums[layer.clone()].iter_mut().zip(&*passed) {
                        *sum += weight * passed;
                    }
                }
            }
        }
        sums
    }

    /// The number of the block of eight cells that holds a place.
    pub fn block(&self, place: Vec3) -> usize {
        self.index(self.cell_of(place) / 2)
    }

    /// From 0 to 1 in the open.
    pub fn at(&self, place: Vec3) -> f32 {
        self.sums[3][self.index(self.cell_of(place))]
    }

    /// The mean of the ways from which it comes.
    pub fn toward(&self, place: Vec3) -> Vec3 {
        let index = self.index(self.cell_of(place));
        let sum = Vec4::from_array(self.sums.each_ref().map(|sums| sums[index]));
        self.unturned(sum.truncate()) / (sum.w + 1e-3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn under_a_wide_layer_of_leaves_each_way_follows_beer_and_lambert() {
        // Its optical depth is 1.2 from top to bottom.
        let places = (0..120 * 120 * 10)
            .map(|index| IVec3::new(index % 120 - 60, index / 14_400 + 10, index / 120 % 120 - 60));
        let leaves: Vec<_> = places.map(|place| (place.as_vec3() * 5.0 + 0.1, 1.2 * 25.0 / 10.0)).collect();
        let light = Light::new(&leaves, &[], 10.0, Vec2::X, Vec3::ZERO);
        let through = |slant: f32| (-1.2 * slant.sqrt()).exp();
        let expected = SHARES[0] * through(1.0)
            + 4.0 * (SHARES[1] * through(2.0) + SHARES[2] * through(3.0))
            + 8.0 * SHARES[3];
        assert!((light.at(Vec3::Y * 25.0) / expected - 1.0).abs() < 0.01, "{}", light.at(Vec3::Y * 25.0));
        assert!((light.at(Vec3::Y * 125.0) - 1.0).abs() < 1e-5);
    }

    #[test]
    fn a_wall_beyond_the_grid_takes_the_ways_that_face_it() {
        let wall = Wall([Vec3::new(500.0, 0.0, -1e4), Vec3::new(510.0, 1e4, 1e4)]);
        let light = Light::new(&[(Vec3::Y * 50.0, 0.0)], &[wall], 10.0, Vec2::X, Vec3::ZERO);
        let hidden = SHARES[1] + 2.0 * SHARES[2] + 3.0 * SHARES[3];
        assert!(
            (light.at(Vec3::Y * 50.0) - 1.0 + hidden).abs() < 1e-5 && light.toward(Vec3::Y * 50.0).x < -0.2
        );
    }
}
