//! What the passes of a figure with volume know of a frame.

use bytemuck::{Pod, Zeroable};
use glam::{Mat3A, UVec2, Vec2, Vec3A};

use crate::render::region::Region;
use crate::render::volume::Scenery;
use crate::render::volume::air::SHAFTS_REACH;
use crate::render::volume::level::Thresholds;
use crate::render::volume::shading::albedo;

/// Twin of `Uniforms` in `shaders/volume/common.wgsl`. Sizes are in samples.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Uniforms {
    /// Of the camera and of the sun.
    axes: [[[f32; 4]; 3]; 2],
    /// Of the target, where the picture's middle is in that, and where its top left corner is in the picture.
    size: [f32; 2],
    middle: [f32; 2],
    corner: [f32; 2],
    px: f32,
    inverse_distance: f32,
    /// Then the map's side.
    shadow_center: [f32; 4],
    /// Its focus, its stretch, and the depth for a unit. Then the optical depth behind which tufts are solid.
    shadow_warp: [f32; 4],
    thresholds: [f32; 4],
    fading: [f32; 4],
    /// Then the scale.
    ground_origin: [f32; 4],
    /// The sun and the exposure, the sky and the snow, the ground's light and the leafiness, the foliage and the crowding.
    light: [[f32; 4]; 4],
    /// Then the mist, and whether the ground fades.
    haze: [[f32; 4]; 2],
    /// Then the night.
    true_sun: [f32; 4],
    ground: [f32; 4],
    /// The relief, the hills, the lushness and the floor.
    land: [f32; 4],
    crown: [f32; 4],
    /// The last is the forest's closure.
    litter: [[f32; 4]; 2],
    /// Where it blows to, the samples of its gusts in a metre, and the metres in a unit of the ground.
    wind: [f32; 4],
    ripples: [f32; 4],
    /// Their offset, their threshold and their slices.
    clouds: [f32; 4],
    /// Where the target starts in their grid, the side of a cell, and the depth of clear air.
    cloud_grid: [f32; 4],
    /// The top and the bottom of a painted sky, the eye's distance, and the horizon.
    sky_span: [f32; 4],
    /// The pass, the taps of the shadow map, the blades on a card of grass, and its least height.
    counts: [f32; 4],
    /// The samples along a pixel's side, how much of its year a living tree has grown, the overcast, and the moss.
    shares: [f32; 4],
    /// The middle of the map of a forest, the height of its crowns, and its horizon.
    forest: [f32; 4],
    /// Then the layers of litter, and the length from which a leaf is a blade.
    mould: [f32; 4],
    crowns: [f32; 4],
    /// What comes through them, then the radius from which bark stands out.
    canopy_light: [f32; 4],
    /// Its density, its thinning, how far its shafts are followed, and in how many steps.
    mist: [f32; 4],
    /// Then the share of the sky that a forest leaves to the eye.
    mist_light: [f32; 4],
    /// How far this pass moves the horizon, and the relative distance of what it leaves in place. Then the height of the grass.
    lens: [f32; 4],
    /// The length of a fallen leaf, and padding.
    litter_length: [f32; 4],
}

fn columns(axes: Mat3A) -> [[f32; 4]; 3] {
    [axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| axis.extend(0.0).into())
}

fn thresholds(own: Thresholds) -> [f32; 4] {
    [own.leaf_px, own.tuft_px, own.tube_px, own.twig_px]
}

pub fn samples(scenery: &Scenery, region: Region) -> UVec2 {
    (region.size.as_vec2() * scenery.quality.factor).ceil().as_uvec2()
}

impl Uniforms {
    /// `jitter` moves the picture by a part of a sample, and `lens` is the point of the unit disc that it is seen through.
    pub fn new(scenery: &Scenery, region: Region, pass: u32, jitter: Vec2, lens: Vec2) -> Self {
        let Scenery { camera, sun, shading, land, quality, .. } = scenery;
        let (middle, corner) =
            (-camera.window[0] * camera.px + jitter, region.corner.as_vec2() * quality.factor);
        let (cell, height) = (quality.cloud_px as f32, |y: f32| middle.y + y * camera.px);
        let span = if land.painted.is_some() { land.sky_span.map(height) } else { [0.0; 2] };
        let air = scenery.wind.air();
        let with = |vector: Vec3A, last: f32| vector.extend(last).to_array();
        Self {
            axes: [camera.axes, sun.axes].map(columns),
            size: samples(scenery, region).as_vec2().into(),
            middle: middle.into(),
            corner: corner.into(),
            px: camera.px,
            inverse_distance: camera.inverse_distance,
            shadow_center: with(sun.center, sun.side as f32),
            shadow_warp: [sun.focus, sun.stretch(), 0.2 / sun.radius, quality.hidden_depth],
            thresholds: thresholds(camera.thresholds),
            fading: scenery.fading.into(),
            ground_origin: with(land.origin, land.scale),
            light: [
                with(shading.sun, shading.exposure),
                with(shading.sky, shading.snow),
                with(shading.ground, shading.leafiness),
                with(shading.foliage, shading.crowding),
            ],
            haze: [
                with(land.haze[0], land.haze_density),
                with(land.haze[1], f32::from(land.has_ground() && !land.terrain.has_hills)),
            ],
            true_sun: with(shading.to_sun, shading.night),
            ground: with(albedo(land.color).sqrt(), land.color.w),
            land: [land.terrain.relief as f32, land.terrain.has_hills.into(), land.lushness, land.floor],
            crown: land.crown.into(),
            litter: [land.litter[0].into(), land.litter[1].with_w(land.closure).into()],
            wind: [air.toward.x, air.toward.z, air.samples_per_m(), land.unit_m],
            ripples: scenery.ripples.into(),
            clouds: [
                land.clouds.offset.x,
                land.clouds.offset.y,
                land.clouds.threshold.unwrap_or(0.0),
                land.clouds.threshold.map_or(0.0, |_| quality.cloud_slices as f32),
            ],
            cloud_grid: [corner.x % cell + cell, corner.y % cell + cell, cell, land.clear_air],
            sky_span: [span[0], span[1], land.eye_distance, height(land.horizon)],
            counts: [pass as f32, quality.shadow_taps as f32, quality.grass_blades as f32, quality.grass_px],
            shares: [quality.factor, scenery.year_share, shading.overcast, land.moss],
            forest: [
                land.woodland.middle.x,
                land.woodland.middle.y,
                land.canopy.max(1e-3),
                land.forest_horizon,
            ],
            mould: with(land.mould, quality.litter_layers as f32),
            crowns: with(land.crowns, quality.seen.blade_px),
            canopy_light: with(shading.through_canopy(), quality.seen.relief_px),
            mist: [
                land.mist.density,
                land.mist.thinning,
                land.eye_distance + SHAFTS_REACH,
                quality.shaft_steps as f32,
            ],
            mist_light: with(scenery.mist_light(), scenery.openness()),
            lens: [
                lens.x * scenery.blur,
                lens.y * scenery.blur,
                scenery.sharp_distance,
                scenery.grass_height,
            ],
            litter_length: [land.litter_length, 0.0, 0.0, 0.0],
        }
    }

    pub fn for_shadows(self, scenery: &Scenery) -> Self {
        Self { thresholds: thresholds(scenery.sun.thresholds), ..self }
    }
}
