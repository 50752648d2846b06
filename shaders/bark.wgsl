// The cores of thick limbs. Each pixel finds where it meets a cone with round ends, and makes the bark there.

const SMOOTH = 0u;
const FURROWED = 1u;
const PLATED = 2u;
const BIRCH = 3u;
const NO_BARK = 4u;
const ROUND_BASE = 0x100u;
const ROUND_TIP = 0x200u;
const FOOTED = 0x400u;
const STOUT = 0x800u;
override KIND: u32 = 0u;
// Twin of `BARK_PX` in src/render/volume/wood.rs.
const BARK_PX = 5.0;
const TAU = 6.2831853;

// Twin of `Core` in src/render/volume/instances.rs.
struct Core {
    @location(0) base: vec4f,
    @location(1) tip: vec4f,
    @location(2) depth_and_grain: vec4f,
    @location(3) seam: vec4f,
    @location(4) light: vec4f,
    @location(5) collar: vec4f,
    @location(6) collar_axis: vec3f,
    @location(7) flags: u32,
    @location(8) base_color: vec4f,
    @location(9) tip_color: vec4f,
}

// Places are pixels from the base.
struct Fragment {
    @builtin(position) position: vec4f,
    // Then the radius at each end.
    @location(0) place: vec4f,
    @location(9) @interpolate(flat, either) haziness: f32,
    // Then the length.
    @location(1) @interpolate(flat, either) axis: vec4f,
    @location(2) @interpolate(flat, either) depth_and_grain: vec4f,
    @location(3) @interpolate(flat, either) seam: vec4f,
    @location(4) @interpolate(flat, either) light: vec4f,
    @location(5) @interpolate(flat, either) collar: vec4f,
    // Then the scale of the bark.
    @location(6) @interpolate(flat, either) collar_axis: vec4f,
    @location(7) @interpolate(flat, either) base_color: vec4f,
    // Then the height of the base over the ground.
    @location(8) @interpolate(flat, either) tip_color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, core: Core) -> Fragment {
    let corner = unit_corner(vertex) * 2.0 - 1.0;
    let axis = core.tip.xyz - core.base.xyz;
    let long = max(length(axis), 1e-4);
    let seen = length(axis.xy);
    let along = select(vec2f(0.0, 1.0), axis.xy / seen, seen > 1e-4);
    let radius = max(core.base.w, core.tip.w);
    // An end that is not round reaches only as far as its rim does, and a little into the next piece.
    let is_round = (core.flags & select(ROUND_BASE, ROUND_TIP, corner.y > 0.0)) != 0u;
    let overhang = radius * select(min(1.0, (abs(axis.z) + abs(core.tip.w - core.base.w)) / long + 0.25), 1.0, is_round);
    let place = -perp(along) * corner.x * radius + along * (seen * (0.5 + 0.5 * corner.y) + corner.y * overhang);
    let depth = core.depth_and_grain.x + core.depth_and_grain.y * core.base.z;
    let height = select(1e9, dot(world.plane, vec4f(core.base.xy, depth, 1.0)), (core.flags & FOOTED) != 0u);
    let unit = axis / long;
    let seam = core.seam.xyz - unit * dot(core.seam.xyz, unit);
    return Fragment(
        clip(core.base.xy + place, 0.5),
        vec4f(place, core.base.w, core.tip.w),
        core.tip_color.a,
        vec4f(unit, long),
        vec4f(depth, core.depth_and_grain.yzw),
        vec4f(seam / max(length(seam), 1e-6), core.seam.w),
        core.light,
        vec4f(core.collar.xyz - core.base.xyz, core.collar.w),
        vec4f(core.collar_axis, select(1.0, 2.0, (core.flags & STOUT) != 0u && KIND != BIRCH)),
        vec4f(0.72 * linear(core.base_color.rgb), core.base_color.a),
        vec4f(0.72 * linear(core.tip_color.rgb), height),
    );
}

struct Bark {
    // Multiplies the albedo. It is about 1 on average.
    tint: vec3f,
    // Tips the normal, round the limb and along it.
    slope: vec2f,
}

