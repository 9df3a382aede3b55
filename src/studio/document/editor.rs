//! A project with a playhead and a history. Within a clip, it offers that clip's scene as if it were the project.

use std::sync::Arc;

use super::edits::EditError;
use super::history::{Deed, History, State};
use crate::scene::{Genome, Name, Param};
use crate::timeline::{Animation, Composition, Looping, Project, Timeline, TimelineError, editing, repair};

/// What an edit is made to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// The scene of the clip that has been entered, or with none the whole.
    Open,
    Whole,
}

/// A state while it is being changed.
pub(super) struct Draft {
    pub project: Project,
    pub trial: Option<Project>,
}

/// A clip whose scene is being edited.
struct Entered {
    name: Name,
    /// Where the playhead was in the whole.
    frame: u32,
    /// The scene as it is, and with the trial.
    scenes: [Arc<Project>; 2],
}

pub(crate) struct Editor {
    pub(super) history: History,
    entered: Option<Entered>,
    frame: u32,
    /// Whether an edit between keys makes a key, instead of a trial.
    pub(super) auto_key: bool,
    composition: Arc<Composition>,
    morphs: Animation,
    genome: Genome,
    pub(super) pinned: bool,
    dropped: bool,
}

impl Editor {
    pub fn new(project: Project) -> Self {
        let project = Arc::new(project);
        let mut editor = Self {
            entered: None,
            frame: project.poster_frame(),
            auto_key: false,
            composition: Composition::new(project.clone()).into(),
            morphs: Animation::new(project.timeline.keys_alone()),
            genome: Genome::default(),
            pinned: false,
            dropped: false,
            history: History::new(State { project, trial: None, unedited: None }),
        };
        editor.update_genome();
        editor
    }

    /// What would be saved.
    pub fn whole(&self) -> &Arc<Project> {
        &self.history.now.project
    }

    pub fn whole_with_trial(&self) -> &Arc<Project> {
        self.history.now.shown()
    }

    /// What is open: the whole, or the scene of the clip that has been entered.
    pub fn project(&self) -> &Arc<Project> {
        self.entered.as_ref().map_or(self.whole(), |entered| &entered.scenes[0])
    }

