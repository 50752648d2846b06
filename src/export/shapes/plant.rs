//! The shapes of a skeleton, in their own colours and without light.

use glam::DVec3;

use super::shape::{Shape, ShapeKind};
use crate::color::{self, Color};
use crate::error::Result;
use crate::interrupt;
use crate::motion::season::TimeOfYear;
use crate::plant::organs::set::{Cluster, OrganSet};
use crate::plant::skeleton::{BENT_PARTS, Skeleton};

struct Lister<'a, F> {
    skeleton: &'a Skeleton,
    shape: &'a mut Shape,
    take: F,
}

/// Each piece with the organs that it bears, then the polygons, and then the organs that stand alone. Every organ is
/// listed as a leaf.
pub fn each_shape(
    skeleton: &Skeleton,
    season: Option<TimeOfYear>,
    shape: &mut Shape,
    take: impl FnMut(&Shape) -> Result<()>,
) -> Result<()> {
    let mut lister = Lister { skeleton, shape, take };
    let mut sets: Vec<_> = skeleton.organs.iter().map(|set| (set, set.clusters.iter().peekable())).collect();
    let kind = if skeleton.is_turtle_path { ShapeKind::Line } else { ShapeKind::Branch };
    for (index, piece) in (0..).zip(&skeleton.wood) {
        let parts = if piece.is_bent() { BENT_PARTS } else { 1 };
        let points = (0..=parts).map(|part| skeleton.point(piece, f64::from(part) / f64::from(parts)));
        lister.give(
            (kind, piece.level),
            2.0 * piece.radii[0],
            piece.fills[1].color(&skeleton.gradient),
            points,
        )?;
        for (set, clusters) in &mut sets {
            if let Some(cluster) = clusters.next_if(|cluster| cluster.twig == Some(index)) {
                lister.organs(set, cluster, season)?;
            }
        }
    }
    for face in &skeleton.faces {
        lister.give((ShapeKind::Polygon, face.level), 0.0, face.color, face.corners.iter().copied())?;
    }
    for (set, mut clusters) in sets {
        clusters.try_for_each(|cluster| lister.organs(set, cluster, season))?;
    }
    Ok(())
}

impl<F: FnMut(&Shape) -> Result<()>> Lister<'_, F> {
    fn organs(&mut self, set: &OrganSet, cluster: &Cluster, season: Option<TimeOfYear>) -> Result<()> {
        let width = f64::from(set.foliage.width);
        set.blades(cluster, season, self.skeleton.floor).try_for_each(|blade| {
            let length = f64::from(blade.length);
            let points = [blade.base, blade.base + blade.axis.as_dvec3() * length];
            self.give((ShapeKind::Leaf, cluster.level), length * width, blade.color, points.into_iter())
        })
    }

    fn give(
        &mut self,
        (kind, level): (ShapeKind, u32),
        width: f64,
        color: Color,
        points: impl Iterator<Item = DVec3>,
    ) -> Result<()> {
        interrupt::check()?;
        let shape = &mut *self.shape;
        (shape.kind, shape.level, shape.width, shape.color) = (kind, level, width, color::bytes(color));
        shape.points.clear();
        shape.z.clear();
        // Adding 0 turns -0 into 0.
        for point in points.map(|point| point + 0.0) {
            shape.points.push([point.x, point.y]);
            shape.z.extend((!self.skeleton.is_flat).then_some(point.z));
        }
        (self.take)(shape)
    }
}
