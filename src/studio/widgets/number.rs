//! A number that is dragged, or clicked and typed.

use std::cell::Cell;

use imgui::{Drag, Ui};

use super::controls::{last, mark};
use super::pen::Pen;
use crate::scene::{Limits, Scale};
use crate::studio::theme::{self, Color};

/// Dragging this many points crosses the usual range.
const TRAVEL: f64 = 400.0;

thread_local! {
    static TYPING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a number was the last control to be used. Its field would drop a decimal comma, making 15 of 1,5.
pub(crate) fn is_typing_number() -> bool {
    TYPING.get()
}

#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub limits: Limits,
    pub usual: Limits,
    pub scale: Scale,
    pub whole: bool,
    /// Fills the field as far as the value is along its usual range.
    pub fill: Option<Color>,
}

impl Number {
    pub fn new(limits: Limits, usual: Limits) -> Self {
        Self { limits, usual, scale: Scale::Linear, whole: false, fill: None }
    }

    pub fn whole(limits: Limits, usual: Limits) -> Self {
        Self { whole: true, ..Self::new(limits, usual) }
    }

    /// Gives the value whenever it has changed.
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
        let mut edited = shown;
        let changed = Drag::new(format!("##{name}"))
            .speed(pace as f32)
            .range(self.limits.0, self.limits.1)
            .display_format(format)
            .build(ui, &mut edited);
        mark(ui, name);
        if ui.is_item_active() || ui.is_item_deactivated() {
            TYPING.set(ui.is_item_active());
        }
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
        (changed && edited.is_finite()).then(|| self.limits.clamp(edited))
    }

    /// For a number that cannot have a fraction at all.
    pub fn show_integer<T: Into<f64> + TryFrom<i64>>(self, ui: &Ui, name: &str, value: T) -> Option<T> {
        T::try_from(self.show(ui, name, value.into())?.round() as i64).ok()
    }
}
