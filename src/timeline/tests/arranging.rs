use rand::Rng;

use super::super::editing::{KeyRef, Lane};
use super::*;
use crate::scene::{Fit, Name, Size};
use crate::testing::for_seeds;

fn project(fields: &str) -> Project {
    let text = format!("{{flamereel: 2, {fields}}}");
    Document::parse(Path::new("test"), &text, &Default::default()).unwrap().project(None).unwrap().0.clone()
}

/// Of 10, 20 and 30 frames.
fn three() -> Project {
    project(
        "clips: {a: {color: '#ff0000', length: 10}, b: {color: '#00ff00', length: 20}, c: {color: '#0000ff', length: 30}}",
    )
}

const MOVING: &str =
    "clips: {a: {length: 60, loop: true, frames: 40, keys: [{xforms: {x: {swirl: 1, spin: 1}}}],
    tracks: {opacity: [[10, 0], [30, 1]]}, modulators: [{path: rotate, wave: sine, amount: 20, cycles: 3}]}},
    tracks: {clips.a.scale: [[0, 1], [50, 2]]}";

fn layout(project: &Project) -> String {
    let clips = project.clips.iter().map(|clip| {
        format!("{}{}:{}-{}", clip.name, "'".repeat(clip.row as usize - 1), clip.start, clip.end())
    });
    clips.collect::<Vec<_>>().join(" ")
}

fn name(text: &'static str) -> Name {
    Name::fixed(text)
}

#[test]
fn a_moved_clip_changes_places_stops_at_a_neighbour_or_ripples() {
    let cases = [
        ("a", 4.0, 0, false, "a:0-10 b:10-30 c:30-60"),
        ("a", 12.0, 0, false, "b:0-20 a:20-30 c:30-60"),
        ("a", 45.0, 0, false, "b:0-20 c:20-50 a:50-60"),
        ("a", 70.0, 0, false, "b:10-30 c:30-60 a:70-80"),
        ("c", -28.0, 0, false, "c:0-30 a:30-40 b:40-60"),
        ("b", 5.0, 0, true, "a:0-10 b:15-35 c:35-65"),
        ("b", -5.0, 0, true, "a:0-10 b:10-30 c:30-60"),
        ("b", 3.0, 1, false, "a:0-10 c:30-60 b':13-33"),
        ("b", 3.0, 1, true, "a:0-10 c:10-40 b':13-33"),
    ];
    for (clip, shift, rows, ripple, expected) in cases {
        let mut project = three();
        project.move_clips(&[name(clip)], shift, rows, ripple).unwrap();
        assert_eq!(layout(&project), expected, "{clip} by {shift}");
        assert_eq!(f64::from(project.timeline.length), project.clips.end().unwrap());
    }
}

#[test]
fn trimming_rolling_removing_and_duplicating() {
    let after = |edit: fn(&mut Project) -> Result<(), TimelineError>| {
        let mut project = three();
        edit(&mut project).unwrap();
        layout(&project)
    };
    assert_eq!(after(|own| own.trim_clip(&name("b"), Edge::End, 45.0, false)), "a:0-10 b:10-30 c:30-60");
    assert_eq!(after(|own| own.trim_clip(&name("b"), Edge::End, 45.0, true)), "a:0-10 b:10-45 c:45-75");
    assert_eq!(after(|own| own.trim_clip(&name("b"), Edge::Start, 15.0, false)), "a:0-10 b:15-30 c:30-60");
    assert_eq!(after(|own| own.trim_clip(&name("b"), Edge::Start, 15.0, true)), "a:0-10 b:10-25 c:25-55");
    assert_eq!(after(|own| own.roll_cut(&name("b"), 4.0)), "a:0-4 b:4-30 c:30-60");
    assert_eq!(after(|own| own.remove_clips(&[name("b")], true)), "a:0-10 c:10-40");
    assert_eq!(after(|own| own.duplicate_clips(&[name("a")]).map(drop)), "a:0-10 a-2:10-20 b:20-40 c:40-70");
}

/// What the only clip that is playing shows.
fn seen(project: &Project, time: f64) -> [f64; 4] {
    let composition = project.composition();
    let composite = composition.at(time);
    let layer = composite.rows[0].layer.as_ref().unwrap();
    let placement = (layer.placement_at)(0.0);
    [
        placement.opacity,
        placement.rotate,
        placement.scale,
        layer.source.subject.genome.xforms()[0].affine.0[1],
    ]
}

fn assert_alike(one: &[f64], other: &[f64]) {
    assert!(one.iter().zip(other).all(|(a, b)| (a - b).abs() < 1e-9), "{one:?} and {other:?}");
}

