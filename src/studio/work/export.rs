//! Runs an export: the very job that `render` runs.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::HumanDuration;

use super::task::{Link, Task, Waker};
use crate::export::{Estimate, ExportError, ExportStage, Job, Options, Target, Watch, usual_budget};
use crate::output::{Choices, FrameRange};
use crate::render::{Backend, Stopped};
use crate::timeline::Project;

/// The window is not drawn more often than this for the sake of the bar.
const REPORT_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    stage: ExportStage,
    /// Of the stage, from 0 to 1.
    pub share: f64,
    left: Option<Duration>,
    /// The exports that come after it.
    waiting: usize,
}

impl Progress {
    pub fn with_waiting(self, waiting: usize) -> Self {
        Self { waiting, ..self }
    }
}

impl std::fmt::Display for Progress {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let stage = match self.stage {
            ExportStage::Rendering | ExportStage::Probing => "Rendering",
            ExportStage::Fitting => "Trying what fits",
            ExportStage::Encoding => "Encoding",
        };
        write!(out, "{stage} {:.0}%", 100.0 * self.share)?;
        self.left.map_or(Ok(()), |left| write!(out, ", {} left", HumanDuration(left)))?;
        if self.waiting > 0 { write!(out, ", then {} more", self.waiting) } else { Ok(()) }
    }
}

pub(crate) enum Report {
    Warnings(Vec<String>),
    Progress(Progress),
    Done(Result<String, ExportError>),
}

#[derive(Clone)]
pub(crate) struct Order {
    pub project: Arc<Project>,
    /// The file that the project was read from.
    pub source: Option<PathBuf>,
    pub target: Target,
    pub frames: FrameRange,
    pub choices: Choices,
    pub overwrite: bool,
    pub backend: Backend,
    pub threads: Option<usize>,
}

impl Order {
    pub fn start(self, wake: &Waker) -> Task<Report> {
        Task::spawn(wake, move |link| link.send(Report::Done(self.run(link))))
    }

    fn job(&self) -> Result<Job<'_>, ExportError> {
        Job::new(
            &self.project,
            &self.target,
            self.frames,
            self.choices,
            Options { memory: usual_budget(), overwrite: self.overwrite },
        )
    }

    pub fn estimate(&self, watch: &dyn Watch) -> Result<Estimate, ExportError> {
        Estimate::of_job(&mut self.job()?, &mut *self.backend.open(self.threads)?, watch)
    }

    fn run(&self, link: &Link<Report>) -> Result<String, ExportError> {
        let started = Instant::now();
        let mut job = self.job()?;
        link.send(Report::Warnings(job.warnings.iter().chain(&job.caution).cloned().collect()));
        let renderer = self.backend.open(self.threads)?;
        link.send(Report::Warnings(job.back_up_inputs(self.source.as_slice())?));
        job.prepare()?;
        let reductions =
            job.run(renderer, &Reporter { link, tally: Mutex::new(Tally::new(ExportStage::Rendering, 1)) })?;
        let reductions =
            reductions.map(|reductions| format!(" To fit, it has {reductions}.")).unwrap_or_default();
        Ok(format!(
            "Exported {} in {}.{reductions}",
            self.target.describe(),
            HumanDuration(started.elapsed())
        ))
    }
}

struct Tally {
    stage: ExportStage,
    frames: u64,
    done: f64,
    begun: Instant,
    reported: Instant,
}

impl Tally {
    fn new(stage: ExportStage, frames: u64) -> Self {
        Self { stage, frames, done: 0.0, begun: Instant::now(), reported: Instant::now() }
    }
}

struct Reporter<'a> {
    link: &'a Link<Report>,
    tally: Mutex<Tally>,
}

impl Reporter<'_> {
    fn update(&self, change: impl FnOnce(&mut Tally)) {
        let Ok(mut tally) = self.tally.lock() else { return };
        change(&mut tally);
        if tally.reported.elapsed() > REPORT_INTERVAL {
            let share = (tally.done / tally.frames.max(1) as f64).min(1.0);
            let left =
                Duration::try_from_secs_f64(tally.begun.elapsed().as_secs_f64() * (1.0 - share) / share).ok();
            self.link.send(Report::Progress(Progress { stage: tally.stage, share, left, waiting: 0 }));
            tally.reported = Instant::now();
        }
    }
}

impl Watch for Reporter<'_> {
    fn begin(&self, stage: ExportStage, frames: u64) {
        self.update(|tally| *tally = Tally::new(stage, frames));
    }

    fn advance(&self, share: f64) -> Result<(), Stopped> {
        self.update(|tally| tally.done += share);
        self.link.go_on()
    }

    fn finished(&self, frames: u64) {
        self.update(|tally| tally.done = tally.done.max(frames as f64));
    }
}
