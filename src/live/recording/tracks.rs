//! Makes tracks with few keys out of a value for every frame.

use crate::scene::{Limits, Param};
use crate::timeline::{Ease, Track, TrackKey};

/// A track may miss what was played by this share of the parameter's usual range.
const TOLERANCE: f64 = 1e-3;

/// Each point is a time and a straightened value. `None` if there are none.
pub(super) fn track(param: Param, points: &[[f64; 2]]) -> Option<Track> {
    let (Limits(low, high), (limits, scale)) = (param.description().usual, param.nature());
    let key =
        |&[time, value]: &[f64; 2]| TrackKey::new(time, limits.clamp(scale.restore(value)), Ease::Linear);
    let keys = Vec::from_iter(
        corners(points, TOLERANCE * (scale.straighten(high) - scale.straighten(low))).map(key),
    );
    (!keys.is_empty()).then_some(Track { param, keys })
}

/// The points that straight lines must go through to pass within `tolerance` above or below the others.
pub(super) fn corners(points: &[[f64; 2]], tolerance: f64) -> impl Iterator<Item = &[f64; 2]> {
    // The last corner, and the slopes from it that pass all of the points since.
    let (mut corner, mut slopes) = (0, Limits::ANY);
    points.iter().enumerate().filter_map(move |(index, point)| {
        let Some(&[time, value]) = points.get(index + 1) else { return Some(point) };
        let slope_to = |corner: usize, value: f64| (value - points[corner][1]) / (time - points[corner][0]);
        // A loop rounds off the segment after its first key, so that is kept short.
        let turns = index <= 1 || slopes.check(slope_to(corner, value)).is_err();
        if turns {
            corner = index;
            slopes = Limits::ANY;
        }
        slopes = Limits(
            slopes.0.max(slope_to(corner, value - tolerance)),
            slopes.1.min(slope_to(corner, value + tolerance)),
        );
        turns.then_some(point)
    })
}
