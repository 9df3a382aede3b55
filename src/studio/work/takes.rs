//! Searches for takes in the background, and films each as a small moving picture.

use super::tally::Tally;
use super::task::{Link, Task, Waker};
use crate::animate::{Likeness, NoMorph, Proposal, Shoot, Take};
use crate::render::{CpuRenderer, FramePlan, RenderError, Renderer, ScreenPixels, Settings};
use crate::scene::{Name, Size};
use crate::timeline::{Clips, Project};

/// A take's frames lie in a square of this many a side, so that it is one texture.
pub(crate) const SHEET_SIDE: u32 = 8;
const QUALITY: f64 = 14.0;
/// Seeds may give the same take, so up to this many are tried for each that is wanted.
const TRIES: usize = 2;

pub(crate) struct TakeOrder {
    pub shoot: Shoot,
    pub first: Take,
    pub like: Option<Likeness>,
    pub count: usize,
    /// Takes that are shown already.
    pub known: Vec<Proposal>,
    /// Of one frame of the picture.
    pub size: Size,
    pub threads: Option<usize>,
    /// Of the take that is being searched for.
    pub tally: Tally,
}

pub(crate) enum TakeReport {
    Found(Box<Proposal>, ScreenPixels),
    /// With the reason, if no morph was found at all.
    Done(Result<Option<NoMorph>, RenderError>),
}

impl TakeOrder {
    /// Each seed that it may try is one more than the last.
    pub fn seeds(&self) -> u64 {
        (TRIES * self.count) as u64
    }

    pub fn start(self, wake: &Waker) -> Task<TakeReport> {
        Task::spawn(wake, move |link| link.send(TakeReport::Done(self.run(link))))
    }

    fn run(mut self, link: &Link<TakeReport>) -> Result<Option<NoMorph>, RenderError> {
        let (mut renderer, mut failure, wanted) =
            (CpuRenderer::new(self.threads)?, None, self.known.len() + self.count);
        for seed in (self.first.seed..).take(TRIES * self.count) {
            self.tally.reset();
            match self.shoot.propose(
                Take { seed, ..self.first },
                self.like.as_ref(),
                self.threads,
                &|share| self.tally.add(share, link),
            )? {
                Ok(new) if self.known.iter().any(|known| known.timeline() == new.timeline()) => {}
                Ok(new) => {
                    link.send(TakeReport::Found(
                        Box::new(new.clone()),
                        self.film(&new, &mut renderer, link)?,
                    ));
                    self.known.push(new);
                }
                Err(NoMorph::Spoilt) => failure = Some(NoMorph::Spoilt),
                Err(obstacle) => return Ok(Some(obstacle)),
            }
            if self.known.len() == wanted {
                break;
            }
        }
        Ok(failure.filter(|_| self.known.is_empty()))
    }

    fn film(
        &self,
        proposal: &Proposal,
        renderer: &mut CpuRenderer,
        link: &Link<TakeReport>,
    ) -> Result<ScreenPixels, RenderError> {
        let project = match proposal {
            Proposal::Loop { timeline, .. } => Project::new(self.shoot.canvas, timeline.clone()),
            Proposal::Morph { passage, .. } => {
                let clips = Clips::new(vec![passage.clone().clip(Name::fixed("morph"), 0.0)]);
                Project::of_clips(self.shoot.canvas, clips.unwrap_or_default())
            }
        };
        let (composition, count) = (project.composition(), SHEET_SIDE * SHEET_SIDE);
        let size = Size { width: SHEET_SIDE * self.size.width, height: SHEET_SIDE * self.size.height };
        let quality = QUALITY / self.shoot.from.zoom_cost().clamp(1.0, 8.0);
        let settings =
            Settings { size: Some(self.size), quality: Some(quality), draft: true, ..Settings::default() };
        let mut sheet = ScreenPixels { size, rgba: vec![0; 4 * size.pixels()] };
        for index in 0..count {
            let time = f64::from(index) * f64::from(self.shoot.frames) / f64::from(count);
            let genome = composition.still(time).timeline.keys.remove(0).genome;
            let plan = FramePlan::of_genome(self.shoot.canvas, genome, settings)?;
            let pixels = renderer.render(&plan, &|_| link.go_on())?.screen_pixels();
            let (left, top) = (index % SHEET_SIDE * self.size.width, index / SHEET_SIDE * self.size.height);
            for (row, y) in pixels.rgba.chunks(4 * self.size.width as usize).zip(top..) {
                sheet.rgba[4 * (y * size.width + left) as usize..][..row.len()].copy_from_slice(row);
            }
        }
        Ok(sheet)
    }
}
