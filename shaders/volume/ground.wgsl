// The ground to the horizon, and the grass on it. Places are in ground space.

// Twins of those in src/render/gpu/volume/mod.rs.
const GROUND_COLUMNS = 64.0;
const GROUND_RINGS = 56.0;
const FARTHEST = 900.0;

// Twin of `Terrain::rise` and `Terrain::hills` in src/world/terrain.rs.
fn rise(place: vec2f) -> f32 {
    let angles = vec3f(dot(place, vec2f(0.83, 0.37)) + 1.0, dot(place, vec2f(0.29, -0.61)), dot(place, vec2f(0.13, 0.23)) + 4.0);
    let waves = dot(-sin((fract(angles / TAU) - 0.5) * TAU), vec3f(1.0, 1.0, 1.5));
    let distance = length(place);
    let near = u.land.x * 0.05 * (waves + 3.5) * smoothstep(0.7, 6.0, distance) * (1.0 - smoothstep(30.0, 60.0, distance));
    let far = max(noise(place / 2600.0).x + 0.22, 0.0) * 0.06 * min(distance, 500.0) * smoothstep(45.0, 300.0, distance);
    return u.land.w + near + u.land.y * far;
}

// The share of the sky that the tree leaves to a point of the ground. Twin of `Land::openness`.
fn openness(place: vec2f) -> f32 {
    let square = dot(place, place);
    let gap = square + u.crown.y * u.crown.y;
    let crown = u.crown.z * saturate(u.crown.x * u.crown.x * u.crown.y / (gap * sqrt(gap) + 1e-9));
    let foot = saturate(u.crown.w * u.crown.w / (square + 1e-12));
    return (1.0 - crown) * (1.0 - 0.6 * foot);
}

// The root of the albedo, without what is finer than a tuft. Twin of `Land::turf` in src/render/volume/land.rs.
fn turf(place: vec2f, pixel: f32) -> vec3f {
    let broad = noise(place * 0.021).y + 0.8 * noise(place * 0.19 + 0.3).z * saturate(1.3 - 2.0 * pixel);
    let patches = noise(vec2f(place.x + place.y, place.y - place.x) * 0.83) * saturate(1.3 - 14.0 * pixel);
    let dry = saturate(0.25 + 1.5 * broad + 1.1 * patches.y);
    return u.ground.rgb * mix(vec3f(1.0), mix(vec3f(0.84, 0.95, 0.85), vec3f(1.42, 1.17, 1.3), dry) * (1.0 + 0.3 * patches.z), u.land.z);
}

struct Ground {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
}

@vertex
fn ground_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) row: u32) -> Ground {
    let grid = vec2f(f32(vertex >> 1u) / GROUND_COLUMNS, f32(row + (vertex & 1u)) / GROUND_RINGS);
    if u.inverse_distance == 0.0 {
        // Parallel rays never reach a horizon, so the ground is laid behind all, up to a line across the picture.
        let pixel = grid * vec2f(u.size.x, clamp(u.sky_span.w, 0.0, u.size.y));
        let start = to_ground(u.axes * vec3f((pixel - u.middle) / u.px, 0.0));
        let point = start - u.axes[2] * (start.y - u.land.w) / max(u.axes[2].y, 0.05);
        return Ground(vec4f(pixel / u.size * 2.0 - 1.0, 1e-5, 1.0), point, vec3f(0.0, 1.0, 0.0));
    }
    // Rings about the eye, ever wider apart. The columns are closest ahead.
    let eye = to_ground(u.axes[2] / u.inverse_distance);
    let side = grid.x * 2.0 - 1.0;
    let turn = side * (0.9 + 2.2416 * side * side * side * side);
    let right = u.axes[0].xz;
    let distance = 0.5 * (pow(FARTHEST / 0.5 + 1.0, grid.y) - 1.0) * select(1.0, 1000.0, grid.y > 0.999);
    let place = eye.xz + (right * sin(turn) - perp(right) * cos(turn)) * distance;
    let point = vec3f(place.x, rise(place), place.y);
    let step = 0.05 + 0.02 * distance;
    let normal = unit(vec3f(point.y - rise(place + vec2f(step, 0.0)), step, point.y - rise(place + vec2f(0.0, step))));
    return Ground(project((point - u.ground_origin) / u.ground_scale), point, normal);
}

