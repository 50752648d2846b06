//! Sets a scene up for one moment: its figure, its wind and its view.

use std::sync::Arc;

use glam::{DVec3, UVec2, Vec3Swizzles};

use super::bounds::Bounds;
use super::cache::{Cache, Extent};
use super::camera::{
    View,
    dive::{self, Course},
};
use super::shot::Shot;
use super::space::terrain::{self, Terrain};
use super::space::{
    approach,
    eye::Eye,
    setting::{self, Setting},
};
use crate::error::Result;
use crate::figure::recipe::Recipe;
use crate::figure::volume::stance::Stance;
use crate::figure::{Figure, pose::Pose};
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
        let Extent { bounds, hull } = self.extent(base, growth)?;
        let recipe = Recipe::new(&settings, seed);
        let mut figure = self.cache.figure(&recipe)?;
        let (eye, is_grounded) = (Eye::new(&settings.camera, moment), settings.style.ground.w > 0.0);
        let fitted = match &hull {
            Some(hull) => hull.fitted(eye, size, &settings.style),
            None => View::fitted(&bounds, size, figure.plan.pen_px().unwrap_or(0.0)),
        };
        let mut view = overrides.view.clone().unwrap_or_else(|| View::of(&settings.camera, &fitted));

        let is_diving = overrides.view.is_none() && moment.period.is_none();
        let dived = if is_diving { dive::log_zoom(&settings, moment.seconds) } else { 0.0 };
        let log_height = log_height(&view, &figure, seed)?;
        let course = (dived > 0.0)
            .then(|| {
                Course::new(
                    &figure,
                    seed,
                    &view,
                    &settings.camera.dive_path,
                    dived,
                    setting::follows_zoom(&figure),
                )
            })
            .transpose()?;
        let reached = course.as_ref().map_or(0.0, |course| course.log_zoom);
        let log_zoom = fitted.height.ln() - log_height + reached;
        // The wind goes on settling after a dive has come to rest: saved scenes depend on that.
        let log_height = log_height - if figure.tiers.is_bottomless() { reached } else { dived };
        let focus = (WHOLE_ZOOM.ln() + log_height - bounds.size().max_element().ln()).min(0.0);
        let focus = if log_zoom > 0.0 { focus.max(-1e3 * log_zoom) } else { 0.0 };
        let wind = Wind::at(&settings.wind, moment);

        let refinement = setting::refinement(&figure, fitted.height.ln() - log_zoom, bounds.size().y);
        if refinement > 0.0 && hull.is_none() {
            let further = Some(figure.tiers.generations_in(refinement).ceil() as u32);
            figure = self.cache.figure(&Recipe { further, ..recipe })?;
        }
        let figure = figure.bent(&wind, focus).map_or(figure, Arc::new);
        let progress = if log_zoom > GROWING_ZOOM.ln() { 1.0 } else { growth.share };
        let mut setting = None;
        if let Some((stance, hull)) = figure.stance().zip(hull) {
            let grown = Stance { wind: &wind, focus, refinement, ..stance };
            if let Some(course) = &course {
                view = course.view_in_space(&view, &grown, seed);
            }
            let whole = approach::shortened(&view, &grown, seed, 0);
            let (terrain, start) = (Terrain::new(&settings, hull.size()), whole.point());
            let eye_at = |center: DVec3| center + eye.axes().z_axis * eye.distance() * whole.height;
            let mut center = start + terrain::drift(settings.camera.drift, moment) * hull.size();
            center.y += terrain.height(eye_at(center).xz()).max(0.0) * f64::from(view.anchor.is_empty());
            let floor = terrain.height(eye_at(center).xz());
            let carried = if view.anchor.is_empty() { center - start } else { DVec3::ZERO };
            let center = start + carried;
            let (height, sun) = (whole.height.max(1e-300), setting::shining(&settings.light));
            let eye = if is_grounded { eye.above_ground((center.y - floor) / height) } else { eye };
            let specimens = self.cache.specimens(&figure, seed, &settings, sun)?;
            view = if progress < 1.0 { View::at(whole.anchor, start, height) } else { view };
            setting = (!specimens.is_empty()).then_some(Setting {
                eye,
                hull,
                sun,
                specimens,
                center,
                height,
                carried,
                terrain,
                moment,
            });
        } else {
            let grown = Pose { focus, refinement, ..figure.pose(&wind, 1.0) };
            if let Some(course) = &course {
                view = course.view(&view, &grown, seed);
            }
            view = if progress < 1.0 { view.unanchored(&grown, seed) } else { view };
        }
        let is_dive_ending = course.is_some_and(|course| course.is_ending);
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
            refinement,
            setting,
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

/// The logarithm of a view's height in scene units.
fn log_height(view: &View, figure: &Figure, seed: u64) -> Result<f64> {
    let by_rules = view.log_height(&figure.plan)?;
    // Limbs in a dome, and twigs that a zoom puts out, are shorter than their rules say.
    let zooms: Vec<f64> = match figure.stance() {
        Some(stance) => approach::steps(&stance, seed, &view.anchor).iter().map(|step| step.zoom).collect(),
        None if figure.plan.form().further.is_some() => view
            .descents(&Pose::at_rest(&figure.plan, &figure.tiers), seed)
            .iter()
            .map(|descent| descent.zoom)
            .collect(),
        None => return Ok(by_rules),
    };
    Ok(view.height.ln() - zooms.iter().map(|zoom| zoom.ln()).sum::<f64>())
}
