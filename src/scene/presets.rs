//! The scenes built into the program. Each is an ordinary file in `presets/`.

pub struct Preset {
    pub name: &'static str,
    pub text: &'static str,
}

impl Preset {
    /// The comment on its first line.
    pub fn description(&self) -> &'static str {
        self.text.lines().next().unwrap_or("").trim_start_matches(['#', ' '])
    }
}

macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        &[$(Preset { name: $name, text: include_str!(concat!("../../presets/", $name, ".toml")) }),*]
    };
}

pub static ALL: &[Preset] = presets![
    "english-oak",
    "silver-birch",
    "weeping-willow",
    "spruce",
    "sugar-maple",
    "sakura",
    "umbrella-thorn",
    "bonsai",
    "winter-elm",
    "tetrahedral",
    "endless-oak",
    "oak",
    "birch",
    "willow",
    "pine",
    "cherry",
    "maple",
    "winter",
    "windswept",
    "poplar",
    "acacia",
    "moonlit",
    "classic",
    "curly",
    "pythagoras",
    "pythagoras-skew",
    "pythagoras-garden",
    "blueprint",
    "pythagoras-sweep",
    "seasons",
    "dive",
    "blossom",
    "coral",
    "frost",
    "stained-glass",
    "sierpinski-triangle",
    "sierpinski-carpet",
    "cantor-dust",
    "uneven-dust",
    "random-dust",
    "fern",
    "dragon",
    "weed",
    "bush",
    "wildflower",
    "kelp",
    "koch",
    "dragon-curve",
    "hilbert",
];

pub fn find(name: &str) -> Option<&'static Preset> {
    ALL.iter().find(|preset| preset.name.eq_ignore_ascii_case(name))
}
