//! A project's own variations.

use std::borrow::Cow;

use crate::formats::library::Library;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::formula::Catalog;
use crate::scene::XformId;
use crate::timeline::Timeline;

/// One text of formulas, or a list of them.
pub(super) fn read(node: &Node) -> Read<Catalog> {
    let mut catalog = Catalog::default();
    for item in node.items().unwrap_or_else(|_| vec![node.clone()]) {
        catalog.add(&item.text()?).map_err(|error| item.fault(format!("in this formula's {error}")))?;
    }
    Ok(catalog)
}

pub(super) fn write(catalog: &Catalog, map: &mut Map) {
    match &catalog.sources[..] {
        [] => {}
        [source] => map.push("variations", &**source),
        sources => map.push("variations", Value::from_iter(sources.iter().map(|source| &**source))),
    }
}

/// Takes from the user's library the variations that the keys' xforms name.
pub(super) fn lend(keys: &Value, library: &Library, catalog: &mut Catalog) {
    fn entries(value: &Value) -> &[(String, Value)] {
        if let Value::Map(map) = value { &map.0 } else { &[] }
    }
    let Value::List(keys) = keys else { return };
    for (name, value) in keys.iter().flat_map(entries) {
        let listed = entries(value).iter().filter(|_| name == "xforms").map(|(_, xform)| xform);
        let xforms = listed.chain(XformId::parse_final(name).map(|_| value));
        xforms.flat_map(entries).for_each(|(name, _)| library.lend(name, catalog, Catalog::find_own));
    }
}

/// With other names for the built-in variations that the project's own would hide.
pub(super) fn unambiguous<'a>(timeline: &'a Timeline, catalog: &Catalog) -> Cow<'a, Timeline> {
    let mut timeline = Cow::Borrowed(timeline);
    if !catalog.own().is_empty() {
        for variation in timeline.to_mut().variations_mut() {
            *variation = catalog.unambiguous(variation);
        }
    }
    timeline
}
