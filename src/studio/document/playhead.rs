//! Edits at the playhead, and where each goes: into a key, a track, or a trial.

use std::sync::Arc;

use super::editor::{Draft, Editor, Scope};
use super::edits::EditError;
use crate::formula::Catalog;
use crate::scene::{Genome, Param};
use crate::timeline::{Project, TimelineError, editing, repair};

type Edited = Result<(), EditError>;

/// What an edit at the playhead would change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EditTarget {
    /// The genome key with this index: the one at the playhead, or the only one.
    Key(usize),
    NewKey,
    TrackKey,
    NewTrackKey,
    /// Nothing lasting, unless it is then kept.
    Trial,
}

impl Draft {
    fn apply(&mut self, target: EditTarget, edit: impl Fn(&mut Project)) {
        if target == EditTarget::Trial {
            edit(self.trial.get_or_insert_with(|| self.project.clone()));
        } else {
            [&mut self.project].into_iter().chain(&mut self.trial).for_each(edit);
        }
    }
}

impl Editor {
    /// With no parameter, that of an edit to anything that has no track.
    pub fn target(&self, param: Option<&Param>) -> EditTarget {
        let (project, time) = (self.project(), self.time());
        match param {
            Some(param) if project.has_track_key(param, time) => EditTarget::TrackKey,
            // A keyed number of a clip or an effect gets a key at once, as in a video editor.
            Some(param) if project.has_track(param) && (self.auto_key || !param.is_of_scene()) => {
                EditTarget::NewTrackKey
            }
            Some(param) if project.has_track(param) => EditTarget::Trial,
            // An effect or a clip has one value for all keys.
            Some(param) if !param.is_of_scene() => EditTarget::Key(0),
            _ => match editing::to_edit(&project.timeline, time, self.auto_key).first() {
                Some(&index) => EditTarget::Key(index),
                None if self.auto_key => EditTarget::NewKey,
                None => EditTarget::Trial,
            },
        }
    }

    /// The value that an edit would replace. Modulators are added on top of it.
    pub fn value(&self, param: &Param) -> Option<f64> {
        let project = self.with_trial();
        match (project.curve(param), param) {
            (Some(curve), _) => Some(curve(self.time())),
            (None, Param::Clip(name, inner)) if **inner == Param::Time => project
                .clips
                .named(name.as_str())
                .map(|clip| clip.own_time(self.time().clamp(clip.start, clip.end()))),
            (None, _) if param.is_of_scene() => param.get(self.genome()),
            (None, _) => project.written_value(param),
        }
    }

    pub(super) fn set(&mut self, label: &str, values: &[(Param, f64)]) -> Edited {
        let (time, auto_key) = (self.time(), self.auto_key);
        let mut draft = self.draft();
        for (param, value) in values.iter().filter(|(_, value)| value.is_finite()) {
            let target = self.target(Some(param));
            draft.apply(target, |project| {
                if project.has_track(param) {
                    project.set_track_value(param, time, *value);
                } else if param.is_of_scene() {
                    editing::edit_genome(&mut project.timeline, time, auto_key, |genome| {
                        param.set(genome, *value)
                    });
                } else {
                    project.set_written_value(param, *value);
                }
            });
            self.pin(target);
        }
        self.commit_at_playhead(label, draft)
    }

    /// For what has no path, such as the list of xforms or the palette. `variations` are those that it brings.
    pub(super) fn edit_genome(
        &mut self,
        label: &str,
        variations: Option<&Catalog>,
        edit: impl Fn(&mut Genome),
    ) -> Edited {
        let (time, auto_key, target) = (self.time(), self.auto_key, self.target(None));
        let mut draft = self.draft();
        for (project, variations) in
            [&mut draft.project].into_iter().chain(&mut draft.trial).zip(variations.iter().cycle())
        {
            project.catalog.merge(variations).map_err(TimelineError::Clash)?;
        }
        draft.apply(target, |project| editing::edit_genome(&mut project.timeline, time, auto_key, &edit));
        self.pin(target);
        self.commit_at_playhead(label, draft)
    }

