//! Rewinds a skeleton to an earlier age, from the birth and death of each part. Wood stays where it grew: with age it
//! only lengthens and thickens.

use glam::FloatExt;

use super::lifespan::Lifespan;
use super::organs::set::OrganSet;
use super::skeleton::{Piece, Skeleton};
use crate::color::Fill;
use crate::motion::smoothstep;

/// Radius of newly grown wood, as a fraction of its final radius.
const NEW_WOOD_RADIUS: f64 = 0.25;

impl Lifespan {
    fn is_alive_at(self, age: f32) -> bool {
        self.born < age && age < self.died
    }

    /// How far a leaf or a polygon has opened at `age`, from 0 to 1.
    fn unfolding(self, age: f32) -> f32 {
        if age >= self.grown { 1.0 } else { smoothstep(0.0, self.grown - self.born, age - self.born) }
    }
}

impl Piece {
    /// Shortens and thins the piece to what it was at `age`. `full_age` is the age at which it has its stored radii.
    fn rewind(&mut self, age: f32, full_age: f32) {
        let Lifespan { born, grown, .. } = self.lifespan;
        let share = f64::from((age - born) / (grown - born).max(1e-30)).min(1.0);
        let girth = |since: f32| {
            NEW_WOOD_RADIUS.lerp(1.0, ((age - since) / (full_age - since).max(1e-6)).clamp(0.0, 1.0).into())
        };
        self.curve = self.curve.until(share);
        self.radii = [self.radii[0] * girth(born), self.radii[0].lerp(self.radii[1], share) * girth(grown)];
        if let [Fill::Tone(base), Fill::Tone(tip)] = &mut self.fills {
            *tip = base.lerp(*tip, share as f32);
        }
    }
}

impl OrganSet {
    /// Keeps the clusters that are alive at `age`, as far as they have opened. `new_indexes` maps each piece of wood to
    /// its index among the surviving pieces.
    fn rewind(&mut self, age: f32, new_indexes: &[Option<u32>]) {
        self.clusters.retain(|cluster| cluster.lifespan.is_alive_at(age));
        let mut items = Vec::new();
        for cluster in &mut self.clusters {
            let (open, first) = (cluster.lifespan.unfolding(age), items.len());
            items.extend_from_slice(&self.items[cluster.items.start as usize..cluster.items.end as usize]);
            for item in &mut items[first..] {
                item.offset = (cluster.chord * item.at).lerp(item.offset, open);
                item.length *= open;
            }
            cluster.items = first as u32..items.len() as u32;
            cluster.twig = cluster.twig.and_then(|twig| new_indexes[twig as usize]);
        }
        self.items = items;
    }
}

impl Skeleton {
    /// The plant as it was at `age`, without the parts that are unborn or dead by then. An infinite age changes
    /// nothing.
    pub fn at(mut self, age: f32) -> Self {
        if age.is_infinite() {
            return self;
        }
        // Map each piece's index to its index among the surviving pieces.
        let mut count = 0;
        let index = |piece: &Piece| piece.lifespan.is_alive_at(age).then(|| (count += 1, count - 1).1);
        let new_indexes: Vec<Option<u32>> = self.wood.iter().map(index).collect();
        self.wood.retain(|piece| piece.lifespan.is_alive_at(age));
        for piece in &mut self.wood {
            piece.parent = piece.parent.and_then(|parent| new_indexes[parent as usize]);
            piece.rewind(age, self.age);
        }
        self.faces.retain(|face| face.lifespan.is_alive_at(age));
        for face in &mut self.faces {
            let (base, open) = (face.base, face.lifespan.unfolding(age).into());
            face.corners.iter_mut().for_each(|corner| *corner = base.lerp(*corner, open));
        }
        for set in &mut self.organs {
            set.rewind(age, &new_indexes);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use crate::plant::samples::skeleton;

    const PLANT: &str =
        "[lsystem]\naxiom = 'F(2)[&FL]F(2)L'\norder = 0\nthickness = 0.1\n[leaves]\nshape = 'leaf'";

    #[test]
    fn wood_lengthens_in_place_keeps_its_id_and_never_thins() {
        // The longest way is 4 steps, so at age a, all within 4a steps of the root has grown.
        let mut radius = 0.0;
        for (age, length, leaves) in [(0.25, 1.0, 0), (0.6, 2.8, 0), (0.8, 4.2, 3), (1.15, 5.0, 6)] {
            let young = skeleton(PLANT).at(age);
            let total: f64 = young.wood.iter().map(|piece| piece.curve.chord().length()).sum();
            assert!((total - length).abs() < 1e-5 && young.organs[0].items.len() == leaves, "{age}: {total}");
            assert!(
                young.wood.iter().all(|piece| piece.base == skeleton(PLANT).wood[piece.id as usize].base)
            );
            assert!(young.wood[0].radii[0] > radius);
            radius = young.wood[0].radii[0];
        }
    }

    #[test]
    fn what_has_died_is_gone_and_the_rest_keep_their_parents() {
        let mut plant = skeleton("[lsystem]\naxiom = 'F[&F]FF'\norder = 0");
        plant.wood[1].lifespan.died = 0.9;
        let family: Vec<_> = plant.at(0.95).wood.iter().map(|piece| (piece.id, piece.parent)).collect();
        assert_eq!(family, [(0, None), (2, Some(0)), (3, Some(1))]);
    }
}
