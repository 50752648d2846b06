//! The headless renderer: draws pictures of any size, in tiles if need be, and reads them back to the CPU.
//!
//! Drawing has two steps. A *walk* fills a `Frame` on the CPU, by traversing a flat figure or by culling a world. A
//! `Canvas` then draws that on the GPU. If the device is lost, the work is repeated on a new device, or on the next adapter.

pub mod detail;
pub mod flat;
pub mod frame;
pub mod gpu;
mod layout;
pub mod region;
pub mod volume;

use std::collections::VecDeque;

use glam::UVec2;

use crate::error::{Error, Result};
use crate::interrupt;
use crate::motion::Moment;
use crate::platform::block_on;
use crate::rules::plan::ENDLESS;
use crate::scene::Scene;
use crate::scene::key;
use crate::scene::settings::Bark;
use crate::shot::Shot;
use crate::shot::director::Director;
use crate::world::{World, builder::WorldBuilder};
use detail::{Detail, Pacing};
use frame::Frame;
use gpu::adapters::AdapterChoice;
use gpu::canvas::Canvas;
use gpu::device::Gpu;
use gpu::readback::Readback;
use region::Region;
use std::sync::Arc;

/// Largest width or height of a picture, in pixels.
pub const MAX_SIDE: u32 = 32_768;
/// A picture of up to this many pixels is drawn in one piece. A larger one is drawn in tiles.
pub const WHOLE_PIXELS: u64 = 4096 * 2304;
const TILE: UVec2 = UVec2::new(2048, 1024);
/// How many times a region whose figure is over budget may be split recursively into quarters.
const QUARTERINGS: u32 = 3;

/// The pixels of one frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// Width in pixels.
    pub width: u32,
    /// Height in pixels.
    pub height: u32,
    /// Red, green, blue and straight alpha in sRGB, a byte each, row by row from the top.
    pub pixels: Vec<u8>,
}

/// Draws scenes on the best available adapter. It needs no display, and is worth keeping between frames.
pub struct Renderer {
    pub(crate) director: Director,
    /// Builds the worlds of exports. A window builds its own.
    pub(crate) worlds: WorldBuilder,
    pub(crate) frame: Frame,
    pub(crate) canvas: Canvas,
    /// The first serves the pipelined `request` and `receive`. The second serves reads that are awaited at once, such
    /// as tiles.
    readbacks: [Readback; 2],
    /// The shots requested but not yet received, each with whether it was lost with a failed device.
    requests: VecDeque<(Shot, bool)>,
    /// Selects another adapter when the device fails. `None` in a window, which must recover by itself.
    choice: Option<AdapterChoice>,
    /// Whether the current device has completed any work.
    has_drawn: bool,
}

impl Renderer {
    /// Opens an adapter.
    ///
    /// # Errors
    /// If there is none. The message says what to install.
    pub fn new() -> Result<Self> {
        Self::with(&AdapterChoice::default())
    }

