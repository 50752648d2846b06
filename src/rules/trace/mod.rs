//! A trace: the lines, leaf sites and polygons that a turtle has drawn, in scene units. It is the figure of a grammar
//! whose string must be rewritten in full.
//!
//! A *way* is a path length from the turtle's start, as a fraction of the longest such path.

pub mod faces;
mod finish;
pub mod joints;
pub mod ranking;
pub mod widths;

use std::ops::Range;

use glam::{DVec3, Quat};

use crate::color::Color;
use crate::color::Fill;
use crate::motion::smoothstep;
use ranking::Ranking;

pub const NO_LINE: u32 = u32::MAX;
/// The fraction of the longest path that the front of growth advances while a leaf or a polygon unfolds.
pub const UNFOLDING: f32 = 0.15;

/// Where an item sits on the plant.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mount {
    /// The index of the last line on the path to the item.
    pub bearer: u32,
    /// The path length to the item, as a fraction of the longest path.
    pub way: f32,
    /// The index of the hinge with which the item moves.
    pub joint: u16,
    /// The number of brackets that enclose the item.
    pub nesting: u16,
    pub color: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub ends: [DVec3; 2],
    pub widths: [f64; 2],
    pub mount: Mount,
    /// The path length to the line's tip, as a fraction of the longest path.
    pub end: f32,
}

/// A place that bears the scene's leaves, which point along the y axis of its frame.
#[derive(Clone, Copy, Debug)]
pub struct LeafSite {
    pub place: DVec3,
    pub frame: Quat,
    pub size: f64,
    pub mount: Mount,
}

/// A filled polygon.
#[derive(Clone, Debug)]
pub struct Face {
    /// The point at which the turtle began the polygon, and from which the polygon unfolds.
    pub base: DVec3,
    pub corners: Range<u32>,
    pub triangles: Range<u32>,
    pub area: f64,
    pub color: Color,
    pub mount: Mount,
}

#[derive(Clone, Copy, Debug)]
pub enum Item {
    Line(u32),
    LeafSite(u32),
    Face(u32),
}

#[derive(Debug, Default)]
pub struct Trace {
    /// The lines, in the turtle's order like the other items, so a parent comes before its children.
    pub lines: Vec<Line>,
    pub leaf_sites: Vec<LeafSite>,
    pub faces: Vec<Face>,
    corners: Vec<DVec3>,
    /// The triangles of all faces, as indexes into each face's own corners.
    triangles: Vec<[u32; 3]>,
    pub joints: Vec<Hinge>,
    /// The corners of the trace's bounding box. `size` is that box's longest side, and is never 0.
    pub bounds: [DVec3; 2],
    pub size: f64,
    /// The length of the longest path from the start, in scene units.
    pub longest: f64,
    pub has_volume: bool,
    pub is_branched: bool,
    /// Whether the turtle never came to the `}` of some `{`.
    pub has_open_polygon: bool,
    /// Whether a higher order would change nothing.
    pub is_final: bool,
    /// Whether the lines have no widths of their own.
    pub is_hairline: bool,
    /// The colours of the lines. If there are none, lines take the gradient.
    pub palette: Vec<Color>,
    /// The glossiness of the faces.
    pub gloss: f32,
    /// With volume: the LOD rankings of the lines, the leaf sites and the faces.
    pub rankings: [Ranking; 3],
    /// For a flat trace: the items in the order of the plan's runs. `root_joints` has the hinge of each child of the
    /// root.
    pub order: Vec<Item>,
    pub root_joints: Vec<u16>,
}

