//! Sets a scene for one moment, and remembers what need not be worked out again.

use std::sync::Arc;

use glam::UVec2;

use super::camera::{Bounds, View};
use super::fit;
use crate::error::Result;
use crate::figure::Figure;
use crate::figure::pose::Pose;
use crate::motion::growth::Growth;
use crate::motion::wind::Wind;
use crate::motion::{Moment, keyframes, smoothstep};
use crate::scene::Scene;
use crate::scene::values::{Family, Value, Values};

/// Up to this zoom factor, wind and colour are as in the fitted view.
const WHOLE_ZOOM: f64 = 4.0;
/// Beyond this zoom factor a figure is always shown grown: f64 could not place a growing anchor.
const GROWING_ZOOM: f64 = 1e9;

/// A scene at one moment, seen through one view.
#[derive(Clone, Debug)]
pub struct Shot {
    /// With keyframes applied.
    pub values: Arc<Values>,
    pub figure: Arc<Figure>,
    pub wind: Wind,
    pub progress: f64,
    pub seed: u64,
    pub size: UVec2,
    pub view: View,
    /// Holds the whole motion, in scene units.
    pub bounds: Bounds,
    pub fitted: View,
    /// The logarithm of the zoom factor over the fitted view.
    pub log_zoom: f64,
    focus: f64,
}

impl Shot {
    /// For nodes in pixel space.
    pub fn pose(&self) -> Pose<'_> {
        Pose {
            focus: self.focus,
            pen: self.figure.plan.pen_px,
            ..Pose::new(&self.figure, &self.wind, self.progress)
        }
    }
}

/// What the viewer changes in a shot without changing the scene.
#[derive(Clone, Default)]
pub struct Overrides {
    pub view: Option<View>,
    pub numbers: Vec<(&'static str, f64)>,
}

#[derive(Default)]
pub struct Stage {
    figure: Option<(Arc<Values>, u64, Arc<Figure>)>,
    /// The last two, as a repeating figure eases from one seed's to the next one's.
    fits: Vec<(Arc<Values>, u64, Bounds)>,
}

impl Stage {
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
        self.set(scene.values(), moment, size, overrides).map_err(|error| error.within(scene.name()))
    }

    fn set(
        &mut self,
        base: &Arc<Values>,
        moment: Moment,
        size: UVec2,
        overrides: &Overrides,
    ) -> Result<Shot> {
        let mut values = keyframes::apply(base, moment);
        for (key, number) in &overrides.numbers {
            Arc::make_mut(&mut values).insert(key, Value::Number(*number));
        }
        let growth = Growth::at(&values, moment);
        let seed = values.number("seed") as u64 + growth.generation;
        let mut bounds = self.fit(base, growth.generation)?;
        if growth.generation > 0 && !growth.is_withdrawing && growth.progress < 0.3 {
            let (before, share) =
                (self.fit(base, growth.generation - 1)?, smoothstep(0.0, 0.3, growth.progress as f32));
            bounds = Bounds {
                low: before.low.lerp(bounds.low, share.into()),
                high: before.high.lerp(bounds.high, share.into()),
            };
        }
        let mut figure = self.figure(&values, seed)?;
        let fitted = View::fitted(&bounds, size, figure.plan.pen_px.unwrap_or(0.0));
        let mut view = match &overrides.view {
            Some(view) => view.clone(),
            None => View::of(&values, &fitted),
        };

        let is_diving = overrides.view.is_none() && moment.period.is_none();
        let dived =
            (moment.seconds - values.number("growth.seconds")).max(0.0) * f64::from(u8::from(is_diving));
        // The dive gathers speed over its first second.
        let dived = (dived - 1.0 + (-dived).exp()) * values.number("camera.dive") * std::f64::consts::LN_2;
        let log_height = view.log_height(&figure.plan)? - dived;
        let log_zoom = fitted.height.ln() - log_height;
        let focus = (WHOLE_ZOOM.ln() + log_height - bounds.size().max_element().ln()).min(0.0);
        let focus = if log_zoom > 0.0 { focus.max(-1e3 * log_zoom) } else { 0.0 };
        let wind = Wind::at(&values, moment);
        if let Some(system) = figure.plan.system.as_ref().filter(|_| !wind.is_still()) {
            figure = Arc::new(system.bent(&values, &wind, focus));
        }
        let grown = Pose { focus, ..Pose::new(&figure, &wind, 1.0) };
        if dived > 0.0 {
            view = view.dived(&grown, seed, &values.path("camera.dive_path"), dived)?;
        }
        let progress = if log_zoom > GROWING_ZOOM.ln() { 1.0 } else { growth.progress };
        if progress < 1.0 {
            view = view.unanchored(&grown, seed);
        }
        Ok(Shot { values, figure, wind, progress, seed, size, view, bounds, fitted, log_zoom, focus })
    }

    fn figure(&mut self, values: &Arc<Values>, seed: u64) -> Result<Arc<Figure>> {
        // Other families meet their seed only when they are posed.
        let seed = if matches!(values.family(), Family::Ifs | Family::LSystem) { seed } else { 0 };
        let is_windy = |values: &Values| values.number("wind.strength") > 0.0;
        if let Some((known, known_seed, figure)) = &self.figure
            && *known_seed == seed
            && is_windy(known) == is_windy(values)
            && agree(
                known,
                values,
                &["seed", "wind", "growth", "camera", "animate", "style.background", "style.ground"],
            )
        {
            return Ok(figure.clone());
        }
        let figure = Arc::new(Figure::compile(values, seed)?);
        self.figure = Some((values.clone(), seed, figure.clone()));
        Ok(figure)
    }

    fn fit(&mut self, base: &Arc<Values>, generation: u64) -> Result<Bounds> {
        let ignored = ["wind.phase", "wind.speed", "growth", "camera", "leaves.color", "style.background"];
        let known = self.fits.iter().find(|(known, of, _)| *of == generation && agree(known, base, &ignored));
        if let Some((_, _, bounds)) = known {
            return Ok(*bounds);
        }
        let mut bounds = Bounds::EMPTY;
        for seconds in keyframes::samples(base) {
            let values = keyframes::apply(base, Moment::at(seconds));
            let seed = values.number("seed") as u64 + generation;
            fit::include_motion(&mut bounds, &*self.figure(&values, seed)?, &values, seed);
        }
        let mut bounds = fit::usable(bounds);
        if base.color("style.ground").w > 0.0 {
            bounds.low.y -= 0.04 * bounds.size().y;
        }
        self.fits.truncate(1);
        self.fits.insert(0, (base.clone(), generation, bounds));
        Ok(bounds)
    }
}

/// Whether two scenes are the same but for keys that start with one of `ignored`.
fn agree(one: &Arc<Values>, other: &Arc<Values>, ignored: &[&str]) -> bool {
    let matters = |(key, _): &(&str, &Value)| !ignored.iter().any(|start| key.starts_with(start));
    Arc::ptr_eq(one, other) || one.iter().filter(matters).eq(other.iter().filter(matters))
}
