//! The argument that names a file to save a project in.

use std::path::Path;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::{Failure, say, warn};
use crate::formats::{Destination, back_up_input};
use crate::timeline::Project;

#[derive(clap::Args)]
pub(super) struct Output {
    /// x.yaml for a project, or x.flam3, x.flame or x.xml for flame XML
    #[arg(short, long, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(Destination::new))]
    output: Destination,
}

impl Output {
    /// Warns of what the file cannot hold, and writes it. `inputs` are the files that the project was made from.
    pub fn save(&self, project: &Project, inputs: &[&Path], strict: bool) -> Result<(), Failure> {
        warn(self.output.losses(project), strict)?;
        warn(self.output.beyond_flam3(project), false)?;
        if let Some(kept) = back_up_input(self.output.path(), inputs)? {
            say(&kept);
        }
        Ok(self.output.write(project)?)
    }
}
