//! What the readers of a project's parts share.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::formats::links::Links;
use crate::formats::problem::Impact;
use crate::formats::yaml::{Fault, Node, Read};
use crate::scene::{Bitmap, Resource};

/// A setting that had to be changed a little, and how.
pub(super) struct Adjustment {
    pub name: String,
    pub fault: Fault,
    pub impact: Impact,
}

pub(super) struct Reading<'a> {
    /// Where the names of files start from.
    pub folder: &'a Path,
    pub links: &'a Links<'a>,
    /// By the names that the project gives them.
    pub embedded: RefCell<HashMap<String, Resource>>,
    adjustments: RefCell<Vec<Adjustment>>,
}

impl<'a> Reading<'a> {
    pub fn new(folder: &'a Path, links: &'a Links<'a>) -> Self {
        Self { folder, links, embedded: RefCell::default(), adjustments: RefCell::default() }
    }

    pub fn path(&self, node: &Node) -> Read<PathBuf> {
        Ok(self.folder.join(node.text()?))
    }

    pub fn bitmap(&self, node: &Node) -> Read<Arc<Bitmap>> {
        self.links.bitmap(&self.path(node)?).map_err(|error| node.fault(error))
    }

    pub fn adjust(&self, name: impl ToString, impact: Impact, fault: Fault) {
        self.adjustments.borrow_mut().push(Adjustment { name: name.to_string(), fault, impact });
    }

    pub fn into_adjustments(self) -> Vec<Adjustment> {
        self.adjustments.into_inner()
    }
}
