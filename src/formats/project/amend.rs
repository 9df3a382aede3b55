//! Reads and changes what a project's file would say at a path, such as `palette` or `fractal.coloring`.

use std::path::Path;

use super::{inherit, key, read_project, tree};
use crate::formats::library::Library;
use crate::formats::problem::Problem;
use crate::formats::yaml::{self, Map, Node, Value};
use crate::timeline::Project;

/// The fields at the top of a project. All others are a key's.
const TOP_LEVEL: &str =
    "size supersample filter fps tempo audio loop start frames poster grain variations tracks modulators";

fn is_top_level(path: &str) -> bool {
    TOP_LEVEL.split(' ').any(|name| path.split('.').next() == Some(name))
}

/// `value` is YAML, which JSON is too. It is laid over what is there, as a key is laid over the one before.
/// `keys` gives the indices of the keys to change, if the path is within a key.
pub(crate) fn amend(
    project: &mut Project,
    keys: impl FnOnce(&mut Project) -> Vec<usize>,
    path: &str,
    value: &str,
) -> Result<(), Problem> {
    let nest = |inner: String, name: &str| format!("{{{}: {inner}}}", serde_json::Value::from(name));
    let Value::Map(change) = yaml::parse(&path.rsplit('.').fold(value.to_owned(), nest))? else {
        unreachable!("a path has a first name")
    };
    let changed = |old: Map| Value::from(inherit::merged(&old, &change));
    if is_top_level(path) {
        let whole = changed(tree(project, None));
        let read = read_project(&Node::root(&whole), Path::new(""), &Library::default(), &mut Vec::new());
        *project = read.map_err(|fault| Problem::new(fault.cause))?;
        return Ok(());
    }
    for index in keys(project) {
        let old = &mut project.timeline.keys[index];
        let whole = changed(key::write_inherited(old));
        let (mut genome, mut morph) = key::read_unchecked(&Node::root(&whole), &project.catalog)
            .map_err(|fault| Problem::new(fault.cause))?;
        (genome.credit, morph.pairs) = (old.genome.credit.clone(), old.morph.pairs.clone());
        (old.genome, old.morph) = (genome, morph);
    }
    Ok(())
}

/// `None` if the file would leave it out.
pub(crate) fn look_up(project: &Project, key: usize, path: &str) -> Option<serde_json::Value> {
    fn json(value: &Value) -> serde_json::Value {
        match value {
            Value::Nothing => serde_json::Value::Null,
            Value::Number(number) => (*number).into(),
            Value::Text(text) => text.as_str().into(),
            Value::List(items) => items.iter().map(json).collect(),
            Value::Map(map) => map.0.iter().map(|(name, value)| (name, json(value))).collect(),
        }
    }
    let whole = if is_top_level(path) {
        tree(project, None)
    } else {
        key::write_inherited(&project.timeline.keys[key])
    };
    path.split('.').try_fold(json(&whole.into()), |mut outer, name| Some(outer.get_mut(name)?.take()))
}
