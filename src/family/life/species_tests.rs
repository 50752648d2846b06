//! Holds each preset species to measurements of real trees, on seeds other than its own.

use glam::Vec3;
use rayon::prelude::*;

use crate::plant::dimensions::Dimensions;
use crate::plant::growth::walk::Scope;
use crate::plant::skeleton::Skeleton;
use crate::plant::source::{Member, PlantSource, Specimen};
use crate::rules::recipe::Recipe;
use crate::scene::Scene;

const AGES: [f64; 4] = [10.0, 20.0, 40.0, 75.0];
const SEEDS: std::ops::Range<u64> = 101..111;
/// Marks a figure for which there is no source.
const NONE: f64 = f64::NAN;

/// A species' measurements. docs/living-trees.md has the sources.
struct Measured {
    name: &'static str,
    /// At each of the `AGES`: the height, the trunk's diameter and the crown's width, in metres.
    sizes: [[f64; 3]; 4],
    /// The coefficients of the crown's width in metres, as exp(a + b ln(diameter in centimetres)), for trees in the open.
    crown_equation: [f64; 2],
}

const BROADLEAF_CROWN: [f64; 2] = [0.1783, 0.5665];

const MEASURED: [Measured; 8] = [
    Measured {
        name: "field-oak",
        sizes: [[5.0, 0.09, 2.5], [9.0, 0.24, 6.0], [14.5, 0.32, 6.0], [21.0, 0.59, 10.0]],
        crown_equation: BROADLEAF_CROWN,
    },
    Measured {
        name: "scots-pine",
        sizes: [[3.0, 0.08, 2.1], [7.0, 0.24, 4.9], [11.0, 0.47, 9.9], [20.3, NONE, NONE]],
        crown_equation: [-0.1797, 0.6267],
    },
    Measured {
        name: "beech",
        sizes: [[7.5, 0.089, 4.4], [16.0, 0.362, 11.1], [20.0, 0.601, 15.1], [22.2, NONE, NONE]],
        crown_equation: [0.2662, 0.6072],
    },
    Measured {
        name: "downy-birch",
        sizes: [[8.8, 0.12, 4.3], [16.3, 0.326, 7.5], [21.0, 0.534, 12.3], [22.6, NONE, NONE]],
        crown_equation: BROADLEAF_CROWN,
    },
    Measured {
        name: "silver-fir",
        sizes: [[NONE; 3], [6.7, NONE, NONE], [12.8, NONE, NONE], [21.8, NONE, NONE]],
        crown_equation: [0.092, 0.538],
    },
    // The equation is not for a columnar cultivar.
    Measured {
        name: "lombardy-poplar",
        sizes: [[9.7, NONE, NONE], [17.9, NONE, NONE], [22.8, NONE, NONE], [24.8, NONE, NONE]],
        crown_equation: [NONE; 2],
    },
    Measured {
        name: "white-willow",
        sizes: [[12.4, NONE, NONE], [18.3, NONE, NONE], [23.1, NONE, NONE], [NONE; 3]],
        crown_equation: BROADLEAF_CROWN,
    },
    Measured { name: "wild-cherry", sizes: [[NONE; 3]; 4], crown_equation: BROADLEAF_CROWN },
];

/// The skeletons of one tree of a preset at rising ages.
fn skeletons<const N: usize>(name: &str, seed: u64, ages: [f64; N], max_leaves: usize) -> [Skeleton; N] {
    let scene = Scene::preset(name).unwrap();
    let life = scene.settings().life.as_ref().unwrap();
    let tree = super::compile(life, &Recipe::new(scene.settings(), seed)).unwrap();
    ages.map(|age| {
        tree.grow(Member::Own(0), age, None).unwrap();
        tree.skeleton(&Specimen { age, ..Specimen::grown(seed) }, &Scope { max_leaves, ..Scope::WHOLE })
            .unwrap()
    })
}

/// One listed leaf for each twig is enough to measure their area.
fn sizes<const N: usize>(name: &str, seed: u64, ages: [f64; N]) -> [Dimensions; N] {
    skeletons(name, seed, ages, 1).each_ref().map(Dimensions::of)
}

fn is_within(factor: f64, one: f64, other: f64) -> bool {
    one < factor * other && other < factor * one
}

