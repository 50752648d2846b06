//! Clear-sky radiance, ray marched on the CPU with lookup tables for transmittance and multiple scattering. After
//! Hillaire, "A scalable and production ready sky and atmosphere rendering technique" (2020).
//!
//! Lengths are in kilometres, heights are above sea level, and y is up. Light is linear RGB, relative to the sun's
//! irradiance above the atmosphere. Radiance is premultiplied by π.

use std::f32::consts::PI;
use std::sync::LazyLock;

use glam::{Vec2, Vec3A};

/// Radius of the planet.
const GROUND_KM: f32 = 6360.0;
/// Radius of the top of the atmosphere.
const TOP_KM: f32 = 6440.0;
/// Height of the camera.
const EYE_KM: f32 = 0.2;
/// Rayleigh scattering coefficient at sea level, per kilometre.
const RAYLEIGH: Vec3A = Vec3A::new(5.802e-3, 13.558e-3, 33.1e-3);
/// Mie extinction coefficient at sea level, per kilometre.
const MIE: f32 = 0.014;
/// Ozone absorption coefficient at its peak density, per kilometre.
const OZONE: Vec3A = Vec3A::new(0.65e-3, 1.881e-3, 0.085e-3);
/// Mie scattering divided by Mie extinction.
const MIE_ALBEDO: f32 = 0.9;
/// Parameter g of the Henyey-Greenstein phase function.
const MIE_ASYMMETRY: f32 = 0.76;
const GROUND_ALBEDO: f32 = 0.15;
/// Heights over which the densities of air and of aerosols fall by a factor of e.
const RAYLEIGH_SCALE_HEIGHT_KM: f32 = 8.0;
const MIE_SCALE_HEIGHT_KM: f32 = 1.2;
/// Ozone density is a tent function of height, with this centre and half width.
const OZONE_PEAK_KM: f32 = 25.0;
const OZONE_HALF_WIDTH_KM: f32 = 15.0;

/// A bilinearly filtered lookup table. Columns are indexed by the cosine of a zenith angle and rows by height. Both
/// axes use a square-root mapping, for more resolution near the horizon and near the ground.
struct Table {
    columns: usize,
    rows: usize,
    values: Vec<Vec3A>,
}

impl Table {
    fn new(columns: usize, rows: usize, value: impl Fn(f32, f32) -> Vec3A) -> Self {
        let at = |index: usize| {
            let signed_root = 2.0 * (index % columns) as f32 / (columns - 1) as f32 - 1.0;
            let height =
                ((index / columns) as f32 / (rows - 1) as f32).powi(2) * (TOP_KM - GROUND_KM - 0.1) + 0.01;
            value(signed_root * signed_root.abs(), height)
        };
        Self { columns, rows, values: (0..columns * rows).map(at).collect() }
    }

    fn at(&self, cosine: f32, height: f32) -> Vec3A {
        let texel = Vec2::new(
            0.5 + 0.5 * cosine.abs().sqrt().copysign(cosine),
            (height.max(0.0) / (TOP_KM - GROUND_KM)).sqrt(),
        );
        let texel = texel.clamp(Vec2::ZERO, Vec2::splat(0.9999))
            * Vec2::new(self.columns as f32 - 1.0, self.rows as f32 - 1.0);
        let first = texel.y as usize * self.columns + texel.x as usize;
        let row = |index: usize| self.values[index].lerp(self.values[index + 1], texel.x.fract());
        row(first).lerp(row(first + self.columns), texel.y.fract())
    }
}

/// Returns the Rayleigh scattering, Mie scattering and total extinction coefficients at `height`, per kilometre.
fn medium(height: f32) -> (Vec3A, f32, Vec3A) {
    let (rayleigh, mie) =
        (RAYLEIGH * (-height / RAYLEIGH_SCALE_HEIGHT_KM).exp(), MIE * (-height / MIE_SCALE_HEIGHT_KM).exp());
    (
        rayleigh,
        MIE_ALBEDO * mie,
        rayleigh + mie + OZONE * (1.0 - (height - OZONE_PEAK_KM).abs() / OZONE_HALF_WIDTH_KM).max(0.0),
    )
}

/// Returns the length of a ray within the atmosphere, and whether it hits the ground. `cosine` is that of the ray's
/// zenith angle.
fn intersect(height: f32, cosine: f32) -> (f32, bool) {
    let radius = GROUND_KM + height;
    let discriminant = |other: f32| (radius * cosine).powi(2) + (other - radius) * (other + radius);
    if cosine < 0.0 && discriminant(GROUND_KM) > 0.0 {
        (-radius * cosine - discriminant(GROUND_KM).sqrt(), true)
    } else {
        (-radius * cosine + discriminant(TOP_KM).max(0.0).sqrt(), false)
    }
}

