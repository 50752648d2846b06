//! `info` and `list`.

use std::path::Path;

use serde_json::{Value, json};

use super::arguments::{Common, Info};
use super::{print, tell_notes};
use crate::error::{Error, Result, excerpt};
use crate::export::shapes::MAX_SHAPES;
use crate::family::tree::symmetric::{Contact, Symmetric};
use crate::figure::Figure;
use crate::figure::count::Count;
use crate::figure::fractal::Fractal;
use crate::figure::measures::Measures;
use crate::formats::Collection;
use crate::motion::{Moment, wind::Wind};
use crate::plant::dimensions::Dimensions;
use crate::plant::growth::walk::Scope;
use crate::rules::plan::ENDLESS;
use crate::rules::recipe::Recipe;
use crate::scene::presets;
use crate::scene::settings::Tree;
use crate::shot::camera::{fit, hull};
use crate::shot::director::Director;
use crate::shot::{Shot, stage::Stage};
use crate::world::shading::{self, Shading};

/// A whole number without a point, and infinity as a word.
pub fn number(number: f64) -> Value {
    match number {
        _ if number.is_infinite() => json!("infinite"),
        _ if number.fract() == 0.0 && number.abs() < 9e15 => json!(number as i64),
        _ => json!(number),
    }
}

/// As one JSON object, or as a line for each field.
pub fn print_fields(fields: &[(&str, Value)], as_json: bool) -> Result<()> {
    if as_json {
        let lines: Vec<String> =
            fields.iter().map(|(name, value)| format!("  \"{name}\": {value}")).collect();
        return print(&format!("{{\n{}\n}}", lines.join(",\n")));
    }
    let line = |(name, value): &(&str, Value)| format!("{:<17} {}", name.replace('_', " "), plain(value));
    print(&fields.iter().filter(|(_, value)| !value.is_null()).map(line).collect::<Vec<_>>().join("\n"))
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => {
            crate::scene::param::short(crate::scene::edit::tidy(number.as_f64().unwrap_or(0.0), 4))
        }
        Value::Array(items) => format!("({})", items.iter().map(plain).collect::<Vec<_>>().join(", ")),
        Value::Object(fields) => fields
            .iter()
            .rev()
            .map(|(name, value)| format!("{name} {}", plain(value)))
            .collect::<Vec<_>>()
            .join(", "),
        other => other.to_string(),
    }
}

pub fn info(info: &Info, common: &Common) -> Result<()> {
    let scene = common.scene(&info.scene)?;
    let mut director = Director::default();
    let notes = tell_notes(&mut director, &scene, None, common.size())?;
    let shot = director.shot(&scene, Moment::usual(&scene), common.size())?;
    let (settings, family) = (&shot.settings, shot.settings.family());
    let is_whole = shot.refinement == 0.0 && settings.ifs.is_none();
    let figure = if is_whole {
        shot.figure.clone()
    } else {
        Figure::compile(&Recipe::new(settings, shot.seed), None)?
    };
    let fractal = figure.fractal();
    let ([low, high], counts) = if let Some(fractal) = fractal {
        (fractal_bounds(&figure, fractal, shot.seed)?, fractal_counts(fractal, shot.seed))
    } else {
        let skeleton = Shot { wind: Wind::STILL, ..shot.clone() }.skeleton(&Scope::WHOLE)?;
        let leaves = skeleton.leaves().map_or(0, |leaves| leaves.items.len());
        let organs: usize = skeleton.organs.iter().map(|set| set.items.len()).sum();
        let mut counts = vec![
            ("shapes", json!(skeleton.wood.len() + organs + skeleton.faces.len())),
            ("leaves", json!(leaves)),
        ];
        if settings.life.is_some() {
            let Dimensions { height_m, trunk_diameter_m, spread_m, leaf_area_m2 } = Dimensions::of(&skeleton);
            counts.extend([
                ("height_m", json!(height_m)),
                ("trunk_diameter_m", json!(trunk_diameter_m)),
                ("spread_m", json!(spread_m)),
                ("leaf_area_m2", json!(leaf_area_m2)),
            ]);
        }
        (skeleton.bounds(None).unwrap_or_default().map(|corner| json!(corner.to_array())), counts)
    };
    let (depth_key, depth) = family.depth();
    let mut fields = vec![
        ("name", json!(scene.name())),
        ("figure", json!(family.table())),
        (
            depth_key.rsplit('.').next().unwrap_or_default(),
            number(family.rules().final_age().unwrap_or(if depth == ENDLESS {
                f64::INFINITY
            } else {
                depth.into()
            })),
        ),
        ("bounds", json!({ "min": low, "max": high })),
        ("dimension", json!(fractal.and_then(Fractal::dimension))),
        ("growth_seconds", number(settings.growth.seconds)),
    ];
    fields.extend(counts);
    if let Some((tree, fractal)) = settings.tree.as_ref().zip(fractal) {
        fields.extend(tree_fields(tree, &Measures::of(tree, fractal, shot.seed, MAX_SHAPES)));
    }
    match fractal.and_then(|fractal| fractal.plan.system()) {
        Some(system) => {
            let estimate = system.estimate(common.size().as_dvec2().element_product());
            // The last digits are only the rounding of the logarithms.
            let tidy = |value: f64| number(format!("{value:.11e}").parse().unwrap_or(value));
            fields.extend([
                ("maps", json!(system.maps.len())),
                ("iterations", estimate.map_or(Value::Null, |estimate| tidy(estimate.iterations))),
                ("pixels", estimate.map_or(Value::Null, |estimate| tidy(estimate.pixels))),
                ("points", estimate.map_or(Value::Null, |estimate| tidy(estimate.points(info.coverage)))),
            ]);
            fields.extend(info.measure.then(|| ("measured_pixels", json!(system.measure(common.size())))));
        }
        None if info.measure => {
            return Err(Error::usage(format!(
                "--measure is for [ifs] figures; this is a [{}]",
                family.table()
            )));
        }
        None => {}
    }
    if info.json {
        fields.extend(shot.stage.as_ref().map(|stage| ("stage", self::stage(&shot, stage))));
        fields.push(("notes", json!(notes)));
    } else {
        fields.extend(notes.iter().map(|note| ("note", json!(note))));
    }
    print_fields(&fields, info.json)
}

