//! A backing store for software adapters: an offscreen copy of the window, in which the controls beside the picture
//! stay painted while they do not change. Repainting them takes a sixth of a software adapter's frame time.

use egui::epaint::{ClippedPrimitive, Primitive};
use glam::UVec2;

use crate::render::gpu::{device::Gpu, target::Target};

pub struct Backing {
    pub target: Target,
    /// The egui primitives that `target` holds.
    painted: Vec<ClippedPrimitive>,
    /// The size in pixels of the picture at the top left of `target`.
    picture: UVec2,
}

fn is_same(one: &ClippedPrimitive, other: &ClippedPrimitive) -> bool {
    one.clip_rect == other.clip_rect
        && matches!((&one.primitive, &other.primitive), (Primitive::Mesh(a), Primitive::Mesh(b)) if a == b)
}

impl Backing {
    /// Reuses `old` if it has the window's size, and otherwise allocates a new texture.
    pub fn of(gpu: &Gpu, window: &Target, old: Option<Self>) -> Self {
        old.filter(|old| old.target.size() == window.size()).unwrap_or_else(|| Self {
            target: Target::new(gpu, window.size(), window.texture.format()),
            painted: Vec::new(),
            picture: UVec2::ZERO,
        })
    }

    /// If the UI has not changed, clips `jobs` to the picture's rectangle, which is all that copying the picture in
    /// overwrites. Otherwise leaves them whole, and records them for the next frame.
    pub fn spare(&mut self, jobs: &mut [ClippedPrimitive], picture: UVec2, pixels_per_point: f32) {
        let is_painted = self.picture == picture
            && self.painted.len() == jobs.len()
            && self.painted.iter().zip(&*jobs).all(|(old, new)| is_same(old, new));
        if is_painted {
            let corner = egui::pos2(picture.x as f32, picture.y as f32) / pixels_per_point;
            for job in jobs {
                job.clip_rect.max = job.clip_rect.max.min(corner);
            }
        } else {
            (self.painted, self.picture) = (jobs.to_vec(), picture);
        }
    }
}
