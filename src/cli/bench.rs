//! `bench`: times whole animated frames, as the viewer draws them.

use std::path::Path;
use std::time::Instant;

use glam::UVec2;
use serde_json::{Value, json};

use super::arguments::{Bench, Common};
use super::print;
use super::report::print_fields;
use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::motion::Moment;
use crate::plant::source::Member;
use crate::platform::block_on;
use crate::render::detail::Pacing;
use crate::render::flat::layer::Layer;
use crate::render::gpu::device::describe;
use crate::render::{Renderer, too_dense};
use crate::rules::recipe::Recipe;
use crate::scene::edit::{Edit, tidy};
use crate::scene::{Scene, key};
use crate::world::level::Level;

/// The first frames also compile shaders and make impostors.
const WARM_UP: u32 = 3;
/// The scene's time advances as on a display with this rate.
const FPS: f64 = 60.0;
const USUAL_FRAMES: u32 = 60;
/// A row of the report is timed for no longer than this.
const ROW_MS: f64 = 2000.0;
const HELD_KEY_TURNS: usize = 6;
const REPORTED: [&str; 3] = ["oak", "field-oak", "beech-wood"];

pub fn run(bench: &Bench, common: &Common) -> Result<()> {
    let launch = Instant::now();
    let scene = common.scene(bench.scene.as_deref().unwrap_or(Path::new("oak")))?;
    let mut renderer = Renderer::with(&common.choice())?;
    let is_report = bench.scene.is_none() && !bench.json && !bench.held_key && common.set.is_empty();
    let size = if is_report { common.given_size.unwrap_or(UVec2::new(1920, 1080)) } else { common.size() };
    if !renderer.canvas.gpu.holds(size) || size.as_u64vec2().element_product() > crate::render::WHOLE_PIXELS {
        return Err(Error::usage("`bench` times frames that are drawn in one go, up to 4096x2304"));
    }
    if is_report {
        return report(&mut renderer, bench, size);
    }
    let start = bench.time.unwrap_or(Moment::usual(&scene).seconds);
    frame(&mut renderer, &scene, start, size)?;
    let first = milliseconds(launch);
    let mut fields =
        measure(&mut renderer, &scene, start, size, (bench.frames.unwrap_or(USUAL_FRAMES), f64::MAX))?;
    fields.push(("first_ms", json!(tidy(first, 3))));
    // Another seed needs a new fit and new light, as any change of the figure does.
    let changed = scene.edited(&[Edit::number(key!(seed), (scene.settings().seed ^ 1) as f64)])?;
    let change = frame(&mut renderer, &changed, start, size).ok();
    fields.push(("change_ms", json!(change.map(|time| tidy(time[2], 3)))));
    let clock = Instant::now();
    let figure = Figure::compile(&Recipe::new(scene.settings(), scene.settings().seed), None)?;
    if let Some((plant, age)) = figure.plant().zip(scene.settings().family().rules().final_age()) {
        plant.grow(Member::Own(0), age, None)?;
    }
    fields.push(("compile_ms", json!(tidy(milliseconds(clock), 3))));
    if bench.held_key {
        let [ordinary, held] =
            crate::viewer::timing::with_held_key(&mut renderer, &scene, start, size, HELD_KEY_TURNS)?;
        fields.extend(
            [("viewer_ms", ordinary), ("held_key_ms", held)]
                .map(|(name, mut times)| (name, quantile(&mut times, 0.5))),
        );
    }
    print_fields(&fields, bench.json)
}

