// Tiles: squares, triangles and other convex polygons of up to four corners, with a solid or dashed stroke.
//
// The signed distances to the four sides (edge functions) are interpolated, so the fragment shader computes antialiased
// coverage without any geometry. Lengths are in pixels.

#import common.wgsl
#import pixel.wgsl

override HAS_LINES: bool = true;

struct TileInstance {
    // `ab` and `cd` hold the four corners, counter-clockwise. A triangle repeats its last corner.
    @location(0) ab: vec4f,
    @location(1) cd: vec4f,
    @location(2) color: vec4f,
    @location(3) line_color: vec4f,
    // The fill's position in the colour gradient, the stroke's width, and the number of dashes on each side.
    @location(4) style: vec3f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // Distance inside each side.
    @location(0) inside: vec4f,
    // Distance along each side, in dash periods.
    @location(1) along: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    @location(3) @interpolate(flat, either) line_color: vec4f,
    // Length of a dash and its gap on each side, or 0 for a solid stroke.
    @location(4) @interpolate(flat, either) period: vec4f,
    @location(5) @interpolate(flat, either) half_width: f32,
}

// A shorter side is degenerate, like the fourth side of a triangle.
const TILE_MIN_SIDE_PX = 1e-5;
// The distance inside a degenerate side: so large that the side never cuts anything.
const TILE_NO_SIDE_PX = 1e6;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, tile: TileInstance) -> Fragment {
    let xs = vec4f(tile.ab.xz, tile.cd.xz) - tile.ab.x;
    let ys = vec4f(tile.ab.yw, tile.cd.yw) - tile.ab.y;
    let run = xs.yzwx - xs;
    let rise = ys.yzwx - ys;
    let lengths = sqrt(run * run + rise * rise);
    let is_side = lengths > vec4f(TILE_MIN_SIDE_PX);
    let cosines = run / max(lengths, vec4f(TILE_MIN_SIDE_PX));
    let sines = rise / max(lengths, vec4f(TILE_MIN_SIDE_PX));

    // The quad is a bounding box aligned with the first side. It also clips the mitres of sharp corners.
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
    out.inside = select(vec4f(TILE_NO_SIDE_PX), (point.y - ys) * cosines - (point.x - xs) * sines, is_side);
    out.along = ((point.x - xs) * cosines + (point.y - ys) * sines) / max(lengths, vec4f(TILE_MIN_SIDE_PX))
        * tile.style.z;
    out.color = paint(tile.style.x, tile.color) * f32(any(is_side));
    out.line_color = premultiply(tile.line_color);
    out.period = select(vec4f(0.0), lengths / max(tile.style.z, 1.0), tile.style.z > 0.0);
    out.half_width = 0.5 * tile.style.y;
    return out;
}

// A pixel's coverage, from its distance inside each side. Opposite sides are paired, which keeps a sliver's area right.
fn coverage(inside: vec4f) -> f32 {
    let sides = saturate(inside + 0.5);
    let pairs = saturate(sides.xy + sides.zw - 1.0);
    return pairs.x * pairs.y;
}

// Half the length of a dash, in periods.
const TILE_DASH_HALF_LENGTH = 0.25;
// Distances under this belong to real sides. It must be less than `TILE_NO_SIDE_PX`.
const TILE_REAL_SIDE_PX = 1e5;

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    if !HAS_LINES {
        return in.color * coverage(in.inside);
    }
    let outer = coverage(in.inside + in.half_width);
    let inner = coverage(in.inside - in.half_width);
    let from_dash = abs(in.along - round(in.along));
    let dashes = saturate((TILE_DASH_HALF_LENGTH - from_dash) * in.period + 0.5);
    let is_near = in.inside < vec4f(in.half_width + 0.5);
    let is_solid = (in.period == vec4f(0.0)) & (in.inside < vec4f(TILE_REAL_SIDE_PX));
    let stroked = select(vec4f(0.0), select(dashes, vec4f(1.0), is_solid | (in.along < vec4f(0.0))), is_near);
    let line = in.line_color * max(max(stroked.x, stroked.y), max(stroked.z, stroked.w));
    // The stroke's inner half lies over the fill, and its outer half beside it.
    let filled = coverage(in.inside);
    return line * (outer - inner) + in.color * (inner + (filled - inner) * (1.0 - line.a));
}
