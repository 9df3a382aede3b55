//! The arguments that choose a project from a file, and the warnings that come with it.

use std::collections::HashSet;
use std::path::PathBuf;

use super::{Failure, say};
use crate::formats::{Document, Unsupported};
use crate::timeline::Project;

#[derive(clap::Args)]
pub(super) struct Input {
    /// A project, or flame XML
    pub file: PathBuf,
    /// Take this flame of a batch, or this key of an animation, counting from 0
    #[arg(long, value_name = "N")]
    pub flame: Option<usize>,
    /// Fail on anything that cannot be honoured, instead of warning
    #[arg(long)]
    pub strict: bool,
}

impl Input {
    pub fn open(&self) -> Result<Project, Failure> {
        let document = Document::open(&self.file)?;
        let (project, mut unsupported) = document.project(self.flame)?;
        let mut seen = HashSet::new();
        unsupported.retain(|item| seen.insert(&item.name));
        self.warn(unsupported.into_iter().map(|item: &Unsupported| item.problem.in_file(&self.file)))?;
        if let count @ 2.. = document.entries().len()
            && document.is_batch()
            && self.flame.is_none()
        {
            say(&format!(
                "{} is a batch of {count} flames; taking the first (--flame picks another)",
                self.file.display()
            ));
        }
        Ok(project.clone())
    }

    pub fn warn(&self, warnings: impl IntoIterator<Item = String>) -> Result<(), Failure> {
        let count = warnings.into_iter().inspect(|warning| say(&format!("warning: {warning}"))).count();
        if self.strict && count > 0 { Err(Failure::Failed("stopped by --strict".to_owned())) } else { Ok(()) }
    }
}
