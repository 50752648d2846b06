// Fills and strokes closed paths of lines and circular arcs, concave or self-crossing, by the even-odd rule.
//
// Each fragment sums the exact signed area that every edge encloses within its pixel, which gives an antialiased
// winding number. Triangles would have to be tessellated again at each zoom to keep arcs smooth, and would need their
// own antialiasing.

#import common.wgsl
#import pixel.wgsl

const MAX_CORNERS = 1024;

struct PathCorner {
    position: vec2f,
    // Radius of the arc that ends at this corner: positive if clockwise, and 0 for a line.
    radius: f32,
}

@group(1) @binding(0) var<uniform> corners: array<PathCorner, MAX_CORNERS>;

struct OutlineInstance {
    // Column-major 2x2 similarity from the corners' space to pixels.
    @location(0) linear: vec4f,
    @location(1) origin: vec2f,
    // Bounding box in the corners' space: left, bottom, right, top.
    @location(2) bounds: vec4f,
    // The first index and the count of the path's corners.
    @location(3) corners: vec2u,
    @location(4) color: vec4f,
    @location(5) line_color: vec4f,
    // The fill's position in the colour gradient, and the stroke's width in pixels.
    @location(6) tone_and_width: vec2f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // Position along the axes of the corners' space, scaled to pixels.
    @location(0) local: vec2f,
    @location(1) @interpolate(flat, either) scale_and_half_width: vec2f,
    @location(2) @interpolate(flat, either) corners: vec2u,
    @location(3) @interpolate(flat, either) color: vec4f,
    @location(4) @interpolate(flat, either) line_color: vec4f,
}

// Guards the division by an instance's scale, in pixels per unit of the corners' space.
const PATH_MIN_SCALE = 1e-20;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, outline: OutlineInstance) -> Fragment {
    let scale = max(length(outline.linear.xy), PATH_MIN_SCALE);
    let half_width = 0.5 * outline.tone_and_width.y;
    let margin = half_width + 0.5;
    let local = mix(outline.bounds.xy * scale - margin, outline.bounds.zw * scale + margin, unit_corner(vertex));
    let position = outline.origin + (outline.linear.xy * local.x + outline.linear.zw * local.y) / scale;
    let color = paint(outline.tone_and_width.x, outline.color);
    return Fragment(
        clip(position),
        local,
        vec2f(scale, half_width),
        outline.corners,
        color,
        premultiply(outline.line_color),
    );
}

// An edge that runs less than this in x within the pixel's row counts as vertical.
const PATH_VERTICAL_RUN_PX = 1e-3;
// Guards the division by that run.
const PATH_MIN_RUN_PX = 1e-4;

// The signed area of the pixel centred on the origin that lies to the left of the edge from `a` to `b`, within the
// edge's range of y.
fn area_left_of(a: vec2f, b: vec2f) -> f32 {
    let rows = clamp(vec2f(a.y, b.y), vec2f(-0.5), vec2f(0.5));
    let rise = b.y - a.y;
    let xs = a.x + (rows - a.y) * (b.x - a.x) / select(rise, 1.0, rise == 0.0) + 0.5;
    let low = min(xs.x, xs.y);
    let high = max(xs.x, xs.y);
    let from_x = saturate(low);
    let to_x = saturate(high);
    let sloped = (0.5 * (to_x - from_x) * (to_x + from_x) + max(high, 1.0) - max(low, 1.0))
        / max(high - low, PATH_MIN_RUN_PX);
    return (rows.y - rows.x) * select(sloped, saturate(0.5 * (low + high)), high - low < PATH_VERTICAL_RUN_PX);
}

// Stands for an infinite squared distance, in square pixels.
const PATH_FAR_SQUARED = 1e30;
// Guards the division by an edge's squared length, in square pixels.
const PATH_MIN_CHORD_SQUARED = 1e-20;
// Guards the division by the larger component of a chord's unit normal.
const PATH_MIN_NORMAL = 1e-6;
// The square of half a chord, over the square of the chord.
const PATH_HALF_CHORD_SQUARED_SHARE = 0.25;

// The premultiplied colour of the path of `count` corners from index `first`. The fill comes from the winding number,
// and the stroke from the distance to the nearest edge.
fn shade(in: Fragment, first: u32, count: u32) -> vec4f {
    let scale = in.scale_and_half_width.x;
    var winding = 0.0;
    var nearest_squared = PATH_FAR_SQUARED;
    var a = corners[first + count - 1u].position * scale - in.local;
    for (var index = first; index < first + count; index++) {
        let corner = corners[index];
        let b = corner.position * scale - in.local;
        let chord = b - a;
        let chord_squared = max(dot(chord, chord), PATH_MIN_CHORD_SQUARED);
        winding += area_left_of(a, b);
        if corner.radius == 0.0 {
            let closest = a + chord * saturate(-dot(a, chord) / chord_squared);
            nearest_squared = min(nearest_squared, dot(closest, closest));
        } else {
            // The arc adds or removes the part of its circle that lies beyond the chord.
            let radius = abs(corner.radius) * scale;
            let outward = perp(chord) * inverseSqrt(chord_squared) * sign(corner.radius);
            let center = 0.5 * (a + b)
                - outward * sqrt(max(radius * radius - PATH_HALF_CHORD_SQUARED_SHARE * chord_squared, 0.0));
            let from_circle = length(center) - radius;
            // A pixel is symmetric, so the chord can be reflected to be steep before finding the area beyond it.
            let steep = vec2f(min(abs(outward.x), abs(outward.y)), max(abs(outward.x), abs(outward.y)));
            let crossing = vec2f(-dot(a, outward) / max(steep.y, PATH_MIN_NORMAL), 0.0);
            let beyond_chord = area_left_of(crossing - steep, crossing + steep);
            winding -= sign(corner.radius) * saturate(beyond_chord + saturate(0.5 - from_circle) - 1.0);
            // Outside the arc's sector, the nearest point of the arc is one of its ends.
            let is_beside = -dot(center, outward) * radius >= dot(a - center, outward) * length(center);
            nearest_squared =
                min(nearest_squared, select(min(dot(a, a), dot(b, b)), from_circle * from_circle, is_beside));
        }
        a = b;
    }
    let filled = abs(winding - 2.0 * round(0.5 * winding));
    let half_width = in.scale_and_half_width.y;
    let line = in.line_color * band(sqrt(nearest_squared), -half_width, half_width);
    return line + in.color * filled * (1.0 - line.a);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    return shade(in, in.corners.x, in.corners.y);
}

// Draws the figure's shared outline, whose corners come first. Its count is uniform, and so every load is too.
@fragment
fn own_fragment(in: Fragment) -> @location(0) vec4f {
    return shade(in, 0u, globals.corner_count);
}
