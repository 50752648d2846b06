//! The lighting model of the vector exports, which gives each shape one colour.
//!
//! A surface is Lambertian. It is lit by the sun through a shadow map, and by hemisphere ambient light that is scaled by
//! the baked ambient occlusion. A leaf also passes on the light that falls on its back. Exponential fog lies over all,
//! the ground has a plain colour, and clouds are thresholded noise.
//!
//! The model shares its inputs with the shaders (the world's lights, materials and exposure) but none of their
//! formulas, and need not change when they do. Its constants are chosen so that an SVG resembles the PNG.
//!
//! Points are in view space, and lengths in ground space, unless a comment says otherwise. A "colour" is tone-mapped
//! sRGB, and a "light" is linear.

use std::sync::Arc;

use glam::{Vec3A, Vec3Swizzles};

use super::lod::EPSILON;
use super::shadows::ShadowMap;
use crate::environment::noise;
use crate::motion::smoothstep;
use crate::render::volume::meshlet::VisibleMeshlet;
use crate::world::World;
use crate::world::shading::{Shading, albedo, transmitted};

/// Scales the light that the occluding foliage reflects onto a surface.
const BOUNCE: f32 = 0.16;
/// White reflectance that is added to a leaf's albedo, in place of a specular lobe.
const LEAF_SHEEN: f32 = 0.012;
const SNOW_ALBEDO: f32 = 0.7;
/// Full snow cover lies on the surfaces whose normal's y is within this of 1.
const SNOW_SLOPE: f32 = 0.55;
/// The range of the normal's y over which snow sets in.
const SNOW_EDGE: f32 = 0.2;

/// The fraction of the ground's albedo that grass keeps, as its blades shade one another.
const GRASS_BRIGHTNESS: f32 = 0.68;
/// Upright blades catch a low sun, so the normal of grass is tilted toward the sun by up to this slope.
const GRASS_TILT: f32 = 0.55;
/// The fraction of their albedo that a forest's floor and its distant roof keep, as they shade themselves.
const FOREST_BRIGHTNESS: f32 = 0.55;
/// The fraction of the ground that fallen leaves hide where they lie thickest.
const LITTER_OPACITY: f32 = 0.35;

/// Haze starts at this distance from the eye, which keeps the main tree crisp.
const HAZE_START: f32 = 1.2;
/// A ground without hills is a studio backdrop, and has faded into the sky at this distance from the view's centre.
const BACKDROP_RADIUS: f32 = 4.0;
/// The fraction of the sunlight that mist scatters to the eye from any direction.
const MIST_SCATTER: f32 = 0.18;
/// The further fraction that mist scatters from the direction of the sun, and the cosine's exponent in that lobe.
const MIST_GLOW: f32 = 1.2;
const MIST_GLOW_EXPONENT: i32 = 6;
/// Keeps the distance to a point beside the eye finite.
const MIN_VIEW_COSINE: f32 = 0.01;
/// The length of mist through which the sky is seen.
const SKY_DISTANCE: f32 = 300.0;

/// The angular radius of the disc of the sun or the moon.
const SUN_RADIUS_RADIANS: f32 = 0.01;
/// The radiance in that disc, over the direct light. Outside, it falls with the square of the angle.
const SUN_RADIANCE: f32 = 1.5;
/// Clouds are a stack of this many horizontal sheets. The height of its base and its thickness are in repeats of the
/// noise.
const CLOUD_SHEETS: u8 = 16;
const CLOUD_BASE: f32 = 0.11;
const CLOUD_THICKNESS: f32 = 0.042;
/// How much higher the noise's threshold is at the top of the stack, which rounds a cloud into a dome.
const CLOUD_DOME: f32 = 0.22;
/// Added to a ray's y, which bends the sheets down to the horizon.
const CLOUD_CURVATURE: f32 = 0.07;
/// Clouds fade out below this sine of elevation.
const CLOUD_HORIZON: f32 = 0.16;
/// The range of the noise over which a cloud's edge becomes opaque.
const CLOUD_EDGE: f32 = 0.14;
/// The frequency, across the dome of the sky, and the amplitude of the noise that frays a cloud's edge.
const CLOUD_FRAY_FREQUENCY: f32 = 3.0;
const CLOUD_FRAY: f32 = 0.1;
/// A sheet is fully shaded, as a cloud's underside, where the noise exceeds the threshold by this much.
const CLOUD_SHADE_DENSITY: f32 = 0.15;
/// The fraction of the sunlight that a cloud's top and its underside reflect.
const CLOUD_TOP: f32 = 0.6;
const CLOUD_UNDERSIDE: f32 = 0.08;
/// Moonlit clouds are dimmed by this fraction, or they would outshine the night sky.
const CLOUD_NIGHT_DIMMING: f32 = 0.7;

