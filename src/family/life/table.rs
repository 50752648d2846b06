//! The keys of `[life]`.

use crate::scene::field::{own_key, table};
use crate::scene::param::Kind::{self, List, Switch, Table, Text};
use crate::scene::settings::common::Bark;
use crate::scene::settings::family::{FamilyTable, Outcome, require};
use crate::scene::settings::kinds::{SHARE, number, whole, wide};

pub const OLDEST: f64 = 600.0;
/// The keys that scene version 1 does not have.
pub const VERSION_2_KEYS: [&str; 3] = ["flat_top", "flowering", "seed_size"];
const PLACE: Kind = wide(-1e5, 1e5, 20.0, -1500.0, 1500.0);

table! { Life {
    age: f64 = wide(0.0, OLDEST, 1.0, 0.0, 300.0), "80", "Years. The viewer takes growth.seconds to get there";
    planted: String = Text, "''", "A date, such as 2026-10-20. From then on the tree is a year older each day, in place of life.age";
    height: f64 = wide(100.0, 12_000.0, 100.0, 300.0, 5000.0), "2650", "About the tallest that it can become";
    spread: f64 = wide(100.0, 6000.0, 100.0, 300.0, 3000.0), "2100", "About the widest that its crown can become";
    pace: f64 = wide(5.0, 150.0, 2.0, 10.0, 120.0), "42", "What a sapling's leader grows in a year";
    lifespan: f64 = wide(10.0, 5000.0, 10.0, 50.0, 600.0), "450", "The years in which it becomes a veteran. From about half of them on, its top dies back and it renews its crown lower down";
    leader: f64 = wide(0.0, OLDEST, 2.0, 0.0, 100.0), "12", "Years for which one stem rules, before the boughs catch up and the spire becomes a dome";
    flat_top: f64 = SHARE, "0", "How flat its old crown is on top, as a pine's is. It needs version 2";
    sides: f64 = number(0.1, 1.0, 0.02), "0.5", "How strongly a bough grows, beside the leader";
    angle: f64 = number(5.0, 120.0, 1.0), "60", "Degrees at which side shoots leave";
    rise: f64 = number(-45.0, 90.0, 5.0), "25", "Degrees above the level toward which boughs turn";
    weep: f64 = SHARE, "0", "How much weak twigs hang";
    crook: f64 = SHARE, "0.48", "How much each shoot strays";
    shyness: f64 = SHARE, "0.8", "How much its boughs keep apart, in masses with sky between them";
    sprays: f64 = SHARE, "0", "Lays twigs and leaves in flat sprays";
    whorl: u32 = whole(0.0, 7.0, 7.0), "0", "Boughs in each year's whorl; at 0 they alternate";
    twig: f64 = wide(8.0, 150.0, 2.0, 12.0, 50.0), "24", "The length of a grown tree's twigs. Longer ones are fewer, and quicker to grow";
    tolerance: f64 = SHARE, "0.6", "How much shade its limbs bear before they die";
    leaf_years: u32 = whole(1.0, 12.0, 12.0), "1", "Years for which a shoot stays in leaf once it has grown on";
    bole: f64 = wide(0.0, 6000.0, 20.0, 0.0, 1500.0), "240", "The height up to which it loses its limbs even in the open";
    girth: f64 = number(0.2, 3.0, 0.05), "1.2", "Thickens all its wood";
    sag: f64 = SHARE, "0.3", "How far boughs sink under their weight";
    sprouting: f64 = SHARE, "0.6", "How readily sleeping buds wake, after a cut or in new light";
    flowering: f64 = wide(0.0, OLDEST, 1.0, 0.0, 40.0), "7", "The age at which it first blossoms. It needs version 2";
    seed_size: f64 = wide(0.0, 40.0, 0.1, 0.0, 6.0), "2.6", "The length of the seed from which it springs. It needs version 2";
    bark: Bark = Bark::KIND, "'furrowed'", "The surface of old wood";
    seasons: bool = Switch, "false", "Each year runs through its seasons, in place of season.time. A whole age is midsummer";
    neighbours: Vec<Neighbour> = List(0, 24), "[]", "Trees that share its light", [Table, "One tree"];
    walls: Vec<Wall> = List(0, 16), "[]", "Boxes that shade it and block it", [Table, "One box"];
    cuts: Vec<Cut> = List(0, 1000), "[]", "What is pruned from it", [Table, "One cut, with either `at` or `above`"];
}}

