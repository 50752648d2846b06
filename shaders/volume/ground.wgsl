// The ground to the horizon, and what lies on it. Places are in ground space.

// Twins of those in src/render/gpu/volume/mod.rs.
const GROUND_COLUMNS = 64.0;
const GROUND_RINGS = 56.0;
const FARTHEST = 900.0;

struct Ground {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    // Then how far it is the roof of a forest.
    @location(1) normal: vec4f,
    @location(2) @interpolate(flat, either) origin: vec4f,
    @location(3) @interpolate(flat, either) back: vec4f,
    @location(4) @interpolate(flat, either) to_sun: vec4f,
    @location(5) @interpolate(flat, either) color: vec4f,
    @location(6) @interpolate(flat, either) crown: vec4f,
    @location(7) @interpolate(flat, either) land: vec4f,
    @location(8) @interpolate(flat, either) dither: vec4f,
    @location(9) @interpolate(flat, either) dark: vec4f,
    @location(10) @interpolate(flat, either) pale: vec4f,
    @location(11) @interpolate(flat, either) mould: vec4f,
    @location(12) @interpolate(flat, either) crowns: vec4f,
    @location(13) @interpolate(flat, either) forest: vec4f,
}

fn handed_on(position: vec4f, point: vec3f, normal: vec4f) -> Ground {
    return Ground(
        position,
        point,
        normal,
        vec4f(u.ground_origin, u.ground_scale),
        vec4f(u.axes[2], u.inverse_distance),
        vec4f(u.sun_axes[2], u.px),
        u.ground,
        u.crown,
        vec4f(u.land.yz, u.grass_height, u.grass_least_px),
        vec4f(u.corner, u.pass_index, u.snow),
        u.litter[0],
        u.litter[1],
        vec4f(u.mould, u.litter_layers),
        vec4f(u.crowns, u.leafiness),
        u.forest,
    );
}

fn receive(own: Ground) {
    u = given;
    u.ground_origin = own.origin.xyz;
    u.ground_scale = own.origin.w;
    u.axes[2] = own.back.xyz;
    u.inverse_distance = own.back.w;
    u.sun_axes[2] = own.to_sun.xyz;
    u.px = own.to_sun.w;
    u.ground = own.color;
    u.crown = own.crown;
    u.land = vec4f(u.land.x, own.land.xy, u.land.w);
    u.grass_height = own.land.z;
    u.grass_least_px = own.land.w;
    u.corner = own.dither.xy;
    u.pass_index = own.dither.z;
    u.snow = own.dither.w;
    u.litter = array(own.dark, own.pale);
    u.mould = own.mould.xyz;
    u.litter_layers = own.mould.w;
    u.crowns = own.crowns.xyz;
    u.leafiness = own.crowns.w;
    u.forest = own.forest;
}

@vertex
fn ground_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) row: u32) -> Ground {
    u = given;
    let grid = vec2f(f32(vertex >> 1u) / GROUND_COLUMNS, f32(row + (vertex & 1u)) / GROUND_RINGS);
    if u.inverse_distance == 0.0 {
        // Parallel rays never reach a horizon, so the ground is laid behind all, up to a line across the picture.
        let pixel = grid * vec2f(u.size.x, clamp(u.sky_span.w, 0.0, u.size.y));
        let start = to_ground(u.axes * vec3f((pixel - u.middle) / u.px, 0.0));
        let point = start - u.axes[2] * (start.y - u.land.w) / max(u.axes[2].y, 0.05);
        return handed_on(vec4f(pixel / u.size * 2.0 - 1.0, 1e-5, 1.0), point, vec4f(0.0, 1.0, 0.0, 0.0));
    }
    // Rings about the eye, ever wider apart. The columns are closest ahead.
    let eye = to_ground(u.axes[2] / u.inverse_distance);
    let side = grid.x * 2.0 - 1.0;
    let turn = side * (0.9 + 2.2416 * side * side * side * side);
    let right = u.axes[0].xz;
    let distance = 0.5 * (pow(FARTHEST / 0.5 + 1.0, grid.y) - 1.0) * select(1.0, 1000.0, grid.y > 0.999);
    let place = eye.xz + (right * sin(turn) - perp(right) * cos(turn)) * distance;
    var point = vec3f(place.x, rise(place), place.y);
    let step = 0.05 + 0.02 * distance;
    let normal = unit(vec3f(point.y - rise(place + vec2f(step, 0.0)), step, point.y - rise(place + vec2f(0.0, step))));
    let roof = roofed(place, eye.xz);
    point.y += 0.8 * u.forest.z * roof;
    return handed_on(project((point - u.ground_origin) / u.ground_scale), point, vec4f(normal, roof));
}

