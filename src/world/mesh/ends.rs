//! The rings that close the end of a piece of wood: a rounded cap, a bud, or a saw cut with the callus that heals it.

use super::ring::{Ring, Surface};
use crate::color::Color;
use crate::plant::skeleton::SawCut;

/// A bud's profile. Each point is a distance past the tip and a radius, both in radii of the twig.
const BUD_PROFILE: [[f32; 2]; 3] = [[1.6, 1.75], [3.6, 1.4], [6.0, 0.0]];
/// The fraction of a fresh cut's radius that is bark.
const BARK_SHARE: f32 = 0.09;
/// Callus stands this high over the face, for each unit of its width, up to the second share of the limb's radius.
const CALLUS_RISE: f32 = 0.45;
const MAX_CALLUS_RISE: f32 = 0.3;
/// The roll of callus, from its outer edge to the face. Each point is a fraction of its width, a fraction of its height,
/// and a `Ring::slope`.
const CALLUS_PROFILE: [[f32; 3]; 3] = [[0.15, 0.65, 0.7], [0.55, 1.0, 1.0], [1.0, 0.0, 1.0]];
/// The face is a flat cone of this height, which reaches under the callus by this much. Both are in radii of the limb.
const FACE_RISE: f32 = 0.01;
const FACE_OVERLAP: f32 = 0.04;
/// The colours of a face at its rim and at its pith: when it is fresh, and when it has weathered.
const FRESH_WOOD: [Color; 2] = [Color::new(0.88, 0.77, 0.57, 1.0), Color::new(0.72, 0.54, 0.34, 1.0)];
const WEATHERED_WOOD: [Color; 2] = [Color::new(0.6, 0.56, 0.5, 1.0), Color::new(0.42, 0.38, 0.33, 1.0)];

/// The rings of a hemispherical cap on `ring`. `side` is 1 to cap along the tangent, and -1 to cap against it.
pub fn cap(ring: Ring, side: f32) -> [Ring; 3] {
    [0.55f32, 1.1, std::f32::consts::FRAC_PI_2].map(|angle| Ring {
        point: ring.point + ring.tangent * ring.radius * angle.sin() * side,
        radius: ring.radius * angle.cos().max(0.0),
        slope: angle.sin() * side,
        grain: ring.grain + angle * side,
        ..ring
    })
}

/// The rings of a bud on the twig that ends in `tip`.
pub fn bud(tip: Ring) -> [Ring; 3] {
    BUD_PROFILE.map(|[along, radius]| Ring {
        point: tip.point + tip.tangent * along * tip.radius,
        radius: radius * tip.radius,
        slope: if radius == 0.0 { 0.6 } else { 0.0 },
        grain: tip.grain + along,
        ..tip
    })
}

/// The segments that close a limb which was sawn through at `rim`. All have the rim's `grain`, so that the shader gives
/// them the same lumpy outline.
pub fn sawn(rim: Ring, cut: SawCut) -> Vec<[Ring; 2]> {
    let open = cut.open_radius.min((1.0 - BARK_SHARE) * rim.radius);
    let width = rim.radius - open;
    let height = (CALLUS_RISE * width).min(MAX_CALLUS_RISE * rim.radius);
    let at = |radius: f32, rise: f32, slope: f32| Ring {
        point: rim.point + rim.tangent * rise,
        radius,
        slope,
        hollow: 0.0,
        surface: Surface::Callus,
        ..rim
    };
    // As the cut closes, the callus meets over it.
    let closed = 1.0 - (open / width).min(1.0);
    let roll = CALLUS_PROFILE
        .map(|[across, up, slope]| at(rim.radius - across * width, up.max(0.7 * closed) * height, slope));
    let mut segments =
        vec![[Ring { surface: Surface::Callus, ..rim }, roll[0]], [roll[0], roll[1]], [roll[1], roll[2]]];
    if open > 0.0 {
        let (radius, level) = (open + FACE_OVERLAP * rim.radius, 0.7 * closed * height);
        let share = (radius / cut.radius).min(1.0);
        let [sapwood, pith] = [0, 1].map(|part| FRESH_WOOD[part].lerp(WEATHERED_WOOD[part], cut.weathering));
        let rings = (share * f32::from(cut.rings)).ceil() as u16;
        segments.push([
            Ring {
                surface: Surface::EndGrain(rings),
                color: Some(pith.lerp(sapwood, share)),
                ..at(radius, level, 1.0)
            },
            Ring {
                surface: Surface::EndGrain(0),
                color: Some(pith),
                ..at(0.0, level + FACE_RISE * rim.radius, 1.0)
            },
        ]);
    }
    segments
}
