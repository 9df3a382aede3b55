//! A project with a playhead. It decides where each edit goes: into a key, a track, or a trial.

use std::convert::Infallible;
use std::sync::Arc;

use super::history::History;
use crate::scene::{Genome, Param};
use crate::timeline::editing;
use crate::timeline::repair;
use crate::timeline::{Animation, Composition, Looping, Project, Timeline, TrackCurve};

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

#[derive(Clone)]
struct State {
    project: Arc<Project>,
    /// A frame, and the project as it would be if the edits that were tried there were keyed.
    trial: Option<(u32, Arc<Project>)>,
    /// The frame from which the only key was last edited, if that was not its own, and its genome before those
    /// edits. A key that is then set at that frame takes the edits with it.
    unedited: Option<(u32, Arc<Genome>)>,
}

/// What is only remembered makes no step to undo.
impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.project == other.project && self.trial == other.trial
    }
}

impl State {
    fn shown(&self) -> &Arc<Project> {
        self.trial.as_ref().map_or(&self.project, |(_, trial)| trial)
    }
}

/// A state while it is being changed.
struct Draft {
    project: Project,
    trial: Option<Project>,
}

impl Draft {
    fn apply(&mut self, effect: EditTarget, edit: impl Fn(&mut Project)) {
        if effect == EditTarget::Trial {
            edit(self.trial.get_or_insert_with(|| self.project.clone()));
        } else {
            [&mut self.project].into_iter().chain(&mut self.trial).for_each(edit);
        }
    }
}

pub(crate) struct Editor {
    history: History<State>,
    frame: u32,
    /// Whether an edit between keys makes a key, instead of a trial.
    auto_key: bool,
    composition: Arc<Composition>,
    morphs: Animation,
    genome: Genome,
    pinned: bool,
    dropped: bool,
    refusal: Option<String>,
}

impl Editor {
    pub fn new(project: Project) -> Self {
        let project = Arc::new(project);
        let timeline = &project.timeline;
        let mut editor = Self {
            frame: project.poster_frame(),
            auto_key: false,
            composition: Composition::new(project.clone()).into(),
            morphs: Animation::new(timeline.keys_alone()),
            genome: Genome::default(),
            pinned: false,
            dropped: false,
            refusal: None,
            history: History::new(State { project, trial: None, unedited: None }),
        };
        editor.update_genome();
        editor
    }

    /// What would be saved.
    pub fn project(&self) -> &Arc<Project> {
        &self.history.now.project
    }

    /// The project as it would be if the trial were kept.
    pub fn with_trial(&self) -> &Arc<Project> {
        self.history.now.shown()
    }

    pub fn timeline(&self) -> &Timeline {
        &self.project().timeline
    }

    /// What is shown, which includes a trial.
    pub fn composition(&self) -> &Arc<Composition> {
        &self.composition
    }

    /// The genome that edits start from, with no tracks or modulators on top.
    pub fn genome(&self) -> &Genome {
        &self.genome
    }

    /// The genome as it is seen at the playhead.
    pub fn seen(&self) -> Genome {
        self.composition.genome(self.frame.into())
    }

    pub fn frame(&self) -> u32 {
        self.frame
    }

    /// The playhead among the keys. In the second half of a ping-pong it runs backward.
    pub fn time(&self) -> f64 {
        let Timeline { looping, length, .. } = *self.timeline();
        let returning = looping == Looping::PingPong && (length..=2 * length).contains(&self.frame);
        (if returning { 2 * length - self.frame } else { self.frame }).into()
    }

    /// Leaving a trial drops it, as a step that can be undone.
    pub fn seek(&mut self, frame: u32) {
        let frame = Timeline::TIME.clamp(frame.into()) as u32;
        if frame != self.frame {
            self.drop_trial();
            self.frame = frame;
            self.update_genome();
        }
    }

    pub fn set_auto_key(&mut self, auto_key: bool) {
        if std::mem::replace(&mut self.auto_key, auto_key) != auto_key {
            self.update_genome();
        }
    }

    pub fn has_trial(&self) -> bool {
        self.history.now.trial.is_some()
    }

    pub fn drop_trial(&mut self) {
        if self.has_trial() {
            self.edit("Drop the trial", |_| ());
            self.end_gesture();
        }
    }

    /// Whether a trial has been dropped since this was last asked.
    pub fn take_dropped(&mut self) -> bool {
        std::mem::take(&mut self.dropped)
    }

