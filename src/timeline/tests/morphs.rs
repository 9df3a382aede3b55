use rand::Rng;

use super::*;
use crate::scene::{Affine, Xform, XformId};
use crate::testing::{any_genome, for_seeds};

/// The morph from one set of xforms to another over ten frames.
fn morph(settings: &str, from: &str, to: &str) -> Animation {
    animation(&format!(
        "keys: [{{{settings} xforms: {{{from}}}}}, {{time: 10, inherit: false, xforms: {{{to}}}}}]"
    ))
}

#[test]
fn a_flame_morphs_into_a_shuffled_copy_of_itself_without_moving() {
    for_seeds(50, |random| {
        let mut from = any_genome(random);
        from.xforms_mut().iter_mut().for_each(|xform| xform.xaos.clear());
        let mut to = from.clone();
        to.xforms_mut().rotate_left(random.random_range(0..from.xforms().len()));
        to.xforms_mut().iter_mut().for_each(|xform| xform.id = xform.id.within("copy"));
        assert_eq!(
            Animation::new(Timeline::new(vec![Key::new(0.0, from.clone()), Key::new(2.0, to)])).at(1.0),
            from
        );
    });
}

#[test]
fn the_assignment_is_the_cheapest_overall_and_not_the_greedy_one() {
    // Nearest first would join b and c, and leave a to go all the way to d.
    let place = |id: &str, x: f64| format!("{id}: {{linear: 1, affine: {{x: {x}}}}}");
    let genome = morph(
        "",
        &[place("a", 0.0), place("b", 0.3)].join(", "),
        &[place("d", 0.6), place("c", 0.2)].join(", "),
    )
    .at(5.0);
    assert_near(value(&genome, "xforms.a.affine.x"), 0.1);
    assert_near(value(&genome, "xforms.b.affine.x"), 0.45);
}

#[test]
fn pairs_override_ids_and_likeness() {
    let xforms = "a: {linear: 1}, b: {swirl: 1}";
    let genome = morph("pairs: {a: b, b: none},", xforms, xforms).at(5.0);
    assert_near(value(&genome, "xforms.a.swirl"), 0.5);
    assert_eq!(Vec::from_iter(genome.xforms().iter().map(|xform| xform.weight)), [1.0, 0.25, 0.25]);
}

#[test]
fn flam3s_pairing_goes_by_position() {
    let genome =
        morph("morph: {pairing: flam3},", "a: {linear: 1}, b: {swirl: 1}", "b: {swirl: 1}, a: {linear: 1}")
            .at(5.0);
    assert_near(value(&genome, "xforms.a.swirl"), 0.5);
}

#[test]
fn an_unpaired_xform_fades_where_it_stands() {
    let animation = morph("", "a: {linear: 1}", "a: {linear: 1}, b: {swirl: 1, affine: {x: 3}}");
    let weights: Vec<f64> =
        (1..=10).map(|frame| value(&animation.at(frame.into()), "xforms.b.weight")).collect();
    assert!(weights[0] < 1e-3 && weights.is_sorted() && weights[9] == 1.0, "{weights:?}");
    assert_eq!(value(&animation.at(1.0), "xforms.b.affine.x"), 3.0);
}

#[test]
fn an_affine_flattens_only_to_become_its_mirror_image() {
    for_seeds(200, |random| {
        let ends = [(); 2].map(|()| Affine([(); 6].map(|()| random.random_range(-1.0..1.0))));
        let key = |(time, affine)| {
            Key::new(time, Genome::of_xforms(vec![Xform { affine, ..Xform::new(XformId::numbered("x", 1)) }]))
        };
        let animation = Animation::new(Timeline::new([(0.0, ends[0]), (50.0, ends[1])].map(key).into()));
        let signs: Vec<bool> =
            (0..=50).map(|frame| animation.at(frame.into()).xforms()[0].affine.determinant() > 0.0).collect();
        assert_eq!(signs.chunk_by(|a, b| a == b).count(), if signs[0] == signs[50] { 1 } else { 2 });
    });
}

