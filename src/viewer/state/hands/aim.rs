//! What a hand is about to do, from where it points or has been dragged, and how that is shown.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::Tool;
use super::deeds::{self, Stroke};
use super::sight::{Limb, Line, Sight};
use crate::rules::plan::site::Wall;

/// Nothing is planted or built further from the tree.
const FARTHEST_CM: f32 = 5000.0;
/// The keyboard offers so many places round the tree.
const PLACES: u8 = 8;

#[derive(Clone, Copy)]
pub enum Aim {
    Pull(Limb),
    Lop(Limb),
    /// Where a stroke can start.
    Crown,
    Stroke(Stroke),
    Plant(Vec3),
    /// A new wall from this point of the ground, or the one with this index.
    Build(Vec3, Wall),
    Move(usize, Wall),
}

/// What is drawn over the picture.
#[derive(Default)]
pub struct Sketch {
    pub hint: String,
    /// Where the hint is to stand.
    pub place: Vec2,
    pub wood: Vec<Line>,
    pub guides: Vec<[Vec2; 2]>,
    pub is_cutting: bool,
}

fn edges(Wall([low, high]): Wall) -> impl Iterator<Item = [Vec3; 2]> {
    let corner =
        move |bits: u8| Vec3::select(glam::BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), high, low);
    (0..8).flat_map(move |bits| {
        [1, 2, 4]
            .into_iter()
            .filter(move |bit| bits & bit == 0)
            .map(move |bit| [corner(bits), corner(bits | bit)])
    })
}

fn ground(sight: Sight, place: Vec2) -> Option<Vec3> {
    sight.on_ground(place).filter(|point| point.abs().max_element() < FARTHEST_CM)
}

impl Aim {
    /// A limb counts within `reach` of the place.
    pub fn at(tool: Tool, sight: Sight, place: Vec2, reach: f32) -> Option<Self> {
        match tool {
            Tool::Pull => sight.limb_at(place, reach, usize::MAX).map(Self::Pull),
            Tool::Prune => {
                // A drag that starts below the tree's foot still goes round the tree.
                let starts_stroke = sight.is_near_crown(place) || place.y > sight.place(Vec3::ZERO).y;
                sight.limb_at(place, reach, 1).map(Self::Lop).or(starts_stroke.then_some(Self::Crown))
            }
            Tool::Plant => ground(sight, place).map(Self::Plant),
            Tool::Wall => {
                let ((start, way), walls) = (sight.ray(place), &sight.shot.figure.plan.living()?.site.walls);
                let hit = walls.iter().rposition(|wall| wall.meets(start, way * 1e6, 0.0));
                let new = || {
                    ground(sight, place)
                        .map(|point| Self::Build(point, deeds::wall_between(sight, point, None)))
                };
                hit.map(|index| Self::Move(index, walls[index])).or_else(new)
            }
        }
    }

    /// One of those that the keyboard steps through.
    pub fn chosen(tool: Tool, sight: Sight, number: isize) -> Option<Self> {
        let bough = |is_far_out| {
            let boughs = sight.boughs(is_far_out);
            boughs.get(number.rem_euclid(boughs.len().max(1) as isize) as usize).copied()
        };
        let around = |share: f32| {
            let way = Vec2::from_angle(std::f32::consts::TAU * number as f32 / f32::from(PLACES));
            Vec3::new(way.x, 0.0, way.y) * (share * sight.stage.hull.radius() as f32).max(150.0)
        };
        match tool {
            Tool::Pull => bough(true).map(Self::Pull),
            Tool::Prune => bough(false).map(Self::Lop),
            Tool::Plant => Some(Self::Plant(around(0.7))),
            Tool::Wall => Some(Self::Build(around(0.4), deeds::wall_between(sight, around(0.4), None))),
        }
    }

