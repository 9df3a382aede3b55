//! Projects of clips, with the files that they link to.

use crate::{CLIP, FLAME, LAYERED, Sandbox, distance};

const BACKENDS: [&str; 2] = ["cpu", "gl"];

fn layered() -> Sandbox {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.write("a.yaml", LAYERED);
    sandbox
}

fn write_project(sandbox: &Sandbox, fields: &str) {
    sandbox.write("a.yaml", &format!("flamereel: 2\nsize: [64, 64]\n{fields}\n"));
}

/// With `colors.png`, which has colours from all over the cube.
fn with_colors() -> Sandbox {
    let sandbox = Sandbox::with("notes.txt", "");
    let color = |x: u32, y: u32| {
        image::Rgb([x % 16 * 17, y % 16 * 17, (x / 16 + y / 16 * 4) * 17].map(|level| level as u8))
    };
    image::RgbImage::from_fn(64, 64, color).save(sandbox.path("colors.png")).unwrap();
    sandbox
}

fn cube(size: u32, map: fn([f64; 3]) -> [f64; 3]) -> String {
    let entry = |index: u32| {
        let [red, green, blue] =
            map([1, size, size * size].map(|step| f64::from(index / step % size) / f64::from(size - 1)));
        format!("{red:.6} {green:.6} {blue:.6}\n")
    };
    format!("# A test\nTITLE \"a b\"\nLUT_3D_SIZE {size}\n{}", String::from_iter((0..size.pow(3)).map(entry)))
}

#[test]
fn an_image_and_an_identity_lut_change_nothing_and_ffmpeg_agrees_on_another() {
    let sandbox = with_colors();
    sandbox.write("same.cube", &cube(17, |color| color));
    sandbox.write("curve.cube", "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n");
    sandbox.write(
        "look.cube",
        &cube(5, |[red, green, blue]| [green * blue, red.sqrt(), 1.0 - red * green * green]),
    );
    sandbox.ask("ffmpeg", "-v error -i colors.png -vf lut3d=look.cube theirs.png");
    for backend in BACKENDS {
        for (effects, expected, most) in [
            ("", "colors.png", 0),
            ("lut: same.cube", "colors.png", 0),
            ("lut: curve.cube", "colors.png", 0),
            ("lut: look.cube", "theirs.png", 1),
        ] {
            write_project(&sandbox, &format!("clips: {{a: {{image: colors.png}}}}\neffects: {{{effects}}}"));
            sandbox.succeed(&format!("render a.yaml -o ours.png --backend {backend} --strict"));
            let (ours, theirs) = (sandbox.image("ours.png"), sandbox.image(expected));
            let apart = ours.iter().zip(theirs.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
            assert!(apart <= most, "{effects} on {backend}: {apart}");
        }
    }
}

#[test]
fn a_linked_file_looks_as_it_does_by_itself() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.write("a.yaml", "flamereel: 2\nsize: [192, 128]\nclips: {a: {file: clip.yaml, start: 10}}");
    sandbox.succeed("render clip.yaml -o alone.png --frames 5 --size 192x128 --quality 50");
    sandbox.succeed("render a.yaml -o linked.png --frames 15 --quality 50");
    assert!(distance(&sandbox.image("alone.png"), &sandbox.image("linked.png")) < 0.01);
}

#[test]
fn a_layered_render_resumes_to_the_same_frames_and_notices_a_changed_link() {
    let sandbox = layered();
    let render = |folder: &str| format!("render a.yaml -o {folder}/#.png --backend cpu --threads 1");
    sandbox.succeed(&render("whole"));
    sandbox.succeed(&format!("{} --frames 1-4:3", render("parts")));
    assert!(sandbox.succeed(&render("parts")).stderr.contains("resuming after 2 frames"));
    assert!(sandbox.contents("whole") == sandbox.contents("parts"));

    sandbox.write("clip.yaml", &CLIP.replace("0.7", "0.8"));
    sandbox.fail(&render("parts"), 1, "clip.yaml has changed");
    std::fs::remove_file(sandbox.path("clip.yaml")).unwrap();
    sandbox.succeed("encode whole -o x.gif --strict");
}

