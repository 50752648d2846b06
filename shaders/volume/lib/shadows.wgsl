// Shadows from the shadow map, with percentage-closer filtering (PCF) over a Vogel disc, and shadows of clouds.

#import volume/lib/camera.wgsl
#import volume/lib/math.wgsl
#import volume/lib/uniforms.wgsl

// The sun's angular radius in radians.
const SUN_RADIUS = 0.00465;

@group(2) @binding(0) var shadow_map: texture_depth_2d;
@group(2) @binding(1) var shadow_sampler: sampler_comparison;

// The shadow map fades out between these radii, where its edge is at 1.
const SHADOW_MAP_FADE_START = 0.9;
const SHADOW_MAP_FADE_END = 0.99;

// Takes the result of `shadow_coords`. Returns the sun's visibility (x), and how far the map has faded out there (y).
fn pcf_tap(coords: vec4f) -> vec2f {
    let uv = coords.xy * vec2f(0.5, -0.5) + 0.5;
    let visibility = textureSampleCompareLevel(shadow_map, shadow_sampler, uv, max(coords.z, 0.0));
    return vec2f(visibility, smoothstep(SHADOW_MAP_FADE_START, SHADOW_MAP_FADE_END, length(coords.xy)));
}

// The distance to the blocker is the crown's height on the ground. It falls at this rate per unit of the receiver's
// height in ground space, to this share.
const BLOCKER_HEIGHT_FALLOFF = 6.0;
const BLOCKER_MIN_SHARE = 0.12;
// The least sine of the sun's elevation, and the greatest distance in view space, which bound the penumbra.
const BLOCKER_MIN_SUN_SINE = 0.25;
const BLOCKER_MAX_DISTANCE = 4.0;

// Estimates the distance to the caster in view space, in place of a blocker search. The ground is shaded by the crown
// far above it, but the crown mostly by its own nearby leaves, so shadows there have harder edges.
fn blocker_distance(point: vec3f) -> f32 {
    let height = to_ground(point).y - TERRAIN_MEAN_PER_RELIEF * u.relief;
    let vertical_gap = u.crown_height * max(1.0 - BLOCKER_HEIGHT_FALLOFF * max(height, 0.0), BLOCKER_MIN_SHARE);
    return min(vertical_gap / max(u.sun_axes[2].y, BLOCKER_MIN_SUN_SINE) / u.ground_scale, BLOCKER_MAX_DISTANCE);
}

const PCF_NORMAL_OFFSET_TEXELS = 0.7;
const PCF_MIN_RADIUS_TEXELS = 0.3;
// A single tap over the whole penumbra would stipple it, so it keeps to this fraction of the radius.
const PCF_SINGLE_TAP_SPREAD = 0.35;
// The least n.l, which bounds the slope of the receiver's plane.
const PCF_MIN_COSINE = 0.15;
const PCF_GOLDEN_ANGLE_ROTATION = mat2x2f(-0.737, 0.675, -0.675, -0.737);

// The sun's visibility from a surface in view space. `rotation` turns and scales the pattern of taps. At zero they
// all lie at the middle. `fallback` is the visibility outside the shadow map.
fn sunlight(point: vec3f, normal: vec3f, rotation: vec2f, fallback: f32) -> f32 {
    let texel_width = shadow_coords(point).w;
    let sun_space_normal = normal * u.sun_axes;
    let lit_side = sign(sun_space_normal.z);
    let biased = point + (normal * lit_side * PCF_NORMAL_OFFSET_TEXELS + u.sun_axes[2] * 0.5) * texel_width;
    // A receiver-plane depth bias keeps the taps from going under the surface's own plane.
    let depth_gradient = -sun_space_normal.xy * lit_side / max(abs(sun_space_normal.z), PCF_MIN_COSINE);
    var sum = 0.0;
    let spread = select(1.0, PCF_SINGLE_TAP_SPREAD, u.shadow_taps < 2.0);
    var spoke = rotation * (spread * SUN_RADIUS * blocker_distance(point) + PCF_MIN_RADIUS_TEXELS * texel_width);
    var tap = vec2f(0.0);
    let taps = select(u.shadow_taps, 1.0, all(rotation == vec2f(0.0)));
    for (var index = 0.0; index < taps; index += 1.0) {
        let offset = spoke * sqrt((index + 0.5) / taps);
        tap = pcf_tap(shadow_coords(biased + u.sun_axes * vec3f(offset, max(dot(offset, depth_gradient), 0.0))));
        sum += tap.x;
        spoke = PCF_GOLDEN_ANGLE_ROTATION * spoke;
    }
    return mix(sum / taps, fallback, tap.y);
}

// The sun's visibility from a point of view space in the open air.
fn sunlit_air(point: vec3f) -> f32 {
    let tap = pcf_tap(shadow_coords(point));
    return mix(tap.x, u.eye_sky_visibility, tap.y);
}

// Periods of the clouds' noise in a unit of ground space.
const CLOUD_COVER_FREQUENCY = 0.011;
// A cloud's shadow starts at this density, which is outside the cloud.
const CLOUD_COVER_EDGE_DENSITY = -0.07;
// The share of the sun that a cloud takes at the main tree, and the further share that it takes from this radius on.
const CLOUD_COVER_NEAR_OPACITY = 0.25;
const CLOUD_COVER_FAR_OPACITY_GAIN = 0.62;
const CLOUD_COVER_FAR_RADIUS = 4.0;

// The share of the sun that clouds leave to a position on the ground. The main tree always keeps most of it.
fn between_clouds(position: vec2f) -> f32 {
    if !has(CLOUDS) {
        return 1.0;
    }
    let density = noise(position * CLOUD_COVER_FREQUENCY + u.cloud_offset).x - u.cloud_threshold;
    let remoteness = smoothstep(1.0, CLOUD_COVER_FAR_RADIUS, length(position));
    let opacity = CLOUD_COVER_NEAR_OPACITY + CLOUD_COVER_FAR_OPACITY_GAIN * remoteness;
    return 1.0 - smoothstep(CLOUD_COVER_EDGE_DENSITY, 0.0, density) * opacity;
}
