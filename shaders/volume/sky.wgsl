// The air and its clouds, which are drawn on a coarser grid. And the sky that is left between the surfaces.

// Mist is taken to end so far off.
const SKY_DISTANCE = 300.0;

fn way_of(pixel: vec2f) -> vec3f {
    return unit(u.axes * vec3f(picture_place(pixel) * select(0.6, u.inverse_distance, u.inverse_distance > 0.0), -1.0));
}

fn dithered(color: vec4f, pixel: vec2f) -> vec4f {
    return vec4f(color.rgb + select(dither_at(pixel), 0.0, LINEAR) * color.a, color.a);
}

// The layer of clouds is this deep, in the units of the noise.
const CLOUD_DEPTH = 0.042;

// It is positive inside a cloud, at a point between the heights 0 and `CLOUD_DEPTH`. Two slanted planes of noise make
// its billows. Twin of that in src/world/clouds.rs.
fn cloud_bulk(point: vec3f, nearness: f32) -> f32 {
    let height = point.y / CLOUD_DEPTH;
    let billows = noise(vec2f(point.x + 0.9 * point.y, point.z - 0.7 * point.y) * 3.0).w + noise(vec2f(point.x - point.z, 1.6 * point.y + 0.3 * point.z) * 5.0).y;
    return noise(point.xz).x - u.clouds.z - 0.25 * height * height + billows * nearness * (0.15 + 0.2 * height) - 0.1 * saturate(1.0 - 12.0 * height);
}

// A layer of cumulus, marched in level slices. It gives their opacity, and that times how sunlit they are.
// Twin of `Clouds::seen`.
fn clouds(way: vec3f, jitter: f32) -> vec2f {
    let slope = way.xz / (max(way.y, 0.0) + 0.07);
    let sun = u.sun_axes[2];
    // Its finest rags are the same all along a ray, so that they stay crisp with few slices.
    let rags = 0.13 * noise(way.xz / (max(way.y, 0.0) + 0.75) * 3.3 + 9.0 * u.clouds.xy).y - 0.02;
    // Against the sun, what is thin shines and what is thick is dark.
    let against = smoothstep(0.6, 1.0, dot(way, sun));
    let step = (21.0 + 2.6 * u.clouds.w) * sqrt(sqrt(1.0 + dot(slope, slope))) / u.clouds.w;
    // Billows that the slices would step over are left out.
    let nearness = u.clouds.w / (u.clouds.w + 2.0 * dot(slope, slope));
    var sum = vec2f(0.0);
    var slice = jitter;
    while slice < u.clouds.w && way.y > 0.0 && sum.x < 0.99 {
        // It runs on through clear air, which needs no light.
        var inside = 0.0;
        var height = 0.0;
        var point = vec3f(0.0);
        for (; slice < u.clouds.w && inside <= 0.0; slice += 1.0) {
            height = slice / u.clouds.w;
            point = vec3f(slope * (0.11 + CLOUD_DEPTH * height) + u.clouds.xy, CLOUD_DEPTH * height).xzy;
            inside = cloud_bulk(point, nearness) + rags;
        }
        let depth = max(cloud_bulk(point + sun * 0.005, nearness) + 0.3 * rags + 0.01, 0.0);
        let lit = ((0.65 + 2.5 * against) * exp(-38.0 * depth) + (0.35 - 0.2 * against) * exp(-9.0 * depth)) * (0.28 + 1.1 * sqrt(height));
        sum += vec2f(1.0, lit) * (1.0 - exp(-max(inside, 0.0) * step)) * (1.0 - sum.x);
    }
    return sum * smoothstep(0.0, 0.16, way.y);
}

// About the light that the film would turn into this colour.
fn undeveloped(color: vec3f) -> vec3f {
    return -log(1.0 - 0.995 * pow(clamp(color, vec3f(1e-6), vec3f(1.0)), vec3f(2.2))) / u.exposure;
}

