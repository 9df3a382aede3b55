//! The frames that `play` sends on, and the sets that it records, as ffmpeg reads them.

use std::io::Read;
use std::process::Stdio;

use serde_json::Value;

use crate::driver::{Process, Studio, eventually};

const FLAMEREEL: &str = env!("CARGO_BIN_EXE_flamereel");
const FRAME_BYTES: usize = 3 * 96 * 54;

/// A disc that swings from side to side in the upper half, at 12 frames a second.
fn swinging(color: &str) -> String {
    format!(
        "flamereel: 1\nsize: [96, 54]\nfps: 12\nloop: true\nframes: 48\nkeys:
  - {{camera: {{scale: 30}}, tone: {{highlight_power: -1}}, background: '#204060', quality: 100,
     palette: ['{color}', '{color}'], xforms: {{a: {{blur: 0.4, post: {{y: -0.4}}}}}}}}
modulators: [{{path: camera.x, wave: sine, amount: 0.8}}]"
    )
}

/// As RGB.
fn decode(studio: &Studio, input: &str) -> Vec<Vec<u8>> {
    let to_rgb = "scale=in_color_matrix=bt709:flags=accurate_rnd+full_chroma_int,format=rgb24";
    studio.run("ffmpeg", &["-v", "error", "-y", "-i", input, "-vf", to_rgb, "-f", "rawvideo", "frames.rgb"]);
    std::fs::read(studio.path("frames.rgb")).unwrap().chunks(FRAME_BYTES).map(<[u8]>::to_vec).collect()
}

/// In levels.
fn distance(one: &[u8], other: &[u8]) -> f64 {
    one.iter().zip(other).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / FRAME_BYTES as f64
}

fn stats(text: &str) -> Value {
    serde_json::from_str(text.lines().last().unwrap()).unwrap()
}

#[test]
fn a_render_of_a_recorded_set_has_the_frames_that_were_sent() {
    let files =
        [("a.yaml", &swinging("#c06020")[..]), ("b.yaml", &swinging("#20c060").replace("-0.4", "0.4"))];
    Studio::alone_with(&files, |mut studio| {
        studio.start_play(". --manual --morph 8 --osc 0 --no-window -o - --stats --record take.yaml");
        let port = studio.said("listening for OSC on 127.0.0.1:");
        let after = |frames: u64| {
            let length = || studio.path("out").metadata().unwrap().len() / (FRAME_BYTES as u64 / 2);
            let wanted = length() + frames;
            eventually("more frames", || (length() >= wanted).then_some(()).ok_or(()));
        };
        for words in
            ["/next", "/param/camera/zoom f 1.4", "/speed f -0.5", "/blackout", "/blackout", "/previous"]
        {
            after(4);
            studio.run(
                "oscsend",
                &["127.0.0.1", &port].into_iter().chain(words.split(' ')).collect::<Vec<_>>(),
            );
        }
        after(6);
        studio.interrupt();
        assert!(studio.ended_well());

        let entries = "stream=width,height,r_frame_rate";
        let about =
            studio.run("ffprobe", &["-v", "error", "-show_entries", entries, "-of", "csv=p=0", "out"]);
        let (sent, stats) = (decode(&studio, "out"), stats(&studio.read("err")));
        assert!(about.trim() == "96,54,12/1" && stats["frames_sent"] == sent.len(), "{about} {stats}");
        studio.flamereel("render take.yaml -o frames/###.png --strict");
        let rendered = decode(&studio, "frames/%03d.png");
        assert!(rendered.len().abs_diff(sent.len()) <= 1 && stats["frames_dropped"] == 0, "{stats}");
        // Of a frame that was repeated, only the last copy is at its time.
        let fresh = Vec::from_iter((1..sent.len() - 2).filter(|&at| sent[at] != sent[at + 1]));
        let apart = |at: usize, other: usize| distance(&sent[at], &rendered[other % rendered.len()]);
        let median = |shift: usize| {
            let mut all = Vec::from_iter(fresh.iter().map(|&at| apart(at, at + shift)));
            all.sort_by(f64::total_cmp);
            all[all.len() / 2]
        };
        // A frame that was shown late lies between two of the render's.
        let nearest = |&at: &usize| (at - 1..=at + 1).map(|other| apart(at, other)).fold(f64::MAX, f64::min);
        let [usual, shifted, worst] = [median(0), median(3), fresh.iter().map(nearest).fold(0.0, f64::max)];
        println!("levels apart: {usual:.2}, at worst {worst:.2}, and {shifted:.2} from three frames later");
        assert!(fresh.len() >= 10 && usual < 2.0 && worst < 6.0 && shifted > 2.0 * usual);
        assert!(sent.iter().any(|frame| frame.iter().all(|&level| level == 0)));
    });
}

