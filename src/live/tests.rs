//! Shows with no window, on a clock that the tests move.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::animator::Animator;
use super::audio_input::{AudioInput, Source};
use super::command::Command;
use super::governor::Governor;
use super::inbox::Inbox;
use super::midi::Midi;
use super::osc;
use super::population::Members;
use super::recording::Recording;
use super::scene::{Origin, Scene};
use super::set::Set;
use super::show::{Pacing, Show};
use crate::formats::{Document, project};
use crate::render::FrameCost;
use crate::review::{Thumbnailer, has_jump};
use crate::scene::{Genome, Param, Size};
use crate::sound::{Analysis, Feature};
use crate::timeline::Composite;

const MANUAL: Pacing = Pacing { hold: None, morph: 60 };

/// A loop of 100 frames whose `camera.x` is `place`, and whose `camera.y` is its frame for the first 90.
fn text(place: usize) -> String {
    format!(
        "flamereel: 1\nloop: true\nframes: 100
keys: [{{camera: {{x: {place}}}, tone: {{brightness: 4}}, xforms: {{a: {{julia: 1}}, b: {{linear: 0.5, weight: 2}}}}}}]
tracks: {{camera.y: [[0, 0, linear], [1, 1, linear], [90, 90, linear]]}}"
    )
}

fn scene(text: &str, number: usize, music: bool) -> Arc<Scene> {
    let project = Document::parse(Path::new("test"), text, &Default::default())
        .unwrap()
        .project(None)
        .unwrap()
        .0
        .clone();
    Arc::new(Scene::new(number.to_string(), Origin::Bred(number as u64), project, music))
}

struct Rig {
    show: Show,
    inbox: Inbox,
    now: Instant,
}

impl Rig {
    fn of(scenes: Vec<Arc<Scene>>, pacing: Pacing) -> Self {
        let (inbox, now) = (Inbox::default(), Instant::now());
        Self { show: Show::new(scenes[0].clone(), scenes, pacing, now, &inbox), inbox, now }
    }

    fn new(count: usize, pacing: Pacing) -> Self {
        Self::of((0..count).map(|number| scene(&text(number), number, false)).collect(), pacing)
    }

    fn run(&mut self, frames: u32) -> &mut Self {
        for _ in 0..frames {
            self.inbox.commands().into_iter().for_each(|command| self.show.obey(command));
            self.now += Duration::from_secs(1) / 30;
            self.show.advance(self.now);
        }
        self
    }

    fn genome(&self) -> Genome {
        self.genome_at(0.0)
    }

    fn genome_at(&self, offset: f64) -> Genome {
        self.show.with_composite(|composite| (composite.subjects()[0].genome_at)(offset, 1.0))
    }

    fn value(&self, path: &str) -> f64 {
        Param::parse(path, &Default::default()).unwrap().get(&self.genome()).unwrap()
    }

    #[track_caller]
    fn has(&mut self, path: &str, expected: f64) -> &mut Self {
        assert!((self.value(path) - expected).abs() < 0.01, "{path} is {}, not {expected}", self.value(path));
        self
    }

    fn post(&mut self, command: Command) -> &mut Self {
        self.inbox.post(command);
        self
    }

    fn osc(&mut self, bytes: &[u8]) -> &mut Self {
        osc::receive(bytes, self.now, &self.inbox);
        self
    }
}

/// As the OSC 1.0 specification lays it out.
fn message(address: &str, value: Option<f32>) -> Vec<u8> {
    let padded =
        |text: &str| text.bytes().chain(std::iter::repeat_n(0, 4 - text.len() % 4)).collect::<Vec<_>>();
    [
        padded(address),
        padded(if value.is_some() { ",f" } else { "," }),
        value.iter().flat_map(|value| value.to_be_bytes()).collect(),
    ]
    .concat()
}

fn bundle(packet: &[u8]) -> Vec<u8> {
    [b"#bundle\0\0\0\0\0\0\0\0\x01", &(packet.len() as u32).to_be_bytes()[..], packet].concat()
}

