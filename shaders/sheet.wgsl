// Strands, tufts, leaves and facets, from the back to the front. They share a pipeline so that they can share an order.

// The outline of the leaves, or 0 for a run without any. A software adapter runs both sides of every branch,
// so each has a pipeline.
override SHAPE: u32 = 0u;
override HAS_TUFTS: bool = true;
override HAS_FACETS: bool = true;

const FOOTED = 1.0;
const ONE_LEAF = 2.0;
const TUFT = 3.0;
const CLOUD = 4.0;
const FACET = 5.0;
// Twins of those in src/render/volume/tuft.rs and pictures.rs.
const SHEET = vec2f(256.0, 792.0);
const ABREAST = 5u;

// Twin of `Sheet` in src/render/volume/instances.rs.
struct Sheet {
    @location(0) base_and_axis: vec4f,
    @location(1) across_and_depths: vec4f,
    @location(2) left: vec4f,
    @location(3) right: vec4f,
    @location(4) form: vec4f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // Pixels across from the middle and along from the base, then the width and the length.
    // Of a tuft: the place in its sheet, then the direction that glints. Of a facet: the pixels inside each side.
    @location(0) place: vec4f,
    @location(1) color: vec4f,
    // Of a tuft: half the range of its colours. Of a leaf: its fullness and its detail. Of a strand: its height
    // over the ground. Then the kind.
    @location(2) form: vec4f,
}

// The left edge and the side of the picture that suits a tuft. Twin of `SIDES` in src/render/volume/tuft.rs.
fn tuft_size(px: f32) -> vec2f {
    let first = step(vec4f(px), vec4f(50.0, 35.0, 25.0, 18.0));
    let second = step(vec4f(px), vec4f(12.5, 9.0, 6.5, 4.8));
    let third = step(vec2f(px), vec2f(3.4, 2.4));
    let left = dot(first, vec4f(66.0, 47.0, 34.0, 25.0)) + dot(second, vec4f(18.0, 13.0, 10.0, 8.0)) + dot(third, vec2f(6.0, 5.0));
    return vec2f(left, 64.0 - dot(first, vec4f(19.0, 13.0, 9.0, 7.0)) - dot(second, vec4f(5.0, 3.0, 2.0, 2.0)) - third.x - third.y);
}

// A corner of the box that stands on a triangle's longest side.
fn facet(unit: vec2f, sheet: Sheet, along: vec2f, long: f32) -> Fragment {
    let third = sheet.across_and_depths.xy;
    let inward = perp(along) * select(-1.0, 1.0, dot(third, perp(along)) >= 0.0);
    let apex = vec2f(dot(third, along), max(dot(third, inward), 1e-4));
    let place = mix(vec2f(-1.0), vec2f(long, apex.y) + 1.0, unit);
    let inside = vec3f(
        place.y,
        dot(place - apex, normalize(perp(apex - vec2f(long, 0.0)))),
        dot(place, normalize(-perp(apex))),
    );
    let is_inner = vec3f((vec3u(u32(round(sheet.form.y * 255.0))) >> vec3u(0u, 1u, 2u)) & vec3u(1u));
    let depths = sheet.across_and_depths.zw;
    let at_apex = dot(round(sheet.right.rgb * 255.0), vec3f(65536.0, 256.0, 1.0)) / 16777216.0;
    let rise = (at_apex - mix(depths.x, depths.y, apex.x / long)) * place.y / max(apex.y, 1.0);
    let position = sheet.base_and_axis.xy + along * place.x + inward * place.y;
    let depth = mix(depths.x, depths.y, place.x / max(long, 1.0)) + rise;
    return Fragment(clip(position, depth), vec4f(inside + 0.5 * is_inner, 1.0), sheet.left, vec4f(0.0, 0.0, 0.0, FACET));
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, sheet: Sheet) -> Fragment {
    let unit = unit_corner(vertex);
    let corner = unit * 2.0 - 1.0;
    let across = sheet.across_and_depths.xy;
    let long = max(length(sheet.base_and_axis.zw), 1e-4);
    let along = select(vec2f(0.0, 1.0), sheet.base_and_axis.zw / long, long > 1e-4);
    let right = -perp(along);
    let kind = round(sheet.form.x * 255.0);
    let depth = select(sheet.across_and_depths.z, sheet.across_and_depths.w, corner.y > 0.0);
    if HAS_FACETS && kind == FACET {
        return facet(unit, sheet, along, long);
    }
    if HAS_TUFTS && kind >= TUFT {
        let size = vec2f(across.x, long);
        // What is thinner than two pixels is drawn that wide, and fainter.
        let drawn = max(size, vec2f(2.0));
        let tile = tuft_size(sqrt(drawn.x * drawn.y));
        // A small one fades out over its picture's border.
        let offset = 0.5 * corner * (1.0 + select(0.0, 1.0 / tile.y, tile.y < 12.0));
        let position = sheet.base_and_axis.xy + right * offset.x * drawn.x + along * (0.5 * long + offset.y * drawn.y);
        let variant = round(sheet.form.y * 255.0);
        let column = u32(round(sheet.form.z * 255.0));
        let texel = select(
            vec2f(tile.x, 66.0 * variant) + 1.0 + (offset + 0.5) * tile.y,
            vec2f(0.0, SHEET.y / 6.0 * variant) + 0.5 + unit * (SHEET / vec2f(1.0, 6.0) - 1.0),
            kind == CLOUD,
        );
        let place = (texel + SHEET * vec2f(vec2u(column % ABREAST, column / ABREAST))) / vec2f(textureDimensions(tuft_sheet));
        let mean = 0.5 * (sheet.left + sheet.right) * vec4f(1.0, 1.0, 1.0, size.x * size.y / (drawn.x * drawn.y));
        let range = 0.5 * (sheet.right.rgb - sheet.left.rgb);
        let glint = vec2f(cos(across.y), sin(across.y));
        return Fragment(clip(position, depth), vec4f(place, glint), mean, vec4f(range, kind));
    }

    let is_strand = kind < ONE_LEAF;
    let radius = select(across.x, across.y, corner.y > 0.0);
    let wide = dot(across, right);
    let width = select(max(abs(wide), 1e-4), 2.0 * radius, is_strand);
    // A thick strand has round ends. A thin one ends where the next begins.
    let overhang = select(0.5, select(0.0, radius + 0.5, radius > 1.0), is_strand);
    let place = vec2f(corner.x * (0.5 * width + 0.5), long * unit.y + corner.y * overhang);
    let skew = select(clamp(dot(across, along) * sign(wide) / width, -1.5, 1.5), 0.0, is_strand);
    let position = sheet.base_and_axis.xy + right * place.x + along * (place.y + skew * place.x);
    let height = select(1.0, dot(world.plane, vec4f(position, depth, 1.0)), kind == FOOTED);
    let color = select(sheet.left, sheet.right, (corner.x > 0.0) == (is_strand || wide > 0.0));
    return Fragment(clip(position, depth), vec4f(place, width, long), color, vec4f(sheet.form.zy, height, kind));
}

