// Procedural bark: its tint, its bump mapping and its displacement, from value noise and Voronoi cells.
//
// A `uv` is in turns round the limb (x) and in radii along it (y). A `*_FREQUENCY` is in noise cells per unit of `uv`.
// Detail fades in with the limb's radius in pixels, so that it does not alias.

#import volume/lib/math.wgsl

// The kind of bark that a pipeline draws, which is one of the constants below.
override KIND: u32 = 0u;
const SMOOTH = 0u;
const FURROWED = 1u;
const PLATED = 2u;
const BIRCH = 3u;
const NO_BARK = 4u;

// 2^23, as a hash keeps its top 23 bits.
const CELL_HASH_RANGE = 8388608.0;

// Hashes each of four cells to a number from 0 to 1.
fn hash_cells(cells: vec4u) -> vec4f {
    let mixed = (cells ^ (cells >> vec4u(15u))) * 0x2c1b3c6du;
    return vec4f(vec4i(mixed >> vec4u(9u))) / CELL_HASH_RANGE;
}

// Value noise that repeats in x after `period` cells, a power of two. x: the value, from 0 to 1. yz: its gradient.
fn periodic_noise(position: vec2f, period: i32) -> vec3f {
    let cell = floor(position);
    let within = position - cell;
    let x = bitcast<vec2u>((i32(cell.x) + vec2i(0, 1)) & vec2i(period - 1)) * 0x9e3779b1u;
    let y = bitcast<vec2u>(i32(cell.y) + vec2i(0, 1)) * 0x85ebca77u;
    let corners = hash_cells(x.xyxy + y.xxyy + 0x51u);
    // The weights are the cubic of `smoothstep`, whose derivative is 6 t (1 - t).
    let weights = within * within * (3.0 - 2.0 * within);
    let cross_term = corners.x - corners.y - corners.z + corners.w;
    let slopes = vec2f(corners.y - corners.x, corners.z - corners.x) + cross_term * weights.yx;
    let value = corners.x + slopes.x * weights.x + (corners.z - corners.x) * weights.y;
    return vec3f(value, slopes * 6.0 * within * (1.0 - within));
}

struct Bark {
    // The factor on the albedo, which is about 1 on average.
    tint: vec3f,
    // The gradient that tilts the normal, round the limb and along it.
    slope: vec2f,
    // The displacement along the normal, in radii.
    height: f32,
}

// A bark's `age` packs two numbers, as roughness + 2 * slenderness. It is -1 where the tree is not a living one. Must
// match `EndLight::age` in src/world/mesh/wood.rs.
const BARK_AGE_ROUNDING = 0.25;

// A whole number from 0 for a stout limb to 3 for a slender one, which has fewer ridges. It is -1 for an `age` of -1.
fn slenderness_of(age: f32) -> f32 {
    return floor(0.5 * age + BARK_AGE_ROUNDING);
}

// From 0 for young, smooth bark to 1 for old bark. It is 1 for an `age` of -1.
fn roughness_of(age: f32) -> f32 {
    return age - 2.0 * slenderness_of(age);
}

// One Voronoi cell of cracked bark, as seen from a point in it.
struct Plate {
    // The distance to the nearest crack in plate widths, and the unit direction in which that distance grows.
    edge_distance: f32,
    inward: vec2f,
    // Four random numbers that are constant over the plate.
    rand: vec4f,
}

// A Voronoi site lies at random within the middle of its grid cell.
const PLATE_SITE_MARGIN = 0.1;
const PLATE_SITE_JITTER = 0.8;
// Exceeds the squared distance to any site that can be the nearest.
const PLATE_FAR_SQUARED = 9.0;
const EPSILON_PLATE = 1e-9;

