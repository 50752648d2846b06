// The linear radiance that leaves a surface: Lambertian reflection and transmission of the sun and of hemispheric
// ambient light, multiple scattering in foliage, and a GGX specular lobe. A light is given as the radiance of a white
// surface that faces it, so no term is divided by pi.

#import volume/lib/camera.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/land.wgsl
#import volume/lib/math.wgsl
#import volume/lib/shadows.wgsl
#import volume/lib/uniforms.wgsl

// The bounce light's constants are fitted to a path tracer.
const BOUNCE_SCATTERING_SCALE = 0.96;
const BOUNCE_SUN_GAIN = 1.3;
const BOUNCE_SUN_EXTINCTION = 3.0;

// The radiance of the leaves about a point, each of which scatters the share `scattering` of the light that reaches it.
// Scattered sunlight goes deeper than direct sunlight, by Goudriaan's law for canopies.
fn foliage_bounce(visibility: f32, sun_depth: f32, scattering: vec3f, ambient_light: vec3f) -> vec3f {
    let root_absorption = sqrt(1.0 - BOUNCE_SCATTERING_SCALE * scattering);
    let sunlit = BOUNCE_SUN_GAIN * exp(-BOUNCE_SUN_EXTINCTION * sun_depth * root_absorption) / (1.0 + root_absorption);
    let from_ambient = ambient_light * visibility / (1.0 - scattering * (1.0 - visibility));
    return 0.5 * scattering * (u.sun_light * sunlit + from_ambient);
}

const GGX_ALPHA_SQUARED = 0.07;

// The GGX (Trowbridge-Reitz) distribution of normals, times pi.
fn d_ggx(n_dot_h: f32) -> f32 {
    let denominator = n_dot_h * n_dot_h * (GGX_ALPHA_SQUARED - 1.0) + 1.0;
    return GGX_ALPHA_SQUARED / (denominator * denominator);
}

// A dielectric's reflectance at normal incidence.
const SCHLICK_F0 = 0.04;

// Schlick's approximation for two angles at once. `grazing` is 1 minus the cosine of each.
fn fresnel_schlick(grazing: vec2f) -> vec2f {
    return SCHLICK_F0 + (1.0 - SCHLICK_F0) * grazing * grazing * grazing * grazing * grazing;
}

// The 1 / 4 of the Cook-Torrance model.
const SPECULAR_NORMALIZATION = 0.25;
// Two cheap terms stand in for masking and shadowing: the highlight fades in with n.l at this rate, and is divided by
// n.v + 0.3, which is this bias less `grazing`.
const SPECULAR_TERMINATOR_SHARPNESS = 4.0;
const SPECULAR_GRAZING_BIAS = 1.3;
const SPECULAR_MAX_SKY_REFLECTANCE = 0.2;

// The highlight of the sun and the reflection of the sky, on a fully glossy surface.
fn specular_radiance(normal: vec3f, to_viewer: vec3f, n_dot_l: f32, sun: vec3f, sky: vec3f) -> vec3f {
    let half_vector = safe_normalize(to_viewer + u.sun_axes[2]);
    let distribution = d_ggx(max(dot(normal, half_vector), 0.0));
    // x is for the sun, and y for the sky.
    let grazing = 1.0 - saturate(vec2f(dot(half_vector, to_viewer), dot(normal, to_viewer)));
    let fresnel = fresnel_schlick(grazing);
    let shadowing = saturate(SPECULAR_TERMINATOR_SHARPNESS * n_dot_l);
    let highlight = distribution * fresnel.x * SPECULAR_NORMALIZATION * shadowing / (SPECULAR_GRAZING_BIAS - grazing.y);
    return sun * highlight + sky * min(fresnel.y, SPECULAR_MAX_SKY_REFLECTANCE);
}

// A forest's occlusion is full below this share of its height.
const CANOPY_FULL_OCCLUSION_HEIGHT = 0.35;

// The share of the sky that a forest leaves to a point of ground space.
// Must match `Land::sky_visibility` in src/world/land.rs.
fn canopy_sky_visibility(point: vec3f) -> f32 {
    let height = (point.y - TERRAIN_MEAN_PER_RELIEF * u.relief) / u.canopy_height;
    return 1.0 - u.canopy_occlusion * canopy_cover(point.xz) * (1.0 - smoothstep(CANOPY_FULL_OCCLUSION_HEIGHT, 1.0, height));
}

// Snow lies where the normal's y is above a threshold, which drops as `u.snow` rises from 0 to 1.
const SNOW_NORMAL_THRESHOLD = 1.05;
const SNOW_NORMAL_THRESHOLD_DROP = 0.62;
const SNOW_EDGE_SOFTNESS = 0.2;
// One over the `u.snow` from which snow is opaque.
const SNOW_OPACITY_GAIN = 8.0;
// A low surface whose normal has this y or more is taken for the ground, whose colour already includes its snow.
const SNOW_GROUND_NORMAL_Y = 0.9;

