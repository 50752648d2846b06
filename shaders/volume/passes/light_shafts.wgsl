// Ray marches the shadow map along each ray of the coarse grid, for light shafts in mist. It also measures how much of
// the sun the camera sees, for glare.

#import volume/lib/camera.wgsl
#import volume/lib/fog.wgsl
#import volume/lib/fullscreen.wgsl
#import volume/lib/math.wgsl
#import volume/lib/shadows.wgsl
#import volume/lib/uniforms.wgsl

// Must match `GRID_MARGIN_CELLS` in src/render/gpu/volume/targets.rs.
const SHAFT_GRID_MARGIN_CELLS = 4.0;
// The sun's visibility is the mean over a Vogel disc about the camera, with four taps in each step.
const SUN_PROBE_STEPS = 8.0;
const SUN_PROBE_TAP_WEIGHT = 0.25;
const SUN_PROBE_GOLDEN_ANGLE = 2.4;
// The disc's radius in ground space: the size of the sun among the leaves of a tree in front of the camera.
const SUN_PROBE_RADIUS = 0.012;

// Returns the sunlit share of each of the four intervals of a cell's ray. The last texel is the sun probe, and holds
// the square root of the sun's visibility from the camera instead.
@fragment
fn shafts_fragment(screen: FullscreenVaryings) -> @location(0) vec4f {
    let position = receive(screen);
    let pixel = pixel_of_cell(position);
    let is_probe = !has(MIST) || all(position > floor(u.target_size / u.grid_cell_px) + SHAFT_GRID_MARGIN_CELLS);
    let start = unproject(pixel, u.eye_distance / u.ground_scale);
    let ray = -toward_viewer(unproject(pixel, 0.0));
    let jitter = fract(unit_dither(floor((pixel + u.tile_origin) / u.grid_cell_px)) + radical_inverse(u32(u.subframe)));
    let steps = select(u.shaft_steps, SUN_PROBE_STEPS, is_probe);
    let eye = u.camera_axes[2] / max(u.inverse_distance, CAMERA_MIN_INVERSE_DISTANCE);
    var sum = vec4f(0.0);
    for (var step = 0.0; step < steps; step += 1.0) {
        let shares = mix(vec4f(0.0, SHAFT_INTERVAL_ENDS.xyz), SHAFT_INTERVAL_ENDS, (step + jitter) / steps);
        let distances = shares * u.shaft_reach / u.ground_scale;
        let spoke = u.sun_axes * vec3f(cos(SUN_PROBE_GOLDEN_ANGLE * step), sin(SUN_PROBE_GOLDEN_ANGLE * step), 0.0);
        let offset = spoke * sqrt((step + 0.5) / steps) * SUN_PROBE_RADIUS / u.ground_scale;
        sum += vec4f(
            sunlit_air(select(start + ray * distances.x, eye + offset, is_probe)),
            sunlit_air(select(start + ray * distances.y, eye - offset, is_probe)),
            sunlit_air(select(start + ray * distances.z, eye + cross(offset, u.sun_axes[2]), is_probe)),
            sunlit_air(select(start + ray * distances.w, eye - cross(offset, u.sun_axes[2]), is_probe)),
        );
    }
    return select(sum / steps, vec4f(sqrt(dot(sum, vec4f(SUN_PROBE_TAP_WEIGHT)) / steps)), is_probe);
}
