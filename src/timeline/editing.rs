//! Finding and adding the keys of one timeline, of the genome and of tracks alike.

use super::{Ease, Key, Looping, Timeline, Track, TrackKey};
use crate::scene::{Genome, Param};

/// A row of keys.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Lane {
    Genome,
    Track(Param),
}

/// Names a key. No two of a lane have the same time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KeyRef {
    pub lane: Lane,
    pub time: f64,
}

pub(crate) trait Timed {
    fn time(&self) -> f64;
}

impl Timed for Key {
    fn time(&self) -> f64 {
        self.time
    }
}

impl Timed for TrackKey {
    fn time(&self) -> f64 {
        self.time
    }
}

/// The key that is nearest to a frame, if it is within half of one. A loop's first key and its closing
/// key are the same moment, so either comes with the other.
pub(crate) fn near(keys: &[impl Timed], time: f64, timeline: &Timeline) -> Vec<usize> {
    let distance = |index: &usize| (keys[*index].time() - time).abs();
    let nearest = (0..keys.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let Some(index) = nearest.filter(|index| distance(index) <= 0.5) else { return Vec::new() };
    let last = keys.len() - 1;
    let closed =
        timeline.looping == Looping::Loop && keys[last].time() - keys[0].time() == f64::from(timeline.length);
    if closed && (index == 0 || index == last) { vec![index, last - index] } else { vec![index] }
}

/// The genome keys that an edit at `time` changes. Without auto-key, a lone key is edited from anywhere.
pub(crate) fn to_edit(timeline: &Timeline, time: f64, auto_key: bool) -> Vec<usize> {
    if timeline.keys.len() == 1 && !auto_key { vec![0] } else { near(&timeline.keys, time, timeline) }
}

/// Makes a key if there is none to edit.
pub(crate) fn edit_genome(timeline: &mut Timeline, time: f64, auto_key: bool, edit: impl Fn(&mut Genome)) {
    let mut indices = to_edit(timeline, time, auto_key);
    if indices.is_empty() {
        reach(timeline, time);
        indices.push(timeline.insert_key(time));
    }
    indices.into_iter().for_each(|index| edit(&mut timeline.keys[index].genome));
}

/// Lengthens a timeline that plays once as far as a new key. A loop makes room for its keys by itself.
pub(super) fn reach(timeline: &mut Timeline, time: f64) {
    if timeline.looping == Looping::Once {
        timeline.length = timeline.length.max(time.ceil() as u32);
    }
}

pub(crate) fn track<'a>(timeline: &'a Timeline, param: &Param) -> Option<&'a Track> {
    timeline.tracks.iter().find(|track| track.param == *param)
}

/// Makes the track if there is none.
pub(crate) fn track_keys<'a>(timeline: &'a mut Timeline, param: &Param) -> &'a mut Vec<TrackKey> {
    let index = timeline.tracks.iter().position(|track| track.param == *param).unwrap_or_else(|| {
        timeline.tracks.push(Track { param: param.clone(), keys: Vec::new() });
        timeline.tracks.len() - 1
    });
    &mut timeline.tracks[index].keys
}

fn near_on_track(timeline: &Timeline, param: &Param, time: f64) -> Vec<usize> {
    track(timeline, param).map(|track| near(&track.keys, time, timeline)).unwrap_or_default()
}

/// Makes a key if there is none at `time`.
pub(crate) fn set_track_value(timeline: &mut Timeline, param: &Param, time: f64, value: f64) {
    let (limits, indices) = (param.nature().0, near_on_track(timeline, param, time));
    let (value, keys) = (limits.clamp(value), track_keys(timeline, param));
    if let Some(&index) = indices.first() {
        // A closing key may be whole turns away from the first, and stays so.
        let old = std::mem::replace(&mut keys[index].value, value);
        indices[1..]
            .iter()
            .for_each(|&twin| keys[twin].value = limits.clamp(value + (keys[twin].value - old)));
    } else {
        let ease = keys.iter().rfind(|key| key.time < time).map_or(Ease::Smooth, |before| before.ease);
        keys.insert(keys.partition_point(|key| key.time < time), TrackKey::new(time, value, ease));
        reach(timeline, time);
    }
}

pub(crate) fn remove_track_value(timeline: &mut Timeline, param: &Param, time: f64) {
    if let Some(&index) = near_on_track(timeline, param, time).first() {
        track_keys(timeline, param).remove(index);
    }
}

/// Lane by lane.
pub(crate) fn all(timeline: &Timeline) -> Vec<KeyRef> {
    let genome = timeline.keys.iter().map(|key| KeyRef { lane: Lane::Genome, time: key.time });
    let tracks = timeline.tracks.iter().flat_map(|track| {
        track.keys.iter().map(|key| KeyRef { lane: Lane::Track(track.param.clone()), time: key.time })
    });
    genome.chain(tracks).collect()
}

/// The first and last times, if there are any keys.
pub(crate) fn extent(keys: &[KeyRef]) -> Option<[f64; 2]> {
    let times = || keys.iter().map(|key| key.time);
    Some([times().reduce(f64::min)?, times().reduce(f64::max)?])
}

/// The lanes that have any of the keys, each with their rising times.
pub(crate) fn by_lane(keys: &[KeyRef]) -> Vec<(&Lane, Vec<f64>)> {
    let mut lanes: Vec<(&Lane, Vec<f64>)> = Vec::new();
    for KeyRef { lane, time } in keys {
        match lanes.iter_mut().rev().find(|(known, _)| *known == lane) {
            Some((_, times)) => times.push(*time),
            None => lanes.push((lane, vec![*time])),
        }
    }
    lanes.iter_mut().for_each(|(_, times)| times.sort_by(f64::total_cmp));
    lanes
}

pub(crate) fn is_among(rising: &[f64], time: f64) -> bool {
    rising.get(rising.partition_point(|&other| other < time)) == Some(&time)
}
