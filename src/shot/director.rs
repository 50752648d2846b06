//! Sets a scene up for one moment: its figure, its wind and its view.

use std::sync::Arc;
use std::time::Duration;

use glam::{DVec3, UVec2, Vec3Swizzles};

use super::Shot;
use super::bounds::Bounds;
use super::cache::{Cache, Extent};
use super::camera::dive::{self, Course, FLAT_CENTERING, SPATIAL_CENTERING};
use super::camera::eye::Eye;
use super::camera::standpoint::Standpoint;
use super::camera::{View, descent::Anchorage, hull::Hull};
use super::stage::{self, Stage};
use super::{life, refinement};
use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::flat::pose::Pose;
use crate::motion::growth::Progress;
use crate::motion::wind::Wind;
use crate::motion::{Moment, flashing, keyframes, season, smoothstep};
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::touch::Touches;
use crate::platform::Instant;
use crate::rules::plan::site::LAND_CM;
use crate::rules::recipe::Recipe;
use crate::scene::Scene;
use crate::scene::field::Field;
use crate::scene::settings::Settings;
use crate::scene::value::Value;
use crate::world::terrain::{self, Terrain};
use crate::world::woodland::Plot;

/// Up to this zoom factor, wind and colour are as in the fitted view.
const WHOLE_ZOOM: f64 = 4.0;

/// Beyond this zoom factor a figure is always shown grown: f64 could not place a growing anchor.
const GROWING_ZOOM: f64 = 1e9;

/// In this share of its growth, the view of a repeating figure moves on from the last one's.
const REFITTING: f64 = 0.3;
/// So much of the figure's height in ground is shown under it.
const GROUND_SHARE: f64 = 0.04;

/// What the viewer changes in a shot without changing the scene.
#[derive(Clone, Default)]
pub struct Overrides {
    pub view: Option<View>,
    pub standpoint: Option<Standpoint>,
    pub numbers: Vec<(&'static str, f64)>,
    /// Turns `camera.deepen` on.
    pub deepens: bool,
    /// See [`Deepening::unborn`](crate::rules::deepening::Deepening::unborn).
    pub unborn: f64,
    /// The scene's seconds for each real one. Above 1, seasons blend sooner.
    pub playback_speed: f64,
    pub touches: Touches,
    /// A living tree as it was before the cuts whose limbs are still falling, and the age that it had been given.
    pub unpruned: Option<(Arc<Figure>, f64)>,
}

#[derive(Default)]
pub struct Director {
    cache: Cache,
    /// How long a shot may wait for a living tree. After that it shows the tree younger, in the last view that it had.
    pub patience: Option<Duration>,
    last_extent: Option<Extent>,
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
        self.set(scene.settings(), moment, size, overrides).map_err(|error| error.within(scene.name()))
    }

