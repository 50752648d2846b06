//! Converts the widths that a grammar gives to those that are drawn, by scaling and tapering them.

use glam::FloatExt;

use super::Trace;

/// A grammar's widths are read as multiples of a step, unless the widest exceeds this fraction of the figure, as those
/// in *The Algorithmic Beauty of Plants* do.
pub const WIDEST_IN_STEPS: f64 = 0.55;
/// The widest line of a plant that has no thickness, over the plant's size.
const USUAL_THICKNESS: f64 = 0.03;
/// The width of an unbranched curve in 3D, over its mean step.
const TUBE: f64 = 0.3;

pub struct Widths {
    pub thickness: f64,
    pub taper: f64,
    /// Whether the grammar sets widths with `!(w)`.
    pub are_given: bool,
}

impl Widths {
    /// Sets the widths of the trace's lines. `tips` holds the path length at which each line's subtree ends, as a
    /// fraction of the longest path.
    pub fn apply(&self, trace: &mut Trace, tips: &[f32]) {
        let lines = &mut trace.lines;
        let widest = lines.iter().map(|line| line.widths[0]).fold(0.0, f64::max);
        let unit = if self.are_given { widest.max(1e-300) } else { 1.0 };
        let is_even = lines.iter().all(|line| line.widths[0] == widest);
        let step = lines.iter().map(|line| line.ends[0].distance(line.ends[1])).sum::<f64>()
            / lines.len().max(1) as f64;
        let (first, taper) = match () {
            () if self.thickness > 0.0 => (self.thickness * trace.size, self.taper),
            () if self.are_given && widest <= WIDEST_IN_STEPS * trace.size => (widest, self.taper),
            () if self.are_given => (USUAL_THICKNESS * trace.size, self.taper),
            () if !trace.is_branched => ((TUBE * step).min(2.0 * USUAL_THICKNESS * trace.size), self.taper),
            () => (
                0.6 * USUAL_THICKNESS * trace.size,
                if is_even && self.taper == 0.0 { 0.9 } else { self.taper },
            ),
        };
        trace.is_hairline = self.thickness == 0.0 && !self.are_given && !trace.has_volume;
        for (line, tip) in lines.iter_mut().zip(tips) {
            let width = line.widths[0] / unit * first;
            let slenderness = |way: f32| {
                if taper > 0.0 { 1.0.lerp(f64::from((tip - way).max(0.0)).powf(1.2), taper) } else { 1.0 }
            };
            line.widths = [line.mount.way, line.end].map(|way| width * slenderness(way));
        }
        if !(trace.has_volume && trace.is_branched) {
            return;
        }
        // In space a limb narrows toward the widest that it bears, or each fork would be a knob.
        let mut borne = vec![0.0; lines.len()];
        for line in lines.iter() {
            if let Some(widest) = borne.get_mut(line.mount.bearer as usize) {
                *widest = line.widths[0].max(*widest);
            }
        }
        for (line, borne) in lines.iter_mut().zip(borne) {
            line.widths[1] = line.widths[1].min(borne.max(0.6 * line.widths[1]));
        }
    }
}
