//! A plant as plain data: pieces of wood, sets of organs, polygons, and the bones that they are skinned to. Every
//! generator produces this form, and meshing and export read it. Lengths are in scene units, with y up.

use glam::{DVec3, Vec3};

use super::lifespan::{Change, Lifespan};
use super::organs::set::{Blade, OrganSet};
use super::rig::{Bone, RigProperties, SkinBinding};
use crate::color::{Color, Fill, Gradient};
use crate::motion::season::TimeOfYear;
use crate::rules::curve::Curve;
use crate::scene::settings::Bark;

/// Number of straight segments into which exporters divide a curved piece.
pub const BENT_PARTS: u32 = 8;

/// A segment of wood from one fork or bend to the next: a tapered tube around a cubic curve.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// Identifier that stays the same at every age, unlike the piece's index.
    pub id: u32,
    /// Index of the parent in [`Skeleton::wood`]. Always less than this piece's index.
    pub parent: Option<u32>,
    /// Where this piece starts along its parent, from 0 at the base to 1 at the tip.
    pub at: f32,
    pub base: DVec3,
    /// Centre line, relative to `base`.
    pub curve: Curve,
    /// Radius at the base and at the tip.
    pub radii: [f64; 2],
    /// Extra radius at the very base, as a fraction of `radii[0]`. See [`Piece::radius`].
    pub flare: f32,
    /// Colour at the base and at the tip.
    pub fills: [Fill; 2],
    /// Branching depth: generations from the trunk, or for an L-system the number of enclosing brackets.
    pub level: u32,
    /// Approximate length of the piece together with its subtree, for LOD. Never more than the parent's.
    pub importance: f64,
    /// Number of pieces that this one represents, where a plant has too many to list.
    pub weight: f32,
    /// Uniform random in [0, 1). Stochastic LOD keeps the pieces with the lowest values.
    pub lod_rank: f32,
    pub binding: SkinBinding,
    pub lifespan: Lifespan,
}

/// How a piece ends if no other continues it.
#[derive(Clone, Copy, Debug, Default)]
pub enum End {
    /// In a rounded cap, or on a thick living limb in splinters.
    #[default]
    Plain,
    Bud,
    Sawn(SawCut),
}

/// The face that a saw has left, in scene units.
#[derive(Clone, Copy, Debug)]
pub struct SawCut {
    /// The radius of the wood when it was cut, and its number of annual rings.
    pub radius: f32,
    pub rings: u16,
    /// The radius of the part that callus has not yet grown over.
    pub open_radius: f32,
    /// From 0 for a fresh, pale face to 1 for a grey one.
    pub weathering: f32,
}

/// How a straight piece is drawn curved, with all that it bears. Its tip stays in place.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bow {
    /// The offset of its base, which follows its parent's bow.
    pub base: Vec3,
    /// The amplitudes of an arc, and of an S-curve.
    pub arc: Vec3,
    pub snake: Vec3,
}

impl Bow {
    /// The offset at the fraction `at` along the piece.
    pub fn offset(&self, at: f32) -> Vec3 {
        (self.base + 4.0 * at * (self.arc + self.snake * (2.6 - 5.2 * at))) * (1.0 - at)
    }
}

/// What old age has done to a trunk's surface. Each runs from 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Veteran {
    /// How far the ridges of the roots run on up the bole.
    pub fluting: f32,
    /// How wide a cavity has opened at its foot.
    pub hollow: f32,
}

/// A filled polygon, such as a petal.
#[derive(Clone, Debug)]
pub struct Face {
    /// The point from which the polygon unfolds as it grows.
    pub base: DVec3,
    pub corners: Vec<DVec3>,
    /// Indices into `corners`.
    pub triangles: Vec<[u32; 3]>,
    pub color: Color,
    pub level: u32,
    /// Whether the polygon is one of many alike, so that LOD may enlarge it to stand in for others.
    pub is_leaf: bool,
    pub binding: SkinBinding,
    pub lifespan: Lifespan,
}

/// Options for meshing a skeleton's wood and leaves. The generator chooses them, so the mesher needs to know nothing
/// else about the generator.
#[derive(Clone, Copy, Debug)]
pub struct Detailing {
    /// Whether limbs are chains of pieces that may be shorter than they are thick. One tube continues through such
    /// pieces, and the roots reach up over several of them.
    pub has_short_pieces: bool,
    /// Number of vertex rings along a piece that flares.
    pub flare_rings: f32,
    /// Height of the cap on a limb that ends while it is still thick, in radii. A sawn or broken end has a low cap.
    pub stump_cap_height: f32,
    /// The greatest random offset of the bark pattern along a limb, in radii.
    pub bark_offset_radii: f32,
    /// Scene units per centimetre, if the radii are physically true. Forks then have branch collars, and bark roughens
    /// with girth.
    pub units_per_cm: Option<f32>,
    /// Whether a leaf may curl out of its stored plane when it is seen up close.
    pub leaves_curl: bool,
    /// How far a spur reaches past the base of a leaf that has no stalk, in leaf lengths.
    pub shortest_spur: f32,
    /// Turns the bark pattern about each limb, and with it the roots and the cavity about the trunk.
    pub seam_radians: f32,
}

