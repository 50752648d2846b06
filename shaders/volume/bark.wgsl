// The surface of each kind of bark. It needs no picture.

const SMOOTH = 0u;
const FURROWED = 1u;
const PLATED = 2u;
const BIRCH = 3u;
const NO_BARK = 4u;

// A number from 0 to 1 for each of four cells.
fn scramble(cells: vec4u) -> vec4f {
    let mixed = (cells ^ (cells >> vec4u(15u))) * 0x2c1b3c6du;
    return vec4f(vec4i(mixed >> vec4u(9u))) / 8388608.0;
}

// Smooth noise from 0 to 1, then its slopes. It repeats in x after `period`, a power of two.
fn noise_around(place: vec2f, period: i32) -> vec3f {
    let cell = floor(place);
    let within = place - cell;
    let x = bitcast<vec2u>((i32(cell.x) + vec2i(0, 1)) & vec2i(period - 1)) * 0x9e3779b1u;
    let y = bitcast<vec2u>(i32(cell.y) + vec2i(0, 1)) * 0x85ebca77u;
    let v = scramble(x.xyxy + y.xxyy + 0x51u);
    let share = within * within * (3.0 - 2.0 * within);
    let twist = v.x - v.y - v.z + v.w;
    let slopes = vec2f(v.y - v.x, v.z - v.x) + twist * share.yx;
    return vec3f(v.x + slopes.x * share.x + (v.z - v.x) * share.y, slopes * 6.0 * within * (1.0 - within));
}

struct Bark {
    // Multiplies the albedo. It is about 1 on average.
    tint: vec3f,
    // Tips the normal, round the limb and along it.
    slope: vec2f,
}

// `place` is in turns round the limb and in radii along it, and `px` is the radius.
fn bark(kind: u32, place: vec2f, px: f32, roughness: f32) -> Bark {
    if kind == NO_BARK {
        return Bark(vec3f(1.0), vec2f(0.0));
    }
    let broad = noise_around(place * vec2f(8.0, 0.7), 8);
    let fine = noise_around(place * vec2f(128.0, select(9.0, 30.0, kind == SMOOTH || kind == BIRCH)), 128);
    let near = saturate(px / 24.0 - 0.6);
    let middling = saturate(px / 7.0 - 0.6) * select(1.0, roughness, kind == FURROWED || kind == PLATED);
    var tint = vec3f(0.75 + 0.5 * broad.x + 0.4 * near * (fine.x - 0.5));
    var slope = 0.12 * broad.yz + 0.14 * near * fine.yz;
    if kind == FURROWED {
        let ridges = noise_around(place * vec2f(64.0, 1.7) + vec2f(1.4 * broad.x + 0.6 * near * fine.x, 0.0), 64);
        let rise = saturate(abs(ridges.x - 0.5) * 3.6);
        tint *= mix(1.0, 0.32 + 1.15 * rise, middling) * mix(vec3f(1.0), vec3f(0.9, 1.05, 0.85), smoothstep(0.55, 0.8, broad.x));
        slope += middling * sign(ridges.x - 0.5) * (1.0 - rise * rise) * ridges.yz * vec2f(1.1, 0.3);
    } else if kind == PLATED {
        let wander = noise_around(place * vec2f(32.0, 3.0), 32).x;
        let across = place.x * 16.0 + 2.2 * broad.x + 0.55 * wander + 0.15 * fine.x;
        let column = scramble(vec4u(u32(i32(floor(across)) & 15) * 0x9e3779b1u + 7u)).x;
        let cell = vec2f(across, place.y * (0.9 + 0.5 * column) + 9.0 * column + 0.6 * broad.x + 0.45 * wander + 0.1 * fine.x);
        let within = fract(cell) - 0.5;
        let rise = saturate(min((0.5 - abs(within.x)) * 4.0, (0.5 - abs(within.y)) * 9.0 + 0.3));
        let own = noise_around(floor(cell), 16).x;
        tint *= mix(vec3f(1.0), (0.3 + 0.9 * rise) * mix(vec3f(0.8, 0.85, 0.9), vec3f(1.25, 1.08, 0.95), own), middling);
        slope -= middling * (1.0 - rise) * within * 1.4;
    } else {
        // Lenticels, and on a birch the dark scars of lost limbs.
        let dashes = noise_around(place * vec2f(8.0, 9.0) + vec2f(0.0, 0.3 * near * fine.x), 8).x;
        tint *= 1.0 - middling * select(0.3, 0.7, kind == BIRCH) * smoothstep(0.7, 0.82, dashes);
        if kind == BIRCH {
            let scars = noise_around(place * vec2f(4.0, 1.9) + 3.0, 4).x + 0.35 * (dashes - 0.5) * middling + 0.15 * near * (fine.x - 0.5);
            tint = mix(vec3f(1.1), tint, 0.6) * (1.0 - 0.94 * smoothstep(0.7, 0.77, scars));
        }
    }
    return Bark(tint, slope);
}
