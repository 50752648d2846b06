// Draws the finest LOD of foliage: leaf blades that are folded, curled and veined, on their stalks. A needle parts into
// a bunch of needles, and a flower gets stamens. All of this fades in as a leaf grows past `u.blade_px`.
//
// A leaf's `uv` runs from -0.5 to 0.5 across it, and from 0 at its base to 1 at its tip. `closeness` is the weight of
// the fade, from 0 to 1. Colours are square roots of albedos.

#import outlines.wgsl
#import pixel.wgsl
#import volume/geometry/leaves.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/blossom.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/leaf.wgsl
#import volume/lib/math.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/uniforms.wgsl

// A leaf has two halves of four rows, and a stalk. Must match `DrawKind::quads` in src/render/volume/meshlet.rs.
const QUADS = 9u;
const BLADE_ROWS = 4.0;
// What is one needle from afar is a bunch of this many, which spreads over this share of its length.
const NEEDLES = 7.0;
const NEEDLES_SPREAD = 0.6;

struct BladeVaryings {
    @builtin(position) position: vec4f,
    // xy: uv, whose y is negative on the stalk. z: the G-buffer's camera z. w: closeness.
    @location(0) uv_depth: vec4f,
    // The upper face's normal, not normalized.
    @location(1) normal: vec3f,
    // rgb: the upper face's colour. a: gloss.
    @location(2) @interpolate(flat, either) color: vec4f,
    // rgb: the underside's colour. a: the G-buffer's `encode_translucency`.
    @location(3) @interpolate(flat, either) back_color: vec4f,
    // xyz: the direction across the leaf. w: the leaf's random number from 0 to 1, encoded by `with_flowers_flag`.
    @location(4) @interpolate(flat, either) side: vec4f,
    // xyz: the direction to the viewer. w: the leaf's width over its length.
    @location(5) @interpolate(flat, either) to_viewer: vec4f,
    // Packed for the G-buffer. x: ambient occlusion, as the upper face has it. y: motion.
    @location(6) @interpolate(flat, either) words: vec2u,
    @location(7) @interpolate(flat, either) micro_shadow: f32,
}

// `closeness` reaches 1 at this multiple of `u.blade_px`.
const BLADE_FADE_END = 1.7;
// The fold and the curl are slopes. Each is random over its range, and starts below 0 by its bias.
const BLADE_FOLD_RANGE = 0.8;
const BLADE_FOLD_BIAS = 0.15;
const BLADE_CURL_RANGE = 1.1;
const BLADE_CURL_BIAS = 0.25;
const NEEDLE_CURL_SHARE = 0.25;
// The height of a curl's parabola at the leaf's middle, in leaf lengths, which leaves its two ends in place.
const BLADE_CURL_HEIGHT = 0.25;
// Where a rule has placed the leaves, they move by only this share of their curl. Their normals show all of it.
const BLADE_FIXED_CURL_SHARE = 0.15;
// The share of its pallor that an underside shows when it is close, even with no wind.
const BLADE_PALLOR_SHARE = 0.3;

// The longest stalk that can be stored, in leaf lengths. Must match the constant in src/world/mesh/foliage.rs.
const LONGEST_STALK = 4.0;
// In leaf lengths: a stalk's width at the leaf, what it gains toward the twig, and how far it reaches into the leaf.
const STALK_WIDTH = 0.011;
const STALK_WIDENING = 0.006;
const STALK_OVERLAP = 0.03;
// Keeps uv.y negative over the whole stalk.
const STALK_UV_MARGIN = 0.01;

