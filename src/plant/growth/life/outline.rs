//! The yearly bounding volume of a grove, which the camera follows. Lengths are in centimetres.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::motion::smoothstep;
use crate::rules::plan::site::Seedling;

/// The number of discs in an `Outline`.
pub const RINGS: usize = 12;
/// A disc keeps at least this fraction of its radius from one year to the next.
const LASTING: f32 = 0.97;
/// A camera that starts close to the first seed takes in the neighbours between these years, or sooner as the trees
/// reach these fractions of the distance to the furthest one.
const WIDENING_YEARS: [f32; 2] = [5.0, 20.0];
const WIDENING_HEIGHTS: [f32; 2] = [0.15, 0.8];

/// A stack of equally thick discs from the ground up to `top`. It shrinks only slowly after a loss.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outline {
    /// The x and z of the discs' axis.
    pub middle: Vec2,
    pub top: f32,
    pub radii: [f32; RINGS],
    /// The radius of the first tree's trunk at its foot, as the year began.
    pub foot_radius: f32,
}

/// The centre of the bounding box of the trees' feet.
fn middle(seedlings: &[Seedling]) -> Vec2 {
    let feet = seedlings.iter().map(|seedling| [seedling.foot.xz(); 2]);
    let [low, high] = feet.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
    low.midpoint(high)
}

impl Outline {
    /// The outline at age 0.
    pub fn of_seeds(seedlings: &[Seedling]) -> Self {
        Self {
            middle: if seedlings[0].traits.model.unfolds { Vec2::ZERO } else { middle(seedlings) },
            ..Self::default()
        }
    }

    /// The outline at the end of `year`, which began with this one. `points` has the twigs of each seedling's tree.
    pub fn next(&self, year: u16, seedlings: &[Seedling], points: &[Vec<Vec3>]) -> Self {
        let top = points.iter().flatten().map(|point| point.y).fold(self.top, f32::max);
        let reach = seedlings.iter().map(|seedling| seedling.foot.length()).fold(1.0, f32::max);
        // Until the view has widened, the neighbours count as if they stood nearer to the first tree.
        let widened = smoothstep(WIDENING_YEARS[0], WIDENING_YEARS[1], year.into())
            .max(smoothstep(WIDENING_HEIGHTS[0], WIDENING_HEIGHTS[1], top / reach))
            .max(f32::from(!seedlings[0].traits.model.unfolds));
        let (middle, mut radii) = (middle(seedlings) * widened, self.radii.map(|radius| LASTING * radius));
        for (seedling, points) in seedlings.iter().zip(points) {
            let axis = middle + seedling.foot.xz() * (1.0 - widened);
            for point in points {
                let widest = &mut radii[((point.y / top * RINGS as f32) as usize).min(RINGS - 1)];
                *widest = widest.max(point.xz().distance(axis));
            }
        }
        Self { middle, top, radii, ..*self }
    }
}
