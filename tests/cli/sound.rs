use super::*;

/// In seconds. None falls on a frame.
const CLICKS: [f64; 4] = [0.31, 0.72, 1.25, 1.59];

const FLASHING: &str = "flamereel: 1
size: [64, 48]
audio: music/clicks.wav
keys:
  - {quality: 10, tone: {brightness: 0.5, gamma: 1}, camera: {scale: 20}, xforms: {a: {blur: 1}}}
modulators:
  - {path: tone.brightness, wave: sound, follow: onset, amount: 4, release: 0.15 s}
";

/// ffmpeg makes two seconds with a short burst at each click.
fn with_clicks(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::with("p.yaml", FLASHING);
    std::fs::create_dir(sandbox.path("music")).unwrap();
    let bursts = CLICKS.map(|at| format!("between(t\\,{at}\\,{at}+0.01)")).join("+");
    for name in names {
        sandbox.ask(
            "ffmpeg",
            &format!("-v error -f lavfi -i aevalsrc=0.8*sin(9000*t)*({bursts}):d=2 -ac 2 music/{name}"),
        );
    }
    sandbox
}

/// The times at which values, so many a second, rise past half of their range after a tenth of a second below it.
fn rises(values: &[f64], rate: f64) -> Vec<f64> {
    let [low, high] = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap());
    let above: Vec<f64> =
        (0..values.len()).filter(|&at| values[at] > (low + high) / 2.0).map(|at| at as f64 / rate).collect();
    above
        .iter()
        .enumerate()
        .filter(|&(index, time)| index == 0 || time - above[index - 1] > 0.1)
        .map(|(_, time)| *time)
        .collect()
}

/// The times of a video's flashes and of its clicks, and the length of its sound, as ffmpeg decodes them.
fn flashes_and_clicks(sandbox: &Sandbox, name: &str) -> ([Vec<f64>; 2], f64) {
    let grey = sandbox.ask("ffmpeg", &format!("-v error -i {name} -an -pix_fmt gray -f rawvideo -"));
    let light: Vec<f64> =
        grey.chunks(64 * 48).map(|frame| frame.iter().map(|&level| f64::from(level)).sum()).collect();
    let sound = sandbox.ask("ffmpeg", &format!("-v error -i {name} -vn -ac 1 -ar 48000 -f f32le -"));
    let swing: Vec<f64> =
        sound.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).abs().into()).collect();
    ([rises(&light, 30.0), rises(&swing, 48_000.0)], swing.len() as f64 / 48_000.0)
}

#[track_caller]
fn assert_in_step(sandbox: &Sandbox, name: &str, clicks: &[f64], seconds: f64) {
    let (found, length) = flashes_and_clicks(sandbox, name);
    for (times, tolerance) in found.iter().zip([1.0 / 30.0, 0.002]) {
        let in_step = times.len() == clicks.len()
            && times.iter().zip(clicks).all(|(time, click)| (time - click).abs() < tolerance);
        assert!(
            in_step && (length - seconds).abs() < 0.03,
            "{name}: {found:?} in {length} s, not {clicks:?}"
        );
    }
}

#[test]
fn flashes_fall_on_the_clicks_from_every_kind_of_sound_in_every_kind_of_video() {
    let cases = [
        ("clicks.wav", "a.mp4"),
        ("clicks.flac", "b.mov"),
        ("clicks.mp3", "c.webm"),
        ("clicks.ogg", "d.mov"),
    ];
    let sandbox = with_clicks(&cases.map(|(sound, _)| sound));
    for (sound, video) in cases {
        sandbox.write("p.yaml", &FLASHING.replace("clicks.wav", sound));
        sandbox.succeed(&format!("render p.yaml -o {video} --strict"));
        assert_in_step(&sandbox, video, &CLICKS, 2.0);
    }
}

#[test]
fn a_part_of_the_timeline_has_its_own_part_of_the_sound_even_when_encoded_later() {
    let sandbox = with_clicks(&["clicks.wav"]);
    sandbox.write(
        "p.yaml",
        &FLASHING.replace("music/clicks.wav", "{file: music/clicks.wav, start: 0.2 s}\nframes: 90"),
    );
    sandbox.succeed("render p.yaml -o f/##.png --frames 12-71");
    sandbox.succeed("encode f --frames 12-71 -o x.mov --strict");
    assert_in_step(&sandbox, "x.mov", &[0.12, 0.65, 0.99], 2.0);
    sandbox.fail("encode f --frames 12-71 -o x.mov --fps 10 --strict", 1, "no sound at another speed");
    sandbox.fail("encode f --frames 12-71 -o x.gif --strict", 1, "a GIF has no sound");

    sandbox.ask("ffmpeg", "-v error -y -f lavfi -i sine=d=1 music/clicks.wav");
    sandbox.fail("render p.yaml -o f/##.png", 1, "the sound is not the same");
    sandbox.fail("encode f --frames 12-71 -o x.mov --strict", 1, "has changed");
}

#[test]
fn a_project_keeps_its_sound_wherever_it_is_saved_and_names_one_that_is_bad() {
    let sandbox = with_clicks(&["clicks.wav"]);
    std::fs::create_dir(sandbox.path("copies")).unwrap();
    sandbox.succeed("convert p.yaml -o copies/q.yaml --strict");
    assert!(String::from_utf8(sandbox.read("copies/q.yaml")).unwrap().contains("../music/clicks.wav"));
    assert!(sandbox.succeed("info copies/q.yaml").stdout.contains("frames: 60"));

    let whole = sandbox.read("music/clicks.wav");
    for (bytes, cause) in [(&b"not a sound"[..], "not WAV, FLAC"), (&whole[..30], "damaged")] {
        std::fs::write(sandbox.path("music/clicks.wav"), bytes).unwrap();
        let outcome = sandbox.run("render p.yaml -o x.png --strict");
        assert!(
            outcome.code == 1
                && outcome.stderr.contains("p.yaml:3: there is no sound")
                && outcome.stderr.contains(cause),
            "{}",
            outcome.stderr
        );
    }
    std::fs::remove_file(sandbox.path("music/clicks.wav")).unwrap();
    assert!(sandbox.succeed("convert p.yaml -o q.yaml").stderr.contains("there is no sound"));
    assert!(String::from_utf8(sandbox.read("q.yaml")).unwrap().contains("audio: \"music/clicks.wav\""));
}

