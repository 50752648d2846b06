// The sky, as strips between the samples of its gradient, and the ground. Both are dithered, as eight
// bits would show bands in so gentle a gradient.

// No ridge is higher than this above the foot.
const HIGHEST = 0.17;
const SHADOW = vec2f(0.46, 0.036);

fn dither(position: vec2f) -> f32 {
    return dither_at(position + globals.corner);
}

struct Sky {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
}

@vertex
fn sky_vertex(@builtin(vertex_index) vertex: u32) -> Sky {
    let sample = vertex >> 1u;
    let y = mix(globals.sky_span.x, globals.sky_span.y, f32(sample) / f32(GRADIENT_SAMPLES - 1));
    return Sky(clip(vec2f(f32(vertex & 1u) * globals.size.x, y)), premultiply(globals.sky[sample]));
}

@fragment
fn sky_fragment(sky: Sky) -> @location(0) vec4f {
    return vec4f(sky.color.rgb + dither(sky.position.xy) * sky.color.a, sky.color.a);
}

struct Ground {
    @builtin(position) position: vec4f,
    // From the foot, in the figure's heights.
    @location(0) place: vec2f,
}

@vertex
fn ground_vertex(@builtin(vertex_index) vertex: u32) -> Ground {
    let top = clamp(globals.foot.y + HIGHEST * globals.ground_unit + 1.0, 0.0, globals.size.y);
    let position = unit_corner(vertex) * vec2f(globals.size.x, top);
    return Ground(clip(position), (position - globals.foot) / globals.ground_unit);
}

// Twin of `Ground::ridges` in src/render/flat/backdrop.rs.
fn ridges(x: f32) -> vec3f {
    let within = 2.0 * fract(vec4f(0.37, 1.13, 0.49, 1.61) * x + vec4f(0.12, 0.4, 0.66, 0.0)) - 1.0;
    let flat = 1.0 - within * within;
    let wave = 3.484 * within * flat * flat * vec4f(0.036, 0.012, 0.026, 0.006);
    return vec3f(0.11 + wave.x + wave.y, 0.055 + wave.z + wave.w, -0.045 + 0.075 / (1.0 + 1.4 * x * x));
}

@fragment
fn ground_fragment(ground: Ground) -> @location(0) vec4f {
    let covered = saturate((ridges(ground.place.x) - ground.place.y) * globals.ground_unit + 0.5);
    let from_shadow = ground.place / SHADOW;
    let shade = 1.0 - globals.shadow * saturate(1.0 - length(from_shadow));
    var color = premultiply(globals.ground[0]) * covered.x;
    color = mix(color, premultiply(globals.ground[1]), covered.y);
    color = mix(color, premultiply(globals.ground[2]) * vec4f(shade, shade, shade, 1.0), covered.z);
    return vec4f(color.rgb + dither(ground.position.xy) * color.a, color.a);
}
