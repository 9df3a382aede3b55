//! Pairs xforms by position as flam3 does, padding the shorter keys with xforms that do nothing.

use super::key::AffineBlend;
use crate::scene::{Affine, Genome, Term, Xform, XformId};

/// A plain identity would blend into these through a hole, so they meet a doubly negated one.
const HOLED: [&str; 7] = ["spherical", "ngon", "julian", "juliascope", "polar", "wedge_sph", "wedge_julia"];

/// Variations that are the identity with these parameters, and so can be their own padding.
const NEUTRAL_BY_PARAMS: [(&str, &[(&str, f64)]); 7] = [
    ("rectangles", &[("x", 0.0), ("y", 0.0)]),
    ("rings2", &[("val", 0.0)]),
    ("fan2", &[("x", 0.0), ("y", 0.0)]),
    ("blob", &[("low", 1.0), ("high", 1.0), ("waves", 1.0)]),
    ("perspective", &[("angle", 0.0)]),
    ("curl", &[("c1", 0.0), ("c2", 0.0)]),
    ("super_shape", &[("n1", 2.0), ("n2", 2.0), ("n3", 2.0), ("rnd", 0.0), ("holes", 0.0)]),
];

/// Variations that are the identity after an affine that swaps x and y.
const NEUTRAL_BY_SWAP: [&str; 2] = ["fan", "rings"];

/// Gives consecutive keys the same number of xforms, and all the final xforms that any has.
pub(super) fn pad(keys: &mut [Genome], blend: AffineBlend) {
    let count = keys.iter().map(|key| key.xforms().len()).max().unwrap_or(0);
    let originals = keys.to_vec();
    for (index, key) in keys.iter_mut().enumerate() {
        let neighbours = || [index.wrapping_sub(1), index + 1].into_iter().filter_map(|at| originals.get(at));
        let blank =
            |plain: Xform, position: usize| Xform { weight: 0.0, color: (position % 2) as f64, ..plain };
        for position in key.xforms().len()..count {
            let partners: Vec<&Xform> = neighbours().filter_map(|key| key.xforms().get(position)).collect();
            let id = partners
                .first()
                .map_or_else(|| XformId::numbered("x", position + 1), |xform| xform.id.clone());
            let plain = blank(Xform::new(id.free_among(key.xforms())), position);
            key.push_xform(identity_for(plain, &partners, blend));
        }
        for Xform { id, .. } in originals.iter().flat_map(|key| key.finals()) {
            if key.final_xform(id).is_none() {
                let partners: Vec<&Xform> = neighbours().filter_map(|key| key.final_xform(id)).collect();
                key.put_final(identity_for(blank(Xform::new_final(id.clone()), count), &partners, blend));
            }
        }
    }
}

/// Gives a padded key's xforms the variations that they lack, with no weight.
///
/// Across the four keys of a smooth segment, flam3 borrows their parameters only from the key before,
/// or for the first key from the second, and otherwise takes the defaults.
pub(super) fn lend_params(keys: &mut [Genome; 4]) {
    let originals = keys.each_ref().map(|key| key.all_xforms().cloned().collect::<Vec<_>>());
    for (key, lender) in keys.iter_mut().zip([1, 0, 1, 2]) {
        for (position, xform) in key.all_xforms_mut().enumerate() {
            for Term { variation, .. } in originals.iter().flat_map(|xforms| &xforms[position].terms) {
                if xform.term(variation).is_none() {
                    let lent = originals[lender][position].term(variation).cloned();
                    let term = Term { weight: 0.0, ..lent.unwrap_or_else(|| Term::new(variation, 0.0)) };
                    xform.terms.push(if term.counts(xform.dialect) { term.absent() } else { term });
                }
            }
        }
    }
}

/// Makes `blank` an identity of the kind that blends best into its partners.
pub(super) fn identity_for(mut blank: Xform, partners: &[&Xform], blend: AffineBlend) -> Xform {
    partners
        .iter()
        .take(1)
        .for_each(|partner| (blank.dialect, blank.layer) = (partner.dialect, partner.layer));
    let used = |name: &str| {
        let mut terms = partners.iter().flat_map(|xform| &xform.terms);
        terms.find(|term| term.variation.name == name && term.weight > 0.0)
    };
    if blend != AffineBlend::Linear && HOLED.into_iter().any(|name| used(name).is_some()) {
        let affine = Affine([-1.0, 0.0, 0.0, 0.0, -1.0, 0.0]);
        return Xform { affine, ..blank }.with_terms([Term::built_in("linear", -1.0, &[])]);
    }
    let neutral = |(name, params): (&str, &[(&str, f64)])| {
        let mut term = used(name)?.clone();
        for &(param, value) in params {
            term.params[term.variation.param_index(param)?] = value;
        }
        Some(term)
    };
    let mut affine = Affine::IDENTITY;
    let mut terms: Vec<Term> = NEUTRAL_BY_PARAMS.into_iter().filter_map(neutral).collect();
    if terms.is_empty() {
        terms = NEUTRAL_BY_SWAP.into_iter().filter_map(used).cloned().collect();
        affine = Affine([0.0, 1.0, 0.0, 1.0, 0.0, 0.0]);
    }
    if terms.is_empty() {
        return blank.with_terms([Term::built_in("linear", 1.0, &[])]);
    }
    let share = 1.0 / terms.len() as f64;
    terms.iter_mut().for_each(|term| term.weight = share);
    Xform { affine, ..blank }.with_terms(terms)
}
