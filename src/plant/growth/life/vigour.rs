//! Shares a tree's vigour out among its buds, after Borchert and Honda.

use super::tree::Shoot;

/// A side limb's claim counts for so much beside that of the axis which bears it.
const SIDE_SHARE: f32 = 0.9;

/// `claims` are those of each shoot's own buds. Returns the vigour for each unit of claim there. At each fork,
/// what comes in is shared in full.
pub fn share(shoots: &[Shoot], living: &[u32], claims: &[f32], supply: f32) -> Vec<f32> {
    let weight = |shoot: &Shoot| if shoot.is_first { SIDE_SHARE } else { 1.0 };
    let (mut gathered, mut weighed) = (claims.to_vec(), claims.to_vec());
    for index in living.iter().skip(1).rev().map(|index| *index as usize) {
        let shoot = &shoots[index];
        gathered[shoot.parent as usize] += gathered[index];
        weighed[shoot.parent as usize] += weight(shoot) * gathered[index];
    }
    let mut rates = vec![0.0; claims.len()];
    for index in living.iter().map(|index| *index as usize).filter(|index| weighed[*index] > 0.0) {
        let shoot = &shoots[index];
        let rate = if index == 0 { supply } else { rates[shoot.parent as usize] * weight(shoot) };
        rates[index] = rate * gathered[index] / weighed[index];
    }
    rates
}