// How much snow covers a surface at a height in ground space, from 0 to 1. Either face of a leaf may be the upper one.
fn snow_coverage(height: f32, normal: vec3f, gloss: f32, translucent: f32) -> f32 {
    let takes_snow = has(SNOWY) && gloss >= 0.0;
    let upness = mix(normal.y, abs(normal.y), translucent);
    let excess = upness - SNOW_NORMAL_THRESHOLD + SNOW_NORMAL_THRESHOLD_DROP * u.snow;
    let lying = smoothstep(0.0, SNOW_EDGE_SOFTNESS, excess);
    let is_raised = height > TERRAIN_TOP_MARGIN + TERRAIN_TOP_PER_RELIEF * u.relief || normal.y < SNOW_GROUND_NORMAL_Y;
    return f32(takes_snow) * lying * saturate(SNOW_OPACITY_GAIN * u.snow) * f32(is_raised);
}

// Transmittance over reflectance, for a leaf with no blue in it and for a pale petal.
const TRANSMISSION_RATIO_LEAF = vec3f(1.0, 1.13, 0.47);
const TRANSMISSION_RATIO_PETAL = vec3f(1.0, 0.95, 0.78);
const TRANSMISSION_GREEN_EPSILON = 1e-4;

// The diffuse transmittance of a thin surface. Its sum with the albedo is at most 1.
fn thin_transmittance(albedo: vec3f) -> vec3f {
    let paleness = saturate(albedo.b / (albedo.g + TRANSMISSION_GREEN_EPSILON));
    return min(albedo * mix(TRANSMISSION_RATIO_LEAF, TRANSMISSION_RATIO_PETAL, paleness), 1.0 - albedo);
}

const SNOW_ALBEDO = vec3f(0.8, 0.82, 0.86);
const SHADING_MIN_VISIBILITY = 1e-3;
// The optical depth toward the sun that a forest adds where it hides the whole sky.
const SHADING_CANOPY_SUN_DEPTH = 2.5;
// Outside the shadow map, a leaf's sunlight falls with its optical depth at this rate.
const FAR_SHADOW_EXTINCTION = 1.5;
// One over the canopy's occlusion from which ambient occlusion also stands in for shadows there.
const FAR_SHADOW_CANOPY_GAIN = 4.0;
// The specular term is scaled by the square root of the gloss times both of these, up to 1.
const SPECULAR_GLOSS_GAIN = 3.0;
const SPECULAR_GLOSS_SCALE = 0.6;

// The radiance from a point of view space toward the camera. `thin`, `micro_shadow`, `gloss` and `baked_ambient` are as
// the G-buffer holds them, and `pcf_rotation` is as `sunlight` takes it.
fn shade(
    point: vec3f,
    base_albedo: vec3f,
    thin: f32,
    normal: vec3f,
    micro_shadow: f32,
    gloss: f32,
    baked_ambient: vec4f,
    pcf_rotation: vec2f,
) -> vec3f {
    let translucent = step(0.5, thin);
    let ground_point = to_ground(point);
    let sky_visibility = canopy_sky_visibility(ground_point);
    let sky = mix(u.canopy_light, u.sky_light, sky_visibility);
    let ground = u.ground_light * sky_visibility;
    // Ambient occlusion is baked for a crown in full leaf. It fades to the open hemispheres as the leaves fall.
    let upward = 0.5 + 0.5 * normal.y;
    let ambient = mix(vec4f(upward, 1.0 - upward, 1.0 - upward, upward), baked_ambient, u.leafiness);
    let visibility = clamp(0.5 * dot(ambient, vec4f(1.0)), SHADING_MIN_VISIBILITY, 1.0);
    let sun_depth = sun_depth_of_thinness(thin, translucent) + SHADING_CANOPY_SUN_DEPTH * (1.0 - sky_visibility);

    let snow = snow_coverage(ground_point.y, normal, gloss, translucent);
    let albedo = mix(base_albedo, SNOW_ALBEDO, snow);
    let transmittance = thin_transmittance(albedo) * translucent * (1.0 - 0.5 * snow);
    let scattering = mix(u.foliage_scattering, albedo + transmittance, translucent);

    // Outside the shadow map, a leaf has the share of the sun that its depth in the crown leaves it.
    let crown_shadow = exp(-FAR_SHADOW_EXTINCTION * translucent * max(sun_depth - 0.5, 0.0));
    let in_forest = saturate(FAR_SHADOW_CANOPY_GAIN - FAR_SHADOW_CANOPY_GAIN * sky_visibility);
    let far_shadow = crown_shadow * mix(1.0, visibility * sky_visibility, in_forest);
    let sun_visibility = micro_shadow * sunlight(point, normal, pcf_rotation, far_shadow);
    let sun = u.sun_light * sun_visibility * between_clouds(ground_point.xz);

    // Each face is lit by the leaves about it wherever it sees neither the sky nor the ground.
    let n_dot_l = dot(normal, u.sun_axes[2]);
    let bounce = foliage_bounce(visibility, sun_depth, scattering, sky + ground);
    let front = sun * max(n_dot_l, 0.0) + bounce + (sky - bounce) * ambient.x + (ground - bounce) * ambient.y;
    let back = sun * max(-n_dot_l, 0.0) + bounce + (sky - bounce) * ambient.z + (ground - bounce) * ambient.w;

    let specular = specular_radiance(normal, toward_viewer(point), n_dot_l, sun, sky * ambient.x);
    let specular_weight = saturate(SPECULAR_GLOSS_GAIN * sqrt(max(gloss, 0.0)) * SPECULAR_GLOSS_SCALE);
    return albedo * front + transmittance * back + specular * specular_weight;
}
