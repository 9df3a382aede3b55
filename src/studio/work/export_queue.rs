//! Exports that run one after another, behind the user's work.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::export::{Order, Progress, Report};
use super::task::{Task, Waker};
use crate::export::ExportError;
use crate::studio::notices::Notices;

#[derive(Default)]
pub(crate) struct ExportQueue {
    pub finished: Vec<Finished>,
    pub running: Option<Running>,
    pub waiting: VecDeque<Order>,
}

pub(crate) struct Running {
    pub path: PathBuf,
    pub progress: Progress,
    pub task: Task<Report>,
}

pub(crate) struct Finished {
    pub path: PathBuf,
    pub ending: Ending,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Done,
    Cancelled,
    /// Its folder has frames of another render, which it would have to replace.
    Blocked,
    Failed,
}

impl ExportQueue {
    /// It starts at once if nothing else is running.
    pub fn add(&mut self, order: Order, wake: &Waker) {
        self.finished.retain(|finished| finished.path != order.target.path());
        self.waiting.push_back(order);
        self.start_next(wake);
    }

    /// Whether an export to this file is running or waiting.
    pub fn has(&self, path: &Path) -> bool {
        self.running.as_ref().is_some_and(|running| running.path == path)
            || self.waiting.iter().any(|order| order.target.path() == path)
    }

    /// How the last export to this file ended.
    pub fn ending(&self, path: &Path) -> Option<Ending> {
        self.finished.iter().find(|finished| finished.path == path).map(|finished| finished.ending)
    }

    fn start_next(&mut self, wake: &Waker) {
        if self.running.is_none() {
            self.running = self.waiting.pop_front().map(|order| Running {
                path: order.target.path().to_owned(),
                progress: Progress::default(),
                task: order.start(wake),
            });
        }
    }

    /// One that fails does not hold up the rest.
    pub fn receive(&mut self, notices: &mut Notices, wake: &Waker) {
        let Some(running) = &mut self.running else { return };
        let mut outcome = None;
        for report in running.task.messages() {
            match report {
                Report::Warnings(warnings) => notices.warn(warnings),
                Report::Progress(now) => running.progress = now,
                Report::Done(own) => outcome = Some(own),
            }
        }
        let (ending, text) = match outcome {
            None => return,
            Some(Ok(text)) => (Ending::Done, text),
            Some(Err(error)) if error.is_stop() => (
                Ending::Cancelled,
                "The export was cancelled. With the same settings, it resumes.".to_owned(),
            ),
            Some(Err(error @ ExportError::OtherRender { .. })) => {
                (Ending::Blocked, format!("{error}. Choose another name, or replace them."))
            }
            Some(Err(error)) => {
                notices.fail(error.to_string());
                (Ending::Failed, format!("The export failed: {error}."))
            }
        };
        notices.say(&text);
        self.finished.push(Finished { path: std::mem::take(&mut running.path), ending, text });
        self.running = None;
        self.start_next(wake);
    }

    /// Waits until the one that is running has cleaned up.
    pub fn close(self) {
        if let Some(running) = self.running {
            running.task.join();
        }
    }
}
