//! The wind field about plants with volume, at one moment. Gusts are a sum of sines with a von Kármán spectrum, carried
//! downwind as frozen turbulence. The eddies within them drive damped oscillators.

use std::f32::consts::TAU;

use glam::{FloatExt, Vec2, Vec3};

use super::oscillators::Oscillators;
use super::season::TimeOfYear;
use super::{Moment, phase, smoothstep};
use crate::hash::{self, Purpose};
use crate::scene::settings::Settings;

/// The mean wind speed at a `wind.strength` of 1.
const GALE_MPS: f32 = 19.0;
/// The time that the periodic train of gusts takes to pass. The train is tabulated at `GUST_SAMPLES` points, which must
/// match `GUST_SAMPLES` in `shaders/volume/geometry/grass.wgsl`.
const TRAIN_SECONDS: f32 = 64.0;
pub const GUST_SAMPLES: usize = 256;
/// The periods that each sine has in one train of gusts. `TYPICAL_HERTZ` is the corner frequency of their von Kármán
/// spectrum.
const WAVES: [f32; 10] = [1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 14.0, 19.0, 26.0, 35.0];
const TYPICAL_HERTZ: f32 = 0.07;
/// The cutoff of the low-pass filter through which a slow limb feels the gusts.
const SLOW_HERTZ: f32 = 0.11;
/// The turbulence intensity, the speed's standard deviation over its mean, at a `wind.gustiness` of 1.
const INTENSITY: f32 = 0.44;
/// The deviation of the eddies' push over the mean one, at a gustiness of 0 and of 1.
const BUFFETING: (f32, f32) = (0.1, 0.3);
/// The frequency above which eddies grow weaker.
const EDDY_HERTZ: f32 = 0.8;
/// The amplitude and the wavelength of a gust's wavy front. Must match `GUST_FRONT_AMPLITUDE_M` and
/// `GUST_FRONT_PERIOD_M` in `shaders/volume/geometry/grass.wgsl`.
const FRONT_M: (f32, f32) = (4.0, 50.0);
/// The wind speed at which leaves are turned halfway into the wind.
const STREAMING_MPS: f32 = 12.0;
const KG_PER_M3: f32 = 1.2;
/// The drag coefficient of a cylinder. `LEAF_DRAG` has that of one face of a leaf, and the speed in m/s at which
/// folding halves it.
const WOOD_DRAG: f32 = 1.0;
const LEAF_DRAG: (f32, f32) = (0.7, 12.0);

/// The name of each Beaufort force, and the speed in m/s up to which it holds.
const BEAUFORT: [(&str, f32); 12] = [
    ("calm", 0.3),
    ("light air", 1.6),
    ("light breeze", 3.4),
    ("gentle breeze", 5.5),
    ("moderate breeze", 8.0),
    ("fresh breeze", 10.8),
    ("strong breeze", 13.9),
    ("near gale", 17.2),
    ("gale", 20.8),
    ("strong gale", 24.5),
    ("storm", 28.5),
    ("violent storm", 32.7),
];

/// The Beaufort force of a `wind.strength`, from 0 to 12.
pub fn force(strength: f64) -> usize {
    BEAUFORT.iter().take_while(|(_, most)| strength as f32 * GALE_MPS >= *most).count()
}

pub fn beaufort(strength: f64) -> &'static str {
    BEAUFORT.get(force(strength)).map_or("hurricane", |force| force.0)
}

/// The `wind.strength` in the middle of a force.
pub fn strength_of(force: usize) -> f64 {
    let most = |force: usize| BEAUFORT.get(force).map_or(36.0, |force| force.1);
    force.checked_sub(1).map_or(0.0, |less| (most(less).midpoint(most(force)) / GALE_MPS).into())
}

#[derive(Clone, Debug, PartialEq)]
pub struct Air {
    speed_mps: f32,
    pub toward: Vec3,
    /// The mean drag pressure in pascals: x on wood, and y on leaves.
    pub pressures: Vec2,
    buffeting: f32,
    /// The train of gusts, sampled along the wind. x is the speed over its mean, y is that ratio low-pass filtered, and
    /// z is the component across the wind.
    gusts: Vec<Vec3>,
    pub oscillators: Oscillators,
    /// The share of its leaves that a tree has at this time of year, unless it is evergreen.
    leafiness: f32,
}

