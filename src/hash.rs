//! Randomness as a hash of the seed and a branch's path.
//!
//! Nothing is drawn from a stream, so culling, threads or one more level leave every other branch
//! as it was. Saved scenes depend on these exact values.

/// The hash of child `index` of `parent`: one round of `SplitMix64`.
pub fn child(parent: u64, index: u64) -> u64 {
    let mut mixed = parent.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}

/// What a number is drawn for. Draws for different purposes are independent.
#[derive(Clone, Copy)]
pub enum Purpose {
    LodRank = 1,
    Angle,
    Length,
    Bow,
    Delay,
    Nearness,
    Tint,
    Swing,
    Roll,
    Gnarl,
    Fall,
    Snake,
}

/// A number from 0 up to 1.
pub fn unit(hash: u64, purpose: Purpose) -> f64 {
    let salted = hash ^ (purpose as u64).wrapping_mul(0xd6e8_feb8_6659_fd93);
    let mixed = (salted ^ (salted >> 29)).wrapping_mul(0x2545_f491_4f6c_dd1d ^ ((purpose as u64) << 33));
    f64::from((mixed >> 32) as u32) / 4_294_967_296.0
}

/// A number from -1 up to 1.
pub fn signed(hash: u64, purpose: Purpose) -> f64 {
    2.0 * unit(hash, purpose) - 1.0
}
