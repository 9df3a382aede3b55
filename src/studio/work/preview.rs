//! Renders the viewport: first a draft that keeps up with the hand, then ever better pictures, the last of
//! which is the frame as it would be exported.
//!
//! A graphics card draws the drafts on the window's own context, and the CPU stands in while it compiles a shader. All
//! else is the work of a thread.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::draft::{Drafter, Shot};
use super::task::{Link, Task, Waker};
use crate::render::{
    Backend, InteractiveGpu, Progress, RenderError, Renderer, ScreenImage, ScreenPixels, Settings, Stopped,
};
use crate::studio::pictures::{Picture, Pictures};

/// Refining starts after this long with no change, since its last stage cannot be stopped.
const SETTLING: Duration = Duration::from_millis(120);
/// Each refinement has this many times the samples of the one before.
const GROWTH: f64 = 4.0;

enum Report {
    Device(String),
    /// Of the shot with this number: a picture, and its share of the full quality.
    Picture(u64, ScreenPixels, f64),
    Failed(u64, RenderError),
}

pub(crate) struct Preview {
    shots: mpsc::Sender<(u64, Shot)>,
    newest: Arc<AtomicU64>,
    wanted: Option<Shot>,
    task: Task<Report>,
    card: Option<CardDrafts>,
    /// Whether the card has yet to draw the wanted shot.
    stale: bool,
    pub picture: Option<Picture>,
    /// How far the wanted shot is refined, from 0 to 1.
    pub refined: f64,
    pub failure: Option<String>,
    /// What does the rendering.
    pub device: String,
}

impl Preview {
    pub fn new(backend: Backend, card: InteractiveGpu, wake: &Waker) -> Self {
        let ((shots, inbox), newest) = (mpsc::channel(), Arc::new(AtomicU64::new(0)));
        let (latest, drafter) = (newest.clone(), card.is_none().then_some(Drafter::NEW));
        let task = Task::spawn(wake, move |link| {
            Worker { link, backend, threads: None, renderer: None, drafter }.run(&inbox, &latest);
        });
        Self {
            shots,
            newest,
            wanted: None,
            task,
            card: card.map(|card| CardDrafts { gpu: (card, Drafter::NEW), cpu: None }),
            stale: false,
            picture: None,
            refined: 0.0,
            failure: None,
            device: String::new(),
        }
    }

    pub fn want(&mut self, shot: Shot) {
        if self.wanted.as_ref() != Some(&shot) {
            let number = self.newest.fetch_add(1, Ordering::Relaxed) + 1;
            if self.shots.send((number, shot.clone())).is_err() {
                self.failure = Some("the preview has stopped; save your work and start again".to_owned());
            }
            self.wanted = Some(shot);
            self.refined = 0.0;
            self.stale = self.card.is_some();
        }
    }

    pub fn receive(&mut self, pictures: &mut Pictures) {
        if let (true, Some(card), Some(shot)) =
            (std::mem::take(&mut self.stale), &mut self.card, &self.wanted)
        {
            let drawn = card.draft(shot);
            self.failure = drawn.as_ref().err().map(ToString::to_string);
            if let Ok(image) = drawn {
                pictures.show(&mut self.picture, image);
            }
        }
        let (newest, mut latest) = (self.newest.load(Ordering::Relaxed), None);
        for report in self.task.messages() {
            match report {
                Report::Device(device) => self.device = device,
                Report::Picture(number, ..) if number != newest && self.card.is_some() => {}
                Report::Picture(number, pixels, share) => {
                    latest = Some(pixels);
                    self.failure = None;
                    self.refined = if number == newest { share } else { 0.0 };
                }
                Report::Failed(number, error) if number == newest => self.failure = Some(error.to_string()),
                Report::Failed(..) => {}
            }
        }
        if let Some(pixels) = latest {
            pictures.replace(&mut self.picture, pixels);
        }
    }

    /// Waits for the renderer to let go of its graphics context.
    pub fn close(self) {
        self.newest.fetch_add(1, Ordering::Relaxed);
        drop(self.shots);
        self.task.join();
    }
}

