// Aerial perspective, exponential height fog (mist) with light shafts, and lens glare about the sun. Lengths are in
// ground space.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/math.wgsl
#import volume/lib/tone_map.wgsl
#import volume/lib/uniforms.wgsl

// Each view ray is cut into four intervals, which end at these shares of `u.shaft_reach`.
const SHAFT_INTERVAL_ENDS = vec4f(0.05, 0.16, 0.42, 1.0);

// For each cell of the coarse grid, the sunlit share of each interval. The last texel holds the sun's visibility.
@group(2) @binding(2) var shafts: texture_2d<f32>;

// Keeps the integral below from being 0 / 0 along a level ray.
const MIST_MIN_CLIMB = 1e-3;

// The transmittance over four distances along a ray that starts at `height`, with this sine of elevation. It integrates
// the density in closed form.
fn mist_transmittance(height: f32, sine: f32, distances: vec4f) -> vec4f {
    // `start` and `climb` are in scale heights of the mist.
    let start = max(height - u.floor_height, 0.0) * u.mist_falloff;
    var climb = max(distances * sine * u.mist_falloff, vec4f(-start));
    climb = select(climb, vec4f(MIST_MIN_CLIMB), abs(climb) < vec4f(MIST_MIN_CLIMB));
    return exp(-u.mist_density * distances * (exp(-start) - exp(-start - climb)) / climb);
}

// Mist scatters 55% of its light in a forward lobe with this asymmetry g, and the rest isotropically.
const MIST_ASYMMETRY = 0.68;
// (1 - 0.55) / 4, and 0.55 (1 - g^2) / 4.
const MIST_ISOTROPIC_WEIGHT = 0.1125;
const MIST_FORWARD_WEIGHT = 0.0739;

// The Henyey-Greenstein phase function plus an isotropic term, times pi. `cosine` is between the ray and the sun.
fn mist_phase(cosine: f32) -> f32 {
    let denominator = 1.0 + MIST_ASYMMETRY * MIST_ASYMMETRY - 2.0 * MIST_ASYMMETRY * cosine;
    return MIST_ISOTROPIC_WEIGHT + MIST_FORWARD_WEIGHT / (denominator * sqrt(denominator));
}

// The noise of the banks is sampled once: at a share of the ray's length, or on a long ray at an offset plus a smaller
// share.
const MIST_PROBE_SHARE = 0.6;
const MIST_FAR_PROBE_OFFSET = 2.5;
const MIST_FAR_PROBE_SHARE = 0.1;
const MIST_BANK_FREQUENCY = 0.045;
// How far the noise shifts for each scale height, which makes strands.
const MIST_BANK_SHEAR = vec2f(0.09, 0.07);
const MIST_BANK_CONTRAST = 1.7;
// Banks have their full contrast from this distance from the main tree.
const MIST_BANK_FULL_RADIUS = 2.5;
// How quickly banks average out with a ray's length.
const MIST_BANK_AVERAGING = 0.02;

// A factor on the optical depth along a ray. Mist lies in banks and strands, but about the main tree it has the
// density that the scene gives.
fn mist_banks(start: vec3f, ray: vec3f, distance: f32) -> f32 {
    let probe = start + ray * min(MIST_PROBE_SHARE * distance, MIST_FAR_PROBE_OFFSET + MIST_FAR_PROBE_SHARE * distance);
    let contrast = MIST_BANK_CONTRAST * smoothstep(0.5, MIST_BANK_FULL_RADIUS, length(probe.xz));
    let banks = noise(probe.xz * MIST_BANK_FREQUENCY + probe.y * u.mist_falloff * MIST_BANK_SHEAR).x;
    return 1.0 + contrast * banks / (1.0 + MIST_BANK_AVERAGING * distance);
}

// Returns the mist's in-scattered radiance (rgb) and its transmittance (a) along a unit ray. `start` is in ground
// space, and `cell` is the ray's position in the coarse grid.
fn mist(start: vec3f, ray: vec3f, distance: f32, cell: vec2f) -> vec4f {
    let banks = mist_banks(start, ray, distance);
    let ends = vec4f(min(SHAFT_INTERVAL_ENDS.xyz * u.shaft_reach, vec3f(distance)), distance);
    let transmittance = pow(mist_transmittance(start.y, ray.y, ends) + EPSILON_POSITIVE, vec4f(banks));
    let sunlit_shares = textureSampleLevel(shafts, clamp_sampler, cell / vec2f(textureDimensions(shafts)), 0.0);
    // Each interval scatters as much as it takes from the transmittance.
    let sunlit = dot(sunlit_shares, vec4f(1.0, transmittance.xyz) - transmittance);
    let phase = mist_phase(dot(ray, u.sun_axes[2]));
    return vec4f(u.mist_light * (1.0 - transmittance.w) + u.sun_light * phase * sunlit, transmittance.w);
}

