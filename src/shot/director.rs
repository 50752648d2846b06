//! Evaluates a scene at one moment into a shot: its figure, its age, its wind and its camera.
//!
//! A figure whose growth repeats starts again with the next seed each time, and its generation counts those restarts. A
//! dive is the continuous zoom that `camera.dive` sets. The fitted view is the one that frames the whole figure.

use std::sync::Arc;
use std::time::Duration;

use glam::{DVec3, UVec2, Vec3Swizzles};

use super::Shot;
use super::bounds::Bounds;
use super::cache::Cache;
use super::camera::dive::{self, Course, FLAT_CENTERING, SPATIAL_CENTERING};
use super::camera::eye::OrbitCamera;
use super::camera::standpoint::Standpoint;
use super::camera::{View, descent::Anchorable, hull::Extent, hull::Hull};
use super::overrides::Overrides;
use super::stage::{self, Maturity, Stage};
use super::{growing, refinement};
use crate::environment::terrain::{self, Terrain};
use crate::environment::woodland::WoodlandKey;
use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::figure::fractal::Fractal;
use crate::flat::pose::Pose;
use crate::motion::growth::{self, Progress};
use crate::motion::wind::Wind;
use crate::motion::{Moment, flashing, keyframes, season, smoothstep};
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::source::{Member, PlantSource};
use crate::platform::Instant;
use crate::rules::recipe::Recipe;
use crate::scene::Scene;
use crate::scene::settings::Settings;

/// Up to this zoom factor, wind and colour are as in the fitted view.
const WHOLE_ZOOM: f64 = 4.0;

/// Beyond this zoom factor a figure is always shown grown: f64 could not place a growing anchor.
const GROWING_ZOOM: f64 = 1e9;

/// During this fraction of its growth, a repeating figure's view eases from the last generation's fit to its own.
const REFITTING: f64 = 0.3;
/// The ground that is shown under a flat figure, over the figure's height.
const GROUND_SHARE: f64 = 0.04;

/// Makes shots, and keeps what the next one can reuse.
#[derive(Default)]
pub struct Director {
    cache: Cache,
    /// How long a shot may wait for the simulation of growth. After that it shows the plant younger.
    pub time_budget: Option<Duration>,
    /// The extent at the last age that was reached in time, which holds the view still while the simulation catches up.
    last_extent: Option<Extent>,
}

/// A figure as far as it has grown.
struct Grown {
    figure: Figure,
    age: f64,
    is_behind: bool,
    extent: Extent,
}

/// What the steps that set up a 3D shot share.
#[derive(Clone, Copy)]
struct Setup<'a> {
    plant: &'a Arc<dyn PlantSource>,
    hull: &'a Hull,
    moment: Moment,
    deadline: Option<Instant>,
}

impl Setup<'_> {
    fn camera(&self, settings: &Settings) -> OrbitCamera {
        let camera = OrbitCamera::new(&settings.camera, self.moment);
        let profile = self.plant.profile();
        let extra_tilt =
            profile.land_unit.map_or(0.0, |_| growing::extra_tilt(self.hull, profile.is_seen_close));
        // The extra tilt fades out as the camera's own nears the vertical.
        OrbitCamera { tilt: camera.tilt + extra_tilt * camera.tilt.cos().powi(4), ..camera }
    }

    fn terrain(&self, settings: &Settings) -> Terrain {
        Terrain::new(settings, self.plant.profile().land_unit.unwrap_or(self.hull.size()))
    }
}

impl Director {
    pub fn shot(&mut self, scene: &Scene, moment: Moment, size: UVec2) -> Result<Shot> {
        self.shot_with(scene, moment, size, &Overrides::default())
    }

    pub fn shot_with(
        &mut self,
        scene: &Scene,
        moment: Moment,
        size: UVec2,
        overrides: &Overrides,
    ) -> Result<Shot> {
        self.evaluate(scene.settings(), moment, size, overrides).map_err(|error| error.within(scene.name()))
    }

