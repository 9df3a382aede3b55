//! Reading and writing files: YAML projects and flame XML.

mod atomic;
mod document;
mod problem;
pub(crate) mod project;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod xml;
mod yaml;

pub(crate) use atomic::{WriteError, check_writable, folder_of, write_atomically};
pub(crate) use document::Document;
pub(crate) use problem::Unsupported;
