//! What holds for every timeline.

use rand::Rng;

use super::easing::Shape;
use super::*;
use crate::scene::{Gradient, Rgb, Scale, Side, Xform, XformId, XformParam};
use crate::testing::{Random, any_choice, any_genome, any_timeline, for_seeds};

const SMOOTH_WAVES: [Wave; 4] = [Wave::Sine, Wave::Hill, Wave::Spin, Wave::Drift];

/// An xform's numbers, each times its presence. A variation's parameters count with its weight, and
/// as shares of their ranges.
fn xform_numbers(xform: &Xform, presence: f64) -> Vec<f64> {
    let mut numbers =
        vec![1.0, xform.color, xform.color_speed, xform.opacity, xform.pass_z, xform.dialect as u8 as f64];
    numbers.extend(Side::ALL.iter().flat_map(|side| side.of(xform).0));
    for variation in crate::formula::Variation::all() {
        let term = xform.term(variation);
        let weight = term
            .map_or(0.0, |term| term.weight * variation.presence().map_or(1.0, |index| term.params[index]));
        numbers.push(weight);
        for (index, param) in variation.params.iter().enumerate() {
            let size = param.range.start().abs().max(param.range.end().abs()).max(1.0);
            numbers.push(term.map_or(0.0, |term| weight * term.params[index] / size));
        }
    }
    numbers.into_iter().map(|number| number * presence).collect()
}

