//! A scene in the fragment of a web address: `#name=oak&scene=...`, or `#preset=beech&version=2`. The scene is its
//! TOML, in zlib and then in Base64. A preset with no version is that of scene version 1.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::{Body, Collection, Entry, text};
use crate::almanac::today::{Now, Today};
use crate::almanac::{place, sun::USUAL_LATITUDE_DEGREES};
use crate::error::{Error, Result, excerpt};
use crate::motion::MAX_SECONDS;
use crate::scene::settings::LATEST_VERSION;
use crate::scene::syntax::parse_number;
use crate::scene::{Scene, presets};

pub const SCENE: &str = "scene";
pub const PAUSED: &str = "paused";
pub const EMBEDDED: &str = "embed";
const VERSION: &str = "version";
const NOW: &str = "now";
const LATITUDE: &str = "latitude";
const LONGITUDE: &str = "longitude";
/// Where a link leads that has no site. Only fractree itself opens it.
pub const NO_SITE: &str = "fractree://scene";
/// Every browser takes an address with a fragment of so many characters.
const LONGEST: usize = 60_000;
const MAX_INFLATED: usize = 1 << 20;

pub fn is_address(text: &str) -> bool {
    text.split_once("://")
        .is_some_and(|(scheme, _)| ["http", "https", "fractree"].contains(&&*scheme.to_lowercase()))
}

/// The address without its fragment.
pub fn site(address: &str) -> &str {
    address.split('#').next().unwrap_or_default().trim()
}

fn fragment(address: &str) -> &str {
    address.split_once('#').map_or("", |(_, fragment)| fragment.trim())
}

fn field(address: &str, name: &str) -> Option<String> {
    form_urlencoded::parse(fragment(address).as_bytes())
        .find(|(own, _)| own == name)
        .map(|(_, value)| value.into())
}

pub fn has(address: &str, name: &str) -> bool {
    field(address, name).is_some()
}

/// Whether it asks for a scene, and not only for a way to show one.
#[cfg(target_family = "wasm")]
pub fn has_scene(address: &str) -> bool {
    let mut names = form_urlencoded::parse(fragment(address).as_bytes()).map(|(name, _)| name);
    names.any(|name| ![PAUSED, EMBEDDED, NOW, LATITUDE, LONGITUDE].contains(&&*name))
}

/// What its `now`, its `latitude` and its `longitude` say.
pub fn today(address: &str) -> Result<Today> {
    let now = field(address, NOW).map(|text| Now::parse(&text)).transpose();
    let now = now.map_err(|cause| refusal(&format!("for its `now`, {cause}")))?;
    let degrees = |name, parse: fn(&str) -> Result<f64, String>| {
        field(address, name).map(|text| parse(&text)).transpose().map_err(|cause| refusal(&cause))
    };
    // A link to one moment shows the same season in every time zone.
    let usual = matches!(now, Some(Now::At(_))).then_some(USUAL_LATITUDE_DEGREES);
    Ok(Today {
        now,
        latitude: degrees(LATITUDE, place::parse_latitude)?.or(usual),
        longitude: degrees(LONGITUDE, place::parse_longitude)?,
    })
}

fn refusal(cause: &str) -> Error {
    Error::new(format!("this link cannot be opened: {cause}"))
}

