//! Keyed formula fractals.

use std::path::Path;

use crate::formats::{Document, Example, project};
use crate::timeline::Project;

fn parse(text: &str) -> Project {
    Document::parse(Path::new("test"), text, &Default::default()).unwrap().project(None).unwrap().0.clone()
}

#[test]
fn a_keyed_zoom_runs_at_a_steady_rate_and_stays_on_its_target() {
    let mut project = Example::named("deep-zoom").unwrap().project();
    for way in ["in", "out"] {
        let (composition, keys) = (project.composition(), &project.timeline.keys);
        let target = keys[usize::from(way == "in")].genome.centre();
        let rate = (keys[1].genome.camera.zoom / keys[0].genome.camera.zoom).ln() / keys[1].time;
        let away = |frame: u32| {
            let genome = composition.genome(f64::from(if way == "in" { frame } else { 2400 - frame }));
            let [x, y] = genome.offset_of(&target);
            x.hypot(y) * genome.camera.magnification()
        };
        for frame in 1..=2400 {
            let [before, now] = [frame - 1, frame].map(|frame| composition.genome(frame.into()).camera.zoom);
            assert!(((now / before).ln() / rate - 1.0).abs() < 1e-9);
            // The target glides to the middle, and then stays there.
            assert!((-1e-6..5.0).contains(&(away(frame - 1) - away(frame))), "{way} at {frame}");
            assert!(frame < 60 || away(frame) < 1e-6, "{way} at {frame}");
        }
        let [first, second] = &mut project.timeline.keys[..] else { panic!("it has two keys") };
        std::mem::swap(&mut first.genome, &mut second.genome);
    }
}

#[test]
fn a_pan_in_a_deep_zoom_moves_evenly() {
    let project = parse(&format!(
        "flamereel: 1\nkeys:\n- {{fractal: {{name: mandelbrot}}, camera: {{x: 0.1, scale: 1, zoom: 1e60}}}}
- {{time: 10, camera: {{x: 0.1{}5}}}}",
        "0".repeat(56)
    ));
    let (composition, start) = (project.composition(), project.timeline.keys[0].genome.centre());
    for frame in (0..=10).map(f64::from) {
        assert!((composition.genome(frame).offset_of(&start)[0] * 1e60 + 50.0 * frame).abs() < 1e-6);
    }
    assert_eq!(parse(&project::write(&project)), project);
}

const MIXED: &str = "flamereel: 1
loop: true
keys:
  - {fractal: {name: julia-power, power: 2}, morph: {ease: smooth}}
  - {time: 10, fractal: {power: 4, iterations: 800}}
  - {time: 20, inherit: false, fractal: {type: newton, formula: z^$degree - 1, degree: 5}}
  - {time: 30, inherit: false, xforms: {a: {julia: 1}}, morph: {ease: smooth}}
modulators: [{path: fractal.constant.y, wave: sine, amount: 0.1}]
";

#[test]
fn numbers_morph_and_other_scenes_fade() {
    let project = parse(MIXED);
    let composition = project.composition();
    let halfway = composition.genome(5.0).fractal().unwrap().clone();
    assert!(
        (halfway.param("power").unwrap() - 3.0).abs() < 1e-9 && (halfway.iterations - 400.0).abs() < 1e-6
    );
    assert!((composition.genome(10.0).fractal().unwrap().clone().constant.y - 0.0475769).abs() < 1e-9);
    for middle in [15.0, 25.0, 35.0] {
        let [before, after] = [middle - 1e-3, middle + 1e-3].map(|time| composition.genome(time));
        assert!(!before.morphs_into(&after) && before.tone.brightness.max(after.tone.brightness) < 0.01);
    }
    assert_eq!(parse(&project::write(&project)), project);
}

#[test]
fn every_example_is_saved_as_it_is() {
    for project in Example::ALL.iter().map(Example::project) {
        assert_eq!(parse(&project::write(&project)), project);
    }
}

#[test]
fn a_key_inherits_only_what_still_applies() {
    let second = |first: &str, change: &str| {
        let project = parse(&format!(
            "flamereel: 1\nkeys: [{{fractal: {{{first}}}}}, {{time: 9, fractal: {{{change}}}}}]"
        ));
        let [first, second] = [0, 1].map(|key| project.timeline.keys[key].genome.clone());
        (first.morphs_into(&second), second.fractal().unwrap().clone())
    };
    let (_, named) = second("type: julia, formula: z^$k + c, k: 3, iterations: 77", "name: burning-ship");
    assert_eq!((named.name(), named.iterations), (Some("burning-ship"), 77.0));
    assert!(second("formula: z^$k + c, k: 3", "formula: z^2 + c").1.params.is_empty());
    assert_eq!(second("name: julia-power, power: 5", "name: mandelbrot-power").1.params, [5.0]);
    assert!(second("formula: z^3+c", "formula: z^3 + c").0 && second("name: mandelbrot", "formula: c+z*z").0);
    assert!(!second("formula: z^3+c", "formula: z^4+c").0);
}
