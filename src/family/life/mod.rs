//! Compiles `[life]` to a site that says what is planted where. The years of growth are simulated later, on demand.

#[cfg(test)]
mod species_tests;
pub mod table;

use glam::{DVec3, Vec3};

use crate::color::Gradient;
use crate::error::Result;
use crate::hash;
use crate::plant::growth::life::source::LivingTree;
use crate::rules::plan::foliage::Foliage;
use crate::rules::plan::site::{Cut, LAND_CM, Look, Model, Seedling, Site, Traits, Wall};
use crate::rules::recipe::Recipe;
use crate::scene::presets;
use table::Life;

fn traits(life: &Life, model: Model) -> Traits {
    Traits {
        model,
        height: life.height as f32,
        spread: life.spread as f32,
        pace: life.pace as f32,
        lifespan: life.lifespan as f32,
        leader: life.leader as f32,
        flat_top: life.flat_top as f32,
        sides: life.sides as f32,
        angle: life.angle as f32,
        rise: life.rise as f32,
        weep: life.weep as f32,
        crook: life.crook as f32,
        shyness: life.shyness as f32,
        sprays: life.sprays as f32,
        whorl: life.whorl as u8,
        twig: life.twig as f32,
        tolerance: life.tolerance as f32,
        leaf_years: life.leaf_years as u8,
        bole: life.bole as f32,
        girth: life.girth as f32,
        sag: life.sag as f32,
        sprouting: life.sprouting as f32,
    }
}

fn look(life: &Life, model: Model, gradient: Gradient, foliage: Option<Foliage>) -> Look {
    let plain = Look::new(gradient, foliage, life.bark);
    if !model.unfolds {
        return plain;
    }
    Look { flowering_age: Some(life.flowering as f32), seed_cm: life.seed_size as f32, ..plain }
}

#[expect(clippy::unnecessary_wraps, reason = "every family's has this form")]
pub fn compile(life: &Life, recipe: &Recipe) -> Result<LivingTree> {
    let point = |point: [f64; 3]| DVec3::from(point).as_vec3();
    let model = Model::of_version(recipe.version);
    let own = Seedling { traits: traits(life, model), seed: recipe.seed, foot: Vec3::ZERO, planted: 0 };
    let (mut seedlings, mut looks) =
        (vec![own], vec![look(life, model, recipe.gradient(), recipe.foliage())]);
    for (number, neighbour) in (1..).zip(&life.neighbours) {
        let other = presets::settings(&neighbour.preset, recipe.version)
            .and_then(|settings| Some((settings.life.as_ref()?, settings)));
        seedlings.push(Seedling {
            traits: other.map_or(own.traits, |(life, _)| traits(life, model)),
            seed: hash::child(recipe.seed, number),
            foot: point([neighbour.at[0], 0.0, neighbour.at[1]]),
            planted: neighbour.planted as u16,
        });
        let look = other.map_or(looks[0].clone(), |(life, settings)| {
            let foliage = Foliage::new(&settings.leaves, settings.style.tips);
            look(life, model, Gradient::new(&settings.style.depth_colors()), foliage)
        });
        // A look counts years from the first tree's planting.
        looks.push(Look {
            flowering_age: look.flowering_age.map(|age| age + neighbour.planted as f32),
            ..look
        });
    }
    let walls = life
        .walls
        .iter()
        .map(|wall| Wall([point(wall.from).min(point(wall.to)), point(wall.from).max(point(wall.to))]));
    let cuts = life.cuts.iter().map(|cut| {
        let at = point(cut.at.unwrap_or([0.0, cut.above.unwrap_or_default(), 0.0]));
        let way = cut.above.map(|_| Vec3::Y).or(cut.toward.map(point));
        (cut.year as u16, way.map_or(Cut::At(at), |way| Cut::Beyond { point: at, way }))
    });
    let stand = recipe.stand.map(|gaps| gaps.map(|gap| (gap * LAND_CM) as f32));
    let stand = stand.filter(|gaps| own.traits.meets_at(gaps[1]));
    let site = Site { seedlings, walls: walls.collect(), cuts: cuts.collect(), stand };
    Ok(LivingTree::new(site, looks, life.age))
}
