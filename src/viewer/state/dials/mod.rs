//! The first layer of controls. Each dial reads a scene in people's words, and sets whatever keys it needs.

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

/// The ends of the sliders.
const OLDEST_YEARS: f64 = 200.0;
const STRONGEST_WIND: f64 = 1.2;
/// The first years change the most, so they have more of the timeline.
const AGE_POWER: f64 = 1.5;
const WOOD_TREES: f64 = 2000.0;
/// In a glade of so many tree sizes, a lens of so many degrees sees all of the tree from inside it.
const GLADE: (f64, f64) = (1.5, 46.0);
/// The numbers of branches that the digits and the dock offer.
pub const BRANCH_COUNTS: std::ops::RangeInclusive<u8> = 2..=6;
/// The dock has controls for so many of a function system's maps, or twice as many of a grammar's constants.
const MOST_MAPS: usize = 8;
/// A key steps through these times of year, in each of which something else is seen.
const SEASON_STOPS: [f64; 8] =
    [season::WINTER, 0.22, season::SPRING, 0.39, season::SUMMER, 0.68, season::AUTUMN, 0.85];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dial {
    /// Which preset or entry is shown.
    Figure,
    Age,
    Hour,
    Season,
    Wind,
    Company,
    Hand,
    /// Levels, rounds or order.
    Depth,
    Branches,
    Number(Quantity),
    Colours,
    Leaves,
    Volume,
}

/// A scene's dials, in the order in which they are shown.
pub struct Layers {
    /// Always in the dock.
    pub first: Vec<Dial>,
    /// In the dock of a wide window, and under More in a narrow one.
    pub second: Vec<Dial>,
    /// Under More.
    pub third: Vec<Dial>,
}

