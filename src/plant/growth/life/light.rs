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
    /// The sum of the ways from which it comes, along the grid's axes. Then how much there is, from 0 to 1 in the open.
    sums: Vec<Vec4>,
}

/// Whose twigs each block of a grid holds.
pub struct Owners(Vec<u32>);

impl Owners {
    const SHARED: u32 = u32::MAX;

    pub fn new(light: &Light) -> Self {
        Self(vec![0; light.sums.len() / 2])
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
            Self { turn, low: low - (2.0 + 0.5 * shift.abs()) * cell, cell, size, sums: Vec::new() };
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

    /// Half of each cell is crossed on the way in, and half on the way out. The outermost cells are open, but for walls.
    fn sweep(&self, depths: &[f32], walls: &[Wall]) -> Vec<Vec4> {
        let halves = [1f32, 2.0, 3.0].map(|square| {
            depths
                .iter()
                .map(|depth| if *depth > 0.0 { transmittance(0.5 * depth * square.sqrt()) } else { 1.0 })
                .collect::<Vec<_>>()
        });
        let is_outer = |at: &IVec3| at.x == 0 || at.z == 0 || (self.size - 1).cmpeq(*at).any();
        let outer: Vec<IVec3> =
            if walls.is_empty() { Vec::new() } else { self.cells().filter(is_outer).collect() };
        let (mut sums, mut passed) = (vec![Vec4::ZERO; depths.len()], vec![1.0; depths.len()]);
        for way in (0..18)
            .map(|index| IVec3::new(index % 3 - 1, index / 9, index / 3 % 3 - 1))
            .filter(|way| *way != IVec3::ZERO)
        {
            let (halves, toward) = (&halves[way.length_squared() as usize - 1], way.as_vec3().normalize());
            for at in &outer {
                let is_hidden =
                    walls.iter().any(|wall| wall.meets(self.middle(*at), self.unturned(toward) * 1e5, 0.0));
                passed[self.index(*at)] = f32::from(!is_hidden);
            }
            let step = ((way.y * self.size.z + way.z) * self.size.x + way.x) as isize;
            let share = SHARES[if way.y == 0 { 3 } else { way.length_squared() as usize - 1 }];
            let (weight, onward) = (toward.extend(1.0) * share, if step == 1 { -1 } else { 1 });
            let (halves, passed, sums) = (&halves[..], &mut passed[..], &mut sums[..]);
            for (y, z) in (1..self.size.y - 1).rev().flat_map(|y| (1..self.size.z - 1).map(move |z| (y, z))) {
                let x = if step == 1 { self.size.x - 2 } else { 1 };
                let mut index = self.index(IVec3::new(x, y, if way.z > 0 { self.size.z - 1 - z } else { z }));
                let end = index.wrapping_add_signed(onward * (self.size.x as isize - 2));
                while index != end {
                    let before = index.wrapping_add_signed(step);
                    passed[index] = passed[before] * halves[before] * halves[index];
                    sums[index] += weight * passed[index];
                    index = index.wrapping_add_signed(onward);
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
        self.sums[self.index(self.cell_of(place))].w
    }

    /// The mean of the ways from which it comes.
    pub fn toward(&self, place: Vec3) -> Vec3 {
        let sum = self.sums[self.index(self.cell_of(place))];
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
