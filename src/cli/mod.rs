//! The `fractree` command.

mod arguments;
mod bench;
mod doctor;
mod export;
mod report;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use glam::UVec2;

use crate::almanac::today::Today;
use crate::error::{Error, Kind, Result, excerpt, say};
use crate::formats::{Collection, link};
use crate::motion::Moment;
use crate::scene::Scene;
use crate::scene::edit::Edit;
use crate::shot::director::Director;
use crate::{notes, platform, viewer};
use arguments::{Arguments, Command, Common};

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    #[cfg(target_family = "wasm")]
    return viewer::page::launch(run_arguments);
    #[cfg(not(target_family = "wasm"))]
    platform::launch(run_arguments)
}

fn run_arguments() -> ExitCode {
    let Err(error) = run(&Arguments::parse()) else { return ExitCode::SUCCESS };
    if error.kind() != Kind::ClosedPipe {
        platform::report_failure(&error.to_string());
    }
    match error.kind() {
        Kind::ClosedPipe => ExitCode::SUCCESS,
        Kind::Failure => ExitCode::FAILURE,
        Kind::Usage => ExitCode::from(2),
    }
}

fn run(arguments: &Arguments) -> Result<()> {
    let common = &arguments.common;
    match &arguments.command {
        None => {
            let (collection, index, scene) = common.load(&arguments.scene)?;
            viewer::run(viewer::prepare(viewer::Launch {
                collection,
                index,
                scene,
                size: common.size(),
                is_size_exact: common.given_size.is_some(),
                seconds: arguments.time,
                choice: common.choice(),
                is_screensaver: arguments.screensaver,
                max_fps: arguments.max_fps.or(arguments.screensaver.then_some(30.0)),
                is_paused: arguments
                    .scene
                    .to_str()
                    .is_some_and(|text| link::is_address(text) && link::has(text, link::PAUSED)),
                shows_panel: arguments.panel,
                hides_controls: false,
                offers_edits: !arguments.screensaver,
                site: common.site(&arguments.scene),
                record_format: arguments.record_format,
                today: common.today(&arguments.scene)?,
            })?)
        }
        Some(Command::Render(render)) => export::render(render, common),
        Some(Command::Record(record)) => export::record(record, common),
        Some(Command::Convert(job)) => export::convert(job, common),
        Some(Command::Info(info)) => report::info(info, common),
        Some(Command::List { file, json }) => report::list(file.as_deref(), *json),
        Some(Command::Link { scene: argument, time, embed }) => {
            let (collection, index, scene) = common.load(argument)?;
            let site = Some(common.site(argument)).filter(|site| !site.is_empty());
            let site = site.ok_or_else(|| {
                Error::usage("a link needs a site: name it with --site, or in FRACTREE_SITE")
            })?;
            let seconds = time.or(scene.pictured().map(|(seconds, _)| seconds));
            let options = embed.then_some(link::EMBEDDED);
            let (name, today) = (&collection.entries[index].name, common.today(argument)?);
            print(&link::join(&site, &link::write(&scene, name, seconds, today, options.as_slice())?)?)
        }
        Some(Command::Bench(bench)) => bench::run(bench, common),
        Some(Command::Doctor { shaders }) => doctor::run(&common.choice(), *shaders),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "fractree", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
        Some(Command::Man) => man_page().map_err(|error| Error::stdout(&error)),
    }
}

/// One page, with a section for the options of each command.
fn man_page() -> std::io::Result<()> {
    let mut out = std::io::stdout().lock();
    clap_mangen::Man::new(Arguments::command()).render(&mut out)?;
    for command in
        Arguments::command().get_subcommands().filter(|command| command.get_arguments().count() > 1)
    {
        let mut options = Vec::new();
        clap_mangen::Man::new(command.clone()).render_options_section(&mut options)?;
        let heading = format!(".SH \"OPTIONS OF {}\"", command.get_name().to_uppercase());
        out.write_all(String::from_utf8_lossy(&options).replace(".SH OPTIONS", &heading).as_bytes())?;
    }
    Ok(())
}

impl Common {
    /// What SCENE names, the chosen entry, and its scene after every `--set`.
    fn load(&self, argument: &Path) -> Result<(Collection, usize, Scene)> {
        let (collection, index) = Collection::resolve(argument, self.entry.as_deref())?;
        let scene = collection.scene(index)?;
        let flag = |(key, value): &(String, String)| format!("--set {}={}", excerpt(key), excerpt(value));
        let edit = |set: &(String, String)| {
            Edit::typed(&set.0, &set.1).map_err(|cause| Error::new(cause).within(flag(set)))
        };
        let edits: Vec<Edit> = self.set.iter().map(edit).collect::<Result<_>>()?;
        if edits.is_empty() {
            return Ok((collection, index, scene));
        }
        // The changes need only be valid together. If they are not, the first that fails so is named.
        let scene = scene.edited(&edits).map_err(|error| {
            let fails_alike = |count: &usize| {
                scene.edited(&edits[..*count]).is_err_and(|other| other.to_string() == error.to_string())
            };
            let count = (1..edits.len()).find(fails_alike).unwrap_or(edits.len());
            error.within(flag(&self.set[count - 1]))
        })?;
        Ok((collection, index, scene))
    }

    /// The one that was named, or else that of the link that is opened, or nothing.
    fn site(&self, argument: &Path) -> String {
        let linked = argument.to_str().filter(|text| link::is_address(text)).map(link::site);
        self.site.as_deref().or(linked).unwrap_or_default().into()
    }

    /// What the flags say, or else the link that is opened.
    fn today(&self, argument: &Path) -> Result<Today> {
        let linked = argument.to_str().filter(|text| link::is_address(text));
        let linked = linked.map_or(Ok(Today::default()), link::today)?;
        Ok(Today {
            now: self.now.or(linked.now),
            latitude: self.latitude.or(linked.latitude),
            longitude: self.longitude.or(linked.longitude),
        })
    }

    /// As it is today.
    fn scene(&self, argument: &Path) -> Result<Scene> {
        let (scene, today) = (self.load(argument)?.2, self.today(argument)?);
        if let Some(note) = today.note(scene.settings()) {
            say(&format!("note: {}: {note}", scene.name()));
        }
        today.stage(&scene)
    }
}

/// Says on stderr why a scene may not look as it was meant to. A still picture has one `moment`.
fn tell_notes(
    director: &mut Director,
    scene: &Scene,
    moment: Option<Moment>,
    size: UVec2,
) -> Result<Vec<String>> {
    let shot = director.shot(scene, moment.unwrap_or(Moment::usual(scene)), size)?;
    let notes: Vec<String> = notes::of(scene, &shot).into_iter().chain(notes::out_of_view(&shot)).collect();
    for note in &notes {
        say(&format!("note: {}: {note}", scene.name()));
    }
    Ok(notes)
}

/// A result, to stdout.
fn print(text: &str) -> Result<()> {
    writeln!(std::io::stdout(), "{}", text.trim_end()).map_err(|error| Error::stdout(&error))
}
