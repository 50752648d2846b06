//! The rates at which a held key repeats, in repeats per second.

/// For continuous values.
pub const GLIDING: f64 = 25.0;
/// For scale ratios, where a small step changes the figure a lot.
pub const RATIO: f64 = 12.0;
/// For lists and counts.
pub const STEPPING: f64 = 10.0;
/// For changes of the whole image.
pub const SWITCHING: f64 = 2.5;