#[test]
fn a_rotation_keeps_its_size_and_a_point_grows_straight() {
    let turning = morph("", "a: {linear: 1}", "a: {linear: 1, affine: {rotate: 170}}").at(5.0);
    assert_near(value(&turning, "xforms.a.affine.scale"), 1.0);
    assert_near(value(&turning, "xforms.a.affine.rotate"), 85.0);
    let growing =
        morph("", "a: {linear: 1, affine: {scale: 0}}", "a: {linear: 1, affine: {rotate: 170}}").at(5.0);
    assert_near(value(&growing, "xforms.a.affine.scale"), 0.5);
    assert_near(value(&growing, "xforms.a.affine.rotate"), 170.0);
}

#[test]
fn a_whole_number_is_cross_faded_and_never_a_fraction() {
    let genome = morph("", "a: {julian: 1, julian.power: 3}", "a: {julian: 1, julian.power: -2}").at(5.0);
    let halves = genome.xforms().iter().map(|xform| (xform.weight, xform.terms[0].params[0]));
    assert_eq!(Vec::from_iter(halves), [(0.5, 3.0), (0.5, -2.0)]);
}

#[test]
fn a_final_xform_dissolves_into_its_mirror_image() {
    let animation = animation(
        "keys: [{xforms: {a: {linear: 1}}, final: {bubble: 1}}, {time: 10, final: {affine: {aspect: -1}}}]",
    );
    for frame in 0..=10 {
        assert_eq!(animation.at(frame.into()).finals()[0].affine.determinant().abs(), 1.0);
    }
    assert_eq!(value(&animation.at(5.0), "final.opacity"), 0.0);
}

#[test]
fn stagger_sends_the_first_xform_ahead() {
    let genome = morph(
        "morph: {stagger: 1},",
        "a: {linear: 1}, b: {linear: 1}",
        "a: {linear: 1, color: 1}, b: {linear: 1, color: 1}",
    )
    .at(5.0);
    assert_eq!([genome.xforms()[0].color, genome.xforms()[1].color], [0.8125, 0.1875]);
}

#[test]
fn palettes_blend_in_the_space_that_is_asked_for() {
    // Half way from black to white, Oklab's lightness of 0.5 is a linear 0.125.
    let grey = 1.055 * 0.125_f64.powf(1.0 / 2.4) - 0.055;
    let cases = [
        ("{}", "#000000", "#ffffff", [grey; 3]),
        ("{palette: rgb}", "#00ff00", "#ff0000", [0.5, 0.5, 0.0]),
        ("{palette: hsl}", "#00ff00", "#ff0000", [1.0, 1.0, 0.0]),
        ("{palette: hsl}", "#ffffff", "#ff0000", [0.875, 0.625, 0.625]),
        ("{palette: hsv}", "#0000ff", "#ff0000", [1.0, 0.0, 1.0]),
        ("{palette: hsv-direct}", "#0000ff", "#ff0000", [0.0, 1.0, 0.0]),
        ("{palette: sweep}", "#0000ff", "#ff0000", [1.0, 0.0, 0.0]),
    ];
    for (morph, from, to, expected) in cases {
        let keys = format!(
            "keys: [{{morph: {morph}, palette: ['{from}'], xforms: {{a: {{linear: 1}}}}}}, {{time: 2, palette: ['{to}']}}]"
        );
        let found: [f64; 3] = animation(&keys).at(1.0).palette.gradient.entries()[200].into();
        assert!(
            (0..3).all(|channel| (found[channel] - expected[channel]).abs() < 1e-3),
            "{morph}: {found:?}"
        );
    }
}

#[test]
fn the_loop_switch_leaves_time_to_get_back() {
    let keys = "keys: [{xforms: {a: {linear: 1}}}, {time: 30, camera: {x: 1}}]";
    assert_eq!(timeline(keys).frames(), 0..=29);
    let looping = animation(&format!("loop: true, {keys}"));
    assert_eq!(
        (looping.timeline().frames(), looping.at(30.0).camera.x, looping.at(60.0).camera.x),
        (0..=59, 1.0, 0.0)
    );
}
