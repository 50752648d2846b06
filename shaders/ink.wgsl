// Lays the ink layer over the picture, in the rectangles that hold any.

const INK_UNIT = 4096.0;

@group(1) @binding(0) var<storage, read> ink: array<u32>;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, @location(0) rectangle: vec4f) -> @builtin(position) vec4f {
    return clip(min(mix(rectangle.xy, rectangle.zw, unit_corner(vertex)), globals.size));
}

fn word(position: vec4f) -> i32 {
    return 2 * ((i32(globals.size.y) - i32(position.y)) * (i32(globals.size.x) + 2) + i32(position.x) + 1);
}

// A colour that `ranked` in stamp.wgsl packed, times the amount of its drop.
fn weighted(ranked: u32) -> vec4f {
    let amount = bitcast<f32>(((ranked >> 24u) + 8u * 107u) << 20u);
    return vec4f(unpack4x8unorm(ranked).rgb, 1.0) * select(0.0, amount, ranked != 0u);
}

@fragment
fn stamps(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = word(position);
    let amount = f32(ink[at]) / INK_UNIT;
    if amount == 0.0 {
        return vec4f(0.0);
    }
    let below = at - 2 * (i32(globals.size.x) + 2);
    let color = weighted(ink[at + 1]) + weighted(ink[at - 1]) + weighted(ink[below + 1]) + weighted(ink[below - 1]);
    // Pieces that fall at random cover 1 - exp(-amount). Those of one twig avoid each other, and cover more.
    let covered = 1.0 - exp(-amount * (1.0 + 0.2 * amount));
    return vec4f(color.rgb / max(color.a, 1e-30), 1.0) * covered * globals.ink_opacity;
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
        tone = f32(ink[at + 1]) / (16.0 * sum);
    }
    return premultiply(gradient(tone)) * select(saturate(0.2 + 2.7 * density), 1.0, globals.is_solid != 0u);
}
