//! `--max-size`

use super::*;

#[test]
fn each_format_fits_closely_and_says_what_it_gave_up() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o f/#.png --size 288x96 --quality 30 --frames 0-5");
    for format in ["gif", "webp", "apng", "avif", "mp4", "webm", "mov --codec prores-422", "mov --codec hap"]
    {
        let name = format!("x.{}", format.split(' ').next().unwrap());
        sandbox.succeed(&format!("encode f -o x.{format}"));
        let whole = sandbox.read(&name);
        let limit = whole.len() * 45 / 100;
        let said = sandbox.succeed(&format!("encode f -o x.{format} --max-size {limit}")).stderr;
        let size = sandbox.read(&name).len();
        assert!((limit * 8 / 10..=limit).contains(&size), "{format}: {size} of {limit}");
        assert!(said.contains("to fit") && said.contains("file quality"), "{said}");
        if matches!(format, "gif" | "mp4") {
            let said = sandbox.succeed(&format!("encode f -o x.{format} --max-size {}", whole.len())).stderr;
            assert!(sandbox.read(&name) == whole && !said.contains("to fit"), "{said}");
        }
    }
}

#[test]
fn a_limit_out_of_reach_keeps_the_frames_and_the_old_file_and_a_tight_one_keeps_the_length() {
    let sandbox =
        Sandbox::with("clip.yaml", &CLIP.replace("time: 12", "time: 25").replace("keys:", "fps: 50\nkeys:"));
    sandbox.write("x.gif", "an older export");
    let line = "render clip.yaml -o x.gif --size 240x160 --quality 20 --max-size";
    sandbox.fail(&format!("{line} 2K"), 1, "x.gif cannot fit in 2 kB");
    assert_eq!(
        (sandbox.read("x.gif"), sandbox.list("x.gif.frames").len()),
        (b"an older export".to_vec(), 26)
    );
    let said = sandbox.succeed(&format!("{line} 60K")).stderr;
    assert!(!said.contains("rendering") && said.contains("frames a second instead of 50"), "{said}");
    let stream = sandbox.probe("x.gif");
    let [width, frames, seconds] = ["width", "nb_read_frames", "duration"]
        .map(|name| stream[name].to_string().trim_matches('"').parse::<f64>().unwrap());
    assert!(
        (160.0..=240.0).contains(&width) && frames <= 13.0 && seconds == 0.5,
        "{width} {frames} {seconds}"
    );
    assert!((48_000..=60_000).contains(&sandbox.read("x.gif").len()));
    assert_eq!(sandbox.list("."), ["clip.yaml", "x.gif"]);
    sandbox.fail(&format!("{line} lots"), 2, "expected a size such as");
    sandbox.fail("render clip.yaml -o x.png --max-size 8M --strict", 1, "the size limit is left out");
}

#[test]
fn sound_counts_towards_the_limit_and_is_kept() {
    let sandbox = Sandbox::with(
        "clip.yaml",
        &CLIP.replace("time: 12", "time: 60").replace("keys:", "audio: a.wav\nkeys:"),
    );
    sandbox.ask("ffmpeg", "-v error -f lavfi -i anoisesrc=d=2:seed=1 -ac 2 a.wav");
    let said = sandbox.succeed("render clip.yaml -o x.mp4 --quality 20 --max-size 50K").stderr;
    assert!(said.contains("kbit/s instead of 320"), "{said}");
    assert!((40_000..=50_000).contains(&sandbox.read("x.mp4").len()));
    assert_eq!(
        sandbox.ask("ffprobe", "-v error -show_entries stream=codec_name -of csv=p=0 x.mp4"),
        b"h264\naac\n"
    );
}
