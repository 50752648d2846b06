// Makes the occlusion mask for a wave of the compute rasteriser's leaves: a bit for each sample in which no surface lies
// in front of the wave. `input_words` is the G-buffer's `depth_albedo`.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/direct_uniforms.wgsl
#import volume/raster/visibility.wgsl

@vertex
fn mask_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return fullscreen_corner(vertex);
}

// The G-buffer is all 0 where it shows the sky.
fn is_open(sample: vec2u, last: vec2u, near_z: f32) -> bool {
    let words = textureLoad(input_words, min(sample, last), 0).xy;
    return bitcast<f32>(words.x) <= near_z || (words.x | words.y) == 0u;
}

@fragment
fn mask_fragment(@builtin(position) position: vec4f) -> @location(0) vec4u {
    let corner = vec2u(position.xy) * MASK_STEP;
    let last = textureDimensions(input_words) - 1u;
    let near_z = job.near_z;
    var rows = vec4u(0u);
    for (var column = 0u; column < 32u; column++) {
        let open = vec4(
            is_open(corner + vec2u(column, 0u), last, near_z),
            is_open(corner + vec2u(column, 1u), last, near_z),
            is_open(corner + vec2u(column, 2u), last, near_z),
            is_open(corner + vec2u(column, 3u), last, near_z),
        );
        rows |= select(vec4u(0u), vec4u(1u << column), open);
    }
    return rows;
}
