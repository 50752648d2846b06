// The backdrop of a 2D figure: the sky, as a triangle strip through the samples of its gradient, and a procedural
// ground of two ridges and a knoll. Both are dithered, as so gentle a gradient would show banding in eight bits.
//
// The ground's lengths are in ground units (about the figure's height), measured from the figure's foot with y up.

#import common.wgsl
#import pixel.wgsl

// Upper bound on `ridges`, in ground units.
const RIDGE_MAX_HEIGHT = 0.17;
// Semi-axes of the figure's elliptical shadow, in ground units.
const SHADOW_RADII = vec2f(0.46, 0.036);

fn dither(position: vec2f) -> f32 {
    return dither_at(position + globals.corner);
}

struct Sky {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
}

@vertex
fn sky_vertex(@builtin(vertex_index) vertex: u32) -> Sky {
    let stop = vertex >> 1u;
    let y = mix(globals.sky_top, globals.sky_bottom, f32(stop) / f32(GRADIENT_SAMPLES - 1));
    return Sky(clip(vec2f(f32(vertex & 1u) * globals.size.x, y)), premultiply(globals.sky[stop]));
}

@fragment
fn sky_fragment(sky: Sky) -> @location(0) vec4f {
    return vec4f(sky.color.rgb + dither(sky.position.xy) * sky.color.a, sky.color.a);
}

struct Ground {
    @builtin(position) position: vec4f,
    // Position relative to the foot, in ground units.
    @location(0) local: vec2f,
}

@vertex
fn ground_vertex(@builtin(vertex_index) vertex: u32) -> Ground {
    let top = clamp(globals.foot.y + RIDGE_MAX_HEIGHT * globals.ground_unit + 1.0, 0.0, globals.size.y);
    let position = unit_corner(vertex) * vec2f(globals.size.x, top);
    return Ground(clip(position), (position - globals.foot) / globals.ground_unit);
}

// Each ridge is the sum of two waves: xy for the far ridge, and zw for the near one. Frequencies are in cycles per
// ground unit, phases in cycles, and amplitudes in ground units.
const RIDGE_FREQUENCIES = vec4f(0.37, 1.13, 0.49, 1.61);
const RIDGE_PHASES = vec4f(0.12, 0.4, 0.66, 0.0);
const RIDGE_AMPLITUDES = vec4f(0.036, 0.012, 0.026, 0.006);
// Scales the sine-like polynomial t (1 - t^2)^2 to a peak of about 1.
const RIDGE_WAVE_GAIN = 3.484;
// Mean heights, in ground units.
const RIDGE_FAR_HEIGHT = 0.11;
const RIDGE_NEAR_HEIGHT = 0.055;
// The knoll is a Lorentzian bump. Its base and rise are in ground units, and its falloff is per square ground unit.
const KNOLL_BASE = -0.045;
const KNOLL_RISE = 0.075;
const KNOLL_FALLOFF = 1.4;

// Heights of the far ridge, the near ridge and the knoll at `x`, all in ground units.
fn ridges(x: f32) -> vec3f {
    let phase = 2.0 * fract(RIDGE_FREQUENCIES * x + RIDGE_PHASES) - 1.0;
    let envelope = 1.0 - phase * phase;
    let wave = RIDGE_WAVE_GAIN * phase * envelope * envelope * RIDGE_AMPLITUDES;
    return vec3f(
        RIDGE_FAR_HEIGHT + wave.x + wave.y,
        RIDGE_NEAR_HEIGHT + wave.z + wave.w,
        KNOLL_BASE + KNOLL_RISE / (1.0 + KNOLL_FALLOFF * x * x),
    );
}

@fragment
fn ground_fragment(ground: Ground) -> @location(0) vec4f {
    let covered = saturate((ridges(ground.local.x) - ground.local.y) * globals.ground_unit + 0.5);
    let from_shadow = ground.local / SHADOW_RADII;
    let shade = 1.0 - globals.shadow * saturate(1.0 - length(from_shadow));
    var color = premultiply(globals.far_ridge_color) * covered.x;
    color = mix(color, premultiply(globals.near_ridge_color), covered.y);
    color = mix(color, premultiply(globals.knoll_color) * vec4f(shade, shade, shade, 1.0), covered.z);
    return vec4f(color.rgb + dither(ground.position.xy) * color.a, color.a);
}
