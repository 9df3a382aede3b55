//! Searches for motion in the background, where the first good result is taken: to add a flame, or to set a still moving.

use std::cell::RefCell;
use std::sync::Arc;

use super::tally::Tally;
use super::task::{Task, Waker};
use crate::animate::{AnimateError, Brief, Report, Search, Take, Workers, extend};
use crate::render::Progress;
use crate::scene::{Canvas, Genome};
use crate::timeline::{Pace, Project, Timeline};

/// Dropping it stops it.
pub(crate) struct MotionSearch {
    /// The project that it is adding to, and which must not change meanwhile.
    pub origin: Option<Arc<Project>>,
    task: Task<Result<Found, AnimateError>>,
    tally: Tally,
}

pub(crate) enum Found {
    /// The project with the flame added, and the time at which what is new starts.
    Longer {
        project: Box<Project>,
        start: f64,
        reports: Vec<Report>,
    },
    Loop(Timeline),
}

impl MotionSearch {
    pub fn to_add(origin: &Arc<Project>, still: Project, threads: Option<usize>, wake: &Waker) -> Self {
        let project = origin.clone();
        let search = Self::start(wake, move |progress| {
            let frames = project.usual_length();
            let pace =
                if project.tempo.is_some() { Pace { hold: frames, morph: frames } } else { Pace::USUAL };
            let (brief, reports) =
                (Brief { pace, take: Take::USUAL, reorder: false, threads }, RefCell::new(Vec::new()));
            let (project, start) =
                extend(&project, &still, brief, progress, &|report| reports.borrow_mut().push(report))?;
            Ok(Found::Longer { project: Box::new(project), start, reports: reports.take() })
        });
        Self { origin: Some(origin.clone()), ..search }
    }

    pub fn for_loop(
        canvas: Canvas,
        still: Genome,
        frames: u32,
        threads: Option<usize>,
        wake: &Waker,
    ) -> Self {
        Self::start(wake, move |progress| {
            let found = Search::new(canvas, Take::USUAL, Workers::Threads(threads), progress)?
                .find_loop(&still, frames)?;
            Ok(Found::Loop(found.timeline))
        })
    }

    fn start(
        wake: &Waker,
        search: impl FnOnce(Progress) -> Result<Found, AnimateError> + Send + 'static,
    ) -> Self {
        let tally = Tally::default();
        let shared = tally.clone();
        let task = Task::spawn(wake, move |link| link.send(search(&|share| shared.add(share, link))));
        Self { origin: None, task, tally }
    }

    /// From 0 to 1.
    pub fn done(&self) -> f64 {
        self.tally.done()
    }

    pub fn outcome(&self) -> Option<Result<Found, AnimateError>> {
        self.task.messages().pop()
    }
}
