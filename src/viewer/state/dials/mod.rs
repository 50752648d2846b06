//! Dials: the main controls, shown in the dock (the bar under the viewport). Each dial presents one aspect of the scene
//! in everyday words, and translates a change into edits of whichever scene keys it needs.

pub mod day;

use super::depth::{self, LevelCounter};
use super::quantity::{self, Number, Quantity};
use super::tuner;
use crate::almanac::{season, sun};
use crate::motion::air;
use crate::rules::plan::{ENDLESS, site::LAND_CM};
use crate::scene::edit::{Edit, tidy};
use crate::scene::settings::{Dialect, Family, LeafShape, Palette, Settings};
use crate::scene::{Scene, key};

/// Upper ends of the age and wind sliders.
const OLDEST_YEARS: f64 = 200.0;
const STRONGEST_WIND: f64 = 1.2;
/// Age is proportional to the slider's position to this power, as the first years change the most.
const AGE_POWER: f64 = 1.5;
const FOREST_TREES: f64 = 2000.0;
/// Radius of the glade around the tree in a new forest, in tree sizes. From inside it, a field of view of
/// `GLADE_LENS_DEGREES` takes in the whole tree.
const GLADE_TREE_SIZES: f64 = 1.5;
const GLADE_LENS_DEGREES: f64 = 46.0;
/// The branch counts that the digit keys and the dock offer.
pub const BRANCH_COUNTS: std::ops::RangeInclusive<u8> = 2..=6;
/// The dock has controls for at most this many IFS maps, or twice as many L-system constants.
const MAX_MAPS: usize = 8;
/// The times of year, in [0, 1), that the keyboard steps through. Each looks different from the others.
const SEASON_STOPS: [f64; 8] =
    [season::WINTER, 0.22, season::SPRING, 0.39, season::SUMMER, 0.68, season::AUTUMN, 0.85];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dial {
    /// Which preset or file entry is shown.
    Fractal,
    Age,
    Hour,
    Season,
    Wind,
    /// Whether the tree stands alone or in a forest.
    Company,
    /// The pointer's tool: pull, prune, plant or wall.
    Hand,
    /// Recursion depth: levels, rounds or order.
    Depth,
    Branches,
    Number(Quantity),
    Colours,
    Leaves,
    /// Flat or 3D.
    Volume,
}

/// A scene's dials in three tiers of priority, each in display order.
pub struct Layers {
    /// Always shown in the dock.
    pub first: Vec<Dial>,
    /// Shown in the dock of a wide window, and under "More" in a narrow one.
    pub second: Vec<Dial>,
    /// Shown under "More".
    pub third: Vec<Dial>,
}

impl Layers {
    pub fn of(settings: &Settings) -> Self {
        use Dial::{
            Age, Branches, Colours, Company, Depth, Fractal, Hand, Hour, Leaves, Season, Volume, Wind,
        };
        use Quantity::{Balance, Curl, Lean, Randomness, Thickness, Twist};
        let (angle, ratio, has_volume) = (Dial::ANGLE, Dial::Number(Quantity::Ratio), settings.has_volume());
        let (first, second, third): (&[Dial], &[Dial], Vec<Quantity>) = match settings.family() {
            Family::Life(_) => (&[Fractal, Age, Hour, Season, Wind, Company, Hand], &[], Vec::new()),
            Family::Tree(_) => (
                &[Fractal, angle, ratio, Depth, Branches],
                if has_volume {
                    &[Hour, Season, Wind, Company, Volume]
                } else {
                    &[Wind, Leaves, Colours, Volume]
                },
                vec![Lean, Balance, Curl, Randomness, Thickness, Twist],
            ),
            Family::LSystem(lsystem) => (
                match lsystem.dialect {
                    _ if has_volume => &[Fractal, angle, Depth, Hour, Wind, Company],
                    Dialect::Fractint => &[Fractal, angle, Depth, Wind, Colours],
                    _ => &[Fractal, angle, Depth, Wind, Colours, Volume],
                },
                &[],
                (0..lsystem.constants.len().min(2 * MAX_MAPS)).map(Quantity::Constant).collect(),
            ),
            Family::Ifs(_) => (
                &[Fractal, angle, ratio, Depth, Wind, Colours],
                &[],
                (0..MAX_MAPS)
                    .flat_map(|index| [Quantity::MapAngle(index), Quantity::MapScale(index)])
                    .collect(),
            ),
            Family::Pythagoras(_) | Family::Shape(_) => {
                (&[Fractal, angle, ratio, Depth, Wind, Colours], &[], Vec::new())
            }
        };
        let is_there =
            |dial: &Dial| !matches!(dial, Dial::Number(quantity) if quantity.of(settings).is_err());
        Self {
            first: first.iter().copied().filter(is_there).collect(),
            second: second.into(),
            third: third.into_iter().map(Dial::Number).filter(is_there).collect(),
        }
    }
}

