// Splats impostors (small subtrees stored as points) and thin twigs into the ink buffer, one instance a thread.
//
// Ink, which is area times opacity, is summed in fixed point, so that the order of threads cannot change the result.
// Atomics are nearly all that this pass costs, so colour is not summed channel by channel. If all colour comes from the
// gradient (`IS_TONED`), one word sums both ink and tone, the position in that gradient. Otherwise the buffer's second
// plane keeps the colour of the heaviest splat.

#import common.wgsl

override IS_TONED: bool = false;
override HAS_WIDE_SPLATS: bool = false;

// src/render/flat/instances.rs describes the fields. An instance with a `count` of 0 is a line.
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
    // Position in the impostor, as two 16-bit snorms.
    place: u32,
    wood: f32,
    leaves: f32,
    // rgb is the wood's own colour times its share, and alpha is the share that takes the instance's colour.
    color: u32,
}

@group(1) @binding(0) var<storage, read_write> ink: array<atomic<u32>>;
@group(1) @binding(1) var<storage, read> impostors: array<ImpostorInstance>;
@group(1) @binding(2) var<storage, read> splats: array<Splat>;

// A copy of `globals.size`, as a software adapter would reload the uniform at each use.
var<private> size: vec2i;

fn is_inside(pixel: vec2i) -> bool {
    return all(pixel >= vec2i(-1)) && all(pixel < size);
}

// Packs a colour under an 8-bit logarithm of `amount`, so that `atomicMax` keeps the heaviest splat's colour. The
// logarithm is the float's exponent and top three mantissa bits, counted from 2^-20 (a biased exponent of 107).
fn pack_ranked(color: vec3f, amount: f32) -> u32 {
    let rank = clamp(bitcast<u32>(amount) >> 20u, 8u * 107u + 1u, 8u * 107u + 255u) - 8u * 107u;
    return pack4x8unorm(vec4f(color, 0.0)) | (rank << 24u);
}

// Error diffusion: the rounding remainder, carried to the next pixel. Without it the faintest twigs would round to 0.
var<private> carry: vec2f = vec2f(0.5);

// Adds `amount` of ink to the word at index `at`. `paint` holds a colour in rgb and its tone in w.
fn add_ink(at: i32, amount: f32, paint: vec4f) {
    let exact = carry + amount * select(vec2f(INK_UNIT, 0.0), vec2f(TONED_INK_UNIT, TONE_UNIT * paint.w), IS_TONED);
    let units = vec2u(vec2i(exact));
    carry = fract(exact);
    atomicAdd(&ink[at], units.x + (units.y << TONE_SHIFT));
}

// Splats a square of side `spread`, at most a pixel, by its overlap with the four pixels that it can touch. Its colour
// is stored only in the bottom left one.
fn splat_square(center: vec2f, spread: f32, amount: f32, paint: vec4f) {
    let low = center - 0.5 * spread;
    let pixel = vec2i(floor(low));
    if is_inside(pixel) {
        let over = saturate((fract(low) + spread - 1.0) / spread);
        let columns = vec2f(1.0 - over.x, over.x) * amount;
        let at = ink_word(size, pixel);
        add_ink(at, columns.x * (1.0 - over.y), paint);
        add_ink(at + 1, columns.y * (1.0 - over.y), paint);
        add_ink(at + ink_row(size), columns.x * over.y, paint);
        add_ink(at + ink_row(size) + 1, columns.y * over.y, paint);
        if !IS_TONED {
            atomicMax(&ink[at + ink_plane(size)], pack_ranked(paint.rgb, amount));
        }
    }
}

// Roughly the sum of a disc's squared pixel coverage over its squared radius. It is under pi because the rim is soft.
const SPLAT_DISC_AREA = 2.6;

// Splats a disc of diameter `spread`, for lines drawn with a wide pen.
fn splat_disc(center: vec2f, spread: f32, amount: f32, paint: vec4f) {
    let radius = 0.5 * spread;
    let low = vec2i(floor(center - radius));
    let high = vec2i(floor(center + radius));
    for (var y = low.y; y <= high.y; y++) {
        for (var x = low.x; x <= high.x; x++) {
            let covered = saturate(radius + 0.5 - distance(vec2f(f32(x), f32(y)) + 0.5, center));
            if covered > 0.0 && is_inside(vec2i(x, y)) {
                let share = amount * covered * covered / (SPLAT_DISC_AREA * radius * radius);
                add_ink(ink_word(size, vec2i(x, y)), share, paint);
                if !IS_TONED {
                    atomicMax(&ink[ink_word(size, vec2i(x, y)) + ink_plane(size)], pack_ranked(paint.rgb, share));
                }
            }
        }
    }
}

const WORKGROUP_THREADS: u32 = 64u;
// Largest spacing of the splats along a line.
const LINE_SPLAT_SPACING_PX = 0.7;
// Wider splats are discs, and the rest are squares.
const WIDE_SPLAT_PX = 1.2;
// Guards the division by a splat's ink, in square pixels.
const SPLAT_MIN_INK = 1e-30;

// The dispatch is two-dimensional, and consecutive runs of instances go to its rows in turn. A software adapter gives
// each core a range of rows, so every core gets an even share of the cheap lines and of the costly impostors after
// them.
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
    let count = select(instance.count, u32(length(instance.linear.xy) / LINE_SPLAT_SPACING_PX) + 1u, is_line);
    for (var index = 0u; index < count; index++) {
        let at = select(instance.first + index, 0u, is_line);
        let offset =
            select(unpack2x16snorm(splats[at].place), vec2f((f32(index) + 0.5) / f32(count) - 0.5, 0.0), is_line);
        let wood = select(splats[at].wood, 1.0 / f32(count), is_line) * instance.wood;
        var amount = wood * inherited.a;
        var color = vec4f(instance.tone);
        if !IS_TONED {
            let intrinsic = select(unpack4x8unorm(splats[at].color), vec4f(0.0, 0.0, 0.0, 1.0), is_line);
            let inheriting = intrinsic.a * inherited.a;
            let leaves = splats[at].leaves * instance.leaves;
            amount = wood * (1.0 - intrinsic.a + inheriting) + leaves;
            color = vec4f(
                ((intrinsic.rgb + inherited.rgb * inheriting) * wood + leaf_color * leaves)
                    / max(amount, SPLAT_MIN_INK),
                0.0,
            );
        }
        let center = instance.origin + instance.linear.xy * offset.x + instance.linear.zw * offset.y;
        if HAS_WIDE_SPLATS && instance.spread > WIDE_SPLAT_PX {
            splat_disc(center, instance.spread, min(amount, instance.most), color);
        } else {
            splat_square(center, min(instance.spread, 1.0), min(amount, instance.most), color);
        }
    }
}
