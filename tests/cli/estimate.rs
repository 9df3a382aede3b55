//! `--estimate` and `--max-time`. How true the times are is for the benchmark.

use serde_json::Value;

use super::*;

fn estimate(sandbox: &Sandbox, line: &str) -> Value {
    serde_json::from_str(&sandbox.succeed(&format!("{line} --estimate --json")).stdout).unwrap()
}

#[test]
fn an_estimate_writes_nothing_and_tells_the_size_roughly() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("time: 12", "time: 40"));
    let text = sandbox.succeed("render clip.yaml -o x.gif --quality 20 --estimate").stdout;
    assert!(["time: about", "memory: about", "file size: "].iter().all(|part| text.contains(part)), "{text}");
    assert_eq!(estimate(&sandbox, "render clip.yaml -o x.gif --quality 20 --max-size 1K")["fits"], false);
    assert_eq!(sandbox.list("."), ["clip.yaml"]);

    let frames = estimate(&sandbox, "render clip.yaml -o f/#.png --quality 20");
    sandbox.succeed("render clip.yaml -o f/#.png --quality 20");
    let is_near = |estimate: &Value, bytes: usize| {
        (0.67..1.5).contains(&(estimate["file_bytes"].as_f64().unwrap() / bytes as f64))
    };
    assert!(is_near(&frames, sandbox.contents("f").iter().map(|(_, bytes)| bytes.len()).sum()), "{frames}");
    for name in ["x.gif", "x.webp", "x.mp4"] {
        let lines = [format!("render clip.yaml --quality 20 -o {name}"), format!("encode f -o {name}")];
        let estimates = lines.each_ref().map(|line| estimate(&sandbox, line));
        sandbox.succeed(&lines[1]);
        assert!(estimates.iter().all(|own| is_near(own, sandbox.read(name).len())), "{name}: {estimates:?}");
    }
    std::fs::remove_file(sandbox.path("f/3.png")).unwrap();
    let left = estimate(&sandbox, "render clip.yaml -o f/#.png --quality 20");
    assert_eq!([&frames["frames"], &left["frames"]], [40, 1]);
}

#[test]
fn a_render_for_a_given_time_resumes_at_the_quality_that_it_began_with() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.fail("render clip.yaml -o x.gif --max-time 0.000001s", 1, "even quality 1 takes");
    sandbox.fail("render clip.yaml -o x.gif --max-time 10", 2, "expected a time such as");
    sandbox.succeed("render clip.yaml -o f/#.png --quality 7 --frames 0-3");
    let said = sandbox.succeed("render clip.yaml -o f/#.png --max-time 1h").stderr;
    assert!(said.contains("keeping quality 7") && said.contains("resuming after 4"), "{said}");
}