    fn evaluate(
        &mut self,
        base: &Arc<Settings>,
        moment: Moment,
        size: UVec2,
        overrides: &Overrides,
    ) -> Result<Shot> {
        let settings = overrides.apply(keyframes::apply(base, moment));
        let growth = Progress::of(&settings, moment);
        let seed = settings.seed + growth.generation;
        let deadline = self.time_budget.map(|time_budget| Instant::now() + time_budget);
        let Grown { figure, age, is_behind, extent } =
            self.grow(base, &settings, growth, overrides, deadline)?;
        let years_per_second = flashing::years_per_second(base, moment) * overrides.playback_speed.max(1.0);
        let settings = with_season(settings, age, years_per_second);
        let setup = figure.plant().zip(extent.hull.as_ref()).map(|(plant, hull)| Setup {
            plant,
            hull,
            moment,
            deadline,
        });
        let fitted = match setup {
            Some(setup) => setup.hull.fitted(setup.camera(&settings), size, &settings.style),
            None => View::fitted(&extent.bounds, size, figure.pen_px().unwrap_or(0.0)),
        };
        let mut shot = Shot {
            view: overrides.view.clone().unwrap_or_else(|| View::of(&settings.camera, &fitted)),
            wind: Wind::at(&settings, moment),
            touches: overrides.touches.clone(),
            progress: growth.share,
            settings,
            figure: figure.clone(),
            seed,
            size,
            bounds: extent.bounds,
            fitted,
            log_zoom: 0.0,
            is_dive_ending: false,
            focus: 0.0,
            refinement: 0.0,
            age,
            is_behind,
            stage: None,
        };
        if let Some((setup, eye)) = setup.zip(shot.settings.camera.eye) {
            self.set_on_foot(&mut shot, eye.into(), setup)?;
            return Ok(shot);
        }
        let is_diving = overrides.view.is_none() && moment.period.is_none();
        let dived = if is_diving { dive::log_zoom(&shot.settings, moment.seconds) } else { 0.0 };
        let course = match setup.filter(|_| dived > 0.0 && figure.fractal().is_none()) {
            // Without rules there is no branch to anchor on, so the dive heads for a twig.
            Some(setup) => {
                let tips = setup.plant.tips(&shot.specimen());
                let (view, is_ending) = growing::dive(&shot.view, &tips, base.camera.turn, dived);
                shot.view = view;
                zoom(&mut shot, 0.0)?;
                shot.is_dive_ending = is_ending;
                None
            }
            None => zoom(&mut shot, dived)?,
        };
        match setup {
            Some(setup) => self.set_in_space(&mut shot, course.as_ref(), setup)?,
            None => self.set_flat(&mut shot, course.as_ref())?,
        }
        Ok(shot)
    }

    /// Compiles the figure, simulates it up to the moment's age if it has one, and finds its extent.
    fn grow(
        &mut self,
        base: &Arc<Settings>,
        settings: &Settings,
        growth: Progress,
        overrides: &Overrides,
        deadline: Option<Instant>,
    ) -> Result<Grown> {
        let mut recipe = Recipe::new(settings, settings.seed + growth.generation);
        recipe.deepening.ungrown_fraction = overrides.ungrown_fraction;
        let Some(final_age) = settings.family().rules().final_age() else {
            let extent = self.extent(base, growth)?;
            return Ok(Grown { figure: self.cache.figure(&recipe)?, age: 0.0, is_behind: false, extent });
        };
        let (figure, oldest) = match overrides.unpruned.clone() {
            Some(unpruned) => unpruned,
            None => (self.cache.figure(&recipe)?, f64::MAX),
        };
        let plant = figure.plant().ok_or_else(|| Error::new("a flat figure has no age"))?;
        let wanted = growth::age(final_age, growth.share).min(oldest);
        let age = plant.grow(Member::Own(0), wanted, deadline)?;
        let followed = || {
            plant
                .envelope(age)
                .map(|envelope| growing::extent(&envelope, plant.profile().is_seen_close, base.wind.strength))
        };
        let extent = self.last_extent.filter(|_| age < wanted).or_else(followed);
        let extent = extent.map_or_else(|| self.extent(base, growth), Ok)?;
        self.last_extent = (age == wanted).then_some(extent).or(self.last_extent);
        Ok(Grown { figure, age, is_behind: age < wanted, extent })
    }

    /// Finishes a 2D shot: adds the levels that its zoom asks for, bends it in the wind, and follows the dive.
    fn set_flat(&mut self, shot: &mut Shot, course: Option<&Course>) -> Result<()> {
        if let Some(fractal) = shot.figure.fractal().filter(|_| shot.refinement > 0.0) {
            let mut recipe = Recipe::new(&shot.settings, shot.seed);
            recipe.deepening.added = Some(refinement::added_levels(fractal, shot.refinement));
            shot.figure = self.cache.figure(&recipe)?;
        }
        if let Some(bent) = shot.figure.fractal().and_then(|fractal| fractal.bent(&shot.wind, shot.focus)) {
            shot.figure = bent.into();
        }
        let Some(fractal) = shot.figure.fractal() else { return Ok(()) };
        let grown = Pose { focus: shot.focus, refinement: shot.refinement, ..fractal.pose(&shot.wind, 1.0) };
        shot.view.z = 0.0;
        if let Some(course) = course {
            let lag = (shot.settings.camera.dive_lag, fractal.plan.root_size);
            shot.view = course.view(&shot.view, &grown, shot.seed, FLAT_CENTERING, lag);
        }
        if shot.progress < 1.0 {
            shot.view = shot.view.unanchored(&grown, shot.seed);
        }
        Ok(())
    }

