// Squares, triangles and other convex polygons of up to four corners, with an outline.
//
// The distances to the four sides are interpolated, so the fragment shader needs no geometry.

override HAS_LINES: bool = true;

struct TileInstance {
    @location(0) ab: vec4f,
    @location(1) cd: vec4f,
    @location(2) color: vec4f,
    @location(3) line_color: vec4f,
    // The tone, the line's width, and its dashes a side.
    @location(4) style: vec3f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // For each side: how far inside it, and how far along it in dashes.
    @location(0) inside: vec4f,
    @location(1) along: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    @location(3) @interpolate(flat, either) line_color: vec4f,
    // The length of a dash and its gap on each side; 0 for a solid line.
    @location(4) @interpolate(flat, either) period: vec4f,
    @location(5) @interpolate(flat, either) half_width: f32,
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, tile: TileInstance) -> Fragment {
    let xs = vec4f(tile.ab.xz, tile.cd.xz) - tile.ab.x;
    let ys = vec4f(tile.ab.yw, tile.cd.yw) - tile.ab.y;
    let run = xs.yzwx - xs;
    let rise = ys.yzwx - ys;
    let lengths = sqrt(run * run + rise * rise);
    let is_side = lengths > vec4f(1e-5);
    let cosines = run / max(lengths, vec4f(1e-5));
    let sines = rise / max(lengths, vec4f(1e-5));

    // The quad is a box along the first side. It also blunts the mitres of sharp corners.
    let axis = select(vec2f(1.0, 0.0), vec2f(cosines.x, sines.x), is_side.x);
    let us = xs * axis.x + ys * axis.y;
    let vs = ys * axis.x - xs * axis.y;
    let margin = 0.5 * tile.style.y + 0.5;
    let low = vec2f(min(min(us.x, us.y), min(us.z, us.w)), min(min(vs.x, vs.y), min(vs.z, vs.w))) - margin;
    let high = vec2f(max(max(us.x, us.y), max(us.z, us.w)), max(max(vs.x, vs.y), max(vs.z, vs.w))) + margin;
    let local = mix(low, high, unit_corner(vertex));
    let point = axis * local.x + perp(axis) * local.y;

    var out: Fragment;
    out.position = clip(tile.ab.xy + point);
    out.inside = select(vec4f(1e6), (point.y - ys) * cosines - (point.x - xs) * sines, is_side);
    out.along = ((point.x - xs) * cosines + (point.y - ys) * sines) / max(lengths, vec4f(1e-5)) * tile.style.z;
    out.color = paint(tile.style.x, tile.color) * f32(any(is_side));
    out.line_color = premultiply(tile.line_color);
    out.period = select(vec4f(0.0), lengths / max(tile.style.z, 1.0), tile.style.z > 0.0);
    out.half_width = 0.5 * tile.style.y;
    return out;
}

// Opposite sides are paired, which keeps the area of a sliver right.
fn coverage(inside: vec4f) -> f32 {
    let sides = saturate(inside + 0.5);
    let pairs = saturate(sides.xy + sides.zw - 1.0);
    return pairs.x * pairs.y;
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    if !HAS_LINES {
        return in.color * coverage(in.inside);
    }
    let outer = coverage(in.inside + in.half_width);
    let inner = coverage(in.inside - in.half_width);
    let from_dash = abs(in.along - round(in.along));
    let dashes = saturate((0.25 - from_dash) * in.period + 0.5);
    let is_near = in.inside < vec4f(in.half_width + 0.5);
    let is_whole = (in.period == vec4f(0.0)) & (in.inside < vec4f(1e5));
    let inked = select(vec4f(0.0), select(dashes, vec4f(1.0), is_whole | (in.along < vec4f(0.0))), is_near);
    let line = in.line_color * max(max(inked.x, inked.y), max(inked.z, inked.w));
    // The line's inner half lies over the fill, and its outer half beside it.
    let filled = coverage(in.inside);
    return line * (outer - inner) + in.color * (inner + (filled - inner) * (1.0 - line.a));
}
