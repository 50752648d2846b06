//! `bench`: whole animated frames, timed.

use std::time::Instant;

use glam::UVec2;
use serde_json::json;

use super::arguments::{Bench, Common};
use super::report::print_fields;
use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::motion::Moment;
use crate::platform::block_on;
use crate::render::flat::layer::Layer;
use crate::render::gpu::device::describe;
use crate::render::{Renderer, too_dense};
use crate::rules::recipe::Recipe;
use crate::scene::edit::{Edit, tidy};
use crate::scene::{Scene, key};

/// The first frames also compile shaders and make impostors.
const WARM_UP: u32 = 3;

pub fn run(bench: &Bench, common: &Common) -> Result<()> {
    let launch = Instant::now();
    let scene = common.scene(&bench.scene)?;
    let mut renderer = Renderer::with(&common.choice())?;
    if !renderer.canvas.gpu.holds(common.size())
        || common.size().as_u64vec2().element_product() > crate::render::WHOLE_PIXELS
    {
        return Err(Error::usage("`bench` times frames that are drawn in one go, up to 4096x2304"));
    }
    let start = bench.time.unwrap_or(Moment::usual(&scene).seconds);
    let mut first = None;
    let mut times = Vec::new();
    let mut bytes_sent = None;
    for index in 0..WARM_UP + bench.frames {
        let time = frame(&mut renderer, &scene, start + f64::from(index) / 60.0, common.size())?;
        bytes_sent =
            renderer.canvas.volume.as_mut().map(|volume| std::mem::take(&mut volume.store.bytes_sent));
        first.get_or_insert_with(|| milliseconds(launch));
        times.extend((index >= WARM_UP).then_some(time));
    }
    let [mut walks, mut processor, mut frames] =
        [0, 1, 2].map(|part| times.iter().map(|time| time[part]).collect::<Vec<_>>());
    let mean = frames.iter().sum::<f64>() / frames.len() as f64;
    let at = |times: &mut Vec<f64>, share: f64| {
        times.sort_by(f64::total_cmp);
        json!(tidy(times[(share * (times.len() - 1) as f64).round() as usize], 3))
    };
    let layers = || renderer.frame.layers.iter();
    let impostors = || layers().flat_map(|layer| &layer.instances.impostors);
    let jobs = layers().filter_map(Layer::chaos).flat_map(|chaos| &chaos.jobs);
    let points = jobs.map(|job| u64::from(job.points)).reduce(|sum, points| sum + points);
    let mut fields = vec![
        ("scene", json!(scene.name())),
        ("adapter", json!(describe(&renderer.canvas.gpu.adapter))),
        ("size", json!(format!("{}x{}", common.size().x, common.size().y))),
        ("frames", json!(bench.frames)),
        ("median_ms", at(&mut frames, 0.5)),
        ("mean_ms", json!(tidy(mean, 3))),
        ("fastest_ms", at(&mut frames, 0.0)),
        ("slowest_ms", at(&mut frames, 1.0)),
        ("walk_ms", at(&mut walks, 0.5)),
        ("processor_ms", at(&mut processor, 0.5)),
        ("first_ms", json!(first.map(|first| tidy(first, 3)))),
        ("fps", json!(tidy(1e3 / mean, 1))),
        ("quads", json!(renderer.frame.quads())),
        ("detail", json!(renderer.frame.scenery.as_ref().map(|_| renderer.exact().level.name()))),
        ("triangles", json!(2 * renderer.frame.quads())),
        ("bytes_uploaded", json!(bytes_sent)),
        ("stamps", json!(impostors().count())),
        ("drops", json!(impostors().map(|instance| u64::from(instance.count)).sum::<u64>())),
        ("points", json!(points)),
    ];
    fields.push(("gpu_ms", json!(by_pass(&mut renderer, &scene, start, common.size())?)));
    // Another seed needs a new fit and new light, as any change of the figure does.
    let changed = scene.edited(&[Edit::number(key!(seed), (scene.settings().seed ^ 1) as f64)])?;
    let change = frame(&mut renderer, &changed, start, common.size()).ok();
    fields.push(("change_ms", json!(change.map(|time| tidy(time[2], 3)))));
    let clock = Instant::now();
    let figure = Figure::compile(&Recipe::new(scene.settings(), scene.settings().seed))?;
    if let Some((lives, life)) = figure.lives.zip(scene.settings().life.as_ref()) {
        lives.reach(0, life.age, None)?;
    }
    fields.push(("compile_ms", json!(tidy(milliseconds(clock), 3))));
    print_fields(&fields, bench.json)
}

/// Of one more frame, if it has volume and the adapter has timestamps.
fn by_pass(
    renderer: &mut Renderer,
    scene: &Scene,
    seconds: f64,
    size: UVec2,
) -> Result<Option<serde_json::Value>> {
    let gpu = renderer.canvas.gpu.clone();
    renderer.canvas.volume.iter_mut().for_each(|volume| volume.stopwatch.start(&gpu));
    frame(renderer, scene, seconds, size)?;
    let passes = renderer.canvas.volume.as_mut().map(|volume| volume.stopwatch.stop(&gpu)).transpose()?;
    Ok(passes
        .filter(|passes| !passes.is_empty())
        .map(|passes| passes.into_iter().map(|(name, time)| (name, tidy(time, 3))).collect()))
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1e3
}

/// The time until it was walked, until it was uploaded too, and until it was drawn.
fn frame(renderer: &mut Renderer, scene: &Scene, seconds: f64, size: UVec2) -> Result<[f64; 3]> {
    let clock = Instant::now();
    let shot = renderer.director.shot(scene, Moment::at(seconds), size)?;
    if !renderer.walk_whole(&shot) {
        return Err(too_dense(&shot));
    }
    let (walked, mut uploaded) = (milliseconds(clock), 0.0);
    block_on(renderer.persist(async |renderer| {
        let commands = renderer.canvas.draw(&renderer.frame).finish();
        uploaded = milliseconds(clock);
        renderer.canvas.gpu.queue.submit([commands]);
        renderer.canvas.gpu.wait(None)
    }))?;
    Ok([walked, uploaded, milliseconds(clock)])
}
