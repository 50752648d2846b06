//! What is drawn: the last shot and world, and the caches that build the next ones.
//!
//! A *shot* is the scene at one moment, through one camera. A *world* is a 3D shot with its plants meshed and posed.

use std::sync::Arc;
use std::time::Duration;

use glam::UVec2;

use crate::error::Result;
use crate::motion::Moment;
use crate::render::Renderer;
use crate::render::detail::{Detail, Pacing};
use crate::render::region::Region;
use crate::scene::Scene;
use crate::shot::Shot;
use crate::shot::director::Director;
use crate::world::{World, builder::WorldBuilder};

/// Time that a frame may spend simulating a living tree's growth; after that the tree is shown younger. Where drawing
/// takes longer, the budget follows the drawing time, up to `MAX_GROWTH_BUDGET`. The first frame does not wait.
const GROWTH_BUDGET: Duration = Duration::from_millis(70);
const MAX_GROWTH_BUDGET: Duration = Duration::from_millis(250);

pub struct Picture {
    /// Turns a scene and a time into a `Shot`.
    pub director: Director,
    /// The scene and camera as they were last drawn.
    pub shot: Shot,
    builder: WorldBuilder,
    /// The world that is on screen, if the figure is in 3D.
    pub world: Option<Arc<World>>,
    /// The text of the scene that was last drawn.
    scene_text: String,
    /// Whether no part of the figure is in view.
    pub is_blank: bool,
}

impl Picture {
    /// Fails if the scene cannot be drawn.
    pub fn new(scene: &Scene, moment: Moment, size: UVec2) -> Result<Self> {
        let mut director = Director::default();
        director.time_budget = Some(Duration::ZERO);
        let shot = director.shot(scene, moment, size)?;
        Ok(Self {
            director,
            shot,
            builder: WorldBuilder::default(),
            world: None,
            scene_text: String::new(),
            is_blank: false,
        })
    }

    /// Sets how long the next shot may simulate growth, given the time since the last frame.
    pub fn budget_growth(&mut self, interval_seconds: f64, is_first_frame: bool) {
        let wanted = Duration::from_secs_f64(interval_seconds / 2.0 * f64::from(self.shot.is_behind));
        let budget =
            if is_first_frame { Duration::ZERO } else { wanted.clamp(GROWTH_BUDGET, MAX_GROWTH_BUDGET) };
        self.director.time_budget = Some(budget);
    }

    /// Returns whether `scene` differs from that of the previous call.
    pub fn is_edited(&mut self, scene: &Scene) -> bool {
        let is_edited = self.scene_text != scene.text();
        if is_edited {
            scene.text().clone_into(&mut self.scene_text);
        }
        is_edited
    }

    /// Builds the shot's world, and prepares the renderer's frame from both.
    pub fn compose(&mut self, renderer: &mut Renderer, size: UVec2, detail: Detail, pacing: Pacing) {
        let detail = Detail { pacing, ..detail };
        // Dropping the last world first lets the builder free the meshes that only it holds.
        (self.world, renderer.frame.visible) = (None, None);
        self.world = self.builder.build(&self.shot, detail.lod());
        renderer.frame.compose(&self.shot, self.world.clone(), Region::whole(size), detail);
    }
}