// Finds the plate at `position`, which is in plate widths. `period` plates go round the limb, and each is `stretch`
// times as long as it is wide.
fn voronoi_plate(position: vec2f, stretch: f32, period: i32) -> Plate {
    let scaled = position / vec2f(1.0, stretch);
    let home_cell = floor(scaled);
    // The two nearest sites. xy: the offset to the site. z: its squared distance.
    var nearest = vec3f(0.0, 0.0, PLATE_FAR_SQUARED);
    var second = nearest;
    var nearest_rand = vec4f(0.0);
    for (var index = 0; index < 9; index++) {
        let cell = home_cell + vec2f(f32(index % 3 - 1), f32(index / 3 - 1));
        let rand = random(u32((i32(cell.x) + 4 * period) % period) + 131u * bitcast<u32>(i32(cell.y)));
        let offset = cell + PLATE_SITE_MARGIN + PLATE_SITE_JITTER * rand.xy - scaled;
        let site = vec3f(offset, dot(offset, offset));
        let is_nearest = site.z < nearest.z;
        second = select(select(second, site, site.z < second.z), nearest, is_nearest);
        nearest = select(nearest, site, is_nearest);
        nearest_rand = select(nearest_rand, rand, is_nearest);
    }
    // The crack is the bisector of the two sites.
    let across = (nearest.xy - second.xy) / vec2f(1.0, stretch);
    let inverse_length = inverseSqrt(dot(across, across) + EPSILON_PLATE);
    return Plate(0.5 * (second.z - nearest.z) * inverse_length, across * inverse_length, nearest_rand);
}

const BARK_FADE_START = 0.6;

// The weight of a detail, from 0 to 1. It fades in while the limb's radius grows from 0.6 to 1.6 times `detail_px`.
fn bark_detail_fade(radius_px: f32, detail_px: f32) -> f32 {
    return saturate(radius_px / detail_px - BARK_FADE_START);
}

// What every kind of bark is made from, at one point.
struct BarkInputs {
    uv: vec2f,
    radius_px: f32,
    slenderness: f32,
    roughness: f32,
    // Three octaves of `periodic_noise`, from coarse to fine.
    broad: vec3f,
    fine: vec3f,
    grit: vec3f,
    // The weights of the bark's main pattern, of `fine` and of `grit`.
    pattern_fade: f32,
    fine_fade: f32,
    grit_fade: f32,
}

const WRINKLE_FREQUENCY = vec2f(16.0, 1.3);
// The broad noise shifts the wrinkles sideways by up to this many cells.
const WRINKLE_WARP = 1.5;
const WRINKLE_DETAIL_PX = 4.0;
const WRINKLE_CONTRAST = 0.8;

// The lengthwise wrinkles that bark has before it cracks. They also stand in for cracks that are too small to see.
fn wrinkle_noise(inputs: BarkInputs) -> vec3f {
    return periodic_noise(inputs.uv * WRINKLE_FREQUENCY + vec2f(WRINKLE_WARP * inputs.broad.x, 0.0), 16);
}

// In a pair marked "by kind", x is for plated bark and y for furrowed bark.
// By kind: the plates round a stout limb, and a plate's length over its width.
const PLATE_COUNT = vec2f(22.3, 54.3);
const PLATE_STRETCH = vec2f(2.6, 9.0);
const PLATE_COARSENESS_PER_SLENDERNESS = 0.6;
// Domain warping makes the cracks wander. The weights are in plate widths, for the broad, wander, fine and grit noise.
const PLATE_WANDER_FREQUENCY = vec2f(32.0, 3.5);
const PLATE_WARP = vec4f(1.2, 0.3, 0.22, 0.14);
// Plates fade in from this radius, over this many more pixels.
const PLATE_FADE_START_PX = 9.6;
const PLATE_FADE_RANGE_PX = 12.0;
// By kind: the displacement from a furrow's floor to a plate's top, in radii. The mean level is not displaced.
const PLATE_HEIGHT_RADII = vec2f(0.04, 0.075);
const PLATE_MEAN_LEVEL = 0.55;

// Cross cracks cut a plate into blocks. Their number per plate width is x, plus up to y at random.
const BLOCK_FREQUENCY = vec2f(0.55, 0.6);
const BLOCK_PHASE_RANGE = 9.0;
const BLOCK_SKEW = 0.8;
// The warp of the cross cracks by the fine and the grit noise, in blocks.
const BLOCK_WARP = vec2f(0.45, 0.15);
const BLOCK_SEED_RANGE = 9999.0;
// A block's top is at the level x, plus up to y at random.
const BLOCK_LEVEL = vec2f(0.62, 0.38);
// A furrowed block's edge is set back by up to this many plate widths.
const BLOCK_INSET = 0.11;
const BLOCK_TILT = 0.8;
// One over a cross crack's half-width in blocks, its depth by kind, and the slope of its sides.
const CROSS_CRACK_SHARPNESS = 7.0;
const CROSS_CRACK_DEPTH = vec2f(0.5, 0.9);
const CROSS_CRACK_SLOPE = 1.6;

