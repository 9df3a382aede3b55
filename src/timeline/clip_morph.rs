//! The morph from one clip into the next, while both go on moving.
//!
//! Each moment is a morph of its own between the two as they are then. For that to be smooth, the pairs of xforms are
//! chosen once, and each affine keeps turning the way that it set out, even when the other way has become shorter.

use std::f64::consts::TAU;

use super::curve::{Curve, Tangent};
use super::easing::Ease;
use super::key::{CameraPath, Morph, Pair};
use super::link::Link;
use super::segment::Segment;
use crate::scene::{Genome, Limits, Param, XformId};

/// How often the two are looked at beforehand.
const STEPS: Limits = Limits(16.0, 512.0);
const STEPS_PER_FRAME: f64 = 2.0;
/// As a share of the transition. A clip may have a key at either end, with other xforms than just beside it.
const INSTANT: f64 = 1e-6;

pub(super) struct ClipMorph {
    morph: Morph,
    /// Whether xforms with the same id are a pair. Otherwise they go by likeness.
    by_id: bool,
    /// For each side, the share of the transition, from its own end, for which it keeps the same xforms.
    steady: [f64; 2],
    /// What the outgoing camera's scale is multiplied by, and the whole turns that are added to its angle.
    widening: f64,
    camera_turns: f64,
    /// For each step, how far each arm of each affine turns.
    turns: Vec<Vec<f64>>,
}

impl ClipMorph {
    /// `side` gives the outgoing (0) or the incoming (1) genome at a share of the transition, which lasts `frames`.
    /// `None` if there are no pictures between them.
    pub fn new(side: &dyn Fn(usize, f64) -> Genome, frames: f64, widening: f64, by_id: bool) -> Option<Self> {
        let steps = STEPS.clamp((STEPS_PER_FRAME * frames).ceil()) as usize;
        let ends = [side(0, INSTANT), side(1, 1.0 - INSTANT)];
        if !ends[0].scene.has_camera() || !ends[0].morphs_into(&ends[1]) {
            return None;
        }
        let steady = [0, 1].map(|end| {
            let is_like_end = |step: &usize| {
                let share = (*step as f64 / steps as f64).min(1.0 - INSTANT);
                has_same_xforms(&ends[end], &side(end, if end == 0 { share } else { 1.0 - share }))
            };
            (1..=steps).take_while(is_like_end).count() as f64 / steps as f64
        });
        let morph = Morph { camera: CameraPath::Target, ..Morph::default() };
        let mut own = Self { morph, by_id, steady, widening, camera_turns: 0.0, turns: Vec::new() };
        let sides = |own: &Self, share: f64| {
            let shares = own.shares(share);
            own.prepared([0, 1].map(|end| side(end, shares[end])))
        };

        let [from, to] = sides(&own, 0.5);
        let id = |genome: &Genome, position: usize| genome.xforms()[position].id.clone();
        let pair = |[a, b]: [Option<usize>; 2]| Some(Pair(id(&from, a?), b.map(|b| id(&to, b))));
        own.morph.pairs = Link::new(&from, &to, &own.morph).origins.into_iter().filter_map(pair).collect();
        own.camera_turns = ((to.camera.rotate - from.camera.rotate) / 360.0).round();

        // From the middle outward, so that it is there that every affine takes the short way.
        let mut turns = vec![Vec::new(); steps + 1];
        let middle = steps / 2;
        for step in (middle..=steps).chain((0..middle).rev()) {
            let known = &turns[if step >= middle { step.max(middle + 1) - 1 } else { step + 1 }];
            turns[step] = follow(&mut own.segment(&sides(&own, step as f64 / steps as f64)), known);
        }
        Some(Self { turns, ..own })
    }

    /// The shares of the transition at which the two sides are taken. One whose xforms change comes to rest before that.
    pub fn shares(&self, share: f64) -> [f64; 2] {
        let slowed = |share: f64, steady: f64| match steady {
            1.0 => share.clamp(INSTANT, 1.0 - INSTANT),
            _ => (steady * (share / steady.max(INSTANT)).tanh()).max(INSTANT),
        };
        [slowed(share, self.steady[0]), 1.0 - slowed(1.0 - share, self.steady[1])]
    }

    /// `sides` are taken at the [`Self::shares`] of `share`. `threshold` is as for a morph between keys.
    pub fn at(&self, sides: [Genome; 2], share: f64, progress: f64, threshold: f64) -> Genome {
        let [from, to] = self.prepared(sides);
        if progress == 0.0 || !from.morphs_into(&to) {
            return from;
        }
        let mut segment = self.segment(&[from, to]);
        follow(
            &mut segment,
            &self.turns[(share.clamp(0.0, 1.0) * (self.turns.len() - 1) as f64).round() as usize],
        );
        segment.at(progress, progress > threshold).genome
    }

    fn prepared(&self, mut sides: [Genome; 2]) -> [Genome; 2] {
        if sides[0].flame().symmetry != sides[1].flame().symmetry {
            sides = sides.map(Genome::with_symmetry_applied);
        }
        let [from, to] = &mut sides;
        let scale = self.widening * from.camera.scale;
        Param::of_genome("camera.scale").set(from, scale);
        from.camera.rotate += 360.0 * self.camera_turns;
        for xform in to.xforms_mut().iter_mut().filter(|_| !self.by_id) {
            xform.id = xform.id.within("next");
        }
        // They have turned already.
        sides.iter_mut().flat_map(Genome::all_xforms_mut).for_each(|xform| xform.spin = 0);
        sides
    }

    fn segment(&self, [from, to]: &[Genome; 2]) -> Segment {
        let Link { sides: [first, second], origins, .. } = Link::new(from, to, &self.morph);
        let curve = Curve { ease: Ease::Linear, ends: [Tangent::Own; 2] };
        Segment::new(
            [first.clone(), first, second.clone(), second],
            &origins,
            [from, from, to, to],
            curve,
            &self.morph,
        )
    }
}

fn has_same_xforms(one: &Genome, other: &Genome) -> bool {
    fn ids(genome: &Genome) -> impl Iterator<Item = &XformId> {
        genome.all_xforms().map(|xform| &xform.id)
    }
    one.morphs_into(other) && one.flame().symmetry == other.flame().symmetry && ids(one).eq(ids(other))
}

/// Gives each arm the whole turns that bring it nearest to how it turned at a neighbouring moment. Gives its turns.
fn follow(segment: &mut Segment, known: &[f64]) -> Vec<f64> {
    let arms = segment.arms_mut().enumerate().map(|(index, arm)| match (arm, known.get(index)) {
        (Some(arm), Some(known)) => {
            arm.turn_further(TAU * ((known - arm.turn()) / TAU).round());
            arm.turn()
        }
        (Some(arm), None) => arm.turn(),
        (None, known) => known.copied().unwrap_or(0.0),
    });
    arms.collect()
}
