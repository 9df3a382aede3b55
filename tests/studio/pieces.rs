//! Cutting a piece of several clips.

use std::fmt::Write;

use crate::driver::{Studio, eventually};
use crate::{LOOP, opened};

/// Red for 30 frames, green for 20 and a flame for 40.
pub const PIECE: &str = "flamereel: 2
size: [160, 90]
clips:
  red: {color: '#ff0000', length: 30}
  green: {color: '#00ff00', length: 20}
  flame: {file: loop.yaml, length: 40}
";

pub fn piece() -> Studio {
    let mut studio = Studio::with(&[("loop.yaml", LOOP), ("piece.yaml", PIECE)]);
    studio.start(&["piece.yaml"]);
    studio
}

/// Three flames, each all of one colour.
fn batch() -> String {
    let mut text = "<flames>".to_owned();
    for (name, color, variation) in
        [("red", "FF0000", "swirl"), ("green", "00FF00", "horseshoe"), ("blue", "0000FF", "handkerchief")]
    {
        let xforms = [(0.5, 0.0), (-0.4, 0.4), (-0.3, -0.5)].map(|(x, y)| {
            format!("<xform weight='1' linear='0.7' {variation}='0.3' coefs='0.6 0.1 -0.1 0.6 {x} {y}'/>")
        });
        let palette = format!("<palette count='256' format='RGB'>{}</palette>", color.repeat(256));
        write!(
            text,
            "<flame name='{name}' size='160 90' scale='45' quality='10'>{}{palette}</flame>",
            xforms.concat()
        )
        .unwrap();
    }
    text + "</flames>"
}

/// The red, green and blue of each frame of a video, as means.
fn colors(studio: &Studio, name: &str) -> Vec<[f64; 3]> {
    studio.run("ffmpeg", &["-v", "error", "-i", name, "-f", "rawvideo", "-pix_fmt", "rgb24", "frames.raw"]);
    let mean = |frame: &[u8], channel: usize| {
        frame.iter().skip(channel).step_by(3).map(|&level| f64::from(level)).sum::<f64>() / 14_400.0
    };
    let frames = std::fs::read(studio.path("frames.raw")).unwrap();
    frames.chunks(160 * 90 * 3).map(|frame| [0, 1, 2].map(|channel| mean(frame, channel))).collect()
}

/// The seconds of the clicks in a video's own sound.
fn clicks(studio: &Studio, name: &str) -> Vec<f64> {
    studio.run("ffmpeg", &["-v", "error", "-i", name, "-ac", "1", "-ar", "8000", "-f", "s8", "sound.raw"]);
    let mut clicks: Vec<f64> = Vec::new();
    for (level, index) in std::fs::read(studio.path("sound.raw")).unwrap().into_iter().zip(0..) {
        let second = f64::from(index) / 8000.0;
        if (level as i8).unsigned_abs() > 30 && clicks.last().is_none_or(|last| second - last > 0.2) {
            clicks.push(second);
        }
    }
    clicks
}

#[test]
fn three_flames_are_cut_to_a_click_track_and_the_videos_cuts_fall_on_its_clicks() {
    let mut studio = Studio::with(&[("batch.flame", &batch())]);
    // 96 beats a minute, from a fifth of a second.
    let click = "aevalsrc='0.8*gte(t,0.2)*sin(6000*t)*exp(-80*mod(t-0.2,0.625))':d=12";
    studio.run("ffmpeg", &["-v", "error", "-f", "lavfi", "-i", click, "clicks.wav"]);
    image::RgbaImage::from_fn(160, 90, |x, y| {
        image::Rgba([255, 255, 255, if x < 8 && y < 8 { 255 } else { 0 }])
    })
    .save(studio.path("logo.png"))
    .unwrap();
    studio.start(&["batch.flame"]);
    studio.click("Candidate 0");
    studio.click_with("ctrl", "Candidate 1");
    studio.click_with("ctrl", "Candidate 2");
    studio.click("Cut on beats");
    studio.click("Load the music");
    studio.enter("clicks.wav");
    assert!(studio.state().status.contains("96 beats a minute, from 0.20 s"), "{:?}", studio.state());
    studio.fill("Beats for each", "4");
    studio.click("Lay them out");
    let state =
        studio.wait("their loops", |state| state.undo.as_deref() == Some("Make it loop") && !state.busy);
    assert_eq!(state.clips, ["red 1 0-81", "green 1 81-156", "blue 1 156-231"]);

    studio.drag(studio.middle("Transition of green"), studio.at_frame(101, "Transition of green"));
    studio.click("Item Dissolve");
    studio.drag(studio.middle("Transition of blue"), studio.at_frame(176, "Transition of blue"));
    studio.click("Item Morph");
    studio.drag(studio.middle("Clip blue"), studio.middle("Clip green"));
    assert_eq!(studio.state().clips, ["red 1 0-81", "blue 1 81-156 morph 19", "green 1 156-231 dissolve 19"]);

    studio.drop_file("logo.png", studio.middle("Picture"));
    studio.wait("the layer", |state| state.clips.last().is_some_and(|clip| clip == "logo 2 0-231"));
    studio.click("Effects");
    studio.click("Add an effect");
    studio.click("New effect bloom");
    studio.click("Fade out");
    studio.click("Export");
    studio.click("Start the export");
    studio.wait("the export", |state| state.status.starts_with("Exported"));

    let (frames, clicks) = (colors(&studio, "batch.mp4"), clicks(&studio, "batch.mp4"));
    let lead = |frame: usize, channel: usize| {
        frames[frame][channel] - frames[frame][(channel + 1) % 3].max(frames[frame][(channel + 2) % 3])
    };
    assert!(
        frames.len() == 231 && lead(79, 0) > 10.0 && lead(154, 2) > 10.0 && lead(190, 1) > 10.0,
        "{frames:?}"
    );
    // A transition starts on its cut, so the new colour first shows there or one frame later.
    for (channel, from, click) in [(2, 30, 4), (1, 125, 8)] {
        let is_new = |&frame: &usize| {
            frames[frame - 20..frame].iter().all(|earlier| frames[frame][channel] > earlier[channel] + 0.4)
        };
        let first = (from..231).find(is_new).unwrap();
        assert!(
            [0.0, 1.0].contains(&(first as f64 - (30.0 * clicks[click]).round())),
            "frame {first}, and {clicks:?}"
        );
    }
    assert!(frames[40][1] > 0.5 && frames[230].iter().all(|&level| level < 0.5), "{frames:?}");
    studio.press("ctrl+s");
    studio.press("Return");
    assert!(studio.read("batch.yaml").contains("bloom"));
}

