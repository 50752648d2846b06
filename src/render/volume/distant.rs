//! Paints a tree that is far off: a trunk, and tufts or twigs where its specimen has its crown.

use glam::{Vec3, Vec3A};

use super::bunch::{Bunch, passed};
use super::foliage::{frontness, grain, shares};
use super::instances::Batch;
use super::sight::Sight;
use super::survey::Part;
use super::{tuft, wood};

const MOST_TUFTS: f32 = 40.0;

pub fn paint(sight: &Sight, part: &Part, showing: f32, batch: &mut Batch) {
    let (stem, specimen) = (&part.stem, sight.specimen);
    let (size, base) = ((stem.size * stem.swell) as f32, sight.view(stem.base.now));
    let sprig = sight.spatial.bare_sprig(stem).turned(&sight.turn, 1.0);
    let offset = |point: Vec3| {
        sprig.frame * Vec3A::from(point) * size
            + sprig.stream * (0.08 * size * point.y * point.y / specimen.top)
    };
    let heart = Vec3::Y * 0.55 * specimen.top;
    let (weight, grain) = (part.cloud * showing, 0.6 * grain(sight, part) / sight.scale(base.z));
    wood::pole(sight, stem, [base, base + offset(0.85 * heart)], part.cloud, batch);

    let leafiness = sight.spatial.leafiness(stem);
    let twigs = (3.0 * specimen.top * size / grain).min(24.0);
    for (index, share) in shares((1.0 - leafiness) * twigs + (0.4 * twigs).min(5.0) * part.seen) {
        let point = specimen.points[index as usize];
        let ends = [Vec3::Y * (0.4 * point.y), point].map(|point| base + offset(point));
        let radius =
            if index < 5 { 0.25 } else { 0.1 } * weight * share * sight.spatial.radius(stem, 0.3) as f32;
        wood::hair(sight, stem, ends, 0.0, radius, passed(sight.light(stem, point), 0.8), batch);
    }
    let Some(foliage) = sight.figure.plan.foliage().filter(|_| leafiness > 0.0) else { return };
    // It hides much of itself.
    let solid = specimen.area.min(2.2 * specimen.radius * specimen.top) * size * size * leafiness;
    let front = 0.35 * frontness(sight, part);
    for (is_backing, weight, density) in
        [(false, weight * front, tuft::DENSITY), (true, weight * (1.0 - front), tuft::BACKING_DENSITY)]
    {
        let area = solid / density;
        let count = (area / (grain * grain)).clamp(9.0, MOST_TUFTS * if is_backing { 1.0 } else { 2.0 });
        for (index, share) in shares(count * weight) {
            let point =
                specimen.points[(index as usize + if is_backing { 0 } else { 128 }) % specimen.points.len()];
            let (bunch, width) =
                (Bunch::new(sight, part, foliage, &sprig, [point; 2]), share * (area / count).sqrt());
            if sight.has_tufts {
                bunch.round_tuft(
                    offset(point),
                    offset(point - heart).normalize_or_zero(),
                    width,
                    1.0,
                    (index, is_backing),
                    batch,
                );
            } else {
                let mut blade = sprig.blade(foliage, &sight.flutters, index);
                blade.length = width * (2.0 * density / foliage.area()).sqrt();
                blade.base = offset(point) - blade.axis * blade.length / 2.0;
                bunch.leaf(&blade, 0.0, index, batch);
            }
        }
    }
}
