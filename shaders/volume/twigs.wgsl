// Wood that is too thin for a tube, as ribbons. They are lit at their corners and blended over the lit picture, by
// the share of each pixel that they cover.

// Twins of those in src/render/volume/mesh/wood.rs.
const SHORTEST = 16.0;
const WIDEST_PX = 0.5;

struct Twig {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
    // Pixels from the centre line, and the radius.
    @location(1) across: vec2f,
}

struct Corner {
    segment: Segment,
    point: vec3f,
    normal: vec3f,
    across: vec2f,
    weight: f32,
    is_tip: bool,
    first: u32,
}

fn twig_corner(vertex: u32, batch: Batch) -> Corner {
    let first = batch.items.x + 7u * min(vertex >> 2u, batch.items.y - 1u);
    let own = segment(batch, first);
    let is_tip = (vertex & 2u) == 2u;
    let end = select(own.base, own.tip, is_tip);
    let toward = toward_viewer(end.xyz);
    let tangent = direction_in(batch, own.pose, from_signed_bytes(select(own.grip.y, own.grip.z, is_tip)).xyz);
    let side = unit(cross(tangent, toward)) * (f32(vertex & 1u) * 2.0 - 1.0);
    let scale = scale_at(end.xyz);
    let is_drawn = !own.is_thick && vertex >> 2u < batch.items.y;
    // Both of its ends must agree on whether it is drawn. Twin of `SegmentTexels::share`.
    let length_px = distance(own.base.xyz, own.tip.xyz) * scale_at(0.5 * (own.base.xyz + own.tip.xyz));
    let fineness = batch.sizes.y / u.thresholds.w;
    let favour = max(own.radius / batch.sizes.x, 1.0);
    let share = favour * favour * own.px * fineness * min(length_px * fineness / SHORTEST, 1.0);
    let weight = select(0.0, thinned(bitcast<f32>(own.paint.w), share + 1e-9), is_drawn);
    // One that stands for others is wider, up to a point, and then longer.
    let widening = min(weight, max(WIDEST_PX / (own.px + 1e-9), 1.0));
    let chord = own.tip.xyz - own.base.xyz;
    let stretch = clamp(min(weight / (widening + 1e-9), 4.0 * WIDEST_PX / (length_px + 1e-9)) - 1.0, 0.0, 30.0);
    let radius = end.w * scale * widening;
    let reach = radius + select(0.5, 0.0, SHADOW);
    let normal = unit(unit(toward - tangent * dot(toward, tangent)) + side * 0.8);
    return Corner(own, end.xyz + chord * stretch * select(-0.5, 0.5, is_tip) + side * reach / scale, normal, vec2f(reach * (f32(vertex & 1u) * 2.0 - 1.0), radius), weight, is_tip, first);
}

@vertex
fn twig_vertex(@builtin(vertex_index) vertex: u32, batch: Batch) -> Twig {
    let own = twig_corner(vertex, batch);
    let light = load(own.first + select(4u, 5u, own.is_tip));
    let color = from_bytes(select(own.segment.paint.y, own.segment.paint.z, own.is_tip));
    let unturned = faced(Batch(batch.foot, batch.turn * vec4f(1.0, -1.0, 1.0, 1.0), batch.sizes, batch.items), own.normal);
    let radiance = shade(own.point, color.rgb * color.rgb, thinness(false, wood_sun_depth(batch, light.x, light.y)), own.normal, 0.0, wood_ambient(light.x, light.y, unturned), vec2f(0.0));
    return Twig(select(NOWHERE, project(own.point), own.weight > 0.0), vec4f(through_air(radiance, own.point), color.a), own.across);
}

@fragment
fn twig_fragment(twig: Twig) -> @location(0) vec4f {
    return vec4f(twig.color.rgb, 1.0) * twig.color.a * band(twig.across.x, -twig.across.y, twig.across.y);
}

@vertex
fn twig_shadow_vertex(@builtin(vertex_index) vertex: u32, batch: Batch) -> @builtin(position) vec4f {
    let own = twig_corner(vertex, batch);
    return select(NOWHERE, project(own.point), own.weight > 0.0);
}
