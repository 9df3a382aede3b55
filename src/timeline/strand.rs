//! One xform on its way from one key to the next.

use std::f64::consts::TAU;

use super::affine_blend::{AffinePath, Arm};
use super::curve::{Curve, Four, NEAREST};
use super::easing::smoothstep;
use super::key::{Morph, Pairing};
use super::segment::Tie;
use crate::scene::{Limits, Side, Term, Xform};

/// The strongest stagger for which every xform still moves only forward.
const STAGGER_REACH: f64 = 5.0;

pub(super) struct Strand {
    /// All with the same variations in the same order.
    keys: Four<Xform>,
    /// Whether it is a real xform in each of the two keys, and not a stand-in.
    present: [bool; 2],
    /// How far ahead of the other xforms it runs, from -1 to 1.
    lead: f64,
    affines: [AffinePath; 6],
    pairing: Pairing,
    /// The whole-numbered parameters that differ between the two keys, by term and index.
    leaps: Vec<(usize, usize)>,
    /// Whether there are any, or the dialect, the layer or a resource differs.
    splits: bool,
}

impl Strand {
    pub fn new(mut keys: Four<Xform>, present: [bool; 2], lead: f64, morph: &Morph) -> Self {
        let mut variations = Vec::new();
        for key in [1, 2, 0, 3] {
            // Order matters before and after the sum, so a new one goes before those that follow it in its key.
            let mut before = variations.len();
            for term in keys[key].terms.iter().rev() {
                match variations.iter().position(|known| *known == term.variation) {
                    Some(place) => before = before.min(place),
                    None => variations.insert(before, term.variation.clone()),
                }
            }
        }
        let originals = keys.clone();
        for (index, key) in keys.iter_mut().enumerate() {
            // A variation that a key lacks fades there with the parameters of the nearest key that has it.
            let nearest = NEAREST[index];
            let terms = variations.iter().map(|variation| {
                let weight = originals[index].term(variation).map_or(0.0, |term| term.weight);
                let used = |&key: &usize| {
                    originals[key].term(variation).filter(|term| term.counts(originals[key].dialect))
                };
                if let Some(model) = nearest
                    .iter()
                    .find_map(used)
                    .filter(|_| used(&index).is_none() && variation.presence().is_some())
                {
                    return model.clone().absent();
                }
                let model = nearest.iter().find_map(|&key| originals[key].term(variation));
                let mut term = Term { weight, ..model.cloned().unwrap_or_else(|| Term::new(variation, 0.0)) };
                if weight == 0.0 && morph.pairing == Pairing::Auto {
                    let params = term.params.iter_mut().zip(&variation.params);
                    params.filter(|(_, param)| param.fades).for_each(|(value, param)| *value = param.default);
                }
                term
            });
            key.terms = terms.collect();
        }
        let mut leaps = Vec::new();
        for (term, (from, to)) in keys[1].terms.iter().zip(&keys[2].terms).enumerate() {
            let leaps_at =
                |&index: &usize| from.variation.params[index].whole && from.params[index] != to.params[index];
            leaps.extend((0..from.params.len()).filter(leaps_at).map(|index| (term, index)));
        }
        let differs = !leaps.is_empty()
            || keys[1]
                .terms
                .iter()
                .zip(&keys[2].terms)
                .any(|(from, to)| from.resources != to.resources || from.by_field != to.by_field)
            || (keys[1].dialect, keys[1].layer) != (keys[2].dialect, keys[2].layer);
        let splits = differs && morph.pairing == Pairing::Auto;
        let affines = Side::ALL.map(|side| AffinePath::new(keys.each_ref().map(|key| side.of(key)), morph));
        Self { keys, present, lead, affines, pairing: morph.pairing, leaps, splits }
    }

    /// A fraction tears a variation like `julian`, so one whose whole number changes is drawn twice,
    /// once with each number, while its weight passes from the one to the other.
    pub fn at(&self, curve: Curve, progress: f64) -> impl Iterator<Item = (Xform, Tie)> {
        let mut xform = self.blend(curve, progress);
        let done = smoothstep(self.staggered(progress));
        let [from, to] = [1, 2].map(|key| &self.keys[key].id);
        let tie = match self.present {
            [true, true] if from == to => Tie::whole(from, 1.0),
            [true, true] => Tie { ids: [(from.clone(), 1.0 - done), (to.clone(), done)], share: 1.0 },
            [present, _] => {
                let share = if present { 1.0 - done } else { done };
                // The logarithm and gamma make much of a faint xform, so it spends longer being faint.
                if self.pairing == Pairing::Auto {
                    xform.weight *= smoothstep(share);
                }
                Tie { share: share * smoothstep(share), ..Tie::whole(if present { from } else { to }, 1.0) }
            }
        };
        let halves = match self.splits {
            false => [Some((xform, tie)), None],
            true => [(1, 1.0 - smoothstep(done)), (2, smoothstep(done))].map(|(key, share)| {
                let Xform { dialect, layer, .. } = self.keys[key];
                let mut half = Xform { weight: xform.weight * share, dialect, layer, ..xform.clone() };
                for &(term, index) in &self.leaps {
                    half.terms[term].params[index] = self.keys[key].terms[term].params[index];
                }
                for (term, own) in half.terms.iter_mut().zip(&self.keys[key].terms) {
                    term.resources.clone_from(&own.resources);
                    term.by_field.clone_from(&own.by_field);
                }
                Some((half, Tie { share: tie.share * share, ..tie.clone() }))
            }),
        };
        halves.into_iter().flatten()
    }

    pub fn arms_mut(&mut self) -> impl Iterator<Item = Option<&mut Arm>> {
        self.affines.iter_mut().flat_map(AffinePath::arms_mut)
    }

    /// Runs ahead or behind in the middle, and keeps the segment's own pace at both ends.
    fn staggered(&self, progress: f64) -> f64 {
        progress + STAGGER_REACH * self.lead * (progress * (1.0 - progress)).max(0.0).powi(2)
    }

    /// The xform alone, with its whole numbers passing through fractions.
    pub fn blend(&self, curve: Curve, progress: f64) -> Xform {
        let mixer = curve.at(self.staggered(progress));
        let keys = self.keys.each_ref();
        let mut xform = keys[1].clone();
        mixer.mix_fields(&mut xform, Xform::FIELDS, keys);
        if self.pairing == Pairing::Flam3 && keys[1] != keys[2] {
            xform.color = Limits::UNIT.clamp(xform.color);
            xform.color_speed = Limits::UNIT.clamp(xform.color_speed);
        }
        for (index, term) in xform.terms.iter_mut().enumerate() {
            let terms = keys.map(|key| &key.terms[index]);
            term.weight = mixer.mix_by(terms, |term| term.weight);
            for (index, param) in term.params.iter_mut().enumerate() {
                *param = mixer.mix_by(terms, |term| term.params[index]);
            }
        }
        let targets = keys.iter().map(|key| key.xaos.len()).max().unwrap_or(0);
        xform.set_xaos((0..targets).map(|next| mixer.mix_by(keys, |key| key.xaos_to(next)).max(0.0)));
        let [before, own, next, _] = keys.map(|key| f64::from(key.spin));
        let spun = [-before, 0.0, own, own + next].map(|turns| TAU * turns);
        let spin = (spun != [0.0; 4]).then(|| (curve.at(progress), spun));
        for (side, path) in Side::ALL.into_iter().zip(&self.affines) {
            *side.of_mut(&mut xform) = path.at(mixer, spin.filter(|_| side == Side::Affine));
        }
        xform
    }
}
