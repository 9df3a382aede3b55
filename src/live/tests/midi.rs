//! MIDI, from its bytes.

use std::time::{Duration, Instant};

use super::{MANUAL, Rig};
use crate::live::command::Command;
use crate::live::inbox::Inbox;
use crate::live::midi::Midi;
use crate::live::show::Pacing;

struct Controller {
    midi: Midi,
    inbox: Inbox,
    now: Instant,
}

impl Controller {
    fn learning(targets: &[&str], file: Option<std::path::PathBuf>) -> Self {
        let (inbox, targets) = (Inbox::default(), targets.iter().map(|target| target.parse().unwrap()));
        Self { midi: Midi::new(file, targets.collect(), &inbox).unwrap(), inbox, now: Instant::now() }
    }

    /// After a pause, sends control changes as fast as a cable takes them. Gives the commands.
    fn send(&mut self, milliseconds: u64, changes: &[[u8; 2]]) -> Vec<Command> {
        self.now += Duration::from_millis(milliseconds);
        for &[number, value] in changes {
            self.now += Duration::from_millis(1);
            self.midi.receive(&[0xb0, number, value], self.now);
        }
        self.inbox.commands().into()
    }
}

fn turned(path: &str, share: f64) -> Vec<Command> {
    vec![Command::Turn(path.to_owned(), share)]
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
    std::fs::write(file.as_ref().unwrap(), include_str!("../../../tests/fixtures/1/home/midi.json")).unwrap();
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
fn clocks_that_come_while_it_is_stopped_do_not_move_the_beat() {
    for idle in [7, 12, 41] {
        let mut rig = Rig::new(1, MANUAL);
        let mut midi = Midi::new(None, Vec::new(), &rig.inbox).unwrap();
        // 75 beats a minute is a tick for each frame.
        for (transport, ticks) in [(0xfa, 60), (0xfc, idle), (0xfb, 60)] {
            midi.receive(&[transport], rig.now);
            for _ in 0..ticks {
                midi.receive(&[0xf8], rig.now);
                rig.run(1);
            }
        }
        let beats = rig.show.place().frame / 15.0;
        assert!((beats - beats.round()).abs() < 0.02, "{idle}: {beats}");
    }
}

#[test]
fn a_fader_of_14_bits_is_one_control_and_is_kept_as_one() {
    type Fader = fn(u8, u8) -> Vec<[u8; 2]>;
    let faders: [Fader; 3] = [
        |high, low| vec![[7, high], [39, low]],
        |high, low| vec![[39, low], [7, high]],
        |high, low| vec![[99, 1], [98, 20], [6, high], [38, low]],
    ];
    for fader in faders {
        let folder = tempfile::tempdir().unwrap();
        let file = Some(folder.path().join("midi.json"));
        let mut learner = Controller::learning(&["camera.x", "camera.y"], file.clone());
        (0..5).for_each(|low| drop(learner.send(30, &fader(3, low))));
        assert_eq!(learner.send(500, &[[74, 127]]), turned("camera.y", 1.0));
        for mut controller in [learner, Controller::learning(&[], file)] {
            assert_eq!(controller.send(500, &fader(64, 5)), turned("camera.x", 8197.0 / 16_383.0));
            assert_eq!(controller.send(30, &fader(127, 127)), turned("camera.x", 1.0));
        }
    }
}

#[test]
fn two_plain_controls_stay_apart_though_their_numbers_make_a_pair() {
    let mut controller = Controller::learning(&["camera.x", "camera.y"], None);
    assert_eq!(controller.send(0, &[[0, 127]]), turned("camera.x", 1.0));
    assert_eq!(controller.send(500, &[[32, 0]]), turned("camera.y", 0.0));
    let both = [turned("camera.x", 0.0), turned("camera.y", 1.0)].concat();
    assert_eq!(controller.send(500, &[[0, 0], [32, 127]]), both);
}

#[test]
fn a_knob_that_works_a_button_presses_it_once_for_each_turn() {
    let mut controller = Controller::learning(&["next"], None);
    let mut presses = |pause: u64, values: &[u8]| -> usize {
        values.iter().map(|&value| controller.send(pause, &[[74, value]]).len()).sum()
    };
    assert_eq!(presses(10, &Vec::from_iter((0..=127).chain((0..=127).rev()))), 1);
    assert_eq!(presses(200, &[62, 63, 64, 63, 64, 65, 63, 66, 0]), 1);
    assert_eq!(presses(30, &[127, 0, 127, 0]), 2);
    // This button sends nothing when it is let go.
    assert_eq!(presses(300, &[127, 127, 127]), 3);
}

#[test]
fn a_knob_that_picks_scenes_does_not_hurry_the_morph() {
    let mut rig = Rig::new(2, MANUAL);
    let mut midi = Midi::new(None, vec!["scene=1..2".parse().unwrap()], &rig.inbox).unwrap();
    for value in 90..=120 {
        midi.receive(&[0xb0, 74, value], rig.now);
        rig.run(1);
    }
    rig.has("camera.x", 0.5);
}

#[test]
fn the_14_bit_bindings_of_release_2_are_read() {
    let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::new(1, MANUAL));
    let file = folder.path().join("midi.json");
    std::fs::write(&file, include_str!("../../../tests/fixtures/2/home/midi.json")).unwrap();
    let mut midi = Midi::new(Some(file), Vec::new(), &rig.inbox).unwrap();
    let fader = [[0xb0, 7, 0], [0xb0, 39, 3]];
    let nrpn = [[0xb1, 99, 2], [0xb1, 98, 44], [0xb1, 6, 0], [0xb1, 38, 5]];
    fader.iter().chain(&nrpn).for_each(|bytes| midi.receive(bytes, rig.now));
    rig.run(40).has("camera.x", 3.0).has("camera.y", 5.0);
}