/// The machine, and a table in Markdown.
fn report(renderer: &mut Renderer, bench: &Bench, size: UVec2) -> Result<()> {
    let (adapter, only) = (&renderer.canvas.gpu.adapter, renderer.canvas.gpu.level);
    let (info, threads) = (adapter.get_info(), rayon::current_num_threads());
    let (version, system, processor) =
        (env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH);
    print(&format!(
        "fractree {version} on {system} {processor}, {threads} threads, at {}x{}",
        size.x, size.y
    ))?;
    print(&format!("{}, driver {} {}", describe(adapter), info.driver, info.driver_info))?;
    print("")?;
    print(
        "| Scene | Detail | ms | Slowest | Processor | Triangles | Shaded | Passes | Sent | Held | Longest pass |",
    )?;
    print(&format!("|{}", "---|".repeat(11)))?;
    for scene in REPORTED.map(Scene::preset) {
        let scene = scene?;
        let levels = Level::ALL.into_iter().filter(|level| only.is_none_or(|only| only == *level));
        for level in levels.take(if scene.settings().has_volume() { 3 } else { 1 }) {
            renderer.canvas.gpu.level = Some(level);
            let (start, limits) = (
                Moment::usual(&scene).seconds,
                bench.frames.map_or((USUAL_FRAMES, ROW_MS), |count| (count, f64::MAX)),
            );
            frame(renderer, &scene, start, size)?;
            let fields = measure(renderer, &scene, start, size, limits)?;
            let field = |name: &str| {
                fields.iter().find(|(own, _)| *own == name).map_or(&Value::Null, |field| &field.1)
            };
            let cell = |(name, unit, suffix): (&str, f64, &str)| {
                field(name)
                    .as_f64()
                    .map(|number| format!("{}{suffix}", tidy(number / unit, 1)))
                    .unwrap_or_default()
            };
            let cells = [
                ("median_ms", 1.0, ""),
                ("slowest_ms", 1.0, ""),
                ("processor_ms", 1.0, ""),
                ("triangles", 1e3, "k"),
                ("shaded_pixels", 1e6, "M"),
                ("passes", 1.0, ""),
                ("bytes_uploaded", 1e6, " MB"),
                ("gpu_bytes", 1e6, " MB"),
            ];
            let passes = field("gpu_ms")
                .as_object()
                .into_iter()
                .flatten()
                .filter_map(|(name, time)| Some((name, time.as_f64()?)));
            let longest =
                passes.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(name, time)| format!("{name}, {time:.1}"));
            let (detail, cells) = (field("detail").as_str().unwrap_or("flat"), cells.map(cell).join(" | "));
            print(&format!("| {} | {detail} | {cells} | {} |", scene.name(), longest.unwrap_or_default()))?;
        }
    }
    Ok(())
}

