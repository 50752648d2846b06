//! The command line's grammar.

use std::ops::Range;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use glam::{DVec2, UVec2};

use crate::almanac::{place, today::Now};
use crate::export::model::{JOINTS, LEVELS, Modelling, TRIANGLES, USUAL_TRIANGLES};
use crate::export::plot::PAPERS;
use crate::motion::MAX_SECONDS;
use crate::render::MAX_SIDE;
use crate::render::gpu::adapters::{AdapterChoice, Backend};
use crate::viewer::RecordFormat;
use crate::world::level::Level;

const EXAMPLES: &str = "Examples:
  fractree                                         watch an oak grow; F1 shows the keys
  fractree beech-wood --now                        a wood at this hour and this time of year
  fractree willow --set wind.strength=0.8          a preset, with a change
  fractree render cherry -o cherry.png --size 3840x2160
  fractree record oak -o oak.gif --loop --size 640x360
  fractree convert birch -o mine.toml              a scene file of your own to edit
  fractree list                                    the presets";

/// Watch fractal trees grow and sway, tune them live, and record the result.
#[derive(Parser)]
#[command(name = "fractree", version, before_help = EXAMPLES, args_conflicts_with_subcommands = false)]
#[command(override_usage = "fractree [SCENE] [OPTIONS]\n       fractree <COMMAND> [SCENE] [OPTIONS]")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A preset's name, a link, or a .toml, .frac, .ifs, .l, .ls, .png or .glb file
    #[arg(default_value = crate::scene::presets::FIRST)]
    pub scene: PathBuf,
    /// Grow the gallery's trees one after another, full screen, until a key is pressed
    #[arg(long)]
    pub screensaver: bool,
    /// Draw at most so many frames a second [default: the screen's rate, or 30 in the screensaver]
    #[arg(long, value_name = "N", value_parser = between(1.0, 1000.0))]
    pub max_fps: Option<f64>,
    /// Start with all settings open
    #[arg(long)]
    pub panel: bool,
    /// Start at this moment
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time: Option<f64>,
    /// What the R key records; png is a folder of numbered pictures [default: mp4, or without ffmpeg png]
    #[arg(long, value_name = "FORMAT", value_parser = word(RecordFormat::ALL, RecordFormat::extension))]
    pub record_format: Option<RecordFormat>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Common {
    /// Change a scene key, as in tree.depth=14. Repeatable
    #[arg(long, global = true, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// One entry of a file that holds several [default: the first that can be drawn]
    #[arg(long, global = true, value_name = "NAME", allow_hyphen_values = true)]
    pub entry: Option<String>,
    /// Pixels [default: 1280x720; a window follows the screen's scale]
    #[arg(long = "size", global = true, value_name = "WxH", value_parser = size)]
    pub given_size: Option<UVec2>,
    /// Take the sun and the season from the clock, or from a local time such as --now=2026-10-20T17:30
    #[arg(long, global = true, value_name = "WHEN", num_args = 0..=1, require_equals = true, default_missing_value = "", value_parser = Now::parse)]
    pub now: Option<Now>,
    /// Degrees north, such as 52.5, -33.9 or 33.9S, for the sun's path [default: with --now the time zone's, or else 48]
    #[arg(long, global = true, env = "FRACTREE_LATITUDE", value_name = "DEGREES", value_parser = place::parse_latitude, allow_hyphen_values = true)]
    pub latitude: Option<f64>,
    /// Degrees east, such as 13.4, -8.5 or 8.5W, for the sun's place with --now [default: the time zone's]
    #[arg(long, global = true, env = "FRACTREE_LONGITUDE", value_name = "DEGREES", value_parser = place::parse_longitude, allow_hyphen_values = true)]
    pub longitude: Option<f64>,
    /// The graphics interface to use
    #[arg(long, global = true, env = "FRACTREE_BACKEND", ignore_case = true, value_parser = word(Backend::ALL, Backend::name))]
    backend: Option<Backend>,
    /// A part of the name of the adapter to use
    #[arg(long, global = true, env = "FRACTREE_ADAPTER", value_name = "NAME")]
    adapter: Option<String>,
    /// The address of the fractree site to which links lead
    #[arg(long, global = true, env = "FRACTREE_SITE", value_name = "URL")]
    pub site: Option<String>,
    /// Of figures with volume [default: high, or medium on a software adapter; a window finds what it can sustain]
    #[arg(long, global = true, value_name = "LEVEL", ignore_case = true, value_parser = word(Level::ALL, Level::name))]
    detail: Option<Level>,
    /// Draw as on an adapter without compute shaders
    #[arg(long, global = true)]
    quads_only: bool,
}