// By kind: the width of a furrow's wall, in plate widths.
const FURROW_WALL_WIDTH = vec2f(0.11, 0.3);
// Factors on that width: a constant with the weights of the broad and the wander noise, and one with that of roughness.
const FURROW_WIDTH_BY_NOISE = vec3f(0.45, 0.5, 0.7);
const FURROW_WIDTH_BY_ROUGHNESS = vec2f(0.4, 0.6);
// Widens the walls on a limb of few pixels, to antialias them.
const FURROW_BLUR_PX = 3.0;
// Makes up for the light that the wider walls lose, so that bark keeps its brightness at every distance.
const FURROW_BLUR_BRIGHTENING = 5.0;
const FURROW_WALL_SLOPE = 1.15;

// Tints of the furrows, and of the blocks, which weather from their own colour to grey.
const FURROW_TINT = vec3f(0.3, 0.24, 0.19);
const BLOCK_GREY_TINT = vec3f(0.82, 0.84, 0.86);
const BLOCK_PLATED_TINT = vec3f(1.2, 1.08, 0.98);
const BLOCK_FURROWED_TINT = vec3f(1.16, 1.14, 1.08);
// Makes up for the dark furrows, so that the mean tint stays near 1.
const BLOCK_BRIGHTNESS = 2.05;

// Fibres per turn round the limb, and per plate width along it.
const FIBRE_FREQUENCY = vec2f(256.0, 0.9);
const FIBRE_SLOPE = 0.35;
// The yearly layers are contour lines of a height, to which the wall and the grit noise add with these weights.
const BARK_LAYERS_PER_HEIGHT = 3.5;
const BARK_LAYER_WALL_WEIGHT = 0.7;
const BARK_LAYER_GRIT_WEIGHT = 0.25;
// Each layer brightens toward its top, and has a dark line at its foot.
const BARK_LAYER_CONTRAST = 0.3;
const BARK_LAYER_BIAS = 0.1;
const BARK_LAYER_LINE_DARKNESS = 0.45;
const BARK_LAYER_LINE_SHARPNESS = 7.0;

// The share of the wrinkles that the plates replace.
const WRINKLE_LOSS = 0.8;
const WRINKLE_SLOPE = vec2f(0.5, 0.3);
const WRINKLE_WANDER_CONTRAST = 0.6;
const WRINKLE_WANDER_DETAIL_PX = 8.0;

