// The compute rasteriser for short twigs. A thread poses and shades a twig, and walks along it one sample at a time.
//
// Most twigs are far thinner than a sample, so they are drawn with order-independent transparency. Each sample sums the
// optical depth of the twigs that cross it, which gives its exact opacity, and takes the colour of the twig that covers
// the most of it. Both are integer atomics, so the picture does not depend on the order of the threads.

#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/fog.wgsl
#import volume/lib/math.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/tone_map.wgsl
#import volume/lib/twig.wgsl
#import volume/raster/kernel.wgsl
#import volume/raster/visibility.wgsl

// Bounds a thread's work, whatever the data. Culling sends longer twigs to the hardware.
const MAX_TWIG_STEPS = 256.0;
const MAX_TWIG_RADIUS_PX = 8.0;
const EPSILON_TWIG_PX = 1e-6;
// Keeps the optical depth of an opaque twig finite.
const TWIG_MAX_OPACITY = 0.998;

// A twig after projection, in axes that are swapped if need be so that it runs mostly along x, from left to right.
struct ProjectedTwig {
    // xy: position. z: the depth to test or to write. w: half of the twig's height at that x.
    start: vec4f,
    // The change of all four for each sample in x.
    slope: vec4f,
    end_x: f32,
    is_swapped: bool,
    // The size of the target, in those axes.
    size: vec2f,
    // The first column, and the one after the last.
    columns: vec2f,
}

fn project_twig_end(end: vec4f) -> vec4f {
    let projected = to_raster(end.xyz);
    let radius_px = min(end.w * samples_per_unit_at(end.xyz), MAX_TWIG_RADIUS_PX);
    return vec4f(projected.xy, select(depth_at_z(projected.z), projected.z, SHADOW), radius_px);
}

fn project_twig(twig: Twig) -> ProjectedTwig {
    var base = project_twig_end(twig.segment.base);
    var tip = project_twig_end(twig.segment.tip);
    let is_swapped = abs(tip.y - base.y) > abs(tip.x - base.x);
    let secant = distance(base.xy, tip.xy) / max(max(abs(tip.x - base.x), abs(tip.y - base.y)), EPSILON_TWIG_PX);
    base = select(base, base.yxzw, is_swapped) * vec4f(1.0, 1.0, 1.0, secant);
    tip = select(tip, tip.yxzw, is_swapped) * vec4f(1.0, 1.0, 1.0, secant);
    let start = select(base, tip, tip.x < base.x);
    let end = select(tip, base, tip.x < base.x);
    let size = select(raster_size(), raster_size().yx, is_swapped);
    // Each column belongs to the twig that spans its centre, so two twigs that meet share none. For the camera, a twig
    // that spans no centre has the column that it lies in.
    var columns = ceil(vec2f(start.x, end.x) - 0.5);
    if !SHADOW && end.x - start.x < 1.0 {
        columns = floor(0.5 * (start.x + end.x)) + vec2f(0.0, 1.0);
    }
    columns = clamp(columns, vec2f(0.0), vec2f(size.x));
    columns.y = min(columns.y, columns.x + MAX_TWIG_STEPS * f32(twig.is_drawn));
    return ProjectedTwig(start, (end - start) / max(end.x - start.x, EPSILON_TWIG_PX), end.x, is_swapped, size, columns);
}

// A twig that stands for several is scattered by this much for each one more, up to the limit.
const TWIG_SCATTER_PX = 0.35;
const TWIG_MAX_SCATTER_PX = 5.0;

// Moves a twig that stands for many to another place nearby in each live frame, so that TAA turns it from a fleck into
// a haze.
fn scattered(twig: Twig) -> Twig {
    let spread_px = clamp(TWIG_SCATTER_PX * (twig.weight - 2.0), 0.0, TWIG_MAX_SCATTER_PX) * f32(u.frame_weight < 1.0);
    let direction = random(twig.segment.paint.w + u32(u.subframe)).xy - 0.5;
    let offset = u.camera_axes * vec3f(direction * spread_px / samples_per_unit_at(twig.segment.base.xyz), 0.0);
    var moved = twig;
    moved.segment.base += vec4f(offset, 0.0);
    moved.segment.tip += vec4f(offset, 0.0);
    return moved;
}

// Like `ProjectedTwig::start`, at the middle of a column.
fn twig_at(twig: ProjectedTwig, column: f32) -> vec4f {
    return twig.start + twig.slope * (clamp(column + 0.5, twig.start.x, twig.end_x) - twig.start.x);
}

fn twig_sample(twig: ProjectedTwig, column: f32, row: f32) -> vec2i {
    return vec2i(select(vec2f(column, row), vec2f(row, column), twig.is_swapped));
}

