//! The seed at a seedling's foot: two halves of an ovoid shell, which part as the shoot rises between them and then
//! wither. Lengths are in centimetres.

use std::f64::consts::PI;

use glam::{DQuat, DVec3, Vec3};

use crate::color::Color;
use crate::motion::smoothstep;
use crate::plant::lifespan::Lifespan;
use crate::plant::rig::SkinBinding;
use crate::plant::skeleton::Face;

/// The quads along each half, and across it.
const ROWS: u32 = 26;
const COLUMNS: u32 = 16;
/// The seed's greatest radius over its length.
const RADIUS_SHARE: f64 = 0.28;
/// The seed lies this deep in the earth, in its lengths.
const SUNK: f64 = 0.1;
/// The ages in years over which the halves part, and over which they wither away.
const SPLITTING: [f32; 2] = [0.02, 0.3];
const WITHERING: [f32; 2] = [1.2, 2.4];
/// How far each half rolls outward, and the seed's heading about the vertical.
const ROLL_RADIANS: f64 = 0.62;
const HEADING_RADIANS: f64 = 0.75;
const SHELL: Color = Color::new(0.44, 0.3, 0.17, 1.0);
const KERNEL: Color = Color::new(0.88, 0.79, 0.56, 1.0);

/// The polygons of a seed of this length, `age` years after it was sown at `foot`.
pub fn faces(foot: Vec3, length: f32, age: f32) -> Vec<Face> {
    let size = f64::from(length * smoothstep(WITHERING[1], WITHERING[0], age));
    if size == 0.0 || age < 0.0 {
        return Vec::new();
    }
    let (foot, split) = (foot.as_dvec3(), f64::from(smoothstep(SPLITTING[0], SPLITTING[1], age)));
    let mut faces = Vec::new();
    for side in [-1.0, 1.0] {
        // The seed lies along x, and each half hinges on the line where it touches the ground.
        let turn =
            DQuat::from_rotation_y(HEADING_RADIANS) * DQuat::from_rotation_x(side * split * ROLL_RADIANS);
        let point = |row: u32, column: u32| {
            let (girth, along) = (PI * f64::from(row) / f64::from(ROWS)).sin_cos();
            let (out, up) = (PI * f64::from(column) / f64::from(COLUMNS)).sin_cos();
            let radius = RADIUS_SHARE * girth * (1.0 - 0.18 * along);
            foot + turn * (DVec3::new(0.5 * along, RADIUS_SHARE + radius * up, side * radius * out) * size)
                - DVec3::Y * SUNK * size
        };
        for row in 0..ROWS {
            // Each strip of the shell, and then the flat face of the kernel across it.
            let strips = (0..COLUMNS).map(|column| ([column, column + 1], SHELL));
            faces.extend(strips.chain([([COLUMNS, 0], KERNEL)]).map(|([left, right], color)| Face {
                base: foot,
                corners: vec![
                    point(row, left),
                    point(row + 1, left),
                    point(row + 1, right),
                    point(row, right),
                ],
                triangles: vec![[0, 1, 2], [0, 2, 3]],
                color,
                level: 0,
                is_leaf: false,
                binding: SkinBinding::default(),
                lifespan: Lifespan::ALWAYS,
            }));
        }
    }
    faces
}
