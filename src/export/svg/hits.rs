//! What has no shapes: a chaos game, played on the processor, and specks of one pixel.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::path::paint;
use crate::color::{self, Color};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::render::detail::Detail;
use crate::render::flat::chaos::jobs::{Chaos, Job, THREADS};
use crate::render::frame::Frame;
use crate::render::region::Region;
use crate::shot::fractal::FractalShot;

const MAX_POINTS: f64 = 4e8;
const MAX_PIXELS: u64 = 8192 * 8192;
/// Specks have so many levels in each channel, so that many share an element.
const LEVELS: u8 = 8;
/// Viewers refuse very long attributes.
const LONGEST_DATA: usize = 100_000;

fn scramble(value: u32) -> u32 {
    let bits = (value ^ (value >> 16)).wrapping_mul(0x7feb_352d);
    let bits = (bits ^ (bits >> 15)).wrapping_mul(0x846c_a68b);
    bits ^ (bits >> 16)
}

/// Plays one job of the chaos game on the CPU. Must match `play` in `shaders/chaos.wgsl`.
fn play(chaos: &Chaos, job: &Job, size: UVec2, sums: &[[AtomicU32; 2]]) {
    const WARM_UP: u32 = 16;
    for thread in 0..THREADS {
        let stream = scramble(job.seed.wrapping_add(thread.wrapping_mul(0x9e37_79b9)));
        let (stride, mut point) = (scramble(stream) | 1, chaos.start.extend(1.0));
        for step in 0..WARM_UP + (job.points + THREADS - 1 - thread) / THREADS {
            let draw = scramble(stream.wrapping_add(step.wrapping_mul(stride)));
            let map = &chaos.maps[chaos.maps.partition_point(|map| map.threshold <= draw).max(1) - 1];
            point = Vec3::from([map.x, map.y, map.z].map(|row| Vec4::from(row).dot(point))).extend(1.0);
            let place = Vec2::from([job.x, job.y].map(|row| Vec4::from(row).dot(point)));
            let is_clear = (place.fract() - 0.5).abs().max_element() <= 0.5 - chaos.edge_px;
            if step >= WARM_UP && is_clear && place.min_element() >= 0.0 && place.cmplt(size.as_vec2()).all()
            {
                let [hits, tones] = &sums[place.y as usize * size.x as usize + place.x as usize];
                hits.fetch_add(job.hit, Relaxed);
                tones.fetch_add(
                    (if job.tone < 0.0 { map.tone } else { job.tone } * job.hit as f32 * 16.0 + 0.5) as u32,
                    Relaxed,
                );
            }
        }
    }
}

/// The pixels of a shot that plays the chaos game: rows from the bottom, with straight alpha. The tone mapping must
/// match `hits` in `shaders/ink.wgsl`.
pub fn pixels(shot: &FractalShot) -> Result<Vec<[u8; 4]>> {
    let (mut frame, count) = (Frame::default(), shot.size.as_u64vec2().element_product());
    if count > MAX_PIXELS {
        return Err(Error::new(
            "the SVG of a chaos game may have as many pixels as 8192x8192. Lower --size, or set ifs.mode = \"rounds\"",
        ));
    }
    frame.compose(shot, None, Region::whole(shot.size), Detail { points: MAX_POINTS, ..Detail::exact(true) });
    let (layer, sums) =
        (&frame.layers[0], (0..count).map(|_| Default::default()).collect::<Vec<[AtomicU32; 2]>>());
    let chaos = layer.chaos().cloned().unwrap_or_default();
    chaos
        .jobs
        .par_iter()
        .try_for_each(|job| interrupt::check().map(|()| play(&chaos, job, shot.size, &sums)))?;
    let pixel = |sums: [AtomicU32; 2]| {
        let [sum, tones] = sums.map(|sum| sum.into_inner() as f32);
        let density =
            if chaos.is_solid { 1.0 } else { ((1.0 + 3.0 * sum / chaos.typical).log2() / 6.0).min(1.0) };
        let tone = match () {
            () if sum == 0.0 => return [0; 4],
            () if chaos.colors_by_map => tones / (16.0 * sum),
            () if chaos.is_solid => 1.0,
            () => 1.15 - 1.15 * density,
        };
        color::bytes(color::faded(layer.gradient.at(tone), (0.2 + 2.7 * density).min(1.0)))
    };
    let mut pixels: Vec<[u8; 4]> = sums.into_iter().map(pixel).collect();
    // The first points of a growing game are dots.
    for dot in &layer.instances.limbs {
        let ([.., x, y], [radius, _, _, tone]) = (dot.line, dot.radii_and_tones);
        let span = |middle: f32, side: u32| {
            (middle - radius).round() as u32..((middle + radius).round() as u32).min(side)
        };
        for (x, y) in span(y, shot.size.y).flat_map(|y| span(x, shot.size.x).map(move |x| (x, y))) {
            let (pixel, own) = (
                &mut pixels[(y * shot.size.x + x) as usize],
                color::bytes(layer.gradient.at(tone).with_w(color::from_bytes(dot.color).w)),
            );
            *pixel = if own[3] > pixel[3] { own } else { *pixel };
        }
    }
    Ok(pixels)
}

/// Pixels, which come row by row, as a path for each colour in which those that lie side by side are one line.
pub fn specks(pixels: impl Iterator<Item = ([u32; 2], [u8; 4])>, height: u32) -> String {
    let mut runs = BTreeMap::<[u8; 4], Vec<[u32; 3]>>::new();
    for ([x, y], pixel) in pixels.filter(|([_, y], pixel)| pixel[3] >= LEVELS / 2 && *y < height) {
        let own = runs
            .entry(pixel.map(|channel| {
                (channel.saturating_add(LEVELS / 2) / LEVELS * LEVELS).max(channel / 252 * 255)
            }))
            .or_default();
        match own.last_mut() {
            Some([start, row, length]) if *row == y && *start + *length == x => *length += 1,
            _ => own.push([x, y, 1]),
        }
    }
    let mut text = String::new();
    for (bytes, runs) in runs {
        let color: Color = color::from_bytes(bytes);
        for runs in runs.chunks(LONGEST_DATA / 16) {
            let _ = write!(text, "<path {} d=\"", paint("stroke", color));
            for [x, y, length] in runs {
                let _ = write!(text, "M{x} {}.5h{length}", height - 1 - y);
            }
            text += "\"/>\n";
        }
    }
    text
}
