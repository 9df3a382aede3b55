//! Reading and writing files: YAML projects and flame XML.

mod atomic;
mod destination;
mod document;
mod examples;
mod problem;
pub(crate) mod project;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod xml;
mod yaml;

pub(crate) use atomic::{WriteError, check_writable, folder_of, write_atomically};
pub(crate) use destination::Destination;
pub(crate) use document::Document;
pub(crate) use examples::Example;
pub(crate) use problem::{Unsupported, suggest};
