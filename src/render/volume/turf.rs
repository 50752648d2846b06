//! The land's colours, for where there is no adapter. Twin of `shaders/land.wgsl` and `shaders/terrain.wgsl`,
//! without the finest grain.

use glam::{Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::daylight::{albedo, exposed};
use super::land::Land;
use super::shadow::Shadow;
use super::sight::NEARBY;
use crate::motion::smoothstep;
use crate::world::terrain::Terrain;

const FARTHEST: f32 = 45.0;

/// From -0.5 to 0.5. Twin of `noise` in `shaders/space.wgsl`.
pub fn noise(place: Vec2) -> f32 {
    let (cell, within) = (place.floor().as_ivec2(), place - place.floor());
    let corner = |x: i32, y: i32| {
        let sum = (((cell.x + x) & 0xffff) as u32).wrapping_mul(0x9e37_79b1);
        scramble(sum.wrapping_add(((cell.y + y) as u32).wrapping_mul(0x85eb_ca77)).wrapping_add(0x51))
    };
    let share = within * within * (3.0 - 2.0 * within);
    let row = |y: i32| corner(0, y) + (corner(1, y) - corner(0, y)) * share.x;
    row(0) + (row(1) - row(0)) * share.y - 0.5
}

/// From 0 to 1.
pub fn scramble(cell: u32) -> f32 {
    ((cell ^ (cell >> 15)).wrapping_mul(0x2c1b_3c6d) >> 9) as f32 / 8_388_608.0
}

impl Land {
    /// The direction in which a pixel looks.
    pub fn way(&self, pixel: Vec2) -> Vec3 {
        self.axes * ((pixel - self.middle) / self.px * self.inverse_distance).extend(-1.0)
    }

    fn mistiness(&self, distance: f32) -> f32 {
        let afar = if self.inverse_distance > 0.0 {
            (self.height / self.inverse_distance - NEARBY).max(0.0)
        } else {
            -(1.87 * self.height).min(NEARBY)
        };
        1.0 - (1.0 + 0.5 * self.mist * (distance - afar - 1.2).max(0.0)).powi(-2)
    }

    /// The far hills and the woods before them in a column of pixels: how high each stands, and its colour.
    pub fn skyline(&self, x: f32) -> [(f32, Vec3A); 2] {
        let way = self.way(Vec2::new(x, self.horizon));
        let (bearing, lit) =
            (way.xz().normalize_or_zero(), albedo(self.ground) * self.daylight.ground(Vec2::ONE));
        let hills = 0.016 + 0.026 * noise(bearing * 3.1 + 5.0) + 0.008 * noise(bearing * 11.0);
        let subtrees = 0.003 * noise(bearing * 130.0) + 0.0016 * noise(bearing * 410.0);
        let woods = (0.0055 + 0.03 * noise(bearing * 9.0 + 2.0)).min(0.006 + 0.005 * noise(bearing * 37.0))
            + subtrees;
        let sky = self.daylight.sky;
        let far = exposed(lit * Vec3A::new(0.25, 0.45, 1.0) + 0.2 * sky * Vec3A::new(0.6, 0.8, 1.0))
            .lerp(self.haze, 0.63);
        let near = exposed(lit * 0.22 + 0.04 * sky).lerp(self.haze, 0.4);
        [(hills, far), (woods, near)].map(|(slope, color)| {
            let rise =
                slope * way.xz().length() * self.px / self.inverse_distance / self.axes.y_axis.y.max(0.1);
            (self.horizon + rise, color.lerp(self.haze, 0.9 * self.mistiness(FARTHEST)))
        })
    }

    /// Where a pixel meets rolling ground, if it does.
    fn meet_relief(&self, pixel: Vec2) -> Option<Vec3> {
        let (terrain, eye, way) =
            (Terrain { relief: self.relief.into(), unit: 1.0 }, self.eye(), self.way(pixel));
        let clearance = |distance: f32| {
            let point = eye + way * distance;
            point.y - terrain.rise(point.xz()) * smoothstep(FARTHEST, 30.0, distance)
        };
        let steps = || (0..=64).map(|step| 0.8 * ((FARTHEST / 0.8 + 1.0).powf(step as f32 / 64.0) - 1.0));
        let (near, far) = steps().zip(steps().skip(1)).find(|(_, far)| clearance(*far) < 0.0)?;
        Some(eye + way * (near + (far - near) * clearance(near) / (clearance(near) - clearance(far))))
    }

    /// The ground's colour at a pixel, and how much darker or lighter than plain sunlit turf that is. `cell` is
    /// the pixels under which nothing is to vary.
    pub fn turf(&self, shadow: &Shadow, pixel: Vec2, cell: f32) -> Option<(Vec3A, f32)> {
        let rolling = (self.relief > 0.0).then(|| self.meet_relief(pixel)).flatten();
        let point = rolling.or_else(|| (pixel.y < self.horizon).then(|| self.meet(pixel)))?;
        let distance = -self.seen(point).z * self.height
            + if self.inverse_distance > 0.0 { self.height / self.inverse_distance } else { 0.0 };
        let width = if self.inverse_distance > 0.0 { distance * self.inverse_distance } else { self.height }
            / self.px;
        let long = width / (-self.way(pixel).y).clamp(if rolling.is_some() { 0.03 } else { 0.01 }, 1.0);
        let octave = |place: Vec2, frequency: f32, blur: f32| {
            noise(place * frequency + frequency)
                * (1.3 - 1.3 * (blur * long).max(cell * width) * frequency).clamp(0.0, 1.0)
        };
        let (plain, slanted) = (point.xz(), Vec2::new(0.8, 0.6).rotate(point.xz()));
        let broad = octave(slanted, 0.35, 1.0) + 0.8 * octave(plain, 1.7, 1.0);
        let patches = octave(slanted, 8.0, 0.6) + 0.9 * octave(plain, 33.0, 0.4);
        let own = albedo(self.ground);
        let lush = 0.1 + 0.9 * (1.9 - 2.4 * own.min_element() / own.max_element().max(1e-4)).clamp(0.0, 1.0);
        let grown =
            own * (1.0 + lush * (broad * Vec3A::new(0.5, 0.25, 0.2) + patches * Vec3A::new(0.45, 0.3, 0.3)));

        let mut light = shadow.light(self, point);
        let flecks = octave(plain, if shadow.beyond < 1.0 { 40.0 } else { 90.0 }, 0.25);
        light.x = (light.x + 4.0 * flecks * light.x.sqrt() * (1.0 - light.x)).clamp(0.0, 1.0);
        if rolling.is_some() {
            let terrain = Terrain { relief: self.relief.into(), unit: 1.0 };
            let fall = |step: Vec2| terrain.rise(plain) - terrain.rise(plain + 0.05 * step);
            let (normal, sun) = (
                Vec3A::new(fall(Vec2::X), 0.05, fall(Vec2::Y)).normalize(),
                self.axes * self.daylight.to_sun,
            );
            light.x *= ((normal.dot(sun) + 0.1) / (sun.y + 0.1)).clamp(0.0, 2.0);
        }
        let away = plain.distance(self.center.xz());
        let hazy = if self.has_hills { 0.5 * away / (away + 22.0) } else { smoothstep(0.5, 4.0, away) };
        let veiled = |light: Vec3A| exposed(light).lerp(self.haze, hazy.max(self.mistiness(distance)));
        let color = veiled(grown * self.daylight.ground(light));
        Some((
            color,
            (color
                - exposed(own * self.daylight.ground(Vec2::ONE))
                    .lerp(self.haze, hazy * f32::from(self.relief == 0.0)))
            .element_sum()
                / 3.0,
        ))
    }
}
