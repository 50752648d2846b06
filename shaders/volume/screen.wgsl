// One triangle over the whole target, which hands on the uniforms of light and air.

struct Screen {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) right: vec4f,
    @location(1) @interpolate(flat, either) up: vec4f,
    @location(2) @interpolate(flat, either) back: vec4f,
    @location(3) @interpolate(flat, either) sun_right: vec4f,
    @location(4) @interpolate(flat, either) sun_up: vec4f,
    @location(5) @interpolate(flat, either) to_sun: vec4f,
    @location(6) @interpolate(flat, either) shadow_center: vec4f,
    @location(7) @interpolate(flat, either) shadow_warp: vec4f,
    @location(8) @interpolate(flat, either) ground_origin: vec4f,
    @location(9) @interpolate(flat, either) sun: vec4f,
    @location(10) @interpolate(flat, either) sky: vec4f,
    @location(11) @interpolate(flat, either) ground_light: vec4f,
    @location(12) @interpolate(flat, either) foliage: vec4f,
    @location(13) @interpolate(flat, either) haze: vec4f,
    @location(14) @interpolate(flat, either) haze_toward: vec4f,
}

@vertex
fn screen_vertex(@builtin(vertex_index) vertex: u32) -> Screen {
    u = given;
    return Screen(
        screen_corner(vertex),
        vec4f(u.axes[0], u.px),
        vec4f(u.axes[1], u.inverse_distance),
        vec4f(u.axes[2], u.exposure),
        vec4f(u.sun_axes[0], u.shadow_side),
        vec4f(u.sun_axes[1], u.ground_scale),
        vec4f(u.sun_axes[2], u.leafiness),
        vec4f(u.shadow_center, u.size.y),
        vec4f(u.shadow_warp, u.land.x),
        vec4f(u.ground_origin, u.cloud_grid.w),
        vec4f(u.sun, u.middle.x),
        vec4f(u.sky, u.middle.y),
        vec4f(u.ground_light, u.sky_span.z),
        vec4f(u.foliage, u.mist_light.w),
        u.haze,
        u.haze_toward,
    );
}

// Returns the fragment's place.
fn receive(own: Screen) -> vec2f {
    u = given;
    u.axes = mat3x3f(own.right.xyz, own.up.xyz, own.back.xyz);
    u.px = own.right.w;
    u.inverse_distance = own.up.w;
    u.exposure = own.back.w;
    u.sun_axes = mat3x3f(own.sun_right.xyz, own.sun_up.xyz, own.to_sun.xyz);
    u.shadow_side = own.sun_right.w;
    u.ground_scale = own.sun_up.w;
    u.leafiness = own.to_sun.w;
    u.shadow_center = own.shadow_center.xyz;
    u.size.y = own.shadow_center.w;
    u.shadow_warp = own.shadow_warp.xyz;
    u.land.x = own.shadow_warp.w;
    u.ground_origin = own.ground_origin.xyz;
    u.cloud_grid.w = own.ground_origin.w;
    u.sun = own.sun.xyz;
    u.sky = own.sky.xyz;
    u.middle = vec2f(own.sun.w, own.sky.w);
    u.ground_light = own.ground_light.xyz;
    u.sky_span.z = own.ground_light.w;
    u.foliage = own.foliage.xyz;
    u.mist_light.w = own.foliage.w;
    u.haze = own.haze;
    u.haze_toward = own.haze_toward;
    return own.position.xy;
}
