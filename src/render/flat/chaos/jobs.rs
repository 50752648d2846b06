//! Shares a game's points among jobs for the GPU.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat4, DVec3, DVec4, Vec3};

use super::pieces::Piece;
use crate::hash;
use crate::rules::system::map::Map;
use crate::rules::system::{System, sample};
use crate::shot::bounds::Bounds;

/// Threads in one job.
pub const THREADS: u32 = 64;

/// What a point of ordinary weight adds to its pixel.
const HIT: f64 = 16.0;

/// Twin of `Job` in `shaders/chaos.wgsl`: the work of one workgroup.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Job {
    /// The rows of the map from the game's space to pixels.
    pub x: [f32; 4],
    pub y: [f32; 4],
    pub points: u32,
    pub seed: u32,
    pub hit: u32,
    /// Negative: that of the last map used.
    pub tone: f32,
}

/// Twin of `MapRows` in `shaders/common.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct MapRows {
    pub rows: [[f32; 4]; 3],
    /// It is chosen by draws from this up to the next map's.
    pub threshold: u32,
    pub tone: f32,
    pub unused: [f32; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Chaos {
    pub maps: Vec<MapRows>,
    pub jobs: Vec<Job>,
    /// A point of the figure, in the game's space.
    pub start: Vec3,
    pub is_spatial: bool,
    pub is_solid: bool,
    pub colors_by_map: bool,
    /// The sum in a typical lit pixel when all points have been played.
    pub typical: f32,
    /// See [`System::edge_px`].
    pub edge_px: f32,
}

/// A piece's piece, as a map from the game's space to pixels, with its share of all the points.
#[derive(Clone, Copy)]
struct Part {
    rows: [DVec4; 2],
    share: f64,
    hash: u64,
    tone: f32,
}

impl Part {
    /// Gives `take` smaller parts of about the share `small`. A job then hits only a small patch of the
    /// picture, which stays in one core's cache.
    fn split(self, maps: &[(Map, f32)], small: f64, mut take: impl FnMut(&Self)) {
        const DEEPEST: u32 = 24;
        let mut stack = vec![(self, 0)];
        while let Some((part, depth)) = stack.pop() {
            if part.share < small * (maps.len() as f64 / 4.0).max(1.0) || depth == DEEPEST {
                take(&part);
                continue;
            }
            for (index, (map, tone)) in (0..).zip(maps) {
                let rows = part.rows.map(|row| DMat4::from(map.transform).transpose() * row);
                let tone = if part.tone < 0.0 { *tone } else { part.tone };
                stack.push((
                    Self { rows, share: part.share * map.weight, hash: hash::child(!part.hash, index), tone },
                    depth + 1,
                ));
            }
        }
    }
}

impl Chaos {
    /// Also the number of points that the whole game has. `allow` says how many of them to play.
    pub(super) fn plan(
        system: &System,
        pieces: &[Piece],
        view: &Bounds,
        picture: f64,
        allow: impl Fn(f64) -> f64,
    ) -> (Self, f64) {
        // The game is played in a space where the figure has size 1 and lies about the origin, for f32's sake.
        let attractor = &system.attractor;
        let start = sample::orbit(&system.maps, 0).next().map_or(DVec3::ZERO, |(point, _)| point);
        let turn = system.projection.matrix();
        let center = turn.transpose() * attractor.low.midpoint(attractor.high).extend((turn * start).z);
        let unit = (attractor.high - attractor.low).max_element().max(1e-30);
        let in_game = |(index, map): (usize, &Map)| {
            let translation = (map.transform.transform_point3(center) - center) / unit;
            (Map { transform: DAffine3 { translation, ..map.transform }, ..*map }, system.tone(index))
        };
        let maps: Vec<_> =
            system.maps.iter().enumerate().filter(|(_, map)| map.weight > 0.0).map(in_game).collect();
        let for_gpu = |sum: &mut f64, (map, tone): &(Map, f32)| {
            let threshold = (std::mem::replace(sum, *sum + map.weight) * 4_294_967_296.0) as u32;
            let rows = [0, 1, 2].map(|row| {
                map.transform.matrix3.row(row).extend(map.transform.translation[row]).as_vec4().to_array()
            });
            Some(MapRows { rows, threshold, tone: *tone, unused: [0.0; 2] })
        };

        let needs: Vec<f64> =
            pieces.iter().map(|piece| system.enough_points(piece.area.min(4.0 * picture))).collect();
        let need: f64 = needs.iter().sum();
        let total = system.points.unwrap_or(need.min(2.0 * system.enough_points(picture)));
        let played = allow(total);
        let heaviest = pieces.iter().map(|piece| piece.log_weight).fold(f32::MIN, f32::max);
        let weight = |piece: &Piece| f64::from(piece.log_weight - heaviest).exp();
        let weights: f64 = pieces.iter().map(weight).sum();
        let per_job = f64::from(THREADS) * (total / 20_000.0).clamp(512.0, 4096.0).floor();

        let mut jobs = Vec::new();
        for (piece, own) in
            pieces.iter().zip(&needs).filter(|(piece, _)| !system.contracts() || view.meets(&piece.bounds))
        {
            let row = |axis: usize| {
                let row = turn.transpose() * piece.place.matrix2.row(axis).extend(0.0);
                (row * unit).extend(row.dot(center) + piece.place.translation[axis])
            };
            let hit = (HIT * weight(piece) / weights * need / own).round().clamp(1.0, 1e3) as u32;
            let part = Part { rows: [row(0), row(1)], share: own / need, hash: piece.hash, tone: piece.tone };
            part.split(&maps, per_job / total, |part| {
                let (count, points) = (
                    (part.share * total / per_job).ceil().max(1.0) as u64,
                    (part.share * played).round() as u64,
                );
                let [x, y] = part.rows.map(|row| row.as_vec4().to_array());
                let job = |index: u64| {
                    let (points, seed) = (
                        ((points + count - 1 - index) / count) as u32,
                        hash::child(!part.hash, index) as u32,
                    );
                    Job { x, y, points, seed, hit, tone: part.tone }
                };
                jobs.extend((0..count).map(job).filter(|job| job.points > 0));
            });
        }
        let lit: f64 = pieces.iter().map(|piece| attractor.lit_pixels(piece.area.min(4.0 * picture))).sum();
        let chaos = Self {
            maps: maps.iter().scan(0.0, for_gpu).collect(),
            jobs,
            start: ((start - center) / unit).as_vec3(),
            is_spatial: system.projection.is_spatial(),
            is_solid: system.is_solid,
            colors_by_map: system.colors_by_map,
            typical: (HIT * allow(total).max(total.min(lit)) / lit.min(1.5 * picture)).max(1.0) as f32,
            edge_px: if system.is_solid { system.edge_px() as f32 } else { 0.0 },
        };
        (chaos, total)
    }
}