impl Layers {
    pub fn of(settings: &Settings) -> Self {
        use Dial::{
            Age, Branches, Colours, Company, Depth, Figure, Hand, Hour, Leaves, Season, Volume, Wind,
        };
        use Quantity::{Balance, Curl, Lean, Randomness, Thickness, Twist};
        let (angle, ratio, has_volume) = (Dial::ANGLE, Dial::Number(Quantity::Ratio), settings.has_volume());
        let (first, second, third): (&[Dial], &[Dial], Vec<Quantity>) = match settings.family() {
            Family::Life(_) => (&[Figure, Age, Hour, Season, Wind, Company, Hand], &[], Vec::new()),
            Family::Tree(_) => (
                &[Figure, angle, ratio, Depth, Branches],
                if has_volume {
                    &[Hour, Season, Wind, Company, Volume]
                } else {
                    &[Wind, Leaves, Colours, Volume]
                },
                vec![Lean, Balance, Curl, Randomness, Thickness, Twist],
            ),
            Family::LSystem(lsystem) => (
                match lsystem.dialect {
                    _ if has_volume => &[Figure, angle, Depth, Hour, Wind, Company],
                    Dialect::Fractint => &[Figure, angle, Depth, Wind, Colours],
                    _ => &[Figure, angle, Depth, Wind, Colours, Volume],
                },
                &[],
                (0..lsystem.constants.len().min(2 * MOST_MAPS)).map(Quantity::Constant).collect(),
            ),
            Family::Ifs(_) => (
                &[Figure, angle, ratio, Depth, Wind, Colours],
                &[],
                (0..MOST_MAPS)
                    .flat_map(|index| [Quantity::MapAngle(index), Quantity::MapScale(index)])
                    .collect(),
            ),
            Family::Pythagoras(_) | Family::Shape(_) => {
                (&[Figure, angle, ratio, Depth, Wind, Colours], &[], Vec::new())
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

    /// All that a scene has.
    pub fn of(settings: &Settings) -> Vec<Self> {
        let Layers { first, second, third } = Layers::of(settings);
        [first, second, third].concat()
    }

    /// The dial that Up and Down turn.
    pub fn depth_of(settings: &Settings) -> Self {
        if settings.life.is_some() { Self::Age } else { Self::Depth }
    }

    pub fn name(self, settings: &Settings) -> String {
        match self {
            Self::Figure => "Tree",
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

    /// Whether a value can be typed for it.
    pub fn takes_typing(self) -> bool {
        matches!(self, Self::Number(_) | Self::Depth | Self::Branches)
    }

    /// The scene's key that it sets first.
    pub fn key(self, scene: &Scene) -> Option<String> {
        let key = match (self, scene.settings().family()) {
            (Self::Figure | Self::Hand, _) => return None,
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

    /// Places on its slider that have a name. A click beside one goes there.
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

/// What the dials read and set.
#[derive(Clone, Copy)]
pub struct Gauge<'a> {
    pub scene: &'a Scene,
    /// With its keyframes applied, and its age as it is shown.
    pub settings: &'a Settings,
    pub latitude_degrees: f64,
    pub level_counter: &'a LevelCounter,
}

impl<'a> Gauge<'a> {
    pub fn day(self) -> sun::Day {
        sun::Day::new(self.latitude_degrees, season::of(self.settings))
    }

    fn age(self) -> f64 {
        self.settings.life.as_ref().map_or(0.0, |life| life.age)
    }

    /// The levels that are drawn.
    pub fn levels(self) -> u32 {
        self.level_counter.levels(self.settings)
    }

    fn number(self, quantity: Quantity) -> Option<Number<'a>> {
        quantity.of(self.settings).ok()
    }

    /// The edit that gives a tree so many branches from each tip, or why there is none.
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

    /// Empty for a dial that is not of the scene.
    pub fn reading(self, dial: Dial) -> String {
        let settings = self.settings;
        match dial {
            Dial::Figure | Dial::Hand => String::new(),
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

    /// From 0 to 1, if it is a slider.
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

    /// The edits that take a slider to a position.
    pub fn slid(self, dial: Dial, position: f64) -> Vec<Edit> {
        match dial {
            Dial::Age => self.aged((OLDEST_YEARS * position.powf(AGE_POWER)).round().max(1.0)),
            Dial::Hour => sun::edits(self.settings, &self.day().light(day::hour(self.day(), position))),
            Dial::Season => season::edits(self.scene.settings(), position.min(0.999)),
            Dial::Wind => blown(position * STRONGEST_WIND),
            Dial::Number(quantity) => {
                self.number(quantity).map(|number| number.slid(position)).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    /// The edits for so many presses of a key, or why there are none. Only a number or an age takes several at once.
    pub fn stepped(self, dial: Dial, steps: i8, is_fine: bool) -> Result<Vec<Edit>, String> {
        let (settings, direction) = (self.settings, steps.signum());
        let way = f64::from(direction);
        let to_next = |stops: &[f64]| {
            let here = self.position(dial).unwrap_or(0.0);
            let ahead = |stop: &f64| ((stop - here) * way - 0.02).rem_euclid(1.0);
            let next = stops.iter().copied().min_by(|a, b| ahead(a).total_cmp(&ahead(b))).unwrap_or(here);
            self.slid(dial, if is_fine { (here + 0.01 * way).rem_euclid(1.0) } else { next })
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
            Dial::Age if self.age() + way < 1.0 && direction < 0 => return Err("It cannot be younger".into()),
            Dial::Age => self
                .aged((self.age().floor() + f64::from(steps)).clamp(1.0, crate::family::life::table::OLDEST)),
            Dial::Hour => to_next(&day::STOPS),
            Dial::Season => to_next(&SEASON_STOPS),
            Dial::Wind => match air::force(settings.wind.strength).checked_add_signed(direction.into()) {
                Some(force @ ..=12) => blown(air::strength_of(force)),
                _ => {
                    return Err(format!(
                        "The wind is {} already",
                        if direction < 0 { "calm" } else { "a hurricane" }
                    ));
                }
            },
            Dial::Company => company(self.scene),
            Dial::Number(quantity) => quantity.of(settings)?.stepped(steps, is_fine)?,
            Dial::Branches => self.branched(self.branch_count().saturating_add_signed(direction.into()))?,
            Dial::Colours => {
                // Going round passes over "none", which would leave it without its colours.
                let palette = settings.style.palette;
                let is_at_end = palette == if direction > 0 { Palette::Ink } else { Palette::Spring };
                let mut edits: Vec<Edit> =
                    key(key!(style.palette), direction * if is_at_end { 2 } else { 1 });
                // Squares that have fills of their own would keep them under any palette.
                let fills =
                    [key!(pythagoras.fill), key!(pythagoras.triangle_fill), key!(pythagoras.trunk_fill)];
                edits.extend(fills.map(|fill| Edit::Remove(fill.into())));
                edits
            }
            Dial::Leaves => key(key!(leaves.shape), direction),
            Dial::Figure | Dial::Hand | Dial::Depth | Dial::Volume => Vec::new(),
        })
    }

    /// Another lone living tree, in the season, light, wind and wood to which this one has been set since it was `first`.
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
                        Gauge { scene: &scene, settings: scene.settings(), ..self }.slid(dial, position)
                    }
                    None if self.settings.forest.count > 0 => company(&scene),
                    None => Vec::new(),
                };
                scene.edited(&edits).unwrap_or(scene)
            },
        )
    }

    fn aged(self, years: f64) -> Vec<Edit> {
        let repeats = self.settings.growth.repeat.then(|| Edit::Remove(key!(growth.repeat).into()));
        let edits = [Edit::number(key!(life.age), years), Edit::Remove(key!(life.planted).into())];
        edits.into_iter().chain(repeats).collect()
    }
}

fn blown(strength: f64) -> Vec<Edit> {
    vec![Edit::number(key!(wind.strength), tidy(strength, 2))]
}

/// A wood that the scene has had before comes back as it was. In a new one the crowns just meet.
fn company(scene: &Scene) -> Vec<Edit> {
    let settings = scene.settings();
    if settings.forest.count > 0 {
        return vec![Edit::number(key!(forest.count), 0.0)];
    }
    let spacing =
        settings.life.as_ref().map_or(0.7, |life| tidy(0.82 * life.spread / LAND_CM, 2).clamp(0.3, 3.0));
    let size = settings.life.as_ref().map_or(1.0, |life| life.spread.max(0.75 * life.height) / LAND_CM);
    let shape = [
        (key!(forest.spacing), spacing),
        (key!(forest.glade), tidy(GLADE.0 * size, 2)),
        (key!(forest.clearings), 0.1),
        (key!(camera.lens), GLADE.1),
    ];
    let shape = shape.into_iter().filter(|(key, _)| !scene.writes(key));
    let numbers = [(key!(forest.count), WOOD_TREES)].into_iter().chain(shape);
    let ground = (settings.style.ground.w == 0.0).then(|| Edit::text(key!(style.ground), "#61763a"));
    numbers.map(|(key, number)| Edit::number(key, number)).chain(ground).collect()
}
