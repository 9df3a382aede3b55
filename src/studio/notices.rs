//! What the studio has to tell the user.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Severity {
    Warning,
    Error,
}

#[derive(Default)]
pub(super) struct Notices {
    /// The last thing that was done, for the status bar.
    pub status: String,
    /// These stay until they are dismissed.
    pub problems: Vec<(Severity, String)>,
}

impl Notices {
    pub fn say(&mut self, status: impl Into<String>) {
        self.status = status.into();
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        warnings.into_iter().for_each(|warning| self.add(Severity::Warning, warning));
    }

    pub fn fail(&mut self, error: impl ToString) {
        self.add(Severity::Error, error.to_string());
    }

    /// Shows the error, if it is one.
    pub fn unless_failed<T>(&mut self, outcome: Result<T, impl ToString>) -> Option<T> {
        outcome.map_err(|error| self.fail(error)).ok()
    }

    fn add(&mut self, severity: Severity, text: String) {
        if self.problems.iter().all(|(_, known)| *known != text) {
            self.problems.push((severity, text));
        }
    }
}