impl Common {
    pub fn size(&self) -> UVec2 {
        self.given_size.unwrap_or(UVec2::new(1280, 720))
    }

    pub fn choice(&self) -> AdapterChoice {
        AdapterChoice {
            backend: self.backend,
            adapter: self.adapter.clone(),
            quads_only: self.quads_only,
            level: self.detail,
            ..AdapterChoice::default()
        }
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Write one frame: .png, .jpg, .webp, .exr (linear light), .svg, .json (geometry), .csv (the wood), .glb (a 3D model), or .stl (for a 3D printer)
    Render(Render),
    /// Write a film: frames/%04d.png, .gif, .apng, .webp, .mp4, .webm, .mov, .avi, .glb (a swaying model), or - (raw RGBA8 on stdout)
    Record(Record),
    /// Show counts, bounds, dimension and pixel estimates
    Info(Info),
    /// Show the presets, or a file's entries
    List {
        file: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Write a scene as .toml, or as .frac, .ifs or .l where it fits
    Convert(Job),
    /// Print a link that opens a scene in a browser, at the site that --site names
    Link {
        /// A preset's name, a link, or a .toml, .frac, .ifs, .l, .ls, .png or .glb file
        scene: PathBuf,
        /// Start at this moment
        #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
        time: Option<f64>,
        /// Hide the controls, for a frame in another page
        #[arg(long)]
        embed: bool,
    },
    /// Time whole animated frames. With no scene, print a report to paste into a bug report
    Bench(Bench),
    /// Check the adapter, the display and ffmpeg, and say how to mend what is missing
    Doctor {
        /// Also compile every variant of every shader
        #[arg(long)]
        shaders: bool,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct Job {
    /// A preset's name, a link, or a .toml, .frac, .ifs, .l, .ls, .png or .glb file
    pub scene: PathBuf,
    /// The file to write; its extension chooses the format
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true)]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Render {
    #[command(flatten)]
    pub job: Job,
    /// The moment shown [default: when growth ends]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time: Option<f64>,
    /// Pixels to the inch, which sets the size in print
    #[arg(long, value_parser = between(1.0, 100_000.0))]
    pub dpi: Option<f64>,
    /// SVG: lines and no fills, for pen plotters and laser cutters
    #[arg(long)]
    pub strokes_only: bool,
    /// How many pens, each with a layer of its own [default: up to 3]
    #[arg(long, value_name = "N", requires = "strokes_only", value_parser = clap::value_parser!(u8).range(1..=64))]
    pub pens: Option<u8>,
    /// Leave out the lines that lie behind leaves and limbs
    #[arg(long, requires = "strokes_only")]
    pub remove_hidden: bool,
    /// The page: a6 to a0, letter, legal or tabloid, any of them with -landscape, or millimetres as 300x200
    #[arg(long, requires = "strokes_only", conflicts_with = "dpi", value_parser = paper)]
    pub paper: Option<DVec2>,
    /// Millimetres that stay clear at each edge of the paper [default: 10]
    #[arg(long, value_name = "MM", requires = "paper", value_parser = margin, allow_negative_numbers = true)]
    pub margin: Option<f64>,
    /// JPEG: from 1 to 100 [default: 92]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    pub quality: Option<u8>,
    #[command(flatten)]
    pub model: Model,
    /// STL: the millimetres that the thinnest limb is wide [default: 1]
    #[arg(long, value_name = "MM", value_parser = width, allow_negative_numbers = true)]
    pub min_width: Option<f64>,
    /// Write a file for each seed from A to B-1, as in -o set/%05d.png, and a table of their parameters
    #[arg(long, value_name = "A..B", value_parser = range)]
    pub seeds: Option<Range<u64>>,
    /// Where that table goes [default: parameters.csv beside the files]
    #[arg(long, value_name = "FILE", requires = "seeds")]
    pub csv: Option<PathBuf>,
}

#[derive(Args)]
pub struct Record {
    #[command(flatten)]
    pub job: Job,
    /// Frames a second: a number, or a fraction such as 30000/1001
    #[arg(long, default_value = "30", value_parser = frame_rate, allow_negative_numbers = true)]
    pub fps: f64,
    /// Length [default: the growth and four seconds more; with --loop, six]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub duration: Option<f64>,
    /// Show the grown figure, with motion that repeats exactly after the duration
    #[arg(long = "loop")]
    pub is_loop: bool,
    /// Write only frames A to B-1, each identical to that frame of the whole run
    #[arg(long, value_name = "A..B", value_parser = range)]
    pub frames: Option<Range<u64>>,
    /// Motion blur: average so many moments into each frame
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(1..=64))]
    pub blur: u32,
    /// Draw as the viewer does, each frame building on the last: a quick preview of a film with volume
    #[arg(long, conflicts_with = "frames")]
    pub live: bool,
    /// GIF, APNG and WebP: play once, and stay on the last frame
    #[arg(long)]
    pub once: bool,
    /// glTF: the most joints [default: 256, or fewer for few triangles]
    #[arg(long, value_name = "N", value_parser = within(JOINTS))]
    pub joints: Option<u32>,
    /// WebP: from 1 to 100 [default: 50]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    pub quality: Option<u8>,
    #[command(flatten)]
    pub model: Model,
}

#[derive(Args)]
pub struct Model {
    /// The most triangles [default: 80000, or in STL 900000]
    #[arg(long, value_name = "N", value_parser = within(TRIANGLES))]
    pub triangles: Option<u32>,
    /// How high a model is, in metres or as 12cm [default: a scene unit is a centimetre; in STL 12cm]
    #[arg(long, value_name = "METRES", value_parser = metres, allow_negative_numbers = true)]
    pub height: Option<f64>,
    /// glTF: levels of detail, each with a quarter of the last one's triangles [default: 1]
    #[arg(long, value_name = "N", value_parser = within(LEVELS))]
    pub lods: Option<u32>,
}

impl Model {
    pub fn modelling(&self) -> Modelling {
        let (triangles, levels) = (self.triangles.unwrap_or(USUAL_TRIANGLES), self.lods.unwrap_or(1));
        Modelling { triangles, height: self.height, joints: None, levels }
    }
}

#[derive(Args)]
pub struct Info {
    /// A preset's name, a link, or a .toml, .frac, .ifs, .l, .ls, .png or .glb file
    pub scene: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// For [ifs]: the share of the pixels that `points` is to light
    #[arg(long, value_name = "Q", default_value = "0.999", value_parser = between(1e-12, 1.0 - 1e-12))]
    pub coverage: f64,
    /// For [ifs]: also count the pixels really lit
    #[arg(long)]
    pub measure: bool,
}

#[derive(Args)]
pub struct Bench {
    /// A preset's name, a link, or a file [default: a short report on the usual scenes; with --json, oak]
    pub scene: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// The moment of the first frame [default: when growth ends]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time: Option<f64>,
    /// How many frames to time [default: 60, or in the report as many of those as two seconds hold]
    #[arg(long, value_name = "N", value_parser = within(1..=1_000_000))]
    pub frames: Option<u32>,
    /// Also time the viewer's frames, with and without the key for the angle held down
    #[arg(long)]
    pub held_key: bool,
}

fn between(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| match text.trim().parse() {
        Ok(number) if (low..=high).contains(&number) => Ok(number),
        _ if text.contains(',') => Err(crate::scene::DECIMAL_COMMA.into()),
        _ => Err(format!("it must be a number from {low} to {high}")),
    }
}

fn within(range: std::ops::RangeInclusive<u32>) -> impl TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(i64::from(*range.start())..=i64::from(*range.end()))
}

