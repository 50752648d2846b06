//! What a turtle has drawn, item by item, in scene units. It is the figure of a grammar that must be rewritten.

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
/// Leaves and polygons unfold while the front of growth goes on by this share of the way.
pub const UNFOLDING: f32 = 0.15;

/// Where an item sits on the plant.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mount {
    /// The last line on the way to it.
    pub bearer: u32,
    /// The way to it, as a share of the longest.
    pub way: f32,
    /// It moves with this hinge.
    pub joint: u16,
    /// How many brackets enclose it.
    pub nesting: u16,
    pub color: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub ends: [DVec3; 2],
    pub widths: [f64; 2],
    pub mount: Mount,
    /// The share of the longest way that leads to its tip.
    pub end: f32,
}

/// A place that bears the scene's leaves. They point along its y.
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
    /// Where the turtle began it, and from where it unfolds.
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
    /// Each in the turtle's order, so a bearer comes before what it bears.
    pub lines: Vec<Line>,
    pub leaf_sites: Vec<LeafSite>,
    pub faces: Vec<Face>,
    corners: Vec<DVec3>,
    /// Indexes into a face's own corners.
    triangles: Vec<[u32; 3]>,
    pub joints: Vec<Hinge>,
    /// The corners of a box about it, and that box's longest side, which is never 0.
    pub bounds: [DVec3; 2],
    pub size: f64,
    /// The longest way from the start.
    pub longest: f64,
    pub has_volume: bool,
    pub is_branched: bool,
    /// The turtle never came to the `}` of some `{`.
    pub has_open_polygon: bool,
    /// A higher order would change nothing.
    pub is_final: bool,
    /// Its lines have no widths of their own.
    pub is_hairline: bool,
    /// The colours of its lines. Empty: they take the gradient.
    pub palette: Vec<Color>,
    /// How much its faces shine.
    pub gloss: f32,
    /// With volume: the lines, the leaf sites and the faces.
    pub rankings: [Ranking; 3],
    /// Without: the items in the order of the plan's runs, and the joint of each child of the root.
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

    /// Balls whose hull holds an item, without the width of lines. `leaf` is a leaf's length over its leaf site's size.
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

    /// How far along the way it has grown, when the whole growth has come so far.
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
    /// As far as it has grown, if it has begun to. A young line is slender.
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

    /// At its base and its tip.
    #[inline]
    pub fn fills(&self, palette: &[Color]) -> [Fill; 2] {
        match palette.len() {
            0 => [self.mount.way, self.end].map(Fill::Tone),
            count => [Fill::Color(palette[usize::from(self.mount.color) % count]); 2],
        }
    }
}

/// The first stands for the ground.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hinge {
    /// It comes earlier.
    pub parent: u16,
    pub pivot: DVec3,
    pub direction: DVec3,
    pub give: f32,
    /// Of its whole axis: the logarithm of the longest way over its own, and what chooses its swing.
    pub log_smallness: f32,
    pub hash: u64,
}