#[test]
fn clips_are_trimmed_rolled_split_renamed_muted_and_rippled() {
    let studio = piece();
    let clips = || studio.state().clips.join(", ");
    let [.., right, bottom] = studio.place("Clip flame");
    studio.drag([right - 3.0, bottom - 4.0], [studio.at_frame(80, "Time")[0] - 4.0, bottom - 4.0]);
    let [left, ..] = studio.place("Clip green");
    studio.drag([left + 1.0, bottom - 4.0], [studio.at_frame(24, "Time")[0] + 1.0, bottom - 4.0]);
    assert_eq!(clips(), "red 1 0-24, green 1 24-50, flame 1 50-80");
    studio.click_at(studio.at_frame(60, "Time"));
    studio.press("m");
    studio.press("ctrl+b");
    studio.press("F2");
    studio.enter("the end");
    studio.press("h");
    studio.click("Clip red");
    studio.press("ctrl+d");
    assert_eq!(clips(), "red 1 0-24, red-2 1 24-48, green 1 48-74, flame 1 74-84, the-end 1 84-104");
    studio.choose("Clip green", "Delete and close the gap");
    studio.click("Clip red-2");

    studio.click("As a layer");
    studio.fill("Lasts", "1s");
    assert_eq!(clips(), "red 1 0-24, red-2 1 24-54, flame 1 54-64, the-end 1 64-84");
    // It comes within a frame of the marker, and is drawn onto it.
    let (from, to) = (studio.middle("Clip red"), studio.middle("Row 2"));
    studio
        .drag(from, [from[0] + studio.at_frame(60, "Time")[0] - studio.at_frame(0, "Time")[0] + 6.0, to[1]]);
    assert!(clips().ends_with("red 2 60-84"), "{}", clips());
    studio.press("ctrl+s");
    assert!(
        studio.read("piece.yaml").contains("mute: true")
            && studio.read("piece.yaml").contains("start: marker")
    );
    while studio.state().undo.is_some() {
        studio.press("ctrl+z");
    }
    assert_eq!(clips(), "red 1 0-30, green 1 30-50, flame 1 50-90");
}

#[test]
fn a_clip_is_entered_to_edit_its_keys_and_a_killed_studio_gives_the_piece_back() {
    let mut studio = piece();
    studio.click("Clip flame");
    studio.click_at(studio.at_frame(55, "Time"));
    studio.click("Key clips.flame.opacity");
    studio.press("Return");
    let state = studio.state();
    assert!(
        state.entered.as_deref() == Some("flame") && state.frame == 5 && state.keys == [0.0, 12.0],
        "{state:?}"
    );
    studio.click("Genome key 12");
    studio.fill("Key time", "0.5s");
    studio.press("Escape");
    studio.drag(studio.middle("Clip flame"), studio.middle("Clip red"));
    let before = studio.wait("the copy", |state| state.autosaved);
    assert!(before.clips[0] == "flame 1 0-40" && before.keys == [5.0], "{before:?}");

    studio.kill();
    studio.start(&[]);
    studio.click("Recover");
    assert_eq!(studio.state().clips, before.clips);
    studio.click("Clip flame");
    assert_eq!(studio.state().keys, [5.0]);
    studio.press("Return");
    assert_eq!((studio.state().keys, studio.read("loop.yaml")), (vec![0.0, 15.0], LOOP.to_owned()));
}