    /// Sets up an orbiting camera, which drifts with `camera.drift` and stays above the ground.
    fn set_in_space(&mut self, shot: &mut Shot, course: Option<&Course>, setup: Setup) -> Result<()> {
        let (settings, mut whole) = (&shot.settings, shot.view.clone());
        if let Some(spatial) = shot.figure.fractal().and_then(Fractal::spatial) {
            let (focus, refinement, renewal) = (shot.focus, shot.refinement, shot.renewal());
            let grown = SpatialPose { wind: &shot.wind, focus, refinement, renewal, ..spatial };
            if let Some(course) = course {
                let lag = (settings.camera.dive_lag, spatial.plan.root_size);
                shot.view = course.view(&shot.view, &grown, shot.seed, SPATIAL_CENTERING, lag);
            }
            whole = shot.view.unanchored(&grown, shot.seed);
        }
        let (camera, terrain) = (setup.camera(settings), setup.terrain(settings));
        let (start, height) = (whole.point(), whole.height.max(1e-300));
        let drifted = start + terrain::drift(settings.camera.drift, setup.moment) * terrain.unit;
        let floor = terrain.height((drifted + camera.axes().z_axis * camera.distance() * whole.height).xz());
        let carried = if shot.view.anchor.is_empty() {
            drifted + DVec3::Y * floor.max(0.0) - start
        } else {
            DVec3::ZERO
        };
        let center = start + carried;
        let camera = if settings.style.ground.w > 0.0 {
            camera.above_ground((center.y - floor) / height)
        } else {
            camera
        };
        if shot.progress < 1.0 {
            shot.view = View { height, ..whole };
        }
        shot.stage = Some(Stage { carried, ..self.stage(shot, (camera, center, height), setup)? });
        Ok(())
    }

    /// Sets up a first-person camera at `eye`.
    fn set_on_foot(&mut self, shot: &mut Shot, eye: DVec3, setup: Setup) -> Result<()> {
        let (camera, terrain) = (&shot.settings.camera, setup.terrain(&shot.settings));
        let (target, has_ground) =
            (View::of(camera, &shot.fitted).point(), shot.settings.style.ground.w > 0.0);
        let standpoint = Standpoint { eye, target }.moved(camera, setup.moment, &terrain, has_ground);
        let (eye, view) = standpoint.view(camera.lens, terrain.unit);
        let stage = self.stage(shot, (eye, view.point(), view.height), setup)?;
        (shot.view, shot.stage) = (view, Some(Stage { standpoint: Some(standpoint), ..stage }));
        Ok(())
    }

    /// The stage for a camera that looks at `center`, where its view is `height` high.
    fn stage(
        &mut self,
        shot: &mut Shot,
        (eye, center, height): (OrbitCamera, DVec3, f64),
        setup: Setup,
    ) -> Result<Stage> {
        let Setup { plant, hull, moment, deadline } = setup;
        let (settings, terrain) = (&shot.settings, setup.terrain(&shot.settings));
        // A plant that grows by age may be a seedling, which would make a poor hedge.
        let needs_filler = settings.family().rules().final_age().is_some();
        let species = self.cache.species(plant, settings, needs_filler)?;
        let has_own_species = settings.forest.count > 0 && settings.forest.species.is_empty();
        let (ages, is_done) = growing::grow_forest(&species, shot.age, has_own_species, deadline)?;
        shot.is_behind |= !is_done;
        Ok(Stage {
            eye,
            standpoint: None,
            hull: *hull,
            sun: stage::shining(&settings.light),
            filler: needs_filler.then_some(species.len() - 1),
            species,
            ages,
            maturity: Maturity::new(plant.as_ref(), settings, hull, shot.age, shot.progress),
            daylight: self.cache.daylight(settings.light.elevation, settings.sky.overcast as f32),
            center,
            height,
            carried: DVec3::ZERO,
            terrain,
            woodland: self.cache.woodland(WoodlandKey::new(settings, shot.seed, terrain, center.xz())),
            moment,
        })
    }

