//! Keys apart from any timeline, which is how they are copied, moved and stretched.

use super::editing::{self, KeyRef, Lane, Timed};
use super::error::TimelineError;
use super::lanes::retimed;
use super::{Key, Project, Timeline, Track, TrackKey};
use crate::formula::Catalog;
use crate::scene::Param;
use crate::sort::StableSort;

/// Their times are the project's.
#[derive(Clone, Debug, Default)]
pub(crate) struct LooseKeys {
    genomes: Vec<Key>,
    tracks: Vec<Track>,
    catalog: Catalog,
}

impl LooseKeys {
    /// Takes keys out of a project, which may leave its lanes empty.
    pub fn cut(project: &mut Project, chosen: &[KeyRef]) -> Self {
        let mut loose = Self { catalog: project.catalog.clone(), ..Self::default() };
        for (lane, times) in editing::by_lane(chosen) {
            let Lane::Track(param) = lane else {
                loose
                    .genomes
                    .extend(project.timeline.keys.extract_if(.., |key| editing::is_among(&times, key.time)));
                continue;
            };
            project.edit_home(param, |timeline, inner, clock| {
                let is_chosen =
                    |key: &mut TrackKey| editing::is_among(&times, clock.project_from_own(key.time));
                let taken = editing::track_keys(timeline, inner).extract_if(.., is_chosen);
                loose.tracks.push(Track {
                    param: param.clone(),
                    keys: taken.map(|key| clock.project_key(key)).collect(),
                });
            });
        }
        loose
    }

    /// The first and last times, if there are any keys.
    pub fn extent(&self) -> Option<[f64; 2]> {
        let values = self.tracks.iter().flat_map(|track| &track.keys).map(|key| key.time);
        let times = self.genomes.iter().map(|key| key.time).chain(values);
        Some([times.clone().reduce(f64::min)?, times.reduce(f64::max)?])
    }

    /// Those of the first track, for another parameter.
    pub fn for_param(&self, param: &Param) -> Option<Self> {
        let mut keys = self.tracks.first()?.keys.clone();
        keys.iter_mut().for_each(|key| key.value = param.nature().0.clamp(key.value));
        Some(Self { tracks: vec![Track { param: param.clone(), keys }], ..Self::default() })
    }

    /// Gives the keys new times, and stretches their handles in proportion.
    pub fn retime(&mut self, new_time: impl Fn(f64) -> f64) {
        let stretch = match self.extent() {
            Some([first, last]) if first < last => (new_time(last) - new_time(first)) / (last - first),
            _ => 1.0,
        };
        self.genomes.iter_mut().for_each(|key| key.time = Timeline::TIME.clamp(new_time(key.time)));
        for key in self.tracks.iter_mut().flat_map(|track| &mut track.keys) {
            *key = retimed(*key, Timeline::TIME.clamp(new_time(key.time)), stretch);
        }
    }

    /// Its keys take the places of any at the same times. Gives where they now are.
    pub fn paste(self, project: &mut Project) -> Result<Vec<KeyRef>, TimelineError> {
        project.catalog.merge(&self.catalog).map_err(TimelineError::Clash)?;
        let mut placed =
            Vec::from_iter(self.genomes.iter().map(|key| KeyRef { lane: Lane::Genome, time: key.time }));
        self.genomes.iter().for_each(|key| editing::reach(&mut project.timeline, key.time));
        merge(&mut project.timeline.keys, self.genomes);
        for Track { param, keys } in self.tracks {
            project.edit_home(&param, |timeline, inner, clock| {
                let keys: Vec<_> = keys.into_iter().map(|key| clock.own_key(key)).collect();
                for key in &keys {
                    editing::reach(timeline, key.time);
                    placed.push(KeyRef {
                        lane: Lane::Track(param.clone()),
                        time: clock.project_from_own(key.time),
                    });
                }
                merge(editing::track_keys(timeline, inner), keys);
            });
        }
        Ok(placed)
    }
}

/// A new key takes the place of an old one at the same time.
fn merge<K: Timed>(keys: &mut Vec<K>, new: Vec<K>) {
    keys.splice(..0, new);
    keys.stable_sort_by(|a, b| a.time().total_cmp(&b.time()));
    keys.dedup_by(|later, earlier| later.time() == earlier.time());
}

impl Project {
    /// Moves keys and gives their new names, or gives nothing if two keys would fall on each other.
    pub fn retime_keys(&mut self, chosen: &[KeyRef], new_time: impl Fn(f64) -> f64) -> Option<Vec<KeyRef>> {
        let lanes = editing::by_lane(chosen);
        let count = |project: &Self| lanes.iter().map(|(lane, _)| project.keys_of(lane).len()).sum::<usize>();
        let before = count(self);
        let mut keys = LooseKeys::cut(self, chosen);
        keys.retime(new_time);
        keys.paste(self).ok().filter(|_| count(self) == before)
    }

    /// Spreads keys out from `fixed`, onto the times that `snap` gives. When all the keys of one scene are stretched
    /// from its start, its length goes with them.
    pub fn stretch_keys(
        &mut self,
        chosen: &[KeyRef],
        fixed: f64,
        factor: f64,
        snap: impl Fn(f64) -> f64,
    ) -> Option<Vec<KeyRef>> {
        if factor <= 0.0 {
            return None;
        }
        if self.clips.is_empty() && chosen.len() == editing::all(&self.timeline).len() && fixed == 0.0 {
            self.timeline.length = (f64::from(self.timeline.length) * factor).round() as u32;
        }
        self.retime_keys(
            chosen,
            |time| if time == fixed { time } else { snap(fixed + (time - fixed) * factor) },
        )
    }
}
