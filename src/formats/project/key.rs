//! The list of keys, and how each morphs into the next.

use super::time::Units;
use super::version::Version;
use super::writing::Writing;
use super::{genome, inherit, resources};
use crate::formats::contents::MAX_XFORMS_IN_ALL;
use crate::formats::problem::suggest;
use crate::formats::yaml::{Fault, Fields, Map, Node, Read, Value};
use crate::formula::{Catalog, SlotKind};
use crate::scene::{Credit, Genome, Limits, Named, XformId};
use crate::timeline::CameraPath;
use crate::timeline::{Ease, Key, Morph, Pair, Pairing, Timeline};

/// The fields of a key that the next one does not inherit.
const OWN: [&str; 7] = ["time", "inherit", "pairs", "name", "author", "url", "notes"];

/// What the names in a key stand for, and what one that is left out does.
#[derive(Clone, Copy)]
pub(super) struct Lookup<'a> {
    pub catalog: &'a Catalog,
    pub bitmap: genome::Bitmaps<'a>,
    pub resource: resources::Resources<'a>,
    pub camera: CameraPath,
}

pub(super) fn read_all(node: &Node, units: Units, lookup: Lookup) -> Read<Vec<Key>> {
    let mut keys: Vec<Key> = Vec::new();
    let mut inherited = Map::default();
    let mut all_pairs = Vec::new();
    let (items, mut xforms) = (node.items()?, 0);
    check_size(node, &items)?;
    for item in items {
        let mut own = item.fields()?;
        let [time, inherit, pairs] = ["time", "inherit", "pairs"].map(|name| own.take(name));
        if !inherit.map_or(Ok(true), |node| node.truth())? {
            inherited = Map::default();
        }
        let mut changes = item.map()?.clone();
        changes.0.retain(|(name, _)| !OWN.contains(&name.as_str()));
        inherited = inherit::merged(&inherited, &changes);
        let (mut genome, morph) = read_inherited(&item.replaced(&inherited.clone().into()), lookup)?;

        xforms += genome.xforms().len();
        if xforms > MAX_XFORMS_IN_ALL {
            return Err(too_many_xforms(&item));
        }
        let mut text = |name| own.take(name).map_or(Ok(String::new()), |node| node.text());
        genome.credit =
            Credit { name: text("name")?, author: text("author")?, url: text("url")?, notes: text("notes")? };
        let time = match (time, keys.last()) {
            (None, None) => 0.0,
            (None, Some(_)) => return Err(item.fault("every key after the first needs a `time`")),
            (Some(node), Some(last)) if units.read_time(&node)? <= last.time => {
                return Err(node.invalid(format!("must be later than that of the key before, {}", last.time)));
            }
            (Some(node), _) => units.read_time(&node)?,
        };
        keys.push(Key { time, genome, morph });
        all_pairs.push(pairs);
    }
    for (index, node) in
        all_pairs.iter().enumerate().filter_map(|(index, pairs)| Some((index, pairs.as_ref()?)))
    {
        keys[index].morph.pairs = read_pairs(node, &keys[index], &keys[(index + 1) % keys.len()].genome)?;
    }
    if keys.is_empty() { Err(node.invalid("is empty")) } else { Ok(keys) }
}

pub(super) fn too_many_xforms(node: &Node) -> Fault {
    node.fault(format!(
        "the keys may have {MAX_XFORMS_IN_ALL} xforms in all, those that they inherit included"
    ))
}

/// Refuses, before any work is done, keys that plainly inherit too many xforms.
fn check_size(node: &Node, keys: &[Node]) -> Read<()> {
    if keys.len() > Timeline::MAX_KEYS {
        return Err(node.invalid(format!("may have {} keys", Timeline::MAX_KEYS)));
    }
    let (mut each, mut all) = (0, 0);
    for map in keys.iter().flat_map(Node::map) {
        let own = if let Some(Value::Map(xforms)) = map.get("xforms") { xforms.0.len() } else { 0 };
        each = if map.get("inherit").is_some() { own } else { own.max(each) };
        all += each;
    }
    if all > MAX_XFORMS_IN_ALL { Err(too_many_xforms(node)) } else { Ok(()) }
}

fn read_pairs(node: &Node, key: &Key, next: &Genome) -> Read<Vec<Pair>> {
    if key.morph.pairing == Pairing::Flam3 {
        return Err(node.invalid("needs `morph: {pairing: auto}`, since flam3's pairing goes by position"));
    }
    let mut pairs: Vec<Pair> = Vec::new();
    for entry in node.entries()? {
        let find = |genome: &Genome, name: &str, which: &str| {
            let ids = || genome.xforms().iter().map(|xform| &xform.id);
            let hint = || suggest(name, ids().map(XformId::as_str));
            ids()
                .find(|id| id.as_str() == name)
                .cloned()
                .ok_or_else(|| entry.fault(format!("{which} has no xform `{name}`{}", hint())))
        };
        let name = entry.text()?;
        let to = if name == inherit::NONE { None } else { Some(find(next, &name, "the next key")?) };
        if to.is_some() && pairs.iter().any(|pair| pair.1 == to) {
            return Err(entry.fault(format!("two xforms are paired with `{name}`")));
        }
        pairs.push(Pair(find(&key.genome, entry.name(), "this key")?, to));
    }
    Ok(pairs)
}

