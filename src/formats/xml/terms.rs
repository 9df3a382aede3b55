//! Reads an xform's variations and their parameters from its attributes.

use std::collections::HashSet;
use std::sync::Arc;

use super::element::{Element, is_switched_on};
use super::reader::Reader;
use super::{names, resources};
use crate::formats::problem::Problem;
use crate::formula::{Catalog, Dialect, Stage, Variation};
use crate::scene::{Limits, Term, Xform};
use crate::sort::StableSort;

/// Matching parameters to variations takes time in proportion to both.
const MAX_ATTRIBUTES: usize = 4000;

/// Fractorium leaves out a variation that has less.
const NO_WEIGHT: f64 = 1e-6;

/// What the file calls each of the xform's terms.
pub(super) type Called = Vec<(String, Arc<Variation>)>;

/// Takes the attributes that it knows. Terms with no weight stay, for what may move them.
pub(super) fn read(element: &mut Element, xform: &mut Xform, reader: &mut Reader) -> Result<Called, Problem> {
    if element.attributes.len() > MAX_ATTRIBUTES {
        return Err(element.problem(format!("an xform may have {MAX_ATTRIBUTES} attributes")));
    }
    let dialect = xform.dialect;
    let fresh = |variation: &Arc<Variation>, weight| {
        let params = variation.params.iter().map(|param| param.default_in(dialect)).collect();
        Term { params, ..Term::new(variation, weight) }
    };
    // The oldest files give variations by number: one alone, or a weight for each.
    let mut numbered = element.list("var", Limits::ANY)?.unwrap_or_default();
    if let Some(number) = element.whole("var1", Limits(0.0, 98.0))?.filter(|_| numbered.is_empty()) {
        numbered = (0..=number).map(|each| f64::from(each == number)).collect();
    }
    let numbered = Variation::of_flam3().iter().zip(numbered);
    let numbered =
        numbered.filter(|(variation, weight)| *weight != 0.0 && element.peek(&variation.name).is_none());
    let mut terms: Vec<(String, Term)> =
        numbered.map(|(variation, weight)| (variation.name.clone(), fresh(variation, weight))).collect();

    mend_names(element);
    let order = element.take("var_order").unwrap_or_default();
    let mut attributes: Vec<String> = element.attributes.iter().map(|(name, _)| name.clone()).collect();
    attributes.sort_by_cached_key(|name| {
        order.split_whitespace().take(Xform::MAX_TERMS).position(|own| own == name)
    });
    let mut found = Vec::from_iter(attributes.iter().map(|name| find(name, dialect, reader)));
    if found.iter().flatten().count() > 2 * Xform::MAX_TERMS {
        return Err(too_many(element));
    }
    for place in 0..found.len() {
        let owners = attributes
            .iter()
            .zip(&found)
            .filter_map(|(name, variation)| Some((&name[..], &**variation.as_ref()?)));
        if found[place]
            .as_ref()
            .is_some_and(|own| is_param(&attributes[place], own, owners, &attributes, reader))
        {
            found[place] = None;
        }
    }
    let mut others = Vec::new();
    for (name, variation) in attributes.into_iter().zip(found) {
        let Some(variation) = variation else {
            others.push(name);
            continue;
        };
        let weight = element.number(&name, Limits::ANY)?.unwrap_or_default();
        let priority = element.whole(&format!("{name}_fx_priority"), Limits::ANY)?;
        let Some(variation) = staged(variation, priority, &reader.catalog) else {
            element.attributes.retain(|(other, _)| !other.starts_with(&format!("{name}_")));
            continue;
        };
        let repeats = (1..=Variation::MOST_REPEATS).map(|count| variation.repeated(count));
        let mut free = repeats.filter(|repeat| terms.iter().all(|(_, term)| term.variation != *repeat));
        let Some(variation) = free.next().filter(|_| terms.len() < Xform::MAX_TERMS) else {
            return Err(too_many(element));
        };
        let mut term = fresh(&variation, weight);
        if resources::read(element, &name, &mut term, reader)? {
            terms.push((name, term));
        } else {
            element.attributes.retain(|(other, _)| !other.starts_with(&format!("{name}_")));
        }
    }
    let left = HashSet::<&String>::from_iter(element.attributes.iter().map(|(name, _)| name));
    others.retain(|name| left.contains(name));

    // A surer name beats a looser one, and a name that is given twice goes to a variation that is there twice.
    let (mut matches, named) = (Vec::new(), terms.len());
    for (place, name) in others.iter().enumerate() {
        let found = terms.iter().enumerate().filter_map(|(term, (called, own))| {
            own.variation.param_called(called, name).map(|(doubt, index)| (doubt, place, term, index))
        });
        let before = matches.len();
        matches.extend(found);
        if matches[before..].iter().all(|&(doubt, ..)| doubt > 0)
            && let Some((variation, Some(index))) = names::variation_attribute(name)
            && terms.iter().all(|(_, term)| term.variation.base != variation.base)
            && terms.len() < Xform::MAX_TERMS
        {
            matches.push((0, place, terms.len(), index));
            terms.push((variation.name.clone(), fresh(variation, 0.0)));
        }
    }
    matches.sort_unstable();
    let (mut taken, mut set) = (vec![false; others.len()], HashSet::new());
    for (_, place, term, index) in matches {
        if !taken[place] && set.insert((term, index)) {
            taken[place] = true;
            let (term, name) = (&mut terms[term].1, &others[place]);
            let value = element.number(name, Limits::ANY)?.unwrap_or(term.params[index]);
            term.params[index] = Limits::of(&term.variation.params[index].limits).clamp(value);
            if term.params[index] != value {
                let consequence =
                    format!("`{name}` of {value} is not supported; using {}", term.params[index]);
                reader.unsupported.push(element.unsupported(name, consequence));
            }
        }
    }
    let called = terms.iter().map(|(name, term)| (name.clone(), term.variation.clone())).collect();
    // A variation of which only a parameter is given does not run, even in JWildfire.
    let unnamed = terms.split_off(named);
    terms.extend(unnamed.into_iter().filter(|(_, term)| !term.counts(dialect)));
    xform.terms = terms.into_iter().map(|(_, term)| term).collect();
    Ok(called)
}