pub static STILL: Air = Air {
    speed_mps: 0.0,
    toward: Vec3::X,
    pressures: Vec2::ZERO,
    buffeting: 0.0,
    gusts: Vec::new(),
    oscillators: Oscillators::STILL,
    leafiness: 1.0,
};

fn gusts(intensity: f32, radians: impl Fn(f64) -> f64) -> Vec<Vec3> {
    let energy = |waves: f32| {
        let ratio = waves / TRAIN_SECONDS / TYPICAL_HERTZ;
        ratio / (1.0 + ratio * ratio).powf(5.0 / 6.0)
    };
    let (mut sums, total) = (vec![Vec3::ZERO; GUST_SAMPLES], WAVES.map(energy).iter().sum::<f32>());
    for (number, waves) in (0..).zip(WAVES) {
        let random = |purpose| hash::signed(hash::child(5, number), purpose) as f32;
        // The frequency is a little off the train's harmonic, so that gusts change as they travel, and never repeat.
        let hertz = waves / TRAIN_SECONDS * (1.0 + 0.11 * random(Purpose::Swing));
        let (size, slow) =
            ((2.0 * energy(waves) / total).sqrt(), (1.0 + (hertz / SLOW_HERTZ).powi(4)).recip());
        let [mut along, mut across] =
            [(1.0, Purpose::Delay), (0.83, Purpose::Roll)].map(|(pace, purpose)| {
                Vec2::from_angle(radians((pace * hertz).into()) as f32 + TAU * random(purpose))
                    * size
                    * intensity
            });
        let step = Vec2::from_angle(-TAU * waves / GUST_SAMPLES as f32);
        for sum in &mut sums {
            *sum += Vec3::new(along.x, slow * along.x, 0.7 * slow * across.x);
            (along, across) = (step.rotate(along), step.rotate(across));
        }
    }
    // A lull never turns the wind round.
    let share = |excess: f32| if excess > 0.0 { 1.0 + excess } else { excess.exp() };
    sums.iter().map(|sum| Vec3::new(share(sum.x), share(sum.y), sum.z)).collect()
}

impl Air {
    pub fn at(settings: &Settings, toward: Vec3, moment: Moment) -> Self {
        let (own, radians) = (&settings.wind, |hertz| phase::radians(&settings.wind, moment, hertz));
        let leafiness = TimeOfYear::of(settings).map_or(1.0, |time| time.phase(0.5).leafiness());
        if own.strength == 0.0 {
            return Self { leafiness, ..STILL.clone() };
        }
        let (speed_mps, gustiness) = (own.strength as f32 * GALE_MPS, own.gustiness as f32);
        let drags = Vec2::new(WOOD_DRAG, LEAF_DRAG.0 / (1.0 + speed_mps / LEAF_DRAG.1));
        Self {
            speed_mps,
            toward,
            pressures: 0.5 * KG_PER_M3 * speed_mps * speed_mps * drags,
            buffeting: BUFFETING.0.lerp(BUFFETING.1, gustiness),
            gusts: gusts(INTENSITY * gustiness, radians),
            oscillators: Oscillators::new(radians),
            leafiness,
        }
    }

    pub fn leafiness(&self, is_evergreen: bool) -> f32 {
        if is_evergreen { 1.0 } else { self.leafiness }
    }

    /// The samples of the train of gusts in a metre. Near the ground, gusts travel more slowly than the wind above.
    pub fn samples_per_m(&self) -> f32 {
        GUST_SAMPLES as f32 / TRAIN_SECONDS / (1.5 + 0.55 * self.speed_mps)
    }

    fn across(&self) -> Vec3 {
        self.toward.cross(Vec3::Y)
    }

    fn sample(&self, index: usize) -> Vec3 {
        self.gusts.get(index % GUST_SAMPLES).copied().unwrap_or_default()
    }

