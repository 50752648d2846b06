//! The recipe: all the settings from which a figure is compiled. Compiling sees nothing else, so a recipe is also the
//! key by which figures are cached.

use super::deepening::Deepening;
use super::plan::{ENDLESS, foliage::Foliage};
use crate::color::{Color, Gradient};
use crate::scene::presets;
use crate::scene::settings::{LeafShape, Leaves, Life, OwnedFamily, Settings, Species, Tree};

#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub table: OwnedFamily,
    /// The version of the scene format.
    pub version: u32,
    /// The seed, or 0 if the plan does not depend on it.
    pub seed: u64,
    pub leaves: Leaves,
    /// The stops of the depth gradient.
    pub colors: Vec<Color>,
    pub pen_px: Option<f64>,
    pub is_windy: bool,
    /// Whether the figure has volume, and ground under it.
    pub is_grounded: bool,
    pub deepening: Deepening,
    /// See [`Form::opens_to_zoom`](super::plan::Form::opens_to_zoom).
    pub opens_to_zoom: bool,
    /// For a living tree in a forest: how far off the scene's own tree has its neighbours, and the others theirs, in
    /// tree sizes.
    pub stand: Option<[f64; 2]>,
}

fn stand(settings: &Settings, table: &OwnedFamily) -> Option<[f64; 2]> {
    let forest = &settings.forest;
    (matches!(table, OwnedFamily::Life(_)) && forest.count >= 6 && settings.ground.hedges == 0.0)
        .then(|| [forest.glade.hypot(0.8 * forest.spacing), forest.spacing])
}

impl Recipe {
    pub fn new(settings: &Settings, seed: u64) -> Self {
        let style = &settings.style;
        let has_leaves = settings.leaves.shape != LeafShape::None;
        let opens_to_zoom = settings.tree.as_ref().is_some_and(|tree| {
            // Levels that each have more area than the last would close into a wall.
            let closes = tree.volume
                || (tree.depth != ENDLESS || tree.min_length > 0.0)
                    && tree.branches.iter().map(|branch| branch.scale.powi(2)).sum::<f64>() > 1.0 + 1e-3;
            (settings.leaves.follow_zoom && has_leaves) || (settings.camera.deepen && closes)
        });
        let deepens = opens_to_zoom || (settings.camera.deepen && !settings.has_volume());
        Self {
            version: settings.version,
            stand: stand(settings, &settings.family().owned()),
            table: match settings.family().owned() {
                // One figure serves at every age.
                OwnedFamily::Life(life) => {
                    OwnedFamily::Life(Life { age: 0.0, planted: String::new(), seasons: false, ..life })
                }
                table => table,
            },
            seed: if settings.family().rules().is_seeded() { seed } else { 0 },
            leaves: settings.leaves.clone(),
            colors: style.depth_colors(),
            pen_px: (style.line_width > 0.0).then_some(style.line_width),
            is_windy: settings.wind.strength > 0.0,
            deepening: Deepening { added: deepens.then_some(0), ungrown_fraction: 0.0 },
            opens_to_zoom,
            is_grounded: settings.has_volume() && style.ground.w + style.pot.w > 0.0,
        }
    }

    /// The recipe of one species of the forest in `settings`.
    pub fn of_species(settings: &Settings, species: &Species) -> Option<Self> {
        let base = presets::settings(&species.preset, settings.version).unwrap_or(settings);
        let (table, seed) = match species.tree.as_ref().or(base.tree.as_ref()) {
            Some(tree) => (OwnedFamily::Tree(Tree { volume: true, ..tree.clone() }), 0),
            None => (base.family().rules().is_plant().then(|| base.family().owned())?, base.seed),
        };
        Some(Self {
            version: settings.version,
            stand: stand(settings, &table),
            table,
            seed,
            leaves: species.leaves.as_ref().unwrap_or(&base.leaves).clone(),
            colors: if species.wood.is_empty() { base.style.depth_colors() } else { species.wood.clone() },
            pen_px: None,
            is_windy: true,
            is_grounded: true,
            deepening: Deepening::default(),
            opens_to_zoom: false,
        })
    }

    pub fn gradient(&self) -> Gradient {
        Gradient::new(&self.colors)
    }

    pub fn foliage(&self) -> Option<Foliage> {
        Foliage::new(&self.leaves, *self.colors.last()?)
    }
}