fn read_inherited(node: &Node, lookup: Lookup) -> Read<(Genome, Morph)> {
    let (genome, morph) = read_unchecked(node, lookup)?;
    genome.check_playable().map_err(|cause| node.fault(cause))?;
    Ok((genome, morph))
}

/// The genome may not be finished.
pub(super) fn read_unchecked(node: &Node, lookup: Lookup) -> Read<(Genome, Morph)> {
    let mut fields = node.fields()?;
    // Asking for these lets them be suggested for a misspelling.
    OWN.into_iter().for_each(|name| drop(fields.take(name)));
    let morph = read_morph(fields.group("morph")?, lookup.camera)?;
    Ok((genome::read(fields, lookup)?, morph))
}

pub(super) fn read_ease(node: &Node) -> Read<Ease> {
    match node.choice()? {
        Ease::Bezier => Err(node.invalid("cannot be `bezier` here: only the keys of a track have handles")),
        ease => Ok(ease),
    }
}

fn read_morph(mut fields: Fields, camera: CameraPath) -> Read<Morph> {
    let mut morph = Morph { camera, ..Morph::default() };
    fields.read("ease", &mut morph.ease, read_ease)?;
    fields.read("camera", &mut morph.camera, Node::choice)?;
    fields.read("stagger", &mut morph.stagger, |node| node.number(Limits::UNIT))?;
    fields.read("affine", &mut morph.affine, Node::choice)?;
    fields.read("palette", &mut morph.palette, Node::choice)?;
    fields.read("rgb_share", &mut morph.rgb_share, |node| node.number(Limits::UNIT))?;
    fields.read("pairing", &mut morph.pairing, Node::choice)?;
    fields.finish()?;
    Ok(morph)
}

pub(super) fn write_all(keys: &[Key], writing: Writing) -> Value {
    let mut inherited: Option<Map> = None;
    let write = |key: &Key| {
        let mut map = Map::default();
        map.push("time", writing.units.write_time(key.time));
        let Credit { name, author, url, notes } = &key.genome.credit;
        for (field, text) in [("name", name), ("author", author), ("url", url), ("notes", notes)] {
            map.put(field, text.as_str(), "");
        }
        let mut pairs = Map::default();
        for Pair(from, to) in &key.morph.pairs {
            pairs.push(from.as_str(), to.as_ref().map_or(inherit::NONE, XformId::as_str));
        }
        map.put("pairs", pairs, Map::default());
        let whole = write_inherited(key, writing);
        let written =
            match inherited.as_ref().map(|base| changes_if_better(base, &whole, &key.genome, writing)) {
                None => whole.clone(),
                Some(Some(changes)) => changes,
                Some(None) => {
                    map.push("inherit", "false");
                    whole.clone()
                }
            };
        map.0.extend(written.0);
        inherited = Some(whole);
        map
    };
    keys.iter().map(write).collect()
}

/// All of a key that the next one inherits.
pub(super) fn write_inherited(key: &Key, writing: Writing) -> Map {
    let mut whole = Map::default();
    whole.put("morph", write_morph(&key.morph, writing.version), Map::default());
    genome::write(&key.genome, writing, &mut whole);
    whole
}

/// The changes from `base`, if they are short and keep the order of the xforms and their variations.
fn changes_if_better(base: &Map, whole: &Map, genome: &Genome, writing: Writing) -> Option<Map> {
    let bitmap = &|node: &Node| Err(node.fault("a key with an image is written whole"));
    let resource = &|node: &Node, _: &SlotKind| {
        let found = genome.resources().find(|own| resources::write(own, writing) == *node.value);
        found.cloned().ok_or_else(|| node.fault("the key has no such resource"))
    };
    let lookup = Lookup { catalog: writing.catalog, bitmap, resource, camera: writing.version.camera() };
    let changes = inherit::changes(base, whole);
    let read = |map: Map| read_inherited(&Node::root(&map.into()), lookup).ok();
    let short = 2 * inherit::size(&changes) <= inherit::size(whole);
    (short && read(inherit::merged(base, &changes)).is_some_and(|merged| Some(merged) == read(whole.clone())))
        .then_some(changes)
}

fn write_morph(morph: &Morph, version: Version) -> Map {
    let (mut map, usual) = (Map::default(), Morph::default());
    map.put("ease", morph.ease.name(), usual.ease.name());
    map.put("stagger", morph.stagger, usual.stagger);
    map.put("affine", morph.affine.name(), usual.affine.name());
    map.put("palette", morph.palette.name(), usual.palette.name());
    map.put("rgb_share", morph.rgb_share, usual.rgb_share);
    map.put("pairing", morph.pairing.name(), usual.pairing.name());
    // A project is in format 1 only if the camera's path makes no difference, or is straight.
    if version != Version::One {
        map.put("camera", morph.camera.name(), version.camera().name());
    }
    map
}
