// Draws wood that is several pixels thick as tubes with procedural bark, lichen and moss. Each instance is one segment,
// drawn as a triangle strip whose vertices are computed from their index.
//
// A `uv` is in turns round the limb (x) and in radii along it (y).

#import volume/lib/bark.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/direct_uniforms.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/math.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/segment.wgsl
#import volume/lib/uniforms.wgsl
#import volume/lib/wounds.wgsl

// The quads round a tube and along it, which set its LOD. With more than 1 row a tube is curved and has fine detail,
// and with more than 8 its bark is displaced.
override SIDES: u32 = 6u;
override ROWS: u32 = 1u;

struct TubeVaryings {
    @builtin(position) position: vec4f,
    // xyz: the position in view space. w: uv.x.
    @location(0) point: vec4f,
    // xyz: the normal. w: uv.y.
    @location(1) normal: vec4f,
    // xyz: the direction along the limb. w: the limb's radius in pixels.
    @location(2) tangent: vec4f,
    // rgb: the square root of the albedo. a: the G-buffer's `encode_translucency`.
    @location(3) color: vec4f,
    // xy: the visibility of the sky and of the ground. z: the `age` that `bark` takes. w: the height over the plant's
    // foot, in ground space.
    @location(4) ambient: vec4f,
    // xy: the motion vector. z: the width of the trunk's cavity. w: the `SURFACE_*` code.
    @location(5) motion_wound: vec4f,
}

// Must match `AGE_STEPS` in src/world/mesh/wood.rs.
const BARK_AGE_STEPS = 1024.0;

// Decodes the last word of an `EndLight`. x: the bark's age. y: the width of the cavity. z: the surface's code.
fn unpack_bark(word: u32) -> vec3f {
    return vec3f(f32(bitcast<i32>(word << 16u) >> 16u) / BARK_AGE_STEPS, unpack_unorm(word).z, f32(word >> 24u));
}

// Broad lumps and narrower flutes: noise cells per turn and per radius of length, and heights in radii.
const LUMP_CELLS_AROUND = 4.0;
const LUMP_CELLS_ALONG = 0.45;
const LUMP_NOISE_OFFSET = 17.0;
const LUMP_HEIGHT_RADII = 0.2;
const FLUTE_CELLS_AROUND = 8.0;
const FLUTE_CELLS_ALONG = 0.6;
const FLUTE_NOISE_OFFSET = 40.0;
const FLUTE_HEIGHT_RADII = 0.11;
// The lumps shift the flutes sideways by up to this many cells.
const FLUTE_WARP = 0.9;

// How old wood departs from a circular section. x: the displacement, in radii. yz: its slope round the limb and along.
fn lumps(uv: vec2f) -> vec3f {
    let broad = periodic_noise(uv * vec2f(LUMP_CELLS_AROUND, LUMP_CELLS_ALONG) + LUMP_NOISE_OFFSET, 4);
    let warp = vec2f(FLUTE_WARP * broad.x, FLUTE_NOISE_OFFSET);
    let flutes = periodic_noise(uv * vec2f(FLUTE_CELLS_AROUND, FLUTE_CELLS_ALONG) + warp, 8);
    return LUMP_HEIGHT_RADII * vec3f(broad.x - 0.5, broad.yz * vec2f(LUMP_CELLS_AROUND / TAU, LUMP_CELLS_ALONG))
        + FLUTE_HEIGHT_RADII * vec3f(flutes.x - 0.5, flutes.yz * vec2f(FLUTE_CELLS_AROUND / TAU, FLUTE_CELLS_ALONG));
}

// The share of the full curve that young wood follows, and what old wood adds to it. So young wood keeps its kinks.
const TUBE_YOUNG_CURVING = 0.15;
const TUBE_OLD_CURVING = 0.85;

// Root buttresses are three cosines round the trunk: their lobes per turn, phases in turns, and amplitudes.
const BUTTRESS_LOBES = vec3f(7.0, 4.0, 1.0);
const BUTTRESS_PHASES = vec3f(0.1, 0.4, 0.75);
const BUTTRESS_AMPLITUDES = vec3f(0.34, 0.3, 0.12);
const BUTTRESS_MEAN = 0.55;
// Scales the amplitudes on the coarsest tubes, which have too few sides for the lobes.
const BUTTRESS_COARSE_SCALE = 0.4;
// About 2 * lobes * amplitudes, which gives the derivative of the squared profile.
const BUTTRESS_SLOPES = vec3f(4.7, 2.4, 0.24);
// Tilts the normal up the trunk where the roots flare.
const BUTTRESS_UPWARD_TILT = 0.6;