/// Renames the few attributes that no alias can explain.
fn mend_names(element: &mut Element) {
    // Two of Apophysis's plugins are called `mobius`, and only their parameters tell them apart.
    let is_strip = ["mobius_radius", "mobius_width"].iter().any(|name| element.peek(name).is_some())
        && element.peek("mobius_strip").is_none();
    for (name, _) in &mut element.attributes {
        match &name[..] {
            "mobius" if is_strip => name.push_str("_strip"),
            // A name with no letters, which one version of JWildfire gave to this parameter.
            "dc_booleans_^/&/|" => *name = "dc_booleans_type".to_owned(),
            _ => {}
        }
    }
}

fn too_many(element: &Element) -> Problem {
    element.problem(format!("an xform may have {} variations", Xform::MAX_TERMS))
}

/// The variation that an attribute names, if any.
fn find(name: &str, dialect: Dialect, reader: &mut Reader) -> Option<Arc<Variation>> {
    // JWildfire numbers a variation's repeats as `julian#1#`.
    let plain = name.strip_suffix('#').and_then(|name| name.split_once('#')).map_or(name, |(plain, _)| plain);
    // We write exact names.
    let find_own = if reader.is_own { Catalog::find_own } else { Catalog::find_own_loosely };
    reader.links.library.lend(plain, &mut reader.catalog, find_own);
    let exact = reader.is_own.then(|| reader.catalog.find(plain)).flatten();
    exact.or_else(|| reader.catalog.find_loosely(plain, dialect))
}

