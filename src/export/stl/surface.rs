//! The surface of all that a casting fills, by marching cubes over the blocks of a grid that it passes through.
//!
//! A cube's polygons are found from its faces, each by its own corners alone. So neighbours always agree, and the
//! surface is closed.

use std::collections::{BTreeMap, HashMap};

use glam::{DVec3, IVec3, Vec3};
use rayon::prelude::*;

use super::rods::Casting;
use crate::error::Result;
use crate::interrupt;

const BLOCK_CELLS: i32 = 6;
/// Distances are true within so many cells of the surface.
const BAND_CELLS: f64 = 2.0;
/// No vertex comes nearer to a corner than this share of an edge, so that none coincide.
const MARGIN: f64 = 0.03;
/// The corners of each face of a cube, anticlockwise from outside. A corner's bits are its x, y and z.
const FACES: [[usize; 4]; 6] =
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

pub struct Solid {
    pub points: Vec<Vec3>,
    /// Anticlockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The fraction of the triangles that was not joined to the base, and has been left out.
    pub loose_share: f64,
}

/// The corner at which a vertex's edge starts, and its axis. From 3 on, it is the middle of one of that cube's polygons.
type Vertex = ((IVec3, u8), Vec3);

/// For each block, the rods that come near it. A block of the base may have none.
fn blocks(casting: &Casting) -> BTreeMap<[i32; 3], Vec<u32>> {
    let side = casting.cell_mm * f64::from(BLOCK_CELLS);
    let near = (0.87 * f64::from(BLOCK_CELLS) + BAND_CELLS + 0.5) * casting.cell_mm;
    let within = |low: DVec3, high: DVec3| {
        let [low, high] = [low - near, high + near].map(|corner| (corner / side).floor().as_ivec3());
        let rows =
            move |z| (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| IVec3::new(x, y, z)));
        (low.z.max(0)..=high.z)
            .flat_map(rows)
            .map(|block| (block.to_array(), (block.as_dvec3() + 0.5) * side))
    };
    let (mut blocks, center) = (BTreeMap::<_, Vec<u32>>::new(), casting.base_center.extend(0.0));
    let half = DVec3::new(casting.base_radius_mm, casting.base_radius_mm, casting.base_height_mm);
    blocks.extend(within(center - half, center + half).map(|(block, _)| (block, Vec::new())));
    for (index, rod) in (0..).zip(&casting.rods) {
        let ([from, to], reach) = (rod.ends, rod.reach());
        for (block, middle) in within(from.min(to) - reach, from.max(to) + reach) {
            if rod.nearest(middle).1.length() < reach + near {
                blocks.entry(block).or_default().push(index);
            }
        }
    }
    blocks
}

/// Adds the triangles of one block.
fn march(casting: &Casting, block: IVec3, rods: &[u32], triangles: &mut Vec<[Vertex; 3]>) {
    // The underside lies halfway between the lowest two layers.
    let place = |corner: IVec3| (corner.as_dvec3() - 0.5 * DVec3::Z) * casting.cell_mm;
    let distance = |corner: IVec3| {
        let (point, band) = (place(corner), BAND_CELLS * casting.cell_mm);
        let rods = rods.iter().map(|rod| casting.rods[*rod as usize].distance(point));
        rods.fold(casting.base_distance(point), f64::min).max(-point.z).clamp(-band, band)
    };
    let (first, side) = (block * BLOCK_CELLS, BLOCK_CELLS + 1);
    let unpack = |index: i32, side: i32| IVec3::new(index % side, index / side % side, index / side / side);
    let distances: Vec<f64> = (0..side.pow(3)).map(|index| distance(first + unpack(index, side))).collect();
    for cell in (0..BLOCK_CELLS.pow(3)).map(|index| unpack(index, BLOCK_CELLS)) {
        let corners: [IVec3; 8] = std::array::from_fn(|corner| cell + unpack(corner as i32, 2));
        let values =
            corners.map(|corner| distances[((corner.z * side + corner.y) * side + corner.x) as usize]);
        let is_inside = values.map(|value| value < 0.0);
        if is_inside.iter().all(|own| *own == is_inside[0]) {
            continue;
        }
        let vertex = |[a, b]: [usize; 2]| -> Vertex {
            let is_underside = (first + corners[a]).z == 0;
            let share = if is_underside {
                0.5
            } else {
                (values[a] / (values[a] - values[b])).clamp(MARGIN, 1.0 - MARGIN)
            };
            let point = place(first + corners[a]).lerp(place(first + corners[b]), share);
            ((first + corners[a], (a ^ b).ilog2() as u8), point.as_vec3())
        };
        let (polygons, is_ambiguous) = polygons(is_inside);
        for (number, polygon) in (3..).zip(polygons) {
            let ring: Vec<Vertex> = polygon.into_iter().map(vertex).collect();
            if is_ambiguous && ring.len() > 3 {
                // A diagonal could lie in the ambiguous face, where the next cube has one too.
                let middle = (
                    (first + cell, number),
                    ring.iter().map(|vertex| vertex.1).sum::<Vec3>() / ring.len() as f32,
                );
                triangles.extend(
                    (0..ring.len()).map(|index| [middle, ring[index], ring[(index + 1) % ring.len()]]),
                );
            } else {
                triangles.extend((2..ring.len()).map(|index| [ring[0], ring[index - 1], ring[index]]));
            }
        }
    }
}

