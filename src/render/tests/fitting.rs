//! Frames of another shape than the canvas.

use super::{Picture, backends, open, parse, shoot};
use crate::render::{Backend, Renderer, Settings};
use crate::scene::{Fit, Size};

const FLAME: &str = "keys: [{camera: {scale: 10}, quality: 300, palette: ember, estimator: {radius: 0},
    xforms: {a: {blur: 1, post: {x: 0.5, aspect: 0.5}}}}]";

fn fitted(renderer: &mut dyn Renderer, fields: &str, [width, height]: [u32; 2], fit: Fit) -> Picture {
    let project = parse(&format!("{{flamereel: 2, size: [64, 32], {fields}}}"));
    shoot(renderer, &project, 0, Settings { size: Some(Size { width, height }), fit, ..Settings::default() })
}

fn middle(picture: &Picture, [width, height]: [usize; 2]) -> Picture {
    let (left, top) = ((picture.width - width) / 2, (picture.pixels.len() / picture.width - height) / 2);
    let pixels = (0..width * height).map(|at| picture.at(left + at % width, top + at / width));
    Picture { width, pixels: pixels.collect() }
}

#[test]
fn a_fitted_frame_shows_the_canvas_cut_or_with_more_around_it() {
    let layers = format!(
        "clips: {{a: {{color: '#203040'}}, b: {{row: 2, position: [-0.125, 0.25], scale: 0.5, {FLAME}}}}},
        effects: {{blur: 0.02}}"
    );
    let cases = [
        (Fit::Height, [32, 32], [32, 32]),
        (Fit::Fill, [32, 32], [32, 32]),
        (Fit::Fill, [64, 24], [64, 24]),
        (Fit::Inside, [64, 64], [64, 32]),
        (Fit::Inside, [96, 32], [64, 32]),
        (Fit::Height, [96, 32], [64, 32]),
    ];
    let mut renderer = open(Backend::Cpu, 1);
    for fields in [FLAME, "keys: [{fractal: {name: julia}, camera: {scale: 16}, quality: 4}]", &layers] {
        let whole = fitted(&mut *renderer, fields, [64, 32], Fit::Width);
        for (fit, size, common) in cases {
            let seen = fitted(&mut *renderer, fields, size, fit);
            let distance = middle(&seen, common).distance(&middle(&whole, common), 2);
            assert!(distance < 0.5, "{fields} by {fit:?} in {size:?}: {distance}");
        }
        let narrow = fitted(&mut *renderer, fields, [32, 32], Fit::Width);
        assert!(narrow.distance(&middle(&whole, [32, 32]), 2) > 2.0, "{fields}");
    }
}

#[test]
fn vignettes_and_gradients_go_by_the_frame_and_there_are_no_bars() {
    let graded = FLAME.replace("quality: 300", "quality: 1, background_picture: {top_left: '#ff0000'}");
    for mut renderer in backends() {
        for fields in ["color: '#ffffff', effects: {vignette: 1}", &graded] {
            let fields = format!("clips: {{a: {{{fields}}}}}");
            let mut corner = |fit| fitted(&mut *renderer, &fields, [32, 48], fit).at(3, 4);
            let usual = corner(Fit::Width);
            assert!((30..250).contains(&usual[0]), "{usual:?}");
            assert_eq!([Fit::Height, Fit::Inside, Fit::Fill].map(corner), [usual; 3], "{fields}");
        }
    }
}