#[test]
fn strips_of_a_layered_frame_with_bloom_have_no_join() {
    let sandbox = layered();
    for backend in BACKENDS {
        let render =
            format!("render a.yaml --frames 4 --size 384x256 --quality 10 --backend {backend} --threads 1");
        sandbox.succeed(&format!("{render} -o whole.png"));
        assert!(sandbox.succeed(&format!("{render} -o strips.png --memory 2M")).stderr.contains(" strips"));
        let (whole, strips) = (sandbox.image("whole.png"), sandbox.image("strips.png"));
        for (row, (one, other)) in whole.chunks(4 * 384).zip(strips.chunks(4 * 384)).enumerate() {
            let apart =
                one.iter().zip(other).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / (3.0 * 384.0);
            assert!(apart < 0.5, "row {row} on {backend}: {apart}");
        }
    }
    assert_eq!(sandbox.list("."), ["a.yaml", "clip.yaml", "strips.png", "whole.png"]);
}

#[test]
fn an_exr_holds_light_above_white() {
    let sandbox = Sandbox::with("notes.txt", "");
    write_project(&sandbox, "clips: {a: {color: '#ffffff', effects: {exposure: 2}}}");
    sandbox.succeed("render a.yaml -o a.exr");
    let pixel = image::open(sandbox.path("a.exr")).unwrap().into_rgb32f()[(5, 5)];
    assert!(pixel.0.iter().all(|channel| (channel - 4.0).abs() < 1e-4), "{pixel:?}");
}

#[test]
fn a_bad_link_is_an_error_that_names_the_clip() {
    let sandbox = with_colors();
    let png = sandbox.read("colors.png");
    std::fs::write(sandbox.path("cut.png"), &png[..png.len() / 2]).unwrap();
    image::open(sandbox.path("colors.png")).unwrap().save(sandbox.path("whole.jpg")).unwrap();
    let jpeg = sandbox.read("whole.jpg");
    std::fs::write(sandbox.path("cut.jpg"), &jpeg[..jpeg.len() - 200]).unwrap();
    image::GrayImage::new(20_000, 1).save(sandbox.path("wide.png")).unwrap();
    sandbox.write("one.flame", FLAME);
    sandbox.write("broken.yaml", "flamereel: 1\nkeys: 7");
    sandbox.write("back.yaml", "flamereel: 2\nclips: {again: {file: a.yaml}}");
    sandbox.write("short.cube", "LUT_3D_SIZE 2\n0 0 0\n");
    sandbox.write("comma.cube", "LUT_1D_SIZE 2\n0 0 0\n0,5 1 1\n");
    sandbox.write("huge.cube", "LUT_3D_SIZE 100000\n");
    // Each file links to the next, once or ten times.
    for level in 0..12 {
        let clips = |count| {
            String::from_iter(
                (0..count).map(|index| format!("  c{index}: {{file: {count}-{}.yaml}}\n", level + 1)),
            )
        };
        for count in [1, 10] {
            let text = if level == 11 || (count, level) == (10, 6) {
                CLIP.to_owned()
            } else {
                format!("flamereel: 2\nclips:\n{}", clips(count))
            };
            sandbox.write(&format!("{count}-{level}.yaml"), &text);
        }
    }
    for (fields, cause) in [
        ("file: gone.yaml", "gone.yaml: cannot read the file"),
        ("file: .", "this is not a file"),
        ("file: broken.yaml", "broken.yaml:2: "),
        ("file: one.flame, flame: 3", "there is no flame 3"),
        ("file: whole.jpg", "use `image`"),
        ("file: a.yaml", "links to itself"),
        ("file: back.yaml", "links to itself"),
        ("file: 1-0.yaml", "8 deep"),
        ("file: 10-0.yaml", "may have 5000 clips"),
        ("image: one.flame", "not a whole PNG"),
        ("image: cut.png", "not a whole PNG"),
        ("image: cut.jpg", "cut short"),
        ("image: wide.png", "20000x1, and may have 16384 pixels a side"),
        ("image: whole.jpg, effects: {lut: short.cube}", "short.cube:2: the table ends after 1 of its 8"),
        ("image: whole.jpg, effects: {lut: comma.cube}", "comma.cube:3: each value must be a number"),
        ("image: whole.jpg, effects: {lut: huge.cube}", "huge.cube:1: the size must be"),
    ] {
        write_project(&sandbox, &format!("clips:\n  intro: {{{fields}}}"));
        let outcome = sandbox.run("render a.yaml -o a.png");
        let said = outcome.stderr;
        assert!(
            outcome.code == 1 && said.contains("a.yaml:4: clip `intro`: ") && said.contains(cause),
            "{fields}: {said}"
        );
    }
    let many = String::from_iter((0..6000).map(|index| format!("  c{index}: {{color: '#000000'}}\n")));
    write_project(&sandbox, &format!("clips:\n{many}"));
    sandbox.fail("info a.yaml", 1, "5000 entries, and `c5000` is one more");
}

