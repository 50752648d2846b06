//! The facts in the mathematics panel: a figure's branch count, total length, size and similarity dimension, each with
//! the formula that gives it.

use crate::family::tree::symmetric::Symmetric;
use crate::figure::count::Count;
use crate::figure::fractal::Fractal;
use crate::figure::measures::{Measures, Series};
use crate::figure::orders::{self, Growth};
use crate::rules::plan::ENDLESS;
use crate::rules::recipe::Recipe;
use crate::scene::edit::tidy;
use crate::scene::settings::{Family, Settings, Tree};

pub const DIMENSION: &str = "Similarity dimension";

/// One row of the panel. In its strings, `^{…}` marks an exponent.
#[derive(Clone, Debug, PartialEq)]
pub struct Fact {
    pub name: &'static str,
    pub value: String,
    /// Lines of explanation: the formula with this figure's numbers in it, and what follows from it.
    pub working: Vec<String>,
}

/// Formats a number to be read at a glance: with thousands separators, with a few decimals, or as a power of ten.
pub fn legible(number: f64) -> String {
    match number {
        _ if number.is_infinite() => "∞".into(),
        _ if number != 0.0 && !(1e-3..1e12).contains(&number) => {
            let exponent = number.log10().floor();
            format!("{:.2} × 10^{{{exponent}}}", number / 10f64.powf(exponent))
        }
        ..1000.0 => tidy(
            number,
            if number < 1.0 {
                4
            } else if number < 100.0 {
                2
            } else {
                1
            },
        )
        .to_string(),
        _ => {
            let digits = format!("{number:.0}");
            let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
            groups.collect::<Vec<_>>().join(",")
        }
    }
}

fn rounded(number: f64) -> f64 {
    tidy(number, 3)
}

fn counted(count: Count) -> String {
    match count {
        Count::Exactly(count) => legible(count),
        Count::MoreThan(count) => format!("over {}", legible(count as f64)),
    }
}

/// Writes the geometric series "1 + q + … + q^levels", without the dots where there are few terms.
fn series_terms(ratio: f64, levels: u32) -> String {
    match levels {
        0 => "1".into(),
        1 => format!("1 + {ratio}"),
        2 => format!("1 + {ratio} + {ratio}^{{2}}"),
        ENDLESS => format!("1 + {ratio} + {ratio}^{{2}} + …"),
        _ => format!("1 + {ratio} + {ratio}^{{2}} + … + {ratio}^{{{levels}}}"),
    }
}

fn branches(measures: &Measures) -> Fact {
    let working = match measures.series.filter(|_| measures.follows_series) {
        Some(Series { branches_per_tip: count, .. }) if count > 1 && measures.levels != ENDLESS => {
            format!("({count}^{{{}}} − 1) / ({count} − 1), with the trunk", measures.levels + 1)
        }
        Some(series) => series_terms(series.branches_per_tip as f64, measures.levels),
        None if measures.levels == ENDLESS => "It branches without end".into(),
        None => format!("Counted one by one, in {} levels", measures.levels),
    };
    Fact { name: "Branches", value: counted(measures.branches), working: vec![working] }
}

fn total_length(measures: &Measures) -> Option<Fact> {
    let mut working = Vec::new();
    if let Some(series) = measures.series {
        let (sum, unit) = (rounded(series.scale_sum), legible(series.unit_length));
        let trunk =
            if series.trunk_stretch == 1.0 { "1".into() } else { rounded(series.trunk_stretch).to_string() };
        let terms = series_terms(sum, measures.levels).replacen('1', &trunk, 1);
        working.push(if measures.follows_series {
            format!("{unit} × ({terms})")
        } else {
            "Added up one by one".into()
        });
        working.push(match series.length(ENDLESS) {
            limit if limit.is_finite() => format!("Converges to {}, as {sum} < 1", legible(limit)),
            _ => format!("Diverges without end, as {sum} ≥ 1"),
        });
    } else {
        working.push("Added up one by one".into());
    }
    let value = measures.total_length.map(legible).or(measures.series.map(|_| "too many to add".into()))?;
    working.retain(|line| measures.total_length.is_some() || !line.starts_with("Added"));
    Some(Fact { name: "Total length", value, working })
}

