//! What a scene has that its model does not.

use crate::motion::season::TimeOfYear;
use crate::rules::plan::blossom::Blossom;
use crate::scene::settings::{Family, LeafShape, Settings};
use crate::shot::stage::snow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Still,
    Swaying,
    /// For a printer.
    Solid,
}

/// `None` if it is all there.
pub fn note(settings: &Settings, form: Form) -> Option<String> {
    let (life, has_volume, style) = (settings.life.as_ref(), settings.has_volume(), &settings.style);
    let has_leaves = settings.leaves.shape != LeafShape::None;
    let blossoms = !settings.leaves.blossom.is_empty();
    let is_shedding = TimeOfYear::of(settings)
        .is_some_and(|time| time.falling() > 0.0 || blossoms && Blossom::falling(time) > 0.0);
    let has_outlines = match settings.family() {
        Family::Pythagoras(table) => table.outline.w + table.triangle_outline.w > 0.0,
        Family::Shape(shape) => {
            shape.line.w > 0.0
                || shape.points.iter().flat_map(|point| &point.sprouts).any(|sprout| sprout.line.w > 0.0)
        }
        _ => false,
    };
    let parts = [
        (style.ground.w > 0.0, "the ground"),
        (has_volume && settings.sky.physical, "the sky"),
        (has_volume && settings.forest.count > 0, "the forest"),
        (has_volume && settings.ground.hedges > 0.0, "the hedges"),
        (has_volume && settings.ground.mist + settings.ground.haze > 0.0, "the mist"),
        (life.is_some_and(|life| !life.neighbours.is_empty()), "the neighbours"),
        (life.is_some_and(|life| !life.walls.is_empty()), "the walls"),
        (has_volume && style.pot.w > 0.0, "the pot"),
        (has_volume && snow(settings) > 0.0, "the snow"),
        (has_volume && style.moss > 0.0, "the moss"),
        (has_outlines, "the outlines"),
        (form == Form::Solid && has_leaves, "the leaves"),
        (
            form != Form::Solid && has_volume && has_leaves && (is_shedding || settings.season.falling > 0.0),
            "the falling leaves",
        ),
        (form == Form::Swaying && settings.growth.seconds > 0.0, "the growth"),
        (form == Form::Swaying && life.is_some_and(|life| life.seasons), "the changing seasons"),
        (form == Form::Swaying && has_volume && has_leaves, "the leaves' flutter"),
    ];
    let mut names: Vec<String> =
        parts.iter().filter(|(is_there, _)| *is_there).map(|(_, name)| (*name).into()).collect();
    let tracks =
        settings.animate.iter().filter(|track| form == Form::Swaying && !track.key.starts_with("wind."));
    names.extend(tracks.map(|track| format!("the keyframes of {}", track.key)));
    (!names.is_empty()).then(|| format!("the model leaves out {}", crate::error::listed(&names)))
}
