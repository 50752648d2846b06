// Leaves that are seen close: folded, curled, veined and on their stalks. Needles part, and flowers have stamens.
// All of that sets in as they grow past `u.blade_px`.

// Two halves of four rows, and the stalk. Twin of `Kind::quads`.
const QUADS = 9u;
// Twin of that in src/render/volume/mesh/foliage.rs.
const LONGEST_STALK = 4.0;
// What is one needle from afar is a bunch of so many, which spread over this share of their length.
const NEEDLES = 7.0;
const NEEDLES_SPREAD = 0.6;

struct Close {
    @builtin(position) position: vec4f,
    // Across it and along it, which on the stalk is under 0. Then its z as the camera has that, and how close it is.
    @location(0) place: vec4f,
    // Of its upper face.
    @location(1) normal: vec3f,
    // Then its gloss.
    @location(2) @interpolate(flat, either) color: vec4f,
    // Then its thinness.
    @location(3) @interpolate(flat, either) back: vec4f,
    // Then its lot, less 2 if it is flowers.
    @location(4) @interpolate(flat, either) side: vec4f,
    // Then its width over its length.
    @location(5) @interpolate(flat, either) toward: vec4f,
    @location(6) @interpolate(flat, either) ambient: u32,
}

@vertex
fn blade_vertex(@builtin(vertex_index) vertex: u32, batch: Batch) -> Close {
    let number = (vertex >> 2u) / QUADS;
    let quad = (vertex >> 2u) % QUADS;
    let first = batch.items.x + 3u * min(number, batch.items.y - 1u);
    let own = blade(batch, first, false);
    let seed = load(first + 1u).x;
    var leaf = held(batch, own, seed);
    let draw = random(seed + 1u);
    let close = smoothstep(1.0, 1.7, batch.foot.w * bitcast<f32>(load(first + 1u).w & 0xffff0000u) * own.scale / u.blade_px);
    let aspect = leaf.size.x / (leaf.size.y + 1e-30);
    if SHAPE == NEEDLE {
        leaf.size.x = mix(leaf.size.x, max(leaf.size.x, NEEDLES_SPREAD * leaf.size.y), close);
    }
    let corner = unit_corner(vertex & 3u);
    var place = vec2f(corner.x * (f32(quad & 1u) - 0.5), (f32(quad >> 1u) + corner.y) / 4.0);
    // Its halves rise from the midrib, its point droops, and it is a little twisted.
    let fold = close * (0.8 * draw.x - 0.15) * f32(!leaf.is_flowers);
    let curl = close * (1.1 * draw.y - 0.25) * select(1.0, 0.25, SHAPE == NEEDLE || SHAPE == SHOOT);
    let twist = close * (draw.z - 0.5) * 2.0;
    let flat = (place - vec2f(0.0, 0.5)) * leaf.size;
    let lift = fold * abs(flat.x) + curl * (0.25 * leaf.size.y - flat.y * (place.y - 0.5)) + twist * flat.x * (place.y - 0.5);
    // A rule has said where its leaves are, so they mostly only look curled.
    let freedom = select(0.15, 1.0, bitcast<f32>(load(first + 2u).y) >= 0.5);
    var point = leaf.base + leaf.axes * vec3f(place * leaf.size, lift * freedom);
    let slopes = vec2f(fold * (2.0 * f32(quad & 1u) - 1.0) + twist * (place.y - 0.5), twist * place.x * aspect - 2.0 * curl * (place.y - 0.5));
    var normal = leaf.axes * vec3f(-slopes, 1.0);
    if quad == QUADS - 1u {
        let rest = from_signed_bytes(load(first + 2u).y).xyz * LONGEST_STALK;
        let way = direction_in(batch, pose_of(batch, load(first).w & 0xffffu), rest) * own.length - own.axis * 0.5 * (own.length - leaf.size.y) * f32(any(rest != vec3f(0.0)));
        let across = unit(cross(way, own.toward)) * (corner.x - 0.5);
        let width = close * min(leaf.size.y, own.length) * (0.011 + 0.006 * corner.y);
        point = leaf.base + leaf.axes[1] * 0.03 * leaf.size.y * (1.0 - corner.y) + way * corner.y + across * width;
        normal = own.toward + 2.0 * across;
        place = vec2f(0.0, -0.01 - corner.y);
    }
    return Close(
        select(NOWHERE, project(point), leaf.size.y > 0.0 && number < batch.items.y),
        vec4f(place, dot(point, u.axes[2]), close),
        normal,
        vec4f(own.color.rgb, own.kind.z),
        vec4f(mix(own.back, 0.55 * own.color.rgb + PALE, 0.3 * own.pallor * close), thinness(true, own.depths.x)),
        vec4f(leaf.axes[0], draw.w - 2.0 * f32(leaf.is_flowers)),
        vec4f(own.toward, aspect),
        to_bytes(own.ambient),
    );
}

