// Triangles with colours of their own: a turtle's polygons, and the pot.

struct Face {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    // Then its gloss.
    @location(1) normal: vec4f,
    @location(2) color: vec4f,
    @location(3) ambient: vec4f,
    @location(4) thin: f32,
}

// Twin of that in src/render/volume/select.rs.
const FACE_SHARE = 0.4;

// Twin of `CornerTexels` in src/render/volume/mesh/faces.rs.
@vertex
fn face_vertex(@builtin(vertex_index) vertex: u32, batch: Batch) -> Face {
    let index = min(vertex, 3u * batch.items.y - 1u);
    let first = batch.items.x + 2u * index;
    let a = load(first);
    let b = load(first + 1u);
    let pose = pose_of(batch, a.w & 0xffffu);
    // Of triangles that are too small, only some are drawn, and with the area of all.
    let start = first - 2u * (index % 3u);
    let corners = mat3x3f(bitcast<vec3f>(load(start).xyz), bitcast<vec3f>(load(start + 2u).xyz), bitcast<vec3f>(load(start + 4u).xyz));
    let middle = corners * vec3f(1.0 / 3.0);
    let px = batch.foot.w * scale_at(batch.foot.xyz) * batch.sizes.y / (FACE_SHARE * u.thresholds.y);
    let share = 0.25 * length(cross(corners[1] - corners[0], corners[2] - corners[0])) * px * px;
    let swell = select(1.0, sqrt(thinned(bitcast<f32>(a.w & 0xffff0000u), share + 1e-9)), batch.sizes.y > 0.0);
    let own = bitcast<vec3f>(a.xyz);
    let point = point_in(batch, pose, own + (own - middle) * (swell - 1.0), 1.0);
    let normal = from_signed_bytes(b.x);
    let color = from_bytes(b.y) * vec4f(1.0, 1.0, 1.0, batch.sizes.z);
    return Face(project(point), point, vec4f(direction_in(batch, pose, normal.xyz), normal.w), color, from_bytes(b.z), f32(b.w & 1u));
}

@fragment
fn face_fragment(face: Face) -> Surface {
    if face.color.a < 0.5 + 255.0 * dither_at(face.position.xy + u.corner + 5.0 * u.pass_index) {
        discard;
    }
    let is_front = dot(face.normal.xyz, toward_viewer(face.point)) > 0.0 || face.thin == 0.0;
    let normal = unit(select(-face.normal.xyz, face.normal.xyz, is_front));
    return surface(face.point, face.color.rgb, thinness(face.thin > 0.0, -log(0.5 * dot(face.ambient, vec4f(1.0)) + 0.01)), normal, face.normal.w, select(face.ambient.zwxy, face.ambient, is_front));
}

// The shadow map is warped, so depth does not run evenly across a large triangle, and interpolating it gives shadow acne.
// This takes the depth of the face's plane at the texel's true place. It is the inverse of `in_shadow_map`.
@fragment
fn large_face_shadow(face: Face) -> @builtin(frag_depth) f32 {
    let warped = (face.position.xy / u.shadow_side * 2.0 - 1.0) * vec2f(1.0, -1.0) / u.shadow_warp.y;
    let place = warped * u.shadow_warp.x / max(1.0 - length(warped), 1e-4);
    let on_plane = (face.point - u.shadow_center) * u.sun_axes;
    let normal = face.normal.xyz * u.sun_axes;
    let slope = -normal.xy * sign(normal.z) / max(abs(normal.z), 0.05);
    // A slope-scaled bias, as the comparison is filtered over the texels about this one.
    let bias = in_shadow_map(face.point).w * 1.5 * length(slope);
    return clamp(0.5 + (on_plane.z + dot(place - on_plane.xy, slope) - bias) * u.shadow_warp.z, 1e-4, 1.0);
}
