//! The name of a clip, an effect or a marker.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use super::error::NameError;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name(Arc<str>);

impl Name {
    /// `owner` is such as "a clip's".
    pub fn new(owner: &'static str, name: &str) -> Result<Self, NameError> {
        NameError::check_letters(owner, name).map(|()| Self(name.into()))
    }

    /// One that the program itself gives.
    pub fn fixed(name: &'static str) -> Self {
        Self(name.into())
    }

    /// Such as `flame-2`.
    pub fn numbered(prefix: &'static str, number: usize) -> Self {
        Self(format!("{prefix}-{number}").into())
    }

    /// The name nearest to any text, or to `usual` if that has no letters, that is not taken.
    pub fn free(text: &str, usual: &str, is_taken: impl Fn(&str) -> bool) -> Self {
        const LONGEST: usize = 40;
        // What is in brackets is a remark.
        let text = text
            .split_once('(')
            .filter(|(name, _)| !name.is_empty())
            .map_or(text, |(name, _)| name.trim_end_matches('_'));
        let words: Vec<&str> =
            text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect();
        let plain: String =
            if words.is_empty() { usual.to_owned() } else { words.join("-").chars().take(LONGEST).collect() };
        let first = Self(plain.as_str().into());
        let mut names = [plain].into_iter().chain((2..).map(|number| format!("{}-{number}", first.stem())));
        Self(names.find(|name| !is_taken(name)).expect("numbers do not run out").into())
    }

    /// Without the number that a copy has.
    pub fn stem(&self) -> &str {
        let is_count =
            |digits: &str| (1..=3).contains(&digits.len()) && digits.chars().all(|c| c.is_ascii_digit());
        self.0.rsplit_once('-').filter(|(_, digits)| is_count(digits)).map_or(&self.0, |(stem, _)| stem)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}