impl Detailing {
    /// For limbs that a rule generates in one piece.
    pub const PLAIN: Self = Self {
        has_short_pieces: false,
        flare_rings: 14.0,
        stump_cap_height: 1.0,
        bark_offset_radii: 40.0,
        units_per_cm: None,
        leaves_curl: false,
        shortest_spur: 1.0,
        seam_radians: 0.0,
    };
    /// For wood that has grown shoot by shoot, in centimetres.
    pub const NATURAL: Self = Self {
        has_short_pieces: true,
        flare_rings: 3.0,
        stump_cap_height: 0.15,
        bark_offset_radii: 2.0,
        units_per_cm: Some(1.0),
        leaves_curl: true,
        shortest_spur: 1.0,
        seam_radians: 0.0,
    };
}

/// The geometry and rig of one plant.
#[derive(Clone, Debug)]
pub struct Skeleton {
    pub wood: Vec<Piece>,
    /// For each piece of wood, how it ends. Empty if all of them end plainly.
    pub ends: Vec<End>,
    /// For each piece of wood, how pictures curve it. Empty if they show it as it is stored.
    pub bows: Vec<Bow>,
    pub veteran: Veteran,
    /// The leaves, and then any other organs. Empty if the plant has no foliage.
    pub organs: Vec<OrganSet>,
    pub faces: Vec<Face>,
    /// The rig. Bone 0 is the ground, which never moves.
    pub bones: Vec<Bone>,
    /// Metres per scene unit, as the wind model assumes it.
    pub unit_m: f32,
    /// The age at which the wood has its stored radii.
    pub age: f32,
    /// Limbs and leaves are clamped to stay at or above this height.
    pub floor: f64,
    /// Whether the pieces are the steps of an L-system's turtle. Such wood is not clamped to `floor`.
    pub is_turtle_path: bool,
    /// Whether the wood is one unbranched line, from which LOD must not drop any piece.
    pub is_curve: bool,
    /// Whether the plant lies in the plane z = 0. The wind then keeps it there.
    pub is_flat: bool,
    pub detailing: Detailing,
    /// For each piece of wood, how its base and its tip grow during one year, for the GPU to interpolate. Empty if
    /// the wood is to be drawn as it is stored.
    pub changes: Vec<[Change; 2]>,
    /// Colours from trunk to tips, which a `Fill::Tone` indexes.
    pub gradient: Gradient,
    pub bark: Bark,
}

impl Piece {
    /// Radius at the fraction `at` along the piece: a linear taper, plus a flare that dies away quickly from the base.
    pub fn radius(&self, at: f64) -> f64 {
        self.radii[0] * (1.0 - at + f64::from(self.flare) * (1.0 - at).powi(6)) + self.radii[1] * at
    }

    pub fn is_bent(&self) -> bool {
        self.curve.bending(0.0) + self.curve.bending(1.0) > 0.0
    }
}

impl Skeleton {
    /// An empty skeleton, with only the ground bone.
    pub fn new(gradient: Gradient, bark: Bark) -> Self {
        Self {
            wood: Vec::new(),
            ends: Vec::new(),
            bows: Vec::new(),
            veteran: Veteran::default(),
            organs: Vec::new(),
            faces: Vec::new(),
            bones: vec![Bone::default()],
            unit_m: 0.01,
            age: 1.0,
            floor: f64::NEG_INFINITY,
            is_turtle_path: false,
            is_curve: false,
            is_flat: false,
            detailing: Detailing::PLAIN,
            changes: Vec::new(),
            gradient,
            bark,
        }
    }

    /// The properties of the whole plant that posing its bones needs.
    pub fn build(&self) -> RigProperties {
        let hanging = self
            .organs
            .iter()
            .flat_map(|set| set.clusters.iter().filter_map(|cluster| set.items_of(cluster).first()));
        RigProperties {
            unit_m: self.unit_m,
            hanging_m: hanging.map(|leaf| leaf.hang).fold(0.0, f32::max) * self.unit_m,
            is_evergreen: self.leaves().is_some_and(|leaves| leaves.foliage.is_evergreen),
        }
    }

    /// The point at the fraction `at` along a piece's centre line, clamped to `floor` unless the wood `is_turtle_path`.
    pub fn point(&self, piece: &Piece, at: f64) -> DVec3 {
        let point = piece.base + piece.curve.at(at);
        if self.is_turtle_path { point } else { point.with_y(point.y.max(self.floor)) }
    }

    /// The offset by which pictures move the point at the fraction `at` along the piece with this index.
    #[inline]
    pub fn bowing(&self, index: Option<u32>, at: f32) -> Vec3 {
        index.and_then(|index| self.bows.get(index as usize)).map_or(Vec3::ZERO, |bow| bow.offset(at))
    }

    /// The set of leaves, which alone catches the wind and shades the crown.
    pub fn leaves(&self) -> Option<&OrganSet> {
        self.organs.first()
    }

