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
