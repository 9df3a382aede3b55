//! Reads and changes what a project's file would say at a path, such as `palette` or `fractal.coloring`.

use std::path::Path;

use super::key::{self, Lookup};
use super::open::read_any;
use super::reading::Reading;
use super::time::Units;
use super::version::Version;
use super::writing::Writing;
use super::{inherit, resources, root};
use crate::formats::library::Library;
use crate::formats::links::Links;
use crate::formats::problem::Problem;
use crate::formats::yaml::{self, Map, Node, Value};
use crate::formula::Catalog;
use crate::timeline::Project;

/// The fields at the top of a project. All others are a key's.
const TOP_LEVEL: &str = "size projection supersample filter fps tempo audio loop start frames poster grain variations tracks modulators clips effects markers hdr exports embedded";

fn is_top_level(path: &str) -> bool {
    TOP_LEVEL.split(' ').any(|name| path.split('.').next() == Some(name))
}

/// `value` is YAML, which JSON is too. It is laid over what is there, as a key is laid over the one before.
/// The names of files start from `folder`. `keys` gives the indices of the keys to change, if the path is within a key.
pub(crate) fn amend(
    project: &mut Project,
    keys: impl FnOnce(&mut Project) -> Vec<usize>,
    path: &str,
    value: &str,
    folder: &Path,
    library: &Library,
) -> Result<(), Problem> {
    let nest = |inner: String, name: &str| format!("{{{}: {inner}}}", serde_json::Value::from(name));
    let Value::Map(change) = yaml::parse(&path.rsplit('.').fold(value.to_owned(), nest))? else {
        unreachable!("a path has a first name")
    };
    let changed = |old: Map| Value::from(inherit::merged(&old, &change));
    let links = Links::new(Path::new(""), library, read_any);
    let reading = Reading::new(folder, &links);
    if is_top_level(path) {
        let whole = changed(root::write_as(project, None, Version::NEWEST));
        let read = root::read(&Node::root(&whole), &reading);
        *project = read.map_err(|fault| Problem::new(fault.cause))?;
        return Ok(());
    }
    for index in keys(project) {
        let old = &mut project.timeline.keys[index];
        let embedded = old
            .genome
            .resources()
            .filter_map(|resource| Some((resources::embedded_name(resource)?, resource.clone())));
        reading.embedded.borrow_mut().extend(embedded);
        let whole = changed(key::write_inherited(old, writing(&project.catalog)));
        let (mut genome, mut morph) = key::read_unchecked(
            &Node::root(&whole),
            Lookup {
                catalog: &project.catalog,
                bitmap: &|node| reading.bitmap(node),
                resource: &|node, kind| reading.resource(node, kind),
                camera: Version::NEWEST.camera(),
            },
        )
        .map_err(|fault| Problem::new(fault.cause))?;
        genome.credit = old.genome.credit.clone();
        morph.pairs = old.morph.pairs.clone();
        old.genome = genome;
        old.morph = morph;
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
        root::write(project, None)
    } else {
        key::write_inherited(
            &project.timeline.keys[key],
            Writing { version: Version::needed_by(project), ..writing(&project.catalog) },
        )
    };
    path.split('.').try_fold(json(&whole.into()), |mut outer, name| Some(outer.get_mut(name)?.take()))
}

/// For a key, which has no times in it.
fn writing(catalog: &Catalog) -> Writing<'_> {
    let units = Units { fps: Project::DEFAULT_FPS, tempo: None, markers: &[] };
    Writing { version: Version::NEWEST, units, catalog, folder: None }
}
