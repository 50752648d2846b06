//! Scene files: this program's own, other programs', and pictures that carry a scene.

mod book;
mod frac;
mod fractint;
mod ifs;
pub mod link;
mod lsys;
pub mod model;
pub mod picture;
pub mod text;

use std::path::{Path, PathBuf};

use crate::error::{Error, Result, did_you_mean, excerpt};
use crate::figure::fractal::Fractal;
use crate::platform::files;
use crate::rules::recipe::Recipe;
use crate::scene::settings::Family;
use crate::scene::{Scene, key, presets};
pub use lsys::with_good_order;

pub const MAX_FILE_BYTES: usize = 16 << 20;
pub const READABLE: [&str; 8] = ["toml", "frac", "ifs", "l", "ls", "png", "apng", "glb"];

pub const WRITABLE: [&str; 4] = ["toml", "frac", "ifs", "l"];

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// A file, or the presets: scenes by name, each read only when it is asked for.
#[derive(Clone, Debug)]
pub struct Collection {
    pub path: Option<PathBuf>,
    name: String,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    body: Body,
}

#[derive(Clone, Debug)]
enum Body {
    Preset,
    Scene(Scene),
    Ifs(fractint::Block),
    LSystem(fractint::Block),
}

impl Entry {
    /// Where it starts in its file.
    pub fn line(&self) -> Option<usize> {
        match &self.body {
            Body::Ifs(block) | Body::LSystem(block) => Some(block.line),
            Body::Preset | Body::Scene(_) => None,
        }
    }
}

impl Collection {
    pub fn presets() -> Self {
        let entries =
            presets::ALL.iter().map(|preset| Entry { name: preset.name.into(), body: Body::Preset });
        Self { path: None, name: "the presets".into(), entries: entries.collect() }
    }

    /// One scene that has no file.
    pub fn single(name: &str, scene: Scene) -> Self {
        Self {
            path: None,
            name: name.into(),
            entries: vec![Entry { name: name.into(), body: Body::Scene(scene) }],
        }
    }

    /// `path` may also be a link, which holds its scene itself and is never fetched.
    pub fn open(path: &Path) -> Result<Self> {
        if let Some(address) = path.to_str().filter(|text| link::is_address(text)) {
            return link::read(address);
        }
        let bytes =
            files::read(path, MAX_FILE_BYTES + 1).map_err(|error| Error::file("read", path, error))?;
        Ok(Self { path: Some(path.into()), ..Self::from_bytes(&path.display().to_string(), &bytes)? })
    }