#[test]
fn each_species_is_within_a_factor_of_two_of_real_trees_and_no_seed_is_far_from_the_rest() {
    let mut faults = Vec::new();
    for Measured { name, sizes: measured, crown_equation: [a, b] } in MEASURED {
        let trees: Vec<[Dimensions; 4]> = SEEDS.into_par_iter().map(|seed| sizes(name, seed, AGES)).collect();
        for (stage, age) in AGES.into_iter().enumerate() {
            let parts: [fn(Dimensions) -> f64; 4] = [
                |size| size.height_m,
                |size| size.trunk_diameter_m,
                |size| size.spread_m,
                |size| size.leaf_area_m2,
            ];
            let medians = parts.map(|part| {
                let mut values: Vec<f64> = trees.iter().map(|tree| part(tree[stage])).collect();
                values.sort_by(f64::total_cmp);
                let median = values[4].midpoint(values[5]);
                if !values.iter().all(|value| is_within(2.0, *value, median)) {
                    faults.push(format!("{name} at {age}: the seeds give {values:.2?}"));
                }
                median
            });
            let by_equation = (a + b * (100.0 * medians[1]).ln()).exp();
            for (found, real) in medians.into_iter().zip(measured[stage]).chain([(medians[2], by_equation)]) {
                if !real.is_nan() && !is_within(2.0, found, real) {
                    faults.push(format!("{name} at {age}: {found:.2} beside {real:.2}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_pine_of_250_keeps_its_foliage_on_a_flat_crown() {
    SEEDS.into_par_iter().for_each(|seed| {
        let [young, grown, old] = sizes("scots-pine", seed, [15.0, 80.0, 250.0]);
        assert!(old.leaf_area_m2 > 0.4 * grown.leaf_area_m2, "seed {seed}: {old:?} after {grown:?}");
        assert!(
            old.spread_m / old.height_m > young.spread_m / young.height_m,
            "seed {seed}: {old:?} after {young:?}"
        );
    });
}

#[test]
fn a_veteran_has_a_lower_crown_under_dead_wood_and_a_stouter_trunk() {
    let leafy_top = |tree: &Skeleton| {
        tree.organs[0].clusters.iter().map(|twig| twig.origin.y / 100.0).fold(0.0, f64::max)
    };
    for (name, span) in
        [("field-oak", 450.0), ("downy-birch", 110.0), ("wild-cherry", 110.0), ("white-willow", 120.0)]
    {
        // A trunk thickens slowly by then, and a crown is at its highest a little after half of the span.
        let [middle, prime, veteran] = skeletons(name, SEEDS.start, [0.5 * span, 0.6 * span, span], 1);
        let [before, after] = [&middle, &veteran].map(Dimensions::of);
        assert!(leafy_top(&veteran) < 0.95 * leafy_top(&prime), "{name}: {}", leafy_top(&veteran));
        assert!(after.height_m > leafy_top(&veteran) + 0.5, "{name}: {after:?} over {}", leafy_top(&veteran));
        assert!(after.leaf_area_m2 > 0.4 * before.leaf_area_m2, "{name}: {after:?} after {before:?}");
        assert!(
            after.trunk_diameter_m > 1.2 * before.trunk_diameter_m && veteran.veteran.hollow > 0.3,
            "{name}"
        );
    }
}

#[test]
fn a_sapling_is_in_leaf_down_to_the_ground_and_has_no_dead_skirt() {
    for Measured { name, .. } in MEASURED {
        let [sapling, young] = skeletons(name, SEEDS.start, [5.0, 15.0], 1);
        let lowest_leaf = |tree: &Skeleton| {
            tree.organs[0].clusters.iter().map(|twig| twig.origin.y).fold(f64::MAX, f64::min)
        };
        assert!(lowest_leaf(&sapling) < 15.0 * Dimensions::of(&sapling).height_m, "{name}");
        // Under the young tree's leaves there is hardly any wood but its trunk.
        let is_bare_limb = |piece: &&crate::plant::skeleton::Piece| {
            piece.level > 0 && piece.base.y + piece.curve.chord().y < lowest_leaf(&young) - 50.0
        };
        assert!(young.wood.iter().filter(is_bare_limb).count() < 10, "{name}");
    }
}

#[test]
fn leaves_hold_their_species_angles() {
    // The mean and the standard deviation of measured angles from the horizontal, in degrees.
    for (name, mean, deviation) in [
        ("beech", 18.0, 15.0),
        ("white-willow", 31.0, 19.0),
        ("field-oak", 35.0, 19.0),
        ("downy-birch", 56.0, 20.0),
    ] {
        let [tree] = skeletons(name, SEEDS.start, [35.0], 50_000);
        let degrees = tree.organs[0]
            .items
            .iter()
            .map(|leaf| leaf.normal.dot(Vec3::Y).abs().min(1.0).acos().to_degrees());
        let count = degrees.len() as f64;
        let found = degrees.clone().map(f64::from).sum::<f64>() / count;
        let spread = (degrees.map(|angle| (f64::from(angle) - found).powi(2)).sum::<f64>() / count).sqrt();
        assert!((found - mean).abs() < 3.0 && (spread - deviation).abs() < 3.0, "{name}: {found} ± {spread}");
    }
}
