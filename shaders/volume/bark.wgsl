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
    // How far it stands out, in radii.
    height: f32,
}

// The two numbers in a bark's `age`, which is `EndLight::roughness` of src/render/volume/mesh/wood.rs.
fn slenderness_of(age: f32) -> f32 {
    return floor(0.5 * age + 0.25);
}

fn roughness_of(age: f32) -> f32 {
    return age - 2.0 * slenderness_of(age);
}

struct Plate {
    // From the nearest crack in the plates' widths, and the way in which that grows.
    inside: f32,
    inward: vec2f,
    own: vec4f,
}

// Bark that has split into plates, `period` of them round the limb, each `stretch` times as long as it is wide. They
// are Voronoi cells. `place` is in their widths.
fn plate(place: vec2f, stretch: f32, period: i32) -> Plate {
    let scaled = place / vec2f(1.0, stretch);
    let corner = floor(scaled);
    var first = vec3f(0.0, 0.0, 9.0);
    var second = first;
    var own = vec4f(0.0);
    for (var index = 0; index < 9; index++) {
        let cell = corner + vec2f(f32(index % 3 - 1), f32(index / 3 - 1));
        let draw = random(u32((i32(cell.x) + 4 * period) % period) + 131u * bitcast<u32>(i32(cell.y)));
        let offset = cell + 0.1 + 0.8 * draw.xy - scaled;
        let seed = vec3f(offset, dot(offset, offset));
        let is_nearest = seed.z < first.z;
        second = select(select(second, seed, seed.z < second.z), first, is_nearest);
        first = select(first, seed, is_nearest);
        own = select(own, draw, is_nearest);
    }
    let across = (first.xy - second.xy) / vec2f(1.0, stretch);
    let scale = inverseSqrt(dot(across, across) + 1e-9);
    return Plate(0.5 * (second.z - first.z) * scale, across * scale, own);
}

