//! Colours and gradients.

use glam::{FloatExt, Vec3A, Vec4};

/// Red, green and blue in sRGB, then straight alpha, each from 0 to 1.
pub type Color = Vec4;

/// Any CSS colour. `none` is another word for `transparent`.
pub fn parse(text: &str) -> Option<Color> {
    if text.trim().eq_ignore_ascii_case("none") {
        return Some(Color::ZERO);
    }
    // CSS allows `calc()` to nest without end; no real colour is this long.
    if text.len() > 200 {
        return None;
    }
    let color = Color::from_array(csscolorparser::parse(text).ok()?.to_array());
    color.is_finite().then(|| color.clamp(Color::ZERO, Color::ONE))
}

pub fn bytes(color: Color) -> [u8; 4] {
    (color * 255.0 + 0.5).to_array().map(|channel| channel as u8)
}

pub fn from_bytes(bytes: [u8; 4]) -> Color {
    Color::from_array(bytes.map(f32::from)) / 255.0
}

/// `#rrggbb`, or `#rrggbbaa` where the colour is not opaque.
pub fn hex(color: Color) -> String {
    match bytes(color) {
        [r, g, b, 255] => format!("#{r:02x}{g:02x}{b:02x}"),
        [r, g, b, a] => format!("#{r:02x}{g:02x}{b:02x}{a:02x}"),
    }
}

pub fn premultiplied(color: Color) -> Vec4 {
    (color.truncate() * color.w).extend(color.w)
}

pub fn faded(color: Color, opacity: f32) -> Color {
    color.with_w(color.w * opacity)
}

/// Mixes in Oklab, weighted by alpha so that a transparent end lends no hue.
pub fn mix(from: Color, to: Color, share: f32) -> Color {
    if share <= 0.0 || from == to {
        return from;
    }
    let alpha = from.w.lerp(to.w, share);
    let hue_share = if alpha > 0.0 { share * to.w / alpha } else { share };
    let css = |color: Color| csscolorparser::Color::new(color.x, color.y, color.z, 1.0);
    let mixed = css(from).interpolate_oklab(&css(to), hue_share);
    Color::new(mixed.r, mixed.g, mixed.b, alpha).clamp(Color::ZERO, Color::ONE)
}

/// Evenly spaced stops, sampled once so that a look-up costs no colour conversion.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient(Vec<Color>);

impl Default for Gradient {
    fn default() -> Self {
        Self::new(&[])
    }
}

impl Gradient {
    const SAMPLES_PER_STOP: usize = 16;

    pub fn new(stops: &[Color]) -> Self {
        let between = |pair: &[Color]| {
            let (from, to) = (pair[0], pair[1]);
            (0..Self::SAMPLES_PER_STOP).map(move |i| mix(from, to, i as f32 / Self::SAMPLES_PER_STOP as f32))
        };
        let last = stops.last().copied().unwrap_or_default();
        Self(stops.windows(2).flat_map(between).chain([last]).collect())
    }

    /// The colour at `tone`, from 0 at the first stop to 1 at the last.
    pub fn at(&self, tone: f32) -> Color {
        let last = self.0.len() - 1;
        let place = tone.clamp(0.0, 1.0) * last as f32;
        let index = place as usize;
        self.0[index].lerp(self.0[(index + 1).min(last)], place - index as f32)
    }

    pub fn is_flat(&self) -> bool {
        self.0.iter().all(|color| *color == self.0[0])
    }

    /// The alpha of the most opaque stop.
    pub fn opacity(&self) -> f32 {
        self.0.iter().map(|color| color.w).fold(0.0, f32::max)
    }

    pub fn is_opaque(&self) -> bool {
        self.0.iter().all(|color| color.w > 0.999)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fill {
    /// A place in the depth gradient.
    Tone(f32),
    Color(Color),
}

impl Fill {
    pub fn color(self, gradient: &Gradient) -> Color {
        match self {
            Self::Tone(tone) => gradient.at(tone),
            Self::Color(color) => color,
        }
    }
}

/// From one channel of sRGB to linear light, by the standard's curve.
pub fn linear_exactly(value: f32) -> f32 {
    if value <= 0.040_45 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn encoded_exactly(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(2.4f32.recip()) - 0.055 }
}

/// From sRGB to linear light, by a cubic.
#[inline]
pub fn linear(color: Color) -> Vec3A {
    let value = Vec3A::from_vec4(color);
    value * (value * (value * 0.305_306 + 0.682_171) + 0.012_523)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_of_black_and_white_has_oklab_lightness_one_half() {
        let middle = Gradient::new(&[Color::W, Color::ONE]).at(0.5);
        // Lightness 0.5 is linear 0.125, which sRGB encodes as 99.
        assert_eq!(bytes(middle), [99, 99, 99, 255]);
    }

    #[test]
    fn fading_to_transparent_keeps_the_hue() {
        assert_eq!(bytes(mix(Color::new(1.0, 0.0, 0.0, 1.0), Color::ZERO, 0.5)), [255, 0, 0, 128]);
    }
}