/// A piece of surface that gets one colour.
#[derive(Clone, Copy)]
pub struct Patch {
    pub center: Vec3A,
    /// The half axes of the ellipse over which the shadow map is filtered.
    pub half_axes: [Vec3A; 2],
    pub albedo: Vec3A,
    /// Ambient occlusion: the fraction of the ambient light that the plant lets through to the patch.
    pub visibility: f32,
    /// Whether it is a leaf or a petal, which is lit from both sides.
    pub is_translucent: bool,
}

/// The light that leaves a patch on the side of `normal`, as `[in shadow, in the sun]`. `open_sky` is the fraction of the
/// sky that a forest leaves visible.
fn radiance(shading: &Shading, patch: &Patch, normal: Vec3A, open_sky: f32) -> [Vec3A; 2] {
    let (reflectance, transmittance, surroundings) = if patch.is_translucent {
        let passed = transmitted(patch.albedo);
        (patch.albedo + LEAF_SHEEN, passed, patch.albedo + passed)
    } else {
        (patch.albedo, Vec3A::ZERO, shading.foliage_scattering)
    };
    // The ambient occlusion is baked for a crown in full leaf.
    let visibility = 1.0 - (1.0 - patch.visibility.min(1.0)) * shading.leafiness;
    let sky = shading.canopy_light().lerp(shading.sky_light, open_sky);
    // Light that enters the crown is scattered again and again, which sums as a geometric series. So pale foliage glows.
    let trapped =
        surroundings * visibility / (1.0 - surroundings * (1.0 - visibility)).max(Vec3A::splat(EPSILON));
    let bounce = BOUNCE * trapped * (shading.sun_light * open_sky + sky);
    let ambient = |normal: Vec3A| {
        let hemisphere = (shading.ground_light * open_sky).lerp(sky, 0.5 + 0.5 * normal.y);
        bounce.lerp(hemisphere, visibility)
    };
    let shadowed = reflectance * ambient(normal) + transmittance * ambient(-normal);
    let n_dot_l = normal.dot(shading.to_light);
    let direct = shading.sun_light * n_dot_l.abs() * if n_dot_l > 0.0 { reflectance } else { transmittance };
    [shadowed, shadowed + direct]
}

pub struct Lighting {
    world: Arc<World>,
    shadow_map: ShadowMap,
    /// The fraction of the sky that a forest leaves to the eye, and the ambient light of the mist there.
    eye_open_sky: f32,
    mist_light: Vec3A,
}

impl Lighting {
    pub fn new(world: Arc<World>, shadow_casters: &[VisibleMeshlet]) -> Self {
        Self {
            shadow_map: ShadowMap::new(&world, shadow_casters),
            eye_open_sky: world.eye_sky_visibility(),
            mist_light: world.mist_light(),
            world,
        }
    }

    /// The colour of a part of a plant, whose `normal` faces the eye. Snow lies on what is level.
    pub fn plant(&self, patch: Patch, normal: Vec3A) -> Vec3A {
        let level = if patch.is_translucent { normal.y.abs() } else { normal.y };
        let snowed = smoothstep(0.0, SNOW_EDGE, level - 1.0 + SNOW_SLOPE * self.world.shading.snow);
        self.shade(Patch { albedo: patch.albedo.lerp(Vec3A::splat(SNOW_ALBEDO), snowed), ..patch }, normal)
    }

