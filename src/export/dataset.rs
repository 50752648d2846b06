//! The table that goes with a set of pictures: a row of parameters for each.

use std::io::Write;
use std::path::Path;

use super::file::Output;
use crate::error::Result;
use crate::family::ifs;
use crate::scene::Scene;
use crate::scene::param::{Param, short};
use crate::scene::{key, value::Value};

pub struct Table {
    output: Output,
    has_header: bool,
}

impl Table {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self { output: Output::create(path)?, has_header: false })
    }

    pub fn add(&mut self, file: &Path, scene: &Scene) -> Result<()> {
        let mut cells = vec![("file".to_owned(), text(&file.to_string_lossy()))];
        cells.extend(parameters(scene));
        let (names, values): (Vec<String>, Vec<String>) = cells.into_iter().unzip();
        let header = if std::mem::replace(&mut self.has_header, true) {
            String::new()
        } else {
            names.join(",") + "\n"
        };
        writeln!(self.output.writer, "{header}{}", values.join(",")).map_err(self.output.blame())
    }

    pub fn finish(self) -> Result<()> {
        self.output.commit()
    }
}

fn parameters(scene: &Scene) -> Vec<(String, String)> {
    let (values, settings) = (scene.values(), scene.settings());
    let is_map = |key: &String| key.starts_with(key!(ifs.maps)) || key.starts_with(key!(ifs.rects));
    let keys = [key!(seed).to_owned()]
        .into_iter()
        .chain(values.leaves_of(settings.family().table()))
        .filter(|key| !is_map(key));
    let cell = |key: String| {
        let value = values.get(&key)?;
        let shown = value.display(Param::find(&key));
        Some((key, if matches!(value, Value::Number(_)) { shown } else { text(&shown) }))
    };
    let mut cells: Vec<_> = keys.filter_map(cell).collect();
    if let Some(table) = &settings.ifs {
        let (maps, is_spatial) = ifs::maps(table, settings.seed);
        for (index, map) in maps.iter().enumerate() {
            let (rows, offset) = (map.transform.matrix3.transpose(), map.transform.translation);
            let flat =
                [("a", rows.x_axis.x), ("b", rows.x_axis.y), ("c", rows.y_axis.x), ("d", rows.y_axis.y)];
            let flat = flat.into_iter().chain([("e", offset.x), ("f", offset.y), ("weight", map.weight)]);
            let third =
                [("xz", rows.x_axis.z), ("yz", rows.y_axis.z), ("zx", rows.z_axis.x), ("zy", rows.z_axis.y)];
            let third =
                third.into_iter().chain([("zz", rows.z_axis.z), ("z", offset.z)]).filter(|_| is_spatial);
            cells.extend(
                flat.chain(third).map(|(name, number)| (format!("map{index}.{name}"), short(number))),
            );
        }
    }
    cells
}

/// A cell that stays text: quoted where it must be, and never a spreadsheet's formula.
fn text(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
