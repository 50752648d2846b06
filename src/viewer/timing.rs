//! Times the viewer's own frames without a window, for `fractree bench`.

use glam::UVec2;
use winit::keyboard::{KeyCode, ModifiersState, PhysicalKey};

use super::state::actions::Action;
use super::state::app::App;
use super::state::launch::Launch;
use crate::error::Result;
use crate::formats::Collection;
use crate::platform::Instant;
use crate::render::Renderer;
use crate::scene::Scene;

/// Number of frames timed while the key is held, and again after each release.
const FRAMES_PER_TURN: usize = 8;

fn frame_ms(app: &mut App, renderer: &mut Renderer, size: UVec2) -> Result<f64> {
    let start = Instant::now();
    app.draw(renderer, size);
    renderer.canvas.gpu.wait(None)?;
    Ok(start.elapsed().as_secs_f64() * 1e3)
}

/// Returns frame times in milliseconds: `[ordinary frames, frames while Left or Right is held]`. The two kinds
/// alternate, and so do the two keys, so that both kinds draw about the same figures.
pub fn with_held_key(
    renderer: &mut Renderer,
    scene: &Scene,
    seconds: f64,
    size: UVec2,
    turns: usize,
) -> Result<[Vec<f64>; 2]> {
    let launch =
        Launch { seconds: Some(seconds), ..Launch::plain(Collection::presets(), 0, scene.clone(), size) };
    let (mut app, key) = (App::new(launch)?, PhysicalKey::Code(KeyCode::ArrowRight));
    let (mut ordinary, mut held) = (Vec::new(), Vec::new());
    for direction in [1, -1].into_iter().cycle().take(turns) {
        app.press(key, Action::Angle(direction), ModifiersState::empty(), renderer);
        while !app.input.held.is_repeating() {
            frame_ms(&mut app, renderer, size)?;
        }
        for _ in 0..FRAMES_PER_TURN {
            held.push(frame_ms(&mut app, renderer, size)?);
        }
        app.input.held.release(key);
        while app.is_easing() {
            frame_ms(&mut app, renderer, size)?;
        }
        for _ in 0..FRAMES_PER_TURN {
            app.pacer.is_stale = true;
            ordinary.push(frame_ms(&mut app, renderer, size)?);
        }
    }
    Ok([ordinary, held])
}