#[test]
fn the_clock_never_slows_and_follows_speed_tempo_and_freeze() {
    let mut rig = Rig::new(1, MANUAL);
    rig.now += Duration::from_secs(4);
    rig.run(1).has("camera.y", 21.0);
    rig.post(Command::Speed(2.0)).run(5).has("camera.y", 31.0);
    rig.post(Command::Tempo(60.0)).run(5).has("camera.y", 36.0);
    rig.post(Command::Freeze(None)).run(5).has("camera.y", 36.0);
    assert_eq!(rig.genome_at(0.5).camera.y, rig.genome().camera.y);
    rig.post(Command::Freeze(None)).post(Command::AsWritten).run(4).has("camera.y", 40.0);
    assert!((rig.genome_at(0.5).camera.y - 40.5).abs() < 0.01);
}

#[test]
fn taps_set_the_tempo_and_bring_the_beat_into_step() {
    let mut rig = Rig::new(1, MANUAL);
    rig.run(4);
    for _ in 0..4 {
        rig.inbox.post(Command::Tap(rig.now));
        rig.run(20);
    }
    assert!((rig.show.rate() - 0.75).abs() < 1e-3 && rig.inbox.remarks().contains(&"tempo 90.0".to_owned()));
    let beats = rig.run(20).show.place().frame / 15.0;
    assert!((beats - beats.round()).abs() < 0.02, "{beats}");
}

#[test]
fn a_set_morphs_smoothly_from_scene_to_scene_and_comes_round() {
    let still = |place: usize| {
        format!(
            "flamereel: 1\nkeys: [{{camera: {{x: {place}}}, xforms: {{a: {{julia: 1, affine: {{x: 1}}}}}}}}]"
        )
    };
    for texts in [[0, 1, 2].map(text), [0, 1, 2].map(still), [text(0), still(1), text(2)]] {
        let scenes = texts.iter().enumerate().map(|(number, text)| scene(text, number, false)).collect();
        let mut rig = Rig::of(scenes, Pacing { hold: Some(130), morph: 120 });
        let mut path = Vec::new();
        for _ in 0..755 {
            let genome = rig.run(1).genome();
            path.push([genome.camera.x, genome.xforms()[0].affine.0[0], genome.xforms()[0].affine.0[1]]);
        }
        assert_eq!([100, 300, 560, 754].map(|frame| path[frame][0]), [0.0, 1.0, 2.0, 0.0]);
        let jolt = |steps: &[[f64; 3]]| {
            (0..3).map(|at| (steps[0][at] - 2.0 * steps[1][at] + steps[2][at]).abs()).fold(0.0, f64::max)
        };
        assert!(
            path.windows(3).all(|steps| jolt(steps) < 0.02),
            "{:?}",
            path.windows(3).position(|steps| jolt(steps) >= 0.02)
        );
    }
}

#[test]
fn stills_play_the_loops_and_the_morph_that_are_found_for_them_without_a_jump() {
    let still = |power: usize| {
        let xforms = format!(
            "{{a: {{julian: 1, julian.power: {power}, affine: {{x: 0.5}}}}, b: {{linear: 0.5, affine: {{y: 1}}}}}}"
        );
        format!(
            "{{flamereel: 1, size: [64, 48], keys: [{{camera: {{scale: 16, x: 0.{power}}}, xforms: {xforms}}}]}}"
        )
    };
    let scenes = Vec::from_iter([2, 3].map(|power| scene(&still(power), power, false)));
    let mut animator = Animator::new(60);
    while animator.tend(&scenes[0], Some(&scenes[1])) {
        std::thread::sleep(Duration::from_millis(5));
    }
    let loops = [0, 1].map(|index| animator.looped(&scenes[index]));
    assert!(
        loops.iter().all(|own| !own.project.timeline.modulators.is_empty())
            && animator.morph([&scenes[0], &scenes[1]]).is_some()
    );

    let mut rig = Rig::of(scenes, Pacing { hold: Some(200), morph: 60 });
    rig.show.animator = Some(animator);
    let (mut thumbnailer, canvas) = (Thumbnailer::new().unwrap(), loops[0].project.canvas);
    rig.run(125);
    assert!(Arc::ptr_eq(&rig.show.place().scene, &loops[0]));
    // The hold is over at 200, and the morph waits for the loop to come round at 240.
    rig.run(100).has("camera.x", 0.2);
    assert!(Arc::ptr_eq(&rig.show.place().scene, &loops[0]));
    let frames = Vec::from_iter((0..80).map(|_| thumbnailer.render(canvas, &rig.run(1).genome()).unwrap()));
    assert!(Arc::ptr_eq(&rig.show.place().scene, &loops[1]) && rig.show.place().frame < 15.0);
    let there_and_back = Vec::from_iter(frames.iter().chain(frames.iter().rev()).cloned());
    assert!(!has_jump(&there_and_back));
}