// A young shoot swells toward its nodes, at the segment's ends. Its radius is unchanged at `SHOOT_NODE_START` of the
// distance from the middle to an end.
const SHOOT_NODE_SWELLING = 0.22;
const SHOOT_NODE_START = 0.6;
const LUMP_FURROWED_SCALE = 1.3;
const LUMP_OTHER_SCALE = 0.8;
// Lumps fade in between these multiples of `u.min_tube_px`.
const LUMP_FADE_START = 6.0;
const LUMP_FADE_END = 8.0;

// Displacement takes the bark as it is at one fixed radius, so that the shape does not change with the distance. It is
// complete at `RELIEF_FADE_END` times `u.relief_px`.
const RELIEF_BARK_RADIUS_PX = 40.0;
const RELIEF_FADE_END = 1.4;

// A greater bark age means a living tree's limb with a slenderness of at least 1.
const SPLINTER_MIN_AGE = 1.5;
// Noise cells per turn, and per unit of the taper's sine.
const SPLINTER_FREQUENCY = vec2f(8.0, 9.0);
// The sines of the taper between which a limb's side becomes its end cap.
const SPLINTER_TAPER_START = 0.65;
const SPLINTER_TAPER_FULL = 0.85;
const SPLINTER_LENGTH_RADII = 2.5;

// Snow piles up as the outward direction's y rises through this range. Its depth is the lesser of two limits.
const LIMB_SNOW_START = 0.3;
const LIMB_SNOW_FULL = 0.9;
const LIMB_SNOW_MAX_RADII = 0.8;
const LIMB_SNOW_MAX_GROUND_UNITS = 0.003;

