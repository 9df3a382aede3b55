//! Stages, depth, direct colour and layers, on flames whose pictures can be worked out by hand.

use super::*;
use crate::formats::{project, xml};

/// Ten pixels to a unit, with the origin in the middle of pixel (20, 20).
fn still(more: &str, key: &str) -> Project {
    parse(&format!(
        "{{flamereel: 1, size: [41, 41], filter: {{radius: 0}}, {more} keys: [{{quality: 60, estimator: {{radius: 0}}, {key}}}]}}"
    ))
}

/// The lit pixels, as tenths of a unit from the middle, with their colours.
fn spots(picture: &Picture) -> Vec<([i32; 2], [u8; 3])> {
    let places = (0..41).flat_map(|y| (0..41).map(move |x| (x, y)));
    let spot = |(x, y): (usize, usize)| {
        ([x as i32 - 20, y as i32 - 20], [0, 1, 2].map(|channel| picture.at(x, y)[channel]))
    };
    places.map(spot).filter(|(_, color)| color.iter().any(|&level| level > 20)).collect()
}

/// A variation that gives one point of space.
const DOT: &str =
    "variations: 'variation dot(x = 0 in 0..1, y = 0 in 0..1, z = 0 in 0..1) { w * ($x, $y, $z) }',";

#[test]
fn points_land_where_the_mathematics_puts_them() {
    let dot = "dot: 1, dot.x: 1, dot.y: 0.5, dot.z: 0.8";
    let cases: [(&str, &str, &str, [i32; 2]); 15] = [
        ("", "", "", [10, 5]),
        ("", "dot-2: 2, dot-2.y: 0.3", "", [10, 11]),
        // Order counts after the sum: (1, 0.5) is doubled and then moved, or moved and then doubled.
        ("", "post_linear: -1, post_add_dot: 1, post_add_dot.x: 0.3", "", [-7, -5]),
        ("", "post_add_dot: 1, post_add_dot.x: 0.3, post_linear: -1", "", [-13, -5]),
        ("", "post_linear: -1, post_linear.presence: 0.2", "", [6, 3]),
        ("", "post_to_pre: 1, spherical: 1", "", [8, 4]),
        ("", "", "final: {pre_dot: 1, pre_dot.y: 0.4, pre_linear: 2, linear: 2}", [0, 16]),
        ("", "", "final2: {linear: 1, affine: {x: 0.5}}, final: {linear: -1}", [-5, -5]),
        ("", "post_yz: {rotate: 90}", "", [10, -8]),
        ("", "", "final: {linear: 1, zx: [0, 1, 0.1, 1, 0, 0]}", [9, 5]),
        ("pitch: 90", "", "", [10, -8]),
        ("pitch: 90", "flatten: 1", "", [10, 0]),
        ("yaw: 90", "", "", [5, -10]),
        ("bank: 90, height: 0.2", "", "", [6, 5]),
        ("perspective: 0.46875", "", "", [16, 8]),
    ];
    for mut renderer in backends() {
        for (camera, terms, finals, expected) in cases {
            let key = format!("camera: {{scale: 10, {camera}}}, xforms: {{a: {{{dot}, {terms}}}}}, {finals}");
            let found = spots(&picture(&mut *renderer, &still(DOT, &key), 0));
            assert_eq!(Vec::from_iter(found.iter().map(|spot| spot.0)), [expected], "{key}");
        }
    }
}

#[test]
fn z_is_carried_from_xform_to_xform() {
    // z settles at 1.2, and the final xform shows it as x.
    let key = "camera: {scale: 10}, xforms: {a: {linear: 0.5, dot: 1, dot.z: 0.6}}, final: {linear: 1, zx: [0, 1, 0, 1, 0, 0]}";
    for mut renderer in backends() {
        assert_eq!(spots(&picture(&mut *renderer, &still(DOT, key), 0))[0].0, [12, 0]);
    }
}

