//! Keeps a project, after any edit, such that it can be played, saved and opened again.

use super::error::TimelineError;
use super::{Key, Pair, Pairing, Timeline};

/// Drops what refers to xforms that are gone and makes room for the keys, or says why the edit cannot stand.
pub(crate) fn repair(timeline: &mut Timeline) -> Result<(), TimelineError> {
    if timeline.keys.is_empty() {
        return Err(TimelineError::NoKeys);
    }
    timeline.keys.iter().try_for_each(|key| key.genome.check_playable())?;
    let Timeline { keys, tracks, modulators, .. } = timeline;
    tracks.retain(|track| {
        !track.keys.is_empty() && keys.iter().any(|key| track.param.get(&key.genome).is_some())
    });
    modulators.retain(|modulator| keys.iter().any(|key| modulator.param.get(&key.genome).is_some()));
    for index in 0..keys.len() {
        let mut pairs = std::mem::take(&mut keys[index].morph.pairs);
        let (Key { genome, morph, .. }, next) = (&keys[index], &keys[(index + 1) % keys.len()].genome);
        pairs.retain(|Pair(from, to)| {
            morph.pairing == Pairing::Auto
                && genome.position(from).is_some()
                && to.iter().all(|to| next.position(to).is_some())
        });
        keys[index].morph.pairs = pairs;
    }
    timeline.length = timeline.length.max(timeline.start + 1);
    timeline.make_room();
    Timeline::TIME.check(timeline.length.into()).map_err(TimelineError::Length)?;
    timeline.check_loop()
}
