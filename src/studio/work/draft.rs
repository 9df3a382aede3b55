//! Quick pictures for the viewport, with as many samples and pixels as there is time for.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::render::{FramePlan, Progress, RenderError, Settings, Stopped, View};
use crate::scene::Size;
use crate::timeline::Composition;

/// The seconds that a draft aims to take: most of the time between two drawings, within these limits.
const DRAFT_TIME: (f64, f64) = (0.025, 0.05);
const PATIENCE: Duration = Duration::from_millis(200);
/// A draft gives up resolution before it has fewer samples a pixel than this.
const DRAFT_QUALITY: f64 = 7.0;
/// A draft's size changes in this many steps, so that it does not shimmer.
const SIZE_STEPS: f64 = 16.0;

/// What the viewport wants to show.
#[derive(Clone)]
pub(crate) struct Shot {
    pub composition: Arc<Composition>,
    pub frame: u32,
    pub size: Size,
    pub view: View,
    /// While it plays, only drafts are made.
    pub playing: bool,
    /// The seconds between the window's last two drawings.
    pub interval: f64,
    pub threads: Option<usize>,
}

impl PartialEq for Shot {
    fn eq(&self, other: &Self) -> bool {
        let rest = |shot: &Self| (shot.frame, shot.size, shot.view, shot.playing, shot.threads);
        Arc::ptr_eq(&self.composition, &other.composition) && rest(self) == rest(other)
    }
}

impl Shot {
    pub(super) fn plan(&self, settings: Settings) -> Result<FramePlan<'_>, RenderError> {
        FramePlan::new(&self.composition, self.frame, settings)
    }

    /// At a share of its width.
    pub(super) fn settings(&self, shrink: f64) -> Settings {
        let view = View {
            scale: self.view.scale * shrink,
            offset: self.view.offset.map(|part| part * shrink),
            ..self.view
        };
        Settings { size: Some(self.size.scaled(shrink)), view: Some(view), ..Settings::default() }
    }

    /// The least that is worth showing, and the full one. A point of a formula fractal has no grain.
    pub(super) fn qualities(&self) -> [f64; 2] {
        let composite = self.composition.at(self.frame.into());
        let genomes = || composite.subjects().into_iter().map(|subject| &subject.genome);
        let has_grain = genomes().any(|genome| genome.fractal().is_none_or(|fractal| fractal.plots()));
        [
            if has_grain { DRAFT_QUALITY } else { 1.0 },
            genomes().map(|genome| genome.quality).reduce(f64::max).unwrap_or(1.0),
        ]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Drafter {
    /// As many as fit in a draft's time.
    samples: f64,
}

impl Drafter {
    pub const NEW: Self = Self { samples: 3e5 };

    /// The share of the shot's width that a draft has.
    pub fn shrink(self, shot: &Shot) -> f64 {
        let fitting = (self.samples / shot.qualities()[0] / shot.size.pixels() as f64).sqrt();
        (fitting * SIZE_STEPS).floor().clamp(1.0, SIZE_STEPS) / SIZE_STEPS
    }

    /// A formula fractal's samples may be a thousand times as dear as the last scene's. It then starts over with fewer.
    pub fn draft<T>(
        &mut self,
        shot: &Shot,
        mut render: impl FnMut(&FramePlan, Progress) -> Result<T, RenderError>,
    ) -> Result<T, RenderError> {
        let [least, full] = shot.qualities();
        let (settings, fewest) = (Settings { draft: true, ..shot.settings(self.shrink(shot)) }, 3e3 * least);
        let at_one = shot.plan(Settings { quality: Some(1.0), ..settings })?;
        let affordable = self.samples / at_one.samples() as f64;
        let quality = if affordable > 1.0 { affordable.floor() } else { affordable }.min(full);

        let started = Instant::now();
        let may_give_up = least < DRAFT_QUALITY && self.samples > fewest;
        let progress = |_| if may_give_up && started.elapsed() > PATIENCE { Err(Stopped) } else { Ok(()) };
        let picture = match render(&shot.plan(Settings { quality: Some(quality), ..settings })?, &progress) {
            Err(RenderError::Stopped(_)) => {
                self.samples = (self.samples / 16.0).max(fewest);
                return self.draft(shot, render);
            }
            outcome => outcome?,
        };
        let room = (0.75 * shot.interval).clamp(DRAFT_TIME.0, DRAFT_TIME.1) / started.elapsed().as_secs_f64();
        let speed_up = room.powf(0.3).clamp(0.7, 1.2);
        // Time to spare says nothing when the draft had all the samples that it could use.
        if speed_up < 1.0 || quality < full {
            self.samples = (self.samples * speed_up).max(fewest);
        }
        Ok(picture)
    }
}