/// Numbers that depend on every parameter, but not on the order of the xforms, on those with no weight,
/// or on whole turns. So they can be compared across a key, where a morph's stand-ins come and go.
fn signature(genome: &Genome) -> Vec<f64> {
    let genome = genome.clone().with_symmetry_applied();
    let mut numbers = Vec::new();
    for field in Genome::FIELDS {
        let value = (field.get)(&genome);
        numbers.extend(if field.scale == Scale::Angle {
            <[f64; 2]>::from(value.to_radians().sin_cos())
        } else {
            [value; 2]
        });
    }
    numbers.extend(
        genome.palette.gradient.entries().iter().step_by(51).flat_map(|&color| <[f64; 3]>::from(color)),
    );
    let share = |xform: &Xform| xform.weight * genome.layer(xform.layer).weight;
    let add = |sum: Vec<f64>, next: Vec<f64>| sum.iter().zip(next).map(|(a, b)| a + b).collect();
    numbers
        .extend(genome.xforms().iter().map(|xform| xform_numbers(xform, share(xform))).reduce(add).unwrap());
    let flow = |from: &Xform| {
        genome
            .xforms()
            .iter()
            .enumerate()
            .map(|(to, next)| share(from) * share(next) * from.xaos_to(to))
            .sum::<f64>()
    };
    numbers.push(genome.xforms().iter().map(flow).sum());
    // Where the final xform takes two points on average, if it were linear, and its other variations.
    for blank in [1, 2].map(XformId::of_final).map(Xform::new_final) {
        let lens = genome.final_xform(&blank.id).unwrap_or(&blank);
        numbers.push(lens.opacity * lens.color_speed * (1.0 + lens.color));
        numbers.extend(lens.post.0.iter().zip(blank.post.0).map(|(own, plain)| lens.opacity * (own - plain)));
    }
    numbers.extend(genome.curves.levels().as_flattened());
    numbers
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

fn continuous_timeline(random: &mut Random) -> Timeline {
    let eases: Vec<Ease> = all_eases()
        .filter(|&ease| ease != Ease::Hold)
        .chain([Ease::Linear, Ease::Smooth, Ease::Bezier].repeat(8))
        .collect();
    let mut timeline = any_timeline(random, &eases, &[&SMOOTH_WAVES[..], &[Wave::Triangle]].concat());
    for key in &mut timeline.keys {
        key.morph.affine = any_choice(random);
        key.morph.palette =
            Some(any_choice(random)).filter(|&blend| blend != PaletteBlend::Sweep).unwrap_or_default();
    }
    timeline
}

#[test]
fn every_parameter_is_finite_and_within_its_limits() {
    let (eases, waves): (Vec<Ease>, Vec<Wave>) =
        (all_eases().collect(), Wave::NAMES.iter().map(|(_, wave)| *wave).collect());
    for_seeds(150, |random| {
        let mut timeline = any_timeline(random, &eases, &waves);
        for key in &mut timeline.keys {
            key.morph.pairing = any_choice(random);
            key.morph.affine = any_choice(random);
            key.morph.palette = any_choice(random);
        }
        let animation = Animation::new(timeline);
        for _ in 0..10 {
            let genome = animation.at(random.random_range(-5.0..250.0));
            for param in Param::all(&genome) {
                let value = param.get(&genome).unwrap();
                assert!(param.nature().0.check(value).is_ok(), "{param} is {value}");
            }
        }
    });
}

#[test]
fn every_parameter_is_continuous() {
    for_seeds(150, |random| {
        let timeline = continuous_timeline(random);
        let mut times: Vec<f64> =
            timeline.keys.iter().map(|key| key.time).chain([0.0, timeline.length.into()]).collect();
        times.extend(timeline.tracks.iter().flat_map(|track| &track.keys).map(|key| key.time));
        let animation = Animation::new(timeline);
        let at = |time: f64| signature(&animation.at(time));
        // Wherever a step of a frame changes most, halving it again and again must shrink the change away.
        for _ in 0..3 {
            let mut low = random.random_range(0.0..100.0);
            let mut width = 8.0;
            while width > 1e-9 {
                width /= 2.0;
                let middle = at(low + width);
                low += if distance(&at(low), &middle) < distance(&middle, &at(low + 2.0 * width)) {
                    width
                } else {
                    0.0
                };
            }
            times.push(low);
        }
        for time in times {
            for beside in [at(time - 1e-8), at(time + 1e-8)] {
                let jumping =
                    at(time).into_iter().zip(beside).enumerate().find(|(_, (a, b))| (a - b).abs() > 0.01);
                assert_eq!(jumping, None, "at {time}");
            }
        }
    });
}

#[test]
fn keys_are_hit() {
    for_seeds(150, |random| {
        let mut timeline = continuous_timeline(random);
        timeline.modulators.clear();
        let tracks = std::mem::take(&mut timeline.tracks);
        let plain = Animation::new(timeline.clone());
        timeline.keys.iter().for_each(|key| assert_eq!(plain.at(key.time), key.genome));

        timeline.keys.truncate(1);
        for track in tracks {
            let animation = Animation::new(Timeline { tracks: vec![track.clone()], ..timeline.clone() });
            for key in &track.keys {
                let found = track.param.get(&animation.at(key.time)).unwrap();
                assert!((found - key.value).abs() < 1e-6, "{} is {found} at {key:?}", track.param);
            }
        }
    });
}

#[test]
fn value_and_slope_match_across_the_seam() {
    const STEP: f64 = 1e-5;
    for_seeds(300, |random| {
        let mut timeline = continuous_timeline(random);
        timeline.looping = if random.random_bool(0.8) { Looping::Loop } else { Looping::PingPong };
        timeline.modulators.retain(|modulator| SMOOTH_WAVES.contains(&modulator.wave));
        // HSV has a corner wherever two channels are equal, as those of whole levels sometimes are.
        for Key { genome, .. } in &mut timeline.keys {
            let entries = genome.palette.gradient.entries().to_vec();
            genome.palette.gradient =
                Gradient::with_entries(entries.len(), |at| entries[at] * Rgb::new(1.0, 0.997, 0.993));
        }
        let end = f64::from(timeline.frames().end() + 1);
        let animation = Animation::new(timeline);
        // Both slopes are taken just clear of the key, where a trip through Oklab leaves a rounding step.
        let [earlier, before, last, first, after, later] =
            [end - 3.0 * STEP, end - 2.0 * STEP, end - STEP, STEP, 2.0 * STEP, 3.0 * STEP]
                .map(|time| signature(&animation.at(time)));
        // The slope at the seam of the parabola through three values beside it.
        let slope = |near: f64, middle: f64, far: f64| (8.0 * middle - 5.0 * near - 3.0 * far) / (2.0 * STEP);
        assert!(
            distance(&last, &first) < 1e-3
                && distance(&signature(&animation.at(end)), &signature(&animation.at(0.0))) < 1e-9
        );
        for index in 0..first.len() {
            let (arriving, leaving) = (
                -slope(last[index], before[index], earlier[index]),
                slope(first[index], after[index], later[index]),
            );
            assert!(
                (arriving - leaving).abs() < 2e-3,
                "number {index} arrives at {arriving} and leaves at {leaving}"
            );
        }
    });
}

#[test]
fn equal_keys_give_an_equal_genome_at_every_time() {
    for_seeds(150, |random| {
        let genome = any_genome(random);
        let key = |time: u32| {
            let ease =
                Some(any_choice(random)).filter(|&ease| ease != Ease::Bezier).unwrap_or(Ease::CatmullRom);
            let (affine, palette, pairing) = (any_choice(random), any_choice(random), any_choice(random));
            Key {
                time: time.into(),
                genome: genome.clone(),
                morph: Morph { ease, affine, palette, pairing, ..Morph::default() },
            }
        };
        let keys = [0, 7, 20, 30].map(key).into();
        let animation =
            Animation::new(Timeline { looping: any_choice(random), length: 40, ..Timeline::new(keys) });
        (-4..100).for_each(|step| assert_eq!(animation.at(f64::from(step) * 0.45), genome));
    });
}

#[test]
fn every_continuous_field_moves_between_keys_that_differ_in_it() {
    for_seeds(12, |random| {
        let from = any_genome(random);
        let is_whole = |param: &Param| matches!(param, Param::Xform(_, XformParam::Term(variation, Some(index))) if variation.params[*index].whole);
        let is_flat = |param: &Param| match param {
            Param::Xform(id, XformParam::Part(side, _) | XformParam::Coefficient(side, _)) => from
                .all_xforms()
                .any(|xform| xform.id == *id && Side::of(*side, xform).determinant().abs() < 0.2),
            _ => false,
        };
        for (param, pairing) in Param::all(&from)
            .into_iter()
            .flat_map(|param| [(param.clone(), Pairing::Auto), (param, Pairing::Flam3)])
        {
            let (mut to, old) = (from.clone(), param.get(&from).unwrap());
            param.set(&mut to, old + if old < 0.5 { 0.02 } else { -0.02 });
            let new = param.get(&to).unwrap();
            let affine = if is_flat(&param) { AffineBlend::Linear } else { AffineBlend::Polar };
            let keys = vec![
                Key { morph: Morph { pairing, affine, ..Morph::default() }, ..Key::new(0.0, from.clone()) },
                Key::new(2.0, to),
            ];
            let share =
                (param.get(&Animation::new(Timeline::new(keys)).at(1.0)).unwrap() - old) / (new - old);
            let is_degenerate = is_flat(&param) && matches!(param, Param::Xform(_, XformParam::Part(..)));
            assert!(
                (0.3..0.7).contains(&share) || is_whole(&param) || is_degenerate,
                "{param} is {share} of the way"
            );
        }
    });
}

#[test]
fn every_easing_runs_from_zero_to_one() {
    for ease in all_eases() {
        let Ease::Shaped(shape, ends) = ease else { continue };
        assert_near(shape.share(ends, 0.0), 0.0);
        assert_near(shape.share(ends, 1.0), 1.0);
    }
    // Values of Penner's own equations.
    assert_near(Shape::Bounce.share(easing::Ends::Out, 0.5), 0.765625);
    assert_near(Shape::Back.share(easing::Ends::In, 0.5), -0.0876975);
    assert_near(Shape::Cubic.share(easing::Ends::InOut, 0.25), 0.0625);
}
