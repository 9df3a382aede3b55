//! Changes all the colours of a palette at once.

use palette::{FromColor, Hsv, ShiftHue};

use super::palette::{Gradient, Rgb, Stop, rounded_rgb};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PaletteAdjustment {
    /// Degrees round the hue circle.
    pub hue: f64,
    /// Factors.
    pub saturation: f64,
    pub brightness: f64,
    /// How far each colour is spread, as a share of the palette.
    pub blur: f64,
    /// How many times the colours run from end to end.
    pub repeat: f64,
}

impl PaletteAdjustment {
    pub const NONE: Self = Self { hue: 0.0, saturation: 1.0, brightness: 1.0, blur: 0.0, repeat: 1.0 };

    /// A palette of stops keeps them, unless it is blurred or repeated.
    pub fn apply(self, gradient: &Gradient) -> Gradient {
        if self == Self::NONE {
            return gradient.clone();
        } else if self.blur == 0.0 && self.repeat == 1.0 && gradient.has_stops() {
            let stops =
                gradient.stops().into_iter().map(|stop| Stop { color: self.color(stop.color), ..stop });
            return Gradient::from_stops(stops.collect());
        }
        let (entries, count) = (gradient.entries(), gradient.entries().len() as i64);
        let repeated =
            |index: i64| entries[(index.clamp(0, count - 1) as f64 * self.repeat) as usize % entries.len()];
        let reach = (self.blur * count as f64).round() as i64;
        Gradient::with_entries(entries.len(), |index| {
            let offsets = (-reach..=reach).filter(|offset| offset % (1 + reach / 64) == 0);
            let weighed =
                offsets.map(|offset| (repeated(index as i64 + offset), (reach + 1 - offset.abs()) as f64));
            let (sum, total) = weighed.fold((Rgb::default(), 0.0), |(sum, total), (color, weight)| {
                (sum + color * weight, total + weight)
            });
            self.color(sum / total)
        })
    }

    fn color(self, color: Rgb) -> Rgb {
        let mut hsv = Hsv::from_color(color).shift_hue(self.hue);
        hsv.saturation = (hsv.saturation * self.saturation).min(1.0);
        hsv.value = (hsv.value * self.brightness).min(1.0);
        rounded_rgb(Rgb::from_color(hsv))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::levels_of_rgb;

    #[test]
    fn each_adjustment_does_what_its_name_says() {
        let halves =
            Gradient::from_fn(
                |index| if index < 128 { Rgb::new(1.0, 0.0, 0.0) } else { Rgb::new(0.0, 0.0, 1.0) },
            );
        let none = PaletteAdjustment::NONE;
        let at = |adjustment: PaletteAdjustment, index: usize| {
            levels_of_rgb(adjustment.apply(&halves).entries()[index])
        };
        assert_eq!(at(PaletteAdjustment { hue: 120.0, ..none }, 0), [0, 255, 0]);
        assert_eq!(at(PaletteAdjustment { saturation: 0.4, ..none }, 0), [255, 153, 153]);
        assert_eq!(at(PaletteAdjustment { brightness: 0.2, ..none }, 255), [0, 0, 51]);
        let twice = [63, 64, 128, 192].map(|index| at(PaletteAdjustment { repeat: 2.0, ..none }, index)[0]);
        assert_eq!(twice, [255, 0, 255, 0]);
        let blurred = [0, 127, 128, 255].map(|index| at(PaletteAdjustment { blur: 0.1, ..none }, index)[0]);
        assert_eq!(blurred, [255, 132, 123, 0]);
    }
}
