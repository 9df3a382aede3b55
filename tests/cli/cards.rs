//! Graphics cards: listing and choosing them, `doctor`, and a driver that lets the program down.

use crate::{FLAME, Sandbox};

/// With the first, Mesa saves each shader in a folder. With the second, it takes what is there in the shader's place.
const SAVED: [(&str, &str); 1] = [("MESA_SHADER_DUMP_PATH", "shaders")];
const CHANGED: [(&str, &str); 2] =
    [("MESA_SHADER_READ_PATH", "shaders"), ("MESA_SHADER_CACHE_DISABLE", "true")];

/// Runs a command once to get its shaders, and changes those of the chaos game.
fn with_changed_shader(sandbox: &Sandbox, line: &str, old: &str, new: &str) -> crate::Outcome {
    std::fs::create_dir_all(sandbox.path("shaders")).unwrap();
    assert_eq!(sandbox.run_with(line, &SAVED).code, 0);
    let files = sandbox.list("shaders").into_iter().map(|name| format!("shaders/{name}"));
    let games = Vec::from_iter(files.filter(|file| sandbox.text(file).contains(old)));
    assert!(!games.is_empty());
    games.iter().for_each(|file| sandbox.write(file, &sandbox.text(file).replace(old, new)));
    sandbox.run_with(line, &CHANGED)
}

#[test]
fn a_render_finishes_when_the_driver_rejects_a_shader_and_says_so() {
    let sandbox = Sandbox::with("a.flame", FLAME);
    let outcome = with_changed_shader(
        &sandbox,
        "render a.flame -o gl.png --backend gl",
        "apply_xform(uint",
        "nonsense(",
    );
    let warnings = Vec::from_iter(outcome.stderr.lines().filter(|line| line.starts_with("warning: ")));
    assert!(outcome.code == 0 && warnings.len() == 1, "{}", outcome.stderr);
    assert!(warnings[0].contains("rejected a shader") && warnings[0].contains("the CPU renders"));
    sandbox.succeed("render a.flame -o cpu.png --backend cpu");
    assert!(sandbox.image("gl.png") == sandbox.image("cpu.png"));

    let strict = sandbox.run_with("render a.flame -o no.png --backend gl --strict", &CHANGED);
    assert!(
        strict.code == 1 && strict.stderr.contains("rejected a shader") && !sandbox.path("no.png").exists()
    );
    let rejects_all = sandbox.run_with(
        "render a.flame -o all.png --backend gl",
        &[("MESA_GLSL_VERSION_OVERRIDE", "330"), ("MESA_GL_VERSION_OVERRIDE", "4.5")],
    );
    assert!(
        rejects_all.stderr.contains("is passed over: the graphics card rejected a shader"),
        "{}",
        rejects_all.stderr
    );
    assert!(sandbox.image("all.png") == sandbox.image("cpu.png"));
}

#[test]
fn doctor_checks_each_back_end_and_notices_one_that_is_wrong() {
    let sandbox = Sandbox::with("notes.txt", "");
    let report = sandbox.succeed("doctor").stdout;
    let ffmpeg = String::from_utf8(sandbox.ask("ffmpeg", "-version")).unwrap();
    let facts = [
        &format!("flamereel: {} for {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS),
        &format!("\nffmpeg: {}\n", ffmpeg.split(' ').nth(2).unwrap()),
        "\nprocessor: ",
        "\ngraphics card 1: ",
        "\nchecks on the CPU\n  ok: a flame",
        "\nchecks on llvmpipe",
    ];
    assert!(
        facts.iter().all(|fact| report.contains(fact)) && report.ends_with("all checks passed\n"),
        "{report}"
    );

    let outcome =
        with_changed_shader(&sandbox, "doctor", "sums[at + 1u], levels.g", "sums[at + 1u], levels.r");
    assert!(outcome.code == 1 && outcome.stdout.contains("  FAILED: a flame"), "{}", outcome.stdout);
    assert!(outcome.stdout.contains("checks on the CPU\n  ok: a flame"));

    let bare = sandbox.run_with(
        "doctor",
        &[("__EGL_VENDOR_LIBRARY_FILENAMES", "none"), ("DISPLAY", ""), ("FLAMEREEL_FFMPEG", "absent")],
    );
    let lines =
        ["graphics card: none, since", "ffmpeg: cannot be started", "variable: FLAMEREEL_FFMPEG=absent"];
    assert!(bare.code == 0 && lines.iter().all(|line| bare.stdout.contains(line)), "{}", bare.stdout);
}

#[test]
fn devices_says_why_a_card_is_passed_over() {
    let sandbox = Sandbox::with("a.flame", FLAME);
    let line_of = |variables: &[(&str, &str)]| {
        let listed = sandbox.run_with("devices", variables).stdout;
        listed
            .lines()
            .find(|line| line.starts_with("graphics card ") && line.contains("llvmpipe"))
            .expect(&listed)
            .to_owned()
    };
    assert!(line_of(&[]).contains("passed over, since it is software"));
    let old = [("MESA_GL_VERSION_OVERRIDE", "3.3")];
    assert!(line_of(&old).ends_with("passed over, since it has OpenGL 3.3, and rendering needs 4.3"));
    let refused = sandbox.run_with("render a.flame -o x.png --backend gl", &old);
    assert!(refused.code == 1 && refused.stderr.contains("it has OpenGL 3.3"), "{}", refused.stderr);
}

#[test]
fn a_card_is_chosen_by_a_flag_or_a_variable() {
    let sandbox = Sandbox::with("a.flame", FLAME);
    let render = "render a.flame -o x.png";
    assert!(sandbox.succeed(&format!("{render} --gpu LLVM")).stderr.contains("on OpenGL (llvmpipe"));
    let usual = [("FLAMEREEL_GPU", "llvmpipe")];
    assert!(sandbox.run_with(render, &usual).stderr.contains("on OpenGL (llvmpipe"));
    assert!(sandbox.run_with(&format!("{render} --backend cpu"), &usual).stderr.contains("on the CPU"));
    sandbox.fail(
        &format!("{render} --gpu voodoo"),
        1,
        "no graphics card is called `voodoo`; `flamereel devices` lists",
    );
    sandbox.fail(&format!("{render} --gpu 1 --backend cpu"), 2, "--gpu chooses a card");
}
