//! Right-click menus, and the dialogs.

use crate::driver::Studio;
use crate::{LOOP, assert_near, opened, saved};

#[test]
fn xforms_are_turned_linked_given_other_variations_and_copied_to_another_flame() {
    let studio = opened();
    studio.choose("Triangle a Move", "Turn 90° clockwise");
    assert_near(&saved(&studio, 0, "coefs")[..4], &[0.0, 0.8, -0.8, 0.0]);
    studio.choose("Xform b", "Add a linked xform…");
    studio.enter("julian");
    assert_near(&[saved(&studio, 0, "julian"), saved(&studio, 0, "julian_power")].concat(), &[1.0, 6.0]);
    studio.choose("xforms.x1.julian.power", "Copy");
    studio.choose("xforms.x1.julian.dist", "Paste");
    studio.choose("xforms.x1.julian.power", "Reset");
    assert_near(&[saved(&studio, 0, "julian_power"), saved(&studio, 0, "julian_dist")].concat(), &[1.0, 6.0]);
    studio.click("Hide a");
    assert!(!studio.state().unsaved);

    studio.choose("Xform a", "Copy the xform");
    studio.press("ctrl+n");
    studio.choose("Xform x1", "Paste xforms");
    assert!(studio.shows("Xform x4") && studio.shows("xforms.x4.spherical"));
}

#[test]
fn a_palette_is_adjusted_from_what_it_was() {
    let studio = opened();
    studio.click("Palette");
    studio.fill("Saturation", "0");
    assert_near(&saved(&studio, 0, "rgb")[..3], &[255.0; 3]);
    studio.fill("Saturation", "1");
    studio.fill("Hue", "120");
    assert_near(&saved(&studio, 0, "rgb")[..3], &[32.0, 255.0, 128.0]);
}

#[test]
fn a_canvas_preset_fills_or_fits_in_every_key() {
    let studio = opened();
    studio.click("Canvas");
    studio.click("Portrait");
    studio.click("Square");
    assert_near(&[0, 12].map(|frame| saved(&studio, frame, "scale")[0]), &[480.0; 2]);
    studio.click("Fits inside");
    assert_near(
        &[saved(&studio, 12, "scale"), saved(&studio, 12, "size")].concat(),
        &[270.0, 1080.0, 1080.0],
    );
}

#[test]
fn a_3d_flame_is_orbited_and_focused_with_the_mouse() {
    let disc =
        "flamereel: 1\nsize: [160, 90]\nkeys: [{quality: 5, camera: {scale: 40}, xforms: {a: {blur: 1}}}]";
    let mut studio = Studio::with(&[("loop.yaml", disc)]);
    studio.start(&["loop.yaml"]);
    studio.click("3D");
    let [x, y] = studio.middle("Frame");
    studio.drag([x, y + 75.0], [x, y - 75.0]);
    studio.click_at([x, (y + 0.25 * crate::unit(&studio)).round()]);
    let status = studio.state().status;
    let depth: f64 = status.strip_prefix("The focus is at a depth of ").unwrap()[..4].parse().unwrap();
    assert!((depth - 0.25 * 3_f64.sqrt()).abs() < 0.05, "{status}");
}

#[test]
fn recorded_keys_are_simplified_from_the_list_of_commands_and_curves_are_shown_together() {
    let ramp =
        Vec::from_iter((0..=12).map(|time| format!("[{time}, {}, linear]", 100 + 10 * time))).join(", ");
    let tracks = format!("{LOOP}tracks: {{camera.rotate: [{ramp}], camera.x: [[0, 0], [6, 0.5]]}}");
    let mut studio = Studio::with(&[("loop.yaml", &tracks.replace("loop: true", ""))]);
    studio.start(&["loop.yaml"]);
    studio.command_named("simpl");
    assert_eq!(studio.state().keys, [0.0, 12.0, 0.0, 12.0, 0.0, 6.0]);
    studio.click("Curves");
    let rise = |from: &str, to: &str| studio.middle(from)[1] - studio.middle(to)[1];
    let rises =
        || [rise("camera.rotate key 0", "camera.rotate key 12"), rise("camera.x key 0", "camera.x key 6")];
    assert!(rises()[0] > 30.0 && rises()[1] < 2.0);
    studio.click("Normalise");
    assert_eq!(rises()[0], rises()[1]);
    studio.choose("Lane camera.x", "Reset: remove the track");
    assert_eq!(studio.state().keys, [0.0, 12.0, 0.0, 12.0]);
}

#[test]
fn the_file_dialog_lists_by_kind_makes_folders_and_goes_to_drives() {
    let studio = opened();
    std::fs::write(studio.path("notes.txt"), "").unwrap();
    studio.press("ctrl+shift+s");
    assert!(studio.shows("File loop.yaml") && !studio.shows("File notes.txt"));
    studio.click("Kind of file");
    studio.click("Kind of file: All files");
    assert!(studio.shows("File notes.txt"));
    studio.click("New folder");
    studio.enter("takes");
    studio.enter("second");
    assert!(studio.path("takes/second.yaml").exists());
    studio.press("ctrl+o");
    studio.click("Drives");
    studio.click("Item /");
    assert!(studio.shows("File etc"));
}

#[test]
fn a_warning_about_a_file_is_one_line_that_says_whether_the_picture_is_affected() {
    let flame = |settings: &str, variations: &str| {
        format!(
            "<flame size='64 64' {settings}><xform weight='1' linear='1' {variations} coefs='.5 0 0 .5 0 0'/><color index='0' rgb='9 9 9'/></flame>"
        )
    };
    let cases = [
        (flame("passes='3'", "odd='1' even='1'"), "a.flame: the picture is affected (odd, even, passes)"),
        (flame("passes='3'", ""), "a.flame: the picture is not affected (passes)"),
    ];
    for (text, warning) in cases {
        let mut studio = Studio::with(&[("a.flame", &text)]);
        studio.start(&["a.flame"]);
        assert_eq!(studio.state().problems, [warning]);
    }
}
