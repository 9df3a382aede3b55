//! Prints the tables of `docs/performance.md`. Give it `gl` to measure a graphics card instead of the CPU, `clean`
//! for the tables of denoising alone, `clips` for those of effects and clips, or `export` for those of estimates and
//! file sizes, and then `estimates` for the first alone. Flame files after `clean` take the place of the examples.
//!
//! flam3 and flamereel get the same XML, made from the example flames.

mod ceiling;
mod clean;
mod compositing;
mod export;
mod mandelbrot;
mod runs;

use std::path::PathBuf;

use runs::{Bench, EXAMPLES, PHASES};

/// The examples are 640 by 360.
const STILL: &str = "--size 1280x720";
const STILL_SAMPLES: f64 = 100.0 * 1280.0 * 720.0;

fn main() {
    let backend = if std::env::args().any(|argument| argument == "gl") { "gl" } else { "cpu" };
    let bench = Bench::new(backend);
    if std::env::args().any(|argument| argument == "clips") {
        return compositing::tables(&bench);
    }
    if std::env::args().any(|argument| argument == "export") {
        return export::tables(&bench);
    }
    let files = std::env::args().map(PathBuf::from).skip(1).filter(|path| path.is_file());
    let mut names = Vec::from_iter(files.map(|path| bench.add_still(&path)));
    if names.is_empty() {
        names.extend(EXAMPLES.map(String::from));
    }
    clean::table_of_times(&bench, &names);
    clean::table_of_costs(&bench, &names);
    if std::env::args().any(|argument| argument == "clean") {
        return;
    }
    beside_flam3(&bench);
    phases(&bench);
    scaling(&bench);
    mandelbrot::table(&bench);
    compositing::tables(&bench);
}

fn table(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn beside_flam3(bench: &Bench) {
    table(&["Example", "Job", "flam3", "flamereel", "Ratio"]);
    let mut ratios = Vec::new();
    for name in EXAMPLES {
        let [still, clip] = ["still", "clip"].map(|job| format!("{name}-{job}.flam3"));
        let stills = [
            bench.flam3("flam3-render", &[("in", &still), ("out", "theirs.png"), ("ss", "2")]),
            bench.render(&format!("{still} -o ours.png {STILL}"), 1).whole,
        ];
        let clips = [
            bench.flam3(
                "flam3-animate",
                &[("in", &clip), ("prefix", "theirs"), ("begin", "10"), ("end", "12")],
            ),
            bench.render(&format!("{clip} -o {name}/##.png --frames 10-12"), 1).whole,
        ];
        for (job, [theirs, ours]) in [("still", stills), ("clip", clips)] {
            println!("| {name} | {job} | {theirs:.1} s | {ours:.2} s | {:.1} |", theirs / ours);
            ratios.push(theirs / ours);
        }
    }
    println!("\nThe geometric mean is {:.1}.", geometric_mean(&ratios));
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
}

/// The splat runs under the iteration, so its time is what a camera that sees nothing saves.
fn phases(bench: &Bench) {
    table(&[
        "Example",
        "Iteration",
        "Splat",
        "Estimation",
        "Filter",
        "Tone",
        "Encoding",
        "Million samples a second",
    ]);
    for name in EXAMPLES {
        let [seen, unseen] =
            bench.best(["still", "unseen"].map(|job| (format!("{name}-{job}.flam3 -o ours.png {STILL}"), 1)));
        let (play, iteration) = (seen.phases["play"], unseen.phases["play"]);
        let seconds = [iteration, play - iteration]
            .into_iter()
            .chain(PHASES[1..].iter().map(|&phase| seen.phases[phase]));
        let cells: Vec<String> = seconds.map(|seconds| format!("{:.0} ms", 1e3 * seconds)).collect();
        println!("| {name} | {} | {:.0} |", cells.join(" | "), STILL_SAMPLES / play / 1e6);
    }
    let [small, large] = [1280 * 720, 3840 * 2160].map(ceiling::million_splats_a_second);
    println!(
        "\nA bare random splat makes {small:.0} million samples a second at 1280×720, and {large:.0} at 3840×2160."
    );
}

fn scaling(bench: &Bench) {
    table(&[
        "Example",
        "Two threads over one, still",
        "The same, clip",
        "Samples a second at 4K over 720p",
        "Share after the splat at quality 20",
        "Time of 1,000 temporal samples over 1",
    ]);
    for name in EXAMPLES {
        let still = |flags: &str| format!("{name}-still.flam3 -o ours.png {flags}");
        let blurred = |samples: u32| (format!("{name}-{samples}.flam3 -o ours.png --frames 10 {STILL}"), 1);
        let ratio = |jobs| {
            let [first, second] = bench.best(jobs);
            first.whole / second.whole
        };
        let threads = [still(STILL), format!("{name}.yaml -o {name}-own/##.png --frames 10-21")]
            .map(|job| ratio([(job.clone(), 1), (job, 2)]));
        let [small, large] =
            bench.best([STILL, "--size 3840x2160"].map(|size| (still(&format!("{size} --quality 20")), 1)));
        println!(
            "| {name} | {:.2} | {:.2} | {:.2} | {:.0}% | {:.2} |",
            threads[0],
            threads[1],
            9.0 * small.whole / large.whole,
            100.0 * (1.0 - small.phases["play"] / small.phases.values().sum::<f64>()),
            ratio([blurred(1000), blurred(1)]),
        );
    }
}
