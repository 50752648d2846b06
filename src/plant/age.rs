//! What a plant was at an earlier age. Wood stays where it grew, and only lengthens and thickens.

use glam::FloatExt;

use super::skeleton::{Life, Piece, Skeleton};
use crate::color::Fill;
use crate::motion::smoothstep;

/// New wood has this share of the radius that it will have.
const FIRST_GIRTH: f64 = 0.25;

impl Life {
    fn holds(self, age: f32) -> bool {
        self.born < age && age < self.died
    }

    /// How far a leaf or a polygon has opened.
    fn unfolding(self, age: f32) -> f32 {
        if age >= self.grown { 1.0 } else { smoothstep(0.0, self.grown - self.born, age - self.born) }
    }
}

impl Piece {
    /// `full_age` is that at which it has its listed radii.
    fn shorten(&mut self, age: f32, full_age: f32) {
        let Life { born, grown, .. } = self.life;
        let share = f64::from((age - born) / (grown - born).max(1e-30)).min(1.0);
        let girth = |since: f32| {
            FIRST_GIRTH.lerp(1.0, ((age - since) / (full_age - since).max(1e-6)).clamp(0.0, 1.0).into())
        };
        self.curve = self.curve.until(share);
        self.radii = [self.radii[0] * girth(born), self.radii[0].lerp(self.radii[1], share) * girth(grown)];
        if let [Fill::Tone(base), Fill::Tone(tip)] = &mut self.fills {
            *tip = base.lerp(*tip, share as f32);
        }
    }
}

impl Skeleton {
    pub fn at(mut self, age: f32) -> Self {
        if age.is_infinite() {
            return self;
        }
        let mut count = 0;
        let index = |piece: &Piece| piece.life.holds(age).then(|| (count += 1, count - 1).1);
        let indexes: Vec<Option<u32>> = self.wood.iter().map(index).collect();
        self.wood.retain(|piece| piece.life.holds(age));
        for piece in &mut self.wood {
            piece.parent = piece.parent.and_then(|parent| indexes[parent as usize]);
            piece.shorten(age, self.age);
        }
        self.faces.retain(|face| face.life.holds(age));
        for face in &mut self.faces {
            let (base, open) = (face.base, face.life.unfolding(age).into());
            face.corners.iter_mut().for_each(|corner| *corner = base.lerp(*corner, open));
        }
        self.clusters.retain(|cluster| cluster.life.holds(age));
        let mut leaves = Vec::new();
        for cluster in &mut self.clusters {
            let (open, first) = (cluster.life.unfolding(age), leaves.len());
            leaves.extend(&self.leaves[cluster.leaves.start as usize..cluster.leaves.end as usize]);
            for leaf in &mut leaves[first..] {
                let leaf: &mut super::skeleton::Leaf = leaf;
                leaf.offset = (cluster.chord * leaf.at).lerp(leaf.offset, open);
                leaf.length *= open;
            }
            cluster.leaves = first as u32..leaves.len() as u32;
            cluster.twig = cluster.twig.and_then(|twig| indexes[twig as usize]);
        }
        Self { leaves, ..self }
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
            assert!((total - length).abs() < 1e-5 && young.leaves.len() == leaves, "{age}: {total}");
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
        plant.wood[1].life.died = 0.9;
        let family: Vec<_> = plant.at(0.95).wood.iter().map(|piece| (piece.id, piece.parent)).collect();
        assert_eq!(family, [(0, None), (2, Some(0)), (3, Some(1))]);
    }
}
