// Lays the ink buffer over the picture, in the rectangles that hold any.

@group(1) @binding(0) var<storage, read> ink: array<u32>;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, @location(0) rectangle: vec4f) -> @builtin(position) vec4f {
    return clip(min(mix(rectangle.xy, rectangle.zw, unit_corner(vertex)), globals.size));
}

fn word(position: vec4f) -> i32 {
    return ink_word(vec2i(globals.size), vec2i(i32(position.x), i32(globals.size.y) - 1 - i32(position.y)));
}

fn nearest_in_gradient(tone: f32) -> vec4f {
    return globals.gradient[i32(saturate(tone) * f32(GRADIENT_SAMPLES - 1) + 0.5)];
}

// A colour that `ranked` in impostor.wgsl packed, times the amount of its splat.
fn weighted(ranked: u32) -> vec4f {
    let amount = bitcast<f32>(((ranked >> 24u) + 8u * 107u) << 20u);
    return vec4f(unpack4x8unorm(ranked).rgb, 1.0) * select(0.0, amount, ranked != 0u);
}

// Pieces that fall at random cover 1 - exp(-amount). Those of one twig avoid each other, and cover more.
fn covering(color: vec3f, amount: f32) -> vec4f {
    return vec4f(color, 1.0) * (1.0 - exp(-amount * (1.0 + 0.2 * amount))) * globals.ink_opacity;
}

@fragment
fn toned(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let sums = ink[word(position)];
    let amount = f32(sums & ((1u << TONE_SHIFT) - 1u)) / TONED_INK_UNIT;
    let tone = f32(sums >> TONE_SHIFT) / max(amount * TONE_UNIT, 1e-6);
    return covering(nearest_in_gradient(tone).rgb, amount);
}

@fragment
fn colored(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let amount = f32(ink[word(position)]) / INK_UNIT;
    if amount == 0.0 {
        return vec4f(0.0);
    }
    let at = word(position) + ink_plane(vec2i(globals.size));
    let below = at - ink_row(vec2i(globals.size));
    let color = weighted(ink[at]) + weighted(ink[at - 1]) + weighted(ink[below]) + weighted(ink[below - 1]);
    return covering(color.rgb / max(color.a, 1e-30), amount);
}

@fragment
fn hits(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = word(position);
    let sum = f32(ink[at]);
    if sum == 0.0 {
        return vec4f(0.0);
    }
    let density = saturate(log2(1.0 + 3.0 * sum / globals.typical) / 6.0);
    var tone = select(1.15 - 1.15 * density, 1.0, globals.is_solid != 0u);
    if globals.colors_by_map != 0u {
        tone = f32(ink[at + ink_plane(vec2i(globals.size))]) / (16.0 * sum);
    }
    return premultiply(nearest_in_gradient(tone)) * select(saturate(0.2 + 2.7 * density), 1.0, globals.is_solid != 0u);
}
