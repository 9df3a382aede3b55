//! The program as its users run it.

mod animate;
mod bad_input;
#[cfg(target_os = "linux")]
mod cards;
mod clips;
mod convert;
mod denoising;
mod editors;
mod encode;
mod estimate;
#[cfg(target_os = "linux")]
mod farm;
mod formats;
mod fractals;
mod gif;
#[cfg(target_os = "linux")]
mod long_renders;
mod manual;
mod motion;
mod pipe;
mod presets;
mod release;
mod render;
mod size_limit;
mod sound;
mod variations;
mod video;
mod web;

use std::path::PathBuf;
use std::process::Command;

const FLAMEREEL: &str = env!("CARGO_BIN_EXE_flamereel");

/// Two keys, 12 frames apart.
const CLIP: &str = "flamereel: 1
size: [96, 64]
keys:
  - name: first
    camera: {scale: 24}
    palette: ['#ff8020', '#2080ff']
    xforms:
      a: {spherical: 0.7, affine: {rotate: 20, scale: 0.8, x: 0.4}}
      b: {julia: 1, color: 1}
  - {time: 12, name: second, xforms: {a: {affine: {rotate: 150}}}}
";

/// `clip.yaml` twice over a colour, with bloom.
const LAYERED: &str = "flamereel: 2
size: [96, 64]
clips:
  sky: {color: '#102040', length: 6}
  back: {file: clip.yaml, row: 2, length: 6, hdr: true}
  front: {file: clip.yaml, row: 3, length: 6, speed: -1, scale: 0.6, blend: add, enter: {dissolve: 3}}
effects: {bloom: {amount: 0.5, radius: 0.05}}
";

const FLAME: &str = r#"<flame name="plain" size="48 32" scale="12" quality="20">
  <xform weight="1" color="0" julia="1" coefs="1 0 0 1 0.3 0"/>
  <color index="0" rgb="255 128 0"/>
</flame>
"#;

/// Names that a shell, ffmpeg or Slurm would make something of.
const AWKWARD_NAMES: [&str; 2] = ["-a b'c\"d$(touch pwned)`touch pwned`;%d%j\\", "file:pipe:炎 пламя"];

/// An empty folder to run the program in.
struct Sandbox(tempfile::TempDir);

struct Outcome {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code().unwrap(), stdout, stderr }
    }
}

impl Sandbox {
    fn with(name: &str, contents: &str) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write(name, contents);
        sandbox
    }

    /// With a copy of a file of `tests/inputs`.
    fn with_input(name: &str) -> Self {
        Self::with(name, &std::fs::read_to_string(repository("tests/inputs").join(name)).unwrap())
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: &str) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn image(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The names and bytes of all the files in a folder.
    fn contents(&self, folder: &str) -> Vec<(String, Vec<u8>)> {
        let files = self.list(folder).into_iter().filter(|name| self.path(folder).join(name).is_file());
        files.map(|name| (name.clone(), self.read(&format!("{folder}/{name}")))).collect()
    }

    /// `line` is split at its spaces. In it, `~` stands for a space.
    fn command(&self, program: &str, line: &str) -> Command {
        let mut command = Command::new(program);
        command.args(line.split(' ').map(|word| word.replace('~', " "))).current_dir(&self.0);
        command
    }

    /// What another program prints, if it succeeds.
    fn ask(&self, program: &str, line: &str) -> Vec<u8> {
        let output = self.command(program, line).output().unwrap();
        assert!(output.status.success(), "{program} {line}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    /// What ffprobe says of a file's first stream.
    fn probe(&self, name: &str) -> serde_json::Value {
        let answer = self.ask("ffprobe", &format!("-v error -count_frames -show_streams -of json ./{name}"));
        serde_json::from_slice::<serde_json::Value>(&answer).unwrap()["streams"][0].take()
    }

    fn run_with(&self, line: &str, variables: &[(&str, &str)]) -> Outcome {
        Outcome::of(self.command(FLAMEREEL, line).envs(variables.iter().copied()))
    }

    fn run(&self, line: &str) -> Outcome {
        self.run_with(line, &[])
    }

    fn succeed(&self, line: &str) -> Outcome {
        let outcome = self.run(line);
        assert_eq!(outcome.code, 0, "{line}: {}", outcome.stderr);
        // The CPU finishes what OpenGL fails at, which must not hide a fault in a shader.
        assert!(
            !outcome.stderr.contains("so the CPU renders") && !outcome.stderr.contains("is passed over"),
            "{line}: {}",
            outcome.stderr
        );
        outcome
    }

    fn fail(&self, line: &str, code: i32, cause: &str) {
        let outcome = self.run(line);
        assert!(
            outcome.code == code && outcome.stderr.contains(cause),
            "{line} gave {}: {}",
            outcome.code,
            outcome.stderr
        );
    }
}

/// The mean difference of two pictures' colours, in levels.
fn distance(a: &image::RgbaImage, b: &image::RgbaImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>()
        / f64::from(3 * a.width() * a.height())
}

/// Over black, and with its alpha kept.
fn premultiplied(mut picture: image::RgbaImage) -> image::RgbaImage {
    picture.pixels_mut().for_each(|pixel| {
        (0..3).for_each(|at| pixel[at] = (u16::from(pixel[at]) * u16::from(pixel[3]) / 255) as u8)
    });
    picture
}

/// A file or folder of the repository.
fn repository(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// Waits for a state. Only a test that is going to fail waits as long as this allows.
fn eventually(what: &str, mut reached: impl FnMut() -> bool) {
    let started = std::time::Instant::now();
    while !reached() {
        assert!(started.elapsed().as_secs() < 180, "waited in vain for {what}");
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
}
