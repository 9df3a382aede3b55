use super::easing::Shape;
use super::*;

const KEY: &str = "keys: [{xforms: {a: {linear: 1, affine: {scale: 0.5, x: 2}}, b: {swirl: 1}}}]";

#[test]
fn awkwardly_spaced_keys_never_spike() {
    let keys = [(1.0, -0.7), (15.0, -0.63), (27.0, 1.0), (68.0, 0.8), (90.0, -0.7), (120.0, -0.7)];
    for (ease, looping) in
        all_eases().flat_map(|ease| Looping::NAMES.iter().map(move |(name, _)| (ease, name)))
    {
        let name = ease.name();
        let track = keys.map(|(time, value)| format!("[{time}, {value}, {name}]")).join(", ");
        let morph = if ease == Ease::Bezier { "smooth" } else { name };
        let genomes = keys.map(|(time, value)| format!("{{time: {time}, camera: {{y: {value}}}, morph: {{ease: {morph}}}, xforms: {{a: {{linear: 1}}}}}}"));
        let animation = animation(&format!(
            "loop: {looping}, frames: 120, keys: [{}], tracks: {{camera.x: [{track}]}}",
            genomes.join(", ")
        ));
        // How far past its keys a mode is meant to go, as a share of the largest change.
        let swing = 1.63
            * match ease {
                Ease::CatmullRom | Ease::Shaped(Shape::Back, _) => 0.11,
                Ease::Shaped(Shape::Elastic, _) => 0.38,
                _ => 1e-12,
            };
        // The steepest that any mode gets in a hundredth of a frame, circ's vertical end being the worst.
        let steepest = if matches!(ease, Ease::Shaped(Shape::Circ, _)) { 0.07 } else { 0.03 };
        let mut last = [-0.7; 2];
        for step in 0..=12_100 {
            let time = f64::from(step) / 100.0;
            let camera = animation.at(time).camera;
            for (value, last) in [camera.x, camera.y].into_iter().zip(&mut last) {
                assert!(
                    (-0.7 - swing..=1.0 + swing).contains(&value),
                    "{name}, loop: {looping}: {value} at {time}"
                );
                let may_step = ease == Ease::Hold && keys.iter().any(|&(key, _)| (key - time).abs() < 0.011);
                assert!(
                    (value - *last).abs() < steepest || may_step,
                    "{name}, loop: {looping}: a step at {time}"
                );
                *last = value;
            }
        }
    }
}

#[test]
fn zoom_moves_geometrically_and_angles_keep_their_turns() {
    let animation = animation(&format!(
        "{KEY}, tracks: {{camera.zoom: [[0, 1], [10, 100]], camera.rotate: [[0, 0], [2.5, 720]]}}"
    ));
    assert_near(animation.at(5.0).camera.zoom, 10.0);
    assert_near(animation.at(1.875).camera.rotate, 540.0);
}

#[test]
fn a_looping_turn_keeps_its_speed_through_the_seam() {
    let animation =
        animation(&format!("loop: true, {KEY}, tracks: {{camera.rotate: [[0, 0, smooth], [60, 720]]}}"));
    assert_eq!(animation.timeline().frames(), 0..=59);
    for time in [0.25, 30.0, 59.75] {
        assert_near(animation.at(time).camera.rotate, 12.0 * time);
    }
    assert_near(animation.at(-0.25).camera.rotate, 717.0);
}

#[test]
fn ping_pong_comes_back_the_same_way_and_doubles_no_frame() {
    let animation = animation(&format!("loop: ping-pong, {KEY}, tracks: {{camera.x: [[0, 0], [4, 1]]}}"));
    let values: Vec<f64> =
        animation.timeline().frames().map(|frame| animation.at(frame.into()).camera.x).collect();
    assert_eq!(values, [0.0, 0.15625, 0.5, 0.84375, 1.0, 0.84375, 0.5, 0.15625]);
}

#[test]
fn bezier_handles_make_the_curve_that_css_calls_ease() {
    let keys = "[{time: 0, value: 0, out: [25, 0.1]}, {time: 100, value: 1, in: [-75, 0]}]";
    let found = animation(&format!("{KEY}, tracks: {{camera.x: {keys}}}")).at(50.0).camera.x;
    assert!((found - 0.8024).abs() < 1e-4, "{found}");
}

#[test]
fn the_parts_of_an_affine_are_tracked_separately() {
    let tracks = "xforms.a.affine.scale: [[0, 1], [10, -1]], xforms.a.affine.rotate: [[0, 90]], xforms.a.affine.skew: [[0, 45]]";
    let animation = animation(&format!("{KEY}, tracks: {{{tracks}}}"));
    for (time, expected) in [(0.0, [0.0, -1.0, 2.0, 1.0, 1.0, 0.0]), (7.5, [0.0, 0.5, 2.0, -0.5, -0.5, 0.0])]
    {
        animation.at(time).xforms()[0]
            .affine
            .0
            .into_iter()
            .zip(expected)
            .for_each(|(found, expected)| assert_near(found, expected));
    }
}

