use super::*;

/// ffmpeg's own VP9 decoder leaves out alpha.
fn decoded(sandbox: &Sandbox, name: &str, frame: u32, [width, height]: [u32; 2]) -> image::RgbaImage {
    let decoder = if name.ends_with("webm") { "-c:v libvpx-vp9 " } else { "" };
    let filters = format!(
        "select=eq(n\\,{frame}),scale=flags=accurate_rnd+full_chroma_int,format=rgba,crop={width}:{height}:0:0"
    );
    let line = format!("-v error {decoder}-i {name} -vf {filters} -frames:v 1 -f rawvideo -");
    image::RgbaImage::from_raw(width, height, sandbox.ask("ffmpeg", &line)).unwrap()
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
        let stream = sandbox.probe(name);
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
fn each_codec_for_editors_and_vjs_is_what_it_says_and_matches_the_frames() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o f/#.png --size 161x101 --quality 300 --depth 16 --transparent");
    let cases = [
        ("x.mp4", "hevc", "hvc1", "yuv420p10le", [162, 102], 3.0),
        ("x.mov", "prores-422", "apch", "yuv422p10le", [162, 102], 2.0),
        ("x.mov", "prores-422 --file-quality 40", "apcs", "yuv422p10le", [162, 102], 3.0),
        ("x.mov", "hap-q", "HapY", "rgb0", [164, 104], 3.0),
        ("x.mov", "hap-alpha", "Hap5", "rgba", [164, 104], 4.0),
        ("x.mov", "hap", "Hap5", "rgba", [164, 104], 4.0),
    ];
    for (name, codec, tag, pixels, [width, height], tolerance) in cases {
        let said = sandbox.succeed(&format!("encode f -o {name} --codec {codec}")).stderr;
        assert!(said.contains(&format!("161x101 is repeated to make {width}x{height}")), "{said}");
        assert_eq!(said.contains("no alpha channel"), tag != "Hap5", "{said}");
        let stream = sandbox.probe(name);
        let found =
            ["codec_tag_string", "pix_fmt", "r_frame_rate", "nb_read_frames"].map(|field| &stream[field]);
        assert_eq!(found, [tag, pixels, "30/1", "12"]);
        assert_eq!([&stream["width"], &stream["height"]], [width, height]);
        assert!(
            codec.starts_with("hap")
                || stream["color_space"] == "bt709" && stream["color_transfer"] == "bt709"
        );
        let mut truth = premultiplied(sandbox.image("f/7.png"));
        truth.pixels_mut().filter(|_| tag != "Hap5").for_each(|pixel| pixel[3] = 255);
        let off = |frame| distance(&premultiplied(decoded(&sandbox, name, frame, [161, 101])), &truth);
        assert!(off(7) < tolerance && off(8) > 1.5 * off(7), "{codec}: {} {}", off(7), off(8));
    }
    for (codec, tag) in [("hap", "Hap1"), ("hap-alpha", "Hap5")] {
        sandbox.succeed(&format!("render clip.yaml -o x.mov --codec {codec} --size 1x3"));
        assert_eq!(sandbox.probe("x.mov")["codec_tag_string"], tag);
    }
    sandbox.succeed("render clip.yaml -o x.mp4 --codec hevc --size 1x3");
    sandbox.fail("render clip.yaml -o x.mp4 --codec hap", 2, "HAP goes in .mov");
    sandbox.fail("render clip.yaml -o x.png --codec hevc", 2, "HEVC goes in .mp4 or .mov");
}

