//! `bench`: whole animated frames, timed.

use std::time::Instant;

use serde_json::json;

use super::arguments::{Bench, Common};
use super::report::print_fields;
use crate::error::{Error, Result};
use crate::frame::layer::Layer;
use crate::gpu::device::describe;
use crate::motion::Moment;
use crate::renderer::{Renderer, too_dense};
use crate::scene::edit::tidy;

/// The first frames also compile shaders and make impostors.
const WARM_UP: u32 = 3;

pub fn run(bench: &Bench, common: &Common) -> Result<()> {
    let scene = common.scene(&bench.scene)?;
    let mut renderer = Renderer::with(&common.choice())?;
    if !renderer.canvas.gpu.holds(common.size())
        || common.size().as_u64vec2().element_product() > crate::renderer::WHOLE_PIXELS
    {
        return Err(Error::usage("`bench` times frames that are drawn in one go, up to 4096x2304"));
    }
    let start = Moment::usual(&scene).seconds;
    let (mut frames, mut walks) = (Vec::new(), Vec::new());
    for index in 0..WARM_UP + bench.frames {
        let clock = Instant::now();
        let shot =
            renderer.director.shot(&scene, Moment::at(start + f64::from(index) / 60.0), common.size())?;
        if !renderer.walk_whole(&shot) {
            return Err(too_dense(&shot));
        }
        let walked = clock.elapsed();
        renderer.persist(|renderer| {
            renderer.draw();
            renderer.canvas.gpu.wait(None)
        })?;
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
    let layers = || renderer.frame.layers.iter();
    let impostors = || layers().flat_map(|layer| &layer.instances.impostors);
    let jobs = layers().filter_map(Layer::chaos).flat_map(|chaos| &chaos.jobs);
    let points = jobs.map(|job| u64::from(job.points)).reduce(|sum, points| sum + points);
    let fields = [
        ("scene", json!(scene.name())),
        ("adapter", json!(describe(&renderer.canvas.gpu.adapter))),
        ("size", json!(format!("{}x{}", common.size().x, common.size().y))),
        ("frames", json!(bench.frames)),
        ("median_ms", at(&mut frames, 0.5)),
        ("mean_ms", json!(tidy(mean, 3))),
        ("fastest_ms", at(&mut frames, 0.0)),
        ("slowest_ms", at(&mut frames, 1.0)),
        ("walk_ms", at(&mut walks, 0.5)),
        ("fps", json!(tidy(1e3 / mean, 1))),
        ("quads", json!(layers().map(|layer| layer.instances.quads()).sum::<usize>())),
        ("stamps", json!(impostors().count())),
        ("drops", json!(impostors().map(|instance| u64::from(instance.count)).sum::<u64>())),
        ("points", json!(points)),
    ];
    print_fields(&fields, bench.json)
}