// With the sun in view, its alpha is how much of that gets through. Otherwise it is the sky's opacity.
@fragment
fn air_fragment(screen: Screen) -> @location(0) vec4f {
    let position = receive(screen);
    let pixel = pixel_of_cell(position);
    let cell = floor((pixel + u.corner) / u.cloud_grid.z);
    let way = way_of(pixel);
    let size = vec2f(textureDimensions(first_picture));
    var place = vec2f(sqrt(saturate(0.5 - 0.5 * dot(unit(vec3f(way.x, 0.0, way.z)), unit(u.true_sun * vec3f(1.0, 0.0, 1.0))))), sqrt(saturate(way.y)));
    if has(PAINTED) {
        place = vec2f(0.5, saturate((u.size.y - pixel.y - u.sky_span.y) / (u.sky_span.x - u.sky_span.y)));
    }
    let air = textureSampleLevel(first_picture, clamping, (place * (size - 1.0) + 0.5) / size, 0.0);
    let cloud = clouds(way, 0.5 + 255.0 * dither_at(cell));
    // Twin of `Shading::cloud`.
    let cloud_light = (u.sun * 0.9 * cloud.y + (u.sky * vec3f(0.95, 1.0, 0.88) + u.sun * 0.03) * cloud.x) * (1.0 - 0.7 * u.night);
    let opacity = select(1.0, air.a, has(PAINTED));
    let behind = select(air.rgb / u.exposure, undeveloped(air.rgb / max(air.a, 1e-6)), has(PAINTED));
    let sheet = noise(way.xz / (max(way.y, 0.0) + 0.12) * 0.05 + u.clouds.xy);
    let mottling = 1.0 + u.overcast * (1.1 * sheet.x + 0.5 * sheet.z) * smoothstep(0.0, 0.2, way.y);
    var veil = vec4f(0.0, 0.0, 0.0, 1.0);
    if has(MIST) {
        veil = mist(to_ground(unproject(pixel, u.sky_span.z / u.ground_scale)), way, SKY_DISTANCE, position);
    }
    if has(GLARE) {
        veil += vec4f(glare(way) * (1.0 - 0.8 * cloud.x), 0.0);
    }
    var color = film((behind * mottling * (1.0 - cloud.x) + cloud_light) * veil.a + veil.rgb) * opacity;
    if has(PAINTED) && !LINEAR {
        color = mix(air.rgb, film(cloud_light / max(cloud.x, 1e-3)) * air.a, cloud.x);
        if has(MIST | GLARE) {
            color += (film(undeveloped(color / max(air.a, 1e-6)) * veil.a + veil.rgb) - film(undeveloped(color / max(air.a, 1e-6)))) * air.a;
        }
    }
    return vec4f(dithered(vec4f(color, opacity), cell).rgb, select(opacity, (1.0 - cloud.x) * sqrt(veil.a), has(GLARE)));
}

// The sun's disc, and by night the moon and the stars.
fn lights(way: vec3f) -> vec3f {
    let pixel = max(u.inverse_distance, 0.1) / u.px;
    let from_light = way - u.sun_axes[2];
    let gap = length(from_light);
    let face = 1.0 + 1.2 * u.night * noise(from_light.xy * 9.0 + from_light.z * 7.0).x;
    let disc = saturate((2.2 * SUN_RADIUS - gap) / pixel + 0.5) * 14.0 * face + 0.5 / (1.0 + 9000.0 * gap * gap);

    let cell = vec2f(atan2(way.x, way.z + 1e-9), way.y) * 50.0;
    let whole = bitcast<vec2u>(vec2i(floor(cell)));
    let draw = random(whole.x * 7919u + whole.y);
    let offset = (fract(cell) - 0.2 - 0.6 * draw.xy) * vec2f(length(way.xz), 1.0) / 50.0;
    let width = max(0.0004, 0.7 * pixel);
    let star = pow(draw.z + 1e-6, 9.0) * exp(-dot(offset, offset) / (width * width)) * 2e-7 / (width * width);
    return u.sun * disc + u.night * saturate(6.0 * way.y) * star / u.exposure;
}

struct Sky {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) frame: vec4f,
    @location(1) @interpolate(flat, either) grid: vec3f,
}

@vertex
fn sky_vertex(@builtin(vertex_index) vertex: u32) -> Sky {
    return Sky(screen_corner(vertex), vec4f(given.size, given.corner), given.cloud_grid.xyz);
}

@fragment
fn sky_fragment(own: Sky) -> @location(0) vec4f {
    u = given;
    u.size = own.frame.xy;
    u.corner = own.frame.zw;
    u.cloud_grid = vec4f(own.grid, u.cloud_grid.w);
    let position = own.position;
    let pixel = position.xy + select(vec2f(0.0), u.lens.xy * vec2f(-u.px, u.px), has(LENS));
    var air = textureSampleLevel(second_picture, clamping, cell_of_pixel(pixel) / vec2f(textureDimensions(second_picture)), 0.0);
    if has(GLARE) {
        let more = lights(way_of(pixel)) * air.a * air.a;
        air = vec4f(air.rgb + select((1.0 - air.rgb) * (1.0 - exp(-more * u.exposure)), more, LINEAR), 1.0);
    }
    return dithered(air, position.xy + u.corner);
}