#[test]
fn tracks_follow_an_xform_that_is_reordered_or_renamed() {
    let mut timeline =
        timeline(&format!("{KEY}, tracks: {{xforms.a.color: [[0, 0.3]], xforms.b.xaos.a: [[0, 4]]}}"));
    timeline.keys[0].genome.xforms_mut().reverse();
    timeline.keys[0].genome.xforms_mut()[1].label = "Left arm".to_owned();
    timeline.rename_xforms(|id| id.within("new"));
    let genome = Animation::new(timeline).at(0.0);
    assert_eq!(
        (genome.xforms()[1].id.as_str(), genome.xforms()[1].color, genome.xforms()[0].color),
        ("new-a", 0.3, 0.0)
    );
    assert_eq!(genome.xforms()[0].xaos, [1.0, 4.0]);
}

#[test]
fn waves_have_their_shapes_and_add_to_tracks() {
    let cases = [
        ("sine", [0.0, 0.5_f64.sqrt(), 1.0, 0.5_f64.sqrt(), -1.0]),
        ("triangle", [0.0, 0.5, 1.0, 0.5, -1.0]),
        ("saw", [0.0, 0.25, 0.5, 0.75, -0.5]),
        ("hill", [0.0, 0.5 - 0.125_f64.sqrt(), 0.5, 0.5 + 0.125_f64.sqrt(), 0.5]),
    ];
    for (wave, heights) in cases {
        let modulators = ["camera.x", "camera.zoom"]
            .map(|path| format!("{{path: {path}, wave: {wave}, amount: 2, period: 8}}"));
        let animation = animation(&format!(
            "{KEY}, tracks: {{camera.x: [[0, 10]]}}, modulators: [{}]",
            modulators.join(", ")
        ));
        for (time, height) in [0.0, 1.0, 2.0, 3.0, 6.0].into_iter().zip(heights) {
            assert_near(animation.at(time).camera.x, 10.0 + 2.0 * height);
            assert_near(animation.at(time).camera.zoom, (2.0 * height).exp2());
        }
    }
}

#[test]
fn a_spin_turns_an_affine_about_its_own_origin() {
    let genome = animation(&format!(
        "frames: 80, {KEY}, modulators: [{{path: xforms.a.affine, wave: spin, cycles: 2}}]"
    ))
    .at(10.0);
    assert_near(value(&genome, "xforms.a.affine.rotate"), 90.0);
    assert_near(value(&genome, "xforms.a.affine.x"), 2.0);
}

#[test]
fn a_drift_wanders_in_all_six_coefficients_by_its_seed_and_comes_home() {
    let drift = |seed| {
        animation(&format!(
            "loop: true, {KEY}, modulators: [{{path: xforms.a.affine, wave: drift, amount: 0.2, cycles: 2, seed: {seed}}}]"
        ))
    };
    let (one, same, other) = (drift(1), drift(1), drift(2));
    let affine = |animation: &Animation, time: f64| animation.at(time).xforms()[0].affine.0;
    let home = one.timeline().keys[0].genome.xforms()[0].affine.0;
    assert_eq!((affine(&one, 0.0), affine(&one, 120.0)), (home, home));
    assert!(affine(&one, 40.0) == affine(&same, 40.0) && affine(&one, 40.0) != affine(&other, 40.0));
    for (index, home) in home.into_iter().enumerate() {
        let farthest =
            (0..120).map(|frame| (affine(&one, frame.into())[index] - home).abs()).fold(0.0, f64::max);
        assert!((0.05..0.26).contains(&farthest), "{farthest}");
    }
}

#[test]
fn an_ease_that_is_flat_at_a_loops_seam_keeps_its_shape() {
    let track = "camera.x: [[0, 0, cubic-in-out], [40, 1, cubic-in-out]]";
    let animation = animation(&format!("loop: true, frames: 120, {KEY}, tracks: {{{track}}}"));
    for (time, value) in [(10.0, 0.0625), (20.0, 0.5), (80.0, 0.5), (100.0, 0.0625)] {
        assert!((animation.at(time).camera.x - value).abs() < 1e-12, "{time}");
    }
}

#[test]
fn a_loop_that_is_written_out_moves_as_it_did() {
    for name in ["ember", "tide", "bloom", "orrery", "cathedral"] {
        let mut timeline = crate::formats::Example::named(name).unwrap().project().timeline;
        let key = |(time, value)| TrackKey { time, value, ease: Ease::Linear, handles: [None; 2] };
        let keys = [(0.0, 0.0), (timeline.length.into(), 360.0)].map(key).into();
        timeline.tracks.push(Track { param: Param::of_genome("camera.rotate"), keys });
        let (short, length) = (Animation::new(timeline.clone()), timeline.length);
        timeline.stretch_to(2 * length + 1);
        assert!(timeline.length == 3 * length && timeline.check_loop().is_ok());
        let long = Animation::new(timeline);
        for time in (0..3 * length).step_by(7).map(f64::from) {
            let [short, long] = [&short, &long].map(|animation| animation.at(time));
            for param in Param::all(&short) {
                let apart = (param.get(&short).unwrap() - param.get(&long).unwrap() + 180.0)
                    .rem_euclid(360.0)
                    - 180.0;
                assert!(apart.abs() < 1e-6, "{name}: {param} at {time}");
            }
        }
    }
}