#[test]
fn a_scene_can_be_asked_for_even_during_a_morph_and_a_cut_is_marked() {
    let mut rig = Rig::new(4, MANUAL);
    rig.run(500).has("camera.x", 0.0).post(Command::Next).run(20).post(Command::Next).post(Command::Next);
    rig.run(75).has("camera.x", 3.0).post(Command::Previous).run(62).has("camera.x", 2.0);
    let mut rig = Rig::new(4, Pacing { morph: 0, ..MANUAL });
    rig.show.cut = false;
    assert!(rig.post(Command::Scene(2)).run(1).has("camera.x", 2.0).show.cut);
}

#[test]
fn a_changed_file_reloads_and_a_broken_one_keeps_its_last_scene() {
    let (folder, inbox) = (tempfile::tempdir().unwrap(), Inbox::default());
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    [("b.yaml", text(1)), ("c.yaml", "flamereel: 1\nkeys: 7".to_owned()), ("notes.txt", String::new())]
        .iter()
        .for_each(|(name, text)| write(name, text));
    let mut set = Set::new(vec![folder.path().to_owned()], false, &inbox);
    assert!(matches!(&inbox.remarks()[..], [warning] if warning.contains("c.yaml:2: ")) && !set.refresh());
    let mut rig = Rig::of(set.scenes(), MANUAL);
    let mut change = |rig: &mut Rig, name: &str, text: &str| {
        write(name, text);
        assert!(set.refresh());
        rig.show.replace_scenes(set.scenes());
    };
    change(rig.run(10), "b.yaml", &text(22));
    change(rig.run(10).has("camera.x", 22.0), "b.yaml", "flamereel: 1\nkeys: [{xforms: 3}]");
    assert!(inbox.remarks().last().unwrap().contains("b.yaml:2: "));
    change(rig.run(10).has("camera.x", 22.0).has("camera.y", 30.0), "a.yaml", &text(5));
    rig.post(Command::Next).run(62).has("camera.x", 5.0);
}

#[test]
fn osc_holds_any_parameter_and_works_the_transport() {
    let mut rig = Rig::new(2, MANUAL);
    rig.osc(&message("/param/tone.brightness", Some(9.0)))
        .osc(&bundle(&message("/param/xforms/a/julia", Some(0.25))));
    assert!((4.5..8.5).contains(&rig.run(1).value("tone.brightness")), "it glides");
    rig.run(20).has("tone.brightness", 9.0).has("xforms.a.julia", 0.25);
    rig.osc(&message("/release/tone.brightness", None))
        .run(20)
        .has("tone.brightness", 4.0)
        .has("xforms.a.julia", 0.25);
    rig.osc(&message("/pause", Some(1.0)))
        .osc(&message("/play", Some(0.0)))
        .osc(&message("/seek", Some(50.0)))
        .run(9)
        .has("camera.y", 50.0);
    rig.osc(&message("/play", None)).osc(&message("/tempo", Some(240.0))).run(5).has("camera.y", 60.0);
    rig.osc(&message("/next", Some(1.0)))
        .osc(&message("/next", Some(0.0)))
        .osc(&message("/blackout", Some(1.0)));
    assert!(rig.run(40).has("camera.x", 1.0).show.blackout);
}

#[test]
fn bad_osc_is_named_once_and_changes_nothing() {
    let mut rig = Rig::new(1, MANUAL);
    let deep = (0..3000).fold(message("/blackout", None), |packet, _| bundle(&packet));
    let arrays = [b"/a\0\0,", &[b'['; 30_000][..], &[b']'; 30_000], b"\0\0\0"].concat();
    let cases = [
        (message("/param/tone.brightness", Some(f32::NAN)), "finite"),
        (message("/speed", Some(1e9)), "at most 16"),
        (message("/param/tone.brightnes", Some(1.0)), "did you mean `tone.brightness`"),
        (message("/param/xforms.z.weight", Some(1.0)), "no parameter"),
        (message("/param/tone.gamma", None), "needs a number"),
        (message("/vote", Some(1.0)), "not known"),
        (message("/scene", Some(5.0)), "no scene 5"),
        (deep, "malformed"),
    ];
    for (packet, cause) in cases {
        let remarks = rig.osc(&packet).osc(&packet).run(1).inbox.remarks();
        assert!(matches!(&remarks[..], [remark] if remark.contains(cause)), "{cause}: {remarks:?}");
    }
    assert!(!rig.osc(&arrays).run(2).has("tone.brightness", 4.0).has("camera.y", 10.0).show.blackout);
}

