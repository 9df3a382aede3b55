//! Cuts time into spans between keys, and closes the ring of a loop.

use super::curve::{Curve, Four, Tangent};
use super::easing::Ease;
use super::key::Looping;
use crate::scene::Scale;

/// A key as met on one pass through a loop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Visit {
    pub key: usize,
    /// -1 is the pass before this one.
    pub lap: i32,
}

/// The time from one key to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub start: f64,
    pub end: f64,
    /// Where there is no key before or after, the nearest one stands in.
    pub visits: Four<Visit>,
    pub curve: Curve,
}

/// The spans of a list of keys, in order. There is always at least one.
pub(super) struct Spans {
    pub list: Vec<Span>,
    period: Option<f64>,
    /// In a loop, the last key that is met before or at the end.
    pub last_key: usize,
}

impl Spans {
    /// `keys` has the time and ease of each key, and is not empty.
    pub fn new(keys: &[(f64, Ease)], length: f64, looping: Looping) -> Self {
        let period = (looping == Looping::Loop).then_some(length);
        let lap_end = period.map_or(f64::INFINITY, |period| keys[0].0 + period);
        // A key at the very end of a loop is the first key over again.
        let count = keys.partition_point(|key| key.0 < lap_end) as i64;
        let visit = |index: i64| match period {
            Some(_) => Visit { key: index.rem_euclid(count) as usize, lap: index.div_euclid(count) as i32 },
            None => Visit { key: index.clamp(0, count - 1) as usize, lap: 0 },
        };
        // A timeline that plays once goes on after its last key, whose xforms may still spin.
        let last_time = keys[count as usize - 1].0;
        let tail = if period.is_none() {
            Some(length).filter(|&length| length > last_time).unwrap_or(last_time + 1.0)
        } else {
            0.0
        };
        let time = |index: i64| match visit(index) {
            _ if period.is_none() && index >= count => tail + (index - count) as f64,
            Visit { key, lap } => keys[key].0 + f64::from(lap) * length,
        };
        let span = |index: i64| {
            let duration = |index: i64| time(index + 1) - time(index);
            let ease_of = |index: i64| match period {
                None if index >= count - 1 => Ease::Linear,
                _ => keys[visit(index).key].1,
            };
            let ease = ease_of(index);
            let tangent = |key: i64, neighbour: i64| {
                let seam = period.is_some() && visit(key).key == 0;
                let turns_round = looping == Looping::PingPong && (time(key) <= 0.0 || time(key) >= length);
                let shares =
                    duration(neighbour) > 0.0 && (!seam || ease.bends() && ease_of(neighbour).bends());
                match ease == Ease::Smooth || seam || turns_round {
                    true if shares && !turns_round => Tangent::Shared(duration(neighbour) / duration(index)),
                    true => Tangent::Flat,
                    false => Tangent::Own,
                }
            };
            let curve = Curve { ease, ends: [tangent(index, index - 1), tangent(index + 1, index + 1)] };
            let visits = [-1, 0, 1, 2].map(|offset| visit(index + offset));
            Span { start: time(index), end: time(index + 1), visits, curve }
        };
        let last_key = keys.partition_point(|key| key.0 <= lap_end) - 1;
        Self { list: (0..count).map(span).collect(), period, last_key }
    }

    /// The span that `time` falls in and the progress through it. Outside them all, time stands still.
    pub fn locate(&self, time: f64) -> (usize, f64) {
        let first = self.list[0].start;
        let time = self.period.map_or(time, |period| time - period * ((time - first) / period).floor());
        let index = self.list.partition_point(|span| span.start <= time).saturating_sub(1);
        (index, self.list[index].progress(time).clamp(0.0, 1.0))
    }
}

impl Span {
    pub fn progress(&self, time: f64) -> f64 {
        (time - self.start) / (self.end - self.start)
    }
}

/// The whole turns, in degrees, that a number gains on each pass of a loop. Only an angle gains any.
pub(super) fn degrees_per_lap(scale: Scale, first: f64, last: f64) -> f64 {
    // Half a turn goes on in the same direction.
    if scale == Scale::Angle { 360.0 * ((last - first) / 360.0).round() } else { 0.0 }
}
