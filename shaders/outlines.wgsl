// Procedural leaf shapes, as analytically antialiased coverage, for both 2D and 3D leaves. The shapes must match
// `LeafShape::polygon` in src/rules/plan/foliage.rs.
//
// Unless they are marked as pixels, lengths are in a leaf's `uv` space, where it is 1 wide and 1 long.

#import pixel.wgsl

// The values of `LeafShape`.
const LEAF = 1u;
const ROUND = 2u;
const MAPLE = 3u;
const NEEDLE = 4u;
const BLOSSOM = 5u;
const LOBED = 6u;
const TOOTHED = 7u;
const PALMATE = 8u;
const SHOOT = 9u;
const PINNATE = 10u;
const TUFT = 11u;

// Multiplies the colour at the centre of a blossom.
const HEART = vec3f(0.93, 0.6, 0.66);

// Whether a shape is defined by a radius about its centre, rather than by a width along its midrib.
fn is_radial(shape: u32) -> bool {
    return shape == ROUND || shape == MAPLE || shape == BLOSSOM || shape == PALMATE;
}

// A triangle wave: 1 at whole numbers, and 0 halfway between them.
fn zigzag(x: f32) -> f32 {
    return abs(2.0 * fract(x) - 1.0);
}

// A comb fades from its mean coverage to sharp teeth as its period in pixels, times this, goes from 1 to 2.
const OUTLINE_COMB_FADE_PER_PX = 0.6;

// A pixel's coverage by a row of teeth. `phase` counts teeth, `px` is their period in pixels, and `share` is their duty
// cycle. Teeth too fine to resolve fade to their mean, to avoid aliasing.
fn comb(phase: f32, px: f32, share: f32) -> f32 {
    let sharp = saturate((zigzag(phase) - 1.0 + share) * px * 0.5 + 0.5);
    return mix(share, sharp, saturate(px * OUTLINE_COMB_FADE_PER_PX - 1.0));
}

// Guards the division by the distance from a radial leaf's centre.
const OUTLINE_MIN_DISTANCE = 1e-6;
// Coefficients of the Chebyshev polynomial T5: cos(5a) = 16 c^5 - 20 c^3 + 5 c, where c = cos(a).
const OUTLINE_T5_QUINTIC = 16.0;
const OUTLINE_T5_CUBIC = 20.0;
const OUTLINE_T5_LINEAR = 5.0;

// A longer radial leaf needs no correction for the area that antialiasing adds.
const OUTLINE_LARGE_LEAF_PX = 100.0;
// Variance of a one-pixel box filter, in square pixels. Filtering adds this to a disc's squared radius.
const OUTLINE_FILTER_VARIANCE = 1.0 / 12.0;
// The correction does not shrink a disc below this squared radius, in square pixels.
const OUTLINE_MIN_RADIUS_SQUARED = 0.25;
// A filtered disc whose radius r is under half a pixel has an area of pi * r * (0.5 + r^2 / 1.5).
const OUTLINE_SMALL_DISC_DIVISOR = 1.5;
// Guards the division by that area, in square pixels.
const OUTLINE_MIN_AREA = 1e-9;

// Depth of the notches between a maple leaf's five points.
const OUTLINE_MAPLE_NOTCH_DEPTH = 0.24;

// A blossom's radius between its petals, and how far the petals reach beyond that.
const OUTLINE_BLOSSOM_CORE_RADIUS = 0.3;
const OUTLINE_BLOSSOM_PETAL_LENGTH = 0.2;

// Radius that a palmate leaf loses for each square radian from its axis.
const OUTLINE_PALMATE_TAPER = 0.02;
// Fractions of that leaf's radius in its solid core, its lobes (one to a radian) and their teeth. They sum to 1.
const OUTLINE_PALMATE_CORE_SHARE = 0.52;
const OUTLINE_PALMATE_LOBE_SHARE = 0.38;
const OUTLINE_PALMATE_TOOTH_SHARE = 0.1;
const OUTLINE_PALMATE_TEETH_PER_RADIAN = 3.0;

// The default, ovate leaf is a parabola, scaled by a factor that starts at the base and falls by the taper to the tip.
const OUTLINE_OVATE_BASE_SCALE = 1.18;
const OUTLINE_OVATE_TAPER = 0.4;

// Width that a needle gains for each unit of length from its base.
const OUTLINE_NEEDLE_BASE_SLOPE = 8.0;

// Lobes along each side of a lobed leaf.
const OUTLINE_LOBED_LOBES = 4.5;
// That leaf is an ellipse, scaled by a factor that starts at the base and rises by the widening per unit of length.
const OUTLINE_LOBED_BASE_SCALE = 0.45;
const OUTLINE_LOBED_WIDENING = 0.85;