impl Dial {
    pub const ANGLE: Self = Self::Number(Quantity::Angle);

    /// All the dials that a scene has, in display order.
    pub fn of(settings: &Settings) -> Vec<Self> {
        let Layers { first, second, third } = Layers::of(settings);
        [first, second, third].concat()
    }

    /// The dial that the Up and Down keys change.
    pub fn depth_of(settings: &Settings) -> Self {
        if settings.life.is_some() { Self::Age } else { Self::Depth }
    }

    pub fn name(self, settings: &Settings) -> String {
        match self {
            Self::Fractal => "Tree",
            Self::Age => "Age",
            Self::Hour => "Time",
            Self::Season => "Season",
            Self::Wind => "Wind",
            Self::Company => "Place",
            Self::Hand => "Hand",
            Self::Depth => depth::name(&settings.family()),
            Self::Branches => "Branches",
            Self::Number(quantity) => {
                return quantity.of(settings).map(|number| number.name).unwrap_or_default();
            }
            Self::Colours => "Colours",
            Self::Leaves => "Leaves",
            Self::Volume => "Shape",
        }
        .into()
    }

    /// Whether a value can be typed for this dial.
    pub fn takes_typing(self) -> bool {
        matches!(self, Self::Number(_) | Self::Depth | Self::Branches)
    }

    /// The main scene key that this dial sets, if it sets any.
    pub fn key(self, scene: &Scene) -> Option<String> {
        let key = match (self, scene.settings().family()) {
            (Self::Fractal | Self::Hand, _) => return None,
            (Self::Depth, Family::Tree(tree)) if tree.min_length > 0.0 && tree.depth == ENDLESS => {
                key!(tree.min_length)
            }
            (Self::Age | Self::Depth, family) => family.depth().0,
            (Self::Branches, _) => key!(tree.branches),
            (Self::Number(quantity), _) => return quantity.of(scene.settings()).ok()?.key(),
            (Self::Hour, _) => key!(light.elevation),
            (Self::Season, _) => key!(season.time),
            (Self::Wind, _) => key!(wind.strength),
            (Self::Company, _) => key!(forest.count),
            (Self::Colours, _) => key!(style.palette),
            (Self::Leaves, _) => key!(leaves.shape),
            (Self::Volume, Family::LSystem(_)) => key!(lsystem.volume),
            (Self::Volume, _) => key!(tree.volume),
        };
        Some(key.into())
    }

    /// Labelled positions on this dial's slider. A click near one snaps to it.
    pub fn marks(self) -> &'static [(f64, &'static str)] {
        match self {
            Self::Hour => &day::MARKS,
            Self::Season => &[
                (season::WINTER, "winter"),
                (season::SPRING, "spring"),
                (season::SUMMER, "summer"),
                (season::AUTUMN, "autumn"),
            ],
            _ => &[],
        }
    }
}

/// A view of a scene that reads the dials' values and builds the edits that change them.
#[derive(Clone, Copy)]
pub struct DialReader<'a> {
    pub scene: &'a Scene,
    /// The scene's settings with keyframes applied, and with the age that is currently displayed.
    pub settings: &'a Settings,
    pub latitude_degrees: f64,
    pub level_counter: &'a LevelCounter,
}

impl<'a> DialReader<'a> {
    pub fn day(self) -> sun::Day {
        sun::Day::new(self.latitude_degrees, season::of(self.settings))
    }

    fn age(self) -> f64 {
        self.settings.life.as_ref().map_or(0.0, |life| life.age)
    }

    /// The number of levels that the figure draws.
    pub fn levels(self) -> u32 {
        self.level_counter.levels(self.settings)
    }

