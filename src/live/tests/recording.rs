//! Recordings, read back from their text.

use super::{MANUAL, Rig, scene, text};
use crate::formats::project;
use crate::live::command::Command;
use crate::live::recording::moves::Moves;

#[test]
fn a_scene_that_is_set_to_music_lasts_as_long_and_hears_it() {
    let music = crate::formats::audio::soundtrack("tests/fixtures/1/clicks.wav".as_ref()).unwrap();
    let short = "flamereel: 1\nloop: true\nframes: 4\nkeys: [{xforms: {a: {julia: 1, spin: 1}}}]";
    let take = scene(short, 0, true).set_to(&music);
    assert!(take.span() == [0.0, 16.0] && take.project.audio == Some(music));
    assert!((0..16).any(|frame| take.composition.genome(frame.into()).camera.zoom > 1.03));
}

#[test]
fn a_recording_plays_back_what_was_played() {
    let waving = text(0) + "\nmodulators: [{path: tone.brightness, wave: sine, amount: 1}]";
    let (mut rig, mut recording, mut seen) =
        (Rig::of(vec![scene(&waving, 0, false)], MANUAL), Moves::default(), Vec::new());
    for frame in 1..250 {
        match frame {
            20..40 => rig.post(Command::Set("tone.brightness".to_owned(), f64::from(frame))),
            50 => rig.post(Command::Set("camera.y".to_owned(), -5.0)),
            60 => rig.post(Command::Release(Some("camera.y".to_owned()))),
            _ => &mut rig,
        };
        seen.push(rig.run(1).genome());
        recording.note(rig.show.place(), rig.show.overrides());
    }
    let saved = scene(&project::write(&recording.applied_to(&rig.show.place().scene.project)), 0, false);
    // The hand stayed on the brightness, so the second pass filled in the frames before it first moved.
    for frame in 20..120 {
        let (played, recorded) = (&seen[frame - 1], saved.composition.genome(frame as f64));
        assert!((played.tone.brightness - recorded.tone.brightness).abs() < 0.04, "{frame}");
        assert!(frame > 90 || (played.camera.y - recorded.camera.y).abs() < 0.01, "{frame}");
    }
    assert!(saved.project.timeline.tracks.iter().all(|track| track.keys.len() < 35));
}