// Scales a toothed leaf's profile, sqrt(y) (1 - y), to a greatest half width of 0.5.
const OUTLINE_TOOTHED_SCALE = 1.3;
// Fractions of that leaf's width in its solid blade and in its teeth, and the number of teeth along each side.
const OUTLINE_TOOTHED_BLADE_SHARE = 0.9;
const OUTLINE_TOOTHED_TOOTH_SHARE = 0.1;
const OUTLINE_TOOTHED_TEETH = 13.0;

// A shoot is a conifer's twig with its needles. The slopes are the width gained per unit of length from each end.
const OUTLINE_SHOOT_BASE_SLOPE = 4.0;
const OUTLINE_SHOOT_TIP_SLOPE = 5.0;
// Needles along each side, and their lean toward the tip, in periods per unit of width.
const OUTLINE_SHOOT_NEEDLES = 15.0;
const OUTLINE_SHOOT_SWEEP = 5.0;
// Periods along the shoot that antialiasing assumes.
const OUTLINE_SHOOT_FILTER_PERIODS = 16.0;
// Duty cycle that the needles lose per unit of width from the stem.
const OUTLINE_SHOOT_NEEDLE_TAPER = 0.85;
const OUTLINE_SHOOT_STEM_HALF_WIDTH = 0.06;

// Leaflets along each side of a pinnate leaf, and their lean toward the tip, in periods per unit of width.
const OUTLINE_PINNATE_LEAFLETS = 9.0;
const OUTLINE_PINNATE_SWEEP = 1.5;
// Fraction of each period that a leaflet fills.
const OUTLINE_PINNATE_DUTY_CYCLE = 0.75;
const OUTLINE_PINNATE_STEM_HALF_WIDTH = 0.02;

// A tuft is a pine's twig. Its stem ends at this uv.y, and its straight needles sweep further forward the nearer they
// stand to that end: one that starts at a distance q from it rises by `SWEEP` / q per unit of uv.x.
const OUTLINE_TUFT_STEM_END = 0.62;
const OUTLINE_TUFT_STEM_HALF_WIDTH = 0.025;
const OUTLINE_TUFT_SWEEP = 0.3;
// Needles per unit of the stem's length, and the stagger of the two sides in their periods.
const OUTLINE_TUFT_NEEDLES = 26.0;
const OUTLINE_TUFT_STAGGER = 0.25;
// A needle's duty cycle at the tuft's centre, and the share of that which it has lost at its tip.
const OUTLINE_TUFT_DUTY_CYCLE = 0.62;
const OUTLINE_TUFT_TAPER = 0.55;
// Above this uv.y, each needle is shorter by up to this share, along a golden-ratio sequence.
const OUTLINE_TUFT_JITTER_START = 0.3;
const OUTLINE_TUFT_JITTER = 0.25;
const OUTLINE_TUFT_JITTER_STEP = 0.618;

// The fraction of a pixel that a tuft of needles covers. See `outline`.
fn tuft_outline(uv: vec2f, size: vec2f) -> f32 {
    // `start` is where the needle through `uv` leaves the stem, measured back from the stem's end.
    let below_end = OUTLINE_TUFT_STEM_END - uv.y;
    let start = 0.5 * (below_end + sqrt(below_end * below_end + 4.0 * OUTLINE_TUFT_SWEEP * abs(uv.x)));
    let phase = OUTLINE_TUFT_NEEDLES * start + OUTLINE_TUFT_STAGGER * sign(uv.x);
    let jitter = OUTLINE_TUFT_JITTER * fract(round(phase) * OUTLINE_TUFT_JITTER_STEP) * f32(uv.y > OUTLINE_TUFT_JITTER_START);
    let reach = 2.0 * length(uv - vec2f(0.0, 0.5)) / (1.0 - jitter);
    let duty_cycle = OUTLINE_TUFT_DUTY_CYCLE * (1.0 - OUTLINE_TUFT_TAPER * reach * reach);
    let needles = comb(phase, size.y / OUTLINE_TUFT_NEEDLES, duty_cycle) * f32(reach < 1.0 && start < OUTLINE_TUFT_STEM_END);
    let half_stem = OUTLINE_TUFT_STEM_HALF_WIDTH * size.x;
    return max(needles, band(uv.x * size.x, -half_stem, half_stem) * f32(below_end > 0.0 && uv.y > 0.0));
}

