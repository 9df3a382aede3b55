//! Resuming, stopping, and staying within bounds.

use std::process::{Child, Stdio};
use std::time::Duration;

use rand::{Rng, SeedableRng};

use super::*;

fn start(sandbox: &Sandbox, line: &str) -> Child {
    sandbox.command(FLAMEREEL, line).stderr(Stdio::piped()).spawn().unwrap()
}

fn frames_in(sandbox: &Sandbox, folder: &str) -> usize {
    if sandbox.path(folder).is_dir() {
        sandbox.list(folder).iter().filter(|name| name.ends_with(".png")).count()
    } else {
        0
    }
}

#[test]
fn killed_twenty_times_it_ends_with_the_same_bytes() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("time: 12", "time: 200"));
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    for (name, frames) in [("###.png", ""), ("x.gif", "/x.gif.frames")] {
        let line = |folder| format!("render clip.yaml -o {folder}/{name} --backend cpu --quality 20");
        for folder in ["calm", "killed"] {
            let _ = std::fs::remove_dir_all(sandbox.path(folder));
            std::fs::create_dir(sandbox.path(folder)).unwrap();
        }
        sandbox.succeed(&line("calm"));
        for round in 1..=20 {
            // The last few fall in the encoding, if there is any.
            let (mut render, due) = (start(&sandbox, &line("killed")), (11 * round).min(200));
            eventually("frames", || {
                frames_in(&sandbox, &format!("killed{frames}")) >= due || render.try_wait().unwrap().is_some()
            });
            std::thread::sleep(Duration::from_micros(random.random_range(0..10_000)));
            render.kill().unwrap();
            render.wait().unwrap();
        }
        sandbox.succeed(&line("killed"));
        assert_eq!(sandbox.list("calm"), sandbox.list("killed"));
        assert!(sandbox.contents("calm") == sandbox.contents("killed"));
    }
}

#[test]
fn frames_of_two_renders_are_not_mixed() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o f/#.png --frames 0-5");
    let before = sandbox.contents("f");
    sandbox.write("edited.yaml", &CLIP.replace("0.7", "0.71"));
    let others = [
        ("edited.yaml", "the project is not the same"),
        ("clip.yaml --seed 1", "their seed is 0"),
        ("clip.yaml --size 48x32", "their size is 96x64"),
        ("clip.yaml --quality 7", "rendered at the project's own quality"),
        ("clip.yaml --transparent", "they are opaque"),
        ("clip.yaml --depth 16", "8 bits"),
    ];
    others.iter().for_each(|(other, cause)| sandbox.fail(&format!("render {other} -o f/#.png"), 1, cause));
    assert!(sandbox.contents("f") == before);

    sandbox.write("commented.yaml", &format!("# The same.\n{CLIP}"));
    sandbox.write("f/2.png", "");
    assert!(
        sandbox
            .succeed("render commented.yaml -o f/#.png --frames 0-7")
            .stderr
            .contains("rendering 3 frames")
    );
    assert!(
        sandbox
            .succeed("render clip.yaml -o f/#.png --frames 6-7 --overwrite")
            .stderr
            .contains("rendering 2 frames")
    );
    assert_eq!(frames_in(&sandbox, "f"), 8);

    let manifest = String::from_utf8(sandbox.read("f/.#.png.json")).unwrap();
    for (field, cause) in [("renderer", "another version of the renderer"), ("format", "a newer flamereel")] {
        sandbox.write(
            "f/.#.png.json",
            &manifest.replace(&format!("\"{field}\": "), &format!("\"{field}\": 99")),
        );
        sandbox.fail("render clip.yaml -o f/#.png", 1, cause);
    }
    std::fs::remove_file(sandbox.path("f/.#.png.json")).unwrap();
    sandbox.fail("render clip.yaml -o f/#.png", 1, "no manifest");
    sandbox.write("f/notes.txt", "mine");
    sandbox.succeed("render edited.yaml -o f/#.png --frames 3 --overwrite");
    assert_eq!(sandbox.list("f"), [".#.png.json", "3.png", "notes.txt"]);
}

#[test]
fn an_interrupt_stops_it_cleanly() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("time: 12", "time: 100000"));
    let render = start(&sandbox, "render clip.yaml -o x.mp4");
    eventually("frames", || frames_in(&sandbox, "x.mp4.frames") >= 2);
    sandbox.ask("sh", &format!("-c kill~-INT~{}", render.id()));
    let output = render.wait_with_output().unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("the same command resumes")
    );
    assert_eq!(sandbox.list("."), ["clip.yaml", "x.mp4.frames"]);
    assert_eq!(sandbox.list("x.mp4.frames").len(), 1 + frames_in(&sandbox, "x.mp4.frames"));
    sandbox.succeed("encode x.mp4.frames --check");
}

#[test]
fn a_full_disk_is_a_clear_error() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o f/#.png --size 320x200");
    sandbox.write(
        "small",
        "mkdir -p disk && mount -t tmpfs -o size=16k none disk && \"$@\"; code=$?; ls -A disk; exit $code",
    );
    for line in [
        "render clip.yaml --size 320x200 -o disk/x.png",
        "render clip.yaml -o disk/x.exr",
        "encode f -o disk/x.gif",
        "encode f -o disk/x.mov",
    ] {
        let outcome =
            Outcome::of(sandbox.command("unshare", "-rm sh small").arg(FLAMEREEL).args(line.split(' ')));
        assert!(
            outcome.code == 1 && outcome.stderr.contains("No space left") && outcome.stdout.is_empty(),
            "{line}: {}",
            outcome.stderr
        );
    }
}

/// The most memory that a command had, in KiB.
fn peak(sandbox: &Sandbox, line: &str) -> u64 {
    let outcome = Outcome::of(sandbox.command("time", "-f %M").arg(FLAMEREEL).args(line.split(' ')));
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    outcome.stderr.lines().last().unwrap().parse().unwrap()
}

#[test]
fn memory_stays_within_the_budget_and_does_not_grow_with_the_length() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("time: 12", "time: 1000"));
    let small = peak(&sandbox, "render clip.yaml -o x.png --backend cpu");
    // With many threads, what the allocator keeps for each of them would add up.
    for job in ["x.png --size 3000x3000", "f/#.png --size 900x900 --frames 0-23"] {
        for threads in [2, 8] {
            let _ = std::fs::remove_dir_all(sandbox.path("f"));
            let flags = format!("--backend cpu --quality 0.1 --memory 64M --threads {threads}");
            let large = peak(&sandbox, &format!("render clip.yaml -o {job} {flags}"));
            assert!(large < small + (64 << 10), "{job} {flags}: {small} {large}");
        }
    }
    let [short, long] = [99, 999].map(|last| {
        peak(&sandbox, &format!("render clip.yaml -o x.gif --backend cpu --quality 1 --frames 0-{last}"))
    });
    assert!(long < short + short / 4, "{short} {long}");
}
