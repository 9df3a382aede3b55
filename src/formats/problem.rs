//! What can be wrong with a file's contents.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Why some text cannot be read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Problem {
    pub line: Option<usize>,
    pub cause: String,
}

impl Problem {
    pub fn new(cause: impl ToString) -> Self {
        Self { line: None, cause: cause.to_string() }
    }

    pub fn at(line: usize, cause: impl ToString) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    /// `path:line: cause`
    pub fn in_file(&self, path: &Path) -> String {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        format!("{}{line}: {}", path.display(), self.cause)
    }
}

/// Something that a file asks for and does not get.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unsupported {
    /// What the file calls it.
    pub name: String,
    /// Where it is, and what happens instead.
    pub problem: Problem,
    pub impact: Impact,
}

/// What differs from the program that a file came from, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Impact {
    Nothing,
    Motion,
    Picture,
}

impl Unsupported {
    pub fn of_picture(name: &str, problem: Problem) -> Self {
        Self { name: name.to_owned(), problem, impact: Impact::Picture }
    }

    /// A warning for each thing, once, however many flames have it.
    pub fn warnings<'a>(all: impl IntoIterator<Item = &'a Self>, file: &Path) -> Vec<String> {
        let mut seen = HashSet::new();
        all.into_iter()
            .filter(|item| seen.insert(&item.name))
            .map(|item| item.problem.in_file(file))
            .collect()
    }
}

/// A name that none of some things has.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("no {kind} is called `{name}`{hint}")]
pub(crate) struct UnknownName {
    kind: &'static str,
    name: String,
    hint: String,
}

impl UnknownName {
    pub fn new<S: AsRef<str>>(kind: &'static str, name: &str, known: impl IntoIterator<Item = S>) -> Self {
        Self { kind, name: excerpt(name), hint: suggest(name, known) }
    }
}

/// Ends a message about a name that is not one of `known`, unless none is at all like it.
pub(crate) fn suggest<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    // The distance takes time in proportion to both lengths.
    let name: String = name.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |known: &S| {
        strsim::normalized_damerau_levenshtein(&name, known.as_ref())
            + strsim::jaro_winkler(&name, known.as_ref())
    };
    let nearest = known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    nearest
        .filter(|known| likeness(known) > 1.1)
        .map(|known| format!("; did you mean `{}`?", known.as_ref()))
        .unwrap_or_default()
}

/// The start of a value, for quoting in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown: String = text.chars().take(LONGEST).flat_map(char::escape_debug).collect();
    shown.extend(text.chars().nth(LONGEST).map(|_| '…'));
    shown
}

/// Says why `text` is not a number.
pub(super) fn not_a_number(text: &str) -> String {
    let has_comma = text.contains(',') && text.replace(',', ".").parse::<f64>().is_ok();
    let hint = if has_comma { ", which has a decimal comma where a point belongs" } else { "" };
    format!("must be a number, not `{}`{hint}", excerpt(text))
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", problem.in_file(path))]
pub(crate) struct FileError {
    pub path: PathBuf,
    pub problem: Problem,
}
