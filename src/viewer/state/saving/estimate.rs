//! About how large a file will be, from how well a small picture of its frame packs.

use glam::UVec2;

use super::order::{Kind, Order};
use crate::figure::count::Count;
use crate::scene::settings::Settings;
use crate::shot::Shot;

/// A picture packs better as it grows: its bytes go with this power of its pixels, flat and with volume.
const PIXEL_POWERS: [f64; 2] = [0.75, 0.92];
const GLB_BYTES_PER_TRIANGLE: f64 = 100.0;
const STL_BYTES: f64 = 35e6;
/// What a piece of wood and a leaf take: of a model's triangles, and of JSON's bytes.
const TRIANGLES: [f64; 2] = [12.0, 2.0];
const TILE_TRIANGLES: f64 = 3.0;
const JSON_BYTES: f64 = 215.0;
const CSV_BYTES: f64 = 100.0;
const MOST_COUNTED: usize = 300_000;

/// About how many pieces of wood the figure has, and how many leaves.
pub fn shapes(shot: &Shot) -> [f64; 2] {
    if let Some(lives) = &shot.figure.lives {
        let twigs = lives.tips(shot.age).len() as f64;
        return [2.5 * twigs, twigs * f64::from(shot.settings.leaves.count) * 1.2];
    }
    let number = |count| match count {
        Count::Exactly(count) => count.min(1e7),
        Count::MoreThan(count) => count as f64,
    };
    let leaves = number(shot.figure.count_leaves(shot.seed, MOST_COUNTED));
    [(number(shot.figure.count(shot.seed, MOST_COUNTED)) - leaves).max(0.05 * leaves), leaves]
}

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pixels: f64,
    /// As a PNG packs it.
    bytes: f64,
    shapes: [f64; 2],
}

impl Sample {
    pub fn of(pixels: &[u8], size: UVec2, shapes: [f64; 2]) -> Self {
        let below = pixels.iter().skip(4 * size.x as usize);
        let steps: Vec<u8> = below.zip(pixels).map(|(own, above)| own.wrapping_sub(*above)).collect();
        let bytes = miniz_oxide::deflate::compress_to_vec(&steps, 4).len() as f64;
        Self { pixels: size.as_dvec2().element_product(), bytes, shapes }
    }

    pub fn bytes(self, order: &Order, size: UVec2, settings: &Settings) -> f64 {
        let has_volume = settings.has_volume();
        let png = self.bytes
            * (size.as_dvec2().element_product() / self.pixels).powf(PIXEL_POWERS[usize::from(has_volume)]);
        let frames =
            order.film(size).filter(|_| !order.is_motionless(settings)).map_or(1.0, |film| film.count as f64);
        let [wood, leaves] = self.shapes;
        let is_tiled = settings.pythagoras.is_some() || settings.shape.is_some();
        let piece = if is_tiled { TILE_TRIANGLES } else { TRIANGLES[0] };
        let triangles = (wood * piece + leaves * TRIANGLES[1]).min(order.modelling.triangles.into());
        // Each as a share of that PNG.
        let share = match order.format {
            "glb" => {
                return GLB_BYTES_PER_TRIANGLE
                    * triangles
                    * if order.modelling.levels > 1 { 1.3 } else { 1.0 };
            }
            "stl" => return STL_BYTES,
            "json" => return JSON_BYTES * (wood + leaves),
            "csv" => return CSV_BYTES * wood * if settings.life.is_some() { 1.0 } else { 8.0 },
            "svg" if has_volume => {
                if order.kind == Kind::Plot {
                    8.0
                } else {
                    15.0
                }
            }
            "svg" => 2.0,
            "jpg" => 0.4,
            "webp" if order.kind == Kind::Picture => 1.4,
            "webp" => 0.1,
            "gif" => 0.22,
            "mp4" | "webm" => 0.06,
            "avi" => 0.25,
            "mov" => 0.7,
            _ => 1.0,
        };
        png * share * frames
    }
}

/// To two figures at most.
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
