//! Compiles `[ifs]`, an iterated function system, to a plan with one rule whose children are the maps.

mod random;
pub mod table;

use glam::{DAffine3, DMat3, DVec2, DVec3};

use crate::color::Gradient;
use crate::error::{Error, Result};
use crate::rules::plan::{Attachment, Body, Child, ENDLESS, Plan, Primitive, Rule};
use crate::rules::recipe::Recipe;
use crate::rules::system::System;
use crate::rules::system::map::{Map, Projection, stretch, weighted};
use crate::rules::system::sample::AttractorBounds;
use crate::scene::settings::{AffineMap, Coloring, Ifs, Mode, RandomMaps, Shading};

/// The scene's maps, and whether they have three dimensions.
pub fn maps(ifs: &Ifs, seed: u64) -> (Vec<Map>, bool) {
    if ifs.random != RandomMaps::None {
        return (random::maps(seed, ifs.random_count as usize, ifs.random == RandomMaps::Rects), false);
    }
    let map = |map: &AffineMap| {
        let (offset, weight) = (DVec3::from(map.offset), map.weight.unwrap_or(f64::NAN));
        if let Ok(flat) = map.matrix[..].try_into() {
            return Map::flat(flat, offset.truncate(), weight);
        }
        let matrix = DMat3::from_cols_slice(&map.matrix).transpose();
        Map { transform: DAffine3::from_mat3_translation(matrix, offset), weight }
    };
    let rect =
        |&[x, y, width, height]: &[f64; 4]| Map::flat([width, 0.0, 0.0, height], DVec2::new(x, y), f64::NAN);
    let maps = ifs.maps.iter().map(map).chain(ifs.rects.iter().map(rect)).collect();
    (weighted(maps), ifs.maps.iter().any(|map| map.matrix.len() == 9))
}

pub fn compile(ifs: &Ifs, recipe: &Recipe) -> Result<Plan> {
    let seed = recipe.seed;
    let (maps, is_spatial) = maps(ifs, seed);
    let turn = DMat3::from_rotation_x(ifs.tilt.to_radians()) * DMat3::from_rotation_y(ifs.turn.to_radians());
    let projection = Projection(is_spatial.then_some(turn));
    let plays_chaos_game = ifs.mode == Mode::Chaos;
    if is_spatial && !plays_chaos_game {
        return Err(Error::new(
            "a three-dimensional system has no flat pieces; draw it to PNG with ifs.mode = \"chaos\"",
        ));
    }
    let attractor = AttractorBounds::new(&maps, projection).ok_or_else(|| {
        Error::new("the points fly off to infinity: on average these maps stretch rather than shrink")
    })?;
    let system = System {
        maps,
        projection,
        attractor,
        points: Some(ifs.points).filter(|points| points.is_finite()),
        is_solid: ifs.shading == Shading::Solid,
        colors_by_map: ifs.color == Coloring::Map,
        plays_chaos_game,
        is_framed: !plays_chaos_game || (ifs.maps.is_empty() && ifs.random != RandomMaps::Maps),
        seed,
    };
    Ok(plan(system, if plays_chaos_game { ENDLESS } else { ifs.round }, recipe.gradient()))
}

pub fn plan(system: System, depth: u32, gradient: Gradient) -> Plan {
    let child = |(index, map): (usize, &Map)| Child {
        chance: if map.weight > 0.0 { 1.0 } else { 0.0 },
        attachment: Attachment::Map { log_weight: map.weight.ln() as f32, tone: system.tone(index) },
        ..Child::mapped(0, map.transform.translation.truncate(), map.linear(), stretch(map.linear()))
    };
    let children = if system.projection.is_spatial() {
        Vec::new()
    } else {
        system.maps.iter().enumerate().map(child).collect()
    };
    let (low, high) = system.attractor.frame();
    let rule = Rule { primitives: vec![Primitive::Piece { low, high }], children, ..Rule::default() };
    Plan { rules: vec![rule], depth, root_size: 1.0, gradient, body: Body::Maps(system) }
}
