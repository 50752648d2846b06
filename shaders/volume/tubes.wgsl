// Wood that is some pixels thick, as tubes with bark.

override SIDES: u32 = 6u;
override ROWS: u32 = 1u;
override KIND: u32 = 0u;

// Albedos.
const LICHEN = vec3f(0.21, 0.235, 0.18);
const MOSS_GREEN = vec3f(0.04, 0.058, 0.015);
const DAMP_SIDE = vec3f(0.85, 0.0, -0.53);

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
    // Then the age of its bark, as `bark` takes that, and its height over its foot in ground space.
    @location(4) ambient: vec4f,
}

// How far old wood strays from a circle, as a share of its radius, and how that changes round it and along it.
fn lumps(place: vec2f) -> vec3f {
    let broad = noise_around(place * vec2f(4.0, 0.45) + 17.0, 4);
    let flutes = noise_around(place * vec2f(8.0, 0.6) + vec2f(0.9 * broad.x, 40.0), 8);
    return 0.2 * vec3f(broad.x - 0.5, broad.yz * vec2f(4.0 / TAU, 0.45)) + 0.11 * vec3f(flutes.x - 0.5, flutes.yz * vec2f(8.0 / TAU, 0.6));
}

@vertex
fn tube_vertex(@builtin(vertex_index) vertex: u32, batch: Batch) -> Tube {
    let own = segment(batch, batch.items.x);
    // Each row of the strip ends in its last vertex again, and the first of the next.
    let index = min((vertex + 1u) % (2u * SIDES + 4u), 2u * SIDES + 2u);
    let corner = max(index, 1u) - 1u;
    let share = f32((vertex + 1u) / (2u * SIDES + 4u) + (corner & 1u)) / f32(ROWS);
    let turns = f32(corner >> 1u) / f32(SIDES);
    let lights = array(load(batch.items.x + 4u), load(batch.items.x + 5u));
    let tangents = array(from_signed_bytes(own.grip.y), from_signed_bytes(own.grip.z));
    let tangent = mix(tangents[0], tangents[1], share);
    let seam = mix(from_signed_bytes(own.grip.w), from_signed_bytes(own.paint.x), share);
    let age = mix(bitcast<f32>(lights[0].w), bitcast<f32>(lights[1].w), share);
    let roughness = roughness_of(age);
    var end = mix(own.base, own.tip, share);
    if ROWS > 1u && age >= 0.0 {
        // A cubic that leaves each end along its tangent. Young wood keeps its kinks.
        let chord = own.tip.xyz - own.base.xyz;
        let bows = array(direction_in(batch, own.pose, tangents[0].xyz) * length(chord) - chord, direction_in(batch, own.pose, tangents[1].xyz) * length(chord) - chord);
        end += vec4f((0.15 + 0.85 * roughness * roughness) * share * (1.0 - share) * (bows[0] * (1.0 - share) - bows[1] * share), 0.0);
    }
    let grain = mix(bitcast<f32>(lights[0].z) / max(own.girths.x, 0.5), bitcast<f32>(lights[1].z) / max(own.girths.y, 0.5), share);
    let angle = (turns - 0.5) * TAU;
    let along = unit(tangent.xyz);
    let first = unit(seam.xyz - along * dot(seam.xyz, along));
    let out = first * cos(angle) + cross(along, first) * sin(angle);
    // Toward the ground a trunk spreads into roots.
    let phases = (fract(turns * vec3f(7.0, 4.0, 1.0) + vec3f(0.1, 0.4, 0.75)) - 0.5) * TAU;
    let buttress = 0.55 + dot(cos(phases), vec3f(0.34, 0.3, 0.12)) * select(0.4, 1.0, ROWS > 1u);
    let roots = tangent.w * buttress * abs(buttress);
    let px = end.w * scale_at(end.xyz);
    var lump = vec3f(0.0);
    if ROWS > 1u && KIND != NO_BARK {
        // A young shoot is swollen at its nodes.
        let node = 0.22 * (1.0 - roughness) * (abs(2.0 * share - 1.0) - 0.6);
        lump = (lumps(vec2f(turns, grain)) * select(1.3, 0.8, KIND != FURROWED) + vec3f(node, 0.0, 0.0)) * smoothstep(6.0, 8.0, px / u.thresholds.z) * select(0.5, 1.0, age >= 0.0);
    }
    let slant = tangent.w * abs(buttress) * dot(sin(phases), vec3f(4.7, 2.4, 0.24)) / (1.0 + roots) - lump.y;
    let normal = unit(out * sqrt(saturate(1.0 - seam.w * seam.w)) + along * (seam.w + 0.6 * roots - lump.z) + cross(along, out) * slant);
    // A polygon of this radius is as wide as the circle, on average.
    var width = 0.5 * TAU / f32(SIDES) / sin(0.5 * TAU / f32(SIDES)) * (1.0 + roots + lump.x);
    if ROWS > 8u {
        width += bark(KIND, vec2f(turns, grain), 40.0, age, true).height * smoothstep(1.0, 1.4, px / u.relief_px);
    }
    var point = end.xyz + direction_in(batch, own.pose, out) * end.w * width;
    if ROWS > 1u && age > 1.5 {
        // Where a living tree's limb has broken off, it is splintered.
        let splinter = noise_around(vec2f(8.0 * turns, 9.0 * seam.w), 8).x;
        point += direction_in(batch, own.pose, along) * end.w * smoothstep(0.65, 0.85, seam.w) * 2.5 * splinter * splinter;
    }
    if has(SNOWY) {
        point.y += smoothstep(0.3, 0.9, direction_in(batch, own.pose, out).y) * u.snow * min(0.8 * end.w, 0.003 / u.ground_scale);
    }
    let ambient = mix(wood_ambient(lights[0].x, lights[0].y, normal), wood_ambient(lights[1].x, lights[1].y, normal), share);
    let light = select(lights[0], lights[1], share > 0.5);
    return Tube(
        select(NOWHERE, project(point), own.is_thick),
        vec4f(point, turns),
        vec4f(direction_in(batch, own.pose, normal), grain),
        vec4f(direction_in(batch, own.pose, along), px),
        vec4f(mix(from_bytes(own.paint.y), from_bytes(own.paint.z), share).rgb, thinness(false, wood_sun_depth(batch, light.x, light.y))),
        vec4f(ambient.xy, age, (point.y - batch.foot.y) * u.ground_scale),
    );
}

