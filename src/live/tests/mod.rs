//! Shows with no window, on a clock that the tests move.

mod endless;
mod governor;
mod midi;
mod osc;
mod recording;
mod takes;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::animator::Animator;
use super::audio_input::{AudioInput, Source};
use super::command::Command;
use super::inbox::Inbox;
use super::midi::Midi;
use super::scene::{Origin, Scene};
use super::set::Set;
use super::show::{Pacing, Show};
use crate::formats::Document;
use crate::review::{Thumbnailer, has_jump};
use crate::scene::{Genome, Param};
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
        super::osc::receive(bytes, self.now, &self.inbox);
        self
    }
}

/// As the OSC 1.0 specification lays it out.
fn message(address: &str, values: impl IntoIterator<Item = f32>) -> Vec<u8> {
    let values = Vec::from_iter(values);
    let padded =
        |text: &str| text.bytes().chain(std::iter::repeat_n(0, 4 - text.len() % 4)).collect::<Vec<_>>();
    [
        padded(address),
        padded(&format!(",{}", "f".repeat(values.len()))),
        values.iter().flat_map(|value| value.to_be_bytes()).collect(),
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

    let pacing = Pacing { hold: Some(200), morph: 60 };
    let mut rig = Rig::of(scenes.clone(), pacing);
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

    // They are recorded too, with what is held in them.
    let mut again = Rig::of(scenes, pacing);
    again.show.animator = rig.show.animator.take();
    let take = takes::record(again, None, 310, |rig, frame| {
        if frame == 245 {
            rig.post(Command::Set("camera.y".to_owned(), 0.5));
        }
    });
    assert!(take.clips.named("to-3").unwrap().source.project().unwrap().clips.named("between").is_some());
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
fn the_picture_comes_to_rest_when_the_microphone_is_lost() {
    let (mut rig, (sender, levels)) =
        (Rig::of(vec![scene(&text(0), 0, true)], MANUAL), std::sync::mpsc::channel());
    rig.show.audio_input = Some(AudioInput::new(Source::Microphone(levels, Default::default())));
    sender.send([1.0; _]).unwrap();
    rig.run(2).has("tone.brightness", 8.0).run(40).has("tone.brightness", 4.0);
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