#[test]
fn a_lower_file_quality_gives_a_smaller_file_in_every_format() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o f/#.png --frames 0-2 --size 128x96");
    let movs =
        ["prores-4444", "prores-422", "hap", "hap-q", "hevc"].map(|codec| format!("mov --codec {codec}"));
    for format in
        ["gif", "webp", "apng", "avif", "mp4", "webm"].into_iter().chain(movs.iter().map(|own| &own[..]))
    {
        let [poor, good] = [20, 90].map(|quality| {
            sandbox.succeed(&format!("encode f --file-quality {quality} -o x.{format}"));
            sandbox.read(&format!("x.{}", format.split(' ').next().unwrap())).len()
        });
        assert!(poor < good * 95 / 100, "{format}: {poor} {good}");
    }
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
        assert_eq!(sandbox.probe("x.mov")["r_frame_rate"], "25/1");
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
    fail("./nothing", "x.webp", "a WebP needs ffmpeg");
    let needs = [
        ("x.webp", "libwebp"),
        ("x.avif", "libaom-av1"),
        ("x.mov --codec hap", "hap"),
        ("x.mp4 --codec hevc", "libx265"),
    ];
    needs
        .into_iter()
        .for_each(|(name, encoder)| fail("./mock", name, &format!("lacks the encoder {encoder}")));
    assert_eq!(sandbox.list("."), ["clip.yaml", "mock"]);
    sandbox.write("x.mp4", "an older export");
    fail("./mock", "x.mp4", "out of cheese");
    assert_eq!(sandbox.read("x.mp4"), b"an older export");
    let resumed = sandbox.succeed("render clip.yaml -o x.mp4").stderr;
    assert!(resumed.contains("resuming after 12 frames") && !resumed.contains("rendering"), "{resumed}");
    assert_eq!(sandbox.list("."), ["clip.yaml", "mock", "x.mp4"]);
}

#[test]
fn every_format_resumes_to_the_file_that_one_run_gives() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    let formats = [
        ("x.webp", "", 8),
        ("x.apng", "", 8),
        ("x.avif", "", 8),
        ("x.y4m", "", 8),
        ("x.mov", " --codec hap", 8),
    ];
    for (name, codec, depth) in
        formats.into_iter().chain([("x.mp4", " --codec hevc", 16), ("x.gif", " --max-size 12K", 8)])
    {
        let line = format!("render clip.yaml -o {name} --frames 0-3 --backend cpu{codec}");
        sandbox.succeed(&line);
        let whole = sandbox.read(name);
        sandbox.succeed(&format!(
            "render clip.yaml -o {name}.frames/######.png --frames 0-1 --backend cpu --depth {depth}"
        ));
        assert!(sandbox.succeed(&line).stderr.contains("resuming after 2 frames"), "{name}");
        assert!(sandbox.read(name) == whole && !sandbox.path(&format!("{name}.frames")).exists(), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn names_stay_plain_text() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    for name in AWKWARD_NAMES.map(|name| name.replace(' ', "~")) {
        sandbox.succeed(&format!("render clip.yaml -o {name}/{name}#.png"));
        sandbox.succeed(&format!("encode ./{name} -o {name}.webm"));
        sandbox.succeed(&format!("render clip.yaml -o {name}/{name}.mp4"));
        for ending in ["webp", "avif", "apng", "y4m", "mov --codec hap"] {
            sandbox.succeed(&format!("encode ./{name} --frames 0-1 -o {name}/{name}.{ending}"));
        }
        assert_eq!(sandbox.list(&name.replace('~', " ")).len(), 12 + 1 + 6);
        assert_eq!(sandbox.probe(&format!("{name}.webm"))["nb_read_frames"], "12");
        assert_eq!(sandbox.probe(&format!("{name}/{name}.mp4"))["nb_read_frames"], "12");
    }
    assert_eq!(sandbox.list(".").len(), 5);
}

#[test]
fn a_video_for_360_degrees_has_its_shape_and_says_what_it_is() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("keys:", "audio: a.wav\nkeys:"));
    sandbox.ask("ffmpeg", "-v error -f lavfi -i sine=d=0.4 a.wav");
    sandbox.succeed("render clip.yaml -o x.mp4 --projection equirectangular --strict");
    sandbox.succeed("render clip.yaml -o f/#.png --projection equirectangular");
    sandbox.succeed("encode f -o x.mov");
    for name in ["x.mp4", "x.mov"] {
        let stream = sandbox.probe(name);
        assert_eq!([&stream["width"], &stream["height"]], [128, 64]);
        assert_eq!(stream["side_data_list"][0]["projection"], "equirectangular");
        assert!(distance(&decoded(&sandbox, name, 11, [128, 64]), &sandbox.image("f/11.png")) < 4.0);
    }
    sandbox.fail("render clip.yaml -o f/#.png --projection fisheye --size 128x64", 1, "another render");
    sandbox.succeed("render clip.yaml -o x.mp4 --projection fisheye --strict");
    let stream = sandbox.probe("x.mp4");
    assert!(stream["width"] == 64 && stream["side_data_list"].is_null());
}