    /// The colour of the ground, or of a distant forest's roof, at a point of ground space.
    pub fn ground(&self, point: Vec3A, normal: Vec3A) -> Vec3A {
        let World { land, shading, camera, .. } = self.world.as_ref();
        let position = point.xz();
        let cover = land.cover(position);
        let under_crown = smoothstep(2.0, 1.0, position.length() / land.crown.radius);
        let litter = LITTER_OPACITY * land.litter.cover * under_crown.max(cover.sqrt());
        let turf = albedo(land.color) * (1.0 - (1.0 - GRASS_BRIGHTNESS) * land.lushness);
        let albedo = turf
            .lerp(
                FOREST_BRIGHTNESS * land.floor_albedo.powf(2.0),
                smoothstep(0.0, 1.0, cover) * land.lushness,
            )
            .lerp(land.litter.dark * land.litter.pale, litter)
            .lerp(
                FOREST_BRIGHTNESS * land.canopy_albedo.powf(2.0),
                land.roofed(position, land.eye(camera).xz()).sqrt(),
            );
        let tilt = GRASS_TILT * land.lushness * (1.0 - shading.to_light.y);
        let normal = (normal + tilt * shading.to_light.with_y(0.0)).normalize();
        let patch = Patch {
            center: land.to_view(point),
            half_axes: [Vec3A::ZERO; 2],
            albedo,
            visibility: land.ground_sky_visibility(position),
            is_translucent: false,
        };
        let is_backdrop = !land.terrain.has_hills;
        let fade = f32::from(is_backdrop)
            * smoothstep(0.0, BACKDROP_RADIUS, patch.center.xz().length() * land.scale);
        let horizon = shading.tone_map(self.fog(patch.center).misted(self.haze_light()));
        self.shade(patch, normal).lerp(horizon, fade)
    }

    /// The colour of the sky along the unit vector `ray`. `height` places a painted sky's gradient, and is in picture
    /// heights from the picture's centre.
    pub fn sky(&self, ray: Vec3A, height: f32) -> Vec3A {
        let World { land, shading, camera, stage, .. } = self.world.as_ref();
        let clear = land.painted.as_ref().map_or_else(
            || shading.tone_map(stage.daylight.radiance(ray, shading.to_sun)),
            |gradient| {
                let [top, bottom] = land.sky_span;
                Vec3A::from_vec4(gradient.at((height - top) / (bottom - top)))
            },
        );
        let glare = (SUN_RADIUS_RADIANS / ray.distance(shading.to_light)).min(1.0).powi(2);
        let sun = shading.tone_map(shading.sun_light * SUN_RADIANCE * glare * f32::from(land.has_lights));
        let color = self.clouded(clear + sun * (1.0 - clear), ray);
        if land.mist.density == 0.0 {
            return color;
        }
        let fog = self.fog(land.to_view(land.eye(camera) + ray * SKY_DISTANCE));
        shading.tone_map(fog.misted(shading.inverse_tone_map(color.extend(1.0))))
    }

    /// Lays the clouds along the unit vector `ray` over the colour of the clear sky.
    fn clouded(&self, clear: Vec3A, ray: Vec3A) -> Vec3A {
        let World { land, shading, .. } = self.world.as_ref();
        let Some(threshold) = land.clouds.threshold.filter(|_| ray.y > 0.0) else { return clear };
        let [top, underside] = [CLOUD_TOP, CLOUD_UNDERSIDE].map(|sunlit| {
            let light = shading.sky_light + shading.sun_light * sunlit;
            shading.tone_map(light * (1.0 - CLOUD_NIGHT_DIMMING * shading.night))
        });
        let fray = CLOUD_FRAY * noise::at(ray.xz() / (ray.y + 1.0) * CLOUD_FRAY_FREQUENCY).y;
        let clouded = (0..CLOUD_SHEETS).rev().fold(clear, |behind, sheet| {
            let height = (f32::from(sheet) + 0.5) / f32::from(CLOUD_SHEETS);
            let position = ray.xz() * (CLOUD_BASE + CLOUD_THICKNESS * height) / (ray.y + CLOUD_CURVATURE);
            let density =
                noise::at(position + land.clouds.offset).x + fray - threshold - CLOUD_DOME * height * height;
            let color = top.lerp(underside, smoothstep(0.0, CLOUD_SHADE_DENSITY, density));
            behind.lerp(color, smoothstep(0.0, CLOUD_EDGE, density))
        });
        clear.lerp(clouded, smoothstep(0.0, CLOUD_HORIZON, ray.y))
    }