    /// The same, as it would be if the trial were kept.
    pub fn with_trial(&self) -> &Arc<Project> {
        self.entered.as_ref().map_or(self.whole_with_trial(), |entered| &entered.scenes[1])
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

    /// That of the whole, which waits while a clip is entered.
    pub fn whole_frame(&self) -> u32 {
        self.entered.as_ref().map_or(self.frame, |entered| entered.frame)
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

    pub fn entered(&self) -> Option<&Name> {
        self.entered.as_ref().map(|entered| &entered.name)
    }

    /// Opens a clip's scene at the moment that the playhead shows of it. That is no edit.
    pub fn enter(&mut self, name: &Name) -> Result<(), TimelineError> {
        self.whole().scene_of(name)?;
        self.drop_trial();
        self.history.now.unedited = None;
        self.open(Some(name.clone()));
        Ok(())
    }

    pub fn leave(&mut self) {
        if self.entered.is_some() {
            self.drop_trial();
            self.history.now.unedited = None;
            self.open(None);
        }
    }

    fn open(&mut self, clip: Option<Name>) {
        self.end_gesture();
        if clip.as_ref() != self.entered() {
            let (frame, whole) = (self.whole_frame(), self.whole().clone());
            self.frame = frame;
            self.entered = None;
            if let Some(clip) = clip.and_then(|name| whole.clips.named(name.as_str())) {
                let time = f64::from(frame).clamp(clip.start, (clip.end() - 1.0).max(clip.start));
                let shown = Param::Time.in_clip(&clip.name);
                let own = Composition::new(whole.clone()).value(&shown, time, &[]).unwrap_or(0.0);
                let scene = clip.source.timeline();
                self.frame = (scene.wrapped(own).round() as u32).min(*scene.frames().end());
                self.entered =
                    Some(Entered { name: clip.name.clone(), frame, scenes: [whole.clone(), whole.clone()] });
            }
        }
        self.update();
    }

    pub fn set_auto_key(&mut self, auto_key: bool) {
        if std::mem::replace(&mut self.auto_key, auto_key) != auto_key {
            self.update_genome();
        }
    }

    pub fn has_trial(&self) -> bool {
        self.history.now.trial.is_some()
    }

    pub(super) fn drop_trial(&mut self) {
        if self.has_trial() {
            let state = State { trial: None, ..self.history.now.clone() };
            self.change("Drop the trial", state);
            self.end_gesture();
            self.dropped = true;
        }
    }

    /// Whether a trial has been dropped since this was last asked.
    pub fn take_dropped(&mut self) -> bool {
        std::mem::take(&mut self.dropped)
    }

    /// Whether an edit has been made, since this was last asked, that playing on would carry to other frames.
    pub fn take_pinned(&mut self) -> bool {
        std::mem::take(&mut self.pinned)
    }

    pub fn in_gesture(&self) -> bool {
        self.history.in_gesture()
    }

    pub fn end_gesture(&mut self) {
        self.history.end_gesture();
    }

    /// It goes into or out of a clip, to where the step was made.
    pub fn undo(&mut self) {
        if let Some(deed) = self.history.undo() {
            self.open(deed.clip);
        }
    }

    pub fn redo(&mut self) {
        if let Some(deed) = self.history.redo() {
            self.open(deed.clip);
        }
    }

    /// What undo and redo would take back and do again.
    pub fn step_labels(&self) -> [Option<&str>; 2] {
        self.history.labels()
    }

    /// Changes the project itself, wherever the playhead is. A trial is dropped. A drag makes the whole of its change
    /// anew each time, `from_origin`: from the project as it was before the gesture.
    pub(super) fn edit<T>(
        &mut self,
        label: &str,
        scope: Scope,
        from_origin: bool,
        edit: impl FnOnce(&mut Project) -> Result<T, EditError>,
    ) -> Result<T, EditError> {
        let base = &self.history.origin(label).filter(|_| from_origin).unwrap_or(&self.history.now).project;
        let mut project = match self.entered().filter(|_| scope == Scope::Open) {
            Some(name) => base.scene_of(name)?,
            None => (**base).clone(),
        };
        let ending = project.ending();
        let (outcome, had_trial) = (edit(&mut project)?, self.has_trial());
        project.move_fades(&ending);
        self.commit(label, scope, Draft { project, trial: None })?;
        self.dropped |= had_trial;
        Ok(outcome)
    }

    pub(super) fn commit(&mut self, label: &str, scope: Scope, draft: Draft) -> Result<(), EditError> {
        let finish = |mut project: Project| {
            repair(&mut project)?;
            let whole = match self.entered().filter(|_| scope == Scope::Open) {
                // A linked file stays linked until its scene is changed.
                Some(_) if project == **self.project() => return Ok(self.whole().clone()),
                Some(name) => {
                    let mut whole = (**self.whole()).clone();
                    whole.set_scene(name, project)?;
                    repair(&mut whole)?;
                    whole
                }
                None => project,
            };
            // What has not changed keeps its address, by which the background work knows it.
            Ok::<_, TimelineError>(if whole == **self.whole() {
                self.whole().clone()
            } else {
                Arc::new(whole)
            })
        };
        let has_same_keys = draft.project.timeline.keys == self.timeline().keys;
        let state = State {
            project: finish(draft.project)?,
            trial: draft.trial.map(finish).transpose()?.map(|trial| (self.frame, trial)),
            unedited: self.history.now.unedited.clone().filter(|_| has_same_keys),
        };
        self.change(label, state);
        Ok(())
    }

    fn change(&mut self, label: &str, state: State) {
        if state != self.history.now {
            self.history.change(Deed { label: label.to_owned(), clip: self.entered().cloned() }, state);
            self.update();
        }
    }

    fn update(&mut self) {
        let now = &self.history.now;
        if let Some(entered) = &mut self.entered {
            let scene = |whole: &Project| whole.scene_of(&entered.name).map(Arc::new);
            let own = scene(&now.project)
                .map(|new| if new == entered.scenes[0] { entered.scenes[0].clone() } else { new });
            match own.and_then(|own| {
                Ok([own.clone(), now.trial.as_ref().map_or(Ok(own), |(_, trial)| scene(trial))?])
            }) {
                Ok(scenes) => entered.scenes = scenes,
                Err(_) => {
                    self.frame = entered.frame;
                    self.entered = None;
                }
            }
        }
        self.frame = now.trial.as_ref().map_or(self.frame, |(frame, _)| *frame);
        self.pinned |= now.trial.is_some();
        self.composition = Composition::new(self.with_trial().clone()).into();
        self.morphs = Animation::new(self.with_trial().timeline.keys_alone());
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
