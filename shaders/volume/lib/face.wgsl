// Loads and poses the corners of a triangle with vertex colours. The hardware and the compute rasteriser share this.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/math.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/uniforms.wgsl

// Must match `Triangle` in src/world/mesh/faces.rs.
const FACE_TEXELS = 6u;
const CORNER_TEXELS = 2u;

// A triangle's projected area, averaged over all directions, is this share of the cross product of two of its edges.
const FACE_MEAN_PROJECTION = 0.25;
const FACE_CORNERS = 3.0;
const EPSILON_FACE_AREA = 1e-9;

// A triangle in the rest pose, after stochastic LOD.
struct Face {
    corners: mat3x3f,
    pose: Pose,
}

// Of the triangles that are too small only some are drawn, enlarged about their centroids to keep the total area.
fn load_face(batch: Batch, first_texel: u32) -> Face {
    // xyz: position. w: bone and LOD rank.
    let first = load(first_texel);
    let corners = mat3x3f(
        bitcast<vec3f>(first.xyz),
        bitcast<vec3f>(load(first_texel + CORNER_TEXELS).xyz),
        bitcast<vec3f>(load(first_texel + 2u * CORNER_TEXELS).xyz),
    );
    let centroid = corners * vec3f(1.0 / FACE_CORNERS);
    let thresholds_per_unit = batch.scale * samples_per_unit_at(batch.origin) * batch.lod_scale / u.min_face_px;
    let mean_area = FACE_MEAN_PROJECTION * length(cross(corners[1] - corners[0], corners[2] - corners[0]));
    let drawn_share = mean_area * thresholds_per_unit * thresholds_per_unit;
    let lod_rank = bitcast<f32>(first.w & 0xffff0000u);
    let enlargement = select(1.0, sqrt(lod_weight(lod_rank, drawn_share + EPSILON_FACE_AREA)), batch.lod_scale > 0.0);
    let offsets = corners - mat3x3f(centroid, centroid, centroid);
    return Face(corners + offsets * (enlargement - 1.0), pose_of(batch, first.w & 0xffffu));
}

// A point of a triangle, posed in view space.
struct FacePoint {
    point: vec3f,
    // xyz: the front's normal. w: gloss.
    normal: vec4f,
    // rgb: the square root of the albedo. a: opacity.
    color: vec4f,
    // The visibility of the sky and of the ground, from the front (xy) and from the back (zw).
    ambient: vec4f,
    // 1 for a two-sided sheet that transmits light, and 0 for the surface of a solid.
    thin: f32,
    motion: vec2f,
}

// Poses the point `rest`, and gives it the material of the corner at `corner_texel`.
fn face_point(batch: Batch, face: Face, rest: vec3f, corner_texel: u32) -> FacePoint {
    // x: normal and gloss. y: colour. z: ambient occlusion. w: flags.
    let material = load(corner_texel + 1u);
    let point = point_in(batch, face.pose, rest, 1.0);
    let normal = unpack_snorm(material.x);
    return FacePoint(
        point,
        vec4f(direction_to_view(batch, face.pose, normal.xyz), normal.w),
        unpack_unorm(material.y) * vec4f(1.0, 1.0, 1.0, batch.fade),
        unpack_unorm(material.z),
        f32(material.w & 1u),
        motion_vector(point, displacement(batch, face.pose, rest, 1.0, vec3f(0.0))),
    );
}

const EPSILON_FACE_VISIBILITY = 0.01;

// The G-buffer's sample for the side that the viewer sees.
fn face_surface(face: FacePoint) -> GBufferTexel {
    let is_front = dot(face.normal.xyz, toward_viewer(face.point)) > 0.0 || face.thin == 0.0;
    let normal = safe_normalize(select(-face.normal.xyz, face.normal.xyz, is_front));
    // The optical depth toward the sun is estimated from the mean visibility, by the Beer-Lambert law.
    let sun_depth = -log(0.5 * dot(face.ambient, vec4f(1.0)) + EPSILON_FACE_VISIBILITY);
    let ambient = select(face.ambient.zwxy, face.ambient, is_front);
    let thin = encode_translucency(face.thin > 0.0, sun_depth);
    return pack_surface(face.point, face.color.rgb, thin, normal, face.normal.w, ambient, face.motion);
}
