// Deferred lighting: shades, fogs and tone maps each sample of the G-buffer once.

#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/fog.wgsl
#import volume/lib/fullscreen.wgsl
#import volume/lib/math.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/shading.wgsl
#import volume/lib/uniforms.wgsl

// Holds `GBufferTexel::normal_ambient`. In this pass, `input_words` holds `GBufferTexel::depth_albedo`.
@group(2) @binding(3) var gbuffer_normals: texture_2d<u32>;

// With a single tap, the pattern's radius is random, so that over time the tap covers a disc and not a ring.
const PCF_SINGLE_TAP_RADIUS_SQUARED = 2.0;

// The vector that turns the PCF pattern at a sample of the whole picture. Each 2 by 2 block has a random direction, and
// its four samples are quarter turns apart. They trade turns in four subframes, and then get another direction.
fn pcf_rotation_at(pixel: vec2u) -> vec2f {
    let subframe = u32(u.subframe);
    let hash = random((pixel.x >> 1u) + 65599u * (pixel.y >> 1u) + 7919u * (subframe >> 2u));
    let direction = safe_normalize(vec3f(hash.xy - 0.5, 0.0)).xy;
    let quarter = (pixel.x & 1u) + 2u * (pixel.y & 1u) + subframe;
    let radius_squared = PCF_SINGLE_TAP_RADIUS_SQUARED * fract(hash.z + 0.25 * f32(quarter & 3u));
    let radius = select(1.0, sqrt(radius_squared), u.shadow_taps == 1.0);
    return select(direction, perp(direction), (quarter & 1u) == 1u) * (f32(quarter & 2u) - 1.0) * radius;
}

@fragment
fn light_fragment(screen: FullscreenVaryings) -> @location(0) vec4f {
    let position = receive(screen);
    let depth_albedo = textureLoad(input_words, vec2i(position), 0).xy;
    let normal_ambient = textureLoad(gbuffer_normals, vec2i(position), 0).xy;
    let point = unproject(position, bitcast<f32>(depth_albedo.x));
    let color_thinness = unpack_unorm(depth_albedo.y);
    let normal_gloss = unpack_snorm(normal_ambient.x);
    let radiance = shade(
        point,
        color_thinness.rgb * color_thinness.rgb,
        color_thinness.a,
        safe_normalize(normal_gloss.xyz),
        length(normal_gloss.xyz),
        normal_gloss.w,
        unpack_unorm(normal_ambient.y),
        pcf_rotation_at(vec2u(position + u.tile_origin)),
    );
    return vec4f(fog_and_tone_map(radiance, point), 1.0);
}
