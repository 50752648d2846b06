// Loads a leaf, poses it in the wind, and colours it for the season. The hardware and the compute rasteriser share this.
//
// A leaf's `uv` runs from -0.5 to 0.5 across it, and from 0 at its base to 1 at its tip. Colours are square roots of
// albedos.

#import outlines.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/blossom.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/math.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/uniforms.wgsl

// The leaves' outline, which is one of the shapes that `outline` takes.
override SHAPE: u32 = 1u;

const EPSILON_LEAF_LENGTH = 1e-30;

// What all the leaves of one palette share.
struct Species {
    // A leaf's width over its length.
    aspect: f32,
    // A leaf's area over its squared length.
    area: f32,
    gloss: f32,
}

fn load_species(batch: Batch) -> Species {
    let texel = bitcast<vec4f>(textureLoad(frame_data, texel_at(batch.palette_texel), 0));
    return Species(texel.x, texel.y, texel.z);
}

// A leaf, posed in view space and coloured for the season.
struct Leaf {
    center: vec3f,
    // The direction from base to tip, and the upper face's normal.
    axis: vec3f,
    normal: vec3f,
    // The visibility of the sky and of the ground, from the upper face (xy) and from the underside (zw).
    ambient: vec4f,
    length: f32,
    // The length in plant space, when fully grown.
    full_length: f32,
    // The upper face's colour.
    color: vec3f,
    // The factor on the area, from the season, the year's growth and stochastic LOD.
    area_scale: f32,
    to_viewer: vec3f,
    // The optical depth of the foliage toward the sun.
    sun_depth: f32,
    // The result of `micro_shadow`.
    micro_shadow: f32,
    // The motion vector, in samples.
    motion: vec2f,
    // Seeds the leaf's random numbers.
    seed: u32,
    // See `stalk` in src/world/mesh/foliage.rs.
    stalk: u32,
    pose: Pose,
    // What the wind adds to `axis`.
    wind_bend: vec3f,
    // The amplitude of the flutter.
    flutter: f32,
    // How far the wind has turned the leaf over, from 0 to 1.
    overturn: f32,
    back_color: vec3f,
    // How much paler the underside is, from 0 to 1.
    pallor: f32,
    // How far the plant is in blossom, from 0 to 1, which sets the share of its leaves that are flowers.
    blossom: f32,
}

// The drag on a strand over its weight has a part that grows with the wind, and one that grows with its square.
const STRAND_LINEAR_DRAG = 0.1;
const STRAND_QUADRATIC_DRAG = 0.26;

// The direction in which a hanging strand trails in the wind, at `along` from 0 to 1 down its length. Must match
// `trail` in src/motion/air.rs.
fn trail(wind: vec3f, speed: f32, along: f32) -> vec3f {
    return safe_normalize(wind * (STRAND_LINEAR_DRAG + STRAND_QUADRATIC_DRAG * speed) * (0.5 + 0.5 * along) - vec3f(0.0, 1.0, 0.0));
}

const UNDERSIDE_COLOR_SHARE = 0.55;
const UNDERSIDE_GREY = vec3f(0.42, 0.43, 0.42);
const UNDERSIDE_GLOSS_SHARE = 0.35;

// The colour of the palest underside, for an upper face of this colour.
fn pale_underside(color: vec3f) -> vec3f {
    return UNDERSIDE_COLOR_SHARE * color + UNDERSIDE_GREY;
}

// A leaf that hangs this many of its lengths down a strand counts as halfway down.
const STRAND_HALFWAY_LEAF_LENGTHS = 8.0;
// How readily the wind bends a leaf and turns it over, for a unit of its species' flutter.
const LEAF_BEND_PER_FLUTTER = 1.6;
const LEAF_MAX_BEND = 0.8;
const LEAF_OVERTURN_PER_FLUTTER = 2.5;
// The wind speeds between which leaves turn over, in the unit of `Pose.wind`.
const LEAF_OVERTURN_START = 0.6;
const LEAF_OVERTURN_FULL = 1.7;
// A leaf shrinks away while the season's share of kept leaves falls by a twentieth. The margin keeps all in summer.
const LEAF_FALL_SHARPNESS = 20.0;
const LEAF_FALL_MARGIN = 1.05;
// The shadow map has each leaf as a flat quad. This depth bias keeps that from shading the leaf's own curled blade.
const LEAF_SHADOW_BIAS_LENGTHS = 0.15;

// Both must match the constants in src/world/mesh/foliage.rs.
const CROWDING_SHIFT = 25u;
const CROWDING_STEPS = 127.0;
// The shadow map resolves half of the shadows within a cluster when its texels are this many leaf lengths wide.
const CROWDING_HALF_RESOLVED_LENGTHS = 0.15;
// In a cluster with less crowding than this, a growing share of the neighbours are far enough for the shadow map.
const CROWDING_TIGHT = 0.55;
// The share of a cluster's inner shadows that shows with the sun to the side, and how much more toward the sun.
const CROWDING_SIDELIT_SHARE = 0.78;
const CROWDING_BACKLIT_GAIN = 0.45;

