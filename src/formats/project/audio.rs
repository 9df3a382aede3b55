//! The sound that a project names.

use super::reading::Reading;
use super::time::Units;
use super::writing::Writing;
use crate::formats::audio;
use crate::formats::problem::Impact;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::sound::Soundtrack;

/// A name, or a map with `file`, `start`, `first_beat` and `fade_out`. A file that cannot be read leaves the project silent.
pub(super) fn read(node: &Node, units: Units, reading: &Reading) -> Read<Soundtrack> {
    let (mut name, mut start, mut first_beat, mut fade_out) = (node.clone(), 0.0, None, 0.0);
    if let Ok(mut fields) = node.fields() {
        let file = fields.take("file");
        fields.read("start", &mut start, |node| units.read_seconds(node, Soundtrack::START))?;
        fields.read("first_beat", &mut first_beat, |node| {
            units.read_seconds(node, Soundtrack::START).map(Some)
        })?;
        fields.read("fade_out", &mut fade_out, |node| units.read_seconds(node, Soundtrack::START))?;
        fields.finish()?;
        name = file.ok_or_else(|| node.invalid("has no `file`"))?;
    }
    let file = audio::absolute(&reading.path(&name)?);
    let complain =
        |error| reading.adjust("audio", Impact::Motion, name.fault(format!("there is no sound: {error}")));
    let soundtrack = Soundtrack {
        analysis: audio::analyse(&file).map_err(complain).ok(),
        file,
        start,
        first_beat,
        fade_out,
    };
    if let Some(warning) = audio::damage_warning(&soundtrack) {
        reading.adjust("audio", Impact::Motion, name.fault(warning));
    }
    Ok(soundtrack)
}

pub(super) fn write(
    Soundtrack { file, start, first_beat, fade_out, .. }: &Soundtrack,
    writing: Writing,
) -> Value {
    if *start == 0.0 && first_beat.is_none() && *fade_out == 0.0 {
        return writing.path(file);
    }
    let mut map = Map::default();
    map.push("file", writing.path(file));
    let given = |seconds: f64| (seconds != 0.0).then_some(seconds);
    for (name, second) in
        [("start", given(*start)), ("first_beat", *first_beat), ("fade_out", given(*fade_out))]
    {
        if let Some(second) = second {
            map.push(name, Value::Text(format!("{second} s")));
        }
    }
    map.into()
}
