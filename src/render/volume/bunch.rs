//! Lights and projects the leaves and tufts of one twig.

use glam::{Vec2, Vec3, Vec3A};

use super::daylight::SNOW;
use super::instances::{Batch, Sheet};
use super::sight::Sight;
use super::survey::Part;
use super::tuft::{self, VARIANTS};
use crate::motion::smoothstep;
use crate::motion::wind::FLUTTERS;
use crate::plant::growth::recursive::sprig::{Blade, Sprig, draw, unit};
use crate::rules::plan::foliage::Foliage;

const LEANS: [Vec3A; 4] = [
    Vec3A::new(0.5, 0.1, 0.6),
    Vec3A::new(-0.5, 0.1, 0.6),
    Vec3A::new(0.0, 0.5, -0.6),
    Vec3A::new(0.0, -0.5, -0.6),
];

/// Offsets are from the twig's base, in view space.
pub struct Bunch<'a> {
    sight: &'a Sight<'a>,
    foliage: &'a Foliage,
    sprig: &'a Sprig,
    origin: Vec3A,
    /// How much nearer it is at rest.
    pub lag: f32,
    /// The height of the origin over the ground.
    height: f32,
    /// The shares of the sun and of the sky at the base and at the tip.
    pub light: [Vec2; 2],
    alpha: f32,
    haziness: f32,
}

/// From the optical depth toward the sun to the share that passes, with shade of some strength.
#[inline]
pub fn passed(light: Vec2, shade: f32) -> Vec2 {
    Vec2::new((-light.x * shade).exp(), 1.0 - (1.0 - light.y) * shade.min(1.0))
}

impl<'a> Bunch<'a> {
    /// `homes` are where its base and its tip take their light.
    pub fn new(
        sight: &'a Sight<'a>,
        part: &Part,
        foliage: &'a Foliage,
        sprig: &'a Sprig,
        homes: [Vec3; 2],
    ) -> Self {
        let stem = &part.stem;
        let origin = sight.view(stem.base.now);
        // Among boughs too fine for the grid of light, what the eye hardly reaches the sun does not either.
        let open = 1.0 - 0.7 * sight.immersion * (1.0 - part.seen);
        let light = |unit_base| passed(sight.light(stem, unit_base), foliage.shade / 0.6) * open;
        Self {
            sight,
            foliage,
            sprig,
            origin,
            lag: sight.view(stem.base.rest).z - origin.z,
            height: (stem.base.now.y - stem.floor).min(1e9) as f32,
            light: if homes[0] == homes[1] { [light(homes[0]); 2] } else { homes.map(light) },
            alpha: sight.presence(origin.z).1,
            haziness: sight.haziness(origin.z),
        }
    }

    /// Where an offset lies in view space, once lifted to be `clearance` over the ground.
    #[inline]
    fn place(&self, offset: Vec3A, clearance: f32) -> Vec3A {
        self.origin + offset + self.sprig.up * (clearance - self.height - offset.dot(self.sprig.up)).max(0.0)
    }

    #[inline]
    fn is_outside(&self, pixel: Vec2, reach: f32) -> bool {
        reach < 1e-3
            || (pixel + reach + 2.0).min_element() < 0.0
            || (pixel - reach - 2.0).cmpgt(self.sight.region).any()
    }

    /// The light at a share of the way along the twig, on one side of it.
    #[inline]
    fn light(&self, at: f32, side: Vec3A) -> Vec2 {
        let (light, daylight) = (self.light[0].lerp(self.light[1], at), &self.sight.daylight);
        (light * Vec2::new(1.0 + 0.45 * side.dot(daylight.to_sun), 1.0 + 0.25 * side.dot(daylight.up)))
            .min(Vec2::ONE)
    }

    #[inline]
    fn color(&self, tint: f32) -> (Vec3A, f32) {
        self.sight.palette[(tint.clamp(0.0, 0.999) * self.sight.palette.len() as f32) as usize]
    }

    /// With `detail` it has its own outline, and two halves that take the light apart.
    #[inline]
    pub fn leaf(&self, blade: &Blade, detail: f32, index: u32, batch: &mut Batch) {
        let sight = self.sight;
        let base = self.place(blade.base, blade.length);
        let near = sight.presence(base.z).0;
        let length = blade.length * near.sqrt().sqrt();
        let (tip, scale) = (base + blade.axis * length, sight.scale(base.z));
        let (start, px) = (base.truncate() * scale, length * scale);
        if self.is_outside(start + sight.middle, 1.5 * px) {
            return;
        }
        // Away from the picture's middle the eye looks aslant.
        let slant = start * (sight.inverse_distance / sight.px);
        let across = (blade.side.truncate() + slant * blade.side.z) * (px * self.foliage.width);

        // A leaf is mostly in the sun or out of it.
        let mut light = self.light(blade.at, unit(blade.base - blade.foot + blade.axis * blade.length));
        let dapple = (light.x - draw(self.sprig.hash, index).dapple) * 4.0 + 0.5;
        light.x = 0.45 * light.x + 0.55 * dapple.clamp(0.0, (6.0 * light.x).min(1.0));
        let (albedo, alpha) = self.color(self.sprig.tint(index));
        let alpha = alpha * near;
        let albedo = albedo
            .lerp(SNOW, sight.snow * smoothstep(0.6, 0.9, blade.normal.dot(self.sprig.up) * light.y.sqrt()));
        let color = |normal| {
            sight.shown(
                sight.daylight.leaf(albedo, normal, light, self.foliage.gloss),
                self.haziness,
                alpha * self.alpha,
            )
        };
        let fold = blade.side * (0.35 * detail);
        let sheet = Sheet {
            base: (start + sight.middle).into(),
            axis: (tip.truncate() * sight.scale(tip.z) - start).into(),
            across: across.into(),
            depths: [sight.depth(base.z), sight.depth(tip.z)],
            colors: if detail > 0.0 {
                [fold, -fold].map(|fold| color(unit(blade.normal + fold)))
            } else {
                [color(blade.normal); 2]
            },
            kind: Sheet::LEAF,
            detail: (255.0 * detail) as u8,
            fullness: (255.0 * self.foliage.shape.fullness()) as u8,
            shape: self.foliage.shape as u8,
        };
        batch.add(base.z + self.lag, sheet);
    }

