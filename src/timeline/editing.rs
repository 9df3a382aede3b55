//! Finding, adding, moving and copying keys, of the genome and of tracks alike.

use super::error::TimelineError;
use super::{Ease, Key, Looping, Project, Timeline, Track, TrackKey};
use crate::formula::Catalog;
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
fn reach(timeline: &mut Timeline, time: f64) {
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
        place(keys, TrackKey { time, value, ease, handles: [None; 2] });
        reach(timeline, time);
    }
}

pub(crate) fn remove_track_value(timeline: &mut Timeline, param: &Param, time: f64) {
    if let Some(&index) = near_on_track(timeline, param, time).first() {
        track_keys(timeline, param).remove(index);
    }
}

/// Takes the place of a key at the same time.
fn place<K: Timed>(keys: &mut Vec<K>, key: K) {
    keys.retain(|other| other.time() != key.time());
    keys.insert(keys.partition_point(|other| other.time() < key.time()), key);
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

/// Keys apart from any timeline.
#[derive(Clone, Default)]
pub(crate) struct LooseKeys {
    genomes: Vec<Key>,
    values: Vec<(Param, TrackKey)>,
    catalog: Catalog,
}

impl LooseKeys {
    /// Takes keys out of a project, which may leave its lanes empty.
    pub fn cut(project: &mut Project, chosen: &[KeyRef]) -> Self {
        let mut keys = Self { catalog: project.catalog.clone(), ..Self::default() };
        for KeyRef { lane, time } in chosen {
            match lane {
                Lane::Genome => {
                    keys.genomes.extend(project.timeline.keys.extract_if(.., |key| key.time == *time))
                }
                Lane::Track(param) => {
                    let taken =
                        track_keys(&mut project.timeline, param).extract_if(.., |key| key.time == *time);
                    keys.values.extend(taken.map(|key| (param.clone(), key)));
                }
            }
        }
        keys
    }

    pub fn refs(&self) -> Vec<KeyRef> {
        let genomes = self.genomes.iter().map(|key| KeyRef { lane: Lane::Genome, time: key.time });
        let values = self
            .values
            .iter()
            .map(|(param, key)| KeyRef { lane: Lane::Track(param.clone()), time: key.time });
        genomes.chain(values).collect()
    }

    /// Gives the keys new times, and stretches their handles in proportion.
    pub fn retime(&mut self, new_time: impl Fn(f64) -> f64) {
        let stretch = match extent(&self.refs()) {
            Some([first, last]) if first < last => {
                ((new_time(last) - new_time(first)) / (last - first)).abs()
            }
            _ => 1.0,
        };
        self.genomes.iter_mut().for_each(|key| key.time = Timeline::TIME.clamp(new_time(key.time)));
        for (_, key) in &mut self.values {
            key.time = Timeline::TIME.clamp(new_time(key.time));
            key.handles.iter_mut().flatten().for_each(|handle| handle.frames *= stretch);
        }
    }

    /// Its keys take the places of any at the same times.
    pub fn paste(self, project: &mut Project) -> Result<(), TimelineError> {
        project.catalog.merge(&self.catalog).map_err(TimelineError::Clash)?;
        let timeline = &mut project.timeline;
        if let Some([_, last]) = extent(&self.refs()) {
            reach(timeline, last);
        }
        self.genomes.into_iter().for_each(|key| place(&mut timeline.keys, key));
        self.values.into_iter().for_each(|(param, key)| place(track_keys(timeline, &param), key));
        Ok(())
    }
}

/// Moves keys and gives their new names, or gives nothing if two keys would fall on each other.
pub(crate) fn retime(
    project: &mut Project,
    chosen: &[KeyRef],
    new_time: impl Fn(f64) -> f64,
) -> Option<Vec<KeyRef>> {
    let count = all(&project.timeline).len();
    let mut keys = LooseKeys::cut(project, chosen);
    keys.retime(new_time);
    let moved = keys.refs();
    keys.paste(project).ok()?;
    (all(&project.timeline).len() == count).then_some(moved)
}

/// Spreads keys out from `fixed`, onto the times that `snap` gives. When all of them are stretched from the
/// first, the timeline's length goes with them.
pub(crate) fn stretch(
    project: &mut Project,
    chosen: &[KeyRef],
    fixed: f64,
    factor: f64,
    snap: impl Fn(f64) -> f64,
) -> Option<Vec<KeyRef>> {
    if factor <= 0.0 {
        return None;
    }
    if chosen.len() == all(&project.timeline).len() && fixed == 0.0 {
        project.timeline.length = (f64::from(project.timeline.length) * factor).round() as u32;
    }
    retime(project, chosen, |time| if time == fixed { time } else { snap(fixed + (time - fixed) * factor) })
}

pub(crate) fn ease_of(timeline: &Timeline, key: &KeyRef) -> Option<Ease> {
    match &key.lane {
        Lane::Genome => timeline.keys.iter().find(|each| each.time == key.time).map(|each| each.morph.ease),
        Lane::Track(param) => {
            track(timeline, param)?.keys.iter().find(|each| each.time == key.time).map(|each| each.ease)
        }
    }
}

/// Genome keys have no handles, so they are passed over for a Bézier ease.
pub(crate) fn set_ease(timeline: &mut Timeline, chosen: &[KeyRef], ease: Ease) {
    for KeyRef { lane, time } in chosen {
        let slot = match lane {
            Lane::Genome if ease == Ease::Bezier => None,
            Lane::Genome => {
                timeline.keys.iter_mut().find(|key| key.time == *time).map(|key| &mut key.morph.ease)
            }
            Lane::Track(param) => {
                track_keys(timeline, param).iter_mut().find(|key| key.time == *time).map(|key| &mut key.ease)
            }
        };
        if let Some(slot) = slot {
            *slot = ease;
        }
    }
}
