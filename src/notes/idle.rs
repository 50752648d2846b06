//! Settings that can have no effect.

use crate::error::listed;
use crate::rules::plan::Plan;
use crate::scene::grammar::{Grammar, alphabet::Action};
use crate::scene::settings::{Dialect, Family, LSystem, LeafShape, RandomMaps, Settings};
use crate::scene::{Scene, key};

/// Whether it holds, the keys that it makes idle or their beginnings, and why.
type Reason = (bool, &'static [&'static str], &'static str);

const OF_VOLUME: &[&str] = &[
    key!(tree.roll_jitter),
    key!(tree.outward),
    key!(tree.flatten),
    key!(tree.upright),
    key!(tree.gnarl),
    key!(tree.crown_width),
    key!(tree.crown_height),
    key!(tree.hollow),
    key!(tree.ceiling),
    key!(tree.clearance),
    key!(tree.bark),
    key!(tree.roots),
    key!(lsystem.bark),
    key!(leaves.stalk),
    key!(leaves.strand),
    key!(leaves.gloss),
    key!(leaves.flutter),
    key!(leaves.pale),
    key!(style.pot),
    key!(camera.turn),
    key!(camera.tilt),
    key!(camera.lens),
    key!(camera.orbit),
    key!(camera.drift),
    key!(camera.eye),
    key!(camera.blur),
    key!(style.moss),
    "light.",
    "sky.",
    "ground.",
    "season.",
    "forest.",
];

const OF_THE_BOOK: &[&str] = &[
    key!(lsystem.draw),
    "lsystem.move",
    key!(lsystem.leaf),
    key!(lsystem.ignore),
    key!(lsystem.constants),
    key!(lsystem.width_ratio),
    key!(lsystem.tropism),
    key!(lsystem.gravity),
    key!(lsystem.angle_jitter),
    key!(lsystem.length_jitter),
    key!(lsystem.plant),
    key!(lsystem.volume),
    "leaves.",
];

pub fn notes(scene: &Scene, grammar: Option<&Grammar>, plan: Option<&Plan>) -> Vec<String> {
    let settings = scene.settings();
    let mut keys = scene.keys_set_beyond(&[]);
    keys.retain(|key| scene.writes(key));
    // Whoever writes that something is off means to keep its settings for later.
    let is_left_out = |key: &str| !scene.writes(key) && !settings.is_animated(key);
    let is_flat = !settings.has_volume() && is_left_out(key!(tree.volume));
    let has_faces = plan.and_then(Plan::trace).is_some_and(|trace| !trace.faces.is_empty());
    let of_all: [Reason; 11] = [
        (
            !settings.family().rules().is_plant(),
            &["leaves."],
            "only a [tree], a [life] or an [lsystem] bears leaves",
        ),
        (
            is_left_out(key!(leaves.shape)) && !has_faces,
            &["leaves."],
            "there are no leaves. Write leaves.shape = \"leaf\"",
        ),
        (is_flat, OF_VOLUME, "the figure is flat. tree.volume or lsystem.volume gives it volume"),
        (
            settings.camera.eye.is_some(),
            &[key!(camera.anchor), key!(camera.dive)],
            "the eye stands at camera.eye. Leave that out",
        ),
        (settings.camera.lens == 0.0, &[key!(camera.blur)], "at camera.lens 0 all is sharp"),
        (
            is_left_out(key!(ground.mist)),
            &[key!(ground.mist_depth)],
            "there is no mist. Write ground.mist = 1",
        ),
        (is_left_out(key!(wind.strength)), &["wind."], "there is no wind. Write wind.strength = 0.4"),
        (is_left_out(key!(growth.seconds)), &["growth."], "nothing grows. Write growth.seconds = 5"),
        (is_left_out(key!(forest.count)), &["forest."], "there is no forest. Write forest.count = 100"),
        (
            is_left_out(key!(style.ground)) && settings.style.ground.w == 0.0,
            &[key!(ground.grass), key!(ground.litter), key!(ground.relief), key!(ground.hedges)],
            "there is no ground. Give style.ground a colour",
        ),
        (
            settings.style.line_width > 0.0 && !settings.is_animated(key!(style.line_width)),
            &[
                key!(tree.thickness),
                key!(tree.thinning),
                key!(lsystem.thickness),
                key!(lsystem.taper),
                key!(lsystem.width_ratio),
            ],
            "style.line_width replaces every width. Set that to 0",
        ),
    ];
    let note = |(holds, starts, why): Reason| {
        let is_named = |key: &mut String| holds && starts.iter().any(|start| key.starts_with(start));
        let idle: Vec<String> = keys.extract_if(.., is_named).collect();
        (!idle.is_empty()).then(|| {
            format!("{} {} no effect: {why}", listed(&idle), if idle.len() == 1 { "has" } else { "have" })
        })
    };
    of_all.into_iter().chain(of_family(scene, grammar, plan)).filter_map(note).collect()
}

