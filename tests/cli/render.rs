use super::*;

#[test]
fn a_frame_has_the_same_bytes_alone_or_in_a_range() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    for threads in [1, 3] {
        let flags = format!("--backend cpu --quality 200 --threads {threads}");
        sandbox
            .succeed(&format!("render clip.yaml -o all/f##.png --frames 1-7:3 --overwrite --seed 5 {flags}"));
        sandbox.succeed(&format!("render clip.yaml -o one.png --frames 4 --seed 5 {flags}"));
        sandbox.succeed(&format!("render clip.yaml -o other.png --frames 4 --seed 6 {flags}"));
        assert_eq!(sandbox.list("all"), [".f##.png.json", "f01.png", "f04.png", "f07.png"]);
        assert!(sandbox.read("one.png") == sandbox.read("all/f04.png"));
        assert!(sandbox.read("one.png") != sandbox.read("other.png"));
    }
}

#[test]
fn the_back_end_is_named() {
    let sandbox = Sandbox::with("a.flam3", FLAME);
    assert!(sandbox.succeed("render a.flam3 -o x.png --backend gl").stderr.contains("on OpenGL ("));
    assert!(
        sandbox
            .succeed("render a.flam3 -o x.png --backend cpu --threads 2")
            .stderr
            .contains("on the CPU (2 threads)")
    );
    let chosen = sandbox.succeed("render a.flam3 -o x.png").stderr;
    assert!(chosen.contains("48x32 on ") && !chosen.contains("llvmpipe"), "{chosen}");
}

#[test]
fn without_opengl_auto_takes_the_cpu_and_gl_is_an_error() {
    let sandbox = Sandbox::with("a.flam3", FLAME);
    let no_drivers = [("__EGL_VENDOR_LIBRARY_FILENAMES", "none"), ("DISPLAY", "")];
    let outcome = sandbox.run_with("render a.flam3 -o x.png --backend gl", &no_drivers);
    assert!(
        outcome.code == 1 && outcome.stderr.contains("OpenGL 4.3 is not available"),
        "{}",
        outcome.stderr
    );
    assert_eq!(sandbox.list("."), ["a.flam3"]);
    assert!(sandbox.run_with("render a.flam3 -o x.png", &no_drivers).stderr.contains("on the CPU"));
}

#[test]
fn strict_turns_a_warning_into_an_error() {
    let sandbox = Sandbox::with("a.flam3", &FLAME.replace("julia=", "wobble=\"1\" julia="));
    sandbox.fail("render a.flam3 -o x.png --strict", 1, "a.flam3:2: the variation or parameter `wobble`");
    assert_eq!(sandbox.list("."), ["a.flam3"]);
    assert!(sandbox.succeed("render a.flam3 -o x.png").stderr.contains("warning: a.flam3:2:"));
}

#[test]
fn a_numbered_palette_comes_from_flam3s_file_or_says_what_to_install() {
    let sandbox = Sandbox::with("a.flam3", &FLAME.replace("size=", "palette=\"7\" size="));
    sandbox.write(
        "mine.xml",
        &format!("<palettes><palette number=\"7\" data=\"{}\"/></palettes>", "0000ff00".repeat(256)),
    );
    assert_eq!(
        sandbox.run_with("render a.flam3 -o x.png --strict", &[("flam3_palettes", "mine.xml")]).code,
        0
    );
    let picture = sandbox.image("x.png");
    assert!(picture.pixels().all(|pixel| pixel[0] == 0) && picture.pixels().any(|pixel| pixel[1] > 100));
    let outcome = sandbox.run_with("render a.flam3 -o x.png", &[("flam3_palettes", "missing.xml")]);
    assert!(outcome.code == 0 && outcome.stderr.contains("install flam3"), "{}", outcome.stderr);
}

#[test]
fn flame_picks_from_a_batch() {
    let sandbox = Sandbox::with("a.flam3", &format!("{FLAME}{}", FLAME.replace("48 32", "20 10")));
    sandbox.succeed("render a.flam3 -o x.png --flame 1");
    assert_eq!(sandbox.image("x.png").dimensions(), (20, 10));
    sandbox.fail("render a.flam3 -o x.png --flame 2", 1, "there is no flame 2");
}

#[test]
fn palette_colours_from_a_file_or_an_image() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.write("green.map", "0 255 0\r\n0 90 0\r\n");
    let stripes =
        image::RgbImage::from_fn(9, 700, |x, _| image::Rgb(if x == 4 { [0, 200, 0] } else { [255, 0, 0] }));
    stripes.save(sandbox.path("green.png")).unwrap();
    for name in ["green.map", "green.png"] {
        sandbox.succeed(&format!("render clip.yaml -o x.png --frames 6 --palette {name} --strict"));
        let picture = sandbox.image("x.png");
        assert!(
            picture.pixels().filter(|pixel| pixel[1] > 60 && pixel[0] == 0).count() > 500
                && picture.pixels().all(|pixel| pixel[0] == pixel[2])
        );
    }
    sandbox.fail("render clip.yaml -o x.png --palette clip.yaml", 1, "clip.yaml:1: expected a colour");
}

#[test]
fn a_fitted_frame_shows_a_linked_flame_and_an_image_at_their_own_scale() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o own.png --quality 500");
    let middle = |name| {
        let picture = sandbox.image(name);
        image::imageops::crop_imm(&picture, picture.width() / 2 - 20, picture.height() / 2 - 32, 40, 64)
            .to_image()
    };
    for (size, fit) in [("160x64", "inside"), ("160x64", "height"), ("40x64", "fill"), ("96x100", "inside")] {
        // An image goes by its own fit, in the new frame.
        for source in ["file: clip.yaml".to_owned(), format!("image: own.png, fit: {fit}")] {
            sandbox.write(
                "x.yaml",
                &format!("{{flamereel: 2, size: [96, 64], clips: {{a: {{{source}, length: 1}}}}}}"),
            );
            sandbox.succeed(&format!("render x.yaml -o x.png --quality 500 --size {size} --fit {fit}"));
            assert!(distance(&middle("own.png"), &middle("x.png")) < 3.0, "{source} at {size}");
        }
    }
}
