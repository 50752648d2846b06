//! A bank of damped harmonic oscillators over a range of natural frequencies, driven by turbulence. The driving force
//! is a sum of sines, so each oscillator's steady-state response is a closed formula of time.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use glam::{Vec2, Vec3, Vec4};

use crate::hash::{self, Purpose};

/// The natural frequency of the slowest oscillator. There are `COUNT` of them, `LOG_STEP` apart in the logarithm of
/// frequency. The quickest has 4.9 Hz, which 30 frames a second can still show.
const LOWEST_HERTZ: f32 = 0.1;
const LOG_STEP: f32 = 0.0344;
const COUNT: usize = 114;
/// An oscillator is driven by the sines within this many steps, an octave, of its own frequency.
const WINDOW: usize = 20;
/// The damping ratios of bare wood and of a limb in leaf.
pub const DAMPINGS: [f32; 2] = [0.035, 0.11];
/// The number of independent driving forces, called voices. Each has a cosine and a sine, of which a limb takes its own
/// mixtures.
const VOICES: usize = 4;
const MIXTURES: usize = 1024;

/// One complex number for each voice: the real parts, then the imaginary parts.
type Voices = [Vec4; 2];

/// The frequency of a driving sine. The sines are unevenly spaced, so that their beats never repeat.
fn sine_hertz(sine: usize) -> f32 {
    let stray = 0.35 * hash::signed(hash::child(3, sine as u64), Purpose::Swing) as f32;
    LOWEST_HERTZ * (LOG_STEP * (sine as f32 - WINDOW as f32 + stray)).exp()
}

fn sine_phase(sine: usize, voice: usize) -> f32 {
    TAU * hash::unit(hash::child(sine as u64, voice as u64), Purpose::Delay) as f32
}

/// The amplitude of the sine at this place in an oscillator's window. The whole force has a variance of 1.
fn amplitude(place: usize) -> f32 {
    (TAU / 4.0 * (place as f32 / WINDOW as f32 - 1.0)).cos() * (2.0 / WINDOW as f32).sqrt()
}

/// The complex frequency response to each sine, times the sine's amplitude. It is indexed by oscillator, place in the
/// window and damping.
static GAINS: LazyLock<Vec<[[Vec2; 2]; 2 * WINDOW]>> = LazyLock::new(|| {
    let gains = |own: usize, place: usize| {
        let ratio = sine_hertz(own + place) / (LOWEST_HERTZ * (LOG_STEP * own as f32).exp());
        DAMPINGS.map(|damping| {
            let inverse = Vec2::new(1.0 - ratio * ratio, -2.0 * damping * ratio);
            inverse / inverse.length_squared() * amplitude(place)
        })
    };
    (0..COUNT).map(|own| std::array::from_fn(|place| gains(own, place))).collect()
});

/// Random unit vectors of weights, by which limbs mix the voices.
static MIXES: LazyLock<Vec<Voices>> = LazyLock::new(|| {
    let mix = |index: u64| {
        let weight = |slot: u64| hash::signed(hash::child(!index, slot), Purpose::Swing) as f32;
        let parts = [[0, 1, 2, 3], [4, 5, 6, 7]].map(|slots| Vec4::from(slots.map(weight)));
        parts.map(|part| part / (parts[0].length_squared() + parts[1].length_squared()).sqrt())
    };
    (0..MIXTURES as u64).map(mix).collect()
});

/// The displacement of each oscillator at one moment, by natural frequency and damping. The unit is the static
/// deflection under a force of 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Oscillators(Vec<[Voices; 2]>);

impl Oscillators {
    pub const STILL: Self = Self(Vec::new());

    /// Evaluates every oscillator. `radians` gives the phase that a frequency has reached.
    pub fn new(radians: impl Fn(f64) -> f64) -> Self {
        let phasors = |sine: usize| {
            let now = radians(sine_hertz(sine).into()) as f32;
            let all: [Vec2; VOICES] =
                std::array::from_fn(|voice| Vec2::from_angle(now + sine_phase(sine, voice)));
            [Vec4::from(all.map(|one| one.x)), Vec4::from(all.map(|one| one.y))]
        };
        let sines: Vec<Voices> = (0..COUNT + 2 * WINDOW).map(phasors).collect();
        let answer = |own: usize, damping: usize| {
            GAINS[own].iter().zip(&sines[own..]).fold([Vec4::ZERO; 2], |sum, (gains, [cos, sin])| {
                let gain = gains[damping];
                [sum[0] + cos * gain.x - sin * gain.y, sum[1] + sin * gain.x + cos * gain.y]
            })
        };
        Self((0..COUNT).map(|own| [answer(own, 0), answer(own, 1)]).collect())
    }

    /// Clamps a frequency to the range of the oscillators.
    pub fn nearest(hertz: f32) -> f32 {
        hertz.clamp(LOWEST_HERTZ, LOWEST_HERTZ * (LOG_STEP * (COUNT - 1) as f32).exp())
    }

    /// The response at a natural frequency, with `leafiness` from 0 to 1 choosing between the two dampings. It is
    /// interpolated in both, so that it changes smoothly as a limb grows.
    pub fn voices(&self, hertz: f32, leafiness: f32) -> Voices {
        let place = ((hertz / LOWEST_HERTZ).ln() / LOG_STEP).clamp(0.0, COUNT as f32 - 1.001);
        let Some([slower, quicker]) = self.0.get(place as usize..).and_then(<[_]>::first_chunk) else {
            return [Vec4::ZERO; 2];
        };
        let share = place - (place as usize) as f32;
        [0, 1].map(|part| {
            let [bare, leafy] = [0, 1].map(|kind| slower[kind][part].lerp(quicker[kind][part], share));
            bare.lerp(leafy, leafiness)
        })
    }

    /// Three independent swings, which the hash chooses.
    pub fn swing(&self, hertz: f32, leafiness: f32, hash: u64) -> Vec3 {
        let [real, imaginary] = self.voices(hertz, leafiness);
        Vec3::from([7, 23, 39].map(|shift| {
            let mix = &MIXES[(hash >> shift) as usize % MIXTURES];
            (real * mix[0] + imaginary * mix[1]).element_sum()
        }))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn the_closed_formula_is_what_a_mass_on_a_spring_does_step_by_step() {
        let (own, step) = (50, 2e-4);
        let hertz = LOWEST_HERTZ * (LOG_STEP * own as f32).exp();
        let sines: Vec<[f64; 3]> = (0..2 * WINDOW)
            .map(|place| {
                [amplitude(place), sine_hertz(own + place), sine_phase(own + place, 0)].map(f64::from)
            })
            .collect();
        for (leafiness, damping) in [0.0, 1.0].into_iter().zip(DAMPINGS.map(f64::from)) {
            let (rate, mut place, mut speed) = (TAU * f64::from(hertz), 0.0, 0.0);
            for tick in 1..=400_000 {
                let seconds = f64::from(tick - 1) * step;
                let force: f64 = sines
                    .iter()
                    .map(|[size, hertz, phase]| size * (TAU * hertz * seconds + phase).cos())
                    .sum();
                speed += step * (rate * rate * (force - place) - 2.0 * damping * rate * speed);
                place += step * speed;
                if tick > 300_000 && tick % 7000 == 0 {
                    let all = Oscillators::new(|hertz| TAU * (hertz * (seconds + step)).fract());
                    let closed = f64::from(all.voices(hertz, leafiness)[0].x);
                    assert!((closed - place).abs() < 0.03, "{closed} against {place}");
                }
            }
        }
    }
}
