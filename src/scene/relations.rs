//! Checks that involve more than one key.

use super::param::{Kind, Param};
use super::presets;
use super::settings::family::{Outcome, require};
use super::settings::{Settings, Track, key};
use super::value::Value;
use super::values::Values;
use crate::error::{did_you_mean, excerpt};
use crate::family::life::table::{VERSION_2_KEYS, needs_version_2};

pub fn check(settings: &Settings, values: &Values) -> Outcome {
    settings.family().rules().check()?;
    forest(settings)?;
    neighbours(settings)?;
    settings
        .animate
        .iter()
        .enumerate()
        .try_for_each(|(index, track)| keyframes(settings, values, index, track))
}

fn neighbours(settings: &Settings) -> Outcome {
    let named = settings
        .life
        .iter()
        .flat_map(|life| life.neighbours.iter().enumerate())
        .filter(|(_, own)| !own.preset.is_empty());
    for (index, own) in named {
        require(
            presets::life_names().any(|name| name.eq_ignore_ascii_case(&own.preset)),
            &key!(life.neighbours[index].preset),
            || {
                let hint = did_you_mean(&own.preset, presets::life_names());
                format!(
                    "the species \"{}\" is unknown: it must be a preset that is a [life].{hint}",
                    excerpt(&own.preset)
                )
            },
        )?;
    }
    Ok(())
}

fn forest(settings: &Settings) -> Outcome {
    let forest = &settings.forest;
    require(forest.count == 0 || settings.family().rules().is_plant(), key!(forest.count), || {
        "a forest stands round a [tree], a [life] or an [lsystem]".into()
    })?;
    for (index, species) in
        forest.species.iter().enumerate().filter(|(_, species)| !species.preset.is_empty())
    {
        require(
            presets::tree_names().any(|name| name.eq_ignore_ascii_case(&species.preset)),
            &key!(forest.species[index].preset),
            || {
                let hint = did_you_mean(&species.preset, presets::tree_names());
                format!(
                    "the species \"{}\" is unknown: it must be a preset that is a [tree], a [life], or an [lsystem] with volume.{hint}",
                    excerpt(&species.preset)
                )
            },
        )?;
    }
    require(
        forest.species.is_empty() || forest.species.iter().any(|species| species.share > 0.0),
        key!(forest.species),
        || "every species has share 0".into(),
    )
}

fn keyframes(settings: &Settings, values: &Values, index: usize, track: &Track) -> Outcome {
    let (own, key, times) = (key!(animate[index]), key!(animate[index].key), key!(animate[index].times));
    require(!track.times.is_empty() && track.times.len() == track.values.len(), &own, || {
        format!("{own} needs a key, and as many values as times")
    })?;
    require(track.times.is_sorted_by(|a, b| a < b), &times, || format!("{times} must rise"))?;

    let target = track.key.as_str();
    let param = Param::find(target).filter(|_| !target.starts_with(key!(animate)) && target != key!(version));
    let is_later = target.strip_prefix("life.").is_some_and(|name| VERSION_2_KEYS.contains(&name));
    require(settings.version >= 2 || !is_later, &key, || needs_version_2(target))?;
    let present = values.get(target);
    let has_table =
        target.rsplit_once('.').is_some_and(|(table, _)| values.get(table) == Some(&Value::Table));
    let is_left_out = has_table && param.is_some_and(|param| !param.key.ends_with('*'));
    let can_be_set = present.is_some() || is_left_out || target.starts_with(key!(camera.center));
    let range = param.and_then(Param::range).filter(|_| can_be_set);
    let is_color = matches!(present, Some(Value::Color(_)))
        || param.is_some_and(|param| matches!(param.kind, Kind::Colors) && present.is_some());
    require(range.is_some() || is_color, &key, || {
        let hint =
            did_you_mean(target, values.iter().map(|(known, _)| known).filter(|known| *known != target));
        format!(
            "\"{}\" is not a number or a colour of this scene, so it cannot be animated.{hint}",
            excerpt(target)
        )
    })?;
    track.values.iter().enumerate().try_for_each(|(frame, value)| {
        let fits = match (&value.0, range) {
            (Some(Value::Number(number)), Some(range)) => (range.min..=range.max).contains(number),
            (Some(Value::Color(_)), None) => true,
            _ => false,
        };
        require(fits, &key!(animate[index].values[frame]), || {
            let allowed = param.filter(|_| !is_color).map_or("a CSS colour".into(), Param::allowed);
            format!("each value for {target} must be {allowed}")
        })
    })
}