@fragment
fn ground_fragment(ground: Ground) -> @location(0) vec4u {
    let place = ground.point.xz;
    let point = (ground.point - u.ground_origin) / u.ground_scale;
    let wide = u.ground_scale / scale_at(point);
    let long = wide / max(toward_viewer(point).y, 0.02);
    var color = turf(place, 0.25 * long + wide);
    // What stands on it is not foreshortened as it is.
    let fine = noise(place * 9.0) * saturate(1.2 - 260.0 * (wide + 0.04 * long));
    color *= 1.0 - 0.14 * u.land.z + (0.08 + 0.55 * u.land.z) * fine.w;
    // Far off, it is woods as much as fields.
    let woods = smoothstep(-0.04, 0.02, noise(place / 700.0).w) * smoothstep(35.0, 70.0, length(place)) * u.land.y;
    color = mix(color, vec3f(0.17, 0.22, 0.15), woods * (0.85 - 0.4 * u.snow));

    let cell = vec2f(place.x + 0.6 * place.y, place.y - 0.6 * place.x) * 110.0;
    let whole = bitcast<vec2u>(vec2i(floor(cell)));
    let draw = random(whole.x * 7919u + whole.y);
    let share = u.litter[0].w * mix(u.litter[1].w, 1.0, saturate(1.8 - length(place) / u.crown.x));
    let leaf = f32(draw.w < share && length((fract(cell) - 0.35 - 0.3 * draw.xy) * vec2f(1.0, 0.8 + 0.6 * draw.x)) < 0.47);
    let sharp = saturate(1.5 - 40.0 * (long + 2.0 * wide));
    color = mix(color, mix(u.litter[0].rgb, u.litter[1].rgb, mix(0.5, draw.z, sharp)), mix(0.6 * share, leaf, sharp));

    // Blades that are too small to draw still stand up, and take a low sun.
    let standing = u.land.z * 0.55 * vec3f(u.sun_axes[2].x, 0.0, u.sun_axes[2].z) * (1.0 - u.sun_axes[2].y);
    let normal = unit(ground.normal + standing + 0.25 * u.snow * vec3f(noise(place * 0.6).yz, 0.0).xzy);
    if u.ground.a < 0.5 + 255.0 * dither_at(ground.position.xy + u.corner + 5.0 * u.pass_index) {
        discard;
    }
    return surface(point, color, thinness(false, 1.5), normal, 0.0, vec4f(openness(place), 0.0, 0.0, 0.0));
}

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
    let growth = (0.55 + 0.5 * draw.z + 0.7 * more.z * more.z * more.z * more.z) * (1.0 + 1.3 * noise(place * 1.7).w);
    let least = u.grass_least_px * (1.0 + 6.0 * max(toward.y, 0.0));
    let seen = smoothstep(1.0, 1.8, own.size.x / u.ground_scale * scale_at(foot) / least);
    let open = openness(place);
    let height = own.size.x * growth * seen * smoothstep(0.08, 0.35, relative_distance(foot)) * saturate(3.0 * own.square.w - 2.0 * draw.w) * (0.5 + 0.5 * open) / u.ground_scale;
    let right = unit(u.axes[0] - toward * dot(u.axes[0], toward));
    let blown = vec3f(laid(place), 0.0).xzy;
    // From above, blades show by how they splay.
    let up = unit(vec3f(0.0, 1.0, 0.0) + cross(toward, right) * 0.7 * toward.y + 0.5 * blown + right * (more.w - 0.5) * 0.5);
    let corner = unit_corner(vertex & 3u);
    let across = (corner.x - 0.5) * fan(corner.y);
    let point = foot + up * corner.y * height + right * across * own.size.y * saturate(40.0 * height * scale_at(foot)) / u.ground_scale;
    return Blades(
        project(point),
        vec3f(across, corner.y, dot(point, u.axes[2])),
        vec4f(turf(place, 0.0) * mix(vec3f(0.86, 0.95, 0.8), vec3f(1.25, 1.1, 1.15), more.z * more.z), open),
        vec4f(right, dot(blown, right)),
        seed * 64u,
    );
}

@fragment
fn grass_fragment(blades: Blades) -> @location(0) vec4u {
    let side = blades.place.x / fan(blades.place.y);
    let number = (side + 0.5) * u.grass_blades;
    let draw = random(blades.seed + u32(max(number, 0.0)));
    let along = blades.place.y / ((0.35 + 0.65 * draw.x) * (1.0 - 1.6 * side * side));
    let middle = 0.5 + (draw.y - 0.5) * (1.5 * along * along - 0.6);
    if abs(fract(number) - middle) > 0.3 * (1.0 - along * along) {
        discard;
    }
    let facing = cross(blades.right.xyz, vec3f(0.0, 1.0, 0.0));
    let normal = unit(0.5 * facing + blades.right.xyz * (draw.z - 0.5) * 2.0 + vec3f(0.0, 0.5 + 1.3 * along * draw.w + abs(blades.right.w), 0.0));
    // The blades about it shade its foot.
    let depth = 0.62 + 0.5 * blades.place.y;
    let color = blades.color.rgb * sqrt(depth) * (0.93 + 0.2 * draw.z);
    let ambient = vec4f(0.65, 0.2, 0.35, 0.3) * blades.color.a * depth;
    return vec4u(bitcast<u32>(blades.place.z), to_bytes(vec4f(color, thinness(true, 0.5))), to_signed_bytes(vec4f(normal, 0.04)), to_bytes(ambient));
}