    /// The extent of the grown figure, which the fitted view frames.
    fn extent(&mut self, base: &Arc<Settings>, growth: Progress) -> Result<Extent> {
        let Extent { mut bounds, mut hull } = self.cache.fit(base, growth.generation)?;
        if growth.generation > 0 && !growth.is_withdrawing && growth.share < REFITTING {
            let before = self.cache.fit(base, growth.generation - 1)?;
            let share = smoothstep(0.0, REFITTING as f32, growth.share as f32).into();
            bounds = Bounds {
                low: before.bounds.low.lerp(bounds.low, share),
                high: before.bounds.high.lerp(bounds.high, share),
            };
            hull = before.hull.zip(hull).map(|(before, hull)| before.lerp(&hull, share));
        }
        if base.style.ground.w > 0.0 {
            bounds.low.y -= GROUND_SHARE * bounds.size().y;
        }
        Ok(Extent { bounds, hull })
    }
}

/// Lets the time of year follow the age where `life.seasons` asks for that, and weakens seasons that pass so quickly
/// that they would flash.
fn with_season(mut settings: Arc<Settings>, age: f64, years_per_second: f64) -> Arc<Settings> {
    if settings.life.as_ref().is_some_and(|life| life.seasons) {
        Arc::make_mut(&mut settings).season.time = Some(age + 0.5);
    }
    if settings.season.time.is_some() {
        Arc::make_mut(&mut settings).season.strength *= season::strength_at_pace(years_per_second);
    }
    settings
}

/// Sets the shot's zoom, and the focus and the refinement that follow from it. `dived` is the logarithm of the zoom
/// that the scene's own dive asks for. Returns that dive's course.
fn zoom(shot: &mut Shot, dived: f64) -> Result<Option<Course>> {
    let (fractal, path) = (shot.figure.fractal(), &shot.settings.camera.dive_path);
    let log_height = log_height(&shot.view, &shot.figure, shot.seed)?;
    let course = fractal
        .filter(|_| dived > 0.0)
        .map(|fractal| {
            Course::new(fractal, shot.seed, &shot.view, path, dived, refinement::follows_zoom(fractal))
        })
        .transpose()?;
    let reached = course.as_ref().map_or(0.0, |course| course.log_zoom);
    shot.is_dive_ending = course.as_ref().is_some_and(|course| course.is_ending);
    shot.log_zoom = shot.fitted.height.ln() - log_height + reached;
    // The wind goes on settling after a dive has come to rest: saved scenes depend on that.
    let log_height = log_height
        - if fractal.is_some_and(|fractal| fractal.tiers.is_bottomless()) { reached } else { dived };
    let focus = (WHOLE_ZOOM.ln() + log_height - shot.bounds.size().max_element().ln()).min(0.0);
    shot.focus = if shot.log_zoom > 0.0 { focus.max(-1e3 * shot.log_zoom) } else { 0.0 };
    shot.refinement = fractal.map_or(0.0, |fractal| {
        refinement::in_view(
            fractal,
            &shot.settings.leaves,
            shot.fitted.height.ln() - shot.log_zoom,
            shot.bounds.size().y,
        )
    });
    if shot.log_zoom > GROWING_ZOOM.ln() {
        shot.progress = 1.0;
    }
    Ok(course)
}

/// The logarithm of a view's height in scene units. Fails if the view is anchored on a branch that does not exist.
fn log_height(view: &View, figure: &Figure, seed: u64) -> Result<f64> {
    let Some(fractal) = figure.fractal() else {
        let error = || Error::new("camera.anchor: this plant has no numbered branches. Leave the anchor out");
        return view.anchor.is_empty().then(|| view.height.ln()).ok_or_else(error);
    };
    let by_rules = view.log_height(&fractal.plan)?;
    // Limbs in a dome, and twigs that a zoom puts out, are shorter than their rules say.
    let descents = match fractal.spatial() {
        Some(spatial) => spatial.descents(seed, &view.anchor),
        None if fractal.tiers.deepening.added.is_some() && !fractal.plan.is_traced() => {
            Pose::at_rest(&fractal.plan, &fractal.tiers).descents(seed, &view.anchor)
        }
        None => return Ok(by_rules),
    };
    Ok(view.height.ln() - descents.iter().map(|descent| descent.zoom.ln()).sum::<f64>())
}