fn size(tree: &Tree, measures: &Measures) -> Option<Fact> {
    let size = measures.size?;
    let about = if measures.is_size_estimate { "about " } else { "" };
    let is_exact = tree.trunk == 1.0 && !tree.whole_lengths;
    let formula = tree.symmetric().filter(|_| is_exact).and_then(|symmetric| {
        let (Symmetric { angle_degrees, ratio }, length) = (symmetric, tree.length);
        let (height, ratio) = (legible(length * (1.0 + symmetric.crown_height()?)), rounded(ratio));
        let angle = tidy(angle_degrees, 1);
        Some([
            format!("Endless, it would be {height} high:"),
            format!("{} × (1 + {ratio} cos {angle}°) / (1 − {ratio}^{{2}})", legible(length)),
        ])
    });
    let value = format!("{about}{} × {}", legible(size.y), legible(size.x));
    Some(Fact { name: "Height × width", value, working: formula.into_iter().flatten().collect() })
}

/// The similarity dimension D, which solves Moran's equation: the sum of `scale^D` is 1. `scales` are those of the
/// copies that make up the whole.
fn dimension(value: f64, scales: &[f64], is_estimate: bool) -> Fact {
    const MAX_TERMS: usize = 4;
    let formula = match scales {
        _ if is_estimate => "An estimate, for an average tree".into(),
        [first, ..] if scales.iter().all(|scale| (scale - first).abs() < 1e-9) => {
            format!("log {} / log (1 / {})", scales.len(), rounded(*first))
        }
        _ => {
            let terms: Vec<String> =
                scales.iter().take(MAX_TERMS).map(|scale| format!("{}^{{D}}", rounded(*scale))).collect();
            format!("{}{} = 1", terms.join(" + "), if scales.len() > MAX_TERMS { " + …" } else { "" })
        }
    };
    let value = if is_estimate { format!("about {value:.1}") } else { format!("{value:.3}") };
    Fact { name: DIMENSION, value, working: vec![formula] }
}

fn no_dimension(reason: &str) -> Fact {
    Fact { name: DIMENSION, value: "none".into(), working: vec![reason.into()] }
}

/// Estimates the dimension of an L-system's curve from how its line count and its size grow with each order.
fn dimension_of_growth(Growth { lines, size }: Growth) -> Fact {
    let working = vec![
        format!("log {} / log {}", tidy(lines, 2), tidy(size, 2)),
        format!("Each order has {} times the lines and {} times the size", tidy(lines, 2), tidy(size, 2)),
    ];
    Fact { name: DIMENSION, value: format!("about {:.2}", lines.ln() / size.ln()), working }
}

/// The facts about `figure`, which is compiled from `recipe`. An irregular figure is counted up to `max_counted`
/// parts.
pub fn of(
    settings: &Settings,
    recipe: &Recipe,
    figure: &Fractal,
    seed: u64,
    max_counted: usize,
) -> Vec<Fact> {
    let children = &figure.plan.rule(0).children;
    let scales: Vec<f64> = children.iter().map(|child| child.scale).collect();
    let with_remark = |value: f64, is_estimate: bool| {
        let mut fact = dimension(value, &scales, is_estimate);
        let space = if settings.has_volume() { 3.0 } else { 2.0 };
        fact.working.extend((value > space + 5e-4).then(|| format!("Above {space}, so tips overlap")));
        fact
    };
    let name = match settings.family() {
        Family::Tree(tree) => {
            let measures = Measures::of(tree, figure, seed, max_counted);
            let dimension =
                measures.dimension.map(|value| with_remark(value, measures.is_dimension_estimate));
            let dimension = dimension.or_else(|| {
                scales
                    .iter()
                    .any(|scale| *scale >= 1.0)
                    .then(|| no_dimension("Its branches do not all shrink"))
            });
            let facts =
                [Some(branches(&measures)), total_length(&measures), size(tree, &measures), dimension];
            return facts.into_iter().flatten().collect();
        }
        Family::Ifs(_) => "Pieces",
        Family::LSystem(_) => "Lines and leaves",
        _ => "Shapes",
    };
    let count = Fact { name, value: counted(figure.count(seed, max_counted)), working: Vec::new() };
    let is_estimate = children.iter().any(|child| child.chance < 1.0);
    let dimension = match (figure.dimension(), settings.family()) {
        (Some(value), _) => Some(with_remark(value, is_estimate)),
        (None, Family::LSystem(_)) => orders::growth(&figure.plan, recipe).map(dimension_of_growth),
        (None, Family::Ifs(_)) => Some(no_dimension("Its maps do not all shrink a shape evenly")),
        (None, _) => None,
    };
    [count].into_iter().chain(dimension).collect()
}
