//! The sound that a project names.

use std::path::{Component, Path};

use super::Adjustment;
use super::time::Units;
use crate::formats::audio;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::sound::Soundtrack;

/// A name, or a map with `file` and `start`. A file that cannot be read leaves the project silent.
pub(super) fn read(
    node: &Node,
    folder: &Path,
    units: Units,
    adjustments: &mut Vec<Adjustment>,
) -> Read<Soundtrack> {
    let (mut name, mut start) = (node.clone(), 0.0);
    if let Ok(mut fields) = node.fields() {
        let file = fields.take("file");
        fields.read("start", &mut start, |node| units.read_seconds(node, Soundtrack::START))?;
        fields.finish()?;
        name = file.ok_or_else(|| node.invalid("has no `file`"))?;
    }
    let file = audio::absolute(&folder.join(name.text()?));
    let mut complain =
        |error| adjustments.push(("audio".to_owned(), name.fault(format!("there is no sound: {error}"))));
    let soundtrack = Soundtrack { analysis: audio::analyse(&file).map_err(&mut complain).ok(), file, start };
    adjustments
        .extend(audio::damage_warning(&soundtrack).map(|warning| ("audio".to_owned(), name.fault(warning))));
    Ok(soundtrack)
}

/// The name goes from `folder`, if there is one and the two have a folder in common.
pub(super) fn write(Soundtrack { file, start, .. }: &Soundtrack, folder: Option<&Path>) -> Value {
    fn top(path: &Path) -> Option<Component<'_>> {
        path.components().find(|part| matches!(part, Component::Normal(_)))
    }
    let folder =
        folder.and_then(|folder| dunce::canonicalize(folder).ok()).filter(|folder| top(folder) == top(file));
    let name = folder.and_then(|folder| pathdiff::diff_paths(file, folder)).unwrap_or_else(|| file.clone());
    let name = Value::Text(name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"));
    if *start == 0.0 {
        return name;
    }
    Value::Map(Map(vec![("file".to_owned(), name), ("start".to_owned(), Value::Text(format!("{start} s")))]))
}
