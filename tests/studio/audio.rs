//! Sound out of `play` and the studio, and into `play`, through a real sound server.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::LOOP;
use crate::driver::{Process, Studio, eventually};
use crate::sound_server::SoundServer;

/// The frames of the clicks, in a loop of 60. They are uneven, so that no shift in time fits them all.
const CLICKS: [u32; 6] = [3, 11, 21, 30, 42, 49];

fn write_clicks(studio: &Studio) {
    let bursts = CLICKS.map(|frame| format!("between(t,{frame}/30,{frame}/30+0.02)")).join("+");
    let source = format!("aevalsrc='0.8*sin(6000*t)*({bursts})':d=2");
    studio.run("ffmpeg", &["-v", "error", "-f", "lavfi", "-i", &source, "clicks.wav"]);
}

/// Notes each time that the window lights up, for as long as the list is kept.
fn watch_for_flashes(studio: &Studio) -> Arc<Mutex<Vec<Instant>>> {
    let (light, flashes) = (studio.light_meter([10, 10]), Arc::new(Mutex::new(Vec::new())));
    let wanted = Arc::downgrade(&flashes);
    std::thread::spawn(move || {
        let mut was_lit = true;
        while let Some(flashes) = wanted.upgrade() {
            let is_lit = light() > 128;
            if !std::mem::replace(&mut was_lit, is_lit) && is_lit {
                flashes.lock().unwrap().push(Instant::now());
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    });
    flashes
}

/// Waits for so many clicks on end to have a flash within so many frames. A busy machine may spoil a few first.
fn expect_in_step(server: &SoundServer, flashes: &Mutex<Vec<Instant>>, count: usize, frames: f64) {
    let lags = eventually("clicks and flashes in step", || {
        let lag = |click: Instant| {
            let signed =
                |&flash: &Instant| 30.0 * ((flash - click).as_secs_f64() - (click - flash).as_secs_f64());
            flashes.lock().unwrap().iter().map(signed).min_by(|a, b| a.abs().total_cmp(&b.abs()))
        };
        let lags = Vec::from_iter(server.clicks().into_iter().map(|click| lag(click).unwrap_or(f64::NAN)));
        let is_in_step = lags.windows(count).any(|run| run.iter().all(|lag| lag.abs() <= frames));
        assert!(is_in_step || lags.len() < 24, "the flashes lag by these frames: {lags:.2?}");
        is_in_step.then_some(lags.clone()).ok_or(lags)
    });
    println!("the flashes lag by these frames: {lags:.2?}");
}

#[test]
fn clicks_and_flashes_are_within_two_frames_even_after_the_server_restarts() {
    let keys =
        CLICKS.map(|frame| format!("[{}.5, 1, hold], [{}.5, 0, hold]", frame - 1, frame + 2)).join(", ");
    let project = format!(
        "flamereel: 2\nsize: [64, 36]\naudio: clicks.wav
clips: {{flash: {{color: '#ffffff', length: 60, tracks: {{opacity: [[0, 0, hold], {keys}]}}}}}}"
    );
    Studio::alone_with(&[("a.yaml", &project)], |mut studio| {
        write_clicks(&studio);
        let (server, flashes) = (SoundServer::start(&studio), watch_for_flashes(&studio));
        studio.play("a.yaml");
        expect_in_step(&server, &flashes, 6, 2.0);
        assert!(!studio.read("err").contains("warning"), "{}", studio.read("err"));

        drop(server);
        studio.said("warning: the sound cannot be heard for now: ");
        let server = SoundServer::start(&studio);
        assert_eq!(studio.said("the sound is back, on "), "stage");
        expect_in_step(&server, &flashes, 6, 2.0);
    });
}

#[test]
fn a_microphone_is_followed_and_is_found_again_after_it_is_unplugged() {
    let project = "flamereel: 2\nsize: [64, 36]\nclips: {flash: {color: '#ffffff', opacity: 0}}
modulators: [{path: clips.flash.opacity, wave: sound, follow: onset, amount: 1, release: 6}]";
    Studio::alone_with(&[("a.yaml", project)], |mut studio| {
        write_clicks(&studio);
        let (server, flashes) = (SoundServer::start(&studio), watch_for_flashes(&studio));
        let plug_in = |studio: &Studio| {
            let module = "load-module module-remap-source master=stage.monitor source_name=usb \
                          source_properties=device.description=Headset";
            studio.run("pactl", &Vec::from_iter(module.split(' ')))
        };
        let module = plug_in(&studio);
        let listed = studio.run(env!("CARGO_BIN_EXE_flamereel"), &["devices"]);
        assert!(listed.contains("microphone Monitor of Null Output\nmicrophone Headset\n"), "{listed}");
        studio.play("a.yaml --microphone=headset");
        assert_eq!(studio.said("listening to "), "Headset");

        studio.run("pactl", &["unload-module", module.trim()]);
        studio.said("warning: the microphone is lost for now: ");
        plug_in(&studio);
        assert_eq!(studio.said("the microphone is back: "), "Headset");
        studio.run("ffmpeg", &["-v", "error", "-stream_loop", "9", "-i", "clicks.wav", "long.wav"]);
        let _player = Process(studio.command("paplay").arg("long.wav").spawn().unwrap());
        // A flash can only follow its click, by the frame that is being rendered and the one after.
        expect_in_step(&server, &flashes, 4, 3.5);
    });
}

#[test]
fn the_studio_plays_its_projects_sound() {
    let project = LOOP.replace("frames: 24", "frames: 60\naudio: clicks.wav");
    let mut studio = Studio::with(&[("loop.yaml", &project)]);
    write_clicks(&studio);
    let server = SoundServer::start(&studio);
    studio.start(&["loop.yaml"]);
    assert!(server.clicks().is_empty());
    studio.press("space");
    eventually("three clicks", || server.clicks().get(2).copied().ok_or(()));
}
