//! `encode`, on frames that other programs made.

use super::*;

/// Each frame has a grey of its own. Those from `first_clear` on are half transparent, and the rest have no alpha.
fn with_frames(names: &[&str], first_clear: usize) -> Sandbox {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    std::fs::create_dir(sandbox.path("f")).unwrap();
    for (index, name) in names.iter().enumerate() {
        let (grey, path) = (40 * index as u8, sandbox.path("f").join(name));
        let frame =
            image::DynamicImage::from(image::RgbaImage::from_pixel(32, 32, [grey, grey, grey, 128].into()));
        if index < first_clear { frame.to_rgb8().save(path) } else { frame.save(path) }.unwrap();
    }
    sandbox
}

#[test]
fn alpha_in_any_frame_is_kept() {
    let sandbox = with_frames(&["0.png", "1.png", "2.png", "3.png"], 2);
    sandbox.succeed("encode f -o x.mov");
    assert!(sandbox.probe("x.mov")["pix_fmt"].as_str().unwrap().starts_with("yuva444"));
}

#[test]
fn no_frame_is_passed_over_in_silence() {
    let padded = ["f0001.png", "f0002.png", "f0003.png", "f0004.png"];
    for stray in ["f9.png", "f0005.PNG", "f0005.jpg", "f00005.png", "g0005.png"] {
        let sandbox = with_frames(&[&padded[..], &[stray]].concat(), 9);
        let outcome = sandbox.run("encode f -o x.gif");
        let is_told = outcome.code == 1
            || outcome.stderr.contains(stray) && sandbox.probe("x.gif")["nb_read_frames"] == "4";
        assert!(is_told, "{stray}: {}", outcome.stderr);
    }
    let sandbox = with_frames(&["f8.png", "f9.png", "f10.png", "f11.png"], 9);
    sandbox.succeed("encode f -o x.gif --strict");
    assert_eq!(sandbox.probe("x.gif")["nb_read_frames"], "4");
    std::fs::write(sandbox.path("f/f11.png"), &sandbox.read("f/f11.png")[..50]).unwrap();
    sandbox.fail("encode f -o x.gif", 1, "f11.png is cut short");
}

#[test]
fn frames_are_fitted_to_another_shape() {
    let sandbox = with_frames(&["0.png", "1.png", "2.png"], 9);
    for (fit, bars) in [("inside", 16), ("height", 16), ("fill", 0), ("width", 0)] {
        sandbox.succeed(&format!("encode f -o x.apng --frames 2 --size 48x16 --fit {fit}"));
        let picture = image::load_from_memory(&sandbox.read("x.apng")).unwrap().into_rgba8();
        let grey = |x| if (bars..48 - bars).contains(&x) { 80 } else { 0 };
        assert!(
            picture.enumerate_pixels().all(|(x, _, pixel)| pixel.0 == [grey(x), grey(x), grey(x), 255]),
            "{fit}"
        );
    }
}

#[test]
fn a_frame_that_is_cut_short_is_rendered_again_in_every_format() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    for kind in ["exr", "png", "bmp", "jpg"] {
        let (line, frame) =
            (format!("render clip.yaml -o {kind}/#.{kind} --frames 0-1"), format!("{kind}/1.{kind}"));
        sandbox.succeed(&line);
        let whole = sandbox.read(&frame);
        std::fs::write(sandbox.path(&frame), &whole[..whole.len() - 20]).unwrap();
        sandbox.fail(&format!("encode {kind} --check"), 1, "missing");
        sandbox.succeed(&line);
        assert!(sandbox.read(&frame) == whole, "{kind}");
    }
}