table! { Neighbour {
    at: [f64; 2] = List(2, 2), "[600, 0]", "Where it stands", [wide(-5000.0, 5000.0, 20.0, -1500.0, 1500.0), "x, z"];
    preset: String = Text, "''", "A preset that is a [life]. Left out, this scene's species";
    planted: u32 = whole(0.0, OLDEST, 100.0), "0", "The year in which it starts";
}}

table! { Wall {
    from: [f64; 3] = List(3, 3), "[230, 0, -1000]", "One corner", [PLACE, "x, y, z"];
    to: [f64; 3] = List(3, 3), "[280, 600, 1000]", "The opposite corner", [PLACE, "x, y, z"];
}}

table! { Cut {
    year: u32 = whole(0.0, OLDEST, 100.0), "30", "It is made as this year begins";
    at: Option<[f64; 3]> = List(3, 3), "", "The nearest limb is cut through there", [PLACE, "x, y, z"];
    toward: Option<[f64; 3]> = List(3, 3), "", "With `at`, all that lies this way from there is clipped off, as a hedge is", [number(-1.0, 1.0, 0.05), "x, y, z"];
    above: Option<f64> = wide(0.0, 1e5, 20.0, 0.0, 2000.0), "", "All above this height is cut off";
}}

/// The error for one of the `VERSION_2_KEYS` in a scene of version 1.
pub fn needs_version_2(key: &str) -> String {
    format!(
        "{key} needs scene version 2. Write `version = 2` on the scene's first line. The tree then grows by the newer \
         model, and so takes another form"
    )
}

pub fn planting_day(text: &str) -> Option<chrono::NaiveDate> {
    let toml_edit::Datetime { date, time: None, .. } = text.trim().parse().ok()? else { return None };
    date.and_then(|date| {
        chrono::NaiveDate::from_ymd_opt(date.year.into(), date.month.into(), date.day.into())
    })
}

impl FamilyTable for Life {
    fn depth(&self) -> (&'static str, u32) {
        (own_key!(life.age), self.age.ceil() as u32)
    }

    fn is_plant(&self) -> bool {
        true
    }

    fn has_volume(&self) -> bool {
        true
    }

    fn is_seeded(&self) -> bool {
        true
    }

    fn editor_hint(&self) -> &'static str {
        "A living tree finds its own form. All settings has its species, neighbours, walls and cuts."
    }

    fn final_age(&self) -> Option<f64> {
        Some(self.age)
    }

    fn check(&self) -> Outcome {
        require(
            self.planted.is_empty() || planting_day(&self.planted).is_some(),
            own_key!(life.planted),
            || {
                format!(
                    "life.planted must be a date such as 2026-10-20, not \"{}\"",
                    crate::error::excerpt(&self.planted)
                )
            },
        )?;
        for (index, cut) in self.cuts.iter().enumerate() {
            let key = own_key!(life.cuts[index]);
            require(cut.at.is_some() != cut.above.is_some(), &key, || {
                format!("{key} needs either `at = [x, y, z]` or `above = height`")
            })?;
            require(cut.toward.is_none_or(|way| cut.at.is_some() && way != [0.0; 3]), &key, || {
                format!("{key}.toward needs an `at`, and must point some way")
            })?;
        }
        for (index, wall) in self.walls.iter().enumerate() {
            let (key, ends) = (own_key!(life.walls[index]), |axis: usize| {
                wall.from[axis].min(wall.to[axis])..=wall.from[axis].max(wall.to[axis])
            });
            let buries = |[x, z]: [f64; 2]| {
                ends(0).contains(&x)
                    && ends(2).contains(&z)
                    && *ends(1).start() < 30.0
                    && *ends(1).end() > 0.0
            };
            let seed =
                self.neighbours.iter().map(|neighbour| neighbour.at).chain([[0.0; 2]]).find(|at| buries(*at));
            require(seed.is_none(), &key, || {
                format!(
                    "{key} stands on the seed at {:?}, so that tree could not grow",
                    seed.unwrap_or_default()
                )
            })?;
        }
        Ok(())
    }
}