    /// The gust at a position in metres. Must match `gust_at` in `shaders/volume/geometry/grass.wgsl`.
    fn gust(&self, place: Vec3) -> Vec3 {
        let side = 2.0 * (place.dot(self.across()) / FRONT_M.1 + 0.25).rem_euclid(1.0) - 1.0;
        let downwind = place.dot(self.toward) + FRONT_M.0 * (1.0 - 2.0 * smoothstep(0.0, 1.0, side.abs()));
        let index = (downwind * self.samples_per_m()).rem_euclid(GUST_SAMPLES as f32);
        self.sample(index as usize).lerp(self.sample(index as usize + 1), index - (index as usize) as f32)
    }

    /// Returns the gusts' push on a limb whose natural frequency is `hertz`, and the strength of the eddies that shake
    /// it. Both are multiples of the mean pressure.
    pub fn push(&self, place: Vec3, hertz: f32) -> (Vec3, f32) {
        let gust = self.gust(place);
        let share = gust.y.lerp(gust.x, smoothstep(0.3, 1.2, hertz));
        let pressure = share * share.sqrt();
        (
            (self.toward + self.across() * gust.z) * pressure,
            self.buffeting * pressure / (1.0 + hertz / EDDY_HERTZ).sqrt(),
        )
    }

    /// An oscillator's swing, along the wind, across it and up.
    pub fn swing(&self, hertz: f32, leafiness: f32, hash: u64) -> Vec3 {
        let swing = self.oscillators.swing(hertz, leafiness, hash);
        self.toward * swing.x + 0.75 * (self.across() * swing.y + Vec3::Y * swing.z)
    }

    fn stream_of(&self, gust: Vec3) -> Vec3 {
        (self.toward + self.across() * gust.z) * gust.x * self.speed_mps / STREAMING_MPS
    }

    /// The horizontal wind in which leaves stream, in units of `STREAMING_MPS`. It swings at the frequency of the
    /// strand that hangs at `place`, which is `hanging_m` long.
    pub fn stream(&self, place: Vec3, hanging_m: f32, hash: u64) -> Vec3 {
        // The swing has the fundamental frequency of a hanging chain.
        let (steady, hertz) = (self.stream_of(self.gust(place)), 0.6 / hanging_m.max(0.5).sqrt());
        steady + self.swing(hertz, 1.0, !hash).with_y(0.0) * 0.55 * self.buffeting * steady.length()
    }

    /// The stream at each sample of the gusts.
    pub fn streams(&self) -> impl Iterator<Item = Vec3> {
        (0..=GUST_SAMPLES).map(|index| self.stream_of(self.sample(index)))
    }
}

/// The direction in which a hanging strand trails in a stream, at a fraction `share` of its length. Must match `trail`
/// in `shaders/volume/lib/leaf.wgsl`.
pub fn trail(stream: Vec3, share: f32) -> Vec3 {
    const LINEAR_DRAG: f32 = 0.1;
    const QUADRATIC_DRAG: f32 = 0.26;
    (stream * (LINEAR_DRAG + QUADRATIC_DRAG * stream.length()) * (0.5 + 0.5 * share) - Vec3::Y).normalize()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn a_gust_reaches_the_next_tree_when_the_wind_has_carried_it_there() {
        let scene = Scene::from_toml("test", "[tree]\n[wind]\nstrength = 0.5").unwrap();
        let airs: Vec<Air> = (0..1200)
            .map(|step| Air::at(scene.settings(), Vec3::X, Moment::at(0.25 * f64::from(step))))
            .collect();
        let [here, there] =
            [0.0, 27.0].map(|x| airs.iter().map(|air| air.gust(Vec3::X * x).x - 1.0).collect::<Vec<_>>());
        let likeness = |lag: usize| here.iter().zip(&there[lag..]).map(|(a, b)| a * b).sum::<f32>();
        // 27 m at 6.7 m/s is 4 s.
        assert_eq!((0..60).max_by(|a, b| likeness(*a).total_cmp(&likeness(*b))), Some(16));
        let deviation = (here.iter().map(|excess| excess * excess).sum::<f32>() / 1200.0).sqrt();
        assert!((0.17..0.25).contains(&deviation), "{deviation}");
    }

    #[test]
    fn strengths_have_beauforts_names() {
        let names = [0.0, 2.0, 7.0, 12.0, 19.0, 38.0].map(|mps| beaufort(mps / 19.0));
        assert_eq!(names, ["calm", "light breeze", "moderate breeze", "strong breeze", "gale", "hurricane"]);
    }
}
