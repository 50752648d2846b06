//! The uniform buffer that all passes of a 3D frame share: camera, shadow map, LOD, light, fog, sky and land.
//!
//! A sample is one texel of the G-buffer. A subframe is one of the jittered renderings whose mean is the picture.
//! View space is defined in `src/world/view.rs`, and ground
//! space in `src/world/land.rs`.

use glam::{Mat3A, Vec2, Vec3, Vec4};

use super::targets::history_size;
use crate::render::layout::gpu_struct;
use crate::render::region::Region;
use crate::render::volume::{VisibleSet, temporal::PreviousView};
use crate::world::World;
use crate::world::air::SHAFTS_REACH;
use crate::world::level::Thresholds;
use crate::world::shading::albedo;

/// The radius of the shadow map's region takes this share of its range of depths.
const SHADOW_DEPTH_PER_RADIUS: f32 = 0.2;
/// Shaders divide by the canopy's height, so it is never less than this, in ground space.
const MIN_CANOPY_HEIGHT: f32 = 1e-3;

gpu_struct! { "volume/lib/uniforms.wgsl",
    pub struct Uniforms {
        // Camera.
        /// The camera's right, up and back directions in view space, as columns.
        camera_axes: [Vec4; 3],
        /// The size of the G-buffer, in samples.
        target_size: Vec2,
        /// Where the middle of the whole picture lies in the G-buffer, in samples with y up. It includes the subframe's jitter.
        picture_center: Vec2,
        /// The G-buffer's top left corner in the whole picture, in samples.
        tile_origin: Vec2,
        /// The samples that a unit of view space covers at the point that is looked at.
        samples_per_unit: f32,
        /// One over the camera's distance from the point that is looked at. It is 0 for an orthographic camera.
        inverse_distance: f32,
        /// Depth of field: how far this subframe's point on the lens moves the horizon, in picture heights.
        lens_offset: Vec2,
        /// The distance that is in focus, over that of the point that is looked at.
        focus_distance: f32,
        /// WGSL aligns a matrix to 16 bytes.
        padding_camera: f32,

        // Shadow map.
        /// The shadow map's right and up directions, and the direction to the sun or the moon, as columns.
        sun_axes: [Vec4; 3],
        /// The point of view space at which the warped shadow map's texels are finest.
        shadow_center: Vec3,
        /// The shadow map's side, in texels.
        shadow_side: f32,
        /// The distance from `shadow_center` over which texels stay fine, in view space.
        shadow_focus: f32,
        /// The scale that takes the warped map's edge to 1.
        shadow_stretch: f32,
        /// The depth in the shadow map for a unit of view space.
        shadow_depth_scale: f32,
        /// The number of PCF taps.
        shadow_taps: f32,

        // LOD thresholds, in samples or in texels of the shadow map.
        /// Smaller triangles are thinned stochastically.
        min_face_px: f32,
        /// Wood with a smaller radius is drawn as a ribbon.
        min_tube_px: f32,
        /// Ribbons with a smaller radius are thinned stochastically.
        min_twig_px: f32,
        /// A longer leaf is folded and curled.
        blade_px: f32,
        /// Bark is displaced on wood with a larger radius.
        relief_px: f32,
        /// The number of this subframe, which varies the dither, the PCF pattern and the subset of the leaves.
        subframe: f32,
        /// The subframe's offset, in samples with y up.
        jitter: Vec2,

        // Temporal reprojection. See `PreviousView` and `Temporal`.
        previous_camera_axes: [Vec4; 3],
        previous_offset: Vec3,
        previous_scale: f32,
        previous_inverse_distance: f32,
        year_share_change: f32,
        frame_weight: f32,
        /// The strength of the unsharp mask after temporal antialiasing.
        sharpening: f32,
        /// The size of the TAA history, in its texels.
        history_size: Vec2,
        /// The quarter of the clouds that is renewed, from 0 to 3, or -1 for all of them.
        cloud_turn: f32,
        /// How many frames ahead the casters are extrapolated, for a shadow map that is renewed a part at a time.
        shadow_lead_frames: f32,

        // Fading of what a dive passes.
        /// One over the camera's distance for fading. At 0 nothing fades.
        fade_inverse_distance: f32,
        /// Scales the relative distance at which near geometry fades out.
        fade_near_scale: f32,
        /// Scales the relative distance at which far geometry fades out.
        fade_far_scale: f32,
        /// One over the distance toward the sun within which casters are drawn.
        fade_shadow_scale: f32,

        // Light, as the radiance of a white surface that faces it.
        /// Direct light from the sun, or by night from the moon.
        sun_light: Vec3,
        /// Scales radiance before tone mapping.
        exposure: f32,
        /// Ambient light from the whole sky.
        sky_light: Vec3,
        /// The snow cover, from 0 to 1.
        snow: f32,
        /// Ambient light that the ground reflects.
        ground_light: Vec3,
        /// The share of its summer's shade that a crown casts.
        leafiness: f32,
        /// A typical leaf's reflectance plus its transmittance.
        foliage_scattering: Vec3,
        /// The share of the sky that a closed forest hides from its floor.
        canopy_occlusion: f32,
        /// Light that comes through a forest's leaves, in place of the sky that they hide.
        canopy_light: Vec3,
        /// The cloud sheet, from 0 to 1.
        overcast: f32,
        /// The direction to the sun, even when the moon gives the light.
        to_true_sun: Vec3,
        /// From 0 by day to 1 by night.
        night: f32,

        // Aerial perspective and mist. Lengths are in ground space.
        /// The haze's radiance away from the sun.
        haze_away: Vec3,
        /// The haze's optical depth for a unit of length.
        haze_density: f32,
        /// The haze's radiance toward the sun.
        haze_toward: Vec3,
        /// 1 where the ground has no hills and fades into the sky, and otherwise 0.
        ground_fades: f32,
        /// The ambient light that mist scatters.
        mist_light: Vec3,
        /// The share of the sky that a forest leaves to the camera.
        eye_sky_visibility: f32,
        /// The mist's optical depth for a unit of length, on the ground.
        mist_density: f32,
        /// One over the height in which mist thins by a factor of e.
        mist_falloff: f32,
        /// How far from the camera light shafts are marched.
        shaft_reach: f32,
        /// The steps along each of the four stretches of the light shafts' ray march.
        shaft_steps: f32,

        // Sky.
        /// How far the wind has carried the clouds, in periods of the noise.
        cloud_offset: Vec2,
        /// The value of the noise above which there is cloud.
        cloud_threshold: f32,
        /// The steps of the march through the clouds. It is 0 under a clear sky.
        cloud_slices: f32,
        /// Where the G-buffer starts in the coarse grid of the sky and the shafts, in samples.
        grid_origin: Vec2,
        /// The side of the coarse grid's cells, in samples.
        grid_cell_px: f32,
        /// The optical depth of a unit of ground space on a clear day.
        clear_air: f32,
        /// The height in the G-buffer of a painted sky's first colour.
        sky_top_px: f32,
        /// The height in the G-buffer of a painted sky's last colour.
        sky_bottom_px: f32,
        /// The depth of air before the point that is looked at, in ground space.
        eye_distance: f32,
        /// The horizon's height in the G-buffer.
        horizon_px: f32,

        // Land, in ground space. Albedos are stored as their square roots.
        /// The origin of view space.
        ground_origin: Vec3,
        /// The length of a unit of view space.
        ground_scale: f32,
        /// The turf's albedo.
        ground_color: Vec3,
        /// The ground's opacity, which is dithered.
        ground_opacity: f32,
        /// The scene's `ground.relief`: how much the land rolls.
        relief: f32,
        /// 1 where there are hills on the horizon, and otherwise 0.
        hills: f32,
        /// From 0 for paper or snow to 1 for grass.
        lushness: f32,
        /// The height of the ground, which is under 0 where the tree stands in a pot.
        floor_height: f32,
        /// The radius of the main tree's crown, which occludes the ground.
        crown_radius: f32,
        /// The height of the middle of the main tree's crown.
        crown_height: f32,
        /// The opacity of the main tree's crown.
        crown_opacity: f32,
        /// The radius of the main tree's foot.
        trunk_radius: f32,
        /// The albedo of the darkest fallen leaves.
        litter_dark: Vec3,
        /// How thickly fallen leaves lie under the crowns, from 0 to 1.
        litter_cover: f32,
        /// The albedo of the palest fallen leaves.
        litter_pale: Vec3,
        /// The length of a fallen leaf.
        litter_length: f32,
        /// The albedo of a forest's floor.
        floor_albedo: Vec3,
        /// The layers of fallen leaves that are drawn.
        litter_layers: f32,
        /// The albedo of a forest's crowns.
        canopy_albedo: Vec3,
        /// From 0 to 1, as a forest's trees grow wide enough to meet.
        canopy_closure: f32,
        /// The middle of the texture of canopy cover.
        cover_center: Vec2,
        /// The height of a forest's crowns.
        canopy_height: f32,
        /// The distance from the camera at which trees give way to a roof on the ground mesh.
        forest_horizon: f32,

        // Wind, grass and growth.
        /// The cosine and the sine of the phase of each of the two waves in the grass.
        ripple_phases: Vec4,
        /// The direction in which the wind blows, in x and z.
        wind_direction: Vec2,
        /// The samples of the table of gusts in a metre.
        gust_samples_per_m: f32,
        /// The metres in a unit of ground space.
        ground_unit_m: f32,
        /// The grass's height in ground space.
        grass_height: f32,
        /// The blades on one billboard of grass.
        grass_blades: f32,
        /// The height in samples under which grass is not drawn.
        grass_min_px: f32,
        /// The scene's `style.moss`.
        moss: f32,
        /// The share of this year's growth that living trees have made.
        year_share: f32,
        /// 1 if nothing has moved since the previous frame, and otherwise 0.
        stillness: f32,
        /// The `Clearing` about a living tree.
        bare_radius: f32,
        turf_openness: f32,
    }
}

