// The compute rasteriser for the small triangles of a forest of L-systems. A thread poses a triangle, and scan converts it
// a row at a time into the same buffers as leaves.wgsl does. Each triangle is shaded flat.

#import volume/lib/bindings.wgsl
#import volume/lib/face.wgsl
#import volume/lib/math.wgsl
#import volume/raster/kernel.wgsl
#import volume/raster/visibility.wgsl

// Whether occlusion culling has run.
override IS_OCCLUDED: bool = false;

// Bounds a thread's work, whatever the data. Culling sends larger triangles to the hardware.
const MAX_FACE_SIZE_PX = 128.0;
const EPSILON_FACE_RASTER = 1e-9;

// Like `to_raster`, with z in the unit of the depth that is written.
fn project_corner(batch: Batch, face: Face, rest: vec3f) -> vec3f {
    let projected = to_raster(point_in(batch, face.pose, rest, 1.0));
    return vec3f(projected.xy, select(depth_key(projected.z), projected.z, SHADOW));
}

// Returns whether the triangle covers any sample. `x`, `y` and `depths` each hold a coordinate of all three corners.
fn rasterize_face(x: vec3f, y: vec3f, depths: vec3f, id: u32) -> bool {
    let size = raster_size();
    let low = vec2f(min(x.x, min(x.y, x.z)), min(y.x, min(y.y, y.z)));
    let high = min(vec2f(max(x.x, max(x.y, x.z)), max(y.x, max(y.y, y.z))), low + MAX_FACE_SIZE_PX);
    let start = clamp(ceil(low - 0.5), vec2f(0.0), size);
    let end = clamp(ceil(high - 0.5), vec2f(0.0), size);

    // The gradients of the three barycentric coordinates, which are (1, 0, 0) at the first corner.
    let doubled_area = (x.y - x.x) * (y.z - y.x) - (x.z - x.x) * (y.y - y.x);
    if abs(doubled_area) < EPSILON_FACE_RASTER {
        return false;
    }
    let per_column = (y.yzx - y.zxy) / doubled_area;
    let per_row = (x.zxy - x.yzx) / doubled_area;
    let is_left_edge = per_column >= vec3f(0.0);
    let columns_per_unit = 1.0 / select(per_column, vec3f(EPSILON_FACE_RASTER), per_column == vec3f(0.0));

    var has_samples = false;
    for (var row = start.y; row < end.y; row += 1.0) {
        let under_first_corner = vec3f(1.0, 0.0, 0.0) + per_row * (row + 0.5 - y.x);
        let crossings = x.x - 0.5 - under_first_corner * columns_per_unit;
        let lefts = select(vec3f(start.x), crossings, is_left_edge);
        let rights = select(crossings, vec3f(end.x), is_left_edge);
        let after = min(min(rights.x, rights.y), min(rights.z, end.x));
        for (var column = ceil(max(max(lefts.x, lefts.y), max(lefts.z, start.x))); column < after; column += 1.0) {
            let depth = dot(depths, under_first_corner + per_column * (column + 0.5 - x.x));
            let word = select(pack_visibility(depth, id), bitcast<u32>(saturate(depth)), SHADOW);
            atomicMax(&samples[i32(row) * i32(size.x) + i32(column)], word);
            has_samples = true;
        }
    }
    return has_samples;
}

@compute @workgroup_size(RASTER_THREADS)
fn rasterize_faces(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    u = given;
    let own = load_raster_batch(job.first_batch + group.x);
    let batch = own.batch;
    let is_hidden = IS_OCCLUDED && thinnings[job.first_batch + group.x] == 0u;
    for (var number = thread; number < select(batch.item_count, 0u, is_hidden); number += RASTER_THREADS) {
        let first_texel = batch.first_texel + FACE_TEXELS * number;
        let face = load_face(batch, first_texel);
        let middle = face_point(batch, face, face.corners * vec3f(1.0 / FACE_CORNERS), first_texel);
        // Of translucent triangles, a random subset is drawn whole.
        let is_drawn = SHADOW || middle.color.a > fract(random(first_texel).x + radical_inverse(u32(u.subframe)));
        let corners = transpose(mat3x3f(
            project_corner(batch, face, face.corners[0]),
            project_corner(batch, face, face.corners[1]),
            project_corner(batch, face, face.corners[2]),
        ));
        let id = own.first_id + number;
        if is_drawn && rasterize_face(corners[0], corners[1], corners[2], id) && !SHADOW {
            let texel = face_surface(middle);
            textureStore(leaf_records, texel_at(id), vec4u(texel.depth_albedo.y, texel.normal_ambient, texel.motion));
        }
    }
}
