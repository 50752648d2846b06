//! Divides the points of a chaos game among jobs, one for each GPU workgroup.
//!
//! The chaos game draws the attractor of an iterated function system (IFS) by applying randomly chosen maps to a point
//! and counting the pixels that it hits. The GPU iterates in *game space*, where the attractor has size 1 and is
//! centred on the origin, so that f32 is precise enough. Each job maps its points from there into one small part of the
//! picture.

use glam::{DAffine3, DMat4, DVec3, DVec4, Vec3};

use super::pieces::Piece;
use crate::hash;
use crate::render::layout::gpu_struct;
use crate::rules::system::map::Map;
use crate::rules::system::{System, sample};
use crate::shot::bounds::Bounds;

/// Threads in one job. Must match the workgroup size of `play` in `shaders/chaos.wgsl`.
pub const THREADS: u32 = 64;

/// What a point of average weight adds to its pixel's integer sum.
const HIT: f64 = 16.0;

/// 2^32, which scales a probability to the range of a random `u32`.
const U32_RANGE: f64 = 4_294_967_296.0;

gpu_struct! { "chaos.wgsl",
    /// The work of one workgroup.
    pub struct Job {
        /// `x` and `y` are the rows of the affine transform from game space to pixels.
        pub x: [f32; 4],
        pub y: [f32; 4],
        /// The number of points to plot, over all the job's threads.
        pub points: u32,
        pub seed: u32,
        /// What each point adds to its pixel's sum.
        pub hit: u32,
        /// Position of the points' colour in the gradient. If negative, each point takes the tone of the last map applied.
        pub tone: f32,
    }
}

gpu_struct! { "common.wgsl",
    /// One affine map of the IFS, in game space.
    pub struct MapRows {
        /// `x`, `y` and `z` are the rows of the 3x4 matrix.
        pub x: [f32; 4],
        pub y: [f32; 4],
        pub z: [f32; 4],
        /// Cumulative probability of the earlier maps, times 2^32. A random `u32` from this value up to the next map's
        /// threshold selects this map.
        pub threshold: u32,
        /// Position of the map's colour in the gradient, from 0 to 1.
        pub tone: f32,
        pub padding: [f32; 2],
    }
}

/// All that the GPU needs to play one frame's chaos game.
#[derive(Clone, Debug, Default)]
pub struct Chaos {
    pub maps: Vec<MapRows>,
    pub jobs: Vec<Job>,
    /// A point on the attractor, in game space, from which every thread starts.
    pub start: Vec3,
    /// Whether the maps are 3D.
    pub is_spatial: bool,
    /// Whether every hit pixel is opaque, rather than shaded by its density of hits.
    pub is_solid: bool,
    pub colors_by_map: bool,
    /// The sum in a typical lit pixel once all points have been plotted. Density is measured against it.
    pub typical: f32,
    /// See [`System::edge_px`].
    pub edge_px: f32,
}

/// A subdivision of a [`Piece`]: the attractor under a longer product of maps.
#[derive(Clone, Copy)]
struct Part {
    /// Rows of the affine transform from game space to pixels.
    rows: [DVec4; 2],
    /// Fraction of all the game's points that fall in this part.
    share: f64,
    hash: u64,
    tone: f32,
}

impl Part {
    /// Subdivides until each part has about `goal` of all the points, and passes each part to `emit`. A job then hits
    /// only a small patch of the picture, which stays in one core's cache.
    fn split(self, maps: &[(Map, f32)], goal: f64, mut emit: impl FnMut(&Self)) {
        const MAX_DEPTH: u32 = 24;
        let mut stack = vec![(self, 0)];
        while let Some((part, depth)) = stack.pop() {
            if part.share < goal * (maps.len() as f64 / 4.0).max(1.0) || depth == MAX_DEPTH {
                emit(&part);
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
    /// Plans the jobs for the `pieces` that meet `view`. `picture_px` is the area of the whole picture, and `allow`
    /// maps the number of points in the complete game to the number to plot.
    ///
    /// Returns the plan and the number of points in the complete game.
    pub(super) fn plan(
        system: &System,
        pieces: &[Piece],
        view: &Bounds,
        picture_px: f64,
        allow: impl Fn(f64) -> f64,
    ) -> (Self, f64) {
        // Game space is centred on `center` and divided by `scale`, for the precision of f32.
        let attractor = &system.attractor;
        let start = sample::orbit(&system.maps, 0).next().map_or(DVec3::ZERO, |(point, _)| point);
        let rotation = system.projection.matrix();
        let center =
            rotation.transpose() * attractor.low.midpoint(attractor.high).extend((rotation * start).z);
        let scale = (attractor.high - attractor.low).max_element().max(1e-30);
        let in_game = |(index, map): (usize, &Map)| {
            let translation = (map.transform.transform_point3(center) - center) / scale;
            (Map { transform: DAffine3 { translation, ..map.transform }, ..*map }, system.tone(index))
        };
        let maps: Vec<_> =
            system.maps.iter().enumerate().filter(|(_, map)| map.weight > 0.0).map(in_game).collect();
        let for_gpu = |sum: &mut f64, (map, tone): &(Map, f32)| {
            let threshold = (std::mem::replace(sum, *sum + map.weight) * U32_RANGE) as u32;
            let [x, y, z] = [0, 1, 2].map(|row| {
                map.transform.matrix3.row(row).extend(map.transform.translation[row]).as_vec4().to_array()
            });
            Some(MapRows { x, y, z, threshold, tone: *tone, padding: [0.0; 2] })
        };

        // Pieces get points by how many they need to look filled. `hit` below restores each piece's true weight.
        let needs: Vec<f64> =
            pieces.iter().map(|piece| system.enough_points(piece.area.min(4.0 * picture_px))).collect();
        let need: f64 = needs.iter().sum();
        let total = system.points.unwrap_or(need.min(2.0 * system.enough_points(picture_px)));
        let played = allow(total);
        let heaviest = pieces.iter().map(|piece| piece.log_weight).fold(f32::MIN, f32::max);
        let weight = |piece: &Piece| f64::from(piece.log_weight - heaviest).exp();
        let weights: f64 = pieces.iter().map(weight).sum();
        let per_job = f64::from(THREADS) * (total / 20_000.0).clamp(512.0, 4096.0).floor();

        let mut jobs = Vec::new();
        for (piece, wanted) in
            pieces.iter().zip(&needs).filter(|(piece, _)| !system.contracts() || view.meets(&piece.bounds))
        {
            let row = |axis: usize| {
                let row = rotation.transpose() * piece.place.matrix2.row(axis).extend(0.0);
                (row * scale).extend(row.dot(center) + piece.place.translation[axis])
            };
            let hit = (HIT * weight(piece) / weights * need / wanted).round().clamp(1.0, 1e3) as u32;
            let part =
                Part { rows: [row(0), row(1)], share: wanted / need, hash: piece.hash, tone: piece.tone };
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
        let lit: f64 =
            pieces.iter().map(|piece| attractor.lit_pixels(piece.area.min(4.0 * picture_px))).sum();
        let chaos = Self {
            maps: maps.iter().scan(0.0, for_gpu).collect(),
            jobs,
            start: ((start - center) / scale).as_vec3(),
            is_spatial: system.projection.is_spatial(),
            is_solid: system.is_solid,
            colors_by_map: system.colors_by_map,
            typical: (HIT * allow(total).max(total.min(lit)) / lit.min(1.5 * picture_px)).max(1.0) as f32,
            edge_px: if system.is_solid { system.edge_px() as f32 } else { 0.0 },
        };
        (chaos, total)
    }
}
