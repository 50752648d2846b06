//! Estimates how many pixels an iterated function system lights, and how many steps of the chaos game that takes.
//!
//! For maps that share one ratio, the rounds and the pixels are from Yunak, Strykhaliuk, Klymash and Shpur,
//! "Construction of the fractal image of the 'Cantor dust' type, using a randomized system of iterating functions".

use glam::{DVec2, UVec2};

use super::map::{Map, stretch};
use super::{System, sample};

/// The share of the pixels that `points = "auto"` sets out to light.
pub const COVERAGE: f64 = 0.999;

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// Rounds until a piece is one pixel.
    pub iterations: f64,
    pub pixels: f64,
}

impl Estimate {
    /// Steps after which a share `coverage` of the pixels is lit, if all are equally likely.
    pub fn points(self, coverage: f64) -> f64 {
        -self.pixels * (1.0 - coverage).ln()
    }
}

impl System {
    /// The estimate for a frame that covers `area` pixels. `None` where the maps have no area, or do not shrink it.
    pub fn estimate(&self, area: f64) -> Option<Estimate> {
        let kept: f64 = self.maps.iter().map(Map::area).sum();
        let iterations = area.max(1.0).ln() / (self.maps.len() as f64 / kept).ln();
        (kept > 0.0 && iterations.is_finite() && iterations >= 0.0)
            .then(|| Estimate { iterations, pixels: area * kept.powf(iterations) })
    }

    /// The steps that `points = "auto"` spends on a frame that covers `area` pixels.
    pub fn enough_points(&self, area: f64) -> f64 {
        let counted = self.attractor.lit_pixels(area);
        let estimate = self.estimate(area).unwrap_or(Estimate { iterations: 8.0, pixels: counted });
        // The formula goes far astray for flat or overlapping maps, where the count of cells does not.
        let pixels = estimate
            .pixels
            .clamp(if self.is_solid { 0.8 } else { 0.5 } * counted, (1.5 * counted).min(area.max(1.0)));
        // A pixel that each round makes rarer by a factor takes longer to hit by its power.
        let used: Vec<&Map> = self.maps.iter().filter(|map| map.weight > 0.0).collect();
        let share = |map: &Map| map.area().powf(self.attractor.box_dimension / 2.0).max(1e-6);
        let total: f64 = used.iter().map(|map| share(map)).sum();
        let rarity: f64 = used.iter().map(|map| (share(map) / total).powi(2) / map.weight).sum();
        let is_even = used.iter().all(|map| (map.weight * used.len() as f64 - 1.0).abs() < 1e-6);
        let raise = rarity.powf(estimate.iterations) * if is_even { 1.0 } else { 4.0 };
        let raise = if self.is_solid { raise.clamp(1.0, 32.0) } else { raise.clamp(1.0, 1.5) };
        Estimate { pixels, ..estimate }.points(COVERAGE) * raise
    }

    /// How many pixels of a picture of `size`, filled by the frame, a solid game lights.
    pub fn measure(&self, size: UVec2) -> usize {
        let (low, high) = self.attractor.frame();
        let scale = size.as_dvec2() / (high - low).max(DVec2::splat(1e-300));
        let system = Self { is_solid: true, ..self.clone() };
        let area = ((self.attractor.high - self.attractor.low) * scale).element_product();
        let points = self.points.unwrap_or_else(|| system.enough_points(area));
        let mut lit = vec![0u64; (size.x as usize * size.y as usize).div_ceil(64)];
        for (point, _) in sample::orbit(&self.maps, self.seed).take(points as usize) {
            let place = (self.projection.apply(point) - low) * scale;
            let is_clear = (place.fract_gl() - 0.5).abs().max_element() <= 0.5 - self.edge_px();
            if is_clear && place.min_element() >= 0.0 && place.cmplt(size.as_dvec2()).all() {
                let pixel = place.y as usize * size.x as usize + place.x as usize;
                lit[pixel / 64] |= 1 << (pixel % 64);
            }
        }
        lit.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// In a solid picture, points nearer than this to a pixel's edge are dropped, as rounding may have
    /// carried them over it. Flat maps are exempt: all their points may lie on an edge.
    pub fn edge_px(&self) -> f64 {
        if self.maps.iter().all(|map| map.area() > 0.0) { 1.0 / 1024.0 } else { 0.0 }
    }

    /// The similarity dimension, if every map shrinks all directions alike.
    pub fn dimension(&self) -> Option<f64> {
        let ratio = |map: &Map| {
            let ratio = stretch(map.linear());
            ((ratio * ratio - map.area()).abs() < 1e-4 * ratio * ratio).then_some((ratio, 1.0))
        };
        let ratios: Option<Vec<_>> = self.maps.iter().map(ratio).collect();
        similarity_dimension(&ratios.filter(|_| !self.projection.is_spatial())?)
    }
}

/// Solves Moran's equation: the dimension D for which the sum of chance × ratio^D is 1.
pub fn similarity_dimension(ratios_and_chances: &[(f64, f64)]) -> Option<f64> {
    let sum = |dimension: f64| {
        ratios_and_chances.iter().map(|(ratio, chance)| chance * ratio.powf(dimension)).sum::<f64>()
    };
    if sum(0.0) < 1.0 || ratios_and_chances.iter().any(|(ratio, _)| *ratio >= 1.0) {
        return None;
    }
    let halve = |(low, high): (f64, f64), _| {
        let middle = f64::midpoint(low, high);
        if sum(middle) > 1.0 { (middle, high) } else { (low, middle) }
    };
    Some((0..100).fold((0.0, 1e6), halve).0)
}