#[test]
fn any_bytes_and_any_values_leave_a_show_that_can_be_played() {
    let (mut rig, mut random) =
        (Rig::new(3, Pacing { hold: Some(10), morph: 20 }), Pcg64Mcg::seed_from_u64(8));
    let mut midi = Midi::new(
        None,
        ["speed", "tempo", "scene", "seek", "tap"].map(|name| name.parse().unwrap()).into(),
        &rig.inbox,
    )
    .unwrap();
    let params = Param::all(&rig.genome()).into_iter().map(|param| format!("/param/{param}"));
    let addresses: Vec<String> = params
        .chain(super::command::NAMES.iter().cycle().take(200).map(|(name, _)| format!("/{name}")))
        .collect();
    for _ in 0..400 {
        for _ in 0..25 {
            let value = if random.random() {
                f32::from_bits(random.random())
            } else {
                random.random_range(-3.0..3.0)
            };
            let mut packet = message(&addresses[random.random_range(0..addresses.len())], Some(value));
            let place = random.random_range(0..4 * packet.len());
            if let Some(byte) = packet.get_mut(place) {
                *byte = random.random();
            }
            midi.receive(&random.random::<[u8; 3]>()[..random.random_range(0..=3)], rig.osc(&packet).now);
        }
        let genome = rig.run(1).genome();
        assert!(
            Genome::FIELDS.iter().all(|field| field.limits.check((field.get)(&genome)).is_ok()),
            "{genome:?}"
        );
        assert!(rig.show.place().frame.is_finite() && !genome.xforms().is_empty());
    }
}

#[test]
fn midi_is_learnt_kept_and_turns_parameters() {
    let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::new(3, Pacing { morph: 0, ..MANUAL }));
    let file = Some(folder.path().join("home/midi.json"));
    let to_learn = ["tone.gamma", "xforms.b.weight=10..0", "next"].map(|action| action.parse().unwrap());
    let mut learner = Midi::new(file.clone(), to_learn.into(), &rig.inbox).unwrap();
    for bytes in [[0xb0, 74, 1], [0xb0, 74, 2], [0xb5, 74, 0], [0x99, 36, 90], [0x89, 36, 64]] {
        learner.receive(&bytes, rig.now);
    }
    assert!(
        rig.inbox.remarks().contains(&"MIDI: controller 74 on channel 6 is now xforms.b.weight".to_owned())
    );
    rig.run(20).has("xforms.b.weight", 10.0).has("camera.x", 1.0);

    let mut learnt = Midi::new(file.clone(), Vec::new(), &rig.inbox).unwrap();
    learnt.receive(&[0xb5, 74, 64], rig.now);
    rig.run(20).has("xforms.b.weight", 630.0 / 127.0);
    // The same bindings, as format 1 saved them.
    std::fs::write(file.as_ref().unwrap(), include_str!("../../tests/fixtures/1/home/midi.json")).unwrap();
    let mut midi = Midi::new(file.clone(), Vec::new(), &rig.inbox).unwrap();
    for bytes in [
        &[0xb0, 74, 127][..],
        &[0xb5, 74, 127],
        &[0xb1, 74, 0],
        &[0xb0, 75, 0],
        &[0xb0, 74],
        &[0xc0, 2],
        &[0x99, 36, 0],
    ] {
        midi.receive(bytes, rig.now);
    }
    rig.run(20).has("tone.gamma", 6.0).has("xforms.b.weight", 0.0).has("camera.x", 2.0);

    std::fs::write(file.as_ref().unwrap(), "{\"format\": 1,\n\"bindings\": [{\"channel\": 1}]}").unwrap();
    assert!(Midi::new(file, Vec::new(), &rig.inbox).err().unwrap().to_string().contains("line 2"));
}

