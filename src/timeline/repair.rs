//! Keeps a project, after any edit, such that it can be played, saved and opened again.

use super::clip::Clip;
use super::error::TimelineError;
use super::key::{Key, Pair, Pairing};
use super::project::Project;
use super::scene_timeline::Timeline;
use crate::scene::{Genome, Param};

/// Drops what refers to things that are gone and makes room for the keys, or says why the edit cannot stand.
pub(crate) fn repair(project: &mut Project) -> Result<(), TimelineError> {
    if project.timeline.keys.is_empty() {
        return Err(TimelineError::NoKeys);
    }
    project.timeline.keys.iter().try_for_each(|key| key.genome.check_playable())?;
    repair_clips(project);
    let gone: Vec<Param> =
        project.timeline.driven().filter(|param| project.written_value(param).is_none()).cloned().collect();
    project.timeline.retain_driven(|param| !gone.contains(param));
    project.timeline.tracks.retain(|track| !track.keys.is_empty());
    let mut formulas = std::mem::take(&mut project.timeline.formulas);
    formulas.retain_mut(|modulator| {
        let found = modulator.formula.paths.iter().map(|path| project.find(path)).collect::<Option<_>>();
        found.map(|references| modulator.references = references).is_some()
    });
    project.timeline.formulas = formulas;
    if project.tempo.is_none()
        && project.timelines().flat_map(|own| &own.formulas).any(|own| own.needs_tempo())
    {
        return Err(TimelineError::NoTempo);
    }

    let timeline = &mut project.timeline;
    let keys = &mut timeline.keys;
    // A file has no place for a camera or a palette that nothing is seen through.
    for Key { genome, .. } in keys.iter_mut().filter(|key| !key.genome.scene.has_camera()) {
        *genome = Genome { credit: genome.credit.clone(), ..Genome::of_scene(genome.scene.clone()) };
    }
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

/// Only the clips that need it are touched, so that the others stay shared with the project as it was.
fn repair_clips(project: &mut Project) {
    let is_gone = |clip: &Clip, param: &Param| clip.written_value(param).is_none();
    let is_broken = |clip: &Clip| {
        let references = clip.motion.formulas.iter().flat_map(|formula| &formula.references);
        clip.motion.driven().chain(references).any(|param| is_gone(clip, param))
            || clip.motion.tracks.iter().any(|track| track.keys.is_empty())
    };
    if project.clips.iter().any(is_broken) {
        project.clips.restyle(|clip| {
            if is_broken(clip) {
                let old = clip.clone();
                clip.motion.retain_driven(|param| !is_gone(&old, param));
                clip.motion.tracks.retain(|track| !track.keys.is_empty());
                clip.motion
                    .formulas
                    .retain(|formula| formula.references.iter().all(|param| !is_gone(&old, param)));
            }
        });
    }
}
