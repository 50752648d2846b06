// The sky, the ground to the horizon, and the tree's shadow on it. Lengths have the tree's size as their unit.

override HAS_POT: bool = false;

// Twin of `NEARBY` in src/render/volume/sight.rs.
const NEARBY = 4.0;
// No hill rises by more than this slope.
const HIGHEST = 0.034;

fn dither(position: vec2f) -> f32 {
    return dither_at(position + world.corner);
}

// Pixels for a slope of 1 at the horizon.
fn focal() -> f32 {
    return world.px / select(0.6, world.closeness, world.closeness > 0.0);
}

struct Air {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
}

// Strips between the samples of the gradient, and one more at each end.
@vertex
fn air_vertex(@builtin(vertex_index) vertex: u32) -> Air {
    let row = i32(vertex >> 1u) - 1;
    let sample = clamp(row, 0, SKY_SAMPLES - 1);
    var y = mix(world.sky_span.x, world.sky_span.y, f32(sample) / f32(SKY_SAMPLES - 1));
    y = select(y, select(min(y, 0.0), max(y, world.size.y), row < 0), row != sample);
    return Air(clip(vec2f(f32(vertex & 1u) * world.size.x, y), 0.0), world.air[sample]);
}

@fragment
fn air_fragment(air: Air) -> @location(0) vec4f {
    return vec4f(air.color.rgb + dither(air.position.xy) * air.color.a, air.color.a);
}

// A pixel's ray.
struct Ray {
    @builtin(position) position: vec4f,
    @location(0) start: vec3f,
    @location(1) way: vec3f,
    // Pixels over the horizon.
    @location(2) rise: f32,
}

fn ray(position: vec2f) -> Ray {
    let place = (position - world.middle) / world.px;
    var start = vec3f(place, 0.0);
    if world.closeness > 0.0 {
        start = vec3f(0.0, 0.0, 1.0 / world.closeness);
    }
    let way = world.axes * vec3f(place * world.closeness, -1.0);
    return Ray(clip(position, 0.0), world.center + world.axes * start * world.height, way, position.y - world.horizon);
}

// Where a ray meets the ground: x, z, the distance, and the width of a pixel there.
fn meet(ray: Ray) -> vec4f {
    let distance = (ray.start.y - world.floor) / max(-ray.way.y, select(0.05, 1e-4, world.closeness > 0.0));
    let width = select(world.height, distance * world.closeness, world.closeness > 0.0) / world.px;
    return vec4f(ray.start.xz + ray.way.xz * distance, distance, width);
}

// One octave, which fades out where a pixel is too long for it.
fn octave(place: vec2f, frequency: f32, pixel: f32) -> f32 {
    return noise(place * frequency + frequency) * saturate(1.3 - 1.3 * pixel * frequency);
}

// Twin of part of `Sight::haziness` in src/render/volume/sight.rs.
fn mistiness(distance: f32) -> f32 {
    let afar = select(-min(1.87 * world.height, NEARBY), max(world.height / world.closeness - NEARBY, 0.0), world.closeness > 0.0);
    let clear = 1.0 / (1.0 + 0.5 * world.mist * max(distance - afar - 1.2, 0.0));
    return 1.0 - clear * clear;
}

// The ground's albedo. `met` is as `meet` gives it, and `steepness` the sine at which the eye looks down.
fn turf(met: vec4f, steepness: f32) -> vec3f {
    let long = met.w / clamp(steepness, 0.01, 1.0);
    let slanted = mat2x2f(0.8, 0.6, -0.6, 0.8) * met.xy;
    let broad = octave(slanted, 0.35, long) + 0.8 * octave(met.xy, 1.7, long);
    let patches = octave(slanted, 8.0, 0.6 * long) + 0.9 * octave(met.xy, 33.0, 0.4 * long);
    // Tufts stand up, so they are not foreshortened as the ground is.
    let pixel = 0.6 * met.w + 0.08 * long;
    let tufts = 0.55 * octave(slanted, 420.0, pixel) + 0.45 * octave(met.xy, 130.0, pixel);
    // Colourless ground, such as snow or paper, is smoother than grass.
    let color = world.ground.rgb;
    let lush = 0.1 + 0.9 * saturate(1.9 - 2.4 * min(color.r, min(color.g, color.b)) / max(max(color.r, color.g), max(color.b, 1e-4)));
    return color * (1.0 + lush * (broad * vec3f(0.5, 0.25, 0.2) + patches * vec3f(0.45, 0.3, 0.3) + 1.1 * tufts));
}

// The ground's colour, from its light and the distance of the eye.
fn veiled(light: vec3f, met: vec4f) -> vec3f {
    let distance = length(met.xy - world.center.xz);
    let hazy = select(smoothstep(0.5, 4.0, distance), 0.5 * distance / (distance + 22.0), world.hills > 0.0);
    return mix(exposed(light), world.haze.rgb, max(hazy, mistiness(met.z)));
}