    /// A patch's colour on the side of `normal`.
    fn shade(&self, patch: Patch, normal: Vec3A) -> Vec3A {
        let World { land, shading, .. } = self.world.as_ref();
        let open_sky = land.sky_visibility(land.to_ground(patch.center), shading.canopy_occlusion);
        // Beyond the shadow map, foliage and forests are taken to hide as much of the sun as of the sky.
        let estimate = open_sky * if patch.is_translucent { patch.visibility.min(1.0) } else { 1.0 };
        let sunlit = self.shadow_map.sunlit(patch.center, patch.half_axes).unwrap_or(estimate);
        let fog = self.fog(patch.center);
        let haze = fog.misted(self.haze_light());
        let fogged = |light: Vec3A| {
            // A pale painted sky stands for so much light that a trace of it would swamp a surface's own.
            if land.painted.is_some() {
                shading.tone_map(haze).lerp(shading.tone_map(fog.misted(light)), fog.haze_transmittance)
            } else {
                shading.tone_map(haze.lerp(fog.misted(light), fog.haze_transmittance))
            }
        };
        // A dappled patch has spots of full sun and of full shadow, whose colours the eye averages.
        let [shadowed, sunny] = radiance(shading, &patch, normal, open_sky).map(fogged);
        shadowed.lerp(sunny, sunlit)
    }

    fn haze_light(&self) -> Vec3A {
        self.world.land.haze_away * self.eye_open_sky
    }

    /// The air between the eye and a point.
    fn fog(&self, point: Vec3A) -> Fog {
        let World { land, shading, camera, .. } = self.world.as_ref();
        let ray = -camera.toward_eye(point);
        let beyond_center = -camera.in_camera_axes(point).z * land.scale;
        let cosine = ray.dot(-camera.axes.z_axis).max(MIN_VIEW_COSINE);
        let distance = (land.eye_distance + beyond_center).max(0.0) / cosine;
        let haze_density = land.haze_density + land.clear_air;
        let eye_height = land.to_ground(point).y - land.floor - ray.y * distance;
        let glow = MIST_GLOW * ray.dot(shading.to_light).max(0.0).powi(MIST_GLOW_EXPONENT);
        Fog {
            haze_transmittance: (-haze_density * (distance - HAZE_START).max(0.0)).exp(),
            mist_transmittance: land.mist.transmittance(eye_height, ray.y, distance),
            mist_light: self.mist_light + shading.sun_light * (MIST_SCATTER + glow) * self.eye_open_sky,
        }
    }
}

/// The haze, which is uniform, and the mist, which lies on the ground, along one line of sight.
struct Fog {
    haze_transmittance: f32,
    mist_transmittance: f32,
    mist_light: Vec3A,
}

impl Fog {
    /// What reaches the eye of a light behind the mist.
    fn misted(&self, light: Vec3A) -> Vec3A {
        self.mist_light.lerp(light, self.mist_transmittance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GREY: Patch = Patch {
        center: Vec3A::ZERO,
        half_axes: [Vec3A::ZERO; 2],
        albedo: Vec3A::splat(0.4),
        visibility: 1.0,
        is_translucent: false,
    };

    #[test]
    fn under_uniform_light_a_surface_shows_its_albedo_whichever_way_it_faces() {
        let furnace = Shading { sky_light: Vec3A::ONE, ground_light: Vec3A::ONE, ..Shading::default() };
        for normal in [Vec3A::Y, Vec3A::X, Vec3A::new(0.0, -0.6, 0.8)] {
            assert!(radiance(&furnace, &GREY, normal, 1.0)[0].abs_diff_eq(GREY.albedo, 1e-6));
        }
    }

    #[test]
    fn sunlight_follows_the_cosine_law_and_passes_only_through_a_leaf() {
        let noon = Shading { to_light: Vec3A::Y, sun_light: Vec3A::ONE, ..Shading::default() };
        let sunny = |patch: Patch, normal: Vec3A| radiance(&noon, &patch, normal, 1.0)[1].x;
        assert!((sunny(GREY, Vec3A::new(0.8, 0.6, 0.0)) - 0.4 * 0.6).abs() < 1e-6);
        assert_eq!(sunny(GREY, Vec3A::NEG_Y), 0.0);
        let leaf = Patch { is_translucent: true, ..GREY };
        let (reflected, passed) = (sunny(leaf, Vec3A::Y), sunny(leaf, Vec3A::NEG_Y));
        assert!(passed > 0.1 && reflected + passed < 1.0, "{reflected} and {passed}");
    }
}
