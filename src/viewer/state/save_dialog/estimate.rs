//! Estimates an export's file size: for images and videos by compressing a sample frame and extrapolating, and for
//! models by counting the figure's parts.

use glam::UVec2;

use super::options::{ExportOptions, Kind};
use crate::figure::count::Count;
use crate::scene::settings::Settings;
use crate::shot::Shot;

/// Compressed size grows as the pixel count to this power, as larger images compress better: `[flat, 3D]`.
const PIXEL_POWERS: [f64; 2] = [0.75, 0.92];
const GLB_BYTES_PER_TRIANGLE: f64 = 100.0;
const STL_BYTES: f64 = 35e6;
/// Triangles in a model for one branch segment, one leaf and one flat tile.
const SEGMENT_TRIANGLES: f64 = 12.0;
const LEAF_TRIANGLES: f64 = 2.0;
const TILE_TRIANGLES: f64 = 3.0;
/// Bytes for one part of the figure in JSON, and for one row in CSV.
const JSON_BYTES: f64 = 215.0;
const CSV_BYTES: f64 = 100.0;
const MAX_COUNTED: usize = 300_000;

/// Approximate counts of the figure's `[branch segments, leaves]`.
pub fn shapes(shot: &Shot) -> [f64; 2] {
    let Some(shot) = shot.fractal() else {
        let twigs = shot.figure.plant().map_or(0, |plant| plant.tips(&shot.specimen()).len()) as f64;
        // A plant that is not a fractal is estimated from its number of twig tips.
        return [2.5 * twigs, twigs * f64::from(shot.settings.leaves.count) * 1.2];
    };
    let number = |count| match count {
        Count::Exactly(count) => count.min(1e7),
        Count::MoreThan(count) => count as f64,
    };
    let leaves = number(shot.figure.count_leaves(shot.seed, MAX_COUNTED));
    [(number(shot.figure.count(shot.seed, MAX_COUNTED)) - leaves).max(0.05 * leaves), leaves]
}

/// Measurements of one rendered frame, from which file sizes are extrapolated.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pixels: f64,
    /// Compressed size, using DEFLATE after PNG's "Up" filter.
    bytes: f64,
    shapes: [f64; 2],
}

impl Sample {
    pub fn of(pixels: &[u8], size: UVec2, shapes: [f64; 2]) -> Self {
        let below = pixels.iter().skip(4 * size.x as usize);
        let deltas: Vec<u8> = below.zip(pixels).map(|(byte, above)| byte.wrapping_sub(*above)).collect();
        let bytes = miniz_oxide::deflate::compress_to_vec(&deltas, 4).len() as f64;
        Self { pixels: size.as_dvec2().element_product(), bytes, shapes }
    }

    pub fn bytes(self, options: &ExportOptions, size: UVec2, settings: &Settings) -> f64 {
        let has_volume = settings.has_volume();
        let png = self.bytes
            * (size.as_dvec2().element_product() / self.pixels).powf(PIXEL_POWERS[usize::from(has_volume)]);
        let frames = options
            .film(size)
            .filter(|_| !options.is_motionless(settings))
            .map_or(1.0, |film| film.count as f64);
        let [wood, leaves] = self.shapes;
        let is_tiled = settings.pythagoras.is_some() || settings.shape.is_some();
        let piece = if is_tiled { TILE_TRIANGLES } else { SEGMENT_TRIANGLES };
        let triangles = (wood * piece + leaves * LEAF_TRIANGLES).min(options.modelling.triangles.into());
        // The size of one frame in each format, relative to PNG. Models return their sizes directly.
        let relative_size = match options.format {
            "glb" => {
                return GLB_BYTES_PER_TRIANGLE
                    * triangles
                    * if options.modelling.levels > 1 { 1.3 } else { 1.0 };
            }
            "stl" => return STL_BYTES,
            "json" => return JSON_BYTES * (wood + leaves),
            "csv" => return CSV_BYTES * wood * if settings.life.is_some() { 1.0 } else { 8.0 },
            "svg" if has_volume => {
                if options.kind == Kind::Plot {
                    8.0
                } else {
                    15.0
                }
            }
            "svg" => 2.0,
            "jpg" => 0.4,
            "webp" if options.kind == Kind::Picture => 1.4,
            "webp" => 0.1,
            "gif" => 0.22,
            "mp4" | "webm" => 0.06,
            "avi" => 0.25,
            "mov" => 0.7,
            _ => 1.0,
        };
        png * relative_size * frames
    }
}

/// Formats a size in kB, MB or GB, rounded to about two significant figures.
pub fn in_words(bytes: f64) -> String {
    let (amount, unit) = match bytes {
        ..0.95e6 => ((bytes / 1e3).max(1.0), "kB"),
        ..0.95e9 => (bytes / 1e6, "MB"),
        _ => (bytes / 1e9, "GB"),
    };
    format!(
        "{} {unit}",
        crate::scene::edit::tidy(amount, if amount < 3.0 { 1 } else { -i32::from(amount > 30.0) })
    )
}
