//! A timeline made ready to give the genome at any time.

use std::sync::OnceLock;

use super::cuts::Cuts;
use super::drive::{self, add_driven_variations};
use super::drivers::{Clock, Drivers, Inputs, Override};
use super::easing::Ease;
use super::key::{AffineBlend, Key, Looping, Morph, Pairing, PaletteBlend};
use super::link::{Link, by_position};
use super::scene_timeline::Timeline;
use super::segment::{Pose, Segment};
use super::span::{Span, Spans, degrees_per_lap};
use super::{flam3_pairing, fractal_blend};
use crate::scene::{Genome, Name, Param};

/// The share of a ping-pong's length over which its modulators slow down to turn round.
const TURNING: f64 = 0.125;

/// In frames, how near to a cut an exposure may come.
const CUT_MARGIN: f64 = 1e-4;

pub(crate) struct Animation {
    timeline: Timeline,
    spans: Spans,
    /// One for each span, made when it is first needed.
    segments: Vec<OnceLock<Segment>>,
    drivers: Drivers,
    /// Made when they are first needed.
    cuts: OnceLock<Cuts>,
}

impl Animation {
    pub fn new(mut timeline: Timeline) -> Self {
        add_driven_variations(&mut timeline);
        let keys: Vec<_> = timeline.keys.iter().map(|key| (key.time, key.morph.ease)).collect();
        let spans = Spans::new(&keys, timeline.length.into(), timeline.looping);
        let segments = spans.list.iter().map(|_| OnceLock::new()).collect();
        Self { drivers: Drivers::new(&timeline), cuts: OnceLock::new(), timeline, spans, segments }
    }

    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// The genome at `time`: the morph between the keys, then the tracks, then the waves. Sound and formulas need a
    /// [`super::Composition`].
    pub fn at(&self, time: f64) -> Genome {
        self.driven(time, 1.0, &self.overrides(None, time, Inputs::NONE))
    }

    /// For a clip's own tracks and modulators. It has no clips itself, and hands on what is for those of its source.
    pub(super) fn of_clip(motion: Timeline) -> Self {
        let mut animation = Self::new(motion);
        animation.drivers.ungroup();
        animation
    }

    /// The index of the key that it is at or after.
    pub(super) fn key_at(&self, time: f64) -> usize {
        self.spans.locate(self.clock(time).keys).0
    }

    /// What it does at `time` to the parameters of a clip, or with `None` to its others.
    pub(super) fn overrides(&self, clip: Option<&Name>, time: f64, inputs: Inputs) -> Vec<Override> {
        self.drivers.overrides(clip, &self.timeline, self.clock(time), inputs)
    }

    /// The parameters that those are of.
    pub(super) fn driven_params(&self, clip: Option<&Name>) -> impl Iterator<Item = &Param> {
        self.drivers.params(clip)
    }

    /// Whether its own scene does.
    pub(super) fn moves(&self) -> bool {
        let Timeline { keys, length, .. } = &self.timeline;
        keys.len() > 1
            || *length > 1 && (keys[0].genome.spins() || self.driven_params(None).any(Param::is_of_scene))
    }

    /// The time to show for a `moment` of the exposure of `frame`.
    ///
    /// The shutter never crosses a cut. A moment that lies beyond one is mirrored back to the frame's side of it.
    pub fn exposed_at(&self, frame: f64, moment: f64) -> f64 {
        let (cuts, own) =
            (self.cuts.get_or_init(|| Cuts::new(&self.timeline, &self.spans)), self.clock(frame));
        // The time nearest to `wanted` that has no cut between it and the frame.
        let nearest = |wanted: f64| {
            let is_cut_off = |time: f64| cuts.separate(own, self.clock(time));
            if !is_cut_off(wanted) {
                return wanted;
            }
            let (mut reached, mut beyond) = (frame, wanted);
            while (beyond - reached).abs() > CUT_MARGIN {
                let middle = (reached + beyond) / 2.0;
                *if is_cut_off(middle) { &mut beyond } else { &mut reached } = middle;
            }
            reached
        };
        let edge = nearest(moment);
        if edge == moment { moment } else { nearest(2.0 * edge - moment) }
    }

    /// The morph between the keys with a sorted list of overrides. The xforms are in the next key's order once the
    /// morph's progress is past `threshold`.
    ///
    /// Random numbers pick xforms by their order, so flowing grain would jump at a key that changes it.
    /// Giving a frame's samples thresholds from 0 to 1 spreads that change over the whole morph.
    pub(super) fn driven(&self, time: f64, threshold: f64, overrides: &[Override]) -> Genome {
        let clock = self.clock(time);
        let (index, progress) = self.locate(clock.keys);
        let span = &self.spans.list[index];
        let [from, to] = [1, 2].map(|end| &self.timeline.keys[span.visits[end].key].genome);
        let mut pose = if progress == 0.0 || span.curve.ease == Ease::Hold {
            Pose::of_key(from)
        } else if !from.morphs_into(to) {
            Pose::of_key(&fractal_blend::fade([from, to], progress))
        } else {
            self.segments[index].get_or_init(|| self.segment(span)).at(progress, progress > threshold)
        };
        drive::apply(overrides, &mut pose);
        if pose.genome.scene.is_flame() {
            pose.genome.camera.zoom = pose.genome.camera.zoom.min(Genome::FLAME_ZOOM);
        }
        pose.genome
    }

