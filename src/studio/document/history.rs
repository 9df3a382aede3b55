//! Undo and redo, as whole states. All the changes of one gesture are one step.

use std::collections::VecDeque;

/// The oldest steps are forgotten beyond this.
const MOST_STEPS: usize = 1000;

struct UndoStep<T> {
    label: String,
    state: T,
}

pub(super) struct History<T> {
    pub now: T,
    past: VecDeque<UndoStep<T>>,
    future: Vec<UndoStep<T>>,
    /// The state before the gesture that is under way.
    gesture: Option<UndoStep<T>>,
}

impl<T: PartialEq> History<T> {
    pub fn new(now: T) -> Self {
        Self { now, past: VecDeque::new(), future: Vec::new(), gesture: None }
    }

    /// A change with another label than the last starts a new gesture.
    pub fn change(&mut self, label: &str, state: T) {
        if self.origin(label).is_none() {
            self.end_gesture();
        }
        let state = std::mem::replace(&mut self.now, state);
        self.gesture.get_or_insert_with(|| UndoStep { label: label.to_owned(), state });
    }

    /// The state before the gesture with this label, if it is under way.
    pub fn origin(&self, label: &str) -> Option<&T> {
        self.gesture.as_ref().filter(|step| step.label == label).map(|step| &step.state)
    }

    pub fn in_gesture(&self) -> bool {
        self.gesture.is_some()
    }

    /// A gesture that ends where it began leaves no step.
    pub fn end_gesture(&mut self) {
        let Some(step) = self.gesture.take() else { return };
        if step.state == self.now {
            self.now = step.state;
            return;
        }
        self.future.clear();
        self.past.push_back(step);
        if self.past.len() > MOST_STEPS {
            self.past.pop_front();
        }
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        if let Some(mut step) = self.past.pop_back() {
            std::mem::swap(&mut step.state, &mut self.now);
            self.future.push(step);
        }
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        if let Some(mut step) = self.future.pop() {
            std::mem::swap(&mut step.state, &mut self.now);
            self.past.push_back(step);
        }
    }

    /// What undo and redo would take back and do again.
    pub fn labels(&self) -> [Option<&str>; 2] {
        [self.gesture.as_ref().or(self.past.back()), self.future.last()]
            .map(|step| Some(step?.label.as_str()))
    }
}