@vertex
fn tube_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> TubeVaryings {
    let batch = unpack_batch(attributes);
    let wood = load_segment(batch, batch.first_texel);
    // Degenerate triangles join the rows: each row ends with its last vertex again, and the first of the next row.
    let index = min((vertex + 1u) % (2u * SIDES + 4u), 2u * SIDES + 2u);
    let corner = max(index, 1u) - 1u;
    // `t` runs from 0 at the segment's base to 1 at its tip.
    let t = f32((vertex + 1u) / (2u * SIDES + 4u) + (corner & 1u)) / f32(ROWS);
    let turns = f32(corner >> 1u) / f32(SIDES);

    // Each end's `EndLight`. xy: the packed visibility of the sky and of the ground. z: uv.y. w: see `unpack_bark`.
    let lights = array(load(batch.first_texel + 4u), load(batch.first_texel + 5u));
    let tangents = array(unpack_snorm(wood.binding.y), unpack_snorm(wood.binding.z));
    // xyz: the direction along the limb. w: how far the roots flare.
    let tangent = mix(tangents[0], tangents[1], t);
    // xyz: the direction across the limb from which angles are measured. w: the sine of the surface's taper.
    let seam = mix(unpack_snorm(wood.binding.w), unpack_snorm(wood.paint.x), t);
    let state = mix(unpack_bark(lights[0].w), unpack_bark(lights[1].w), t);
    let age = state.x;
    let is_bark = state.z < 0.5 * SURFACE_CALLUS;
    let roughness = roughness_of(age);

    // xyz: the centre of this vertex's ring, in view space. w: its radius.
    var ring = mix(wood.base, wood.tip, t);
    if ROWS > 1u && age >= 0.0 && is_bark {
        // A living tree's limb follows a cubic Hermite curve, which leaves each end along its tangent.
        let chord = wood.tip.xyz - wood.base.xyz;
        let base_bow = direction_to_view(batch, wood.pose, tangents[0].xyz) * length(chord) - chord;
        let tip_bow = direction_to_view(batch, wood.pose, tangents[1].xyz) * length(chord) - chord;
        let curving = TUBE_YOUNG_CURVING + TUBE_OLD_CURVING * roughness * roughness;
        ring += vec4f(curving * t * (1.0 - t) * (base_bow * (1.0 - t) - tip_bow * t), 0.0);
    }
    let base_v = bitcast<f32>(lights[0].z) / max(wood.girths.x, 0.5);
    let tip_v = bitcast<f32>(lights[1].z) / max(wood.girths.y, 0.5);
    let uv = vec2f(turns, mix(base_v, tip_v, t));

    // The ring's frame, in the rest pose.
    let angle = (turns - 0.5) * TAU;
    let along = safe_normalize(tangent.xyz);
    let across = safe_normalize(seam.xyz - along * dot(seam.xyz, along));
    let outward = across * cos(angle) + cross(along, across) * sin(angle);

    // Toward the ground a trunk spreads into roots.
    let phases = (fract(turns * BUTTRESS_LOBES + BUTTRESS_PHASES) - 0.5) * TAU;
    let lobes = dot(cos(phases), BUTTRESS_AMPLITUDES) * select(BUTTRESS_COARSE_SCALE, 1.0, ROWS > 1u);
    let buttress = BUTTRESS_MEAN + lobes;
    let roots = tangent.w * buttress * abs(buttress);
    // The rings that close a cut shrink to its pith, but keep the detail of the limb.
    let radius_px = select(wood.radius, ring.w, is_bark) * samples_per_unit_at(ring.xyz);
    var lump = vec3f(0.0);
    if ROWS > 1u && KIND != NO_BARK {
        let node = SHOOT_NODE_SWELLING * (1.0 - roughness) * (select(1.0, abs(2.0 * t - 1.0), is_bark) - SHOOT_NODE_START);
        let shape = lumps(uv) * select(LUMP_FURROWED_SCALE, LUMP_OTHER_SCALE, KIND != FURROWED) + vec3f(node, 0.0, 0.0);
        let fade = smoothstep(LUMP_FADE_START, LUMP_FADE_END, radius_px / u.min_tube_px);
        lump = shape * fade * select(0.5, 1.0, age >= 0.0);
    }
    let tilt_around = tangent.w * abs(buttress) * dot(sin(phases), BUTTRESS_SLOPES) / (1.0 + roots) - lump.y;
    let tilt_along = seam.w + BUTTRESS_UPWARD_TILT * roots - lump.z;
    let taper_cosine = sqrt(saturate(1.0 - seam.w * seam.w));
    let side_normal = outward * taper_cosine + along * tilt_along + cross(along, outward) * tilt_around;
    let normal = safe_normalize(select(side_normal, along, state.z >= SURFACE_PITH));

    // The first factor makes the polygon as wide as the circle, on average.
    var radius_scale = 0.5 * TAU / f32(SIDES) / sin(0.5 * TAU / f32(SIDES)) * (1.0 + roots + lump.x);
    if ROWS > 8u {
        let displacement = bark(KIND, uv, RELIEF_BARK_RADIUS_PX, age, true).height;
        radius_scale += displacement * smoothstep(1.0, RELIEF_FADE_END, radius_px / u.relief_px);
    }
    if state.y > 0.0 {
        radius_scale *= hollow_radius_scale(uv, state.y);
    }
    var point = ring.xyz + direction_to_view(batch, wood.pose, outward) * ring.w * radius_scale;
    if ROWS > 1u && age > SPLINTER_MIN_AGE && is_bark {
        // Where a living tree's limb has broken off, its end cap is splintered.
        let splinter = periodic_noise(vec2f(SPLINTER_FREQUENCY.x * turns, SPLINTER_FREQUENCY.y * seam.w), 8).x;
        let on_cap = smoothstep(SPLINTER_TAPER_START, SPLINTER_TAPER_FULL, seam.w);
        point += direction_to_view(batch, wood.pose, along) * ring.w * on_cap * SPLINTER_LENGTH_RADII * splinter * splinter;
    }
    if has(SNOWY) {
        let on_top = smoothstep(LIMB_SNOW_START, LIMB_SNOW_FULL, direction_to_view(batch, wood.pose, outward).y);
        point.y += on_top * u.snow * min(LIMB_SNOW_MAX_RADII * ring.w, LIMB_SNOW_MAX_GROUND_UNITS / u.ground_scale);
    }

    let base_ambient = wood_ambient(lights[0].x, lights[0].y, normal);
    let ambient = mix(base_ambient, wood_ambient(lights[1].x, lights[1].y, normal), t);
    let nearest_light = select(lights[0], lights[1], t > 0.5);
    let color = mix(unpack_unorm(wood.paint.y), unpack_unorm(wood.paint.z), t).rgb;
    return TubeVaryings(
        select(CULLED_POSITION, project(point), wood.is_tube),
        vec4f(point, uv.x),
        vec4f(direction_to_view(batch, wood.pose, normal), uv.y),
        vec4f(direction_to_view(batch, wood.pose, along), radius_px),
        vec4f(color, encode_translucency(false, wood_sun_depth(batch, nearest_light.x, nearest_light.y))),
        vec4f(ambient.xy, age, (point.y - batch.origin.y) * u.ground_scale),
        vec4f(motion_vector(point, mix(wood.displacements[0], wood.displacements[1], t)), state.yz),
    );
}

