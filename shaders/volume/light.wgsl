// Lights each surface once, and takes the mean of each pixel's samples.

@fragment
fn light_fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let own = textureLoad(data, vec2i(position.xy), 0);
    let z = bitcast<f32>(own.x);
    let point = u.axes * vec3f(picture_place(position.xy) * (1.0 - z * u.inverse_distance), z);
    let color = from_bytes(own.y);
    let normal = from_signed_bytes(own.z);
    let pixel = position.xy + u.corner + 7.0 * u.pass_index;
    let jitter = (vec2f(dither_at(pixel), dither_at(pixel.yx + 31.0))) * 440.0 * f32(u.shadow_taps > 1.0);
    let light = shade(point, color.rgb * color.rgb, color.a, unit(normal.xyz), normal.w, from_bytes(own.w), jitter, u.shadow_taps);
    return vec4f(through_air(light, point), 1.0);
}

// Samples along a pixel's side. At 0 there are fewer samples than pixels, and each pixel lies between some.
override FACTOR: u32 = 1u;

@fragment
fn resolve_fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    if FACTOR == 0u {
        let place = clamp(position.xy * u.factor, vec2f(0.5), u.size - 0.5);
        return textureSampleLevel(first_picture, repeating, place / u.size, 0.0);
    }
    var sum = vec4f(0.0);
    for (var index = 0u; index < FACTOR * FACTOR; index++) {
        sum += textureLoad(first_picture, vec2u(position.xy) * FACTOR + vec2u(index % max(FACTOR, 1u), index / max(FACTOR, 1u)), 0);
    }
    return sum / f32(max(FACTOR * FACTOR, 1u));
}
