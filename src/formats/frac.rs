//! `.frac`: a `[shape]` as .NET's `XmlSerializer` writes it. Its y runs down and its angles clockwise.

use std::fmt::Write;

use glam::DVec2;
use roxmltree::{Document, Node};

use crate::color::{self, Color, Gradient};
use crate::error::{Error, Result, excerpt, line_at};
use crate::rules::plan::ENDLESS;
use crate::scene::Scene;
use crate::scene::edit::{toml_number, toml_numbers};
use crate::scene::param::{MAX_DEPTH, short};
use crate::scene::syntax::parse_number;
use crate::scene::{
    key,
    settings::{Segment, Shape, Style},
};

/// The keys that the format holds.
pub const KEPT: [&str; 6] = [
    key!(shape.depth),
    key!(shape.reference),
    key!(shape.fill),
    "shape.line.",
    key!(shape.points),
    key!(style.background),
];
/// A real file nests 7 deep. The XML parser recurses, so it must not meet much more.
const MAX_NESTING: usize = 64;

pub fn read(name: &str, text: &str) -> Result<Scene> {
    check_nesting(text)
        .map_err(|offset| Error::at_line(name, line_at(text, offset), "elements nest more than 64 deep"))?;
    let text = text.replace(['“', '”'], "\"").replace(['‘', '’'], "'");
    // The parser wants the declaration first; the lines that it counts must not change.
    let text = text
        .find("<?xml")
        .filter(|start| *start > 0)
        .map_or(text.clone(), |_| text.replacen("<?xml", "<?was", 1));
    let document = Document::parse(&text).map_err(|error| match error {
        roxmltree::Error::DtdDetected => Error::at_line(
            name,
            line_at(&text, text.find("<!DOCTYPE").unwrap_or(0)),
            "a DTD is not allowed in a .frac file",
        ),
        roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
            Error::at_line(name, line_at(&text, text.len()), "the XML ends too early")
        }
        _ => Error::at_line(
            name,
            error.pos().row as usize,
            format!("this is not well-formed XML: {}", excerpt(&error.to_string())),
        ),
    })?;
    let root = Element { node: Some(document.root_element()), file: name };
    if !document.root_element().has_tag_name("SaveFormat") {
        return Err(root.fault("the root element must be SaveFormat"));
    }
    let mut toml = format!(
        "version = 1\n\n[style]\nbackground = \"{}\"\n\n[shape]\ndepth = {}\nreference = {}\nfill = \"{}\"\nline = \"{}\"\n",
        root.child("CanvasColor").color()?,
        root.child("Steps").whole(MAX_DEPTH as f64)?,
        root.child("ReferencePoint").point()?,
        root.child("FillColor").color()?,
        root.child("LineColor").color()?,
    );
    for point in root.child("PointControls").children("SavePoint").take(513) {
        let _ = writeln!(toml, "\n[[shape.points]]\nat = {}", point.child("Point").point()?);
        if point.child("SegementType").text().to_lowercase().contains("arc") {
            toml += "segment = \"arc\"\n";
        }
        let radius = point.child("ArcRadius").number(1e9)?;
        if radius != 0.0 {
            let _ = writeln!(toml, "radius = {}", toml_number(radius));
        }
        for sprout in point.child("Transforms").children("SaveTransform").take(257) {
            toml += &sprout.sprout()?;
        }
    }
    Ok(Scene::generated(&toml).map_err(|error| error.within(name))?.renamed(name))
}

/// On failure, the offset of the element that is too deep.
fn check_nesting(text: &str) -> Result<(), usize> {
    let mut depth = 0usize;
    let mut offset = 0;
    while let Some(found) = text[offset..].find('<') {
        let start = offset + found;
        let rest = &text[start..];
        let closer = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")]
            .into_iter()
            .find(|(opener, _)| rest.starts_with(opener));
        let mut quote = None;
        let ends_tag = |c: char| {
            quote = if quote == Some(c) { None } else { quote.or("\"'".contains(c).then_some(c)) };
            c == '>' && quote.is_none()
        };
        let Some(length) = closer.map_or_else(|| rest.find(ends_tag), |(_, closer)| rest.find(closer)) else {
            break;
        };
        if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if closer.is_none() && !rest[..length].ends_with('/') {
            depth += 1;
        }
        if depth > MAX_NESTING {
            return Err(start);
        }
        offset = start + length;
    }
    Ok(())
}

