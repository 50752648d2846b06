// The shape and the colour of the land, and what shades it. Places are in ground space.

// Twins of those in src/world/woodland.rs.
const MAP_SIDE = 64.0;
const MAP_REACH = 30.0;

@group(0) @binding(4) var cover_map: texture_2d<f32>;

// The first field of `noise`, interpolated exactly. A sampler may round it to 8 bits, which on a hill is a metre.
fn exact_noise(place: vec2f) -> f32 {
    let side = textureDimensions(noise_map).x;
    let texel = (fract(place) + 1.0) * f32(side) - 0.5;
    let low = vec2u(texel) % side;
    let high = (low + 1u) % side;
    let left = vec2f(textureLoad(noise_map, low, 0).x, textureLoad(noise_map, vec2u(low.x, high.y), 0).x);
    let right = vec2f(textureLoad(noise_map, vec2u(high.x, low.y), 0).x, textureLoad(noise_map, high, 0).x);
    let rows = mix(left, right, fract(texel.x));
    return mix(rows.x, rows.y, fract(texel.y)) - 0.5;
}

// Twin of `Terrain::rise` in src/world/terrain.rs.
fn rise(place: vec2f) -> f32 {
    let angles = vec3f(dot(place, vec2f(0.83, 0.37)) + 1.0, dot(place, vec2f(0.29, -0.61)), dot(place, vec2f(0.13, 0.23)) + 4.0);
    let waves = dot(-sin((fract(angles / TAU) - 0.5) * TAU), vec3f(1.0, 1.0, 1.5));
    let distance = length(place);
    let near = u.land.x * 0.05 * (waves + 3.5) * smoothstep(0.7, 6.0, distance) * (1.0 - smoothstep(30.0, 60.0, distance));
    var far = 0.0;
    if distance > 45.0 {
        far = max(exact_noise(place / 2600.0) + 0.22, 0.0) * 0.06 * min(distance, 500.0) * smoothstep(45.0, 300.0, distance);
    }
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

// What the root of the albedo is multiplied by where grass is rank.
const RANK = vec3f(0.7, 0.8, 0.78);

// From 0 to 1 where it has grown into tussocks and weeds.
fn tussock(place: vec2f) -> f32 {
    let at_foot = 0.3 * saturate(2.0 - length(place) / (3.0 * u.crown.w + 1e-9));
    return smoothstep(0.1, 0.22, noise(place * 1.1 + 0.4).w + 0.75 * noise(place * 0.11).y + at_foot);
}

// How far a forest's crowns close over a place, from 0 to 1. Twin of `Land::cover`.
fn cover(place: vec2f) -> f32 {
    return u.litter[1].w * grown_cover(place);
}

// The same once it has grown. Twin of `Woodland::cover`.
fn grown_cover(place: vec2f) -> f32 {
    if !has(FOREST) {
        return 0.0;
    }
    let offset = place - u.forest.xy;
    return textureSampleLevel(cover_map, repeating, offset * min(MAP_REACH / (length(offset) + 1e-9), 1.0) / MAP_SIDE + 0.5, 0.0).x;
}

// From 0 where grass grows to 1 where the shade is too deep for it.
fn woodland_floor(place: vec2f) -> f32 {
    if !has(FOREST) {
        return 0.0;
    }
    return smoothstep(0.4, 0.75, cover(place) + 0.8 * noise(vec2f(place.x + place.y, place.y - place.x) * 0.83).y);
}

// Twin of `Land::roofed`.
fn roofed(place: vec2f, eye: vec2f) -> f32 {
    return smoothstep(0.8, 1.0, distance(place, eye) / u.forest.w) * smoothstep(0.08, 0.3, grown_cover(place));
}
