//! What exports share, so that a figure is compiled once, and an adapter opened only if one is needed.

use crate::error::{Error, Result};
use crate::render::Renderer;
use crate::render::gpu::adapters::AdapterChoice;
use crate::shot::director::Director;

pub struct Studio {
    pub director: Director,
    choice: AdapterChoice,
    renderer: Option<Renderer>,
}

impl Studio {
    pub fn new(choice: AdapterChoice) -> Self {
        Self { director: Director::default(), choice, renderer: None }
    }

    pub fn renderer(&mut self) -> Result<&mut Renderer> {
        let opened = || Ok(Renderer::with(&self.choice)?.directed(std::mem::take(&mut self.director)));
        let renderer = self.renderer.take().map_or_else(opened, Ok::<_, Error>)?;
        Ok(self.renderer.insert(renderer))
    }
}
