//! `flamereel play` in its real window, and the studio's part in sound and live play.

use std::net::UdpSocket;

use serde_json::Value;

use crate::driver::{Studio, eventually};
use crate::{LOOP, opened, saved};

/// A disc in the upper left quarter.
fn disc(color: &str) -> String {
    format!(
        "flamereel: 1\nsize: [320, 180]\nkeys:
  - {{camera: {{scale: 100}}, tone: {{highlight_power: -1}},
     palette: ['{color}', '{color}'], xforms: {{a: {{blur: 0.4, post: {{x: -0.8, y: -0.45}}}}}}}}"
    )
}

const RED: [bool; 3] = [true, false, false];
const GREEN: [bool; 3] = [false, true, false];
const BLUE: [bool; 3] = [false, false, true];
const BLACK: [bool; 3] = [false; 3];
const IN_DISC: [u32; 2] = [80, 45];
const BESIDE_IT: [u32; 2] = [80, 135];

/// Waits until these channels, and no others, are lit at a place on the screen.
fn see(studio: &Studio, [x, y]: [u32; 2], lit: [bool; 3]) {
    eventually(&format!("{lit:?} at {x}, {y}"), || {
        let pixel = studio.screenshot([x, y, x + 1, y + 1])[(0, 0)].0;
        pixel
            .iter()
            .zip(lit)
            .all(|(&level, lit)| if lit { level > 100 } else { level < 5 })
            .then_some(())
            .ok_or(pixel)
    });
}

fn key(studio: &Studio, name: &str) {
    studio.run("xdotool", &["key", name]);
}

#[test]
fn a_set_is_steered_by_keys_reloads_and_outlives_a_broken_file() {
    for backend in ["cpu", "gl"] {
        let mut studio = Studio::with(&[
            ("a.yaml", &disc("#ff0000")),
            ("b.yaml", "flamereel: 1\nkeys: 3"),
            ("c.yaml", &disc("#0000ff")),
        ]);
        studio.play(&format!(". --manual --morph 10 --stats --backend {backend}"));
        assert!(studio.said("b.yaml:2: ").contains("keys"));
        see(&studio, IN_DISC, RED);
        see(&studio, BESIDE_IT, BLACK);
        for (name, color) in [("Right", BLUE), ("b", BLACK), ("b", BLUE), ("1", RED)] {
            key(&studio, name);
            see(&studio, IN_DISC, color);
        }
        std::fs::write(studio.path("a.yaml"), disc("#00ff00")).unwrap();
        see(&studio, IN_DISC, GREEN);
        key(&studio, "Escape");
        assert!(studio.ended_well());
        let stats: Value = serde_json::from_str(&studio.read("out")).unwrap();
        assert!(
            ["fps_median", "frame_ms_p99", "samples_per_pixel"]
                .iter()
                .all(|name| stats[name].as_f64().unwrap() > 0.0)
        );
        assert_eq!(stats["device"].as_str().unwrap().contains("OpenGL"), backend == "gl");
    }
}

#[test]
fn another_programs_osc_changes_the_picture_survives_a_flood_and_is_recorded() {
    let mut studio = Studio::with(&[("a.yaml", &disc("#ff0000"))]);
    studio.play("a.yaml --osc 0 --record loop.yaml");
    let port = studio.said("listening for OSC on 127.0.0.1:");
    let send = |words: &str| {
        studio.run("oscsend", &["127.0.0.1", &port].into_iter().chain(words.split(' ')).collect::<Vec<_>>())
    };
    send("/param/background.blue f 1");
    see(&studio, BESIDE_IT, BLUE);
    send("/param/camera.zoom f nan");
    assert!(studio.said("`/param/camera.zoom` ").contains("finite"));

    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let valid = b"/param/tone.gamma\0\0\0,i\0\0\0\0\0\x03";
    for count in 0..10_000 {
        let length = if count % 2 == 0 { valid.len() } else { count % valid.len() };
        socket.send_to(&valid[..length], format!("127.0.0.1:{port}")).unwrap();
    }
    studio.said("malformed");
    // While the flood is still being taken in, the system may drop a packet.
    eventually("the next message", || {
        (send("/nonsense"), studio.read("err")).1.contains("/nonsense").then_some(()).ok_or(())
    });
    send("/param/xforms/*/post ff -0.8 0.45");
    send("/release/background.{red,blue}");
    see(&studio, BESIDE_IT, RED);
    key(&studio, "q");
    assert!(studio.ended_well());
    let recorded = studio.read("loop.yaml");
    assert!(
        ["background.blue:", "tone.gamma:", "xforms.a.post.y:"].iter().all(|track| recorded.contains(track)),
        "{recorded}"
    );
    studio.flamereel("info loop.yaml");
}