// `place` is in turns round the limb and in radii along it, and `px` is the radius.
fn bark(kind: u32, place: vec2f, px: f32) -> Bark {
    if kind == NO_BARK {
        return Bark(vec3f(1.0), vec2f(0.0));
    }
    let broad = noise_around(place * vec2f(8.0, 0.7), 8);
    let fine = noise_around(place * vec2f(128.0, select(9.0, 30.0, kind == SMOOTH || kind == BIRCH)), 128);
    let near = saturate(px / 24.0 - 0.6);
    let middling = saturate(px / 7.0 - 0.6);
    var tint = vec3f(0.75 + 0.5 * broad.x + 0.4 * near * (fine.x - 0.5));
    var slope = 0.12 * broad.yz + 0.14 * near * fine.yz;
    if kind == FURROWED {
        let ridges = noise_around(place * vec2f(32.0, 0.75) + vec2f(0.9 * broad.x + 0.4 * near * fine.x, 0.0), 32);
        let rise = saturate(abs(ridges.x - 0.5) * 3.6);
        tint *= mix(1.0, 0.32 + 1.15 * rise, middling) * mix(vec3f(1.0), vec3f(0.9, 1.05, 0.85), smoothstep(0.55, 0.8, broad.x));
        slope += middling * sign(ridges.x - 0.5) * (1.0 - rise * rise) * ridges.yz * vec2f(1.1, 0.3);
    } else if kind == PLATED {
        let wander = noise_around(place * vec2f(32.0, 3.0), 32).x;
        let across = place.x * 16.0 + 2.2 * broad.x + 0.55 * wander + 0.15 * fine.x;
        let column = scramble(vec4u(u32(i32(floor(across)) & 15) * 0x9e3779b1u + 7u)).x;
        let cell = vec2f(across, place.y * (0.9 + 0.5 * column) + 9.0 * column + 0.6 * broad.x + 0.45 * wander + 0.1 * fine.x);
        let within = fract(cell) - 0.5;
        let rise = saturate(min((0.5 - abs(within.x)) * 4.0, (0.5 - abs(within.y)) * 9.0 + 0.3));
        let own = noise_around(floor(cell), 16).x;
        tint *= mix(vec3f(1.0), (0.3 + 0.9 * rise) * mix(vec3f(0.8, 0.85, 0.9), vec3f(1.25, 1.08, 0.95), own), middling);
        slope -= middling * (1.0 - rise) * within * 1.4;
    } else {
        // Lenticels, and on a birch the dark scars of lost limbs.
        let dashes = noise_around(place * vec2f(8.0, 9.0) + vec2f(0.0, 0.3 * near * fine.x), 8).x;
        tint *= 1.0 - middling * select(0.3, 0.7, kind == BIRCH) * smoothstep(0.7, 0.82, dashes);
        if kind == BIRCH {
            let scars = noise_around(place * vec2f(4.0, 1.9) + 3.0, 4).x + 0.35 * (dashes - 0.5) * middling + 0.15 * near * (fine.x - 0.5);
            tint = mix(vec3f(1.1), tint, 0.6) * (1.0 - 0.94 * smoothstep(0.7, 0.77, scars));
        }
    }
    return Bark(tint, slope);
}

@vertex
fn swatch_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return clip(unit_corner(vertex) * world.size, 0.5);
}

// Half the tint, once round a limb and 12 radii along it. Twin of `BARK_RADII` in src/export/model/bake.rs.
@fragment
fn swatch_fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let surface = bark(KIND, position.xy / world.size * vec2f(1.0, 12.0), world.size.x / TAU);
    return vec4f(0.5 * surface.tint * inverseSqrt(1.0 + 0.3 * dot(surface.slope, surface.slope)), 1.0);
}

// Twin of `Daylight::wood` in src/render/volume/daylight.rs.
fn wood(albedo: vec3f, normal: vec3f, light: vec2f) -> vec3f {
    let around = mix(world.bounce, world.sky, 0.5 + 0.5 * dot(normal, world.up)) * (0.18 + 0.82 * light.y);
    return albedo * (world.sun * (max(dot(normal, world.to_sun), 0.0) * light.x) + around);
}

