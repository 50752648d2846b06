//! A plant as plain data: wood, leaves, polygons and bones, in scene units with y up.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::rig::{Bone, Build, Grip};
use crate::color::{Color, Fill, Gradient};
use crate::motion::season::TimeOfYear;
use crate::rules::curve::Curve;
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::Bark;

/// A bent piece is given to other programs as so many straight ones.
pub const BENT_PARTS: u32 = 8;

/// When a part starts to grow, has its full size, and is gone, in the unit of [`Skeleton::age`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Life {
    pub born: f32,
    pub grown: f32,
    pub died: f32,
}

impl Life {
    pub const ALWAYS: Self = Self { born: f32::MIN, grown: f32::MIN, died: f32::INFINITY };
}

/// A stretch of wood from one fork or bend to the next.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// It is the same at every age.
    pub id: u32,
    /// An index into the wood, before this one's own. And the share of the way along that piece at which this starts.
    pub parent: Option<u32>,
    pub at: f32,
    pub base: DVec3,
    /// From the base.
    pub curve: Curve,
    /// At the base and at the tip, as are the fills.
    pub radii: [f64; 2],
    /// The share by which it is wider at its very base.
    pub flare: f32,
    pub fills: [Fill; 2],
    /// Generations after the trunk, or for a turtle, the brackets that enclose it.
    pub level: u32,
    /// About how long it is with all that it bears. It is never more than its parent's.
    pub importance: f64,
    /// How many pieces it stands for, where a plant has too many to list.
    pub weight: f32,
    /// From 0 to 1, and its own. Where only some are drawn, they are those with the lowest.
    pub lot: f32,
    pub grip: Grip,
    pub life: Life,
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    /// Of its base, from its cluster's origin.
    pub offset: Vec3,
    /// Unit vectors: to its point, and out of its upper face.
    pub axis: Vec3,
    pub normal: Vec3,
    pub length: f32,
    /// The share of the way along its cluster's twig at which its stalk starts.
    pub at: f32,
    /// How far it hangs under its twig, on a strand that the wind has yet to move.
    pub hang: f32,
    pub paint: LeafPaint,
}

#[derive(Clone, Copy, Debug)]
pub enum LeafPaint {
    /// A place in the foliage's colours, which follow the seasons.
    Tint(f32),
    Fixed([u8; 4]),
}

/// The leaves of one twig. The last of them are the first to fall.
#[derive(Clone, Debug)]
pub struct Cluster {
    /// Where that twig starts, and the way to its tip.
    pub origin: DVec3,
    pub chord: Vec3,
    /// No leaf reaches further from the origin.
    pub radius: f32,
    pub leaves: Range<u32>,
    /// An index into the wood, if the twig is a piece of its own.
    pub twig: Option<u32>,
    pub level: u32,
    /// The middle of its leaves' tints. It also says how early in the year they are.
    pub tint: f32,
    /// How many leaves each of its own stands for.
    pub weight: f32,
    /// From 0 to 1, and its own. Where only some are drawn, they are those with the lowest.
    pub lot: f32,
    pub grip: Grip,
    pub life: Life,
}

/// A filled polygon, such as a petal.
#[derive(Clone, Debug)]
pub struct Face {
    /// The point from which it unfolds.
    pub base: DVec3,
    pub corners: Vec<DVec3>,
    /// As indexes into those.
    pub triangles: Vec<[u32; 3]>,
    pub color: Color,
    pub level: u32,
    /// It is one of many alike, so it may be made larger to stand for others.
    pub is_leaf: bool,
    pub grip: Grip,
    pub life: Life,
}

/// How a point changes in the course of a year. It is listed as it is at the end, and at its largest.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// To where it is at the start.
    pub shift: Vec3,
    /// The shares of its radius, or of its leaves' area, that it has at the start and at the end.
    pub scales: [f32; 2],
}

