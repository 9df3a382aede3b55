//! What the searches share: threads that render thumbnails, and an account of the work done.
//!
//! Effort is counted in thumbnails and never in time, so a seed gives the same result on any number of threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::Take;
use crate::render::{Progress, RenderError};
use crate::review::{Effort, Look, Thumbnail, Thumbnailer};
use crate::scene::{Canvas, Genome};
use crate::sort::StableSort;

/// For choosing between candidates.
pub(super) const ROUGH: Effort = Effort { pixels: 80.0 * 60.0, quality: 12.0 };
/// For a last look at those that are finished.
pub(super) const FINE: Effort = Effort { pixels: 128.0 * 96.0, quality: 16.0 };
/// For the keys of the brightness. With few samples a pixel, a haze is scattered dots that give far less light.
pub(super) const METER: Effort = Effort { pixels: 72.0 * 54.0, quality: 120.0 };
/// A zoom raises the samples of a render by its square. A search can afford this factor of that.
const MOST_ZOOM_COST: f64 = 2.0;
/// More would stand idle, since a round has about this many candidates.
const MOST_THREADS: usize = 16;
const BACKGROUND_THOROUGHNESS: f64 = 0.3;

/// How much of the machine a search has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Workers {
    /// So many threads, or one for each core.
    Threads(Option<usize>),
    /// One thread of the lowest priority, beside a live show. It tries fewer candidates, so as to be done in time.
    Background,
}

pub(crate) struct Search<'a> {
    /// The share of the usual number of candidates that it tries.
    pub(super) thoroughness: f64,
    pub(super) take: Take,
    pub(super) canvas: Canvas,
    thumbnailers: Vec<Mutex<Thumbnailer>>,
    progress: Progress<'a>,
    /// In rough looks: what the job in hand has spent, and is expected to.
    spent: AtomicUsize,
    expected: usize,
}

/// One thread's means of looking.
pub(super) struct Viewer<'a> {
    search: &'a Search<'a>,
    thumbnailer: &'a mut Thumbnailer,
}

impl<'a> Search<'a> {
    /// `progress` is told the shares of each loop or morph that it looks for.
    pub fn new(
        canvas: Canvas,
        take: Take,
        workers: Workers,
        progress: Progress<'a>,
    ) -> Result<Self, RenderError> {
        let (thumbnailers, thoroughness) = match workers {
            Workers::Threads(count) => {
                let count =
                    count.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
                (
                    (0..count.clamp(1, MOST_THREADS))
                        .map(|_| Thumbnailer::new())
                        .collect::<Result<_, _>>()?,
                    1.0,
                )
            }
            Workers::Background => (vec![Thumbnailer::in_background()?], BACKGROUND_THOROUGHNESS),
        };
        let thumbnailers = thumbnailers.into_iter().map(Mutex::new).collect();
        Ok(Self { thoroughness, take, canvas, thumbnailers, progress, spent: 0.into(), expected: 1 })
    }

    /// Runs a job that is expected to take so many rough looks, and reports shares of it that add up to 1.
    pub(super) fn job<T>(
        &mut self,
        expected: usize,
        job: impl FnOnce(&Self) -> Result<T, RenderError>,
    ) -> Result<T, RenderError> {
        self.spent = 0.into();
        self.expected = expected;
        let result = job(self)?;
        (self.progress)(1.0 - self.share(self.spent()))?;
        Ok(result)
    }

    /// A hard job takes several times as long as expected, so the end of the bar fills ever more slowly.
    fn share(&self, spent: usize) -> f64 {
        let share = spent as f64 / self.expected as f64;
        if share < 0.5 { share } else { 1.0 - 0.25 / share }
    }

    pub(super) fn spent(&self) -> usize {
        self.spent.load(Ordering::Relaxed)
    }

    fn spend(&self, looks: usize) -> Result<(), RenderError> {
        let before = self.spent.fetch_add(looks, Ordering::Relaxed);
        Ok((self.progress)(self.share(before + looks) - self.share(before))?)
    }

    pub(super) fn random(&self) -> Pcg64Mcg {
        Pcg64Mcg::seed_from_u64(self.take.seed)
    }

    /// The results are in the order of the items.
    pub(super) fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&mut Viewer, &T) -> Result<R, RenderError> + Sync,
    ) -> Result<Vec<R>, RenderError> {
        let next = AtomicUsize::new(0);
        let run = |thumbnailer: &Mutex<Thumbnailer>| {
            let mut thumbnailer = thumbnailer.lock().unwrap_or_else(PoisonError::into_inner);
            let mut viewer = Viewer { search: self, thumbnailer: &mut thumbnailer };
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let own = indices
                .map_while(|index| Some(work(&mut viewer, items.get(index)?).map(|result| (index, result))));
            own.collect::<Result<Vec<_>, _>>()
        };
        let mut results = std::thread::scope(|scope| {
            let others = self.thumbnailers[1..].iter().take(items.len().saturating_sub(1));
            let threads: Vec<_> = others.map(|thumbnailer| scope.spawn(|| run(thumbnailer))).collect();
            let mut results = run(&self.thumbnailers[0])?;
            for thread in threads {
                results.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            }
            Ok::<_, RenderError>(results)
        })?;
        results.stable_sort_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    pub(super) fn looks(&self, genomes: &[Genome], effort: Effort) -> Result<Vec<Look>, RenderError> {
        self.map(genomes, |viewer, genome| viewer.look(genome, effort))
    }
}

impl Viewer<'_> {
    pub fn look(&mut self, genome: &Genome, effort: Effort) -> Result<Look, RenderError> {
        self.search.spend((effort.samples() / ROUGH.samples()).round() as usize)?;
        let saving = (genome.zoom_cost() / MOST_ZOOM_COST).max(genome.zoom_cost().min(1.0));
        self.thumbnailer.look(
            self.search.canvas,
            genome,
            Effort { quality: effort.quality / saving, ..effort },
        )
    }

    /// As `check` sees it.
    pub fn thumbnail(&mut self, genome: &Genome) -> Result<Thumbnail, RenderError> {
        self.search.spend(3)?;
        self.thumbnailer.render(self.search.canvas, genome)
    }
}

/// To three digits, so that the project is easy to read.
pub(super) fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
