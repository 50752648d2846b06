// A shallow round pot with moss in it. It is part of the land, and uses what land.wgsl has.

// Its radius at the rim and at the foot, and its height. Twin of `POT` in src/render/volume/land.rs.
const POT = vec3f(0.34, 0.28, 0.115);
const LIP = 0.016;

// How far along a ray it meets the pot's wall from outside, and where. Far if it does not.
fn pot_wall(start: vec3f, way: vec3f) -> vec4f {
    let taper = (POT.x - POT.y) / POT.z;
    let radius = POT.x + taper * start.y;
    let square = dot(way.xz, way.xz) - taper * taper * way.y * way.y;
    let lean = dot(start.xz, way.xz) - radius * taper * way.y;
    let room = lean * lean - square * (dot(start.xz, start.xz) - radius * radius);
    let distance = (-lean - sqrt(max(room, 0.0))) / square;
    let point = start + way * distance;
    return vec4f(point, select(1e9, distance, room > 0.0 && point.y <= 0.0 && point.y >= -POT.z));
}

// Where a ray meets the pot's top, and whether it does.
fn pot_top(start: vec3f, way: vec3f) -> vec3f {
    let point = start.xz + way.xz * start.y / max(-way.y, 1e-6);
    return vec3f(point, f32(way.y < 0.0 && length(point) < POT.x));
}

// The shares of the sun and of the sky that the pot leaves to a point of the ground.
fn beside_pot(point: vec2f) -> vec2f {
    let sun = world.axes * world.to_sun;
    let reach = sun.xz * POT.z / max(sun.y, 0.05);
    let along = saturate(-dot(point, reach) / max(dot(reach, reach), 1e-6) + 0.15);
    let gap = length(point + reach * along) - mix(POT.y, POT.x, along);
    return vec2f(smoothstep(-0.008, 0.008, gap), 1.0 - 0.8 * exp(-16.0 * max(length(point) - POT.y, 0.0)));
}



@fragment
fn pot_fragment(ray: Ray) -> @location(0) vec4f {
    let steps = mat2x3f(dpdx(ray.start), dpdy(ray.start));
    let turns = mat2x3f(dpdx(ray.way), dpdy(ray.way));
    let sun = world.axes * world.to_sun;
    let met = pot_top(ray.start, ray.way).xy;
    let moss = 1.0 + 0.9 * noise(met * 14.0) + 0.8 * noise(met * 60.0) + 0.7 * noise(met * 190.0);
    let earth = mix(vec3f(0.045, 0.03, 0.018), vec3f(0.07, 0.11, 0.018), smoothstep(0.55, 0.95, moss)) * moss;
    var sum = vec4f(0.0);
    for (var index = 0u; index < 4u; index++) {
        let offset = mat2x2f(0.5, 0.25, -0.25, 0.5) * (unit_corner(index) - 0.5);
        let start = ray.start + steps * offset;
        let way = ray.way + turns * offset;
        let top = pot_top(start, way);
        let wall = pot_wall(start, way);
        let lip = smoothstep(-LIP, 0.0, wall.y);
        let groove = smoothstep(0.0, 0.012, abs(wall.y + 1.3 * LIP)) * smoothstep(0.0, 0.02, wall.y + POT.z);
        let normal = select(normalize(vec3f(wall.x, POT.x * (1.6 * lip - 0.3), wall.z)), vec3f(0.0, 1.0, 0.0), top.z > 0.0);
        let is_earth = top.z > 0.0 && length(top.xy) < POT.x - LIP;
        let glaze = world.pot.rgb * select((0.4 + 0.6 * groove) * (1.0 + 0.35 * noise(wall.xz * 25.0 + wall.y * 9.0)), 1.0, top.z > 0.0);
        let light = world.sun * max(dot(normal, sun), 0.0) + mix(world.bounce, world.sky, 0.5 + 0.5 * normal.y);
        let shine = 0.12 * world.sun * pow(max(dot(reflect(normalize(way), normal), sun), 0.0), 12.0);
        sum += vec4f(exposed(select(glaze * light + shine, earth * light, is_earth)), 1.0) * f32(top.z > 0.0 || wall.w < 1e9);
    }
    return sum * 0.25 * world.pot.a;
}
