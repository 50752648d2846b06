//! Distributes a tree's vigour (its resource for growth) among its buds, after the Borchert-Honda model. The buds'
//! claims are summed from the tips to the root, and vigour then flows back out, split at each fork by those sums.

use super::crown::Node;
use super::tree::Shoot;

/// Apical control: the weight of a side branch's claim, relative to that of the axis that bears it.
const SIDE_SHARE: f32 = 0.9;

/// Returns, for each slot of a crown, the vigour that its buds receive per unit of claim.
///
/// `claims` holds the total claim of each shoot's own buds, `living` lists parents before children, and `supply` is the
/// vigour per unit of claim that enters the trunk. Each fork passes on all that it receives.
pub fn share(shoots: &[Shoot], nodes: &[Node], living: &[usize], claims: &[f32], supply: f32) -> Vec<f32> {
    let weight = |slot: usize| if shoots[nodes[slot].index].starts_branch { SIDE_SHARE } else { 1.0 };
    // Both sum the claims of a shoot's subtree. In `weighed`, its own side branches count by `SIDE_SHARE`.
    let (mut gathered, mut weighed) = (claims.to_vec(), claims.to_vec());
    for &slot in living.iter().skip(1).rev() {
        gathered[nodes[slot].parent] += gathered[slot];
        weighed[nodes[slot].parent] += weight(slot) * gathered[slot];
    }
    let mut rates = vec![0.0; claims.len()];
    for &slot in living.iter().filter(|slot| weighed[**slot] > 0.0) {
        let rate = if slot == 0 { supply } else { rates[nodes[slot].parent] * weight(slot) };
        rates[slot] = rate * gathered[slot] / weighed[slot];
    }
    rates
}
