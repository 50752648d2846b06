//! Text files as people save them.

/// The characters of Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1. A crate for all encodings would add
/// its East Asian tables to the web page's download.
const WINDOWS_1252: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).chain(odd.iter().map(|_| 0xfffd)).collect();
    String::from_utf16_lossy(&units)
}

fn from_windows_1252(byte: u8) -> char {
    let special = byte.checked_sub(0x80).and_then(|index| WINDOWS_1252.chars().nth(index.into()));
    special.unwrap_or(byte.into())
}

/// The text with `\n` line ends. It goes by the bytes alone, as a declared encoding is often wrong.
pub fn decode(bytes: &[u8]) -> String {
    let zeros =
        |first: usize| bytes.iter().take(400).skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let quarter = bytes.len().min(400) / 4;
    let text = match bytes {
        [0xff, 0xfe, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => from_utf16(bytes, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => String::from_utf8_lossy(bytes).into(),
        _ if zeros(1) > quarter => from_utf16(bytes, u16::from_le_bytes),
        _ if zeros(0) > quarter => from_utf16(bytes, u16::from_be_bytes),
        // Only comments and names have letters beyond ASCII, so any legacy code page will do.
        _ => std::str::from_utf8(bytes)
            .map_or_else(|_| bytes.iter().copied().map(from_windows_1252).collect(), String::from),
    };
    // DOS ends a file with Ctrl-Z. Where files were joined, it and the marks turn up in the middle.
    text.trim_end_matches('\0').replace(['\u{1a}', '\u{feff}'], "").replace("\r\n", "\n").replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_usual_encodings_give_the_same_text() {
        let text = "“é” – 5°€";
        let units = || text.encode_utf16();
        for bytes in [
            b"\x93\xe9\x94 \x96 5\xb0\x80".to_vec(),
            ["\u{feff}", text].concat().into_bytes(),
            [0xfeff].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect(),
            units().flat_map(u16::to_be_bytes).collect(),
        ] {
            assert_eq!(super::decode(&bytes), text);
        }
    }
}