// The mean of the colours of a twig's two edges, in the form that `composite_twigs` decodes. a: its opacity.
fn twig_color(batch: Batch, twig: Twig) -> vec4f {
    let wood = twig.segment;
    let middle = 0.5 * (wood.base.xyz + wood.tip.xyz);
    let to_viewer = toward_viewer(middle);
    let tangent = safe_normalize(wood.tip.xyz - wood.base.xyz);
    let side = safe_normalize(cross(tangent, to_viewer));
    let paint = 0.5 * (unpack_unorm(wood.paint.y) + unpack_unorm(wood.paint.z));
    let baked = load(twig.first_texel + 4u);
    // Both edges are shaded at one point, just in front of the twig's own shadow.
    let point = middle + u.sun_axes[2] * wood.base.w;
    let left = shade_twig(batch, point, twig_edge_normal(to_viewer, tangent, side), baked, paint.rgb);
    let right = shade_twig(batch, point, twig_edge_normal(to_viewer, tangent, -side), baked, paint.rgb);
    let color = 0.5 * (fog_and_tone_map(left, point) + fog_and_tone_map(right, point));
    return vec4f(select(color, compress_radiance(color), LINEAR_OUTPUT), paint.a);
}

fn blend_twig(twig: ProjectedTwig, color: vec4f) -> bool {
    let color_bits = pack_unorm(vec4f(color.rgb, 0.0));
    let opacity = TWIG_MAX_OPACITY * color.a * min(twig.end_x - twig.start.x, 1.0);
    let width = i32(u.target_size.x);
    var is_seen = false;
    for (var column = twig.columns.x; column < twig.columns.y; column += 1.0) {
        let center = twig_at(twig, column);
        let after = min(center.y + center.w, twig.size.y);
        for (var row = max(floor(center.y - center.w), 0.0); row < after; row += 1.0) {
            let sample = twig_sample(twig, column, row);
            let coverage = opacity * band(row + 0.5 - center.y, -center.w, center.w);
            if center.z > textureLoad(scene_depth, sample, 0).x {
                let index = 2 * (sample.y * width + sample.x);
                atomicAdd(&samples[index], u32(i32(0.5 - TWIG_DEPTH_STEPS * log(1.0 - coverage))));
                atomicMax(&samples[index + 1], (u32(i32(PACKING_UNORM_MAX * sqrt(coverage))) << 24u) | color_bits);
                is_seen = true;
            }
        }
    }
    return is_seen;
}

// TAA needs motion vectors only for each tile of 2 by 2 samples, so every other column writes one.
fn write_twig_motion(twig: ProjectedTwig, wood: Segment) {
    let middle = 0.5 * (wood.base.xyz + wood.tip.xyz);
    let word = pack_motion(dot(middle, u.camera_axes[2]), motion_vector(middle, wood.displacements * vec2f(0.5)));
    for (var column = twig.columns.x; column < twig.columns.y; column += 2.0) {
        let row = clamp(twig_at(twig, column).y, 0.0, twig.size.y - 1.0);
        atomicMax(&samples[twig_motion_index(vec2u(twig_sample(twig, column, row)) >> vec2u(1u))], word);
    }
}

fn write_twig_shadow(twig: ProjectedTwig) {
    for (var column = twig.columns.x; column < twig.columns.y; column += 1.0) {
        let center = twig_at(twig, column);
        let after = min(center.y + center.w - 0.5, twig.size.y);
        for (var row = max(ceil(center.y - center.w - 0.5), 0.0); row < after; row += 1.0) {
            let texel = twig_sample(twig, column, row);
            atomicMax(&samples[texel.y * i32(u.shadow_side) + texel.x], bitcast<u32>(saturate(center.z)));
        }
    }
}

@compute @workgroup_size(RASTER_THREADS)
fn rasterize_twigs(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    u = given;
    let batch = load_raster_batch(job.first_batch + group.x).batch;
    for (var index = thread; index < batch.item_count; index += RASTER_THREADS) {
        let twig = scattered(load_twig(batch, index));
        let projected = project_twig(twig);
        if blend_twig(projected, twig_color(batch, twig)) {
            write_twig_motion(projected, twig.segment);
        }
    }
}

@compute @workgroup_size(RASTER_THREADS)
fn rasterize_twig_shadows(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    u = given;
    let batch = load_raster_batch(job.first_batch + group.x).batch;
    for (var index = thread; index < batch.item_count; index += RASTER_THREADS) {
        write_twig_shadow(project_twig(load_twig(batch, index)));
    }
}