    /// With no parameter, the effect of an edit to anything that has no track.
    pub fn effect(&self, param: Option<&Param>) -> EditTarget {
        let (timeline, time) = (self.timeline(), self.time());
        match param.and_then(|param| editing::track(timeline, param)) {
            Some(track) if !editing::near(&track.keys, time, timeline).is_empty() => EditTarget::TrackKey,
            Some(_) if self.auto_key => EditTarget::NewTrackKey,
            Some(_) => EditTarget::Trial,
            // An effect or a clip has one value for all keys.
            None if param.is_some_and(|param| !param.is_of_scene()) => EditTarget::Key(0),
            None => match editing::to_edit(timeline, time, self.auto_key).first() {
                Some(&index) => EditTarget::Key(index),
                None if self.auto_key => EditTarget::NewKey,
                None => EditTarget::Trial,
            },
        }
    }

    /// The value that [`Self::set`] would replace. Modulators are added on top of it.
    pub fn value(&self, param: &Param) -> Option<f64> {
        let timeline = &self.history.now.shown().timeline;
        match editing::track(timeline, param) {
            Some(track) => Some(TrackCurve::new(track, timeline).at(self.time())),
            None if param.is_of_scene() => param.get(&self.genome),
            None => self.history.now.shown().written_value(param),
        }
    }

    pub fn set(&mut self, label: &str, values: &[(Param, f64)]) {
        let (time, auto_key) = (self.time(), self.auto_key);
        let mut draft = self.draft();
        for (param, value) in values.iter().filter(|(_, value)| value.is_finite()) {
            let effect = self.effect(Some(param));
            draft.apply(effect, |project| match editing::track(&project.timeline, param) {
                Some(_) => editing::set_track_value(&mut project.timeline, param, time, *value),
                None if param.is_of_scene() => {
                    editing::edit_genome(&mut project.timeline, time, auto_key, |genome| {
                        param.set(genome, *value)
                    })
                }
                None => _ = project.set_written_value(param, *value),
            });
            self.pin(effect);
        }
        self.commit_at_playhead(label, draft);
    }

    /// For what has no path, such as the list of xforms or the palette.
    pub fn edit_genome(&mut self, label: &str, edit: impl Fn(&mut Genome)) {
        let (time, auto_key, effect) = (self.time(), self.auto_key, self.effect(None));
        let mut draft = self.draft();
        draft.apply(effect, |project| editing::edit_genome(&mut project.timeline, time, auto_key, &edit));
        self.pin(effect);
        self.commit_at_playhead(label, draft);
    }

