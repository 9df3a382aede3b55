//! Clips in time, formulas as modulators, and a flame's zoom.

use std::path::Path;

use crate::formats::Document;
use crate::scene::Genome;
use crate::timeline::{Composition, Project};

const FLAME: &str = "keys: [{xforms: {a: {julia: 1, affine: {x: 1}}}}]";
/// Its `camera.x` is its own time.
const CLOCK: &str = "tracks: {camera.x: [[0, 0, linear], [1000, 1000]]}";

fn parse(text: &str) -> Project {
    Document::parse(Path::new("test"), text, &Default::default()).unwrap().project(None).unwrap().0.clone()
}

fn composition(fields: &str) -> Composition {
    parse(&format!("{{flamereel: 2, tempo: 120, {fields}}}")).composition()
}

fn genome(composition: &Composition, time: f64) -> Genome {
    composition.at(time).subjects()[0].genome.clone()
}

#[track_caller]
fn assert_value(composition: &Composition, path: &str, time: f64, expected: f64) {
    let value = composition.value(&composition.project().find(path).unwrap(), time, &[]).unwrap();
    assert!((value - expected).abs() < 1e-9, "{path} is {value} at {time}, not {expected}");
}

#[test]
fn a_clip_takes_its_motion_with_it_at_its_own_speed() {
    for (fields, time, expected) in [
        ("start: 20", 25.0, 5.0),
        ("start: drop", 65.0, 5.0),
        ("start: 20, speed: 2, offset: 1 s", 25.0, 40.0),
        ("speed: -1, offset: 80", 25.0, 55.0),
        ("loop: ping-pong, offset: 1475", 25.0, 500.0),
    ] {
        let own = composition(&format!(
            "markers: {{drop: 4 beats}}, clips: {{a: {{{FLAME}, {CLOCK}, length: 50, {fields}}}}}"
        ));
        assert!((genome(&own, time).camera.x - expected).abs() < 1e-9, "{fields}");
    }
    let remapped =
        format!("clips: {{a: {{{FLAME}, {CLOCK}}}}}, tracks: {{clips.a.time: [[0, 2 s, linear], [10, 0]]}}");
    assert_value(&composition(&remapped), "clips.a.camera.x", 5.0, 30.0);
}

#[test]
fn a_frame_has_only_the_clips_that_play_and_a_transition_adds_no_length() {
    let clips = Vec::from_iter(
        (0..500).map(|index| format!("c{index}: {{{FLAME}, {CLOCK}, length: 10, enter: {{dissolve: 4}}}}")),
    );
    let own = composition(&format!("clips: {{{}}}", clips.join(", ")));
    assert_eq!(own.timeline().length, 5000);
    let times =
        |time| Vec::from_iter(own.at(time).subjects().iter().map(|subject| subject.genome.camera.x.round()));
    assert_eq!((times(3002.0), times(3004.0)), (vec![12.0, 2.0], vec![4.0]));
}

#[test]
fn a_morph_between_clips_starts_and_ends_on_them_and_never_jolts() {
    let spinning = |start: f64, way: i32| {
        format!(
            "loop: true, frames: 90, length: 200, keys: [{{xforms: {{a: {{julia: 1, spin: {way}, affine: {{rotate: {start}, x: 1}}}}}}}}]"
        )
    };
    let clips = |enter| {
        format!("clips: {{a: {{{}}}, b: {{{}, enter: {enter}}}}}", spinning(0.0, 1), spinning(170.0, -1))
    };
    let [morph, cut] = ["{morph: 120, ease: smooth}", "cut"].map(|enter| composition(&clips(enter)));
    let arm =
        |composition: &Composition, frame: u32| genome(composition, frame.into()).xforms()[0].affine.0[0];
    assert_eq!([199, 320].map(|frame| arm(&morph, frame)), [199, 320].map(|frame| arm(&cut, frame)));
    let path = Vec::from_iter((190..330).map(|frame| arm(&morph, frame)));
    let jolt = path.windows(3).map(|steps| (steps[0] - 2.0 * steps[1] + steps[2]).abs()).fold(0.0, f64::max);
    assert!(jolt < 0.02 && morph.at(260.0).subjects().len() == 1, "{jolt}");
}

#[test]
fn a_formula_adds_what_it_makes_of_time_beat_and_other_parameters() {
    let own = composition(&format!(
        "{FLAME}, {CLOCK}, effects: {{blur: 0.1}}, modulators: [{{path: camera.y, formula: time + 10 * beat + $camera.x}},
          {{path: camera.zoom, formula: progress, amount: 2}}, {{path: effects.blur.radius, formula: $effects.blur.radius}},
          {{path: camera.rotate, formula: 1 / (frame - 30)}}]"
    ));
    assert_value(&own, "camera.y", 30.0, 1.0 + 20.0 + 30.0);
    assert_value(&own, "camera.zoom", 500.0, 2.0);
    assert_value(&own, "effects.blur.radius", 0.0, 0.2);
    assert_value(&own, "camera.rotate", 30.0, 0.0);
}

#[test]
fn a_zoom_keeps_its_target_in_view_except_in_format_1() {
    let text = include_str!("../../../tests/inputs/flame-zoom.yaml");
    // In pixels from the middle of a frame that is 160 by 120.
    let farthest = |text: &str| {
        let composition = parse(text).composition();
        let cameras = (0..=100).map(|frame| composition.genome(frame.into()).camera);
        cameras
            .map(|camera| (camera.x - 1.0).hypot(camera.y - 0.8) * camera.magnification())
            .fold(0.0, f64::max)
    };
    assert!(farthest(text) > 150.0);
    assert!(farthest(&text.replace("flamereel: 1", "flamereel: 2")) < 58.0);
    assert!(farthest(&text.replace("quality: 20", "morph: {camera: target}")) < 58.0);
}
