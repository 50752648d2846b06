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
        self.lay_out(nodes.collect(), false, age, walls)
    }

    /// The crown on which the simulation of `year` works. Where wood follows light it has only the standing shoots, so
    /// that a year's cost does not grow with the tree's past.
    pub fn present_crown(&mut self, year: u16, walls: &[Wall]) -> Crown {
        if !self.seedling.traits.model.wood_follows_light {
            return self.crown_at(year, walls);
        }
        self.slots.resize(self.shoots.len(), 0);
        let node = |(slot, index): (u32, &u32)| {
            let index = *index as usize;
            self.slots[index] = slot;
            Node { index, parent: self.slots[self.shoots[index].parent as usize] as usize }
        };
        let nodes = (0..).zip(&self.standing).map(node).collect();
        self.lay_out(nodes, true, year, walls)
    }

    /// The slots of a crown's living shoots.
    pub fn living(&self, crown: &Crown) -> Vec<usize> {
        (0..crown.nodes.len()).filter(|slot| self.shoots[crown.nodes[*slot].index].died == NEVER).collect()
    }

    /// What each shoot has in `ShootGeometry::pipes` that does not run on through its parent.
    pub fn pith_pipes(&self) -> f32 {
        PITH_PIPES * f32::from(self.seedling.traits.model.wood_follows_light)
    }

    /// Sums the pipes toward the root, and then places the shoots from the root outward. If `nodes` lacks the fallen
    /// shoots, their pipes are taken from `Shoot::shed_pipes`.
    fn lay_out(&self, nodes: Vec<Node>, lacks_fallen: bool, age: u16, walls: &[Wall]) -> Crown {
        let traits = &self.seedling.traits;
        let mut geometry = vec![ShootGeometry { kept: 1.0, ..ShootGeometry::default() }; nodes.len()];
        for (slot, node) in nodes.iter().enumerate().rev() {
            let shoot = &self.shoots[node.index];
            geometry[slot].pipes += self.pipe(shoot, age) + if lacks_fallen { shoot.shed_pipes } else { 0.0 };
            if slot > 0 {
                geometry[node.parent].pipes += geometry[slot].pipes;
            }
            geometry[slot].pipes += self.pith_pipes();
        }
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
