// The outlines of leaves: twins of `LeafShape::polygon` in src/rules/plan/foliage.rs.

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

// Tints the middle of a blossom.
const HEART = vec3f(0.93, 0.6, 0.66);

fn is_radial(shape: u32) -> bool {
    return shape == ROUND || shape == MAPLE || shape == BLOSSOM || shape == PALMATE;
}

// From 1 at whole numbers to 0 between them.
fn zigzag(x: f32) -> f32 {
    return abs(2.0 * fract(x) - 1.0);
}

// The share of a pixel that a row of teeth covers. `phase` counts teeth, each of which is `px` wide.
fn comb(phase: f32, px: f32, share: f32) -> f32 {
    let sharp = saturate((zigzag(phase) - 1.0 + share) * px * 0.5 + 0.5);
    return mix(share, sharp, saturate(px * 0.6 - 1.0));
}

// The share of a pixel that a leaf covers. `place` runs from -0.5 to 0.5 across it and from 0 to 1 along it,
// and `size` is its width and its length in pixels.
fn outline(shape: u32, place: vec2f, size: vec2f) -> f32 {
    if is_radial(shape) {
        let offset = place - vec2f(0.0, 0.5);
        let distance = max(length(offset), 1e-6);
        // The cosine of five times the angle from the leaf's axis.
        let c = offset.y / distance;
        let five = c * (5.0 + c * c * (16.0 * c * c - 20.0));
        var radius = 0.5;
        if shape == MAPLE {
            radius = 0.5 - 0.24 * sqrt(saturate(0.5 - 0.5 * five));
        } else if shape == BLOSSOM {
            radius = 0.3 + 0.2 * sqrt(saturate(0.5 + 0.5 * five));
        } else if shape == PALMATE {
            let turn = acos(clamp(c, -1.0, 1.0));
            radius = (0.5 - 0.02 * turn * turn) * (0.52 + 0.38 * zigzag(turn) + 0.1 * zigzag(3.0 * turn));
        }
        let px = length(offset * size) / distance;
        if size.y > 100.0 {
            return band(distance * px, -radius * px, radius * px);
        }
        // A soft edge adds a twelfth to the square of a disc's radius. A small one is drawn fainter instead of smaller.
        let square = radius * radius * px * px;
        let drawn = sqrt(max(square - 1.0 / 12.0, min(square, 0.25)));
        return band(distance * px, -drawn, drawn) * square / select(drawn * drawn + 1.0 / 12.0, drawn * (0.5 + square / 1.5) + 1e-9, drawn < 0.5);
    }
    let y = saturate(place.y);
    let x = place.x * size.x;
    var half_width = 2.0 * y * (1.0 - y) * (1.18 - 0.4 * y);
    var inside = 1.0;
    if shape == NEEDLE {
        half_width = 0.5 * min(8.0 * y, 1.0 - y * y);
    } else if shape == LOBED {
        let wave = 1.0 - zigzag(4.5 * y);
        let lobe = sqrt(wave * (2.0 - wave));
        half_width = sqrt(y * (1.0 - y)) * min(0.45 + 0.85 * y, 1.0) * (0.5 + 0.5 * lobe);
    } else if shape == TOOTHED {
        half_width = 1.3 * sqrt(y) * (1.0 - y) * (0.9 + 0.1 * fract(13.0 * y));
    } else if shape == SHOOT {
        half_width = 0.5 * min(min(4.0 * y, 5.0 * (1.0 - y)), 1.0);
        inside = max(comb(15.0 * y - 5.0 * abs(place.x), size.y / 16.0, 1.0 - 0.85 * abs(place.x)), band(x, -0.06 * size.x, 0.06 * size.x));
    } else if shape == PINNATE {
        half_width = sqrt(y * (1.0 - y));
        inside = max(comb(9.0 * y - 1.5 * abs(place.x), size.y / 9.0, 0.75), band(x, -0.02 * size.x, 0.02 * size.x));
    }
    return inside * band(x, -half_width * size.x, half_width * size.x);
}
