//! One take at a time, for a person to choose among: of a loop, or of a morph.

use super::Take;
use super::loop_search::Shortfall;
use super::morph_search::{NoMorph, Passage};
use super::motion::Motion;
use super::path::Path;
use super::search::{Search, Workers};
use crate::render::{Progress, RenderError};
use crate::scene::{Canvas, Genome};
use crate::timeline::Timeline;

/// The share of a full search that a take gets. It is one of several, and a person judges it.
const THOROUGHNESS: f64 = 0.5;

/// What takes are wanted of.
#[derive(Clone, PartialEq)]
pub(crate) struct Shoot {
    pub canvas: Canvas,
    pub from: Genome,
    /// With none, it is a loop.
    pub to: Option<Genome>,
    pub frames: u32,
}

#[derive(Clone)]
pub(crate) enum Proposal {
    Loop { timeline: Timeline, description: String, shortfall: Option<Shortfall>, likeness: Likeness },
    Morph { passage: Passage, likeness: Likeness },
}

/// What more takes like one set out from.
#[derive(Clone)]
pub(crate) struct Likeness {
    lead: Option<Motion>,
    path: Option<Path>,
}

impl Proposal {
    pub fn timeline(&self) -> &Timeline {
        match self {
            Self::Loop { timeline, .. } | Self::Morph { passage: Passage { timeline, .. }, .. } => timeline,
        }
    }

    pub fn likeness(&self) -> &Likeness {
        match self {
            Self::Loop { likeness, .. } | Self::Morph { likeness, .. } => likeness,
        }
    }
}

impl Shoot {
    /// A loop `like` another has its main motion, and a morph sets out from its path.
    pub fn propose(
        &self,
        take: Take,
        like: Option<&Likeness>,
        threads: Option<usize>,
        progress: Progress,
    ) -> Result<Result<Proposal, NoMorph>, RenderError> {
        let mut search = Search::new(self.canvas, take, Workers::Threads(threads), progress)?;
        search.thoroughness = THOROUGHNESS;
        let Some(to) = &self.to else {
            let found =
                search.find_loop_like(&self.from, self.frames, like.and_then(|like| like.lead.as_ref()))?;
            return Ok(Ok(Proposal::Loop {
                timeline: found.timeline,
                description: found.description,
                shortfall: found.shortfall,
                likeness: Likeness { lead: found.lead, path: None },
            }));
        };

        let found = search.find_morph_like(
            [&self.from, to],
            self.frames,
            like.and_then(|like| like.path.as_ref()),
        )?;
        Ok(found.map(|(passage, path)| Proposal::Morph {
            passage,
            likeness: Likeness { lead: None, path: Some(path) },
        }))
    }
}
