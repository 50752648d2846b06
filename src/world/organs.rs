//! Adds the organs, such as fruit, that trees bear beside their leaves. Each set is an instance of its own, with its
//! bearer's transform, pose and LOD, so that culling and drawing need not know of organs.

use std::collections::HashMap;

use super::World;
use super::instance::Instance;
use super::palette::Palette;
use crate::motion::season::TimeOfYear;

impl World {
    /// Adds an instance for each further organ set of each tree, if the set is in season.
    pub(super) fn add_organs(&mut self) {
        let (season, air) = (TimeOfYear::of(&self.shot.settings), self.shot.wind.air());
        // Trees that share the palette of their leaves also share the palette of each other set.
        let (mut known, mut instances) = (HashMap::new(), Vec::new());
        for bearer in &self.plants[..self.trees] {
            for organs in &bearer.mesh.organs {
                let palette = *known.entry((bearer.palette, organs.name)).or_insert_with(|| {
                    let (foliage, shift) = (Some(&organs.foliage), self.palettes[bearer.palette].shift);
                    self.palettes.push(Palette::new(foliage, season, shift).fluttering(foliage, air));
                    self.palettes.len() - 1
                });
                let leafiness = self.palettes[palette].leafiness();
                if leafiness > 0.0 {
                    instances.push(Instance {
                        mesh: organs.mesh.clone(),
                        palette,
                        leafiness,
                        ..bearer.clone()
                    });
                }
            }
        }
        self.plants.extend(instances);
    }
}
