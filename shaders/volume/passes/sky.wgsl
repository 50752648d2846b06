// Fills the samples that no surface covers by upscaling the sky grid, and adds the sun, the moon and the stars at full
// resolution. Angles are in radians.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/clouds.wgsl
#import volume/lib/math.wgsl
#import volume/lib/relayed_uniforms.wgsl
#import volume/lib/shadows.wgsl
#import volume/lib/tone_map.wgsl
#import volume/lib/uniforms.wgsl

// The disc is drawn this many times as wide as the real sun.
const SUN_DISC_ENLARGEMENT = 2.2;
const SUN_DISC_BRIGHTNESS = 14.0;
// The falloff of the glow about the disc, per square radian.
const SUN_AUREOLE_FALLOFF = 9000.0;
// The moon's markings are noise, with these periods per radian in x and y, and in z.
const MOON_MARKINGS_FREQUENCY_XY = 9.0;
const MOON_MARKINGS_FREQUENCY_Z = 7.0;
const MOON_MARKINGS_CONTRAST = 1.2;

// The radiance of the sun's disc, or by night of the moon's, over `u.sun_light`.
fn sun_disc(ray: vec3f, sample_angle: f32) -> f32 {
    let offset = ray - u.sun_axes[2];
    let angle = length(offset);
    let markings = noise(offset.xy * MOON_MARKINGS_FREQUENCY_XY + offset.z * MOON_MARKINGS_FREQUENCY_Z).x;
    let face = 1.0 + MOON_MARKINGS_CONTRAST * u.night * markings;
    let coverage = saturate((SUN_DISC_ENLARGEMENT * SUN_RADIUS - angle) / sample_angle + 0.5);
    return coverage * SUN_DISC_BRIGHTNESS * face + 0.5 / (1.0 + SUN_AUREOLE_FALLOFF * angle * angle);
}

// Stars lie on a jittered grid over the azimuth and the sine of elevation, with one in each cell.
const STAR_CELLS_PER_RADIAN = 50.0;
const STAR_CELL_MARGIN = 0.2;
const STAR_CELL_JITTER = 0.6;
// A star is a Gaussian that is no narrower than either of these. Its flux does not depend on its width.
const STAR_MIN_WIDTH_RADIANS = 0.0004;
const STAR_MIN_WIDTH_SAMPLES = 0.7;
const STAR_MAX_FLUX = 2e-7;
// Brightness is a uniform random number to this power, so that most stars are faint.
const STAR_BRIGHTNESS_EXPONENT = 9.0;
const STAR_POW_EPSILON = 1e-6;

// The stars' radiance after exposure.
fn star_field(ray: vec3f, sample_angle: f32) -> f32 {
    let grid = vec2f(atan2(ray.x, ray.z + EPSILON_POSITIVE), ray.y) * STAR_CELLS_PER_RADIAN;
    let cell = bitcast<vec2u>(vec2i(floor(grid)));
    let hash = random(cell.x * 7919u + cell.y);
    let offset_cells = fract(grid) - STAR_CELL_MARGIN - STAR_CELL_JITTER * hash.xy;
    let offset = offset_cells * vec2f(length(ray.xz), 1.0) / STAR_CELLS_PER_RADIAN;
    let width = max(STAR_MIN_WIDTH_RADIANS, STAR_MIN_WIDTH_SAMPLES * sample_angle);
    let brightness = pow(hash.z + STAR_POW_EPSILON, STAR_BRIGHTNESS_EXPONENT);
    return brightness * exp(-dot(offset, offset) / (width * width)) * STAR_MAX_FLUX / (width * width);
}

// Keeps the angle of a sample above 0 for an orthographic camera.
const SKY_MIN_INVERSE_DISTANCE = 0.1;
// One over the sine of elevation under which stars fade toward the horizon.
const STAR_HORIZON_FADE = 6.0;

// The radiance of the sun, or by night of the moon and the stars, along a unit ray.
fn celestial_radiance(ray: vec3f) -> vec3f {
    let sample_angle = max(u.inverse_distance, SKY_MIN_INVERSE_DISTANCE) / u.samples_per_unit;
    let stars = u.night * saturate(STAR_HORIZON_FADE * ray.y) * star_field(ray, sample_angle) / u.exposure;
    return u.sun_light * sun_disc(ray, sample_angle) + stars;
}

// The flat varyings are relayed uniforms.
struct SkyVaryings {
    @builtin(position) position: vec4f,
    // xy: `target_size`. zw: `tile_origin`.
    @location(0) @interpolate(flat, either) frame: vec4f,
    // xy: `grid_origin`. z: `grid_cell_px`.
    @location(1) @interpolate(flat, either) grid: vec3f,
}

@vertex
fn sky_vertex(@builtin(vertex_index) vertex: u32) -> SkyVaryings {
    return SkyVaryings(
        fullscreen_corner(vertex),
        vec4f(given.target_size, given.tile_origin),
        vec3f(given.grid_origin, given.grid_cell_px),
    );
}

@fragment
fn sky_fragment(varyings: SkyVaryings) -> @location(0) vec4f {
    u = given;
    u.target_size = varyings.frame.xy;
    u.tile_origin = varyings.frame.zw;
    u.grid_origin = varyings.grid.xy;
    u.grid_cell_px = varyings.grid.z;
    let position = varyings.position;
    // The grid is drawn once for all subframes, so depth of field shifts the lookup.
    let lens_shift = select(vec2f(0.0), u.lens_offset * vec2f(-u.samples_per_unit, u.samples_per_unit), has(LENS));
    let pixel = position.xy + lens_shift;
    let uv = cell_of_pixel(pixel) / vec2f(textureDimensions(input_texture));
    var sky = textureSampleLevel(input_texture, clamp_sampler, uv, 0.0);
    if has(GLARE) {
        // With `GLARE`, the square of the grid's alpha is the transmittance to the sun.
        let radiance = celestial_radiance(sky_ray(pixel)) * sky.a * sky.a;
        // The grid is already tone mapped, so the radiance is added by a screen blend.
        let screened = (1.0 - sky.rgb) * (1.0 - exp(-radiance * u.exposure));
        sky = vec4f(sky.rgb + select(screened, radiance, LINEAR_OUTPUT), 1.0);
    }
    return dithered(sky, position.xy + u.tile_origin);
}
