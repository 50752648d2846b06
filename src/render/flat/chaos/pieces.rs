//! Finds the pieces of an iterated function system's attractor that are in view, so that a zoom wastes few points.
//!
//! A piece is the whole attractor under a product of maps. Playing the chaos game and sending each point through that
//! product puts every point into the piece, however small a part of the attractor it is.

use glam::DAffine2;

use crate::flat::pose::node::Node;
use crate::rules::system::System;
use crate::shot::bounds::Bounds;
use crate::shot::camera::anchor::VisibleRoots;
use crate::shot::fractal::FractalShot;

/// Longest side of a piece. A larger piece would lose pixels to f32 rounding.
const LARGEST_PIECE_PX: f64 = 4200.0;

const MAX_PIECES: usize = 3000;

pub struct Piece {
    /// Transform from the attractor's projected 2D space to pixels.
    pub place: DAffine2,
    /// Conservative bounding box, in pixels.
    pub bounds: Bounds,
    /// Area of the attractor's transformed bounding box, in square pixels. A degenerate box counts as a line.
    pub area: f64,
    /// Natural logarithm of the fraction of all points that fall in this piece.
    pub log_weight: f32,
    pub hash: u64,
    /// Position in the gradient of the map applied last, or -1 for the whole attractor.
    pub tone: f32,
}

impl Piece {
    fn new(system: &System, place: DAffine2, node: &Node) -> Self {
        let (low, high) = (system.attractor.low, system.attractor.high);
        let (center, half) = (low.midpoint(high), (high - low) / 2.0);
        // The attractor's box is padded, as it was estimated from a sample of points and without wind.
        let reach = DAffine2::from_mat2(place.matrix2.abs())
            .transform_vector2(1.05 * half + 0.25 * half.max_element())
            + 2.0;
        let center = place.transform_point2(center);
        let sides = (place.matrix2.x_axis * half.x * 2.0, place.matrix2.y_axis * half.y * 2.0);
        Self {
            place,
            bounds: Bounds { low: center - reach, high: center + reach },
            area: sides.0.perp_dot(sides.1).abs().max(sides.0.length() + sides.1.length()),
            log_weight: node.share().log_weight,
            hash: node.hash,
            tone: if node.level > 0 { node.share().tone } else { -1.0 },
        }
    }
}

/// Subdivides breadth first, culling pieces outside `picture` and splitting those that are too large or lie mostly
/// outside it. A system whose maps do not all contract has no reliable bounds, and is neither culled nor split.
pub fn visible_pieces(
    shot: &FractalShot,
    system: &System,
    surroundings: &VisibleRoots,
    picture: &Bounds,
) -> Vec<Piece> {
    let pose = shot.pose();
    let mut queue: std::collections::VecDeque<Node> =
        surroundings.starts.iter().map(|start| start.node).collect();
    let mut pieces = Vec::new();
    let mut budget = 100 * MAX_PIECES;
    while let Some(node) = queue.pop_front() {
        let piece = Piece::new(system, DAffine2::from_mat2_translation(node.linear, node.origin), &node);
        if system.contracts() && !picture.meets(&piece.bounds) {
            continue;
        }
        let size = piece.bounds.size();
        let inside =
            (piece.bounds.high.min(picture.high) - piece.bounds.low.max(picture.low)).element_product();
        let sticks_out =
            inside < 0.4 * size.element_product() && size.max_element() > picture.size().max_element() / 3.0;
        let has_room =
            pieces.len() + queue.len() + system.maps.len() < MAX_PIECES && budget > system.maps.len();
        if system.contracts() && has_room && (sticks_out || size.max_element() > LARGEST_PIECE_PX) {
            budget -= system.maps.len();
            pose.children(&node, |_, child| queue.push_back(*child));
        } else {
            pieces.push(piece);
        }
    }
    pieces
}