    /// Keys a parameter at the playhead on a track of its own, or removes the key that it has there.
    pub(super) fn toggle_track_key(&mut self, label: &str, param: &Param) -> Edited {
        let (time, Some(value)) = (self.time(), self.value(param)) else { return Ok(()) };
        let (mut draft, keyed) = (self.draft(), self.target(Some(param)) == EditTarget::TrackKey);
        let unedited = self.unedited().filter(|_| !self.project().has_track(param));
        if let Some(old) = unedited.and_then(|genome| param.get(&genome)).filter(|old| *old != value) {
            draft.apply(EditTarget::TrackKey, |Project { timeline, .. }| {
                param.set(&mut timeline.keys[0].genome, old);
                editing::set_track_value(timeline, param, timeline.keys[0].time, old);
            });
        }
        draft.apply(EditTarget::TrackKey, |project| match keyed {
            true => project.remove_track_value(param, time),
            false => project.set_track_value(param, time, value),
        });
        // A trial that changed only this has nothing left to keep.
        let seen = |project: &Project| project.composition().genome(time);
        if repair(&mut draft.project).is_ok()
            && draft.trial.as_mut().is_some_and(|trial| {
                repair(trial).is_ok()
                    && (&trial.effects, &trial.clips) == (&draft.project.effects, &draft.project.clips)
                    && same_values(&seen(trial), &seen(&draft.project))
            })
        {
            draft.trial = None;
        }
        self.pinned = true;
        self.commit_at_playhead(label, draft)
    }

    /// Keeps the trial, or with none makes a genome key at the playhead.
    pub(super) fn set_key(&mut self, label: &str) -> Edited {
        let (time, unedited) = (self.time(), self.unedited());
        self.pinned = true;
        if self.has_trial() {
            return self.commit(
                label,
                Scope::Open,
                Draft { project: (**self.with_trial()).clone(), trial: None },
            );
        } else if !self.genome().scene.has_camera() {
            return Err(EditError::NoGenome);
        }
        self.edit(label, Scope::Open, false, |Project { timeline, .. }| {
            editing::edit_genome(timeline, time, true, |_| ());
            if let Some((unedited, first)) =
                unedited.zip(timeline.keys.iter_mut().find(|key| key.time != time))
            {
                let edited = std::mem::replace(&mut first.genome, (*unedited).clone());
                // The spins have just been shared between the two keys.
                for xform in first.genome.all_xforms_mut() {
                    xform.spin = edited.xform(&xform.id).map_or(0, |edited| edited.spin);
                }
            }
            Ok(())
        })
    }

    fn pin(&mut self, target: EditTarget) {
        self.pinned |= target != EditTarget::Key(0) || self.auto_key || self.timeline().keys.len() > 1;
    }

    fn draft(&self) -> Draft {
        Draft {
            project: (**self.project()).clone(),
            trial: self.has_trial().then(|| (**self.with_trial()).clone()),
        }
    }

    /// The only key as it was before it was edited from this frame.
    fn unedited(&self) -> Option<Arc<Genome>> {
        self.history
            .now
            .unedited
            .clone()
            .filter(|(frame, _)| *frame == self.frame())
            .map(|(_, genome)| genome)
    }

    fn commit_at_playhead(&mut self, label: &str, draft: Draft) -> Edited {
        let unedited = match &self.timeline().keys[..] {
            [only] if (only.time - self.time()).abs() > 0.5 => {
                Some(self.unedited().unwrap_or_else(|| Arc::new(only.genome.clone())))
            }
            _ => None,
        };
        self.commit(label, Scope::Open, draft)?;
        let is_still_alone = self.timeline().keys.len() == 1;
        self.history.now.unedited = unedited.filter(|_| is_still_alone).map(|genome| (self.frame(), genome));
        Ok(())
    }
}

/// Whether two genomes differ by no more than rounding.
fn same_values(one: &Genome, other: &Genome) -> bool {
    let params = Param::all(one);
    let close =
        |param: &Param| param.get(one).zip(param.get(other)).is_some_and(|(a, b)| (a - b).abs() < 1e-9);
    params == Param::all(other)
        && params.iter().all(close)
        && (&one.palette.gradient, one.flame().symmetry, one.coloring)
            == (&other.palette.gradient, other.flame().symmetry, other.coloring)
}
