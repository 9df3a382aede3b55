//! The morph from one key to the next.

use std::f64::consts::TAU;

use super::affine_blend::AffinePath;
use super::curve::{Curve, Four, Mixer};
use super::key::{Morph, Pairing};
use super::palette_blend::PalettePath;
use crate::scene::{Field, Genome, Limits, Term, Xform};

/// All that can be worked out before the time is known.
pub(super) struct Segment {
    curve: Curve,
    /// Without their xforms, which are in the strands.
    keys: Four<Genome>,
    palette: PalettePath,
    strands: Vec<Strand>,
    final_strand: Option<Strand>,
}

impl Segment {
    /// `keys` have their xforms lined up.
    pub fn new(mut keys: Four<Genome>, curve: Curve, morph: &Morph) -> Self {
        let strand = |index: usize| Strand::new(keys.each_ref().map(|key| key.xforms[index].clone()), morph);
        let strands = (0..keys[1].xforms.len()).map(strand).collect();
        keys.iter_mut().for_each(|key| key.xforms.clear());
        let final_strand = match keys.each_mut().map(|key| key.final_xform.take()) {
            [Some(a), Some(b), Some(c), Some(d)] => Some(Strand::new([a, b, c, d], morph)),
            _ => None,
        };
        let palette = PalettePath::new(keys.each_ref().map(|key| key.palette.gradient.clone()), morph);
        Self { curve, keys, palette, strands, final_strand }
    }

    pub fn at(&self, progress: f64) -> Genome {
        let mixer = self.curve.at(progress);
        let keys = self.keys.each_ref();
        let mut genome = keys[1].clone();
        mix_fields(&mut genome, Genome::FIELDS, keys, mixer);
        genome.shutter.samples = mixer.mix_by(keys, |key| key.shutter.samples.into()).round().max(1.0) as u32;
        genome.palette.gradient = self.palette.at(mixer);
        genome.xforms = self.strands.iter().map(|strand| strand.at(mixer)).collect();
        genome.final_xform = self.final_strand.as_ref().map(|strand| strand.at(mixer));
        genome
    }
}

fn mix_fields<T>(result: &mut T, fields: &[Field<T>], keys: Four<&T>, mixer: Mixer) {
    for field in fields {
        let values = keys.map(field.get);
        if values.iter().any(|&value| value != values[0]) {
            field.set(
                result,
                field.scale.restore(mixer.mix_by(values, |value| field.scale.straighten(value))),
            );
        }
    }
}

/// One xform on its way through four keys.
struct Strand {
    /// All with the same variations in the same order.
    keys: Four<Xform>,
    affine: AffinePath,
    post: AffinePath,
    pairing: Pairing,
}

impl Strand {
    fn new(mut keys: Four<Xform>, morph: &Morph) -> Self {
        let mut variations = Vec::new();
        for term in [1, 2, 0, 3].iter().flat_map(|&key| &keys[key].terms) {
            if !variations.contains(&term.variation) {
                variations.push(term.variation.clone());
            }
        }
        let originals = keys.clone();
        for (index, key) in keys.iter_mut().enumerate() {
            // A variation that a key lacks fades there with the parameters of the nearest key that has it.
            let nearest = [[0, 1, 2, 3], [1, 2, 0, 3], [2, 1, 3, 0], [3, 2, 1, 0]][index];
            let terms = variations.iter().map(|variation| {
                let own = originals[index].term(variation).map_or(0.0, |term| term.weight);
                let model = nearest.iter().find_map(|&key| originals[key].term(variation));
                Term { weight: own, ..model.cloned().unwrap_or_else(|| Term::new(variation, 0.0)) }
            });
            key.terms = terms.collect();
        }
        let affine = AffinePath::new(keys.each_ref().map(|key| key.affine), morph);
        let post = AffinePath::new(keys.each_ref().map(|key| key.post), morph);
        Self { keys, affine, post, pairing: morph.pairing }
    }

    fn at(&self, mixer: Mixer) -> Xform {
        let keys = self.keys.each_ref();
        let mut xform = keys[1].clone();
        mix_fields(&mut xform, Xform::FIELDS, keys, mixer);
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
        let turns = mixer.mix([-before, 0.0, own, own + next]);
        xform.affine = self.affine.at(mixer).rotated(TAU * turns);
        xform.post = self.post.at(mixer);
        xform
    }
}
