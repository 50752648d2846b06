//! The affine maps of an iterated function system: their weights, their projection to 2D, and whether they contract.

use glam::{DAffine3, DMat2, DMat3, DVec2, DVec3};

/// A map with no weight counts as having at least this share of the maps' total area.
const AREA_FLOOR: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub struct Map {
    pub transform: DAffine3,
    /// The probability that the chaos game picks this map. The weights of a system add up to 1.
    pub weight: f64,
}

impl Map {
    pub fn flat(matrix: [f64; 4], offset: DVec2, weight: f64) -> Self {
        let [a, b, c, d] = matrix;
        let linear = DMat3::from_cols(DVec3::new(a, c, 0.0), DVec3::new(b, d, 0.0), DVec3::ZERO);
        Self { transform: DAffine3::from_mat3_translation(linear, offset.extend(0.0)), weight }
    }

    pub fn linear(&self) -> DMat2 {
        DMat2::from_mat3(self.transform.matrix3)
    }

    pub fn area(&self) -> f64 {
        self.linear().determinant().abs()
    }
}

/// The most by which `linear` stretches anything: its larger singular value.
pub fn stretch(linear: DMat2) -> f64 {
    let (x, y) = (linear.x_axis, linear.y_axis);
    f64::midpoint((x.x + y.y).hypot(x.y - y.x), (x.x - y.y).hypot(x.y + y.x))
}

/// Fills in the weights that are NaN from the maps' areas, and makes all add up to 1.
pub fn weighted(mut maps: Vec<Map>) -> Vec<Map> {
    let area: f64 = maps.iter().map(Map::area).sum();
    let floor = AREA_FLOOR.min(0.2 / maps.len() as f64);
    let given: Vec<f64> = maps.iter().map(|map| map.weight).filter(|weight| *weight > 0.0).collect();
    // Weights are on any scale, so those left out take the scale of those given.
    let unit = if given.is_empty() {
        1.0
    } else {
        given.iter().sum::<f64>() / given.len() as f64 * maps.len() as f64
    };
    for map in maps.iter_mut().filter(|map| map.weight.is_nan()) {
        map.weight = unit * (map.area() / area.max(f64::MIN_POSITIVE)).max(floor);
    }
    let total: f64 = maps.iter().map(|map| map.weight).sum();
    maps.iter().map(|map| Map { weight: map.weight / total, ..*map }).collect()
}

/// The projection of a system's points to 2D. In three dimensions it is a rotation and then an orthographic projection
/// along z.
#[derive(Clone, Copy, Debug, Default)]
pub struct Projection(pub Option<DMat3>);

impl Projection {
    pub fn is_spatial(self) -> bool {
        self.0.is_some()
    }

    pub fn matrix(self) -> DMat3 {
        self.0.unwrap_or(DMat3::IDENTITY)
    }

    pub fn apply(self, point: DVec3) -> DVec2 {
        self.0.map_or(point, |turn| turn * point).truncate()
    }
}

/// Whether every map in use shrinks every distance in the picture, so that the figure is the union of ever
/// smaller pieces.
pub fn contract(maps: &[Map], projection: Projection) -> bool {
    !projection.is_spatial() && maps.iter().all(|map| map.weight == 0.0 || stretch(map.linear()) < 0.9999)
}
