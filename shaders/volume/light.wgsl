// Lights each surface once, and takes the mean of each pixel's samples.

// The second half of each `Surface`.
@group(2) @binding(3) var exposures: texture_2d<u32>;

@fragment
fn light_fragment(screen: Screen) -> @location(0) vec4f {
    let position = receive(screen);
    let own = vec4u(textureLoad(data, vec2i(position), 0).xy, textureLoad(exposures, vec2i(position), 0).xy);
    let point = unproject(position, bitcast<f32>(own.x));
    let color = from_bytes(own.y);
    let normal = from_signed_bytes(own.z);
    let pixel = vec2u(position + u.corner);
    // The four samples of a pixel look four ways.
    let draw = random((pixel.x >> 1u) + 65599u * (pixel.y >> 1u));
    let way = unit(vec3f(draw.xy - 0.5, 0.0)).xy;
    let quarter = (pixel.x & 1u) + 2u * (pixel.y & 1u) + u32(u.pass_index);
    let jitter = select(way, perp(way), (quarter & 1u) == 1u) * (f32(quarter & 2u) - 1.0);
    let light = shade(point, color.rgb * color.rgb, color.a, unit(normal.xyz), normal.w, from_bytes(own.w), jitter);
    return vec4f(through_air(light, point), 1.0);
}

// For each stretch of a ray, the share of it that is in the sun. The last texel has the share of the sun that the eye
// sees instead.
@fragment
fn shafts_fragment(screen: Screen) -> @location(0) vec4f {
    let position = receive(screen);
    let pixel = pixel_of_cell(position);
    let is_last = !has(MIST) || all(position > floor(u.size / u.cloud_grid.z) + 4.0);
    let start = unproject(pixel, u.sky_span.z / u.ground_scale);
    let way = -toward_viewer(unproject(pixel, 0.0));
    let jitter = 0.5 + 255.0 * dither_at(floor((pixel + u.corner) / u.cloud_grid.z));
    let steps = select(u.mist.w, 8.0, is_last);
    let eye = u.axes[2] / max(u.inverse_distance, 1e-3);
    var sum = vec4f(0.0);
    for (var step = 0.0; step < steps; step += 1.0) {
        let distances = mix(vec4f(0.0, STRETCHES.xyz), STRETCHES, (step + jitter) / steps) * u.mist.z / u.ground_scale;
        // The sun is as wide as this among the leaves of a tree before the eye.
        let aside = u.sun_axes * vec3f(cos(2.4 * step), sin(2.4 * step), 0.0) * sqrt((step + 0.5) / steps) * 0.012 / u.ground_scale;
        sum += vec4f(
            sunlit_air(select(start + way * distances.x, eye + aside, is_last)),
            sunlit_air(select(start + way * distances.y, eye - aside, is_last)),
            sunlit_air(select(start + way * distances.z, eye + cross(aside, u.sun_axes[2]), is_last)),
            sunlit_air(select(start + way * distances.w, eye - cross(aside, u.sun_axes[2]), is_last)),
        );
    }
    return select(sum / steps, vec4f(sqrt(dot(sum, vec4f(0.25)) / steps)), is_last);
}

// Samples along a pixel's side. At 0 there are fewer samples than pixels, and each pixel lies between some.
override FACTOR: u32 = 1u;

struct Stretch {
    @builtin(position) position: vec4f,
    // The share of the samples' sides that a pixel has.
    @location(0) @interpolate(flat, either) pixel: vec2f,
}

@vertex
fn resolve_vertex(@builtin(vertex_index) vertex: u32) -> Stretch {
    return Stretch(screen_corner(vertex), given.factor / given.size);
}

@fragment
fn resolve_fragment(own: Stretch) -> @location(0) vec4f {
    let position = own.position;
    if FACTOR == 0u {
        return textureSampleLevel(first_picture, clamping, position.xy * own.pixel, 0.0);
    }
    var sum = vec4f(0.0);
    for (var index = 0u; index < FACTOR * FACTOR; index++) {
        sum += textureLoad(first_picture, vec2u(position.xy) * FACTOR + vec2u(index % max(FACTOR, 1u), index / max(FACTOR, 1u)), 0);
    }
    return sum / f32(max(FACTOR * FACTOR, 1u));
}