/// Whether an attribute that could be a variation is the parameter of one of the `owners`. Some of Apophysis's
/// plugins give their parameters no prefix, and `x`, `shift` and `rotate` are variations too.
fn is_param<'a>(
    name: &str,
    variation: &Arc<Variation>,
    mut owners: impl Iterator<Item = (&'a str, &'a Variation)>,
    attributes: &[String],
    reader: &Reader,
) -> bool {
    let may_lack_prefix = matches!(reader.dialect, Dialect::Apophysis | Dialect::Flam3)
        && !reader.is_own
        && variation.is_built_in()
        && !Variation::of_flam3().contains(variation);
    let is_given = |called: &str, owner: &Variation, index| {
        attributes.iter().any(|other| {
            other != name && owner.param_called(called, other).is_some_and(|(_, own)| own == index)
        })
    };
    owners.any(|(called, owner)| {
        let param = name.strip_prefix(called).and_then(|rest| rest.strip_prefix('_'));
        param.is_some_and(|param| owner.param_index(param).is_some())
            || may_lack_prefix
                && called != name
                && owner.param_index(name).is_some_and(|index| !is_given(called, owner, index))
    })
}

/// JWildfire's priority moves a variation to another stage, where a plain one adds to the point.
/// A pre variation that is moved changes only a copy of the point, and so gives `None`.
fn staged(variation: Arc<Variation>, priority: Option<i64>, catalog: &Catalog) -> Option<Arc<Variation>> {
    let name = match (variation.stage, priority.map(i64::signum)) {
        _ if !variation.later_stages.is_empty() => return Some(variation),
        (Stage::Main, Some(-1)) => format!("pre_add_{}", variation.name),
        (Stage::Main, Some(1)) => format!("post_add_{}", variation.name),
        (Stage::Post, Some(-1)) => variation.name.replacen("post_", "pre_", 1),
        (Stage::Pre, Some(0 | 1)) => return None,
        _ => return Some(variation),
    };
    catalog.find(&name).or(Some(variation))
}

/// Reports the attributes that remain, and makes up for what the xform's dialect does without being told.
pub(super) fn finish(element: &mut Element, xform: &mut Xform, called: &Called, reader: &mut Reader) {
    // A variation's parameters go unmentioned, since it is reported itself or is not in use.
    let names: Vec<String> = element.attributes.iter().map(|(name, _)| format!("{name}_")).collect();
    let has_code = |name: &str| element.peek(&format!("{name}_code")).is_some();
    let is_param = |name: &str| names.iter().any(|prefix| name.starts_with(prefix));
    let mut lost_weight = None;
    // JWildfire runs a variation of no weight too.
    let runs_anyway = |name: &str| {
        reader.dialect == Dialect::JWildfire
            && called.iter().all(|(known, _)| !name.starts_with(&format!("{known}_")))
    };
    let left_out =
        element.attributes.iter().filter(|(name, value)| is_switched_on(value) || runs_anyway(name));
    for (name, value) in left_out.filter(|(name, _)| !is_param(name)) {
        let consequence = match has_code(name) {
            true => {
                format!("the variation `{name}` is code in the file, which is never run, and is left out")
            }
            false => format!("the variation or parameter `{name}` is not supported, and is left out"),
        };
        reader.unsupported.push(element.unsupported(name, consequence));
        let is_plain = !name.starts_with("pre_") && !name.starts_with("post_");
        lost_weight = lost_weight.or(value
            .trim()
            .parse()
            .ok()
            .filter(|weight: &f64| is_plain && *weight != 0.0 && weight.abs() < 1e9));
    }
    if reader.is_own && lost_weight.is_none() {
        return;
    }
    if xform.dialect == Dialect::Fractorium {
        xform
            .terms
            .iter_mut()
            .filter(|term| term.weight.abs() < NO_WEIGHT)
            .for_each(|term| term.weight = 0.0);
    }
    let runs_at = |stage| xform.terms.iter().any(|term| term.variation.stage == stage && term.weight != 0.0);
    // Fractorium passes on what the pre variations make when there is nothing to add up.
    let passes = xform.dialect == Dialect::Fractorium && runs_at(Stage::Pre);
    if let Some(weight) = lost_weight.or(passes.then_some(1.0)).filter(|_| !runs_at(Stage::Main)) {
        xform.term_mut(&Term::built_in("linear", 0.0, &[]).variation).weight = weight;
    }
    // Fractorium's flatten is the last of the plain variations, so it comes before the post ones.
    if xform.dialect == Dialect::Fractorium {
        xform.terms.stable_sort_by_key(|term| {
            term.variation.stage == Stage::Post && term.variation.name != "flatten"
        });
    }
}
