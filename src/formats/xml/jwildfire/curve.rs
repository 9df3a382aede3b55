//! JWildfire's motion curves, which become tracks. Their frames keep their numbers.

use std::collections::BTreeMap;

use crate::formats::problem::{Impact, Problem, Unsupported};
use crate::formats::xml::element::Element;
use crate::formats::xml::reader::Reader;
use crate::formula::Dialect;
use crate::scene::{Limits, Param, Scale};
use crate::sort::StableSort;
use crate::timeline::{Ease, Handle, Timeline, Track, TrackKey};

/// The most keys for a track that follows a curve frame by frame. A longer curve has them further apart.
const MOST_SAMPLES: f64 = 10_000.0;

/// A frame and a value.
type Point = [f64; 2];

/// The control points of cubic Bézier segments. There is at least one.
pub(in crate::formats::xml) struct Curve(Vec<[Point; 4]>);

/// The curves that are switched on, and the channel mixer's, by what their attributes start with.
pub(in crate::formats::xml) type Curves = BTreeMap<String, Curve>;

/// Takes the attributes of all of an element's curves.
pub(in crate::formats::xml) fn take_curves(
    element: &mut Element,
    dialect: Dialect,
) -> Result<Curves, Problem> {
    if dialect != Dialect::JWildfire {
        return Ok(Curves::new());
    }
    let names = element.attributes.iter().filter_map(|(name, _)| name.strip_suffix("_point_count"));
    let mut parts: BTreeMap<String, BTreeMap<String, String>> =
        names.map(|name| (name.to_owned(), BTreeMap::new())).collect();
    element.attributes.retain(|(name, value)| {
        let splits = name.rmatch_indices('_').take(2).map(|(at, _)| (&name[..at], &name[at + 1..]));
        let is_point =
            |part: &str| part.strip_prefix(['x', 'y']).is_some_and(|number| number.parse::<u32>().is_ok());
        let is_part = |part: &str| {
            ["enabled", "interpolation", "locked", "point_count", "selected_idx"].contains(&part)
                || part.starts_with("view_")
                || is_point(part)
        };
        let mut owners = splits.filter(|&(_, part)| is_part(part));
        owners.all(|(curve, part)| {
            parts.get_mut(curve).map(|own| own.insert(part.to_owned(), value.clone())).is_none()
        })
    });
    let mut curves = Curves::new();
    for (name, parts) in parts.into_iter().filter(|(name, parts)| {
        name.starts_with("mixer_") || parts.get("enabled").is_some_and(|on| on == "true")
    }) {
        let number = |part: &str, limits| {
            element.parse(&format!("{name}_{part}"), parts.get(part).map_or("", |text| text), limits)
        };
        let count = number("point_count", Limits(0.0, Timeline::MAX_KEYS as f64))? as usize;
        let point = |at| {
            Ok([
                number(&format!("x{at}"), Limits(-1e7, 1e7))?,
                number(&format!("y{at}"), Limits(-1e12, 1e12))?,
            ])
        };
        let mut points: Vec<Point> = (0..count).map(point).collect::<Result<_, Problem>>()?;
        points.stable_sort_by(|a, b| a[0].total_cmp(&b[0]));
        points.dedup_by(|later, earlier| later[0] - earlier[0] < 1e-3);
        if !points.is_empty() {
            curves
                .insert(name, Curve::new(&points, parts.get("interpolation").map_or("SPLINE", |kind| kind)));
        }
    }
    Ok(curves)
}

fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|part| from[part] + (to[part] - from[part]) * share)
}

/// The part of a segment from `t` on.
fn tail([a, b, c, d]: [Point; 4], t: f64) -> [Point; 4] {
    let [ab, bc, cd] = [(a, b), (b, c), (c, d)].map(|(from, to)| between(from, to, t));
    let bcd = between(bc, cd, t);
    [between(between(ab, bc, t), bcd, t), bcd, cd, d]
}

/// The part of a segment from a frame on.
fn tail_from(segment: [Point; 4], time: f64) -> [Point; 4] {
    let halve =
        |t: f64, step| [t + 0.5_f64.powi(step), t].into_iter().find(|&t| tail(segment, t)[0][0] <= time);
    tail(segment, (1..50).fold(0.0, |t, step| halve(t, step).unwrap_or(t)))
}

impl Curve {
    /// A spline is Catmull and Rom's in both time and value, and a `BEZIER` is a quadratic B-spline.
    fn new(points: &[Point], kind: &str) -> Self {
        let last = points.len() - 1;
        let at = |index: usize| points[index.min(last)];
        let straight =
            |index| [0.0, 1.0, 2.0, 3.0].map(|third| between(at(index), at(index + 1), third / 3.0));
        let spline = |index: usize| {
            let beside = |own: usize, sign: f64| {
                [0, 1].map(|part| {
                    at(own)[part] + sign * (at(own + 1)[part] - at(own.saturating_sub(1))[part]) / 6.0
                })
            };
            [at(index), beside(index, 1.0), beside(index + 1, -1.0), at(index + 1)]
        };
        let rounded = |index: usize| {
            let from = between(at(index - 1), at(index), if index == 1 { 0.0 } else { 0.5 });
            let to = between(at(index + 1), at(index), if index + 1 == last { 0.0 } else { 0.5 });
            [from, between(from, at(index), 2.0 / 3.0), between(to, at(index), 2.0 / 3.0), to]
        };
        Self(match kind {
            "SPLINE" if last >= 2 => (0..last).map(spline).collect(),
            "BEZIER" if last >= 2 => (1..last).map(rounded).collect(),
            _ => (0..last.max(1)).map(straight).collect(),
        })
    }

