// Leaves, and the tufts into which small ones merge. A tuft is a card that shows as many leaves as have its area.

override SHAPE: u32 = 1u;
// Some leaves are bunches of flowers.
override IN_FLOWER: bool = false;

// Twins of those in src/render/volume/spray.rs.
const SPRAY_LEAVES = 32.0;
const FORESHORTENING = 0.6;
// Leaves take over from tufts while they grow by this factor. Twin of that in src/render/volume/select.rs.
const HAND_OVER = 1.2;

@group(0) @binding(6) var nearest: sampler;

const PALE = vec3f(0.42, 0.43, 0.42);

struct Blade {
    center: vec3f,
    axis: vec3f,
    normal: vec3f,
    ambient: vec4f,
    length: f32,
    // The root of its albedo, and the share of its area that the season and the view leave it.
    color: vec4f,
    // Its width and its area over its length and the square of that, its gloss, and the density of its spray.
    kind: vec4f,
    // The share of the foliage there that is drawn leaf by leaf.
    detail: f32,
    toward: vec3f,
    scale: f32,
    // Optical depths of the foliage toward the sun and toward the viewer.
    depths: vec2f,
    // What the wind adds to its axis, how much it flutters, how far it is turned over, and the colour of its back.
    stream: vec3f,
    flutter: f32,
    turned: f32,
    back: vec3f,
    // How much paler its back is, and the share of its like that are flowers.
    pallor: f32,
    blossom: f32,
}

// The way in which a strand trails, at a `share` of its length. Twin of that in src/motion/air.rs.
fn trail(stream: vec3f, speed: f32, share: f32) -> vec3f {
    return unit(stream * (0.1 + 0.5 * speed) * (0.5 + 0.5 * share) - vec3f(0.0, 1.0, 0.0));
}

// Twin of `LeafTexels` in src/render/volume/mesh/foliage.rs.
fn blade(batch: Batch, first: u32, is_tuft: bool) -> Blade {
    let a = load(first);
    let b = load(first + 1u);
    let pose = pose_of(batch, a.w & 0xffffu);
    let small = from_bytes(a.w);
    let axis = from_signed_bytes(b.y);
    let look = textureLoad(frame_data, texel_at(batch.items.w + 5u + (a.w >> 27u)), 0);
    let color = from_bytes(look.x);
    let season = bitcast<vec2f>(look.yz);
    let c = load(first + 2u);
    let change = changed(c.zw);
    let size = bitcast<f32>(b.w & 0xffff0000u);
    let hang = bitcast<f32>(c.x << 16u);
    let speed = length(pose.stream);
    let trailed = (trail(pose.stream, speed, hang / (hang + 8.0 * size + 1e-30)) + vec3f(0.0, 1.0, 0.0)) * hang;
    let ways = from_bytes(look.w);
    var blade: Blade;
    let rest = bitcast<vec3f>(a.xyz) + change.xyz;
    let margin = size * sqrt(bitcast<f32>(c.x & 0xffff0000u));
    let stopped = stopped_by_walls(batch, rest, posed(pose, rest, small.z) + trailed, margin);
    blade.center = in_view(batch, stopped - trailed) + trailed * batch.foot.w;
    blade.stream = pose.stream * speed * min(1.6 * ways.x, 0.8);
    blade.flutter = 2.0 * ways.x * speed / (speed + 1.0);
    blade.turned = smoothstep(0.6, 1.7, speed) * min(2.5 * ways.x, 1.0);
    blade.axis = direction_in(batch, pose, axis.xyz);
    let normal = from_signed_bytes(b.x);
    blade.normal = direction_in(batch, pose, normal.xyz);
    blade.toward = toward_viewer(blade.center);
    blade.scale = scale_at(blade.center);
    blade.ambient = from_bytes(b.z);
    let lean = faced(batch, vec3f(from_signed_bytes(b.w).xy, normal.w));
    let open = 0.5 * dot(blade.ambient, vec4f(1.0));
    blade.depths = vec2f(depth_along(u.sun_axes[2], lean, open), depth_along(blade.toward, lean, open)) * season.x * season.x * season.y;
    blade.length = size * batch.foot.w * season.x * presence(blade.center);
    let kept = select(saturate((season.y * 1.05 - axis.w) * 20.0), season.y, is_tuft);
    // Leaves in a bunch shade one another, which shows the more the eye looks toward the sun. Twin of `Shading::bunched`.
    let facing_sun = (0.6 - 0.4 * dot(blade.toward, u.sun_axes[2])) * u.sun.g / (u.sun.g + u.sky.g + 1e-9);
    let front = color.rgb * select(1.0, sqrt(1.0 - axis.w * facing_sun), is_tuft);
    blade.color = vec4f(front, color.a * kept * change.w * batch.sizes.z);
    blade.back = mix(front, 0.55 * front + PALE, ways.y * blade.turned);
    blade.pallor = ways.y;
    blade.blossom = ways.z;
    blade.kind = bitcast<vec4f>(textureLoad(frame_data, texel_at(batch.items.w), 0));
    blade.detail = smoothstep(1.0, HAND_OVER, batch.sizes.x * blade.scale / u.thresholds.x);
    return blade;
}

