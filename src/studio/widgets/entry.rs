//! Typing into a number's field: arithmetic, and times with their units.

use std::cell::RefCell;

use imgui::{Id, Key, Ui};

use super::raw::text_before_typing;
use crate::formula::{FormulaError, evaluate};
use crate::timeline::Project;

thread_local! {
    static TYPED: RefCell<Option<Typed>> = const { RefCell::new(None) };
    static REFUSAL: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The text in the one field that has the keyboard.
struct Typed {
    field: Id,
    text: String,
    is_edited: bool,
    /// The drawing in which the field was last shown.
    drawing: i32,
}

/// How much of a field's own unit there is in each unit of time.
#[derive(Clone, Copy)]
pub(crate) struct TimeUnits {
    frame: f64,
    second: f64,
    beat: Option<f64>,
    /// What a time in beats is counted from.
    first_beat: f64,
}

/// Why a text cannot be read as a number.
#[derive(Debug, PartialEq, thiserror::Error)]
enum EntryError {
    #[error("the project has no tempo")]
    NoTempo,
    #[error("`{0}` is none of the units f, ms, s, min and b")]
    Unit(String),
    #[error("{}", .0.cause)]
    Formula(#[from] FormulaError),
    #[error("it has no finite value")]
    NotFinite,
}

impl TimeUnits {
    pub fn in_frames(project: &Project) -> Self {
        Self { frame: 1.0, second: project.fps, beat: project.frames_per_beat(), first_beat: 0.0 }
    }

    /// For a place on the timeline, and not a length: beats count from the first, as on the ruler.
    pub fn for_times(project: &Project) -> Self {
        Self { first_beat: project.beats().map_or(0.0, |beats| beats.first), ..Self::in_frames(project) }
    }

    pub fn in_seconds(project: &Project) -> Self {
        Self {
            frame: 1.0 / project.fps,
            second: 1.0,
            beat: project.tempo.map(|tempo| 60.0 / tempo),
            first_beat: 0.0,
        }
    }

    fn named(self, name: &str) -> Result<f64, EntryError> {
        match name.to_lowercase().as_str() {
            "f" | "frame" | "frames" => Ok(self.frame),
            "ms" => Ok(self.second / 1000.0),
            "s" | "sec" | "second" | "seconds" => Ok(self.second),
            "m" | "min" | "minute" | "minutes" => Ok(60.0 * self.second),
            "b" | "beat" | "beats" => self.beat.ok_or(EntryError::NoTempo),
            _ => Err(EntryError::Unit(name.to_owned())),
        }
    }
}

/// Whether a number is being typed, in which a decimal comma stands for a point.
pub(crate) fn is_typing_number() -> bool {
    TYPED.with_borrow(Option::is_some)
}

/// Why the last text could not be read, if it could not. It is asked at the end of each drawing.
pub(crate) fn take_refusal(ui: &Ui) -> Option<String> {
    TYPED.with_borrow_mut(|typed| typed.take_if(|typed| typed.drawing < ui.frame_count()));
    REFUSAL.take()
}

/// Shows the field if it is being typed in, and says whether it is. Dear ImGui's own would drop letters as they
/// are typed, and stop reading at an operator.
pub(super) fn show(ui: &Ui, label: &str) -> bool {
    let Some(first) = text_before_typing(ui, label) else { return false };
    let field = ui.new_id_str(label);
    let known = TYPED.take().filter(|typed| typed.field == field);
    let (mut text, was_edited) = known.map_or((first, false), |typed| (typed.text, typed.is_edited));
    let is_edited = ui.input_text(label, &mut text).build() || was_edited;
    if !ui.is_key_pressed(Key::Escape) {
        TYPED.set(Some(Typed { field, text, is_edited, drawing: ui.frame_count() }));
    }
    true
}

/// The number that was typed, once the field has been left. A text that cannot be read is refused.
pub(super) fn finish(ui: &Ui, label: &str, units: Option<TimeUnits>) -> Option<f64> {
    let has_left =
        |typed: &mut Typed| typed.field == ui.new_id_str(label) && text_before_typing(ui, label).is_none();
    let Typed { text, is_edited, .. } = TYPED.with_borrow_mut(|typed| typed.take_if(has_left))?;
    if !is_edited || text.trim().is_empty() {
        return None;
    }
    accept(&text, units)
}

/// A text that cannot be read is refused.
pub(super) fn accept(text: &str, units: Option<TimeUnits>) -> Option<f64> {
    let shown = crate::formats::excerpt(text);
    let refuse = |cause| {
        REFUSAL.set(Some(format!("`{shown}` cannot be read as a number: {cause}. The value is unchanged.")))
    };
    read(text, units).map_err(refuse).ok()
}

fn read(text: &str, units: Option<TimeUnits>) -> Result<f64, EntryError> {
    let text = text.trim().trim_start_matches('+').trim_end_matches('°');
    let text = with_leading_zeros(text);
    let text = units.map_or_else(|| Ok(text.clone()), |units| without_units(&text, units))?;
    let value = text.parse().or_else(|_| evaluate(&text))?;
    Some(value).filter(|value: &f64| value.is_finite()).ok_or(EntryError::NotFinite)
}

/// A formula needs 0.5 for .5.
fn with_leading_zeros(text: &str) -> String {
    let mut whole = String::new();
    for character in text.chars() {
        if character == '.' && !whole.ends_with(|last: char| last.is_ascii_digit()) {
            whole.push('0');
        }
        whole.push(character);
    }
    whole
}

/// Multiplies out each number that has a unit, and each time such as 1:30.
fn without_units(mut text: &str, units: TimeUnits) -> Result<String, EntryError> {
    let is_numeral = |c: char| c.is_ascii_digit() || matches!(c, '.' | ':');
    let (mut plain, mut origin) = (String::new(), 0.0);
    while let Some(start) = text.find(is_numeral) {
        let (before, rest) = text.split_at(start);
        let (numeral, rest) = rest.split_at(rest.find(|c| !is_numeral(c)).unwrap_or(rest.len()));
        let word = rest.trim_start();
        let (unit, after) = word.split_at(word.find(|c: char| !c.is_alphabetic()).unwrap_or(word.len()));
        plain += before;
        text = rest;
        if let Some((minutes, seconds)) = numeral.split_once(':') {
            plain += &format!("(({minutes} * 60 + {seconds}) * {})", units.second);
        } else if unit.is_empty() || unit.eq_ignore_ascii_case("e") {
            plain += numeral;
        } else {
            plain += &format!("({numeral} * {})", units.named(unit)?);
            if unit.to_lowercase().starts_with('b') {
                origin = units.first_beat;
            }
            text = after;
        }
    }
    Ok(if origin == 0.0 { plain + text } else { format!("{plain}{text} + ({origin})") })
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAMES: Option<TimeUnits> =
        Some(TimeUnits { frame: 1.0, second: 24.0, beat: Some(12.0), first_beat: 0.0 });

    #[test]
    fn arithmetic_and_times_are_read() {
        let plain =
            [("360/8", 45.0), ("7/2", 3.5), (" -1.5 ", -1.5), ("+2", 2.0), (".5", 0.5), ("1e-3", 0.001)];
        let more = [
            ("2*(3+4)", 14.0),
            ("sqrt(16)", 4.0),
            ("2^3", 8.0),
            ("45°", 45.0),
            ("pi/pi", 1.0),
            (".5*3", 1.5),
        ];
        for (text, value) in plain.into_iter().chain(more) {
            assert_eq!([read(text, None), read(text, FRAMES)], [Ok(value), Ok(value)], "{text}");
        }
        let times = [("10s", 240.0), ("1.5 S", 36.0), ("500ms", 12.0), ("2min", 2880.0), ("4 beats", 48.0)];
        for (text, frames) in times.into_iter().chain([("1:30", 2160.0), ("10s - 1f", 239.0), ("1s/2", 12.0)])
        {
            assert_eq!(read(text, FRAMES), Ok(frames), "{text}");
        }
    }

    #[test]
    fn what_cannot_be_read_is_refused() {
        for text in [
            "12abc", "1/0", "nan", "inf", "3 4", "5+", "1.2.3", "(1, 2)", "$a", "x", "50%", "1:2:3",
            "random()",
        ] {
            assert!(read(text, None).is_err() && read(text, FRAMES).is_err(), "{text}");
        }
        assert!(read("10s", None).is_err());
        assert!(read("4b", FRAMES.map(|units| TimeUnits { beat: None, ..units })).is_err());
    }
}
