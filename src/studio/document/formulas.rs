//! Changes the text of a project's own variations, and carries their uses over to the new definitions.

use std::sync::Arc;

use crate::formula::{Catalog, FormulaError, SlotKind, Variation};
use crate::scene::{Param, Resource, Term, XformParam};
use crate::timeline::{Project, Source, Timeline};

/// Why a text cannot take the place of another.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error(transparent)]
    Mistake(#[from] FormulaError),
    #[error("an xform uses `{0}`, so it must stay defined")]
    InUse(String),
}

/// Replaces the text at `index`, or with `None` removes it.
///
/// A definition whose name is gone is taken to have been renamed to the new one at its place. A parameter that
/// was at its default follows the default, and one that is gone takes its tracks and modulators with it.
pub(super) fn redefine(project: &mut Project, index: usize, text: Option<&str>) -> Result<(), Refusal> {
    let (old, mut catalog) = (&project.catalog, Catalog::default());
    // The others are added first, so that a clash of names is reported in this text.
    let others = old.sources.iter().enumerate().filter(|(place, _)| *place != index);
    others.map(|(_, source)| &**source).chain(text).try_for_each(|source| catalog.add(source))?;
    if let Some(rest) = catalog.sources.get_mut(index..) {
        rest.rotate_right(usize::from(text.is_some() && !rest.is_empty()));
    }
    let names = |catalog: &Catalog, source: Option<&str>| -> Vec<String> {
        catalog.own().iter().filter(|own| Some(&*own.source) == source).map(|own| own.name.clone()).collect()
    };
    let (before, after) = (names(old, Some(&old.sources[index])), names(&catalog, text));
    let successor = |variation: &Arc<Variation>| {
        if variation.is_built_in() {
            return Ok(variation.clone());
        }
        let place =
            before.iter().position(|name| *name == variation.base).filter(|_| before.len() == after.len());
        let renamed = || {
            let (prefix, suffix) = variation.name.rsplit_once(&variation.base)?;
            catalog.find_own(&format!(
                "{prefix}{}{suffix}",
                after.get(place?).filter(|name| !before.contains(name))?
            ))
        };
        catalog
            .find_own(&variation.name)
            .or_else(renamed)
            .ok_or_else(|| Refusal::InUse(variation.name.clone()))
    };

    let (mut timeline, mut clips, mut outcome) = (project.timeline.clone(), project.clips.clone(), Ok(()));
    carry_over(&mut timeline, successor)?;
    clips.restyle(|clip| {
        if let Source::Own(scene) = &mut clip.source
            && scene
                .keys
                .iter()
                .flat_map(|key| key.genome.all_xforms())
                .flat_map(|xform| &xform.terms)
                .any(|term| !term.variation.is_built_in())
            && outcome.is_ok()
        {
            outcome = carry_over(scene, successor);
        }
    });
    outcome?;
    project.timeline = timeline;
    project.clips = clips;
    project.catalog = catalog;
    Ok(())
}

fn carry_over(
    timeline: &mut Timeline,
    successor: impl Fn(&Arc<Variation>) -> Result<Arc<Variation>, Refusal>,
) -> Result<(), Refusal> {
    for term in timeline
        .keys
        .iter_mut()
        .flat_map(|key| key.genome.all_xforms_mut())
        .flat_map(|xform| &mut xform.terms)
    {
        if !term.variation.is_built_in() {
            let mut new = Term::new(&successor(&term.variation)?, term.weight);
            for (param, &value) in term
                .variation
                .params
                .iter()
                .zip(&term.params)
                .filter(|(param, value)| param.default != **value)
            {
                if let Some(index) = new.variation.param_index(&param.name) {
                    new.params[index] = value;
                }
            }
            // The text of an equation may name the old parameters, so it is read again.
            for (slot, resource) in term.variation.slots.iter().zip(&term.resources) {
                let Some((index, resource)) = new.variation.slot_index(&slot.name).zip(resource.clone())
                else {
                    continue;
                };
                new.resources[index] = match (resource, &new.variation.slots[index].kind) {
                    (Resource::Equation(old), _) => {
                        new.variation.equation(index, &old.text).ok().map(Resource::Equation)
                    }
                    (own @ Resource::Image(_), SlotKind::Image)
                    | (own @ Resource::Flame(_), SlotKind::Flame) => Some(own),
                    _ => None,
                };
            }
            for &(index, amount) in &term.by_field {
                let place = index.map(|index| new.variation.param_index(&term.variation.params[index].name));
                if place != Some(None) {
                    new.set_by_field(place.flatten(), amount);
                }
            }
            *term = new;
        }
    }
    let carry = |param: &mut Param| {
        let Param::Xform(_, param) = param else { return true };
        let is_by_field = matches!(param, XformParam::ByField(..));
        let Some((variation, index)) = param.variation_mut() else { return true };
        let Ok(new) = successor(variation) else { return false };
        let moved = index.map(|index| {
            new.param_index(&variation.params[index].name)
                .filter(|&index| !is_by_field || new.takes_field(index))
        });
        *variation = new;
        *index = moved.flatten();
        moved != Some(None)
    };
    timeline.tracks.retain_mut(|track| carry(&mut track.param));
    timeline.modulators.retain_mut(|modulator| carry(&mut modulator.param));
    Ok(())
}

/// The text of a first variation, under a name that is free.
pub(super) fn template(catalog: &Catalog) -> String {
    let names = (1..).map(|number| if number == 1 { "petals".to_owned() } else { format!("petals{number}") });
    let name = names.into_iter().find(|name| catalog.find(name).is_none()).unwrap_or_default();
    format!(
        "# Pushes points in and out with their angle.\n\
         variation {name}(lobes = 5 in 2..9 whole, depth = 0.3 in 0..1) {{\n    \
         let push = 1 + $depth * cos($lobes * theta);\n    w * push * p\n}}\n"
    )
}
