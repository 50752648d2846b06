//! Decides whether a scene opens on its growth animation or fully grown.

use crate::scene::Scene;

/// Whether a scene opens without its growth animation: it was saved with a time, or the user has pruned its tree.
pub fn opens_grown(scene: &Scene) -> bool {
    let cuts = scene.settings().life.as_ref().map_or(0, |life| life.cuts.len());
    scene.pictured().is_some() || cuts > preset_cuts(scene.name())
}

/// The number of pruning cuts that belong to the preset of this name, as those of a pollard do.
pub fn preset_cuts(name: &str) -> usize {
    Scene::preset(name).ok().and_then(|preset| Some(preset.settings().life.as_ref()?.cuts.len())).unwrap_or(0)
}