// `place` is in turns round the limb and in radii along it, and `px` is the radius. Unless it `is_near`, which is to
// be a constant, all that is fine is left out.
fn bark(kind: u32, place: vec2f, px: f32, age: f32, is_near: bool) -> Bark {
    let slenderness = slenderness_of(age);
    let roughness = saturate(roughness_of(age));
    if kind == NO_BARK {
        return Bark(vec3f(1.0), vec2f(0.0), 0.0);
    }
    let is_cracked = kind == FURROWED || kind == PLATED;
    let broad = noise_around(place * vec2f(8.0, 0.7), 8);
    let fine = select(vec3f(0.0), noise_around(place * vec2f(128.0, select(30.0, 15.0, is_cracked)), 128), is_near);
    let near = select(0.0, saturate(px / 24.0 - 0.6), is_near);
    let middling = saturate(px / 7.0 - 0.6) * select(1.0, roughness, is_cracked);
    let closest = select(0.0, saturate(px / 70.0 - 0.6), is_near);
    let grit = select(vec3f(0.0), noise_around(place * vec2f(512.0, 70.0), 512), is_near);
    var tint = vec3f(0.75 + 0.5 * broad.x + 0.4 * near * (fine.x - 0.5) + 0.45 * closest * (grit.x - 0.5));
    var slope = 0.12 * broad.yz + 0.14 * near * fine.yz + 0.16 * closest * grit.yz;
    var height = 0.0;
    if is_cracked && !is_near {
        tint *= 1.0 + saturate(px / 4.0 - 0.6) * 0.8 * (noise_around(place * vec2f(16.0, 1.3) + vec2f(1.5 * broad.x, 0.0), 16).x - 0.5);
    } else if is_cracked {
        let is_ridged = kind == FURROWED;
        let coarseness = 1.0 + 0.6 * max(slenderness, 0.0);
        let period = floor(select(22.3, 54.3, is_ridged) / coarseness);
        let wander = noise_around(place * vec2f(32.0, 3.5), 32).x;
        let shift = vec2f(1.2 * broad.x + 0.3 * wander + 0.22 * near * fine.x + 0.14 * closest * grit.x, 0.5 * wander);
        let at = place * period * vec2f(1.0, 1.0 / TAU) + shift / sqrt(coarseness);
        let own = plate(at, select(2.6, 9.0, is_ridged), i32(period));
        // Cracks across it cut each into blocks, which have weathered unlike.
        let count = at.y * (0.55 + 0.6 * own.own.z) + 9.0 * own.own.w + at.x * (own.own.x - 0.5) * 0.8 + 0.45 * near * fine.x + 0.15 * closest * grit.x;
        let block = random(bitcast<u32>(i32(floor(count))) + u32(own.own.y * 9999.0));
        let cut = saturate(1.0 - (0.5 - abs(fract(count) - 0.5)) * 7.0) * near * select(0.5, 0.9, is_ridged) * sqrt(block.w);
        // A furrow's walls are steep, and show the layers of the years.
        let wall = select(0.11, 0.3, is_ridged) * (0.45 + 0.5 * broad.x + 0.7 * wander) * (0.4 + 0.6 * roughness) + 3.0 / (px + 3.0);
        let climb = saturate((own.inside - 0.11 * near * block.z * f32(is_ridged)) / wall);
        let fibres = noise_around(vec2f(at.x * 256.0 / period, 0.9 * at.y), 256);
        let layer = fract(3.5 * (climb * 0.7 + fine.x + 0.25 * grit.x + block.z));
        let rise = climb * (1.0 - cut) * (0.62 + 0.38 * block.x);
        let shown = middling * saturate((px - 9.6) * coarseness / 12.0);
        let weathered = mix(vec3f(0.82, 0.84, 0.86), select(vec3f(1.2, 1.08, 0.98), vec3f(1.16, 1.14, 1.08), is_ridged), block.y);
        let flakes = 1.0 + closest * (0.5 * (fibres.x - 0.5) + 0.3 * layer - 0.1 - 0.45 * saturate(1.0 - 7.0 * layer));
        tint *= mix(vec3f(1.0), mix(vec3f(0.3, 0.24, 0.19), 2.05 * weathered, rise * sqrt(rise)) * flakes, shown);
        let facets = own.inward * f32(climb < 1.0) * 1.15 + (block.xz - 0.5) * 0.8 + vec2f(0.35 * closest * fibres.y, -1.6 * cut * sign(fract(count) - 0.5));
        slope += shown * facets;
        height = (rise - 0.55) * select(0.04, 0.075, is_ridged) * roughness * coarseness;
        // Before it cracks, it wrinkles.
        let wrinkles = noise_around(place * vec2f(16.0, 1.3) + vec2f(1.5 * broad.x, 0.0), 16);
        let young = saturate(px / 4.0 - 0.6) * (1.0 - 0.8 * shown);
        tint *= 1.0 + young * (0.8 * (wrinkles.x - 0.5) + 0.6 * (wander - 0.5) * saturate(px / 8.0 - 0.6));
        slope += young * wrinkles.yz * vec2f(0.5, 0.3);
    } else {
        // Lenticels, and on a birch the dark scars of lost limbs.
        let dashes = noise_around(place * vec2f(8.0, 9.0) + vec2f(0.0, 0.3 * near * fine.x), 8).x;
        tint *= 1.0 - middling * select(0.14, 0.7, kind == BIRCH) * smoothstep(0.7, 0.82, dashes);
        if kind == SMOOTH && is_near {
            // Streaks where the rain runs down, and the eyes that lost limbs have left.
            tint *= 1.0 + middling * 0.5 * (noise_around(place * vec2f(16.0, 0.35), 16).x - 0.5);
            let cell = place * vec2f(4.0, 0.6);
            let draw = random(u32(cell.x) % 4u + 4u * u32(abs(cell.y)));
            let offset = (fract(cell) - 0.3 - 0.4 * draw.xy) * vec2f(1.57, 1.67) / (0.12 + 0.16 * draw.z);
            let eye = length(offset * vec2f(1.0, 1.5) + vec2f(0.0, 0.5 * abs(offset.x))) + 0.4 * near * fine.x;
            let scar = f32(draw.w < 0.3) * middling * roughness;
            tint *= 1.0 - scar * (0.65 * saturate(1.0 - 4.0 * abs(eye - 0.9)) + 0.45 * saturate(2.0 - 4.0 * eye));
            slope -= scar * offset * 0.6 * saturate(1.6 - eye);
        }
        if kind == BIRCH {
            let scars = noise_around(place * vec2f(4.0, 1.9) + 3.0, 4).x + 0.35 * (dashes - 0.5) * middling + 0.15 * near * (fine.x - 0.5);
            tint = mix(vec3f(1.1), tint, 0.6) * (1.0 - 0.94 * smoothstep(0.7, 0.77, scars));
        }
    }
    return Bark(tint, slope, height);
}
