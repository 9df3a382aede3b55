//! Xforms in a project.

use super::key::Lookup;
use super::numbers::read_numbers;
use super::resources;
use super::writing::Writing;
use crate::formats::problem::suggest;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::formula::{Catalog, Dialect, Variation};
use crate::scene::{Affine, AffineParts, Genome, Layer, Limits, Named, Side, Term, Xform, XformId};

/// `dialect` is that of the xforms that name none.
pub(super) fn read_all(node: &Node, dialect: Dialect, lookup: Lookup) -> Read<Vec<Xform>> {
    let entries = node.entries()?;
    if entries.len() > Genome::MAX_XFORMS {
        return Err(node.invalid(format!("has more than {} xforms", Genome::MAX_XFORMS)));
    }
    let id = |entry: &Node| XformId::new(entry.name()).map_err(|cause| entry.fault(cause));
    let ids: Vec<XformId> = entries.iter().map(id).collect::<Read<_>>()?;
    entries
        .iter()
        .zip(&ids)
        .map(|(entry, id)| read(entry, Xform { dialect, ..Xform::new(id.clone()) }, Some(&ids), lookup))
        .collect()
}

pub(super) fn read_final(node: &Node, id: XformId, dialect: Dialect, lookup: Lookup) -> Read<Xform> {
    read(node, Xform { dialect, ..Xform::new_final(id) }, None, lookup)
}

/// `ids` are those of all the xforms, or `None` for a final xform, which is never chosen among them.
fn read(node: &Node, mut xform: Xform, ids: Option<&[XformId]>, lookup: Lookup) -> Read<Xform> {
    let (mut fields, catalog) = (node.fields()?, lookup.catalog);
    read_numbers(&mut fields, Xform::fields(ids.is_none()), "", &mut xform)?;
    fields.read("label", &mut xform.label, Node::text)?;
    for side in Side::ALL {
        fields.read(side.name(), side.of_mut(&mut xform), read_affine)?;
    }
    fields.read("dialect", &mut xform.dialect, Node::choice)?;
    fields.read("layer", &mut xform.layer, |node| Ok(node.whole(Layer::NUMBER)? as usize - 1))?;
    fields.read("spin", &mut xform.spin, |node| Ok(node.whole(Xform::SPIN)? as i32))?;
    fields.read("animate", &mut xform.animate, Node::truth)?;
    if let Some(ids) = ids
        && let Some(xaos) = fields.take("xaos")
    {
        let mut row = vec![1.0; ids.len()];
        for entry in xaos.entries()? {
            let to = ids.iter().position(|id| id.as_str() == entry.name());
            row[to.ok_or_else(|| entry.unknown(ids.iter().map(XformId::as_str)))?] =
                entry.number(Limits::NOT_NEGATIVE)?;
        }
        xform.set_xaos(row);
    }

    let (rest, known) = fields.rest();
    let (params, weights): (Vec<Node>, Vec<Node>) =
        rest.into_iter().partition(|node| node.name().contains('.'));
    if weights.len() > Xform::MAX_TERMS {
        return Err(node.invalid(format!("has more than {} variations", Xform::MAX_TERMS)));
    }
    for node in weights {
        let variation = catalog.find(node.name()).ok_or_else(|| node.unknown(all_names(&known, catalog)))?;
        xform.term_mut(&variation).weight = node.number(Limits::ANY)?;
    }
    for node in params {
        let (name, param) = node.name().split_once('.').unwrap_or_default();
        let found =
            catalog.find(name).and_then(|variation| Some((TermField::named(param, &variation)?, variation)));
        let (field, variation) = found.ok_or_else(|| node.unknown(all_names(&known, catalog)))?;
        if xform.term(&variation).is_none() {
            let used = xform.terms.iter().map(|term| &term.variation.name);
            return Err(node.invalid(format!("is set, but the xform has no `{name}`{}", suggest(name, used))));
        }
        let term = xform.term_mut(&variation);
        match field {
            TermField::Param(index) => {
                term.params[index] = node.number(Limits::of(&variation.params[index].limits))?
            }
            TermField::Resource(index) => {
                term.resources[index] = Some(resources::read(&node, term, index, lookup.resource)?)
            }
            TermField::ByField(index) if term.set_by_field(index, node.number(Limits::ANY)?) => {}
            TermField::ByField(_) => return Err(node.invalid("is for a parameter that no field can change")),
        }
    }
    Ok(xform)
}