// Micro-shadowing: the share of the sun that a leaf's nearest neighbours leave it. They are too close for the shadow map
// and its bias. `crowding` is the fraction of the leaf that they hide.
fn micro_shadow(center: vec3f, leaf_length: f32, to_viewer: vec3f, crowding: f32) -> f32 {
    let texel_width = shadow_coords(center).w;
    let unresolved = texel_width / (texel_width + CROWDING_HALF_RESOLVED_LENGTHS * leaf_length);
    let shown = CROWDING_SIDELIT_SHARE - CROWDING_BACKLIT_GAIN * dot(to_viewer, u.sun_axes[2]);
    return 1.0 - crowding * min(crowding / CROWDING_TIGHT, 1.0) * unresolved * shown;
}

// Up to this crowding, the leaves that stochastic LOD keeps hide one another as much as all of them did. Beyond it they
// lose area at this rate, up to the limit.
const CROWDING_KEPT_BY_LOD = 0.35;
const CROWDING_AREA_LOSS_RATE = 3.0;
const CROWDING_MAX_AREA_LOSS = 0.9;

// The share of their summed area that the leaves of a bunch show, when one leaf stands for `count` of them. Must match
// `leaf_weight` in src/export/projection/lod.rs.
fn shown_share(count: f32, crowding: f32) -> f32 {
    let loss = clamp(CROWDING_AREA_LOSS_RATE * (crowding - CROWDING_KEPT_BY_LOD), 0.0, CROWDING_MAX_AREA_LOSS);
    return 1.0 - loss * (1.0 - inverseSqrt(max(count, 1.0)));
}

// Loads the leaf at `index` in a batch, and scales its area by `area_weight`. Must match `LeafTexels` in
// src/world/mesh/foliage.rs, and `Palette::texels` in src/world/palette.rs.
fn load_leaf(batch: Batch, index: u32, area_weight: f32) -> Leaf {
    let first = batch.first_texel + 3u * min(index, batch.item_count - 1u);
    // xyz: centre. w: the bone, the position along the bone, and the tint.
    let a = load(first);
    // x: normal. y: axis. z: ambient occlusion. w: the bent normal's x and y, and the length.
    let b = load(first + 1u);
    // x: how far the leaf hangs down a strand. y: its stalk and its crowding. zw: the year's growth.
    let c = load(first + 2u);
    let pose = pose_of(batch, a.w & 0xffffu);
    let along_bone = unpack_unorm(a.w).z;
    // w: a leaf's rank in the order of leaf fall.
    let axis = unpack_snorm(b.y);
    // w: the bent normal's z.
    let normal = unpack_snorm(b.x);
    let change = growth_change(c.zw);
    let size = bitcast<f32>(b.w & 0xffff0000u);
    let hang = bitcast<f32>(c.x);

    let palette_entry = textureLoad(frame_data, texel_at(batch.palette_texel + 5u + (a.w >> 27u)), 0);
    let color = unpack_unorm(palette_entry.x);
    // x: the share of their full length that the leaves have. y: the share of the leaves that is kept.
    let season = bitcast<vec2f>(palette_entry.yz);
    // x: half of the species' flutter. y: the underside's pallor. z: blossom.
    let traits = unpack_unorm(palette_entry.w);

    var item: Leaf;
    let speed = length(pose.wind);
    let down_strand = hang / (hang + STRAND_HALFWAY_LEAF_LENGTHS * size + EPSILON_LEAF_LENGTH);
    let trail_offset = (trail(pose.wind, speed, down_strand) + vec3f(0.0, 1.0, 0.0)) * hang;
    let rest = bitcast<vec3f>(a.xyz) + change.xyz;
    let stopped = stopped_by_walls(batch, rest, skin_point(pose, rest, along_bone) + trail_offset, size);
    // The wind is along the scene's axes, so the instance's heading must not turn the trail.
    item.center = plant_to_view(batch, stopped - trail_offset) + trail_offset * batch.scale;
    item.wind_bend = pose.wind * speed * min(LEAF_BEND_PER_FLUTTER * traits.x, LEAF_MAX_BEND);
    item.flutter = 2.0 * traits.x * speed / (speed + 1.0);
    let max_overturn = min(LEAF_OVERTURN_PER_FLUTTER * traits.x, 1.0);
    item.overturn = smoothstep(LEAF_OVERTURN_START, LEAF_OVERTURN_FULL, speed) * max_overturn;
    item.axis = direction_to_view(batch, pose, axis.xyz);
    item.normal = direction_to_view(batch, pose, normal.xyz);
    item.to_viewer = toward_viewer(item.center);
    let moved = displacement(batch, pose, rest, along_bone, growth_since_previous_frame(c.zw));
    item.motion = select(motion_vector(item.center, moved), MOTION_UNTRACKED, batch.untracked > 0.0);
    item.full_length = size;
    item.length = size * batch.scale * season.x * distance_fade(item.center);
    if SHADOW {
        item.center += moved * u.shadow_lead_frames - u.sun_axes[2] * item.length * LEAF_SHADOW_BIAS_LENGTHS;
    }

    item.ambient = unpack_unorm(b.z);
    let bent_normal = rotate_yaw(batch, vec3f(unpack_snorm(b.w).xy, normal.w));
    let visibility = 0.5 * dot(item.ambient, vec4f(1.0));
    let leafiness = season.x * season.x * season.y;
    item.sun_depth = depth_along(u.sun_axes[2], bent_normal, visibility) * leafiness;
    let crowding = f32(c.y >> CROWDING_SHIFT) / CROWDING_STEPS * leafiness;
    item.micro_shadow = micro_shadow(item.center, size * batch.scale, item.to_viewer, crowding);

    let kept = saturate((season.y * LEAF_FALL_MARGIN - axis.w) * LEAF_FALL_SHARPNESS);
    let shown_weight = area_weight * shown_share(area_weight, crowding);
    item.area_scale = color.a * kept * change.w * batch.fade * shown_weight * f32(index < batch.item_count);
    item.color = color.rgb;
    item.back_color = mix(color.rgb, pale_underside(color.rgb), traits.y * item.overturn);
    item.pallor = traits.y;
    item.blossom = traits.z;
    item.seed = b.x;
    item.stalk = c.y;
    item.pose = pose;
    return item;
}

