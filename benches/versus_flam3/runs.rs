//! Runs and times the two programs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use tempfile::TempDir;

pub const EXAMPLES: [&str; 3] = ["bloom", "ember", "tide"];
pub const PHASES: [&str; 5] = ["play", "estimate", "filter", "tone", "encode"];
const REPEATS: usize = 5;

/// In seconds.
pub struct Times {
    pub whole: f64,
    pub phases: BTreeMap<String, f64>,
}

pub struct Bench {
    folder: TempDir,
    backend: &'static str,
}

impl Bench {
    /// Writes each example as `NAME.yaml` and as `NAME-JOB.flam3`. The jobs are `still`; `unseen`, whose camera looks elsewhere;
    /// `clip`; and `1` and `1000`, which are clips with so many temporal samples.
    pub fn new(backend: &'static str) -> Self {
        let bench =
            Self { folder: tempfile::tempdir().expect("there is a folder for temporary files"), backend };
        let read = |path: &Path| std::fs::read_to_string(path).expect("the file is there");
        for name in EXAMPLES {
            // Without its own quality, an example has the default of 100.
            let text = read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("projects/{name}.yaml")));
            bench.write(
                &format!("{name}.yaml"),
                &text.lines().filter(|line| !line.contains("quality:")).collect::<Vec<_>>().join("\n"),
            );
            let [still, clip] = [("still", " --frame 0"), ("clip", "")].map(|(job, flags)| {
                let file = format!("{name}-{job}.flam3");
                bench.flamereel(&format!("convert {name}.yaml -o {file}{flags}"));
                bench.read(&file)
            });
            bench.write(&format!("{name}-unseen.flam3"), &with_attribute(&still, "center", "10000 10000"));
            for samples in ["1", "1000"] {
                bench.write(
                    &format!("{name}-{samples}.flam3"),
                    &with_attribute(&clip, "temporal_samples", samples),
                );
            }
        }
        bench
    }

    /// Writes the first flame of a file as `NAME-still.flam3`, and gives the name.
    pub fn add_still(&self, path: &Path) -> String {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().replace(char::is_whitespace, "_");
        std::fs::copy(path, self.folder.path().join("given.flame")).expect("the file can be read");
        self.flamereel(&format!("convert given.flame --flame 0 --frame 0 -o {name}-still.flam3"));
        name
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.folder.path().join(name), text).expect("it can be written");
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).expect("the file is there")
    }

    /// The red, green and blue of an image's pixels.
    pub fn levels(&self, name: &str) -> Vec<u8> {
        image::open(self.folder.path().join(name)).expect("it is an image").into_rgb8().into_raw()
    }

    /// On one thread.
    pub fn flam3(&self, program: &str, settings: &[(&str, &str)]) -> f64 {
        self.run(
            Command::new(program).envs([("nthreads", "1"), ("verbose", "0")]).envs(settings.iter().copied()),
        )
        .0
    }

    pub fn render(&self, arguments: &str, threads: usize) -> Times {
        let line = format!(
            "render {arguments} --backend {} --threads {threads} --overwrite --timings",
            self.backend
        );
        let (whole, printed) = self.flamereel(&line);
        Times { whole, phases: serde_json::from_slice(&printed).expect("the timings are JSON") }
    }

    /// Renders by turns several times, and gives the fastest of each, which other work has disturbed least.
    pub fn best<const N: usize>(&self, jobs: [(String, usize); N]) -> [Times; N] {
        let round = || jobs.each_ref().map(|(arguments, threads)| self.render(arguments, *threads));
        let mut best = round();
        for times in (1..REPEATS).map(|_| round()) {
            best.iter_mut()
                .zip(times)
                .filter(|(best, new)| new.whole < best.whole)
                .for_each(|(best, new)| *best = new);
        }
        best
    }

    /// Gives its seconds, and what it printed.
    pub fn flamereel(&self, line: &str) -> (f64, Vec<u8>) {
        self.run(Command::new(env!("CARGO_BIN_EXE_flamereel")).args(line.split(' ')))
    }

    pub fn run(&self, command: &mut Command) -> (f64, Vec<u8>) {
        let start = Instant::now();
        let output = command.current_dir(&self.folder).output().expect("the program is installed");
        assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
        (start.elapsed().as_secs_f64(), output.stdout)
    }
}

/// Sets it wherever it stands.
pub fn with_attribute(xml: &str, name: &str, value: &str) -> String {
    let opening = format!(" {name}=\"");
    assert!(xml.contains(&opening), "the flames have no {name}");
    let mut pieces = xml.split(&opening);
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        text + opening.as_str() + value + piece.trim_start_matches(|letter| letter != '"')
    })
}
