//! The sliders that change all the colours of a palette at once.

use imgui::Ui;

use super::row::number_row;
use crate::scene::{Gradient, Limits, PaletteAdjustment};
use crate::studio::desk::Desk;
use crate::studio::widgets::Number;

/// They work from the palette as it was before them, so that sliding back loses nothing. Any other change of the
/// palette starts them afresh.
#[derive(Default)]
pub(super) struct Adjusting(Option<Adjusted>);

struct Adjusted {
    original: Gradient,
    adjustment: PaletteAdjustment,
    result: Gradient,
}

impl Adjusting {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk, gradient: &Gradient) {
        self.0.take_if(|own| own.result != *gradient);
        let (none, old) =
            (PaletteAdjustment::NONE, self.0.as_ref().map_or(PaletteAdjustment::NONE, |own| own.adjustment));
        let slider = |name, limits, value: f64, usual, help| {
            let number =
                Number { whole: name == "Repeat", ..Number::new(limits, limits).resetting_to(Some(usual)) };
            number_row(ui, name, number, value, help).unwrap_or(value)
        };
        let adjustment = PaletteAdjustment {
            hue: slider(
                "Hue",
                Limits(-180.0, 180.0),
                old.hue,
                none.hue,
                "Turns every colour round the hue circle, in degrees.",
            ),
            saturation: slider("Saturation", Limits(0.0, 3.0), old.saturation, none.saturation, "0 is grey."),
            brightness: slider(
                "Brightness",
                Limits(0.0, 3.0),
                old.brightness,
                none.brightness,
                "Multiplies every colour.",
            ),
            blur: slider(
                "Blur",
                Limits(0.0, 0.5),
                old.blur,
                none.blur,
                "Spreads each colour over this share of the palette.",
            ),
            repeat: slider(
                "Repeat",
                Limits(1.0, 16.0),
                old.repeat,
                none.repeat,
                "How many times the colours run from end to end.",
            ),
        };
        if adjustment != old {
            let original = self.0.take().map_or_else(|| gradient.clone(), |own| own.original);
            let result = adjustment.apply(&original);
            desk.set_gradient("Adjust the palette", &result);
            self.0 = Some(Adjusted { original, adjustment, result });
        }
    }
}
