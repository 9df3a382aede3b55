use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;

use crate::{assert_near, opened, saved, unit};

#[test]
fn from_opening_a_project_to_an_exported_gif() {
    let studio = opened();
    studio.click_at(studio.at_frame(6, "Time"));
    assert_eq!(studio.state().frame, 6);
    let shift = [66.0, 33.0];
    studio.drag_by("Triangle a Move", shift);
    let state = studio.state();
    assert!(state.trial && !state.unsaved && state.keys == [0.0, 12.0]);
    studio.press("k");
    assert_eq!(studio.state().keys, [0.0, 6.0, 12.0]);

    studio.press("ctrl+z");
    assert_eq!(studio.state().undo.as_deref(), Some("Move a"));
    studio.press("ctrl+z");
    let state = studio.state();
    assert!(state.undo.is_none() && !state.trial && !state.unsaved && state.keys == [0.0, 12.0]);
    studio.press("ctrl+shift+z");
    studio.press("ctrl+y");
    assert_eq!(studio.state().title, "loop* - flamereel");
    let [across, down] = shift.map(|pixels| pixels / unit(&studio));
    assert_near(&saved(&studio, 6, "coefs")[..6], &[0.8, 0.0, 0.0, 0.8, across - 1.2, down - 0.5]);
    assert_near(&saved(&studio, 12, "coefs")[..6], &[0.8, 0.0, 0.0, 0.8, -1.2, -0.5]);

    studio.click("Export");
    studio.click("Start the export");
    studio.wait("the export", |state| state.status.starts_with("Exported"));
    let gif = std::fs::read(studio.path("loop.gif")).unwrap();
    let frames = GifDecoder::new(std::io::Cursor::new(&gif)).unwrap().into_frames().collect_frames().unwrap();
    assert_eq!((frames.len(), frames[0].buffer().dimensions()), (24, (160, 90)));
    assert!(frames[0].buffer() != frames[6].buffer());
    studio.flamereel("render loop.yaml -o rendered.gif");
    assert!(gif == std::fs::read(studio.path("rendered.gif")).unwrap());
}

#[test]
fn an_export_goes_on_behind_the_work_and_can_be_cancelled() {
    let studio = opened();
    studio.press("ctrl+e");
    studio.fill("Export quality", "1000000");
    studio.click("Start the export");
    studio.press("End");
    assert_eq!(studio.state().frame, 23);
    studio.click("Cancel the export");
    studio.wait("the export's end", |state| state.status.contains("cancelled"));
    assert!(!studio.path("loop.gif").exists());
    studio.fill("Export quality", "5");
    studio.click("Format");
    studio.click("Format: MOV video (ProRes 4444)");
    studio.click("Start the export");
    studio.wait("the video", |state| state.status.starts_with("Exported"));
    assert!(studio.path("loop.mov").exists());
}

#[test]
fn exports_are_estimated_kept_as_presets_and_queued() {
    let studio = opened();
    studio.press("ctrl+e");
    studio.click("At most");
    studio.fill("Size limit", "0.05");
    studio.fill("Preset name", "chat");
    studio.click("Save the preset");
    studio.click("Format");
    studio.click("Format: MOV video (HAP Q)");
    studio.click("At most");
    studio.fill("Size 1", "160");
    studio.click("Export fit");
    studio.click("Export fit: Fill the frame, and cut off the rest");
    studio.fill("Preset name", "vj");
    studio.click("Save the preset");

    studio.fill("Time to wait", "30 h");
    studio.wait("the estimate", |state| !state.busy);
    assert!(studio.shows("Estimated time") && studio.shows("Estimated file size"));
    studio.click("Choose the quality");
    studio.fill("Export file", "slow.mov");
    studio.click("Start the export");
    studio.click("Export all presets");
    assert!(studio.shows("Take loop-vj.mov off the queue") && !studio.path("loop-chat.gif").exists());
    studio.click("Cancel the export");
    studio.wait("the queue's end", |state| state.status.contains("loop-vj.mov"));
    studio.press("ctrl+s");
    studio.wait("the save", |state| !state.title.contains('*'));

    for (preset, name) in [("chat", "loop-chat.gif"), ("vj", "loop-vj.mov")] {
        let exported = std::fs::read(studio.path(name)).unwrap();
        std::fs::remove_file(studio.path(name)).unwrap();
        studio.flamereel(&format!("render loop.yaml --preset {preset}"));
        assert!(exported == std::fs::read(studio.path(name)).unwrap(), "{name}");
    }
    assert!((40_000..=50_000).contains(&studio.path("loop-chat.gif").metadata().unwrap().len()));
    assert!(
        studio.read("loop.yaml").contains("codec: hap-q") && studio.read("loop.yaml").contains("fit: fill")
    );
}