// Lichen and moss, together the epiphytes, share two octaves of noise. Frequencies are in repeats per unit of `uv`.
const EPIPHYTE_BROAD_FREQUENCY = vec2f(1.0, 0.11);
const EPIPHYTE_FINE_FREQUENCY = vec2f(5.0, 0.8);
// The fine octave fades in from `EPIPHYTE_FINE_FADE_START` times this radius.
const EPIPHYTE_FINE_DETAIL_PX = 40.0;
const EPIPHYTE_FINE_FADE_START = 0.3;
// The growth on young bark, what old bark adds, and the share that each step of slenderness takes away.
const EPIPHYTE_YOUNG_GROWTH = 0.3;
const EPIPHYTE_OLD_GROWTH = 0.7;
const EPIPHYTE_SLENDER_LOSS = 0.12;
const EPIPHYTE_OPACITY_PER_GROWTH = 3.0;

// Each epiphyte lies where a weighted sum of the noise and the growth exceeds its threshold. It is solid where the sum
// is greater by its edge width.
const LICHEN_FINE_WEIGHT = 0.55;
const LICHEN_GROWTH_WEIGHT = 0.2;
const LICHEN_THRESHOLD = 0.2;
const LICHEN_EDGE_WIDTH = 0.12;
const LICHEN_ALBEDO = vec3f(0.21, 0.235, 0.18);
const LICHEN_BRIGHTNESS = 0.9;
const LICHEN_CONTRAST = 1.5;
const LICHEN_OPACITY = 0.7;
// Lichen avoids furrows. Its cover is x on undisplaced bark, and changes by y per radius of displacement.
const LICHEN_COVER_BY_HEIGHT = vec2f(0.8, 25.0);

const BARK_MOSS_BROAD_WEIGHT = 1.9;
const BARK_MOSS_FINE_WEIGHT = 0.7;
const BARK_MOSS_GROWTH_WEIGHT = 0.75;
const BARK_MOSS_THRESHOLD = 0.8;
const BARK_MOSS_EDGE_WIDTH = 0.22;
const BARK_MOSS_ALBEDO = vec3f(0.04, 0.058, 0.015);
const BARK_MOSS_CONTRAST = 1.6;
const BARK_MOSS_OPACITY = 0.9;
// Moss replaces this share of the bark's bumps with its own, which have this slope.
const BARK_MOSS_BUMP_SHARE = 0.6;
const BARK_MOSS_SLOPE = 3.0;
// Moss favours three damp places equally: the side that the sun never dries, the top of a limb, and the trunk's foot.
const DAMP_WEIGHT = 0.3;
const DAMP_SIDE = vec3f(0.85, 0.0, -0.53);
// One over the square of the height, in ground space, at which the foot's dampness is halved.
const DAMP_FOOT_FALLOFF = 900.0;

// The foot of a stout birch is black and fissured, up to about this height in ground space. It is so where its share of
// that height, plus the weighted noise, passes from `START` to `FULL`.
const BIRCH_FOOT_HEIGHT = 0.12;
const BIRCH_FOOT_START = 0.42;
const BIRCH_FOOT_FULL = 0.55;
const BIRCH_FOOT_ALBEDO = vec3f(0.05, 0.045, 0.04);
const BIRCH_FISSURE_FREQUENCY = vec2f(1.0, 0.03);
const BIRCH_FISSURE_WEIGHT = 1.5;
const BIRCH_FISSURE_SLOPE = 3.0;

// The share of the bark's pattern that callus lacks.
const CALLUS_SMOOTHING = 0.7;
const BARKLESS_GLOSS = 0.3;

