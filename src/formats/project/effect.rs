//! The effects of a project or of a clip.

use std::sync::Arc;

use super::reading::Reading;
use super::writing::Writing;
use crate::formats::problem::UnknownName;
use crate::formats::yaml::{Fields, Map, Node, Read, Value};
use crate::formula::EffectKind;
use crate::scene::{Effect, Limits, Name};

/// In the order that they are applied in.
pub(super) fn read_all(node: &Node, reading: &Reading) -> Read<Vec<Effect>> {
    let entries = node.entries()?;
    if entries.len() > Effect::MOST {
        return Err(node.invalid(format!("may have {} effects", Effect::MOST)));
    }
    entries.iter().map(|entry| read(entry, reading)).collect()
}

/// A map of its parameters, or just the first of them, or just the file of a `lut`.
fn read(node: &Node, reading: &Reading) -> Read<Effect> {
    let name = Name::new("an effect's", node.name()).map_err(|error| node.fault(error))?;
    let (mut fields, mut alone) = match node.value {
        Value::Map(_) => (node.fields()?, None),
        Value::Nothing => (Fields::default(), None),
        _ => (Fields::default(), Some(node.clone())),
    };
    let kind = match fields.take("formula") {
        Some(text) => EffectKind::parse(&text.text()?)
            .map_err(|error| text.fault(format!("in this formula's {error}")))?,
        None => built_in(node)?,
    };
    let mut effect = Effect::new(name, &kind);
    fields.read("bypass", &mut effect.bypassed, Node::truth)?;
    if kind.source.is_none() && kind.name() == "lut" {
        let file = fields
            .take("file")
            .or(alone.take())
            .ok_or_else(|| node.invalid("needs a `file`, such as look.cube"))?;
        effect.lut = Some(reading.links.lut(&reading.path(&file)?).map_err(|error| file.fault(error))?);
    }
    let (rest, known) = fields.rest();
    let names = || kind.params().iter().map(|param| param.name.as_str()).chain(known.iter().copied());
    let named = rest
        .iter()
        .map(|node| Ok((kind.param_index(node.name()).ok_or_else(|| node.unknown(names()))?, node)));
    for entry in alone.iter().map(|node| Ok((0, node))).chain(named) {
        let (index, node) = entry?;
        let limits = &kind.params()[index].limits;
        effect.params[index] = node.number(Limits(*limits.start(), *limits.end()))?;
    }
    Ok(effect)
}

/// A second `blur` is `blur-2`.
fn built_in(node: &Node) -> Read<Arc<EffectKind>> {
    let name =
        node.name().trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('-').replace('-', "_");
    let all = EffectKind::built_in();
    let unknown = || node.fault(UnknownName::new("effect", node.name(), all.iter().map(|kind| kind.name())));
    all.iter().find(|kind| kind.name() == name).cloned().ok_or_else(unknown)
}

pub(super) fn write_all(effects: &[Effect], writing: Writing) -> Map {
    let write = |effect: &Effect| {
        let mut map = Map::default();
        if let Some(text) = &effect.kind.source {
            map.push("formula", text.as_str());
        }
        if let Some(lut) = &effect.lut {
            map.push("file", writing.path(&lut.file.path));
        }
        for (param, &value) in effect.kind.params().iter().zip(&effect.params) {
            map.put(&param.name, value, param.default);
        }
        map.put("bypass", effect.bypassed, false);
        (effect.name.to_string(), map.into())
    };
    Map(effects.iter().map(write).collect())
}
