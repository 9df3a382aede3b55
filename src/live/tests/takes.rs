//! Recordings of sets, read back from their files and held to what was on at each frame.

use std::sync::Arc;
use std::time::Duration;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::{MANUAL, Rig, scene, text};
use crate::formats::Document;
use crate::live::audio_input::{AudioInput, Source};
use crate::live::command::Command;
use crate::live::recording::take::Take;
use crate::live::scene::Scene;
use crate::live::show::Pacing;
use crate::scene::Xform;
use crate::sound::Soundtrack;
use crate::testing::for_seeds;
use crate::timeline::{Clips, Composite, Project};

/// The numbers that decide a picture: of its scenes, layers, transitions and effects.
fn numbers(composite: &Composite, list: &mut Vec<f64>) {
    let genome = &composite.subject.genome;
    if genome.scene.has_camera() {
        let width = f64::from(composite.subject.canvas.size.width);
        list.extend([genome.camera.x, genome.camera.y, genome.camera.zoom * genome.camera.scale / width]);
        list.push(genome.tone.brightness);
    }
    // As a morph ends, its xforms change places, and some have no weight.
    let weighted = |xform: &Xform| {
        let variations = xform.terms.iter().map(|term| term.weight).sum();
        let own = xform.affine.0.into_iter().chain([1.0, xform.color, variations]);
        Vec::from_iter(own.map(|number| xform.weight * number))
    };
    let sum = |a: Vec<f64>, b: Vec<f64>| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a + b));
    list.extend(genome.all_xforms().map(weighted).reduce(sum).unwrap_or_default());
    list.extend(composite.effects.iter().flat_map(|effect| effect.params.clone()));
    for row in &composite.rows {
        let entrance = row.entrance.as_ref().filter(|entrance| entrance.progress < 1.0 - 1e-6);
        list.extend(entrance.map(|entrance| entrance.progress));
        for layer in entrance.iter().flat_map(|entrance| &entrance.outgoing).chain(&row.layer) {
            list.push((layer.placement_at)(0.0).opacity);
            numbers(&layer.source, list);
        }
    }
}

/// Plays and records so many frames, with `perform` before each. Gives the recording, once it has been found the same.
pub(super) fn record(
    mut rig: Rig,
    music: Option<Soundtrack>,
    frames: u32,
    mut perform: impl FnMut(&mut Rig, u32),
) -> Project {
    let (folder, first) = (tempfile::tempdir().unwrap(), rig.show.place().scene.project.clone());
    let (file, tolerance) = (folder.path().join("take.yaml"), if music.is_some() { 0.5 } else { 0.03 });
    let (mut take, mut shown) = (Take::new(file.clone(), &first, music), Vec::new());
    while rig.show.elapsed * 30.0 < frames.into() {
        let frame = (rig.show.elapsed * 30.0).round() as u32;
        perform(&mut rig, frame);
        let show = &rig.run(1).show;
        take.note(show.elapsed, first.canvas.size, show.shot()).unwrap();
        let mut list = Vec::new();
        if !show.blackout {
            // The opacity of the recording's own clip.
            list.push(1.0);
            show.with_composite(|composite| numbers(composite, &mut list));
        }
        shown.push(((show.elapsed * 30.0).round(), list));
    }
    take.save().unwrap();
    let document = Document::open(&file, &Default::default()).unwrap();
    let (project, unsupported) = document.project(None).unwrap();
    assert!(document.warnings.is_empty() && unsupported.is_empty(), "{:?}", document.warnings);
    let composition = project.composition();
    assert_eq!(f64::from(project.timeline.length), shown.last().unwrap().0 + 1.0);
    for (frame, expected) in shown {
        let mut found = Vec::new();
        numbers(&composition.at(frame), &mut found);
        let is_same = found.len() == expected.len()
            && found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < tolerance);
        assert!(
            is_same,
            "frame {frame} has\n{found:.2?} and not\n{expected:.2?}\n{}",
            std::fs::read_to_string(&file).unwrap()
        );
    }
    project.clone()
}

