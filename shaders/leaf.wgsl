// The leaves of a flat figure. There is a pipeline for each shape, so a fragment pays for one only.

override SHAPE: u32 = 0u;

struct LeafInstance {
    @location(0) base_and_axis: vec4f,
    @location(1) width: f32,
    @location(2) color: vec4f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // x from -0.5 to 0.5 across the leaf, y from 0 to 1 along it.
    @location(0) place: vec2f,
    // Its width and length in pixels.
    @location(1) @interpolate(flat, either) size: vec2f,
    @location(2) @interpolate(flat, either) color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, leaf: LeafInstance) -> Fragment {
    let axis = leaf.base_and_axis.zw;
    let size = max(vec2f(leaf.width, 1.0) * length(axis), vec2f(1e-4));
    let place = (unit_corner(vertex) - 0.5) * (1.0 + 1.0 / size) + vec2f(0.0, 0.5);
    let position = leaf.base_and_axis.xy + axis * place.y - perp(axis) * leaf.width * place.x;
    return Fragment(clip(position), place, size, premultiply(leaf.color));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    var color = in.color.rgb;
    if SHAPE == LEAF {
        // The two halves of a blade meet the light at different angles.
        color *= 1.0 - 0.05 * clamp(in.place.x * in.size.x, -1.0, 1.0);
    } else if SHAPE == BLOSSOM {
        color = mix(color * HEART, color, saturate(length(in.place - vec2f(0.0, 0.5)) * 5.0));
    }
    return vec4f(min(color, vec3f(in.color.a)), in.color.a) * outline(SHAPE, in.place, in.size);
}
