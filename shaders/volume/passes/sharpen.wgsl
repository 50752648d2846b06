// Copies the TAA history, which is `input_texture`, to the output. It scales it up if need be, and sharpens it with an
// unsharp mask, which makes up for the blur of reprojection.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/relayed_uniforms.wgsl

override SHARPENS: bool = false;

struct SharpenVaryings {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    // Relayed uniforms. xy: half a texel of the history, in texture coordinates. z: `sharpening`.
    @location(1) @interpolate(flat, either) mask: vec3f,
}

@vertex
fn sharpen_vertex(@builtin(vertex_index) vertex: u32) -> SharpenVaryings {
    let position = fullscreen_corner(vertex);
    let uv = position.xy * vec2f(0.5, -0.5) + 0.5;
    return SharpenVaryings(position, uv, vec3f(0.5 / given.history_size, given.sharpening));
}

// Limits what sharpening adds to a channel, which keeps halos from forming about a limb against the sky.
const SHARPEN_MAX_CHANGE = 0.06;

@fragment
fn sharpen_fragment(varyings: SharpenVaryings) -> @location(0) vec4f {
    let center = textureSampleLevel(input_texture, clamp_sampler, varyings.uv, 0.0);
    if !SHARPENS {
        return center;
    }
    // Each of these bilinear taps is the mean of four texels.
    let blurred = 0.5 * textureSampleLevel(input_texture, clamp_sampler, varyings.uv - varyings.mask.xy, 0.0)
        + 0.5 * textureSampleLevel(input_texture, clamp_sampler, varyings.uv + varyings.mask.xy, 0.0);
    let change = clamp((center - blurred) * varyings.mask.z, vec4f(-SHARPEN_MAX_CHANGE), vec4f(SHARPEN_MAX_CHANGE));
    // Colours are premultiplied, so none may exceed the alpha.
    let alpha = saturate(center.a + change.a);
    return vec4f(clamp(center.rgb + change.rgb, vec3f(0.0), vec3f(alpha)), alpha);
}
