//! All the organs of one kind on one plant, such as its leaves. Lengths are in the skeleton's unit.

use std::ops::Range;

use glam::{DVec3, Vec3};

use crate::color::{self, Color};
use crate::motion::season::TimeOfYear;
use crate::plant::lifespan::{Change, Lifespan};
use crate::plant::rig::SkinBinding;
use crate::rules::plan::foliage::Foliage;

#[derive(Clone, Debug)]
pub struct OrganSet {
    /// A plural noun that is unique among a plant's sets. A model names the set's material after it.
    pub name: &'static str,
    /// The shape and the material of the items, and their course through the year.
    pub foliage: Foliage,
    /// One cluster for each twig that bears items, in the order of the twigs.
    pub clusters: Vec<Cluster>,
    /// The items of all clusters. Those of one cluster are contiguous.
    pub items: Vec<Leaf>,
    /// For each cluster, the change of its twig's base and tip. Empty unless the skeleton represents a whole year.
    pub changes: Vec<[Change; 2]>,
    /// Whether the generator has already kept the items above the ground.
    pub clears_floor: bool,
}

/// One item of a set: a leaf, or any other organ that is drawn as a card with an outline.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    /// Position of the leaf's base, relative to its cluster's origin.
    pub offset: Vec3,
    /// Unit vector from the leaf's base to its tip.
    pub axis: Vec3,
    /// Unit normal of the upper face.
    pub normal: Vec3,
    pub length: f32,
    /// Where the leaf's stalk starts along its cluster's twig, from 0 to 1.
    pub at: f32,
    /// Distance by which the leaf hangs below its twig on a strand, before the wind moves the strand.
    pub hang: f32,
    pub paint: LeafPaint,
}

#[derive(Clone, Copy, Debug)]
pub enum LeafPaint {
    /// Position in the foliage's colour gradient, which changes with the seasons.
    Tint(f32),
    /// An RGBA8 colour that ignores the seasons.
    Fixed([u8; 4]),
}

/// The items of one set on one twig. They fall in reverse order, the last one first.
#[derive(Clone, Debug)]
pub struct Cluster {
    /// Position of the twig's base.
    pub origin: DVec3,
    /// Vector from the twig's base to its tip.
    pub chord: Vec3,
    /// Radius of a bounding sphere around `origin` that holds every leaf.
    pub radius: f32,
    /// Range in [`OrganSet::items`].
    pub items: Range<u32>,
    /// Index in `Skeleton::wood`, if the twig is listed as a piece.
    pub twig: Option<u32>,
    pub level: u32,
    /// Central value of the leaves' tints. It also sets how early in the year they open and fall.
    pub tint: f32,
    /// Number of leaves that each listed leaf represents. The mesh enlarges each leaf's area by this factor.
    pub weight: f32,
    /// Uniform random in [0, 1). Stochastic LOD keeps the clusters with the lowest values.
    pub lod_rank: f32,
    pub binding: SkinBinding,
    pub lifespan: Lifespan,
}

/// A leaf with the season's size and colour applied, positioned in the skeleton's space.
#[derive(Clone, Copy, Debug)]
pub struct Blade {
    pub base: DVec3,
    pub axis: Vec3,
    pub normal: Vec3,
    pub length: f32,
    pub color: Color,
    /// Where the leaf's stalk starts along its cluster's twig, from 0 to 1.
    pub at: f32,
}

impl OrganSet {
    /// A set with no clusters yet.
    pub fn new(name: &'static str, foliage: Foliage) -> Self {
        Self {
            name,
            foliage,
            clusters: Vec::new(),
            items: Vec::new(),
            changes: Vec::new(),
            clears_floor: false,
        }
    }

    /// A plant's leaves, with no clusters yet.
    pub fn leaves(foliage: Foliage) -> Self {
        Self::new("leaves", foliage)
    }

    pub fn items_of(&self, cluster: &Cluster) -> &[Leaf] {
        &self.items[cluster.items.start as usize..cluster.items.end as usize]
    }

    /// Raises the base of an item of this length, if it could reach below the height `floor`.
    pub fn raised(&self, base: DVec3, length: f32, floor: f64) -> DVec3 {
        if self.clears_floor { base } else { base.with_y(base.y.max(floor + f64::from(length))) }
    }

    /// The items that a cluster carries at a time of year, raised where they would reach below the height `floor`.
    pub fn blades(
        &self,
        cluster: &Cluster,
        season: Option<TimeOfYear>,
        floor: f64,
    ) -> impl Iterator<Item = Blade> {
        let (all, origin) = (self.items_of(cluster), cluster.origin);
        let phase = self.foliage.phase(season, cluster.tint);
        let count = if phase.unfurled > 0.0 { (all.len() as f32 * phase.kept).round() as usize } else { 0 };
        all[..count].iter().map(move |leaf| {
            let (base, length) = (origin + leaf.offset.as_dvec3(), leaf.length * phase.unfurled);
            Blade {
                base: self.raised(base, length, floor),
                axis: leaf.axis,
                normal: leaf.normal,
                length,
                color: match leaf.paint {
                    LeafPaint::Tint(tint) => self.foliage.color_in(season, tint),
                    LeafPaint::Fixed(bytes) => color::from_bytes(bytes),
                },
                at: leaf.at,
            }
        })
    }
}