/// The lowest and the highest corner of the box about a fractal at rest.
fn fractal_bounds(figure: &Figure, fractal: &Fractal, seed: u64) -> Result<[Value; 2]> {
    let traced = fractal.plan.trace().filter(|trace| trace.has_volume).map(|trace| trace.bounds);
    let spheres = figure.plant().map(|plant| plant.bounding_spheres(&Wind::STILL, seed)).transpose()?;
    Ok(if let Some(corners) = traced.or_else(|| hull::box_around(&spheres?)) {
        corners.map(|corner| json!(corner.to_array()))
    } else {
        let bounds = fit::at_rest(fractal, seed);
        [bounds.low, bounds.high].map(|corner| json!(corner.to_array()))
    })
}

fn fractal_counts(fractal: &Fractal, seed: u64) -> Vec<(&'static str, Value)> {
    if fractal.plan.chaos_game().is_some() {
        return vec![("leaves", json!(0))];
    }
    let field = |count, [exact, bound]: [&'static str; 2]| match count {
        Count::Exactly(count) => (exact, number(count)),
        Count::MoreThan(count) => (bound, json!(count)),
    };
    vec![
        field(fractal.count(seed, MAX_SHAPES), ["shapes", "shapes_more_than"]),
        field(fractal.count_leaves(seed, MAX_SHAPES), ["leaves", "leaves_more_than"]),
    ]
}

/// The figures of the viewer's mathematics panel. One that does not apply is null.
fn tree_fields(tree: &Tree, measures: &Measures) -> Vec<(&'static str, Value)> {
    let optional = |value: Option<f64>| value.map_or(Value::Null, number);
    let symmetric = tree.symmetric().filter(|symmetric| symmetric.contact().is_some());
    let estimates = [
        ("height", measures.is_size_estimate && measures.size.is_some()),
        ("width", measures.is_size_estimate && measures.size.is_some()),
        ("dimension", measures.is_dimension_estimate && measures.dimension.is_some()),
    ];
    let estimates: Vec<&str> =
        estimates.into_iter().filter_map(|(name, holds)| holds.then_some(name)).collect();
    vec![
        ("levels", number(if measures.levels == ENDLESS { f64::INFINITY } else { measures.levels.into() })),
        match measures.branches {
            Count::Exactly(count) => ("branches", number(count)),
            Count::MoreThan(count) => ("branches_more_than", json!(count)),
        },
        ("total_length", optional(measures.total_length)),
        ("endless_length", optional(measures.series.map(|series| series.length(ENDLESS)))),
        ("height", optional(measures.size.map(|size| size.y))),
        ("width", optional(measures.size.map(|size| size.x))),
        ("touching_ratio", optional(symmetric.map(|own| Symmetric::touching(own.angle_degrees).ratio))),
        ("contact", json!(symmetric.and_then(Symmetric::contact).map(Contact::verb))),
        ("estimates", json!((!estimates.is_empty()).then_some(estimates))),
    ]
}

/// What another renderer needs beside a model to draw the same picture.
fn stage(shot: &Shot, stage: &Stage) -> Value {
    let light = Shading::new(shot, stage);
    let eye = stage.center + stage.eye.axes().z_axis * stage.eye.distance() * stage.height;
    json!({
        "eye": eye.to_array(),
        "center": stage.center.to_array(),
        "height": stage.height,
        "lens": shot.settings.camera.lens,
        "toward_sun": light.to_light.to_array(),
        "sun": light.sun_light.to_array(),
        "sky": light.sky_light.to_array(),
        "ground": light.ground_light.to_array(),
        "reflectance": shading::REFLECTANCE,
        "transmission": [shading::LEAF_TRANSMISSION.to_array(), shading::PETAL_TRANSMISSION.to_array()],
    })
}

pub fn list(file: Option<&Path>, as_json: bool) -> Result<()> {
    let collection = file.map_or(Ok(Collection::presets()), Collection::open)?;
    let width = collection.entries.iter().map(|entry| entry.name.chars().count()).max().unwrap_or(0).min(30);
    let describe = |(index, entry): (usize, &crate::formats::Entry)| {
        let preset = presets::find(&entry.name).filter(|_| file.is_none());
        let (about, group) = (preset.map(presets::Preset::description), preset.map(|preset| preset.group));
        let scene = collection.scene(index);
        let figure = scene.as_ref().ok().map(|scene| scene.settings().family().table());
        let error = scene.err().map(|error| error.to_string());
        if !as_json {
            let line = entry.line().map(|line| format!("line {line}"));
            let note = error
                .map(|error| format!("error: {error}"))
                .or(group.zip(about).map(|(group, about)| format!("{group:<13}  {about}")))
                .or(line)
                .unwrap_or_default();
            return format!("{:<width$}  {note}", excerpt(&entry.name));
        }
        let mut object = json!({ "name": entry.name, "group": group, "figure": figure, "line": entry.line(), "description": about, "error": error });
        object.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
        format!("  {object}")
    };
    let lines: Vec<String> = collection.entries.iter().enumerate().map(describe).collect();
    print(&if as_json { format!("[\n{}\n]", lines.join(",\n")) } else { lines.join("\n") })
}
