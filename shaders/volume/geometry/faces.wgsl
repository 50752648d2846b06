// Draws triangles with vertex colours: the polygons of an L-system's turtle, the pot and the walls. Small triangles are
// thinned by stochastic LOD, and translucent ones use screen-door transparency.

#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/math.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/uniforms.wgsl

struct FaceVaryings {
    @builtin(position) position: vec4f,
    // The position in view space.
    @location(0) point: vec3f,
    // xyz: the front's normal. w: gloss.
    @location(1) normal: vec4f,
    // rgb: the square root of the albedo. a: opacity.
    @location(2) color: vec4f,
    // The visibility of the sky and of the ground, from the front (xy) and from the back (zw).
    @location(3) ambient: vec4f,
    // 1 for a two-sided sheet that transmits light, and 0 for the surface of a solid.
    @location(4) thin: f32,
}

// Triangles under this share of `u.min_tuft_px` are thinned. Must match the constant in src/render/volume/cull.rs.
const FACE_SHARE = 0.4;
// A triangle's projected area, averaged over all directions, is this share of the cross product of two of its edges.
const FACE_MEAN_PROJECTION = 0.25;
const FACE_CORNERS = 3.0;
const EPSILON_FACE_AREA = 1e-9;

// The texels that it reads must match `CornerTexels` in src/world/mesh/faces.rs.
@vertex
fn face_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> FaceVaryings {
    let batch = unpack_batch(attributes);
    let index = min(vertex, 3u * batch.item_count - 1u);
    let first = batch.first_texel + 2u * index;
    // xyz: position. w: bone and LOD rank.
    let geometry = load(first);
    // x: normal and gloss. y: colour. z: ambient occlusion. w: flags.
    let material = load(first + 1u);
    let pose = pose_of(batch, geometry.w & 0xffffu);

    // Of the triangles that are too small only some are drawn, enlarged about their centroids to keep the total area.
    let triangle_texel = first - 2u * (index % 3u);
    let corners = mat3x3f(
        bitcast<vec3f>(load(triangle_texel).xyz),
        bitcast<vec3f>(load(triangle_texel + 2u).xyz),
        bitcast<vec3f>(load(triangle_texel + 4u).xyz),
    );
    let centroid = corners * vec3f(1.0 / FACE_CORNERS);
    let thresholds_per_unit = batch.scale * samples_per_unit_at(batch.origin) * batch.lod_scale / (FACE_SHARE * u.min_tuft_px);
    let mean_area = FACE_MEAN_PROJECTION * length(cross(corners[1] - corners[0], corners[2] - corners[0]));
    let drawn_share = mean_area * thresholds_per_unit * thresholds_per_unit;
    let lod_rank = bitcast<f32>(geometry.w & 0xffff0000u);
    let enlargement = select(1.0, sqrt(lod_weight(lod_rank, drawn_share + EPSILON_FACE_AREA)), batch.lod_scale > 0.0);

    let rest = bitcast<vec3f>(geometry.xyz);
    let point = point_in(batch, pose, rest + (rest - centroid) * (enlargement - 1.0), 1.0);
    let normal = unpack_snorm(material.x);
    return FaceVaryings(
        project(point),
        point,
        vec4f(direction_to_view(batch, pose, normal.xyz), normal.w),
        unpack_unorm(material.y) * vec4f(1.0, 1.0, 1.0, batch.fade),
        unpack_unorm(material.z),
        f32(material.w & 1u),
    );
}

// Scales `dither_at`, which spans one level of a byte, to span all opacities.
const FACE_DITHER_SCALE = 255.0;
const FACE_DITHER_PX_PER_SUBFRAME = 5.0;
const EPSILON_FACE_VISIBILITY = 0.01;

@fragment
fn face_fragment(face: FaceVaryings) -> GBufferTexel {
    let dither = dither_at(face.position.xy + u.tile_origin + FACE_DITHER_PX_PER_SUBFRAME * u.subframe);
    if face.color.a < 0.5 + FACE_DITHER_SCALE * dither {
        discard;
    }
    let is_front = dot(face.normal.xyz, toward_viewer(face.point)) > 0.0 || face.thin == 0.0;
    let normal = safe_normalize(select(-face.normal.xyz, face.normal.xyz, is_front));
    // The optical depth toward the sun is estimated from the mean visibility, by the Beer-Lambert law.
    let sun_depth = -log(0.5 * dot(face.ambient, vec4f(1.0)) + EPSILON_FACE_VISIBILITY);
    let ambient = select(face.ambient.zwxy, face.ambient, is_front);
    return pack_surface(face.point, face.color.rgb, encode_translucency(face.thin > 0.0, sun_depth), normal, face.normal.w, ambient);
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
