// Rolling ground: rings of a mesh about the eye, ever wider apart. It uses what land.wgsl has.

// Twins of those in src/render/gpu/space.rs.
const TERRAIN_COLUMNS = 48.0;
const TERRAIN_ROWS = 56.0;
const FARTHEST = 45.0;

// Twin of `Terrain::rise` in src/render/volume/terrain.rs.
fn rise(place: vec2f) -> f32 {
    let waves = sin(0.83 * place.x + 0.37 * place.y + 1.0) + sin(0.29 * place.x - 0.61 * place.y) + 1.5 * sin(0.13 * place.x + 0.23 * place.y + 4.0);
    return world.relief * 0.05 * (waves + 3.5) * smoothstep(0.7, 6.0, length(place));
}

struct Slope {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    // The distance of the eye, and how much more sun it takes than level ground.
    @location(1) view: vec2f,
}

@vertex
fn terrain_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) row: u32) -> Slope {
    let eye = ray(vec2f(0.0)).start;
    let ring = f32(row + (vertex & 1u)) / TERRAIN_ROWS;
    // The columns are closest ahead.
    let side = f32(vertex >> 1u) / TERRAIN_COLUMNS * 2.0 - 1.0;
    let turn = side * (0.9 + 2.2416 * side * side * side * side);
    let right = normalize(world.axes[0].xz);
    let place = eye.xz + (right * sin(turn) - perp(right) * cos(turn)) * 0.8 * (pow(FARTHEST / 0.8 + 1.0, ring) - 1.0);
    // It sinks to the level far off, where the plain takes over.
    let point = vec3f(place.x, rise(place) * (1.0 - smoothstep(0.9, 1.0, ring)), place.y);
    let normal = normalize(vec3f(rise(place) - rise(place + vec2f(0.05, 0.0)), 0.05, rise(place) - rise(place + vec2f(0.0, 0.05))));
    let sun = world.axes * world.to_sun;

    let seen = (point - world.center) * world.axes / world.height;
    let remoteness = 1.0 - seen.z * world.closeness;
    let position = (seen.xy * world.px + world.middle * remoteness) / world.size * 2.0 - remoteness;
    let distance = remoteness * world.height / world.closeness;
    return Slope(vec4f(position, NEAREST, remoteness), point, vec2f(distance, clamp((dot(normal, sun) + 0.1) / (sun.y + 0.1), 0.0, 2.0)));
}

// The depth of the point looked at. Twin of `Sight::depth` in src/render/volume/sight.rs.
const NEAREST = 0.0126;

@fragment
fn terrain_fragment(in: Slope) -> @location(0) vec4f {
    let met = vec4f(in.point.xz, in.view.x, in.view.x * world.closeness / world.px);
    let steepness = max(abs(ray(vec2f(0.0)).start.y - in.point.y) / in.view.x, 0.03);
    let light = sunlight(in.point, met.w / steepness);
    let color = veiled(turf(met, steepness) * (world.ground_sun * light.x * in.view.y + world.ground_sky * light.y), met);
    return vec4f(color + dither(in.position.xy), 1.0) * world.ground.a;
}
