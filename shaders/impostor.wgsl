// Splats small subtrees and thin twigs into the ink buffer.
//
// Ink is summed in integers, so that the order of threads cannot matter. Atomics are nearly all that
// this pass costs, so colour is not summed channel by channel. Where all of it is from the gradient,
// one word sums both ink and tone. Otherwise the second plane keeps the colour of the heaviest splat.

override IS_TONED: bool = false;
override HAS_WIDE_SPLATS: bool = false;

struct ImpostorInstance {
    linear: vec4f,
    origin: vec2f,
    first: u32,
    count: u32,
    wood: f32,
    leaves: f32,
    most: f32,
    spread: f32,
    color: u32,
    leaf_color: u32,
    reach: f32,
    tone: f32,
}

struct Splat {
    place: u32,
    wood: f32,
    leaves: f32,
    color: u32,
}

@group(1) @binding(0) var<storage, read_write> ink: array<atomic<u32>>;
@group(1) @binding(1) var<storage, read> impostors: array<ImpostorInstance>;
@group(1) @binding(2) var<storage, read> splats: array<Splat>;

// Read once, as a software adapter would read a uniform again at each use.
var<private> size: vec2i;

fn is_inside(pixel: vec2i) -> bool {
    return all(pixel >= vec2i(-1)) && all(pixel < size);
}

// The amount's exponent and three bits more, above the colour.
fn ranked(color: vec3f, amount: f32) -> u32 {
    let rank = clamp(bitcast<u32>(amount) >> 20u, 8u * 107u + 1u, 8u * 107u + 255u) - 8u * 107u;
    return pack4x8unorm(vec4f(color, 0.0)) | (rank << 24u);
}

// What is left over from rounding, for the next pixel. Without it the faintest twigs would round to nothing.
var<private> carry: vec2f = vec2f(0.5);

// `paint` is a colour and its tone.
fn add(at: i32, amount: f32, paint: vec4f) {
    let exact = carry + amount * select(vec2f(INK_UNIT, 0.0), vec2f(TONED_INK_UNIT, TONE_UNIT * paint.w), IS_TONED);
    let units = vec2u(vec2i(exact));
    carry = fract(exact);
    atomicAdd(&ink[at], units.x + (units.y << TONE_SHIFT));
}

// A square of at most a pixel. Its colour goes to the lowest of the four pixels that it can touch.
fn square(center: vec2f, spread: f32, amount: f32, paint: vec4f) {
    let low = center - 0.5 * spread;
    let pixel = vec2i(floor(low));
    if is_inside(pixel) {
        let over = saturate((fract(low) + spread - 1.0) / spread);
        let columns = vec2f(1.0 - over.x, over.x) * amount;
        let at = ink_word(size, pixel);
        add(at, columns.x * (1.0 - over.y), paint);
        add(at + 1, columns.y * (1.0 - over.y), paint);
        add(at + ink_row(size), columns.x * over.y, paint);
        add(at + ink_row(size) + 1, columns.y * over.y, paint);
        if !IS_TONED {
            atomicMax(&ink[at + ink_plane(size)], ranked(paint.rgb, amount));
        }
    }
}

// A disc, for the splats of a pen.
fn blot(center: vec2f, spread: f32, amount: f32, paint: vec4f) {
    let radius = 0.5 * spread;
    let low = vec2i(floor(center - radius));
    let high = vec2i(floor(center + radius));
    for (var y = low.y; y <= high.y; y++) {
        for (var x = low.x; x <= high.x; x++) {
            let covered = saturate(radius + 0.5 - distance(vec2f(f32(x), f32(y)) + 0.5, center));
            if covered > 0.0 && is_inside(vec2i(x, y)) {
                let share = amount * covered * covered / (2.6 * radius * radius);
                add(ink_word(size, vec2i(x, y)), share, paint);
                if !IS_TONED {
                    atomicMax(&ink[ink_word(size, vec2i(x, y)) + ink_plane(size)], ranked(paint.rgb, share));
                }
            }
        }
    }
}

const WORKGROUP_THREADS: u32 = 64u;

// The dispatch is two-dimensional, and each of its rows takes every so-manyth run of instances. A software adapter
// gives each core a range of rows, so all get an even share of the cheap lines and of the dear impostors after them.
@compute @workgroup_size(WORKGROUP_THREADS)
fn draw(
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
    @builtin(local_invocation_index) thread: u32,
) {
    let id = (group.x * groups.y + group.y) * WORKGROUP_THREADS + thread;
    if id >= globals.impostor_count {
        return;
    }
    size = vec2i(globals.size);
    let instance = impostors[id];
    let inherited = unpack4x8unorm(instance.color);
    let leaf_color = unpack4x8unorm(instance.leaf_color).rgb;
    let is_line = instance.count == 0u;
    let count = select(instance.count, u32(length(instance.linear.xy) / 0.7) + 1u, is_line);
    for (var index = 0u; index < count; index++) {
        let at = select(instance.first + index, 0u, is_line);
        let place = select(unpack2x16snorm(splats[at].place), vec2f((f32(index) + 0.5) / f32(count) - 0.5, 0.0), is_line);
        let wood = select(splats[at].wood, 1.0 / f32(count), is_line) * instance.wood;
        var amount = wood * inherited.a;
        var color = vec4f(instance.tone);
        if !IS_TONED {
            let own = select(unpack4x8unorm(splats[at].color), vec4f(0.0, 0.0, 0.0, 1.0), is_line);
            let inheriting = own.a * inherited.a;
            let leaves = splats[at].leaves * instance.leaves;
            amount = wood * (1.0 - own.a + inheriting) + leaves;
            color = vec4f(((own.rgb + inherited.rgb * inheriting) * wood + leaf_color * leaves) / max(amount, 1e-30), 0.0);
        }
        let center = instance.origin + instance.linear.xy * place.x + instance.linear.zw * place.y;
        if HAS_WIDE_SPLATS && instance.spread > 1.2 {
            blot(center, instance.spread, min(amount, instance.most), color);
        } else {
            square(center, min(instance.spread, 1.0), min(amount, instance.most), color);
        }
    }
}