/// Each back end has a drafter of its own, since their speeds are far apart.
struct CardDrafts {
    gpu: (Box<dyn Renderer>, Drafter),
    /// Opened when it is first needed.
    cpu: Option<(Box<dyn Renderer>, Drafter)>,
}

impl CardDrafts {
    fn draft(&mut self, shot: &Shot) -> Result<ScreenImage, RenderError> {
        let draft = |(renderer, drafter): &mut (Box<dyn Renderer>, Drafter)| {
            drafter.draft(shot, |plan, progress| renderer.show(plan, progress))
        };
        match draft(&mut self.gpu) {
            Err(RenderError::NotOnCard) => {
                let open = || Backend::Cpu.open(shot.threads).map(|cpu| (cpu, Drafter::NEW));
                let cpu = self.cpu.take().map_or_else(open, Ok)?;
                draft(self.cpu.insert(cpu))
            }
            drawn => drawn,
        }
    }
}

struct Worker<'a> {
    link: &'a Link<Report>,
    backend: Backend,
    threads: Option<usize>,
    renderer: Option<Box<dyn Renderer>>,
    /// `None` if the card makes the drafts.
    drafter: Option<Drafter>,
}

impl Worker<'_> {
    fn run(&mut self, inbox: &mpsc::Receiver<(u64, Shot)>, newest: &AtomicU64) {
        let mut waiting = None;
        while let Some(next) = waiting.take().or_else(|| inbox.recv().ok()) {
            let (number, shot) = inbox.try_iter().last().unwrap_or(next);
            let outcome = self.draft(number, &shot).and_then(|()| {
                waiting = inbox.recv_timeout(SETTLING).ok();
                if shot.playing || waiting.is_some() {
                    return Ok(());
                }
                self.refine(number, &shot, &|_| {
                    if newest.load(Ordering::Relaxed) == number { Ok(()) } else { Err(Stopped) }
                })
            });
            match outcome {
                Ok(()) | Err(RenderError::Stopped(_)) => {}
                Err(error) => self.link.send(Report::Failed(number, error)),
            }
        }
    }

    fn draft(&mut self, number: u64, shot: &Shot) -> Result<(), RenderError> {
        self.renderer.take_if(|_| self.threads != shot.threads);
        self.threads = shot.threads;
        self.open()?;
        let Some(mut drafter) = self.drafter else { return Ok(()) };
        let pixels =
            drafter.draft(shot, |plan, progress| Ok(self.open()?.render(plan, progress)?.screen_pixels()))?;
        self.drafter = Some(drafter);
        let report = Report::Picture(number, pixels, 0.0);
        if shot.playing {
            self.link.send_quietly(report)
        } else {
            self.link.send(report)
        }
        Ok(())
    }

    fn refine(&mut self, number: u64, shot: &Shot, progress: Progress) -> Result<(), RenderError> {
        let [least, full] = shot.qualities();
        let stages = (full / least).log(GROWTH).max(0.0) as i32;
        // A very coarse draft is first followed by smaller pictures.
        let coarse = self.drafter.map_or(1.0, |drafter| drafter.shrink(shot));
        let smaller =
            [0.25, 0.5].into_iter().filter(|&shrink| shrink >= 2.0 * coarse).map(|shrink| (shrink, stages));
        for (shrink, stage) in smaller.chain((0..=stages).rev().map(|stage| (1.0, stage))) {
            progress(0.0)?;
            let share = GROWTH.powi(-stage);
            let settings = Settings { quality: (stage > 0).then_some(full * share), ..shot.settings(shrink) };
            let pixels = self.open()?.render(&shot.plan(settings)?, progress)?.screen_pixels();
            self.link.send(Report::Picture(number, pixels, share * shrink * shrink));
        }
        Ok(())
    }

    fn open(&mut self) -> Result<&mut dyn Renderer, RenderError> {
        let renderer = match self.renderer.take() {
            Some(renderer) => renderer,
            None => self
                .backend
                .open(self.threads)
                .inspect(|new| self.link.send(Report::Device(new.describe())))?,
        };
        Ok(&mut **self.renderer.insert(renderer))
    }
}
