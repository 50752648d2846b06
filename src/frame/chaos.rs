//! Plans a chaos game: which pieces of the figure are in view, and how many points each gets.
//!
//! A piece is the whole figure under a product of maps. Playing the game and sending each point
//! through that product puts every point into the piece, however small a part of the figure it is.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine2, DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4, Vec3};

use super::Frame;
use super::anchor::Surroundings;
use super::batch::Painter;
use super::camera::Bounds;
use super::stage::Shot;
use super::walk::Detail;
use crate::figure::ifs::{self, System, sample};
use crate::figure::marks::{Drawn, Ends, Fill, Limb};
use crate::figure::node::Node;
use crate::hash;
use crate::motion::smoothstep;

/// Threads in one job.
pub const THREADS: u32 = 64;
/// What a point of ordinary weight adds to its pixel.
const HIT: f64 = 16.0;
/// A larger piece would lose pixels to the rounding of f32.
const LARGEST_PIECE_PX: f64 = 4200.0;
const MAX_PIECES: usize = 3000;
/// Growth starts with so many points that come slowly enough to follow, in this share of its time.
const SLOW_POINTS: f64 = 10.0;
const SLOW_SHARE: f64 = 0.3;
/// The first points are dots that can be seen one by one.
const DOTS: usize = 1500;

/// Twin of `Job` in `shaders/chaos.wgsl`: the work of one workgroup.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Job {
    /// The rows of the map from the game's space to pixels.
    pub x: [f32; 4],
    pub y: [f32; 4],
    pub points: u32,
    pub seed: u32,
    pub hit: u32,
    /// Negative: that of the last map used.
    pub tone: f32,
}

