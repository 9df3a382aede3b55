//! Reads a flame's palette, in each of the forms that flam3 takes.

use palette::convert::FromColorUnclamped;
use palette::{Clamp, Hsv, Mix, ShiftHue};

use super::element::Element;
use super::hex::{from_bytes, hex_bytes};
use super::installed;
use crate::formats::problem::{Problem, Unsupported};
use crate::scene::{Gradient, Limits, PALETTE_SIZE, Rgb};

/// Our attribute for a palette of more entries than flam3 reads.
pub(super) const LONG_PALETTE: &str = "long_palette";

/// Gathers the entries that a flame's attributes and elements give.
pub(super) struct PaletteReader {
    /// At least [`PALETTE_SIZE`].
    entries: Vec<Option<Rgb>>,
    /// Every entry of a palette that we have thinned for flam3. It beats the rest.
    long: Option<Gradient>,
    /// A palette of flam3's by number, and the turns by which its hues are shifted. It beats the entries.
    numbered: Option<(i64, f64)>,
}

impl PaletteReader {
    pub fn new(flame: &mut Element) -> Result<Self, Problem> {
        let hue = flame.number("hue", Limits::ANY)?.unwrap_or(0.0);
        let numbered =
            flame.whole("palette", Limits::ANY)?.filter(|&number| number >= 0).map(|number| (number, hue));
        let colors =
            |text: String| hex_bytes(&text).filter(|bytes| bytes.len() % 3 == 0 && !bytes.is_empty());
        let long = flame.take(LONG_PALETTE).map(|text| {
            let bytes =
                colors(text).ok_or_else(|| flame.invalid(LONG_PALETTE, "must be colours in hexadecimal"))?;
            Ok(Gradient::from_colors(&Vec::from_iter(bytes.chunks(3).map(from_bytes))))
        });
        Ok(Self { entries: vec![None; PALETTE_SIZE], long: long.transpose()?, numbered })
    }

    pub fn read(&mut self, mut element: Element, unsupported: &mut Vec<Unsupported>) -> Result<(), Problem> {
        let mut alphas = Vec::new();
        if element.name == "color" {
            let index = element.whole("index", Limits(0.0, (Gradient::MAX_ENTRIES - 1) as f64))?;
            let index = index.ok_or_else(|| element.problem("<color> has no `index`"))?;
            let rgb =
                element.numbers::<3>("rgb", Limits::ANY)?.map(|[red, green, blue]| [red, green, blue, 255.0]);
            let levels = element.numbers("rgba", Limits::ANY)?.or(rgb);
            let [red, green, blue, alpha] = levels.ok_or_else(|| element.problem("<color> has no `rgb`"))?;
            self.entries.resize(self.entries.len().max(index as usize + 1), None);
            self.entries[index as usize] = Some(Rgb::new(red / 255.0, green / 255.0, blue / 255.0).clamp());
            alphas.push(element.number("a", Limits::ANY)?.unwrap_or(alpha));
        } else if let Some(first) = element.whole("index0", Limits::ANY)? {
            let second = element.whole("index1", Limits::ANY)?.unwrap_or(first);
            let [hue0, hue1, blend] = ["hue0", "hue1", "blend"].map(|name| element.number(name, Limits::ANY));
            let from = numbered(first, hue0?.unwrap_or(0.0), &element, unsupported);
            let to = numbered(second, hue1?.unwrap_or(0.0), &element, unsupported);
            let blend = blend?.unwrap_or(0.5);
            let entry = |index: usize| {
                let [from, to] =
                    [&from, &to].map(|gradient| Hsv::from_color_unclamped(gradient.entries()[index]));
                Some(Rgb::from_color_unclamped(from.mix(to, blend)))
            };
            self.entries = (0..PALETTE_SIZE).map(entry).collect();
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
            let kept = count.min(Gradient::MAX_ENTRIES);
            if kept < count {
                let consequence = format!("a palette may have {kept} colours, so these {count} are thinned");
                unsupported.push(element.unsupported("palette size", consequence));
            }
            self.entries.resize(self.entries.len().max(kept), None);
            for (index, entry) in self.entries.iter_mut().enumerate().take(kept) {
                *entry = Some(colors[index * count / kept]);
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
        if let Some(long) = self.long {
            return long;
        }
        if let Some((number, hue)) = self.numbered {
            return numbered(number, hue, flame, unsupported);
        }
        if self.is_empty() {
            unsupported.push(flame.unsupported("palette", "the flame has no palette; using white"));
            return Gradient::default();
        }
        // A missing entry lies between its neighbours, the palette being a ring.
        let count = self.entries.len();
        let given: Vec<(usize, Rgb)> =
            self.entries.iter().enumerate().filter_map(|(at, entry)| Some((at, (*entry)?))).collect();
        Gradient::with_entries(count, |index| {
            let next = given.partition_point(|&(at, _)| at < index);
            let [(before, from), (after, to)] =
                [next + given.len() - 1, next].map(|place| given[place % given.len()]);
            let [behind, ahead] =
                [index + count - before, after + count - index].map(|distance| (distance % count) as f64);
            if ahead == 0.0 { to } else { from + (to - from) * (behind / (behind + ahead)) }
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
