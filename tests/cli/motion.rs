//! `check`, `sequence` and breeding.

use super::*;

/// `CLIP`'s first key alone, for 40 frames, with more fields.
fn still_with(fields: &str) -> String {
    format!("{}frames: 40\n{fields}\n", &CLIP[..CLIP.find("  - {time").unwrap()])
}

#[test]
fn check_names_the_frame_and_the_parameter() {
    let cases = [
        (
            "tracks: {tone.gamma: [[16, 4, linear], [17, 1.5]], camera.rotate: [[0, 0], [40, 20]]}",
            "frame 17: jump",
            "tone.gamma",
        ),
        (
            "loop: true\ntracks: {xforms.a.spherical: [[0, 0.7], [39.5, 2, hold]]}",
            "frame 0: loop seam",
            "xforms.a.spherical",
        ),
        ("tracks: {camera.x: [[0, 0, cubic-in], [39, 400]]}", "to 39: the flame leaves the view", "camera.x"),
        (
            "tracks: {camera.scale: [[0, 24], [20, 0.5], [25, 0.5], [39, 24]]}",
            ": nearly empty",
            "camera.scale",
        ),
    ];
    for (fields, finding, cause) in cases {
        let outcome = Sandbox::with("a.yaml", &still_with(fields)).run("check a.yaml");
        let found = outcome
            .stdout
            .lines()
            .any(|line| line.contains(finding) && line.ends_with(&format!("; see {cause}")));
        assert!(outcome.code == 1 && found, "{fields}: {}{}", outcome.stdout, outcome.stderr);
    }
}

#[test]
fn check_passes_a_sound_clip_unless_it_is_meant_to_loop() {
    let sandbox = Sandbox::with("a.yaml", &still_with("tracks: {camera.rotate: [[0, 0], [40, 90]]}"));
    assert_eq!(sandbox.succeed("check a.yaml").stdout, "no seams, jumps or empty frames\n");
    let outcome = sandbox.run("check a.yaml --loop");
    assert!(outcome.code == 1 && outcome.stdout.contains("loop seam"), "{}", outcome.stdout);
}

#[test]
fn check_passes_a_cut_or_a_fade_that_the_project_asks_for() {
    for fields in [
        "tracks: {tone.gamma: [[0, 4, hold], [17, 1.5]], camera.rotate: [[0, 0], [40, 20]]}",
        "tracks: {tone.brightness: [[0, 4], [20, 0], [25, 0], [39, 4]]}",
        "tracks: {tone.brightness: [[0, 0], [10, 4], [30, 4], [39, 0]]}",
        "loop: true\nmodulators: [{path: camera.x, wave: saw, amount: 0.5}]",
        "loop: true\ntracks: {camera.x: [[0, 0, hold], [20, 0.5, hold]]}",
    ] {
        Sandbox::with("a.yaml", &still_with(fields)).succeed("check a.yaml");
    }
    let to_fractal = CLIP.replace(
        "name: second, xforms: {a: {affine: {rotate: 150}}}",
        "inherit: false, camera: {scale: 30}, fractal: {name: julia}",
    );
    Sandbox::with("a.yaml", &to_fractal).succeed("check a.yaml");
}

#[test]
fn check_gives_advice_that_fails_only_with_strict() {
    let hill = |path: &str, amount: f64| {
        still_with(&format!("loop: true\nmodulators: [{{path: {path}, wave: hill, amount: {amount}}}]"))
    };
    let sudden = CLIP
        .replace("time: 12", "time: 40")
        .replace("name: first", "morph: {ease: expo-in-out}")
        .replace("rotate: 150", "rotate: 35");
    for (project, advice) in [
        (hill("xforms.a.gaussian_blur", 1.5).replace("julia: 1,", "julia: 1, weight: 0.3,"), ": fog"),
        (hill("tone.brightness", 60.0), ": glare"),
        (sudden, ": an uneven pace"),
        (hill("xforms.a.affine.x", 0.001), "frames 0 to 39: the loop does not move"),
    ] {
        let sandbox = Sandbox::with("a.yaml", &project);
        assert!(sandbox.succeed("check a.yaml").stderr.contains(advice), "{advice}");
        sandbox.fail("check a.yaml --strict", 1, advice);
    }
}

#[test]
fn sequence_warns_when_nothing_moves() {
    let sandbox = Sandbox::with("moving.flam3", FLAME);
    sandbox.write("round.flam3", &FLAME.replace("julia=", "blur="));
    let said = sandbox.succeed("sequence moving.flam3 round.flam3 -o a.yaml --strict").stderr;
    assert!(said.contains("round.flam3: nothing moves") && !said.contains("moving.flam3"), "{said}");
}

