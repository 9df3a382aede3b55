//! The xforms of training flames: the breeder's styles, the examples, tilings, and any variation at all.

use rand::Rng;
use rand::seq::IteratorRandom;

use super::geometric;
use crate::breed::genes::{self, add, affine, any_affine, between, pick, term_among, term_of, xform};
use crate::breed::{Random, invent, mutate};
use crate::formats::Example;
use crate::formula::Catalog;
use crate::scene::{Affine, Genome, Symmetry, Term, Xform};

/// Variations that draw a solid or a soft shape, whatever point they are given.
const SOLIDS: &str = "blur blur gaussian_blur gaussian_blur sineblur sineblur square square pie blur_circle \
    noise radial_blur crackle waffle cloverleaf_wf";
/// Those that soften or cut what they are given.
const SOFTENERS: &str = "pre_blur pre_blur gaussian_blur blur radial_blur blur_zoom blur_linear";
const PAINTERS: &str = "dc_linear dc_bubble dc_linear dc_hexes_wf dc_gnarly";

type Shape = fn(&mut Random) -> Genome;

pub(super) fn any(random: &mut Random) -> Shape {
    pick(
        [bred as Shape, bred, bred, bred, bred, wild, wild, tiling, tiling, texture, texture, example],
        random,
    )
}

fn bred(random: &mut Random) -> Genome {
    let genome = invent::invent(invent::style(random), random);
    if random.random() { mutate::mutate(&genome, random) } else { genome }
}

fn any_variation(weight: f64, random: &mut Random) -> Term {
    let catalog = Catalog::default();
    let plain =
        catalog.all().filter(|variation| variation.name == variation.base && variation.slots.is_empty());
    term_of(plain.choose(random).expect("there are variations"), weight, random)
}

fn wild(random: &mut Random) -> Genome {
    let mut genome = Genome::default();
    for _ in 0..random.random_range(2..=5) {
        let mut own = xform(geometric(0.1..2.0, random), any_affine(0.3..1.3, 1.0, random), Vec::new());
        for _ in 0..random.random_range(1..=3) {
            let weight = between(0.1..1.0, random);
            let term =
                if random.random() { any_variation(weight, random) } else { genes::any_term(weight, random) };
            *own.term_mut(&term.variation) = term.clone();
        }
        add(&mut genome, own);
    }
    genome
}

/// Copies of the whole on a grid or around a ring, with holes, and perhaps a solid shape for them to repeat.
fn tiling(random: &mut Random) -> Genome {
    let mut genome = Genome::default();
    let (side, corners) = (random.random_range(2..=3), random.random_range(3..=6));
    let places: Vec<[f64; 2]> = match random.random() {
        true => (0..side * side)
            .filter(|_| random.random_bool(0.85))
            .map(|at| [at % side, at / side].map(|step| f64::from(2 * step + 1) / f64::from(side) - 1.0))
            .collect(),
        false => (0..corners)
            .map(|at| (std::f64::consts::TAU * f64::from(at) / f64::from(corners)).sin_cos().into())
            .collect(),
    };
    let scale = pick([1.0, 1.0, between(0.85..1.2, random)], random) / f64::from(side);
    let (turn, unevenness) = (pick([0.0, 90.0, 90.0, 60.0], random), pick([1.001, 1.5, 3.0], random));
    for place in places {
        let affine = affine(turn * f64::from(random.random_range(0..4)), scale, place);
        let weight = geometric(1.0..unevenness, random);
        add(&mut genome, xform(weight, affine, [Term::built_in("linear", 1.0, &[])]));
    }
    if genome.xforms().is_empty() || random.random_bool(0.6) {
        add_solid(&mut genome, random);
    }
    if random.random_bool(0.4) {
        genome.put_final(genes::any_final(random));
    }
    genome
}

