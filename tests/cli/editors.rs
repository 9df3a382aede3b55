//! Other editors' flames look and move as they do there.

use image::{Rgba, RgbaImage};

use super::*;

/// The means of blocks of 4 by 4 pixels.
fn blocks(picture: &RgbaImage) -> RgbaImage {
    RgbaImage::from_fn(picture.width() / 4, picture.height() / 4, |x, y| {
        let level = |channel: usize, at: u32| u32::from(picture[(4 * x + at % 4, 4 * y + at / 4)][channel]);
        Rgba([0, 1, 2, 3].map(|channel| (((0..16).map(|at| level(channel, at)).sum::<u32>() + 8) / 16) as u8))
    })
}

/// Beside each flame of `tests/inputs/pictures` are the blocks of the mean of two renders by its own program:
/// JWildfire 9.00, or Fractorium's EmberRender 25.25.
#[test]
fn a_flame_has_the_picture_that_its_own_program_gives() {
    let (sandbox, mut count) = (Sandbox::with("in.flame", ""), 0);
    std::fs::copy(repository("tests/inputs/pictures/waves.png"), sandbox.path("waves.png")).unwrap();
    for entry in repository("tests/inputs/pictures").read_dir().unwrap() {
        let flame = entry.unwrap().path();
        if flame.extension().unwrap() != "flame" {
            continue;
        }
        let expected = image::open(flame.with_extension("png")).unwrap().into_rgba8();
        // Fractorium's own two renders of this one are 3.4 levels apart.
        let most = if flame.ends_with("fractorium-restarts.flame") { 6.0 } else { 1.25 };
        std::fs::copy(&flame, sandbox.path("in.flame")).unwrap();
        sandbox.succeed("convert in.flame -o saved.yaml --strict");
        for (file, backend) in [("in.flame", "cpu"), ("saved.yaml", "gl")] {
            sandbox.succeed(&format!("render {file} -o out.png --strict --backend {backend}"));
            let apart = distance(&blocks(&sandbox.image("out.png")), &expected);
            assert!(apart < most, "{} is {apart} levels off on {backend}", flame.display());
        }
        count += 1;
    }
    assert_eq!(count, 23);
}

/// The numbers of the first attribute of this name, in the XML of one frame.
fn numbers_at(input: &str, frame: u32, attribute: &str) -> Vec<f64> {
    let sandbox = Sandbox::with_input(input);
    sandbox.succeed(&format!("convert {input} --frame {frame} -o out.flame"));
    let xml = sandbox.text("out.flame");
    let value = xml.split_once(&format!(" {attribute}=\"")).unwrap().1.split('"').next().unwrap();
    value.split(' ').map(|number| number.parse().unwrap()).collect()
}

#[test]
fn jwildfires_curves_apply_one_after_another_and_a_linear_one_is_linear() {
    let coefs = numbers_at("jwf-rotate-and-keys.flame", 31, "coefs");
    assert!(coefs.iter().zip([0.0, -0.475, 0.475, 0.0]).all(|(a, b)| (a - b).abs() < 1e-4), "{coefs:?}");
    let zoom = numbers_at("jwf-zoom.flame", 8, "zoom")[0].exp2();
    assert!((zoom - 6.775).abs() < 1e-3, "{zoom}");
}

#[test]
fn fractoriums_numbered_flames_are_each_drawn_at_their_own_size() {
    let sandbox = Sandbox::with_input("batch-numbered.flame");
    for (flame, size) in [(0, (160, 120)), (1, (120, 160))] {
        sandbox.succeed(&format!("render batch-numbered.flame --flame {flame} -o out.png"));
        assert_eq!(sandbox.image("out.png").dimensions(), size);
    }
    assert!(sandbox.succeed("info batch-numbered.flame").stdout.contains("frames: 1 at"));
}

#[test]
fn fractoriums_filters_keep_their_names() {
    let sandbox = Sandbox::with_input("fractorium-filter.flame");
    sandbox.succeed("convert fractorium-filter.flame -o out.yaml");
    assert!(sandbox.text("out.yaml").contains("shape: catmull-rom"));
}

#[test]
fn flam3_draws_an_apophysis_flames_opacity_as_we_do() {
    let flame = FLAME.replace("<flame ", "<flame version='Apophysis 7x' gamma='1' brightness='1' ");
    let flame = flame.replace("<xform ", "<xform opacity='0.3' ").replace("\"20\"", "\"2000\"");
    let sandbox = Sandbox::with("in.flame", &flame.replace("julia=", "blur="));
    assert!(!sandbox.succeed("convert in.flame -o out.flame").stderr.contains("warning"));
    sandbox.succeed("render in.flame -o ours.png");
    sandbox.ask("env", "in=out.flame out=theirs.png flam3-render");
    let red = |name| sandbox.image(name).pixels().map(|pixel| f64::from(pixel[0])).sum::<f64>();
    let ratio = red("theirs.png") / red("ours.png");
    assert!((ratio - 1.0).abs() < 0.03, "{ratio}");
}

#[test]
fn lumens_flames_are_drawn_and_chaoticas_worlds_are_named() {
    let sandbox = Sandbox::with_input("lumen.flame");
    let said = sandbox.succeed("render lumen.flame -o out.png").stderr;
    let picture = sandbox.image("out.png");
    assert!(said.contains("warning") && picture.pixels().any(|pixel| pixel[0] > 150), "{said}");
    assert_eq!(picture[(0, 0)].0, [10, 10, 26, 255]);
    Sandbox::with_input("tiny.chaos").fail("render tiny.chaos -o out.png", 1, "Chaotica");
}