/// Divides a ray into `count` steps, shortest first. Yields each step's midpoint, relative to the planet's centre, and
/// its length.
fn steps(height: f32, ray: Vec3A, count: u8) -> impl Iterator<Item = (Vec3A, f32)> {
    let (length, count) = (intersect(height, ray.y).0, f32::from(count));
    (0..count as u8).map(move |step| {
        let [from, to] = [step, step + 1].map(|end| (f32::from(end) / count).powi(2) * length);
        (Vec3A::Y * (GROUND_KM + height) + ray * from.midpoint(to), to - from)
    })
}

/// Transmittance from a point to the top of the atmosphere. Zero where the planet is in the way.
static TRANSMITTANCE: LazyLock<Table> = LazyLock::new(|| {
    Table::new(96, 20, |cosine, height| {
        let ray = Vec3A::new((1.0 - cosine * cosine).sqrt(), cosine, 0.0);
        let optical_depth: Vec3A =
            steps(height, ray, 24).map(|(point, step)| medium(point.length() - GROUND_KM).2 * step).sum();
        if intersect(height, cosine).1 { Vec3A::ZERO } else { (-optical_depth).exp() }
    })
});

/// Mean radiance arriving at a point after one or more scattering events, by the sun's zenith cosine and by height.
/// Scattering is taken to be isotropic, so that all orders sum as a geometric series.
static MULTIPLE_SCATTERING: LazyLock<Table> = LazyLock::new(|| {
    Table::new(32, 6, |cosine, height| {
        const RAYS: u8 = 24;
        let (sun, mut second_order, mut transfer) =
            (Vec3A::new((1.0 - cosine * cosine).sqrt(), cosine, 0.0), Vec3A::ZERO, Vec3A::ZERO);
        // Directions lie on a Fibonacci sphere: 2.4 is about the golden angle in radians.
        for index in (0..RAYS).map(f32::from) {
            let y = 1.0 - 2.0 * (index + 0.5) / f32::from(RAYS);
            let (ring, mut throughput) = (Vec2::from_angle(2.4 * index) * (1.0 - y * y).sqrt(), Vec3A::ONE);
            for (point, step) in steps(height, Vec3A::new(ring.x, y, ring.y), 10) {
                let altitude = point.length() - GROUND_KM;
                let (rayleigh, mie, extinction) = medium(altitude);
                let scattered =
                    throughput * (rayleigh + mie) * (1.0 - (-extinction * step).exp()) / extinction;
                // The isotropic phase function 1 / 4π, times the factor π that radiance carries, is 1 / 4.
                second_order += scattered * TRANSMITTANCE.at(point.normalize().dot(sun), altitude) / 4.0;
                transfer += scattered;
                throughput *= (-extinction * step).exp();
            }
            second_order += throughput
                * GROUND_ALBEDO
                * sunlight(cosine)
                * cosine.max(0.0)
                * f32::from(intersect(height, y).1);
        }
        second_order / (f32::from(RAYS) - transfer)
    })
});

/// Transmittance of direct sunlight down to the camera. `sine` is the sine of the sun's elevation.
pub fn sunlight(sine: f32) -> Vec3A {
    TRANSMITTANCE.at(sine, EYE_KM)
}

/// Sky radiance seen from the camera along `ray`, without the sun's disc. `sun` points toward the sun. Both are unit
/// vectors.
pub fn radiance(ray: Vec3A, sun: Vec3A) -> Vec3A {
    let (cosine, asymmetry) = (ray.dot(sun), MIE_ASYMMETRY);
    // The Rayleigh and Henyey-Greenstein phase functions, each times the factor π that radiance carries.
    let rayleigh_phase = 3.0 / 16.0 * (1.0 + cosine * cosine);
    let mie_phase =
        0.25 * (1.0 - asymmetry * asymmetry) / (1.0 + asymmetry * (asymmetry - 2.0 * cosine)).powf(1.5);
    let (mut light, mut throughput) = (Vec3A::ZERO, Vec3A::ONE);
    for (point, step) in steps(EYE_KM, ray, 18) {
        let (height, sun_cosine) = (point.length() - GROUND_KM, point.normalize().dot(sun));
        let (rayleigh, mie, extinction) = medium(height);
        let source = (rayleigh * rayleigh_phase + mie * mie_phase) * TRANSMITTANCE.at(sun_cosine, height)
            + (rayleigh + mie) * MULTIPLE_SCATTERING.at(sun_cosine, height);
        let transmittance = (-extinction * step).exp();
        light += throughput * source * (1.0 - transmittance) / extinction;
        throughput *= transmittance;
    }
    light
}

/// Maps sky-view table coordinates in [0, 1]² to a unit vector. `uv.x` is the sine of half the azimuth from +x, and
/// `uv.y` the square root of the sine of the elevation.
pub fn direction(uv: Vec2) -> Vec3A {
    let (y, (z, x)) = (uv.y * uv.y, (2.0 * uv.x.clamp(0.0, 1.0).asin()).min(PI).sin_cos());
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
