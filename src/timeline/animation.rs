//! A timeline made ready to give the genome at any time.

use std::sync::OnceLock;

use super::curve::Ease;
use super::flam3_pairing;
use super::key::{Key, Looping, Morph, Pairing, PaletteBlend, Timeline};
use super::link::Link;
use super::segment::Segment;
use super::span::{Span, Spans, Visit, degrees_per_lap};
use crate::scene::Genome;

pub(crate) struct Animation {
    timeline: Timeline,
    spans: Spans,
    /// One for each span, made when it is first needed.
    segments: Vec<OnceLock<Segment>>,
}

impl Animation {
    pub fn new(timeline: Timeline) -> Self {
        let keys: Vec<_> = timeline.keys.iter().map(|key| (key.time, key.morph.ease)).collect();
        let spans = Spans::new(&keys, timeline.length.into(), timeline.looping);
        let segments = spans.list.iter().map(|_| OnceLock::new()).collect();
        Self { timeline, spans, segments }
    }

    /// Whether it is a single picture, which has no motion to blur.
    pub fn is_still(&self) -> bool {
        let [key] = &self.timeline.keys[..] else { return false };
        self.timeline.length == 1 || !key.genome.spins()
    }

    /// The genome at `time`. At the time of a key, that is the key's genome.
    pub fn at(&self, time: f64) -> Genome {
        let (index, progress) = self.locate(time);
        let span = &self.spans.list[index];
        if progress == 0.0 {
            return self.key(span.visits[1]).genome.clone();
        }
        self.segments[index].get_or_init(|| self.segment(span)).at(progress)
    }

    /// A key for every frame, from which flam3's way of morphing makes the same motion.
    pub fn baked(&self) -> Vec<Key> {
        const INSTANT: f64 = 1e-3;
        let (first, last) = self.timeline.frames().into_inner();
        let mut times: Vec<f64> = (first..=last + 1).map(f64::from).collect();
        // The xforms may change places at a key, and flam3 pairs them by place.
        let edges = self.spans.list.iter().flat_map(|span| [span.start + INSTANT, span.end - INSTANT]);
        times.extend(edges.filter(|time| (first.into()..(last + 1).into()).contains(time)));
        times.sort_by(f64::total_cmp);
        times.dedup();
        let morph = Morph { pairing: Pairing::Flam3, palette: PaletteBlend::Rgb, ..Morph::default() };
        times.into_iter().map(|time| Key { time, genome: self.at(time), morph: morph.clone() }).collect()
    }

    /// The shutter of the first and last frames reaches past the ends of a timeline that plays once.
    /// The motion there carries on a little, so that they are blurred like the others.
    fn locate(&self, time: f64) -> (usize, f64) {
        let Timeline { start, length, looping, .. } = self.timeline;
        if let (Looping::Once, [first, .., _]) = (looping, &self.spans.list[..]) {
            let last = self.spans.list.len() - 2;
            if time < first.start && first.start <= start.into() {
                return (0, first.progress(time).max(-0.5));
            }
            let last_span = &self.spans.list[last];
            if time > last_span.end && last_span.end >= length.into() {
                return (last, last_span.progress(time).min(1.5));
            }
        }
        self.spans.locate(time)
    }

    fn key(&self, visit: Visit) -> &Key {
        &self.timeline.keys[visit.key]
    }

    fn segment(&self, span: &Span) -> Segment {
        let keys = span.visits.map(|visit| self.key(visit));
        let morph = &keys[1].morph;
        let link = |from: usize| Link::new(&keys[from].genome, &keys[from + 1].genome, &keys[from].morph);
        let mut lined_up = if (morph.ease, morph.pairing) == (Ease::CatmullRom, Pairing::Flam3) {
            let mut genomes = keys.map(|key| key.genome.clone());
            if genomes.iter().any(|genome| *genome != genomes[0]) {
                genomes = genomes.map(Genome::with_symmetry_applied);
            }
            flam3_pairing::pad(&mut genomes, morph.affine);
            flam3_pairing::lend_params(&mut genomes);
            genomes
        } else {
            let own = link(1);
            let [before, after] = match span.curve.looks_around() {
                true => [own.beyond(0, &link(0)), own.beyond(1, &link(2))],
                false => own.sides.clone(),
            };
            let [from, to] = own.sides;
            [before, from, to, after]
        };
        let rotate = |key: usize| self.timeline.keys[key].genome.camera.rotate;
        let turns = degrees_per_lap(rotate(0), rotate(self.spans.last_key));
        if span.curve.looks_around() || span.visits[2].lap != 0 {
            for (genome, (visit, key)) in lined_up.iter_mut().zip(span.visits.iter().zip(keys)) {
                genome.camera.rotate = key.genome.camera.rotate + turns * f64::from(visit.lap);
            }
        }
        Segment::new(lined_up, span.curve, morph)
    }
}
