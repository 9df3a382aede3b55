//! Seeded random genomes for property tests.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::formula::Variation;
use crate::scene::{Affine, Genome, Gradient, Named, Rgb, Symmetry, Term, Xform, XformId};

pub(crate) type Random = Pcg64Mcg;

/// Runs `check` once for each seed, and names the seed if it fails.
pub(crate) fn for_seeds(count: u64, check: impl Fn(&mut Random)) {
    for seed in 0..count {
        let attempt = std::panic::AssertUnwindSafe(|| check(&mut Random::seed_from_u64(seed)));
        assert!(std::panic::catch_unwind(attempt).is_ok(), "failed with seed {seed}");
    }
}

pub(crate) fn any_choice<T: Named>(random: &mut Random) -> T {
    T::NAMES.choose(random).unwrap().1
}

fn any_affine(random: &mut Random) -> Affine {
    let Affine([a, b, c, d, e, f]) = Affine([(); 6].map(|()| random.random_range(-1.5..1.5)));
    match random.random_range(0..8) {
        0 => Affine([a, 0.0, c, d, 0.0, f]),
        1 => Affine([a, 2.0 * a, c, d, 2.0 * d, f]),
        _ => Affine([a, b, c, d, e, f]),
    }
}

pub(crate) fn any_term(variation: &std::sync::Arc<Variation>, random: &mut Random) -> Term {
    let params = variation.params.iter().map(|param| {
        let value = random.random_range(param.range.clone());
        if param.whole { value.round() } else { value }
    });
    Term { params: params.collect(), variation: variation.clone(), weight: random.random_range(0.2..1.0) }
}

fn any_xform(mut xform: Xform, random: &mut Random) -> Xform {
    let count = random.random_range(1..=3);
    let variations: Vec<_> = Variation::all().choose_multiple(random, count).collect();
    xform.terms = variations.into_iter().map(|variation| any_term(variation, random)).collect();
    [xform.color, xform.color_speed, xform.opacity] = [(); 3].map(|()| random.random_range(0.05..0.95));
    xform.affine = any_affine(random);
    if random.random_bool(0.3) {
        xform.post = any_affine(random);
    }
    xform
}

/// A genome that uses every feature now and then, with no thought for its looks.
pub(crate) fn any_genome(random: &mut Random) -> Genome {
    let mut genome = Genome::default();
    for field in Genome::FIELDS {
        field.set(&mut genome, random.random_range(0.1..0.9));
    }
    let count = random.random_range(1..=4);
    for number in 1..=count {
        let mut xform = any_xform(Xform::new(XformId::numbered("x", number)), random);
        xform.weight = random.random_range(0.1..2.0);
        if random.random_bool(0.3) {
            xform.set_xaos((0..count).map(|_| random.random_range(0.1..2.0)));
        }
        genome.xforms.push(xform);
    }
    if random.random_bool(0.4) {
        genome.final_xform = Some(any_xform(Xform::new_final(), random));
    }
    genome.symmetry = Symmetry::new(*[1, 1, 1, -1, 3, -2].choose(random).unwrap());
    let colors =
        [(); 4].map(|()| Rgb::from([(); 3].map(|()| f64::from(random.random_range(60..200)) / 255.0)));
    genome.palette.gradient = Gradient::from_colors(&colors);
    (genome.palette.mode, genome.shutter.shape) = (any_choice(random), any_choice(random));
    genome
}
