//! `Aim`: what the pointer's tool (pull, prune, plant or wall) is about to do, and the overlay that previews it.
//!
//! Screen positions are in viewport heights from the centre, with y up. World positions of a living tree are in
//! centimetres. Bones are a tree's largest limbs. Tree 0 is the main tree, and the others are its planted neighbours.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::edits::{self, Stroke};
use super::picker::{Limb, Line, Picker};
use super::tool::Tool;
use crate::rules::plan::site::Wall;

/// Nothing is planted or built further than this from the tree along any axis.
const MAX_DISTANCE_CM: f32 = 5000.0;
/// The number of ground positions around the tree that the keyboard steps through.
const KEYBOARD_POSITIONS: u8 = 8;

#[derive(Clone, Copy)]
pub enum Aim {
    Pull(Limb),
    /// Cuts off one limb.
    Lop(Limb),
    /// The pointer is on no limb, but a cutting stroke can start there.
    Crown,
    Stroke(Stroke),
    Plant(Vec3),
    /// Builds a new wall that starts at this point on the ground.
    Build(Vec3, Wall),
    /// Moves the wall with this index.
    Move(usize, Wall),
}

/// The preview overlay, in screen space.
#[derive(Default)]
pub struct Overlay {
    pub hint: String,
    /// Screen position of the hint text.
    pub place: Vec2,
    /// The branch segments to highlight.
    pub wood: Vec<Line>,
    pub guides: Vec<[Vec2; 2]>,
    pub is_cutting: bool,
}

/// The twelve edges of a wall's box.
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

fn ground(picker: Picker, position: Vec2) -> Option<Vec3> {
    picker.on_ground(position).filter(|point| point.abs().max_element() < MAX_DISTANCE_CM)
}

impl Aim {
    /// What `tool` would do at a screen position. A limb counts as hit within `reach`.
    pub fn at(tool: Tool, picker: Picker, position: Vec2, reach: f32) -> Option<Self> {
        match tool {
            Tool::Pull => picker.limb_at(position, reach, usize::MAX).map(Self::Pull),
            Tool::Prune => {
                // A drag that starts below the tree's foot still orbits the camera.
                let starts_stroke =
                    picker.is_near_crown(position) || position.y > picker.to_screen(Vec3::ZERO).y;
                picker.limb_at(position, reach, 1).map(Self::Lop).or(starts_stroke.then_some(Self::Crown))
            }
            Tool::Plant => ground(picker, position).map(Self::Plant),
            Tool::Wall => {
                let ((start, direction), walls) = (picker.ray(position), picker.shot.figure.walls());
                let hit = walls.iter().rposition(|wall| wall.meets(start, direction * 1e6, 0.0));
                let new = || {
                    ground(picker, position)
                        .map(|point| Self::Build(point, edits::wall_between(picker, point, None)))
                };
                hit.map(|index| Self::Move(index, walls[index])).or_else(new)
            }
        }
    }

    /// Target `number` of those that the keyboard steps through. The number wraps around.
    pub fn chosen(tool: Tool, picker: Picker, number: isize) -> Option<Self> {
        let bough = |is_far_out| {
            let boughs = picker.boughs(is_far_out);
            boughs.get(number.rem_euclid(boughs.len().max(1) as isize) as usize).copied()
        };
        let around = |share: f32| {
            let direction =
                Vec2::from_angle(std::f32::consts::TAU * number as f32 / f32::from(KEYBOARD_POSITIONS));
            Vec3::new(direction.x, 0.0, direction.y) * (share * picker.stage.hull.radius() as f32).max(150.0)
        };
        match tool {
            Tool::Pull => bough(true).map(Self::Pull),
            Tool::Prune => bough(false).map(Self::Lop),
            Tool::Plant => Some(Self::Plant(around(0.7))),
            Tool::Wall => Some(Self::Build(around(0.4), edits::wall_between(picker, around(0.4), None))),
        }
    }

    /// The aim after a drag between two screen positions.
    pub fn dragged(self, picker: Picker, from: Vec2, to: Vec2) -> Self {
        match self {
            Self::Lop(_) | Self::Crown if picker.passes_crown(from, to) => {
                Self::Stroke(Stroke::new(picker, from, to))
            }
            Self::Plant(point) => Self::Plant(ground(picker, to).unwrap_or(point)),
            Self::Build(point, _) => {
                Self::Build(point, edits::wall_between(picker, point, ground(picker, to)))
            }
            // The ground may be seen edge on, so dragging up simply moves the wall away from the camera.
            Self::Move(index, Wall(corners)) => {
                let middle = corners[0].midpoint(corners[1]);
                let right = picker.unproject(Vec2::X, middle) - picker.unproject(Vec2::ZERO, middle);
                let by = right * (to.x - from.x) + Vec3::Y.cross(right) * 2.0 * (to.y - from.y);
                Self::Move(index, Wall(corners.map(|corner| corner + by.with_y(0.0))))
            }
            other => other,
        }
    }

    /// For each bone of the main tree, whether this aim would cut it off.
    pub fn severed(self, picker: Picker) -> Vec<bool> {
        picker.descendants(0, |index, bone| match self {
            Self::Lop(limb) => index == limb.bone,
            Self::Stroke(stroke) => stroke.severs(bone),
            _ => false,
        })
    }

    /// Builds the preview. `verb` names the input in the hint, in place of "Click" or "Drag".
    pub fn overlay(self, picker: Picker, verb: Option<&str>) -> Overlay {
        let (click, drag) = (verb.unwrap_or("Click"), verb.unwrap_or("Drag"));
        let project = |ends: [Vec3; 2]| ends.map(|end| picker.to_screen(end));
        let hinted = |hint: String, point: Vec3| Overlay {
            hint,
            place: picker.to_screen(point),
            ..Overlay::default()
        };
        let cutting =
            |overlay| Overlay { wood: picker.lines(0, &self.severed(picker)), is_cutting: true, ..overlay };
        match self {
            Self::Pull(limb) => Overlay {
                wood: picker.lines(limb.tree, &picker.descendants(limb.tree, |index, _| index == limb.bone)),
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
                let size = 0.04 * picker.stage.hull.size() as f32;
                let hint = format!(
                    "{click} to plant a neighbour {:.1} m off. The two grow up together",
                    point.length() / 100.0
                );
                let arms = [Vec3::X, Vec3::Z].map(|arm| [point - arm * size, point + arm * size]);
                let guides =
                    arms.into_iter().chain([[point, point + Vec3::Y * 3.0 * size]]).map(project).collect();
                Overlay { guides, ..hinted(hint, point) }
            }
            Self::Build(_, wall) | Self::Move(_, wall) => {
                let hint = match self {
                    Self::Move(..) => format!("{drag} to move this wall"),
                    _ => format!(
                        "{click} to build a wall of {:.0} m",
                        (wall.0[1] - wall.0[0]).xz().max_element() / 100.0
                    ),
                };
                Overlay {
                    guides: edges(wall).map(project).collect(),
                    ..hinted(hint, wall.0[0].midpoint(wall.0[1]))
                }
            }
        }
    }

    /// Turns a cut of one limb into a horizontal cut through the whole tree, at the height of that limb's base.
    pub fn topping(self, picker: Picker) -> Self {
        let Self::Lop(limb) = self else { return self };
        Self::Stroke(Stroke::level(picker.bones(0)[limb.bone].head.y as f32))
    }
}
