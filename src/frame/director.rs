//! Sets a scene up for one moment: its figure, its wind and its view.

use std::sync::Arc;

use glam::UVec2;

use super::bounds::Bounds;
use super::cache::Cache;
use super::camera::{
    View,
    dive::{self, Course},
};
use super::shot::Shot;
use crate::error::Result;
use crate::figure::pose::Pose;
use crate::figure::recipe::Recipe;
use crate::motion::growth::Progress;
use crate::motion::wind::Wind;
use crate::motion::{Moment, keyframes, smoothstep};
use crate::scene::Scene;
use crate::scene::field::Field;
use crate::scene::settings::Settings;
use crate::scene::value::Value;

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
    pub numbers: Vec<(&'static str, f64)>,
}

#[derive(Default)]
pub struct Director {
    cache: Cache,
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
        let growth = Progress::at(&settings.growth, moment);
        let seed = settings.seed + growth.generation;
        let bounds = self.bounds(base, growth)?;
        let figure = self.cache.figure(&Recipe::new(&settings, seed))?;
        let fitted = View::fitted(&bounds, size, figure.plan.pen_px().unwrap_or(0.0));
        let mut view = overrides.view.clone().unwrap_or_else(|| View::of(&settings.camera, &fitted));

        let is_diving = overrides.view.is_none() && moment.period.is_none();
        let dived = if is_diving { dive::log_zoom(&settings, moment.seconds) } else { 0.0 };
        let log_height = view.log_height(&figure.plan)?;
        let course = (dived > 0.0)
            .then(|| Course::new(&figure, seed, &view, &settings.camera.dive_path, dived))
            .transpose()?;
        let reached = course.as_ref().map_or(0.0, |course| course.log_zoom);
        let log_zoom = fitted.height.ln() - log_height + reached;
        // The wind goes on settling after a dive has come to rest: saved scenes depend on that.
        let log_height = log_height - if figure.tiers.is_bottomless() { reached } else { dived };
        let focus = (WHOLE_ZOOM.ln() + log_height - bounds.size().max_element().ln()).min(0.0);
        let focus = if log_zoom > 0.0 { focus.max(-1e3 * log_zoom) } else { 0.0 };
        let wind = Wind::at(&settings.wind, moment);
        let figure = figure.bent(&wind, focus).map_or(figure, Arc::new);
        let grown = Pose { focus, ..figure.pose(&wind, 1.0) };
        if let Some(course) = &course {
            view = course.view(&view, &grown, seed);
        }
        let is_dive_ending = course.is_some_and(|course| course.is_ending);
        let progress = if log_zoom > GROWING_ZOOM.ln() { 1.0 } else { growth.share };
        if progress < 1.0 {
            view = view.unanchored(&grown, seed);
        }
        Ok(Shot {
            settings,
            figure,
            wind,
            progress,
            seed,
            size,
            view,
            bounds,
            fitted,
            log_zoom,
            is_dive_ending,
            focus,
        })
    }

    /// What the fitted view holds.
    fn bounds(&mut self, base: &Arc<Settings>, growth: Progress) -> Result<Bounds> {
        let mut bounds = self.cache.fit(base, growth.generation)?;
        if growth.generation > 0 && !growth.is_withdrawing && growth.share < REFITTING {
            let before = self.cache.fit(base, growth.generation - 1)?;
            let share = smoothstep(0.0, REFITTING as f32, growth.share as f32).into();
            bounds = Bounds {
                low: before.low.lerp(bounds.low, share),
                high: before.high.lerp(bounds.high, share),
            };
        }
        if base.style.ground.w > 0.0 {
            bounds.low.y -= GROUND_SHARE * bounds.size().y;
        }
        Ok(bounds)
    }
}