// Adds plates, and the furrows between them, to `base`.
fn cracked_bark(base: Bark, inputs: BarkInputs, is_furrowed: bool) -> Bark {
    let broad = inputs.broad.x;
    let fine = inputs.fine.x;
    let grit = inputs.grit.x;
    let fine_fade = inputs.fine_fade;
    let grit_fade = inputs.grit_fade;

    // Plates.
    let coarseness = 1.0 + PLATE_COARSENESS_PER_SLENDERNESS * max(inputs.slenderness, 0.0);
    let period = floor(select(PLATE_COUNT.x, PLATE_COUNT.y, is_furrowed) / coarseness);
    let wander = periodic_noise(inputs.uv * PLATE_WANDER_FREQUENCY, 32).x;
    let coarse_warp = PLATE_WARP.x * broad + PLATE_WARP.y * wander;
    let warp = vec2f(coarse_warp + PLATE_WARP.z * fine_fade * fine + PLATE_WARP.w * grit_fade * grit, 0.5 * wander);
    let position = inputs.uv * period * vec2f(1.0, 1.0 / TAU) + warp / sqrt(coarseness);
    let plate = voronoi_plate(position, select(PLATE_STRETCH.x, PLATE_STRETCH.y, is_furrowed), i32(period));

    // Cross cracks, at the whole values of `blocks`. Each block between them has weathered differently.
    let even_blocks = position.y * (BLOCK_FREQUENCY.x + BLOCK_FREQUENCY.y * plate.rand.z);
    let skewed_blocks = even_blocks + BLOCK_PHASE_RANGE * plate.rand.w + position.x * (plate.rand.x - 0.5) * BLOCK_SKEW;
    let blocks = skewed_blocks + BLOCK_WARP.x * fine_fade * fine + BLOCK_WARP.y * grit_fade * grit;
    let block_rand = random(bitcast<u32>(i32(floor(blocks))) + u32(plate.rand.y * BLOCK_SEED_RANGE));
    let crack_profile = saturate(1.0 - (0.5 - abs(fract(blocks) - 0.5)) * CROSS_CRACK_SHARPNESS);
    let crack_depth = select(CROSS_CRACK_DEPTH.x, CROSS_CRACK_DEPTH.y, is_furrowed);
    let crack = crack_profile * fine_fade * crack_depth * sqrt(block_rand.w);

    // A furrow's walls are steep. `up_wall` and `level` run from 0 on its floor to 1 on top.
    let by_kind = select(FURROW_WALL_WIDTH.x, FURROW_WALL_WIDTH.y, is_furrowed);
    let by_noise = FURROW_WIDTH_BY_NOISE.x + FURROW_WIDTH_BY_NOISE.y * broad + FURROW_WIDTH_BY_NOISE.z * wander;
    let by_roughness = FURROW_WIDTH_BY_ROUGHNESS.x + FURROW_WIDTH_BY_ROUGHNESS.y * inputs.roughness;
    let blur = FURROW_BLUR_PX / (inputs.radius_px + FURROW_BLUR_PX);
    let wall_width = by_kind * by_noise * by_roughness + blur;
    let inset = BLOCK_INSET * fine_fade * block_rand.z * f32(is_furrowed);
    let up_wall = saturate((plate.edge_distance - inset) / wall_width);
    let level = up_wall * (1.0 - crack) * (BLOCK_LEVEL.x + BLOCK_LEVEL.y * block_rand.x);

    // Fibres, and the yearly layers that the walls expose.
    let fibres = periodic_noise(vec2f(position.x * FIBRE_FREQUENCY.x / period, FIBRE_FREQUENCY.y * position.y), 256);
    let layer_height = up_wall * BARK_LAYER_WALL_WEIGHT + fine + BARK_LAYER_GRIT_WEIGHT * grit + block_rand.z;
    let layer = fract(BARK_LAYERS_PER_HEIGHT * layer_height);
    let layer_line = BARK_LAYER_LINE_DARKNESS * saturate(1.0 - BARK_LAYER_LINE_SHARPNESS * layer);
    let flakes = 0.5 * (fibres.x - 0.5) + BARK_LAYER_CONTRAST * layer - BARK_LAYER_BIAS - layer_line;

    let size_fade = saturate((inputs.radius_px - PLATE_FADE_START_PX) * coarseness / PLATE_FADE_RANGE_PX);
    let plate_fade = inputs.pattern_fade * size_fade;
    let block_tint = mix(BLOCK_GREY_TINT, select(BLOCK_PLATED_TINT, BLOCK_FURROWED_TINT, is_furrowed), block_rand.y);
    let plate_tint = mix(FURROW_TINT, BLOCK_BRIGHTNESS * block_tint, level * sqrt(level)) * (1.0 + grit_fade * flakes);
    var tint = base.tint * mix(vec3f(1.0), plate_tint * (1.0 + FURROW_BLUR_BRIGHTENING * blur), plate_fade);
    let block_slope = plate.inward * f32(up_wall < 1.0) * FURROW_WALL_SLOPE + (block_rand.xz - 0.5) * BLOCK_TILT;
    let crack_slope = -CROSS_CRACK_SLOPE * crack * sign(fract(blocks) - 0.5);
    var slope = base.slope + plate_fade * (block_slope + vec2f(FIBRE_SLOPE * grit_fade * fibres.y, crack_slope));
    let full_height = select(PLATE_HEIGHT_RADII.x, PLATE_HEIGHT_RADII.y, is_furrowed);
    let height = (level - PLATE_MEAN_LEVEL) * full_height * inputs.roughness * coarseness;

    // Wrinkles, mostly where the plates do not show.
    let wrinkles = wrinkle_noise(inputs);
    let wrinkle_fade = bark_detail_fade(inputs.radius_px, WRINKLE_DETAIL_PX) * (1.0 - WRINKLE_LOSS * plate_fade);
    let wander_fade = bark_detail_fade(inputs.radius_px, WRINKLE_WANDER_DETAIL_PX);
    let wander_shade = WRINKLE_WANDER_CONTRAST * (wander - 0.5) * wander_fade;
    tint *= 1.0 + wrinkle_fade * (WRINKLE_CONTRAST * (wrinkles.x - 0.5) + wander_shade);
    slope += wrinkle_fade * wrinkles.yz * WRINKLE_SLOPE;
    return Bark(tint, slope, height);
}