/// Copies that fill a square without overlapping, with detail in colour and in density down to every pixel.
fn texture(random: &mut Random) -> Genome {
    let mut genome = Genome::default();
    let (columns, rows) = pick([(2, 1), (2, 2), (2, 2), (3, 2), (3, 3), (4, 4), (5, 5)], random);
    let unevenness = pick([1.001, 1.001, 1.3, 2.0, 4.0], random);
    for at in 0..columns * rows {
        let [width, height] = [columns, rows].map(|count| pick([-1.0, 1.0], random) / f64::from(count));
        let [x, y] = [(at % columns, columns), (at / columns, rows)]
            .map(|(at, count)| f64::from(2 * at + 1) / f64::from(count) - 1.0);
        let turned = rows == 1 || random.random();
        let affine =
            Affine(if turned { [0.0, width, x, height, 0.0, y] } else { [width, 0.0, x, 0.0, height, y] });
        add(
            &mut genome,
            xform(geometric(1.0..unevenness, random), affine, [Term::built_in("linear", 1.0, &[])]),
        );
    }
    if random.random_bool(0.3) {
        genome.put_final(genes::any_final(random));
    }
    genome
}

fn example(random: &mut Random) -> Genome {
    let flames = Example::ALL.iter().map(|example| example.project().timeline.keys.swap_remove(0).genome);
    let flame = flames.filter(|genome| genome.scene.is_flame()).choose(random).expect("there are flames");
    let genome = Genome { scene: flame.scene, ..Genome::default() };
    if random.random() { mutate::mutate(&genome, random) } else { genome }
}

fn add_solid(genome: &mut Genome, random: &mut Random) {
    let total: f64 = genome.xforms().iter().map(|xform| xform.weight).sum();
    let term = term_among(SOLIDS, geometric(0.08..1.0, random), random);
    let mut solid = xform(total.max(1.0) * geometric(0.03..0.8, random), Affine::IDENTITY, [term]);
    solid.post = any_affine(0.6..1.2, pick([0.001, 0.6], random), random);
    if random.random_bool(0.25) {
        solid.post.0[0] *= 0.05;
        solid.post.0[3] *= 0.05;
    }
    add(genome, solid);
}

/// What artists add to a shape: solids, blurs, direct colours, xaos, translucent xforms and depth.
pub(super) fn vary(genome: &mut Genome, random: &mut Random) {
    if random.random_bool(0.3) {
        add_solid(genome, random);
    }
    let count = genome.xforms().len();
    let mut change_one = |chance: f64, change: fn(&mut Xform, usize, &mut Random)| {
        if random.random_bool(chance) {
            change(&mut genome.xforms_mut()[random.random_range(0..count)], count, random);
        }
    };
    change_one(0.3, |xform, _, random| {
        put(xform, term_among(SOFTENERS, geometric(0.004..0.5, random), random))
    });
    change_one(0.25, |xform, _, random| put(xform, any_variation(geometric(0.05..1.0, random), random)));
    change_one(0.12, |xform, _, random| {
        put(xform, term_among(PAINTERS, between(0.01..0.6, random), random));
        xform.direct_color = 1.0;
    });
    change_one(0.2, |xform, _, random| xform.opacity = pick([0.0, 0.0, between(0.1..0.9, random)], random));
    change_one(0.2, |xform, _, random| xform.weight *= geometric(0.2..8.0, random));
    for _ in 0..2 {
        change_one(0.2, |xform, count, random| {
            xform.xaos = (0..count).map(|_| pick([0.0, 1.0, 1.0, 3.0], random)).collect()
        });
    }
    change_one(0.1, |xform, _, random| {
        put(xform, term_among("bubble hemisphere zcone julia3D", 0.4, random))
    });
    if random.random_bool(0.06) {
        genome.set_symmetry(Symmetry::new(pick([-1, 1], random) * random.random_range(2..=16)));
    }
    if random.random_bool(0.1) {
        let lens = &mut genome.camera.lens;
        lens.pitch = between(20.0..65.0, random);
        lens.perspective = between(0.0..0.3, random);
        lens.depth_of_field = geometric(0.05..1.0, random);
    }
}

fn put(xform: &mut Xform, term: Term) {
    *xform.term_mut(&term.variation) = term.clone();
}
