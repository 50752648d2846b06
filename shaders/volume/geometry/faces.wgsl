// Draws triangles with vertex colours: the polygons of an L-system's turtle, the pot and the walls. Small triangles are
// thinned by stochastic LOD, and translucent ones use screen-door transparency.

#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/direct_uniforms.wgsl
#import volume/lib/face.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/uniforms.wgsl

// A `FacePoint` with its position in clip space.
struct FaceVaryings {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    @location(1) normal: vec4f,
    @location(2) color: vec4f,
    @location(3) ambient: vec4f,
    @location(4) thin: f32,
    @location(5) motion: vec2f,
}

@vertex
fn face_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> FaceVaryings {
    let batch = unpack_batch(attributes);
    let index = min(vertex, 3u * batch.item_count - 1u);
    let corner = index % 3u;
    let corner_texel = batch.first_texel + CORNER_TEXELS * index;
    let face = load_face(batch, corner_texel - CORNER_TEXELS * corner);
    let rest = select(select(face.corners[0], face.corners[1], corner == 1u), face.corners[2], corner == 2u);
    let own = face_point(batch, face, rest, corner_texel);
    return FaceVaryings(project(own.point), own.point, own.normal, own.color, own.ambient, own.thin, own.motion);
}

// Scales `dither_at`, which spans one level of a byte, to span all opacities.
const FACE_DITHER_SCALE = 255.0;
const FACE_DITHER_PX_PER_SUBFRAME = 5.0;

@fragment
fn face_fragment(face: FaceVaryings) -> GBufferTexel {
    let dither = dither_at(face.position.xy + u.tile_origin + FACE_DITHER_PX_PER_SUBFRAME * u.subframe);
    if face.color.a < 0.5 + FACE_DITHER_SCALE * dither {
        discard;
    }
    return face_surface(FacePoint(face.point, face.normal, face.color, face.ambient, face.thin, face.motion));
}

const EPSILON_FACE_UNWARP = 1e-4;
// Limits the depth slope of a face that is edge-on to the sun.
const FACE_SHADOW_MIN_COSINE = 0.05;
const FACE_SHADOW_BIAS_TEXELS = 1.5;
const FACE_SHADOW_MIN_DEPTH = 1e-4;

// The shadow map is warped, so depth is not linear across a large triangle, and interpolating it gives shadow acne.
// This shader inverts the warp of `shadow_coords`, and writes the depth of the face's plane at the texel's true
// position.
@fragment
fn large_face_shadow(face: FaceVaryings) -> @builtin(frag_depth) f32 {
    let warped = (face.position.xy / u.shadow_side * 2.0 - 1.0) * vec2f(1.0, -1.0) / u.shadow_stretch;
    let unwarped = warped * u.shadow_focus / max(1.0 - length(warped), EPSILON_FACE_UNWARP);
    let on_plane = (face.point - u.shadow_center) * u.sun_axes;
    let normal = face.normal.xyz * u.sun_axes;
    let slope = -normal.xy * sign(normal.z) / max(abs(normal.z), FACE_SHADOW_MIN_COSINE);
    // A slope-scaled bias is needed because the depth comparison is filtered over the neighbouring texels.
    let bias = shadow_coords(face.point).w * FACE_SHADOW_BIAS_TEXELS * length(slope);
    let toward_sun = on_plane.z + dot(unwarped - on_plane.xy, slope) - bias;
    return clamp(0.5 + toward_sun * u.shadow_depth_scale, FACE_SHADOW_MIN_DEPTH, 1.0);
}
