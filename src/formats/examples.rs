//! The projects that are compiled into the program.

use std::path::Path;

use super::document::Document;
use crate::timeline::Project;

pub(crate) struct Example {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($folder:literal $name:literal,)+) => {
        &[$(Example { name: $name, text: include_str!(concat!("../../projects/", $folder, $name, ".yaml")) },)+]
    };
}

impl Example {
    pub const ALL: &[Self] = examples! {
        "" "ember",
        "" "tide",
        "" "bloom",
        "classics/" "swirl",
        "classics/" "disc-spiral",
        "classics/" "diamond-heart",
        "classics/" "cloud-drift",
        "classics/" "cloud",
        "classics/" "sierpinski",
    };

    /// The comment that it starts with.
    pub fn summary(&self) -> String {
        self.text.lines().map_while(|line| line.strip_prefix("# ")).collect::<Vec<_>>().join(" ")
    }

    pub fn project(&self) -> Project {
        let document = Document::parse(Path::new(self.name), self.text).expect("the examples are sound");
        document.project(None).expect("an example is an animation").0.clone()
    }
}