// The shares of the sun and the sky at a point of the ground. Twin of `Shadow::light` in src/render/volume/shadow.rs.
fn sunlight(point: vec3f, long: f32) -> vec2f {
    let texel = vec2f(dot(world.shadow_x, vec4f(point, 1.0)), dot(world.shadow_y, vec4f(point, 1.0)));
    let within = select(1.0, 1.0 - smoothstep(0.38, 0.5, max(abs(texel.x - 0.5), abs(texel.y - 0.5))), world.beyond < 1.0);
    let passed = mix(world.beyond, textureSampleLevel(shadow_map, smoothly, texel, 0.0).r, within);
    // What passes comes in flecks, where the pixels are fine enough for them.
    let flecks = octave(point.xz, select(90.0, 40.0, world.beyond < 1.0), 0.25 * long);
    let square = dot(point.xz, point.xz);
    let under = saturate(1.0 - square / (1.7 * world.crown * world.crown + 1e-9));
    let beside = saturate(1.0 - square / (9.0 * world.foot * world.foot + 1e-9));
    let sky = (1.0 - 0.45 * under * under) * (1.0 - 0.6 * beside * beside) * (0.6 + 0.4 * world.beyond);
    return vec2f(saturate(passed + 4.0 * flecks * sqrt(passed) * (1.0 - passed)), sky);
}

@vertex
fn whole_vertex(@builtin(vertex_index) vertex: u32) -> Ray {
    return ray(unit_corner(vertex) * world.size);
}

@vertex
fn land_vertex(@builtin(vertex_index) vertex: u32) -> Ray {
    let top = clamp(world.horizon + HIGHEST * focal() * 1.3 + 1.0, 0.0, world.size.y);
    // Rolling ground covers all but the farthest.
    let eye = ray(vec2f(0.0)).start.y;
    let bottom = select(0.0, clamp(world.horizon - 2.0 - 2.0 * focal() * eye / FARTHEST, 0.0, top), world.relief > 0.0);
    let corner = unit_corner(vertex);
    return ray(vec2f(corner.x * world.size.x, mix(bottom, top, corner.y)));
}

@fragment
fn land_fragment(ray: Ray) -> @location(0) vec4f {
    var color = vec4f(0.0);
    if world.closeness * world.hills > 0.0 {
        // Far hills, and a line of woods before them.
        let lit = world.ground.rgb * (world.ground_sun + world.ground_sky);
        let bearing = normalize(ray.way.xz);
        let slope = ray.way.y / length(ray.way.xz);
        let hills = 0.016 + 0.026 * noise(bearing * 3.1 + 5.0) + 0.008 * noise(bearing * 11.0);
        let crowns = 0.003 * noise(bearing * 130.0) + 0.0016 * noise(bearing * 410.0);
        let woods = min(0.0055 + 0.03 * noise(bearing * 9.0 + 2.0), 0.006 + 0.005 * noise(bearing * 37.0)) + crowns;
        let covered = saturate((vec2f(hills, woods) - slope) * focal() + 0.5);
        let far = mix(exposed(lit * vec3f(0.25, 0.45, 1.0) + 0.2 * world.sky * vec3f(0.6, 0.8, 1.0)), world.haze.rgb, 0.68 - 5.0 * slope);
        let near = mix(exposed(lit * (0.22 + 40.0 * crowns) + 0.04 * world.sky), world.haze.rgb, 0.4);
        color = mix(vec4f(far, 1.0) * covered.x, vec4f(near, 1.0), covered.y);
        color = mix(color, world.haze * color.a, 0.9 * mistiness(FARTHEST));
    }
    let met = meet(ray);
    let left = select(vec2f(1.0), beside_pot(met.xy), HAS_POT);
    let light = turf(met, -ray.way.y) * (world.ground_sun * left.x + world.ground_sky * left.y);
    color = mix(color, vec4f(veiled(light, met), 1.0), saturate(0.5 - ray.rise));
    return vec4f(color.rgb + dither(ray.position.xy) * color.a, color.a) * world.ground.a;
}

@vertex
fn shadow_vertex(@builtin(vertex_index) vertex: u32) -> Ray {
    return ray(mix(world.shadow_bounds.xy, world.shadow_bounds.zw, unit_corner(vertex)));
}

@fragment
fn shadow_fragment(ray: Ray) -> @location(0) vec4f {
    let met = meet(ray);
    var point = vec3f(met.x, world.floor, met.y);
    var open = 1.0 - mistiness(met.z);
    if HAS_POT {
        let top = pot_top(ray.start, ray.way);
        open = select(beside_pot(met.xy).x * f32(pot_wall(ray.start, ray.way).w == 1e9), 1.0, top.z > 0.0);
        point = select(point, vec3f(top.x, 0.0, top.y), top.z > 0.0);
    }
    let light = sunlight(point, met.w / clamp(-ray.way.y, 0.01, 1.0));
    // Near enough to the ratio of the two exposures, and far cheaper.
    let full = world.ground_sun + world.ground_sky;
    let kept = (world.ground_sun * light.x + world.ground_sky * light.y) / full;
    let share = sqrt(kept) * (1.0 + (1.0 - kept) * 0.35 * saturate(world.ground.rgb * full));
    return vec4f(mix(vec3f(1.0), saturate(share), open * world.ground.a * saturate(0.5 - ray.rise)), 1.0);
}
