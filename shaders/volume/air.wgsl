// The air between a surface and the eye, and the film. Twin of src/render/volume/air.rs and mist.rs.

// Gives linear light, with no exposure and no film curve.
override LINEAR: bool = false;

// The ends of the four stretches of a ray for which `shafts` knows the sun, as shares of the last.
const STRETCHES = vec4f(0.05, 0.16, 0.42, 1.0);

@group(2) @binding(2) var shafts: texture_2d<f32>;

// From light to sRGB. It lifts the deepest shade a little, and has a long shoulder.
fn film(light: vec3f) -> vec3f {
    if LINEAR {
        return light;
    }
    let exposed = max(light * u.exposure, vec3f(0.0));
    let level = 1.0 - exp(-exposed * (exposed + 0.055) / (exposed + 0.05));
    let root = sqrt(level);
    return saturate(root * 0.75 + sqrt(root) * 0.39 - level * 0.055 - 0.085);
}

// What is left of the light from four distances along a way. Twin of `Mist::clearness`.
fn clearness(height: f32, sine: f32, distances: vec4f) -> vec4f {
    let start = max(height - u.land.w, 0.0) * u.mist.y;
    var rise = max(distances * sine * u.mist.y, vec4f(-start));
    rise = select(rise, vec4f(1e-3), abs(rise) < vec4f(1e-3));
    return exp(-u.mist.x * distances * (exp(-start) - exp(-start - rise)) / rise);
}

// `start` is in ground space, and `cell` is the ray's place in the coarse grid. Returns the mist's own light, and the
// share of what lies behind it that is left.
fn mist(start: vec3f, way: vec3f, distance: f32, cell: vec2f) -> vec4f {
    // It lies in banks and strands, but about the scene's own tree it is as the scene says.
    let middle = start + way * min(0.6 * distance, 2.5 + 0.1 * distance);
    let thickness = 1.0 + 1.7 * smoothstep(0.5, 2.5, length(middle.xz)) * noise(middle.xz * 0.045 + middle.y * u.mist.y * vec2f(0.09, 0.07)).x / (1.0 + 0.02 * distance);
    let left = pow(clearness(start.y, way.y, vec4f(min(STRETCHES.xyz * u.mist.z, vec3f(distance)), distance)) + 1e-9, vec4f(thickness));
    let sunlit = dot(textureSampleLevel(shafts, clamping, cell / vec2f(textureDimensions(shafts)), 0.0), vec4f(1.0, left.xyz) - left);
    // Twin of `Mist::glow`.
    let spread = 1.4624 - 1.36 * dot(way, u.sun_axes[2]);
    let glow = 0.1125 + 0.0739 / (spread * sqrt(spread));
    return vec4f(u.mist_light.rgb * (1.0 - left.w) + u.sun * glow * sunlit, left.w);
}

// What a lens spreads about the sun, as far as the eye can see that.
fn glare(way: vec3f) -> vec3f {
    let seen = textureLoad(shafts, textureDimensions(shafts) - 1u, 0).x;
    let square = 2.0 - 2.0 * dot(way, u.sun_axes[2]);
    let wide = max(1.0 - 18.0 * square, 0.0);
    // The blades of its iris draw that out into rays.
    let across = unit(vec3f((way * u.sun_axes).xy, 0.0)).xy;
    let rays = 1.0 + select(1.8, 0.0, has(MIST)) * (1.0 - u.overcast) * noise(0.13 * across + 0.3).w * saturate(3000.0 * square);
    return u.sun * seen * wide * wide * rays * (4.0 / (1.0 + 9000.0 * square) + 0.02 / (1.0 + 60.0 * square));
}

// What the target is to hold for light that leaves a point.
fn through_air(light: vec3f, point: vec3f) -> vec3f {
    let beyond = -dot(point, u.axes[2]) * u.ground_scale;
    let thin = 1.0 / (1.0 + 0.5 * u.haze.w * max(beyond + u.sky_span.z - 1.2, 0.0));
    let aside = length(point.xz) * u.ground_scale;
    // With no hills, the ground fades into the sky.
    let fade = u.haze_toward.w * smoothstep(0.5, 4.0, aside) * f32(to_ground(point).y < 0.01 + 0.4 * u.land.x);
    let clear = thin * thin * (1.0 - fade) / (1.0 + u.cloud_grid.w * max(beyond, 0.0));
    let way = -toward_viewer(point);
    let sunward = saturate(dot(way, u.true_sun));
    // Under trees, the air is in their shade too.
    let haze = mix(u.haze.rgb, u.haze_toward.rgb, sunward * sunward * sunward * sunward) * u.mist_light.w;
    var veil = vec4f(0.0, 0.0, 0.0, 1.0);
    if has(MIST) {
        let distance = max(beyond + u.sky_span.z, 0.0) / max(-dot(way, u.axes[2]), 0.01);
        let pixel = (point * u.axes).xy * scale_at(point) + u.middle;
        veil = mist(to_ground(point) - way * distance, way, distance, cell_of_pixel(vec2f(pixel.x, u.size.y - pixel.y)));
    }
    if has(GLARE) {
        veil += vec4f(glare(way), 0.0);
    }
    // A painted sky has no light of its own, so its colour is mixed in on the film.
    if has(PAINTED) && !LINEAR {
        return mix(film(haze * veil.a + veil.rgb), film(light * veil.a + veil.rgb), clear);
    }
    return film(mix(haze, light, clear) * veil.a + veil.rgb);
}
