//! A key may give only what differs from the key before it.

use super::{fractal, xform};
use crate::formats::yaml::{Map, Node, Value};
use crate::scene::{Named, Part, Recurrence};

/// Takes back what was inherited: removes an xform or a variation, or restores a default.
pub(super) const NONE: &str = "none";

/// `base` with `changes` laid over it. Maps are merged, and all else is replaced.
pub(super) fn merged(base: &Map, changes: &Map) -> Map {
    let mut result = base.clone();
    for (name, change) in &changes.0 {
        if *change == NONE.into() && result.get(name).is_some() {
            // A variation takes its parameters with it.
            result.0.retain(|(known, _)| known.split('.').next() != Some(name) && known != name);
            continue;
        }
        match (result.0.iter_mut().find(|(known, _)| known == name), change) {
            (Some((_, Value::Map(old))), Value::Map(change)) if name == "fractal" => {
                *old = merged(&inherited_fractal(old, change), change);
            }
            (Some((_, Value::Map(old))), Value::Map(change)) => *old = merged(old, change),
            (Some((_, old)), Value::Map(change)) if let Some(parts) = xform::as_parts(name, old) => {
                *old = merged(&parts, change).into();
            }
            (Some((_, old)), _) => *old = change.clone(),
            (None, _) => result.push(name, change.clone()),
        }
    }
    result
}

/// The changes that turn `base` into `target`, but for the order of their entries.
pub(super) fn changes(base: &Map, target: &Map) -> Map {
    let mut result = Map::default();
    for (name, new) in &target.0 {
        match (base.get(name), new) {
            (Some(old), _) if old == new => {}
            (Some(Value::Map(old)), Value::Map(new)) => result.put(name, changes(old, new), Map::default()),
            _ => result.push(name, new.clone()),
        }
    }
    let is_gone = |name: &str| base.get(name).is_some() && target.get(name).is_none();
    for (name, _) in &base.0 {
        if is_gone(name) && !name.split_once('.').is_some_and(|(variation, _)| is_gone(variation)) {
            result.push(name, NONE);
        }
    }
    result
}

/// How many single values a map holds.
pub(super) fn size(map: &Map) -> usize {
    map.0.iter().map(|(_, value)| if let Value::Map(inner) = value { size(inner) } else { 1 }).sum()
}

/// What is left of an inherited fractal under `change`. A name brings its own formulas, and the parameters go that
/// the formulas no longer have.
fn inherited_fractal(old: &Map, change: &Map) -> Map {
    let (mut kept, is_named) = (old.clone(), change.get("name").is_some_and(|name| *name != NONE.into()));
    kept.0
        .retain(|(name, _)| !is_named || name != "type" && Part::NAMES.iter().all(|(part, _)| part != name));
    let whole = Value::from(merged(&kept, change));
    let node = Node::root(&whole);
    if let Ok(new) = node.fields().and_then(|mut fields| fractal::read_formulas(&node, &mut fields)) {
        kept.0.retain(|(name, _)| {
            new.param(name).is_some() || Recurrence::RESERVED.split(' ').any(|own| own == name)
        });
    }
    kept
}
