// Clears a part of the shadow map, which a load operation cannot do.

#import volume/lib/camera.wgsl
#import volume/lib/direct_uniforms.wgsl

// The triangle lies at the depth 0, which is the far plane.
@vertex
fn clear_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return fullscreen_corner(vertex);
}
