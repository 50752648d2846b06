//! SVG for pen plotters and laser cutters: a layer for each pen, in which no line is drawn twice.

mod drawing;
mod hidden;
mod pens;
mod retrace;
mod segment;
mod trails;

use glam::{DVec2, UVec2};

use super::file::Output;
use super::svg::{self, path::Path};
use crate::color::{self};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::motion::Moment;
use crate::scene::Scene;
use crate::shot::director::Director;
use drawing::Drawing;

pub const USUAL_PENS: u8 = 3;
pub const USUAL_MARGIN: f64 = 10.0;
/// In millimetres, upright.
pub const PAPERS: [(&str, [f64; 2]); 10] = [
    ("a6", [105.0, 148.0]),
    ("a5", [148.0, 210.0]),
    ("a4", [210.0, 297.0]),
    ("a3", [297.0, 420.0]),
    ("a2", [420.0, 594.0]),
    ("a1", [594.0, 841.0]),
    ("a0", [841.0, 1189.0]),
    ("letter", [215.9, 279.4]),
    ("legal", [215.9, 355.6]),
    ("tabloid", [279.4, 431.8]),
];
/// On paper, the picture has pixels of about a pen's width.
const PEN_MM: f64 = 0.3;
/// Viewers refuse very long attributes.
const LONGEST_TRAIL: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plotting {
    pub pens: u8,
    pub removes_hidden: bool,
    /// In millimetres. Without paper, the picture is the page.
    pub paper: Option<DVec2>,
    pub margin: f64,
}

impl Default for Plotting {
    fn default() -> Self {
        Self { pens: USUAL_PENS, removes_hidden: false, paper: None, margin: USUAL_MARGIN }
    }
}

impl Plotting {
    /// The pixels of a picture that fills the paper within its margins.
    pub fn size(&self) -> Option<UVec2> {
        self.paper.map(|paper| ((paper - 2.0 * self.margin) / PEN_MM).as_uvec2().max(UVec2::ONE))
    }
}

pub fn write(
    director: &mut Director,
    scene: &Scene,
    moment: Moment,
    (pixels, dpi): (UVec2, Option<f64>),
    plotting: &Plotting,
    output: &mut Output,
) -> Result<()> {
    let (shot, size) = (director.shot(scene, moment, pixels)?, pixels.as_dvec2());
    if plotting.paper.is_some_and(|paper| paper.min_element() <= 2.0 * plotting.margin) {
        return Err(Error::usage(format!("a margin of {} mm leaves nothing of this paper", plotting.margin)));
    }
    let drawing = Drawing::of(scene, &shot)?;
    let segments = if plotting.removes_hidden { hidden::remove(&drawing, size)? } else { drawing.segments };
    let segments = retrace::once(&segments);
    interrupt::check()?;
    let pens = pens::choose(&segments, plotting.pens.into());
    let (page, scale) = match plotting.paper {
        Some(paper) => (paper, ((paper - 2.0 * plotting.margin) / size).min_element()),
        None => (size, dpi.map_or(1.0, |dpi| 25.4 / dpi)),
    };
    // The view's unit stays the pixel, so that numbers keep their precision on any paper.
    let view = if plotting.paper.is_some() { page / scale } else { size };
    let unit = if plotting.paper.is_some() || dpi.is_some() { "mm" } else { "" };
    let (shift, width) = ((view - size) / 2.0, shot.figure.pen_px().unwrap_or(1.0));
    svg::document(scene, (view * scale, unit), view, output, |writer| {
        for (index, pen) in pens.iter().enumerate() {
            let own = segments.iter().filter(|segment| pens::nearest(&pens, segment.color) == index);
            let (number, color) = (index + 1, color::hex(pens::visible(*pen)));
            writeln!(
                writer,
                "<g inkscape:groupmode=\"layer\" inkscape:label=\"{number} {color}\" id=\"layer{number}\" fill=\"none\" \
                 stroke=\"{color}\" stroke-width=\"{width}\" stroke-linecap=\"round\" stroke-linejoin=\"round\">"
            )?;
            for trail in trails::join(own.map(|segment| segment.ends)) {
                for start in (0..trail.len() - 1).step_by(LONGEST_TRAIL) {
                    let points = trail[start..].iter().take(LONGEST_TRAIL + 1).map(|point| *point + shift);
                    writeln!(writer, "<path d=\"{}\"/>", Path::new(view.y).lines(points).data)?;
                }
            }
            writeln!(writer, "</g>")?;
        }
        Ok(())
    })
}