// Stochastic LOD with a fixed subset: loads the leaf with this number among those that a batch draws. Every other one
// fades out as `batch.lod_scale` falls to 0, after which the stride can double unseen.
fn load_drawn_leaf(batch: Batch, number: u32) -> Leaf {
    let share = select(2.0 - batch.lod_scale, batch.lod_scale, (number & 1u) == 1u);
    return load_leaf(batch, number * u32(batch.stride), batch.stride * share);
}

const FLUTTER_AMPLITUDE = 0.2;
const FLUTTER_NOD_PER_TWIST = 0.6;

// A leaf's flutter, which is its own random mixture of four of its species' oscillators. x: twist. y: nod. z: a random
// number from -1 to 1 that is constant for the leaf.
fn flutter(batch: Batch, item: Leaf) -> vec3f {
    let weights = random(item.seed) * 2.0 - 1.0;
    let texel = batch.palette_texel + 1u + ((item.seed * 0x9e3779b1u) >> 30u);
    let oscillators = bitcast<vec4f>(textureLoad(frame_data, texel_at(texel), 0));
    let twist = dot(weights, oscillators);
    let nod = FLUTTER_NOD_PER_TWIST * dot(weights.yzwx * vec4f(1.0, -1.0, 1.0, -1.0), oscillators);
    return vec3f(vec2f(twist, nod) * FLUTTER_AMPLITUDE * item.flutter, weights.x);
}

// A leaf's quad in view space, after the wind has bent and twisted it.
struct LeafFrame {
    base: vec3f,
    // Unit vectors across the leaf, along it, and out of its upper face.
    axes: mat3x3f,
    // Width and length.
    size: vec2f,
    is_flowers: bool,
}

const LEAF_NOD_SCALE = 0.6;
// The tangent of half the greatest angle by which the wind turns a leaf over.
const LEAF_OVERTURN_TWIST = 2.5;

fn leaf_frame(batch: Batch, species: Species, item: Leaf) -> LeafFrame {
    let swing = flutter(batch, item);
    var size = vec2f(species.aspect, 1.0) * item.length * sqrt(item.area_scale);
    let opening = item.blossom - 0.5 - FLOWERS_OPENING_SPREAD * swing.z;
    if IN_FLOWER {
        let flowers_size = size.yy * sqrt(species.area / FLOWERS_AREA);
        size = select(size, flowers_size, opening > 0.0) * saturate(FLOWERS_OPENING_SHARPNESS * abs(opening));
    }
    let axis = safe_normalize(item.axis + item.wind_bend + item.normal * LEAF_NOD_SCALE * swing.y);
    var side = safe_normalize(cross(axis, item.normal));
    // The tangent of half the angle of twist, which gives the rotation without a sine or a cosine.
    let twist = 0.5 * swing.x + LEAF_OVERTURN_TWIST * item.overturn * swing.z;
    side = safe_normalize(side * (1.0 - twist * twist) + cross(side, axis) * 2.0 * twist);
    let base = item.center - item.axis * 0.5 * size.y;
    return LeafFrame(base, mat3x3f(side, axis, cross(side, axis)), size, IN_FLOWER && opening > 0.0);
}

// At this size `outline` has a hard edge, with no antialiasing.
const LEAF_SHARP_OUTLINE_PX = 1000.0;

// Whether `uv` lies within the outline of the leaf or of the flowers.
fn is_on_leaf(uv: vec2f, is_flowers: bool) -> bool {
    var coverage = outline(SHAPE, uv, vec2f(LEAF_SHARP_OUTLINE_PX));
    if IN_FLOWER && is_flowers {
        coverage = outline(BLOSSOM, flower_uv(uv), vec2f(LEAF_SHARP_OUTLINE_PX));
    }
    return coverage >= 0.5;
}