// The mean length of a fallen leaf, over the side of the grid's cell that holds it.
const LEAF_PER_CELL = 0.81;

struct Fallen {
    // Where its colour lies between the darkest and the palest, and how deep in the heap it is.
    tint: f32,
    depth: f32,
    slope: vec2f,
}

// The uppermost of the leaves that lie at a place, where they cover about a `share` of the ground. Where there is
// none, its depth is above 1.
fn fallen(place: vec2f, share: f32) -> Fallen {
    var own = Fallen(0.0, 2.0, vec2f(0.0));
    var cell = place * LEAF_PER_CELL / u.litter_length.x;
    for (var layer = u.litter_layers - 1.0; layer >= 0.0; layer -= 1.0) {
        cell = mat2x2f(0.62, 0.78, -0.78, 0.62) * cell + 0.37;
        let whole = bitcast<vec2u>(vec2i(floor(cell)));
        let draw = random(whole.x * 7919u + whole.y + u32(layer) * 104729u);
        let way = unit(vec3f(draw.xy - 0.5, 0.0)).xy;
        let offset = fract(cell) - 0.5;
        let on = vec2f(dot(offset, way), dot(offset, perp(way))) / (0.62 + 0.38 * fract(17.0 * draw.x));
        let margin = 0.31 * (1.0 - 4.0 * on.x * on.x) * (1.0 - 0.4 * on.x) - abs(on.y);
        if margin > 0.0 && draw.w < share * 5.0 / u.litter_layers {
            let curl = (fract(draw.yz * 31.0) - 0.5) * 1.3 + perp(way) * (on.y * 3.0 - 0.25 * sign(on.y));
            own = Fallen(draw.z, layer / u.litter_layers + 0.25 * saturate(1.0 - 25.0 * abs(on.y)) * (1.0 - layer / u.litter_layers), curl);
        } else if margin > -0.09 && draw.w < share * 5.0 / u.litter_layers && own.depth <= 1.0 {
            own.depth = min(own.depth + 0.35, 1.0);
        }
    }
    return own;
}

// The slope of snow that the wind has heaped into drifts and ripples.
fn drifts(place: vec2f, pixel: f32) -> vec2f {
    let blown = vec2f(dot(place, u.wind.xy), 0.7 * dot(place, perp(u.wind.xy)));
    let heaps = noise(blown * 0.23).x - noise(blown * 0.23 + vec2f(0.006, 0.0)).x;
    let ripples = noise(blown * 2.1).z - noise(blown * 2.1 + vec2f(0.005, 0.0)).z;
    // It is hollowed about the trunk.
    let hollow = -place / (length(place) + 1e-9) * 0.5 * saturate(1.0 - abs(length(place) / (u.crown.w + 1e-9) - 3.0) / 2.0);
    return u.wind.xy * (3.2 * heaps * saturate(1.5 - 3.0 * pixel) + 0.6 * ripples * saturate(1.3 - 40.0 * pixel)) + hollow;
}

