//! Direct manipulation of a 3D plant. The pointer or the keyboard pulls limbs, and on a living tree also prunes, plants
//! neighbours and builds walls.
//!
//! Screen positions are in viewport heights from the centre, with y up.

pub mod aim;
mod deeds;
pub mod picker;

use glam::{Vec2, Vec3};

use super::app::App;
use super::{dials::Dial, tuner::Stop};
use crate::figure::Figure;
use crate::plant::touch::{Fall, Pull, Touches};
use crate::scene::edit::Edit;
use crate::shot::overrides::Overrides;
use crate::world::falling::CYCLE_SECONDS;
use aim::{Aim, Sketch};
use picker::{Limb, Picker};

/// Time constant with which a pulled limb follows the pointer.
const EASING_SECONDS: f32 = 0.05;
/// A pull by keyboard moves the limb sideways and down by this offset, in viewport heights, for `TUG_SECONDS`.
const TUG_OFFSET: Vec2 = Vec2::new(0.2, -0.14);
const TUG_SECONDS: f32 = 0.45;
/// At most this many pulled limbs oscillate at once.
const MAX_PULLS: usize = 6;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Pull,
    Prune,
    Plant,
    Wall,
}

impl Tool {
    pub const ALL: [Self; 4] = [Self::Pull, Self::Prune, Self::Plant, Self::Wall];

    pub fn name(self) -> &'static str {
        ["Pull", "Prune", "Plant", "Wall"][self as usize]
    }

    fn help(self, is_touch: bool) -> String {
        let press = if is_touch { "tap" } else { "click" };
        let (pointer, keys) = match self {
            Self::Pull => ("drag a limb, and let go".into(), "W chooses one, and Enter pulls it"),
            Self::Prune => (
                format!("{press} a limb, or drag across the tree"),
                "W chooses a limb, Enter cuts it, and Shift+Enter cuts off all above",
            ),
            Self::Plant => (format!("{press} the ground"), "W chooses a place, and Enter plants"),
            Self::Wall => (
                format!("{press} or drag on the ground, or drag a wall"),
                "W chooses a place, and Enter builds",
            ),
        };
        let name = self.name();
        if is_touch { format!("{name}: {pointer}") } else { format!("{name}: {pointer}. {keys}") }
    }
}

#[derive(Default)]
pub struct Hands {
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

impl Hands {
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
            self.goal = picker.point(position, limb.point) - picker.point(*from, limb.point);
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
    pub fn sketch(&self, picker: Picker, pointer: Option<(Vec2, f32)>) -> Option<Sketch> {
        match (self.drag, self.choice) {
            (Some((Aim::Pull(limb), [_, to])), _) => {
                // The tree may have grown during the drag, which renumbers its bones, so find the bone by its hash.
                let hash = self.touches.pulls.last()?.bone;
                let limb =
                    Limb { bone: picker.bones(limb.tree).iter().position(|bone| bone.hash == hash)?, ..limb };
                let (hint, guides) =
                    ("Let go, and it springs back".into(), vec![[picker.place_on(limb), to]]);
                Some(Sketch { hint, place: to, guides, ..Aim::Pull(limb).sketch(picker, None) })
            }
            (Some((aim, [from, to])), _) => {
                let mut sketch =
                    Sketch { place: to, ..aim.dragged(picker, from, to).sketch(picker, Some("Let go")) };
                sketch.guides.extend(sketch.is_cutting.then_some([from, to]));
                Some(sketch)
            }
            (None, Some(number)) => {
                Some(Aim::chosen(self.tool(picker), picker, number)?.sketch(picker, Some("Enter")))
            }
            (None, None) => {
                let (place, reach) = pointer?;
                Some(Sketch { place, ..self.aim(picker, place, reach)?.sketch(picker, None) })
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
            reach_m: bone.beams[1].reach,
        }));
        let age = picker.shot.settings.life.as_ref().map_or(0.0, |life| life.age);
        self.unpruned.get_or_insert((picker.shot.figure.clone(), age));
    }
}

impl App {
    pub fn take_tool(&mut self, tool: Tool) {
        if self.scene().settings().life.is_none() && tool != Tool::Pull {
            return self
                .notices
                .tell("Only a living tree can be pruned, or given neighbours and walls".into());
        }
        (self.hands.tool, self.hands.choice) = (tool, None);
        self.tuner.show(Stop::Dial(Dial::Hand));
        self.announce_stop();
        self.notices.tell(tool.help(self.is_touch));
    }

    /// Moves the keyboard's selection by `step`, or with no step applies the tool to the selection.
    pub(super) fn use_keys(&mut self, step: Option<i8>, is_topping: bool) {
        let world = self.world.clone();
        let Some(picker) = world.as_deref().map(Picker::new) else {
            return self.notices.tell("Only a tree in 3D can be handled".into());
        };
        let before = self.hands.choice;
        let number = before.map_or(0, |number| number + isize::from(step.unwrap_or(0)));
        let aim = Aim::chosen(self.hands.tool(picker), picker, number);
        self.hands.choice = aim.map(|_| number);
        match aim {
            None => self.notices.tell("There is no limb to take hold of in this view".into()),
            Some(aim) if step.is_none() && before.is_some() => {
                self.act(if is_topping { aim.topping(picker) } else { aim }, picker);
            }
            Some(_) => {}
        }
    }

    /// Carries out `aim`: tugs a limb, or edits the scene.
    pub fn act(&mut self, aim: Aim, picker: Picker) {
        self.is_stale = true;
        if let Aim::Pull(limb) = aim {
            let place = picker.place(limb.point);
            self.hands.hold(picker, limb);
            self.hands.goal =
                picker.point(place + TUG_OFFSET * Vec2::new(-place.x.signum(), 1.0), limb.point) - limb.point;
            self.hands.tug_seconds = Some(TUG_SECONDS);
            return;
        }
        let settings = self.scene().settings().clone();
        let Some(life) = &settings.life else { return };
        self.document.end_gesture();
        match aim {
            Aim::Lop(limb) => self.prune(aim, picker, deeds::lop(picker, life, limb)),
            Aim::Stroke(stroke) => self.prune(aim, picker, Ok(stroke.edits(picker, life))),
            Aim::Plant(point) => self.edit(&deeds::plant(life, point)),
            Aim::Build(_, wall) => self.edit(&deeds::build(life, None, wall)),
            Aim::Move(index, wall) => self.edit(&deeds::build(life, Some(index), wall)),
            Aim::Crown => self.notices.tell("Choose a limb, or drag across the tree".into()),
            Aim::Pull(_) => {}
        }
    }

    /// Applies a cut. The limbs start to fall at once from the displayed tree, which is regrown once they have gone.
    fn prune(&mut self, aim: Aim, picker: Picker, edits: Result<Vec<Edit>, &str>) {
        let marks = aim.severed(picker);
        match edits
            .and_then(|edits| if marks.contains(&true) { Ok(edits) } else { Err("That misses the tree") })
        {
            Err(reason) => self.notices.tell(reason.into()),
            Ok(edits) => match self.scene().edited(&edits) {
                Err(error) => self.notices.report(Err(error)),
                Ok(scene) => {
                    self.document.change(scene);
                    self.hands.fell(picker, &marks);
                    self.notices.tell("Cut. Make it older to see how it grows back, or undo".into());
                }
            },
        }
    }
}
