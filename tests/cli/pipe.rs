//! `-o -`

use std::io::Read;
use std::process::Stdio;

use super::*;

#[test]
fn frames_go_down_a_pipe_in_order_as_y4m() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    let cases = [
        ("", "162,102,yuv420p", 3.0),
        (" --depth 16", "162,102,yuv420p10le", 3.0),
        (" --transparent", "161,101,yuva444p", 1.0),
    ];
    for (flags, kind, tolerance) in cases {
        let common = format!("--size 161x101 --quality 100 --fps 29.97{flags}");
        sandbox.succeed(&format!("render clip.yaml -o f/#.png --overwrite {common}"));
        let stream = sandbox.ask(FLAMEREEL, &format!("render clip.yaml -o - {common}"));
        assert!(
            stream
                == sandbox.ask(FLAMEREEL, &format!("encode f -o -{}", flags.replace(" --transparent", ""))),
            "{flags}"
        );
        std::fs::write(sandbox.path("x.y4m"), stream).unwrap();
        let entries = "width,height,pix_fmt,color_range,r_frame_rate,nb_read_frames";
        let found = sandbox.ask(
            "ffprobe",
            &format!("-v error -count_frames -show_entries stream={entries} -of csv=p=0 x.y4m"),
        );
        assert_eq!(String::from_utf8(found).unwrap().trim(), format!("{kind},tv,30000/1001,12"));
        let filters =
            "scale=in_color_matrix=bt709:flags=accurate_rnd+full_chroma_int,format=rgba,crop=161:101:0:0";
        let frames = sandbox.ask("ffmpeg", &format!("-v error -i x.y4m -vf {filters} -f rawvideo -"));
        for (frame, pixels) in frames.chunks(4 * 161 * 101).enumerate() {
            let picture = premultiplied(image::RgbaImage::from_raw(161, 101, pixels.to_vec()).unwrap());
            let off = distance(&picture, &premultiplied(sandbox.image(&format!("f/{frame}.png"))));
            assert!(off < tolerance, "{flags}, frame {frame}: {off}");
        }
    }
    assert_eq!(sandbox.list("."), ["clip.yaml", "f", "x.y4m"]);
    sandbox.fail("render clip.yaml -o - --timings", 2, "standard output");
    sandbox.fail("farm clip.yaml -o - --dry-run", 2, "standard output");
}

#[test]
fn a_closed_pipe_stops_the_render_with_a_clear_error() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("time: 12", "time: 100000"));
    let mut command = sandbox.command(FLAMEREEL, "render clip.yaml -o -");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 20_000]).unwrap();
    let output = child.wait_with_output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && said.contains("reads the frames has stopped"), "{said}");
    assert_eq!(sandbox.list("."), ["clip.yaml"]);
}