    /// Draws `scene` as it is after `seconds`. The same arguments give the same bytes on one adapter.
    ///
    /// # Errors
    /// If a side is not from 1 to 32,768, the figure cannot be drawn whole, or the adapter fails.
    pub fn render(&mut self, scene: &Scene, seconds: f64, width: u32, height: u32) -> Result<Image> {
        if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            return Err(Error::new(format!(
                "each side of a picture must be from 1 to {MAX_SIDE} pixels, not {width}x{height}"
            )));
        }
        let shot = self.director.shot(scene, Moment::checked(seconds)?, UVec2::new(width, height))?;
        Ok(Image { width, height, pixels: block_on(self.pixels(&shot))? })
    }

    pub(crate) fn with(choice: &AdapterChoice) -> Result<Self> {
        let mut choice = choice.clone();
        let renderer = Self::in_format(&choice.open_headless()?, wgpu::TextureFormat::Rgba8Unorm);
        Ok(Self { choice: Some(choice), ..renderer })
    }

    /// Renders on an open device. `format` must be RGBA or BGRA, with 8 bits a channel.
    pub(crate) fn in_format(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let (director, frame, readbacks, requests) = Default::default();
        Self {
            director,
            worlds: WorldBuilder::default(),
            frame,
            canvas: Canvas::new(gpu, format),
            readbacks,
            requests,
            choice: None,
            has_drawn: false,
        }
    }

    /// Replaces the renderer's director, to reuse all that `director` has cached.
    pub(crate) fn directed(self, director: Director) -> Self {
        Self { director, ..self }
    }

    /// The detail settings for export quality on this adapter.
    pub(crate) fn exact(&self) -> Detail {
        Detail { level: self.canvas.gpu.usual_level(), ..Detail::exact(self.canvas.gpu.has_compute) }
    }

    /// Builds the world of `shot`, and fills the frame with the whole picture.
    pub(crate) fn walk(&mut self, shot: &Shot, detail: Detail) {
        // Dropping the last world first lets the builder free the meshes that only it holds.
        self.frame.visible = None;
        let world = self.worlds.build(shot, detail.lod());
        self.frame.compose(shot, world, Region::whole(shot.size), detail);
    }

    /// Submits the frame last walked to be drawn into the canvas, and does not wait.
    pub(crate) fn draw(&mut self) {
        let commands = self.canvas.draw(&self.frame).finish();
        self.canvas.gpu.queue.submit([commands]);
    }

    /// Draws the frame last walked, which must be all of `shot`, and starts a readback for `receive` to collect.
    pub(crate) fn request(&mut self, shot: &Shot) {
        let encoder = self.canvas.draw(&self.frame);
        self.readbacks[0].request(&self.canvas, encoder);
        self.requests.push_back((shot.clone(), false));
    }

    /// Replaces `pixels` with the premultiplied RGBA of the oldest request. A request lost with its device is redrawn.
    pub(crate) async fn receive(&mut self, pixels: &mut Vec<u8>) -> Result<()> {
        let Some((shot, is_lost)) = self.requests.pop_front() else { return Ok(()) };
        if !is_lost {
            let row_bytes = 4 * shot.size.x as usize;
            pixels.resize(row_bytes * shot.size.y as usize, 0);
            let Err(fault) = self.readbacks[0].receive(&self.canvas.gpu, pixels, row_bytes).await else {
                self.has_drawn = true;
                return Ok(());
            };
            self.recover(fault)?;
        }
        *pixels = self.premultiplied(&shot).await?;
        Ok(())
    }

    /// Whether `receive` would complete on its first poll.
    pub(crate) fn can_receive(&self) -> bool {
        self.readbacks[0].is_ready()
    }

    /// Hands over the pending readbacks, for the caller to wait for or to drop.
    pub(crate) fn take_requests(&mut self) -> Readback {
        self.requests.clear();
        std::mem::take(&mut self.readbacks[0])
    }

    /// Runs `work`, and retries it on a new device after each device failure, until no adapter is left.
    pub(crate) async fn retry_on_device_loss(
        &mut self,
        mut work: impl AsyncFnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        while let Err(fault) = work(self).await {
            self.recover(fault)?;
        }
        self.has_drawn = true;
        Ok(())
    }

    /// Opens a new device after a device failure, and returns any other `fault` as it is. An adapter that has drawn
    /// since it was opened gets another chance. One that has not is given up.
    fn recover(&mut self, fault: Error) -> Result<()> {
        let Some(choice) = self.choice.as_mut().filter(|_| self.canvas.gpu.check().is_err()) else {
            return Err(fault);
        };
        if std::mem::take(&mut self.has_drawn) {
            crate::error::say(&format!("{fault}. It has been restarted"));
        } else {
            choice.give_up(&self.canvas.gpu, &fault);
        }
        self.canvas = Canvas::new(&choice.open_headless()?, self.canvas.target.texture.format());
        (self.readbacks, self.frame.tracker) = Default::default();
        self.requests.iter_mut().for_each(|(_, is_lost)| *is_lost = true);
        Ok(())
    }

    /// Returns whether the picture can be drawn at full detail in one piece. If so, it has been walked.
    pub(crate) fn walk_whole(&mut self, shot: &Shot) -> bool {
        self.walk_paced(shot, Pacing::default())
    }

    /// Like `walk_whole`, for a frame that may be live.
    pub(crate) fn walk_paced(&mut self, shot: &Shot, pacing: Pacing) -> bool {
        self.is_whole(shot.size) && {
            self.walk(shot, Detail { pacing, ..self.exact() });
            !self.frame.is_cut_short()
        }
    }

    /// Whether a picture of `size` can be drawn without tiles.
    fn is_whole(&self, size: UVec2) -> bool {
        size.as_u64vec2().element_product() <= WHOLE_PIXELS && self.canvas.gpu.holds(size)
    }

    /// Renders the texture of one kind of bark, unrolled and unlit.
    pub(crate) async fn swatch(&mut self, bark: Bark, size: UVec2) -> Result<Vec<u8>> {
        let mut pixels = vec![0; 4 * size.element_product() as usize];
        self.retry_on_device_loss(async |renderer| {
            let encoder = renderer.canvas.draw_swatch(bark, size);
            renderer.readbacks[1].request(&renderer.canvas, encoder);
            renderer.readbacks[1].receive(&renderer.canvas.gpu, &mut pixels, 4 * size.x as usize).await
        })
        .await?;
        Ok(pixels)
    }

    /// Renders the frame last walked, which must be 3D, as linear HDR: premultiplied RGBA in 16-bit floats.
    pub(crate) async fn linear(&mut self) -> Result<Vec<u8>> {
        let size = self.frame.region.size;
        let mut bytes = vec![0; 8 * size.element_product() as usize];
        self.retry_on_device_loss(async |renderer| {
            let mut canvas = Canvas::new(&renderer.canvas.gpu, wgpu::TextureFormat::Rgba16Float);
            let encoder = canvas.draw(&renderer.frame);
            renderer.readbacks[1].request(&canvas, encoder);
            renderer.readbacks[1].receive(&canvas.gpu, &mut bytes, 8 * size.x as usize).await
        })
        .await?;
        Ok(bytes)
    }

    /// Renders `shot` as RGBA with straight alpha.
    pub(crate) async fn pixels(&mut self, shot: &Shot) -> Result<Vec<u8>> {
        let mut pixels = self.premultiplied(shot).await?;
        unpremultiply(&mut pixels);
        Ok(pixels)
    }

    pub(crate) async fn premultiplied(&mut self, shot: &Shot) -> Result<Vec<u8>> {
        let mut pixels = Vec::new();
        self.bands(shot, |band| {
            pixels.extend_from_slice(band);
            Ok(())
        })
        .await?;
        Ok(pixels)
    }

    /// Renders `shot` from the top in bands of whole rows, and passes each band's premultiplied RGBA to `take`.
    pub(crate) async fn bands(
        &mut self,
        shot: &Shot,
        mut take: impl FnMut(&mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let tile = if self.is_whole(shot.size) { shot.size } else { TILE };
        self.frame.visible = None;
        let (world, mut band) = (self.worlds.build(shot, self.exact().lod()), Vec::new());
        for top in (0..shot.size.y).step_by(tile.y as usize) {
            band.resize(4 * shot.size.x as usize * tile.y.min(shot.size.y - top) as usize, 0);
            for left in (0..shot.size.x).step_by(tile.x as usize) {
                let corner = UVec2::new(left, top);
                self.fill(
                    (shot, world.as_ref()),
                    Region { corner, size: tile.min(shot.size - corner) },
                    top,
                    &mut band,
                    QUARTERINGS,
                )
                .await?;
            }
            take(&mut band)?;
        }
        Ok(())
    }

    /// Renders `region` into `band`, which holds whole rows of the picture from row `top`. A region that is over budget
    /// is split into quarters, up to `quarterings` times.
    async fn fill(
        &mut self,
        (shot, world): (&Shot, Option<&Arc<World>>),
        region: Region,
        top: u32,
        band: &mut [u8],
        quarterings: u32,
    ) -> Result<()> {
        interrupt::check()?;
        // An adapter that has taken over since the world was built may lack the compute rasteriser.
        let is_drawable =
            |world: &&Arc<World>| self.canvas.gpu.has_compute || world.camera.thresholds.compute_px == 0.0;
        let drawn =
            world.filter(is_drawable).cloned().or_else(|| self.worlds.build(shot, self.exact().lod()));
        self.frame.compose(shot, drawn, region, self.exact());
        if !self.frame.is_cut_short() {
            let has_compute = self.canvas.gpu.has_compute;
            return self
                .retry_on_device_loss(async |renderer| {
                    if renderer.canvas.gpu.has_compute != has_compute {
                        let world = renderer.worlds.build(shot, renderer.exact().lod());
                        renderer.frame.compose(shot, world, region, renderer.exact());
                    }
                    let encoder = renderer.canvas.draw(&renderer.frame);
                    renderer.readbacks[1].request(&renderer.canvas, encoder);
                    let stride = 4 * shot.size.x as usize;
                    let start = (region.corner.y - top) as usize * stride + 4 * region.corner.x as usize;
                    renderer.readbacks[1].receive(&renderer.canvas.gpu, &mut band[start..], stride).await
                })
                .await;
        }
        let is_hopeless = shot.fractal().is_some_and(|flat| {
            flat.figure.summary(&flat.pose().root(shot.seed)).radius.is_infinite()
                && flat.figure.tiers.is_bottomless()
        });
        if quarterings == 0 || region.size.min_element() < 2 || is_hopeless || shot.stage.is_some() {
            return Err(too_dense(shot));
        }
        let half = region.size / 2;
        // The lower half comes first: the figure mostly stands there, so a failure is found soonest.
        for part in [UVec2::Y, UVec2::ONE, UVec2::ZERO, UVec2::X] {
            let quarter = Region { corner: region.corner + half * part, size: half + region.size % 2 * part };
            Box::pin(self.fill((shot, world), quarter, top, band, quarterings - 1)).await?;
        }
        Ok(())
    }
}