// How a leaf twists and nods in the wind, in its own mixture of its species' swings. And its lot, from -1 to 1.
fn flutter(batch: Batch, own: Blade, seed: u32) -> vec3f {
    let draw = random(seed) * 2.0 - 1.0;
    let voices = bitcast<vec4f>(textureLoad(frame_data, texel_at(batch.items.w + 1u + ((seed * 0x9e3779b1u) >> 30u)), 0));
    let swing = vec2f(dot(draw, voices), 0.6 * dot(draw.yzwx * vec4f(1.0, -1.0, 1.0, -1.0), voices));
    return vec3f(swing * 0.2 * own.flutter, draw.x);
}

struct Leaf {
    @builtin(position) position: vec4f,
    // Across it and along it, and its z as the camera has that.
    @location(0) place: vec3f,
    // Then how much of its veins shows, less 2 if it is flowers.
    @location(1) @interpolate(flat, either) color: vec4f,
    // Then its gloss.
    @location(2) @interpolate(flat, either) normal: vec4f,
    // Then its thinness.
    @location(3) @interpolate(flat, either) side: vec4f,
    @location(4) @interpolate(flat, either) ambient: u32,
}

// A leaf as the wind holds it.
struct Held {
    base: vec3f,
    // Unit vectors across it, along it, and out of its upper face.
    axes: mat3x3f,
    size: vec2f,
    is_flowers: bool,
}

fn held(batch: Batch, own: Blade, seed: u32) -> Held {
    let swing = flutter(batch, own, seed);
    var size = vec2f(own.kind.x, 1.0) * own.length * sqrt(own.color.a * own.detail);
    let opening = own.blossom - 0.5 - 0.3 * swing.z;
    if IN_FLOWER {
        size = select(size, size.yy * sqrt(own.kind.y / FLOWERS_AREA), opening > 0.0) * saturate(12.0 * abs(opening));
    }
    let axis = unit(own.axis + own.stream + own.normal * 0.6 * swing.y);
    var side = unit(cross(axis, own.normal));
    // The tangent of half its twist.
    let twist = 0.5 * swing.x + 2.5 * own.turned * swing.z;
    side = unit(side * (1.0 - twist * twist) + cross(side, axis) * 2.0 * twist);
    return Held(own.center - own.axis * 0.5 * size.y, mat3x3f(side, axis, cross(side, axis)), size, IN_FLOWER && opening > 0.0);
}

@vertex
fn leaf_vertex(@builtin(vertex_index) vertex: u32, batch: Batch) -> Leaf {
    let first = batch.items.x + 3u * min(vertex >> 2u, batch.items.y - 1u);
    let own = blade(batch, first, false);
    let leaf = held(batch, own, load(first + 1u).x);
    let corner = unit_corner(vertex & 3u) - vec2f(0.5, 0.0);
    let point = leaf.base + leaf.axes * vec3f(corner * leaf.size, 0.0);
    let is_front = dot(leaf.axes[2], own.toward) > 0.0;
    let near = smoothstep(14.0, 40.0, leaf.size.y * own.scale);
    return Leaf(
        select(NOWHERE, project(point), leaf.size.y > 0.0 && vertex >> 2u < batch.items.y),
        vec3f(corner, dot(point, u.axes[2])),
        vec4f(select(own.back, own.color.rgb, is_front), near - 2.0 * f32(leaf.is_flowers)),
        vec4f(select(-leaf.axes[2], leaf.axes[2], is_front), own.kind.z * select(0.35, 1.0, is_front)),
        vec4f(select(-leaf.axes[0], leaf.axes[0], is_front) * near, thinness(true, own.depths.x)),
        to_bytes(select(own.ambient.zwxy, own.ambient, is_front)),
    );
}