/// An element that may be missing, and then has .NET's defaults.
#[derive(Clone, Copy)]
struct Element<'a> {
    node: Option<Node<'a, 'a>>,
    file: &'a str,
}

impl<'a> Element<'a> {
    fn children(self, name: &'a str) -> impl Iterator<Item = Self> {
        let all = self.node.into_iter().flat_map(|node| node.children());
        all.filter(move |node| node.tag_name().name() == name)
            .map(move |node| Self { node: Some(node), ..self })
    }

    fn child(self, name: &'a str) -> Self {
        self.children(name).next().unwrap_or(Self { node: None, ..self })
    }

    fn text(self) -> &'a str {
        self.node.and_then(|node| node.children().find(Node::is_text)?.text()).unwrap_or("").trim()
    }

    fn fault(self, cause: &str) -> Error {
        let line = self.node.map_or(1, |node| line_at(node.document().input_text(), node.range().start));
        Error::at_line(self.file, line, cause)
    }

    fn must_be(self, allowed: &str) -> Error {
        let name = self.node.map_or("", |node| node.tag_name().name());
        let hint = if self.text().contains(',') {
            format!(" ({})", crate::scene::DECIMAL_COMMA)
        } else {
            String::new()
        };
        self.fault(&format!("{name} must be {allowed}, not \"{}\"{hint}", excerpt(self.text())))
    }

    fn number(self, limit: f64) -> Result<f64> {
        let number = if self.text().is_empty() { Some(0.0) } else { parse_number(self.text()) };
        let allowed = || format!("a number from -{0} to {0}", short(limit));
        number.filter(|number| number.abs() <= limit).ok_or_else(|| self.must_be(&allowed()))
    }

    fn whole(self, limit: f64) -> Result<f64> {
        let whole = self.number(limit).ok().filter(|number| number.fract() == 0.0 && *number >= 0.0);
        whole.ok_or_else(|| self.must_be(&format!("a whole number from 0 to {limit}")))
    }

    fn switch(self) -> Result<bool> {
        match self.text().to_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" | "" => Ok(false),
            _ => Err(self.must_be("true or false")),
        }
    }

    fn point(self) -> Result<toml_edit::Value> {
        Ok(toml_numbers([self.child("X").number(1e9)?, -self.child("Y").number(1e9)?]))
    }

    fn color(self) -> Result<String> {
        let channel = |byte: &'a str, float: &'a str| match (self.child(byte), self.child(float)) {
            (Element { node: None, .. }, linear) => {
                let linear = linear.number(1e9)?.clamp(0.0, 1.0) as f32;
                Ok(if byte == "A" {
                    linear
                } else {
                    csscolorparser::Color::from_linear_rgba(linear, 0.0, 0.0, 1.0).r
                })
            }
            (byte, _) => Ok(byte.whole(255.0)? as f32 / 255.0),
        };
        Ok(color::hex(Color::new(
            channel("R", "ScR")?,
            channel("G", "ScG")?,
            channel("B", "ScB")?,
            channel("A", "ScA")?,
        )))
    }

    fn sprout(self) -> Result<String> {
        let turn = -self.child("BaseRotation").number(1e9)?;
        let level = |name| Ok::<_, Error>(self.child(name).whole(f64::from(i32::MAX))?.min(MAX_DEPTH as f64));
        Ok(format!(
            "\n[[shape.points.sprouts]]\nscale = {}\nangle = {}\nflip = {}\nfill = \"{}\"\nline = \"{}\"\nprobability = {}\n\
             end = {}\nfirst_level = {}\nlast_level = {}\n",
            toml_number(self.child("SizeRatio").number(100.0)?),
            toml_number(if turn.abs() > 3600.0 { turn % 360.0 } else { turn }),
            self.child("Flip").switch()?,
            self.child("FillBrush").color()?,
            self.child("LineBrush").color()?,
            toml_number(self.child("Probability").number(1e9)?.clamp(0.0, 1.0)),
            self.child("EndHere").switch()?,
            level("StartLevel")?,
            level("EndLevel")?,
        ))
    }
}

