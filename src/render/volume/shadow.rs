//! The trees as the sun sees them at this moment, from which the ground takes its shadow.

use glam::{BVec3, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::land::Land;
use super::sight::Sight;
use crate::motion::smoothstep;
use crate::plant::growth::extent::{BoundingSphere, bounding_spheres};
use crate::plant::growth::recursive::stem::RestAndPosed;
use crate::shot::Shot;
use crate::shot::stage::Stage;
use crate::world::forest::Plant;

pub const SIDE: usize = 288;
/// In a forest the map reaches so many tree sizes from its middle.
pub const FOREST_REACH: f32 = 3.2;
const BUDGET: usize = 1000;

#[derive(Default)]
pub struct Shadow {
    /// The share of the sun that passes, row by row. Empty if no shadow is in view.
    pub texels: Vec<u8>,
    /// Each gives a coordinate in the texels, from 0 to 1, of a point whose unit is the hull's size.
    pub axes: [Vec4; 2],
    /// Left, bottom, right and top of all the ground that is darkened, in pixels.
    pub bounds: Vec4,
    /// The share of the sun beyond the map, into which its edges fade.
    pub beyond: f32,
    depths: Vec<f32>,
}

/// The ground about which a forest's map lies.
pub fn middle(land: &Land) -> Vec3 {
    (land.center - Vec3::from(land.axes.z_axis).with_y(0.0) * 0.8).with_y(0.0)
}

impl Shadow {
    /// The share of the sun that reaches a point. Twin of `sunlight` in `shaders/land.wgsl`.
    pub fn passed(&self, point: Vec3) -> f32 {
        if self.texels.is_empty() {
            return 1.0;
        }
        let place = Vec2::from(self.axes.map(|axis| axis.dot(point.extend(1.0))));
        let texel = (place * SIDE as f32 - 0.5).clamp(Vec2::ZERO, Vec2::splat(SIDE as f32 - 1.01));
        let (at, part) = (texel.y as usize * SIDE + texel.x as usize, texel.fract());
        let row =
            |at: usize| f32::from(self.texels[at]) * (1.0 - part.x) + f32::from(self.texels[at + 1]) * part.x;
        let within =
            if self.beyond < 1.0 { smoothstep(0.5, 0.38, (place - 0.5).abs().max_element()) } else { 1.0 };
        self.beyond + within * ((row(at) * (1.0 - part.y) + row(at + SIDE) * part.y) / 255.0 - self.beyond)
    }

    /// The shares of the sun and the sky on the ground.
    pub fn light(&self, land: &Land, point: Vec3) -> Vec2 {
        let under = (1.0 - point.xz().length_squared() / (1.7 * land.crown * land.crown + 1e-9)).max(0.0);
        Vec2::new(self.passed(point), (1.0 - 0.45 * under * under) * (0.6 + 0.4 * land.glimmer))
    }

    pub fn cast(&mut self, shot: &Shot, stage: &Stage, sights: &[Sight], plants: &[Plant], land: &Land) {
        self.texels.clear();
        let (sun, unit) = (stage.sun.with_y(stage.sun.y.max(0.03)).normalize(), stage.hull.size());
        let is_forest = shot.settings.forest.count > 0;
        let [low, high] = if is_forest {
            [-1.0, 1.0].map(|side| middle(land) + Vec3::new(FOREST_REACH, 0.15, FOREST_REACH) * side)
        } else {
            stage.hull.corners().map(|corner| (corner / unit).as_vec3())
        };
        let corners = (0..8).map(|corner| {
            Vec3::select(BVec3::new(corner & 1 > 0, corner & 2 > 0, corner & 4 > 0), low, high)
        });
        let darkened = corners.clone().flat_map(|corner| {
            [
                corner - sun * ((corner.y - land.floor()) / sun.y),
                (1.4 * corner).with_y(0.0),
                (1.4 * corner).with_y(land.floor()),
            ]
        });
        let all = Vec4::new(0.0, 0.0, sights[0].region.x, land.horizon.clamp(0.0, sights[0].region.y));
        self.bounds = on_screen(land, sights[0].region, darkened).filter(|_| !is_forest).unwrap_or(all);
        self.beyond = land.glimmer;
        if !land.has_ground() {
            return;
        }
        let across = sun.cross(Vec3::Y).normalize_or(Vec3::X);
        self.axes = [across, across.cross(sun)].map(|axis| {
            let along = corners.clone().map(|corner| corner.dot(axis));
            let (least, most) =
                along.fold((f32::MAX, f32::MIN), |(least, most), at| (least.min(at), most.max(at)));
            let factor = 0.94 / (most - least).max(0.01);
            // It moves by whole texels, so that shadows do not crawl as the camera drifts.
            (axis * factor).extend(((0.03 - least * factor) * SIDE as f32).round() / SIDE as f32)
        });
        self.depths.clear();
        self.depths.resize(SIDE * SIDE, 0.0);
        let scale = self.scale();
        let grain = 4.5 / scale.x.max(scale.y.min(1.5 * scale.x));

        let spatial = sights[0].spatial.unzoomed();
        let root = spatial.root(shot.seed).reframed(RestAndPosed::default(), unit.recip());
        if shot.progress > 0.0 {
            bounding_spheres(
                &spatial,
                &shot.figure.subtrees,
                &root,
                f64::from(grain) * spatial.stature.max(0.3),
                BUDGET,
                |sphere| self.add(sphere, grain),
            );
        }
        for plant in plants.iter().filter(|plant| plant.place.distance(middle(land)) < 1.5 * FOREST_REACH) {
            self.add_plant(&sights[plant.kind], plant, unit, grain);
        }
        // Near enough to an exponential, and far cheaper.
        self.texels.extend(self.depths.iter().map(|depth| (255.4 / (1.0 + 0.25 * depth).powi(4)) as u8));
    }

    /// Texels for a unit.
    fn scale(&self) -> Vec2 {
        Vec2::from(self.axes.map(|axis| axis.truncate().length())) * SIDE as f32
    }

    /// A tree of the forest casts the shadow of its specimen, which leans in the wind.
    fn add_plant(&mut self, sight: &Sight, plant: &Plant, unit: f64, grain: f32) {
        const PUFFS: usize = 48;
        let (specimen, own) = (sight.specimen, (sight.figure.plan.root_size / unit) as f32);
        let (placing, size) = (plant.placing(own), own * plant.size * plant.stature);
        let leafiness = sight
            .figure
            .plan
            .foliage()
            .map_or(1.0, |foliage| 0.1 + 0.9 * foliage.phase(sight.spatial.season, 0.5).leafiness());
        let trunk = sight.spatial.planted(plant.seed, 0.0, 1.0, 0.0);
        let lean = sight.spatial.wind.stream(sight.spatial.joint(&trunk)).0 * 0.08 * size / specimen.top;
        for point in &specimen.points[..PUFFS] {
            let (center, area) = (
                placing(*point) + lean * point.y * point.y,
                specimen.area * size * size * leafiness / PUFFS as f32,
            );
            self.add(
                BoundingSphere { center, radius: 0.17 * specimen.radius * size, area, is_crown: true },
                0.0,
            );
        }
        let (radius, step) =
            ((sight.spatial.radius(&trunk, 0.5) / trunk.size) as f32 * size, 0.5 * specimen.top / 16.0);
        for center in (0..16).map(|index| placing(Vec3::Y * step * index as f32)) {
            self.add(
                BoundingSphere { center, radius, area: 2.0 * radius * step * size, is_crown: false },
                0.3 * grain,
            );
        }
    }

    /// Puffs that are `grain` apart are spread so that they meet.
    fn add(&mut self, sphere: BoundingSphere, grain: f32) {
        let scale = self.scale();
        let center =
            Vec2::from(self.axes.map(|axis| axis.dot(sphere.center.extend(1.0)))) * SIDE as f32 - 0.5;
        let radius = (1.4 * sphere.radius).max((0.8 * grain).min(sphere.area / sphere.radius.max(1e-9)));
        let reach = (radius * scale).clamp(Vec2::splat(1.3), Vec2::splat(20.0));
        // The factor is one over the volume under the bell.
        let peak = 0.88 * sphere.area * scale.element_product() / reach.element_product();
        let span = |axis: usize| {
            ((center[axis] - reach[axis]).ceil() as usize).max(1)
                ..((center[axis] + reach[axis] + 1.0) as usize).min(SIDE - 1)
        };
        let bell = |texel: usize, axis: usize| {
            (1.0 - ((texel as f32 - center[axis]) / reach[axis]).powi(2)).max(0.0).powi(2)
        };
        for row in span(1) {
            let peak = peak * bell(row, 1);
            for column in span(0) {
                self.depths[row * SIDE + column] += peak * bell(column, 0);
            }
        }
    }
}

/// The part of the region that holds these points, unless one is behind the eye.
fn on_screen(land: &Land, region: Vec2, points: impl Iterator<Item = Vec3>) -> Option<Vec4> {
    let (mut low, mut high) = (Vec2::MAX, Vec2::MIN);
    for point in points {
        let pixel = (land.seen(point).z * land.inverse_distance < 0.95).then(|| land.project(point))?;
        (low, high) = (low.min(pixel), high.max(pixel));
    }
    Some(Vec4::from((low.clamp(Vec2::ZERO, region).floor(), high.clamp(Vec2::ZERO, region).ceil())))
}
