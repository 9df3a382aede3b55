//! Undo and redo. All the changes of one gesture are one step.

use std::collections::VecDeque;
use std::sync::Arc;

use super::patch::Patch;
use crate::scene::{Genome, Name};
use crate::timeline::Project;

/// The oldest steps are forgotten beyond this.
const MOST_STEPS: usize = 1000;

#[derive(Clone)]
pub(super) struct State {
    pub project: Arc<Project>,
    /// A frame, and the project as it would be if the edits that were tried there were keyed.
    pub trial: Option<(u32, Arc<Project>)>,
    /// The frame from which the only key was last edited, if that was not its own, and its genome before those
    /// edits. A key that is then set at that frame takes the edits with it.
    pub unedited: Option<(u32, Arc<Genome>)>,
}

/// What is only remembered makes no step to undo.
impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |a: &Arc<Project>, b: &Arc<Project>| Arc::ptr_eq(a, b) || a == b;
        is_same(&self.project, &other.project) && self.trial == other.trial
    }
}

impl State {
    pub fn shown(&self) -> &Arc<Project> {
        self.trial.as_ref().map_or(&self.project, |(_, trial)| trial)
    }
}

/// What a step was, and the clip that it was made in.
#[derive(Clone, PartialEq)]
pub(super) struct Deed {
    pub label: String,
    pub clip: Option<Name>,
}

/// A state, against the one next to it on the way to the present.
struct UndoStep {
    deed: Deed,
    project: Patch,
    trial: Option<(u32, Patch)>,
    unedited: Option<(u32, Arc<Genome>)>,
}

impl UndoStep {
    fn new(deed: Deed, State { project, trial, unedited }: State, base: &Project) -> Self {
        let patch = |project| Patch::new(base, Arc::unwrap_or_clone(project));
        Self {
            deed,
            project: patch(project),
            trial: trial.map(|(frame, trial)| (frame, patch(trial))),
            unedited,
        }
    }

    /// Makes it the present, and gives the step back.
    fn take(self, now: &mut State) -> Self {
        let state = State {
            project: self.project.apply(&now.project).into(),
            trial: self.trial.map(|(frame, trial)| (frame, trial.apply(&now.project).into())),
            unedited: self.unedited,
        };
        let old = std::mem::replace(now, state);
        Self::new(self.deed, old, &now.project)
    }
}

pub(super) struct History {
    pub now: State,
    past: VecDeque<UndoStep>,
    future: Vec<UndoStep>,
    /// The state before the gesture that is under way.
    gesture: Option<(Deed, State)>,
}

impl History {
    pub fn new(now: State) -> Self {
        Self { now, past: VecDeque::new(), future: Vec::new(), gesture: None }
    }

    /// A change with another label than the last starts a new gesture.
    pub fn change(&mut self, deed: Deed, state: State) {
        if self.origin(&deed.label).is_none() {
            self.end_gesture();
        }
        let state = std::mem::replace(&mut self.now, state);
        self.gesture.get_or_insert((deed, state));
    }

    /// The state before the gesture with this label, if it is under way.
    pub fn origin(&self, label: &str) -> Option<&State> {
        self.gesture.as_ref().filter(|(deed, _)| deed.label == label).map(|(_, state)| state)
    }

    pub fn in_gesture(&self) -> bool {
        self.gesture.is_some()
    }

    /// A gesture that ends where it began leaves no step.
    pub fn end_gesture(&mut self) {
        let Some((deed, state)) = self.gesture.take() else { return };
        if state == self.now {
            self.now = state;
            return;
        }
        self.future.clear();
        self.past.push_back(UndoStep::new(deed, state, &self.now.project));
        if self.past.len() > MOST_STEPS {
            self.past.pop_front();
        }
    }

    pub fn undo(&mut self) -> Option<Deed> {
        self.end_gesture();
        self.future.push(self.past.pop_back()?.take(&mut self.now));
        self.future.last().map(|step| step.deed.clone())
    }

    pub fn redo(&mut self) -> Option<Deed> {
        self.end_gesture();
        self.past.push_back(self.future.pop()?.take(&mut self.now));
        self.past.back().map(|step| step.deed.clone())
    }

    /// What undo and redo would take back and do again.
    pub fn labels(&self) -> [Option<&str>; 2] {
        let last = self.gesture.as_ref().map(|(deed, _)| deed).or(self.past.back().map(|step| &step.deed));
        [last, self.future.last().map(|step| &step.deed)].map(|deed| Some(deed?.label.as_str()))
    }
}