/// A species whose size exceeds this multiple of its forest's spacing is blamed when there are too many parts.
const OVERSIZED_SPECIES: f64 = 6.0;

/// The error for a figure with too many visible parts, which names the likely cause and a remedy.
pub fn too_dense(shot: &Shot) -> Error {
    let (settings, forest) = (&shot.settings, &shot.settings.forest);
    let species = forest.species.iter().enumerate().filter(|_| forest.count > 0 && shot.stage.is_some());
    let (cause, remedy) = match species.max_by(|a, b| a.1.size.total_cmp(&b.1.size)) {
        Some((index, largest)) if largest.size > OVERSIZED_SPECIES * forest.spacing => (
            "its forest's trees are far larger than the room between them",
            format!("Lower {} or raise forest.spacing", key!(forest.species[index].size)),
        ),
        _ if shot.figure.fractal().is_none() => {
            ("its leaves lie too many deep", "Lower leaves.size or leaves.count".into())
        }
        _ if settings.tree.as_ref().is_some_and(|tree| tree.depth == ENDLESS) => (
            "they shrink slowly or not at all",
            "Raise tree.min_length, or lower tree.depth or the scales".into(),
        ),
        _ => (
            "they shrink slowly or not at all",
            format!("Lower {} or the scales", settings.family().depth().0),
        ),
    };
    Error::new(format!(
        "this figure has too many visible parts to be drawn whole, as {cause}. {remedy}; the viewer can show it coarsely"
    ))
}

