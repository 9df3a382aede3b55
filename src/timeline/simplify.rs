//! Thins out a track that has a key in every frame, as a recording has.

use super::{Ease, Project, Timeline, Track, TrackCurve, TrackKey, editing};
use crate::scene::Param;

impl Project {
    /// Keeps as few of the keys at these rising times as leave the curve within `tolerance` of them all. That is a
    /// share of the distance from the track's lowest key to its highest.
    pub fn simplify(&mut self, param: &Param, times: &[f64], tolerance: f64) {
        self.edit_home(param, |timeline, param, clock| {
            let Some(track) = editing::track(timeline, param).filter(|track| track.keys.len() > 2) else {
                return;
            };
            let is_free = |key: &TrackKey| editing::is_among(times, clock.project_from_own(key.time));
            *editing::track_keys(timeline, param) = simplified(track, timeline, is_free, tolerance);
        });
    }
}

/// Ramer, Douglas and Peucker's way, but against the very curve that the kept keys give, whatever their eases.
fn simplified(
    Track { param, keys }: &Track,
    timeline: &Timeline,
    is_free: impl Fn(&TrackKey) -> bool,
    tolerance: f64,
) -> Vec<TrackKey> {
    let straight = |value| param.nature().1.straighten(value);
    let values = || keys.iter().map(|key| straight(key.value));
    let allowed = tolerance * (values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)) + 1e-12;
    // A step would become a slope if the key that starts it were gone.
    let is_inner = |index: usize| {
        keys.get(index.wrapping_sub(1)..index + 2).is_some_and(|three| {
            three.iter().all(&is_free) && (three[0].ease == Ease::Hold) == (three[1].ease == Ease::Hold)
        })
    };
    let mut is_kept: Vec<bool> = (0..keys.len()).map(|index| !is_inner(index)).collect();
    loop {
        let kept: Vec<usize> = (0..keys.len()).filter(|&index| is_kept[index]).collect();
        let track = Track { param: param.clone(), keys: kept.iter().map(|&index| keys[index]).collect() };
        let curve = TrackCurve::new(&track, timeline);
        let miss = |index: usize| (straight(curve.at(keys[index].time)) - straight(keys[index].value)).abs();
        let worst = kept.windows(2).filter_map(|ends| {
            (ends[0] + 1..ends[1]).map(|index| (index, miss(index))).max_by(|a, b| a.1.total_cmp(&b.1))
        });
        let needed: Vec<_> = worst.filter(|&(_, miss)| miss > allowed).collect();
        if needed.is_empty() {
            return track.keys;
        }
        needed.into_iter().for_each(|(index, _)| is_kept[index] = true);
    }
}
