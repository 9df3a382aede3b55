//! Palettes: the colours that a point's colour coordinate picks from.

use std::sync::{Arc, LazyLock};

use super::field::named;
use crate::sort::StableSort;

/// sRGB, from 0 to 1.
pub(crate) type Rgb = palette::Srgb<f64>;

/// From levels of 255.
pub(crate) fn rgb_of_levels(levels: [u8; 3]) -> Rgb {
    levels.map(|level| f64::from(level) / 255.0).into()
}

/// The nearest levels of 255.
pub(crate) fn levels_of_rgb(color: Rgb) -> [u8; 3] {
    <[f64; 3]>::from(color).map(|channel| (channel * 255.0).round() as u8)
}

/// The nearest colour that a project can write in hex.
pub(crate) fn rounded_rgb(color: Rgb) -> Rgb {
    rgb_of_levels(levels_of_rgb(color))
}

/// The entries of a palette, unless it is given with more.
pub(crate) const PALETTE_SIZE: usize = 256;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Palette {
    pub gradient: Gradient,
    pub mode: PaletteMode,
    /// Slides the colours along, round the ends. 360 is once round.
    pub shift: f64,
}

named! {
    /// What lies between two entries of a palette.
    PaletteMode {
        Linear = "linear",
        Step = "step",
    }
}

/// A colour at a place from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stop {
    pub at: f64,
    pub color: Rgb,
}

/// One channel of a palette as a bell curve, which runs on round the ends. All three numbers are from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bell {
    pub height: f64,
    pub at: f64,
    /// The standard deviation.
    pub width: f64,
}

/// A palette's entries, and the stops or the bells that they were made from if there were any.
#[derive(Clone, Debug)]
pub(crate) struct Gradient {
    /// At least [`PALETTE_SIZE`].
    entries: Arc<[Rgb]>,
    stops: Option<Arc<[Stop]>>,
    pub bells: Option<[Bell; 3]>,
}

impl Gradient {
    pub const MAX_ENTRIES: usize = 16_384;

    pub fn from_fn(entry: impl FnMut(usize) -> Rgb) -> Self {
        Self::with_entries(PALETTE_SIZE, entry)
    }

    /// `count` is at least [`PALETTE_SIZE`].
    pub fn with_entries(count: usize, entry: impl FnMut(usize) -> Rgb) -> Self {
        Self { entries: (0..count).map(entry).collect(), stops: None, bells: None }
    }

    /// The same colours from end to end, in so many entries.
    pub fn resampled(&self, count: usize) -> Self {
        let last = self.entries.len() - 1;
        if count == last + 1 {
            return self.clone();
        }
        Self::with_entries(count, |index| {
            let at = (index * last) as f64 / (count - 1) as f64;
            between(self.entries[at as usize], self.entries[(at as usize + 1).min(last)], at.fract())
        })
    }

    /// For red, green and blue.
    pub fn from_bells(bells: [Bell; 3]) -> Self {
        let level = |Bell { height, at, width }, place: f64| {
            let hump = |lap: f64| (-0.5 * ((place + lap - at) / width.max(1e-3)).powi(2)).exp();
            (height * (hump(-1.0) + hump(0.0) + hump(1.0))).min(1.0)
        };
        Self {
            bells: Some(bells),
            ..Self::from_fn(|index| bells.map(|bell| level(bell, place(index))).into())
        }
    }

    /// Runs straight from stop to stop, and is flat beyond the ends. With no stops it is white.
    pub fn from_stops(mut stops: Vec<Stop>) -> Self {
        stops.stable_sort_by(|a, b| a.at.total_cmp(&b.at));
        let entries = Self::from_fn(|index| {
            let at = place(index);
            let next = stops.partition_point(|stop| stop.at <= at);
            match (stops[..next].last(), stops.get(next)) {
                (Some(a), Some(b)) => between(a.color, b.color, (at - a.at) / (b.at - a.at)),
                (Some(end), None) | (None, Some(end)) => end.color,
                (None, None) => Rgb::new(1.0, 1.0, 1.0),
            }
        });
        Self { stops: Some(stops.into()), ..entries }
    }

