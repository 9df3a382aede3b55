use serde_json::Value;

use super::*;

fn probe(sandbox: &Sandbox, name: &str) -> Value {
    let answer = sandbox.ask("ffprobe", &format!("-v error -count_frames -show_streams -of json ./{name}"));
    serde_json::from_slice::<Value>(&answer).unwrap()["streams"][0].take()
}

/// ffmpeg's own VP9 decoder leaves out alpha.
fn decoded(sandbox: &Sandbox, name: &str, frame: u32, [width, height]: [u32; 2]) -> image::RgbaImage {
    let decoder = if name.ends_with("webm") { "-c:v libvpx-vp9 " } else { "" };
    let filters = format!(
        "select=eq(n\\,{frame}),scale=flags=accurate_rnd+full_chroma_int,format=rgba,crop={width}:{height}:0:0"
    );
    let line = format!("-v error {decoder}-i {name} -vf {filters} -frames:v 1 -f rawvideo -");
    image::RgbaImage::from_raw(width, height, sandbox.ask("ffmpeg", &line)).unwrap()
}

/// Over black, and with its alpha kept.
fn premultiplied(mut picture: image::RgbaImage) -> image::RgbaImage {
    picture.pixels_mut().for_each(|pixel| {
        (0..3).for_each(|at| pixel[at] = (u16::from(pixel[at]) * u16::from(pixel[3]) / 255) as u8)
    });
    picture
}

#[test]
fn each_video_has_its_frames_rate_colours_and_alpha() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("keys:", "fps: 24000/1001\nkeys:"));
    let cases = [
        ("x.mp4", "", "h264", "24000/1001", [162, 102], 3.0),
        ("x.mov", " --transparent", "prores", "24000/1001", [161, 101], 1.0),
        ("x.webm", " --transparent --fps 29.97", "vp9", "30000/1001", [161, 101], 4.0),
    ];
    for (name, flags, codec, rate, [width, height], tolerance) in cases {
        sandbox.succeed(&format!("render clip.yaml -o {name} --size 161x101{flags}"));
        sandbox.succeed(&format!("render clip.yaml -o x.png --frames 7 --size 161x101{flags}"));
        let stream = probe(&sandbox, name);
        let found = [
            "codec_name",
            "r_frame_rate",
            "nb_read_frames",
            "color_space",
            "color_primaries",
            "color_transfer",
            "color_range",
        ];
        assert_eq!(
            found.map(|field| stream[field].as_str().unwrap_or("")),
            [codec, rate, "12", "bt709", "bt709", "bt709", "tv"]
        );
        assert_eq!([&stream["width"], &stream["height"]], [width, height]);
        let has_alpha = stream["pix_fmt"].as_str().unwrap().starts_with("yuva444")
            && stream["profile"] == "4444"
            || stream["tags"]["alpha_mode"] == "1";
        assert_eq!(has_alpha, name != "x.mp4");
        let off = |frame| {
            distance(
                &premultiplied(decoded(&sandbox, name, frame, [161, 101])),
                &premultiplied(sandbox.image("x.png")),
            )
        };
        assert!(off(7) < tolerance && off(8) > 1.5 * off(7), "{name}: {} {}", off(7), off(8));
    }
    assert_eq!(sandbox.list("."), ["clip.yaml", "x.mov", "x.mp4", "x.png", "x.webm"]);
}

#[test]
fn red_has_the_luma_and_chroma_that_bt709_gives_it() {
    let sandbox = Sandbox::with(
        "red.yaml",
        "{flamereel: 1, size: [32, 32], keys: [{background: '#ff0000', xforms: {a: {linear: 1, opacity: 0}}}]}",
    );
    for name in ["x.mp4", "x.mov", "x.webm"] {
        sandbox.succeed(&format!("render red.yaml -o {name}"));
        let planes = sandbox.ask("ffmpeg", &format!("-v error -i {name} -f rawvideo -pix_fmt yuv444p -"));
        assert!(
            [63, 102, 240]
                .into_iter()
                .zip(planes.chunks(32 * 32))
                .all(|(level, plane)| plane[500].abs_diff(level) <= 1),
            "{name}"
        );
    }
}

