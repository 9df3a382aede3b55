//! Times flam3 and flamereel on the example flames, one thread each, and prints the ratios.
//!
//! Both get the same XML, and the times are those of whole runs, from reading it to writing PNGs.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

const EXAMPLES: [&str; 3] = ["bloom", "ember", "tide"];
/// The examples are 640 by 360. A still is twice that each way.
const STILL_SCALE: u32 = 2;

fn seconds(command: &mut Command) -> f64 {
    let start = Instant::now();
    let output = command.output().expect("the program is installed");
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    start.elapsed().as_secs_f64()
}

fn main() {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let command = |program: &str| {
        let mut command = Command::new(program);
        command.current_dir(&folder).envs([("nthreads", "1"), ("verbose", "0")]);
        command
    };
    let flamereel = || command(env!("CARGO_BIN_EXE_flamereel"));
    let render =
        |line: &str| seconds(flamereel().args(line.split(' ')).args(["--backend", "cpu", "--threads", "1"]));

    println!("| Example | Job | flam3 | flamereel | Ratio |\n|---|---|---|---|---|");
    let mut ratios = Vec::new();
    for name in EXAMPLES {
        let example = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("projects/{name}.yaml"));
        // Without its own quality, an example has the default of 100.
        let text = std::fs::read_to_string(example).expect("the example is there");
        let lines: Vec<&str> = text.lines().filter(|line| !line.contains("quality:")).collect();
        let project = folder.path().join("project.yaml");
        std::fs::write(&project, lines.join("\n")).expect("the folder can be written");
        seconds(flamereel().arg("convert").arg(&project).args(["-o", "still.flam3", "--frame", "0"]));
        seconds(flamereel().arg("convert").arg(&project).args(["-o", "clip.flam3"]));
        let still = [
            seconds(command("flam3-render").envs([
                ("in", "still.flam3"),
                ("out", "theirs.png"),
                ("ss", &STILL_SCALE.to_string()),
            ])),
            render(&format!(
                "render still.flam3 -o ours.png --size {}x{}",
                640 * STILL_SCALE,
                360 * STILL_SCALE
            )),
        ];
        let clip = [
            seconds(command("flam3-animate").envs([
                ("in", "clip.flam3"),
                ("prefix", "theirs"),
                ("begin", "10"),
                ("end", "12"),
            ])),
            render("render clip.flam3 -o ours##.png --frames 10-12"),
        ];
        for (job, [theirs, ours]) in [("still", still), ("clip", clip)] {
            println!("| {name} | {job} | {theirs:.1} s | {ours:.2} s | {:.1} |", theirs / ours);
            ratios.push(theirs / ours);
        }
    }
    let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    println!("\nThe geometric mean is {mean:.1}.");
}