/// For the base and the tip of each piece of wood, and of each cluster's twig.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    pub wood: Vec<[Change; 2]>,
    pub clusters: Vec<[Change; 2]>,
}

#[derive(Clone, Debug)]
pub struct Skeleton {
    pub wood: Vec<Piece>,
    /// Each cluster's together.
    pub leaves: Vec<Leaf>,
    /// In the order of their twigs.
    pub clusters: Vec<Cluster>,
    pub faces: Vec<Face>,
    /// The first is the ground.
    pub bones: Vec<Bone>,
    /// The length that the wind takes its unit for.
    pub unit_m: f32,
    /// The age at which its wood has the radii that are listed.
    pub age: f32,
    /// The height under which no limb or leaf goes.
    pub floor: f64,
    /// Its wood is a turtle's steps, which may go under the floor.
    pub is_stepped: bool,
    /// Its wood is one line, of which no piece can be left out.
    pub is_curve: bool,
    /// It lies in the plane z = 0, and the wind keeps it there.
    pub is_flat: bool,
    /// It has grown year by year, and its unit is a centimetre.
    pub is_living: bool,
    /// Empty, unless it stands for a whole year of such a life.
    pub changes: Changes,
    pub gradient: Gradient,
    pub foliage: Option<Foliage>,
    pub bark: Bark,
}

/// A leaf as the season has left it.
#[derive(Clone, Copy, Debug)]
pub struct Blade {
    pub base: DVec3,
    pub axis: Vec3,
    pub normal: Vec3,
    pub length: f32,
    pub color: Color,
    /// The share of the way along its cluster's twig.
    pub at: f32,
}

impl Piece {
    pub fn radius(&self, at: f64) -> f64 {
        self.radii[0] * (1.0 - at + f64::from(self.flare) * (1.0 - at).powi(6)) + self.radii[1] * at
    }

    pub fn is_bent(&self) -> bool {
        self.curve.bending(0.0) + self.curve.bending(1.0) > 0.0
    }
}

impl Skeleton {
    /// With nothing but the ground's bone.
    pub fn new(gradient: Gradient, foliage: Option<Foliage>, bark: Bark) -> Self {
        Self {
            wood: Vec::new(),
            leaves: Vec::new(),
            clusters: Vec::new(),
            faces: Vec::new(),
            bones: vec![Bone::default()],
            unit_m: 0.01,
            age: 1.0,
            floor: f64::NEG_INFINITY,
            is_stepped: false,
            is_curve: false,
            is_flat: false,
            is_living: false,
            changes: Changes::default(),
            gradient,
            foliage,
            bark,
        }
    }

    pub fn build(&self) -> Build {
        let hanging = self.clusters.iter().filter_map(|cluster| self.leaves_of(cluster).first());
        Build {
            unit_m: self.unit_m,
            hanging_m: hanging.map(|leaf| leaf.hang).fold(0.0, f32::max) * self.unit_m,
            is_evergreen: self.foliage.as_ref().is_some_and(|foliage| foliage.is_evergreen),
        }
    }

    /// On the centre line of a piece, `at` a share of the way along it.
    pub fn point(&self, piece: &Piece, at: f64) -> DVec3 {
        let point = piece.base + piece.curve.at(at);
        if self.is_stepped { point } else { point.with_y(point.y.max(self.floor)) }
    }

    pub fn leaves_of(&self, cluster: &Cluster) -> &[Leaf] {
        &self.leaves[cluster.leaves.start as usize..cluster.leaves.end as usize]
    }