// Where across one of a bunch's needles a place is, from -1 to 1 if it is on one.
fn on_needle(place: vec2f, close: f32, aspect: f32, lot: f32) -> f32 {
    let width = mix(aspect, max(aspect, NEEDLES_SPREAD), close);
    let spread = mix(aspect, width * max(place.y, 0.02), close);
    let count = (place.x * width / spread + 0.5) * NEEDLES;
    let draw = random(u32(max(count, 0.0)) + u32(lot * 999.0));
    let along = place.y / (1.0 - 0.25 * close * draw.x);
    let half_width = 0.5 * aspect / spread * mix(1.0 - along * along, 0.8 * sqrt(saturate(5.0 - 5.0 * along)), close);
    return select(9.0, (fract(count) - 0.5 - (draw.y - 0.5) * saturate(1.0 - 2.0 * half_width)) / max(half_width, 1e-6), count > 0.0 && count < NEEDLES);
}

// The same for the two ranks of needles along a shoot.
fn on_shoot(place: vec2f, lot: f32) -> f32 {
    var nearest = 9.0;
    for (var rank = 0.0; rank < 2.0; rank += 1.0) {
        let count = 19.0 * place.y - (3.5 + 5.0 * rank) * abs(place.x) + 0.4 * sign(place.x) + 9.0;
        let draw = random(u32(count) + u32(lot * 999.0 + 50.0 * rank + 20.0 * sign(place.x) + 20.0));
        let along = abs(place.x) / (0.5 * min(min(4.0 * place.y + 0.2, 5.2 - 5.0 * place.y), 1.0) * (1.0 - 0.2 * draw.x - 0.15 * rank));
        let own = (fract(count) - 0.5 - (draw.y - 0.5) * 0.4 * along) / (0.29 * sqrt(saturate(6.0 - 6.0 * along)) + 1e-6);
        nearest = select(nearest, own, abs(own) < 1.0);
    }
    return select(nearest, place.x / 0.04, abs(place.x) < 0.04);
}

@fragment
fn blade_fragment(leaf: Close) -> Surface {
    let place = leaf.place.xy;
    let close = leaf.place.w;
    let is_flowers = IN_FLOWER && leaf.side.w < 0.0;
    let is_front = dot(leaf.normal, leaf.toward.xyz) > 0.0;
    var color = select(leaf.back.rgb, leaf.color.rgb, is_front);
    var normal = unit(leaf.normal);
    if place.y < 0.0 {
        color = mix(vec3f(0.3, 0.33, 0.13), vec3f(0.25, 0.22, 0.12), -place.y);
    } else if SHAPE == BLOSSOM || is_flowers {
        cut_out(place, is_flowers);
        let offset = select(place, on_flower(place), is_flowers) - vec2f(0.0, 0.5);
        let radius = length(offset);
        let ray = zigzag(2.546 * atan2(offset.x, offset.y + 1e-9));
        color *= mix(vec3f(1.0), HEART, saturate(1.6 - 9.0 * radius));
        color = mix(color, vec3f(0.8, 0.62, 0.15), close * f32(ray > 0.55 && abs(radius - 0.2) < 0.025));
        color = mix(color, vec3f(0.45, 0.5, 0.15), close * saturate(3.0 - 50.0 * radius));
        // It is a shallow cup.
        normal -= close * 1.3 * (leaf.side.xyz * offset.x + cross(normal, leaf.side.xyz) * offset.y);
    } else if (SHAPE == NEEDLE || SHAPE == SHOOT) && close > 0.5 * leaf.side.w * f32(SHAPE == SHOOT) {
        let across = select(on_shoot(place, leaf.side.w), on_needle(place, close, leaf.toward.w, leaf.side.w), SHAPE == NEEDLE);
        if abs(across) > 1.0 {
            discard;
        }
        normal += 0.7 * across * select(cross(normal, leaf.side.xyz), leaf.side.xyz, SHAPE == NEEDLE);
    } else {
        cut_out(place, false);
        let across = abs(place.x);
        var ribs = select(7.0, 4.5, SHAPE == LOBED) * (place.y - 0.85 * across + 0.5 * across * across) + 0.2 * sign(place.x);
        if is_radial(SHAPE) {
            ribs = 0.8 * atan2(place.x, place.y - 0.35 + 1e-9);
        }
        let mottle = noise(place * vec2f(0.3, 0.45) + 7.0 * leaf.side.w);
        let veins = max(saturate(2.0 - across * (90.0 + 120.0 * place.y)), 0.6 * saturate(zigzag(ribs) * 14.0 - 12.6 - across));
        color *= (1.0 + close * (0.22 * mottle.y + 0.18 * mottle.w)) * mix(vec3f(0.98), vec3f(1.28, 1.2, 1.1), veins * (0.5 + 0.5 * close));
        // Some have been nibbled, or have browned in spots.
        let harm = mottle.z + 0.35 * across + 0.3 * leaf.side.w - 0.52;
        if harm * close > 0.05 {
            discard;
        }
        color = mix(color, color.ggb * vec3f(0.85, 0.72, 0.9), close * smoothstep(-0.02, 0.05, harm));
        // It puffs up between its veins.
        normal += close * (cross(normal, leaf.side.xyz) * (fract(ribs) - 0.5) * 0.3 + leaf.side.xyz * (0.7 * place.x + 0.5 * mottle.x));
    }
    return packed(
        bitcast<u32>(leaf.place.z),
        to_bytes(vec4f(color, leaf.back.a)),
        to_signed_bytes(vec4f(unit(select(-normal, normal, is_front)), leaf.color.a * select(0.35, 1.0, is_front))),
        select((leaf.ambient << 16u) | (leaf.ambient >> 16u), leaf.ambient, is_front),
    );
}
