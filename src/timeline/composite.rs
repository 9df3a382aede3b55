//! What one frame is made of: scenes, the layers that they lie in, and effects.

use std::sync::Arc;

use super::clip::Clip;
use super::transition::TransitionKind;
use crate::scene::{Canvas, Effect, Genome, Name, Placement};

/// A function of the time from the middle of the exposure, in frames.
pub(crate) type Exposed<'a, T> = Arc<dyn Fn(f64) -> T + Send + Sync + 'a>;

/// A project at one frame.
pub(crate) struct Composite<'a> {
    /// Beneath the rows.
    pub subject: Subject<'a>,
    /// Every row that has clips at any time, from the lowest.
    pub rows: Vec<Row<'a>>,
    pub effects: Vec<Effect>,
    pub hdr: bool,
    /// The project's own time, in frames and in seconds. A loop's starts over.
    pub frame: f64,
    pub seconds: f64,
}

/// One scene, across the exposure.
#[derive(Clone)]
pub(crate) struct Subject<'a> {
    /// The clips that it is in, from the outermost.
    pub path: Vec<Name>,
    pub canvas: Canvas,
    /// In the middle of the exposure.
    pub genome: Genome,
    /// By the time from there, and by an ordering threshold, which is 1 unless the grain flows.
    pub genome_at: Arc<dyn Fn(f64, f64) -> Genome + Send + Sync + 'a>,
    pub moves: bool,
    /// Whether its xforms may change their order.
    pub morphs: bool,
    /// The index of the key that it is at or after.
    pub key: usize,
    pub has_fresh_grain: bool,
}

#[derive(Default)]
pub(crate) struct Row<'a> {
    /// `None` between clips.
    pub layer: Option<Layer<'a>>,
    pub entrance: Option<Entrance<'a>>,
}

/// A transition that is under way.
pub(crate) struct Entrance<'a> {
    pub kind: TransitionKind,
    pub progress: f64,
    pub outgoing: Option<Layer<'a>>,
}

/// A clip at one frame.
pub(crate) struct Layer<'a> {
    pub clip: &'a Clip,
    pub source: Composite<'a>,
    pub placement_at: Exposed<'a, Placement>,
    /// Whether its place in the frame does.
    pub moves: bool,
    pub effects: Vec<Effect>,
}

impl<'a> Composite<'a> {
    /// One genome that stands still.
    pub fn still(canvas: Canvas, genome: Genome) -> Self {
        let kept = genome.clone();
        let subject = Subject {
            path: Vec::new(),
            canvas,
            genome,
            genome_at: Arc::new(move |_, _| kept.clone()),
            moves: false,
            morphs: false,
            key: 0,
            has_fresh_grain: false,
        };
        Self { subject, rows: Vec::new(), effects: Vec::new(), hdr: false, frame: 0.0, seconds: 0.0 }
    }

    /// Its flames and fractals, from the lowest.
    pub fn subjects(&self) -> Vec<&Subject<'a>> {
        let own = Some(&self.subject).filter(|subject| subject.genome.scene.has_camera());
        let layers = self.rows.iter().flat_map(Row::layers);
        own.into_iter().chain(layers.flat_map(|layer| layer.source.subjects())).collect()
    }
}

impl<'a> Row<'a> {
    /// The outgoing one first.
    pub fn layers(&self) -> impl Iterator<Item = &Layer<'a>> {
        self.entrance.iter().flat_map(|entrance| &entrance.outgoing).chain(&self.layer)
    }
}
