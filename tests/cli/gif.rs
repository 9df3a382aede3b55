use image::{AnimationDecoder, RgbaImage};

use super::*;

/// The pictures, and the milliseconds that each is shown for.
fn frames(sandbox: &Sandbox, name: &str) -> (Vec<RgbaImage>, Vec<u32>) {
    let decoder = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(sandbox.read(name))).unwrap();
    decoder
        .into_frames()
        .map(Result::unwrap)
        .map(|frame| (frame.buffer().clone(), frame.delay().numer_denom_ms().0))
        .unzip()
}

#[test]
fn a_gif_loops_for_ever_at_the_projects_speed() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o x.gif --backend cpu");
    assert_eq!(sandbox.list("."), ["clip.yaml", "x.gif"]);
    sandbox.succeed("render clip.yaml -o x.png --backend cpu --frames 5");
    let (pictures, delays) = frames(&sandbox, "x.gif");
    assert_eq!((pictures.len(), delays.iter().sum()), (12, 400));
    assert!(sandbox.read("x.gif").windows(15).any(|block| block == b"NETSCAPE2.0\x03\x01\0\0"));
    assert!(distance(&pictures[5], &sandbox.image("x.png")) < 3.0);
    assert!(distance(&pictures[9], &sandbox.image("x.png")) > 6.0);

    assert!(
        sandbox.succeed("render clip.yaml -o x.gif --fps 60 --frames 0-10").stderr.contains("keeps one in 2")
    );
    assert_eq!(frames(&sandbox, "x.gif").1, [30, 40, 30, 30, 50]);
}

#[test]
fn what_stands_still_keeps_its_dither_and_is_left_out() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o x.png --size 192x128");
    let mut picture = sandbox.image("x.png");
    for frame in 0..10 {
        picture.put_pixel(20 + frame, 3, image::Rgba([255, 255, 255, 255]));
        image::DynamicImage::from(picture.clone())
            .into_rgb8()
            .save(sandbox.path(&format!("f{frame}.png")))
            .unwrap();
    }
    sandbox.succeed("encode . -o all.gif");
    sandbox.succeed("encode . -o one.gif --frames 0");
    let (pictures, _) = frames(&sandbox, "all.gif");
    assert_eq!(pictures[0].pixels().zip(pictures[9].pixels()).filter(|(a, b)| a != b).count(), 9);
    assert!(sandbox.read("all.gif").len() < sandbox.read("one.gif").len() + 600);
}

/// `docs/performance.md` has the figures for whole examples, by the same method.
#[test]
fn a_gif_is_as_true_as_ffmpegs_and_hardly_larger() {
    for example in ["ember", "tide", "bloom"] {
        let sandbox = Sandbox::with(
            "loop.yaml",
            &std::fs::read_to_string(repository(&format!("projects/{example}.yaml"))).unwrap(),
        );
        sandbox.succeed("render loop.yaml -o f/##.png --size 320x180 --quality 30 --frames 0-99:11");
        sandbox.succeed("encode f -o ours.gif");
        sandbox.ask("ffmpeg", "-v error -pattern_type glob -i f/*.png -vf split[a][b];[a]palettegen[p];[b][p]paletteuse theirs.gif");
        let blurred = |picture: &RgbaImage| {
            image::imageops::blur(&image::DynamicImage::from(picture.clone()).into_rgb32f(), 1.0).into_raw()
        };
        let [ours, theirs] = ["ours.gif", "theirs.gif"].map(|name| {
            let errors =
                frames(&sandbox, name).0.into_iter().zip((0..).step_by(11)).map(|(picture, frame)| {
                    let truth = blurred(&sandbox.image(&format!("f/{frame:02}.png")));
                    blurred(&picture).iter().zip(truth).map(|(a, b)| f64::from(a - b).powi(2)).sum::<f64>()
                });
            (errors.sum::<f64>(), sandbox.read(name).len() as f64)
        });
        assert!(ours.0 <= theirs.0 && ours.1 <= 1.1 * theirs.1, "{example}: {ours:?} {theirs:?}");
    }
}

/// gifsicle's error at our size is read off between its two nearest files.
#[test]
fn at_equal_size_a_lossy_gif_is_truer_than_gifsicles_both_near_and_from_afar() {
    for example in ["ember", "silk"] {
        let sandbox = Sandbox::with("clip.yaml", CLIP);
        let project = repository(&format!("projects/{example}.yaml"));
        sandbox.succeed(&format!(
            "render {} -o f/#.png --size 256x144 --quality 100 --frames 0-3",
            project.display()
        ));
        sandbox.succeed("encode f -o exact.gif");
        let measure = |name: &str| {
            let pictures = frames(&sandbox, name).0;
            let errors = [0.01, 1.0].map(|sigma| {
                let blurred = |picture: RgbaImage| {
                    image::imageops::blur(&image::DynamicImage::from(picture).into_rgb32f(), sigma)
                };
                let pairs = (0..4)
                    .map(|at| [pictures[at].clone(), sandbox.image(&format!("f/{at}.png"))].map(blurred));
                pairs
                    .map(|[a, b]| a.iter().zip(b.iter()).map(|(a, b)| f64::from(a - b).powi(2)).sum::<f64>())
                    .sum::<f64>()
                    .ln()
            });
            (sandbox.read(name).len() as f64, errors)
        };
        let theirs = [0, 20, 40, 80, 200, 1000].map(|loss| {
            sandbox.ask("gifsicle", &format!("-O3 --lossy={loss} exact.gif -o theirs.gif"));
            measure("theirs.gif")
        });
        for quality in [80, 50] {
            sandbox.succeed(&format!("encode f -o ours.gif --file-quality {quality}"));
            let (size, errors) = measure("ours.gif");
            let pair = theirs.windows(2).find(|pair| (pair[1].0..=pair[0].0).contains(&size)).expect(example);
            let share = (pair[0].0 - size) / (pair[0].0 - pair[1].0);
            let limits = [0, 1].map(|at| pair[0].1[at] + share * (pair[1].1[at] - pair[0].1[at]));
            assert!(
                errors[0] <= limits[0] && errors[1] <= limits[1],
                "{example} at {quality}: {errors:?} {limits:?}"
            );
        }
    }
}
