pub const NO_DISPLAY: &str = "none";
pub fn has_display() -> bool { false }
#[derive(Clone, Copy, clap::ValueEnum)] pub enum RecordFormat { Png }
pub struct Launch { pub collection: crate::formats::Collection, pub index: usize, pub scene: crate::Scene, pub size: glam::UVec2, pub seconds: Option<f64>, pub choice: crate::gpu::device::Choice, pub is_screensaver: bool, pub shows_panel: bool, pub record_format: RecordFormat }
pub fn run(_: Launch) -> crate::error::Result<()> { Ok(()) }