#[test]
fn keys_are_moved_boxed_stretched_eased_copied_and_deleted() {
    let studio = opened();
    studio.drag(studio.middle("Genome key 12"), studio.at_frame(8, "Genome key 12"));
    assert_eq!(studio.state().keys, [0.0, 8.0]);
    studio.drag(studio.at_frame(20, "Sheet"), studio.middle("Genome key 0"));
    studio.drag(studio.middle("Stretch right"), studio.at_frame(4, "Stretch right"));
    assert_eq!(studio.state().keys, [0.0, 4.0]);
    studio.click("Easing");
    studio.click("Easing: smooth");
    studio.press("ctrl+c");
    studio.click_at(studio.at_frame(6, "Time"));
    studio.press("ctrl+v");
    assert_eq!(studio.state().keys, [0.0, 4.0, 6.0, 10.0]);
    studio.click("Genome key 4");
    studio.press("Delete");
    assert_eq!(studio.state().keys, [0.0, 6.0, 10.0]);
    studio.press("ctrl+s");
    let text = studio.read("loop.yaml");
    assert!(text.contains("frames: 12") && text.contains("ease: smooth"), "{text}");
}

#[test]
fn a_value_is_keyed_on_a_track_and_its_curve_bent() {
    let studio = opened();
    studio.click("Flame");
    studio.click("Key tone.gamma");
    studio.click("Auto-key");
    studio.click_at(studio.at_frame(10, "Time"));
    studio.fill("tone.gamma", "2,5");
    assert_eq!(studio.state().keys, [0.0, 12.0, 0.0, 10.0]);
    assert_near(&[0, 5, 10].map(|frame| saved(&studio, frame, "gamma")[0]), &[4.0, 3.25, 2.5]);

    studio.click("Curves");
    studio.click("tone.gamma key 10");
    studio.drag_by("Handle 1 0", [0.0, -30.0]);
    assert!(saved(&studio, 5, "gamma")[0] > 3.35 && studio.read("loop.yaml").contains("bezier"));
    studio.click("Modulate camera.rotate");
    studio.click_at([640.0, 710.0]);
    assert_near(&saved(&studio, 6, "rotate"), &[90.0]);
}

#[test]
fn the_picker_lists_families_favourites_and_recent_ones_and_a_variation_takes_an_image() {
    let studio = opened();
    studio.click("Add a variation");
    studio.click("List: Sources");
    assert!(studio.shows("Variation colormap_wf") && !studio.shows("Variation linear"));
    studio.right_click("Variation colormap_wf");
    studio.click("List: Recent");
    assert!(!studio.shows("Variation colormap_wf"));
    studio.click("List: Favourites");
    studio.click("Variation colormap_wf");
    std::fs::write(studio.path("ramps.png"), include_bytes!("../references/inputs/ramps.png")).unwrap();
    studio.click("Choose");
    studio.enter("ramps.png");
    assert!(studio.shows("Remove the image"));
    studio.click("Add a variation");
    studio.click("List: Recent");
    assert!(studio.shows("Variation colormap_wf") && !studio.shows("Variation subflame_wf"));
    crate::driver::eventually("the lists to be kept", || {
        let settings = std::fs::read_to_string(studio.path("home/settings.json")).unwrap_or_default();
        if settings.matches("colormap_wf").count() == 2 { Ok(()) } else { Err(settings) }
    });
}

#[test]
fn xforms_variations_and_the_palette_are_edited() {
    let studio = opened();
    studio.click("Xform b");
    studio.click("Duplicate the xform");
    studio.drag(studio.middle("Xform x1"), studio.middle("Xform a"));
    studio.click("Add a variation");
    studio.enter("swi");
    assert_near(&saved(&studio, 0, "color")[..3], &[1.0, 0.0, 1.0]);
    assert_near(&saved(&studio, 0, "swirl"), &[0.5]);
    studio.click("Solo a");
    assert!(!studio.state().unsaved);

    studio.click("Palette");
    studio.click("Reverse");
    studio.drag(studio.middle("Stop 1"), studio.middle("Gradient"));
    let colors = saved(&studio, 0, "rgb");
    assert_near(&[&colors[..3], &colors[3 * 130..][..3]].concat(), &[32.0, 128.0, 255.0, 255.0, 128.0, 32.0]);

    std::fs::write(studio.path("teal.map"), "0 128 128").unwrap();
    studio.click("Load palettes");
    studio.enter("teal.map");
    assert_near(&saved(&studio, 0, "rgb")[..3], &[0.0, 128.0, 128.0]);
}

#[test]
fn a_bred_flame_is_dropped_on_the_timeline() {
    let studio = opened();
    studio.click("Breeder");
    studio.drag(studio.middle("Candidate 0"), studio.at_frame(18, "Sheet"));
    assert_eq!(studio.state().keys, [0.0, 12.0, 18.0]);
    assert_ne!(saved(&studio, 18, "coefs"), saved(&studio, 12, "coefs"));
    assert!(studio.read("loop.yaml").contains("name: mutant"));
}
