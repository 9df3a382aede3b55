//! What a desktop expects of the windows: scrolling, an icon, a display that stays awake, and an orderly end.

use std::time::Duration;

use x11rb::protocol::xproto::{AtomEnum, Blanking, ConnectionExt, Exposures};

use crate::driver::{Studio, eventually};
use crate::{LOOP, opened};

#[test]
fn the_viewport_and_the_timeline_pan_sideways_and_zoom_about_the_pointer() {
    let studio = opened();
    let [left, top, ..] = studio.place("Frame").map(f64::round);
    for (name, pointer) in
        [("Frame", [left + 20.0, top + 20.0]), ("Frames 0 to 100", studio.at_frame(6, "Time"))]
    {
        let span = || {
            let [left, _, right, _] = studio.place(name);
            (left, right - left)
        };
        let (start, width) = span();
        studio.move_to(pointer);
        studio.input(&["click", "7"], 1);
        let (panned, same_width) = span();
        assert!(panned <= start - 49.0 && (same_width - width).abs() < 1.0, "{name}: {start} to {panned}");

        // Windows sends a pinch so.
        studio.input(&["keydown", "ctrl"], 1);
        studio.input(&["click", "4"], 1);
        studio.input(&["keyup", "ctrl"], 1);
        let (zoomed, new_width) = span();
        let drift = zoomed + (pointer[0] - panned) * new_width / width - pointer[0];
        assert!(new_width > 1.1 * width && drift.abs() < 2.0, "{name}: {width} to {new_width}, {drift} off");
    }
}

#[test]
fn the_file_dialog_takes_pasted_paths_and_goes_up_to_the_drives() {
    let studio = opened();
    std::fs::create_dir_all(studio.path("my loops/old")).unwrap();
    studio.press("ctrl+o");
    studio.enter("\"my loops/old/..\"");
    assert!(studio.shows("File old"));
    studio.click("The folder above");
    assert!(studio.shows("File loop.yaml"));
    studio.enter("/");
    studio.click("The folder above");
    assert!(studio.shows("Item /"));
}

#[test]
fn the_window_has_an_icon() {
    let studio = opened();
    let window = studio.run("xdotool", &["search", "--name", "flamereel$"]).trim().parse().unwrap();
    let (server, _) = x11rb::connect(Some(studio.display())).unwrap();
    let name = server.intern_atom(false, b"_NET_WM_ICON").unwrap().reply().unwrap().atom;
    let icon =
        server.get_property(false, window, name, AtomEnum::CARDINAL, 0, 1 << 20).unwrap().reply().unwrap();
    let icon: Vec<u32> = icon.value32().unwrap().collect();
    assert_eq!((&icon[..2], icon.len()), (&[128, 128][..], 2 + 128 * 128));
    assert!(icon.iter().filter(|pixel| pixel.to_be_bytes()[1] > 160).count() > 128 * 128 / 8);
}

#[test]
fn a_show_keeps_the_screen_saver_away() {
    let grey = "flamereel: 1\nsize: [64, 64]\nkeys: [{background: '#808080', camera: {scale: 9}, xforms: {a: {blur: 1}}}]";
    Studio::alone_with(&[("a.yaml", grey)], |mut studio| {
        studio.play("a.yaml");
        let green = studio.light_meter([10, 10]);
        let is_shown = || (100..160).contains(&green());
        eventually("the picture", || is_shown().then_some(()).ok_or(green()));
        // This screen saver covers the screen, where one that blanks it would leave its memory as it is.
        let (server, _) = x11rb::connect(Some(studio.display())).unwrap();
        server.set_screen_saver(3, 0, Blanking::NOT_PREFERRED, Exposures::ALLOWED).unwrap().check().unwrap();
        for _ in 0..50 {
            std::thread::sleep(Duration::from_millis(100));
            assert!(is_shown());
        }
        studio.signal("STOP");
        let has_come = (0..300).any(|_| {
            std::thread::sleep(Duration::from_millis(100));
            !is_shown()
        });
        studio.kill();
        assert!(has_come, "the screen saver does not come even when the show is stopped");
    });
}

#[test]
fn a_show_that_the_system_ends_finishes_its_recording() {
    let mut studio = Studio::with(&[("a.yaml", LOOP)]);
    studio.play("a.yaml --record take.yaml");
    studio.signal("TERM");
    assert!(studio.ended_well());
    assert!(studio.said("recorded to ").starts_with("take.yaml"));
    studio.flamereel("info take.yaml");
}

#[test]
fn without_egl_a_render_reaches_opengl_through_glx() {
    let flame = "flamereel: 1\nsize: [48, 32]\nkeys: [{xforms: {a: {julia: 1, affine: {x: 0.3}}}, camera: {scale: 12}}]";
    let studio = Studio::with(&[("a.yaml", flame)]);
    studio.flamereel("render a.yaml -o egl.png --backend gl --strict");
    let without_egl = |version: &str| {
        let mut command = studio.command(env!("CARGO_BIN_EXE_flamereel"));
        command.args("render a.yaml -o glx.png --backend gl --strict".split(' '));
        command.env("__EGL_VENDOR_LIBRARY_FILENAMES", "none").env("MESA_GL_VERSION_OVERRIDE", version);
        let output = command.output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    // The X server reports a context that is refused as an error, which must not end the program.
    let (code, said) = without_egl("3.3");
    assert!(code == Some(1) && said.contains("it has OpenGL 3.3"), "{said}");
    let (code, said) = without_egl("4.5");
    assert!(code == Some(0) && said.contains("on OpenGL ("), "{said}");
    let [egl, glx] = ["egl.png", "glx.png"].map(|name| image::open(studio.path(name)).unwrap());
    assert!(egl == glx);
}
