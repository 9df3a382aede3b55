//! What the studio has to tell the user.

use std::path::Path;

use crate::formats::{Impact, Unsupported};
use crate::sort::StableSort;

/// The most things that a warning about a file names before it is unfolded.
const NAMED: usize = 3;
const LONGEST_NAME: usize = 22;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Severity {
    Note,
    Warning,
    Error,
}

#[derive(Clone, PartialEq)]
pub(super) struct Problem {
    pub severity: Severity,
    pub text: String,
    pub details: Vec<String>,
    pub is_unfolded: bool,
}

impl Problem {
    /// One line for all that is not supported in a file or a flame, which says whether it matters.
    pub fn of_import<'a>(
        subject: &str,
        file: &Path,
        all: impl IntoIterator<Item = &'a Unsupported>,
    ) -> Option<Self> {
        let mut all: Vec<&Unsupported> = all.into_iter().collect();
        all.stable_sort_by_key(|item| std::cmp::Reverse(item.impact));
        let (severity, verdict) = match all.first()?.impact {
            Impact::Picture => (Severity::Warning, "the picture is affected"),
            Impact::Motion => (Severity::Note, "only its motion or sound is affected"),
            Impact::Nothing => (Severity::Note, "the picture is not affected"),
        };
        let (details, mut names) = (Unsupported::warnings(all.iter().copied(), file), Vec::new());
        for item in &all {
            if !names.contains(&item.name.as_str()) {
                names.push(item.name.as_str());
            }
        }
        let subject: String = subject
            .chars()
            .take(LONGEST_NAME)
            .chain((subject.chars().count() > LONGEST_NAME).then_some('…'))
            .collect();
        let more =
            names.len().checked_sub(NAMED).filter(|&more| more > 0).map(|more| format!(" and {more} more"));
        names.truncate(NAMED);
        let text = format!("{subject}: {verdict} ({}{})", names.join(", "), more.unwrap_or_default());
        Some(Self { severity, text, details, is_unfolded: false })
    }
}

#[derive(Default)]
pub(super) struct Notices {
    /// The last thing that was done, for the status bar.
    pub status: String,
    /// These stay until they are dismissed.
    pub problems: Vec<Problem>,
}

impl Notices {
    pub fn say(&mut self, status: impl Into<String>) {
        self.status = status.into();
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        self.add(warnings.into_iter().map(|text| Problem {
            severity: Severity::Warning,
            text,
            details: Vec::new(),
            is_unfolded: false,
        }));
    }

    pub fn warn_of_import<'a>(&mut self, file: &Path, all: impl IntoIterator<Item = &'a Unsupported>) {
        self.add(Problem::of_import(&file.file_name().unwrap_or_default().to_string_lossy(), file, all));
    }

    pub fn fail(&mut self, error: impl ToString) {
        self.add([Problem {
            severity: Severity::Error,
            text: error.to_string(),
            details: Vec::new(),
            is_unfolded: false,
        }]);
    }

    /// Shows the error, if it is one.
    pub fn unless_failed<T>(&mut self, outcome: Result<T, impl ToString>) -> Option<T> {
        outcome.map_err(|error| self.fail(error)).ok()
    }

    pub fn add(&mut self, problems: impl IntoIterator<Item = Problem>) {
        for problem in problems {
            if self.problems.iter().all(|known| known.text != problem.text) {
                self.problems.push(problem);
            }
        }
    }
}
