use std::process::Command;

use crate::driver::{Studio, eventually};
use crate::{LOOP, assert_near, opened, saved, settings};

const FLAME: &str = r#"<flame name="guest" size="320 180" scale="50" gamma="1.75">
  <xform weight="1" color="0" julia="1" coefs="1 0 0 1 0.3 0"/>
  <color index="0" rgb="255 128 0"/>
</flame>"#;

#[test]
fn an_edit_is_recovered_after_a_crash() {
    let mut studio = opened();
    studio.fill("xforms.a.weight", "2.5");
    studio.wait("the autosave", |state| state.unsaved && state.autosaved);
    studio.kill();
    assert_eq!(studio.read("loop.yaml"), LOOP);

    // Putting off the answer loses nothing, and nor does a second crash.
    for answer in ["Not now", "Recover", "Recover"] {
        studio.kill();
        studio.start(&["loop.yaml"]);
        studio.click(answer);
    }
    assert_eq!(studio.state().title, "loop* - flamereel");
    assert_near(&saved(&studio, 0, "weight"), &[2.5, 1.0]);
    studio.wait("the autosave's removal", |state| state.autosaved);
    assert_eq!(studio.path("home/autosave").read_dir().unwrap().count(), 0);
}

#[test]
fn unsaved_work_is_discarded_only_when_the_user_says_so() {
    let commented = format!("# my notes\n{LOOP}");
    let mut studio = Studio::with(&[("loop.yaml", &commented)]);
    studio.start(&["loop.yaml"]);
    studio.fill("xforms.a.weight", "3");
    studio.press("ctrl+n");
    studio.click("Cancel");
    assert_eq!(studio.state().title, "loop* - flamereel");
    studio.click("Example tide");
    studio.click("Save");
    assert_eq!(studio.state().title, "tide - flamereel");
    assert!(studio.read("loop.yaml").contains("weight: 3") && studio.read("loop.yaml.bak") == commented);

    studio.press("ctrl+s");
    studio.enter("loop");
    assert!(studio.shows("Replace"));
    studio.enter("gasket");
    assert_eq!(studio.state().title, "gasket - flamereel");
    ["Menu File", "Menu Open recent", "Recent 1"].into_iter().for_each(|name| studio.click(name));
    studio.fill("xforms.a.weight", "4");
    studio.press("ctrl+q");
    studio.last_click("Discard");
    assert!(studio.ended_well() && studio.read("loop.yaml").contains("weight: 3"));
    assert_eq!(studio.path("home/autosave").read_dir().unwrap().count(), 0);
    assert_eq!(settings(&studio)["recent"].as_array().unwrap().len(), 2);
}

#[test]
fn flames_are_swapped_with_other_programs_as_xml() {
    let studio = opened();
    studio.press("ctrl+c");
    assert!(studio.clipboard().starts_with("<flame") && studio.clipboard().contains("spherical=\"0.7\""));
    let _offer = studio.offer(FLAME);
    studio.click_at(studio.at_frame(18, "Time"));
    studio.press("ctrl+v");
    assert_near(&[saved(&studio, 18, "gamma"), saved(&studio, 18, "scale")].concat(), &[1.75, 25.0]);
    let _offer = studio.offer("<flame size='1 2'>\n<xform coefs='x'/></flame>");
    studio.press("ctrl+v");
    let state = studio.state();
    assert!(state.problems[0].starts_with("the clipboard:2: ") && !state.unsaved, "{state:?}");
}

#[test]
fn errors_appear_in_the_window_and_a_batch_in_the_grid() {
    let batch = format!("<flames>{FLAME}{}</flames>", FLAME.replace("guest", "other"));
    let mut studio = Studio::with(&[("bad.yaml", "flamereel: 1\nsise: [1, 1]\n"), ("batch.flame", &batch)]);
    studio.start(&["bad.yaml"]);
    assert!(studio.state().problems[0].starts_with("bad.yaml:2: "));
    studio.click("Dismiss");
    studio.press("ctrl+o");
    studio.enter("batch.flame");
    studio.click("Candidate 1");
    studio.click("Add to loop");
    studio.wait("the morph", |state| state.undo.as_deref() == Some("Add a flame"));
    // Saving asks for a name, and leaves the batch alone.
    studio.press("ctrl+s");
    studio.press("Return");
    assert!(studio.read("batch.yaml").contains("name: other") && studio.read("batch.flame") == batch);
}

