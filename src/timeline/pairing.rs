//! Pairs the xforms of two keys so that as little as possible has to change.

use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

use super::key::Pair;
use crate::scene::{Affine, Xform};

/// What it costs to fade an xform in or out. Two that differ by more than twice this are left unpaired.
const FADE_COST: f64 = 2.5;
/// The assignment works on whole numbers.
const COST_UNIT: f64 = 1e-6;

/// Positions in `from` and `to`, with `None` for an xform that fades. Those of `from` come first, in order.
///
/// The pairs that the user asked for come first, then xforms with the same id, then the least-cost
/// assignment of the rest. `named` is how many xforms at the start of each list have ids of the user's.
pub(super) fn pair(
    from: &[Xform],
    to: &[Xform],
    named: [usize; 2],
    asked: &[Pair],
) -> Vec<[Option<usize>; 2]> {
    let position = |xforms: &[Xform], id| xforms.iter().position(|xform| xform.id == id);
    let asked =
        asked.iter().map(|Pair(a, b)| (position(from, a.clone()), b.clone().and_then(|b| position(to, b))));
    let namesakes = (0..named[0])
        .map(|a| (Some(a), position(&to[..named[1]], from[a].id.clone())))
        .filter(|(_, b)| b.is_some());
    let mut partners: Vec<Option<Option<usize>>> = vec![None; from.len()];
    let mut taken = vec![false; to.len()];
    for (a, b) in asked.chain(namesakes) {
        if let Some(a) = a.filter(|&a| partners[a].is_none() && b.is_none_or(|b| !taken[b])) {
            partners[a] = Some(b);
            if let Some(b) = b {
                taken[b] = true;
            }
        }
    }

    let rows: Vec<usize> = (0..from.len()).filter(|&a| partners[a].is_none()).collect();
    let columns: Vec<usize> = (0..to.len()).filter(|&b| !taken[b]).collect();
    let totals =
        [from, to].map(|xforms| xforms.iter().map(|xform| xform.weight).sum::<f64>().max(f64::MIN_POSITIVE));
    // Each column beyond those of `to` is a way to stay unpaired. Costs are relative to fading both.
    let costs = Matrix::from_fn(rows.len(), columns.len() + rows.len(), |(row, column)| {
        columns.get(column).map_or(0, |&b| {
            let (a, b) = (&from[rows[row]], &to[b]);
            let shares = [a.weight / totals[0], b.weight / totals[1]];
            let importance = (shares[0] * shares[1]).sqrt() + 0.01;
            (importance * (difference(a, b) - 2.0 * FADE_COST) / COST_UNIT) as i64
        })
    });
    if !rows.is_empty() {
        for (&a, column) in rows.iter().zip(kuhn_munkres_min(&costs).1) {
            partners[a] = Some(columns.get(column).copied());
            if let Some(&b) = columns.get(column) {
                taken[b] = true;
            }
        }
    }
    let leaving = partners.into_iter().enumerate().map(|(a, b)| [Some(a), b.flatten()]);
    leaving.chain((0..to.len()).filter(|&b| !taken[b]).map(|b| [None, Some(b)])).collect()
}

/// As [`pair`], whatever their ids.
pub(crate) fn pairs_by_likeness(from: &[Xform], to: &[Xform]) -> Vec<[Option<usize>; 2]> {
    pair(from, to, [0; 2], &[])
}

/// About 1 for each way in which they differ entirely. Variations count most.
fn difference(a: &Xform, b: &Xform) -> f64 {
    let weight = |xform: &Xform, variation| xform.term(variation).map_or(0.0, |term| term.weight);
    let [mut moved, mut total] = [0.0, f64::MIN_POSITIVE];
    for term in a.terms.iter().chain(b.terms.iter().filter(|term| a.term(&term.variation).is_none())) {
        let [from, to] = [a, b].map(|xform| weight(xform, &term.variation));
        moved += (from - to).abs();
        total += from.abs() + to.abs();
    }
    let looks = 0.3 * (a.color - b.color).abs().min(1.0)
        + (a.opacity - b.opacity).abs()
        + 0.3 * f64::from(a.spin != b.spin)
        + 4.0 * FADE_COST * f64::from(a.layer != b.layer);
    2.0 * moved / total + affine_difference(a.affine, b.affine) + affine_difference(a.post, b.post) + looks
}

fn affine_difference(a: Affine, b: Affine) -> f64 {
    let distance = a.0.iter().zip(b.0).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    // On its way to its mirror image an affine must flatten the picture to a line.
    let mirrored = a.determinant() * b.determinant() < 0.0;
    (distance / 2.0).ln_1p().min(10.0) + f64::from(mirrored)
}