#[test]
fn a_folder_is_encoded_without_rendering_again() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("keys:", "fps: 25\nkeys:"));
    for pattern in ["png/f#.png", "bmp/###_v2.bmp", "exr/v2##.exr"] {
        sandbox.succeed(&format!("render clip.yaml -o {pattern}"));
        sandbox.succeed(&format!("encode {} -o x.mov --strict", &pattern[..3]));
        assert_eq!(probe(&sandbox, "x.mov")["r_frame_rate"], "25/1");
        assert!(
            distance(&decoded(&sandbox, "x.mov", 10, [96, 64]), &sandbox.image("png/f10.png")) < 1.0,
            "{pattern}"
        );
    }
    sandbox.succeed("render clip.yaml -o rendered.mp4");
    sandbox.succeed("encode png -o encoded.mp4");
    assert!(sandbox.read("rendered.mp4") == sandbox.read("encoded.mp4"));
    std::fs::remove_file(sandbox.path("png/f4.png")).unwrap();
    sandbox.fail("encode png -o y.mp4", 1, "1 of the frames 0-11 is missing: 4");
    sandbox.write("png/f4.png", "");
    sandbox.fail("encode png --check", 1, "missing: 4");
    sandbox.succeed("render clip.yaml -o png/other#.png --frames 0-4:2");
    sandbox.fail("encode png -o y.mp4", 1, "several sequences");
    sandbox.fail("encode png/other#.png -o y.mp4 --strict", 1, "only 0-4:2 are rendered");
    sandbox.fail("encode nowhere -o y.mp4", 1, "no such folder");
    assert!(!sandbox.path("y.mp4").exists());
}

#[cfg(unix)]
#[test]
fn a_missing_or_dying_encoder_is_a_clear_error_that_loses_nothing() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.write("mock", "#!/bin/sh\ncase \"$*\" in *-encoders) echo ' V..... libx264 H.264' ;; *) head -c 999 >/dev/null; echo 'out of cheese' >&2; exit 3 ;; esac\n");
    std::fs::set_permissions(sandbox.path("mock"), std::fs::Permissions::from_mode(0o755)).unwrap();
    let fail = |program: &str, name: &str, cause: &str| {
        let outcome =
            sandbox.run_with(&format!("render clip.yaml -o {name}"), &[("FLAMEREEL_FFMPEG", program)]);
        assert!(outcome.code == 1 && outcome.stderr.contains(cause), "{}", outcome.stderr);
    };
    fail("./nothing", "x.mp4", "video needs ffmpeg");
    fail("./mock", "x.webm", "lacks the encoder libvpx-vp9");
    assert_eq!(sandbox.list("."), ["clip.yaml", "mock"]);
    sandbox.write("x.mp4", "an older export");
    fail("./mock", "x.mp4", "out of cheese");
    assert_eq!(sandbox.read("x.mp4"), b"an older export");
    let resumed = sandbox.succeed("render clip.yaml -o x.mp4").stderr;
    assert!(resumed.contains("resuming after 12 frames") && !resumed.contains("rendering"), "{resumed}");
    assert_eq!(sandbox.list("."), ["clip.yaml", "mock", "x.mp4"]);
}

#[cfg(unix)]
#[test]
fn names_stay_plain_text() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    for name in AWKWARD_NAMES.map(|name| name.replace(' ', "~")) {
        sandbox.succeed(&format!("render clip.yaml -o {name}/{name}#.png"));
        sandbox.succeed(&format!("encode ./{name} -o {name}.webm"));
        sandbox.succeed(&format!("render clip.yaml -o {name}/{name}.mp4"));
        assert_eq!(probe(&sandbox, &format!("{name}.webm"))["nb_read_frames"], "12");
        assert_eq!(probe(&sandbox, &format!("{name}/{name}.mp4"))["nb_read_frames"], "12");
    }
    assert_eq!(sandbox.list(".").len(), 5);
}