#[test]
fn splitting_and_trimming_leave_the_frames_as_they_were() {
    for_seeds(20, |random| {
        let (whole, time) = (project(MOVING), f64::from(random.random_range(2..58)));
        let (mut split, mut trimmed) = (whole.clone(), whole.clone());
        assert_eq!(split.split_clip(&name("a"), time).unwrap(), Some(name("a-2")));
        trimmed.trim_clip(&name("a"), Edge::Start, time, false).unwrap();
        for frame in (0..60).map(f64::from) {
            assert_alike(&seen(&split, frame), &seen(&whole, frame));
            assert_alike(&seen(&trimmed, frame.max(time)), &seen(&whole, frame.max(time)));
        }
    });
}

#[test]
fn a_clips_keys_are_seen_in_the_projects_time_and_move_with_it() {
    let mut project = project(MOVING);
    let (before, opacity) = (seen(&project, 17.0), project.find("clips.a.opacity").unwrap());
    let lane = Lane::Track(opacity.clone());
    project.move_clips(&[name("a")], 25.0, 0, false).unwrap();
    assert_alike(&seen(&project, 42.0)[..2], &before[..2]);
    project.trim_clip(&name("a"), Edge::Start, 5.0, false).unwrap();
    project.set_track_value(&opacity, 7.0, 0.5);
    project.retime_keys(&[KeyRef { lane: lane.clone(), time: 55.0 }], |time| time + 3.0).unwrap();
    assert_eq!(Vec::from_iter(project.keys_of(&lane).iter().map(|key| key.0)), [7.0, 35.0, 58.0]);
    assert_eq!((seen(&project, 7.0)[0], project.timeline.tracks.len()), (0.5, 1));
    project.rename_clip(&name("a"), &name("b")).unwrap();
    assert_eq!(project.timeline.tracks[0].param.to_string(), "clips.b.scale");
}

#[test]
fn cuts_fall_on_the_frames_nearest_to_the_beats() {
    let mut project = three();
    let clips = project.clips.to_vec();
    project.remove_clips(&["a", "b", "c"].map(name), false).unwrap();
    project.tempo = Some(128.0);
    project.cut_on_beats(&clips, 1, (0.0, Some(250.0)), 4.0).unwrap();
    assert_eq!(layout(&project), "a:0-56 b:56-113 c:113-169 a-2:169-225 b-2:225-250");
}

#[test]
fn a_scene_made_into_a_clip_shows_the_same() {
    let keys = "keys: [{xforms: {x: {swirl: 1}}}, {time: 20, xforms: {x: {affine: {rotate: 70}}}}]";
    for fields in ["loop: true", "loop: ping-pong", "start: 5, frames: 15"] {
        let scene = project(&format!("{fields}, {keys}, tracks: {{camera.x: [[0, 0], [10, 1]]}}"));
        let mut piece = scene.clone();
        piece.make_piece("first").unwrap();
        assert_eq!(piece.timeline.frames().count(), scene.timeline.frames().count());
        for (own, frame) in scene.timeline.frames().zip(0..) {
            let shown = piece.composition().at(f64::from(frame)).subjects()[0].genome.clone();
            assert_eq!(shown, scene.composition().genome(own.into()), "{fields} at {frame}");
        }
    }
}

#[test]
fn a_new_shape_fits_or_fills_in_every_key_and_track() {
    let fields = "size: [1600, 900], clips: {a: {keys: [{camera: {scale: 90}, xforms: {x: {linear: 1}}}],
        tracks: {camera.scale: [[0, 90], [10, 180]]}}}";
    for (fit, scale) in [(Fit::Inside, 45.0), (Fit::Fill, 80.0)] {
        let mut project = project(fields);
        project.reframe(Size { width: 800, height: 800 }, fit).unwrap();
        let at = |time| project.composition().at(time).subjects()[0].genome.camera.scale;
        assert_alike(&[at(0.0), at(10.0)], &[scale, 2.0 * scale]);
    }
}

#[test]
fn a_simplified_recording_stays_near_every_key() {
    for_seeds(10, |random| {
        let mut project = project("frames: 300, keys: [{xforms: {x: {linear: 1}}}]");
        let (param, pace) = (Param::of_genome("camera.x"), random.random_range(0.02..0.06));
        let recorded =
            (0..300).map(f64::from).map(|time| TrackKey::new(time, (time * pace).sin(), Ease::Linear));
        project.timeline.tracks.push(Track { param: param.clone(), keys: recorded.collect() });
        let times = Vec::from_iter((0..300).map(f64::from));
        project.simplify(&param, &times, 0.01);
        let curve = project.curve(&param).unwrap();
        assert!(project.timeline.tracks[0].keys.len() < 60);
        assert!(times.iter().all(|time| (curve(*time) - (time * pace).sin()).abs() <= 0.02));
    });
}

#[test]
fn a_muted_clip_is_not_seen_even_beneath_a_transition() {
    let project = project(
        "clips: {a: {color: '#ff0000', length: 10, mute: true}, b: {color: '#00ff00', enter: {dissolve: 5}}}",
    );
    let composition = project.composition();
    assert_eq!([5.0, 12.0].map(|time| composition.at(time).rows[0].layers().count()), [0, 1]);
}