    /// Those that a cluster has at a time of the year.
    pub fn blades(&self, cluster: &Cluster, season: Option<TimeOfYear>) -> impl Iterator<Item = Blade> {
        let (all, origin) = (self.leaves_of(cluster), cluster.origin);
        self.foliage.iter().flat_map({
            let tint = cluster.tint;
            move |foliage| {
                let phase = foliage.phase(season, tint);
                let count =
                    if phase.unfurled > 0.0 { (all.len() as f32 * phase.kept).round() as usize } else { 0 };
                all[..count].iter().map(move |leaf| {
                    let (base, length) = (origin + leaf.offset.as_dvec3(), leaf.length * phase.unfurled);
                    Blade {
                        base: base.with_y(base.y.max(self.floor + f64::from(length))),
                        axis: leaf.axis,
                        normal: leaf.normal,
                        length,
                        color: match leaf.paint {
                            LeafPaint::Tint(tint) => foliage.color_in(season, tint),
                            LeafPaint::Fixed(bytes) => crate::color::from_bytes(bytes),
                        },
                        at: leaf.at,
                    }
                })
            }
        })
    }

    /// For each piece, the one that carries its axis on: the thickest that starts at its tip, and of equals the
    /// straightest.
    pub fn heirs(&self) -> Vec<Option<u32>> {
        let mut heirs: Vec<Option<u32>> = vec![None; self.wood.len()];
        for (index, piece) in (0..).zip(&self.wood) {
            let Some(parent) = piece.parent else { continue };
            let bearer = &self.wood[parent as usize];
            let (chord, end) = (bearer.curve.chord(), bearer.curve.tangent(1.0));
            let merit = |piece: &Piece| {
                (piece.radii[0] as f32, piece.curve.tangent(0.0).normalize_or_zero().dot(end))
            };
            let heir = &mut heirs[parent as usize];
            if self.point(bearer, 1.0).distance(piece.base) <= 1e-3 * chord.length()
                && heir.is_none_or(|heir| merit(piece) > merit(&self.wood[heir as usize]))
            {
                *heir = Some(index);
            }
        }
        heirs
    }

    /// The corners of a box about the ends of its wood, its polygons, and the leaves that it has in a season.
    pub fn bounds(&self, season: Option<TimeOfYear>) -> Option<[DVec3; 2]> {
        let wood = self.wood.iter().flat_map(|piece| [0.0, 1.0].map(|at| self.point(piece, at)));
        let blades = self.clusters.iter().flat_map(|cluster| self.blades(cluster, season));
        let points = wood
            .chain(blades.map(|blade| blade.base + (blade.axis * blade.length).as_dvec3()))
            .chain(self.faces.iter().flat_map(|face| face.corners.iter().copied()));
        points.map(|point| [point; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }
}

#[cfg(test)]
mod tests {
    use crate::plant::samples::skeleton;

    #[test]
    fn the_heir_is_the_thickest_at_the_tip_and_then_the_straightest() {
        let heir = |branches: &str| {
            skeleton(&format!("[tree]\nvolume = true\ndepth = 1\nbranches = [{branches}]")).heirs()
        };
        assert_eq!(
            heir("{ scale = 0.9, at = 0.5 }, { scale = 0.5 }, { scale = 0.6, angle = 70 }")[0],
            Some(3)
        );
        assert_eq!(heir("{ angle = 40 }, { angle = -10 }, { angle = 20 }"), [Some(2), None, None, None]);
    }

    #[test]
    fn a_cluster_holds_its_leaves_and_loses_them_in_winter() {
        let tree =
            skeleton("[tree]\nvolume = true\ndepth = 3\n[leaves]\nshape = 'leaf'\ncount = 20\nstalk = 2");
        assert_eq!([tree.clusters.len(), tree.leaves.len()], [8, 160]);
        for cluster in &tree.clusters {
            let tips =
                tree.blades(cluster, None).map(|blade| blade.base + (blade.axis * blade.length).as_dvec3());
            let furthest = tips.map(|tip| tip.distance(cluster.origin)).fold(0.0, f64::max) as f32;
            assert!((0.7 * cluster.radius..=cluster.radius * 1.0001).contains(&furthest));
            assert_eq!(
                tree.blades(cluster, Some(super::TimeOfYear { share: 0.0, strength: 1.0 })).count(),
                0
            );
        }
    }
}
