// Draws leaves with the hardware rasteriser, each as one alpha-tested quad. Where there are compute shaders, this is
// only for leaves that are too large for the compute rasteriser.
//
// A leaf's `uv` runs from -0.5 to 0.5 across it, and from 0 at its base to 1 at its tip. Colours are square roots of
// albedos.

#import outlines.wgsl
#import pixel.wgsl
#import volume/lib/blossom.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/direct_uniforms.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/leaf.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/uniforms.wgsl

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
    // Packed for the G-buffer. x: ambient occlusion. y: motion.
    @location(4) @interpolate(flat, either) words: vec2u,
    @location(5) @interpolate(flat, either) micro_shadow: f32,
}

// The veins and the fold fade in between these lengths of a leaf.
const LEAF_VEINS_START_PX = 18.0;
const LEAF_VEINS_FULL_PX = 40.0;

@vertex
fn leaf_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> LeafVaryings {
    let batch = unpack_batch(attributes);
    let species = load_species(batch);
    let item = load_drawn_leaf(batch, vertex >> 2u);
    let leaf = leaf_frame(batch, species, item);
    let uv = unit_corner(vertex & 3u) - vec2f(0.5, 0.0);
    let point = leaf.base + leaf.axes * vec3f(uv * leaf.size, 0.0);
    let is_front = dot(leaf.axes[2], item.to_viewer) > 0.0;
    let detail_fade = smoothstep(LEAF_VEINS_START_PX, LEAF_VEINS_FULL_PX, leaf.size.y * samples_per_unit_at(item.center));
    let gloss = species.gloss * select(UNDERSIDE_GLOSS_SHARE, 1.0, is_front);
    return LeafVaryings(
        select(CULLED_POSITION, project(point), leaf.size.y > 0.0),
        vec3f(uv, dot(point, u.camera_axes[2])),
        vec4f(select(item.back_color, item.color, is_front), with_flowers_flag(detail_fade, leaf.is_flowers)),
        vec4f(select(-leaf.axes[2], leaf.axes[2], is_front), gloss),
        vec4f(select(-leaf.axes[0], leaf.axes[0], is_front) * detail_fade, encode_translucency(true, item.sun_depth)),
        vec2u(
            pack_unorm(select(item.ambient.zwxy, item.ambient, is_front)),
            pack_motion(dot(item.center, u.camera_axes[2]), item.motion),
        ),
        item.micro_shadow,
    );
}

// Discards the fragment if it lies outside the leaf or the flowers.
fn alpha_test(uv: vec2f, is_flowers: bool) {
    if !is_on_leaf(uv, is_flowers) {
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
    } else if SHAPE != TUFT {
        let wave = zigzag(LEAF_VEINS_ALONG * uv.y - LEAF_VEINS_ACROSS * across);
        let side_veins = wave * LEAF_VEIN_SHARPNESS - (LEAF_VEIN_SHARPNESS - 1.0);
        let veins = max(1.0 - LEAF_MIDRIB_SHARPNESS * across, 0.5 * side_veins);
        color *= 1.0 + leaf.color.a * LEAF_VEIN_CONTRAST * (saturate(veins) - LEAF_VEIN_MEAN);
    }
    let normal = leaf.normal.xyz - leaf.side.xyz * (LEAF_FOLD_SLOPE * sign(uv.x) - LEAF_ARCH_CURVATURE * uv.x);
    return gbuffer_texel(
        bitcast<u32>(leaf.uv_depth.z),
        pack_unorm(vec4f(color, leaf.side.w)),
        pack_normal(normal, leaf.micro_shadow, leaf.normal.w),
        leaf.words.x,
        leaf.words.y,
    );
}

@fragment
fn leaf_shadow(leaf: LeafVaryings) {
    alpha_test(leaf.uv_depth.xy, has_flowers_flag(leaf.color.a));
}
