//! Reads the paths of the parameters that a project or a clip has.

use crate::formats::problem::{excerpt, suggest};
use crate::formats::yaml::{Node, Read};
use crate::scene::Param;

pub(super) struct Paths<'a> {
    pub find: &'a dyn Fn(&str) -> Option<Param>,
    /// Those among which to look for what a wrong one meant.
    pub like: &'a dyn Fn(&str) -> Vec<String>,
    /// The start of the message about a wrong one.
    pub owner: &'static str,
}

impl Paths<'_> {
    pub fn read(&self, path: &str, node: &Node) -> Read<Param> {
        (self.find)(path).ok_or_else(|| {
            node.fault(format!(
                "{} parameter `{}`{}",
                self.owner,
                excerpt(path),
                suggest(path, (self.like)(path))
            ))
        })
    }
}