// Lenticels are the short dark dashes across smooth bark. They lie where their noise passes from `START` to `FULL`.
const LENTICEL_FREQUENCY = vec2f(8.0, 9.0);
const LENTICEL_WARP = 0.3;
const LENTICEL_START = 0.7;
const LENTICEL_FULL = 0.82;
const LENTICEL_DARKNESS = 0.14;
const LENTICEL_BIRCH_DARKNESS = 0.7;
const RAIN_STREAK_FREQUENCY = vec2f(16.0, 0.35);

// A knot is the eye-shaped scar of a lost limb. Each cell of a grid may hold one, near its middle.
const KNOT_FREQUENCY = vec2f(4.0, 0.6);
const KNOT_CELL_RADII = vec2f(1.57, 1.67);
const KNOT_PROBABILITY = 0.3;
const KNOT_MARGIN = 0.3;
const KNOT_JITTER = 0.4;
// A knot's half-width in the limb's radii is x, plus up to y at random.
const KNOT_SIZE_RADII = vec2f(0.12, 0.16);
const KNOT_SQUASH = vec2f(1.0, 1.5);
const KNOT_WARP = 0.4;
// A knot has a dark ring and a dark core, on a bulge. These radii are in its half-widths.
const KNOT_RING_RADIUS = 0.9;
const KNOT_BULGE_RADIUS = 1.6;
const KNOT_SHARPNESS = 4.0;
const KNOT_RING_DARKNESS = 0.65;
const KNOT_CORE_DARKNESS = 0.45;
const KNOT_BULGE_SLOPE = 0.6;

// A birch is an even white, with black scars where limbs were lost. Lenticels and fine noise fray their edges.
const BIRCH_WHITE = 1.1;
const BIRCH_CONTRAST = 0.6;
const BIRCH_SCAR_FREQUENCY = vec2f(4.0, 1.9);
const BIRCH_SCAR_OFFSET = 3.0;
const BIRCH_SCAR_LENTICEL_WEIGHT = 0.35;
const BIRCH_SCAR_FINE_WEIGHT = 0.15;
const BIRCH_SCAR_START = 0.7;
const BIRCH_SCAR_FULL = 0.77;
// Bark has all its scars from this roughness, and a young shoot has none.
const BIRCH_SCAR_ROUGHNESS = 0.1;
const BIRCH_SCAR_DARKNESS = 0.94;

// Adds the marks of `SMOOTH` or `BIRCH` bark to `base`. Neither is displaced.
fn uncracked_bark(base: Bark, inputs: BarkInputs, kind: u32, is_near: bool) -> Bark {
    let uv = inputs.uv;
    let fine = inputs.fine.x;
    let lenticels = periodic_noise(uv * LENTICEL_FREQUENCY + vec2f(0.0, LENTICEL_WARP * inputs.fine_fade * fine), 8).x;
    let darkness = inputs.pattern_fade * select(LENTICEL_DARKNESS, LENTICEL_BIRCH_DARKNESS, kind == BIRCH);
    var tint = base.tint * (1.0 - darkness * smoothstep(LENTICEL_START, LENTICEL_FULL, lenticels));
    var slope = base.slope;
    if kind == SMOOTH && is_near {
        tint *= 1.0 + inputs.pattern_fade * 0.5 * (periodic_noise(uv * RAIN_STREAK_FREQUENCY, 16).x - 0.5);
        let cell = uv * KNOT_FREQUENCY;
        let rand = random(u32(cell.x) % 4u + 4u * u32(abs(cell.y)));
        let size = KNOT_SIZE_RADII.x + KNOT_SIZE_RADII.y * rand.z;
        let offset = (fract(cell) - KNOT_MARGIN - KNOT_JITTER * rand.xy) * KNOT_CELL_RADII / size;
        let arched = offset * KNOT_SQUASH + vec2f(0.0, 0.5 * abs(offset.x));
        let radius = length(arched) + KNOT_WARP * inputs.fine_fade * fine;
        let knot = f32(rand.w < KNOT_PROBABILITY) * inputs.pattern_fade * inputs.roughness;
        let ring = saturate(1.0 - KNOT_SHARPNESS * abs(radius - KNOT_RING_RADIUS));
        let core = saturate(2.0 - KNOT_SHARPNESS * radius);
        tint *= 1.0 - knot * (KNOT_RING_DARKNESS * ring + KNOT_CORE_DARKNESS * core);
        slope -= knot * offset * KNOT_BULGE_SLOPE * saturate(KNOT_BULGE_RADIUS - radius);
    }
    if kind == BIRCH {
        let blotches = periodic_noise(uv * BIRCH_SCAR_FREQUENCY + BIRCH_SCAR_OFFSET, 4).x;
        let frayed = blotches + BIRCH_SCAR_LENTICEL_WEIGHT * (lenticels - 0.5) * inputs.pattern_fade;
        let scar_noise = frayed + BIRCH_SCAR_FINE_WEIGHT * inputs.fine_fade * (fine - 0.5);
        let scar = smoothstep(BIRCH_SCAR_START, BIRCH_SCAR_FULL, scar_noise) * saturate(inputs.roughness / BIRCH_SCAR_ROUGHNESS);
        tint = mix(vec3f(BIRCH_WHITE), tint, BIRCH_CONTRAST) * (1.0 - BIRCH_SCAR_DARKNESS * scar);
    }
    return Bark(tint, slope, base.height);
}