    fn number(self, quantity: Quantity) -> Option<Number<'a>> {
        quantity.of(self.settings).ok()
    }

    /// The edit that gives a tree `count` branches from each tip, or the reason why there is none.
    pub fn branched(self, count: usize) -> Result<Vec<Edit>, String> {
        let tree = self
            .settings
            .tree
            .as_ref()
            .ok_or("Only a branching tree has a number of branches. Home leads to one")?;
        if !u8::try_from(count).is_ok_and(|count| BRANCH_COUNTS.contains(&count)) {
            return Err(format!(
                "A fan has from {} to {} branches",
                BRANCH_COUNTS.start(),
                BRANCH_COUNTS.end()
            ));
        }
        Ok(vec![quantity::tree::fanned(tree, count)])
    }

    fn branch_count(self) -> usize {
        self.settings.tree.as_ref().map_or(0, |tree| tree.branches.len())
    }

    /// A dial's value as text. Empty for a dial whose value is not stored in the scene.
    pub fn reading(self, dial: Dial) -> String {
        let settings = self.settings;
        match dial {
            Dial::Fractal | Dial::Hand => String::new(),
            Dial::Age => super::words::counted(self.age().floor(), "year"),
            Dial::Hour => day::reading(self.day().hour(&settings.light), &settings.light),
            Dial::Season => season::month(season::of(settings), self.latitude_degrees < 0.0).into(),
            Dial::Wind => air::beaufort(settings.wind.strength).into(),
            Dial::Company => if settings.forest.count > 0 { "in a wood" } else { "alone" }.into(),
            Dial::Depth => depth::reading(&settings.family(), self.levels()),
            Dial::Branches => self.branch_count().to_string(),
            Dial::Number(quantity) => {
                self.number(quantity).map(|number| number.reading()).unwrap_or_default()
            }
            Dial::Colours if settings.style.palette == Palette::None => "its own".into(),
            Dial::Colours => <&str>::from(settings.style.palette).into(),
            Dial::Leaves if settings.leaves.shape == LeafShape::Leaf => "plain".into(),
            Dial::Leaves => <&str>::from(settings.leaves.shape).into(),
            Dial::Volume => if settings.has_volume() { "3D" } else { "flat" }.into(),
        }
    }

    /// A dial's slider position in [0, 1], or `None` if it is not a slider.
    pub fn position(self, dial: Dial) -> Option<f64> {
        let position = match dial {
            Dial::Age => (self.age() / OLDEST_YEARS).powf(AGE_POWER.recip()),
            Dial::Hour => day::position(self.day(), self.day().hour(&self.settings.light)),
            Dial::Season => season::of(self.settings),
            Dial::Wind => self.settings.wind.strength / STRONGEST_WIND,
            Dial::Number(quantity) => self.number(quantity)?.position(),
            _ => return None,
        };
        Some(position.clamp(0.0, 1.0))
    }

    /// The edits that move a dial's slider to `position`.
    pub fn slid(self, dial: Dial, position: f64) -> Vec<Edit> {
        match dial {
            Dial::Age => self.age_edits((OLDEST_YEARS * position.powf(AGE_POWER)).round().max(1.0)),
            Dial::Hour => sun::edits(self.settings, &self.day().light(day::hour(self.day(), position))),
            Dial::Season => season::edits(self.scene.settings(), position.min(0.999)),
            Dial::Wind => wind_edits(position * STRONGEST_WIND),
            Dial::Number(quantity) => {
                self.number(quantity).map(|number| number.slid(position)).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    /// The edits for `steps` key presses, or the reason why there are none. Only a number or the age takes several
    /// steps at once.
    pub fn stepped(self, dial: Dial, steps: i8, is_fine: bool) -> Result<Vec<Edit>, String> {
        let (settings, direction) = (self.settings, steps.signum());
        let sign = f64::from(direction);
        let to_next = |stops: &[f64]| {
            let here = self.position(dial).unwrap_or(0.0);
            let ahead = |stop: &f64| ((stop - here) * sign - 0.02).rem_euclid(1.0);
            let next = stops.iter().copied().min_by(|a, b| ahead(a).total_cmp(&ahead(b))).unwrap_or(here);
            self.slid(dial, if is_fine { (here + 0.01 * sign).rem_euclid(1.0) } else { next })
        };
        let is_barren = settings.leaves.shape == LeafShape::None && settings.style.ground.w == 0.0;
        let key = |key: &str, direction| {
            tuner::step(self.scene.values(), key, direction, false).into_iter().collect()
        };
        Ok(match dial {
            Dial::Hour | Dial::Season | Dial::Company if !settings.has_volume() => {
                let what = ["a time of day", "seasons", "a wood"]
                    [usize::from(dial != Dial::Hour) + usize::from(dial == Dial::Company)];
                let advice =
                    if Dial::of(settings).contains(&Dial::Volume) { ". T makes this one 3D" } else { "" };
                return Err(format!("Only a tree in 3D has {what}{advice}"));
            }
            Dial::Season if is_barren => {
                return Err("This figure has no leaves and no ground for a season to show on".into());
            }
            Dial::Age if self.age() + sign < 1.0 && direction < 0 => {
                return Err("It cannot be younger".into());
            }
            Dial::Age => self.age_edits(
                (self.age().floor() + f64::from(steps)).clamp(1.0, crate::family::life::table::OLDEST),
            ),
            Dial::Hour => to_next(&day::STOPS),
            Dial::Season => to_next(&SEASON_STOPS),
            Dial::Wind => match air::force(settings.wind.strength).checked_add_signed(direction.into()) {
                Some(force @ ..=12) => wind_edits(air::strength_of(force)),
                _ => {
                    return Err(format!(
                        "The wind is {} already",
                        if direction < 0 { "calm" } else { "a hurricane" }
                    ));
                }
            },
            Dial::Company => toggle_forest(self.scene),
            Dial::Number(quantity) => quantity.of(settings)?.stepped(steps, is_fine)?,
            Dial::Branches => self.branched(self.branch_count().saturating_add_signed(direction.into()))?,
            Dial::Colours => {
                // Wrapping around skips the palette "none", which would leave the figure without its colours.
                let palette = settings.style.palette;
                let is_at_end = palette == if direction > 0 { Palette::Ink } else { Palette::Spring };
                let mut edits: Vec<Edit> =
                    key(key!(style.palette), direction * if is_at_end { 2 } else { 1 });
                // A Pythagoras tree's explicit fill colours would override any palette.
                let fills =
                    [key!(pythagoras.fill), key!(pythagoras.triangle_fill), key!(pythagoras.trunk_fill)];
                edits.extend(fills.map(|fill| Edit::Remove(fill.into())));
                edits
            }
            Dial::Leaves => key(key!(leaves.shape), direction),
            Dial::Fractal | Dial::Hand | Dial::Depth | Dial::Volume => Vec::new(),
        })
    }

    /// Carries over to `other` the season, light, wind and forest that the user has changed since this scene was
    /// `first`. Applies only if both are living trees and `other` has no forest of its own.
    pub fn carried(self, first: &Scene, other: Scene) -> Scene {
        if self.settings.life.is_none()
            || other.settings().life.is_none()
            || other.settings().forest.count > 0
        {
            return other;
        }
        let is_turned = |dial: &Dial| {
            dial.key(first).is_some_and(|key| first.values().get(&key) != self.scene.values().get(&key))
        };
        [Dial::Season, Dial::Hour, Dial::Wind, Dial::Company].into_iter().filter(is_turned).fold(
            other,
            |scene, dial| {
                let edits = match self.position(dial) {
                    Some(position) => {
                        DialReader { scene: &scene, settings: scene.settings(), ..self }.slid(dial, position)
                    }
                    None if self.settings.forest.count > 0 => toggle_forest(&scene),
                    None => Vec::new(),
                };
                scene.edited(&edits).unwrap_or(scene)
            },
        )
    }

    fn age_edits(self, years: f64) -> Vec<Edit> {
        let repeats = self.settings.growth.repeat.then(|| Edit::Remove(key!(growth.repeat).into()));
        let edits = [Edit::number(key!(life.age), years), Edit::Remove(key!(life.planted).into())];
        edits.into_iter().chain(repeats).collect()
    }
}

fn wind_edits(strength: f64) -> Vec<Edit> {
    vec![Edit::number(key!(wind.strength), tidy(strength, 2))]
}

/// The edits that toggle the forest. Earlier forest settings are kept; a new forest is spaced so that crowns just meet.
fn toggle_forest(scene: &Scene) -> Vec<Edit> {
    let settings = scene.settings();
    if settings.forest.count > 0 {
        return vec![Edit::number(key!(forest.count), 0.0)];
    }
    let spacing =
        settings.life.as_ref().map_or(0.7, |life| tidy(0.82 * life.spread / LAND_CM, 2).clamp(0.3, 3.0));
    let size = settings.life.as_ref().map_or(1.0, |life| life.spread.max(0.75 * life.height) / LAND_CM);
    let shape = [
        (key!(forest.spacing), spacing),
        (key!(forest.glade), tidy(GLADE_TREE_SIZES * size, 2)),
        (key!(forest.clearings), 0.1),
        (key!(camera.lens), GLADE_LENS_DEGREES),
    ];
    let shape = shape.into_iter().filter(|(key, _)| !scene.writes(key));
    let numbers = [(key!(forest.count), FOREST_TREES)].into_iter().chain(shape);
    let ground = (settings.style.ground.w == 0.0).then(|| Edit::text(key!(style.ground), "#61763a"));
    numbers.map(|(key, number)| Edit::number(key, number)).chain(ground).collect()
}
