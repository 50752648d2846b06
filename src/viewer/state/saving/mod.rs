//! What is about to be saved: its kind, its options, and about how large it will be.

pub mod estimate;
pub mod order;

use crate::platform::block_on;
use crate::render::Renderer;
use crate::shot::Shot;
use estimate::Sample;
use glam::UVec2;
use order::{Kind, Order};

#[derive(Default)]
pub struct Saving {
    pub kind: Kind,
    /// Each kind keeps its options. They are made when the sheet first opens, as that asks for ffmpeg.
    orders: std::cell::OnceCell<[Order; Kind::ALL.len()]>,
    /// Of the frame that is shown.
    pub sample: Option<Sample>,
    /// The size of that frame, and its shapes, while it is on its way back from the adapter.
    awaited: Option<(UVec2, [f64; 2])>,
}

impl Saving {
    pub fn order(&self) -> &Order {
        &self.orders.get_or_init(|| Kind::ALL.map(Order::new))[self.kind as usize]
    }

    pub fn set_order(&mut self, order: Order) {
        if let Some(orders) = self.orders.get_mut() {
            orders[self.kind as usize] = order;
        }
    }

    /// Draws the frame last walked, and asks for its pixels.
    pub fn sample(&mut self, renderer: &mut Renderer, shot: &Shot) {
        self.forget_sample(renderer);
        renderer.request(shot);
        self.awaited = Some((shot.size, estimate::shapes(shot)));
    }

    pub fn forget_sample(&mut self, renderer: &mut Renderer) {
        if self.awaited.take().is_some() {
            renderer.take_requests();
        }
    }

    pub fn is_awaited(&self) -> bool {
        self.awaited.is_some()
    }

    /// Measures those pixels once they have come. Returns whether there is or will be something new.
    pub fn collect(&mut self, renderer: &mut Renderer) -> bool {
        let was_awaited = self.is_awaited();
        if let Some((size, shapes)) = self.awaited.take_if(|_| renderer.can_receive()) {
            let mut pixels = Vec::new();
            let is_there = block_on(renderer.receive(&mut pixels)).is_ok() && !pixels.is_empty();
            self.sample = is_there.then(|| Sample::of(&pixels, size, shapes));
        }
        was_awaited
    }
}