@vertex
fn blade_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> BladeVaryings {
    let batch = unpack_batch(attributes);
    let quad = (vertex >> 2u) % QUADS;
    let species = load_species(batch);
    let item = load_drawn_leaf(batch, (vertex >> 2u) / QUADS);
    var leaf = leaf_frame(batch, species, item);
    let rand = random(item.seed + 1u);
    let full_length_px = batch.scale * item.full_length * samples_per_unit_at(item.center);
    let closeness = smoothstep(1.0, BLADE_FADE_END, full_length_px / u.blade_px);
    let aspect = leaf.size.x / (leaf.size.y + EPSILON_LEAF_LENGTH);
    if SHAPE == NEEDLE {
        leaf.size.x = mix(leaf.size.x, max(leaf.size.x, NEEDLES_SPREAD * leaf.size.y), closeness);
    }
    let corner = unit_corner(vertex & 3u);
    var uv = vec2f(corner.x * (f32(quad & 1u) - 0.5), (f32(quad >> 1u) + corner.y) / BLADE_ROWS);

    // The halves rise from the midrib (fold), the tip droops (curl), and the whole leaf is a little twisted.
    let fold = closeness * (BLADE_FOLD_RANGE * rand.x - BLADE_FOLD_BIAS) * f32(!leaf.is_flowers);
    let curl_share = select(1.0, NEEDLE_CURL_SHARE, SHAPE == NEEDLE || SHAPE == SHOOT || SHAPE == TUFT);
    let curl = closeness * (BLADE_CURL_RANGE * rand.y - BLADE_CURL_BIAS) * curl_share;
    let twist = closeness * (rand.z - 0.5) * 2.0;
    let from_center = (uv - vec2f(0.0, 0.5)) * leaf.size;
    let arch = BLADE_CURL_HEIGHT * leaf.size.y - from_center.y * (uv.y - 0.5);
    let lift = fold * abs(from_center.x) + curl * arch + twist * from_center.x * (uv.y - 0.5);
    // Bit 24 of the stalk's word says whether the leaf may curl. See `stalk` in
    // src/world/mesh/foliage.rs.
    let lift_share = select(BLADE_FIXED_CURL_SHARE, 1.0, ((item.stalk >> 24u) & 1u) == 1u);
    var point = leaf.base + leaf.axes * vec3f(uv * leaf.size, lift * lift_share);
    let lift_gradient = vec2f(
        fold * (2.0 * f32(quad & 1u) - 1.0) + twist * (uv.y - 0.5),
        twist * uv.x * aspect - 2.0 * curl * (uv.y - 0.5),
    );
    var normal = leaf.axes * vec3f(-lift_gradient, 1.0);

    if quad == QUADS - 1u {
        // The stalk is a ribbon that faces the viewer, from the leaf's base to its twig.
        let rest_stalk = unpack_snorm(item.stalk).xyz * LONGEST_STALK;
        let posed_stalk = direction_to_view(batch, item.pose, rest_stalk) * item.length;
        // A leaf shrinks about its centre, so its stalk must grow to meet it.
        let shrinkage = item.axis * 0.5 * (item.length - leaf.size.y) * f32(any(rest_stalk != vec3f(0.0)));
        let to_twig = posed_stalk - shrinkage;
        let across = safe_normalize(cross(to_twig, item.to_viewer)) * (corner.x - 0.5);
        let width = closeness * min(leaf.size.y, item.length) * (STALK_WIDTH + STALK_WIDENING * corner.y);
        let overlap = leaf.axes[1] * STALK_OVERLAP * leaf.size.y * (1.0 - corner.y);
        point = leaf.base + overlap + to_twig * corner.y + across * width;
        normal = item.to_viewer + 2.0 * across;
        uv = vec2f(0.0, -STALK_UV_MARGIN - corner.y);
    }
    let back_color = mix(item.back_color, pale_underside(item.color), BLADE_PALLOR_SHARE * item.pallor * closeness);
    return BladeVaryings(
        select(CULLED_POSITION, project(point), leaf.size.y > 0.0),
        vec4f(uv, dot(point, u.camera_axes[2]), closeness),
        normal,
        vec4f(item.color, species.gloss),
        vec4f(back_color, encode_translucency(true, item.sun_depth)),
        vec4f(leaf.axes[0], with_flowers_flag(rand.w, leaf.is_flowers)),
        vec4f(item.to_viewer, aspect),
        vec2u(pack_unorm(item.ambient), pack_motion(dot(item.center, u.camera_axes[2]), item.motion)),
        item.micro_shadow,
    );
}

// The coordinate across a needle runs from -1 to 1. This value, beyond that range, means that no needle is there.
const NEEDLE_MISS = 9.0;
// Turns a leaf's random number into a seed.
const NEEDLE_SEED_RANGE = 999.0;
const EPSILON_NEEDLE_WIDTH = 1e-6;

// A bunch fans out from its base, where it keeps this share of its width.
const BUNCH_BASE_WIDTH = 0.02;
// A needle of a bunch is shorter by up to this share, has this share of the single needle's width, and tapers over its
// last fifth.
const BUNCH_LENGTH_JITTER = 0.25;
const BUNCH_NEEDLE_WIDTH = 0.8;
const BUNCH_TIP_TAPER = 5.0;

