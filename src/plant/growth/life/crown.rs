//! A tree's wood at one whole age: a list of its shoots, with the position and the thickness of each. Lengths are in
//! centimetres.
//!
//! A shoot's "index" is its place in the tree's history, and its "slot" is its place in a `Crown`.

use glam::{Vec3, Vec3Swizzles};

use super::stages;
use super::tree::{NEVER, Tree, radius};
use crate::rules::plan::site::Wall;

/// A limb of this radius has half of its species' full sag.
const SAGGING_CM: f32 = 2.5;
/// Where wood follows light, a shoot's pith makes it as thick as this many pipes do, however little it has gathered.
const PITH_PIPES: f32 = 0.7;

/// A shoot's place in the branching.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The shoot's index in `Tree::shoots`.
    pub index: usize,
    /// The parent's slot. Slot 0 is its own parent.
    pub parent: usize,
}

/// A shoot's geometry at one whole age.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShootGeometry {
    pub base: Vec3,
    pub tip: Vec3,
    /// The pipes through the shoot: those of its own leaves and of every shoot that it has ever borne.
    pub pipes: f32,
    /// The fraction of the shoot's length that cuts have left.
    pub kept: f32,
}

impl ShootGeometry {
    pub fn radius(&self) -> f32 {
        radius(self.pipes)
    }

    /// The point at the fraction `at` along the shoot.
    pub fn point(&self, at: f32) -> Vec3 {
        self.base.lerp(self.tip, at)
    }
}

/// Both lists are by slot, with parents before their children.
#[derive(Clone)]
pub struct Crown {
    pub nodes: Vec<Node>,
    pub geometry: Vec<ShootGeometry>,
}

impl Crown {
    /// The slot of the shoot with this index, if it is listed.
    pub fn slot(&self, index: u32) -> Option<usize> {
        self.nodes.binary_search_by_key(&(index as usize), |node| node.index).ok()
    }
}

impl Tree {
    /// Every shoot born before `age`, so that slots are indices. Shoots that fell over a year earlier have pipes but no
    /// position.
    pub fn crown_at(&self, age: u16, walls: &[Wall]) -> Crown {
        let shoots = &self.shoots[..self.shoots.partition_point(|shoot| shoot.born < age)];
        let nodes =
            shoots.iter().enumerate().map(|(index, shoot)| Node { index, parent: shoot.parent as usize });
        self.lay_out(nodes.collect(), &self.all_pipes(age), age, walls)
    }

    /// The indices of the shoots on which the simulation of `year` works. Without `Model::wood_follows_light` it also
    /// reads the wounds of those that fell in the year before.
    pub fn present(&self, year: u16) -> Vec<u32> {
        if self.seedling.traits.model.wood_follows_light {
            return self.standing.clone();
        }
        (0..)
            .zip(&self.shoots)
            .filter(|(_, shoot)| year <= shoot.fell.saturating_add(1))
            .map(|(index, _)| index)
            .collect()
    }

    /// The crown of the `present` shoots, whose places in that list are in `Tree::slots`. Where wood follows light, its
    /// cost does not grow with the tree's past.
    pub fn present_crown(&self, present: &[u32], year: u16, walls: &[Wall]) -> Crown {
        let node = |index: &u32| {
            let index = *index as usize;
            Node { index, parent: self.slots[self.shoots[index].parent as usize] as usize }
        };
        let nodes: Vec<Node> = present.iter().map(node).collect();
        let pipes = if self.seedling.traits.model.wood_follows_light {
            let own =
                |node: &Node| self.pipe(&self.shoots[node.index], year) + self.shoots[node.index].shed_pipes;
            let mut pipes: Vec<f32> = nodes.iter().map(own).collect();
            for (slot, node) in nodes.iter().enumerate().skip(1).rev() {
                pipes[node.parent] += pipes[slot];
            }
            pipes
        } else {
            let all = self.all_pipes(year);
            nodes.iter().map(|node| all[node.index]).collect()
        };
        self.lay_out(nodes, &pipes, year, walls)
    }

    /// The pipes through every shoot born before `age`, summed toward the root.
    fn all_pipes(&self, age: u16) -> Vec<f32> {
        let mut pipes = vec![0.0; self.shoots.partition_point(|shoot| shoot.born < age)];
        for (index, shoot) in self.shoots[..pipes.len()].iter().enumerate().rev() {
            pipes[index] += self.pipe(shoot, age);
            if index > 0 {
                pipes[shoot.parent as usize] += pipes[index];
            }
        }
        pipes
    }

    /// The slots of a crown's living shoots.
    pub fn living(&self, crown: &Crown) -> Vec<usize> {
        (0..crown.nodes.len()).filter(|slot| self.shoots[crown.nodes[*slot].index].died == NEVER).collect()
    }

    /// What each shoot has in `ShootGeometry::pipes` that does not run on through its parent.
    pub fn pith_pipes(&self) -> f32 {
        PITH_PIPES * f32::from(self.seedling.traits.model.wood_follows_light)
    }

    /// Places the shoots from the root outward. `pipes` has those of each slot.
    fn lay_out(&self, nodes: Vec<Node>, pipes: &[f32], age: u16, walls: &[Wall]) -> Crown {
        let (traits, pith) = (&self.seedling.traits, self.pith_pipes());
        let unplaced =
            |pipes: &f32| ShootGeometry { pipes: pipes + pith, kept: 1.0, ..ShootGeometry::default() };
        let mut geometry: Vec<ShootGeometry> = pipes.iter().map(unplaced).collect();
        for (slot, node) in nodes.iter().enumerate() {
            let shoot = &self.shoots[node.index];
            if age > shoot.fell.saturating_add(1) {
                continue;
            }
            let radius = geometry[slot].radius();
            let base = if slot == 0 { self.seedling.foot } else { geometry[node.parent].point(shoot.at) };
            // Sag: the more a limb bears, the further it is pressed down from the slope at which it grew.
            let sag = traits.sag * radius / (radius + SAGGING_CM) + stages::sinking(traits, radius);
            let slope = sag * f32::from(shoot.order > 0);
            let mut tip = base + shoot.chord - Vec3::Y * slope * shoot.chord.xz().length();
            tip.y = tip.y.max(radius.min(base.y));
            for wall in walls {
                // A limb that would sag into a wall rests on its top.
                if wall.holds(tip, 0.0) {
                    tip.y = wall.0[1].y;
                }
            }
            (geometry[slot].base, geometry[slot].tip) = (base, tip);
        }
        let mut crown = Crown { nodes, geometry };
        for wound in self.wounds.iter().filter(|wound| wound.year < age) {
            if let Some(slot) = crown.slot(wound.shoot) {
                crown.geometry[slot].kept = crown.geometry[slot].kept.min(wound.at);
            }
        }
        crown
    }
}