    fn set(
        &mut self,
        base: &Arc<Settings>,
        moment: Moment,
        size: UVec2,
        overrides: &Overrides,
    ) -> Result<Shot> {
        let mut settings = keyframes::apply(base, moment);
        for (key, number) in &overrides.numbers {
            Arc::make_mut(&mut settings).set(key, &Value::Number(*number));
        }
        if let Some(Standpoint { eye, target }) = overrides.standpoint {
            let camera = &mut Arc::make_mut(&mut settings).camera;
            (camera.eye, camera.center) = (Some(eye.into()), target.to_array().map(Some));
            (camera.orbit, camera.drift) = (0.0, 0.0);
        }
        if overrides.deepens {
            Arc::make_mut(&mut settings).camera.deepen = true;
        }
        let growth = Progress::at(&settings.growth, moment);
        let (seed, deadline) =
            (settings.seed + growth.generation, self.patience.map(|patience| Instant::now() + patience));
        let unpruned = overrides.unpruned.as_ref().filter(|_| settings.life.is_some());
        let (unpruned, oldest) = unpruned.map_or((None, f64::MAX), |(figure, age)| (Some(figure), *age));
        let wanted = settings.life.as_ref().map(|life| life::age(life.age, growth.share).min(oldest));
        let extent = wanted.is_none().then(|| self.extent(base, growth)).transpose()?;
        let mut recipe = Recipe::new(&settings, seed);
        recipe.deepening.unborn = overrides.unborn;
        let figure = unpruned.cloned().map_or_else(|| self.cache.figure(&recipe), Ok)?;
        let (age, is_behind, Extent { bounds, hull }) = match (figure.lives.as_ref().zip(wanted), extent) {
            (Some((lives, wanted)), _) => {
                let age = lives.reach(0, wanted, deadline)?;
                let extent = self
                    .last_extent
                    .filter(|_| age < wanted)
                    .unwrap_or_else(|| life::extent(lives, age, base.wind.strength));
                self.last_extent = (age == wanted).then_some(extent).or(self.last_extent);
                (age, age < wanted, extent)
            }
            (None, extent) => (0.0, false, extent.ok_or_else(|| Error::new("it has no figure"))?),
        };
        if settings.life.as_ref().is_some_and(|life| life.seasons) {
            Arc::make_mut(&mut settings).season.time = Some(age + 0.5);
        }
        if settings.season.time.is_some() {
            let pace = flashing::years_per_second(base, moment) * overrides.playback_speed.max(1.0);
            Arc::make_mut(&mut settings).season.strength *= season::strength_at_pace(pace);
        }
        let fitted = match &hull {
            Some(hull) => hull.fitted(eye(&settings, hull, moment), size, &settings.style),
            None => View::fitted(&bounds, size, figure.plan.pen_px().unwrap_or(0.0)),
        };
        let mut shot = Shot {
            view: overrides.view.clone().unwrap_or_else(|| View::of(&settings.camera, &fitted)),
            wind: Wind::at(&settings, moment),
            touches: overrides.touches.clone(),
            progress: growth.share,
            settings,
            figure,
            seed,
            size,
            bounds,
            fitted,
            log_zoom: 0.0,
            is_dive_ending: false,
            focus: 0.0,
            refinement: 0.0,
            age,
            is_behind,
            stage: None,
        };
        if let Some((hull, eye)) = hull.zip(shot.settings.camera.eye) {
            self.set_on_foot(&mut shot, eye.into(), hull, moment, deadline)?;
            return Ok(shot);
        }
        let is_diving = overrides.view.is_none() && moment.period.is_none();
        let dived = if is_diving { dive::log_zoom(&shot.settings, moment.seconds) } else { 0.0 };
        let course = match shot.figure.lives.as_ref().filter(|_| dived > 0.0) {
            Some(lives) => {
                let (view, is_ending) =
                    life::dive(&shot.view, &lives.tips(shot.age), base.camera.turn, dived);
                shot.view = view;
                zoom(&mut shot, 0.0)?;
                shot.is_dive_ending = is_ending;
                None
            }
            None => zoom(&mut shot, dived)?,
        };
        match hull {
            Some(hull) => self.set_in_space(&mut shot, course.as_ref(), hull, moment, deadline)?,
            None => self.set_flat(&mut shot, course.as_ref())?,
        }
        Ok(shot)
    }

    fn set_flat(&mut self, shot: &mut Shot, course: Option<&Course>) -> Result<()> {
        if shot.refinement > 0.0 {
            let mut recipe = Recipe::new(&shot.settings, shot.seed);
            recipe.deepening.added = Some(refinement::added_levels(&shot.figure, shot.refinement));
            shot.figure = self.cache.figure(&recipe)?;
        }
        if let Some(bent) = shot.figure.bent(&shot.wind, shot.focus) {
            shot.figure = bent.into();
        }
        let grown =
            Pose { focus: shot.focus, refinement: shot.refinement, ..shot.figure.pose(&shot.wind, 1.0) };
        shot.view.z = 0.0;
        if let Some(course) = course {
            shot.view = course.view(&shot.view, &grown, shot.seed, FLAT_CENTERING, lag(shot));
        }
        if shot.progress < 1.0 {
            shot.view = shot.view.unanchored(&grown, shot.seed);
        }
        Ok(())
    }

    fn set_in_space(
        &mut self,
        shot: &mut Shot,
        course: Option<&Course>,
        hull: Hull,
        moment: Moment,
        deadline: Option<Instant>,
    ) -> Result<()> {
        let (Some(spatial), settings) = (shot.figure.spatial(), &shot.settings) else { return Ok(()) };
        let (focus, refinement, renewal) = (shot.focus, shot.refinement, shot.renewal());
        let grown = SpatialPose { wind: &shot.wind, focus, refinement, renewal, ..spatial };
        if let Some(course) = course {
            shot.view = course.view(&shot.view, &grown, shot.seed, SPATIAL_CENTERING, lag(shot));
        }
        let (whole, is_free) = (shot.view.unanchored(&grown, shot.seed), shot.view.anchor.is_empty());
        let (eye, terrain) = (eye(settings, &hull, moment), terrain(settings, &hull));
        let (start, height) = (whole.point(), whole.height.max(1e-300));
        let drifted = start + terrain::drift(settings.camera.drift, moment) * terrain.unit;
        let floor = terrain.height((drifted + eye.axes().z_axis * eye.distance() * whole.height).xz());
        let carried = if is_free { drifted + DVec3::Y * floor.max(0.0) - start } else { DVec3::ZERO };
        let center = start + carried;
        let eye =
            if settings.style.ground.w > 0.0 { eye.above_ground((center.y - floor) / height) } else { eye };
        if shot.progress < 1.0 {
            shot.view = View { height, ..whole };
        }
        shot.stage =
            Some(Stage { carried, ..self.stage(shot, (eye, center, height), hull, moment, deadline)? });
        Ok(())
    }