/// Adds to `lost` what only looking at the values shows that the format cannot hold.
pub fn write(shape: &Shape, style: &Style, lost: &mut Vec<String>) -> String {
    lost.retain(|key| key != key!(shape.line));
    let mut note_loss =
        |what: &str| lost.extend((!lost.iter().any(|known| known == what)).then(|| what.to_owned()));
    let mut xml = Xml::default();
    let gradient = Gradient::new(&style.depth_colors());
    xml.open("PointControls");
    for point in &shape.points {
        xml.open("SavePoint");
        xml.point("Point", point.at);
        xml.leaf("SegementType", if point.segment == Segment::Arc { "Arc" } else { "Line" });
        xml.leaf("ArcRadius", short(point.radius));
        xml.open("Transforms");
        for sprout in &point.sprouts {
            let fills = &sprout.fill;
            if fills.len() != 1 {
                note_loss("fills that change by level");
            }
            xml.open("SaveTransform");
            xml.leaf("SizeRatio", short(sprout.scale));
            xml.leaf("Flip", sprout.flip);
            xml.leaf("BaseRotation", short(-sprout.angle));
            xml.color("FillBrush", fills.first().copied().unwrap_or(gradient.at(0.6)));
            xml.color("LineBrush", sprout.line);
            xml.leaf("Probability", short(sprout.probability));
            xml.leaf("EndHere", sprout.end);
            xml.leaf("StartLevel", sprout.first_level);
            xml.leaf("EndLevel", sprout.last_level);
            xml.close();
        }
        xml.close();
        xml.close();
    }
    xml.close();
    xml.point("ReferencePoint", shape.reference);
    xml.color("FillColor", shape.fill);
    xml.color("LineColor", shape.line);
    xml.color("CanvasColor", style.background.first().copied().unwrap_or_default());
    if style.background.len() > 1 {
        note_loss("the sky's gradient");
    }
    if shape.depth == ENDLESS {
        note_loss("an infinite depth (10 is written)");
    }
    xml.leaf("Steps", if shape.depth == ENDLESS { 10 } else { shape.depth });
    format!(
        "<?xml version=\"1.0\"?>\n<SaveFormat xmlns:xsd=\"http://www.w3.org/2001/XMLSchema\" \
         xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\">\n{}</SaveFormat>\n",
        xml.text
    )
}

/// Only numbers and fixed words are written, so nothing needs escaping.
#[derive(Default)]
struct Xml {
    text: String,
    open: Vec<&'static str>,
}

impl Xml {
    fn line(&mut self, line: std::fmt::Arguments) {
        let _ = writeln!(self.text, "{}{line}", "  ".repeat(self.open.len() + 1));
    }

    fn open(&mut self, name: &'static str) {
        self.line(format_args!("<{name}>"));
        self.open.push(name);
    }

    fn close(&mut self) {
        let name = self.open.pop().unwrap_or_default();
        self.line(format_args!("</{name}>"));
    }

    fn leaf(&mut self, name: &str, value: impl std::fmt::Display) {
        self.line(format_args!("<{name}>{value}</{name}>"));
    }

    fn point(&mut self, name: &'static str, point: DVec2) {
        self.open(name);
        self.leaf("X", short(point.x));
        self.leaf("Y", short(-point.y));
        self.close();
    }

    fn color(&mut self, name: &'static str, value: Color) {
        let bytes = color::bytes(value);
        let linear = csscolorparser::Color::from(bytes).to_linear_rgba();
        self.open(name);
        for (name, index) in [("A", 3), ("R", 0), ("G", 1), ("B", 2)] {
            self.leaf(name, bytes[index]);
        }
        for (name, index) in [("ScA", 3), ("ScR", 0), ("ScG", 1), ("ScB", 2)] {
            self.leaf(name, linear[index]);
        }
        self.close();
    }
}
