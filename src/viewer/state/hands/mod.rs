//! The user's hands on a plant with volume: they pull its limbs, and prune, plant and build beside a living tree.

pub mod aim;
mod deeds;
pub mod sight;

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::app::App;
use super::{dials::Dial, tuner::Stop};
use crate::figure::Figure;
use crate::plant::touch::{Fall, Pull, Touches};
use crate::render::Renderer;
use crate::render::volume::falling::CYCLE_SECONDS;
use crate::scene::edit::Edit;
use crate::shot::director::Overrides;
use aim::{Aim, Sketch};
use sight::{Limb, Sight};

/// A limb follows the hand with this lag.
const EASING_SECONDS: f32 = 0.05;
/// A key pulls sideways and down by this share of the picture, for so long.
const TUG: (Vec2, f32) = (Vec2::new(0.2, -0.14), 0.45);
/// Only so many ring at once.
const MOST_PULLS: usize = 6;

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
    /// Of the limbs or places that the keyboard steps through.
    pub choice: Option<isize>,
    /// What a drag took hold of, and its first and last places.
    drag: Option<(Aim, [Vec2; 2])>,
    touches: Touches,
    /// Where the limb that is held is being pulled to, and for how much longer if a key does it.
    goal: Vec3,
    tug_seconds: Option<f32>,
    unpruned: Option<(Arc<Figure>, f64)>,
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

    /// For another scene. Only the tool stays.
    pub fn clear(&mut self) {
        *self = Self { tool: self.tool, ..Self::default() };
    }

    /// They have their own time, which goes on while the scene's is paused.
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

    /// Only a living tree has more than the first.
    fn tool(&self, sight: Sight) -> Tool {
        if sight.shot.figure.lives.is_some() { self.tool } else { Tool::Pull }
    }

    pub fn aim(&self, sight: Sight, place: Vec2, reach: f32) -> Option<Aim> {
        Aim::at(self.tool(sight), sight, place, reach)
    }

    /// A drag starts. It is theirs if there is something to take hold of.
    pub fn grasp(&mut self, sight: Sight, place: Vec2, reach: f32) {
        self.drag = self.aim(sight, place, reach).map(|aim| (aim, [place; 2]));
        if let Some((Aim::Pull(limb), _)) = self.drag {
            self.hold(sight, limb);
        }
    }

    fn hold(&mut self, sight: Sight, Limb { tree, bone, at, point }: Limb) {
        let (bone, pulls) = (sight.bones(tree)[bone].hash, &mut self.touches.pulls);
        for pull in pulls.iter_mut() {
            pull.released.get_or_insert(0.0);
        }
        pulls.drain(..pulls.len().saturating_sub(MOST_PULLS - 1));
        pulls.push(Pull { tree, bone, at, point, by: Vec3::ZERO, released: None });
        (self.goal, self.tug_seconds) = (Vec3::ZERO, None);
    }

    pub fn drag_to(&mut self, sight: Sight, place: Vec2) {
        let Some((aim, [from, to])) = &mut self.drag else { return };
        *to = place;
        if let Aim::Pull(limb) = aim {
            self.goal = sight.point(place, limb.point) - sight.point(*from, limb.point);
        }
    }

    /// Ends a drag. Returns what is still to be done.
    pub fn release(&mut self, sight: Sight) -> Option<Aim> {
        let aim = self.drag.map(|(aim, [from, to])| aim.dragged(sight, from, to));
        self.let_go();
        aim.filter(|aim| !matches!(aim, Aim::Pull(_)))
    }

    /// Ends a drag with nothing done.
    pub fn let_go(&mut self) {
        (self.drag, self.tug_seconds) = (None, None);
        for pull in &mut self.touches.pulls {
            pull.released.get_or_insert(0.0);
        }
    }

    /// Of the drag, or else of the keyboard's choice, or else of what is within a reach of the pointer.
    pub fn sketch(&self, sight: Sight, pointer: Option<(Vec2, f32)>) -> Option<Sketch> {
        match (self.drag, self.choice) {
            (Some((Aim::Pull(limb), [_, to])), _) => {
                // The tree may have grown since, and has other bones then.
                let hash = self.touches.pulls.last()?.bone;
                let limb =
                    Limb { bone: sight.bones(limb.tree).iter().position(|bone| bone.hash == hash)?, ..limb };
                let (hint, guides) = ("Let go, and it springs back".into(), vec![[sight.place_on(limb), to]]);
                Some(Sketch { hint, place: to, guides, ..Aim::Pull(limb).sketch(sight, None) })
            }
            (Some((aim, [from, to])), _) => {
                let mut sketch =
                    Sketch { place: to, ..aim.dragged(sight, from, to).sketch(sight, Some("Let go")) };
                sketch.guides.extend(sketch.is_cutting.then_some([from, to]));
                Some(sketch)
            }
            (None, Some(number)) => {
                Some(Aim::chosen(self.tool(sight), sight, number)?.sketch(sight, Some("Enter")))
            }
            (None, None) => {
                let (place, reach) = pointer?;
                Some(Sketch { place, ..self.aim(sight, place, reach)?.sketch(sight, None) })
            }
        }
    }

    /// Lets the marked bones of the own tree fall.
    fn fell(&mut self, sight: Sight, marks: &[bool]) {
        let (bones, unit_m) = (sight.bones(0), sight.trees()[0].mesh.build.unit_m);
        let cut =
            bones.iter().zip(marks).filter(|(bone, is_marked)| **is_marked && !marks[bone.parent as usize]);
        self.touches.falls.extend(cut.map(|(bone, _)| Fall {
            bone: bone.hash,
            seconds: 0.0,
            height_m: bone.head.y as f32 * unit_m,
            reach_m: bone.beams[1].reach,
        }));
        let age = sight.shot.settings.life.as_ref().map_or(0.0, |life| life.age);
        self.unpruned.get_or_insert((sight.shot.figure.clone(), age));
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

    /// Steps to another limb or place, or with no step, does there what the tool does.
    pub(super) fn use_keys(&mut self, step: Option<i8>, is_topping: bool, renderer: &Renderer) {
        let shot = self.shot.clone();
        let Some(sight) = Sight::new(&shot, renderer) else {
            return self.notices.tell("Only a tree in 3D can be handled".into());
        };
        let before = self.hands.choice;
        let number = before.map_or(0, |number| number + isize::from(step.unwrap_or(0)));
        let aim = Aim::chosen(self.hands.tool(sight), sight, number);
        self.hands.choice = aim.map(|_| number);
        match aim {
            None => self.notices.tell("There is no limb to take hold of in this view".into()),
            Some(aim) if step.is_none() && before.is_some() => {
                self.act(if is_topping { aim.topping(sight) } else { aim }, sight);
            }
            Some(_) => {}
        }
    }

    pub fn act(&mut self, aim: Aim, sight: Sight) {
        self.is_stale = true;
        if let Aim::Pull(limb) = aim {
            let place = sight.place(limb.point);
            self.hands.hold(sight, limb);
            self.hands.goal =
                sight.point(place + TUG.0 * Vec2::new(-place.x.signum(), 1.0), limb.point) - limb.point;
            self.hands.tug_seconds = Some(TUG.1);
            return;
        }
        let settings = self.scene().settings().clone();
        let Some(life) = &settings.life else { return };
        self.document.end_gesture();
        match aim {
            Aim::Lop(limb) => self.prune(aim, sight, deeds::lop(sight, life, limb)),
            Aim::Stroke(stroke) => self.prune(aim, sight, Ok(stroke.edits(sight, life))),
            Aim::Plant(point) => self.edit(&deeds::plant(life, point)),
            Aim::Build(_, wall) => self.edit(&deeds::build(life, None, wall)),
            Aim::Move(index, wall) => self.edit(&deeds::build(life, Some(index), wall)),
            Aim::Crown => self.notices.tell("Choose a limb, or drag across the tree".into()),
            Aim::Pull(_) => {}
        }
    }

    /// The limbs fall from the tree as it is shown, at once. It is grown again when they have gone.
    fn prune(&mut self, aim: Aim, sight: Sight, edits: Result<Vec<Edit>, &str>) {
        let marks = aim.severed(sight);
        match edits
            .and_then(|edits| if marks.contains(&true) { Ok(edits) } else { Err("That misses the tree") })
        {
            Err(reason) => self.notices.tell(reason.into()),
            Ok(edits) => match self.scene().edited(&edits) {
                Err(error) => self.notices.report(Err(error)),
                Ok(scene) => {
                    self.document.change(scene);
                    self.hands.fell(sight, &marks);
                    self.notices.tell("Cut. Make it older to see how it grows back, or undo".into());
                }
            },
        }
    }
}
