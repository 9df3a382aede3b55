//! The argument that names a file to save a project in.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::{Failure, warn};
use crate::formats::{project, write_atomically, xml};
use crate::timeline::{Animation, Key, Project};

#[derive(Clone)]
enum Destination {
    Project(PathBuf),
    Xml(PathBuf),
}

fn destination(path: PathBuf) -> Result<Destination, &'static str> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("yaml" | "yml") => Ok(Destination::Project(path)),
        Some("flam3" | "flame" | "xml") => Ok(Destination::Xml(path)),
        _ => Err("the name must end in .yaml, .flam3, .flame or .xml"),
    }
}

#[derive(clap::Args)]
pub(super) struct Output {
    /// x.yaml for a project, or x.flam3, x.flame or x.xml for flame XML
    #[arg(short, long, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(destination))]
    output: Destination,
}

impl Output {
    /// What the file cannot hold of `project`.
    fn losses(&self, project: &Project) -> Vec<String> {
        let Destination::Xml(_) = self.output else { return Vec::new() };
        let mut losses = xml::losses(project);
        if !project.timeline.is_still() && !xml::holds_keys(&project.timeline) {
            losses.push(
                "flam3 cannot make this motion from keys, so every frame is written as a flame".to_owned(),
            );
        }
        losses
    }

    /// Warns of what the file cannot hold, and writes it.
    pub fn save(&self, project: &Project, strict: bool) -> Result<(), Failure> {
        warn(self.losses(project), strict)?;
        self.write(project)
    }

    fn write(&self, project: &Project) -> Result<(), Failure> {
        let (canvas, timeline) = (project.canvas, &project.timeline);
        let (path, text) = match &self.output {
            Destination::Project(path) => (path, project::write(project)),
            Destination::Xml(path) if timeline.is_still() => {
                (path, xml::write(canvas, &[Key::new(0.0, Animation::new(timeline.clone()).at(0.0))]))
            }
            Destination::Xml(path) if xml::holds_keys(timeline) => (path, xml::write(canvas, &timeline.keys)),
            Destination::Xml(path) => (path, xml::write(canvas, &Animation::new(timeline.clone()).baked())),
        };
        Ok(write_atomically(path, |out| out.write_all(text.as_bytes()))?)
    }
}
