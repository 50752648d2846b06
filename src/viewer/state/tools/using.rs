//! Carries out what the tools aim at: tugs a limb, or edits the scene.

use glam::Vec2;

use super::aim::Aim;
use super::edits;
use super::picker::Picker;
use super::tool::Tool;
use crate::scene::edit::Edit;
use crate::viewer::state::app::App;
use crate::viewer::state::controls::living;
use crate::viewer::state::focus::TabStop;

/// A pull by keyboard moves the limb sideways and down by this offset, in viewport heights, for `TUG_SECONDS`.
const TUG_OFFSET: Vec2 = Vec2::new(0.2, -0.14);
const TUG_SECONDS: f32 = 0.45;

impl App {
    pub fn take_tool(&mut self, tool: Tool) {
        if self.scene().settings().life.is_none() && tool != Tool::Pull {
            return self
                .notices
                .tell("Only a living tree can be pruned, or given neighbours and walls".into());
        }
        (self.tools.tool, self.tools.choice) = (tool, None);
        self.input.focus.show(TabStop::Control(&living::TOOL));
        self.announce_focus();
        self.notices.tell(tool.help(self.input.is_touch));
    }

    /// Moves the keyboard's selection by `step`, or with no step applies the tool to the selection.
    pub(in crate::viewer::state) fn use_keys(&mut self, step: Option<i8>, is_topping: bool) {
        let world = self.picture.world.clone();
        let Some(picker) = world.as_deref().map(Picker::new) else {
            return self.notices.tell("Only a tree in 3D can be handled".into());
        };
        let before = self.tools.choice;
        let number = before.map_or(0, |number| number + isize::from(step.unwrap_or(0)));
        let aim = Aim::chosen(self.tools.tool(picker), picker, number);
        self.tools.choice = aim.map(|_| number);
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
        self.pacer.is_stale = true;
        if let Aim::Pull(limb) = aim {
            let place = picker.to_screen(limb.point);
            self.tools.hold(picker, limb);
            self.tools.goal = picker
                .unproject(place + TUG_OFFSET * Vec2::new(-place.x.signum(), 1.0), limb.point)
                - limb.point;
            self.tools.tug_seconds = Some(TUG_SECONDS);
            return;
        }
        let settings = self.scene().settings().clone();
        let Some(life) = &settings.life else { return };
        self.document.end_gesture();
        match aim {
            Aim::Lop(limb) => self.prune(aim, picker, edits::lop(picker, life, limb)),
            Aim::Stroke(stroke) => self.prune(aim, picker, Ok(stroke.edits(picker, life))),
            Aim::Plant(point) => self.edit(&edits::plant(life, point)),
            Aim::Build(_, wall) => self.edit(&edits::build(life, None, wall)),
            Aim::Move(index, wall) => self.edit(&edits::build(life, Some(index), wall)),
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
                    self.tools.fell(picker, &marks);
                    self.notices.tell("Cut. Make it older to see how it grows back, or undo".into());
                }
            },
        }
    }
}
