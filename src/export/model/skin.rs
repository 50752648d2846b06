//! The weights with which a model's vertices follow its bones.

use crate::plant::rig::{Bone, Grip};

/// Up to four bones, with weights that add up to 1.
#[derive(Clone, Copy, Debug)]
pub struct Skin(pub [(u16, f32); 4]);

/// A joint of a model is rigid. So along a bone that flexes, the weight passes over from those that bear it.
pub struct Skins<'a> {
    bones: &'a [Bone],
    at_heads: Vec<Skin>,
}

impl<'a> Skins<'a> {
    pub fn new(bones: &'a [Bone]) -> Self {
        let mut skins = Self { bones, at_heads: vec![Skin([(0, 1.0), (0, 0.0), (0, 0.0), (0, 0.0)])] };
        for bone in &bones[1..] {
            skins.at_heads.push(skins.of(Grip { bone: bone.parent, at: [bone.at; 2] }, 0.0));
        }
        skins
    }

    /// At a share of the way along a part.
    pub fn of(&self, grip: Grip, share: f32) -> Skin {
        let (index, bone) = (grip.bone as usize, grip.bone as u16);
        let own = if self.bones[index].is_supple { grip.along(share) } else { 1.0 };
        if own == 0.0 {
            return self.at_heads[index];
        }
        let mut bones = self.at_heads[index].0.map(|(other, weight)| (other, weight * (1.0 - own)));
        let slot = bones.iter().position(|(other, weight)| *other == bone && *weight > 0.0).unwrap_or(3);
        bones[slot] = (bone, bones[slot].1 + own);
        bones.sort_by(|a, b| b.1.total_cmp(&a.1));
        Skin(bones)
    }
}
