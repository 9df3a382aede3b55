//! Runs `check` on the project whenever it has rested for a moment.

use std::sync::Arc;
use std::time::Duration;

use super::task::{Task, Waker};
use crate::render::RenderError;
use crate::review::{self, Finding};
use crate::timeline::{Looping, Project};

const REST: Duration = Duration::from_millis(800);
/// A longer timeline would keep a core busy for too long after each edit, and is checked when asked.
const MOST_FRAMES_UNASKED: usize = 2000;

#[derive(Default)]
pub(crate) struct Checker {
    project: Option<Arc<Project>>,
    task: Option<Task<Result<Vec<Finding>, RenderError>>>,
    /// `None` until the project as it is now has been checked.
    pub findings: Option<Result<Vec<Finding>, RenderError>>,
}

impl Checker {
    pub fn follow(&mut self, project: &Arc<Project>, wake: &Waker) {
        if !self.project.as_ref().is_some_and(|known| Arc::ptr_eq(known, project)) {
            *self = Self { project: Some(project.clone()), ..Self::default() };
            if project.timeline.frames().count() <= MOST_FRAMES_UNASKED {
                self.start(wake);
            }
        }
        if let Some(findings) = self.task.as_ref().and_then(|task| task.messages().pop()) {
            self.findings = Some(findings);
            self.task = None;
        }
    }

    pub fn start(&mut self, wake: &Waker) {
        self.task = self.project.clone().map(|project| {
            Task::spawn(wake, move |link| {
                std::thread::sleep(REST);
                if link.go_on().is_ok() {
                    link.send(review::check(&project, project.timeline.looping != Looping::Once, &|_| {
                        link.go_on()
                    }));
                }
            })
        });
    }

    pub fn is_running(&self) -> bool {
        self.task.is_some()
    }
}