const BARK_BROAD_FREQUENCY = vec2f(8.0, 0.7);
const BARK_FINE_FREQUENCY = vec2f(128.0, 30.0);
const BARK_CRACKED_FINE_FREQUENCY_ALONG = 15.0;
const BARK_GRIT_FREQUENCY = vec2f(512.0, 70.0);
// The limb's radius at about which each detail appears.
const BARK_PATTERN_DETAIL_PX = 7.0;
const BARK_FINE_DETAIL_PX = 24.0;
const BARK_GRIT_DETAIL_PX = 70.0;
// The tint where the broad noise is 0, and the weights of the broad, fine and grit noise in the tint and the slope.
const BARK_DARKEST_TINT = 0.75;
const BARK_OCTAVE_CONTRAST = vec3f(0.5, 0.4, 0.45);
const BARK_OCTAVE_SLOPE = vec3f(0.12, 0.14, 0.16);

// Evaluates bark at `uv`. Without `is_near` all fine detail is left out. Pass a constant for it, so that the compiler
// removes that code.
fn bark(kind: u32, uv: vec2f, radius_px: f32, age: f32, is_near: bool) -> Bark {
    let slenderness = slenderness_of(age);
    let roughness = saturate(roughness_of(age));
    if kind == NO_BARK {
        return Bark(vec3f(1.0), vec2f(0.0), 0.0);
    }
    let is_cracked = kind == FURROWED || kind == PLATED;
    let fine_along = select(BARK_FINE_FREQUENCY.y, BARK_CRACKED_FINE_FREQUENCY_ALONG, is_cracked);
    let broad = periodic_noise(uv * BARK_BROAD_FREQUENCY, 8);
    let fine = select(vec3f(0.0), periodic_noise(uv * vec2f(BARK_FINE_FREQUENCY.x, fine_along), 128), is_near);
    let grit = select(vec3f(0.0), periodic_noise(uv * BARK_GRIT_FREQUENCY, 512), is_near);
    let pattern_fade = bark_detail_fade(radius_px, BARK_PATTERN_DETAIL_PX) * select(1.0, roughness, is_cracked);
    let fine_fade = select(0.0, bark_detail_fade(radius_px, BARK_FINE_DETAIL_PX), is_near);
    let grit_fade = select(0.0, bark_detail_fade(radius_px, BARK_GRIT_DETAIL_PX), is_near);
    let inputs = BarkInputs(
        uv, radius_px, slenderness, roughness, broad, fine, grit, pattern_fade, fine_fade, grit_fade,
    );

    let tint = BARK_DARKEST_TINT + BARK_OCTAVE_CONTRAST.x * broad.x
        + BARK_OCTAVE_CONTRAST.y * fine_fade * (fine.x - 0.5)
        + BARK_OCTAVE_CONTRAST.z * grit_fade * (grit.x - 0.5);
    let slope = BARK_OCTAVE_SLOPE.x * broad.yz
        + BARK_OCTAVE_SLOPE.y * fine_fade * fine.yz
        + BARK_OCTAVE_SLOPE.z * grit_fade * grit.yz;
    var result = Bark(vec3f(tint), slope, 0.0);
    if is_cracked && !is_near {
        let contrast = bark_detail_fade(radius_px, WRINKLE_DETAIL_PX) * WRINKLE_CONTRAST;
        result.tint *= 1.0 + contrast * (wrinkle_noise(inputs).x - 0.5);
    } else if is_cracked {
        result = cracked_bark(result, inputs, kind == FURROWED);
    } else {
        result = uncracked_bark(result, inputs, kind, is_near);
    }
    return result;
}
