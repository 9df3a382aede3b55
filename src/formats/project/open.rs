//! Text to a file's contents, with the line of each fault and warning.

use std::path::Path;

use super::reading::{Adjustment, Reading};
use super::root;
use crate::formats::contents::Contents;
use crate::formats::links::Links;
use crate::formats::problem::{Problem, Unsupported};
use crate::formats::xml;
use crate::formats::yaml::{self, Node, Value};

/// The warnings whose lines are looked for. Each takes a pass over the text.
const LOCATED: usize = 20;

/// Tells a project from flame XML by its contents.
pub(in crate::formats) fn read_any(text: &str, folder: &Path, links: &Links) -> Result<Contents, Problem> {
    let declares_project = text.lines().any(|line| line.starts_with("flamereel:"));
    if !declares_project && (xml::has_flame(text) || text.trim_start().starts_with('<')) {
        return xml::read(text, folder, links);
    }
    let tree = yaml::parse(text)?;
    if !matches!(&tree, Value::Map(map) if map.get("flamereel").is_some()) {
        return Err(Problem::new(
            "this is neither flame XML nor a project, which starts with `flamereel: 1` or `flamereel: 2`",
        ));
    }
    let reading = Reading::new(folder, links);
    let project = root::read(&Node::root(&tree), &reading).map_err(|fault| fault.locate(text))?;
    let report = |(index, Adjustment { name, fault, impact })| Unsupported {
        name,
        impact,
        problem: if index < LOCATED { fault.locate(text) } else { Problem::new(fault.cause) },
    };
    Ok(Contents::of_animation(
        project,
        vec![reading.into_adjustments().into_iter().enumerate().map(report).collect()],
    ))
}
