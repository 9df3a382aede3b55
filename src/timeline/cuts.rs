//! The moments at which a timeline jumps: the ends of holds, and the drops of saw waves.

use super::drivers::Clock;
use super::easing::Ease;
use super::key::Looping;
use super::modulator::{Oscillator, Wave};
use super::scene_timeline::Timeline;
use super::span::Spans;

pub(super) struct Cuts {
    /// In order. In a loop, they are within its first lap.
    times: Vec<f64>,
    period: Option<f64>,
    saws: Vec<Oscillator>,
}

impl Cuts {
    /// `spans` are those of the genome's keys.
    pub fn new(timeline: &Timeline, spans: &Spans) -> Self {
        let (keys, length) = (&timeline.keys, f64::from(timeline.length));
        let mut times: Vec<f64> = ends_of_holds(spans, |from, to| !keys[to].repeats(&keys[from])).collect();
        for track in &timeline.tracks {
            let eases: Vec<_> = track.keys.iter().map(|key| (key.time, key.ease)).collect();
            let spans = Spans::new(&eases, length, timeline.looping);
            times.extend(ends_of_holds(&spans, |from, to| track.keys[from].value != track.keys[to].value));
        }
        let period = (timeline.looping == Looping::Loop).then_some(length);
        for time in &mut times {
            *time = period.map_or(*time, |period| time.rem_euclid(period));
        }
        times.sort_by(f64::total_cmp);
        let saws = timeline
            .modulators
            .iter()
            .filter(|modulator| modulator.wave == Wave::Saw && modulator.amount != 0.0);
        let saws = saws.flat_map(|modulator| modulator.oscillators(timeline)).map(|(_, saw)| saw).collect();
        Self { times, period, saws }
    }

    /// Whether there is one between two moments. A moment that is on a cut counts as after it.
    pub fn separate(&self, one: Clock, other: Clock) -> bool {
        self.passed(one.keys) != self.passed(other.keys)
            || self.saws.iter().any(|saw| saw.drops(one.waves) != saw.drops(other.waves))
    }

    fn passed(&self, time: f64) -> i64 {
        let (laps, time) =
            self.period.map_or((0.0, time), |period| (time.div_euclid(period), time.rem_euclid(period)));
        laps as i64 * self.times.len() as i64 + self.times.partition_point(|&cut| cut <= time) as i64
    }
}

/// `differ` takes the indices of two keys.
fn ends_of_holds(spans: &Spans, differ: impl Fn(usize, usize) -> bool) -> impl Iterator<Item = f64> {
    let held = spans.list.iter().filter(|span| span.curve.ease == Ease::Hold);
    held.filter(move |span| differ(span.visits[1].key, span.visits[2].key)).map(|span| span.end)
}
