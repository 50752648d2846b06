// Resolves samples to pixels: a box filter over each pixel's samples, or a bilinear upscale.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/relayed_uniforms.wgsl

// The samples along a pixel's side. It is 0 where there are fewer samples than pixels, and the picture is upscaled.
override FACTOR: u32 = 1u;

struct ResolveVaryings {
    @builtin(position) position: vec4f,
    // The size of an output pixel in the input's texture coordinates.
    @location(0) @interpolate(flat, either) uv_per_pixel: vec2f,
}

@vertex
fn resolve_vertex(@builtin(vertex_index) vertex: u32) -> ResolveVaryings {
    return ResolveVaryings(fullscreen_corner(vertex), given.samples_per_pixel_side / given.target_size);
}

@fragment
fn resolve_fragment(varyings: ResolveVaryings) -> @location(0) vec4f {
    let position = varyings.position;
    if FACTOR == 0u {
        return textureSampleLevel(input_texture, clamp_sampler, position.xy * varyings.uv_per_pixel, 0.0);
    }
    // The loop is compiled even where `FACTOR` is 0, so each divisor is kept above 0.
    var sum = vec4f(0.0);
    for (var index = 0u; index < FACTOR * FACTOR; index++) {
        let offset = vec2u(index % max(FACTOR, 1u), index / max(FACTOR, 1u));
        sum += textureLoad(input_texture, vec2u(position.xy) * FACTOR + offset, 0);
    }
    return sum / f32(max(FACTOR * FACTOR, 1u));
}
