//! Renders the viewport: first a draft that keeps up with the hand, then ever better pictures, the last of
//! which is the frame as it would be exported.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::task::{Link, Task, Waker};
use crate::render::{Backend, Exposure, Progress, RenderError, Renderer, Settings, Stopped, UNWATCHED, View};
use crate::scene::{Canvas, Size};
use crate::studio::pictures::{Picture, Pictures, Pixels};
use crate::timeline::Animation;

/// The seconds that a draft aims to take: most of the time between two drawings, within these limits.
const DRAFT_TIME: (f64, f64) = (0.025, 0.05);
/// A draft gives up resolution before it has fewer samples a pixel than this.
const DRAFT_QUALITY: f64 = 7.0;
/// A draft's size changes in this many steps, so that it does not shimmer.
const SIZE_STEPS: f64 = 16.0;
/// Refining starts after this long with no change, since its last stage cannot be stopped.
const SETTLING: Duration = Duration::from_millis(120);
/// Each refinement has this many times the samples of the one before.
const GROWTH: f64 = 4.0;

/// What the viewport wants to show.
#[derive(Clone)]
pub(crate) struct Shot {
    pub animation: Arc<Animation>,
    pub canvas: Canvas,
    pub frame: u32,
    pub size: Size,
    pub view: View,
    /// While it plays, only drafts are made.
    pub playing: bool,
    /// The seconds between the window's last two drawings.
    pub interval: f64,
}

impl PartialEq for Shot {
    fn eq(&self, other: &Self) -> bool {
        let rest = |shot: &Self| (shot.canvas, shot.frame, shot.size, shot.view, shot.playing);
        Arc::ptr_eq(&self.animation, &other.animation) && rest(self) == rest(other)
    }
}

enum Report {
    Device(String),
    /// Of the shot with this number: a picture, and its share of the full quality.
    Picture(u64, Pixels, f64),
    Failed(u64, RenderError),
}

pub(crate) struct Preview {
    shots: mpsc::Sender<(u64, Shot)>,
    newest: Arc<AtomicU64>,
    wanted: Option<Shot>,
    task: Task<Report>,
    pub picture: Option<Picture>,
    /// How far the wanted shot is refined, from 0 to 1.
    pub refined: f64,
    pub failure: Option<String>,
    /// What does the rendering.
    pub device: String,
}

impl Preview {
    pub fn new(backend: Backend, wake: &Waker) -> Self {
        let ((shots, inbox), newest) = (mpsc::channel(), Arc::new(AtomicU64::new(0)));
        let latest = newest.clone();
        let task = Task::spawn(wake, move |link| {
            Worker { link, backend, renderer: None, draft_samples: 3e5 }.run(&inbox, &latest);
        });
        Self {
            shots,
            newest,
            wanted: None,
            task,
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
            (self.wanted, self.refined) = (Some(shot), 0.0);
        }
    }

    pub fn receive(&mut self, pictures: &mut Pictures) {
        let (newest, mut latest) = (self.newest.load(Ordering::Relaxed), None);
        for report in self.task.messages() {
            match report {
                Report::Device(device) => self.device = device,
                Report::Picture(number, pixels, share) => {
                    (latest, self.failure) = (Some(pixels), None);
                    self.refined = if number == newest { share } else { 0.0 };
                }
                Report::Failed(number, error) if number == newest => self.failure = Some(error.to_string()),
                Report::Failed(..) => {}
            }
        }
        latest.into_iter().for_each(|pixels| pictures.replace(&mut self.picture, pixels));
    }

    /// Waits for the renderer to let go of its graphics context.
    pub fn close(self) {
        self.newest.fetch_add(1, Ordering::Relaxed);
        drop(self.shots);
        self.task.join();
    }
}

struct Worker<'a> {
    link: &'a Link<Report>,
    backend: Backend,
    renderer: Option<Box<dyn Renderer>>,
    /// As many as fit in a draft's time.
    draft_samples: f64,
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
        let fitting = (self.draft_samples / DRAFT_QUALITY / shot.size.pixels() as f64).sqrt();
        let shrink = (fitting * SIZE_STEPS).floor().clamp(1.0, SIZE_STEPS) / SIZE_STEPS;
        let view = View {
            scale: shot.view.scale * shrink,
            offset: shot.view.offset.map(|part| part * shrink),
            ..shot.view
        };
        let settings = Settings {
            size: Some(shot.size.scaled(shrink)),
            view: Some(view),
            draft: true,
            ..Settings::default()
        };
        let at_one = Exposure::new(
            shot.canvas,
            &shot.animation,
            shot.frame,
            Settings { quality: Some(1.0), ..settings },
        )?;
        let full = full_quality(shot);
        let quality = (self.draft_samples / at_one.samples as f64).min(full);
        self.open()?;

        let started = Instant::now();
        let pixels = self.render(shot, Settings { quality: Some(quality), ..settings }, UNWATCHED)?;
        let speed_up = ((0.75 * shot.interval).clamp(DRAFT_TIME.0, DRAFT_TIME.1)
            / started.elapsed().as_secs_f64())
        .powf(0.3)
        .clamp(0.7, 1.2);
        // Time to spare says nothing when the draft had all the samples that it could use.
        if speed_up < 1.0 || quality < full {
            self.draft_samples = (self.draft_samples * speed_up).max(2e4);
        }
        let report = Report::Picture(number, pixels, 0.0);
        if shot.playing {
            self.link.send_quietly(report)
        } else {
            self.link.send(report)
        }
        Ok(())
    }

    fn refine(&mut self, number: u64, shot: &Shot, progress: Progress) -> Result<(), RenderError> {
        let full = full_quality(shot);
        let stages = (full / DRAFT_QUALITY).log(GROWTH).max(0.0) as i32;
        for share in (0..=stages).rev().map(|stage| GROWTH.powi(-stage)) {
            progress(0.0)?;
            let settings = Settings {
                size: Some(shot.size),
                view: Some(shot.view),
                quality: Some(full * share),
                ..Settings::default()
            };
            let pixels = self.render(shot, settings, progress)?;
            self.link.send(Report::Picture(number, pixels, share));
        }
        Ok(())
    }

    fn open(&mut self) -> Result<&mut dyn Renderer, RenderError> {
        let renderer = match self.renderer.take() {
            Some(renderer) => renderer,
            None => self.backend.open(None).inspect(|new| self.link.send(Report::Device(new.describe())))?,
        };
        Ok(&mut **self.renderer.insert(renderer))
    }

    fn render(&mut self, shot: &Shot, settings: Settings, progress: Progress) -> Result<Pixels, RenderError> {
        let exposure = Exposure::new(shot.canvas, &shot.animation, shot.frame, settings)?;
        Ok(Pixels::of(&self.open()?.render(&exposure, progress)?))
    }
}

fn full_quality(shot: &Shot) -> f64 {
    shot.animation.at(shot.frame.into()).quality
}