#[test]
fn every_command_takes_clips_or_says_what_it_leaves_out() {
    let sandbox = layered();
    let info: serde_json::Value =
        serde_json::from_str(&sandbox.succeed("info a.yaml --json").stdout).unwrap();
    assert!(
        info["frames"] == 6 && info["clips"][2]["name"] == "front" && info["flames"][0]["name"] == "back"
    );
    let params = sandbox.succeed("info a.yaml --params").stdout;
    assert!(
        ["effects.bloom.amount", "clips.front.opacity", "clips.back.xforms.a.spherical"]
            .iter()
            .all(|path| params.contains(path))
    );
    sandbox.fail("convert a.yaml -o a.flam3", 1, "flame XML cannot hold clips");
    sandbox.fail("convert a.yaml -o clip.yaml", 1, "links to that file");
    assert_eq!(sandbox.text("clip.yaml"), CLIP);
    for line in
        ["convert a.yaml --frame 2 -o b.flam3", "mutate a.yaml -o b.yaml", "sequence a.yaml -o b.yaml"]
    {
        assert!(sandbox.succeed(line).stderr.contains("is taken"), "{line}");
        sandbox.fail(&format!("{line} --strict"), 1, "is taken");
    }

    std::fs::create_dir(sandbox.path("saved")).unwrap();
    let script = r#"open("a.yaml"); set("effects.bloom.amount", 0.25); set("effects.vignette", 0.5);
        key("clips.front.opacity", 0, 0, "linear"); key("clips.front.opacity", 4, 1); seek(1);
        print(get("clips.front.opacity") + get("effects.bloom.amount")); save("saved/a.yaml");"#;
    sandbox.write("a.rhai", script);
    assert_eq!(sandbox.succeed("script a.rhai").stdout, "0.5\n");
    let saved = sandbox.text("saved/a.yaml");
    assert!(saved.contains("file: \"../clip.yaml\"") && saved.contains("vignette: {amount: 0.5}"), "{saved}");
    sandbox.succeed("render saved/a.yaml -o a.png --strict");
}

#[test]
fn check_takes_no_cut_for_a_jump_and_names_the_clip_that_has_one() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("time: 12", "time: 200"));
    let clips = "clips: {a: {file: clip.yaml, length: 10}, b: {file: clip.yaml, length: 10, offset: 150}}";
    write_project(&sandbox, clips);
    sandbox.succeed("check a.yaml");
    write_project(&sandbox, &format!("{clips}\ntracks: {{clips.b.camera.x: [[14, 0, linear], [15, 0.6]]}}"));
    assert!(sandbox.run("check a.yaml").stdout.contains("see clips.b.camera.x"));
}

#[test]
fn a_clips_own_track_reaches_the_clips_of_its_file() {
    let sandbox = Sandbox::with(
        "inner.yaml",
        "{flamereel: 2, size: [8, 8], clips: {a: {color: '#ffffff', length: 4}}}",
    );
    let track = "tracks: {clips.a.opacity: [[0, 1], [2, 0]]}";
    sandbox.write(
        "x.yaml",
        &format!("{{flamereel: 2, size: [8, 8], clips: {{outer: {{file: inner.yaml, {track}}}}}}}"),
    );
    sandbox.succeed("render x.yaml -o f/#.png --strict");
    assert_eq!([0, 2].map(|frame| sandbox.image(&format!("f/{frame}.png"))[(4, 4)][0]), [255, 0]);
}
