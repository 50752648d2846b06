//! What the viewer changes in a shot without editing the scene.

use std::sync::Arc;

use super::camera::View;
use super::camera::standpoint::Standpoint;
use crate::figure::Figure;
use crate::plant::touch::Touches;
use crate::scene::key;
use crate::scene::settings::Settings;

#[derive(Clone, Default)]
pub struct Overrides {
    pub view: Option<View>,
    /// The first-person camera.
    pub standpoint: Option<Standpoint>,
    /// Values that replace the scene's own.
    pub numbers: Vec<(LiveNumber, f64)>,
    /// Turns `camera.deepen` on.
    pub deepens: bool,
    /// The fraction of the last level that has yet to grow out, while a change of depth is eased.
    pub ungrown_fraction: f64,
    /// The scene's seconds for each real one. Above 1, seasons blend sooner, so that they cannot flash.
    pub playback_speed: f64,
    /// The user's pulls on limbs, and the cut limbs that are falling.
    pub touches: Touches,
    /// The plant as it was before the cuts whose limbs are still falling, and the age that it had then.
    pub unpruned: Option<(Figure, f64)>,
}

/// A setting that the viewer varies from frame to frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LiveNumber {
    WindStrength,
    WindDirection,
    WindGustiness,
    WindPhase,
    CloudDriftX,
    CloudDriftZ,
    CameraTurn,
    CameraTilt,
    CameraLens,
    Age,
    GrowthSeconds,
}

impl LiveNumber {
    /// The scene key under which the number is saved.
    pub fn key(self) -> &'static str {
        match self {
            Self::WindStrength => key!(wind.strength),
            Self::WindDirection => key!(wind.direction),
            Self::WindGustiness => key!(wind.gustiness),
            Self::WindPhase => key!(wind.phase),
            Self::CloudDriftX => "sky.drift.0",
            Self::CloudDriftZ => "sky.drift.1",
            Self::CameraTurn => key!(camera.turn),
            Self::CameraTilt => key!(camera.tilt),
            Self::CameraLens => key!(camera.lens),
            Self::Age => key!(life.age),
            Self::GrowthSeconds => key!(growth.seconds),
        }
    }

    fn field(self, settings: &mut Settings) -> Option<&mut f64> {
        Some(match self {
            Self::WindStrength => &mut settings.wind.strength,
            Self::WindDirection => &mut settings.wind.direction,
            Self::WindGustiness => &mut settings.wind.gustiness,
            Self::WindPhase => &mut settings.wind.phase,
            Self::CloudDriftX => &mut settings.sky.drift[0],
            Self::CloudDriftZ => &mut settings.sky.drift[1],
            Self::CameraTurn => &mut settings.camera.turn,
            Self::CameraTilt => &mut settings.camera.tilt,
            Self::CameraLens => &mut settings.camera.lens,
            Self::Age => &mut settings.life.as_mut()?.age,
            Self::GrowthSeconds => &mut settings.growth.seconds,
        })
    }
}

impl Overrides {
    /// The settings with these overrides in them. They are copied only if something differs.
    pub fn apply(&self, mut settings: Arc<Settings>) -> Arc<Settings> {
        for (number, value) in &self.numbers {
            if let Some(field) = number.field(Arc::make_mut(&mut settings)) {
                *field = *value;
            }
        }
        if let Some(Standpoint { eye, target }) = self.standpoint {
            let camera = &mut Arc::make_mut(&mut settings).camera;
            (camera.eye, camera.center) = (Some(eye.into()), target.to_array().map(Some));
            (camera.orbit, camera.drift) = (0.0, 0.0);
        }
        if self.deepens {
            Arc::make_mut(&mut settings).camera.deepen = true;
        }
        settings
    }
}