/// The deep zoom is no loop, and its 2,400 frames would take minutes.
#[test]
fn every_example_passes_check() {
    let sandbox = Sandbox::with("a.yaml", "");
    for folder in ["projects", "projects/classics", "projects/formula"] {
        for path in repository(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file() && !path.ends_with("deep-zoom.yaml"))
        {
            std::fs::copy(&path, sandbox.path("a.yaml")).unwrap();
            let outcome = sandbox.run("check a.yaml --strict");
            assert_eq!(outcome.code, 0, "{}: {}", path.display(), outcome.stdout);
        }
    }
}

#[test]
fn a_sequence_is_a_few_keys_that_close_without_a_seam() {
    let sandbox = Sandbox::with("a.flam3", FLAME);
    sandbox.succeed("random -o b.flam3 --seed 4");
    sandbox.succeed("random -o c.flam3 --seed 9");
    sandbox.write(
        "batch.flame",
        &String::from_utf8([sandbox.read("b.flam3"), sandbox.read("c.flam3")].concat()).unwrap(),
    );
    sandbox.succeed("sequence batch.flame a.flam3 -o loop.yaml --hold 40 --morph 30");
    let info: serde_json::Value = sandbox.succeed("info loop.yaml --json").stdout.parse().unwrap();
    assert_eq!((info["frames"].as_u64(), info["flames"].as_array().unwrap().len()), (Some(210), 6));
    for frames in ["208-210", "1"] {
        sandbox
            .succeed(&format!("render loop.yaml -o ###.png --frames {frames} --size 128x72 --backend cpu"));
    }
    let frames = ["208", "209", "210", "001"].map(|name| sandbox.image(&format!("{name}.png")));
    let [before, seam, after] = [0, 1, 2].map(|at| distance(&frames[at], &frames[at + 1]));
    assert!(seam > 0.0 && seam < 1.5 * before.max(after), "{before} {seam} {after}");
}

#[test]
fn breeding_is_seeded() {
    let sandbox = Sandbox::with("a.flam3", FLAME);
    sandbox.succeed("random -o mother.yaml --seed 1");
    sandbox.succeed("random -o father.flam3 --seed 2");
    for command in ["random", "mutate mother.yaml", "cross mother.yaml father.flam3"] {
        for (name, seed) in [("one", 7), ("same", 7), ("other", 8)] {
            sandbox.succeed(&format!("{command} -o {name}.yaml --seed {seed}"));
        }
        assert!(
            sandbox.read("one.yaml") == sandbox.read("same.yaml")
                && sandbox.read("one.yaml") != sandbox.read("other.yaml")
        );
        sandbox.succeed("check one.yaml --strict");
    }
}

#[test]
fn listed_and_generated_palettes_can_be_pasted_into_a_key() {
    let sandbox = Sandbox::with("a.yaml", "");
    let name = sandbox.succeed("palettes").stdout.lines().last().unwrap().to_owned();
    for line in [format!("palette: {name}"), sandbox.succeed("palettes --generate --seed 3").stdout] {
        sandbox.write("a.yaml", &CLIP.replace("palette: ['#ff8020', '#2080ff']", line.trim()));
        sandbox.succeed("info a.yaml");
    }
}

#[test]
fn flowing_grain_makes_a_slow_loop_a_smaller_gif() {
    let sandbox = Sandbox::with("a.yaml", "");
    let [flowing, fresh] = ["flowing", "fresh"].map(|grain| {
        let sway = "modulators: [{path: xforms.b.color, wave: sine, amount: 0.02}]";
        sandbox.write("a.yaml", &still_with(&format!("loop: true\ngrain: {grain}\n{sway}")));
        sandbox.succeed("render a.yaml -o a.gif --backend cpu");
        sandbox.read("a.gif").len()
    });
    assert!(2 * flowing < fresh, "{flowing} {fresh}");
}

#[test]
fn the_shutter_never_crosses_a_cut_or_a_held_step() {
    let start = "flamereel: 1\nsize: [64, 32]\nframes: 8\nkeys:
  - {camera: {scale: 16}, shutter: {width: 2}, estimator: {radius: 0}, morph: {ease: hold}, xforms: {a: {blur: 0.5, post: {x: -1}}}}\n";
    let moves = [
        "  - {time: 4, xforms: {a: {post: {x: 1}}}}",
        "tracks: {xforms.a.post.x: [[0, -1, hold], [4, 1, hold]]}",
    ];
    for (jump, looping) in moves.into_iter().flat_map(|jump| [(jump, false), (jump, true)]) {
        let sandbox = Sandbox::with(
            "p.yaml",
            &format!("{start}{}\nloop: {looping}", jump.replace("4, x", "4, morph: {ease: hold}, x")),
        );
        sandbox.succeed("render p.yaml -o f/#.png");
        for frame in 0..8 {
            let picture = sandbox.image(&format!("f/{frame}.png"));
            let lit = [16, 48].map(|x| picture[(x, 16)][0] > 0);
            assert_eq!(lit, [frame < 4, frame >= 4], "frame {frame} of {jump}, looping {looping}");
        }
    }
}