#[test]
fn an_endless_show_moves_on_at_a_down_vote_and_saves_what_is_liked() {
    let mut studio = Studio::with(&[("a.yaml", LOOP)]);
    studio.play("a.yaml --endless --seed 3 --manual --morph 0 --fullscreen --monitor 1");
    assert!(
        studio
            .run("xdotool", &["search", "--name", "flamereel play$", "getwindowgeometry"])
            .contains("1280x720")
    );
    key(&studio, "Down");
    studio.focus("[0-9] - flamereel play$");
    key(&studio, "Up");
    studio.flamereel(&format!("render {} -o liked.png --size 32x18", studio.said("saved it as ")));
    assert_eq!(studio.path("home/liked").read_dir().unwrap().count(), 1);
}

#[test]
fn the_studio_plays_its_project_alone_and_passes_on_edits() {
    let mut studio = Studio::with(&[(
        "disc.yaml",
        &(disc("#ff0000") + "\nframes: 60\nmodulators: [{path: camera.x, wave: sine, amount: 0.01}]"),
    )]);
    studio.start(&["disc.yaml"]);
    studio.press("F5");
    studio.focus("^disc - flamereel play$");
    see(&studio, IN_DISC, RED);
    studio.run("xdotool", &["search", "--name", "flamereel$", "windowfocus", "--sync"]);
    let _offer = studio.offer(&disc("#00ff00"));
    studio.press("ctrl+v");
    see(&studio, IN_DISC, GREEN);
}

#[test]
fn a_loaded_sound_shows_on_the_timeline_and_drives_a_modulator() {
    let studio = opened();
    studio.run(
        "ffmpeg",
        &["-v", "error", "-f", "lavfi", "-i", "aevalsrc=sin(2000*t)*gt(t\\,0.4):d=0.8", "beep.wav"],
    );
    ["Menu File", "Item Load a sound…"].into_iter().for_each(|name| studio.click(name));
    studio.enter("beep.wav");
    let [_, top, ..] = studio.place("Waveform");
    let green = |frame| {
        let (x, y) = (studio.at_frame(frame, "Waveform")[0] as u32, top as u32 + 12);
        studio.screenshot([x, y, x + 1, y + 1])[(0, 0)][1]
    };
    assert!(green(18) > green(6) + 30);
    ["Flame", "Modulate tone.brightness", "Wave", "Wave: sound"]
        .into_iter()
        .for_each(|name| studio.click(name));
    studio.press("Escape");
    let [quiet, loud] = [6, 18].map(|frame| saved(&studio, frame, "brightness")[0]);
    assert!(
        (loud - quiet - 1.5).abs() < 0.05 && studio.read("loop.yaml").contains("beep.wav"),
        "{quiet} {loud}"
    );
}

#[test]
fn the_screen_has_the_colours_of_a_render() {
    // At two frames a second, even OpenGL in software has the time for the full size.
    let project =
        disc("#c06020").replace("camera:", "background: '#404040', quality: 500, camera:") + "\nfps: 2";
    for backend in ["cpu", "gl"] {
        Studio::alone_with(&[("a.yaml", &project)], |mut studio| {
            studio.flamereel("render a.yaml -o a.png");
            let rendered = image::open(studio.path("a.png")).unwrap().into_rgb8();
            studio.play(&format!("a.yaml --backend {backend}"));
            eventually("the render's colours", || {
                let seen = studio.screenshot([0, 0, 320, 180]);
                let apart =
                    seen.iter().zip(rendered.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>()
                        / seen.len() as f64;
                let [background, middle] =
                    [BESIDE_IT, IN_DISC].map(|[x, y]| [seen[(x, y)].0, rendered[(x, y)].0]);
                let is_alike = (0..3).all(|channel| middle[0][channel].abs_diff(middle[1][channel]) < 8);
                (apart < 1.0 && background == [[64; 3]; 2] && is_alike)
                    .then_some(())
                    .ok_or((apart, background, middle))
            });
        });
    }
}

#[test]
fn a_new_frame_rate_may_keep_the_times() {
    for (answer, keys) in [("Keep the times", [0.0, 9.6]), ("Keep the frames", [0.0, 12.0])] {
        let mut studio =
            Studio::with(&[("loop.yaml", &LOOP.replace("frames: 24", "frames: 30\ntempo: 120"))]);
        studio.start(&["loop.yaml"]);
        studio.click("Canvas");
        studio.fill("Frame rate", "24");
        studio.click(answer);
        assert_eq!(studio.state().keys, keys);
    }
}