/// The fragment, with its `#`. Without `seconds`, the scene plays from its start.
pub fn write(
    scene: &Scene,
    name: &str,
    seconds: Option<f64>,
    today: Today,
    options: &[&str],
) -> Result<String> {
    let mut fields = form_urlencoded::Serializer::new(String::new());
    let version = scene.settings().version;
    if presets::find(name).is_some_and(|preset| preset.text_in(version) == scene.text()) {
        fields.append_pair("preset", name);
        fields.extend_pairs((version > 1).then(|| (VERSION, version.to_string())));
    } else {
        let packed = miniz_oxide::deflate::compress_to_vec_zlib(scene.text().as_bytes(), 9);
        fields.append_pair("name", &excerpt(name)).append_pair(SCENE, &URL_SAFE_NO_PAD.encode(packed));
    }
    fields.extend_pairs(seconds.map(|seconds| ("time", seconds.to_string())));
    match today.now {
        Some(Now::Running) => drop(fields.append_key_only(NOW)),
        now => drop(fields.extend_pairs(now.map(|now| (NOW, now.written())))),
    }
    let latitude = match today.now {
        Some(Now::At(_)) => Some(today.latitude_degrees()).filter(|own| *own != USUAL_LATITUDE_DEGREES),
        _ => today.latitude,
    };
    for (name, degrees) in [(LATITUDE, latitude), (LONGITUDE, today.longitude)] {
        fields.extend_pairs(degrees.map(|degrees| (name, degrees.to_string())));
    }
    let fragment = options.iter().fold(&mut fields, |fields, option| fields.append_key_only(option)).finish();
    if fragment.len() > LONGEST || scene.text().len() > MAX_INFLATED {
        return Err(Error::new(format!("{} is too large for a link. Share it as a file", excerpt(name))));
    }
    Ok(format!("#{fragment}"))
}

/// A link to `site`, which is checked.
pub fn join(site: &str, fragment: &str) -> Result<String> {
    let site = self::site(site);
    if !is_address(site) || site.contains(|c: char| c.is_whitespace() || c.is_control()) {
        let cause =
            format!("\"{}\" is not the address of a site, such as http://localhost:8000/", excerpt(site));
        return Err(Error::usage(cause));
    }
    Ok(format!("{site}{fragment}"))
}

/// The version of the scene format in which a link names its preset.
fn preset_version(address: &str) -> Result<u32> {
    let Some(text) = field(address, VERSION) else { return Ok(1) };
    match text.parse() {
        Ok(version @ 1..=LATEST_VERSION) => Ok(version),
        Ok(version) if version > 0 => Err(refusal(&format!(
            "it has version {version}, from a later fractree; this one reads up to version {LATEST_VERSION}. Update fractree"
        ))),
        _ => Err(refusal(&format!(
            "its version must be from 1 to {LATEST_VERSION}, not \"{}\"",
            excerpt(&text)
        ))),
    }
}

pub fn read(address: &str) -> Result<Collection> {
    if fragment(address).len() > LONGEST {
        return Err(refusal(&format!("it has more than the {LONGEST} characters that a link may have")));
    }
    let (name, scene) = match (field(address, SCENE), field(address, "preset")) {
        (Some(packed), _) => {
            let broken = || refusal("its scene is damaged or cut short. Was all of it copied?");
            let packed = URL_SAFE_NO_PAD.decode(packed).map_err(|_| broken())?;
            let toml =
                decompress_to_vec_zlib_with_limit(&packed, MAX_INFLATED).map_err(|error| {
                    match error.status {
                        TINFLStatus::HasMoreOutput => refusal("its scene inflates beyond the limit of 1 MiB"),
                        _ => broken(),
                    }
                })?;
            let name = field(address, "name").map(|name| excerpt(&name)).filter(|name| !name.is_empty());
            let name = name.unwrap_or_else(|| "link".into());
            let scene = Scene::from_toml(&name, &text::decode(&toml));
            (name, scene)
        }
        (_, Some(name)) => (
            presets::find(&name).map_or("", |preset| preset.name).into(),
            Scene::preset_in(&name, preset_version(address)?),
        ),
        _ => {
            return Err(refusal(
                "it holds no scene. fractree does not fetch files, so download one to open it",
            ));
        }
    };
    let mut scene = scene.map_err(|error| refusal(&error.to_string()))?;
    today(address)?;
    if let Some(time) = field(address, "time") {
        let seconds = parse_number(&time).filter(|seconds| (0.0..=MAX_SECONDS).contains(seconds));
        let wrong =
            || refusal(&format!("its time must be from 0 to {MAX_SECONDS}, not \"{}\"", excerpt(&time)));
        scene = scene.pictured_at(seconds.ok_or_else(wrong)?, None);
    }
    Ok(Collection {
        path: None,
        name: "the link".into(),
        entries: vec![Entry { name, body: Body::Scene(scene) }],
    })
}