/// What stands after a variation's name and a dot.
enum TermField {
    Param(usize),
    Resource(usize),
    ByField(Option<usize>),
}

impl TermField {
    fn named(name: &str, variation: &Variation) -> Option<Self> {
        let by_field = || Term::by_field_named(name, variation).map(Self::ByField);
        variation
            .param_index(name)
            .map(Self::Param)
            .or(variation.slot_index(name).map(Self::Resource))
            .or_else(by_field)
    }
}

/// All that an xform's field can be called.
fn all_names(fixed: &[&str], catalog: &Catalog) -> Vec<String> {
    let mut names: Vec<String> = fixed.iter().map(|&name| name.to_owned()).collect();
    for variation in catalog.all() {
        names.push(variation.name.clone());
        let own = variation
            .params
            .iter()
            .map(|param| &param.name)
            .chain(variation.slots.iter().map(|slot| &slot.name));
        names.extend(own.map(|own| format!("{}.{own}", variation.name)));
    }
    names
}

fn read_affine(node: &Node) -> Read<Affine> {
    if !matches!(node.value, Value::Map(_)) {
        return node.numbers(Limits::ANY).map(Affine);
    }
    let (mut fields, mut parts) = (node.fields()?, AffineParts::IDENTITY);
    read_numbers(&mut fields, AffineParts::FIELDS, "", &mut parts)?;
    fields.finish()?;
    Ok(parts.compose())
}

/// The parts of an affine that was given as six numbers, so that a later key can change one of them.
pub(super) fn as_parts(name: &str, value: &Value) -> Option<Map> {
    let parts = read_affine(&Node::root(value))
        .ok()
        .filter(|_| Side::ALL.iter().any(|side| side.name() == name))?
        .parts();
    Some(Map(AffineParts::FIELDS
        .iter()
        .map(|field| (field.path.to_owned(), (field.get)(&parts).into()))
        .collect()))
}

pub(super) fn write_all(xforms: &[Xform], dialect: Dialect, writing: Writing) -> Map {
    let mut map = Map::default();
    for xform in xforms {
        let mut fields = write(xform, &Xform { dialect, ..Xform::new(xform.id.clone()) }, writing);
        let mut xaos = Map::default();
        for (position, next) in xforms.iter().enumerate() {
            xaos.put(next.id.as_str(), xform.xaos_to(position), 1.0);
        }
        fields.put("xaos", xaos, Map::default());
        map.push(xform.id.as_str(), fields);
    }
    map
}

pub(super) fn write_final(xform: &Xform, dialect: Dialect, writing: Writing) -> Map {
    write(
        &Xform { weight: 0.0, ..xform.clone() },
        &Xform { dialect, ..Xform::new_final(xform.id.clone()) },
        writing,
    )
}

fn write(xform: &Xform, usual: &Xform, writing: Writing) -> Map {
    let mut map = Map::default();
    map.put("label", xform.label.as_str(), "");
    map.put("dialect", xform.dialect.name(), usual.dialect.name());
    map.put("layer", xform.layer as u32 + 1, 1);
    for field in Xform::FIELDS {
        map.put(field.path, (field.get)(xform), (field.get)(usual));
    }
    map.put("affine", write_affine(xform.affine), write_affine(usual.affine));
    for term in &xform.terms {
        map.push(&term.variation.name, term.weight);
        for (param, &value) in term.variation.params.iter().zip(&term.params) {
            map.put(&format!("{}.{}", term.variation.name, param.name), value, param.default);
        }
        for (slot, resource) in term.variation.slots.iter().zip(&term.resources) {
            if let Some(resource) = resource {
                map.push(
                    &format!("{}.{}", term.variation.name, slot.name),
                    resources::write(resource, writing),
                );
            }
        }
        for &(index, amount) in &term.by_field {
            map.push(&Term::by_field_path(&term.variation, index), amount);
        }
    }
    for side in &Side::ALL[1..] {
        map.put(side.name(), write_affine(side.of(xform)), write_affine(side.of(usual)));
    }
    map.put("spin", xform.spin, usual.spin);
    map.put("animate", xform.animate.to_string().as_str(), &usual.animate.to_string());
    map
}

fn write_affine(affine: Affine) -> Value {
    affine.0.into_iter().collect()
}
