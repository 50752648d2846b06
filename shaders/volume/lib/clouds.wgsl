// A layer of cumulus, ray marched through 2D noise in level slices, with Beer-Lambert absorption. Lengths are in
// periods of the noise, and frequencies are relative to that of the clouds' outlines.

#import volume/lib/camera.wgsl
#import volume/lib/math.wgsl
#import volume/lib/uniforms.wgsl

// An orthographic camera's rays are parallel, so its sky is drawn with this perspective.
const ORTHOGRAPHIC_SKY_INVERSE_DISTANCE = 0.6;

fn sky_inverse_distance(camera_inverse_distance: f32) -> f32 {
    return select(ORTHOGRAPHIC_SKY_INVERSE_DISTANCE, camera_inverse_distance, camera_inverse_distance > 0.0);
}

// The unit direction in which a pixel sees the sky.
fn sky_ray(pixel: vec2f) -> vec3f {
    let slopes = image_plane_position(pixel) * sky_inverse_distance(u.inverse_distance);
    return safe_normalize(u.camera_axes * vec3f(slopes, -1.0));
}

const CLOUD_LAYER_THICKNESS = 0.042;
// Two slanted planes of 2D noise stand in for 3D noise. They make the coarse and the fine billows.
const CLOUD_COARSE_SLANT = vec2f(0.9, 0.7);
const CLOUD_COARSE_FREQUENCY = 3.0;
const CLOUD_FINE_SLANT = vec2f(1.6, 0.3);
const CLOUD_FINE_FREQUENCY = 5.0;
// The billows' amplitude at the base of the layer, and what it gains up to the top.
const CLOUD_BILLOWS_AT_BASE = 0.15;
const CLOUD_BILLOWS_GAIN = 0.2;
// The density that is lost at the top of the layer, which makes domes.
const CLOUD_TOP_EROSION = 0.25;
// The density that is lost at the base, and one over the share of the layer's thickness in which that ends.
const CLOUD_BASE_EROSION = 0.1;
const CLOUD_BASE_EROSION_FALLOFF = 12.0;

// The density at a point with y from 0 to `CLOUD_LAYER_THICKNESS`. It is positive inside a cloud.
// `detail` scales the billows, from 0 to 1.
fn cloud_density(point: vec3f, detail: f32) -> f32 {
    let height = point.y / CLOUD_LAYER_THICKNESS;
    let coarse_uv = vec2f(point.x + CLOUD_COARSE_SLANT.x * point.y, point.z - CLOUD_COARSE_SLANT.y * point.y);
    let fine_uv = vec2f(point.x - point.z, CLOUD_FINE_SLANT.x * point.y + CLOUD_FINE_SLANT.y * point.z);
    let billows = noise(coarse_uv * CLOUD_COARSE_FREQUENCY).w + noise(fine_uv * CLOUD_FINE_FREQUENCY).y;
    let dome = noise(point.xz).x - u.cloud_threshold - CLOUD_TOP_EROSION * height * height;
    let base_erosion = CLOUD_BASE_EROSION * saturate(1.0 - CLOUD_BASE_EROSION_FALLOFF * height);
    return dome + billows * detail * (CLOUD_BILLOWS_AT_BASE + CLOUD_BILLOWS_GAIN * height) - base_erosion;
}

// Sunlight in a cloud is the sum of two terms: one that dies quickly, for single scattering, and one that goes deep,
// for multiple scattering. Each has a weight, a change of that weight when backlit, and an extinction per density.
const CLOUD_SINGLE_WEIGHT = 0.65;
const CLOUD_SINGLE_BACKLIT_GAIN = 2.5;
const CLOUD_SINGLE_EXTINCTION = 38.0;
const CLOUD_MULTIPLE_WEIGHT = 0.35;
const CLOUD_MULTIPLE_BACKLIT_LOSS = 0.2;
const CLOUD_MULTIPLE_EXTINCTION = 9.0;
// The brightness at the base of the layer, and what it gains up to the top.
const CLOUD_LIGHT_AT_BASE = 0.28;
const CLOUD_LIGHT_GAIN = 1.1;

// How sunlit a point in a cloud is. When `backlit` is 1, thin cloud shines and thick cloud is dark.
fn cloud_sunlight(sunward_density: f32, backlit: f32, height: f32) -> f32 {
    let single_weight = CLOUD_SINGLE_WEIGHT + CLOUD_SINGLE_BACKLIT_GAIN * backlit;
    let multiple_weight = CLOUD_MULTIPLE_WEIGHT - CLOUD_MULTIPLE_BACKLIT_LOSS * backlit;
    let single = single_weight * exp(-CLOUD_SINGLE_EXTINCTION * sunward_density);
    let multiple = multiple_weight * exp(-CLOUD_MULTIPLE_EXTINCTION * sunward_density);
    return (single + multiple) * (CLOUD_LIGHT_AT_BASE + CLOUD_LIGHT_GAIN * sqrt(height));
}

