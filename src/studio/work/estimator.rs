//! Keeps an estimate for the export that the dialog would start.

use std::sync::Arc;
use std::time::Duration;

use super::export::Order;
use super::task::{Link, Task, Waker};
use crate::export::{Estimate, ExportError, ExportStage, Watch};
use crate::render::Stopped;

/// A number that is being dragged starts no probes.
const SETTLING: Duration = Duration::from_millis(400);

#[derive(Default)]
pub(crate) struct Estimator {
    order: Option<Order>,
    task: Option<Task<Result<Estimate, ExportError>>>,
    /// For that order. An error is the one that the export would end with.
    pub outcome: Option<Result<Estimate, String>>,
}

impl Estimator {
    /// With no order, it rests.
    pub fn follow(&mut self, order: Option<Order>, wake: &Waker) {
        let is_same = match (&self.order, &order) {
            (Some(old), Some(new)) => {
                Arc::ptr_eq(&old.project, &new.project)
                    && old.target == new.target
                    && (old.frames, old.choices, old.backend) == (new.frames, new.choices, new.backend)
            }
            (old, new) => old.is_none() && new.is_none(),
        };
        if !is_same {
            let task = order.clone().map(|order| {
                Task::spawn(wake, move |link| {
                    std::thread::sleep(SETTLING);
                    link.send(link.go_on().map_err(Into::into).and_then(|()| order.estimate(link)))
                })
            });
            *self = Self { order, task, outcome: None };
        }
    }

    pub fn receive(&mut self) {
        if let Some(outcome) = self.task.as_ref().and_then(|task| task.messages().pop()) {
            self.outcome = Some(outcome.map_err(|error| error.to_string()));
            self.task = None;
        }
    }

    pub fn is_running(&self) -> bool {
        self.task.is_some()
    }

    /// Waits until its probes are cleaned up.
    pub fn close(self) {
        if let Some(task) = self.task {
            task.join();
        }
    }
}

impl Watch for Link<Result<Estimate, ExportError>> {
    fn begin(&self, _: ExportStage, _: u64) {}

    fn advance(&self, _: f64) -> Result<(), Stopped> {
        self.go_on()
    }

    fn finished(&self, _: u64) {}
}