#[test]
fn depth_blurs_and_fades() {
    let key = |camera: &str| {
        format!(
            "camera: {{scale: 10, {camera}}}, tone: {{brightness: 99, highlight_power: 0}}, xforms: {{a: {{dot: 1, dot.z: -2}}}}"
        )
    };
    for mut renderer in backends() {
        let mut spots = |camera| spots(&picture(&mut *renderer, &still(DOT, &key(camera)), 0));
        let reach = spots("depth_of_field: 4").iter().map(|(place, _)| place[0]).max();
        assert_eq!(reach, Some(8), "a tenth of the setting, for each unit out of focus");
        assert_eq!(spots("depth_of_field: 4, focus: -2").len(), 1);
        // White fades to red by exp(-0.25 × 2²).
        let [red, green, _] = spots("depth_fade: 0.25, fade_red: 1")[0].1;
        assert!(red == 255 && green.abs_diff(94) <= 1, "{red} {green}");
    }
}

#[test]
fn variations_colour_and_hide_points() {
    let own = "variations: 'variation mark(kind = 0 in 0..3 choice) {
        let side = if random() < 0.5 { -1 } else { 1 };
        set color = if $kind == 1 { side > 0 } else { color };
        set rgb = if $kind == 2 and side > 0 { (0, 1, 0) } else { (-1, 0, 0) };
        set hidden = $kind == 3 and side < 0;
        (side, 0) }',";
    let (red, green, blue) = ([1, 0, 0], [0, 1, 0], [0, 0, 1]);
    let cases: [(&str, &[[u8; 3]]); 5] = [
        ("mark.kind: 0", &[red, red]),
        ("mark.kind: 1", &[red, blue]),
        ("mark.kind: 1, direct_color: 0", &[red, red]),
        ("mark.kind: 2", &[red, green]),
        ("mark.kind: 3", &[red]),
    ];
    for mut renderer in backends() {
        for (settings, expected) in cases {
            let key = format!(
                "camera: {{scale: 10}}, tone: {{highlight_power: 0}}, palette: ['#ff0000', '#0000ff'],
                xforms: {{a: {{color_speed: 1, mark: 1, {settings}}}}}, final: {{linear: 1}}"
            );
            let found = spots(&picture(&mut *renderer, &still(own, &key), 0));
            assert_eq!(
                Vec::from_iter(found.iter().map(|spot| spot.1.map(|level| level / 250))),
                expected,
                "{settings}"
            );
        }
    }
}

#[test]
fn each_walker_keeps_a_state_for_each_xform_also_in_a_final_one() {
    // A count goes round through 0, 1 and 2 only if nothing else is ever stored in its place.
    let own = "variations: 'variation count(step = 0 in 0..1) {
        state n = floor(3 * random());
        state twin = n + $step;
        set n = mod(n + 1, 3);
        set twin = mod(n + 1, 3) + $step;
        w * (if twin == n + $step { n - 1 } else { 2 }, $step) }
        post variation flip { state side = random_sign(); set side = -side; (x, side * y) }',";
    let key = "camera: {scale: 10}, final: {linear: 1, flip: 1},
        xforms: {a: {count: 1, count.step: 0.5}, b: {count: 1, count.step: 1, xaos: {b: 2}}}";
    let expected = Vec::from_iter([-10, -5, 5, 10].into_iter().flat_map(|y| [-10, 0, 10].map(|x| [x, y])));
    for mut renderer in backends() {
        let found = spots(&picture(&mut *renderer, &still(own, key), 0));
        assert_eq!(Vec::from_iter(found.iter().map(|spot| spot.0)), expected, "{}", renderer.describe());
    }
}

#[test]
fn a_table_follows_its_parameter_from_frame_to_frame() {
    let project = still(
        "variations: 'variation row(y = 0 in 0..1) { w * (table k in 0..3 { (k - 1, $y) })[3 * random()] }',
        frames: 2, tracks: {xforms.a.row.y: [[0, 0], [1, 1]]},",
        "camera: {scale: 10}, shutter: {width: 0}, xforms: {a: {row: 1}}",
    );
    for mut renderer in backends() {
        for frame in [0, 1, 0] {
            let found = spots(&picture(&mut *renderer, &project, frame));
            assert_eq!(
                Vec::from_iter(found.iter().map(|spot| spot.0)),
                [-10, 0, 10].map(|x| [x, 10 * frame as i32])
            );
        }
    }
}

