//! Searches for motion in the background, for Make it loop and Add to loop.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, PoisonError};

use super::task::{Task, Waker};
use crate::animate::{AnimateError, Brief, Report, Take, animate, extend};
use crate::timeline::{Pace, Project};

/// Dropping it stops it.
pub(crate) struct MotionSearch {
    /// The project that it started from.
    pub origin: Arc<Project>,
    /// Of the step that undo takes back.
    pub label: &'static str,
    task: Task<Option<Result<Found, AnimateError>>>,
    done: Arc<Mutex<f64>>,
}

pub(crate) struct Found {
    pub project: Project,
    /// When what is new starts.
    pub start: f64,
    pub reports: Vec<Report>,
}

impl MotionSearch {
    /// For a loop of the project's own still, or for a way to add another.
    pub fn start(
        origin: &Arc<Project>,
        added: Option<Project>,
        threads: Option<usize>,
        wake: &Waker,
    ) -> Self {
        let (project, done) = (origin.clone(), Arc::new(Mutex::new(0.0_f64)));
        let (label, shared) = (if added.is_some() { "Add a flame" } else { "Make it loop" }, done.clone());
        let task = Task::spawn(wake, move |link| {
            let progress = |share: f64| {
                let mut done = shared.lock().unwrap_or_else(PoisonError::into_inner);
                if (50.0 * *done).floor() != (50.0 * (*done + share)).floor() {
                    link.send(None);
                }
                *done += share;
                link.go_on()
            };
            let (brief, reports) = (
                Brief { pace: Pace::USUAL, take: Take::USUAL, reorder: false, threads },
                RefCell::new(Vec::new()),
            );
            let report = |report| reports.borrow_mut().push(report);
            let outcome = match &added {
                Some(still) => extend(&project, still, brief, &progress, &report),
                None => animate(std::slice::from_ref(&project), brief, &progress, &report).map(
                    |Project { mut timeline, .. }| {
                        // A still that has been given a length, by its sound, keeps it.
                        timeline.stretch_to(project.timeline.length);
                        (Project { timeline, ..Project::clone(&project) }, 0.0)
                    },
                ),
            };
            link.send(Some(outcome.map(|(project, start)| Found {
                project,
                start,
                reports: reports.take(),
            })));
        });
        Self { origin: origin.clone(), label, task, done }
    }

    /// From 0 to 1.
    pub fn done(&self) -> f64 {
        *self.done.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn outcome(&self) -> Option<Result<Found, AnimateError>> {
        self.task.messages().into_iter().flatten().next()
    }
}
