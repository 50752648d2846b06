// The vertex shader of a fullscreen triangle. It relays the uniforms that lighting and fog read in every fragment as
// flat varyings, which a software adapter reads faster.

#import volume/lib/camera.wgsl
#import volume/lib/relayed_uniforms.wgsl

// Relayed uniforms, packed four to a varying. Each varying is named for what is in its xyz. Its w holds an unrelated
// scalar, and `receive` lists them all.
struct FullscreenVaryings {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) camera_right: vec4f,
    @location(1) @interpolate(flat, either) camera_up: vec4f,
    @location(2) @interpolate(flat, either) camera_back: vec4f,
    @location(3) @interpolate(flat, either) sun_right: vec4f,
    @location(4) @interpolate(flat, either) sun_up: vec4f,
    @location(5) @interpolate(flat, either) to_sun: vec4f,
    @location(6) @interpolate(flat, either) shadow_center: vec4f,
    @location(7) @interpolate(flat, either) shadow_warp: vec4f,
    @location(8) @interpolate(flat, either) ground_origin: vec4f,
    @location(9) @interpolate(flat, either) sun_light: vec4f,
    @location(10) @interpolate(flat, either) sky_light: vec4f,
    @location(11) @interpolate(flat, either) ground_light: vec4f,
    @location(12) @interpolate(flat, either) foliage_scattering: vec4f,
    @location(13) @interpolate(flat, either) haze_away: vec4f,
    @location(14) @interpolate(flat, either) haze_toward: vec4f,
}

@vertex
fn fullscreen_vertex(@builtin(vertex_index) vertex: u32) -> FullscreenVaryings {
    u = given;
    return FullscreenVaryings(
        fullscreen_corner(vertex),
        vec4f(u.camera_axes[0], u.samples_per_unit),
        vec4f(u.camera_axes[1], u.inverse_distance),
        vec4f(u.camera_axes[2], u.exposure),
        vec4f(u.sun_axes[0], u.shadow_side),
        vec4f(u.sun_axes[1], u.ground_scale),
        vec4f(u.sun_axes[2], u.leafiness),
        vec4f(u.shadow_center, u.target_size.y),
        vec4f(u.shadow_focus, u.shadow_stretch, u.shadow_depth_scale, u.relief),
        vec4f(u.ground_origin, u.clear_air),
        vec4f(u.sun_light, u.picture_center.x),
        vec4f(u.sky_light, u.picture_center.y),
        vec4f(u.ground_light, u.eye_distance),
        vec4f(u.foliage_scattering, u.eye_sky_visibility),
        vec4f(u.haze_away, u.haze_density),
        vec4f(u.haze_toward, u.ground_fades),
    );
}

// Fills `u` for a fragment, and returns the fragment's position in the render target.
fn receive(varyings: FullscreenVaryings) -> vec2f {
    u = given;
    u.camera_axes[0] = varyings.camera_right.xyz;
    u.samples_per_unit = varyings.camera_right.w;
    u.camera_axes[1] = varyings.camera_up.xyz;
    u.inverse_distance = varyings.camera_up.w;
    u.camera_axes[2] = varyings.camera_back.xyz;
    u.exposure = varyings.camera_back.w;
    u.sun_axes[0] = varyings.sun_right.xyz;
    u.shadow_side = varyings.sun_right.w;
    u.sun_axes[1] = varyings.sun_up.xyz;
    u.ground_scale = varyings.sun_up.w;
    u.sun_axes[2] = varyings.to_sun.xyz;
    u.leafiness = varyings.to_sun.w;
    u.shadow_center = varyings.shadow_center.xyz;
    u.target_size.y = varyings.shadow_center.w;
    u.shadow_focus = varyings.shadow_warp.x;
    u.shadow_stretch = varyings.shadow_warp.y;
    u.shadow_depth_scale = varyings.shadow_warp.z;
    u.relief = varyings.shadow_warp.w;
    u.ground_origin = varyings.ground_origin.xyz;
    u.clear_air = varyings.ground_origin.w;
    u.sun_light = varyings.sun_light.xyz;
    u.picture_center.x = varyings.sun_light.w;
    u.sky_light = varyings.sky_light.xyz;
    u.picture_center.y = varyings.sky_light.w;
    u.ground_light = varyings.ground_light.xyz;
    u.eye_distance = varyings.ground_light.w;
    u.foliage_scattering = varyings.foliage_scattering.xyz;
    u.eye_sky_visibility = varyings.foliage_scattering.w;
    u.haze_away = varyings.haze_away.xyz;
    u.haze_density = varyings.haze_away.w;
    u.haze_toward = varyings.haze_toward.xyz;
    u.ground_fades = varyings.haze_toward.w;
    return varyings.position.xy;
}