#[test]
fn a_midi_clock_sets_the_tempo_and_starts_and_stops_the_show() {
    let mut rig = Rig::new(1, MANUAL);
    let mut midi = Midi::new(None, Vec::new(), &rig.inbox).unwrap();
    midi.receive(&[0xfa], rig.run(33).now);
    // 150 beats a minute is 60 ticks a second.
    for _ in 0..72 {
        [0, 1]
            .into_iter()
            .for_each(|tick| midi.receive(&[0xf8], rig.now + Duration::from_secs(1) / 60 * tick));
        rig.run(1);
    }
    assert!(
        (rig.show.rate() - 1.25).abs() < 1e-3 && (rig.show.place().frame - 90.0).abs() < 0.2,
        "{}",
        rig.show.place().frame
    );
    [&[0xfc][..], &[0xf2, 8, 0]].iter().for_each(|bytes| midi.receive(bytes, rig.now));
    midi.receive(&[0xfb], rig.run(5).has("camera.y", 30.0).now);
    rig.run(4).has("camera.y", 35.0);
}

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
        (Rig::of(vec![scene(&waving, 0, false)], MANUAL), Recording::default(), Vec::new());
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

#[test]
fn a_set_pulses_with_its_music_which_starts_over() {
    let levels = (0..400).map(|hop| {
        std::array::from_fn(|feature| f32::from(hop == 198 && feature == Feature::Onset as usize))
    });
    let mut rig = Rig::of(vec![scene(&text(0), 0, true)], MANUAL);
    rig.show.audio_input =
        Some(AudioInput::new(Source::File(Arc::new(Analysis::new(levels.collect(), 2.0, 0)), 0)));
    let flashes: Vec<u32> = (1..120).filter(|_| rig.run(1).value("tone.brightness") > 7.5).collect();
    assert_eq!(flashes, [30, 90]);
}

#[test]
fn votes_steer_who_the_parents_are() {
    let (mut members, scenes) =
        (Members::new(1), Vec::from_iter((0..10).map(|number| scene(&text(number), number, false))));
    scenes.iter().for_each(|scene| members.add(scene, Vec::new(), 0.0));
    members.vote(&scenes[3], true);
    members.vote(&scenes[7], false);
    let mut counts = [0; 10];
    for (origin, _) in (0..2000).flat_map(|_| members.choose().parents) {
        counts[scenes.iter().position(|scene| scene.origin == origin).unwrap()] += 1;
    }
    assert!(counts[3] > 3 * counts[0] && counts[0] > 100 && counts[7] == 0, "{counts:?}");
}

#[test]
fn the_governor_fills_the_frame_and_does_not_hunt_on_any_machine() {
    let (window, period) = (Size { width: 1920, height: 1080 }, 1.0 / 30.0);
    for seed in 0..50 {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let [sample, pixel] = [(); 2].map(|()| 10.0_f64.powf(random.random_range(-9.5..-7.3)));
        let (mut governor, mut frames) = (Governor::new(period, window, 6e5), Vec::new());
        for frame in 0..900 {
            let (size, samples) = governor.plan(window);
            let playing = sample * samples as f64 * random.random_range(0.9..1.1);
            let seconds = playing + 0.002 + pixel * size.pixels() as f64 * random.random_range(0.9..1.1);
            governor.learn(
                FrameCost { samples, playing: Duration::from_secs_f64(playing) },
                seconds,
                window,
                frame < 10,
            );
            frames.push((size, samples as f64, seconds));
        }
        for pair in frames[600..].windows(2) {
            let ((size, samples, seconds), next) = (pair[0], pair[1]);
            assert!(
                size == next.0
                    && (next.1 / samples - 1.0).abs() < 0.1
                    && (0.65..1.0).contains(&(seconds / period)),
                "{seed}: {pair:?}"
            );
        }
    }
}

#[test]
fn effects_and_clips_are_held_by_path_even_through_a_change_of_scene() {
    let text = "flamereel: 2\neffects: {fade: 0}\nclips: {a: {color: '#ffffff'}}";
    let mut rig = Rig::of(vec![scene(text, 0, false), scene(text, 1, false)], MANUAL);
    rig.osc(&message("/param/effects/fade/amount", Some(0.75)))
        .osc(&message("/param/clips.a.opacity", Some(0.25)))
        .run(20);
    let held = |own: &Composite| {
        (own.effects[0].params[0], (own.rows[0].layer.as_ref().unwrap().placement_at)(0.0).opacity)
    };
    assert_eq!(rig.show.with_composite(held), (0.75, 0.25));
    rig.post(Command::Next).run(30).show.with_composite(|passage| {
        assert_eq!(
            Vec::from_iter(passage.rows[0].layers().map(|layer| held(&layer.source))),
            [(0.75, 0.25); 2]
        );
    });
}