    /// A key for every frame, from which flam3's way of morphing makes the same motion.
    pub(super) fn baked(&self, genome_at: impl Fn(f64) -> Genome) -> Vec<Key> {
        const INSTANT: f64 = 1e-3;
        let (first, last) = self.timeline.frames().into_inner();
        let mut times: Vec<f64> = (first..=last + 1).map(f64::from).collect();
        // The xforms may change places at a key, and flam3 pairs them by place.
        let edges = self.spans.list.iter().flat_map(|span| [span.start + INSTANT, span.end - INSTANT]);
        let end = f64::from(last + 1);
        let edges = edges.flat_map(|time| match self.timeline.looping {
            Looping::Once => [time; 2],
            Looping::Loop => [time.rem_euclid(end); 2],
            Looping::PingPong => [time, end - time],
        });
        times.extend(edges.filter(|time| (first.into()..end).contains(time)));
        times.sort_by(f64::total_cmp);
        times.dedup();
        let morph = Morph {
            pairing: Pairing::Flam3,
            affine: AffineBlend::Log,
            palette: PaletteBlend::Rgb,
            ..Morph::default()
        };
        times.into_iter().map(|time| Key { time, genome: genome_at(time), morph: morph.clone() }).collect()
    }

    pub(super) fn clock(&self, time: f64) -> Clock {
        if self.timeline.looping != Looping::PingPong {
            return Clock { keys: time, waves: time };
        }
        let length = f64::from(self.timeline.length);
        let keys = time.rem_euclid(2.0 * length).min(2.0 * length - time.rem_euclid(2.0 * length));
        let lag = |from_end: f64| from_end * (1.0 - from_end / (TURNING * length)).max(0.0).powi(2);
        Clock { keys, waves: keys - lag(keys) + lag(length - keys) }
    }

    /// The shutter of the first and last frames reaches past the ends of a timeline that plays once.
    /// Steady motion there carries on a little, so that they are blurred like the others.
    fn locate(&self, time: f64) -> (usize, f64) {
        let Timeline { start, length, looping, .. } = self.timeline;
        if let (Looping::Once, [first, .., _]) = (looping, &self.spans.list[..]) {
            if time < first.start && first.start <= start.into() && first.curve.ease == Ease::Linear {
                return (0, first.progress(time).max(-0.5));
            }
            let index = self.spans.list.len() - 2;
            let last = &self.spans.list[index];
            if time > last.end && last.end >= length.into() && last.curve.ease == Ease::Linear {
                return (index, last.progress(time).min(1.5));
            }
        }
        self.spans.locate(time)
    }

    fn segment(&self, span: &Span) -> Segment {
        let all = &self.timeline.keys;
        let mut visits = span.visits;
        // A key that is faded to or from has no say in the motion.
        for (outer, inner) in [(0, 1), (3, 2)] {
            if !all[visits[outer].key].genome.morphs_into(&all[visits[inner].key].genome) {
                visits[outer] = visits[inner];
            }
        }
        let keys = visits.map(|visit| &all[visit.key]);
        let morph = &keys[1].morph;
        let (mut lined_up, origins) =
            if (span.curve.ease, morph.pairing) == (Ease::CatmullRom, Pairing::Flam3) {
                let mut genomes = keys.map(|key| key.genome.clone());
                if genomes.iter().any(|genome| *genome != genomes[0]) {
                    genomes = genomes.map(Genome::with_symmetry_applied);
                }
                let origins = by_position([&genomes[1], &genomes[2]]);
                flam3_pairing::pad(&mut genomes, morph.affine);
                flam3_pairing::lend_params(&mut genomes);
                (genomes, origins)
            } else {
                // Pairs that were asked for are with the next key, and mean nothing where a key meets itself.
                let link = |from: usize| {
                    let pairs = if visits[from] == visits[from + 1] {
                        Vec::new()
                    } else {
                        keys[from].morph.pairs.clone()
                    };
                    Link::new(
                        &keys[from].genome,
                        &keys[from + 1].genome,
                        &Morph { pairs, ..keys[from].morph.clone() },
                    )
                };
                let own = link(1);
                let [before, after] = match span.curve.looks_around() {
                    true => [own.beyond(0, &link(0)), own.beyond(1, &link(2))],
                    false => own.sides.clone(),
                };
                let [from, to] = own.sides;
                ([before, from, to, after], own.origins)
            };
        for field in Genome::FIELDS {
            let [first, last] = [0, self.spans.last_key].map(|key| (field.get)(&all[key].genome));
            for (genome, visit) in lined_up.iter_mut().zip(visits) {
                *(field.slot)(genome) += degrees_per_lap(field.scale, first, last) * f64::from(visit.lap);
            }
        }
        Segment::new(lined_up, &origins, keys.map(|key| &key.genome), span.curve, morph)
    }
}
