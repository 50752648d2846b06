// The layout of the G-buffer, which the geometry passes write for each sample and deferred lighting reads.

#import volume/lib/math.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/uniforms.wgsl

// The gloss that marks a matt surface on which no snow lies.
const GLOSS_SNOWLESS = -1.0;

// The parts of the byte that `encode_translucency` makes: its top bit, and the largest value of the other seven.
const THINNESS_TRANSLUCENT_BIT = 128.0;
const THINNESS_DEPTH_LEVELS = 127.0;
// The largest optical depth that those seven bits can record.
const THINNESS_MAX_SUN_DEPTH = 6.0;

// Encodes in one unorm byte whether a surface is translucent, and the optical depth of the foliage toward the sun.
fn encode_translucency(is_thin: bool, sun_depth: f32) -> f32 {
    let depth_bits = THINNESS_DEPTH_LEVELS * saturate(sun_depth / THINNESS_MAX_SUN_DEPTH);
    return (select(0.0, THINNESS_TRANSLUCENT_BIT, is_thin) + depth_bits) / PACKING_UNORM_MAX;
}

// Decodes the optical depth from a `encode_translucency`. `translucent` is its top bit, as 0 or 1.
fn sun_depth_of_thinness(thin: f32, translucent: f32) -> f32 {
    let depth_bits = thin * PACKING_UNORM_MAX - THINNESS_TRANSLUCENT_BIT * translucent;
    return depth_bits * THINNESS_MAX_SUN_DEPTH / THINNESS_DEPTH_LEVELS;
}

// A shorter normal would lose too much of its direction in eight bits.
const MIN_MICRO_SHADOW = 0.25;

// Packs a normal and the gloss as four snorm bytes. The normal's length holds `micro_shadow`, which is the share of the sun
// that reaches the surface past occluders too near for the shadow map.
fn pack_normal(normal: vec3f, micro_shadow: f32, gloss: f32) -> u32 {
    return pack_snorm(vec4f(safe_normalize(normal) * max(micro_shadow, MIN_MICRO_SHADOW), gloss));
}

// One sample of the G-buffer. Mesa's software adapter writes narrow targets far faster than one wide target.
struct GBufferTexel {
    // x: the bits of the f32 coordinate along the camera's back axis.
    // y: four unorm bytes, with the square root of the albedo and the `encode_translucency`.
    @location(0) depth_albedo: vec2u,
    // x: the result of `pack_normal`.
    // y: four unorm bytes, with the ambient visibility as `surface` takes it.
    @location(1) normal_ambient: vec2u,
    // The result of `pack_motion`.
    @location(2) motion: u32,
}

// A G-buffer sample from words that are already packed.
fn gbuffer_texel(z: u32, color: u32, normal: u32, ambient: u32, motion: u32) -> GBufferTexel {
    return GBufferTexel(vec2u(z, color), vec2u(normal, ambient), motion);
}

// Packs a surface at a point of view space. `ambient` is the visibility of the sky and of the ground from the face that
// is seen (xy), and from the other face (zw).
fn pack_surface(
    point: vec3f,
    root_of_albedo: vec3f,
    thin: f32,
    normal: vec3f,
    gloss: f32,
    ambient: vec4f,
    motion: vec2f,
) -> GBufferTexel {
    let z = dot(point, u.camera_axes[2]);
    return gbuffer_texel(
        bitcast<u32>(z),
        pack_unorm(vec4f(root_of_albedo, thin)),
        pack_normal(normal, 1.0, gloss),
        pack_unorm(ambient),
        pack_motion(z, motion),
    );
}
