// The leaves of a 2D figure: one instanced quad each, cut to shape by analytic coverage. Each shape has its own
// pipeline, so a fragment pays for only one.

#import common.wgsl
#import outlines.wgsl
#import pixel.wgsl

override SHAPE: u32 = 0u;

struct LeafInstance {
    // The leaf's base, then the vector from its base to its tip, in pixels.
    @location(0) base_and_axis: vec4f,
    // Width over length.
    @location(1) width: f32,
    @location(2) color: vec4f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // x runs from -0.5 to 0.5 across the leaf, and y from 0 to 1 along it.
    @location(0) uv: vec2f,
    // The leaf's width and length, in pixels.
    @location(1) @interpolate(flat, either) size: vec2f,
    @location(2) @interpolate(flat, either) color: vec4f,
}

// Guards the division by a leaf's size.
const FLAT_LEAF_MIN_SIZE_PX = 1e-4;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, leaf: LeafInstance) -> Fragment {
    let axis = leaf.base_and_axis.zw;
    let size = max(vec2f(leaf.width, 1.0) * length(axis), vec2f(FLAT_LEAF_MIN_SIZE_PX));
    // The quad has a margin of half a pixel, for antialiasing.
    let uv = (unit_corner(vertex) - 0.5) * (1.0 + 1.0 / size) + vec2f(0.0, 0.5);
    let position = leaf.base_and_axis.xy + axis * uv.y - perp(axis) * leaf.width * uv.x;
    return Fragment(clip(position), uv, size, premultiply(leaf.color));
}

// Fraction by which one half of a blade is lighter, and the other darker.
const FLAT_LEAF_FOLD_CONTRAST = 0.05;
// Reciprocal of the radius of a blossom's tinted centre, in `uv` units.
const FLAT_BLOSSOM_HEART_FALLOFF = 5.0;

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    var color = in.color.rgb;
    if SHAPE == LEAF {
        // The two halves of a blade meet the light at different angles.
        color *= 1.0 - FLAT_LEAF_FOLD_CONTRAST * clamp(in.uv.x * in.size.x, -1.0, 1.0);
    } else if SHAPE == BLOSSOM {
        color = mix(color * HEART, color, saturate(length(in.uv - vec2f(0.0, 0.5)) * FLAT_BLOSSOM_HEART_FALLOFF));
    }
    return vec4f(min(color, vec3f(in.color.a)), in.color.a) * outline(SHAPE, in.uv, in.size);
}
