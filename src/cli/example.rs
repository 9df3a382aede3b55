//! `flamereel example`

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::{Failure, print, warn};
use crate::formats::{Destination, Example, UnknownEnding, write_atomically};

/// List the examples, or write one out
#[derive(clap::Args)]
pub(super) struct Args {
    /// The example to print, or with -o to save
    #[arg(value_parser = Example::named)]
    name: Option<&'static Example>,
    /// x.yaml for a project, or x.flam3, x.flame or x.xml for flame XML
    #[arg(short, long, value_name = "OUT", requires = "name", value_parser = PathBufValueParser::new().try_map(destination))]
    output: Option<Destination>,
}

/// Any other name gets a project, which is told by its contents.
fn destination(path: PathBuf) -> Result<Destination, UnknownEnding> {
    match path.extension() {
        Some(_) => Destination::new(path),
        None => Ok(Destination::Project(path)),
    }
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let Some(example) = self.name else {
            let width = Example::ALL.iter().map(|example| example.name.len()).max().unwrap_or(0);
            return Example::ALL
                .iter()
                .try_for_each(|example| print(&format!("{:width$}  {}", example.name, example.summary())));
        };
        match self.output {
            None => print(example.text.trim_end()),
            // As it was written, with its comments.
            Some(Destination::Project(path)) => {
                Ok(write_atomically(&path, |out| out.write_all(example.text.as_bytes()))?)
            }
            Some(xml) => {
                warn(xml.losses(&example.project()), false)?;
                Ok(xml.write(&example.project())?)
            }
        }
    }
}
