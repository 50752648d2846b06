//! `bench`: whole animated frames, timed.

use std::time::Instant;

use serde_json::json;

use super::arguments::{Bench, Common};
use super::report::print_fields;
use crate::error::{Error, Result};
use crate::export::renderer::{Renderer, too_dense};
use crate::gpu::device::describe;
use crate::motion::Moment;
use crate::scene::edit::tidy;

/// The first frames also compile shaders and make stencils.
const WARM_UP: u32 = 3;

pub fn run(bench: &Bench, common: &Common) -> Result<()> {
    let scene = common.scene(&bench.scene)?;
    let mut renderer = Renderer::with(&common.choice())?;
    let gpu = renderer.canvas.gpu.clone();
    if !gpu.holds(common.size)
        || common.size.as_u64vec2().element_product() > crate::export::renderer::WHOLE_PIXELS
    {
        return Err(Error::usage("`bench` times frames that are drawn in one go, up to 4096x2304"));
    }
    let start = Moment::usual(&scene).seconds;
    let (mut frames, mut walks) = (Vec::new(), Vec::new());
    for index in 0..WARM_UP + bench.frames {
        let clock = Instant::now();
        let shot = renderer.stage.shot(&scene, Moment::at(start + f64::from(index) / 60.0), common.size)?;
        if !renderer.walk_whole(&shot) {
            return Err(too_dense(&shot));
        }
        let walked = clock.elapsed();
        renderer.draw();
        gpu.wait(None)?;
        if index >= WARM_UP {
            frames.push(clock.elapsed().as_secs_f64() * 1e3);
            walks.push(walked.as_secs_f64() * 1e3);
        }
    }
    let mean = frames.iter().sum::<f64>() / frames.len() as f64;
    let at = |times: &mut Vec<f64>, share: f64| {
        times.sort_by(f64::total_cmp);
        json!(tidy(times[(share * (times.len() - 1) as f64).round() as usize], 3))
    };
    let frame = &renderer.frame;
    let points =
        frame.chaos.as_ref().map(|chaos| chaos.jobs.iter().map(|job| u64::from(job.points)).sum::<u64>());
    let fields = [
        ("scene", json!(scene.name())),
        ("adapter", json!(describe(&gpu.adapter))),
        ("size", json!(format!("{}x{}", common.size.x, common.size.y))),
        ("frames", json!(bench.frames)),
        ("median_ms", at(&mut frames, 0.5)),
        ("mean_ms", json!(tidy(mean, 3))),
        ("fastest_ms", at(&mut frames, 0.0)),
        ("slowest_ms", at(&mut frames, 1.0)),
        ("walk_ms", at(&mut walks, 0.5)),
        ("fps", json!(tidy(1e3 / mean, 1))),
        ("quads", json!(frame.instances.quads())),
        ("stamps", json!(frame.instances.seeds.len())),
        ("drops", json!(frame.instances.seeds.iter().map(|seed| u64::from(seed.count)).sum::<u64>())),
        ("points", json!(points)),
    ];
    print_fields(&fields, bench.json)
}
