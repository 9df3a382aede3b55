//! The random parts that flames are made from.

use std::ops::Range;
use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::Random;
use crate::formula::Variation;
use crate::scene::{Affine, AffineParts, Genome, Gradient, Term, Xform, XformId};

/// Variations that keep a picture crisp when they are repeated, the most dependable several times over.
const SHAPERS: &str = "linear linear linear spherical spherical spherical julian julian juliascope julia julia eyefish \
    bubble disc swirl horseshoe polar heart handkerchief diamond hyperbolic sinusoidal curl elliptic bipolar \
    loonie scry edisc cpow escher flux foci mobius ngon rings2 fan2 log tanh sin cylinder wedge_sph waves2";

/// Variations that make a good final xform.
const LENSES: &str = "julia julian julian spherical eyefish bubble polar bipolar curl disc elliptic";

/// To three decimals, which keeps files readable.
pub(super) fn between(range: Range<f64>, random: &mut Random) -> f64 {
    tidy(random.random_range(range))
}

pub(super) fn tidy(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

pub(super) fn pick<T: Copy, const N: usize>(choices: [T; N], random: &mut Random) -> T {
    choices[random.random_range(0..N)]
}

pub(super) fn affine(rotate: f64, scale: f64, [x, y]: [f64; 2]) -> Affine {
    Affine(AffineParts { rotate, scale, x, y, ..AffineParts::IDENTITY }.compose().0.map(tidy))
}

/// Turned, scaled and moved, but not squashed: squashing is what makes flames stringy.
pub(super) fn any_affine(scales: Range<f64>, offset: f64, random: &mut Random) -> Affine {
    let place = [(); 2].map(|()| between(-offset..offset, random));
    affine(between(-180.0..180.0, random), between(scales, random), place)
}

/// With its core parameters anywhere in their usual ranges.
pub(crate) fn term_of(variation: &Arc<Variation>, weight: f64, random: &mut Random) -> Term {
    let params = variation.params.iter().enumerate().map(|(index, param)| {
        if index >= variation.core_params() {
            return param.default;
        }
        let value = random.random_range(param.range.clone());
        if param.whole { value.round() } else { tidy(value) }
    });
    Term { params: params.collect(), ..Term::new(variation, weight) }
}

pub(super) fn term_among(names: &str, weight: f64, random: &mut Random) -> Term {
    let name = names.split_whitespace().choose(random).unwrap_or("linear");
    term_of(&Term::built_in(name, weight, &[]).variation, weight, random)
}

pub(super) fn any_term(weight: f64, random: &mut Random) -> Term {
    term_among(SHAPERS, weight, random)
}

/// It has no id yet; [`add`] gives it one.
pub(super) fn xform(weight: f64, affine: Affine, terms: impl Into<Vec<Term>>) -> Xform {
    Xform { weight, affine, ..Xform::new(XformId::numbered("x", 0)) }.with_terms(terms)
}

pub(super) fn any_xform(random: &mut Random) -> Xform {
    let term = any_term(between(0.5..1.2, random), random);
    let mut xform = xform(between(0.3..1.0, random), any_affine(0.4..1.1, 1.0, random), [term]);
    if random.random_bool(0.25) {
        let second = any_term(between(0.05..0.4, random), random);
        *xform.term_mut(&second.variation) = second.clone();
    }
    Xform { color: between(0.0..1.0, random), ..xform }
}

pub(super) fn any_final(random: &mut Random) -> Xform {
    Xform { affine: any_affine(0.6..1.4, 0.3, random), ..Xform::new_final(XformId::of_final(1)) }
        .with_terms([term_among(LENSES, 1.0, random)])
}

pub(super) fn add(genome: &mut Genome, xform: Xform) {
    let id = XformId::numbered("x", genome.xforms().len() + 1).free_among(genome.xforms());
    genome.push_xform(Xform { id, ..xform });
}

pub(super) fn any_palette(random: &mut Random) -> Gradient {
    let names: Vec<&str> = Gradient::names().collect();
    let named =
        names.choose(random).and_then(|name| Gradient::named(name)).filter(|_| random.random_bool(0.7));
    named.unwrap_or_else(|| Gradient::generate(random))
}

/// Spreads the xforms' colours over the whole palette, in a random order.
pub(super) fn spread_colors(genome: &mut Genome, random: &mut Random) {
    let count = genome.xforms().len();
    let places = rand::seq::index::sample(random, count, count);
    for (xform, place) in genome.xforms_mut().iter_mut().zip(places) {
        xform.color = tidy(place as f64 / (count - 1).max(1) as f64);
    }
}