    /// The format is that of `name`'s extension.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        let stem =
            Path::new(name).file_stem().map(|stem| stem.to_string_lossy().into_owned()).unwrap_or_default();
        let single = |scene: Scene| vec![Entry { name: stem.clone(), body: Body::Scene(scene) }];
        let several = |body: fn(fractint::Block) -> Body| {
            let entry = |block: fractint::Block| Entry { name: block.name.clone(), body: body(block) };
            fractint::blocks(&text::decode(bytes)).into_iter().map(entry).collect()
        };
        let entries = match extension(Path::new(name)).as_str() {
            // A poster may be far larger than the limit, but its scene is at its start.
            _ if bytes.starts_with(picture::SIGNATURE) => single(picture::read(name, bytes)?),
            _ if bytes.starts_with(model::SIGNATURE) => single(model::read(name, bytes)?),
            _ if bytes.len() > MAX_FILE_BYTES => {
                return Err(Error::new(format!(
                    "{name} is larger than the limit of 16 MiB for an input file"
                )));
            }
            "toml" => single(Scene::from_toml(name, &text::decode(bytes))?),
            "frac" => single(frac::read(name, &text::decode(bytes))?),
            "ls" => single(book::read(name, &text::decode(bytes))?),
            "ifs" => several(Body::Ifs),
            "l" => several(Body::LSystem),
            "glb" => return Err(Error::new(format!("{name} is not a glTF 2.0 file"))),
            "png" | "apng" => return Err(Error::new(format!("{name} is not a PNG file"))),
            _ => {
                let known = READABLE.join(", .");
                return Err(Error::new(format!(
                    "{name} is not a kind of file that fractree reads. It reads .{known}"
                )));
            }
        };
        if entries.is_empty() {
            return Err(Error::new(format!("{name} holds no entry of the form `name {{ ... }}`")));
        }
        Ok(Self { path: None, name: name.into(), entries })
    }

    /// What a command line names: a file if there is one, or else a preset. Also the chosen entry.
    pub fn resolve(argument: &Path, entry: Option<&str>) -> Result<(Self, usize)> {
        let name = argument.to_string_lossy();
        let is_preset = presets::find(&name).is_some() && !argument.is_file();
        if is_preset || !(argument.exists() || name.contains(['.', '/', '\\'])) {
            Scene::preset(&name)?;
            let presets = Self::presets();
            let index = presets.choose(Some(&name))?;
            return match entry {
                Some(_) => Err(Error::usage(format!(
                    "--entry is for files that hold several scenes; {name} is a preset"
                ))),
                None => Ok((presets, index)),
            };
        }
        let collection = Self::open(argument)?;
        let index = collection.choose(entry)?;
        Ok((collection, index))
    }

    /// The entry of that name, or else the first that can be drawn.
    pub fn choose(&self, name: Option<&str>) -> Result<usize> {
        let Some(name) = name else {
            return Ok((0..self.entries.len()).find(|index| self.scene(*index).is_ok()).unwrap_or(0));
        };
        let wanted = name.to_lowercase();
        self.entries.iter().position(|entry| entry.name.to_lowercase() == wanted).ok_or_else(|| {
            let hint = did_you_mean(name, self.entries.iter().map(|entry| entry.name.as_str()));
            Error::new(format!(
                "{} has no entry \"{}\".{hint} `fractree list` shows a file's entries.",
                self.name,
                excerpt(name)
            ))
        })
    }

    pub fn scene(&self, index: usize) -> Result<Scene> {
        let entry = &self.entries[index];
        let mut remarks = Vec::new();
        let (block, toml) = match &entry.body {
            Body::Preset => return Scene::preset(&entry.name),
            Body::Scene(scene) => return Ok(scene.clone()),
            Body::Ifs(block) => (block, ifs::read(block, &mut remarks)),
            Body::LSystem(block) => (block, lsys::read(block)),
        };
        let at_line = |line: usize, cause: &str| {
            Error::at_line(&self.name, line, format!("{}: {cause}", excerpt(&entry.name)))
        };
        let toml = toml
            .and_then(|toml| block.check_closed().map(|()| toml))
            .map_err(|(line, cause)| at_line(line, &cause))?;
        let drawable = |scene: Scene| {
            let scene = if scene.settings().lsystem.is_some() { with_good_order(&scene)? } else { scene };
            Fractal::compile(&Recipe::new(scene.settings(), 0)).map(|_| scene)
        };
        let scene = Scene::generated(&toml)
            .and_then(drawable)
            .map_err(|error| at_line(block.line, &error.to_string()))?;
        Ok(scene.remarked(remarks).renamed(&format!("{} ({})", self.name, excerpt(&entry.name))))
    }
}

impl Scene {
    /// Reads a `.toml`, `.frac`, `.ifs`, `.l` or `.ls` file, or a PNG or a glTF model that fractree wrote. Of several entries it
    /// takes the first that can be drawn.
    ///
    /// # Errors
    /// If the file cannot be read, or holds no valid scene.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let collection = Collection::open(path.as_ref())?;
        collection.scene(collection.choose(None)?)
    }

    /// Like [`Scene::open`], for a file that is in memory. The extension of `name` gives the format.
    ///
    /// # Errors
    /// If the bytes hold no valid scene.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        let collection = Collection::from_bytes(name, bytes)?;
        collection.scene(collection.choose(None)?)
    }
}

/// A scene in the format that `path` names, and what of the scene that format cannot hold.
pub fn encode(scene: &Scene, path: &Path, entry_name: &str) -> Result<(String, Vec<String>)> {
    let settings = scene.settings();
    let extension = extension(path);
    let (holds, kept): (_, &[&str]) = match extension.as_str() {
        "toml" => return Ok((scene.to_toml(), Vec::new())),
        "frac" => (key!(shape), &frac::KEPT),
        "ifs" => (key!(ifs), &ifs::KEPT),
        "l" => (key!(lsystem), &lsys::KEPT),
        _ => {
            return Err(Error::usage(format!(
                "cannot write a scene to {}: use .toml, .frac, .ifs or .l",
                path.display()
            )));
        }
    };
    let (mut lost, name) = (scene.keys_set_beyond(kept), fractint::entry_name(entry_name));
    let text = match (extension.as_str(), settings.family()) {
        ("frac", Family::Shape(shape)) => Ok(frac::write(shape, &settings.style, &mut lost)),
        ("ifs", Family::Ifs(table)) => Ok(ifs::write(table, settings.seed, &name)),
        ("l", Family::LSystem(lsystem)) => lsys::write(lsystem, &name),
        (_, family) => {
            let (name, has) = (scene.name(), family.table());
            return Err(Error::new(format!(
                "{name} has a [{has}] figure, and .{extension} holds only [{holds}]. Use .toml"
            )));
        }
    };
    Ok((
        text.map_err(|cause| {
            Error::new(format!("{} does not fit .{extension}: {cause}. Use .toml", scene.name()))
        })?,
        lost,
    ))
}
