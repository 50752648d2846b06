// The light that leaves a surface. Twin of src/render/volume/shading.rs.

const SNOW = vec3f(0.8, 0.82, 0.86);
// What a leaf lets through over what it throws back: one with no blue in it, and a pale petal.
const TRANSMISSION = array(vec3f(1.0, 1.13, 0.47), vec3f(1.0, 0.95, 0.78));
// The sun's radius in radians.
const SUN_RADIUS = 0.00465;

@group(2) @binding(0) var shadow_map: texture_depth_2d;
@group(2) @binding(1) var nearer: sampler_comparison;

// The share of the sun at a place in the shadow map, and how far that is past the map's edge.
fn tap(place: vec4f) -> vec2f {
    let own = textureSampleCompareLevel(shadow_map, nearer, place.xy * vec2f(0.5, -0.5) + 0.5, max(place.z, 0.0));
    return vec2f(own, smoothstep(0.9, 0.99, length(place.xy)));
}

// `jitter` is a unit vector, which turns the points of the sun that are looked at.
fn sunlight(point: vec3f, normal: vec3f, jitter: vec2f, beyond: f32) -> f32 {
    let texel = in_shadow_map(point).w;
    let slope = normal * u.sun_axes;
    let lifted = point + (normal * sign(slope.z) * 0.7 + u.sun_axes[2] * 0.5) * texel;
    if !has(PENUMBRA) {
        let own = tap(in_shadow_map(lifted));
        return mix(own.x, beyond, own.y);
    }
    // What shades the ground is the crown, and what shades the crown is mostly near, so that its edge is harder.
    let height = to_ground(point).y - 0.17 * u.land.x;
    let gap = u.crown.y * max(1.0 - 6.0 * max(height, 0.0), 0.12) / max(u.sun_axes[2].y, 0.25) / u.ground_scale;
    // Taps stay in the surface's own plane.
    let rise = -slope.xy * sign(slope.z) / max(abs(slope.z), 0.15);
    var sum = 0.0;
    var offset = jitter * (SUN_RADIUS * min(gap, 4.0) + 0.3 * texel);
    var own = vec2f(0.0);
    for (var index = 0.0; index < u.shadow_taps; index += 1.0) {
        let aside = offset * sqrt((index + 0.5) / u.shadow_taps);
        own = tap(in_shadow_map(lifted + u.sun_axes * vec3f(aside, max(dot(aside, rise), 0.0))));
        sum += own.x;
        offset = mat2x2f(-0.737, 0.675, -0.675, -0.737) * offset;
    }
    return mix(sum / u.shadow_taps, beyond, own.y);
}

// The share of the sun at a point in the open air.
fn sunlit_air(point: vec3f) -> f32 {
    let own = tap(in_shadow_map(point));
    return mix(own.x, u.mist_light.w, own.y);
}

// Twin of `Clouds::sunlit`.
fn between_clouds(place: vec2f) -> f32 {
    if !has(CLOUDS) {
        return 1.0;
    }
    let thickness = noise(place * 0.011 + u.clouds.xy).x - u.clouds.z;
    return 1.0 - smoothstep(-0.07, 0.0, thickness) * (0.25 + 0.62 * smoothstep(1.0, 4.0, length(place)));
}

// The light of the leaves about a point, each of which scatters a share of its own. Scattered sunlight goes deeper than
// direct, by Goudriaan's law for canopies. The numbers are fitted to a path tracer.
fn bounce(openness: f32, sun_depth: f32, scattering: vec3f, about: vec3f) -> vec3f {
    let loss = sqrt(1.0 - 0.972 * scattering);
    let sunlit = 1.38 * exp(-3.8 * sun_depth * loss) / (1.0 + loss);
    return 0.5 * scattering * (u.sun * sunlit + about * openness / (1.0 - scattering * (1.0 - openness)));
}

fn shade(point: vec3f, bare: vec3f, thin: f32, normal: vec3f, gloss: f32, baked: vec4f, jitter: vec2f) -> vec3f {
    let leafy = step(0.5, thin);
    // A crown that is out of leaf lets more in, and the trees about it less.
    let ground = to_ground(point);
    let upward = 0.5 + 0.5 * normal.y;
    // Twin of `Land::unhemmed`.
    let hemmed = 1.0 - u.crowding * cover(ground.xz) * (1.0 - smoothstep(0.35, 1.0, (ground.y - 0.17 * u.land.x) / u.forest.z));
    let sky = mix(u.canopy_light, u.sky, hemmed);
    let below = u.ground_light * hemmed;
    let ambient = mix(vec4f(upward, 1.0 - upward, 1.0 - upward, upward), baked, u.leafiness);
    let openness = clamp(0.5 * dot(ambient, vec4f(1.0)), 1e-3, 1.0);
    let sun_depth = (thin * 255.0 - 128.0 * leafy) * DEEPEST / 127.0 + 2.5 * (1.0 - hemmed);

    let snowed = f32(has(SNOWY) && gloss >= 0.0) * smoothstep(0.0, 0.2, mix(normal.y, abs(normal.y), leafy) - 1.05 + 0.62 * u.snow) * saturate(8.0 * u.snow) * f32(ground.y > 0.01 + 0.4 * u.land.x || normal.y < 0.9);
    let albedo = mix(bare, SNOW, snowed);
    let passed = min(albedo * mix(TRANSMISSION[0], TRANSMISSION[1], saturate(albedo.b / (albedo.g + 1e-4))), 1.0 - albedo) * leafy * (1.0 - 0.5 * snowed);
    let scattering = mix(u.foliage, albedo + passed, leafy);

    let to_sun = u.sun_axes[2];
    let facing = dot(normal, to_sun);
    // Past the shadow map, a leaf has the share of the sun that its depth in the crown leaves it.
    let beyond = exp(-1.5 * leafy * max(sun_depth - 0.5, 0.0)) * mix(1.0, openness * hemmed, saturate(4.0 - 4.0 * hemmed));
    let sun = u.sun * sunlight(point, normal, jitter, beyond) * between_clouds(ground.xz);
    let leaves = bounce(openness, sun_depth, scattering, sky + below);
    let near = sun * max(facing, 0.0) + leaves + (sky - leaves) * ambient.x + (below - leaves) * ambient.y;
    let far = sun * max(-facing, 0.0) + leaves + (sky - leaves) * ambient.z + (below - leaves) * ambient.w;

    // A rough mirror, by GGX with Schlick's Fresnel term.
    let toward = toward_viewer(point);
    let half_way = unit(toward + to_sun);
    let cosine = max(dot(normal, half_way), 0.0);
    let spread = cosine * cosine * (0.07 - 1.0) + 1.0;
    let grazing = 1.0 - saturate(vec2f(dot(half_way, toward), dot(normal, toward)));
    let fresnel = 0.04 + 0.96 * grazing * grazing * grazing * grazing * grazing;
    let glint = 0.07 / (spread * spread) * fresnel.x * 0.25 * saturate(4.0 * facing) / (1.3 - grazing.y);
    let shine = sun * glint + sky * ambient.x * min(fresnel.y, 0.2);
    return albedo * near + passed * far + shine * saturate(3.0 * sqrt(max(gloss, 0.0)) * 0.6);
}
