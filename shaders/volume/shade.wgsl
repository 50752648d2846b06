// The light that leaves a surface, the air between it and the eye, and the film. Twin of src/render/volume/shading.rs.

// Gives linear light, with no exposure and no film curve.
override LINEAR: bool = false;

const SNOW = vec3f(0.8, 0.82, 0.86);
// What a leaf lets through over what it throws back: one with no blue in it, and a pale petal.
const TRANSMISSION = array(vec3f(1.0, 1.13, 0.47), vec3f(1.0, 0.95, 0.78));
// The sun's radius in radians.
const SUN_RADIUS = 0.00465;

@group(2) @binding(0) var shadow_map: texture_depth_2d;
@group(2) @binding(1) var nearer: sampler_comparison;

// `jitter` is a point in the unit disc, which chooses the points of the sun that are looked at.
fn sunlight(point: vec3f, normal: vec3f, jitter: vec2f, taps: f32, beyond: f32) -> f32 {
    let texel = in_shadow_map(point).w;
    // What shades the ground is the crown, and what shades the crown is mostly near, so that its edge is harder.
    let height = to_ground(point).y - 0.17 * u.land.x;
    let gap = u.crown.y * max(1.0 - 6.0 * max(height, 0.0), 0.12) / max(u.sun_axes[2].y, 0.25) / u.ground_scale;
    let blur = SUN_RADIUS * min(gap, 4.0) + 0.3 * texel;
    let slope = normal * u.sun_axes;
    let lifted = point + (normal * sign(slope.z) * 0.7 + u.sun_axes[2] * 0.5) * texel;
    // Taps stay in the surface's own plane.
    let rise = -slope.xy * sign(slope.z) / max(abs(slope.z), 0.15);
    var sum = 0.0;
    var offset = jitter * blur;
    var place = vec4f(0.0);
    for (var tap = 0.0; tap < taps; tap += 1.0) {
        place = in_shadow_map(lifted + u.sun_axes * vec3f(offset, max(dot(offset, rise), 0.0)));
        sum += textureSampleCompareLevel(shadow_map, nearer, place.xy * vec2f(0.5, -0.5) + 0.5, max(place.z, 0.0));
        offset = mat2x2f(-0.5, 0.866, -0.866, -0.5) * offset;
    }
    return mix(sum / taps, beyond, smoothstep(0.9, 0.99, length(place.xy)));
}

// The light of the leaves about a point, each of which scatters a share of its own. Scattered sunlight goes deeper than
// direct, by Goudriaan's law for canopies. The numbers are fitted to a path tracer.
fn bounce(openness: f32, sun_depth: f32, scattering: vec3f) -> vec3f {
    let loss = sqrt(1.0 - 0.972 * scattering);
    let sunlit = 1.38 * exp(-3.8 * sun_depth * loss) / (1.0 + loss);
    return 0.5 * scattering * (u.sun * sunlit + (u.sky + u.ground_light) * openness / (1.0 - scattering * (1.0 - openness)));
}

fn shade(point: vec3f, bare: vec3f, thin: f32, normal: vec3f, gloss: f32, baked: vec4f, jitter: vec2f, taps: f32) -> vec3f {
    let leafy = step(0.5, thin);
    // A crown that is out of leaf lets more in, and the trees about it less.
    let ground = to_ground(point);
    let upward = 0.5 + 0.5 * normal.y;
    let hemmed = 1.0 - u.crowding * saturate(1.0 - 0.9 * (ground.y - 0.17 * u.land.x)) * saturate(0.4 + 0.5 * length(ground.xz));
    let ambient = mix(vec4f(upward, 1.0 - upward, 1.0 - upward, upward), baked, u.leafiness) * hemmed;
    let openness = clamp(0.5 * dot(ambient, vec4f(1.0)), 1e-3, 1.0);
    let sun_depth = (thin * 255.0 - 128.0 * leafy) * DEEPEST / 127.0 + 2.5 * (1.0 - hemmed);

    let snowed = smoothstep(0.0, 0.2, mix(normal.y, abs(normal.y), leafy) - 1.05 + 0.62 * u.snow) * saturate(8.0 * u.snow) * f32(ground.y > 0.01 + 0.4 * u.land.x || normal.y < 0.9);
    let albedo = mix(bare, SNOW, snowed);
    let passed = min(albedo * mix(TRANSMISSION[0], TRANSMISSION[1], saturate(albedo.b / (albedo.g + 1e-4))), 1.0 - albedo) * leafy * (1.0 - 0.5 * snowed);
    let scattering = mix(u.foliage, albedo + passed, leafy);

    let to_sun = u.sun_axes[2];
    let facing = dot(normal, to_sun);
    let sun = u.sun * sunlight(point, normal, jitter, taps, mix(1.0, openness * openness, saturate(4.0 * u.crowding)));
    let leaves = bounce(openness, sun_depth, scattering);
    let near = sun * max(facing, 0.0) + leaves + (u.sky - leaves) * ambient.x + (u.ground_light - leaves) * ambient.y;
    let far = sun * max(-facing, 0.0) + leaves + (u.sky - leaves) * ambient.z + (u.ground_light - leaves) * ambient.w;

    // A rough mirror, by GGX with Schlick's Fresnel term.
    let toward = toward_viewer(point);
    let half_way = unit(toward + to_sun);
    let cosine = max(dot(normal, half_way), 0.0);
    let spread = cosine * cosine * (0.07 - 1.0) + 1.0;
    let grazing = 1.0 - saturate(vec2f(dot(half_way, toward), dot(normal, toward)));
    let fresnel = 0.04 + 0.96 * grazing * grazing * grazing * grazing * grazing;
    let glint = 0.07 / (spread * spread) * fresnel.x * 0.25 * saturate(4.0 * facing) / (1.3 - grazing.y);
    let shine = sun * glint + u.sky * ambient.x * min(fresnel.y, 0.2);
    return albedo * near + passed * far + shine * saturate(3.0 * sqrt(gloss) * 0.6);
}

@vertex
fn screen_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return screen_corner(vertex);
}

// From light to sRGB. It lifts the deepest shade a little, and has a long shoulder.
fn film(light: vec3f) -> vec3f {
    if LINEAR {
        return light;
    }
    let exposed = max(light * u.exposure, vec3f(0.0));
    let level = 1.0 - exp(-exposed * (exposed + 0.055) / (exposed + 0.05));
    let root = sqrt(level);
    return saturate(root * 0.75 + sqrt(root) * 0.39 - level * 0.055 - 0.085);
}

// What the target is to hold for light that leaves a point.
fn through_air(light: vec3f, point: vec3f) -> vec3f {
    let beyond = -dot(point, u.axes[2]) * u.ground_scale;
    let mist = 1.0 / (1.0 + 0.5 * u.haze.w * max(beyond + u.sky_span.z - 1.2, 0.0));
    let aside = length(point.xz) * u.ground_scale;
    // With no hills, the ground fades into the sky.
    let fade = u.haze_toward.w * smoothstep(0.5, 4.0, aside) * f32(to_ground(point).y < 0.01 + 0.4 * u.land.x);
    let clear = mist * mist * (1.0 - fade) / (1.0 + u.cloud_grid.w * max(beyond, 0.0));
    let sunward = saturate(dot(-toward_viewer(point), u.true_sun));
    let haze = mix(u.haze.rgb, u.haze_toward.rgb, sunward * sunward * sunward * sunward);
    // A painted sky has no light of its own, so its colour is mixed in on the film.
    if u.sky_span.x != u.sky_span.y && !LINEAR {
        return mix(film(haze), film(light), clear);
    }
    return film(mix(haze, light, clear));
}
