//! The scene and the moment that a PNG carries in its text chunks.

use png::text_metadata::ITXtChunk;

use super::MAX_FILE_BYTES;
use crate::error::{Error, Result};
use crate::motion::{MAX_SECONDS, Moment};
use crate::scene::Scene;
use crate::scene::syntax::parse_number;

pub const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const SCENE: &str = "fractree:scene";
const TIME: &str = "fractree:time";
const PERIOD: &str = "fractree:loop";

pub fn chunks(scene: &Scene, moment: Moment) -> Vec<ITXtChunk> {
    let numbers = [(TIME, Some(moment.seconds)), (PERIOD, moment.period)];
    let numbers = numbers
        .into_iter()
        .filter_map(|(keyword, number)| Some(ITXtChunk::new(keyword, number?.to_string())));
    let mut own = ITXtChunk::new(SCENE, scene.text());
    own.compressed = scene.text().len() > 20_000;
    [own].into_iter().chain(numbers).collect()
}

/// `bytes` need only reach the start of the pixels.
pub fn read(name: &str, bytes: &[u8]) -> Result<Scene> {
    let broken = |error: png::DecodingError| Error::new(format!("{name} is not a whole PNG file: {error}"));
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_ignore_iccp_chunk(true);
    let reader = decoder.read_info().map_err(broken)?;
    let text = |keyword: &str| {
        let Some(mut chunk) = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == keyword).cloned()
        else {
            return Ok(None);
        };
        let text = chunk.decompress_text_with_limit(MAX_FILE_BYTES).and_then(|()| chunk.get_text());
        text.map(Some).map_err(|_| {
            Error::new(format!("{name}: its scene is damaged, or inflates beyond the limit of 16 MiB"))
        })
    };
    let toml = text(SCENE)?.ok_or_else(|| {
        Error::new(format!(
            "{name} holds no scene: fractree did not write it, or another program has saved it since"
        ))
    })?;
    let number = |keyword| {
        Ok::<_, Error>(
            text(keyword)?
                .and_then(|text| parse_number(&text))
                .filter(|seconds| (0.0..=MAX_SECONDS).contains(seconds)),
        )
    };
    let scene = Scene::from_toml(name, &toml)?;
    Ok(match number(TIME)? {
        Some(seconds) => scene.pictured_at(seconds, number(PERIOD)?.filter(|period| *period > 0.0)),
        None => scene,
    })
}