/// Converts RGBA pixels from premultiplied to straight alpha, in place.
pub fn unpremultiply(pixels: &mut [u8]) {
    for run in pixels.as_chunks_mut::<4>().0.chunks_mut(64) {
        // Most runs have only alphas of 0 and 255, and are skipped after one branch-free test.
        let is_partial = |pixel: &[u8; 4]| pixel[3].wrapping_add(1) > 1;
        if run.iter().fold(false, |any, pixel| any | is_partial(pixel)) {
            for pixel in run.iter_mut().filter(|pixel| is_partial(pixel)) {
                let alpha = u32::from(pixel[3]);
                for channel in &mut pixel[..3] {
                    *channel = ((u32::from(*channel) * 255 + alpha / 2) / alpha).min(255) as u8;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn regions_of_a_tree_with_volume_meet_without_a_seam() {
        let (size, mut renderer) = (UVec2::new(400, 300), Renderer::new().unwrap());
        for name in ["english-oak", "bonsai", "autumn-wood"] {
            let shot = renderer.director.shot(&Scene::preset(name).unwrap(), Moment::at(9.0), size).unwrap();
            let whole = block_on(renderer.premultiplied(&shot)).unwrap();
            let (world, mut pieced) =
                (renderer.worlds.build(&shot, renderer.exact().lod()), vec![0; whole.len()]);
            for part in [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE] {
                block_on(renderer.fill(
                    (&shot, world.as_ref()),
                    Region { corner: part * size / 2, size: size / 2 },
                    0,
                    &mut pieced,
                    0,
                ))
                .unwrap();
            }
            let wrong = whole.iter().zip(&pieced).filter(|(a, b)| a.abs_diff(**b) > 12).count();
            assert!(wrong < 60, "{name}: {wrong}");
        }
    }

    #[test]
    fn layers_keep_their_own_colours_and_ink() {
        let size = UVec2::new(200, 100);
        let figure = |table: &str, color: &str, x: f64, height: f64| {
            let style = format!("[style]\nbackground = 'none'\ntrunk = '{color}'\ntips = '{color}'");
            let toml =
                format!("{table}\n{style}\n[camera]\ncenter = [{x}, {}]\nheight = {height}", 0.4 * height);
            Scene::from_toml("test", &toml).unwrap()
        };
        let scenes = [
            figure("[tree]\ndepth = 14", "red", 450.0, 900.0),
            figure(
                "[ifs]\nrects = [[0, 0, 0.5, 0.5], [0.5, 0, 0.5, 0.5], [0, 0.5, 0.5, 0.5]]",
                "blue",
                -0.2,
                2.0,
            ),
        ];
        let (mut renderer, mut layers, mut apart) = (Renderer::new().unwrap(), Vec::new(), Vec::new());
        for scene in &scenes {
            let shot = renderer.director.shot(scene, Moment::at(0.0), size).unwrap();
            apart.push(block_on(renderer.premultiplied(&shot)).unwrap());
            layers.append(&mut renderer.frame.layers);
        }
        renderer.frame.layers = layers;
        let shot = renderer.director.shot(&scenes[0], Moment::at(0.0), size).unwrap();
        renderer.request(&shot);
        let mut together = Vec::new();
        block_on(renderer.receive(&mut together)).unwrap();
        assert!(apart.iter().all(|pixels| pixels.iter().filter(|byte| **byte > 100).count() > 200));
        assert!(together.into_iter().eq(apart[0].iter().zip(&apart[1]).map(|(left, right)| left + right)));
    }
}
