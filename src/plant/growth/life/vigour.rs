//! Distributes a tree's vigour (its resource for growth) among its buds, after the Borchert-Honda model. The buds'
//! claims are summed from the tips to the root, and vigour then flows back out, split at each fork by those sums.

use super::tree::Shoot;

/// Apical control: the weight of a side branch's claim, relative to that of the axis that bears it.
const SIDE_SHARE: f32 = 0.9;

/// Returns, for each shoot, the vigour that its buds receive per unit of claim.
///
/// `claims` holds the total claim of each shoot's own buds, `living` lists parents before children, and `supply` is the
/// vigour per unit of claim that enters the trunk. Each fork passes on all that it receives.
pub fn share(shoots: &[Shoot], living: &[u32], claims: &[f32], supply: f32) -> Vec<f32> {
    let weight = |shoot: &Shoot| if shoot.starts_branch { SIDE_SHARE } else { 1.0 };
    // Both sum the claims of a shoot's subtree. In `weighed`, its own side branches count by `SIDE_SHARE`.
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