// The coordinate across the needle at `uv`, in a fan-shaped bunch. It lies from -1 to 1 if a needle is there.
fn across_bunch_needle(uv: vec2f, closeness: f32, aspect: f32, leaf_rand: f32) -> f32 {
    // Both widths are in leaf lengths.
    let quad_width = mix(aspect, max(aspect, NEEDLES_SPREAD), closeness);
    let fan_width = mix(aspect, quad_width * max(uv.y, BUNCH_BASE_WIDTH), closeness);
    // The whole part numbers the needle, and the fraction runs across its lane.
    let lane = (uv.x * quad_width / fan_width + 0.5) * NEEDLES;
    let rand = random(u32(max(lane, 0.0)) + u32(leaf_rand * NEEDLE_SEED_RANGE));
    let along = uv.y / (1.0 - BUNCH_LENGTH_JITTER * closeness * rand.x);
    let close_profile = BUNCH_NEEDLE_WIDTH * sqrt(saturate(BUNCH_TIP_TAPER - BUNCH_TIP_TAPER * along));
    let half_width = 0.5 * aspect / fan_width * mix(1.0 - along * along, close_profile, closeness);
    let offset = fract(lane) - 0.5 - (rand.y - 0.5) * saturate(1.0 - 2.0 * half_width);
    return select(NEEDLE_MISS, offset / max(half_width, EPSILON_NEEDLE_WIDTH), lane > 0.0 && lane < NEEDLES);
}

// The needles on each side of a shoot, in each of its two layers.
const SHOOT_NEEDLES = 19.0;
// In lanes, which hold one needle each: how far the needles sweep forward per unit of uv.x, what the upper layer adds
// to that, how far each side is staggered, and an offset that keeps the lanes' numbers positive.
const SHOOT_SWEEP = 3.5;
const SHOOT_LAYER_SWEEP = 5.0;
const SHOOT_STAGGER = 0.4;
const SHOOT_FIRST_LANE = 9.0;
const SHOOT_SEEDS_PER_LAYER = 50.0;
const SHOOT_SEEDS_PER_SIDE = 20.0;
// The needles shorten toward both ends of the shoot. Each line is a slope in uv.y (x) and an intercept (y).
const SHOOT_BASE_TAPER = vec2f(4.0, 0.2);
const SHOOT_TIP_TAPER = vec2f(5.0, 5.2);
// The shares by which a needle is shorter at random, and in the upper layer.
const SHOOT_LENGTH_JITTER = 0.2;
const SHOOT_LAYER_SHORTENING = 0.15;
// In lanes: how far a needle's tip strays, and the needle's half-width. It tapers over its last sixth.
const SHOOT_NEEDLE_JITTER = 0.4;
const SHOOT_NEEDLE_HALF_WIDTH = 0.29;
const SHOOT_NEEDLE_TAPER = 6.0;
// In uv.
const SHOOT_STEM_HALF_WIDTH = 0.04;

// The coordinate across the needle or the stem at `uv`, on a conifer's shoot with two layers of needles. It lies from
// -1 to 1 if either is there.
fn across_shoot_needle(uv: vec2f, leaf_rand: f32) -> f32 {
    var topmost = NEEDLE_MISS;
    for (var layer = 0.0; layer < 2.0; layer += 1.0) {
        let sweep = (SHOOT_SWEEP + SHOOT_LAYER_SWEEP * layer) * abs(uv.x);
        let lane = SHOOT_NEEDLES * uv.y - sweep + SHOOT_STAGGER * sign(uv.x) + SHOOT_FIRST_LANE;
        let layer_seed = leaf_rand * NEEDLE_SEED_RANGE + SHOOT_SEEDS_PER_LAYER * layer;
        let rand = random(u32(lane) + u32(layer_seed + SHOOT_SEEDS_PER_SIDE * sign(uv.x) + SHOOT_SEEDS_PER_SIDE));
        let taper = min(SHOOT_BASE_TAPER.x * uv.y + SHOOT_BASE_TAPER.y, SHOOT_TIP_TAPER.y - SHOOT_TIP_TAPER.x * uv.y);
        let length_share = 1.0 - SHOOT_LENGTH_JITTER * rand.x - SHOOT_LAYER_SHORTENING * layer;
        let along = abs(uv.x) / (0.5 * min(taper, 1.0) * length_share);
        let offset = fract(lane) - 0.5 - (rand.y - 0.5) * SHOOT_NEEDLE_JITTER * along;
        let half_width = SHOOT_NEEDLE_HALF_WIDTH * sqrt(saturate(SHOOT_NEEDLE_TAPER - SHOOT_NEEDLE_TAPER * along));
        let across = offset / (half_width + EPSILON_NEEDLE_WIDTH);
        topmost = select(topmost, across, abs(across) < 1.0);
    }
    return select(topmost, uv.x / SHOOT_STEM_HALF_WIDTH, abs(uv.x) < SHOOT_STEM_HALF_WIDTH);
}