fn metres(text: &str) -> Result<f64, String> {
    let units = [("mm", 1000.0), ("cm", 100.0), ("m", 1.0), ("", 1.0)];
    let (number, per_metre) = units
        .iter()
        .find_map(|(unit, count)| Some((text.strip_suffix(unit)?, count)))
        .unwrap_or((text, &1.0));
    between(1e-4 * per_metre, 1e5 * per_metre)(number).map(|number| number / per_metre)
}

fn width(text: &str) -> Result<f64, String> {
    between(0.05, 100.0)(text.trim_end_matches("mm"))
}

/// 23.976, 29.97 and their like are short for television's rates, which are 1000/1001 of a whole number.
fn frame_rate(text: &str) -> Result<f64, String> {
    let parts = text
        .split_once('/')
        .map(|(frames, seconds)| [frames, seconds].map(|part| part.trim().parse::<f64>()));
    let rate = match parts {
        Some([Ok(frames), Ok(seconds)]) => between(0.01, 1000.0)(&(frames / seconds).to_string()),
        _ => between(0.01, 1000.0)(text),
    }?;
    let television = [24.0, 30.0, 48.0, 60.0, 120.0].map(|whole| whole * 1000.0 / 1001.0);
    Ok(television.into_iter().find(|exact| (exact - rate).abs() < 0.005).unwrap_or(rate))
}

