//! The animated images of the web, judged by their formats' own tools and by a browser.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use image::{AnimationDecoder, RgbaImage};
use serde::Deserialize;

use super::*;

/// Odd on both sides, at a rate whose frames are no whole number of milliseconds.
const FLAGS: &str = "--size 161x101 --fps 24 --quality 300";

fn text(sandbox: &Sandbox, program: &str, line: &str) -> String {
    String::from_utf8(sandbox.ask(program, line)).unwrap()
}

/// With `f/` holding the frames that each file is made of.
fn rendered(flags: &str) -> Sandbox {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("camera:", "background: '#204060'\n    camera:"));
    sandbox.succeed(format!("render clip.yaml -o f/#.png {FLAGS} {flags}").trim());
    sandbox
}

/// It is that frame with no cast, and nearer to it than to the next.
fn assert_is_frame(sandbox: &Sandbox, picture: RgbaImage, frame: u32, tolerance: f64, what: &str) {
    let picture = premultiplied(picture);
    let [own, next] = [frame, frame + 1]
        .map(|at| distance(&picture, &premultiplied(sandbox.image(&format!("f/{at}.png")))));
    let truth = premultiplied(sandbox.image(&format!("f/{frame}.png")));
    for channel in 0..4 {
        let mean = |own: &RgbaImage| {
            own.pixels().map(|pixel| f64::from(pixel[channel])).sum::<f64>() / (161.0 * 101.0)
        };
        assert!((mean(&picture) - mean(&truth)).abs() < 1.0, "{what} has a cast in channel {channel}");
    }
    assert!(own <= tolerance && next > 1.5 * own, "{what}: {own} {next}");
}

#[test]
fn a_webp_has_its_frames_timing_loop_and_alpha() {
    for flags in ["", "--transparent"] {
        let sandbox = rendered(flags);
        for (quality, tolerance) in [(90, 4.0), (100, 0.0)] {
            sandbox.succeed(&format!("encode f -o x.webp --file-quality {quality} --strict"));
            let report = text(&sandbox, "webpinfo", "-diag x.webp");
            let values = |name| {
                report
                    .lines()
                    .filter_map(move |line| line.trim().strip_prefix(name)?.trim().parse::<u32>().ok())
            };
            assert!(report.contains("No error detected") && !report.contains("Warning"), "{report}");
            assert_eq!((values("Duration:").count(), values("Duration:").sum()), (12, 500));
            assert_eq!(
                (values("Loop count      :").next(), values("Alpha:").next()),
                (Some(0), Some(u32::from(!flags.is_empty())))
            );
            sandbox.ask("webpmux", "-get frame 8 x.webp -o still.webp");
            sandbox.ask("dwebp", "still.webp -o d.png");
            assert_is_frame(&sandbox, sandbox.image("d.png"), 7, tolerance, flags);
        }
    }
}

#[test]
fn an_apng_is_exact_and_loops_at_the_very_rate() {
    let sandbox = rendered("--transparent");
    sandbox.succeed("encode f -o x.apng --fps 23.976 --strict");
    let entries = "-v error -count_frames -show_entries stream=codec_name,pix_fmt,r_frame_rate,nb_read_frames -of csv=p=0";
    assert_eq!(text(&sandbox, "ffprobe", &format!("{entries} x.apng")).trim(), "apng,rgba,24000/1001,12");
    assert!(sandbox.read("x.apng").windows(12).any(|chunk| chunk == b"acTL\0\0\0\x0c\0\0\0\0"));
    sandbox.ask("ffmpeg", "-v error -i x.apng -start_number 0 d%d.png");
    assert!(
        (0..12)
            .all(|frame| sandbox.image(&format!("d{frame}.png")) == sandbox.image(&format!("f/{frame}.png")))
    );
}

#[test]
fn an_avif_has_its_frames_timing_colours_and_alpha() {
    for (flags, alpha) in [("", "Absent"), ("--transparent", "Not premultiplied")] {
        let sandbox = rendered(flags);
        sandbox.succeed("encode f -o x.avif --strict");
        let report = text(&sandbox, "avifdec", "--info x.avif");
        let alpha = format!("Alpha          : {alpha}");
        for fact in [
            "161x101",
            "0.50 seconds",
            "12 frames",
            "Transfer Char. : 13",
            "Range          : Limited",
            &alpha,
        ] {
            assert!(report.contains(fact), "{fact}: {report}");
        }
        sandbox.ask("avifdec", "--index 7 x.avif d.png");
        assert_is_frame(&sandbox, sandbox.image("d.png"), 7, 4.0, flags);
    }
}

#[test]
fn a_gif_with_alpha_is_clear_where_the_frame_is_and_leaves_no_trail() {
    let sandbox = rendered("--transparent");
    for quality in [100, 70] {
        sandbox.succeed(&format!("encode f -o x.gif --file-quality {quality} --strict"));
        let decoder =
            image::codecs::gif::GifDecoder::new(std::io::Cursor::new(sandbox.read("x.gif"))).unwrap();
        for (frame, shown) in decoder.into_frames().map(Result::unwrap).enumerate() {
            let truth = sandbox.image(&format!("f/{frame}.png"));
            let alphas: Vec<_> =
                truth.pixels().zip(shown.buffer().pixels()).map(|(a, b)| [a[3], b[3]]).collect();
            assert!(alphas.iter().all(|&pair| matches!(pair, [0..=223, 0] | [8..=255, 255])), "{frame}");
            // Between those, the share of opaque pixels stands for the alpha.
            let [wanted, found] =
                [0, 1].map(|side| alphas.iter().map(|pair| f64::from(pair[side])).sum::<f64>());
            assert!((found / wanted - 1.0).abs() < 0.15, "{wanted} {found}");
        }
    }
}

