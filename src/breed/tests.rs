use std::path::Path;

use super::judge::{Flaw, score};
use super::*;
use crate::formats::Document;
use crate::review;
use crate::scene::Gradient;
use crate::testing::for_seeds;

fn genome(key: &str) -> Genome {
    let document = Document::parse(
        Path::new("test"),
        &format!("{{flamereel: 1, keys: [{{{key}}}]}}"),
        &Default::default(),
    )
    .unwrap();
    document.project(None).unwrap().0.timeline.keys[0].genome.clone()
}

const SIERPINSKI: &str =
    "xforms: {a: {linear: 1, affine: {scale: 0.5, x: 20}}, b: {linear: 1, affine: {scale: 0.5, x: 21}},
    c: {linear: 1, color: 1, affine: {scale: 0.5, x: 20, y: 1}}}, palette: ember";

#[test]
fn the_judge_tells_a_flame_from_a_line_a_fog_and_a_blob() {
    let cases = [
        (SIERPINSKI, None),
        ("xforms: {a: {square: 1, post: {aspect: 0}}}", Some(Flaw::Blank)),
        ("xforms: {a: {square: 1, post: {aspect: 0.56}}}", Some(Flaw::WashedOut)),
        ("xforms: {a: {gaussian_blur: 1}}, tone: {gamma: 2}", Some(Flaw::Blob)),
    ];
    let (canvas, mut thumbnailer) = (Canvas::default(), Thumbnailer::new().unwrap());
    for (key, flaw) in cases {
        let mut genome = genome(key);
        let thumbnail = judge::present(&mut genome, canvas, &mut thumbnailer).unwrap().unwrap();
        assert_eq!(
            score(&thumbnail, &thumbnailer.render_seeded(canvas, &genome, 1).unwrap()).err(),
            flaw,
            "{key}"
        );
    }
}

#[test]
fn framing_finds_a_flame_wherever_it_is() {
    // The triangle's corners are at (40, 0), (42, 0) and (40, 2).
    let (mut far, size) = (genome(&format!("camera: {{rotate: 90}}, {SIERPINSKI}")), Canvas::default().size);
    assert!(review::frame(&mut far, size));
    let (camera, height) = (far.camera, f64::from(size.height) / far.camera.scale);
    assert!(
        (camera.x - 41.0).abs() < 0.2 && (camera.y - 1.0).abs() < 0.2 && (1.8..2.4).contains(&height),
        "{camera:?}"
    );
    assert!(!review::frame(&mut genome("xforms: {a: {linear: 1, affine: {scale: 0.1}}}"), size));
}

#[test]
fn children_differ_from_their_parents_and_name_them() {
    let parents = [1, 2].map(|seed| Breeder::new(seed).unwrap().random().unwrap());
    let mut breeder = Breeder::new(3).unwrap();
    let children = [
        (breeder.mutate(&parents[0]), "bred from random 1"),
        (breeder.cross(&parents), "bred from random 1 and random 2"),
    ];
    for (child, notes) in children {
        let child = child.unwrap().timeline.keys.remove(0).genome;
        assert_eq!(child.credit.notes, notes);
        let flame = |genome: &Genome| (genome.flame().clone(), genome.palette.clone());
        assert!(parents.iter().all(|parent| flame(&parent.timeline.keys[0].genome) != flame(&child)));
    }
}

#[test]
fn there_are_forty_distinct_named_palettes() {
    assert!(Gradient::names().count() >= 40);
    Gradient::names().for_each(|name| assert_eq!(Gradient::named(name).unwrap().name(), Some(name)));
}

#[test]
fn generated_palettes_run_from_deep_colour_to_light() {
    for_seeds(200, |random| {
        let gradient = Gradient::generate(random);
        let channels = Vec::from_iter(gradient.entries().iter().copied().map(<[f64; 3]>::from));
        let (lowest, highest) = (
            |color: &[f64; 3]| color.iter().copied().fold(1.0, f64::min),
            |color: &[f64; 3]| color.iter().copied().fold(0.0, f64::max),
        );
        assert!(channels.iter().any(|color| lowest(color) > 0.7), "no highlight");
        assert!(channels.iter().any(|color| highest(color) - lowest(color) > 0.3), "no colour");
        assert!(
            channels.iter().all(|color| highest(color) > 0.25),
            "a black entry would hide part of a flame"
        );
    });
}

#[test]
fn a_parent_that_the_judge_would_reject_still_has_children() {
    for key in [&format!("coloring: black-and-white, {SIERPINSKI}"), "xforms: {a: {square: 1}}"] {
        let parent = Project::new(Canvas::default(), Timeline::still(genome(key)));
        assert!(Breeder::new(1).unwrap().mutate(&parent).is_ok(), "{key}");
    }
}
