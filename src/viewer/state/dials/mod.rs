//! The first layer of controls. Each dial reads a scene in people's words, and sets whatever keys it needs.

mod day;

use super::depth;
use super::tuner;
use crate::almanac::{season, sun};
use crate::motion::air;
use crate::rules::plan::site::LAND_CM;
use crate::scene::edit::{Edit, tidy};
use crate::scene::grammar::Grammar;
use crate::scene::settings::{Dialect, Family, LeafShape, Palette, Settings};
use crate::scene::{Scene, key};

/// The ends of the sliders.
const OLDEST_YEARS: f64 = 200.0;
const STRONGEST_WIND: f64 = 1.2;
const WIDEST_DEGREES: f64 = 120.0;
/// The first years change the most, so they have more of the timeline.
const AGE_POWER: f64 = 1.5;
const WOOD_TREES: f64 = 2000.0;
/// In a glade of so many tree sizes, a lens of so many degrees sees all of the tree from inside it.
const GLADE: (f64, f64) = (1.5, 46.0);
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
    Depth,
    Angle,
    Colours,
    Leaves,
    Volume,
}

impl Dial {
    /// Those of a scene, in the order in which they are shown.
    pub fn of(settings: &Settings) -> &'static [Self] {
        use Dial::{Age, Angle, Colours, Company, Depth, Figure, Hand, Hour, Leaves, Season, Volume, Wind};
        match settings.family() {
            Family::Life(_) => &[Figure, Age, Hour, Season, Wind, Company, Hand],
            Family::LSystem(_) if settings.has_volume() => &[Figure, Depth, Angle, Hour, Wind, Company],
            _ if settings.has_volume() => &[Figure, Depth, Hour, Season, Wind, Company, Volume],
            Family::Tree(_) => &[Figure, Depth, Angle, Wind, Leaves, Colours, Volume],
            Family::LSystem(lsystem) if lsystem.dialect != Dialect::Fractint => {
                &[Figure, Depth, Angle, Wind, Colours, Volume]
            }
            _ => &[Figure, Depth, Angle, Wind, Colours],
        }
    }

    pub fn name(self, settings: &Settings) -> &'static str {
        match self {
            Self::Figure => "Tree",
            Self::Age => "Age",
            Self::Hour => "Time",
            Self::Season => "Season",
            Self::Wind => "Wind",
            Self::Company => "Place",
            Self::Hand => "Hand",
            Self::Depth => "Detail",
            Self::Angle if settings.ifs.is_some() => "Twist",
            Self::Angle => "Angle",
            Self::Colours => "Colours",
            Self::Leaves => "Leaves",
            Self::Volume => "Shape",
        }
    }

    /// The scene's key that it sets first.
    pub fn key(self, scene: &Scene) -> Option<String> {
        let key = match (self, scene.settings().family()) {
            (Self::Figure | Self::Hand, _) => return None,
            (Self::Depth, Family::Tree(tree)) if tree.min_length > 0.0 => key!(tree.min_length),
            (Self::Age | Self::Depth, family) => family.depth().0,
            (Self::Angle, _) => return tuner::angle(scene, 0.0).first().map(|edit| edit.key().into()),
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
}

impl Gauge<'_> {
    fn day(self) -> sun::Day {
        sun::Day::new(self.latitude_degrees, season::of(self.settings))
    }

    fn age(self) -> f64 {
        self.settings.life.as_ref().map_or(0.0, |life| life.age)
    }

    fn has_angle(self) -> bool {
        self.settings
            .lsystem
            .as_ref()
            .is_none_or(|lsystem| Grammar::read(lsystem).is_ok_and(|grammar| grammar.uses_angle()))
    }

    /// The mean of the branches' angles, where there is such a thing.
    fn angle(self) -> Option<f64> {
        let edits = tuner::angle(self.scene, 0.0);
        let angles = edits.iter().filter_map(|edit| self.scene.values().number(edit.key())).map(f64::abs);
        let (count, sum) =
            angles.fold((0.0, 0.0), |(count, sum), angle| (count + f64::from(angle > 0.0), sum + angle));
        (self.settings.ifs.is_none() && !edits.is_empty() && self.has_angle())
            .then(|| sum / f64::max(count, 1.0))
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
            Dial::Depth => depth::reading(&settings.family()),
            Dial::Angle if !self.has_angle() => "in its rules".into(),
            Dial::Angle => {
                self.angle().map_or("left or right".into(), |angle| format!("{}°", tidy(angle, 1)))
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
            Dial::Angle => self.angle()? / WIDEST_DEGREES,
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
            Dial::Angle => {
                let most = if self.settings.pythagoras.is_some() { 89.0 } else { WIDEST_DEGREES };
                let wanted = (position * WIDEST_DEGREES).round().clamp(1.0, most);
                tuner::angle(self.scene, tidy(wanted - self.angle().unwrap_or(wanted), 1))
            }
            _ => Vec::new(),
        }
    }

    /// The edits for one press of a key, or why there are none.
    pub fn stepped(self, dial: Dial, direction: i8, is_fine: bool) -> Result<Vec<Edit>, String> {
        let (settings, way) = (self.settings, f64::from(direction));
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
            Dial::Angle if !self.has_angle() => {
                return Err(
                    "This grammar gives each turn its own angle. All settings has its constants".into()
                );
            }
            Dial::Age if self.age() + way < 1.0 && direction < 0 => return Err("It cannot be younger".into()),
            Dial::Age => self.aged((self.age().floor() + way).min(crate::family::life::table::OLDEST)),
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
            Dial::Angle => tuner::angle(self.scene, way * if is_fine { 0.1 } else { 1.0 }),
            Dial::Colours => {
                // Going round passes over "none", which would leave it without its colours.
                let palette = settings.style.palette;
                let is_at_end = palette == if direction > 0 { Palette::Ink } else { Palette::Spring };
                key(key!(style.palette), direction * if is_at_end { 2 } else { 1 })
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