    /// What it has become by a drag between two places.
    pub fn dragged(self, sight: Sight, from: Vec2, to: Vec2) -> Self {
        match self {
            Self::Lop(_) | Self::Crown if sight.passes_crown(from, to) => {
                Self::Stroke(Stroke::new(sight, from, to))
            }
            Self::Plant(point) => Self::Plant(ground(sight, to).unwrap_or(point)),
            Self::Build(point, _) => Self::Build(point, deeds::wall_between(sight, point, ground(sight, to))),
            // The ground may be seen edge on, so up in the picture is simply further off.
            Self::Move(index, Wall(corners)) => {
                let middle = corners[0].midpoint(corners[1]);
                let right = sight.point(Vec2::X, middle) - sight.point(Vec2::ZERO, middle);
                let by = right * (to.x - from.x) + Vec3::Y.cross(right) * 2.0 * (to.y - from.y);
                Self::Move(index, Wall(corners.map(|corner| corner + by.with_y(0.0))))
            }
            other => other,
        }
    }

    /// By bone of the own tree, what it would cut off.
    pub fn severed(self, sight: Sight) -> Vec<bool> {
        sight.borne(0, |index, bone| match self {
            Self::Lop(limb) => index == limb.bone,
            Self::Stroke(stroke) => stroke.severs(bone),
            _ => false,
        })
    }

    /// `verb` is what does it: a click, a drag or a key.
    pub fn sketch(self, sight: Sight, verb: Option<&str>) -> Sketch {
        let (click, drag) = (verb.unwrap_or("Click"), verb.unwrap_or("Drag"));
        let seen = |ends: [Vec3; 2]| ends.map(|end| sight.place(end));
        let hinted =
            |hint: String, point: Vec3| Sketch { hint, place: sight.place(point), ..Sketch::default() };
        let cutting =
            |sketch| Sketch { wood: sight.lines(0, &self.severed(sight)), is_cutting: true, ..sketch };
        match self {
            Self::Pull(limb) => Sketch {
                wood: sight.lines(limb.tree, &sight.borne(limb.tree, |index, _| index == limb.bone)),
                ..hinted(format!("{drag} to pull this limb"), limb.point)
            },
            Self::Lop(limb) => cutting(hinted(format!("{click} to cut this limb off"), limb.point)),
            Self::Crown => hinted("Drag across the tree to top or clip it".into(), Vec3::ZERO),
            Self::Stroke(stroke) => cutting(hinted(
                stroke.height().map_or(format!("{drag} to clip this side off"), |height| {
                    format!("{drag} to top it at {:.1} m", height / 100.0)
                }),
                Vec3::ZERO,
            )),
            Self::Plant(point) => {
                let size = 0.04 * sight.stage.hull.size() as f32;
                let hint = format!(
                    "{click} to plant a neighbour {:.1} m off. The two grow up together",
                    point.length() / 100.0
                );
                let arms = [Vec3::X, Vec3::Z].map(|arm| [point - arm * size, point + arm * size]);
                let guides =
                    arms.into_iter().chain([[point, point + Vec3::Y * 3.0 * size]]).map(seen).collect();
                Sketch { guides, ..hinted(hint, point) }
            }
            Self::Build(_, wall) | Self::Move(_, wall) => {
                let hint = match self {
                    Self::Move(..) => format!("{drag} to move this wall"),
                    _ => format!(
                        "{click} to build a wall of {:.0} m",
                        (wall.0[1] - wall.0[0]).xz().max_element() / 100.0
                    ),
                };
                Sketch {
                    guides: edges(wall).map(seen).collect(),
                    ..hinted(hint, wall.0[0].midpoint(wall.0[1]))
                }
            }
        }
    }

    /// A stroke at the height at which its limb starts.
    pub fn topping(self, sight: Sight) -> Self {
        let Self::Lop(limb) = self else { return self };
        Self::Stroke(Stroke::level(sight.bones(0)[limb.bone].head.y as f32))
    }
}
