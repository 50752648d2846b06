// Resolves samples to pixels, with a box filter over each pixel's samples.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/direct_uniforms.wgsl

// The samples along a pixel's side.
override FACTOR: u32 = 1u;

@vertex
fn resolve_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return fullscreen_corner(vertex);
}

@fragment
fn resolve_fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var sum = vec4f(0.0);
    for (var index = 0u; index < FACTOR * FACTOR; index++) {
        sum += textureLoad(input_texture, vec2u(position.xy) * FACTOR + vec2u(index % FACTOR, index / FACTOR), 0);
    }
    return sum / f32(FACTOR * FACTOR);
}
