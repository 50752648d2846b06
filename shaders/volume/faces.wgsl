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

// Twin of `CornerTexels` in src/render/volume/mesh/faces.rs.
@vertex
fn face_vertex(@builtin(vertex_index) vertex: u32, batch: Batch) -> Face {
    let first = batch.items.x + 2u * min(vertex, 3u * batch.items.y - 1u);
    let a = load(first);
    let b = load(first + 1u);
    let pose = pose_of(batch, a.w & 0xffffu);
    let point = point_in(batch, pose, bitcast<vec3f>(a.xyz), 1.0);
    let normal = from_signed_bytes(b.x);
    let color = from_bytes(b.y) * vec4f(1.0, 1.0, 1.0, batch.sizes.z);
    return Face(project(point), point, vec4f(direction_in(batch, pose, normal.xyz), normal.w), color, from_bytes(b.z), f32(b.w & 1u));
}

@fragment
fn face_fragment(face: Face) -> @location(0) vec4u {
    if face.color.a < 0.5 + 255.0 * dither_at(face.position.xy + u.corner + 5.0 * u.pass_index) {
        discard;
    }
    let is_front = dot(face.normal.xyz, toward_viewer(face.point)) > 0.0 || face.thin == 0.0;
    let normal = unit(select(-face.normal.xyz, face.normal.xyz, is_front));
    return surface(face.point, face.color.rgb, thinness(face.thin > 0.0, -log(0.5 * dot(face.ambient, vec4f(1.0)) + 0.01)), normal, face.normal.w, select(face.ambient.zwxy, face.ambient, is_front));
}
