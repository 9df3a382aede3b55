//! Applies overrides to a morphed genome.

use super::drivers::Override;
use super::key::Key;
use super::scene_timeline::Timeline;
use super::segment::{Pose, Tie};
use crate::scene::{Param, Side, Term, Xform, XformId, XformParam};

/// For a weight that a morph has faded to `share` of itself.
fn apply_to_share(own: &Override, value: f64, share: f64) -> f64 {
    share * own.apply(value / share.max(1e-100))
}

/// `list` is sorted. What the genome does not have is passed over.
pub(super) fn apply(list: &[Override], Pose { genome, ties, layers }: &mut Pose) {
    let mut ids: Vec<&XformId> = Vec::new();
    for own in list {
        if let Param::Xform(id, _) = &own.param {
            if !ids.contains(&id) {
                ids.push(id);
            }
        } else if let Some(value) = own.param.get(genome) {
            let share = match own.param {
                Param::Layer(index, field) if field.path == "weight" => {
                    layers.get(index).copied().unwrap_or(1.0)
                }
                _ => 1.0,
            };
            own.param.set(genome, apply_to_share(own, value, share));
        }
    }
    let targets = &ties[..genome.xforms().len()];
    for (xform, tie) in genome.all_xforms_mut().zip(ties.iter()) {
        // An xform that is turning into another is driven as each, and the changes are shared out.
        let mut free = None;
        for id in ids.iter().filter(|id| tie.influence(id) > 0.0) {
            let free = free.get_or_insert_with(|| xform.clone());
            add_change(xform, free, &driven(list, free, id, tie, targets), tie.influence(id));
        }
    }
}

/// `xform` as the overrides of `id` would have it.
fn driven(list: &[Override], xform: &Xform, id: &XformId, tie: &Tie, targets: &[Tie]) -> Xform {
    let overrides = list.iter().filter_map(|own| match &own.param {
        Param::Xform(own_id, param) if own_id == id => Some((own, param)),
        _ => None,
    });
    let mut driven = xform.clone();
    // An affine is taken apart only once, so that a scale that passes through zero spoils no other part.
    let mut parts = [None; Side::ALL.len()];
    for (own, param) in overrides.clone() {
        if let XformParam::Part(side, field) = param {
            let parts = parts[*side as usize].get_or_insert_with(|| side.of(xform).parts());
            *(field.slot)(parts) = own.apply((field.get)(parts));
            *side.of_mut(&mut driven) = parts.compose();
        }
    }
    for (own, param) in overrides {
        match param {
            XformParam::Part(..) => {}
            XformParam::Field(field) if field.path == "weight" => {
                driven.weight = apply_to_share(own, driven.weight, tie.share);
            }
            XformParam::Xaos(to) => {
                for (position, target) in targets.iter().enumerate() {
                    let value = driven.xaos_to(position);
                    driven.set_xaos_to(position, value + target.influence(to) * (own.apply(value) - value));
                }
            }
            _ => param.update(&mut driven, |value| own.apply(value)),
        }
    }
    driven
}

/// Gives each key the variations that are driven in its xforms, faded out and with the parameters of the
/// nearest key that has them. Otherwise a driven variation's parameters would jump at a key that lacks it.
pub(super) fn add_driven_variations(timeline: &mut Timeline) {
    for param in &Vec::from_iter(timeline.driven().cloned()) {
        let Param::Xform(id, XformParam::Term(variation, _) | XformParam::ByField(variation, _)) = param
        else {
            continue;
        };
        let model = |key: &Key| Some((key.time, key.genome.xform(id)?.term(variation)?.clone()));
        let models: Vec<(f64, Term)> = timeline.keys.iter().filter_map(model).collect();
        for Key { time, genome, .. } in &mut timeline.keys {
            let nearest = models.iter().min_by(|a, b| (a.0 - *time).abs().total_cmp(&(b.0 - *time).abs()));
            let term = nearest.map_or_else(|| Term::new(variation, 0.0), |(_, term)| term.clone().absent());
            let lacking =
                genome.all_xforms_mut().filter(|xform| xform.id == *id && xform.term(variation).is_none());
            lacking.for_each(|xform| xform.terms.push(term.clone()));
        }
    }
}

/// Adds `share` of the difference from `free` to `driven` to `xform`.
fn add_change(xform: &mut Xform, free: &Xform, driven: &Xform, share: f64) {
    if share == 1.0 {
        *xform = driven.clone();
        return;
    }
    for field in Xform::FIELDS {
        field.set(xform, (field.get)(xform) + share * ((field.get)(driven) - (field.get)(free)));
    }
    for side in Side::ALL {
        (0..6).for_each(|index| {
            side.of_mut(xform).0[index] += share * (side.of(driven).0[index] - side.of(free).0[index])
        });
    }
    for term in &driven.terms {
        let (old, own) = (free.term(&term.variation), xform.term_mut(&term.variation));
        own.weight += share * (term.weight - old.map_or(0.0, |old| old.weight));
        for (index, param) in own.params.iter_mut().enumerate() {
            *param = old
                .map_or(term.params[index], |old| *param + share * (term.params[index] - old.params[index]));
        }
        for &(index, amount) in &term.by_field {
            let was = old.and_then(|old| old.by_field.iter().find(|(own, _)| *own == index));
            *own.by_field_mut(index) += share * (amount - was.map_or(0.0, |&(_, amount)| amount));
        }
    }
    for next in 0..driven.xaos.len().max(free.xaos.len()) {
        xform.set_xaos_to(
            next,
            (xform.xaos_to(next) + share * (driven.xaos_to(next) - free.xaos_to(next))).max(0.0),
        );
    }
}
