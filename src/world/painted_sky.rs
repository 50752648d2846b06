//! A painted sky: the scene's own gradient, blended toward the atmosphere's colours at dusk and under cloud.

use glam::Vec3A;

use super::shading::Shading;
use crate::color::Gradient;
use crate::environment::daylight::Daylight;
use crate::motion::smoothstep;
use crate::scene::settings::Settings;

/// The elevations of the sun between which a natural sky takes on the atmosphere's colours.
const DUSK_START_DEGREES: f32 = 26.0;
const DUSK_FULL_DEGREES: f32 = 6.0;
/// The number of intervals in the blended gradient.
const INTERVALS: u8 = 4;
/// The sine of the elevation at which the atmosphere is sampled for the lowest stop. It grows by `SINE_GROWTH` times the
/// square of the number of stops above that.
const LOWEST_SINE: f32 = 0.01;
const SINE_GROWTH: f32 = 0.03;
/// The atmosphere is sampled 30 degrees from a sun that lies along x, so that every view has the glow of dusk.
const BESIDE_SUN: Vec3A = Vec3A::new(0.87, 0.0, 0.5);

/// The sky's gradient, from its top to the horizon. Returns `None` if the scene has a physical sky.
pub fn gradient(settings: &Settings, daylight: &Daylight, shading: &Shading) -> Option<Gradient> {
    if settings.has_physical_sky() {
        return None;
    }
    let noon = Gradient::new(&settings.style.background);
    let dusk = if settings.sky.natural {
        smoothstep(DUSK_START_DEGREES, DUSK_FULL_DEGREES, settings.light.elevation as f32)
    } else {
        0.0
    };
    let blend = dusk.max(settings.sky.overcast as f32);
    let stop = |step: u8| {
        let painted = noon.at(f32::from(step) / f32::from(INTERVALS));
        let sine = LOWEST_SINE + SINE_GROWTH * f32::from(INTERVALS - step).powi(2);
        // A clear sky is brightest beside the sun, so its light is halved. An overcast sky is even.
        let light = (0.5 + 0.5 * shading.overcast) * daylight.radiance(BESIDE_SUN.with_y(sine), Vec3A::X);
        painted.lerp(shading.tone_map(light).extend(painted.w), blend)
    };
    Some(if blend > 0.0 { Gradient::new(&(0..=INTERVALS).map(stop).collect::<Vec<_>>()) } else { noon })
}