    /// A square tuft whose leaves point along `out`, as far as they do not hang.
    #[inline]
    pub fn round_tuft(
        &self,
        center: Vec3A,
        out: Vec3A,
        side: f32,
        at: f32,
        which: (u32, bool),
        batch: &mut Batch,
    ) {
        let way = (out
            .lerp(-self.sprig.up, self.foliage.droop + 0.3 * (self.foliage.strand as f32).min(1.0))
            + 0.3 * self.sprig.stream)
            .truncate();
        // One that points at the eye would spin as it passed.
        let side = side * smoothstep(0.0, 0.12, way.length());
        self.tuft(center, way.normalize_or(Vec2::Y).extend(0.0).to_vec3a() * side, side, at, which, batch);
    }

    #[inline]
    pub fn tuft(
        &self,
        center: Vec3A,
        axis: Vec3A,
        width: f32,
        at: f32,
        (index, is_backing): (u32, bool),
        batch: &mut Batch,
    ) {
        let (sight, sprig) = (self.sight, self.sprig);
        // Its picture may be stretched along it, but never across.
        let stretch = (tuft::aspect(self.foliage) * width
            / axis.truncate().length().max(1e-3 * width).max(1e-30))
        .max(1.0)
        .sqrt();
        let (axis, width) = (axis * stretch, width / stretch);
        let middle = self.place(center, 0.5 * axis.dot(sprig.up).abs().max(width));
        let (scale, draw) = (sight.scale(middle.z), draw(sprig.hash, index));
        let (pixel, zoom) = (middle.truncate() * scale + sight.middle, scale * sight.presence(middle.z).0);
        let flutter =
            sight.flutters[(sprig.hash as usize).wrapping_add(index as usize) % FLUTTERS] * sprig.flutter;
        let axis = (axis.truncate()
            + axis.truncate().perp() * (0.12 * flutter.y * width / axis.length().max(width)))
            * zoom;
        if self.is_outside(pixel, 0.5 * (axis.length() + width * zoom)) || width <= 0.0 {
            return;
        }
        let light = self.light(at, unit(center - sprig.point(at)) * 0.7);
        // Four leaves that lean apart give its mean colour, each by as much as it shows. The rest lie about that.
        let (albedo, alpha) = self.color(sprig.tint + 0.1 * (draw.tint - 0.5));
        let facing =
            sprig.facing - sprig.up * sprig.facing.dot(sprig.up) * (1.5 * self.foliage.droop).min(1.0);
        let (sum, shown) = LEANS.iter().fold((Vec3A::ZERO, 1e-6), |(sum, shown), lean| {
            let normal = unit(facing + *lean * Vec3A::new(1.0, 1.0 - self.foliage.droop, 1.0));
            let weight = normal.z.abs() + 0.1;
            (
                sum + sight.daylight.leaf(albedo, normal, light, 0.6 * self.foliage.gloss) * weight,
                shown + weight,
            )
        });
        // Leaves that hang take the sun at a slant.
        let mean = sum / shown * (1.0 - 0.2 * self.foliage.droop);
        // Pale petals light each other, and differ less.
        let range = (0.35 + 1.0 * light.x.sqrt() * (1.0 - 0.45 * light.x)) * (1.0 - albedo.min_element());
        // Snow lies on the leaves that the sky sees.
        let snow = sight.snow
            * smoothstep(0.15, 0.45, light.y)
            * smoothstep(0.35, 0.7, draw.tint)
            * if is_backing { 0.4 } else { 1.0 };
        let white = 1.35
            * sight.daylight.wood(
                SNOW,
                unit(sprig.up + 0.6 * sight.daylight.to_sun),
                light.lerp(Vec2::ONE, 0.25),
            );
        let shades = [
            Vec3A::ONE - range * Vec3A::new(0.82, 0.72, 0.7),
            Vec3A::ONE + range * Vec3A::new(1.25, 1.0, 1.1),
        ];
        let shades =
            [(mean * shades[0]).lerp(white, 0.4 * snow * snow), (mean * shades[1]).lerp(white, snow)];
        let sheet = Sheet {
            base: (pixel - axis / 2.0).into(),
            axis: axis.into(),
            across: [width * zoom, 6.3 * draw.dapple + 1.3 * flutter.x],
            depths: [sight.depth(middle.z); 2],
            colors: shades.map(|shade| sight.shown(shade, self.haziness, alpha * self.alpha)),
            kind: Sheet::TUFT,
            detail: ((draw.reach * 4096.0) as u32 % VARIANTS + u32::from(is_backing) * VARIANTS) as u8,
            fullness: sight.kind,
            shape: 0,
        };
        batch.add(middle.z + self.lag, sheet);
    }
}