@fragment
fn ground_fragment(ground: Ground) -> Surface {
    receive(ground);
    let place = ground.point.xz;
    let point = (ground.point - u.ground_origin) / u.ground_scale;
    let wide = u.ground_scale / scale_at(point);
    let long = wide / max(toward_viewer(point).y, 0.02);
    var color = turf(place, 0.25 * long + wide);
    // What stands on it is not foreshortened as it is.
    let fine = noise(place * 9.0) * saturate(1.2 - 260.0 * (wide + 0.04 * long));
    color *= 1.0 - 0.14 * u.land.z + (0.08 + 0.55 * u.land.z) * fine.w;
    color *= mix(vec3f(1.0), RANK, tussock(place) * u.land.z * saturate(1.3 - 25.0 * (wide + 0.03 * long)));
    // Where blades can be told apart, the ground is seen in their shade.
    color *= 1.0 - (0.26 + 0.9 * fine.y) * saturate(u.grass_height / (wide * 25.0 * u.grass_least_px) - 0.2);
    // Far off, it is woods as much as fields.
    let woods = smoothstep(-0.04, 0.02, noise(place / 700.0).w) * smoothstep(35.0, 70.0, length(place)) * u.land.y;
    color = mix(color, vec3f(0.17, 0.22, 0.15), woods * (0.85 - 0.4 * u.snow));

    var slope = vec2f(0.0);
    var open = openness(place);
    let bare = woodland_floor(place) * u.land.z;
    if has(LITTER) {
        let blotches = noise(place * 2.3) * saturate(1.3 - 30.0 * (wide + 0.1 * long));
        let mossy = smoothstep(0.13, 0.26, blotches.y + 0.4 * noise(place * 0.37).x + 0.3 * fine.y);
        let mould = mix(u.mould, vec3f(0.16, 0.2, 0.09), mossy) * (1.0 + 0.9 * blotches.z + 1.1 * fine.w) * (1.0 + 0.7 * noise(place * 0.31).z);
        let fresh = u.litter[0].w * max(min(4.0 * cover(place), 0.8), saturate(1.8 - length(place) / u.crown.x));
        let leaf = fallen(place, max(fresh, bare * (1.0 - 0.85 * mossy)));
        let is_fresh = fract(13.0 * leaf.tint) * max(fresh, bare) < fresh;
        let old = u.mould * mix(vec3f(0.78, 0.75, 0.72), vec3f(1.25, 1.28, 1.2), leaf.tint * leaf.tint) * (1.0 + 0.9 * blotches.z + 0.6 * fine.x);
        let own = select(old, mix(u.litter[0].rgb, u.litter[1].rgb, leaf.tint), is_fresh) * (1.12 - 0.5 * leaf.depth);
        let near = select(own, mix(color, mould * mix(0.95 - 0.07 * u.litter_layers, 1.0, mossy), bare), leaf.depth > 1.0);
        let far = mix(mix(color, 0.85 * mould, bare), 0.5 * (u.litter[0].rgb + u.litter[1].rgb), 0.6 * fresh);
        let sharp = saturate(1.5 - 0.424 / u.litter_length.x * (long + 2.0 * wide));
        color = mix(far, near, sharp);
        slope = leaf.slope * sharp + bare * 1.5 * blotches.xw;
    }
    if has(SNOWY) {
        slope += u.snow * (drifts(place, 0.25 * long + wide) + 0.25 * fine.xy);
    }
    var gloss = 0.0;
    var opacity = u.ground.a;
    if has(FOREST) {
        let roof = saturate(25.0 * ground.normal.w);
        let crowns = noise((place + ground.point.y * vec2f(1.3, -1.1)) * 0.13);
        // Below the roof, it is more trunks and the gloom between them. Out of leaf they go up to its top, in the light.
        let eye = to_ground(u.axes[2] / max(u.inverse_distance, 1e-3));
        let bearing = unit(vec3f(place - eye.xz, 0.0)).xy;
        let leafless = saturate((1.0 - u.leafiness) / 0.7);
        let is_under = saturate(2.0 - eye.y / u.forest.z * 2.0);
        let trunks = smoothstep(-0.05, 0.12, noise(bearing * 2.2).w);
        let below = (1.0 - smoothstep(0.35, 0.8, ground.normal.w + crowns.y - 0.4 * leafless)) * is_under;
        let gloom = mix(mix(0.4 * u.crowns, vec3f(0.2), trunks), u.crowns * (1.15 - 0.35 * trunks), leafless);
        // Snow shows through bare twigs.
        let top = mix(u.crowns * (0.75 + 1.1 * crowns.w + 0.5 * crowns.y), color, leafless * u.snow * (0.25 + 0.5 * (1.0 - ground.normal.w)));
        color = mix(color, mix(top, gloom, below), mix(roof, sqrt(max(ground.normal.w, 0.0)), leafless * (1.0 - is_under)));
        slope = mix(slope, 4.0 * crowns.zw * (1.0 - 0.85 * leafless), roof);
        open *= 1.0 - 0.4 * roof * (1.0 - leafless);
        opacity *= 1.0 - leafless * is_under * smoothstep(0.25, 0.95, ground.normal.w * (1.1 - 0.2 * trunks));
        gloss = select(0.0, SNOWLESS, max(leafless, below) > 0.5 && roof > 0.0);
    }

    // Blades that are too small to draw still stand up, and take a low sun.
    let standing = (u.land.z - bare) * 0.55 * vec3f(u.sun_axes[2].x, 0.0, u.sun_axes[2].z) * (1.0 - u.sun_axes[2].y);
    let normal = unit(ground.normal.xyz + standing + vec3f(slope, 0.0).xzy);
    if has(SHEER) {
        if opacity < 0.5 + 255.0 * dither_at(ground.position.xy + u.corner + 5.0 * u.pass_index) {
            discard;
        }
    }
    return surface(point, color, thinness(false, 1.5), normal, gloss, vec4f(open, 0.0, 0.0, 0.0));
}
