//! All that a frame's picture depends on, as a value. A frame whose snapshot an edit leaves alone need not be rendered again.

use super::composite::{Composite, Entrance, Layer, Row, Subject};
use super::transition::TransitionKind;
use crate::scene::{Blend, Canvas, Effect, Genome, Mask, Placement};

/// The exposure is looked at so many times for each frame that the shutter is open, up to a limit.
const MOMENTS_PER_FRAME: f64 = 4.0;
const MOST_MOMENTS: f64 = 64.0;

#[derive(PartialEq)]
pub(crate) struct Snapshot {
    canvas: Canvas,
    genomes: Vec<Genome>,
    /// What chooses its grain.
    moves: bool,
    morphs: bool,
    has_fresh_grain: bool,
    hdr: bool,
    rows: Vec<RowSnapshot>,
    effects: Vec<Effect>,
    /// In frames and in seconds, if there are effects to see it.
    time: Option<[f64; 2]>,
}

#[derive(PartialEq)]
struct RowSnapshot {
    layer: Option<LayerSnapshot>,
    entrance: Option<(TransitionKind, f64, Option<LayerSnapshot>)>,
}

#[derive(PartialEq)]
struct LayerSnapshot {
    source: Snapshot,
    placements: Vec<Placement>,
    moves: bool,
    blend: Blend,
    mask: Option<Mask>,
    background: Option<bool>,
    hdr: bool,
    effects: Vec<Effect>,
}

/// Evenly from the opening of a shutter to its closing.
fn moments(width: f64) -> impl Iterator<Item = f64> {
    let steps = (MOMENTS_PER_FRAME * width.ceil()).clamp(1.0, MOST_MOMENTS);
    (0..=steps as u32).map(move |step| (f64::from(step) / steps - 0.5) * width)
}

impl Composite<'_> {
    pub fn snapshot(&self) -> Snapshot {
        let Self { subject, rows, effects, hdr, frame, seconds } = self;
        let Subject { canvas, genome, genome_at, moves, morphs, has_fresh_grain, path: _, key: _ } = subject;
        let mut genomes = vec![genome.clone()];
        if *moves && genome.scene.has_camera() {
            // Both ends of the ordering threshold, in turn.
            let thresholds = [0.0, 1.0].into_iter().cycle();
            genomes.extend(
                moments(genome.shutter.width).zip(thresholds).map(|(at, threshold)| genome_at(at, threshold)),
            );
        }
        let has_effects =
            !effects.is_empty() || rows.iter().flat_map(Row::layers).any(|layer| !layer.effects.is_empty());
        // An empty row matters only in that it parts a mask from the clip below.
        let has_mask = rows.iter().flat_map(Row::layers).any(|layer| layer.clip.mask.is_some());
        Snapshot {
            canvas: *canvas,
            genomes,
            moves: *moves,
            morphs: *morphs,
            has_fresh_grain: *has_fresh_grain,
            hdr: *hdr,
            rows: rows.iter().filter(|row| has_mask || row.layer.is_some()).map(Row::snapshot).collect(),
            effects: effects.clone(),
            time: has_effects.then_some([*frame, *seconds]),
        }
    }
}

impl Row<'_> {
    fn snapshot(&self) -> RowSnapshot {
        let entrance = |Entrance { kind, progress, outgoing }: &Entrance| {
            (*kind, *progress, outgoing.as_ref().map(Layer::snapshot))
        };
        RowSnapshot {
            layer: self.layer.as_ref().map(Layer::snapshot),
            entrance: self.entrance.as_ref().map(entrance),
        }
    }
}

impl Layer<'_> {
    fn snapshot(&self) -> LayerSnapshot {
        let Self { clip, source, placement_at, moves, effects } = self;
        let width = source.subjects().iter().map(|subject| subject.genome.shutter.width).fold(0.0, f64::max);
        LayerSnapshot {
            source: source.snapshot(),
            placements: [0.0]
                .into_iter()
                .chain(moments(width).filter(|_| *moves))
                .map(&**placement_at)
                .collect(),
            moves: *moves,
            blend: clip.blend,
            mask: clip.mask,
            background: clip.background,
            hdr: clip.hdr,
            effects: effects.clone(),
        }
    }
}