struct Pixel {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn fragment(in: Fragment) -> Pixel {
    let axis = in.axis.xyz;
    let long = in.axis.w;
    let place = in.place.xy;
    // The strand behind gives the last half pixel, smoothly.
    let radii = in.place.zw - 0.5;
    let taper = clamp((radii.y - radii.x) / long, -0.95, 0.95);

    // The nearest of the balls along the axis that this pixel's ray meets.
    let flat = max(dot(axis.xy, axis.xy) - taper * taper, 1e-4);
    let lean = dot(place, axis.xy) + radii.x * taper;
    let room = radii.x * radii.x - dot(place, place);
    let widest = max(room + lean * lean / flat, 0.0);
    let along = clamp(lean / flat + axis.z * sqrt(widest / (flat * (flat + axis.z * axis.z))), 0.0, long);
    let radius = radii.x + taper * along;
    let aside = place - axis.xy * along;
    let square = radius * radius - dot(aside, aside);
    let outward = vec3f(aside, sqrt(max(square, 0.0)));
    let point = axis * along + outward;
    let height = in.tip_color.w + dot(world.plane.xyz, vec3f(point.xy, point.z * in.depth_and_grain.y));
    if square <= 0.0 || height <= 0.0 {
        discard;
    }

    var color = vec4f(0.0);
    if square > 0.0 {
        let share = along / long;
        var normal = outward / max(radius, 1e-3);
        let other = cross(axis, in.seam.xyz);
        let grain = mix(in.depth_and_grain.z, in.depth_and_grain.w, dot(point, axis) / long);
        let turn = atan2(dot(normal, other), dot(normal, in.seam.xyz) + 1e-6) / TAU;
        let scale = in.collar_axis.w;
        let surface = bark(KIND, vec2f(turn, grain) * scale, radius / scale * (0.35 + 0.65 * sqrt(normal.z)));
        let round = cross(axis, normal);
        // Toward the rim it becomes the plain strand.
        let roughness = (0.3 + 0.7 * in.seam.w) * saturate(0.3 + 0.5 * radius * normal.z * normal.z) * saturate((radius + 0.5 - BARK_PX) / 3.0);

        // Where it leaves its parent, it takes on the parent's normal.
        let from_parent = point - in.collar.xyz;
        let up_parent = dot(from_parent, in.collar_axis.xyz);
        let off_parent = from_parent - in.collar_axis.xyz * up_parent;
        let gap = length(off_parent);
        let flow = (1.0 - smoothstep(0.0, 0.9, (gap - in.collar.w) / radius)) * (1.0 - smoothstep(1.5, 3.0, abs(up_parent) / max(in.collar.w, 1e-3)));
        normal = mix(normal, off_parent / max(gap, 1e-3), 0.85 * flow * f32(in.collar.w > 0.0));
        normal = normalize(normal - roughness * (round * surface.slope.x + axis * surface.slope.y));

        // The sun comes through the leaves in patches.
        var light = mix(in.light.xz, in.light.yw, share);
        if KIND != NO_BARK {
            let patches = noise_around(vec2f(turn * 8.0, grain * 1.1 + 17.0), 8).x;
            let dappled = saturate((light.x - patches) * 3.0 + 0.5) * saturate(8.0 * light.x);
            light.x = mix(light.x, dappled, 0.75 * saturate((radius + 0.5 - BARK_PX) / 4.0));
        }
        let bare = mix(in.base_color.rgb, in.tip_color.rgb, share) * mix(vec3f(1.0), surface.tint, roughness);
        let albedo = mix(bare, vec3f(0.72, 0.76, 0.82), smoothstep(0.0, 0.2, dot(normal, world.up) - 1.0 + 0.72 * world.snow) * saturate(8.0 * world.snow));
        color = vec4f(mix(exposed(wood(albedo, normal, light)), world.haze.rgb, in.haziness), 1.0) * (in.base_color.a * saturate(height));
    }
    return Pixel(color, saturate(in.depth_and_grain.x + in.depth_and_grain.y * point.z));
}