@fragment
fn tube_fragment(tube: Tube) -> Surface {
    let smooth_normal = unit(tube.normal.xyz);
    let place = vec2f(tube.point.w, tube.normal.w);
    var own = bark(KIND, place, tube.tangent.w, tube.ambient.z, ROWS > 1u);
    var albedo = tube.color.rgb * tube.color.rgb * own.tint;
    if has(MOSS) && KIND != NO_BARK {
        let broad = noise(place * vec2f(1.0, 0.11));
        var fine = vec4f(0.0);
        if ROWS > 1u {
            fine = noise(place * vec2f(5.0, 0.8)) * saturate(tube.tangent.w / 40.0 - 0.3);
        }
        let age = u.moss * (0.3 + 0.7 * roughness_of(tube.ambient.z)) * (1.0 - 0.12 * max(slenderness_of(tube.ambient.z), 0.0));
        let crust = smoothstep(0.0, 0.12, broad.y + 0.55 * fine.z + 0.2 * age - 0.2) * saturate(0.8 + 25.0 * own.height);
        albedo = mix(albedo, LICHEN * (0.9 + 1.5 * fine.w), 0.7 * crust * min(3.0 * age, 1.0));
        // It likes the foot of a trunk, the upper side of a limb, and the side that the sun never dries.
        let damp = 0.3 * dot(smooth_normal, DAMP_SIDE) + 0.3 * smooth_normal.y + 0.3 / (1.0 + 900.0 * tube.ambient.w * tube.ambient.w);
        let moss = smoothstep(0.0, 0.22, damp + 1.9 * broad.z + 0.7 * fine.y + 0.75 * age - 0.8) * min(3.0 * age, 1.0);
        albedo = mix(albedo, MOSS_GREEN * (1.0 + 1.6 * fine.w + broad.w) * (0.5 + 0.5 * own.tint), 0.9 * moss);
        own.slope = mix(own.slope, 3.0 * fine.xw, 0.6 * moss);
    }
    let normal = unit(smooth_normal - cross(tube.tangent.xyz, smooth_normal) * own.slope.x - tube.tangent.xyz * own.slope.y);
    return surface(tube.point.xyz, sqrt(max(albedo, vec3f(0.0))), tube.color.a, normal, select(0.0, 0.3, KIND == NO_BARK), tube.ambient.xyxy);
}

@vertex
fn swatch_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return screen_corner(vertex);
}

// Once round a limb and 12 radii along it: half the tint, and beside that a normal map as glTF has them. Twin of `BARK`
// and `BARK_RADII` in src/export/model/bake.rs.
@fragment
fn swatch_fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let own = bark(KIND, vec2f(fract(position.x / 256.0), position.y * 12.0 / 512.0), 256.0 / TAU, 1.0, true);
    let normal = normalize(vec3f(-own.slope.x, own.slope.y, 1.0));
    return vec4f(select(0.5 * own.tint, 0.5 + 0.5 * normal, position.x > 256.0), 1.0);
}