    /// The items of every set that are present at a time of year.
    pub fn blades(&self, season: Option<TimeOfYear>) -> impl Iterator<Item = Blade> {
        self.organs.iter().flat_map(move |set| {
            set.clusters.iter().flat_map(move |cluster| set.blades(cluster, season, self.floor))
        })
    }

    /// For each piece, the index of the child that continues its axis: the thickest child that starts at its tip, with
    /// ties going to the straightest.
    pub fn continuations(&self) -> Vec<Option<u32>> {
        let mut continuations: Vec<Option<u32>> = vec![None; self.wood.len()];
        for (index, piece) in (0..).zip(&self.wood) {
            let Some(parent) = piece.parent else { continue };
            let parent_piece = &self.wood[parent as usize];
            let (chord, end) = (parent_piece.curve.chord(), parent_piece.curve.tangent(1.0));
            let rank = |piece: &Piece| {
                (piece.radii[0] as f32, piece.curve.tangent(0.0).normalize_or_zero().dot(end))
            };
            let continuation = &mut continuations[parent as usize];
            if self.point(parent_piece, 1.0).distance(piece.base) <= 1e-3 * chord.length()
                && continuation
                    .is_none_or(|continuation| rank(piece) > rank(&self.wood[continuation as usize]))
            {
                *continuation = Some(index);
            }
        }
        continuations
    }

    /// Spheres, as centre and radius, about the ends of the wood, the organs and the polygons' corners.
    pub fn bounding_spheres(&self) -> impl Iterator<Item = (DVec3, f64)> {
        let ends = |piece| [0.0, 1.0].map(|at| (self.point(piece, at), piece.radius(at)));
        let blades = self
            .organs
            .iter()
            .flat_map(|set| set.clusters.iter().flat_map(|cluster| set.blades(cluster, None, self.floor)));
        let organs = blades.map(|blade| {
            (blade.base + (blade.axis * blade.length / 2.0).as_dvec3(), f64::from(blade.length) / 2.0)
        });
        let corners = self.faces.iter().flat_map(|face| &face.corners).map(|corner| (*corner, 0.0));
        self.wood.iter().flat_map(ends).chain(organs).chain(corners)
    }

    /// Minimum and maximum corners of the axis-aligned box around the ends of the wood, the polygons, and the tips of
    /// the organs present in `season`. `None` if there are none of these.
    pub fn bounds(&self, season: Option<TimeOfYear>) -> Option<[DVec3; 2]> {
        let wood = self.wood.iter().flat_map(|piece| [0.0, 1.0].map(|at| self.point(piece, at)));

        let points = wood
            .chain(self.blades(season).map(|blade| blade.base + (blade.axis * blade.length).as_dvec3()))
            .chain(self.faces.iter().flat_map(|face| face.corners.iter().copied()));
        points.map(|point| [point; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }
}

#[cfg(test)]
mod tests {
    use crate::plant::samples::skeleton;

    #[test]
    fn the_heir_is_the_thickest_at_the_tip_and_then_the_straightest() {
        let continuation = |branches: &str| {
            skeleton(&format!("[tree]\nvolume = true\ndepth = 1\nbranches = [{branches}]")).continuations()
        };
        assert_eq!(
            continuation("{ scale = 0.9, at = 0.5 }, { scale = 0.5 }, { scale = 0.6, angle = 70 }")[0],
            Some(3)
        );
        assert_eq!(
            continuation("{ angle = 40 }, { angle = -10 }, { angle = 20 }"),
            [Some(2), None, None, None]
        );
    }

    #[test]
    fn a_cluster_holds_its_leaves_and_loses_them_in_winter() {
        let tree =
            skeleton("[tree]\nvolume = true\ndepth = 3\n[leaves]\nshape = 'leaf'\ncount = 20\nstalk = 2");
        let leaves = &tree.organs[0];
        assert_eq!([leaves.clusters.len(), leaves.items.len()], [8, 160]);
        for cluster in &leaves.clusters {
            let tips = leaves
                .blades(cluster, None, tree.floor)
                .map(|blade| blade.base + (blade.axis * blade.length).as_dvec3());
            let furthest = tips.map(|tip| tip.distance(cluster.origin)).fold(0.0, f64::max) as f32;
            assert!((0.7 * cluster.radius..=cluster.radius * 1.0001).contains(&furthest));
            assert_eq!(
                leaves
                    .blades(cluster, Some(super::TimeOfYear { share: 0.0, strength: 1.0 }), tree.floor)
                    .count(),
                0
            );
        }
    }

    #[test]
    fn bounding_spheres_fit_the_plant_closely() {
        let tree =
            skeleton("[tree]\nvolume = true\ndepth = 3\n[leaves]\nshape = 'leaf'\ncount = 20\nstalk = 2");
        let top = tree.bounding_spheres().map(|(center, radius)| center.y + radius).fold(0.0, f64::max);
        assert!((1.0..1.05).contains(&(top / tree.bounds(None).unwrap()[1].y)), "{top}");
    }
}