@fragment
fn tube_fragment(tube: TubeVaryings) -> GBufferTexel {
    let smooth_normal = safe_normalize(tube.normal.xyz);
    let uv = vec2f(tube.point.w, tube.normal.w);
    let radius_px = tube.tangent.w;
    let age = tube.ambient.z;
    var detail = bark(KIND, uv, radius_px, age, ROWS > 1u);
    let bare_albedo = tube.color.rgb * tube.color.rgb;
    let surface = tube.motion_wound.w;
    if surface > 0.5 * SURFACE_CALLUS {
        let years = surface - SURFACE_PITH;
        let face_tint = vec3f(end_grain(uv.x, years, radius_px / (years + 1.0)));
        let is_face = surface > 0.5 * (SURFACE_CALLUS + SURFACE_PITH);
        detail = Bark(select(mix(detail.tint, vec3f(1.0), CALLUS_SMOOTHING), face_tint, is_face), vec2f(0.0), 0.0);
    }
    var albedo = bare_albedo * detail.tint;
    if KIND == BIRCH && age >= 0.0 {
        let fissures = noise(uv * BIRCH_FISSURE_FREQUENCY);
        let footing = roughness_of(age) * (1.0 - tube.ambient.w / BIRCH_FOOT_HEIGHT) + BIRCH_FISSURE_WEIGHT * fissures.w;
        let black = smoothstep(BIRCH_FOOT_START, BIRCH_FOOT_FULL, footing);
        albedo = mix(albedo, BIRCH_FOOT_ALBEDO * (1.0 + BIRCH_FISSURE_WEIGHT * fissures.z), black);
        detail.slope.x += black * BIRCH_FISSURE_SLOPE * fissures.x;
    }
    if has(MOSS) && KIND != NO_BARK && surface < 0.5 * SURFACE_CALLUS {
        let broad = noise(uv * EPIPHYTE_BROAD_FREQUENCY);
        var fine = vec4f(0.0);
        if ROWS > 1u {
            let fade = saturate(radius_px / EPIPHYTE_FINE_DETAIL_PX - EPIPHYTE_FINE_FADE_START);
            fine = noise(uv * EPIPHYTE_FINE_FREQUENCY) * fade;
        }
        let by_roughness = EPIPHYTE_YOUNG_GROWTH + EPIPHYTE_OLD_GROWTH * roughness_of(age);
        let growth = u.moss * by_roughness * (1.0 - EPIPHYTE_SLENDER_LOSS * max(slenderness_of(age), 0.0));

        let lichen_field = broad.y + LICHEN_FINE_WEIGHT * fine.z + LICHEN_GROWTH_WEIGHT * growth - LICHEN_THRESHOLD;
        let on_ridge = saturate(LICHEN_COVER_BY_HEIGHT.x + LICHEN_COVER_BY_HEIGHT.y * detail.height);
        let lichen = smoothstep(0.0, LICHEN_EDGE_WIDTH, lichen_field) * on_ridge;
        let lichen_albedo = LICHEN_ALBEDO * (LICHEN_BRIGHTNESS + LICHEN_CONTRAST * fine.w);
        albedo = mix(albedo, lichen_albedo, LICHEN_OPACITY * lichen * min(EPIPHYTE_OPACITY_PER_GROWTH * growth, 1.0));

        let height = tube.ambient.w;
        let damp_foot = DAMP_WEIGHT / (1.0 + DAMP_FOOT_FALLOFF * height * height);
        let damp = DAMP_WEIGHT * dot(smooth_normal, DAMP_SIDE) + DAMP_WEIGHT * smooth_normal.y + damp_foot;
        let noisy_damp = damp + BARK_MOSS_BROAD_WEIGHT * broad.z + BARK_MOSS_FINE_WEIGHT * fine.y;
        let moss_field = noisy_damp + BARK_MOSS_GROWTH_WEIGHT * growth - BARK_MOSS_THRESHOLD;
        let moss = smoothstep(0.0, BARK_MOSS_EDGE_WIDTH, moss_field) * min(EPIPHYTE_OPACITY_PER_GROWTH * growth, 1.0);
        let moss_albedo = BARK_MOSS_ALBEDO * (1.0 + BARK_MOSS_CONTRAST * fine.w + broad.w) * (0.5 + 0.5 * detail.tint);
        albedo = mix(albedo, moss_albedo, BARK_MOSS_OPACITY * moss);
        detail.slope = mix(detail.slope, BARK_MOSS_SLOPE * fine.xw, BARK_MOSS_BUMP_SHARE * moss);
    }
    if tube.motion_wound.z > 0.0 {
        albedo = hollowed_albedo(uv, tube.motion_wound.z, bare_albedo, albedo);
    }
    let bitangent = cross(tube.tangent.xyz, smooth_normal);
    let normal = safe_normalize(smooth_normal - bitangent * detail.slope.x - tube.tangent.xyz * detail.slope.y);
    let gloss = select(0.0, BARKLESS_GLOSS, KIND == NO_BARK);
    let color = sqrt(max(albedo, vec3f(0.0)));
    return pack_surface(tube.point.xyz, color, tube.color.a, normal, gloss, tube.ambient.xyxy, tube.motion_wound.xy);
}
