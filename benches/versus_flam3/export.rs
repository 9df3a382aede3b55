//! How true an estimate is, how closely a size limit is met, and lossy GIFs beside gifsicle's.

use std::process::Command;

use image::{AnimationDecoder, DynamicImage, Rgb32FImage};

use super::runs::Bench;
use super::table;

const EXAMPLES: [&str; 5] = ["bloom", "ember", "frost", "silk", "tide"];

/// Its last third has thirty times the quality of the rest, and it zooms in, which takes more samples too.
const CHANGING: &str = "flamereel: 2
size: [640, 360]
clips:
  rough: {file: whole-tide.yaml, length: 80, tracks: {quality: [[0, 20]]}}
  fine: {file: whole-ember.yaml, length: 40, enter: {dissolve: 10}, tracks: {quality: [[0, 600]], camera.zoom: [[0, 1], [40, 2]]}}
";

pub fn tables(bench: &Bench) {
    for name in EXAMPLES.into_iter().chain(["cathedral", "lantern", "mandala", "nautilus", "orrery", "pulse"])
    {
        bench.flamereel(&format!("example {name} -o whole-{name}.yaml"));
    }
    bench.write("whole-changing.yaml", CHANGING);
    estimates(bench);
    if std::env::args().any(|argument| argument == "estimates") {
        return;
    }
    for name in EXAMPLES {
        bench.flamereel(&format!("render whole-{name}.yaml -o frames-{name}/###.png"));
    }
    limits(bench);
    beside_gifsicle(bench);
}

fn estimates(bench: &Bench) {
    table(&["Project", "Output", "Time to estimate", "Estimated time", "Time", "Estimated size", "Size"]);
    let jobs = [
        ("bloom", "x.gif"),
        ("cathedral", "x.mp4"),
        ("ember", "x.gif --max-size 8M"),
        ("frost", "x.webp"),
        ("lantern", "x.mov"),
        ("mandala", "x.apng"),
        ("nautilus", "x.mov --codec hap"),
        ("orrery", "x.avif"),
        ("pulse", "x.mp4 --codec hevc"),
        ("silk", "x.webm"),
        ("tide", "x.gif --denoise"),
        ("ember", "x.png --size 3840x2160 --quality 500"),
        ("changing", "x.gif"),
    ];
    for (name, output) in jobs {
        let line = format!("render whole-{name}.yaml -o {output}");
        let (probing, printed) = bench.flamereel(&format!("{line} --estimate --json"));
        let estimate: serde_json::Value = serde_json::from_slice(&printed).expect("it is JSON");
        let [seconds, bytes] =
            ["seconds", "file_bytes"].map(|field| estimate[field].as_f64().expect("it is a number"));
        let (taken, size) =
            (bench.flamereel(&line).0, megabytes(bench, output.split(' ').next().unwrap_or_default()));
        println!(
            "| {name} | `{output}` | {probing:.1} s | {seconds:.1} s ({:+.0}%) | {taken:.1} s | {:.1} MB | {size:.1} MB |",
            100.0 * (seconds / taken - 1.0),
            bytes / 1e6
        );
    }
}

fn megabytes(bench: &Bench, name: &str) -> f64 {
    bench.path(name).metadata().expect("the file is there").len() as f64 / 1e6
}

fn limits(bench: &Bench) {
    table(&["Example", "GIF, with no limit, 8M and 2M", "WebP", "MP4"]);
    for name in EXAMPLES {
        let cells = ["x.gif", "x.webp", "x.mp4"].map(|file| {
            let sizes = ["", " --max-size 8M", " --max-size 2M"].map(|limit| {
                bench.flamereel(&format!("encode frames-{name} -o {file}{limit}"));
                format!("{:.2}", megabytes(bench, file))
            });
            sizes.join(", ")
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}

/// gifsicle makes its file of our exact GIF, and ours is then held to the size of that.
fn beside_gifsicle(bench: &Bench) {
    table(&["Example", "`--lossy`", "gifsicle", "flamereel"]);
    for name in EXAMPLES {
        let encode = |file: &str, quality: f64| {
            bench
                .flamereel(&format!("encode frames-{name} --frames 0-29 -o {file} --file-quality {quality}"));
            megabytes(bench, file)
        };
        encode("exact.gif", 100.0);
        for loss in [30, 80, 200] {
            bench.run(Command::new("gifsicle").args([
                "-O3",
                &format!("--lossy={loss}"),
                "exact.gif",
                "-o",
                "theirs.gif",
            ]));
            let (mut fits, mut over) = (1.0, 100.0);
            for _ in 0..7 {
                let quality = f64::midpoint(fits, over);
                *if encode("ours.gif", quality) <= megabytes(bench, "theirs.gif") {
                    &mut fits
                } else {
                    &mut over
                } = quality;
            }
            encode("ours.gif", fits);
            let [theirs, ours] = ["theirs.gif", "ours.gif"].map(|file| {
                let [sharp, blurred] = psnr(bench, file, name);
                format!("{:.2} MB, {sharp:.1} dB, {blurred:.1} dB", megabytes(bench, file))
            });
            println!("| {name} | {loss} | {theirs} | {ours} |");
        }
    }
}

/// Against the example's frames: as they are, and after a Gaussian blur of one pixel.
fn psnr(bench: &Bench, file: &str, example: &str) -> [f64; 2] {
    let bytes = std::io::Cursor::new(std::fs::read(bench.path(file)).expect("the file is there"));
    let frames = image::codecs::gif::GifDecoder::new(bytes).expect("it is a GIF").into_frames();
    let (mut sums, mut count) = ([0.0; 2], 0.0);
    for (index, frame) in frames.enumerate() {
        let truth =
            image::open(bench.path(&format!("frames-{example}/{index:03}.png"))).expect("it is an image");
        let pair = [DynamicImage::from(frame.expect("it is whole").into_buffer()), truth]
            .map(DynamicImage::into_rgb32f);
        let error = |[a, b]: &[Rgb32FImage; 2]| {
            a.iter().zip(b.iter()).map(|(a, b)| f64::from(a - b).powi(2)).sum::<f64>()
        };
        sums[0] += error(&pair);
        sums[1] += error(&pair.each_ref().map(|own| image::imageops::blur(own, 1.0)));
        count += pair[0].len() as f64;
    }
    sums.map(|sum| 10.0 * (count / sum).log10())
}
