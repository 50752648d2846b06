// Fullscreen passes that carry the compute rasteriser's results from its buffers into the render targets.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/relayed_uniforms.wgsl
#import volume/lib/tone_map.wgsl
#import volume/raster/results.wgsl
#import volume/raster/visibility.wgsl

struct RasterVaryings {
    @builtin(position) position: vec4f,
    // Relayed uniforms. x: the width of the sample buffer's rows. y: `u.inverse_distance`. z: `job.base_key`.
    @location(0) @interpolate(flat, either) relayed: vec3f,
}

@vertex
fn raster_vertex(@builtin(vertex_index) vertex: u32) -> RasterVaryings {
    u = given;
    return RasterVaryings(fullscreen_corner(vertex), vec3f(raster_size().x, u.inverse_distance, job.base_key));
}

fn sample_index(varyings: RasterVaryings) -> u32 {
    return u32(i32(varyings.position.y) * i32(varyings.relayed.x) + i32(varyings.position.x));
}

// A `GBufferTexel` with its depth.
struct ResolvedLeaf {
    @location(0) depth_albedo: vec2u,
    @location(1) normal_ambient: vec2u,
    @location(2) motion: u32,
    @builtin(frag_depth) depth: f32,
}

// Looks up the leaf that the visibility buffer names. Where there is none the depth is 0, which fails the depth test.
@fragment
fn resolve_leaves(varyings: RasterVaryings) -> ResolvedLeaf {
    u.inverse_distance = varyings.relayed.y;
    let word = load_sample_word(sample_index(varyings));
    let record = textureLoad(leaf_records, texel_at(select(ID_MASK - (word & ID_MASK), 0u, word == 0u)), 0);
    let z = z_of_key(f32(i32(word >> ID_BITS)) + varyings.relayed.z + 0.5);
    return ResolvedLeaf(vec2u(bitcast<u32>(z), record.x), record.yz, record.w, select(depth_at_z(z), 0.0, word == 0u));
}

@fragment
fn resolve_shadows(varyings: RasterVaryings) -> @builtin(frag_depth) f32 {
    return bitcast<f32>(load_sample_word(sample_index(varyings)));
}

// Returns premultiplied alpha.
@fragment
fn composite_twigs(varyings: RasterVaryings) -> @location(0) vec4f {
    u = given;
    let index = 2u * sample_index(varyings);
    let opacity = 1.0 - exp(-f32(load_sample_word(index)) / TWIG_DEPTH_STEPS);
    let color = unpack_unorm(load_sample_word(index + 1u)).rgb;
    return vec4f(select(color, expand_radiance(color), LINEAR_OUTPUT), 1.0) * opacity;
}
