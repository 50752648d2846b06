//! A frame of a figure with volume: from the eye and the light to sorted quads.

mod bunch;
mod cover;
pub mod daylight;
mod distant;
mod falling;
mod foliage;
pub mod instances;
pub mod land;
pub mod light;
mod meadow;
pub mod pictures;
pub mod shadow;
pub mod sight;
pub mod sky;
pub mod specimen;
mod survey;
mod traced;
pub mod tuft;
pub mod turf;
mod waves;
mod wood;

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::detail::Detail;
use super::region::Region;
use crate::rules::plan::ENDLESS;
use crate::shot::Shot;
use crate::shot::stage::Stage;
use cover::Cover;
use instances::{Batch, Core, Sheet};
use land::Land;
use pictures::Picture;
use shadow::Shadow;
use sight::Sight;
use survey::Survey;
use tuft::Tuft;

/// The grain is doubled so many times before a frame is given up.
const COARSENINGS: u32 = 2;

/// It is filled again for each frame and keeps its memory.
#[derive(Default)]
pub struct Scenery {
    pub land: Land,
    pub shadow: Shadow,
    /// What the columns of the sheet of tufts must hold.
    pub pictures: Vec<(u8, Picture)>,
    pub cores: Vec<Core>,
    /// From the back to the front.
    pub sheets: Vec<Sheet>,
    /// The budget ran out, and something visible is missing.
    pub is_cut_short: bool,
    /// In place of all else, the picture is this bark, unrolled and unlit.
    pub swatch: Option<crate::scene::settings::Bark>,
    /// No tree is in the region.
    pub is_blank: bool,
    survey: Survey,
    cover: Cover,
    batches: Vec<Batch>,
    order: Vec<u64>,
}

impl Scenery {
    /// What is drawn is chosen for the whole picture, so that its regions meet without a seam.
    pub fn compose(&mut self, shot: &Shot, stage: &Stage, region: Region, detail: Detail) {
        let mut sights: Vec<_> =
            (0..stage.specimens.len()).map(|kind| Sight::new(shot, stage, kind, region, detail)).collect();
        self.land = Land::new(shot, stage, &sights[0]);
        let tufts = sights
            .iter()
            .filter_map(|sight| Some((sight.kind, Picture::Tufts(Tuft::new(sight.figure.plan.foliage()?)))));
        self.pictures = tufts.collect();
        self.pictures.extend((shot.settings.ground.grass > 0.0).then_some((pictures::GRASS, Picture::Grass)));
        self.pictures.extend((shot.settings.sky.clouds > 0.0).then_some((pictures::CLOUDS, Picture::Clouds)));

        let plants = waves::plants(shot, stage, &sights[0], &self.land);
        let (survey, cover, shadow, land) = (&mut self.survey, &mut self.cover, &mut self.shadow, &self.land);
        let mut scenic = Batch::default();
        for attempt in 0..=COARSENINGS {
            let walk = || waves::walk(&sights, stage, &plants, detail.budget.min(400_000), survey, cover);
            let rest = || {
                shadow.cast(shot, stage, &sights, &plants, land);
                scenic.clear();
                meadow::paint(&sights, stage, land, shadow, &mut scenic);
                falling::paint(&sights, stage, &plants, &mut scenic);
                sky::paint_clouds(&sights[0], stage, land, &mut scenic);
            };
            self.is_cut_short = !rayon::join(walk, rest).0;
            if !self.is_cut_short || attempt == COARSENINGS {
                break;
            }
            for sight in &mut sights {
                sight.grain *= 2.0;
            }
        }

        let groups = self.survey.groups();
        self.batches.pop();
        self.batches.resize_with(groups.len(), Batch::default);
        let most_fill = detail.most_fill_px(region);
        let most_sheets = 3 * detail.budget;
        let (sheets, fill) = (AtomicUsize::new(0), AtomicU64::new(0));
        let is_spent = || sheets.load(Relaxed) > most_sheets || fill.load(Relaxed) as f64 > most_fill;
        self.batches.par_iter_mut().zip(groups).for_each(|(batch, parts)| {
            batch.clear();
            for parts in parts.chunks(32).take_while(|_| !is_spent()) {
                let before = batch.sheets.len();
                for part in parts {
                    let sight = &sights[usize::from(part.kind)];
                    if let Some(trace) = sight.figure.plan.trace() {
                        traced::paint(sight, trace, part, batch);
                    } else {
                        wood::paint(sight, part, wood::Finish::default(), batch);
                        foliage::paint(sight, part, batch);
                    }
                }
                let area = |sheet: &Sheet| sheet.area().min(region.size.as_vec2().element_product());
                sheets.fetch_add(batch.sheets.len() - before, Relaxed);
                fill.fetch_add(batch.sheets[before..].iter().map(area).sum::<f32>() as u64, Relaxed);
            }
        });
        // Parts that never shrink, and never end, cannot be stood in for.
        let is_boundless =
            |sight: &Sight| sight.figure.tiers.last == ENDLESS && sight.figure.tiers.shrinkage(1) >= 1.0;
        self.is_cut_short |= is_spent() || sights.iter().any(is_boundless);
        self.is_blank = self.batches.iter().all(|batch| batch.sheets.is_empty());
        self.batches.push(scenic);
        self.cores.clear();
        self.cores.extend(self.batches.iter().flat_map(|batch| &batch.cores));
        self.cores.sort_by_key(Core::bark);
        sort(&self.batches, &mut self.order, &mut self.sheets);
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