    fn set_on_foot(
        &mut self,
        shot: &mut Shot,
        eye: DVec3,
        hull: Hull,
        moment: Moment,
        deadline: Option<Instant>,
    ) -> Result<()> {
        let (camera, terrain) = (&shot.settings.camera, terrain(&shot.settings, &hull));
        let target = View::of(camera, &shot.fitted).point();
        let standpoint =
            Standpoint { eye, target }.moved(camera, moment, &terrain, shot.settings.style.ground.w > 0.0);
        let (eye, view) = standpoint.view(camera.lens, terrain.unit);
        let stage = self.stage(shot, (eye, view.point(), view.height), hull, moment, deadline)?;
        (shot.view, shot.stage) = (view, Some(Stage { standpoint: Some(standpoint), ..stage }));
        Ok(())
    }

    /// For an eye that looks at a centre, where its view has a height.
    fn stage(
        &mut self,
        shot: &mut Shot,
        (eye, center, height): (Eye, DVec3, f64),
        hull: Hull,
        moment: Moment,
        deadline: Option<Instant>,
    ) -> Result<Stage> {
        let (settings, terrain) = (&shot.settings, terrain(&shot.settings, &hull));
        let species = self.cache.species(&shot.figure, settings)?;
        let has_own_kind = settings.forest.count > 0 && settings.forest.species.is_empty();
        let (ages, is_done) = life::grow_forest(&species, shot.age, has_own_kind, deadline)?;
        shot.is_behind |= !is_done;
        Ok(Stage {
            eye,
            standpoint: None,
            hull,
            sun: stage::shining(&settings.light),
            species,
            ages,
            daylight: self.cache.daylight(settings.light.elevation, settings.sky.overcast as f32),
            center,
            height,
            carried: DVec3::ZERO,
            terrain,
            woodland: self.cache.woodland(Plot::new(settings, shot.seed, terrain, center.xz())),
            moment,
        })
    }

    /// What the fitted view holds.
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

fn eye(settings: &Settings, hull: &Hull, moment: Moment) -> Eye {
    let eye = Eye::new(&settings.camera, moment);
    let stoop = if settings.life.is_some() { life::stoop(hull) * eye.tilt.cos().powi(4) } else { 0.0 };
    Eye { tilt: eye.tilt + stoop, ..eye }
}

fn terrain(settings: &Settings, hull: &Hull) -> Terrain {
    Terrain::new(settings, if settings.life.is_some() { LAND_CM } else { hull.size() })
}

fn lag(shot: &Shot) -> (f64, f64) {
    (shot.settings.camera.dive_lag, shot.figure.plan.root_size)
}

/// Works out how close the view is, and all that follows from that. `dived` is the logarithm of the zoom that the
/// scene's own dive has been asked for.
fn zoom(shot: &mut Shot, dived: f64) -> Result<Option<Course>> {
    let (figure, path) = (&shot.figure, &shot.settings.camera.dive_path);
    let log_height = log_height(&shot.view, figure, shot.seed)?;
    let course = (dived > 0.0)
        .then(|| Course::new(figure, shot.seed, &shot.view, path, dived, refinement::follows_zoom(figure)))
        .transpose()?;
    let reached = course.as_ref().map_or(0.0, |course| course.log_zoom);
    shot.is_dive_ending = course.as_ref().is_some_and(|course| course.is_ending);
    shot.log_zoom = shot.fitted.height.ln() - log_height + reached;
    // The wind goes on settling after a dive has come to rest: saved scenes depend on that.
    let log_height = log_height - if figure.tiers.is_bottomless() { reached } else { dived };
    let focus = (WHOLE_ZOOM.ln() + log_height - shot.bounds.size().max_element().ln()).min(0.0);
    shot.focus = if shot.log_zoom > 0.0 { focus.max(-1e3 * shot.log_zoom) } else { 0.0 };
    shot.refinement = refinement::in_view(
        figure,
        &shot.settings.leaves,
        shot.fitted.height.ln() - shot.log_zoom,
        shot.bounds.size().y,
    );
    if shot.log_zoom > GROWING_ZOOM.ln() {
        shot.progress = 1.0;
    }
    Ok(course)
}

/// The logarithm of a view's height in scene units.
fn log_height(view: &View, figure: &Figure, seed: u64) -> Result<f64> {
    let by_rules = view.log_height(&figure.plan)?;
    // Limbs in a dome, and twigs that a zoom puts out, are shorter than their rules say.
    let descents = match figure.spatial() {
        Some(spatial) => spatial.descents(seed, &view.anchor),
        None if figure.tiers.deepening.added.is_some() && !figure.plan.is_traced() => {
            Pose::at_rest(&figure.plan, &figure.tiers).descents(seed, &view.anchor)
        }
        None => return Ok(by_rules),
    };
    Ok(view.height.ln() - descents.iter().map(|descent| descent.zoom.ln()).sum::<f64>())
}
