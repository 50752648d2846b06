//! Completes a trace once the turtle has finished: normalises path lengths, and computes widths, hinges and LOD
//! rankings.

use super::ranking::Ranking;
use super::{Trace, widths::Widths};
use crate::rules::plan::foliage::Foliage;

impl Trace {
    /// Completes the trace. `ways` holds the path lengths, in scene units, to each line's base and tip, to each leaf
    /// site and to each face.
    pub fn finish(&mut self, ways: &[Vec<f64>; 3], widths: &Widths, seed: u64, foliage: Option<&Foliage>) {
        let longest = ways.iter().flatten().copied().fold(1e-200, f64::max);
        let share = |way: &f64| (way / longest) as f32;
        for (line, way) in self.lines.iter_mut().zip(ways[0].as_chunks::<2>().0) {
            [line.mount.way, line.end] = way.each_ref().map(share);
        }
        self.leaf_sites
            .iter_mut()
            .zip(&ways[1])
            .for_each(|(leaf_site, way)| leaf_site.mount.way = share(way));
        self.faces.iter_mut().zip(&ways[2]).for_each(|(face, way)| face.mount.way = share(way));
        self.longest = longest;
        self.is_branched = self.items().any(|item| self.mount(item).nesting > 0) && !self.lines.is_empty();

        // For each line, the path length at which its subtree ends, as a fraction of the longest path.
        let mut tips: Vec<f32> = self.lines.iter().map(|line| line.end).collect();
        for (index, line) in self.lines.iter().enumerate().rev() {
            let own = tips[index];
            if let Some(tip) = tips.get_mut(line.mount.bearer as usize) {
                *tip = tip.max(own);
            }
        }
        widths.apply(self, &tips);
        self.articulate(&tips, seed);
        if self.has_volume {
            self.rank(foliage);
        }
    }

    fn rank(&mut self, foliage: Option<&Foliage>) {
        let bunch = foliage
            .map_or(0.0, |foliage| foliage.size * f64::from(foliage.count as f32 * foliage.area()).sqrt());
        // A thick line must stay, however short, or a trunk would have gaps.
        let line =
            |line: &super::Line| line.ends[0].distance(line.ends[1]).max(8.0 * line.widths[0]) / self.size;
        self.rankings = [
            Ranking::new(self.lines.iter().map(line), 1.0),
            Ranking::new(self.leaf_sites.iter().map(|leaf_site| bunch * leaf_site.size / self.size), 2.0),
            Ranking::new(self.faces.iter().map(|face| face.area.sqrt() / self.size), 2.0),
        ];
    }
}
