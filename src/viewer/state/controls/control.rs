//! `Control`: the whole description of one control, as data and function pointers.

use std::hash::{Hash, Hasher};

use super::rates;
use super::reader::Reader;
use super::widget::{Tier, Track, Widget, Width};
use crate::scene::edit::Edit;
use crate::scene::settings::Settings;
use crate::viewer::state::quantity::Number;
use crate::viewer::state::tools::tool::Tool;

/// Edits of the scene, or the reason why there are none, in words for the user.
pub type Edits = Result<Vec<Edit>, String>;
/// A control's place in a scene's dock (the bar under the picture). `None` if that dock does not show it.
pub type TierFn = fn(&Settings) -> Option<Tier>;
/// Binds a number to a scene, given the control's `index`, or says why the scene does not have that number.
pub type NumberFn = fn(&Settings, usize) -> Result<Number<'_>, String>;

#[derive(Clone, Copy)]
pub struct Control {
    /// Identifies the control, together with `index`. Users never see it.
    pub id: &'static str,
    /// The position in a numbered series, such as an IFS's maps. 0 for any other control.
    pub index: usize,
    pub tier: TierFn,
    pub widget: Widget,
    pub width: Width,
    pub binding: Binding,
    /// The repeat rate of a held key. With `None`, the key acts once.
    pub repeats_per_second: Option<f64>,
    pub effects: &'static [Effect],
    /// If set, the user's value carries over to the next living tree chosen in the gallery. Lower numbers are applied
    /// first.
    pub carry_order: Option<u8>,
}

/// How a control reads and writes its value.
#[derive(Clone, Copy)]
pub enum Binding {
    /// A number in a range, from which its reading, steps, slider and typing all follow.
    Number(NumberFn),
    Custom(Custom),
}

#[derive(Clone, Copy)]
pub struct Custom {
    pub name: fn(&Settings) -> &'static str,
    /// The main scene key that the control sets, if it sets any.
    pub key: fn(&Settings) -> Option<&'static str>,
    /// The value in words.
    pub reading: fn(Reader) -> String,
    pub step: fn(Reader, Step) -> Result<Change, String>,
    pub slider: Option<Slider>,
    /// The edits for a typed value.
    pub typed: Option<fn(Reader, &str) -> Edits>,
}

/// The mapping between a value and a slider position in [0, 1].
#[derive(Clone, Copy)]
pub struct Slider {
    pub position: fn(Reader) -> f64,
    pub edits: fn(Reader, f64) -> Vec<Edit>,
}

/// Presses of a key or of a stepper's button.
#[derive(Clone, Copy)]
pub struct Step {
    /// The number of presses, negative for a decrease.
    pub count: i8,
    pub is_fine: bool,
}

impl Step {
    /// -1 or 1.
    pub fn direction(self) -> i8 {
        self.count.signum()
    }
}

/// What a step asks of the viewer.
pub enum Change {
    Edits(Vec<Edit>),
    /// Opens the next or the previous preset or file entry.
    Entry,
    Tool(Tool),
    /// Switches between flat and 3D.
    Volume,
}

/// Something that the viewer does besides applying a control's edits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// The sky stops following the real-time clock.
    LeavesClock,
    /// The sun moves so that the time of day stays the same.
    KeepsHour,
    /// Keyframes of the edited keys stay. Without this effect they are removed, as they would override the edits.
    KeepsKeyframes,
    /// The growth animation jumps to its end.
    EndsGrowth,
    /// The mathematics panel stops stilling the wind.
    EndsCalm,
    /// A message explains why the figure's last level cannot be seen, if it cannot.
    ExplainsUnseenLevel,
    /// This message is shown if the edits change nothing.
    SaysIfUnchanged(&'static str),
}

impl Control {
    /// A slider for a number, whose value can also be typed.
    pub const fn number(id: &'static str, tier: TierFn, number: NumberFn) -> Self {
        Self {
            id,
            index: 0,
            tier,
            widget: Widget::Slider(Track::PLAIN),
            width: Width::SLIDER,
            binding: Binding::Number(number),
            repeats_per_second: Some(rates::GLIDING),
            effects: &[],
            carry_order: None,
        }
    }