const STALK_LEAF_END_COLOR = vec3f(0.3, 0.33, 0.13);
const STALK_TWIG_END_COLOR = vec3f(0.25, 0.22, 0.12);

// A flower has a ring of 16 stamens, which lie where a triangle wave exceeds the threshold. Radii are in uv.
const STAMENS_PER_RADIAN = 2.546;
const STAMEN_THRESHOLD = 0.55;
const STAMEN_RING_RADIUS = 0.2;
const STAMEN_RING_HALF_WIDTH = 0.025;
const STAMEN_COLOR = vec3f(0.8, 0.62, 0.15);
const PISTIL_PEAK = 3.0;
const PISTIL_FALLOFF = 50.0;
const PISTIL_COLOR = vec3f(0.45, 0.5, 0.15);
// The normal shows a flower as a shallow cup, and a needle as round.
const FLOWER_CUP_CURVATURE = 1.3;
const NEEDLE_ROUNDNESS = 0.7;
const TUFT_ROUNDNESS = 1.5;

// Side veins per leaf length. They sweep toward the tip, and the two sides are staggered by a share of their spacing.
const BLADE_VEINS = 7.0;
const BLADE_LOBED_VEINS = 4.5;
const BLADE_VEIN_SWEEP = 0.85;
const BLADE_VEIN_STAGGER = 0.2;
// On a round or palmate leaf, the veins radiate from this uv.y.
const BLADE_RADIAL_VEIN_ORIGIN = 0.35;
const BLADE_VEINS_PER_RADIAN = 0.8;
// The midrib's sharpness per unit of uv is x at the base, and gains y toward the tip.
const BLADE_MIDRIB_SHARPNESS = vec2f(90.0, 120.0);
// A side vein is the top tenth of a triangle wave.
const BLADE_VEIN_SHARPNESS = 14.0;
const BLADE_VEIN_THRESHOLD = 12.6;
const BLADE_SIDE_VEIN_STRENGTH = 0.6;
const BLADE_VEIN_TINT = vec3f(1.28, 1.2, 1.1);
const BLADE_BETWEEN_VEINS_TINT = vec3f(0.98);
// Mottling: repeats of the noise per unit of uv, each leaf's offset in the noise, and the contrasts of two channels.
const MOTTLE_FREQUENCY = vec2f(0.3, 0.45);
const MOTTLE_OFFSET_RANGE = 7.0;
const MOTTLE_CONTRAST = vec2f(0.22, 0.18);
// Damage is noise that is raised toward the edge and on some leaves. As it grows, a spot browns and is then eaten away.
const DAMAGE_EDGE_WEIGHT = 0.35;
const DAMAGE_LEAF_WEIGHT = 0.3;
const DAMAGE_BIAS = 0.52;
const DAMAGE_BROWNING = -0.02;
const DAMAGE_HOLE = 0.05;
const DAMAGE_TINT = vec3f(0.85, 0.72, 0.9);
// The normal shows the blade puffed up between its veins.
const BLADE_PUFF_SLOPE = 0.3;

