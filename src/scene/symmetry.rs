//! Rotational and dihedral symmetry, which are extra xforms in the chaos game.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::affine::Affine;
use super::field::Limits;
use super::genome::Genome;
use super::xform::{Term, Xform, XformId};
use crate::formula::Dialect;
use crate::sort::StableSort;

/// As in flam3: n is n-fold rotation, and -n adds a mirror to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Symmetry(i32);

impl Symmetry {
    pub const NONE: Self = Self(1);
    pub const KIND: Limits = Limits(-360.0, 360.0);

    pub fn new(kind: i32) -> Self {
        if kind == 0 { Self::NONE } else { Self(kind) }
    }

    pub fn kind(self) -> i32 {
        self.0
    }

    pub fn xform_count(self) -> usize {
        self.0.unsigned_abs() as usize - usize::from(self.0 > 0)
    }

    /// Appends the xforms that make this symmetry, for each layer.
    pub fn add_to(self, xforms: &mut Vec<Xform>) {
        let order = self.0.unsigned_abs();
        let mirror = (self.0 < 0).then_some((Affine([-1.0, 0.0, 0.0, 0.0, 1.0, 0.0]), 1.0));
        let rotations = (1..order).map(|step| {
            let affine = Affine::IDENTITY.rotated(f64::from(step) * TAU / f64::from(order));
            (affine, f64::from(step - 1) / f64::from(order.max(3) - 2))
        });
        let mut maps: Vec<(Affine, f64)> = mirror.into_iter().chain(rotations).collect();
        // flam3 sorts them by the determinants of their six-digit forms, and morphs pair by position.
        let rank =
            |affine: Affine| Affine(affine.0.map(|number| 1e-6 * (number * 1e6).round())).determinant();
        maps.stable_sort_by(|a, b| rank(a.0).total_cmp(&rank(b.0)));
        let layers: BTreeSet<usize> =
            xforms.iter().map(|xform| xform.layer).chain(xforms.is_empty().then_some(0)).collect();
        let in_layers = layers.into_iter().flat_map(|layer| maps.iter().map(move |&map| (layer, map)));
        for (index, (layer, (affine, color))) in in_layers.enumerate() {
            let plain = Xform::new(XformId::numbered("symmetry", index + 1).free_among(xforms));
            let xform = Xform { affine, color, layer, color_speed: 0.0, animate: false, ..plain };
            xforms.push(xform.with_terms([Term::built_in("linear", 1.0, &[])]));
        }
    }
}

impl Genome {
    /// JWildfire draws each sample once for each copy that its post symmetry makes. Our final xform picks one of
    /// the copies, so it takes this many samples to have the same grain.
    pub fn copies_per_sample(&self) -> f64 {
        let finals = self.finals().iter().filter(|xform| xform.dialect == Dialect::JWildfire);
        let terms = finals.flat_map(Xform::active_terms).filter(|term| term.variation.is_built_in());
        let copies = terms.map(|term| match term.variation.name.as_str() {
            "copies" => term.params[0].clamp(0.0, 64.0) + 1.0,
            "mirror_copy" => 2.0,
            _ => 1.0,
        });
        copies.fold(1.0, f64::max)
    }

    /// The same flame, with its symmetry spelt out as xforms.
    pub fn with_symmetry_applied(self) -> Self {
        self.with_flame(|flame| {
            std::mem::replace(&mut flame.symmetry, Symmetry::NONE).add_to(&mut flame.xforms)
        })
    }
}