#[test]
fn a_still_is_a_jpeg_a_webp_or_an_avif() {
    let sandbox = rendered("");
    for (name, tolerance) in [("x.jpg", 2.5), ("x.webp", 4.0), ("x.avif", 4.0)] {
        sandbox.succeed(&format!("render clip.yaml -o {name} --frames 7 {FLAGS}"));
        sandbox.ask(
            "ffmpeg",
            &format!("-v error -y -i {name} -sws_flags accurate_rnd+full_chroma_int -pix_fmt rgb24 d.png"),
        );
        assert_is_frame(&sandbox, sandbox.image("d.png"), 7, tolerance, name);
    }
    sandbox.succeed(&format!("render clip.yaml -o poor.jpeg --frames 7 {FLAGS} --file-quality 30"));
    assert!(2 * sandbox.read("poor.jpeg").len() < sandbox.read("x.jpg").len());
    sandbox.fail("render clip.yaml -o x.jpg --transparent --strict", 1, "no alpha channel");
    sandbox.succeed("render clip.yaml -o j/#.jpg --frames 0-1");
    sandbox.fail("render clip.yaml -o j/#.jpg --file-quality 50", 1, "their file quality is 92");
}

/// What the browser's own decoder makes of a file.
#[derive(Deserialize)]
struct Decoded {
    name: String,
    loops: bool,
    milliseconds: Vec<f64>,
    /// Frame 7, as a canvas has it.
    pixels: Vec<u8>,
}

const PAGE: &str = r#"<script type="module">
const all = [];
for (const [name, type] of FILES) {
  const decoder = new ImageDecoder({type, data: await (await fetch(name)).arrayBuffer()});
  await decoder.tracks.ready;
  await decoder.completed;
  const track = decoder.tracks.selectedTrack, milliseconds = [], canvas = new OffscreenCanvas(161, 101).getContext("2d");
  for (let frameIndex = 0; frameIndex < track.frameCount; frameIndex++) {
    const {image} = await decoder.decode({frameIndex});
    milliseconds.push(image.duration / 1000);
    if (frameIndex == 7) canvas.drawImage(image, 0, 0);
  }
  all.push({name, loops: track.repetitionCount == Infinity, milliseconds, pixels: [...canvas.getImageData(0, 0, 161, 101).data]});
}
console.log("DECODED" + JSON.stringify(all) + "DECODED");
</script>"#;

fn decoded_by_chromium(sandbox: &Sandbox, files: &[(String, String)]) -> Vec<Decoded> {
    sandbox.write("page.html", &PAGE.replace("FILES", &serde_json::to_string(files).unwrap()));
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --user-data-dir=profile \
        --allow-file-access-from-files --enable-logging=stderr";
    let mut command = sandbox.command("chromium", flags);
    // It looks up no name. As root it starts only without its sandbox.
    command.arg("--host-resolver-rules=MAP * ~NOTFOUND");
    command.args((sandbox.ask("id", "-u") == b"0\n").then_some("--no-sandbox"));
    let mut browser = command.arg(sandbox.path("page.html")).stderr(Stdio::piped()).spawn().unwrap();
    let (log, (sender, answer)) =
        (BufReader::new(browser.stderr.take().unwrap()), std::sync::mpsc::channel());
    std::thread::spawn(move || {
        let mut lines = log.lines().map_while(Result::ok);
        sender.send(lines.find(|line| line.contains("DECODED") || line.contains("Uncaught")))
    });
    let line = answer.recv_timeout(std::time::Duration::from_secs(180));
    browser.kill().and_then(|()| browser.wait()).unwrap();
    let line = line.unwrap().unwrap();
    serde_json::from_str(line.split("DECODED").nth(1).expect(&line)).unwrap()
}

#[test]
fn chromium_loops_each_format_at_its_speed_and_in_its_colours() {
    let (opaque, clear, mut files) = (rendered(""), rendered("--transparent"), Vec::new());
    for ending in ["gif", "webp", "apng", "avif"] {
        let kind = format!("image/{}", ending.replace("apng", "png"));
        opaque.succeed(&format!("encode f -o opaque.{ending}"));
        clear.succeed(&format!("encode f -o {}", opaque.path(&format!("clear.{ending}")).display()));
        files.extend(["opaque", "clear"].map(|stem| (format!("{stem}.{ending}"), kind.clone())));
    }
    opaque.succeed("encode f -o opaque-lossy.gif --file-quality 85");
    files.push(("opaque-lossy.gif".to_owned(), "image/gif".to_owned()));
    let all = decoded_by_chromium(&opaque, &files);
    assert_eq!(all.len(), files.len());
    for Decoded { name, loops, milliseconds, pixels } in all {
        assert!(loops && milliseconds.len() == 12, "{name}");
        assert!((milliseconds.iter().sum::<f64>() - 500.0).abs() < 9.0, "{name}: {milliseconds:?}");
        let picture = RgbaImage::from_raw(161, 101, pixels).unwrap();
        if name == "clear.gif" {
            assert!(
                picture
                    .pixels()
                    .zip(clear.image("f/7.png").pixels())
                    .all(|(own, truth)| truth[3] > 0 || own[3] == 0)
            );
        } else {
            assert_is_frame(if name.starts_with("clear") { &clear } else { &opaque }, picture, 7, 4.0, &name);
        }
    }
}