    /// Level before its first point and after its last.
    pub(super) fn at(&self, time: f64) -> f64 {
        let segment = self.0[self.0.partition_point(|segment| segment[0][0] <= time).saturating_sub(1)];
        match time {
            _ if time <= segment[0][0] => segment[0][1],
            _ if time >= segment[3][0] => segment[3][1],
            _ => tail_from(segment, time)[0][1],
        }
    }

    /// Adds a track whose values are the curve's times `factor`, plus `offset`.
    pub(super) fn drive(&self, param: Param, [factor, offset]: [f64; 2], reader: &mut Reader) {
        let (limits, scale) = param.nature();
        // A track moves such a parameter by equal factors, and a curve by equal steps.
        if scale == Scale::Geometric {
            return drive_by_frame(param, &[self], |time| factor * self.at(time) + offset, reader);
        }
        let key = |[time, value]: Point, ease| TrackKey {
            time: time.max(0.0),
            value: limits.clamp(value),
            ease,
            handles: [None; 2],
        };
        let handle = |from: Point, to: Point| Handle { frames: to[0] - from[0], value: to[1] - from[1] };
        let mut keys: Vec<TrackKey> = Vec::new();
        for segment in &self.0 {
            let mut segment = segment.map(|[time, value]| [time, factor * value + offset]);
            if segment[0][0] < 0.0 {
                // Time starts at 0, so the rest is cut off.
                segment = tail_from(segment, 0.0);
            }
            let [from, leaving, arriving, to] = segment;
            let arrived = keys.pop().and_then(|last| last.handles[0]);
            let is_straight = (1..3)
                .all(|at| (between(from, to, at as f64 / 3.0)[1] - segment[at][1]).abs() < 1e-12)
                && (between(from, to, 1.0 / 3.0)[0] - leaving[0]).abs() < 1e-9;
            if to[0] < from[0].max(0.0) + 1e-6 {
                keys.push(key(to, Ease::Linear));
            } else if is_straight {
                keys.extend([
                    TrackKey { handles: [arrived, None], ..key(from, Ease::Linear) },
                    key(to, Ease::Linear),
                ]);
            } else {
                let [leaving, arriving] = [handle(from, leaving), handle(to, arriving)];
                let leaving = Handle { frames: leaving.frames.max(0.0), ..leaving };
                keys.push(TrackKey { handles: [arrived, Some(leaving)], ..key(from, Ease::Bezier) });
                let arriving = Handle { frames: arriving.frames.min(0.0), ..arriving };
                keys.push(TrackKey { handles: [Some(arriving), None], ..key(to, Ease::Linear) });
            }
        }
        keys.dedup_by(|later, earlier| later.time <= earlier.time);
        reader.tracks.retain(|track| track.param != param);
        reader.tracks.push(Track { param, keys });
    }
}

/// Adds a track with a key at each frame in which any of `curves` moves.
pub(super) fn drive_by_frame(
    param: Param,
    curves: &[&Curve],
    value: impl Fn(f64) -> f64,
    reader: &mut Reader,
) {
    let times = curves.iter().flat_map(|curve| &curve.0).flat_map(|segment| [segment[0][0], segment[3][0]]);
    let first = times.clone().fold(f64::INFINITY, f64::min).max(0.0).floor();
    let length = (times.fold(first, f64::max) - first).ceil();
    let (step, limits) = ((length / MOST_SAMPLES).ceil().max(1.0), param.nature().0);
    let key = |index: u32| {
        let time = first + step * f64::from(index);
        TrackKey { time, value: limits.clamp(value(time)), ease: Ease::Linear, handles: [None; 2] }
    };
    let all: Vec<TrackKey> = (0..=(length / step).ceil() as u32).map(key).collect();
    let is_level = |index: usize| matches!(all.get(index.wrapping_sub(1)..index + 2), Some([a, b, c]) if a.value == b.value && b.value == c.value);
    let keys = (0..all.len()).filter(|&index| !is_level(index)).map(|index| all[index]).collect();
    reader.tracks.retain(|track| track.param != param);
    reader.tracks.push(Track { param, keys });
}

/// Reports the curves that remain, but for those of the palette editor, which move nothing.
pub(super) fn finish(curves: Curves, element: &Element, reader: &mut Reader) {
    for name in curves.keys().filter(|name| !name.starts_with("grad") && !name.starts_with("mixer")) {
        let consequence = format!("the motion curve `{name}` is not supported, and is left out");
        reader
            .unsupported
            .push(Unsupported { impact: Impact::Motion, ..element.unsupported(name, consequence) });
    }
}
