//! The keys of `[ifs]`.

use crate::scene::field::{choice, own_key, table};
use crate::scene::param::Kind::{List, Table};
use crate::scene::settings::family::{FamilyTable, Outcome, require};
use crate::scene::settings::kinds::{ANGLE, DEEPEST, FACTOR, POINTS, whole, wide};

table! { Ifs {
    maps: Vec<AffineMap> = List(0, 1024), "[]", "Affine maps", [Table, "One map"];
    rects: Vec<[f64; 4]> = List(0, 1024), "[]", "Copies of the unit square, as more maps", [List(4, 4), "One copy"], [FACTOR, "x, y, width, height"];
    random: RandomMaps = RandomMaps::KIND, "'none'", "Draw the maps from the seed instead";
    random_count: u32 = whole(2.0, 16.0, 8.0), "4", "How many random maps";
    points: f64 = POINTS, "'auto'", "Steps of the chaos game";
    shading: Shading = Shading::KIND, "'density'", "By the logarithm of the hits, or fully lit by one hit";
    color: Coloring = Coloring::KIND, "'gradient'", "Take the gradient by density, or by the last map used";
    mode: Mode = Mode::KIND, "'chaos'", "The chaos game, or the pieces of one round of the construction";
    round: u32 = whole(0.0, DEEPEST, 12.0), "4", "The round shown in that mode, and written to JSON";
    turn: f64 = ANGLE, "0", "Turns a three-dimensional system about y";
    tilt: f64 = ANGLE, "0", "Tips it about x";
}}

table! { AffineMap {
    matrix: Vec<f64> = List(4, 9), "[0.5, 0, 0, 0.5]", "By rows: 4 numbers, or 9 in three dimensions", [FACTOR, "One coefficient"];
    offset: [f64; 3] = List(2, 3), "[0, 0]", "Added after the matrix", [FACTOR, "x, y, z"];
    weight: Option<f64> = wide(0.0, 1e9, 0.01, 0.0, 1.0), "", "How often it is chosen. Left out, it follows the map's area";
}}

choice! { RandomMaps { None = "none", Rects = "rects", Maps = "maps" } }
choice! { Shading { Density = "density", Solid = "solid" } }
choice! { Coloring { Gradient = "gradient", Map = "map" } }
choice! { Mode { Chaos = "chaos", Rounds = "rounds" } }

impl FamilyTable for Ifs {
    fn depth(&self) -> (&'static str, u32) {
        (own_key!(ifs.round), self.round)
    }

    fn is_seeded(&self) -> bool {
        true
    }

    fn editor_hint(&self) -> &'static str {
        "Drag a frame by its middle or by its corners."
    }

    fn check(&self) -> Outcome {
        const MAX_MAPS: usize = 1024;
        let count = self.maps.len() + self.rects.len();
        require((1..=MAX_MAPS).contains(&count) || self.random != RandomMaps::None, own_key!(ifs), || {
            format!("[ifs] needs 1 to {MAX_MAPS} maps and rects together, or `random`; this has {count}")
        })?;
        for (index, map) in self.maps.iter().enumerate() {
            let (key, count) = (own_key!(ifs.maps[index].matrix), map.matrix.len());
            require(count == 4 || count == 9, &key, || {
                format!("{key} must hold 4 or 9 numbers, not {count}")
            })?;
        }
        let unused = self.maps.iter().filter(|map| map.weight == Some(0.0));
        require(count == 0 || unused.count() < count, own_key!(ifs.maps), || "every map has weight 0".into())
    }
}