#[test]
fn make_it_loop_offers_moving_takes_and_can_be_cancelled_or_undone() {
    let mut studio = Studio::with(&[("a.flame", FLAME)]);
    studio.start(&["a.flame"]);
    studio.click("Make it loop");
    studio.click("Cancel");
    assert!(studio.state().takes.is_none() && !studio.state().unsaved);
    studio.click("Make it loop");
    studio.wait("two takes", |state| state.takes >= Some(2));
    let tile = studio.place("Take 1").map(|at| at as u32);
    let first = studio.screenshot(tile);
    eventually("its motion", || (studio.screenshot(tile) != first).then_some(()).ok_or(()));
    studio.click("Take 1");
    studio.click("More like this");
    studio.wait("one like it", |state| state.takes >= Some(2));
    studio.click("Take 1");
    studio.click("Use this take");
    studio.wait("the loop", |state| state.playing && state.status.starts_with("Make it loop: the loop "));
    studio.press("ctrl+s");
    studio.press("Return");
    assert!(studio.read("a.yaml").contains("modulators:"));
    studio.press("ctrl+z");
    assert_eq!(studio.state().undo, None);
}

#[test]
fn with_no_display_the_message_points_to_render() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_flamereel"));
    let output = command
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("WAYLAND_SOCKET")
        .output()
        .unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1) && message.contains("flamereel render") && !message.contains(".rs"),
        "{message}"
    );
}

#[test]
fn a_trial_is_not_lost_to_escape_a_crash_or_quitting() {
    let mut studio = opened();
    studio.click_at(studio.at_frame(6, "Time"));
    studio.fill("xforms.a.weight", "3");
    studio.press("ctrl+e");
    studio.press("Escape");
    studio.click("Menu File");
    studio.press("Escape");
    assert!(studio.state().trial && !studio.shows("Start the export") && !studio.shows("Item New"));
    studio.wait("the autosave", |state| state.autosaved);
    let copy =
        studio.path("home/autosave").read_dir().unwrap().next().unwrap().unwrap().path().join("project.yaml");
    assert!(std::fs::read_to_string(copy).unwrap().contains("weight: 3"));
    studio.press("ctrl+q");
    studio.last_click("Save");
    assert!(studio.ended_well() && studio.read("loop.yaml").contains("weight: 3"));
}

#[test]
fn the_settings_and_the_autosave_of_every_released_format_are_read() {
    let settings_of_1 = include_str!("../fixtures/1/home/settings.json");
    let mut studio = Studio::with(&[]);
    std::fs::create_dir_all(studio.path("home/autosave/work-1")).unwrap();
    std::fs::write(studio.path("home/settings.json"), settings_of_1).unwrap();
    std::fs::write(
        studio.path("home/autosave/work-1/project.yaml"),
        include_str!("../fixtures/1/home/autosave/project.yaml"),
    )
    .unwrap();
    studio.start(&[]);
    studio.click("Recover");
    let state = studio.state();
    assert!(
        state.title == "spiral* - flamereel" && state.keys == [0.0, 30.0, 75.0] && state.problems.is_empty()
    );
    studio.press("s");
    eventually("the settings", || (settings(&studio)["snap"] == false).then_some(()).ok_or(()));
    let (old, new): (serde_json::Value, _) =
        (serde_json::from_str(settings_of_1).unwrap(), settings(&studio));
    assert!(["scale", "auto_key", "ruler", "recent"].iter().all(|name| old[name] == new[name]), "{new}");
}

