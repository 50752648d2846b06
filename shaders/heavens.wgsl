// What a natural sky shows beside its gradient: a low sun and its glow, the moon and the stars.

@fragment
fn heavens_fragment(ray: Ray) -> @location(0) vec4f {
    let way = normalize(ray.way);
    let pixel = world.closeness / world.px;
    let sun = world.true_sun;
    let gap = distance(way, sun);
    let low = (1.0 - smoothstep(0.05, 0.6, sun.y)) * smoothstep(-0.22, -0.02, sun.y);
    let warmth = mix(vec3f(1.0, 0.62, 0.25), vec3f(1.0, 0.93, 0.78), saturate(sun.y * 3.5));
    let glow = low * (0.6 / (1.0 + 22.0 * gap * gap + 30.0 * (way.y - sun.y) * (way.y - sun.y)) + 0.4 / (1.0 + 500.0 * gap * gap));
    var color = vec4f(warmth, 0.75) * glow;
    color = mix(color, vec4f(1.0, 0.98, 0.88, 1.0), (1.0 - smoothstep(0.013, 0.019, gap)) * low);

    let night = 1.0 - smoothstep(-0.22, -0.07, sun.y);
    let cell = vec2f(atan2(way.x, way.z) * 40.0, way.y * 40.0);
    let whole = bitcast<vec2u>(vec2i(floor(cell)));
    let draws = scramble(bitcast<vec4u>(scramble(vec4u(whole.x * 0x9e3779b1u + whole.y * 0x85ebca77u) + vec4u(1u, 77u, 3001u, 90001u) * 0xc2b2ae35u)) * 0x9e3779b1u);
    let offset = (fract(cell) - 0.2 - 0.6 * draws.xy) * vec2f(length(way.xz), 1.0) / 40.0;
    let width = max(0.0005, 0.7 * pixel);
    let star = pow(draws.z, 7.0) * exp(-dot(offset, offset) / (width * width)) * 0.0006 / width * saturate(6.0 * way.y);
    color += night * vec4f(0.9, 0.93, 1.0, 0.0) * star;

    let from_moon = way - world.axes * world.to_sun;
    let face = 0.92 + 0.25 * noise(from_moon.xy * 130.0 + from_moon.z * 90.0);
    color += night * vec4f(0.5, 0.6, 0.8, 0.0) * 0.35 / (1.0 + 300.0 * dot(from_moon, from_moon));
    color = mix(color, vec4f(vec3f(0.95, 0.96, 0.92) * face, 1.0), night * saturate((0.016 - length(from_moon)) / pixel + 0.5));
    return (color + vec4f(dither(ray.position.xy) * saturate(200.0 * color.a))) * world.air[0].a;
}