fn of_family(scene: &Scene, grammar: Option<&Grammar>, plan: Option<&Plan>) -> Vec<Reason> {
    let settings = scene.settings();
    let pen: Reason = (true, &[key!(style.line_width)], "this figure is made of areas, and not of lines");
    match (settings.family(), grammar) {
        (Family::LSystem(lsystem), Some(grammar)) => {
            plan.map_or_else(Vec::new, |plan| of_lsystem(settings, lsystem, grammar, plan))
        }
        (Family::Pythagoras(_), _) => {
            vec![
                pen,
                (
                    !scene.writes(key!(pythagoras.triangles)),
                    &["pythagoras.triangle_"],
                    "write pythagoras.triangles = true",
                ),
            ]
        }
        (Family::Ifs(ifs), _) => vec![
            pen,
            (
                ifs.random != RandomMaps::None,
                &[key!(ifs.maps), key!(ifs.rects)],
                "ifs.random replaces the maps",
            ),
            (!scene.writes(key!(ifs.random)), &[key!(ifs.random_count)], "write ifs.random = \"maps\""),
            (
                ifs.maps.iter().all(|map| map.matrix.len() == 4),
                &[key!(ifs.turn), key!(ifs.tilt)],
                "only maps of 9 numbers have a third dimension",
            ),
        ],
        (Family::Shape(_), _) => vec![pen],
        (Family::Tree(tree), _) => vec![(
            tree.touching && tree.symmetric().is_none(),
            &[key!(tree.touching)],
            "it needs a flat tree of two branches at opposite angles, with no curl and no randomness",
        )],
        (Family::Life(life), _) => vec![
            (
                true,
                &[
                    key!(leaves.levels),
                    key!(leaves.longest),
                    key!(leaves.follow_zoom),
                    key!(style.line_width),
                ],
                "that is for a [tree]",
            ),
            (life.seasons, &[key!(season.time)], "life.seasons replaces it"),
        ],
        _ => Vec::new(),
    }
}

fn of_lsystem(settings: &Settings, lsystem: &LSystem, grammar: &Grammar, plan: &Plan) -> Vec<Reason> {
    let is_book = lsystem.dialect == Dialect::Book;
    let lacks = |action: Action| is_book && !grammar.does(|other| other == action);
    let is_stiff =
        plan.trace().map_or(!plan.rule(0).is_flexible && lacks(Action::Save), |trace| trace.joints.len() < 2);
    let has_leaves = grammar.does(|action| matches!(action, Action::Leaf | Action::Surface));
    vec![
        (lsystem.dialect == Dialect::Fractint, OF_THE_BOOK, "the Fractint dialect has no such thing"),
        (
            !has_leaves && settings.leaves.shape != LeafShape::None,
            &[key!(leaves.shape)],
            "the grammar has no L to bear leaves. Add one, or name another symbol in lsystem.leaf",
        ),
        (
            true,
            &[key!(leaves.levels), key!(leaves.longest), key!(leaves.follow_zoom)],
            "that is for a [tree]",
        ),
        (
            plan.pen_px().is_some() && !settings.is_animated(key!(lsystem.thickness)),
            &[key!(lsystem.taper), key!(lsystem.width_ratio)],
            "at lsystem.thickness 0 every line is one pixel wide. Write lsystem.thickness = 0.02",
        ),
        (lacks(Action::Width), &[key!(lsystem.width_ratio)], "the grammar has no !"),
        (
            lacks(Action::Color) && lsystem.colors.len() > 1,
            &[key!(lsystem.colors)],
            "all but the first need a ' in the grammar",
        ),
        (
            is_book
                && grammar.rules.iter().all(|rule| rule.head.left.is_empty() && rule.head.right.is_empty()),
            &[key!(lsystem.ignore)],
            "no rule has a context",
        ),
        (
            is_book && grammar.rules.is_empty() && lsystem.order > 0,
            &[key!(lsystem.order)],
            "there are no lsystem.rules",
        ),
        (
            is_stiff && settings.sky.clouds + settings.ground.grass == 0.0 && !has_leaves,
            &["wind."],
            "the wind bends only a grammar that branches with [ and ]",
        ),
    ]
}