#[test]
fn play_says_what_it_lacks_before_it_opens_a_window() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.fail("play gone.yaml", 1, "nothing to play");
    sandbox.fail("play clip.yaml --audio clip.yaml", 1, "not WAV");
    sandbox.fail("play clip.yaml --record clip.yaml", 2, "never replaces");
    sandbox.fail("play clip.yaml --learn tone.gama", 2, "did you mean `tone.gamma`");
    // With these, no sound device of the machine's is in reach.
    let server = format!("unix:{}", sandbox.path("no-server").display());
    let variables =
        [("FLAMEREEL_HOME", "home"), ("PULSE_SERVER", &server), ("ALSA_CONFIG_PATH", "/dev/null")];
    for (flag, cause) in [
        ("--midi=nothing-has-this-name", "cannot listen to a MIDI port: "),
        ("--microphone=nothing-has-this-name", "cannot listen to a microphone: "),
    ] {
        let outcome = sandbox.run_with(&format!("play clip.yaml {flag}"), &variables);
        assert!(outcome.code == 1 && outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
}

/// The brightness at each of 60 frames, where it follows the level of a sound.
fn heard(sandbox: &Sandbox, sound: &str) -> Vec<f64> {
    sandbox.write(
        "p.yaml",
        &FLASHING
            .replace("clicks.wav", sound)
            .replace("onset", "loudness")
            .replace("keys:", "frames: 60\nkeys:"),
    );
    sandbox.succeed("render p.yaml -o f/##.png --overwrite");
    let light =
        |frame| sandbox.image(&format!("f/{frame:02}.png")).pixels().map(|pixel| f64::from(pixel[0])).sum();
    (0..60).map(light).collect()
}

#[test]
fn what_players_play_is_heard() {
    let sandbox = with_clicks(&["clicks.wav", "clicks.mp3", "clicks.flac"]);
    let (expected, whole) = (heard(&sandbox, "clicks.wav"), sandbox.read("music/clicks.wav"));
    assert_eq!(rises(&expected, 30.0).len(), CLICKS.len());
    let converted =
        |options: &str| sandbox.ask("ffmpeg", &format!("-v error -i music/clicks.wav {options} -"));
    sandbox.ask("ffmpeg", "-v error -i music/clicks.wav -rf64 always music/large.wav");
    let with_length =
        |at: usize, length: u32| [&whole[..at], &length.to_le_bytes(), &whole[at + 4..]].concat();
    let data = whole.windows(4).position(|name| name == b"data").unwrap() + 4;
    let wavs = [
        ("written to a pipe", converted("-f wav")),
        ("in opposite phase", converted("-af pan=stereo|c0=c0|c1=-1*c0 -f wav")),
        ("in the large form", sandbox.read("music/large.wav")),
        ("with a tag before", [&b"ID3\x04\0\0\0\0\0\x04\0\0\0\0"[..], &whole].concat()),
        ("with a tag after", [&whole[..], b"TAG", &[b' '; 125]].concat()),
        ("with no length", with_length(4, 0)),
        ("with no length of its data", with_length(data, 0)),
        ("cut short", whole[..whole.len() - 1001].to_vec()),
    ];
    for (how, bytes) in wavs {
        std::fs::write(sandbox.path("music/odd.wav"), bytes).unwrap();
        let found = heard(&sandbox, "odd.wav");
        assert!(found.iter().zip(&expected).all(|(a, b)| (a / b - 1.0).abs() < 0.02), "{how}: {found:?}");
    }
    for name in ["clicks.mp3", "clicks.flac"] {
        let mut bytes = sandbox.read(&format!("music/{name}"));
        let middle = bytes.len() * 3 / 4;
        bytes[middle..middle + 100].fill(0xfe);
        std::fs::write(sandbox.path(&format!("music/{name}")), bytes).unwrap();
        let found = rises(&heard(&sandbox, name), 30.0);
        assert!(found.len() >= 3 && (found[0] - CLICKS[0]).abs() < 0.04, "{name}: {found:?}");
    }
}

#[test]
fn the_sound_fades_out_over_the_last_seconds_of_the_project() {
    let sandbox = with_clicks(&["clicks.wav"]);
    let faded = FLASHING.replace("music/clicks.wav", "{file: music/clicks.wav, fade_out: 1 s}");
    std::fs::write(sandbox.path("p.yaml"), faded.replace("flamereel: 1", "flamereel: 2")).unwrap();
    sandbox.run("render p.yaml -o a.mov");
    let sound = sandbox.ask("ffmpeg", "-v error -i a.mov -vn -ac 1 -ar 48000 -f f32le -");
    let peaks = CLICKS.map(|second| {
        let burst = &sound.as_chunks().0[(48_000.0 * second) as usize..][..480];
        burst.iter().map(|&bytes| f64::from(f32::from_le_bytes(bytes))).fold(0.0, f64::max)
    });
    for (peak, second) in peaks.iter().zip(CLICKS) {
        assert!((peak / peaks[0] - (2.0 - second).min(1.0)).abs() < 0.03, "{peaks:?}");
    }
}
