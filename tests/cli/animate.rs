//! `animate`, judged by the frames that `render` makes of its projects.

use image::RgbaImage;

use crate::{CLIP, Sandbox, distance};

/// `sequence` leaves it still, since none of its xforms has `animate`.
const GASKET: &str = "flamereel: 1
size: [96, 64]
keys:
  - camera: {scale: 30, y: -0.3}
    palette: glacier
    quality: 200
    estimator: {radius: 0}
    shutter: {width: 0}
    xforms:
      a: {linear: 1, animate: false, affine: {scale: 0.5, y: -0.6}}
      b: {linear: 1, animate: false, color: 0.5, affine: {scale: 0.5, x: 0.5, y: 0.3}}
      c: {linear: 1, animate: false, color: 1, affine: {scale: 0.5, x: -0.5, y: 0.3}}
";

/// Not denoised, so that a still and what `animate` makes of it are drawn alike.
fn frame(sandbox: &Sandbox, file: &str, frame: u32) -> RgbaImage {
    sandbox
        .succeed(&format!("render {file} -o x.png --frames {frame} --no-denoise --backend cpu --threads 1"));
    sandbox.image("x.png")
}

fn light(picture: &RgbaImage) -> f64 {
    distance(picture, &RgbaImage::from_pixel(picture.width(), picture.height(), [0, 0, 0, 255].into()))
}

#[test]
fn a_loop_starts_on_the_artists_picture_moves_and_keeps_its_light() {
    let sandbox = Sandbox::with("a.yaml", GASKET);
    sandbox.succeed("animate a.yaml -o loop.yaml --hold 40 --strict");
    sandbox.succeed("check loop.yaml --strict");
    let (own, frames) =
        (frame(&sandbox, "a.yaml", 0), [0, 8, 16, 24, 32].map(|at| frame(&sandbox, "loop.yaml", at)));
    assert!(distance(&own, &frames[0]) < 0.01 * light(&own));
    assert!(frames.iter().any(|frame| distance(&own, frame) > 0.4 * light(&own)));
    assert!(frames.iter().all(|frame| (0.75..1.33).contains(&(light(frame) / light(&own)))));

    sandbox.succeed("animate a.yaml -o same.yaml --hold 40 --threads 3");
    assert_eq!(sandbox.text("loop.yaml"), sandbox.text("same.yaml"));
    assert!((1..4).any(|seed| {
        sandbox.succeed(&format!("animate a.yaml -o other.yaml --hold 40 --seed {seed}"));
        sandbox.text("loop.yaml") != sandbox.text("other.yaml")
    }));
}

#[test]
fn a_morph_runs_from_the_one_picture_to_the_other_and_back() {
    let sandbox = Sandbox::with("a.yaml", GASKET);
    let still = &CLIP[..CLIP.find("  - {time").unwrap()];
    sandbox.write(
        "b.yaml",
        &format!(
            "{still}    quality: 200\n    shutter: {{width: 0}}\n    tone: {{brightness: 9, gamma: 3}}\n"
        ),
    );
    sandbox.succeed("animate a.yaml b.yaml -o both.yaml --hold 0 --morph 24 --strict");
    sandbox.succeed("check both.yaml --strict");
    let ends = ["a.yaml", "b.yaml"].map(|file| frame(&sandbox, file, 0));
    for (at, end) in [(0, 0), (24, 1), (48, 0)] {
        assert!(distance(&frame(&sandbox, "both.yaml", at), &ends[end]) < 0.03 * light(&ends[end]), "{at}");
    }
    let middle = frame(&sandbox, "both.yaml", 12);
    let [least, most] = [f64::min, f64::max].map(|pick| pick(light(&ends[0]), light(&ends[1])));
    assert!(
        (0.8 * least..1.2 * most).contains(&light(&middle))
            && ends.iter().all(|end| distance(end, &middle) > 0.3 * least)
    );
}

#[test]
fn what_cannot_move_or_morph_is_named() {
    let sandbox = Sandbox::with("a.yaml", GASKET);
    let still = |key: &str| format!("{{flamereel: 2, size: [48, 32], keys: [{{{key}}}]}}");
    sandbox.write("empty.yaml", &still("xforms: {a: {linear: 1, opacity: 0}}"));
    sandbox.write(
        "set.yaml",
        &still("camera: {scale: 12}, palette: ember, fractal: {name: mandelbrot, iterations: 30}"),
    );
    sandbox.fail("animate empty.yaml -o x.yaml --strict", 1, "empty.yaml: it shows next to nothing");
    sandbox.write(
        "dot.yaml",
        &still("xforms: {a: {linear: 1, affine: {scale: 0.5}}}").replace("48, 32", "320, 180"),
    );
    sandbox.fail("animate dot.yaml -o x.yaml --strict", 1, "dot.yaml: it shows next to nothing");
    sandbox.fail("animate a.yaml -o x.yaml --energy 2", 2, "the energy must be at most 1");
    assert!(!sandbox.path("x.yaml").exists());

    let said = sandbox.succeed("animate a.yaml set.yaml -o x.yaml --hold 0 --morph 10").stderr;
    assert!(
        said.contains("warning: a.yaml to set.yaml: a dissolve, since they are different kinds"),
        "{said}"
    );
    assert!(distance(&frame(&sandbox, "x.yaml", 0), &frame(&sandbox, "a.yaml", 0)) < 1.0);
    sandbox.succeed("check x.yaml --strict");
    let said = sandbox.succeed("animate a.yaml a.yaml -o x.yaml --hold 0 --morph 10").stderr;
    assert!(said.contains("they are the same picture"), "{said}");
}

#[test]
fn a_lone_xform_and_a_fractal_get_loops_that_move() {
    for key in [
        "xforms: {a: {julia: 1, affine: {x: 0.8, y: 0.15}}}",
        "fractal: {name: julia, iterations: 30, constant: {x: -0.79, y: 0.15}}",
    ] {
        let sandbox = Sandbox::with(
            "a.yaml",
            &format!(
                "{{flamereel: 1, size: [48, 32], keys: [{{camera: {{scale: 14}}, palette: ember, {key}}}]}}"
            ),
        );
        sandbox.succeed("animate a.yaml -o loop.yaml --hold 20 --strict");
        sandbox.succeed("check loop.yaml --strict");
    }
}
