//! Reads a flame's palette, in each of the forms that flam3 takes.

use palette::convert::FromColorUnclamped;
use palette::{Clamp, Hsv, Mix, ShiftHue};

use super::element::Element;
use super::installed;
use crate::formats::problem::{Problem, Unsupported};
use crate::scene::{Gradient, Limits, PALETTE_SIZE, Rgb, rgb_of_levels};

/// Gathers the entries that a flame's attributes and elements give.
pub(super) struct PaletteReader {
    entries: [Option<Rgb>; PALETTE_SIZE],
    /// A palette of flam3's by number, and the turns by which its hues are shifted. It beats the entries.
    numbered: Option<(i64, f64)>,
}

impl PaletteReader {
    pub fn new(flame: &mut Element) -> Result<Self, Problem> {
        let hue = flame.number("hue", Limits::ANY)?.unwrap_or(0.0);
        let numbered =
            flame.whole("palette", Limits::ANY)?.filter(|&number| number >= 0).map(|number| (number, hue));
        Ok(Self { entries: [None; PALETTE_SIZE], numbered })
    }

    pub fn read(&mut self, mut element: Element, unsupported: &mut Vec<Unsupported>) -> Result<(), Problem> {
        let mut alphas = Vec::new();
        if element.name == "color" {
            let index = element.whole("index", Limits(0.0, (PALETTE_SIZE - 1) as f64))?;
            let index = index.ok_or_else(|| element.problem("<color> has no `index`"))?;
            let rgb =
                element.numbers::<3>("rgb", Limits::ANY)?.map(|[red, green, blue]| [red, green, blue, 255.0]);
            let levels = element.numbers("rgba", Limits::ANY)?.or(rgb);
            let [red, green, blue, alpha] = levels.ok_or_else(|| element.problem("<color> has no `rgb`"))?;
            self.entries[index as usize] = Some(Rgb::new(red / 255.0, green / 255.0, blue / 255.0).clamp());
            alphas.push(element.number("a", Limits::ANY)?.unwrap_or(alpha));
        } else if let Some(first) = element.whole("index0", Limits::ANY)? {
            let second = element.whole("index1", Limits::ANY)?.unwrap_or(first);
            let [hue0, hue1, blend] = ["hue0", "hue1", "blend"].map(|name| element.number(name, Limits::ANY));
            let from = numbered(first, hue0?.unwrap_or(0.0), &element, unsupported);
            let to = numbered(second, hue1?.unwrap_or(0.0), &element, unsupported);
            let blend = blend?.unwrap_or(0.5);
            self.entries = std::array::from_fn(|index| {
                let [from, to] =
                    [&from, &to].map(|gradient| Hsv::from_color_unclamped(gradient.entries()[index]));
                Some(Rgb::from_color_unclamped(from.mix(to, blend)))
            });
        } else {
            let has_alpha = element.take("format").is_some_and(|format| format.eq_ignore_ascii_case("RGBA"));
            let (text, skipped) = element.take("data").map_or((element.text.clone(), 0), |data| (data, 1));
            let width = 3 + skipped + usize::from(has_alpha);
            let count = element.whole("count", Limits(1.0, 1e6))?.map(|count| count as usize);
            let fits = |bytes: &Vec<u8>| count.is_none_or(|count| bytes.len() == count * width);
            let bytes = hex_bytes(&text).filter(fits).or_else(|| hex_bytes(&with_zeros(&text, 2 * width)));
            let bytes =
                bytes.ok_or_else(|| element.problem("the palette is not made of hexadecimal digits"))?;
            let colors = bytes.chunks_exact(width);
            let count = count.unwrap_or(colors.len());
            if colors.len() != count || count == 0 || !colors.remainder().is_empty() {
                return Err(element
                    .problem(format!("the palette should have {count} colours, and has {}", colors.len())));
            }
            alphas.extend(colors.clone().filter(|_| has_alpha).map(|color| f64::from(color[3 + skipped])));
            let colors: Vec<Rgb> = colors.map(|color| from_bytes(&color[skipped..])).collect();
            for (index, entry) in self.entries.iter_mut().enumerate().take(count) {
                *entry = Some(colors[index * count.max(PALETTE_SIZE) / PALETTE_SIZE]);
            }
        }
        if alphas.iter().any(|&alpha| alpha != 255.0) {
            unsupported.push(
                element.unsupported(
                    "palette alpha",
                    "a palette's alpha is not supported; its colours are opaque",
                ),
            );
        }
        element.attributes.retain(|(name, _)| name != "source_colors" && name != "name");
        element.finish("palette setting", unsupported);
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.numbered.is_none() && self.entries.iter().all(Option::is_none)
    }

    pub fn finish(self, flame: &Element, unsupported: &mut Vec<Unsupported>) -> Gradient {
        if let Some((number, hue)) = self.numbered {
            return numbered(number, hue, flame, unsupported);
        }
        if self.is_empty() {
            unsupported.push(flame.unsupported("palette", "the flame has no palette; using white"));
            return Gradient::default();
        }
        // A missing entry lies between its neighbours, the palette being a ring.
        Gradient::from_fn(|index| {
            let nearest = |direction: usize| {
                let entry = |distance: usize| {
                    Some((distance as f64, self.entries[(index + distance * direction) % PALETTE_SIZE]?))
                };
                (0..PALETTE_SIZE).find_map(entry).unwrap_or_default()
            };
            let ((behind, from), (ahead, to)) = (nearest(PALETTE_SIZE - 1), nearest(1));
            from + (to - from) * (behind / (behind + ahead).max(1.0))
        })
    }
}

/// One of the installed flam3's palettes, or white if it cannot be had.
fn numbered(number: i64, hue: f64, element: &Element, unsupported: &mut Vec<Unsupported>) -> Gradient {
    match installed::palette(number) {
        Ok(gradient) if hue == 0.0 => gradient,
        Ok(gradient) => Gradient::from_fn(|index| {
            Rgb::from_color_unclamped(
                Hsv::from_color_unclamped(gradient.entries()[index]).shift_hue(360.0 * hue),
            )
            .clamp()
        }),
        Err(cause) => {
            unsupported.push(
                element.unsupported("palette", format!("using white for flam3's palette {number}: {cause}")),
            );
            Gradient::default()
        }
    }
}

/// flam3 writes a blank for the leading zero of a byte, in lines of whole colours of this many digits.
fn with_zeros(text: &str, digits: usize) -> String {
    let restore = |line: &str| {
        let blank_first = line.len() % digits == digits - 1;
        "0".repeat(blank_first.into()) + line.replace(' ', "0").as_str()
    };
    text.lines().map(str::trim).map(restore).collect()
}

pub(super) fn hex_bytes(text: &str) -> Option<Vec<u8>> {
    let digits = text.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_digit(16).map(|digit| digit as u8));
    let digits: Vec<u8> = digits.collect::<Option<_>>()?;
    digits.chunks(2).map(|pair| Some(pair[0] * 16 + pair.get(1)?)).collect()
}

/// From the first three.
pub(super) fn from_bytes(bytes: &[u8]) -> Rgb {
    rgb_of_levels([bytes[0], bytes[1], bytes[2]])
}
