//! New flames, in a few styles that artists have found fruitful.

use rand::Rng;

use super::Random;
use super::genes::{self, add, affine, any_affine, between, pick, term_among, xform};
use crate::scene::{Affine, Genome, Symmetry, Term, Xform};

/// Adds xforms to an empty genome.
pub(super) type Style = fn(&mut Genome, &mut Random);

pub(super) fn style(random: &mut Random) -> Style {
    pick([free as Style, free, mandala, mandala, rings, rings, spiral, spiral, gasket, lace], random)
}

pub(super) fn invent(style: Style, random: &mut Random) -> Genome {
    let mut genome = Genome::default();
    genome.tone.gamma = between(2.2..2.9, random);
    genome.estimator.radius = 6.0;
    genome.estimator.curve = 0.6;
    genome.turn_on_denoising();
    style(&mut genome, random);
    genes::spread_colors(&mut genome, random);
    genome.palette.gradient = genes::any_palette(random);
    genome
}

fn linear() -> [Term; 1] {
    [Term::built_in("linear", 1.0, &[])]
}

fn maybe_lens(genome: &mut Genome, chance: f64, random: &mut Random) {
    genome.edit_flame(|flame| {
        flame.finals = Vec::from_iter(random.random_bool(chance).then(|| genes::any_final(random)))
    });
}

/// A small solid shape for the other xforms to repeat.
fn ornament(size: f64, random: &mut Random) -> Xform {
    let mut terms = vec![term_among("bubble bubble eyefish", size, random)];
    terms.extend(random.random_bool(0.5).then(|| Term::built_in("pre_blur", between(0.3..2.0, random), &[])));
    Xform { color_speed: 0.85, ..xform(between(0.2..0.5, random), any_affine(0.7..1.5, 0.4, random), terms) }
}

/// A strong, nearly rigid map, which draws long chains of copies of whatever the others make.
fn coil(shrink: std::ops::Range<f64>, random: &mut Random) -> Xform {
    let turn = between(15.0..175.0, random) * pick([-1.0, 1.0], random);
    let coil = xform(between(3.0..7.0, random), affine(turn, between(shrink, random), [0.0; 2]), linear());
    Xform { color_speed: between(0.05..0.2, random), animate: false, ..coil }
}

fn free(genome: &mut Genome, random: &mut Random) {
    (0..random.random_range(2..=3)).for_each(|_| add(genome, genes::any_xform(random)));
    if random.random_bool(0.5) {
        add(genome, Xform { weight: between(1.0..3.0, random), ..coil(0.7..0.92, random) });
    }
    maybe_lens(genome, 0.4, random);
}

fn mandala(genome: &mut Genome, random: &mut Random) {
    for _ in 0..random.random_range(2..=3) {
        let xform = genes::any_xform(random);
        add(genome, Xform { weight: xform.weight * 3.0, color_speed: 0.6, ..xform });
    }
    genome.set_symmetry(Symmetry::new(pick([-1, -1, 2, -2, 3, -3, 4, 5, -5, 6], random)));
    genome.camera.rotate = pick([0.0, 180.0], random);
}

/// Roots of the inverted plane, which nest rings within rings.
fn rings(genome: &mut Genome, random: &mut Random) {
    let mut root = |weight: f64, size: f64, powers: std::ops::Range<i32>, offset: f64| {
        let params = [("power", f64::from(random.random_range(powers))), ("dist", -1.0)];
        let term = Term::built_in(
            pick(["julian", "julian", "juliascope"], random),
            genes::tidy(size * between(0.8..1.2, random)),
            &params,
        );
        Xform { color_speed: 0.4, ..xform(weight, any_affine(0.7..1.2, offset, random), [term]) }
    };
    let xforms = [root(3.0, 1.0, 2..4, 0.4), root(0.8, 0.55, 4..12, 0.3), root(0.4, 0.35, 10..30, 0.1)];
    xforms.into_iter().take(random.random_range(2..=3)).for_each(|xform| add(genome, xform));
    add(genome, ornament(between(0.12..0.3, random), random));
}

fn spiral(genome: &mut Genome, random: &mut Random) {
    add(genome, coil(0.88..0.98, random));
    let term = term_among(
        "linear spherical spherical eyefish bubble julian disc swirl julia polar",
        between(0.15..0.5, random),
        random,
    );
    let post = affine(0.0, 1.0, [between(0.6..1.6, random), 0.0]);
    add(genome, Xform { post, color_speed: 0.7, ..xform(1.0, any_affine(0.6..1.6, 0.7, random), [term]) });
    if random.random_bool(0.4) {
        add(genome, Xform { weight: 0.3, ..genes::any_xform(random) });
    }
    maybe_lens(genome, 0.3, random);
}

/// Two inversions, which pack the plane with circles.
fn gasket(genome: &mut Genome, random: &mut Random) {
    for offset in [between(0.8..1.3, random), 0.0] {
        let affine = affine(pick([90.0, 90.0, 60.0, 120.0, 180.0], random), 1.0, [offset, 0.0]);
        add(
            genome,
            Xform { color_speed: 0.25, ..xform(3.0, affine, [Term::built_in("spherical", 1.0, &[])]) },
        );
    }
    let post = Affine([1.0, 0.0, between(-0.6..0.6, random), 0.0, 1.0, 0.0]);
    add(genome, Xform { post, ..ornament(between(0.1..0.3, random), random) });
    maybe_lens(genome, 0.8, random);
}

/// A split in the plane, folded back into itself as arches.
fn lace(genome: &mut Genome, random: &mut Random) {
    let split =
        Term::built_in("splits", 1.0, &[("x", between(0.5..1.1, random)), ("y", between(0.0..0.2, random))]);
    add(
        genome,
        Xform {
            color_speed: 0.35,
            ..xform(1.0, affine(pick([90.0, -90.0], random), between(0.9..1.6, random), [0.0; 2]), [split])
        },
    );
    let fold = term_among("elliptic elliptic bipolar", 1.0, random);
    add(
        genome,
        xform(
            1.0,
            affine(
                pick([0.0, 90.0, 45.0], random) + between(-12.0..12.0, random),
                between(0.8..1.6, random),
                [0.0; 2],
            ),
            [fold],
        ),
    );
    if random.random_bool(0.5) {
        add(genome, Xform { weight: 0.1, ..ornament(between(0.2..0.5, random), random) });
    }
    maybe_lens(genome, 0.7, random);
}