    /// The colours spread evenly from end to end.
    pub fn from_colors(colors: &[Rgb]) -> Self {
        if (PALETTE_SIZE..=Self::MAX_ENTRIES).contains(&colors.len()) {
            return Self::with_entries(colors.len(), |index| colors[index]);
        }
        let gaps = colors.len().saturating_sub(1).max(1) as f64;
        let stops = colors.iter().enumerate().map(|(index, &color)| Stop { at: index as f64 / gaps, color });
        Self::from_stops(stops.collect())
    }

    pub fn reversed(&self) -> Self {
        let turn = |stop: &Stop| Stop { at: 1.0 - stop.at, ..*stop };
        match (&self.stops, self.bells) {
            (Some(stops), _) => Self::from_stops(stops.iter().rev().map(turn).collect()),
            (_, Some(bells)) => Self::from_bells(bells.map(|bell| Bell { at: 1.0 - bell.at, ..bell })),
            _ => Self { entries: self.entries.iter().rev().copied().collect(), stops: None, bells: None },
        }
    }

    /// The entry nearest to a place from 0 to 1.
    pub fn near(&self, place: f64) -> Rgb {
        self.entries[(place.clamp(0.0, 1.0) * (self.entries.len() - 1) as f64).round() as usize]
    }

    /// At most `most` stops, each added where the gradient so far is furthest from this one.
    pub fn simplified(&self, most: usize) -> Self {
        const UNSEEN: f64 = 1.5 / 255.0;
        let entries = self.resampled(PALETTE_SIZE).entries;
        let stop = |index: usize| Stop { at: place(index), color: entries[index] };
        let mut fit = Self::from_stops(vec![stop(0), stop(PALETTE_SIZE - 1)]);
        for _ in 2..most {
            let miss = |index: usize| {
                <[f64; 3]>::from(entries[index] - fit.entries[index])
                    .map(f64::abs)
                    .into_iter()
                    .fold(0.0, f64::max)
            };
            let worst = (0..PALETTE_SIZE).max_by(|&a, &b| miss(a).total_cmp(&miss(b)));
            let Some(worst) = worst.filter(|&index| miss(index) > UNSEEN) else { break };
            fit = Self::from_stops([fit.stops(), vec![stop(worst)]].concat());
        }
        fit
    }

    pub fn entries(&self) -> &[Rgb] {
        &self.entries
    }

    pub fn has_stops(&self) -> bool {
        self.stops.is_some()
    }

    /// Stops that give these entries again: those that it was made from, or else its corners.
    pub fn stops(&self) -> Vec<Stop> {
        if let Some(stops) = &self.stops {
            return stops.to_vec();
        }
        let entries = self.entries();
        let is_corner = |index: usize| {
            let Some(&[before, here, after]) = entries.get(index.wrapping_sub(1)..index + 2) else {
                return true;
            };
            let bend = between(before, after, 0.5) - here;
            bend.red.abs() + bend.green.abs() + bend.blue.abs() > 1e-12
        };
        let corners = (0..entries.len()).filter(|&index| is_corner(index));
        corners
            .map(|index| Stop { at: index as f64 / (entries.len() - 1) as f64, color: entries[index] })
            .collect()
    }
}

fn place(index: usize) -> f64 {
    index as f64 / (PALETTE_SIZE - 1) as f64
}

fn between(from: Rgb, to: Rgb, share: f64) -> Rgb {
    from + (to - from) * share
}

impl Default for Gradient {
    fn default() -> Self {
        static WHITE: LazyLock<Gradient> = LazyLock::new(|| Gradient::from_stops(Vec::new()));
        WHITE.clone()
    }
}

impl PartialEq for Gradient {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.entries, &other.entries) || self.entries == other.entries
    }
}

impl Palette {
    /// The same colours, with the shift worked into the gradient.
    pub fn with_shift_applied(self) -> Self {
        let count = self.gradient.entries.len();
        let offset = (-self.shift / 360.0).rem_euclid(1.0) * count as f64;
        if offset == 0.0 {
            return Self { shift: 0.0, ..self };
        }
        let entry = |index: usize| self.gradient.entries[(index + offset as usize) % count];
        let gradient =
            Gradient::with_entries(count, |index| between(entry(index), entry(index + 1), offset.fract()));
        Self { gradient, mode: self.mode, shift: 0.0 }
    }
}
