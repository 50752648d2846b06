//! The light of a clear sky, after Hillaire, "A scalable and production ready sky and atmosphere rendering
//! technique" (2020). Lengths are kilometres. Light is over that of the sun above the air, and radiance is times π.

use std::f32::consts::PI;
use std::sync::LazyLock;

use glam::{Vec2, Vec3A};

const GROUND_KM: f32 = 6360.0;
const TOP_KM: f32 = 6440.0;
const EYE_KM: f32 = 0.2;
/// Each for a kilometre at sea level, and for ozone at its thickest.
const RAYLEIGH: Vec3A = Vec3A::new(5.802e-3, 13.558e-3, 33.1e-3);
const MIE: f32 = 0.014;
const OZONE: Vec3A = Vec3A::new(0.65e-3, 1.881e-3, 0.085e-3);
const MIE_ALBEDO: f32 = 0.9;
const MIE_ASYMMETRY: f32 = 0.76;
const GROUND_ALBEDO: f32 = 0.15;

/// By the cosine of an angle from the zenith, and by height.
struct Table {
    columns: usize,
    rows: usize,
    values: Vec<Vec3A>,
}

impl Table {
    fn new(columns: usize, rows: usize, value: impl Fn(f32, f32) -> Vec3A) -> Self {
        let at = |index: usize| {
            let side = 2.0 * (index % columns) as f32 / (columns - 1) as f32 - 1.0;
            let height =
                ((index / columns) as f32 / (rows - 1) as f32).powi(2) * (TOP_KM - GROUND_KM - 0.1) + 0.01;
            value(side * side.abs(), height)
        };
        Self { columns, rows, values: (0..columns * rows).map(at).collect() }
    }

    fn at(&self, cosine: f32, height: f32) -> Vec3A {
        let place = Vec2::new(
            0.5 + 0.5 * cosine.abs().sqrt().copysign(cosine),
            (height.max(0.0) / (TOP_KM - GROUND_KM)).sqrt(),
        );
        let place = place.clamp(Vec2::ZERO, Vec2::splat(0.9999))
            * Vec2::new(self.columns as f32 - 1.0, self.rows as f32 - 1.0);
        let first = place.y as usize * self.columns + place.x as usize;
        let row = |index: usize| self.values[index].lerp(self.values[index + 1], place.x.fract());
        row(first).lerp(row(first + self.columns), place.y.fract())
    }
}

/// Rayleigh's and Mie's scattering, and all that is lost.
fn medium(height: f32) -> (Vec3A, f32, Vec3A) {
    let (rayleigh, mie) = (RAYLEIGH * (-height / 8.0).exp(), MIE * (-height / 1.2).exp());
    (rayleigh, MIE_ALBEDO * mie, rayleigh + mie + OZONE * (1.0 - (height - 25.0).abs() / 15.0).max(0.0))
}

/// How far a ray goes in the air, and whether the ground ends it.
fn path(height: f32, cosine: f32) -> (f32, bool) {
    let radius = GROUND_KM + height;
    let room = |other: f32| (radius * cosine).powi(2) + (other - radius) * (other + radius);
    if cosine < 0.0 && room(GROUND_KM) > 0.0 {
        (-radius * cosine - room(GROUND_KM).sqrt(), true)
    } else {
        (-radius * cosine + room(TOP_KM).max(0.0).sqrt(), false)
    }
}

/// The middle of each step along a ray, from the planet's centre, and its length. The near ones are the shortest.
fn steps(height: f32, way: Vec3A, count: u8) -> impl Iterator<Item = (Vec3A, f32)> {
    let (length, count) = (path(height, way.y).0, f32::from(count));
    (0..count as u8).map(move |step| {
        let [from, to] = [step, step + 1].map(|end| (f32::from(end) / count).powi(2) * length);
        (Vec3A::Y * (GROUND_KM + height) + way * from.midpoint(to), to - from)
    })
}

static TRANSMITTANCE: LazyLock<Table> = LazyLock::new(|| {
    Table::new(96, 20, |cosine, height| {
        let way = Vec3A::new((1.0 - cosine * cosine).sqrt(), cosine, 0.0);
        let depth: Vec3A =
            steps(height, way, 24).map(|(point, step)| medium(point.length() - GROUND_KM).2 * step).sum();
        if path(height, cosine).1 { Vec3A::ZERO } else { (-depth).exp() }
    })
});

