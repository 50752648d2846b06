// The uniforms of a figure with volume, and the effects that a pipeline is compiled with.
//
// View space has the scene's axes, the point that is looked at as its origin, and the view's height as its unit.
// Ground space has the tree's foot as its origin, and the tree's size as its unit.

// True in the shadow pass, which draws depth alone from the sun's point of view.
override SHADOW: bool = false;

// The set of effects that the pipeline is compiled with, so that the code of the others is left out.
// The bits must match those in src/render/gpu/volume/effects.rs.
override EFFECTS: u32 = 0u;
const MIST = 1u;
// The sun, the moon or the stars may be in view.
const GLARE = 2u;
const CLOUDS = 4u;
const FOREST = 8u;
// Fallen leaves, or a forest's floor.
const LITTER = 16u;
const MOSS = 32u;
const SNOWY = 64u;
// A plant sways beside a wall.
const WALLS = 128u;
// Depth of field.
const LENS = 256u;
// The sky is the scene's gradient, and not the physical atmosphere.
const PAINTED = 512u;
// The ground, or the roof that stands for a bare forest, is partly transparent.
const SHEER = 1024u;

// Whether the pipeline has any of the effects in a mask.
fn has(effect: u32) -> bool {
    return (EFFECTS & effect) != 0u;
}

// The constants of a frame, which every pass reads. The layout must match `Uniforms` in
// src/render/gpu/volume/uniforms.rs, which describes each field.
struct Uniforms {
    // Camera.
    camera_axes: mat3x3f,
    target_size: vec2f,
    picture_center: vec2f,
    tile_origin: vec2f,
    samples_per_unit: f32,
    inverse_distance: f32,
    lens_offset: vec2f,
    focus_distance: f32,

    // Shadow map.
    sun_axes: mat3x3f,
    shadow_center: vec3f,
    shadow_side: f32,
    shadow_focus: f32,
    shadow_stretch: f32,
    shadow_depth_scale: f32,
    shadow_taps: f32,

    // LOD thresholds, in samples or in texels of the shadow map.
    min_face_px: f32,
    min_tube_px: f32,
    min_twig_px: f32,
    blade_px: f32,
    relief_px: f32,
    subframe: f32,
    jitter: vec2f,

    // Temporal reprojection.
    previous_camera_axes: mat3x3f,
    previous_offset: vec3f,
    previous_scale: f32,
    previous_inverse_distance: f32,
    year_share_change: f32,
    frame_weight: f32,
    sharpening: f32,
    history_size: vec2f,
    cloud_turn: f32,
    shadow_lead_frames: f32,

    // Distance fade, for geometry that the camera passes as it zooms in.
    fade_inverse_distance: f32,
    fade_near_scale: f32,
    fade_far_scale: f32,
    fade_shadow_scale: f32,

    // Light, as the radiance of a white surface that faces it.
    sun_light: vec3f,
    exposure: f32,
    sky_light: vec3f,
    snow: f32,
    ground_light: vec3f,
    leafiness: f32,
    foliage_scattering: vec3f,
    canopy_occlusion: f32,
    canopy_light: vec3f,
    overcast: f32,
    to_true_sun: vec3f,
    night: f32,

    // Aerial perspective and mist. Lengths are in ground space.
    haze_away: vec3f,
    haze_density: f32,
    haze_toward: vec3f,
    ground_fades: f32,
    mist_light: vec3f,
    eye_sky_visibility: f32,
    mist_density: f32,
    mist_falloff: f32,
    shaft_reach: f32,
    shaft_steps: f32,

    // Sky.
    cloud_offset: vec2f,
    cloud_threshold: f32,
    cloud_slices: f32,
    grid_origin: vec2f,
    grid_cell_px: f32,
    clear_air: f32,
    sky_top_px: f32,
    sky_bottom_px: f32,
    eye_distance: f32,
    horizon_px: f32,

    // Land, in ground space. Albedos are stored as their square roots.
    ground_origin: vec3f,
    ground_scale: f32,
    ground_color: vec3f,
    ground_opacity: f32,
    relief: f32,
    hills: f32,
    lushness: f32,
    floor_height: f32,
    crown_radius: f32,
    crown_height: f32,
    crown_opacity: f32,
    trunk_radius: f32,
    litter_dark: vec3f,
    litter_cover: f32,
    litter_pale: vec3f,
    litter_length: f32,
    floor_albedo: vec3f,
    litter_layers: f32,
    canopy_albedo: vec3f,
    canopy_closure: f32,
    cover_center: vec2f,
    canopy_height: f32,
    forest_horizon: f32,

    // Wind, grass and growth.
    ripple_phases: vec4f,
    wind_direction: vec2f,
    gust_samples_per_m: f32,
    ground_unit_m: f32,
    grass_height: f32,
    grass_blades: f32,
    grass_min_px: f32,
    moss: f32,
    year_share: f32,
    stillness: f32,
    bare_radius: f32,
    turf_openness: f32,
}