// Glare is a bright core in a faint halo. Peaks are relative to the sunlight, and falloffs are per square radian.
const GLARE_CORE_PEAK = 4.0;
const GLARE_CORE_FALLOFF = 9000.0;
const GLARE_HALO_PEAK = 0.02;
const GLARE_HALO_FALLOFF = 60.0;
// One over the square of the angle at which glare ends.
const GLARE_WINDOW_FALLOFF = 18.0;
// The starburst is noise that is read along a circle with this radius and centre.
const GLARE_STREAK_NOISE_RADIUS = 0.13;
const GLARE_STREAK_NOISE_CENTER = 0.3;
const GLARE_STREAK_CONTRAST = 1.8;
// One over the square of the angle from which streaks have their full contrast.
const GLARE_STREAK_ONSET = 3000.0;

// The radiance that a lens spreads about the sun, scaled by how much of the sun the camera sees.
fn glare(ray: vec3f) -> vec3f {
    let sun_visibility = textureLoad(shafts, textureDimensions(shafts) - 1u, 0).x;
    // The squared chord to the sun, which is the squared angle where that is small.
    let angle_squared = 2.0 - 2.0 * dot(ray, u.sun_axes[2]);
    let window = max(1.0 - GLARE_WINDOW_FALLOFF * angle_squared, 0.0);
    // The blades of the iris draw the glare out into a starburst.
    let radial = safe_normalize(vec3f((ray * u.sun_axes).xy, 0.0)).xy;
    let contrast = select(GLARE_STREAK_CONTRAST, 0.0, has(MIST)) * (1.0 - u.overcast);
    let streak_noise = noise(GLARE_STREAK_NOISE_RADIUS * radial + GLARE_STREAK_NOISE_CENTER).w;
    let streaks = 1.0 + contrast * streak_noise * saturate(GLARE_STREAK_ONSET * angle_squared);
    let core = GLARE_CORE_PEAK / (1.0 + GLARE_CORE_FALLOFF * angle_squared);
    let halo = GLARE_HALO_PEAK / (1.0 + GLARE_HALO_FALLOFF * angle_squared);
    return u.sun_light * sun_visibility * window * window * streaks * (core + halo);
}

// Haze starts at this depth from the camera.
const HAZE_START_DEPTH = 1.2;
// With no hills, the ground has faded into the sky at this distance from the point that is looked at.
const HAZE_GROUND_FADE_RADIUS = 4.0;
// The least cosine between a ray and the view axis, by which depth is divided.
const HAZE_MIN_VIEW_COSINE = 0.01;

// Applies haze, mist and glare to the radiance that leaves a point of view space, and tone maps the result.
fn fog_and_tone_map(radiance: vec3f, point: vec3f) -> vec3f {
    let depth_past_origin = -dot(point, u.camera_axes[2]) * u.ground_scale;
    let hazy_depth = max(depth_past_origin + u.eye_distance - HAZE_START_DEPTH, 0.0);
    // 1 / (1 + x / 2)^2 stands in for exp(-x), with a longer tail.
    let root_transmittance = 1.0 / (1.0 + 0.5 * u.haze_density * hazy_depth);
    let radius = length(point.xz) * u.ground_scale;
    let is_ground = to_ground(point).y < TERRAIN_TOP_MARGIN + TERRAIN_TOP_PER_RELIEF * u.relief;
    let ground_fade = u.ground_fades * smoothstep(0.5, HAZE_GROUND_FADE_RADIUS, radius) * f32(is_ground);
    let clear_air_depth = u.clear_air * max(depth_past_origin, 0.0);
    let transmittance = root_transmittance * root_transmittance * (1.0 - ground_fade) / (1.0 + clear_air_depth);
    let ray = -toward_viewer(point);
    let sunward = saturate(dot(ray, u.to_true_sun));
    // Under trees, the air is in their shade too.
    let haze = mix(u.haze_away, u.haze_toward, sunward * sunward * sunward * sunward) * u.eye_sky_visibility;
    // The in-scattered radiance is in rgb, and the transmittance in a.
    var fog = vec4f(0.0, 0.0, 0.0, 1.0);
    if has(MIST) {
        let view_cosine = max(-dot(ray, u.camera_axes[2]), HAZE_MIN_VIEW_COSINE);
        let distance = max(depth_past_origin + u.eye_distance, 0.0) / view_cosine;
        let pixel = (point * u.camera_axes).xy * samples_per_unit_at(point) + u.picture_center;
        let cell = cell_of_pixel(vec2f(pixel.x, u.target_size.y - pixel.y));
        fog = mist(to_ground(point) - ray * distance, ray, distance, cell);
    }
    if has(GLARE) {
        fog += vec4f(glare(ray), 0.0);
    }
    // A painted sky has a colour but no physical radiance, so its haze is mixed in after tone mapping.
    if has(PAINTED) && !LINEAR_OUTPUT {
        return mix(tone_map(haze * fog.a + fog.rgb), tone_map(radiance * fog.a + fog.rgb), transmittance);
    }
    return tone_map(mix(haze, radiance, transmittance) * fog.a + fog.rgb);
}