#[test]
fn thumbnails_and_files_are_dropped_as_clips_and_layers() {
    let studio = opened();
    assert!(!studio.shows("Row 1") && !studio.shows("Split at the playhead"));
    studio.drag(studio.middle("Example ember"), studio.middle("Picture"));
    assert_eq!(studio.state().clips, ["loop 1 0-24", "ember 2 0-24"]);
    studio.drag(studio.middle("Example tide"), studio.at_frame(23, "Row 1"));
    assert!(studio.state().clips[1].starts_with("tide 1 24-"));
    std::fs::write(studio.path("other.yaml"), LOOP).unwrap();
    studio.drop_file("other.yaml", studio.at_frame(100, "Row 2"));
    studio.wait("the file", |state| state.clips.last().is_some_and(|clip| clip == "other 2 100-124"));
}

#[test]
fn a_transition_offers_morphs_and_adding_to_a_loop_leaves_its_frames_alone() {
    let mut studio = Studio::with(&[("loop.yaml", LOOP), ("batch.flame", &batch())]);
    studio.flamereel("render loop.yaml --frames 7 -o before.bmp");
    studio.start(&["loop.yaml"]);
    studio.press("ctrl+shift+o");
    studio.enter("batch.flame");
    studio.click("Candidate 0");
    studio.click("Add to loop");
    studio.wait("the morph", |state| state.undo.as_deref() == Some("Add a flame"));
    studio.press("space");
    studio.press("ctrl+s");
    studio.flamereel("render loop.yaml --frames 7 -o after.bmp");
    assert!(
        std::fs::read(studio.path("before.bmp")).unwrap() == std::fs::read(studio.path("after.bmp")).unwrap()
    );

    studio.choose("Candidate 1", "Add as a clip");
    studio.choose("Candidate 2", "Add as a clip");
    studio.click("Find a good morph");
    studio.wait("a morph", |state| state.takes >= Some(1));
    studio.click("Use this take");
    let clips = studio.state().clips;
    assert_eq!(clips[clips.len() - 3..], ["green 1 384-504", "morph-3 1 504-564", "blue 1 564-624"]);
}

#[test]
fn a_tempo_is_tapped_and_a_marker_is_named_and_moved() {
    let studio = opened();
    // The taps are as uneven as the machine is busy, so only that there is a tempo is sure.
    eventually("four taps", || {
        studio.press("t");
        (studio.state().undo.as_deref() == Some("Set the tempo")).then_some(()).ok_or(())
    });
    studio.press("m");
    studio.right_click("Marker marker");
    studio.enter("drop");
    studio.press("Escape");
    studio.drag_by("Marker drop", [studio.at_frame(5, "Time")[0] - studio.at_frame(0, "Time")[0], 0.0]);
    studio.right_click("Marker drop");
    studio.fill("Marker time", "0.5s");
    studio.press("ctrl+s");
    let text = studio.read("loop.yaml");
    assert!(text.contains("tempo: ") && text.contains("drop: "), "{text}");
    studio.press("End");
    studio.press("Up");
    assert_eq!(studio.state().frame, 15);
}

#[test]
fn flames_of_two_batches_outlast_a_new_project_and_take_the_place_of_its_triangle() {
    let other = batch().replace("name='", "name='dark-");
    let mut studio = Studio::with(&[("batch.flame", &batch()), ("other.flame", &other)]);
    studio.start(&["batch.flame"]);
    studio.press("ctrl+n");
    studio.press("ctrl+shift+o");
    studio.enter("other.flame");
    studio.click("Candidate 0");
    studio.click_with("ctrl", "Candidate 4");
    studio.click("Cut on beats");
    studio.click("120 beats a minute");
    studio.click("Lay them out");
    assert_eq!(studio.state().clips, ["dark-red 1 0-120", "green 1 120-240"]);
}

#[test]
fn a_gap_is_closed_and_a_new_track_comes_into_view() {
    let studio = piece();
    let gap = studio.middle("Clip green");
    studio.choose("Clip green", "Delete");
    studio.move_to(gap);
    studio.input(&["click", "3"], 2);
    studio.click("Item Close the gap");
    assert_eq!(studio.state().clips, ["red 1 0-30", "flame 1 30-70"]);
    studio.click("Clip flame");
    for field in ["opacity", "position.x", "position.y", "scale", "rotate"] {
        studio.click(&format!("Key clips.flame.{field}"));
    }
    assert!(studio.place("Lane rotate · flame")[3] <= studio.place("Sheet")[3] + 1.0);
}
