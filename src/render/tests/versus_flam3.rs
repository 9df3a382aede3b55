//! Our own flames, rendered by us and by the installed flam3.

use rand::SeedableRng;

use super::flam3::Reference;
use super::*;
use crate::formats::xml;
use crate::formula::{Module, Variation};
use crate::scene::{Affine, Term, Xform};
use crate::testing::{Random, any_term};

const PALETTE: &str = r#"<color index="0" rgb="255 40 20"/><color index="85" rgb="250 230 30"/>
    <color index="170" rgb="20 220 90"/><color index="255" rgb="60 70 255"/>"#;

/// Fills a square evenly, and gives each place in it a colour of its own.
const SQUARE: &str = r#"
    <xform weight="1" color="0" color_speed="0.75" linear="1" coefs="0.5 0 0 0.5 -0.75 -0.75"/>
    <xform weight="1" color="0.33" color_speed="0.75" linear="1" coefs="0.5 0 0 0.5 0.75 -0.75"/>
    <xform weight="1" color="0.67" color_speed="0.75" linear="1" coefs="0.5 0 0 0.5 -0.75 0.75"/>
    <xform weight="1" color="1" color_speed="0.75" linear="1" coefs="0.5 0 0 0.5 0.75 0.75"/>"#;

const SWIRLS: &str = r#"
    <xform weight="1" color="0" spherical="0.6" linear="0.3" coefs="0.7 0.3 -0.3 0.7 0.4 0.1"/>
    <xform weight="0.6" color="1" julian="0.9" julian_power="3" coefs="0.8 -0.2 0.1 0.6 -0.3 0.2"/>
    <xform weight="0.3" color="0.5" swirl="0.7" coefs="-0.4 0.5 0.5 0.4 0.1 -0.6" post="0.9 0.2 0 1.1 0.2 0"/>"#;

const FANS: &str = r#"
    <xform weight="0.5" color="0.9" rings2="0.5" rings2_val="0.6" sinusoidal="0.5" coefs="-0.5 -0.6 0.7 -0.4 0.3 0.3"/>
    <xform weight="1" color="0.2" fan="0.9" coefs="0.3 0.8 -0.7 0.2 0.5 -0.2"/>"#;

/// A flame whose `settings` replace the usual ones.
fn flame(settings: &str, body: &str) -> String {
    let usual = [
        r#"size="80 56""#,
        r#"scale="18""#,
        r#"quality="120""#,
        r#"brightness="3""#,
        r#"temporal_samples="12""#,
    ];
    let is_kept = |setting: &&str| {
        !format!(" {settings}").contains(&format!(" {}=", setting.split('=').next().unwrap()))
    };
    let kept: Vec<&str> = usual.into_iter().filter(is_kept).collect();
    let palette = if body.contains("<color") || settings.contains("palette=") { "" } else { PALETTE };
    format!("<flame {} {settings}>{body}{palette}</flame>", kept.join(" "))
}