/// Twin of `Map` in `shaders/common.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Map {
    pub rows: [[f32; 4]; 3],
    /// It is chosen by draws from this up to the next map's.
    pub threshold: u32,
    pub tone: f32,
    pub unused: [f32; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Chaos {
    pub maps: Vec<Map>,
    pub jobs: Vec<Job>,
    /// A point of the figure, in the game's space.
    pub start: Vec3,
    pub is_spatial: bool,
    pub is_solid: bool,
    pub colors_by_map: bool,
    /// The sum in a typical lit pixel when all points have been played.
    pub typical: f32,
    /// See [`System::edge_px`].
    pub edge_px: f32,
}

struct Piece {
    place: DAffine2,
    bounds: Bounds,
    /// Of the figure's box, in pixels.
    area: f64,
    log_weight: f32,
    hash: u64,
    tone: f32,
}

impl Piece {
    fn new(system: &System, place: DAffine2, node: Option<&Node>) -> Self {
        let (low, high) = (system.survey.low, system.survey.high);
        let (center, half) = (low.midpoint(high), (high - low) / 2.0);
        // The box is that of the figure at rest, and was found from a sample.
        let reach = DAffine2::from_mat2(place.matrix2.abs())
            .transform_vector2(1.05 * half + 0.25 * half.max_element())
            + 2.0;
        let center = place.transform_point2(center);
        let sides = (place.matrix2.x_axis * half.x * 2.0, place.matrix2.y_axis * half.y * 2.0);
        Self {
            place,
            bounds: Bounds { low: center - reach, high: center + reach },
            area: sides.0.perp_dot(sides.1).abs().max(sides.0.length() + sides.1.length()),
            log_weight: node.map_or(0.0, |node| node.log_weight),
            hash: node.map_or(system.seed, |node| node.hash),
            tone: node.filter(|node| node.level > 0).map_or(-1.0, |node| node.limb.base_tone),
        }
    }
}

pub fn play(
    shot: &Shot,
    system: &System,
    surroundings: &Surroundings,
    painter: &Painter,
    detail: Detail,
    frame: &mut Frame,
) {
    let middle = frame.region.middle_of(shot.size);
    let half = shot.size.as_dvec2() / 2.0;
    let mut pieces = visible_pieces(shot, system, surroundings, &Bounds { low: -half, high: half });
    for piece in &mut pieces {
        piece.place.translation += middle;
        piece.bounds = Bounds { low: piece.bounds.low + middle, high: piece.bounds.high + middle };
    }
    let picture = shot.size.as_dvec2().element_product();
    let (mut chaos, total) = Chaos::plan(system, &pieces, &painter.view, picture, |wanted| {
        grown_points(wanted.min(detail.points), shot.progress)
    });
    frame.is_cut_short |= total > detail.points;
    if let ([whole], true) = (&pieces[..], shot.progress < 1.0 || !detail.has_ink) {
        let played = grown_points(total, shot.progress);
        dots(system, whole, played, shot, painter, frame);
        if played < DOTS as f64 {
            chaos.jobs.clear();
        }
    }
    if detail.has_ink {
        let mut inked = Bounds::EMPTY;
        for piece in &pieces {
            inked.include(piece.bounds.low, 0.0);
            inked.include(piece.bounds.high, 0.0);
        }
        let inked = if system.contracts() { inked } else { painter.view };
        let [low, high] = [inked.low, inked.high]
            .map(|corner| corner.round().clamp(DVec2::ZERO, frame.region.size.as_dvec2()).as_vec2());
        frame.inked.extend(low.cmplt(high).all().then_some([low.x, low.y, high.x, high.y]));
        frame.chaos = Some(chaos);
    }
}

/// Splits what is too large, or sticks far out of the picture.
fn visible_pieces(shot: &Shot, system: &System, surroundings: &Surroundings, picture: &Bounds) -> Vec<Piece> {
    let pose = shot.pose();
    let mut queue: std::collections::VecDeque<Node> =
        surroundings.starts.iter().map(|start| start.node).collect();
    let mut pieces = Vec::new();
    let mut budget = 100 * MAX_PIECES;
    while let Some(node) = queue.pop_front() {
        let piece =
            Piece::new(system, DAffine2::from_mat2_translation(node.linear, node.origin), Some(&node));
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

/// How many of `total` points have been played: a few slowly, then ever faster.
fn grown_points(total: f64, progress: f64) -> f64 {
    let slow = SLOW_POINTS.min(total);
    match progress {
        1.0.. => total,
        ..SLOW_SHARE => slow * progress / SLOW_SHARE,
        _ => slow * (total / slow.max(1.0)).powf((progress - SLOW_SHARE) / (1.0 - SLOW_SHARE)),
    }
}

/// Draws the first points as dots, and the last of them on its way to the next.
fn dots(system: &System, whole: &Piece, played: f64, shot: &Shot, painter: &Painter, frame: &mut Frame) {
    const MOST_WITHOUT_COMPUTE: usize = 300_000;
    let size = f64::from(shot.size.min_element()) / 200.0;
    let fading = if painter.has_ink { smoothstep(4.0, 3.0, played.log10() as f32) } else { 1.0 };
    let count = (played as usize).min(if painter.has_ink { DOTS } else { MOST_WITHOUT_COMPUTE });
    let place = |(point, map): (DVec3, usize)| {
        let fill = Fill::Tone(if system.colors_by_map { system.tone(map) } else { 1.0 });
        (whole.place.transform_point2(system.turn.map_or(point, |turn| turn * point).truncate()), fill)
    };
    let mut line = |base: DVec2, tip: DVec2, width: f64, fill: Fill, opacity: f32| {
        let limb =
            Limb { base, tip, bow: 0.0, widths: [width; 2], fills: [fill; 2], flare: 0.0, ends: Ends::Round };
        painter.draw(&Drawn::Limb(limb), opacity, &mut frame.instances);
    };
    let mut orbit = sample::orbit(&system.maps, system.seed).map(place);
    let width = (2.2 * size / played.max(1.0).powf(0.16)).max(1.3);
    let mut last = None;
    for (point, fill) in orbit.by_ref().take(count + 1).filter(|_| played > 0.0) {
        line(point, point, width * played.min(1.0), fill, fading);
        last = Some(point);
    }
    if let (Some(from), Some((to, fill)), ..200) = (last, orbit.next(), count) {
        let point = from.lerp(to, smoothstep(0.0, 1.0, played.fract() as f32).into());
        line(from, point, 0.4 * size, fill, 0.5);
        line(point, point, 3.0 * size * played.min(1.0), fill, 1.0);
    }
}

/// A piece's piece, as a map from the game's space to pixels, with its share of all the points.
#[derive(Clone, Copy)]
struct Part {
    rows: [DVec4; 2],
    share: f64,
    hash: u64,
    tone: f32,
}

impl Part {
    /// Gives `take` smaller parts of about the share `small`. A job then hits only a small patch of the
    /// picture, which stays in one core's cache.
    fn split(self, maps: &[(ifs::Map, f32)], small: f64, mut take: impl FnMut(&Self)) {
        const DEEPEST: u32 = 24;
        let mut stack = vec![(self, 0)];
        while let Some((part, depth)) = stack.pop() {
            if part.share < small * (maps.len() as f64 / 4.0).max(1.0) || depth == DEEPEST {
                take(&part);
                continue;
            }
            for (index, (map, tone)) in (0..).zip(maps) {
                let rows = part.rows.map(|row| DMat4::from(map.transform).transpose() * row);
                let tone = if part.tone < 0.0 { *tone } else { part.tone };
                stack.push((
                    Self { rows, share: part.share * map.weight, hash: hash::child(!part.hash, index), tone },
                    depth + 1,
                ));
            }
        }
    }
}

impl Chaos {
    /// Also the number of points that the whole game has. `allow` says how many of them to play.
    fn plan(
        system: &System,
        pieces: &[Piece],
        view: &Bounds,
        picture: f64,
        allow: impl Fn(f64) -> f64,
    ) -> (Self, f64) {
        // The game is played in a space where the figure has size 1 and lies about the origin, for f32's sake.
        let survey = &system.survey;
        let start = sample::orbit(&system.maps, 0).next().map_or(DVec3::ZERO, |(point, _)| point);
        let turn = system.turn.unwrap_or(DMat3::IDENTITY);
        let center = turn.transpose() * survey.low.midpoint(survey.high).extend((turn * start).z);
        let unit = (survey.high - survey.low).max_element().max(1e-30);
        let in_game = |(index, map): (usize, &ifs::Map)| {
            let translation = (map.transform.transform_point3(center) - center) / unit;
            (ifs::Map { transform: DAffine3 { translation, ..map.transform }, ..*map }, system.tone(index))
        };
        let maps: Vec<_> =
            system.maps.iter().enumerate().filter(|(_, map)| map.weight > 0.0).map(in_game).collect();
        let for_gpu = |sum: &mut f64, (map, tone): &(ifs::Map, f32)| {
            let threshold = (std::mem::replace(sum, *sum + map.weight) * 4_294_967_296.0) as u32;
            let rows = [0, 1, 2].map(|row| {
                map.transform.matrix3.row(row).extend(map.transform.translation[row]).as_vec4().to_array()
            });
            Some(Map { rows, threshold, tone: *tone, unused: [0.0; 2] })
        };

        let needs: Vec<f64> =
            pieces.iter().map(|piece| system.enough_points(piece.area.min(4.0 * picture))).collect();
        let need: f64 = needs.iter().sum();
        let total = system.points.unwrap_or(need.min(2.0 * system.enough_points(picture)));
        let played = allow(total);
        let heaviest = pieces.iter().map(|piece| piece.log_weight).fold(f32::MIN, f32::max);
        let weight = |piece: &Piece| f64::from(piece.log_weight - heaviest).exp();
        let weights: f64 = pieces.iter().map(weight).sum();
        let per_job = f64::from(THREADS) * (total / 20_000.0).clamp(512.0, 4096.0).floor();

        let mut jobs = Vec::new();
        for (piece, own) in
            pieces.iter().zip(&needs).filter(|(piece, _)| !system.contracts() || view.meets(&piece.bounds))
        {
            let row = |axis: usize| {
                let row = turn.transpose() * piece.place.matrix2.row(axis).extend(0.0);
                (row * unit).extend(row.dot(center) + piece.place.translation[axis])
            };
            let hit = (HIT * weight(piece) / weights * need / own).round().clamp(1.0, 1e3) as u32;
            let part = Part { rows: [row(0), row(1)], share: own / need, hash: piece.hash, tone: piece.tone };
            part.split(&maps, per_job / total, |part| {
                let (count, points) = (
                    (part.share * total / per_job).ceil().max(1.0) as u64,
                    (part.share * played).round() as u64,
                );
                let [x, y] = part.rows.map(|row| row.as_vec4().to_array());
                let job = |index: u64| {
                    let (points, seed) = (
                        ((points + count - 1 - index) / count) as u32,
                        hash::child(!part.hash, index) as u32,
                    );
                    Job { x, y, points, seed, hit, tone: part.tone }
                };
                jobs.extend((0..count).map(job).filter(|job| job.points > 0));
            });
        }
        let lit: f64 = pieces.iter().map(|piece| survey.lit_pixels(piece.area.min(4.0 * picture))).sum();
        let chaos = Self {
            maps: maps.iter().scan(0.0, for_gpu).collect(),
            jobs,
            start: ((start - center) / unit).as_vec3(),
            is_spatial: system.turn.is_some(),
            is_solid: system.is_solid,
            colors_by_map: system.colors_by_map,
            typical: (HIT * allow(total).max(total.min(lit)) / lit.min(1.5 * picture)).max(1.0) as f32,
            edge_px: if system.is_solid { system.edge_px() as f32 } else { 0.0 },
        };
        (chaos, total)
    }
}