#[test]
fn a_reader_that_stops_holds_nothing_up_and_one_that_leaves_ends_the_show() {
    let mut studio = Studio::with(&[("a.yaml", &swinging("#c06020"))]);
    studio.run("mkfifo", &["pipe"]);
    // One frame of this size is more than a pipe holds.
    studio.start_play("a.yaml --size 320x180 --no-window -o pipe --seconds 1 --stats");
    let _unread = std::fs::File::open(studio.path("pipe")).unwrap();
    assert!(studio.ended_well());
    let stats = stats(&studio.read("out"));
    assert!(stats["frames_sent"] == 0 && stats["frames_dropped"].as_u64().unwrap() >= 12, "{stats}");
    assert!(studio.read("err").contains("frames were dropped"));

    let mut play = studio.command(FLAMEREEL);
    play.args("play a.yaml --endless --no-window -o - --record take.yaml".split(' ')).env_remove("DISPLAY");
    let mut play = Process(play.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    play.0.stdout.take().unwrap().read_exact(&mut [0; FRAME_BYTES]).unwrap();
    assert!(eventually("the end", || play.0.try_wait().unwrap().ok_or(())).success());
    studio.flamereel("render take.yaml -o take.png --strict");
}

#[test]
fn ffmpeg_takes_the_frames_of_a_window_whose_shape_does_not_change_them() {
    for backend in ["cpu", "gl"] {
        let mut studio =
            Studio::with(&[("a.yaml", &swinging("#c06020").replace("amount: 0.8", "amount: 0"))]);
        let arguments = r#""-c:v ffv1 'a b;$(c).mkv'""#;
        studio.play(&format!("a.yaml --backend {backend} --ffmpeg {arguments}"));
        studio.run("xdotool", &["search", "--name", "flamereel play$", "windowsize", "--sync", "96", "154"]);
        eventually("black above and below the picture", || {
            let column = studio.screenshot([2, 0, 3, 154]);
            let lit = Vec::from_iter((0..154).filter(|&y| column[(0, y)].0 == [0x20, 0x40, 0x60]));
            (lit == Vec::from_iter(50..104)).then_some(()).ok_or(lit)
        });
        studio.interrupt();
        assert!(studio.ended_well());
        let entries = ["-v", "error", "-show_entries", "stream=width,height,color_space", "-of", "csv=p=0"];
        assert_eq!(studio.run("ffprobe", &[&entries[..], &["a b;$(c).mkv"]].concat()).trim(), "96,54,bt709");
        studio.flamereel("render a.yaml --frames 0 -o a.png");
        let rendered = image::open(studio.path("a.png")).unwrap().into_rgb8();
        let apart = distance(decode(&studio, "a b;$(c).mkv").last().unwrap(), &rendered);
        assert!(apart < 2.0, "{backend}: {apart}");
    }
}

#[test]
fn an_output_that_cannot_work_is_named() {
    let studio = Studio::with(&[("a.yaml", &swinging("#c06020"))]);
    let cases = [
        ("-o a.yaml", "ffmpeg", 2, "a named pipe"),
        ("--stats", "ffmpeg", 2, "needs -o, --ffmpeg or --record"),
        ("--ffmpeg \"'a.mp4\"", "ffmpeg", 2, "not closed"),
        ("--size 9000x9000 -o -", "ffmpeg", 1, "smaller --size"),
        ("--ffmpeg a.mp4", "./missing", 1, "FLAMEREEL_FFMPEG"),
        ("--ffmpeg '-c:v nonsense a.mp4'", "ffmpeg", 1, "ffmpeg has failed"),
    ];
    for (line, ffmpeg, code, cause) in cases {
        let mut play = studio.command(FLAMEREEL);
        play.args(["play", "a.yaml", "--no-window"]).args(shlex::split(line).unwrap());
        let output = play.env("FLAMEREEL_FFMPEG", ffmpeg).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(code) && said.contains(cause), "{line}: {said}");
    }
}