#[test]
fn the_settings_of_a_newer_version_are_left_alone() {
    let (mut studio, newer) = (Studio::with(&[("loop.yaml", LOOP)]), r#"{"format": 99, "snap": "always"}"#);
    std::fs::create_dir_all(studio.path("home")).unwrap();
    std::fs::write(studio.path("home/settings.json"), newer).unwrap();
    studio.start(&["loop.yaml"]);
    assert!(studio.state().problems[0].contains("settings.json: a newer flamereel wrote it"));
    studio.click("Menu File");
    studio.last_click("Item Quit");
    assert!(studio.ended_well() && studio.read("home/settings.json") == newer);
}

#[test]
fn a_change_outside_is_not_saved_over_unasked() {
    let (mut studio, outside) = (opened(), LOOP.replace("quality: 20", "quality: 77"));
    std::fs::write(studio.path("loop.yaml"), &outside).unwrap();
    studio.fill("xforms.a.weight", "3");
    studio.press("ctrl+s");
    assert_eq!(studio.read("loop.yaml"), outside);
    studio.click("Cancel");
    assert!(studio.state().unsaved);
    studio.press("ctrl+s");
    studio.click("Replace it");
    assert!(studio.read("loop.yaml").contains("weight: 3") && studio.read("loop.yaml.bak") == outside);

    // Its own save is no such change, and the question comes on the way out too.
    studio.fill("xforms.a.weight", "4");
    assert_near(&saved(&studio, 0, "weight"), &[4.0, 1.0]);
    std::fs::write(studio.path("loop.yaml"), &outside).unwrap();
    studio.fill("xforms.a.weight", "5");
    studio.press("ctrl+q");
    ["Save", "Save under another name"].into_iter().for_each(|name| studio.click(name));
    studio.run("xdotool", &["key", "m", "i", "n", "e", "Return"]);
    assert!(
        studio.ended_well()
            && studio.read("mine.yaml").contains("weight: 5")
            && studio.read("loop.yaml") == outside
    );
}

#[test]
fn a_files_warnings_leave_with_it_and_its_batch_outlasts_breeding() {
    let batch = format!("<flames>{FLAME}{}</flames>", FLAME.replace("guest", "other"));
    let odd = FLAME.replace("julia", "no_such");
    let mut studio = Studio::with(&[("odd.flame", &odd), ("batch.flame", &batch)]);
    studio.start(&["odd.flame"]);
    assert!(studio.state().problems[0].contains("no_such"));
    studio.press("ctrl+o");
    studio.enter("batch.flame");
    assert!(studio.state().problems.is_empty());
    studio.click("Breed");
    studio.wait("the children", |state| !state.busy);
    studio.move_to(studio.middle("Candidate 0"));
    studio.input(&["click", "--repeat", "20", "--delay", "0", "5"], 20);
    studio.click("Candidate 13");
    studio.click("Add to loop");
    studio.wait("the morph", |state| state.undo.as_deref() == Some("Add a flame"));
    studio.press("ctrl+s");
    studio.press("Return");
    assert!(studio.read("batch.yaml").contains("name: other"));
}

#[test]
fn a_project_of_clips_is_opened_shown_edited_and_saved_whole() {
    let project = "flamereel: 2\nsize: [320, 180]\nposter: 10\nmarkers: {turn: 5}\neffects: {fade: 0}\nclips:
  red: {color: '#ff0000', length: 5}
  blue: {color: '#0000ff', length: 20, enter: {dissolve: 10}}
  flame: {file: loop.yaml, row: 2, scale: 0.2, position: [0.35, 0.35], blend: add}";
    for backend in ["cpu", "gl"] {
        let mut studio = Studio::with(&[("loop.yaml", LOOP), ("a.yaml", project)]);
        studio.flamereel("convert a.yaml -o before.yaml");
        studio.start(&["a.yaml", "--backend", backend]);
        let [x, y] = studio.middle("Frame").map(|place| place as u32);
        eventually("the dissolve", || {
            let seen = studio.screenshot([x, y, x + 1, y + 1])[(0, 0)].0;
            (seen == [188, 0, 188]).then_some(()).ok_or(seen)
        });
        studio.click("Clip flame");
        studio.fill("clips.flame.scale", "0.3");
        studio.press("ctrl+s");
        assert_eq!(studio.read("a.yaml"), studio.read("before.yaml").replace("scale: 0.2", "scale: 0.3"));
        studio.press("space");
        studio.wait("playing", |state| state.frame != 10 && state.problems.is_empty());
    }
}
