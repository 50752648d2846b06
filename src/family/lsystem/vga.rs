//! The default palette of a VGA card, by which `.l` files number their colours.

use crate::color::Color;

/// The ramp of greys. Channels have 6 bits.
const GREYS: [u8; 16] = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];
/// Nine wheels of 24 hues. Each goes through these five channel values.
const WHEELS: [[u8; 5]; 9] = [
    [0, 16, 31, 47, 63],
    [31, 39, 47, 55, 63],
    [45, 49, 54, 58, 63],
    [0, 7, 14, 21, 28],
    [14, 17, 21, 24, 28],
    [20, 22, 24, 26, 28],
    [0, 4, 8, 12, 16],
    [8, 10, 12, 14, 16],
    [11, 12, 13, 15, 16],
];

pub fn palette() -> Vec<Color> {
    let text_color = |index: u8| {
        let channel = |bit: u8| 42 * ((index >> bit) & 1) + 21 * (index >> 3);
        // Dark yellow is made brown.
        [channel(2), if index == 6 { 21 } else { channel(1) }, channel(0)]
    };
    let hue = |levels: [u8; 5], step: usize| {
        let rise = |step: usize| levels[step.min(16usize.saturating_sub(step)).min(4)];
        [0, 16, 8].map(|ahead| rise((step + ahead) % 24))
    };
    let wheels = WHEELS.into_iter().flat_map(|levels| (0..24).map(move |step| hue(levels, step)));
    let all = (0..16).map(text_color).chain(GREYS.map(|grey| [grey; 3])).chain(wheels).chain([[0; 3]; 8]);
    all.map(|[red, green, blue]| Color::new(red.into(), green.into(), blue.into(), 63.0) / 63.0).collect()
}

#[cfg(test)]
mod tests {
    use crate::color::hex;

    #[test]
    fn well_known_entries_have_their_colours() {
        let palette = super::palette();
        let known = [
            (1, "#0000aa"),
            (6, "#aa5500"),
            (15, "#ffffff"),
            (32, "#0000ff"),
            (40, "#ff0000"),
            (48, "#00ff00"),
        ];
        assert_eq!(palette.len(), 256);
        for (index, color) in known {
            assert_eq!(hex(palette[index]), color, "entry {index}");
        }
    }
}