// The share of its card that a bunch of flowers covers.
const FLOWERS_AREA = 0.42;

// A place on a card that shows three flowers, as the place on the nearest of them.
fn on_flower(place: vec2f) -> vec2f {
    let is_upper = place.y > 0.5 + 0.5 * abs(place.x) - 0.06;
    let offset = select(vec2f(abs(place.x) - 0.25, place.y - 0.27), place - vec2f(0.0, 0.73), is_upper);
    return mat2x2f(0.8, 0.6, -0.6, 0.8) * offset * 1.9 + vec2f(0.0, 0.5);
}

fn cut_out(place: vec2f, is_flowers: bool) {
    var inside = outline(SHAPE, place, vec2f(1000.0));
    if IN_FLOWER && is_flowers {
        inside = outline(BLOSSOM, on_flower(place), vec2f(1000.0));
    }
    if inside < 0.5 {
        discard;
    }
}

@fragment
fn leaf_fragment(leaf: Leaf) -> Surface {
    let is_flowers = IN_FLOWER && leaf.color.a < 0.0;
    cut_out(leaf.place.xy, is_flowers);
    let across = abs(leaf.place.x);
    var color = leaf.color.rgb;
    if SHAPE == BLOSSOM || is_flowers {
        let place = select(leaf.place.xy, on_flower(leaf.place.xy), is_flowers);
        color *= mix(vec3f(1.0), HEART, (leaf.color.a + 2.0 * f32(is_flowers)) * saturate(1.6 - 9.0 * length(place - vec2f(0.0, 0.5))));
    } else {
        let veins = max(1.0 - 45.0 * across, 0.5 * (zigzag(7.0 * leaf.place.y - 6.0 * across) * 9.0 - 8.0));
        color *= 1.0 + leaf.color.a * 0.22 * (saturate(veins) - 0.1);
    }
    // It is folded a little along its midrib.
    let normal = leaf.normal.xyz - leaf.side.xyz * (0.3 * sign(leaf.place.x) - 0.7 * leaf.place.x);
    return packed(bitcast<u32>(leaf.place.z), to_bytes(vec4f(color, leaf.side.w)), to_signed_bytes(vec4f(0.9 * normal, leaf.normal.w)), leaf.ambient);
}

@fragment
fn leaf_shadow(leaf: Leaf) {
    cut_out(leaf.place.xy, leaf.color.a < 0.0);
}

struct Tuft {
    @builtin(position) position: vec4f,
    // From the middle of the spray, whose side is 1.
    @location(0) place: vec2f,
    // How many of the spray's leaves it shows, and the square of the radius within which it has no gaps.
    @location(1) @interpolate(flat, either) cover: vec2f,
    // Its leaves' mean, and how far they stray from that.
    @location(2) @interpolate(flat, either) normal: vec4f,
    // Then its gloss.
    @location(3) @interpolate(flat, either) toward: vec4f,
    // Its z as the camera has that, the colour of the leaves that show their upper face and the light on them, and the
    // colour of the others.
    @location(4) @interpolate(flat, either) words: vec4u,
}