impl Trace {
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        let [lines, leaf_sites, faces] =
            [self.lines.len(), self.leaf_sites.len(), self.faces.len()].map(|count| 0..count as u32);
        lines.map(Item::Line).chain(leaf_sites.map(Item::LeafSite)).chain(faces.map(Item::Face))
    }

    pub fn mount(&self, item: Item) -> Mount {
        match item {
            Item::Line(index) => self.lines[index as usize].mount,
            Item::LeafSite(index) => self.leaf_sites[index as usize].mount,
            Item::Face(index) => self.faces[index as usize].mount,
        }
    }

    pub fn base(&self, item: Item) -> DVec3 {
        match item {
            Item::Line(index) => self.lines[index as usize].ends[0],
            Item::LeafSite(index) => self.leaf_sites[index as usize].place,
            Item::Face(index) => self.faces[index as usize].base,
        }
    }

    /// Calls `take` with spheres whose convex hull holds an item, without the width of lines. `leaf` is a leaf's length
    /// over its leaf site's size.
    pub fn spheres(&self, item: Item, leaf: f64, mut take: impl FnMut(DVec3, f64)) {
        match item {
            Item::Line(index) => self.lines[index as usize].ends.iter().for_each(|end| take(*end, 0.0)),
            Item::LeafSite(index) => take(self.base(item), leaf * self.leaf_sites[index as usize].size),
            Item::Face(index) => {
                self.corners_of(&self.faces[index as usize]).iter().for_each(|corner| take(*corner, 0.0));
            }
        }
    }

    pub fn measure(&mut self, leaf: f64) {
        let mut bounds = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        for item in self.items() {
            self.spheres(item, leaf, |center, radius| {
                bounds = [bounds[0].min(center - radius), bounds[1].max(center + radius)];
            });
        }
        self.bounds = if bounds[0].is_finite() { bounds } else { [DVec3::ZERO; 2] };
        let size = (self.bounds[1] - self.bounds[0]).max_element();
        self.size = if size > 1e-100 { size } else { 1.0 };
    }

    /// The front of growth, as a fraction of the longest path, at a growth `progress` from 0 to 1.
    pub fn front(&self, progress: f32) -> f32 {
        match () {
            () if progress >= 1.0 => f32::INFINITY,
            () if self.leaf_sites.is_empty() && self.faces.is_empty() => progress,
            () => progress * (1.0 + UNFOLDING),
        }
    }
}

impl Mount {
    /// How far a leaf site or a face has opened.
    #[inline]
    pub fn unfolding(&self, front: f32) -> f64 {
        smoothstep(0.0, UNFOLDING, front - self.way).into()
    }
}

impl Line {
    /// The part of the line that has grown, or `None` if it has not begun. A young line is slender.
    #[inline]
    pub fn grown(&self, front: f32) -> Option<Self> {
        if front.is_infinite() {
            return Some(*self);
        }
        let share = f64::from((front - self.mount.way) / (self.end - self.mount.way).max(1e-30)).min(1.0);
        let age = |way: f32| 0.25 + 0.75 * f64::from(((front - way) / (1.0 - way).max(1e-6)).clamp(0.0, 1.0));
        (share > 0.0).then(|| Self {
            ends: [self.ends[0], self.ends[0].lerp(self.ends[1], share)],
            widths: [
                self.widths[0] * age(self.mount.way),
                (self.widths[0] + (self.widths[1] - self.widths[0]) * share) * age(self.end),
            ],
            end: self.end.min(front),
            ..*self
        })
    }

    /// The line's fills at its base and at its tip.
    #[inline]
    pub fn fills(&self, palette: &[Color]) -> [Fill; 2] {
        match palette.len() {
            0 => [self.mount.way, self.end].map(Fill::Tone),
            count => [Fill::Color(palette[usize::from(self.mount.color) % count]); 2],
        }
    }
}

/// A joint at which the wind bends a trace. A trace's first hinge stands for the ground.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hinge {
    /// The index of the parent hinge, which is always lower than this hinge's own.
    pub parent: u16,
    pub pivot: DVec3,
    pub direction: DVec3,
    pub give: f32,
    /// The logarithm of the longest path over the length of the hinge's axis. All hinges of an axis share it, and also
    /// `hash`, which chooses their swing.
    pub log_smallness: f32,
    pub hash: u64,
}
