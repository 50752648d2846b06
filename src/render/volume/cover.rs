//! Estimates how much of each part the foliage in front of it hides, so that a crown costs what its surface does.

use glam::{FloatExt, IVec2, Vec2, Vec3A};

use super::sight::Sight;
use super::survey::{Part, Role};
use crate::plant::growth::recursive::spatial::SpatialPose;

/// Cells from the picture's bottom to its top.
const ROWS: f32 = 72.0;
/// Each level of the grid has cells twice as wide as the one before.
const LEVELS: usize = 4;

/// A ball of foliage at rest, in cells from the picture's corner.
#[derive(Clone, Copy)]
struct Blot {
    z: f32,
    center: Vec2,
    radius: f32,
    area: f32,
    part: u32,
}

#[derive(Default)]
pub struct Cover {
    /// Optical depths, which add up over the levels.
    levels: [Vec<f32>; LEVELS],
    size: IVec2,
    rows: f32,
    blots: Vec<Blot>,
}

impl Cover {
    pub fn clear(&mut self, sight: &Sight) {
        let rows = ROWS / (sight.half.x / 2.0).max(1.0);
        self.size = (sight.half * 2.0 * rows).ceil().as_ivec2() + 2;
        for level in &mut self.levels {
            level.clear();
            level.resize(self.size.element_product() as usize, 0.0);
        }
        self.rows = rows;
    }

    /// The most that shows of any of these points of view space.
    pub fn seen(&self, sight: &Sight, points: impl Iterator<Item = Vec3A>) -> f32 {
        let cell =
            |point: Vec3A| (point.truncate() * sight.scale(point.z) / sight.px + sight.half) * self.rows;
        (-points.map(|point| self.depth(cell(point))).fold(f32::MAX, f32::min)).exp()
    }

    /// These parts lie behind all that has been measured since the last clearing.
    pub fn measure(&mut self, sights: &[Sight], groups: &mut [Vec<Part>]) {
        let rows = self.rows;
        self.blots.clear();
        let mut parts: Vec<&mut Part> = groups.iter_mut().flatten().collect();
        for (index, part) in parts.iter_mut().enumerate() {
            let sight = &sights[usize::from(part.kind)];
            let foliage = sight
                .figure
                .plan
                .foliage()
                .filter(|foliage| foliage.colors.is_opaque() && sight.figure.plan.trace().is_none());
            let Some(foliage) = foliage else { continue };
            // Needles stand in clumps, and mostly hide each other.
            let leaf_area = 0.45
                * foliage.area()
                * (foliage.area() / 0.17).min(1.0)
                * sight.spatial.leafiness(&part.stem);
            let (stem, base) = (&part.stem, sight.view(part.stem.base.rest));
            let mut add = |offset: Vec3A, radius: f32, squares: f32| {
                let point = base + sight.turn * offset;
                let scale = sight.scale(point.z) / sight.px * rows;
                let (near, far) = sight.presence(point.z);
                let area = leaf_area * squares * (scale * near).powi(2) * far;
                let center = point.truncate() * scale + sight.half * rows;
                self.blots.push(Blot {
                    z: point.z,
                    center,
                    radius: radius * scale,
                    area,
                    part: index as u32,
                });
            };
            let ([summary, next], share) = sight.figure.subtrees.about(&sight.spatial, stem);
            let size = (stem.size * stem.swell) as f32;
            if part.role == Role::Distant {
                let (specimen, frame) = (sight.specimen, stem.frame.as_quat());
                let squares = specimen.area * size * size * part.cloud / (0.5 * foliage.area());
                for point in &specimen.points[..6] {
                    add((frame * *point * size).into(), 0.4 * specimen.radius * size, squares / 6.0);
                }
            } else if part.cloud > 0.0 {
                let squares = summary.leaves.lerp(next.leaves, share) * size * size * part.cloud;
                add(stem.frame.as_quat() * summary.center * size, summary.spread * size, squares);
            }
            let chord = stem.rest_curve.chord().as_vec3a() * stem.swell as f32;
            let opening = SpatialPose::opening(stem, foliage);
            if opening > 0.0 && part.weight > part.cloud {
                let leaf = sight.spatial.leaf_length(stem, foliage) as f32 * opening;
                let squares = foliage.count as f32 * leaf * leaf * (part.weight - part.cloud);
                let radius = leaf * (0.6 + 0.7 * foliage.stalk) + 0.2 * size;
                if foliage.strand > 0.0 {
                    let fall = sight.spatial.fall(stem, foliage) as f32 * opening;
                    for share in [0.05, 0.35, 0.65, 0.95] {
                        add(chord - Vec3A::Y * fall * share, radius, squares / 4.0);
                    }
                } else {
                    add(chord * 0.65, radius, squares);
                }
            } else if part.cloud == 0.0 {
                let places: &[f32] = if size * rows > 4.0 { &[0.1, 0.5, 0.9] } else { &[0.5] };
                for at in places {
                    add(chord * *at, 0.0, 0.0);
                }
            }
            part.seen = 0.0;
        }
        let mut order: Vec<u64> =
            self.blots.iter().enumerate().map(|(index, blot)| super::falling(blot.z, index)).collect();
        order.sort_unstable();
        for key in order {
            let blot = self.blots[key as u32 as usize];
            let depth = |x: f32, y: f32| self.depth(blot.center + Vec2::new(x, y) * blot.radius);
            let least = if blot.radius < 2.0 {
                depth(0.0, 0.0)
            } else {
                depth(0.7, 0.0).min(depth(-0.35, 0.6)).min(depth(-0.35, -0.6))
            };
            let seen = &mut parts[blot.part as usize].seen;
            *seen = seen.max((-least).exp());
            // What is hidden already adds nothing that matters.
            if blot.area > 0.0 && least < 8.0 {
                self.add(blot);
            }
        }
    }

    /// A blot is shared between the two levels whose cells are about its size.
    fn add(&mut self, blot: Blot) {
        let place = (1.2 * blot.radius).max(1.0).log2().min(LEVELS as f32 - 1.001);
        // However thick it is, one twig has gaps.
        let area = blot.area.min(5.0 * blot.radius.max(0.5).powi(2)).min(300.0);
        for (level, share) in [(place as usize, 1.0 - place.fract()), (place as usize + 1, place.fract())] {
            if let Some(corners) = self.corners(blot.center, level) {
                for (index, weight) in corners {
                    self.levels[level][index] += weight * share * area / (1 << (2 * level)) as f32;
                }
            }
        }
    }

    fn depth(&self, place: Vec2) -> f32 {
        let place = place.clamp(Vec2::ZERO, self.size.as_vec2() - 2.0);
        let at = |level: usize| {
            let corners = self.corners(place, level).into_iter().flatten();
            corners.map(|(index, weight)| self.levels[level][index] * weight).sum::<f32>()
        };
        (0..LEVELS).map(at).sum()
    }

    #[inline]
    fn corners(&self, place: Vec2, level: usize) -> Option<[(usize, f32); 4]> {
        let place = place / (1 << level) as f32;
        (place.min_element() >= 0.0 && place.cmplt(self.size.as_vec2() - 1.0).all()).then(|| {
            let (cell, row) = (place.as_ivec2(), self.size.x as usize);
            let (far, first) = (place - cell.as_vec2(), cell.y as usize * row + cell.x as usize);
            let near = 1.0 - far;
            [
                (first, near.x * near.y),
                (first + 1, far.x * near.y),
                (first + row, near.x * far.y),
                (first + row + 1, far.x * far.y),
            ]
        })
    }
}
