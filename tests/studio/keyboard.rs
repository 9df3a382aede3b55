//! Shortcuts, and typing into fields.

use crate::{assert_near, opened, saved};

#[test]
fn saving_and_quitting_work_while_a_field_or_a_list_is_open() {
    let mut studio = opened();
    studio.click("xforms.a.weight");
    studio.input(&["type", "2.5"], 6);
    studio.press("ctrl+s");
    assert!(studio.read("loop.yaml").contains("weight: 2.5") && !studio.state().unsaved);
    studio.fill("xforms.a.weight", "3");
    studio.click("Looping");
    studio.press("ctrl+s");
    assert!(studio.read("loop.yaml").contains("weight: 3"));
    studio.press("ctrl+o");
    studio.run("xdotool", &["key", "ctrl+q"]);
    assert!(studio.ended_well());
}

#[test]
fn shortcuts_work_in_a_layout_with_no_latin_letters() {
    let studio = opened();
    studio.fill("xforms.a.weight", "3");
    studio.click_at(studio.at_frame(6, "Time"));
    studio.run("setxkbmap", &["ru"]);
    // These are the codes of the keys that are K and S on a US keyboard.
    studio.press("45");
    assert_eq!(studio.state().keys, [0.0, 6.0, 12.0]);
    studio.press("ctrl+39");
    assert!(studio.read("loop.yaml").contains("weight: 3"));
}

#[test]
fn a_field_takes_arithmetic_and_times_and_refuses_the_rest() {
    let studio = opened();
    studio.fill("xforms.a.weight", "360/8");
    studio.fill("Length", "10s");
    studio.fill("xforms.a.weight", "7 dwarfs");
    assert!(studio.state().problems[0].contains("`7 dwarfs` cannot be read"));
    studio.click("xforms.a.weight");
    studio.input(&["type", "9"], 2);
    studio.press("Escape");
    assert_near(&saved(&studio, 0, "weight"), &[45.0, 1.0]);
    assert!(studio.read("loop.yaml").contains("frames: 300"));
}

#[test]
fn the_console_keeps_the_keyboard_after_a_line() {
    let studio = opened();
    studio.click_at(studio.at_frame(6, "Time"));
    ["Console", "Console line"].into_iter().for_each(|name| studio.click(name));
    // K would set a key.
    studio.input(&["key", "--delay", "0", "3", "minus", "1", "Return", "k", "k"], 12);
    studio.wait("the first line", |state| !state.busy && state.console.contains(&"2".to_owned()));
    studio.press("Return");
    let state = studio.wait("the second line", |state| !state.busy);
    assert!(state.keys == [0.0, 12.0] && state.console.contains(&"kk".to_owned()), "{state:?}");
}
