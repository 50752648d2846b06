//! The scene and the moment that a glTF file carries in the extras of its asset.

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::motion::{MAX_SECONDS, Moment};
use crate::scene::Scene;

pub const SIGNATURE: &[u8] = b"glTF\x02\0\0\0";

pub fn extras(scene: &Scene, moment: Option<Moment>) -> Value {
    let (time, period) = (moment.map(|moment| moment.seconds), moment.and_then(|moment| moment.period));
    json!({ "fractree": { "scene": scene.text(), "time": time, "loop": period } })
}

/// `bytes` need only reach the end of the first chunk, which is the JSON.
pub fn read(name: &str, bytes: &[u8]) -> Result<Scene> {
    let length =
        bytes.get(12..).and_then(<[u8]>::first_chunk).map(|length| u32::from_le_bytes(*length) as usize);
    let chunk = length.and_then(|length| bytes.get(20..)?.get(..length));
    let document: Value = chunk
        .and_then(|chunk| serde_json::from_slice(chunk).ok())
        .ok_or_else(|| Error::new(format!("{name} is not a whole glTF file")))?;
    let own = &document["asset"]["extras"]["fractree"];
    let toml = own["scene"].as_str().ok_or_else(|| {
        Error::new(format!(
            "{name} holds no scene: fractree did not write it, or another program has saved it since"
        ))
    })?;
    let number = |key: &str| own[key].as_f64().filter(|seconds| (0.0..=MAX_SECONDS).contains(seconds));
    let scene = Scene::from_toml(name, toml)?;
    Ok(match number("time") {
        Some(seconds) => scene.pictured_at(seconds, number("loop").filter(|period| *period > 0.0)),
        None => scene,
    })
}
