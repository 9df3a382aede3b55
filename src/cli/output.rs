//! The argument that names a file to save a project in.

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::{Failure, warn};
use crate::formats::Destination;
use crate::timeline::Project;

#[derive(clap::Args)]
pub(super) struct Output {
    /// x.yaml for a project, or x.flam3, x.flame or x.xml for flame XML
    #[arg(short, long, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(Destination::new))]
    output: Destination,
}

impl Output {
    /// Warns of what the file cannot hold, and writes it.
    pub fn save(&self, project: &Project, strict: bool) -> Result<(), Failure> {
        warn(self.output.losses(project), strict)?;
        Ok(self.output.write(project)?)
    }
}