/// A loop, a still, a scene that plays once at another rate and size, and a piece with an effect.
fn unlike_scenes() -> Vec<Arc<Scene>> {
    let texts = [
        &text(0).replace("[1, 1, linear], [90, 90, linear]", "[50, 9, linear]")[..],
        "flamereel: 1\nkeys: [{camera: {x: 1}, xforms: {a: {swirl: 1, affine: {x: 1}}, c: {linear: 1}}}]",
        "flamereel: 1\nsize: [320, 240]\nfps: 24\ntempo: 90
keys: [{xforms: {a: {julia: 1}}}, {time: 20, camera: {x: 2}, xforms: {a: {affine: {rotate: 50}}}}]
modulators: [{path: tone.brightness, wave: sine, amount: 1}]",
        "flamereel: 2\neffects: {fade: 0.2}
clips: {a: {color: '#204060', length: 40}, b: {row: 2, length: 40, keys: [{xforms: {a: {julia: 1, spin: 1}}}]}}",
    ];
    texts.iter().enumerate().map(|(number, text)| scene(text, number, false)).collect()
}

#[test]
fn a_set_that_is_left_alone_is_recorded_as_plain_clips() {
    let rig = Rig::of(unlike_scenes(), Pacing { hold: Some(10), morph: 20 });
    let take = record(rig, None, 330, |_, _| {});
    let names = Vec::from_iter(take.clips.iter().map(|clip| clip.name.as_str()));
    assert_eq!(names[..9], ["0", "to-1", "1", "to-2", "2", "to-3", "3", "to-0", "0-2"]);
    assert!(
        take.timeline.tracks.is_empty() && take.clips[..4].iter().all(|clip| clip.motion.tracks.is_empty())
    );
}

#[test]
fn whatever_a_performer_does_to_a_set_is_recorded() {
    let scenes = unlike_scenes();
    for_seeds(24, |random| {
        let morph = *[0, 15, 40].choose(random).unwrap();
        let rig = Rig::of(scenes.clone(), Pacing { hold: Some(10), morph });
        record(rig, None, 240, |rig, frame| {
            let paths =
                ["camera.x", "tone.brightness", "xforms.a.julia", "effects.fade.amount", "clips.b.opacity"];
            let path = paths.choose(random).unwrap().to_string();
            let command = match random.random_range(0..100) {
                0..3 => Command::Next,
                3 => Command::Scene(random.random_range(0..4)),
                4..10 => Command::Set(path, random.random_range(0.1..1.0)),
                10..13 => Command::Release(Some(path)),
                13..15 => Command::Speed(random.random_range(-2.0..3.0)),
                15..17 => Command::Seek(random.random_range(0.0..100.0)),
                17..21 => Command::Freeze(Some(random.random_bool(0.3))),
                21..25 if frame > 0 => Command::Blackout(Some(random.random_bool(0.2))),
                25 => Command::Tempo(random.random_range(60.0..180.0)),
                26 => Command::Beat(rig.now),
                // The machine has no time for two frames.
                27..30 => return rig.now += Duration::from_secs(2) / 30,
                _ => return,
            };
            rig.post(command);
        });
    });
}

#[test]
fn a_recorded_set_pulses_with_its_music() {
    let music = crate::formats::audio::soundtrack("tests/fixtures/1/clicks.wav".as_ref()).unwrap();
    let mut rig =
        Rig::of(vec![scene(&text(0), 0, true), scene(&text(1), 1, true)], Pacing { morph: 6, ..MANUAL });
    rig.show.audio_input = Some(AudioInput::new(Source::File(music.analysis.clone().unwrap(), 0)));
    let take = record(rig, Some(music.clone()), 14, |rig, frame| {
        if frame == 3 {
            rig.post(Command::Next);
        }
    });
    let zoom = |frame: u32| take.composition().at(frame.into()).subjects()[0].genome.camera.zoom;
    assert!(take.audio == Some(music) && (0..14).any(|frame| zoom(frame) > 1.03));
}

#[test]
fn a_recording_that_is_full_stops_and_can_still_be_opened() {
    let clips =
        String::from_iter((0..499).map(|number| format!("c{number}: {{color: '#ffffff', length: 1}}, ")));
    let scenes = Vec::from_iter(
        (0..2).map(|number| scene(&format!("flamereel: 2\nclips: {{{clips}}}"), number, false)),
    );
    let (folder, first) = (tempfile::tempdir().unwrap(), scenes[0].project.clone());
    let (mut rig, file) = (Rig::of(scenes, Pacing { morph: 0, ..MANUAL }), folder.path().join("take.yaml"));
    let mut take = Take::new(file.clone(), &first, None);
    let noted = (0..20).filter(|_| {
        let show = &rig.post(Command::Next).run(1).show;
        take.note(show.elapsed, first.canvas.size, show.shot()).is_ok()
    });
    assert_eq!(noted.count(), 10);
    take.save().unwrap();
    let document = Document::open(&file, &Default::default()).unwrap();
    assert_eq!(document.project(None).unwrap().0.clips.total(), Clips::MOST);
}
