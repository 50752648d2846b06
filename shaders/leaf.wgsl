// Leaves, needles and blossoms. Their outlines are twins of `LeafShape::polygon` in
// src/figure/plan/foliage.rs; there is a pipeline for each, so a fragment pays for one shape only.

const LEAF = 1u;
const ROUND = 2u;
const MAPLE = 3u;
const NEEDLE = 4u;
const BLOSSOM = 5u;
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
    var color = in.color;
    var covered: f32;
    if SHAPE == LEAF || SHAPE == NEEDLE {
        let y = saturate(in.place.y);
        let blade = 2.0 * y * (1.0 - y) * (1.18 - 0.4 * y);
        let half_width = select(blade, 0.5 * min(8.0 * y, 1.0 - y * y), SHAPE == NEEDLE) * in.size.x;
        let x = in.place.x * in.size.x;
        covered = band(x, -half_width, half_width);
        // The two halves of a blade meet the light at different angles.
        color = vec4f(color.rgb * (1.0 - 0.05 * f32(SHAPE == LEAF) * clamp(x, -1.0, 1.0)), color.a);
    } else {
        let offset = in.place - vec2f(0.0, 0.5);
        let distance = max(length(offset), 1e-6);
        // The cosine of five times the angle from the leaf's axis.
        let c = offset.y / distance;
        let five = c * (5.0 + c * c * (16.0 * c * c - 20.0));
        var radius = 0.5;
        if SHAPE == MAPLE {
            radius = 0.5 - 0.24 * sqrt(saturate(0.5 - 0.5 * five));
        } else if SHAPE == BLOSSOM {
            radius = 0.3 + 0.2 * sqrt(saturate(0.5 + 0.5 * five));
            let heart = color.rgb * vec3f(0.93, 0.6, 0.66);
            color = vec4f(mix(heart, color.rgb, saturate(distance * 5.0)), color.a);
        }
        let px = length(offset * in.size) / distance;
        covered = band(distance * px, -radius * px, radius * px) * min(1.0, 0.8 * in.size.y);
    }
    return vec4f(min(color.rgb, vec3f(color.a)), color.a) * covered;
}
