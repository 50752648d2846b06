//! Chooses the limbs that a print has room for, as rods with round ends, and the base under them.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::printing::Printing;
use crate::export::limbs::{Limb, Node};
use crate::plant::roots;

/// The thinnest limb is so many cells of the grid wide, and the surface has about so many triangles for a cell's face.
const CELLS_ACROSS: f64 = 3.2;
const TRIANGLES_PER_FACE: f64 = 2.7;
/// Flat triangles cut off the curve of a rod, which is made up for by this share of a cell.
const ALLOWANCE_CELLS: f64 = 0.22;
/// A twig is at least so many of the least widths long with all that it bears. Shorter ones would only be lumps.
const SHORTEST_WIDTHS: f64 = 4.5;
/// Limbs of this share of the figure's size must fit, or all are made coarser.
const MAIN_SHARE: f64 = 0.12;
/// The base's thickness and its least radius, as fractions of the print's height.
const BASE: (f64, f64) = (0.025, 0.19);

pub struct Rod {
    pub ends: [DVec3; 2],
    pub radii: [f64; 2],
    roots: [f64; 2],
}

impl Rod {
    /// No point of its surface is further from its axis.
    pub fn reach(&self) -> f64 {
        self.radii[0].max(self.radii[1]) * (1.0 + 1.8 * self.roots[0].max(self.roots[1]))
    }

    /// The share of the way along at which it is nearest to a point, and the way from there.
    pub fn nearest(&self, point: DVec3) -> (f64, DVec3) {
        let (chord, arm) = (self.ends[1] - self.ends[0], point - self.ends[0]);
        let share = (arm.dot(chord) / (chord.length_squared() + 1e-12)).clamp(0.0, 1.0);
        (share, arm - chord * share)
    }

    /// From its surface. It is negative inside.
    pub fn distance(&self, point: DVec3) -> f64 {
        let (share, offset) = self.nearest(point);
        let [radius, swelling] = [self.radii, self.roots].map(|[from, to]| from + (to - from) * share);
        if swelling == 0.0 {
            return offset.length() - radius;
        }
        // Buttresses stand out sideways, and not above the rod's end.
        let level = offset.xy().length_squared() / (offset.length_squared() + 1e-12);
        offset.length() - radius * roots::buttress(swelling * level, offset.xy().to_angle() / TAU).max(1.0)
    }
}

pub struct Casting {
    pub rods: Vec<Rod>,
    pub base_center: DVec2,
    pub base_radius_mm: f64,
    pub base_height_mm: f64,
    pub width_mm: f64,
    pub cell_mm: f64,
}

impl Casting {
    pub fn new(limbs: &[Limb], printing: Printing) -> Result<Self, &'static str> {
        let points = limbs.iter().flat_map(|limb| &limb.nodes).map(|node| [node.point; 2]);
        let [low, high] =
            points.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).ok_or("it has no wood at this moment")?;
        if high.y - low.y < 0.02 * low.distance(high) {
            return Err("it lies flat, and has no height to be scaled by");
        }
        let size = low.distance(high).min(limbs[0].nodes[0].importance);
        let fits = |casting: &Self| casting.triangles() <= f64::from(printing.triangles);
        let widths = std::iter::successors(Some(printing.min_width_mm), |width| Some(1.15 * width));
        let width = widths
            .take_while(|width| *width <= printing.height_mm / 8.0)
            .find(|width| fits(&Self::with(limbs, MAIN_SHARE * size, *width, printing.height_mm)))
            .ok_or("it needs more --triangles, or fewer lines")?;
        let mut coarse = MAIN_SHARE * size;
        let mut fine = (SHORTEST_WIDTHS * width * (high.y - low.y) / printing.height_mm).min(coarse);
        for _ in 0..12 {
            let middle = (fine * coarse).sqrt();
            *(if fits(&Self::with(limbs, middle, width, printing.height_mm)) {
                &mut coarse
            } else {
                &mut fine
            }) = middle;
        }
        Ok(Self::with(limbs, coarse, width, printing.height_mm))
    }

    /// With the limbs that have the `least` importance.
    fn with(limbs: &[Limb], least: f64, width_mm: f64, height_mm: f64) -> Self {
        let (cell_mm, base_height_mm) = (width_mm / CELLS_ACROSS, (BASE.0 * height_mm).max(1.5 * width_mm));
        let nodes = || limbs.iter().flat_map(|limb| limb.simplified(least, 0.0));
        let (foot, floor) = (limbs[0].nodes[0], nodes().map(|node| node.point.y).fold(f64::MAX, f64::min));
        let (thinnest, room) = (width_mm / 2.0 + ALLOWANCE_CELLS * cell_mm, height_mm - base_height_mm);
        let highest = |node: &Node| {
            let height = node.point.y - floor;
            (room / (height + node.radius)).min((room - thinnest) / height)
        };
        let scale = nodes().map(highest).fold(f64::MAX, f64::min);
        let place = |node: &Node| {
            let offset = (node.point - foot.point.with_y(floor)) * scale;
            DVec3::new(offset.x, -offset.z, offset.y + base_height_mm)
        };
        let rod = |ends: [&Node; 2]| Rod {
            ends: ends.map(place),
            radii: ends.map(|node| (node.radius * scale).max(thinnest)),
            roots: ends.map(|node| node.roots),
        };
        // A post holds up a figure that hangs lower than where it starts.
        let mut rods = vec![Rod { ends: [DVec3::Z * base_height_mm, place(&foot)], ..rod([&foot; 2]) }];
        for limb in limbs {
            let nodes: Vec<&Node> = limb.simplified(least, 0.4 * cell_mm / scale).collect();
            rods.extend(nodes.array_windows().map(|ends| rod(*ends)));
        }
        let weight = |rod: &Rod| (rod.ends[0].distance(rod.ends[1]) + 1e-9) * rod.radii[0] * rod.radii[1];
        let middle = rods.iter().map(|rod| rod.ends[0].xy() * weight(rod)).sum::<DVec2>()
            / rods.iter().map(weight).sum::<f64>();
        let base_radius_mm = (BASE.1 * height_mm).max(1.2 * rods[0].reach()) + middle.length() / 2.0;
        Self { rods, base_center: middle / 2.0, base_radius_mm, base_height_mm, width_mm, cell_mm }
    }

    /// About how many its surface has.
    fn triangles(&self) -> f64 {
        let rods = self
            .rods
            .iter()
            .map(|rod| PI * (rod.radii[0] + rod.radii[1]) * rod.ends[0].distance(rod.ends[1]));
        let base = TAU * self.base_radius_mm * (self.base_radius_mm + self.base_height_mm);
        (TRIANGLES_PER_FACE * rods.sum::<f64>() + 2.1 * base) / self.cell_mm.powi(2)
    }

    /// From the surface of the base, which has a rounded rim and no underside.
    pub fn base_distance(&self, point: DVec3) -> f64 {
        let rim = 0.6 * self.base_height_mm;
        let beyond = DVec2::new(
            point.xy().distance(self.base_center) - self.base_radius_mm,
            point.z - self.base_height_mm,
        ) + rim;
        beyond.max(DVec2::ZERO).length() + beyond.max_element().min(0.0) - rim
    }
}
