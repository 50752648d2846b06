//! A frame of a figure with volume: from the eye and the light to sorted quads.

pub mod aim;
pub mod approach;
mod bunch;
mod cover;
pub mod daylight;
pub mod eye;
mod foliage;
pub mod hull;
pub mod instances;
pub mod land;
pub mod setting;
pub mod shadow;
pub mod survey;
pub mod tuft;
mod wood;

use rayon::prelude::*;

use super::detail::Detail;
use super::region::Region;
use super::shot::Shot;
use cover::Cover;
use instances::{Batch, Core, Sheet};
use land::Land;
use setting::Setting;
use shadow::Shadow;
use survey::{Sight, Survey};
use tuft::Tuft;

/// It is filled again for each frame and keeps its memory.
#[derive(Default)]
pub struct Scenery {
    pub land: Land,
    pub shadow: Shadow,
    pub tuft: Option<Tuft>,
    pub cores: Vec<Core>,
    /// From the back to the front.
    pub sheets: Vec<Sheet>,
    /// The budget ran out, and something visible is missing.
    pub is_cut_short: bool,
    survey: Survey,
    cover: Cover,
    batches: Vec<Batch>,
    order: Vec<u64>,
}

impl Scenery {
    /// What is drawn is chosen for the whole picture, so that its regions meet without a seam.
    pub fn compose(&mut self, shot: &Shot, setting: &Setting, region: Region, detail: Detail) {
        let mut sight = Sight::new(shot, setting, region, detail);
        self.land = Land::new(shot, setting, &sight);
        self.tuft = shot.figure.plan.foliage().map(Tuft::new);
        self.is_cut_short = !self.survey.take(&mut sight, detail.budget);
        let (survey, cover, shadow) = (&mut self.survey, &mut self.cover, &mut self.shadow);
        let land = &self.land;
        rayon::join(
            || cover.measure(&sight, &mut survey.groups),
            || shadow.cast(shot, setting, &sight, land),
        );

        let parts = &self.survey.groups;
        self.batches.resize_with(parts.len(), Batch::default);
        self.batches.par_iter_mut().zip(parts).for_each(|(batch, parts)| {
            batch.clear();
            for part in parts {
                wood::paint(&sight, part, batch);
                foliage::paint(&sight, part, batch);
            }
        });
        let batches = &self.batches;
        self.cores.clear();
        self.cores.extend(batches.iter().flat_map(|batch| &batch.cores));
        self.cores.sort_by_key(Core::bark);
        sort(batches, &mut self.order, &mut self.sheets);
    }
}

/// A key by which values fall, and equal ones keep their order. Its low half is the index.
fn falling(value: f32, index: usize) -> u64 {
    let bits = value.to_bits();
    u64::from(if bits >> 31 == 0 { bits ^ 0x7fff_ffff } else { bits }) << 32 | index as u64
}

/// Gathers the batches' sheets, the deepest first. Equal ones keep their order.
fn sort(batches: &[Batch], order: &mut Vec<u64>, sorted: &mut Vec<Sheet>) {
    let mut starts = Vec::new();
    order.clear();
    for batch in batches {
        let start = order.len();
        starts.push(start);
        order.extend(batch.depths.iter().enumerate().map(|(index, depth)| falling(*depth, start + index)));
    }
    order.par_sort_unstable();
    let item = |key: &u64| {
        let index = *key as u32 as usize;
        let batch = starts.partition_point(|start| *start <= index) - 1;
        batches[batch].sheets[index - starts[batch]]
    };
    order.par_iter().with_min_len(4096).map(item).collect_into_vec(sorted);
}
