//! `render`, `record` and `convert`.

use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{Common, Job, Record, Render};
use super::tell_notes;
use crate::error::{Error, Result, say};
use crate::export::dataset::Table;
use crate::export::film::{Film, format};
use crate::export::pattern::Pattern;
use crate::export::{Still, Studio, file};
use crate::formats;
use crate::frame::director::Director;
use crate::interrupt;
use crate::motion::Moment;
use crate::scene::edit::Edit;
use crate::scene::key;

/// It shows only on a terminal, and is wiped when it is dropped.
fn progress_bar(count: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(count).with_style(style)
}

pub fn render(render: &Render, common: &Common) -> Result<()> {
    let path = &render.job.output;
    Still::check_name(path)?;
    if render.strokes_only && formats::extension(path) != "svg" {
        return Err(Error::usage("--strokes-only is for .svg"));
    }
    let scene = common.scene(&render.job.scene)?;
    let moment = render.time.map_or(Moment::usual(&scene), Moment::at);
    let still = Still { size: common.size(), dpi: render.dpi, strokes_only: render.strokes_only };
    let mut studio = Studio::new(common.choice());
    tell_notes(&mut studio.director, &scene, Some(moment), still.size)?;
    interrupt::listen();
    let Some(seeds) = render.seeds.clone() else {
        return still.write(&scene, moment, path, &mut studio);
    };
    let pattern = Pattern::find(path).ok_or_else(|| {
        Error::usage(format!("{} has no place for the seed: write it as set/%05d.png", path.display()))
    })?;
    let mut table =
        Table::create(&render.csv.clone().unwrap_or_else(|| pattern.folder().join("parameters.csv")))?;
    let bar = progress_bar(seeds.end - seeds.start);
    for seed in seeds {
        let (scene, path) = (scene.edited(&[Edit::number(key!(seed), seed as f64)])?, pattern.path(seed));
        still.write(&scene, moment, &path, &mut studio)?;
        table.add(path.strip_prefix(pattern.folder()).unwrap_or(&path), &scene)?;
        bar.inc(1);
    }
    table.finish()
}

pub fn record(record: &Record, common: &Common) -> Result<()> {
    let scene = common.scene(&record.job.scene)?;
    let usual = if record.is_loop { 6.0 } else { scene.settings().growth.seconds + 4.0 };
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
        is_loop: record.is_loop,
        blur: record.blur,
    };
    let path = &record.job.output;
    interrupt::listen();
    let mut studio = Studio::new(common.choice());
    tell_notes(&mut studio.director, &scene, None, film.size)?;
    let sink = format::open(path, &film.clip(&scene))?;
    let bar = progress_bar(frames.end - frames.start);
    film.record(studio.renderer()?, &scene, sink, || bar.inc(1))?;
    bar.finish_and_clear();
    if path != Path::new("-") {
        say(&format!("Wrote {} frames to {}", frames.end - frames.start, path.display()));
    }
    Ok(())
}

pub fn convert(job: &Job, common: &Common) -> Result<()> {
    let (collection, index, scene) = common.load(&job.scene)?;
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
