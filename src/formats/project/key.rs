//! The list of keys, and how each morphs into the next.

use super::{genome, inherit};
use crate::formats::yaml::{Fields, Map, Node, Read, Value};
use crate::scene::{Credit, Genome, Limits, Named};
use crate::timeline::{Key, Morph, Timeline};

/// The fields of a key that the next one does not inherit.
const OWN: [&str; 6] = ["time", "inherit", "name", "author", "url", "notes"];

pub(super) fn read_all(node: &Node) -> Read<Vec<Key>> {
    let mut keys: Vec<Key> = Vec::new();
    let mut inherited = Map::default();
    for item in node.items()? {
        let mut own = item.fields()?;
        let [time, inherit, credit @ ..] = OWN.map(|name| own.take(name));
        if !inherit.map_or(Ok(true), |node| node.truth())? {
            inherited = Map::default();
        }
        let mut changes = item.map()?.clone();
        changes.0.retain(|(name, _)| !OWN.contains(&name.as_str()));
        inherited = inherit::merged(&inherited, &changes);
        let (mut genome, morph) = read_inherited(&item.replaced(&inherited.clone().into()))?;

        let [name, author, url, notes] =
            credit.map(|node| node.map_or(Ok(String::new()), |node| node.text()));
        genome.credit = Credit { name: name?, author: author?, url: url?, notes: notes? };
        let time = match (time, keys.last()) {
            (None, None) => 0.0,
            (None, Some(_)) => return Err(item.fault("every key after the first needs a `time`")),
            (Some(node), Some(last)) if node.number(Timeline::TIME)? <= last.time => {
                return Err(node.invalid(format!("must be later than that of the key before, {}", last.time)));
            }
            (Some(node), _) => node.number(Timeline::TIME)?,
        };
        keys.push(Key { time, genome, morph });
    }
    if keys.is_empty() { Err(node.invalid("is empty")) } else { Ok(keys) }
}

fn read_inherited(node: &Node) -> Read<(Genome, Morph)> {
    let mut fields = node.fields()?;
    // Asking for these lets them be suggested for a misspelling.
    OWN.into_iter().for_each(|name| drop(fields.take(name)));
    let morph = read_morph(fields.group("morph")?)?;
    let genome = genome::read(fields)?;
    genome.check_playable().map_err(|cause| node.fault(cause))?;
    Ok((genome, morph))
}

fn read_morph(mut fields: Fields) -> Read<Morph> {
    let mut morph = Morph::default();
    fields.read("ease", &mut morph.ease, Node::choice)?;
    fields.read("affine", &mut morph.affine, Node::choice)?;
    fields.read("palette", &mut morph.palette, Node::choice)?;
    fields.read("rgb_share", &mut morph.rgb_share, |node| node.number(Limits::UNIT))?;
    fields.read("pairing", &mut morph.pairing, Node::choice)?;
    fields.finish()?;
    Ok(morph)
}

pub(super) fn write_all(keys: &[Key]) -> Value {
    let mut inherited: Option<Map> = None;
    let write = |key: &Key| {
        let mut map = Map::default();
        map.push("time", key.time);
        let Credit { name, author, url, notes } = &key.genome.credit;
        for (field, text) in OWN[2..].iter().zip([name, author, url, notes]) {
            map.put(field, text.as_str(), "");
        }
        let mut whole = Map::default();
        whole.put("morph", write_morph(&key.morph), Map::default());
        genome::write(&key.genome, &mut whole);
        let written = match inherited.as_ref().map(|base| changes_if_better(base, &whole)) {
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

/// The changes from `base`, if they are short and keep the order of the xforms and their variations.
fn changes_if_better(base: &Map, whole: &Map) -> Option<Map> {
    let changes = inherit::changes(base, whole);
    let read = |map: Map| read_inherited(&Node::root(&map.into())).ok();
    let short = 2 * inherit::size(&changes) <= inherit::size(whole);
    (short && read(inherit::merged(base, &changes)) == read(whole.clone())).then_some(changes)
}

fn write_morph(morph: &Morph) -> Map {
    let (mut map, usual) = (Map::default(), Morph::default());
    map.put("ease", morph.ease.name(), usual.ease.name());
    map.put("affine", morph.affine.name(), usual.affine.name());
    map.put("palette", morph.palette.name(), usual.palette.name());
    map.put("rgb_share", morph.rgb_share, usual.rgb_share);
    map.put("pairing", morph.pairing.name(), usual.pairing.name());
    map
}
