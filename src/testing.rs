//! Seeded random genomes and timelines for property tests.

use std::panic::AssertUnwindSafe;

use fearless_simd::Level;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::formula::Variation;
use crate::scene::{
    Affine, Genome, Gradient, Layer, Named, Param, Rgb, Scale, Symmetry, Term, Xform, XformId,
};
use crate::sound::Follower;
use crate::timeline::{
    Ease, Handle, Key, Looping, Modulator, Morph, Pairing, Rate, Timeline, Track, TrackKey, Wave,
};

pub(crate) type Random = Pcg64Mcg;

/// Runs `check` once for each seed, and names the first few that fail.
pub(crate) fn for_seeds(count: u64, check: impl Fn(&mut Random)) {
    let fails = |&seed: &u64| {
        std::panic::catch_unwind(AssertUnwindSafe(|| check(&mut Random::seed_from_u64(seed)))).is_err()
    };
    let failed: Vec<u64> = (0..count).filter(fails).take(8).collect();
    assert!(failed.is_empty(), "failed with the seeds {failed:?}");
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
    let term = crate::breed::term_of(variation, 0.0, random);
    Term { weight: random.random_range(0.2..1.0), ..term }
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
    if random.random_bool(0.2) {
        (xform.planes[random.random_range(0..4)], xform.dialect) = (any_affine(random), any_choice(random));
        [xform.pass_z, xform.direct_color] = [(); 2].map(|()| random.random_range(0.1..0.9));
    }
    xform
}

/// A genome that uses every feature now and then, with no thought for its looks.
pub(crate) fn any_genome(random: &mut Random) -> Genome {
    let mut genome = Genome::default();
    for field in Genome::FIELDS {
        field.set(&mut genome, random.random_range(0.1..0.9));
    }
    genome.palette.shift = 0.0;
    let count = random.random_range(1..=4);
    for number in 1..=count {
        let mut xform = any_xform(Xform::new(XformId::numbered("x", number)), random);
        xform.weight = random.random_range(0.1..2.0);
        if random.random_bool(0.3) {
            xform.set_xaos((0..count).map(|_| random.random_range(0.1..2.0)));
        }
        genome.push_xform(xform);
    }
    if random.random_bool(0.4) {
        let count = random.random_range(1..=2);
        genome.edit_flame(|flame| {
            flame.finals = (1..=count)
                .map(|number| any_xform(Xform::new_final(XformId::of_final(number)), random))
                .collect()
        });
    }
    if random.random_bool(0.3) {
        genome.xforms_mut()[count - 1].layer = 1;
        let gradient = Some(Gradient::from_colors(&[Rgb::new(0.2, 0.4, 0.6)]));
        genome.edit_layer(1, |layer| *layer = Layer { weight: 0.7, brightness: 0.5, opacity: 0.8, gradient });
        genome.curves.set(1, vec![[0.0, 0.0], [0.5, random.random_range(0.3..0.7)], [1.0, 1.0]]);
    }
    genome.set_symmetry(Symmetry::new(*[1, 1, 1, -1, 3, -2].choose(random).unwrap()));
    let colors =
        [(); 4].map(|()| Rgb::from([(); 3].map(|()| f64::from(random.random_range(60..200)) / 255.0)));
    genome.palette.gradient = Gradient::from_colors(&colors);
    genome.palette.mode = any_choice(random);
    genome.shutter.shape = any_choice(random);
    genome
}

/// A few rising times before `length`, the first of which is often 0.
fn any_times(length: u32, random: &mut Random) -> Vec<f64> {
    let count = random.random_range(1..=4);
    let mut times: Vec<f64> =
        (0..count).map(|slot| (f64::from(slot) + random.random_range(0.1..0.7)) / f64::from(count)).collect();
    if random.random_bool(0.7) {
        times[0] = 0.0;
    }
    times.into_iter().map(|share| share * f64::from(length)).collect()
}

/// A timeline that uses every feature now and then. `eases` and `waves` are those that it may use.
pub(crate) fn any_timeline(random: &mut Random, eases: &[Ease], waves: &[Wave]) -> Timeline {
    let length = random.random_range(40..100);
    let mut keys = Vec::new();
    for (index, time) in any_times(length, random).into_iter().enumerate() {
        let mut genome = any_genome(random);
        for xform in genome.xforms_mut() {
            xform.spin = random.random_range(-1..=1);
            if random.random() {
                xform.id = xform.id.within(&format!("k{index}"));
            }
        }
        let ease = *eases.iter().filter(|&&ease| ease != Ease::Bezier).choose(random).unwrap();
        let stagger = *[0.0, 0.0, 1.0].choose(random).unwrap();
        keys.push(Key {
            time,
            genome,
            morph: Morph { ease, stagger, pairing: Pairing::Auto, ..Morph::default() },
        });
    }
    let mut timeline = Timeline {
        length,
        looping: any_choice::<Looping>(random),
        grain: any_choice(random),
        ..Timeline::new(keys)
    };
    let params = Param::all(&timeline.keys[0].genome);
    for param in params.choose_multiple(random, 3).cloned().collect::<Vec<_>>() {
        let key = |time| {
            let mut handle = |direction: f64| Handle {
                frames: direction * random.random_range(2.0..6.0),
                value: random.random_range(-0.05..0.05),
            };
            let handles =
                [Some(handle(-1.0)), Some(handle(1.0))].map(|handle| handle.filter(|_| time > 10.0));
            TrackKey {
                time,
                value: random.random_range(0.4..0.6),
                ease: *eases.choose(random).unwrap(),
                handles,
            }
        };
        let times =
            any_times(length, &mut Random::seed_from_u64(timeline.tracks.len() as u64 + u64::from(length)));
        timeline.tracks.push(Track { param, keys: times.into_iter().map(key).collect() });
    }
    for &wave in waves.choose_multiple(random, 2) {
        let param = params
            .iter()
            .filter(|param| wave != Wave::Spin || param.nature().1 == Scale::Angle)
            .choose(random)
            .unwrap();
        let rate = Rate::Period(random.random_range(15.0..60.0));
        let usual = Modulator::new(param.clone(), wave, 0.04);
        let follower =
            Follower { feature: any_choice(random), attack: random.random_range(0.0..3.0), ..usual.follower };
        timeline.modulators.push(if wave == Wave::Sound {
            Modulator { follower, ..usual }
        } else {
            Modulator { rate, ..usual }
        });
    }
    timeline
}

/// The instruction sets that this machine has, from the best down to the one that all of its kind have.
pub(crate) fn levels() -> impl Iterator<Item = Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let between = [best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2)];
    #[cfg(not(target_arch = "x86_64"))]
    let between = [None];
    [best].into_iter().chain(between.into_iter().flatten()).chain([Level::baseline()])
}
