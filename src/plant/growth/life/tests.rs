//! Tests of the tree simulation: conservation of vigour and pipes, walls, crowding, rewinding and pruning.

use glam::{Vec3, Vec3Swizzles};

use super::grove::Grove;
use super::tree::NEVER;
use super::vigour;
use crate::rules::recipe::Recipe;
use crate::scene::Scene;
use crate::scene::settings::LATEST_VERSION;

fn grown(keys: &str, seed: u64, years: u16) -> Grove {
    grown_in(LATEST_VERSION, keys, seed, years)
}

fn grown_in(version: u32, keys: &str, seed: u64, years: u16) -> Grove {
    let scene = Scene::from_toml("test", &format!("version = {version}\n[life]\ntwig = 35\n{keys}")).unwrap();
    let (recipe, life) = (Recipe::new(scene.settings(), seed), scene.settings().life.as_ref().unwrap());
    let mut grove = Grove::new(crate::family::life::compile(life, &recipe).unwrap().site, 1.0);
    (0..years).for_each(|_| grove.live_a_year());
    grove
}

#[test]
fn what_enters_each_fork_leaves_it() {
    let tree = &grown("", 1, 14).trees[0];
    let crown = tree.crown_at(14, &[]);
    let (living, mut claims) = (tree.living(&crown), vec![0.0; tree.shoots.len()]);
    for index in &living {
        claims[*index] = (1 + index % 5) as f32;
    }
    let rates = vigour::share(&tree.shoots, &crown.nodes, &living, &claims, 1.5);
    // For each fork: the vigour that all the buds beyond it received, and their total claim.
    let mut sums: Vec<[f32; 2]> =
        rates.iter().zip(&claims).map(|(rate, claim)| [rate * claim, *claim]).collect();
    for index in living[1..].iter().rev().copied() {
        let (shoot, [had, claimed]) = (tree.shoots[index], sums[index]);
        let sent = rates[shoot.parent as usize] * claimed * if shoot.starts_branch { 0.9 } else { 1.0 };
        assert!((had / sent - 1.0).abs() < 1e-3, "{had} of {sent}");
        sums[shoot.parent as usize] =
            [0, 1].map(|part| sums[shoot.parent as usize][part] + sums[index][part]);
    }
    assert!((sums[0][0] / sums[0][1] - 1.5).abs() < 1e-3 && living.len() > 300);
}

#[test]
fn a_limb_has_the_pipes_of_all_that_it_bears() {
    for version in 1..=LATEST_VERSION {
        let tree = &grown_in(version, "", 2, 25).trees[0];
        let geometry = tree.crown_at(25, &[]).geometry;
        let pipes = |radius: f32| (f64::from(radius) / 0.16).powf(16.0 / 7.0);
        let pith = f64::from(tree.pith_pipes());
        let mut sums: Vec<f64> =
            tree.shoots.iter().map(|shoot| f64::from(tree.pipe(shoot, 25)) + pith).collect();
        for (shoot, form) in tree.shoots.iter().zip(&geometry).skip(1) {
            sums[shoot.parent as usize] += pipes(form.radius()) - pith;
        }
        assert!(geometry.iter().zip(sums).all(|(form, sum)| (pipes(form.radius()) / sum - 1.0).abs() < 1e-3));
    }
}

#[test]
fn the_standing_shoots_alone_give_the_wood_that_the_whole_history_gives() {
    let mut tree = grown("lifespan = 50\ncuts = [{ year = 20, above = 400 }]", 4, 60).trees.remove(0);
    let (present, whole) = (tree.open_year(60, &[]), tree.crown_at(60, &[]));
    assert!(2 * present.nodes.len() < whole.nodes.len());
    for (node, form) in present.nodes.iter().zip(&present.geometry) {
        let known = &whole.geometry[node.index];
        assert!(
            (form.pipes / known.pipes - 1.0).abs() < 1e-3 && form.tip.distance(known.tip) < 0.1,
            "{form:?} {known:?}"
        );
    }
}