/// The radiance from all sides that has been scattered once or more.
static DIFFUSE: LazyLock<Table> = LazyLock::new(|| {
    Table::new(32, 6, |cosine, height| {
        const WAYS: u8 = 24;
        let (sun, mut once, mut kept) =
            (Vec3A::new((1.0 - cosine * cosine).sqrt(), cosine, 0.0), Vec3A::ZERO, Vec3A::ZERO);
        for index in (0..WAYS).map(f32::from) {
            let y = 1.0 - 2.0 * (index + 0.5) / f32::from(WAYS);
            let (ring, mut through) = (Vec2::from_angle(2.4 * index) * (1.0 - y * y).sqrt(), Vec3A::ONE);
            for (point, step) in steps(height, Vec3A::new(ring.x, y, ring.y), 10) {
                let own = point.length() - GROUND_KM;
                let (rayleigh, mie, lost) = medium(own);
                let scattered = through * (rayleigh + mie) * (1.0 - (-lost * step).exp()) / lost;
                once += scattered * TRANSMITTANCE.at(point.normalize().dot(sun), own) / 4.0;
                kept += scattered;
                through *= (-lost * step).exp();
            }
            once +=
                through * GROUND_ALBEDO * sunlight(cosine) * cosine.max(0.0) * f32::from(path(height, y).1);
        }
        once / (f32::from(WAYS) - kept)
    })
});

/// What reaches the ground of a sun at this sine of elevation.
pub fn sunlight(sine: f32) -> Vec3A {
    TRANSMITTANCE.at(sine, EYE_KM)
}

/// Both are unit vectors.
pub fn radiance(way: Vec3A, sun: Vec3A) -> Vec3A {
    let (cosine, asymmetry) = (way.dot(sun), MIE_ASYMMETRY);
    let rayleigh_phase = 3.0 / 16.0 * (1.0 + cosine * cosine);
    let mie_phase =
        0.25 * (1.0 - asymmetry * asymmetry) / (1.0 + asymmetry * (asymmetry - 2.0 * cosine)).powf(1.5);
    let (mut light, mut through) = (Vec3A::ZERO, Vec3A::ONE);
    for (point, step) in steps(EYE_KM, way, 18) {
        let (height, rise) = (point.length() - GROUND_KM, point.normalize().dot(sun));
        let (rayleigh, mie, lost) = medium(height);
        let source = (rayleigh * rayleigh_phase + mie * mie_phase) * TRANSMITTANCE.at(rise, height)
            + (rayleigh + mie) * DIFFUSE.at(rise, height);
        let passed = (-lost * step).exp();
        light += through * source * (1.0 - passed) / lost;
        through *= passed;
    }
    light
}

/// A direction by the root of its sine of elevation, and the sine of half its angle round from +x.
pub fn direction(place: Vec2) -> Vec3A {
    let (y, (z, x)) = (place.y * place.y, (2.0 * place.x.clamp(0.0, 1.0).asin()).min(PI).sin_cos());
    Vec3A::new(x, 0.0, z) * (1.0 - y * y).max(0.0).sqrt() + Vec3A::Y * y
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sun_overhead_loses_what_the_columns_of_air_dust_and_ozone_take() {
        let depth = RAYLEIGH * 8.0 * (-EYE_KM / 8.0).exp() + MIE * 1.2 * (-EYE_KM / 1.2).exp() + OZONE * 15.0;
        assert!((sunlight(1.0) / (-depth).exp()).abs_diff_eq(Vec3A::ONE, 0.01), "{}", sunlight(1.0));
    }

    #[test]
    fn the_zenith_is_about_as_bright_as_one_scattering_makes_it() {
        // In thin air, the radiance is the optical depth times the phase function. Further scattering adds to it.
        let (sun, red) = (Vec3A::new(0.866, 0.5, 0.0), RAYLEIGH.x * 8.0 * 3.0 / 16.0 * 1.25);
        let zenith = radiance(Vec3A::Y, sun);
        assert!((1.0..1.7).contains(&(zenith.x / red)) && zenith.z > 3.0 * zenith.x, "{zenith}");
    }
}