// How much lighter the veins and the fold make a leaf that is seen close.
fn veins(shape: u32, place: vec2f, size: vec2f) -> vec3f {
    let offset = place - vec2f(0.0, 0.5);
    if shape == BLOSSOM {
        return mix(HEART, vec3f(1.0), saturate(length(offset) * 5.0));
    }
    let x = place.x * size.x;
    let rib = 0.022 * size.x * (1.15 - place.y);
    var vein = band(x, -rib, rib);
    if shape != SHOOT && shape != PINNATE && shape != NEEDLE {
        let count = select(7.0, 4.5, shape == LOBED);
        let gap = zigzag(count * (place.y - 0.55 * abs(place.x)) + 0.4) * size.y / (2.0 * count);
        vein = max(vein, 0.5 * band(gap, -0.5 * rib, 0.5 * rib));
    }
    return vec3f(0.94 + 0.12 * place.y + 0.035 * clamp(x, -1.0, 1.0)) + vein * vec3f(0.34, 0.26, 0.12);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let size = in.place.zw;
    // A strand is a capsule.
    let beyond = in.place.y - clamp(in.place.y, 0.0, size.y);
    var covered = band(length(vec2f(in.place.x, beyond)), -0.5 * size.x, 0.5 * size.x) * saturate(in.form.z);
    var color = in.color.rgb;
    if SHAPE != 0u && abs(in.form.w - ONE_LEAF) < 0.5 {
        // A small leaf is a lens, and a tiny one a box, of its true area.
        let place = in.place.xy / size;
        let half_width = size.x * in.form.x * mix(0.5, 3.0 * saturate(place.y * (1.0 - place.y)), saturate(0.4 * size.y - 0.6));
        let lens = band(in.place.x, -half_width, half_width) * band(in.place.y, 0.0, size.y);
        covered = mix(lens, outline(SHAPE, place, size), in.form.y);
        color = saturate(color * mix(vec3f(1.0), veins(SHAPE, place, size), in.form.y));
    }
    let is_facet = HAS_FACETS && in.form.w > FACET - 0.5;
    if is_facet {
        covered = saturate(dot(saturate(in.place.xyz + 0.5), vec3f(1.0)) - 2.0);
    }
    if !HAS_TUFTS {
        return vec4f(color, 1.0) * (covered * in.color.a);
    }
    let tuft = textureSampleLevel(tuft_sheet, smoothly, in.place.xy, 0.0);
    let glint = dot(2.0 * tuft.gb - tuft.r, in.place.zw);
    let tufted = vec4f(in.color.rgb * tuft.r + in.form.rgb * glint, tuft.r);
    return select(vec4f(color, 1.0) * covered, tufted, in.form.w > TUFT - 0.5 && !is_facet) * in.color.a;
}
