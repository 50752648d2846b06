// Exposure and tone mapping, from linear radiance to sRGB, with an exponential curve on each channel.

#import pixel.wgsl
#import volume/lib/uniforms.wgsl

// Makes passes write linear radiance, with no exposure, tone mapping or dither.
override LINEAR_OUTPUT: bool = false;

// The toe multiplies a level x by (x + numerator) / (x + denominator), which lifts the deepest shade a little.
const TONE_TOE_NUMERATOR = 0.055;
const TONE_TOE_DENOMINATOR = 0.05;
// A fit to the sRGB transfer function that needs no `pow`.
const SRGB_FIT_SQUARE_ROOT = 0.75;
const SRGB_FIT_FOURTH_ROOT = 0.39;
const SRGB_FIT_LINEAR = 0.055;
const SRGB_FIT_OFFSET = 0.085;

fn srgb_from_linear(level: vec3f) -> vec3f {
    let root = sqrt(level);
    let roots = root * SRGB_FIT_SQUARE_ROOT + sqrt(root) * SRGB_FIT_FOURTH_ROOT;
    return saturate(roots - level * SRGB_FIT_LINEAR - SRGB_FIT_OFFSET);
}

// From radiance to sRGB. The curve 1 - exp(-x) gives a long shoulder.
fn tone_map(radiance: vec3f) -> vec3f {
    if LINEAR_OUTPUT {
        return radiance;
    }
    let exposed = max(radiance * u.exposure, vec3f(0.0));
    return srgb_from_linear(1.0 - exp(-exposed * (exposed + TONE_TOE_NUMERATOR) / (exposed + TONE_TOE_DENOMINATOR)));
}

// Dithers a premultiplied colour against banding in 8 bits. `pixel` is a position in the whole picture.
fn dithered(color: vec4f, pixel: vec2f) -> vec4f {
    return vec4f(color.rgb + select(dither_at(pixel), 0.0, LINEAR_OUTPUT) * color.a, color.a);
}

const TONE_DISPLAY_GAMMA = 2.2;
// Two bounds keep the arguments of `pow` and `log` above 0, for black and for white.
const TONE_MIN_COLOR = 1e-6;
const TONE_WHITE_LEVEL = 0.995;

// Approximately the radiance that `tone_map` turns into this sRGB colour.
fn inverse_tone_map(color: vec3f) -> vec3f {
    let level = pow(clamp(color, vec3f(TONE_MIN_COLOR), vec3f(1.0)), vec3f(TONE_DISPLAY_GAMMA));
    return -log(1.0 - TONE_WHITE_LEVEL * level) / u.exposure;
}

// An invertible curve that fits linear radiance into bytes, with the most precision in the shade.
fn compress_radiance(radiance: vec3f) -> vec3f {
    let exposed = max(radiance * u.exposure, vec3f(0.0));
    return sqrt(exposed / (1.0 + exposed));
}

fn expand_radiance(compressed: vec3f) -> vec3f {
    let level = min(compressed * compressed, vec3f(TONE_WHITE_LEVEL));
    return level / (1.0 - level) / u.exposure;
}