/// Times so many frames after one that has been drawn at `start`, but stops after so many milliseconds.
fn measure(
    renderer: &mut Renderer,
    scene: &Scene,
    start: f64,
    size: UVec2,
    (count, max_ms): (u32, f64),
) -> Result<Vec<(&'static str, Value)>> {
    let (clock, mut times, mut bytes_sent) = (Instant::now(), Vec::new(), None);
    for index in 1..WARM_UP + count {
        renderer.canvas.volume.iter_mut().for_each(|volume| volume.uploads.store.bytes_sent = 0);
        let time = frame(renderer, scene, start + f64::from(index) / FPS, size)?;
        bytes_sent = renderer.canvas.volume.as_ref().map(|volume| volume.uploads.store.bytes_sent);
        let is_late = milliseconds(clock) > max_ms;
        times.extend((index >= WARM_UP || is_late).then_some(time));
        if is_late {
            break;
        }
    }
    let [mut walks, mut processor, mut frames] =
        [0, 1, 2].map(|part| times.iter().map(|time| time[part]).collect::<Vec<_>>());
    let mean = frames.iter().sum::<f64>() / frames.len() as f64;
    let layers = || renderer.frame.layers.iter();
    let impostors = || layers().flat_map(|layer| &layer.instances.impostors);
    let jobs = layers().filter_map(Layer::chaos).flat_map(|chaos| &chaos.jobs);
    let points = jobs.map(|job| u64::from(job.points)).reduce(|sum, points| sum + points);
    let visible = renderer.frame.visible.as_ref();
    let world = visible.map(|visible| visible.world.as_ref());
    let lit = visible.map(|visible| {
        visible.samples.as_u64vec2().element_product() * u64::from(visible.world.quality.subframes)
    });
    // Each sample has its surface and its light, and the plants' parts lie over one another.
    let shaded = visible.zip(lit).map(|(visible, lit)| {
        2 * lit
            + (visible.seen.fill_px() * visible.world.quality.subframes as f32
                + visible.shadow_casters.fill_px()) as u64
    });
    let held = world
        .and(renderer.canvas.volume.as_ref())
        .map(|volume| volume.bytes_held() + renderer.canvas.target.bytes());
    let mut fields = vec![
        ("scene", json!(scene.name())),
        ("adapter", json!(describe(&renderer.canvas.gpu.adapter))),
        ("size", json!(format!("{}x{}", size.x, size.y))),
        ("frames", json!(times.len())),
        ("median_ms", quantile(&mut frames, 0.5)),
        ("mean_ms", json!(tidy(mean, 3))),
        ("fastest_ms", quantile(&mut frames, 0.0)),
        ("slowest_ms", quantile(&mut frames, 1.0)),
        ("walk_ms", quantile(&mut walks, 0.5)),
        ("processor_ms", quantile(&mut processor, 0.5)),
        ("fps", json!(tidy(1e3 / mean, 1))),
        ("quads", json!(renderer.frame.quads())),
        ("detail", json!(world.map(|_| renderer.exact().level.name()))),
        ("triangles", json!(2 * renderer.frame.quads())),
        ("samples", json!(lit)),
        ("shaded_pixels", json!(shaded)),
        ("bytes_uploaded", json!(bytes_sent.filter(|_| world.is_some()))),
        ("gpu_bytes", json!(held)),
        ("stamps", json!(impostors().count())),
        ("drops", json!(impostors().map(|instance| u64::from(instance.count)).sum::<u64>())),
        ("points", json!(points)),
    ];
    fields.extend(by_pass(renderer, scene, start + f64::from(WARM_UP + count) / FPS, size)?);
    Ok(fields)
}

/// Draws one more frame, if it has volume, and gives the number of its passes, and their times if the adapter has timestamps.
fn by_pass(
    renderer: &mut Renderer,
    scene: &Scene,
    seconds: f64,
    size: UVec2,
) -> Result<[(&'static str, Value); 2]> {
    let gpu = renderer.canvas.gpu.clone();
    let (mut count, mut times) = (None, None);
    if scene.settings().has_volume() {
        renderer.canvas.volume.iter_mut().for_each(|volume| volume.timer.start(&gpu));
        frame(renderer, scene, seconds, size)?;
        count = renderer.canvas.volume.as_ref().map(|volume| volume.timer.laps);
        times = renderer.canvas.volume.as_mut().map(|volume| volume.timer.stop(&gpu)).transpose()?;
    }
    let times = times.filter(|times| !times.is_empty());
    let times: Option<Value> =
        times.map(|times| times.into_iter().map(|(name, time)| (name, tidy(time, 3))).collect());
    Ok([("passes", json!(count)), ("gpu_ms", json!(times))])
}

fn quantile(times: &mut [f64], share: f64) -> Value {
    times.sort_by(f64::total_cmp);
    json!(tidy(times[(share * (times.len() - 1) as f64).round() as usize], 3))
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1e3
}

/// The time until it was walked, until it was uploaded too, and until it was drawn.
fn frame(renderer: &mut Renderer, scene: &Scene, seconds: f64, size: UVec2) -> Result<[f64; 3]> {
    let clock = Instant::now();
    let shot = renderer.director.shot(scene, Moment::at(seconds), size)?;
    if !renderer.walk_paced(&shot, Pacing::live_film(FPS)) {
        return Err(too_dense(&shot));
    }
    let (walked, mut uploaded) = (milliseconds(clock), 0.0);
    block_on(renderer.retry_on_device_loss(async |renderer| {
        let commands = renderer.canvas.draw(&renderer.frame).finish();
        uploaded = milliseconds(clock);
        renderer.canvas.gpu.queue.submit([commands]);
        renderer.canvas.gpu.wait(None)
    }))?;
    Ok([walked, uploaded, milliseconds(clock)])
}
