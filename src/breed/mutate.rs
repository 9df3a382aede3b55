//! Small changes to a flame.

use rand::Rng;

use super::Random;
use super::genes::{self, between, pick, tidy};
use crate::scene::{Affine, Coloring, Genome, Symmetry, Tone, Xform};

type Mutation = fn(&mut Genome, &mut Random);

pub(super) fn mutate(parent: &Genome, random: &mut Random) -> Genome {
    let mutations = [
        nudge_all as Mutation,
        nudge_all,
        turn_one,
        turn_one,
        retune,
        swap_variation,
        grow,
        prune,
        lens,
        mirror,
    ];
    let mut genome = parent.clone();
    for _ in 0..random.random_range(1..=2) {
        pick(mutations, random)(&mut genome, random);
    }
    if random.random_bool(0.15) {
        genome.palette.gradient = genes::any_palette(random);
    }
    genome
}

/// For a line whose children all fail: further changes, and a look that shows them off.
pub(super) fn rescue(genome: &Genome, random: &mut Random) -> Genome {
    let mut genome = mutate(&mutate(genome, random), random);
    genome.coloring = Coloring::Structure;
    genome.background = Genome::default().background;
    genome.tone = Tone { gamma: between(2.0..2.8, random), ..Genome::default().tone };
    genome.palette.gradient = genes::any_palette(random);
    genes::spread_colors(&mut genome, random);
    genome
}

fn one<'a>(genome: &'a mut Genome, random: &mut Random) -> &'a mut Xform {
    let index = random.random_range(0..genome.xforms().len());
    &mut genome.xforms_mut()[index]
}

fn nudge(affine: Affine, strength: f64, random: &mut Random) -> Affine {
    let Affine([a, b, c, d, e, f]) = affine.rotated(strength * between(-1.5..1.5, random));
    let [grow, x, y] = [0.4, 0.8, 0.8].map(|reach| strength * between(-reach..reach, random));
    let scale = grow.exp();
    Affine([a * scale, b * scale, c + x, d * scale, e * scale, f + y].map(tidy))
}

fn nudge_all(genome: &mut Genome, random: &mut Random) {
    genome
        .xforms_mut()
        .iter_mut()
        .filter(|xform| xform.animate)
        .for_each(|xform| xform.affine = nudge(xform.affine, 0.25, random));
}

fn turn_one(genome: &mut Genome, random: &mut Random) {
    let xform = one(genome, random);
    xform.affine = nudge(xform.affine, 0.8, random);
}

/// New weights and parameters for one xform's variations.
fn retune(genome: &mut Genome, random: &mut Random) {
    for term in &mut one(genome, random).terms {
        *term = genes::term_of(&term.variation, tidy(term.weight * between(0.7..1.4, random)), random);
    }
}

fn swap_variation(genome: &mut Genome, random: &mut Random) {
    let xform = one(genome, random);
    let weight = if random.random() {
        xform.terms.pop().map_or(1.0, |term| term.weight)
    } else {
        between(0.1..0.4, random)
    };
    let term = genes::any_term(weight, random);
    *xform.term_mut(&term.variation) = term.clone();
}

fn grow(genome: &mut Genome, random: &mut Random) {
    let total: f64 = genome.xforms().iter().map(|xform| xform.weight).sum();
    genes::add(
        genome,
        Xform { weight: tidy(total * between(0.05..0.25, random)), ..genes::any_xform(random) },
    );
}

fn prune(genome: &mut Genome, random: &mut Random) {
    if genome.xforms().len() > 2 {
        genome.remove_xform(random.random_range(0..genome.xforms().len()));
    }
}

fn lens(genome: &mut Genome, random: &mut Random) {
    let new = (genome.finals().is_empty() || random.random()).then(|| genes::any_final(random));
    genome.edit_flame(|flame| flame.finals = Vec::from_iter(new));
}

fn mirror(genome: &mut Genome, random: &mut Random) {
    genome.set_symmetry(Symmetry::new(pick([1, -1, -1, 2, -2, 3, 5], random)));
}