#[test]
fn nothing_grows_in_a_wall_or_under_the_ground_and_the_crown_leans_away() {
    let walls = "bole = 0\nweep = 1\nsag = 1\nwalls = [{ from = [150, 0, -3000], to = [153, 3000, 3000] }, { from = [-400, 0, 100], to = [100, 120, 130] }]";
    for seed in 0..4 {
        let grove = grown(walls, seed, 35);
        let (tree, mut sum) = (&grove.trees[0], Vec3::ZERO);
        for (_, form) in tree
            .shoots
            .iter()
            .zip(tree.crown_at(35, &grove.site.walls).geometry)
            .filter(|(shoot, _)| shoot.stands(35))
        {
            assert!(
                form.tip.y >= 0.0 && form.tip.x < 150.0 && !grove.site.walls[1].holds(form.tip, 0.0),
                "{form:?}"
            );
            sum += form.tip;
        }
        assert!(sum.x / (tree.standing.len() as f32) < -100.0, "seed {seed}: {sum}");
    }
}

#[test]
fn in_a_stand_the_bole_is_taller_and_the_crown_narrower() {
    let ring = "neighbours = [{ at = [400, 0] }, { at = [-400, 0] }, { at = [200, 350] }, { at = [-200, 350] }, \
                { at = [200, -350] }, { at = [-200, -350] }]";
    let [alone, among] = ["", ring].map(|keys| {
        let tree = &grown(keys, 1, 50).trees[0];
        let geometry = tree.crown_at(50, &[]).geometry;
        let tips = || {
            tree.shoots
                .iter()
                .zip(&geometry)
                .filter(|(shoot, _)| shoot.died == NEVER && shoot.passed == NEVER)
                .map(|(_, form)| form.tip)
        };
        let mut heights: Vec<f32> = tips().map(|tip| tip.y).collect();
        heights.sort_by(f32::total_cmp);
        (heights[heights.len() / 10], tips().map(|tip| tip.xz().length()).sum::<f32>() / heights.len() as f32)
    });
    assert!(among.0 > 1.6 * alone.0 && among.1 < 0.6 * alone.1, "{among:?} beside {alone:?}");
}

#[test]
fn rewinding_to_a_cut_gives_the_tree_that_grows_with_it_from_the_seed() {
    (1..=LATEST_VERSION).for_each(rewind_to_a_cut);
}

fn rewind_to_a_cut(version: u32) {
    let keys = "neighbours = [{ at = [300, 0], planted = 3 }]\ncuts = [{ year = 9, above = 250 }";
    let cut = grown_in(
        version,
        &format!("{keys}, {{ year = 17, at = [50, 300, 0], toward = [1, 0.3, 0] }}]"),
        3,
        26,
    );
    let mut rewound = grown_in(version, &format!("{keys}, {{ year = 21, above = 300 }}]"), 3, 30);
    rewound.rewind(17);
    rewound.site = cut.site.clone();
    (17..26).for_each(|_| rewound.live_a_year());
    for (one, other) in cut.trees.iter().zip(&rewound.trees) {
        assert!(one.shoots.len() > 300 && format!("{:?}", one.shoots) == format!("{:?}", other.shoots));
    }
    let tree = &cut.trees[0];
    let left = tree
        .shoots
        .iter()
        .zip(tree.crown_at(17, &[]).geometry)
        .filter(|(shoot, _)| shoot.stands(17) && !shoot.is_cut);
    assert!(left.map(|(_, form)| form.base.x + 0.3 * form.base.y).all(|beyond| beyond < 141.0));
}

#[test]
fn a_cut_at_a_limbs_collar_takes_that_limb_and_no_other() {
    let grove = grown("", 5, 31);
    let (tree, geometry) = (&grove.trees[0], grove.trees[0].crown_at(30, &[]).geometry);
    let is_limb = |index: &usize| {
        tree.shoots[*index].starts_branch
            && tree.shoots[*index].died == NEVER
            && geometry[*index].radius() > 1.5
    };
    let limbs: Vec<usize> = (1..geometry.len()).filter(is_limb).collect();
    assert!(limbs.len() > 10);
    for limb in limbs {
        let (mut pruned, collar) = (tree.clone(), grove.collar(limb as u32, 30).unwrap());
        pruned.cut(30, crate::rules::plan::site::Cut::At(collar), &mut tree.crown_at(30, &[]));
        let way = std::iter::successors(Some(pruned.wounds[0].shoot as usize), |index| {
            Some(tree.shoots[*index].parent as usize)
        });
        assert!(way.take(12).any(|index| index == limb) && collar.distance(geometry[limb].base) < 150.0);
    }
}
