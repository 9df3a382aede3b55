//! Tracks: one parameter's own keys.

use super::curve::Tangent;
use super::easing::Ease;
use super::key::Looping;
use super::scene_timeline::Timeline;
use super::span::{Span, Spans, Visit, degrees_per_lap};
use crate::scene::{Limits, Param, Scale};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Track {
    pub param: Param,
    /// At least one, at rising times.
    pub keys: Vec<TrackKey>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TrackKey {
    pub time: f64,
    pub value: f64,
    /// Of the segment that starts here.
    pub ease: Ease,
    /// The handles for Bézier segments that arrive and leave. One that is missing is level.
    pub handles: [Option<Handle>; 2],
}

/// A handle's offset from its key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Handle {
    /// Negative for one that arrives.
    pub frames: f64,
    pub value: f64,
}

impl TrackKey {
    pub fn new(time: f64, value: f64, ease: Ease) -> Self {
        Self { time, value, ease, handles: [None; 2] }
    }
}

impl Track {
    /// Whether the last key has the value of the first, but for whole turns of an angle.
    pub(super) fn ends_as_it_starts(&self) -> bool {
        let (first, last) = (self.keys[0].value, self.keys[self.keys.len() - 1].value);
        (last - first - degrees_per_lap(self.param.nature().1, first, last)).abs() < 1e-9
    }
}

/// A track made ready to give its value at any time.
pub(crate) struct TrackCurve {
    keys: Vec<TrackKey>,
    limits: Limits,
    scale: Scale,
    spans: Spans,
    loops: bool,
}

impl TrackCurve {
    pub fn new(track: &Track, timeline: &Timeline) -> Self {
        let (length, looping) = (timeline.length.into(), timeline.looping);
        let eases: Vec<_> = track.keys.iter().map(|key| (key.time, key.ease)).collect();
        let (limits, scale) = track.param.nature();
        let spans = Spans::new(&eases, length, looping);
        Self { keys: track.keys.clone(), limits, scale, spans, loops: looping == Looping::Loop }
    }

    pub fn at(&self, time: f64) -> f64 {
        let (index, t) = self.spans.locate(time);
        let span = &self.spans.list[index];
        let values = span.visits.map(|visit| self.value(visit));
        let duration = span.end - span.start;
        // An end that must be flat is at a seam, where a handle on either side may set another slope.
        let seam_slopes =
            span.curve.ends.map(|end| (end == Tangent::Flat).then(|| self.seam_slope() * duration));
        let straight = if span.curve.ease == Ease::Bezier {
            let handles = [0, 1].map(|end| {
                let [along, rise] = self.handle(span, end);
                [along, seam_slopes[end].map_or(rise, |slope| slope * along)]
            });
            bezier([values[1], values[2]], handles, t)
        } else {
            let [leaving, arriving] = seam_slopes.map(|slope| slope.unwrap_or(0.0));
            span.curve.at(t).mix(values) + t * (1.0 - t) * (leaving * (1.0 - t) - arriving * t)
        };
        if straight == values[1] && span.visits[1].lap == 0 {
            return self.keys[span.visits[1].key].value;
        }
        self.limits.clamp(self.scale.restore(straight))
    }

    fn value(&self, visit: Visit) -> f64 {
        let turns = degrees_per_lap(self.scale, self.keys[0].value, self.keys[self.spans.last_key].value);
        self.scale.straighten(self.keys[visit.key].value) + turns * f64::from(visit.lap)
    }

    /// The handle at a span's start (0) or end (1), as a share of the span and a straightened rise.
    fn handle(&self, span: &Span, end: usize) -> [f64; 2] {
        let visit = span.visits[1 + end];
        let closing = self.keys.get(self.spans.list.len()).filter(|_| visit.lap > 0);
        let key = closing.unwrap_or(&self.keys[visit.key]);
        let direction = if end == 0 { 1.0 } else { -1.0 };
        let Some(handle) = key.handles[1 - end] else { return [direction / 3.0, 0.0] };
        let along = handle.frames.abs() / (span.end - span.start);
        let rise = self.scale.straighten(self.limits.clamp(key.value + handle.value))
            - self.scale.straighten(key.value);
        // A handle that reaches past the other key is shortened, so that time never runs backward.
        [direction * along.clamp(1e-3, 1.0), rise / along.max(1.0)]
    }

    /// The change for each frame across a loop's seam, when one of the segments there has handles.
    fn seam_slope(&self) -> f64 {
        let sides = [(&self.spans.list[0], 0), (&self.spans.list[self.spans.list.len() - 1], 1)];
        let can_follow =
            sides.iter().all(|(span, _)| span.curve.ease.bends() || span.curve.ease == Ease::Bezier);
        let leader =
            sides.into_iter().find(|(span, _)| self.loops && can_follow && span.curve.ease == Ease::Bezier);
        leader.map_or(0.0, |(span, end)| {
            let [along, rise] = self.handle(span, end);
            rise / (along * (span.end - span.start))
        })
    }
}

/// The height at `x` of the curve from `(0, from)` to `(1, to)`.
fn bezier([from, to]: [f64; 2], [leaving, arriving]: [[f64; 2]; 2], x: f64) -> f64 {
    if x == 0.0 {
        return from;
    }
    let cubic = |[a, b, c, d]: [f64; 4], t: f64| {
        let s = 1.0 - t;
        s * s * (s * a + 3.0 * t * b) + t * t * (3.0 * s * c + t * d)
    };
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..48 {
        let middle = (low + high) / 2.0;
        *if cubic([0.0, leaving[0], 1.0 + arriving[0], 1.0], middle) < x { &mut low } else { &mut high } =
            middle;
    }
    cubic([from, from + leaving[1], to + arriving[1], to], high)
}
