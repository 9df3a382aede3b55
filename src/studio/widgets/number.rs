//! A number that is dragged, or clicked and typed.

use imgui::{Drag, Ui};

use super::controls::{last, mark};
use super::entry::{self, TimeUnits};
use super::menus::{context_menu, item};
use super::pen::Pen;
use crate::scene::{Limits, Scale};
use crate::studio::theme::{self, Color};

/// Dragging this many points crosses the usual range.
const TRAVEL: f64 = 400.0;

#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub limits: Limits,
    pub usual: Limits,
    pub scale: Scale,
    pub whole: bool,
    /// Fills the field as far as the value is along its usual range.
    pub fill: Option<Color>,
    /// For a time, which may be typed with a unit.
    pub units: Option<TimeUnits>,
    /// What its menu resets it to.
    pub reset: Option<f64>,
}

impl Number {
    pub fn new(limits: Limits, usual: Limits) -> Self {
        Self { limits, usual, scale: Scale::Linear, whole: false, fill: None, units: None, reset: None }
    }

    pub fn whole(limits: Limits, usual: Limits) -> Self {
        Self { whole: true, ..Self::new(limits, usual) }
    }

    pub fn of_time(self, units: TimeUnits) -> Self {
        Self { units: Some(units), ..self }
    }

    pub fn resetting_to(self, reset: Option<f64>) -> Self {
        Self { reset, ..self }
    }

    /// Gives the value whenever it is dragged, and when it has been typed.
    pub fn show(self, ui: &Ui, name: &str, value: f64) -> Option<f64> {
        let Limits(low, high) = self.usual;
        let straight = |value| self.scale.straighten(value);
        let pace = (straight(high) - straight(low)) / TRAVEL
            * if self.scale == Scale::Geometric { value } else { 1.0 };
        let format = match value.abs() {
            size if self.whole && size.fract() == 0.0 && size < 1e9 => "%.0f",
            0.0 | 1e-3..100.0 if pace < 0.1 => "%.3f",
            0.0 | 0.1..1e6 => "%.1f",
            _ => "%.4g",
        };
        // Rounding takes the dust of arithmetic out of what is shown, and "-0.000" with it.
        let (shown, pace) =
            (if value.abs() < 1e-12 { 0.0 } else { value }, pace.max(if self.whole { 0.05 } else { 0.0 }));
        let (label, mut edited) = (format!("##{name}"), shown);
        let drag =
            Drag::new(&label).speed(pace as f32).range(self.limits.0, self.limits.1).display_format(format);
        let dragged = !entry::show(ui, &label) && drag.build(ui, &mut edited) && edited.is_finite();
        mark(ui, name);
        if let Some(color) = self.fill {
            let share =
                ((straight(value) - straight(low)) / (straight(high) - straight(low))).clamp(0.0, 1.0);
            let field = last(ui).shrink2(emath::vec2(3.0, 0.0));
            let bar = field.with_min_y(field.max.y - 2.0);
            Pen(ui).fill(bar, theme::faded(color, 0.18), 0.0);
            Pen(ui).fill(
                bar.with_max_x(bar.min.x + bar.width() * share as f32),
                theme::faded(color, 0.85),
                0.0,
            );
        }
        let mut chosen = None;
        context_menu(ui, &format!("menu of {name}"), || chosen = self.menu(ui, value));
        entry::finish(ui, &label, self.units)
            .or(dragged.then_some(edited))
            .or(chosen)
            .map(|value| self.limits.clamp(value))
    }

    fn menu(self, ui: &Ui, value: f64) -> Option<f64> {
        let mut chosen = self.reset.filter(|_| item(ui, "Reset"));
        if item(ui, "Copy") {
            ui.set_clipboard_text(value.to_string());
        }
        if item(ui, "Paste") {
            chosen = entry::accept(&ui.clipboard_text().unwrap_or_default(), self.units);
        }
        if self.limits.0 < 0.0 && item(ui, "Flip its sign") {
            chosen = Some(-value);
        }
        if self.scale == Scale::Angle && item(ui, "Turn by 90°") {
            chosen = Some(value + 90.0);
        }
        chosen
    }

    /// For a number that cannot have a fraction at all.
    pub fn show_integer<T: Into<f64> + TryFrom<i64>>(self, ui: &Ui, name: &str, value: T) -> Option<T> {
        T::try_from(self.show(ui, name, value.into())?.round() as i64).ok()
    }
}
