// Draws the sky from a lookup table, with its ray-marched clouds and the mist in front of them, on a grid that is
// coarser than the picture. `input_texture` is the table: exposed radiance, or a painted sky's premultiplied sRGB.
// `input_words` is the output of the clouds pass.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/clouds.wgsl
#import volume/lib/fog.wgsl
#import volume/lib/fullscreen.wgsl
#import volume/lib/math.wgsl
#import volume/lib/tone_map.wgsl
#import volume/lib/uniforms.wgsl

// The table's x is the sine of half the azimuth from the sun, and its y is the square root of the sine of elevation.
// A painted sky is a vertical gradient across the picture instead.
fn sky_table_at(ray: vec3f, pixel: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(input_texture));
    let azimuth_cosine = dot(safe_normalize(vec3f(ray.x, 0.0, ray.z)), safe_normalize(u.to_true_sun * vec3f(1.0, 0.0, 1.0)));
    var uv = vec2f(sqrt(saturate(0.5 - 0.5 * azimuth_cosine)), sqrt(saturate(ray.y)));
    if has(PAINTED) {
        uv = vec2f(0.5, saturate((u.target_size.y - pixel.y - u.sky_bottom_px) / (u.sky_top_px - u.sky_bottom_px)));
    }
    return textureSampleLevel(input_texture, clamp_sampler, (uv * (size - 1.0) + 0.5) / size, 0.0);
}

const CLOUD_SUN_ALBEDO = 0.9;
// Shaded cloud reflects the sky's light with this tint, and this share of the sun's.
const CLOUD_AMBIENT_TINT = vec3f(0.95, 1.0, 0.88);
const CLOUD_AMBIENT_SUN_SHARE = 0.03;
const CLOUD_NIGHT_DIMMING = 0.7;

// The radiance of the result of `clouds`, premultiplied by their opacity.
fn cloud_radiance(cloud: vec2f) -> vec3f {
    let ambient = u.sky_light * CLOUD_AMBIENT_TINT + u.sun_light * CLOUD_AMBIENT_SUN_SHARE;
    return (u.sun_light * CLOUD_SUN_ALBEDO * cloud.y + ambient * cloud.x) * (1.0 - CLOUD_NIGHT_DIMMING * u.night);
}

// Added to the sine of a ray's elevation, which bends the cloud sheet down to the horizon.
const OVERCAST_CURVATURE = 0.12;
// The sheet's height, in periods of the noise.
const OVERCAST_ALTITUDE = 0.05;
const OVERCAST_CONTRAST = 1.1;
// The mottling fades in from the horizon up to this sine of elevation.
const OVERCAST_HORIZON_FADE_SINE = 0.2;

// A factor about 1 on the sky's radiance, for the light and dark patches of an overcast sky.
fn overcast_mottling(ray: vec3f) -> f32 {
    let sheet = noise(ray.xz / (max(ray.y, 0.0) + OVERCAST_CURVATURE) * OVERCAST_ALTITUDE + u.cloud_offset);
    let horizon_fade = smoothstep(0.0, OVERCAST_HORIZON_FADE_SINE, ray.y);
    return 1.0 + u.overcast * (OVERCAST_CONTRAST * sheet.x + 0.5 * sheet.z) * horizon_fade;
}

// The length of a ray to the sky through mist, in ground space.
const SKY_MIST_DISTANCE = 300.0;
// The share of the glare that an opaque cloud hides.
const SKY_CLOUD_GLARE_OCCLUSION = 0.8;
// The least opacities by which premultiplied colours are divided.
const SKY_MIN_OPACITY = 1e-6;
const SKY_MIN_CLOUD_OPACITY = 1e-3;

// Returns the tone-mapped sky. With `GLARE`, the square of alpha is the transmittance to the sun. Otherwise alpha is
// the sky's opacity.
@fragment
fn sky_grid_fragment(screen: FullscreenVaryings) -> @location(0) vec4f {
    let position = receive(screen);
    let pixel = pixel_of_cell(position);
    let cell = floor((pixel + u.tile_origin) / u.grid_cell_px);
    let ray = sky_ray(pixel);
    let sky = sky_table_at(ray, pixel);
    var cloud = vec2f(0.0);
    if has(CLOUDS) {
        cloud = unpack_clouds(textureLoad(input_words, vec2i(position), 0).x);
    }
    let cloud_light = cloud_radiance(cloud);
    let opacity = select(1.0, sky.a, has(PAINTED));
    let clear_sky = select(sky.rgb / u.exposure, inverse_tone_map(sky.rgb / max(sky.a, SKY_MIN_OPACITY)), has(PAINTED));
    // The in-scattered radiance is in rgb, and the transmittance in a.
    var fog = vec4f(0.0, 0.0, 0.0, 1.0);
    if has(MIST) {
        fog = mist(to_ground(unproject(pixel, u.eye_distance / u.ground_scale)), ray, SKY_MIST_DISTANCE, position);
    }
    if has(GLARE) {
        fog += vec4f(glare(ray) * (1.0 - SKY_CLOUD_GLARE_OCCLUSION * cloud.x), 0.0);
    }
    let radiance = clear_sky * overcast_mottling(ray) * (1.0 - cloud.x) + cloud_light;
    var color = tone_map(radiance * fog.a + fog.rgb) * opacity;
    // A painted sky must keep its exact colours, and `inverse_tone_map` is approximate. So clouds are mixed in after
    // tone mapping, and fog adds only the difference that it makes.
    if has(PAINTED) && !LINEAR_OUTPUT {
        color = mix(sky.rgb, tone_map(cloud_light / max(cloud.x, SKY_MIN_CLOUD_OPACITY)) * sky.a, cloud.x);
        if has(MIST | GLARE) {
            let fogged = tone_map(inverse_tone_map(color / max(sky.a, SKY_MIN_OPACITY)) * fog.a + fog.rgb);
            let unfogged = tone_map(inverse_tone_map(color / max(sky.a, SKY_MIN_OPACITY)));
            color += (fogged - unfogged) * sky.a;
        }
    }
    return vec4f(dithered(vec4f(color, opacity), cell).rgb, select(opacity, (1.0 - cloud.x) * sqrt(fog.a), has(GLARE)));
}
