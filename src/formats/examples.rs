//! The projects that are compiled into the program.

use std::path::Path;

use super::document::Document;
use super::library::Library;
use super::problem::UnknownName;
use crate::scene::{Genome, Size};
use crate::timeline::Project;

pub(crate) struct Example {
    folder: &'static str,
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($folder:literal $name:literal,)+) => {
        &[$(Example { folder: $folder, name: $name, text: include_str!(concat!("../../projects/", $folder, $name, ".yaml")) },)+]
    };
}

impl Example {
    pub const ALL: &[Self] = examples! {
        "" "ember",
        "" "tide",
        "" "bloom",
        "" "orrery",
        "" "silk",
        "" "mandala",
        "" "nautilus",
        "" "cathedral",
        "" "frost",
        "" "lantern",
        "" "pulse",
        "classics/" "swirl",
        "classics/" "disc-spiral",
        "classics/" "diamond-heart",
        "classics/" "cloud-drift",
        "classics/" "cloud",
        "classics/" "sierpinski",
        "formula/" "julia-morph",
        "formula/" "deep-zoom",
        "formula/" "mandelbrot",
        "formula/" "buddhabrot",
        "formula/" "mandelbrot-power",
        "formula/" "julia",
        "formula/" "julia-power",
        "formula/" "newton",
        "formula/" "sinoidal",
        "formula/" "magnet",
        "formula/" "medusa",
        "formula/" "manowar",
        "formula/" "manowar-julia",
        "formula/" "sierpinski-triangle",
        "formula/" "fixed-point-sin",
        "formula/" "fixed-point-cos",
        "formula/" "fixed-point-tan",
        "formula/" "fixed-point-square",
        "formula/" "tricorn",
        "formula/" "burning-ship",
        "formula/" "burning-ship-julia",
        "formula/" "fractory",
        "formula/" "cell",
        "formula/" "logistic-map",
        "formula/" "lyapunov",
        "formula/" "henon-map",
        "formula/" "double-pendulum",
    };

    pub fn named(name: &str) -> Result<&'static Self, UnknownName> {
        let found = Self::ALL.iter().find(|example| example.name == name);
        found.ok_or_else(|| UnknownName::new("example", name, Self::ALL.iter().map(|example| example.name)))
    }

    /// Its first key, framed alike on a canvas of `size`.
    pub fn genome_for(&self, size: Size) -> Genome {
        let mut project = self.project();
        project.resize(size);
        project.timeline.keys.swap_remove(0).genome
    }

    pub fn is_fractal(&self) -> bool {
        self.folder == "formula/"
    }

    /// The comment that it starts with.
    pub fn summary(&self) -> String {
        self.text.lines().map_while(|line| line.strip_prefix("# ")).collect::<Vec<_>>().join(" ")
    }

    pub fn project(&self) -> Project {
        let document = Document::parse(Path::new(self.name), self.text, &Library::default())
            .expect("the examples are valid");
        document.project(None).expect("an example is an animation").0.clone()
    }
}
