//! The weights with which a model's vertices follow its bones.

use crate::plant::rig::{Bone, SkinBinding};

/// Up to four bones, with weights that add up to 1.
#[derive(Clone, Copy, Debug)]
pub struct Skin(pub [(u16, f32); 4]);

impl Skin {
    /// With the weights as bytes that add up to 255. Those that round to nothing have no bone.
    pub fn packed(self) -> [Option<(u16, u8)>; 4] {
        let mut weights = self.0.map(|(_, weight)| (weight * 255.0) as u8);
        weights[0] = 255 - weights[1] - weights[2] - weights[3];
        std::array::from_fn(|slot| (weights[slot] > 0).then_some((self.0[slot].0, weights[slot])))
    }
}

/// A joint of a model is rigid. So along a bone that flexes, the weight passes over from those that bear it.
pub struct Skins<'a> {
    bones: &'a [Bone],
    is_joint: Vec<bool>,
    at_heads: Vec<Skin>,
}

/// Marks the ground, and as many of the bones that bear the most as make `most` with it.
fn greatest(bones: &[Bone], most: usize) -> Vec<bool> {
    let mut sizes: Vec<f64> = bones.iter().map(|bone| bone.chord.length()).collect();
    for (index, bone) in bones.iter().enumerate().skip(1).rev() {
        let parent = bone.parent as usize;
        sizes[parent] = sizes[parent].max(sizes[index] + bone.head.distance(bones[parent].head));
    }
    let mut order: Vec<usize> = (0..bones.len()).collect();
    order.sort_by(|a, b| sizes[*b].total_cmp(&sizes[*a]));
    let mut is_joint = vec![false; bones.len()];
    order.iter().take(most).for_each(|index| is_joint[*index] = true);
    is_joint
}

impl<'a> Skins<'a> {
    /// What is on the other bones rides on the nearest of the `max_joints` toward the ground.
    pub fn new(bones: &'a [Bone], max_joints: usize) -> Self {
        let mut skins = Self {
            bones,
            is_joint: greatest(bones, max_joints),
            at_heads: vec![Skin([(0, 1.0), (0, 0.0), (0, 0.0), (0, 0.0)])],
        };
        for bone in &bones[1..] {
            skins.at_heads.push(skins.of(SkinBinding { bone: bone.parent, at: [bone.at; 2] }, 0.0));
        }
        skins
    }

    /// At a share of the way along a part.
    pub fn of(&self, binding: SkinBinding, share: f32) -> Skin {
        let (index, bone) = (binding.bone as usize, binding.bone as u16);
        let own = if self.bones[index].is_flexible { binding.along(share) } else { 1.0 };
        if own == 0.0 || !self.is_joint[index] {
            return self.at_heads[index];
        }
        let mut bones = self.at_heads[index].0.map(|(other, weight)| (other, weight * (1.0 - own)));
        let slot = bones.iter().position(|(other, weight)| *other == bone && *weight > 0.0).unwrap_or(3);
        bones[slot] = (bone, bones[slot].1 + own);
        bones.sort_by(|a, b| b.1.total_cmp(&a.1));
        Skin(bones)
    }
}
