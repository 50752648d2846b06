// Branches: one instanced quad each, holding a rectangle or a cone with round ends.
//
// Coverage is worked out in the fragment shader. Multisampling would cost four times the memory and
// still lose every twig thinner than a quarter of a pixel.

struct LimbInstance {
    @location(0) line: vec4f,
    @location(1) radii_and_tones: vec4f,
    @location(2) color: vec4f,
    @location(3) is_round: f32,
    @location(4) floor: f32,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // Along the limb from its base, across it, and above its floor.
    @location(0) place: vec3f,
    // The length, the two radii, and whether it is round.
    @location(1) @interpolate(flat, either) shape: vec4f,
    @location(2) color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, limb: LimbInstance) -> Fragment {
    let chord = limb.line.zw - limb.line.xy;
    let span = length(chord);
    let along = select(vec2f(0.0, 1.0), chord / span, span > 1e-6);
    let radii = limb.radii_and_tones.xy;
    let corner = unit_corner(vertex);
    let end = mix(-radii.x * limb.is_round - 0.5, span + radii.y * limb.is_round + 0.5, corner.y);
    let side = (max(radii.x, radii.y) + 0.5) * (2.0 * corner.x - 1.0);
    let position = limb.line.xy + along * end + perp(along) * side;
    let tones = limb.radii_and_tones.zw;
    let color = mix(paint(tones.x, limb.color), paint(tones.y, limb.color), corner.y);
    let height = select(position.y - limb.floor, 1.0, limb.floor < -1e8);
    return Fragment(clip(position), vec3f(end, side, height), vec4f(span, radii, limb.is_round), color);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let span = in.shape.x;
    let nearest = clamp(in.place.x, 0.0, span);
    let radius = mix(in.shape.y, in.shape.z, nearest / max(span, 1e-6));
    // A hairline's ends are too small to be round, and would only lengthen it.
    let roundness = in.shape.w * saturate(radius * 8.0 - 2.5);
    let beyond = (in.place.x - nearest) * roundness;
    let across = band(length(vec2f(beyond, in.place.y)), -radius, radius);
    let along = band(in.place.x, -in.shape.y * in.shape.w, span + in.shape.z * in.shape.w);
    // A round end is already cut by `across`; only one smaller than a pixel has more to lose.
    let ends = mix(along, min(1.0, span + 1.6 * radius), roundness);
    return in.color * (across * ends * saturate(in.place.z + 0.5));
}