    /// A control with its own words and steps, whose key does not repeat.
    pub const fn custom(id: &'static str, tier: TierFn, widget: Widget, custom: Custom) -> Self {
        Self {
            id,
            index: 0,
            tier,
            widget,
            width: if custom.slider.is_some() { Width::SLIDER } else { Width::BUTTONS },
            binding: Binding::Custom(custom),
            repeats_per_second: None,
            effects: &[],
            carry_order: None,
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self.binding, Binding::Number(_))
    }

    /// The control's number in a scene. `None` for a custom control, or if the scene lacks the number.
    pub fn number_in<'a>(&self, settings: &'a Settings) -> Option<Number<'a>> {
        let Binding::Number(number) = self.binding else { return None };
        number(settings, self.index).ok()
    }

    /// Whether the control has a value in this scene, even if the dock does not show it.
    pub fn applies_to(&self, settings: &Settings) -> bool {
        !self.is_number() || self.number_in(settings).is_some()
    }

    pub fn has(&self, effect: Effect) -> bool {
        self.effects.contains(&effect)
    }

    pub fn name(&self, settings: &Settings) -> String {
        match self.binding {
            Binding::Number(_) => self.number_in(settings).map(|number| number.name).unwrap_or_default(),
            Binding::Custom(custom) => (custom.name)(settings).into(),
        }
    }

    /// The main scene key that the control sets, if it sets any.
    pub fn key(&self, settings: &Settings) -> Option<String> {
        match self.binding {
            Binding::Number(_) => self.number_in(settings)?.key(),
            Binding::Custom(custom) => (custom.key)(settings).map(String::from),
        }
    }

    /// The value in words.
    pub fn reading(&self, reader: Reader) -> String {
        match self.binding {
            Binding::Number(_) => {
                self.number_in(reader.settings).map(|number| number.reading()).unwrap_or_default()
            }
            Binding::Custom(custom) => (custom.reading)(reader),
        }
    }

    /// The slider's position in [0, 1], or `None` if the control has no slider.
    pub fn position(&self, reader: Reader) -> Option<f64> {
        match self.binding {
            Binding::Number(_) => Some(self.number_in(reader.settings)?.position()),
            Binding::Custom(custom) => Some((custom.slider?.position)(reader).clamp(0.0, 1.0)),
        }
    }

    /// The edits that move the slider to `position`.
    pub fn slid(&self, reader: Reader, position: f64) -> Vec<Edit> {
        let edits = match self.binding {
            Binding::Number(_) => self.number_in(reader.settings).map(|number| number.slid(position)),
            Binding::Custom(custom) => custom.slider.map(|slider| (slider.edits)(reader, position)),
        };
        edits.unwrap_or_default()
    }

    /// The change that a step makes, or the reason why there is none.
    pub fn stepped(&self, reader: Reader, step: Step) -> Result<Change, String> {
        match self.binding {
            Binding::Number(number) => {
                number(reader.settings, self.index)?.stepped(step.count, step.is_fine).map(Change::Edits)
            }
            Binding::Custom(custom) => (custom.step)(reader, step),
        }
    }

    pub fn takes_typing(&self) -> bool {
        !matches!(self.binding, Binding::Custom(Custom { typed: None, .. }))
    }

    /// The edits for a typed value. A control that takes no typing makes none.
    pub fn typed(&self, reader: Reader, text: &str) -> Edits {
        match self.binding {
            Binding::Number(number) => number(reader.settings, self.index)?.typed(text),
            Binding::Custom(custom) => custom.typed.map_or(Ok(Vec::new()), |typed| typed(reader, text)),
        }
    }
}

impl PartialEq for Control {
    fn eq(&self, other: &Self) -> bool {
        (self.id, self.index) == (other.id, other.index)
    }
}

impl Eq for Control {}

impl Hash for Control {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.id, self.index).hash(state);
    }
}

impl std::fmt::Debug for Control {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}[{}]", self.id, self.index)
    }
}
