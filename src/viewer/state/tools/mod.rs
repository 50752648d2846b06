//! Direct manipulation of a 3D plant. The pointer or the keyboard pulls limbs, and on a living tree also prunes, plants
//! neighbours and builds walls.
//!
//! Screen positions are in viewport heights from the centre, with y up.

pub mod aim;
mod edits;
pub mod picker;
pub mod tool;
mod using;

use glam::{Vec2, Vec3};

use crate::figure::Figure;
use crate::plant::touch::{Fall, Pull, Touches};
use crate::shot::overrides::Overrides;
use crate::world::falling::CYCLE_SECONDS;
use aim::{Aim, Overlay};
use picker::{Limb, Picker};
use tool::Tool;

/// Time constant with which a pulled limb follows the pointer.
const EASING_SECONDS: f32 = 0.05;
/// At most this many pulled limbs oscillate at once.
const MAX_PULLS: usize = 6;

#[derive(Default)]
pub struct Tools {
    pub tool: Tool,
    /// Index of the limb or ground position that is selected with the keyboard.
    pub choice: Option<isize>,
    /// What the drag grabbed, and the drag's first and latest screen positions.
    drag: Option<(Aim, [Vec2; 2])>,
    touches: Touches,
    /// Target displacement of the held limb, in world space.
    goal: Vec3,
    /// Time left until a pull by keyboard is released.
    tug_seconds: Option<f32>,
    /// The figure and its age before a cut, which stay on display while the cut limbs fall.
    unpruned: Option<(Figure, f64)>,
}

impl Tools {
    pub fn overrides(&self) -> Overrides {
        Overrides { touches: self.touches.clone(), unpruned: self.unpruned.clone(), ..Overrides::default() }
    }

    pub fn is_moving(&self) -> bool {
        !self.touches.is_empty()
    }

    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    pub fn is_felling(&self) -> bool {
        self.unpruned.is_some()
    }

    /// Resets the state for another scene. Only the tool is kept.
    pub fn clear(&mut self) {
        *self = Self { tool: self.tool, ..Self::default() };
    }

    /// Animates pulled and falling limbs in real time, even while the scene is paused.
    pub fn advance(&mut self, elapsed: f32) {
        for pull in &mut self.touches.pulls {
            match &mut pull.released {
                Some(seconds) => *seconds += elapsed,
                None => pull.by = self.goal.lerp(pull.by, (-elapsed / EASING_SECONDS).exp()),
            }
        }
        self.touches
            .pulls
            .retain(|pull| pull.released.is_none_or(|seconds| seconds < CYCLE_SECONDS as f32 + 1.5));
        self.tug_seconds = self.tug_seconds.map(|seconds| seconds - elapsed);
        if self.tug_seconds.is_some_and(|seconds| seconds < 0.0) {
            self.let_go();
        }
        self.touches.falls.iter_mut().for_each(|fall| fall.seconds += elapsed);
        if self.touches.falls.iter().all(|fall| fall.is_over()) {
            (self.touches.falls, self.unpruned) = (Vec::new(), None);
        }
    }

    /// The tool in effect. Only a living tree supports tools other than `Pull`.
    fn tool(&self, picker: Picker) -> Tool {
        if picker.shot.settings.life.is_some() { self.tool } else { Tool::Pull }
    }

    pub fn aim(&self, picker: Picker, position: Vec2, reach: f32) -> Option<Aim> {
        Aim::at(self.tool(picker), picker, position, reach)
    }

    /// Starts a drag, if the tool has a target within `reach` of the screen position.
    pub fn grasp(&mut self, picker: Picker, position: Vec2, reach: f32) {
        self.drag = self.aim(picker, position, reach).map(|aim| (aim, [position; 2]));
        if let Some((Aim::Pull(limb), _)) = self.drag {
            self.hold(picker, limb);
        }
    }

    fn hold(&mut self, picker: Picker, Limb { tree, bone, at, point }: Limb) {
        let (bone, pulls) = (picker.bones(tree)[bone].hash, &mut self.touches.pulls);
        for pull in pulls.iter_mut() {
            pull.released.get_or_insert(0.0);
        }
        pulls.drain(..pulls.len().saturating_sub(MAX_PULLS - 1));
        pulls.push(Pull { tree, bone, at, point, by: Vec3::ZERO, released: None });
        (self.goal, self.tug_seconds) = (Vec3::ZERO, None);
    }

    pub fn drag_to(&mut self, picker: Picker, position: Vec2) {
        let Some((aim, [from, to])) = &mut self.drag else { return };
        *to = position;
        if let Aim::Pull(limb) = aim {
            self.goal = picker.unproject(position, limb.point) - picker.unproject(*from, limb.point);
        }
    }

    /// Ends a drag. Returns the aim that the caller still has to carry out, if any.
    pub fn release(&mut self, picker: Picker) -> Option<Aim> {
        let aim = self.drag.map(|(aim, [from, to])| aim.dragged(picker, from, to));
        self.let_go();
        aim.filter(|aim| !matches!(aim, Aim::Pull(_)))
    }

    /// Cancels a drag, and releases any pulled limb.
    pub fn let_go(&mut self) {
        (self.drag, self.tug_seconds) = (None, None);
        for pull in &mut self.touches.pulls {
            pull.released.get_or_insert(0.0);
        }
    }

    /// The preview overlay for the drag, or else for the keyboard's selection, or else for what is under the pointer.
    /// `pointer` is a screen position and a pick radius.
    pub fn overlay(&self, picker: Picker, pointer: Option<(Vec2, f32)>) -> Option<Overlay> {
        match (self.drag, self.choice) {
            (Some((Aim::Pull(limb), [_, to])), _) => {
                // The tree may have grown during the drag, which renumbers its bones, so find the bone by its hash.
                let hash = self.touches.pulls.last()?.bone;
                let limb =
                    Limb { bone: picker.bones(limb.tree).iter().position(|bone| bone.hash == hash)?, ..limb };
                let (hint, guides) =
                    ("Let go, and it springs back".into(), vec![[picker.limb_to_screen(limb), to]]);
                Some(Overlay { hint, place: to, guides, ..Aim::Pull(limb).overlay(picker, None) })
            }
            (Some((aim, [from, to])), _) => {
                let mut overlay =
                    Overlay { place: to, ..aim.dragged(picker, from, to).overlay(picker, Some("Let go")) };
                overlay.guides.extend(overlay.is_cutting.then_some([from, to]));
                Some(overlay)
            }
            (None, Some(number)) => {
                Some(Aim::chosen(self.tool(picker), picker, number)?.overlay(picker, Some("Enter")))
            }
            (None, None) => {
                let (place, reach) = pointer?;
                Some(Overlay { place, ..self.aim(picker, place, reach)?.overlay(picker, None) })
            }
        }
    }

    /// Starts the falling animation for the marked bones of the main tree.
    fn fell(&mut self, picker: Picker, marks: &[bool]) {
        let (bones, unit_m) = (picker.bones(0), picker.trees()[0].mesh.build.unit_m);
        let cut =
            bones.iter().zip(marks).filter(|(bone, is_marked)| **is_marked && !marks[bone.parent as usize]);
        self.touches.falls.extend(cut.map(|(bone, _)| Fall {
            bone: bone.hash,
            seconds: 0.0,
            height_m: bone.head.y as f32 * unit_m,
            // `beams[1]` describes the limb at the end of the current year of growth.
            reach_m: bone.beams[1].reach,
        }));
        let age = picker.shot.settings.life.as_ref().map_or(0.0, |life| life.age);
        self.unpruned.get_or_insert((picker.shot.figure.clone(), age));
    }
}