@fragment
fn blade_fragment(leaf: BladeVaryings) -> GBufferTexel {
    let uv = leaf.uv_depth.xy;
    let closeness = leaf.uv_depth.w;
    let side = leaf.side.xyz;
    let leaf_rand = without_flowers_flag(leaf.side.w);
    let is_flowers = has_flowers_flag(leaf.side.w);
    let is_front = dot(leaf.normal, leaf.to_viewer.xyz) > 0.0;
    var color = select(leaf.back_color.rgb, leaf.color.rgb, is_front);
    var normal = safe_normalize(leaf.normal);
    if uv.y < 0.0 {
        color = mix(STALK_LEAF_END_COLOR, STALK_TWIG_END_COLOR, -uv.y);
    } else if SHAPE == BLOSSOM || is_flowers {
        alpha_test(uv, is_flowers);
        let offset = select(uv, flower_uv(uv), is_flowers) - vec2f(0.0, 0.5);
        let radius = length(offset);
        let spokes = zigzag(STAMENS_PER_RADIAN * atan2(offset.x, offset.y + EPSILON_POSITIVE));
        let is_stamen = spokes > STAMEN_THRESHOLD && abs(radius - STAMEN_RING_RADIUS) < STAMEN_RING_HALF_WIDTH;
        color *= mix(vec3f(1.0), HEART, flower_heart(radius));
        color = mix(color, STAMEN_COLOR, closeness * f32(is_stamen));
        color = mix(color, PISTIL_COLOR, closeness * saturate(PISTIL_PEAK - PISTIL_FALLOFF * radius));
        normal -= closeness * FLOWER_CUP_CURVATURE * (side * offset.x + cross(normal, side) * offset.y);
    } else if SHAPE == TUFT {
        alpha_test(uv, false);
        normal += TUFT_ROUNDNESS * uv.x * side;
    } else if (SHAPE == NEEDLE || SHAPE == SHOOT) && closeness > 0.5 * leaf_rand * f32(SHAPE == SHOOT) {
        // Each shoot changes from its outline to single needles at its own closeness, so that they do not all pop.
        let across = select(
            across_shoot_needle(uv, leaf_rand),
            across_bunch_needle(uv, closeness, leaf.to_viewer.w, leaf_rand),
            SHAPE == NEEDLE,
        );
        if abs(across) > 1.0 {
            discard;
        }
        normal += NEEDLE_ROUNDNESS * across * select(cross(normal, side), side, SHAPE == NEEDLE);
    } else {
        alpha_test(uv, false);
        let across = abs(uv.x);
        let swept = uv.y - BLADE_VEIN_SWEEP * across + 0.5 * across * across;
        // The side veins lie at the whole values of `phase`.
        var phase = select(BLADE_VEINS, BLADE_LOBED_VEINS, SHAPE == LOBED) * swept + BLADE_VEIN_STAGGER * sign(uv.x);
        if is_radial(SHAPE) {
            phase = BLADE_VEINS_PER_RADIAN * atan2(uv.x, uv.y - BLADE_RADIAL_VEIN_ORIGIN + EPSILON_POSITIVE);
        }
        let mottle = noise(uv * MOTTLE_FREQUENCY + MOTTLE_OFFSET_RANGE * leaf_rand);
        let midrib = saturate(2.0 - across * (BLADE_MIDRIB_SHARPNESS.x + BLADE_MIDRIB_SHARPNESS.y * uv.y));
        let side_veins = saturate(zigzag(phase) * BLADE_VEIN_SHARPNESS - BLADE_VEIN_THRESHOLD - across);
        let veins = max(midrib, BLADE_SIDE_VEIN_STRENGTH * side_veins);
        let brightness = 1.0 + closeness * (MOTTLE_CONTRAST.x * mottle.y + MOTTLE_CONTRAST.y * mottle.w);
        color *= brightness * mix(BLADE_BETWEEN_VEINS_TINT, BLADE_VEIN_TINT, veins * (0.5 + 0.5 * closeness));
        let damage = mottle.z + DAMAGE_EDGE_WEIGHT * across + DAMAGE_LEAF_WEIGHT * leaf_rand - DAMAGE_BIAS;
        if damage * closeness > DAMAGE_HOLE {
            discard;
        }
        color = mix(color, color.ggb * DAMAGE_TINT, closeness * smoothstep(DAMAGE_BROWNING, DAMAGE_HOLE, damage));
        let puff = cross(normal, side) * (fract(phase) - 0.5) * BLADE_PUFF_SLOPE;
        normal += closeness * (puff + side * (LEAF_ARCH_CURVATURE * uv.x + 0.5 * mottle.x));
    }
    let gloss = leaf.color.a * select(UNDERSIDE_GLOSS_SHARE, 1.0, is_front);
    return gbuffer_texel(
        bitcast<u32>(leaf.uv_depth.z),
        pack_unorm(vec4f(color, leaf.back_color.a)),
        pack_normal(select(-normal, normal, is_front), leaf.micro_shadow, gloss),
        select((leaf.words.x << 16u) | (leaf.words.x >> 16u), leaf.words.x, is_front),
        leaf.words.y,
    );
}