// Twin of `Projection::leaf` in src/export/projection/mod.rs.
@vertex
fn tuft_vertex(@builtin(vertex_index) vertex: u32, batch: Batch) -> Tuft {
    let first = batch.items.x + 3u * min(vertex >> 2u, batch.items.y - 1u);
    let own = blade(batch, first, true);
    let more = bitcast<vec2f>(load(first + 2u).xy & vec2u(0xffff0000u, 0xffffffffu));
    let mean = own.normal * (1.0 - 0.9 * own.turned);
    let size_px = batch.sizes.y * own.scale / u.thresholds.y;
    let stray = saturate(1.0 - dot(mean, mean));
    let facing = dot(mean, own.toward);
    let shown = sqrt(facing * facing + 0.27 * stray) / FORESHORTENING;
    let count = more.x * own.color.a * (1.0 - own.detail) * thinned(more.y, size_px * size_px) * shown;
    // Leaves too small to be told apart are fewer and larger.
    let least = 0.2 * u.thresholds.y / max(own.length * own.scale, 1e-9);
    let swell = max(max(1.0, count / SPRAY_LEAVES), min(least * least, count / 3.0));
    // What is hardly seen only has to hide the sky, and a solid disc does that in a third of the pixels.
    let solid = saturate(own.depths.y - u.hidden_depth);
    let leaves = count / swell * (1.0 - solid * (1.0 - own.kind.w));
    let core = solid * count / swell * own.kind.y * FORESHORTENING / (0.5 * TAU);
    let reach = mix(spray_radius(ceil(leaves), own.kind), sqrt(core), solid * solid);
    let leaf_share = 0.499 / spray_radius(SPRAY_LEAVES, own.kind);
    let swing = flutter(batch, own, bitcast<u32>(more.y));
    let draw = random(bitcast<u32>(more.y) + 1u);
    let lean = own.axis + own.stream + (draw.xyz - 0.5) * 0.5;
    let right = unit(cross(lean, own.toward));
    let up = cross(own.toward, right);
    let corner = (unit_corner(vertex & 3u) * 2.0 - 1.0) * reach;
    let moved = corner * sqrt(swell) + 0.2 * swing.xy;
    let point = own.center + (right * moved.x + up * moved.y) * own.length;
    let thin = thinness(true, own.depths.x);
    let mirrored = corner * vec2f(select(-1.0, 1.0, draw.w > 0.5), 1.0);
    return Tuft(
        select(NOWHERE, project(point), count * own.length > 0.0 && vertex >> 2u < batch.items.y),
        mirrored * leaf_share,
        vec2f(min(leaves - 0.06, SPRAY_LEAVES - 0.2), core * leaf_share * leaf_share),
        vec4f(mean + 0.4 * (right * swing.x + up * swing.y), 2.0 * sqrt(stray)),
        vec4f(own.toward, own.kind.z),
        vec4u(bitcast<u32>(dot(own.center, u.axes[2])), to_bytes(vec4f(own.color.rgb, thin)), to_bytes(own.ambient), to_bytes(vec4f(own.back, thin))),
    );
}

// In leaves' lengths. Twin of `Spray::radius`.
fn spray_radius(leaves: f32, kind: vec4f) -> f32 {
    return sqrt((leaves - 1.0) * kind.y * FORESHORTENING / (0.5 * TAU * kind.w)) + 0.5;
}

// The number of the leaf that is there.
fn spray_at(tuft: Tuft) -> f32 {
    let turn = textureSampleLevel(first_picture, nearest, tuft.place + 0.5, 0.0).x * (255.0 / 256.0 * SPRAY_LEAVES);
    if turn >= tuft.cover.x && dot(tuft.place, tuft.place) >= tuft.cover.y {
        discard;
    }
    return floor(turn + 0.01);
}

@fragment
fn tuft_fragment(tuft: Tuft) -> Surface {
    // However many leaves it shows, their tilts are spread evenly.
    let tilt = fract(spray_at(tuft) * vec3f(0.8191725, 0.6710436, 0.5497005) + vec3f(0.6, 0.7, 0.3)) - 0.5;
    let own = tuft.normal.xyz + tilt * tuft.normal.w;
    let is_front = dot(own, tuft.toward.xyz) > 0.0;
    // A leaf that faces the eye shows more of itself.
    let normal = select(-own, own, is_front) + tuft.toward.xyz * 0.12 * tuft.normal.w;
    let ambient = tuft.words.z;
    return packed(
        tuft.words.x,
        select(tuft.words.w, tuft.words.y, is_front),
        to_signed_bytes(vec4f(0.6 * normal, tuft.toward.w * select(0.35, 1.0, is_front))),
        select((ambient << 16u) | (ambient >> 16u), ambient, is_front),
    );
}

@fragment
fn tuft_shadow(tuft: Tuft) {
    _ = spray_at(tuft);
}
