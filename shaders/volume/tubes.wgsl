// Wood that is some pixels thick, as tubes with bark.

override SIDES: u32 = 6u;
override KIND: u32 = 0u;

struct Tube {
    @builtin(position) position: vec4f,
    // Then turns round the limb.
    @location(0) point: vec4f,
    // Then radii along it.
    @location(1) normal: vec4f,
    // Then its radius in pixels.
    @location(2) tangent: vec4f,
    // Then its thinness.
    @location(3) color: vec4f,
    // Then how rough its bark is.
    @location(4) ambient: vec3f,
}

@vertex
fn tube_vertex(@builtin(vertex_index) vertex: u32, batch: Batch) -> Tube {
    let own = segment(batch, batch.items.x);
    let is_tip = (vertex & 1u) == 1u;
    let end = select(own.base, own.tip, is_tip);
    let light = load(batch.items.x + select(4u, 5u, is_tip));
    let tangent = from_signed_bytes(select(own.grip.y, own.grip.z, is_tip));
    let seam = from_signed_bytes(select(own.grip.w, own.paint.x, is_tip));
    let turns = f32(vertex >> 1u) / f32(SIDES);
    let angle = (turns - 0.5) * TAU;
    let along = unit(tangent.xyz);
    let first = unit(seam.xyz - along * dot(seam.xyz, along));
    let out = first * cos(angle) + cross(along, first) * sin(angle);
    // Toward the ground a trunk spreads into roots.
    let phases = (fract(turns * vec3f(5.0, 3.0, 2.0) + vec3f(0.1, 0.4, 0.75)) - 0.5) * TAU;
    let lobes = tangent.w * (0.45 + dot(cos(phases), vec3f(0.4, 0.22, 0.12)));
    let slant = tangent.w * dot(sin(phases), vec3f(2.0, 0.66, 0.24)) / (1.0 + lobes);
    let normal = unit(out * sqrt(saturate(1.0 - seam.w * seam.w)) + along * (seam.w + 0.6 * lobes) + cross(along, out) * slant);
    // A polygon of this radius is as wide as the circle, on average.
    let width = 0.5 * TAU / f32(SIDES) / sin(0.5 * TAU / f32(SIDES));
    let point = end.xyz + direction_in(batch, own.pose, out) * end.w * width * (1.0 + lobes);
    return Tube(
        select(NOWHERE, project(point), own.is_thick),
        vec4f(point, turns),
        vec4f(direction_in(batch, own.pose, normal), bitcast<f32>(light.z) / max(select(own.girths.x, own.girths.y, is_tip), 0.5)),
        vec4f(direction_in(batch, own.pose, along), end.w * scale_at(end.xyz)),
        vec4f(from_bytes(select(own.paint.y, own.paint.z, is_tip)).rgb, thinness(false, wood_sun_depth(batch, light.x, light.y))),
        vec3f(wood_ambient(light.x, light.y, normal).xy, bitcast<f32>(light.w)),
    );
}

@fragment
fn tube_fragment(tube: Tube) -> @location(0) vec4u {
    let smooth_normal = unit(tube.normal.xyz);
    let own = bark(KIND, vec2f(tube.point.w, tube.normal.w), tube.tangent.w, tube.ambient.z);
    let normal = unit(smooth_normal - cross(tube.tangent.xyz, smooth_normal) * own.slope.x - tube.tangent.xyz * own.slope.y);
    return surface(tube.point.xyz, tube.color.rgb * sqrt(own.tint), tube.color.a, normal, select(0.0, 0.3, KIND == NO_BARK), tube.ambient.xyxy);
}

@vertex
fn swatch_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return screen_corner(vertex);
}

// Half the tint, once round a limb and 12 radii along it. Twin of `BARK` and `BARK_RADII` in src/export/model/bake.rs.
@fragment
fn swatch_fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let own = bark(KIND, position.xy / vec2f(256.0, 512.0 / 12.0), 256.0 / TAU, 1.0);
    return vec4f(0.5 * own.tint * inverseSqrt(1.0 + 0.3 * dot(own.slope, own.slope)), 1.0);
}
