//! Fractint's `.ifs`: affine maps, each with a probability.

use std::fmt::Write;

use super::fractint::{Block, Fault};
use crate::error::excerpt;
use crate::family::ifs;
use crate::rules::system::map::Map;
use crate::scene::edit::{tidy, toml_number, toml_numbers};
use crate::scene::param::short;
use crate::scene::syntax::number_hint;
use crate::scene::syntax::parse_number;
use crate::scene::{key, settings::Ifs};

/// The keys that the format holds.
pub const KEPT: [&str; 4] = [key!(ifs.maps), key!(ifs.rects), key!(ifs.random), key!(seed)];

const STYLE: &str =
    "\n[style]\nbackground = \"#0b1020\"\ntrunk = \"#fff3c4\"\nstops = [\"#9be36b\"]\ntips = \"#1f8f6b\"\n";

/// An entry as a TOML scene. What had to be guessed is added to `remarks`.
pub fn read(block: &Block, remarks: &mut Vec<String>) -> Result<String, Fault> {
    let side = if block.tag.to_lowercase().replace(' ', "").contains("(3d)") { 3 } else { 2 };
    let per_map = side * side + side + 1;
    // What follows the brace is prose, unless the entry has nothing else.
    let has_body = block.lines().skip(1).any(|(_, line)| !line.is_empty());
    let mut numbers = Vec::new();
    let (mut last_line, mut rows) = (block.line, Vec::new());
    for (line, words) in block.lines().skip(usize::from(has_body)).filter(|(_, words)| !words.is_empty()) {
        let spaced: Vec<&str> = words.split_whitespace().collect();
        let has_inner_comma =
            |word: &&str| word.trim_matches(',').matches(',').count() == 1 && !word.contains('.');
        if spaced.len() == per_map && spaced.iter().any(has_inner_comma) {
            return Err((line, crate::scene::DECIMAL_COMMA.into()));
        }
        for word in spaced.iter().flat_map(|word| word.split(',')).filter(|word| !word.is_empty()) {
            let number = parse_number(word).ok_or_else(|| {
                (line, format!("\"{}\" is not a number.{}", excerpt(word), number_hint(word)))
            });
            numbers.push(
                number.map_err(|fault| if has_body { fault } else { (line, "it has no maps".into()) })?,
            );
        }
        last_line = line;
        rows.push(numbers.len());
    }
    if numbers.is_empty() {
        return Err((block.line, "it has no maps".into()));
    }
    let has_weights = rows.len() < 2 || !(1..).zip(&rows).all(|(row, count)| *count == row * (per_map - 1));
    let per_map = per_map - usize::from(!has_weights);
    if numbers.len() % per_map != 0 {
        let count = numbers.len();
        return Err((
            last_line,
            format!(
                "each map needs {per_map} numbers, and the entry's {count} leave {} over",
                count % per_map
            ),
        ));
    }
    if numbers.len() / per_map > 1024 {
        return Err((block.line, format!("it has {} maps, and the limit is 1024", numbers.len() / per_map)));
    }
    let mut toml = String::from("version = 1\n\n[ifs]\nmaps = [\n");
    let maps: Vec<&[f64]> = numbers.chunks(per_map).collect();
    let written: Vec<f64> = maps.iter().map(|map| map[per_map - 1]).collect();
    let mut weights = weights(&written);
    let is_used = |weight: &&f64| **weight > 0.0;
    if has_weights
        && weights.iter().filter(is_used).count() == 1
        && written.iter().filter(is_used).count() > 1
    {
        weights = written.iter().map(|weight| weight.max(0.0)).collect();
        remarks.push(
            "Fractint would use only one of these maps, as its weights must add up to 1, and draw a single point. \
             They have been taken as shares: write them as 0.85 rather than 85"
                .into(),
        );
    }
    for (map, weight) in maps.iter().zip(weights) {
        let [matrix, offset] =
            [&map[..side * side], &map[side * side..][..side]].map(|part| toml_numbers(part.iter().copied()));
        let weight = if has_weights { format!(", weight = {}", toml_number(weight)) } else { String::new() };
        let _ = writeln!(toml, "    {{ matrix = {matrix}, offset = {offset}{weight} }},");
    }
    Ok(toml + "]\n" + STYLE)
}

/// Fractint draws r from 0 to 1 and takes the first map whose running sum reaches r, or else the last.
fn weights(probabilities: &[f64]) -> Vec<f64> {
    let (mut sum, mut taken) = (0.0, 0.0);
    let weight = |(index, probability): (usize, &f64)| {
        sum += probability;
        let reach: f64 = if index + 1 == probabilities.len() { 1.0 } else { sum.clamp(taken, 1.0) };
        tidy(reach - std::mem::replace(&mut taken, reach), 12)
    };
    probabilities.iter().enumerate().map(weight).collect()
}

pub fn write(table: &Ifs, seed: u64, name: &str) -> String {
    let (maps, is_spatial) = ifs::maps(table, seed);
    let side = if is_spatial { 3 } else { 2 };
    let line = |map: &Map| {
        let matrix =
            (0..side).flat_map(|row| (0..side).map(move |column| map.transform.matrix3.row(row)[column]));
        let numbers =
            matrix.chain((0..side).map(|axis| map.transform.translation[axis])).chain([tidy(map.weight, 12)]);
        format!("  {}\n", numbers.map(short).collect::<Vec<_>>().join(" "))
    };
    format!(
        "{name} {}{{\n{}}}\n",
        if is_spatial { "(3D) " } else { "" },
        maps.iter().map(line).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use super::weights;

    #[test]
    fn probabilities_mean_what_a_running_sum_makes_of_them() {
        assert_eq!(weights(&[0.2, 0.2, 0.3]), [0.2, 0.2, 0.6]);
        assert_eq!(weights(&[0.7, 0.7, 0.6]), [0.7, 0.3, 0.0]);
        assert_eq!(weights(&[0.5, -0.2, 0.4, 0.3]), [0.5, 0.0, 0.2, 0.3]);
    }
}
