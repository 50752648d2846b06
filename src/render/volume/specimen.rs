//! One grown tree of a kind, measured. It lends its light to all of that kind, and its crown to the far ones.

use std::sync::Arc;

use glam::{DVec3, Vec3, Vec3Swizzles};

use super::light::{Lighting, Thicket};
use crate::figure::Figure;
use crate::plant::growth::extent::bounding_spheres;
use crate::plant::growth::recursive::stem::RestAndPosed;

const POINTS: usize = 256;

/// Lengths are over the root's size.
#[derive(Clone, Debug)]
pub struct Specimen {
    pub figure: Arc<Figure>,
    pub lighting: Arc<Lighting>,
    /// Twigs, each for an equal share of the crown's area. Any first part of them is spread over all of it.
    pub points: Arc<[Vec3]>,
    /// What the crown shows from a typical side, without overlaps.
    pub area: f32,
    pub top: f32,
    pub radius: f32,
    pub sun: Vec3,
    thicket: Arc<Thicket>,
}

impl Specimen {
    /// It lies within `corners`, which are in scene units. `None` if the figure is flat.
    pub fn new(figure: &Arc<Figure>, seed: u64, corners: [DVec3; 2], sun: Vec3) -> Option<Self> {
        let (spatial, unit) = (figure.spatial()?, figure.plan.root_size);
        let root = spatial.root(seed).reframed(RestAndPosed::default(), unit.recip());
        let mut crown = Vec::new();
        let (mut area, grain) = (0.0, corners[0].distance(corners[1]) / unit / 120.0);
        bounding_spheres(&spatial, &figure.subtrees, &root, grain, 2000, |sphere| {
            if sphere.center.is_finite()
                && sphere.area.is_finite()
                && (sphere.is_crown || figure.plan.foliage().is_none())
            {
                area += sphere.area;
                crown.push((area, sphere.center));
            }
        });
        let point = |index: usize| {
            let wanted = area * ((index as f32 + 0.5) * 0.618_034).fract();
            crown.get(crown.partition_point(|(sum, _)| *sum < wanted)).map_or(Vec3::Y, |(_, point)| *point)
        };
        let points: Arc<[Vec3]> = (0..POINTS).map(point).collect();
        let thicket = Arc::new(Thicket::new(&spatial, &figure.subtrees, seed, corners));
        Some(Self {
            figure: figure.clone(),
            lighting: Arc::new(thicket.lit(sun)),
            top: ((corners[1].y / unit) as f32).max(0.1),
            radius: points.iter().map(|point| point.xz().length()).fold(0.1, f32::max),
            points,
            area,
            sun,
            thicket,
        })
    }

    pub fn relight(&mut self, sun: Vec3) {
        if sun != self.sun {
            (self.sun, self.lighting) = (sun, Arc::new(self.thicket.lit(sun)));
        }
    }
}
