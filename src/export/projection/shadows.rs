//! The sun's light through a frame's plants, from a grid of their area as the sun sees it.

use glam::{Vec2, Vec3, Vec3A};

use crate::render::volume::view::SunView;

const SIDE: usize = 288;
const SLICES: usize = 96;

pub struct Shadows {
    sun: SunView,
    /// The optical depth from the sun, by row, column and slice.
    depths: Vec<f32>,
}

impl Shadows {
    /// Each part is a point of view space, the area that it shows to the sun, and whether it is a tuft, whose leaves
    /// shade one another.
    pub fn new(sun: SunView, parts: impl Iterator<Item = (Vec3A, f32, bool)>) -> Self {
        let mut shadows = Self { sun, depths: vec![0.0; SIDE * SIDE * SLICES] };
        for (point, area, is_tuft) in parts {
            let spread = sun.focus + (point - sun.center).reject_from_normalized(sun.axes.z_axis).length();
            let cell = 4.0 * spread.powi(3) / (sun.focus * (sun.stretch() * SIDE as f32).powi(2));
            for (index, share) in shadows.cells(point, if is_tuft { 0.8 } else { 1.5 }).into_iter().flatten()
            {
                shadows.depths[index] += share * area / cell;
            }
        }
        for column in shadows.depths.chunks_mut(SLICES) {
            (1..SLICES).for_each(|slice| column[slice] += column[slice - 1]);
        }
        shadows
    }

    /// The four cells about a point, so many slices further from the sun, with their shares.
    fn cells(&self, point: Vec3A, further: f32) -> Option<[(usize, f32); 4]> {
        let along = (point - self.sun.center).dot(self.sun.axes.z_axis);
        let slice = (0.5 - 0.5 * along / (along.abs() + 0.6 * self.sun.focus)) * SLICES as f32 + further;
        let place = Vec3::from(((self.sun.place(point) + 1.0) * (SIDE as f32 / 2.0) - 0.5, slice));
        (place.truncate().cmpge(Vec2::ZERO).all() && place.truncate().max_element() < SIDE as f32 - 1.0).then(
            || {
                [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, y)| {
                    let share =
                        (1.0 - x as f32 - place.x.fract()).abs() * (1.0 - y as f32 - place.y.fract()).abs();
                    (
                        ((place.y as usize + y) * SIDE + place.x as usize + x) * SLICES
                            + (slice as usize).min(SLICES - 1),
                        share,
                    )
                })
            },
        )
    }

    /// `None` beyond the grid.
    pub fn sunlit(&self, point: Vec3A) -> Option<f32> {
        Some(self.cells(point, 0.5)?.iter().map(|(index, share)| share * (-self.depths[*index]).exp()).sum())
    }
}