#[test]
fn layers_keep_their_points_palettes_and_finals_apart() {
    // Alone, each xform draws its fixed point. Together they would draw a line.
    let key = "camera: {scale: 10}, tone: {brightness: 0.1, gamma: 1}, palette: ['#ff0000'],
        layers: {2: {weight: 3, brightness: 0.5, palette: ['#00ff00']}},
        xforms: {a: {linear: 0.1, affine: {x: -9}}, b: {layer: 2, linear: 0.1, affine: {x: 9}}},
        final: {layer: 2, linear: 1, affine: {y: 1}}";
    let original = still("", key);
    let saved = parse(&project::write(&parse(&xml::write(original.canvas, &original.timeline.keys, None))));
    let level = |share: f64, brightness: f64| (0.1 * 268.0 * (100.0 * share).ln_1p() * brightness) as u8;
    for (mut renderer, project) in backends().into_iter().zip([&original, &saved]) {
        let [(left, [red, 0, 0]), (right, [0, green, 0])] = spots(&picture(&mut *renderer, project, 0))[..]
        else {
            panic!("{:?}", spots(&picture(&mut *renderer, project, 0)))
        };
        assert_eq!([left, right], [[-10, 0], [10, 10]]);
        assert!(
            red.abs_diff(level(0.25, 1.0)) <= 1 && green.abs_diff(level(0.75, 0.5)) <= 1,
            "{red} {green}"
        );
    }
}

#[test]
fn curves_and_saturation_reshape_the_finished_colour() {
    let cases = [
        ("curves: {all: [[0, 1], [1, 0]]}", [204, 153, 102]),
        ("curves: {all: [[0, 0], [1, 0.5]], blue: [[0, 0], [0.3, 0.9], [1, 1]]}", [25, 51, 230]),
        ("tone: {saturation: 0}", [102; 3]),
        ("tone: {saturation: 1.5}", [0, 102, 204]),
    ];
    for mut renderer in backends() {
        for (grading, expected) in cases {
            let project =
                still("", &format!("{grading}, background: [0.2, 0.4, 0.6], xforms: {{a: {{linear: 0.1}}}}"));
            let found = picture(&mut *renderer, &project, 0).at(0, 0);
            assert!(
                (0..3).all(|channel| found[channel].abs_diff(expected[channel]) <= 3),
                "{grading}: {found:?}"
            );
        }
    }
}

#[test]
fn xaos_between_linear3d_and_julia3d_draws_two_concentric_circles() {
    let project = parse(
        r#"<flame version="JWildfire" size="161 161" scale="10" antialias_amount="0">
        <xform weight="1" linear3D="3" chaos="0 1"/><xform weight="1" julia3D="1" julia3D_power="2" chaos="1 0"/>
        <palette count="1">FFFFFF</palette></flame>"#,
    );
    for mut renderer in backends() {
        // The square root of three times r is r when r is 3.
        let picture = picture(&mut *renderer, &project, 0);
        // JWildfire puts the centre half a pixel up and to the left.
        let mut radii = [0; 120];
        for (at, pixel) in picture.pixels.iter().enumerate() {
            radii[((at % 161) as f64 - 79.5).hypot((at / 161) as f64 - 79.5).round() as usize] +=
                u32::from(pixel[0] > 128);
        }
        let lit: Vec<usize> = (0..120).filter(|&radius| radii[radius] > 0).collect();
        assert!(lit.iter().all(|radius| radius.abs_diff(30) <= 1 || radius.abs_diff(90) <= 1), "{lit:?}");
        assert!(radii[30] > 150 && radii[90] > 50, "{radii:?}");
    }
}

#[test]
fn a_flat_flame_gets_plain_tapes() {
    let cases = [
        ("xforms: {a: {linear3D: 1, spherical3D: 1}}", false),
        ("xforms: {a: {hemisphere: 1}, b: {julian: 1}}", false),
        ("xforms: {a: {hemisphere: 1}, b: {spherical3D: 1}}", true),
        ("xforms: {a: {linear: 1}}, camera: {pitch: 1}", true),
    ];
    for (key, deep) in cases {
        let genome = still("", key).timeline.keys.remove(0).genome;
        let walk = walk::Walk::of(&genome);
        let game = game::Game::new(genome, 0, crate::scene::Affine::IDENTITY, None, walk);
        assert_eq!(tapes::Tapes::default().code(&game).layout.is_deep(), deep, "{key}");
    }
}