    /// Keys a parameter at the playhead on a track of its own, or removes the key that it has there.
    pub fn toggle_track_key(&mut self, param: &Param) {
        let (time, Some(value)) = (self.time(), self.value(param)) else { return };
        let (mut draft, keyed) = (self.draft(), self.effect(Some(param)) == EditTarget::TrackKey);
        let unedited = self.unedited().filter(|_| editing::track(self.timeline(), param).is_none());
        if let Some(old) = unedited.and_then(|genome| param.get(&genome)).filter(|old| *old != value) {
            draft.apply(EditTarget::TrackKey, |Project { timeline, .. }| {
                param.set(&mut timeline.keys[0].genome, old);
                editing::set_track_value(timeline, param, timeline.keys[0].time, old);
            });
        }
        draft.apply(EditTarget::TrackKey, |Project { timeline, .. }| match keyed {
            true => editing::remove_track_value(timeline, param, time),
            false => editing::set_track_value(timeline, param, time, value),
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
        self.commit_at_playhead(&format!("{} {param}", if keyed { "Unkey" } else { "Key" }), draft);
    }

    /// Keeps the trial, or with none makes a genome key at the playhead.
    pub fn set_key(&mut self) {
        let (time, unedited) = (self.time(), self.unedited());
        match self.history.now.trial.clone() {
            Some((_, trial)) => {
                self.commit("Keep the trial", Draft { project: (*trial).clone(), trial: None })
            }
            None => self.edit("Set a key", |Project { timeline, .. }| {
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
            }),
        }
        self.pinned = true;
    }

    /// Changes the project itself, wherever the playhead is. A trial is dropped.
    pub fn edit(&mut self, label: &str, edit: impl FnOnce(&mut Project)) {
        self.try_edit(label, |project| {
            edit(project);
            Ok::<_, Infallible>(())
        });
    }

    /// Makes the whole of a gesture's change anew, from the project as it was before the gesture.
    /// If `edit` gives nothing, the project stays as the gesture last left it.
    pub fn redo_gesture<T>(
        &mut self,
        label: &str,
        edit: impl FnOnce(&mut Project) -> Option<T>,
    ) -> Option<T> {
        let mut project = (*self.history.origin(label).unwrap_or(&self.history.now).project).clone();
        let outcome = edit(&mut project)?;
        self.commit_alone(label, project);
        Some(outcome)
    }

    /// As [`Self::edit`], for an edit that may give a reason why it cannot be made.
    pub fn try_edit<E: std::error::Error>(
        &mut self,
        label: &str,
        edit: impl FnOnce(&mut Project) -> Result<(), E>,
    ) {
        let mut project = (**self.project()).clone();
        match edit(&mut project) {
            Ok(()) => self.commit_alone(label, project),
            Err(cause) => self.refusal = Some(format!("{label}: not done, because {cause}")),
        }
    }

    pub fn in_gesture(&self) -> bool {
        self.history.in_gesture()
    }

    pub fn end_gesture(&mut self) {
        self.history.end_gesture();
    }

    pub fn undo(&mut self) {
        self.history.undo();
        self.update();
    }

    pub fn redo(&mut self) {
        self.history.redo();
        self.update();
    }

    /// What undo and redo would take back and do again.
    pub fn step_labels(&self) -> [Option<&str>; 2] {
        self.history.labels()
    }

    /// Whether an edit has been made, since this was last asked, that playing on would carry to other frames.
    pub fn take_pinned(&mut self) -> bool {
        std::mem::take(&mut self.pinned)
    }

    /// Why the last edit was not made, if it was not.
    pub fn take_refusal(&mut self) -> Option<String> {
        self.refusal.take()
    }

    fn pin(&mut self, effect: EditTarget) {
        self.pinned |= effect != EditTarget::Key(0) || self.auto_key || self.timeline().keys.len() > 1;
    }

    fn draft(&self) -> Draft {
        let State { project, trial, .. } = &self.history.now;
        Draft { project: (**project).clone(), trial: trial.as_ref().map(|(_, trial)| (**trial).clone()) }
    }

    /// The only key as it was before it was edited from this frame.
    fn unedited(&self) -> Option<Arc<Genome>> {
        self.history.now.unedited.clone().filter(|(frame, _)| *frame == self.frame).map(|(_, genome)| genome)
    }

    fn commit_at_playhead(&mut self, label: &str, draft: Draft) {
        let unedited = match &self.timeline().keys[..] {
            [only] if (only.time - self.time()).abs() > 0.5 => {
                Some(self.unedited().unwrap_or_else(|| Arc::new(only.genome.clone())))
            }
            _ => None,
        };
        self.commit(label, draft);
        let is_still_alone = self.timeline().keys.len() == 1;
        self.history.now.unedited = unedited.filter(|_| is_still_alone).map(|genome| (self.frame, genome));
    }

    /// Without the trial, if there is one.
    fn commit_alone(&mut self, label: &str, project: Project) {
        let had_trial = self.has_trial();
        self.commit(label, Draft { project, trial: None });
        self.dropped |= had_trial && !self.has_trial();
    }

    fn commit(&mut self, label: &str, Draft { mut project, mut trial }: Draft) {
        let repaired = [&mut project].into_iter().chain(&mut trial).try_for_each(repair);
        if let Err(cause) = repaired {
            self.refusal = Some(format!("{label}: not done, because {cause}"));
            return;
        }
        // What has not changed keeps its address, by which the background work knows it.
        let project = if project == **self.project() { self.project().clone() } else { Arc::new(project) };
        let unedited =
            self.history.now.unedited.clone().filter(|_| project.timeline.keys == self.timeline().keys);
        let state = State { project, trial: trial.map(|trial| (self.frame, Arc::new(trial))), unedited };
        if state != self.history.now {
            self.history.change(label, state);
            self.update();
        }
    }

    fn update(&mut self) {
        let now = &self.history.now;
        self.frame = now.trial.as_ref().map_or(self.frame, |(frame, _)| *frame);
        self.pinned |= now.trial.is_some();
        self.composition = Composition::new(now.shown().clone()).into();
        self.morphs = Animation::new(now.shown().timeline.keys_alone());
        self.update_genome();
    }

    fn update_genome(&mut self) {
        let (timeline, time) = (self.morphs.timeline(), self.time());
        self.genome = match editing::to_edit(timeline, time, self.auto_key).first() {
            Some(&index) => timeline.keys[index].genome.clone(),
            None => self.morphs.at(time),
        };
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
