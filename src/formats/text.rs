//! Text files as people save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text with `\n` line ends. It goes by the bytes alone, as a declared encoding is often wrong.
pub fn decode(bytes: &[u8]) -> String {
    let zeros =
        |first: usize| bytes.iter().take(400).skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let quarter = bytes.len().min(400) / 4;
    let encoding = match Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None if zeros(1) > quarter => UTF_16LE,
        None if zeros(0) > quarter => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        // Only comments and names have letters beyond ASCII, so any legacy code page will do.
        None => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    // DOS ends a file with Ctrl-Z. Where files were joined, it and the marks turn up in the middle.
    text.trim_end_matches('\0').replace(['\u{1a}', '\u{feff}'], "").replace("\r\n", "\n").replace('\r', "\n")
}

/// A finite number, with a typographic minus sign allowed.
pub fn number(word: &str) -> Option<f64> {
    word.trim().replace(['−', '–'], "-").parse().ok().filter(|number: &f64| number.is_finite())
}
