//! The colours that `style.palette` supplies.

use super::settings::key;

/// The keys that a palette covers.
pub const KEYS: [&str; 6] = [
    key!(style.background),
    key!(style.ground),
    key!(style.trunk),
    key!(style.stops),
    key!(style.tips),
    key!(leaves.color),
];

/// TOML values, in the order of [`KEYS`].
#[rustfmt::skip]
const PALETTES: [(&str, [&str; 6]); 7] = [
    ("spring", ["['#9cc9ee', '#d9ecf5', '#fdf6e3']", "'#a3c96b'", "'#4d3624'", "['#6b5230']", "'#9ccb4a'", "['#7dbb3c', '#b5dc5a', '#d6e87a', '#f7c6d9']"]),
    ("summer", ["['#5b9bd8', '#a9d0ec', '#f3efd9']", "'#7fa94d'", "'#4a3220'", "['#5a4426']", "'#3f8f3a'", "['#2f7a32', '#4f9c38', '#86b941']"]),
    ("autumn", ["['#7c9fc0', '#e3d5bd', '#f8dcab']", "'#ab8a45'", "'#36241b'", "['#523120']", "'#d1661f'", "['#b3261a', '#e2621b', '#f3ae2b']"]),
    ("winter", ["['#6b83a6', '#b9c6d9', '#f1e4df']", "'#eef2f8'", "'#221d20'", "['#3a3339', '#6b6875']", "'#f4f8ff'", "['#d5e1f2', '#ffffff']"]),
    ("dusk", ["['#262a5c', '#a1517a', '#f9b26a']", "'#1e1526'", "'#150f1c'", "[]", "'#3a2140'", "['#1f1530', '#4d2749']"]),
    ("night", ["['#040714', '#11203d']", "'#070c18'", "'#33508f'", "['#3fa7c9']", "'#c8fff0'", "['#39c6c0', '#b9ffe3']"]),
    ("ink", ["'#f6f1e6'", "'none'", "'#17140f'", "[]", "'#4b463d'", "['#2b2822', '#7a7467']"]),
];

/// The TOML value that `palette` gives to `key`.
pub fn value(palette: &str, key: &str) -> Option<&'static str> {
    let (_, values) = PALETTES.iter().find(|(name, _)| *name == palette)?;
    Some(values[KEYS.iter().position(|covered| *covered == key)?])
}