// The fraction of a pixel that a leaf covers. `uv` runs from -0.5 to 0.5 across the leaf and from 0 to 1 along it, and
// `size` is the leaf's width and length in pixels.
fn outline(shape: u32, uv: vec2f, size: vec2f) -> f32 {
    if shape == TUFT {
        return tuft_outline(uv, size);
    }
    if is_radial(shape) {
        let offset = uv - vec2f(0.0, 0.5);
        let distance = max(length(offset), OUTLINE_MIN_DISTANCE);
        // `c` is the cosine of the angle from the leaf's axis, and `cos_five` that of five times the angle.
        let c = offset.y / distance;
        let cos_five = c * (OUTLINE_T5_LINEAR + c * c * (OUTLINE_T5_QUINTIC * c * c - OUTLINE_T5_CUBIC));
        var radius = 0.5;
        if shape == MAPLE {
            radius = 0.5 - OUTLINE_MAPLE_NOTCH_DEPTH * sqrt(saturate(0.5 - 0.5 * cos_five));
        } else if shape == BLOSSOM {
            radius = OUTLINE_BLOSSOM_CORE_RADIUS + OUTLINE_BLOSSOM_PETAL_LENGTH * sqrt(saturate(0.5 + 0.5 * cos_five));
        } else if shape == PALMATE {
            let angle = acos(clamp(c, -1.0, 1.0));
            radius = (0.5 - OUTLINE_PALMATE_TAPER * angle * angle)
                * (OUTLINE_PALMATE_CORE_SHARE + OUTLINE_PALMATE_LOBE_SHARE * zigzag(angle)
                    + OUTLINE_PALMATE_TOOTH_SHARE * zigzag(OUTLINE_PALMATE_TEETH_PER_RADIAN * angle));
        }
        let px = length(offset * size) / distance;
        if size.y > OUTLINE_LARGE_LEAF_PX {
            return band(distance * px, -radius * px, radius * px);
        }
        // Filtering enlarges a disc, so its radius is reduced to keep its area. A very small disc is drawn fainter
        // instead.
        let radius_squared = radius * radius * px * px;
        let drawn =
            sqrt(max(radius_squared - OUTLINE_FILTER_VARIANCE, min(radius_squared, OUTLINE_MIN_RADIUS_SQUARED)));
        return band(distance * px, -drawn, drawn) * radius_squared / select(
            drawn * drawn + OUTLINE_FILTER_VARIANCE,
            drawn * (0.5 + radius_squared / OUTLINE_SMALL_DISC_DIVISOR) + OUTLINE_MIN_AREA,
            drawn < 0.5,
        );
    }
    let y = saturate(uv.y);
    let x = uv.x * size.x;
    var half_width = 2.0 * y * (1.0 - y) * (OUTLINE_OVATE_BASE_SCALE - OUTLINE_OVATE_TAPER * y);
    var inside = 1.0;
    if shape == NEEDLE {
        half_width = 0.5 * min(OUTLINE_NEEDLE_BASE_SLOPE * y, 1.0 - y * y);
    } else if shape == LOBED {
        let wave = 1.0 - zigzag(OUTLINE_LOBED_LOBES * y);
        let lobe = sqrt(wave * (2.0 - wave));
        half_width = sqrt(y * (1.0 - y)) * min(OUTLINE_LOBED_BASE_SCALE + OUTLINE_LOBED_WIDENING * y, 1.0)
            * (0.5 + 0.5 * lobe);
    } else if shape == TOOTHED {
        half_width = OUTLINE_TOOTHED_SCALE * sqrt(y) * (1.0 - y)
            * (OUTLINE_TOOTHED_BLADE_SHARE + OUTLINE_TOOTHED_TOOTH_SHARE * fract(OUTLINE_TOOTHED_TEETH * y));
    } else if shape == SHOOT {
        half_width = 0.5 * min(min(OUTLINE_SHOOT_BASE_SLOPE * y, OUTLINE_SHOOT_TIP_SLOPE * (1.0 - y)), 1.0);
        inside = max(
            comb(
                OUTLINE_SHOOT_NEEDLES * y - OUTLINE_SHOOT_SWEEP * abs(uv.x),
                size.y / OUTLINE_SHOOT_FILTER_PERIODS,
                1.0 - OUTLINE_SHOOT_NEEDLE_TAPER * abs(uv.x),
            ),
            band(x, -OUTLINE_SHOOT_STEM_HALF_WIDTH * size.x, OUTLINE_SHOOT_STEM_HALF_WIDTH * size.x),
        );
    } else if shape == PINNATE {
        half_width = sqrt(y * (1.0 - y));
        inside = max(
            comb(
                OUTLINE_PINNATE_LEAFLETS * y - OUTLINE_PINNATE_SWEEP * abs(uv.x),
                size.y / OUTLINE_PINNATE_LEAFLETS,
                OUTLINE_PINNATE_DUTY_CYCLE,
            ),
            band(x, -OUTLINE_PINNATE_STEM_HALF_WIDTH * size.x, OUTLINE_PINNATE_STEM_HALF_WIDTH * size.x),
        );
    }
    return inside * band(x, -half_width * size.x, half_width * size.x);
}
