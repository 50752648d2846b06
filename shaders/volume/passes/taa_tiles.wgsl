// The first half of temporal antialiasing (TAA). For each tile of 2 by 2 samples it finds the bounds of the colours
// nearby, and the motion of the nearest surface there. `input_texture` is the lit picture, and `input_words` the
// G-buffer's motion.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/clouds.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/relayed_uniforms.wgsl
#import volume/lib/reprojection.wgsl
#import volume/raster/results.wgsl
#import volume/raster/visibility.wgsl

// The flat varyings are relayed uniforms, and `receive` lists what each holds.
struct TileVaryings {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) right: vec4f,
    @location(1) @interpolate(flat, either) up: vec4f,
    @location(2) @interpolate(flat, either) back: vec4f,
    @location(3) @interpolate(flat, either) previous_right: vec4f,
    @location(4) @interpolate(flat, either) previous_up: vec4f,
    @location(5) @interpolate(flat, either) previous_back: vec4f,
    @location(6) @interpolate(flat, either) previous_offset: vec4f,
    @location(7) @interpolate(flat, either) picture_center: vec3f,
}

@vertex
fn taa_tile_vertex(@builtin(vertex_index) vertex: u32) -> TileVaryings {
    return TileVaryings(
        fullscreen_corner(vertex),
        vec4f(given.camera_axes[0], given.samples_per_unit),
        vec4f(given.camera_axes[1], given.inverse_distance),
        vec4f(given.camera_axes[2], given.previous_inverse_distance),
        vec4f(given.previous_camera_axes[0], given.target_size.x),
        vec4f(given.previous_camera_axes[1], given.target_size.y),
        vec4f(given.previous_camera_axes[2], given.frame_weight),
        vec4f(given.previous_offset, given.previous_scale),
        vec3f(given.picture_center, given.stillness),
    );
}

fn receive(varyings: TileVaryings) {
    u.camera_axes = mat3x3f(varyings.right.xyz, varyings.up.xyz, varyings.back.xyz);
    u.samples_per_unit = varyings.right.w;
    u.inverse_distance = varyings.up.w;
    u.previous_inverse_distance = varyings.back.w;
    u.previous_camera_axes = mat3x3f(varyings.previous_right.xyz, varyings.previous_up.xyz, varyings.previous_back.xyz);
    u.target_size = vec2f(varyings.previous_right.w, varyings.previous_up.w);
    u.frame_weight = varyings.previous_back.w;
    u.previous_offset = varyings.previous_offset.xyz;
    u.previous_scale = varyings.previous_offset.w;
    u.picture_center = varyings.picture_center.xy;
    u.stillness = varyings.picture_center.z;
}

// The colours and the motion about a tile.
struct Neighbourhood {
    least: vec4f,
    greatest: vec4f,
    nearest_motion: u32,
}

// Adds two samples, of which only the first counts for the motion.
fn with_samples(found: Neighbourhood, first: vec2i, second: vec2i) -> Neighbourhood {
    let last = vec2i(u.target_size) - 1;
    let one = textureLoad(input_texture, clamp(first, vec2i(0), last), 0);
    let other = textureLoad(input_texture, clamp(second, vec2i(0), last), 0);
    let motion = textureLoad(input_words, clamp(first, vec2i(0), last), 0).x;
    return Neighbourhood(
        min(found.least, min(one, other)),
        max(found.greatest, max(one, other)),
        max(found.nearest_motion, motion),
    );
}

// Each resampling blurs the history, so the new frame gains up to this weight where the picture moves by so many
// samples in a frame.
const TAA_MOVING_WEIGHT_GAIN = 0.12;
const TAA_MOVING_SAMPLES = 2.0;
// Motion vectors are not exact. The new frame has all the weight where a surface's own motion, or that on screen, is so
// many samples in a frame.
const TAA_UNTRUSTED_SAMPLES = vec2f(40.0, 80.0);
// The bounds are widened by this share of their range. A glint on a leaf is in few frames' samples, and tight bounds
// would take it out of the history, which darkens foliage. A still picture has no bounds, but for its drifting clouds.
const TAA_CLAMP_MARGIN = 0.8;
// Wide bounds let ghosts through where much changes between frames, so the margin ends at this weight of the new frame.
const TAA_TIGHT_CLAMP_WEIGHT = 0.32;

// Returns x, y: the least and the greatest colour, as bytes. z: the offset to the history in texture coordinates, as two
// bfloat16. w: the bits of the new frame's weight.
fn taa_tile(tile: vec2i, twig_motion: u32) -> vec4u {
    let corner = 2 * tile;
    var found = Neighbourhood(vec4f(1.0), vec4f(0.0), twig_motion);
    found = with_samples(found, corner, corner + vec2i(1, 0));
    found = with_samples(found, corner + vec2i(1, 1), corner + vec2i(0, 1));
    found = with_samples(found, corner + vec2i(1, -1), corner + vec2i(0, -1));
    found = with_samples(found, corner + vec2i(2, 0), corner + vec2i(2, 1));
    found = with_samples(found, corner + vec2i(0, 2), corner + vec2i(1, 2));
    found = with_samples(found, corner + vec2i(-1, 1), corner + vec2i(-1, 0));

    let pixel = vec2f(corner) + 1.0;
    let is_sky = found.nearest_motion == 0u;
    let surface = unpack_motion(found.nearest_motion);
    let own_motion = select(surface.xy, vec2f(0.0), is_sky);
    let previous = select(reproject_point(unproject(pixel, surface.z)), reproject_sky(sky_ray(pixel)), is_sky);
    let offset_px = (previous - image_plane_position(pixel)) * u.samples_per_unit - own_motion;
    let offset = clamp(vec2f(offset_px.x, -offset_px.y) / u.target_size, vec2f(-1.0), vec2f(1.0));
    let gain = TAA_MOVING_WEIGHT_GAIN * saturate(length(offset_px) / TAA_MOVING_SAMPLES);
    let distrust = vec2f(length(own_motion), length(offset_px)) / TAA_UNTRUSTED_SAMPLES;
    let weight = saturate(u.frame_weight + gain + max(distrust.x, distrust.y));
    let margin_share = TAA_CLAMP_MARGIN * saturate(1.0 - weight / TAA_TIGHT_CLAMP_WEIGHT);
    let margin = margin_share * (found.greatest - found.least) + u.stillness * f32(!is_sky);
    return vec4u(pack_unorm(found.least - margin), pack_unorm(found.greatest + margin), pack_bfloats(offset), bitcast<u32>(weight));
}

@fragment
fn taa_tile_fragment(varyings: TileVaryings) -> @location(0) vec4u {
    receive(varyings);
    return taa_tile(vec2i(varyings.position.xy), 0u);
}

@fragment
fn taa_tile_with_twigs(varyings: TileVaryings) -> @location(0) vec4u {
    receive(varyings);
    return taa_tile(vec2i(varyings.position.xy), load_sample_word(twig_motion_index(vec2u(varyings.position.xy))));
}
