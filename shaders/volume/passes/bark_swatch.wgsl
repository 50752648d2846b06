// Bakes one kind of procedural bark into the colour texture and the normal map of an exported model.

#import volume/lib/bark.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/direct_uniforms.wgsl
#import volume/lib/math.wgsl

@vertex
fn swatch_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return fullscreen_corner(vertex);
}

// A swatch goes once round a limb in x, and `SWATCH_LENGTH_RADII` along it in y.
// The sizes must match `BARK` and `BARK_RADII` in src/export/model/bake.rs.
const SWATCH_WIDTH_PX = 256.0;
const SWATCH_HEIGHT_PX = 512.0;
const SWATCH_LENGTH_RADII = 12.0;

// Draws two swatches side by side: the tint times 0.5, and a tangent-space normal map in glTF's convention.
@fragment
fn swatch_fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let uv = vec2f(fract(position.x / SWATCH_WIDTH_PX), position.y * SWATCH_LENGTH_RADII / SWATCH_HEIGHT_PX);
    let material = bark(KIND, uv, SWATCH_WIDTH_PX / TAU, 1.0, true);
    let normal = normalize(vec3f(-material.slope.x, material.slope.y, 1.0));
    return vec4f(select(0.5 * material.tint, 0.5 + 0.5 * normal, position.x > SWATCH_WIDTH_PX), 1.0);
}
