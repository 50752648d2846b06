// Draws foliage at two LODs. A leaf is one alpha-tested quad that flutters in the wind. Leaves that are too small merge
// into a tuft, a billboard that shows enough leaves to have their area.
//
// A leaf's `uv` runs from -0.5 to 0.5 across it, and from 0 at its base to 1 at its tip. Colours are square roots of
// albedos.

#import outlines.wgsl
#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/blossom.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/math.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/uniforms.wgsl

// The leaves' outline, which is one of the shapes that `outline` takes.
override SHAPE: u32 = 1u;

const EPSILON_LEAF = 1e-9;
const EPSILON_LEAF_LENGTH = 1e-30;

// A leaf or a tuft, posed in view space and coloured for the season.
struct Foliage {
    center: vec3f,
    // The direction from base to tip, and the upper face's normal. A tuft has the means of its leaves.
    axis: vec3f,
    normal: vec3f,
    // The visibility of the sky and of the ground, from the upper face (xy) and from the underside (zw).
    ambient: vec4f,
    length: f32,
    // rgb: the upper face's colour. a: the share of the area that the season and the view leave.
    color: vec4f,
    // x: a leaf's width over its length. y: its area over its squared length. z: gloss. w: the density of a spray.
    species: vec4f,
    // The share of the foliage here that is drawn leaf by leaf, and not as tufts.
    detail: f32,
    to_viewer: vec3f,
    px_per_unit: f32,
    // The optical depth of the foliage toward the sun (x) and toward the viewer (y).
    optical_depths: vec2f,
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

// The drag on a strand for a unit of wind, beside the part that grows with the wind's square.
const STRAND_LINEAR_DRAG = 0.1;

// The direction in which a hanging strand trails in the wind, at `along` from 0 to 1 down its length. Must match
// `trail` in src/motion/air.rs.
fn trail(wind: vec3f, speed: f32, along: f32) -> vec3f {
    return safe_normalize(wind * (STRAND_LINEAR_DRAG + 0.5 * speed) * (0.5 + 0.5 * along) - vec3f(0.0, 1.0, 0.0));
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
// Leaves take over from tufts while they grow by this factor. Must match the constant in src/render/volume/cull.rs.
const HAND_OVER = 1.2;

// Loads the leaf or tuft that starts at texel `first`. Must match `LeafTexels` in src/world/mesh/foliage.rs,
// and `Palette::texels` in src/world/palette.rs.
fn load_foliage(batch: Batch, first: u32, is_tuft: bool) -> Foliage {
    // xyz: centre. w: the bone, the position along the bone, and the tint.
    let a = load(first);
    // x: normal. y: axis. z: ambient occlusion. w: the bent normal's x and y, and the length.
    let b = load(first + 1u);
    // x: how far the leaf hangs down a strand, and the number of leaves. y: stalk or LOD rank. zw: the year's growth.
    let c = load(first + 2u);
    let pose = pose_of(batch, a.w & 0xffffu);
    let along_bone = unpack_unorm(a.w).z;
    // w: a leaf's rank in the order of leaf fall, or the share of a tuft's area that its own leaves hide.
    let axis = unpack_snorm(b.y);
    // w: the bent normal's z.
    let normal = unpack_snorm(b.x);
    let change = growth_change(c.zw);
    let size = bitcast<f32>(b.w & 0xffff0000u);
    let hang = bitcast<f32>(c.x << 16u);

    let palette_entry = textureLoad(frame_data, texel_at(batch.palette_texel + 5u + (a.w >> 27u)), 0);
    let color = unpack_unorm(palette_entry.x);
    // x: the share of their full length that the leaves have. y: the share of the leaves that is kept.
    let season = bitcast<vec2f>(palette_entry.yz);
    // x: half of the species' flutter. y: the underside's pallor. z: blossom.
    let traits = unpack_unorm(palette_entry.w);

    var item: Foliage;
    let speed = length(pose.wind);
    let down_strand = hang / (hang + STRAND_HALFWAY_LEAF_LENGTHS * size + EPSILON_LEAF_LENGTH);
    let trail_offset = (trail(pose.wind, speed, down_strand) + vec3f(0.0, 1.0, 0.0)) * hang;
    let rest = bitcast<vec3f>(a.xyz) + change.xyz;
    let wall_margin = size * sqrt(bitcast<f32>(c.x & 0xffff0000u));
    let stopped = stopped_by_walls(batch, rest, skin_point(pose, rest, along_bone) + trail_offset, wall_margin);
    // The wind is along the scene's axes, so the instance's heading must not turn the trail.
    item.center = plant_to_view(batch, stopped - trail_offset) + trail_offset * batch.scale;
    item.wind_bend = pose.wind * speed * min(LEAF_BEND_PER_FLUTTER * traits.x, LEAF_MAX_BEND);
    item.flutter = 2.0 * traits.x * speed / (speed + 1.0);
    let max_overturn = min(LEAF_OVERTURN_PER_FLUTTER * traits.x, 1.0);
    item.overturn = smoothstep(LEAF_OVERTURN_START, LEAF_OVERTURN_FULL, speed) * max_overturn;
    item.axis = direction_to_view(batch, pose, axis.xyz);
    item.normal = direction_to_view(batch, pose, normal.xyz);
    item.to_viewer = toward_viewer(item.center);
    item.px_per_unit = samples_per_unit_at(item.center);
    item.length = size * batch.scale * season.x * distance_fade(item.center);

    item.ambient = unpack_unorm(b.z);
    let bent_normal = rotate_yaw(batch, vec3f(unpack_snorm(b.w).xy, normal.w));
    let visibility = 0.5 * dot(item.ambient, vec4f(1.0));
    let summer_depths = vec2f(
        depth_along(u.sun_axes[2], bent_normal, visibility),
        depth_along(item.to_viewer, bent_normal, visibility),
    );
    item.optical_depths = summer_depths * season.x * season.x * season.y;

    let kept = select(saturate((season.y * LEAF_FALL_MARGIN - axis.w) * LEAF_FALL_SHARPNESS), season.y, is_tuft);
    // The leaves of a tuft shade one another, which shows more as the camera looks toward the sun.
    let backlighting = 0.6 - 0.4 * dot(item.to_viewer, u.sun_axes[2]);
    let self_shadowing = backlighting * u.sun_light.g / (u.sun_light.g + u.sky_light.g + EPSILON_LEAF);
    let front_color = color.rgb * select(1.0, sqrt(1.0 - axis.w * self_shadowing), is_tuft);
    item.color = vec4f(front_color, color.a * kept * change.w * batch.fade);
    item.back_color = mix(front_color, pale_underside(front_color), traits.y * item.overturn);
    item.pallor = traits.y;
    item.blossom = traits.z;
    item.species = bitcast<vec4f>(textureLoad(frame_data, texel_at(batch.palette_texel), 0));
    item.detail = smoothstep(1.0, HAND_OVER, batch.reference_size * item.px_per_unit / u.min_leaf_px);
    return item;
}

const FLUTTER_AMPLITUDE = 0.2;
const FLUTTER_NOD_PER_TWIST = 0.6;

// A leaf's flutter, which is its own random mixture of four of its species' oscillators. x: twist. y: nod. z: a random
// number from -1 to 1 that is constant for the leaf.
fn flutter(batch: Batch, item: Foliage, seed: u32) -> vec3f {
    let weights = random(seed) * 2.0 - 1.0;
    let texel = batch.palette_texel + 1u + ((seed * 0x9e3779b1u) >> 30u);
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

fn leaf_frame(batch: Batch, item: Foliage, seed: u32) -> LeafFrame {
    let swing = flutter(batch, item, seed);
    var size = vec2f(item.species.x, 1.0) * item.length * sqrt(item.color.a * item.detail);
    let opening = item.blossom - 0.5 - FLOWERS_OPENING_SPREAD * swing.z;
    if IN_FLOWER {
        let flowers_size = size.yy * sqrt(item.species.y / FLOWERS_AREA);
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

// Every value is for the face that the viewer sees.
struct LeafVaryings {
    @builtin(position) position: vec4f,
    // xy: uv. z: the G-buffer's camera z.
    @location(0) uv_depth: vec3f,
    // rgb: colour. a: the strength of the veins from 0 to 1, encoded by `with_flowers_flag`.
    @location(1) @interpolate(flat, either) color: vec4f,
    // xyz: the normal. w: gloss.
    @location(2) @interpolate(flat, either) normal: vec4f,
    // xyz: the direction across the leaf, times the strength of its fold. w: the G-buffer's `encode_translucency`.
    @location(3) @interpolate(flat, either) side: vec4f,
    // Ambient occlusion, packed for the G-buffer.
    @location(4) @interpolate(flat, either) ambient: u32,
}

// The veins and the fold fade in between these lengths of a leaf.
const LEAF_VEINS_START_PX = 14.0;
const LEAF_VEINS_FULL_PX = 40.0;

@vertex
fn leaf_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> LeafVaryings {
    let batch = unpack_batch(attributes);
    let first = batch.first_texel + 3u * min(vertex >> 2u, batch.item_count - 1u);
    let item = load_foliage(batch, first, false);
    let leaf = leaf_frame(batch, item, load(first + 1u).x);
    let uv = unit_corner(vertex & 3u) - vec2f(0.5, 0.0);
    let point = leaf.base + leaf.axes * vec3f(uv * leaf.size, 0.0);
    let is_front = dot(leaf.axes[2], item.to_viewer) > 0.0;
    let detail_fade = smoothstep(LEAF_VEINS_START_PX, LEAF_VEINS_FULL_PX, leaf.size.y * item.px_per_unit);
    let gloss = item.species.z * select(UNDERSIDE_GLOSS_SHARE, 1.0, is_front);
    return LeafVaryings(
        select(CULLED_POSITION, project(point), leaf.size.y > 0.0 && vertex >> 2u < batch.item_count),
        vec3f(uv, dot(point, u.camera_axes[2])),
        vec4f(select(item.back_color, item.color.rgb, is_front), with_flowers_flag(detail_fade, leaf.is_flowers)),
        vec4f(select(-leaf.axes[2], leaf.axes[2], is_front), gloss),
        vec4f(select(-leaf.axes[0], leaf.axes[0], is_front) * detail_fade, encode_translucency(true, item.optical_depths.x)),
        pack_unorm(select(item.ambient.zwxy, item.ambient, is_front)),
    );
}

// At this size `outline` has a hard edge, with no antialiasing.
const LEAF_SHARP_OUTLINE_PX = 1000.0;

// Discards the fragment if it lies outside the leaf or the flowers.
fn alpha_test(uv: vec2f, is_flowers: bool) {
    var coverage = outline(SHAPE, uv, vec2f(LEAF_SHARP_OUTLINE_PX));
    if IN_FLOWER && is_flowers {
        coverage = outline(BLOSSOM, flower_uv(uv), vec2f(LEAF_SHARP_OUTLINE_PX));
    }
    if coverage < 0.5 {
        discard;
    }
}

// One over the midrib's half-width, in uv.
const LEAF_MIDRIB_SHARPNESS = 45.0;
// The side veins per unit of uv, along the leaf and across it. Each is the top ninth of a triangle wave.
const LEAF_VEINS_ALONG = 7.0;
const LEAF_VEINS_ACROSS = 6.0;
const LEAF_VEIN_SHARPNESS = 9.0;
const LEAF_VEIN_CONTRAST = 0.22;
// Subtracted from the veins, so that they leave the mean colour about the same.
const LEAF_VEIN_MEAN = 0.1;
// The normal shows each half of a leaf rising from the midrib at this slope, and arching over toward the edge.
const LEAF_FOLD_SLOPE = 0.3;
const LEAF_ARCH_CURVATURE = 0.7;
// Shortens the tilted normal, so that packing it does not clamp it.
const LEAF_NORMAL_SCALE = 0.9;

@fragment
fn leaf_fragment(leaf: LeafVaryings) -> GBufferTexel {
    let uv = leaf.uv_depth.xy;
    let is_flowers = has_flowers_flag(leaf.color.a);
    alpha_test(uv, is_flowers);
    let across = abs(uv.x);
    var color = leaf.color.rgb;
    if SHAPE == BLOSSOM || is_flowers {
        let radius = length(select(uv, flower_uv(uv), is_flowers) - vec2f(0.0, 0.5));
        color *= mix(vec3f(1.0), HEART, without_flowers_flag(leaf.color.a) * flower_heart(radius));
    } else {
        let wave = zigzag(LEAF_VEINS_ALONG * uv.y - LEAF_VEINS_ACROSS * across);
        let side_veins = wave * LEAF_VEIN_SHARPNESS - (LEAF_VEIN_SHARPNESS - 1.0);
        let veins = max(1.0 - LEAF_MIDRIB_SHARPNESS * across, 0.5 * side_veins);
        color *= 1.0 + leaf.color.a * LEAF_VEIN_CONTRAST * (saturate(veins) - LEAF_VEIN_MEAN);
    }
    let normal = leaf.normal.xyz - leaf.side.xyz * (LEAF_FOLD_SLOPE * sign(uv.x) - LEAF_ARCH_CURVATURE * uv.x);
    return gbuffer_texel(
        bitcast<u32>(leaf.uv_depth.z),
        pack_unorm(vec4f(color, leaf.side.w)),
        pack_snorm(vec4f(LEAF_NORMAL_SCALE * normal, leaf.normal.w)),
        leaf.ambient,
    );
}

@fragment
fn leaf_shadow(leaf: LeafVaryings) {
    alpha_test(leaf.uv_depth.xy, has_flowers_flag(leaf.color.a));
}

// A spray is the texture of numbered leaves that a tuft shows. These are its number of leaves, and the mean share of
// its face that each shows. Must match `LEAVES` and `FORESHORTENING` in src/world/spray.rs.
const SPRAY_LEAVES = 32.0;
const FORESHORTENING = 0.6;

struct TuftVaryings {
    @builtin(position) position: vec4f,
    // The offset from the middle of the spray's texture, whose side is 1.
    @location(0) uv: vec2f,
    // x: how many of the spray's leaves are shown. y: the squared radius within which the tuft has no gaps.
    @location(1) @interpolate(flat, either) cover: vec2f,
    // xyz: the leaves' mean normal. w: the spread of their normals.
    @location(2) @interpolate(flat, either) normal: vec4f,
    // xyz: the direction to the viewer. w: gloss.
    @location(3) @interpolate(flat, either) to_viewer: vec4f,
    // Packed for the G-buffer. x: camera z. y: the upper faces' colour. z: their ambient occlusion. w: the undersides'
    // colour.
    @location(4) @interpolate(flat, either) words: vec4u,
}

@vertex
fn tuft_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> TuftVaryings {
    let batch = unpack_batch(attributes);
    let first = batch.first_texel + 3u * min(vertex >> 2u, batch.item_count - 1u);
    let item = load_foliage(batch, first, true);
    // x: the number of leaves. y: LOD rank.
    let stored = bitcast<vec2f>(load(first + 2u).xy & vec2u(0xffff0000u, 0xffffffffu));
    let mean = item.normal * (1.0 - 0.9 * item.overturn);
    let size_px = batch.lod_scale * item.px_per_unit / u.min_tuft_px;
    let variance = saturate(1.0 - dot(mean, mean));
    let facing = dot(mean, item.to_viewer);
    let shown = sqrt(facing * facing + 0.27 * variance) / FORESHORTENING;
    let count = stored.x * item.color.a * (1.0 - item.detail) * lod_weight(stored.y, size_px * size_px) * shown;
    // Leaves too small to be told apart are drawn fewer and larger.
    let least = 0.2 * u.min_tuft_px / max(item.length * item.px_per_unit, 1e-9);
    let swell = max(max(1.0, count / SPRAY_LEAVES), min(least * least, count / 3.0));
    // A tuft deep in the crown only has to hide the sky, and a solid disc does that in a third of the pixels.
    let solid = saturate(item.optical_depths.y - u.tuft_solid_depth);
    let leaves = count / swell * (1.0 - solid * (1.0 - item.species.w));
    let core = solid * count / swell * item.species.y * FORESHORTENING / (0.5 * TAU);
    let reach = mix(spray_radius(ceil(leaves), item.species), sqrt(core), solid * solid);
    let uv_per_leaf = 0.499 / spray_radius(SPRAY_LEAVES, item.species);
    let swing = flutter(batch, item, bitcast<u32>(stored.y));
    let rand = random(bitcast<u32>(stored.y) + 1u);
    let lean = item.axis + item.wind_bend + (rand.xyz - 0.5) * 0.5;
    let right = safe_normalize(cross(lean, item.to_viewer));
    let up = cross(item.to_viewer, right);
    let corner = (unit_corner(vertex & 3u) * 2.0 - 1.0) * reach;
    let moved = corner * sqrt(swell) + 0.2 * swing.xy;
    let point = item.center + (right * moved.x + up * moved.y) * item.length;
    let thin = encode_translucency(true, item.optical_depths.x);
    let mirrored = corner * vec2f(select(-1.0, 1.0, rand.w > 0.5), 1.0);
    return TuftVaryings(
        select(CULLED_POSITION, project(point), count * item.length > 0.0 && vertex >> 2u < batch.item_count),
        mirrored * uv_per_leaf,
        vec2f(min(leaves - 0.06, SPRAY_LEAVES - 0.2), core * uv_per_leaf * uv_per_leaf),
        vec4f(mean + 0.4 * (right * swing.x + up * swing.y), 2.0 * sqrt(variance)),
        vec4f(item.to_viewer, item.species.z),
        vec4u(
            bitcast<u32>(dot(item.center, u.camera_axes[2])),
            pack_unorm(vec4f(item.color.rgb, thin)),
            pack_unorm(item.ambient),
            pack_unorm(vec4f(item.back_color, thin)),
        ),
    );
}

// The radius that holds a spray's first `leaves`, in leaf lengths. Must match `Spray::radius` in
// src/world/spray.rs.
fn spray_radius(leaves: f32, species: vec4f) -> f32 {
    return sqrt((leaves - 1.0) * species.y * FORESHORTENING / (0.5 * TAU * species.w)) + 0.5;
}

// Returns the number of the spray's leaf at this fragment, or discards the fragment if the tuft shows none there.
fn spray_at(tuft: TuftVaryings) -> f32 {
    let texel = textureSampleLevel(input_texture, nearest_sampler, tuft.uv + 0.5, 0.0).x;
    let number = texel * (255.0 / 256.0 * SPRAY_LEAVES);
    if number >= tuft.cover.x && dot(tuft.uv, tuft.uv) >= tuft.cover.y {
        discard;
    }
    return floor(number + 0.01);
}

@fragment
fn tuft_fragment(tuft: TuftVaryings) -> GBufferTexel {
    // A low-discrepancy sequence spreads the tilts evenly, however many leaves are shown.
    let tilt = fract(spray_at(tuft) * vec3f(0.8191725, 0.6710436, 0.5497005) + vec3f(0.6, 0.7, 0.3)) - 0.5;
    let leaf_normal = tuft.normal.xyz + tilt * tuft.normal.w;
    let is_front = dot(leaf_normal, tuft.to_viewer.xyz) > 0.0;
    // Visible normals lean toward the viewer, because a leaf that faces the viewer shows more of itself.
    let normal = select(-leaf_normal, leaf_normal, is_front) + tuft.to_viewer.xyz * 0.12 * tuft.normal.w;
    let ambient = tuft.words.z;
    return gbuffer_texel(
        tuft.words.x,
        select(tuft.words.w, tuft.words.y, is_front),
        pack_snorm(vec4f(0.6 * normal, tuft.to_viewer.w * select(0.35, 1.0, is_front))),
        select((ambient << 16u) | (ambient >> 16u), ambient, is_front),
    );
}

@fragment
fn tuft_shadow(tuft: TuftVaryings) {
    _ = spray_at(tuft);
}