/// What differs between the subframes whose mean is the picture.
#[derive(Clone, Copy, Default)]
pub struct Jitter {
    /// Varies the dither, the PCF pattern and the subset of the leaves.
    pub number: u32,
    /// The sub-sample offset of the picture, in samples.
    pub offset: Vec2,
    /// The point of the lens that the picture is seen through, on the unit disc.
    pub lens: Vec2,
}

/// WGSL pads each column of a `mat3x3f` to four numbers.
fn columns(axes: Mat3A) -> [Vec4; 3] {
    [axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| axis.extend(0.0))
}

impl Uniforms {
    /// The uniforms of one subframe. `thresholds` are the camera's LOD thresholds, or for the shadow map the sun's.
    #[expect(clippy::too_many_lines, reason = "it has a line for each field")]
    pub fn new(visible: &VisibleSet, region: Region, jitter: Jitter, thresholds: Thresholds) -> Self {
        let (world, temporal) = (visible.world.as_ref(), visible.temporal.as_ref());
        let VisibleSet { camera, sun, .. } = visible;
        let previous = temporal.map_or(PreviousView::unmoved(camera), |temporal| temporal.previous_view);
        let World { shading, land, quality, .. } = world;
        let picture_center = -camera.window[0] * camera.px + jitter.offset;
        let tile_origin = region.corner.as_vec2() * quality.resolution_scale;
        let (grid_cell_px, height_px) = (quality.cloud_px as f32, |y: f32| picture_center.y + y * camera.px);
        let [sky_top_px, sky_bottom_px] =
            if land.painted.is_some() { land.sky_span.map(height_px) } else { [0.0; 2] };
        let air = world.shot.wind.air();
        Self {
            camera_axes: columns(camera.axes),
            target_size: visible.samples.as_vec2(),
            picture_center,
            tile_origin,
            samples_per_unit: camera.px,
            inverse_distance: camera.inverse_distance,
            lens_offset: jitter.lens * world.blur,
            focus_distance: world.sharp_distance,
            padding_camera: 0.0,

            sun_axes: columns(sun.axes),
            shadow_center: sun.center.into(),
            shadow_side: sun.side as f32,
            shadow_focus: sun.focus,
            shadow_stretch: sun.stretch(),
            shadow_depth_scale: SHADOW_DEPTH_PER_RADIUS / sun.radius,
            shadow_taps: quality.shadow_taps as f32,

            min_face_px: thresholds.face_px,
            min_tube_px: thresholds.tube_px,
            min_twig_px: thresholds.twig_px,
            blade_px: quality.camera_lod.blade_px,
            relief_px: quality.camera_lod.relief_px,
            subframe: jitter.number as f32,
            jitter: jitter.offset,

            previous_camera_axes: columns(previous.axes),
            previous_offset: previous.offset.into(),
            previous_scale: previous.scale,
            previous_inverse_distance: previous.inverse_distance,
            year_share_change: temporal.map_or(0.0, |temporal| temporal.year_share_change),
            frame_weight: temporal.map_or(1.0, |temporal| temporal.frame_weight),
            sharpening: temporal.map_or(0.0, |temporal| temporal.sharpening(quality)),
            history_size: history_size(visible).as_vec2(),
            cloud_turn: temporal.and_then(|temporal| temporal.cloud_turn).map_or(-1.0, |turn| turn as f32),
            // A part that is drawn now is shown for 2 or 4 frames, so its casters are placed as they will be halfway through.
            shadow_lead_frames: (sun.part.abs().element_sum() - 0.5).max(0.0),

            fade_inverse_distance: world.fading.inverse_distance,
            fade_near_scale: world.fading.near_scale,
            fade_far_scale: world.fading.far_scale,
            fade_shadow_scale: sun.reach.recip(),

            sun_light: shading.sun_light.into(),
            exposure: shading.exposure,
            sky_light: shading.sky_light.into(),
            snow: shading.snow,
            ground_light: shading.ground_light.into(),
            leafiness: shading.leafiness,
            foliage_scattering: shading.foliage_scattering.into(),
            canopy_occlusion: shading.canopy_occlusion,
            canopy_light: shading.canopy_light().into(),
            overcast: shading.overcast,
            to_true_sun: shading.to_sun.into(),
            night: shading.night,

            haze_away: land.haze_away.into(),
            haze_density: land.haze_density,
            haze_toward: land.haze_toward.into(),
            ground_fades: f32::from(land.has_ground() && !land.terrain.has_hills),
            mist_light: world.mist_light().into(),
            eye_sky_visibility: world.eye_sky_visibility(),
            mist_density: land.mist.density,
            mist_falloff: land.mist.falloff,
            shaft_reach: land.eye_distance + SHAFTS_REACH,
            shaft_steps: quality.shaft_steps as f32,

            cloud_offset: land.clouds.offset,
            cloud_threshold: land.clouds.threshold.unwrap_or(0.0),
            cloud_slices: land.clouds.threshold.map_or(0.0, |_| quality.cloud_slices as f32),
            grid_origin: tile_origin % grid_cell_px + grid_cell_px,
            grid_cell_px,
            clear_air: land.clear_air,
            sky_top_px,
            sky_bottom_px,
            eye_distance: land.eye_distance,
            horizon_px: height_px(land.horizon),

            ground_origin: land.origin.into(),
            ground_scale: land.scale,
            ground_color: albedo(land.color).sqrt().into(),
            ground_opacity: land.color.w,
            relief: land.terrain.relief as f32,
            hills: land.terrain.has_hills.into(),
            lushness: land.lushness,
            floor_height: land.floor,
            crown_radius: land.crown.radius,
            crown_height: land.crown.height,
            crown_opacity: land.crown.opacity,
            trunk_radius: land.crown.trunk_radius,
            litter_dark: land.litter.dark.into(),
            litter_cover: land.litter.cover,
            litter_pale: land.litter.pale.into(),
            litter_length: land.litter.leaf_length,
            floor_albedo: land.floor_albedo.into(),
            litter_layers: quality.litter_layers as f32,
            canopy_albedo: land.canopy_albedo.into(),
            canopy_closure: land.canopy_closure,
            cover_center: land.woodland.middle,
            canopy_height: land.canopy_height.max(MIN_CANOPY_HEIGHT),
            forest_horizon: land.forest_horizon,

            ripple_phases: world.ripples,
            wind_direction: Vec2::new(air.toward.x, air.toward.z),
            gust_samples_per_m: air.samples_per_m(),
            ground_unit_m: land.unit_m,
            grass_height: world.grass_height,
            bare_radius: world.stage.maturity.clearing.bare_radius,
            turf_openness: world.stage.maturity.clearing.openness,
            grass_blades: quality.grass_blades as f32,
            grass_min_px: quality.grass_px,
            moss: land.moss,
            year_share: world.year_share,
            stillness: f32::from(temporal.is_some_and(|temporal| temporal.is_still)),
        }
    }
}