// The height of the layer's base above the camera.
const CLOUD_ALTITUDE = 0.11;
// Added to the sine of a ray's elevation, which bends the layer down to the horizon.
const CLOUD_CURVATURE = 0.07;
// Clouds fade in from the horizon up to this sine of elevation.
const CLOUD_HORIZON_FADE_SINE = 0.16;
// Wisps are the finest noise, which frays the edges. It lies on a dome about the camera.
const CLOUD_WISP_CURVATURE = 0.75;
const CLOUD_WISP_FREQUENCY = 3.3;
const CLOUD_WISP_DRIFT = 9.0;
const CLOUD_WISP_AMPLITUDE = 0.13;
const CLOUD_WISP_EROSION = 0.02;
// Clouds start to be backlit at this cosine of the angle to the sun.
const CLOUD_BACKLIT_COSINE = 0.6;
// The optical depth straight up through a layer of density 1, and what each slice adds to that.
const CLOUD_EXTINCTION = 21.0;
const CLOUD_EXTINCTION_PER_SLICE = 2.6;
// The march stops at this opacity.
const CLOUD_OPAQUE = 0.99;
// Self-shadowing takes one sample of the density, this far toward the sun, with weaker wisps and a bias.
const CLOUD_SHADOW_STEP = 0.005;
const CLOUD_SHADOW_WISP_SHARE = 0.3;
const CLOUD_SHADOW_DENSITY_BIAS = 0.01;

// Returns the clouds' opacity along a unit ray (x), and that opacity times how sunlit they are (y).
// `first_slice` jitters the march, from 0 to 1. At `u.cloud_slices` it skips the march.
fn clouds(ray: vec3f, first_slice: f32) -> vec2f {
    let run_per_rise = ray.xz / (max(ray.y, 0.0) + CLOUD_CURVATURE);
    let to_sun = u.sun_axes[2];
    // Wisps are constant along a ray, so that they stay crisp with few slices.
    let on_dome = ray.xz / (max(ray.y, 0.0) + CLOUD_WISP_CURVATURE);
    let wisp_noise = noise(on_dome * CLOUD_WISP_FREQUENCY + CLOUD_WISP_DRIFT * u.cloud_offset).y;
    let wisps = CLOUD_WISP_AMPLITUDE * wisp_noise - CLOUD_WISP_EROSION;
    let backlit = smoothstep(CLOUD_BACKLIT_COSINE, 1.0, dot(ray, to_sun));
    let extinction = CLOUD_EXTINCTION + CLOUD_EXTINCTION_PER_SLICE * u.cloud_slices;
    let slice_extinction = extinction * sqrt(sqrt(1.0 + dot(run_per_rise, run_per_rise))) / u.cloud_slices;
    // Billows fade out where the slices would step over them.
    let detail = u.cloud_slices / (u.cloud_slices + 2.0 * dot(run_per_rise, run_per_rise));
    var sum = vec2f(0.0);
    var slice = first_slice;
    while slice < u.cloud_slices && ray.y > 0.0 && sum.x < CLOUD_OPAQUE {
        // The inner loop skips clear air, which needs no lighting.
        var density = 0.0;
        var height = 0.0;
        var point = vec3f(0.0);
        for (; slice < u.cloud_slices && density <= 0.0; slice += 1.0) {
            height = slice / u.cloud_slices;
            let above_base = CLOUD_LAYER_THICKNESS * height;
            point = vec3f(run_per_rise * (CLOUD_ALTITUDE + above_base) + u.cloud_offset, above_base).xzy;
            density = cloud_density(point, detail) + wisps;
        }
        let sunward = cloud_density(point + to_sun * CLOUD_SHADOW_STEP, detail) + CLOUD_SHADOW_WISP_SHARE * wisps;
        let sunlit = cloud_sunlight(max(sunward + CLOUD_SHADOW_DENSITY_BIAS, 0.0), backlit, height);
        sum += vec2f(1.0, sunlit) * (1.0 - exp(-max(density, 0.0) * slice_extinction)) * (1.0 - sum.x);
    }
    return sum * smoothstep(0.0, CLOUD_HORIZON_FADE_SINE, ray.y);
}

// The greatest value that `pack_clouds` can hold.
const CLOUD_PACKED_RANGE = 8.0;

// Packs the result of `clouds` into a word.
fn pack_clouds(cloud: vec2f) -> u32 {
    return pack2x16unorm(cloud / CLOUD_PACKED_RANGE);
}

fn unpack_clouds(word: u32) -> vec2f {
    return unpack2x16unorm(word) * CLOUD_PACKED_RANGE;
}
