//! The scenes built into the program. Each is an ordinary file in `presets/`.
//!
//! A preset that has changed since scene version 1 also has its text of then, in `presets/v1/`. Stored scenes and links
//! name those files, so they must never change.

use std::sync::{Arc, LazyLock, OnceLock};

use toml_edit::Document;

use super::flatten::flatten;
use super::node::Node;
use super::settings::{LATEST_VERSION, Settings};

pub struct Preset {
    pub name: &'static str,
    /// The presets of one group follow each other in [`ALL`].
    pub group: &'static str,
    pub text: &'static str,
}

impl Preset {
    /// The comment on its first line.
    pub fn description(&self) -> &'static str {
        self.text.lines().next().unwrap_or("").trim_start_matches(['#', ' '])
    }

    /// The text that a scene or a link of this version means by the preset's name.
    pub fn text_in(&self, version: u32) -> &'static str {
        let frozen = VERSION_1.iter().find(|(name, _)| version < 2 && *name == self.name);
        frozen.map_or(self.text, |(_, text)| text)
    }
}

macro_rules! presets {
    ($($group:literal: $($name:literal)*;)*) => {
        &[$($(Preset { name: $name, group: $group, text: include_str!(concat!("../../presets/", $name, ".toml")) },)*)*]
    };
}

/// `assets/gallery.webp` has their pictures in this order, and `scripts/gallery` makes that again.
pub static ALL: &[Preset] = presets! {
    "fractal trees": "fractal-tree" "classic" "curly" "pythagoras" "fern";
    "living trees": "field-oak" "beech" "downy-birch" "scots-pine" "silver-fir" "lombardy-poplar" "wild-cherry"
        "white-willow" "twin-oaks" "pollard";
    "woods": "beech-wood" "pine-morning" "autumn-wood" "hedgerow" "birch-forest" "sakura-grove" "snowy-spruces"
        "savanna" "a-year";
    "endless trees": "english-oak" "silver-birch" "weeping-willow" "spruce" "sugar-maple" "sakura" "umbrella-thorn"
        "bonsai" "winter-elm" "endless-oak";
    "flat trees": "oak" "birch" "willow" "pine" "cherry" "maple" "winter" "windswept" "poplar" "acacia" "moonlit"
        "seasons" "dive" "blossom" "coral" "frost" "stained-glass";
    "geometry": "pythagoras-skew" "pythagoras-garden" "blueprint" "pythagoras-sweep" "tetrahedral"
        "sierpinski-triangle" "sierpinski-carpet" "cantor-dust" "uneven-dust" "random-dust" "dragon";
    "grammars": "weed" "bush" "wildflower" "kelp" "koch" "dragon-curve" "hilbert" "honda" "leafy-bush" "campion"
        "sunflower" "hilbert-3d";
};

macro_rules! frozen {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../presets/v1/", $name, ".toml"))),)*]
    };
}

/// The names and texts of the presets as they were in scene version 1.
static VERSION_1: &[(&str, &str)] = frozen! {
    "field-oak" "beech" "downy-birch" "scots-pine" "silver-fir" "lombardy-poplar" "wild-cherry" "white-willow"
    "twin-oaks" "pollard" "beech-wood" "pine-morning" "hedgerow"
};

/// What is shown when nothing is named.
pub const FIRST: &str = "field-oak";
/// The preset that one key or click leads to from any other.
pub const FRACTAL_TREE: &str = "fractal-tree";

pub fn find(name: &str) -> Option<&'static Preset> {
    ALL.iter().find(|preset| preset.name.eq_ignore_ascii_case(name))
}

/// The presets that can be the species of a forest.
pub fn tree_names() -> impl Iterator<Item = &'static str> {
    let has = |preset: &Preset, table: &str| preset.text.lines().any(|line| line == table);
    let has_volume = move |preset: &Preset| {
        has(preset, "[lsystem]") && settings(preset.name, LATEST_VERSION).is_some_and(Settings::has_volume)
    };
    ALL.iter()
        .filter(move |preset| has(preset, "[tree]") || has(preset, "[life]") || has_volume(preset))
        .map(|preset| preset.name)
}

/// The presets that can be a living tree's neighbours.
pub fn life_names() -> impl Iterator<Item = &'static str> {
    ALL.iter().filter(|preset| preset.text.lines().any(|line| line == "[life]")).map(|preset| preset.name)
}

/// A preset's settings for a scene of this version, read only once. The relations between its keys are not checked here,
/// as those checks ask which presets can be species.
pub fn settings(name: &str, version: u32) -> Option<&'static Settings> {
    type ByVersion = [OnceLock<Option<Arc<Settings>>>; LATEST_VERSION as usize];
    static READ: LazyLock<Vec<ByVersion>> = LazyLock::new(|| vec![ByVersion::default(); ALL.len()]);
    let index = ALL.iter().position(|preset| preset.name.eq_ignore_ascii_case(name))?;
    let read = || {
        let document = Document::parse(ALL[index].text_in(version)).ok()?;
        Some(flatten(Node::Table(document.as_table())).ok()?.settings().into())
    };
    READ[index].get(version.checked_sub(1)? as usize)?.get_or_init(read).as_deref()
}
