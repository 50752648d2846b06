//! Crown shyness: where two trees or two boughs meet, the wind rubs their twigs together. That counts as shade, and so
//! gathers the foliage into masses with gaps between them.

use glam::Vec3;

use super::crown::Crown;
use super::light::{Light, Owners};
use super::tree::Tree;
use crate::motion::smoothstep;

/// The fraction of its light that counts for a twig that rubs against another tree.
const CHAFED_LIGHT: f32 = 0.45;
/// A branch counts as a bough if its pipes (see `ShootGeometry::pipes`) exceed a fraction of the trunk's, plus a least
/// number. The second pair holds with life stages.
const BOUGH_PIPES: [[f32; 2]; 2] = [[0.007, 400.0], [0.008, 1000.0]];
/// With life stages, a twig that strays sideways from its bough's mass is exposed to the wind. It loses up to this share
/// of its light, between these multiples of the mass's root-mean-square radius.
const STRAY_LOSS: f32 = 0.8;
const STRAY_RADII: [f32; 2] = [1.45, 2.0];

/// A leafy shoot.
struct Twig {
    slot: usize,
    /// The number of its bough, from 0.
    bough: usize,
    /// The block of the light grid in which the shoot ends.
    block: usize,
}

/// The foliage of one bough.
#[derive(Clone, Copy, Default)]
struct Mass {
    /// Where the bough starts.
    base: Vec3,
    count: f32,
    /// The sum of the twigs' offsets from `base`.
    sum: Vec3,
}

/// For each twig, its distance from the line through its bough's base and centroid, over the root mean square of that
/// distance on its bough. `ends` has the twigs' positions.
fn straying(twigs: &[Twig], ends: impl Fn(usize) -> Vec3, mut masses: Vec<Mass>) -> Vec<f32> {
    for twig in twigs {
        let mass = &mut masses[twig.bough];
        (mass.count, mass.sum) = (mass.count + 1.0, mass.sum + ends(twig.slot) - mass.base);
    }
    let axes: Vec<Vec3> = masses.iter().map(|mass| mass.sum.normalize_or(Vec3::Y)).collect();
    let square =
        |twig: &Twig| (ends(twig.slot) - masses[twig.bough].base).cross(axes[twig.bough]).length_squared();
    let (squares, mut sums) = (twigs.iter().map(square).collect::<Vec<f32>>(), vec![1e-3; masses.len()]);
    for (twig, square) in twigs.iter().zip(&squares) {
        sums[twig.bough] += square;
    }
    twigs
        .iter()
        .zip(squares)
        .map(|(twig, square)| (square * masses[twig.bough].count / sums[twig.bough]).sqrt())
        .collect()
}

impl Tree {
    /// The light that counts for each living shoot, by slot. `trees` marks where different trees touch.
    pub fn lights(
        &self,
        year: u16,
        crown: &Crown,
        living: &[usize],
        light: &Light,
        trees: &Owners,
    ) -> Vec<f32> {
        let traits = &self.seedling.traits;
        let (mut lights, mut boughs) = (vec![0.0; crown.nodes.len()], vec![0; crown.nodes.len()]);
        let (mut owners, mut twigs, mut masses) =
            (Owners::new(light), Vec::with_capacity(living.len()), Vec::new());
        let [share, least] = BOUGH_PIPES[usize::from(traits.model.has_life_stages)];
        for &slot in living {
            let (node, form) = (crown.nodes[slot], &crown.geometry[slot]);
            let (shoot, (brightness, block)) = (&self.shoots[node.index], light.sample(self.end(form)));
            lights[slot] = brightness * if trees.is_shared(block) { CHAFED_LIGHT } else { 1.0 };
            boughs[slot] = boughs[node.parent];
            if slot == 0 || (shoot.starts_branch && form.pipes > share * crown.geometry[0].pipes + least) {
                boughs[slot] = masses.len();
                masses.push(Mass { base: form.base, ..Mass::default() });
            }
            if shoot.leaves_in(year) > 0.0 {
                owners.claim(block, boughs[slot] as u32 + 1);
                twigs.push(Twig { slot, bough: boughs[slot], block });
            }
        }
        for twig in twigs.iter().filter(|twig| owners.is_shared(twig.block)) {
            lights[twig.slot] *= 1.0 - traits.shyness;
        }
        if traits.model.has_life_stages && traits.shyness > 0.0 {
            // Bough 0 is the trunk, whose twigs are the whole crown of a sapling.
            twigs.retain(|twig| twig.bough > 0);
            let distances = straying(&twigs, |slot| self.end(&crown.geometry[slot]), masses);
            for (twig, distance) in twigs.iter().zip(distances) {
                lights[twig.slot] *=
                    1.0 - STRAY_LOSS * traits.shyness * smoothstep(STRAY_RADII[0], STRAY_RADII[1], distance);
            }
        }
        lights
    }
}