/// One of `all`, by its name.
fn word<T: Copy + Send + Sync + 'static, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.map(name)).try_map(move |text| {
        all.into_iter().find(|one| name(*one).eq_ignore_ascii_case(&text)).ok_or("it is not on the list")
    })
}

fn seconds(text: &str) -> Result<f64, String> {
    between(0.0, MAX_SECONDS)(text)
}

fn size(text: &str) -> Result<UVec2, String> {
    let pixels = |text: &str| text.trim().parse().ok().filter(|pixels| (1..=MAX_SIDE).contains(pixels));
    let size = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(UVec2::new(pixels(width)?, pixels(height)?)));
    size.ok_or_else(|| format!("write it as 1280x720, with each side from 1 to {MAX_SIDE} pixels"))
}

fn margin(text: &str) -> Result<f64, String> {
    between(0.0, 1000.0)(text.trim_end_matches("mm"))
}

fn paper(text: &str) -> Result<DVec2, String> {
    let text = text.trim().to_lowercase();
    let name = text.trim_end_matches("-landscape");
    let named = PAPERS
        .iter()
        .find(|(known, _)| *known == name)
        .map(|(_, [short, long])| if name == text { [*short, *long] } else { [*long, *short] });
    let side = |text: &str| between(10.0, 5000.0)(text.trim().trim_end_matches("mm")).ok();
    let given =
        || text.split_once(['x', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    named.or_else(given).map(DVec2::from).ok_or_else(|| {
        "write it as a4, letter-landscape, or 300x200 with each side from 10 to 5000 mm".into()
    })
}

fn range(text: &str) -> Result<Range<u64>, String> {
    let range = text
        .split_once("..")
        .and_then(|(start, end)| Some(start.trim().parse().ok()?..end.trim().parse().ok()?));
    range.filter(|range| !range.is_empty()).ok_or_else(|| "write it as 0..100, which means 0 to 99".into())
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, for example tree.depth=14")?;
    Ok((key.trim().into(), value.into()))
}
