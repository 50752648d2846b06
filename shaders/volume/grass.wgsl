// Grass, as cards that each show a few blades. Places are in ground space.

@group(0) @binding(0) var<uniform> u: Uniforms;

// Twin of `Patch` in src/render/volume/grass.rs.
struct Patch {
    // Its middle, its half side, and how far it has come up.
    @location(0) square: vec4f,
    @location(1) size: vec2f,
    @location(2) seed: u32,
}

struct Blades {
    @builtin(position) position: vec4f,
    // Across the card, up it from 0 to 1, and its z as the camera has that.
    @location(0) place: vec3f,
    // Then the share of the sky.
    @location(1) @interpolate(flat, either) color: vec4f,
    // Then how far its blades lean.
    @location(2) @interpolate(flat, either) right: vec4f,
    @location(3) @interpolate(flat, either) seed: u32,
    // The shares of its blades that have gone to seed, and that are flowers.
    @location(4) @interpolate(flat, either) heads: vec2f,
}

// A tuft's width at a share of its height.
fn fan(height: f32) -> f32 {
    return 0.6 + 0.7 * height;
}

// Twin of that in src/motion/air.rs.
const GUST_SAMPLES = 256.0;

// The stream of the air at a place, in the gusts that the trees stand in. Twin of `Air::gust`.
fn gust_at(place: vec2f) -> vec2f {
    let metres = place * u.wind.w;
    let side = 2.0 * fract(dot(metres, vec2f(-u.wind.y, u.wind.x)) / 50.0 + 0.25) - 1.0;
    let downwind = dot(metres, u.wind.xy) + 4.0 * (1.0 - 2.0 * smoothstep(0.0, 1.0, abs(side)));
    let index = fract(downwind * u.wind.z / GUST_SAMPLES) * (GUST_SAMPLES - 0.001);
    let pair = bitcast<vec4f>(textureLoad(frame_data, texel_at(3u + u32(index)), 0));
    return mix(pair.xy, pair.zw, fract(index));
}

// How far the grass is laid over there. Smaller waves run through each gust.
fn laid(place: vec2f) -> vec2f {
    let along = dot(place, u.wind.xy) + 0.35 * sin(2.3 * dot(place, perp(u.wind.xy)) % TAU);
    let angles = fract(along * vec2f(0.9, 3.1)) * TAU - 0.5 * TAU;
    let waves = sin(angles) * u.ripples.xz + cos(angles) * u.ripples.yw;
    let stream = gust_at(place);
    return stream * (0.25 + 0.2 * length(stream)) * (1.0 + 0.3 * waves.x + 0.45 * waves.y);
}

// A card of a few blades, which faces the eye.
@vertex
fn grass_vertex(@builtin(vertex_index) vertex: u32, own: Patch) -> Blades {
    let seed = own.seed + (vertex >> 2u);
    let draw = random(seed);
    let more = random(seed ^ 0x5bd1e995u);
    let place = own.square.xy + (draw.xy + more.xy / 256.0 - 0.5) * 2.0 * own.square.z;
    let foot = (vec3f(place.x, rise(place), place.y) - u.ground_origin) / u.ground_scale;
    let toward = toward_viewer(foot);
    let rank = tussock(place);
    let patches = noise(place * 0.45 + 0.2);
    let growth = (0.45 + 0.4 * draw.z + 0.9 * more.z * more.z * more.z * more.z) * max(1.0 + 2.2 * patches.y + rank * (0.4 + 2.2 * draw.z * draw.z * draw.z), 0.35);
    let least = u.grass_least_px * (1.0 + 6.0 * max(toward.y, 0.0));
    let seen = smoothstep(1.0, 1.8, own.size.x / u.ground_scale * scale_at(foot) / least);
    let open = openness(place);
    let thriving = saturate(4.0 * (1.0 - woodland_floor(place) - 0.75 * more.w));
    let height = own.size.x * growth * thriving * seen * smoothstep(0.08, 0.35, relative_distance(foot)) * saturate(3.0 * own.square.w - 2.0 * draw.w) * mix(0.5 + 0.5 * open, 0.85, rank) / u.ground_scale;
    let right = unit(u.axes[0] - toward * dot(u.axes[0], toward));
    let blown = vec3f(laid(place), 0.0).xzy;
    // From above, blades show by how they splay.
    let up = unit(vec3f(0.0, 1.0, 0.0) + cross(toward, right) * 0.7 * toward.y + 0.5 * blown + right * ((draw.w + more.x - 1.0) * 0.8 + 1.6 * patches.w));
    let corner = unit_corner(vertex & 3u);
    let across = (corner.x - 0.5) * fan(corner.y);
    let point = foot + up * corner.y * height + right * across * own.size.y * saturate(40.0 * height * scale_at(foot)) / u.ground_scale;
    return Blades(
        project(point),
        vec3f(across, corner.y, dot(point, u.axes[2])),
        vec4f(turf(place, 0.0) * mix(vec3f(0.86, 0.95, 0.8), vec3f(1.25, 1.1, 1.15), more.z * more.z) * mix(vec3f(1.0), RANK, rank), open),
        vec4f(right, dot(blown, right)),
        seed * 64u,
        vec2f(0.3 * more.z * more.z * more.z, saturate(0.2 * patches.z - 0.015) * u.mist_light.w * f32(u.ground.g > 1.15 * u.ground.r)),
    );
}

@fragment
fn grass_fragment(blades: Blades) -> Surface {
    let side = blades.place.x / fan(blades.place.y);
    let number = (side + 0.5) * u.grass_blades;
    let draw = random(blades.seed + u32(max(number, 0.0)));
    let along = blades.place.y / ((0.35 + 0.65 * draw.x) * (1.0 - 1.6 * side * side));
    let middle = 0.5 + (draw.y - 0.5) * (1.5 * along * along - 0.6);
    let is_seeding = draw.w < blades.heads.x;
    let is_flower = 1.0 - draw.w < blades.heads.y;
    let head = select(saturate(1.0 - abs(along - 0.85) * 7.0) * f32(is_seeding), saturate(2.0 - abs(along - 0.95) * 50.0), is_flower);
    let stem = select(0.3 * (1.0 - along * along), 0.1 * f32(along < 1.0) - 0.01, is_seeding || is_flower);
    if abs(fract(number) - middle) > stem + 0.36 * sqrt(head) {
        discard;
    }
    let facing = cross(blades.right.xyz, vec3f(0.0, 1.0, 0.0));
    let normal = unit(0.5 * facing + blades.right.xyz * (draw.z - 0.5) * 2.0 + vec3f(0.0, 0.5 + 1.3 * along * draw.w + abs(blades.right.w), 0.0));
    // The blades about it shade its foot.
    let depth = 0.62 + 0.5 * blades.place.y;
    var color = blades.color.rgb * sqrt(depth) * (0.88 + 0.28 * draw.z);
    color = mix(color, select(vec3f(0.5, 0.44, 0.3), vec3f(0.8, 0.7, 0.15), is_flower), saturate(4.0 * head) * select(0.7, 1.0, is_flower));
    let ambient = vec4f(0.65, 0.2, 0.35, 0.3) * blades.color.a * depth;
    return packed(bitcast<u32>(blades.place.z), to_bytes(vec4f(color, thinness(true, 0.5))), to_signed_bytes(vec4f(normal, 0.04)), to_bytes(ambient));
}
