//! Children of two flames.

use rand::Rng;

use super::Random;
use super::genes::{self, between, tidy};
use crate::scene::{Genome, Xform};
use crate::timeline::{Animation, Key, Timeline};

/// The child has the first parent's settings, and genes of both.
pub(super) fn cross(parents: [&Genome; 2], random: &mut Random) -> Genome {
    let [main, other] = if random.random() { parents } else { [parents[1], parents[0]] };
    let child = match random.random_range(0..4) {
        0 => blend(main, other, random),
        1 => graft(main, other, random),
        _ => splice(main, other, random),
    };
    let palette = genes::pick(parents, random).palette.clone();
    Genome { scene: child.scene, palette, ..parents[0].clone() }
}

/// Part of the way along the morph from one to the other.
fn blend(main: &Genome, other: &Genome, random: &mut Random) -> Genome {
    let mut target = other.clone();
    target.xforms_mut().iter_mut().for_each(|xform| xform.id = xform.id.within("other"));
    let mut child = Animation::new(Timeline::new(vec![Key::new(0.0, main.clone()), Key::new(1.0, target)]))
        .at(between(0.15..0.4, random));
    let xforms = child.xforms().to_vec();
    child.edit_flame(|flame| flame.xforms.clear());
    for xform in xforms {
        genes::add(&mut child, xform);
    }
    child
}

/// One parent's affines, with some of the other's variations or its final xform.
fn graft(main: &Genome, other: &Genome, random: &mut Random) -> Genome {
    let mut child = main.clone();
    let [own, donor] = [main, other].map(|parent| random.random_range(0..parent.xforms().len()));
    child.xforms_mut()[own].terms = other.xforms()[donor].terms.clone();
    if !other.finals().is_empty() && random.random() {
        child.edit_flame(|flame| flame.finals = other.finals().to_vec());
    }
    child
}

/// One parent, with an xform or two of the other's added or in place of its own.
fn splice(main: &Genome, other: &Genome, random: &mut Random) -> Genome {
    let mut child = main.clone();
    let [own_total, other_total] =
        [main, other].map(|parent| parent.xforms().iter().map(|xform| xform.weight).sum::<f64>());
    if child.xforms().len() > 1 && random.random_bool(0.6) {
        child.remove_xform(random.random_range(0..child.xforms().len()));
    }
    let count = random.random_range(1..=2).min(other.xforms().len());
    for index in rand::seq::index::sample(random, other.xforms().len(), count) {
        let donor = &other.xforms()[index];
        let weight =
            tidy(donor.weight / other_total.max(f64::MIN_POSITIVE) * own_total * between(0.4..1.0, random));
        genes::add(
            &mut child,
            Xform {
                weight,
                xaos: Vec::new(),
                layer: donor.layer.min(main.layer_count() - 1),
                ..donor.clone()
            },
        );
    }
    child
}
