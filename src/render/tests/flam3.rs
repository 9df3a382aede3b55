//! Runs the installed flam3, and judges pictures against its own.

use std::process::Command;

use super::Picture;

/// Two renders by flam3 that differ only in their seed.
pub(super) struct Reference([Picture; 2]);

impl Reference {
    /// With a frame it comes from flam3-animate, and otherwise from flam3-render.
    pub fn new(xml: &str, frame: Option<u32>, transparent: bool) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (source, out) = (folder.path().join("in.flam3"), folder.path().join("out.png"));
        std::fs::write(&source, xml).unwrap();
        Self(["1", "2"].map(|seed| {
            let mut command = Command::new(if frame.is_some() { "flam3-animate" } else { "flam3-render" });
            command.env("in", &source).env("out", &out).envs([
                ("isaac_seed", seed),
                ("nthreads", "1"),
                ("verbose", "0"),
            ]);
            command
                .env("transparency", u8::from(transparent).to_string())
                .envs(frame.map(|frame| ("frame", frame.to_string())));
            let output = command.output().expect("flam3 is installed, as scripts/test sees to");
            let complaints = String::from_utf8_lossy(&output.stderr).to_lowercase();
            assert!(output.status.success() && !complaints.contains("warning"), "{complaints}");
            let image = image::open(&out).unwrap().into_rgba8();
            Picture { width: image.width() as usize, pixels: image.pixels().map(|pixel| pixel.0).collect() }
        }))
    }

    /// Says how `ours` differs, if it does by much more than flam3's two renders differ.
    pub fn mismatch(&self, ours: &Picture) -> Option<String> {
        let [first, second] = &self.0;
        assert!(first.mean() > 2.0, "a blank picture would prove nothing");
        [(8, 1.5, 0.4), (1, 1.25, 0.5)].into_iter().find_map(|(block, factor, slack)| {
            let (distance, limit) =
                (ours.distance(first, block), factor * first.distance(second, block) + slack);
            (distance > limit)
                .then(|| format!("{distance:.2} levels apart in blocks of {block}, over {limit:.2}"))
        })
    }
}

/// One frame of the loop that flam3-genome makes of a flame, as flame XML.
pub(super) fn sheep_loop(xml: &str, frames: u32, frame: u32) -> String {
    let source = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&source, xml).unwrap();
    let mut command = Command::new("flam3-genome");
    command.env("sequence", source.path()).env("nframes", frames.to_string());
    let flames = String::from_utf8(command.output().expect("flam3 is installed").stdout).unwrap();
    let flame = flames.split("<flame ").nth(frame as usize + 1).unwrap();
    format!("<flame {flame}")
}
