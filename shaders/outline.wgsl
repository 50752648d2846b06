// Closed outlines of lines and arcs, concave or self-crossing, filled even-odd.
//
// Each fragment sums the exact area that every edge encloses within its pixel. Triangles would have
// to be cut again for each zoom to keep arcs smooth, and would need their own antialiasing.

const MAX_CORNERS = 1024;

// x, y, and the radius of the arc that ends there: positive clockwise, 0 for a line.
@group(1) @binding(0) var<uniform> corners: array<vec4f, MAX_CORNERS>;

struct OutlineInstance {
    @location(0) linear: vec4f,
    @location(1) origin: vec2f,
    @location(2) bounds: vec4f,
    @location(3) corners: vec2u,
    @location(4) color: vec4f,
    @location(5) line_color: vec4f,
    @location(6) tone_and_width: vec2f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // In the corners' own axes, in pixels.
    @location(0) place: vec2f,
    @location(1) @interpolate(flat, either) scale_and_half_width: vec2f,
    @location(2) @interpolate(flat, either) corners: vec2u,
    @location(3) @interpolate(flat, either) color: vec4f,
    @location(4) @interpolate(flat, either) line_color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, outline: OutlineInstance) -> Fragment {
    let scale = max(length(outline.linear.xy), 1e-20);
    let half_width = 0.5 * outline.tone_and_width.y;
    let margin = half_width + 0.5;
    let place = mix(outline.bounds.xy * scale - margin, outline.bounds.zw * scale + margin, unit_corner(vertex));
    let position = outline.origin + (outline.linear.xy * place.x + outline.linear.zw * place.y) / scale;
    let color = paint(outline.tone_and_width.x, outline.color);
    return Fragment(clip(position), place, vec2f(scale, half_width), outline.corners, color, premultiply(outline.line_color));
}

// The signed area of the pixel about the origin that lies to the left of an edge, within its rows.
fn area_left_of(a: vec2f, b: vec2f) -> f32 {
    let rows = clamp(vec2f(a.y, b.y), vec2f(-0.5), vec2f(0.5));
    let rise = b.y - a.y;
    let xs = a.x + (rows - a.y) * (b.x - a.x) / select(rise, 1.0, rise == 0.0) + 0.5;
    let low = min(xs.x, xs.y);
    let high = max(xs.x, xs.y);
    let from_x = saturate(low);
    let to_x = saturate(high);
    let sloped = (0.5 * (to_x - from_x) * (to_x + from_x) + max(high, 1.0) - max(low, 1.0)) / max(high - low, 1e-4);
    return (rows.y - rows.x) * select(sloped, saturate(0.5 * (low + high)), high - low < 1e-3);
}

fn shade(in: Fragment, first: u32, count: u32) -> vec4f {
    let scale = in.scale_and_half_width.x;
    var winding = 0.0;
    var nearest = 1e30;
    var a = corners[first + count - 1u].xy * scale - in.place;
    for (var index = first; index < first + count; index++) {
        let corner = corners[index];
        let b = corner.xy * scale - in.place;
        let chord = b - a;
        let square = max(dot(chord, chord), 1e-20);
        winding += area_left_of(a, b);
        if corner.z == 0.0 {
            let foot = a + chord * saturate(-dot(a, chord) / square);
            nearest = min(nearest, dot(foot, foot));
        } else {
            // The arc adds or removes the part of its circle that lies beyond the chord.
            let radius = abs(corner.z) * scale;
            let outward = perp(chord) * inverseSqrt(square) * sign(corner.z);
            let center = 0.5 * (a + b) - outward * sqrt(max(radius * radius - 0.25 * square, 0.0));
            let from_circle = length(center) - radius;
            // A pixel is symmetric, so the chord may be turned upright to find the share beyond it.
            let steep = vec2f(min(abs(outward.x), abs(outward.y)), max(abs(outward.x), abs(outward.y)));
            let crossing = vec2f(-dot(a, outward) / max(steep.y, 1e-6), 0.0);
            let beyond_chord = area_left_of(crossing - steep, crossing + steep);
            winding -= sign(corner.z) * saturate(beyond_chord + saturate(0.5 - from_circle) - 1.0);
            let is_beside = -dot(center, outward) * radius >= dot(a - center, outward) * length(center);
            nearest = min(nearest, select(min(dot(a, a), dot(b, b)), from_circle * from_circle, is_beside));
        }
        a = b;
    }
    let filled = abs(winding - 2.0 * round(0.5 * winding));
    let half_width = in.scale_and_half_width.y;
    let line = in.line_color * band(sqrt(nearest), -half_width, half_width);
    return line + in.color * filled * (1.0 - line.a);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    return shade(in, in.corners.x, in.corners.y);
}

// The plan's own outline. With a count that is the same for all fragments, so is every load.
@fragment
fn own_fragment(in: Fragment) -> @location(0) vec4f {
    return shade(in, 0u, globals.corner_count);
}