/// The edges through which each of a cube's polygons goes, and whether a face has its inside corners across from each other.
fn polygons(is_inside: [bool; 8]) -> (Vec<Vec<[usize; 2]>>, bool) {
    let (mut links, mut is_ambiguous) = (Vec::new(), false);
    for face in FACES {
        let edge = |at: usize| [face[at % 4].min(face[(at + 1) % 4]), face[at % 4].max(face[(at + 1) % 4])];
        let (inside, before) = (|at: usize| is_inside[face[at % 4]], links.len());
        for entry in (0..4).filter(|at| !inside(*at) && inside(at + 1)) {
            links.extend(
                (entry + 1..entry + 4).find(|at| !inside(at + 1)).map(|exit| (edge(entry), edge(exit))),
            );
        }
        is_ambiguous |= links.len() > before + 1;
    }
    let mut polygons = Vec::new();
    while let Some((first, mut next)) = links.pop() {
        let mut polygon = vec![first];
        while let Some(index) = links.iter().position(|(from, _)| *from == next) {
            polygon.push(std::mem::replace(&mut next, links.swap_remove(index).1));
        }
        polygons.push(polygon);
    }
    (polygons, is_ambiguous)
}

/// Only what is joined to the base, and so with no hollows either.
pub fn of(casting: &Casting) -> Result<Solid> {
    let (mut points, mut triangles, mut numbers) = (Vec::new(), Vec::<[u32; 3]>::new(), HashMap::new());
    for batch in blocks(casting).into_iter().collect::<Vec<_>>().chunks(4096) {
        interrupt::check()?;
        let of_blocks = batch.par_chunks(64).map(|blocks| {
            let mut triangles = Vec::new();
            for (block, rods) in blocks {
                march(casting, (*block).into(), rods, &mut triangles);
            }
            triangles
        });
        let mut number = |(key, point): Vertex| {
            *numbers.entry(key).or_insert_with(|| {
                points.push(point);
                points.len() as u32 - 1
            })
        };
        triangles.extend(
            of_blocks.collect::<Vec<_>>().into_iter().flatten().map(|triangle| triangle.map(&mut number)),
        );
    }
    let mut sets: Vec<u32> = (0..points.len() as u32).collect();
    let find = |sets: &mut [u32], mut index: u32| {
        while sets[index as usize] != index {
            sets[index as usize] = sets[sets[index as usize] as usize];
            index = sets[index as usize];
        }
        index
    };
    for triangle in &triangles {
        let roots = triangle.map(|index| find(&mut sets, index));
        for root in roots {
            sets[root as usize] = roots[0].min(roots[1]).min(roots[2]);
        }
    }
    let (all, base) = (triangles.len(), points.iter().position(|point| point.z == 0.0).unwrap_or(0));
    let base = find(&mut sets, base as u32);
    triangles.retain(|triangle| find(&mut sets, triangle[0]) == base);
    for index in 0..points.len() as u32 {
        points[index as usize] *= f32::from(find(&mut sets, index) == base);
    }
    Ok(Solid { points, loose_share: 1.0 - triangles.len() as f64 / all as f64, triangles })
}
