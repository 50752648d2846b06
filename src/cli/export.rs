//! `render`, `record` and `convert`.

use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{Common, Job, Model, Record, Render};
use super::tell_notes;
use crate::error::{Error, Result, say};
use crate::export::dataset::Table;
use crate::export::film::{Film, format, sink::Clip};
use crate::export::pattern::Pattern;
use crate::export::plot::{Plotting, USUAL_MARGIN, USUAL_PENS};
use crate::export::studio::Studio;
use crate::export::{Still, file};
use crate::export::{model::Modelling, stl::Printing};
use crate::formats;
use crate::interrupt;
use crate::motion::Moment;
use crate::platform::block_on;
use crate::scene::edit::Edit;
use crate::scene::key;
use crate::shot::director::Director;

/// It shows only on a terminal, and is wiped when it is dropped.
fn progress_bar(count: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(count).with_style(style)
}

/// Refuses an option that is given, by its name, and that only other formats have a use for.
fn check_options(path: &Path, options: &[(bool, &str, &[&str])], model: &Model) -> Result<()> {
    let of_models: [(bool, &str, &[&str]); 3] = [
        (model.triangles.is_some(), "--triangles", &["glb", "stl"]),
        (model.height.is_some(), "--height", &["glb", "stl"]),
        (model.lods.is_some(), "--lods", &["glb"]),
    ];
    let is_idle = |(is_given, _, formats): &&(bool, &str, &[&str])| {
        *is_given && !formats.contains(&&*formats::extension(path))
    };
    let idle = options.iter().chain(&of_models).find(is_idle);
    idle.map_or(Ok(()), |(_, name, formats)| {
        Err(Error::usage(format!("{name} is for .{}", formats.join(", ."))))
    })
}

pub fn render(render: &Render, common: &Common) -> Result<()> {
    let path = &render.job.output;
    Still::check_name(path)?;
    let options: [(bool, &str, &[&str]); 3] = [
        (render.min_width.is_some(), "--min-width", &["stl"]),
        (render.strokes_only, "--strokes-only", &["svg"]),
        (render.quality.is_some(), "--quality", &["jpg", "jpeg"]),
    ];
    check_options(path, &options, &render.model)?;
    let scene = common.scene(&render.job.scene)?;
    let moment = render.time.map_or(Moment::usual(&scene), Moment::at);
    let plotting = render.strokes_only.then(|| Plotting {
        pens: render.pens.unwrap_or(USUAL_PENS),
        removes_hidden: render.remove_hidden,
        paper: render.paper,
        margin: render.margin.unwrap_or(USUAL_MARGIN),
    });
    let size = common.given_size.or(plotting.as_ref().and_then(Plotting::size)).unwrap_or(common.size());
    let usual = Printing::default();
    let still = Still {
        size,
        dpi: render.dpi,
        quality: render.quality,
        plotting,
        modelling: render.model.modelling(),
        printing: Printing {
            height_mm: render.model.height.map_or(usual.height_mm, |metres| 1000.0 * metres),
            min_width_mm: render.min_width.unwrap_or(usual.min_width_mm),
            triangles: render.model.triangles.unwrap_or(usual.triangles),
        },
    };
    let mut studio = Studio::new(common.choice());
    tell_notes(&mut studio.director, &scene, Some(moment), still.size)?;
    interrupt::listen();
    let Some(seeds) = render.seeds.clone() else {
        // One picture has no steps to count, but on a terminal it shows that it is at work.
        let style = ProgressStyle::with_template("{spinner} {msg}, {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let spinner =
            ProgressBar::new_spinner().with_style(style).with_message(format!("Writing {}", path.display()));
        spinner.enable_steady_tick(Duration::from_millis(400));
        return block_on(still.write(&scene, moment, path, &mut studio));
    };
    let pattern = Pattern::find(path).ok_or_else(|| {
        Error::usage(format!("{} has no place for the seed: write it as set/%05d.png", path.display()))
    })?;
    let mut table =
        Table::create(&render.csv.clone().unwrap_or_else(|| pattern.folder().join("parameters.csv")))?;
    let bar = progress_bar(seeds.end - seeds.start);
    for seed in seeds {
        let (scene, path) = (scene.edited(&[Edit::number(key!(seed), seed as f64)])?, pattern.path(seed));
        block_on(still.write(&scene, moment, &path, &mut studio))?;
        table.add(path.strip_prefix(pattern.folder()).unwrap_or(&path), &scene)?;
        bar.inc(1);
    }
    table.finish()
}

pub fn record(record: &Record, common: &Common) -> Result<()> {
    let (path, is_model) = (&record.job.output, formats::extension(&record.job.output) == "glb");
    let options: [(bool, &str, &[&str]); 3] = [
        (record.joints.is_some(), "--joints", &["glb"]),
        (record.once, "--once", &["gif", "apng", "webp"]),
        (record.quality.is_some(), "--quality", &["webp"]),
    ];
    check_options(path, &options, &record.model)?;
    if is_model && (record.frames.is_some() || record.blur > 1 || record.live) {
        return Err(Error::usage("--frames, --blur and --live are for pictures, and not for .glb"));
    }
    // A model's animation is the wind alone, so it always loops.
    let is_loop = record.is_loop || is_model;
    let scene = common.scene(&record.job.scene)?;
    let usual = if is_loop { 6.0 } else { scene.settings().growth.seconds + 4.0 };
    let duration = record.duration.unwrap_or(usual);
    let count = (record.fps * duration).round() as u64;
    if count == 0 {
        return Err(Error::usage(format!("{duration} seconds at {} fps is no frame at all", record.fps)));
    }
    let frames = record.frames.clone().unwrap_or(0..count);
    if frames.start >= count {
        return Err(Error::usage(format!(
            "--frames starts at {}, but the film has only frames 0 to {}",
            frames.start,
            count - 1
        )));
    }
    let frames = frames.start..frames.end.min(count);
    let film = Film {
        size: common.size(),
        fps: record.fps,
        count,
        frames: frames.clone(),
        is_loop,
        blur: record.blur,
        is_live: record.live,
    };
    interrupt::listen();
    let mut studio = Studio::new(common.choice());
    tell_notes(&mut studio.director, &scene, None, film.size)?;
    let bar = progress_bar(frames.end - frames.start);
    if is_model {
        let modelling = Modelling { joints: record.joints, ..record.model.modelling() };
        block_on(film.model(&mut studio, &scene, &modelling, path, || bar.inc(1)))?;
    } else {
        let sink = format::open(
            path,
            &Clip { plays_once: record.once, quality: record.quality, ..film.clip(&scene) },
        )?;
        block_on(film.record(studio.renderer()?, &scene, sink, || bar.inc(1)))?;
    }
    bar.finish_and_clear();
    if path != Path::new("-") {
        say(&format!("Wrote {} frames to {}", frames.end - frames.start, path.display()));
    }
    Ok(())
}

pub fn convert(job: &Job, common: &Common) -> Result<()> {
    let (collection, index, scene) = common.load(&job.scene)?;
    let scene = if common.now.is_some() { common.scene(&job.scene)? } else { scene };
    // A scene that cannot be drawn can still be converted, and then mended.
    drop(tell_notes(&mut Director::default(), &scene, None, common.size()));
    let (text, lost) = formats::encode(&scene, &job.output, &collection.entries[index].name)?;
    interrupt::listen();
    file::write_text(&job.output, &text)?;
    if !lost.is_empty() {
        say(&format!("{} cannot hold: {}", job.output.display(), lost.join(", ")));
    }
    Ok(())
}
