//! A [`Scene`]: the TOML text that is edited and saved, with the checked values and settings that are read from it.

use std::sync::Arc;

use toml_edit::{Document, DocumentMut};

use super::edit::Edit;
use super::settings::{Family, LATEST_VERSION, Settings};
use super::values::Values;
use super::{check, param, presets, syntax, value};
use crate::error::{Error, Result, did_you_mean, excerpt, line_at};

/// A figure with its wind, growth, style and camera. A `Scene` is always valid.
#[derive(Clone, Debug)]
pub struct Scene {
    /// What messages call it: a preset's name or a file's path.
    name: Arc<str>,
    /// The TOML is the one copy that is edited and saved; the next three are derived from it.
    text: Arc<str>,
    values: Arc<Values>,
    settings: Arc<Settings>,
    /// The keys of its tables, sorted.
    written: Arc<[String]>,
    /// The seconds, and a loop's period, shown by the picture from which it was read.
    pictured: Option<(f64, Option<f64>)>,
    /// What its importer had to guess.
    remarks: Arc<[String]>,
}

fn written(root: &toml_edit::Table) -> Arc<[String]> {
    let tables = root.iter().filter_map(|(name, item)| Some((name, item.as_table_like()?)));
    let mut keys: Vec<String> =
        tables.flat_map(|(name, table)| table.iter().map(move |(key, _)| value::join(name, key))).collect();
    keys.sort();
    keys.into()
}

impl Scene {
    /// One of the scenes built into the program, such as `oak`.
    ///
    /// # Errors
    /// If no preset has that name.
    pub fn preset(name: &str) -> Result<Self> {
        Self::preset_in(name, LATEST_VERSION)
    }

    /// A preset as it was in one version of the scene format.
    pub(crate) fn preset_in(name: &str, version: u32) -> Result<Self> {
        let Some(preset) = presets::find(name) else {
            let hint = did_you_mean(name, presets::ALL.iter().map(|preset| preset.name));
            return Err(Error::new(format!(
                "no file or preset is named \"{name}\".{hint} `fractree list` shows the presets."
            )));
        };
        Self::from_toml(preset.name, preset.text_in(version))
    }

    /// Reads a scene from TOML text. Messages call it `name`.
    ///
    /// # Errors
    /// If the text is not TOML, or a key is unknown or out of range.
    pub fn from_toml(name: &str, text: &str) -> Result<Self> {
        let mut text = std::borrow::Cow::from(text);
        let mut parsed = Document::parse(text.to_string());
        if parsed.is_err() {
            text = syntax::straighten_quotes(&text).into_owned().into();
            parsed = Document::parse(text.to_string());
        }
        let line_of =
            |span: Option<std::ops::Range<usize>>| line_at(&text, span.map_or(0, |span| span.start));
        let explain = |line: usize, cause: &str, is_syntax: bool| {
            let cause = syntax::explain(&text, line, cause, is_syntax);
            Error::at_line(
                name,
                line,
                format!("{cause}\n    {}", excerpt(text.lines().nth(line - 1).unwrap_or(""))),
            )
        };
        let document = parsed.map_err(|error| explain(line_of(error.span()), error.message(), true))?;
        let (values, settings) = check::check(document.as_table()).map_err(|fault| {
            let start = fault.span.map_or(0, |span| span.start);
            let within = fault.quote.and_then(|quote| text.get(start..)?.find(&*quote)).unwrap_or(0);
            explain(line_at(&text, start + within), &fault.cause, false)
        })?;
        Ok(Self {
            name: name.into(),
            written: written(document.as_table()),
            text: text.into(),
            values: values.into(),
            settings: settings.into(),
            pictured: None,
            remarks: Arc::default(),
        })
    }

    /// The scene as a TOML file, with the comments it was read with.
    pub fn to_toml(&self) -> String {
        self.text.to_string()
    }

    /// Changes one parameter, as `--set key=value` does. `value` is TOML, or a bare word.
    ///
    /// # Errors
    /// If the key is unknown or the value is not allowed. The scene is then unchanged.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        *self = self.edited(&[Edit::typed(key, value).map_err(Error::new)?])?;
        Ok(())
    }

    /// The scene after all of `edits`, which need only be valid together.
    pub(crate) fn edited(&self, edits: &[Edit]) -> Result<Self> {
        let mut document: DocumentMut = self.text.parse().map_err(|error| Error::new(format!("{error}")))?;
        for edit in edits {
            edit.apply(&mut document, self.settings.style.palette.into()).map_err(Error::new)?;
        }
        let (values, settings) =
            check::check(document.as_table()).map_err(|fault| Error::new(fault.cause))?;
        Ok(Self {
            written: written(document.as_table()),
            text: document.to_string().into(),
            values: values.into(),
            settings: settings.into(),
            ..self.clone()
        })
    }

    /// Reads TOML that an importer wrote. Its lines mean nothing to the user, so messages omit them.
    pub(crate) fn generated(text: &str) -> Result<Self> {
        Self {
            name: "".into(),
            text: text.into(),
            values: Arc::default(),
            written: Arc::default(),
            settings: Arc::default(),
            pictured: None,
            remarks: Arc::default(),
        }
        .edited(&[])
    }

    /// The keys that differ from their defaults, but for those that start with one of `kept`.
    pub(crate) fn keys_set_beyond(&self, kept: &[&str]) -> Vec<String> {
        let family = self.settings.family();
        let needed = if matches!(family, Family::Ifs(_)) { "rects = [[0, 0, 1, 1]]" } else { "" };
        let plain = Self::generated(&format!("[{}]\n{needed}", family.table()))
            .map(|plain| plain.values)
            .unwrap_or_default();
        let is_set = |(key, value): &(&str, &value::Value)| {
            !kept.iter().any(|start| key.starts_with(start)) && plain.get(key) != Some(value)
        };
        let short = |(key, _): (&str, _)| {
            key.split('.').take_while(|part| param::index(part).is_none()).collect::<Vec<_>>().join(".")
        };
        let mut keys: Vec<String> = self.values.iter().filter(is_set).map(short).collect();
        keys.dedup();
        keys
    }

    /// Whether the text itself has this key, rather than leaving it to its default.
    pub(crate) fn writes(&self, key: &str) -> bool {
        self.written.binary_search_by(|known| known.as_str().cmp(key)).is_ok()
    }

    pub(crate) fn remarked(self, remarks: Vec<String>) -> Self {
        Self { remarks: remarks.into(), ..self }
    }

    pub(crate) fn remarks(&self) -> &[String] {
        &self.remarks
    }

    pub(crate) fn renamed(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn pictured_at(self, seconds: f64, period: Option<f64>) -> Self {
        Self { pictured: Some((seconds, period)), ..self }
    }

    pub(crate) fn pictured(&self) -> Option<(f64, Option<f64>)> {
        self.pictured
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn settings(&self) -> &Arc<Settings> {
        &self.settings
    }

    pub(crate) fn values(&self) -> &Arc<Values> {
        &self.values
    }
}