/// Each case is flame XML, which both programs read.
fn assert_all_agree(cases: impl IntoIterator<Item = String>, frame: Option<u32>, transparent: bool) {
    let mut renderers = backends();
    let mut failures = Vec::new();
    for text in cases {
        let reference = Reference::new(&text, frame, transparent);
        for renderer in &mut renderers {
            let settings = Settings { transparent, ..Settings::default() };
            let ours = shoot(&mut **renderer, &parse(&text), frame.unwrap_or(0), settings);
            failures.extend(
                reference.mismatch(&ours).map(|how| format!("{how} on {}:\n{text}", renderer.describe())),
            );
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// The coloured square seen through one variation.
fn showcase(term: Term) -> Project {
    let mut project = parse(&flame(r#"size="64 64" scale="14" estimator_radius="0" gamma="2.5""#, SQUARE));
    let is_pre = term.variation.stage == crate::formula::Stage::Pre;
    let terms: Vec<Term> =
        [term].into_iter().chain(is_pre.then(|| Term::built_in("linear", 1.0, &[]))).collect();
    let lens = Xform {
        affine: Affine([0.9, -0.35, 0.45, 0.3, 0.8, -0.4]),
        ..Xform::new_final(crate::scene::XformId::of_final(1))
    };
    project.timeline.keys[0].genome.edit_flame(|flame| flame.finals = vec![lens.with_terms(terms)]);
    project
}

fn reference_for(project: &Project) -> Reference {
    Reference::new(&xml::write(project.canvas, &project.timeline.keys, None), None, false)
}

fn assert_variations_agree(numbers: std::ops::Range<usize>) {
    let mut renderers = backends();
    let mut failures = Vec::new();
    for number in numbers {
        let variation = &Variation::all()[number];
        let term = any_term(variation, &mut Random::seed_from_u64(number as u64));
        let project = showcase(Term { weight: 1.3, ..term });
        let reference = reference_for(&project);
        for renderer in &mut renderers {
            let mismatch = reference.mismatch(&picture(&mut **renderer, &project, 0));
            failures
                .extend(mismatch.map(|how| format!("{} on {}: {how}", variation.name, renderer.describe())));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn the_first_fifty_variations_agree() {
    assert_variations_agree(0..50);
}

#[test]
fn the_other_forty_nine_variations_agree() {
    assert_variations_agree(50..99);
}

#[test]
fn a_wrong_formula_is_caught() {
    let mistakes = [
        ("swirl", "w * p * (cos(r2), sin(r2))"),
        ("coth", "w * tanh(p + (0, pi / 2))"),
        ("bubble", "w / (r2 / 3.5 + 1) * p"),
    ];
    let mut renderers = backends();
    for (name, body) in mistakes {
        let reference = reference_for(&showcase(Term::built_in(name, 1.3, &[])));
        let wrong = Module::parse(&format!("variation {name} {{ {body} }}")).unwrap().variations.remove(0);
        for renderer in &mut renderers {
            let ours = picture(&mut **renderer, &showcase(Term::new(&wrong, 1.3)), 0);
            assert!(reference.mismatch(&ours).is_some(), "a wrong {name} passed on {}", renderer.describe());
        }
    }
}

#[test]
fn variations_agree_at_their_awkward_values() {
    let lenses = [
        r#"ngon="1" ngon_sides="-2" ngon_power="1.5" ngon_corners="0.3""#,
        r#"julian="1" julian_power="-2.5" julian_dist="0.7""#,
        r#"disc2="1" disc2_rot="0.5" disc2_twist="7""#,
        r#"waves="1" coefs="0.5 0.2 0.4 0.5 0 0""#,
        r#"tanh="1" sech="1" foci="0.5" coefs="100 0 0 1 0 0" post="1 0 0 1 0.05 0.05" pre_blur="0.1" linear="0.01""#,
        r#"oscilloscope="1" oscope_frequency="0.5" mobius="0.3" Re_A="1" Im_D="1""#,
        r#"var1="3""#,
    ];
    assert_all_agree(
        lenses.map(|lens| flame("", &format!(r#"{SQUARE}<finalxform symmetry="1" {lens}/>"#))),
        None,
        false,
    );
}

#[test]
fn the_parts_of_a_genome_agree() {
    let with = |attributes: &str| SWIRLS.replacen("<xform ", &format!("<xform {attributes} "), 1);
    let cases = [
        ("", with(r#"chaos="0.1 0 3""#)),
        ("", with(r#"opacity="0.8" color_speed="0.1""#)),
        ("", with(r#"plotmode="off" symmetry="-0.5""#)),
        ("", format!(r#"{SWIRLS}<finalxform color="1" opacity="0.5" bubble="1.5" post="1 0 0 -1 0.3 0"/>"#)),
        ("", format!(r#"{SWIRLS}<symmetry kind="5"/>"#)),
        ("", format!(r#"<symmetry kind="-3"/>{}"#, with(r#"chaos="0 1 1 4 1 0.2""#))),
        ("", format!(r#"{SWIRLS}<xform weight="0.3" linear="1" coefs="1e12 0 0 1e12 0 0"/>"#)),
        (r#"soloxform="1""#, SWIRLS.to_owned()),
        (r#"center="0.5 -0.3" rotate="35" zoom="0.7""#, SWIRLS.to_owned()),
        (r#"palette="15" hue="0.3" palette_mode="linear""#, SWIRLS.to_owned()),
        (r#"palette="15""#, SWIRLS.to_owned()),
    ];
    assert_all_agree(cases.map(|(settings, body)| flame(settings, &body)), None, false);
}

#[test]
fn the_development_agrees() {
    let settings = [
        r#"gamma="2" gamma_threshold="0.3" background="0.2 0.3 0.6""#,
        r#"vibrancy="0.3""#,
        r#"brightness="60" gamma="2" highlight_power="0.7""#,
        r#"brightness="60" gamma="2" highlight_power="-0.4""#,
        r#"quality="10" estimator_radius="7" estimator_minimum="1" estimator_curve="0.7""#,
        r#"supersample="2" estimator_radius="4""#,
        r#"supersample="3" estimator_radius="3" filter="1.2""#,
    ];
    assert_all_agree(settings.map(|settings| flame(settings, SWIRLS)), None, false);
    assert_all_agree([flame(r#"background="1 1 1" brightness="10""#, SWIRLS)], None, true);
}

#[test]
fn every_filter_shape_agrees() {
    // The wide blur keeps the filters' negative lobes from making negative pixels, which flam3 turns white.
    let wide_blur = r#"<xform weight="4" square="1.3" color_speed="0"/>"#;
    let dust =
        SQUARE.replace("0.5 0 0 0.5", "0.005 0 0 0.005").replace(" 0.75", " 0.2").replace("-0.75", "-0.2")
            + wide_blur;
    let shapes = "gaussian hermite box triangle bell bspline mitchell blackman catrom hanning hamming lanczos3 lanczos2 quadratic";
    let settings = |shape| {
        format!(
            r#"filter_shape="{shape}" filter="2.2" supersample="2" estimator_radius="0" scale="72" brightness="1.5" gamma="1" quality="400""#
        )
    };
    assert_all_agree(shapes.split(' ').map(|shape| flame(&settings(shape), &dust)), None, false);
}

#[test]
fn morphs_agree() {
    let lensed = format!(
        r#"{FANS}<finalxform color_speed="0" spherical="0.8" linear="0.2"/><color index="0" rgb="200 30 220"/>"#
    );
    let mirrored = format!(r#"<symmetry kind="-3"/>{FANS}"#);
    let target = r#"time="4" rotate="300" zoom="0.4" center="0.3 0" brightness="8" gamma="3""#;
    let cases = [
        (r#"interpolation_type="log" palette_interpolation="hsv""#, SWIRLS, &lensed[..]),
        (r#"interpolation_type="linear" palette_interpolation="rgb""#, SWIRLS, &lensed),
        (
            r#"palette_interpolation="sweep" temporal_filter_type="gaussian" temporal_filter_width="2""#,
            SWIRLS,
            &lensed,
        ),
        (r#"hsv_rgb_palette_blend="0.5" temporal_filter_type="exp""#, SWIRLS, &lensed),
        (r#"temporal_filter_type="exp" temporal_filter_exp="-5" temporal_filter_width="3""#, FANS, SWIRLS),
        ("", &mirrored, SWIRLS),
        ("", SQUARE, &format!("{SQUARE}{FANS}")),
    ];
    let pair = |(settings, from, to)| {
        format!("<flames>{}{}</flames>", flame(&format!(r#"time="0" {settings}"#), from), flame(target, to))
    };
    assert_all_agree(cases.map(pair), Some(2), false);
    assert_all_agree([pair(("", SWIRLS, SWIRLS))], Some(0), false);

    let keys = [(0, "linear", SQUARE), (3, "smooth", SWIRLS), (9, "linear", &lensed), (11, "linear", SWIRLS)];
    let keys =
        keys.map(|(time, ease, body)| flame(&format!(r#"time="{time}" interpolation="{ease}""#), body));
    assert_all_agree([format!("<flames>{}</flames>", keys.concat())], Some(5), false);
}

#[test]
fn flam3_makes_the_same_motion_of_a_baked_loop() {
    let mut project = parse(&flame("", SWIRLS));
    project.timeline.keys[0].genome.xforms_mut()[0].spin = 1;
    project.timeline.length = 24;
    project.timeline.looping = crate::timeline::Looping::Loop;
    assert!(!xml::holds_keys(&project.timeline));
    let baked = xml::write(project.canvas, &project.composition().baked(), None);
    assert_eq!(
        Reference::new(&baked, Some(7), false).mismatch(&picture(&mut *open(Backend::Cpu, 1), &project, 7)),
        None
    );
}

#[test]
fn motion_elements_move_as_in_flam3s_own_loops() {
    for function in ["sin", "triangle", "hill"] {
        let motion = format!(
            r#"<motion motion_frequency="2" motion_function="{function}" weight="0.3" swirl="0.4" coefs="0 0 0 0 0.2 -0.1"/>"#
        );
        let text = flame(
            "",
            &format!(r#"{FANS}<xform weight="1" linear="0.5" coefs="1 0.2 0 1 0.3 0">{motion}</xform>"#),
        );
        let ours = crate::timeline::sequence(
            &[parse(&text)],
            crate::timeline::Pace { hold: 20, morph: 1 },
            &Default::default(),
        )
        .unwrap();
        let theirs = parse(&flam3::sheep_loop(&text, 20, 3)).timeline.keys.remove(0).genome;
        let ours = ours.composition().genome(3.0);
        for (ours, theirs) in ours.xforms().iter().zip(theirs.xforms()) {
            let weights =
                theirs.terms.iter().map(|term| (ours.term(&term.variation).unwrap().weight, term.weight));
            let numbers = ours
                .affine
                .0
                .into_iter()
                .zip(theirs.affine.0)
                .chain(weights)
                .chain([(ours.weight, theirs.weight)]);
            assert!(
                numbers.clone().all(|(a, b)| (a - b).abs() < 1e-5),
                "{function}: {:?}",
                Vec::from_iter(numbers)
            );
        }
    }
}
