//! The sound that a project names.

use super::reading::Reading;
use super::time::Units;
use super::writing::Writing;
use crate::formats::audio;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::sound::Soundtrack;

/// A name, or a map with `file` and `start`. A file that cannot be read leaves the project silent.
pub(super) fn read(node: &Node, units: Units, reading: &Reading) -> Read<Soundtrack> {
    let (mut name, mut start) = (node.clone(), 0.0);
    if let Ok(mut fields) = node.fields() {
        let file = fields.take("file");
        fields.read("start", &mut start, |node| units.read_seconds(node, Soundtrack::START))?;
        fields.finish()?;
        name = file.ok_or_else(|| node.invalid("has no `file`"))?;
    }
    let file = audio::absolute(&reading.path(&name)?);
    let complain = |error| reading.adjust("audio", name.fault(format!("there is no sound: {error}")));
    let soundtrack = Soundtrack { analysis: audio::analyse(&file).map_err(complain).ok(), file, start };
    if let Some(warning) = audio::damage_warning(&soundtrack) {
        reading.adjust("audio", name.fault(warning));
    }
    Ok(soundtrack)
}

pub(super) fn write(Soundtrack { file, start, .. }: &Soundtrack, writing: Writing) -> Value {
    let name = writing.path(file);
    if *start == 0.0 {
        return name;
    }
    Value::Map(Map(vec![("file".to_owned(), name), ("start".to_owned(), Value::Text(format!("{start} s")))]))
}
