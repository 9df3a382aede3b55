//! Tells Fractorium's batches from its animations. It gives the flames of both rising times.

use super::reader::Flame;
use crate::scene::{Affine, Xform};

/// With fewer flames than this, a batch of tweaks of one flame is as likely as a sequence.
const FEWEST_FRAMES: usize = 8;
/// A sequence has cuts and changes of structure, so only this share of its neighbours has to be alike.
const ALIKE_SHARE: f64 = 0.8;
/// How far an affine may move from one frame to the next, for its size. It is a turn of 37 degrees.
const LARGEST_MOVE: f64 = 0.64;
/// Times that a person has chosen are at least this far apart.
const LEAST_KEY_GAP: f64 = 10.0;

/// `flames` are those that could be read, at rising times.
pub(super) fn is_animation(flames: &[&Flame]) -> bool {
    let is_one_size = flames.windows(2).all(|pair| pair[0].canvas.size == pair[1].canvas.size);
    flames.len() > 1 && is_one_size && (is_keyed_by_hand(flames) || is_baked(flames))
}

/// Removing flames from a batch leaves gaps too, but seldom only wide ones between round numbers.
fn is_keyed_by_hand(flames: &[&Flame]) -> bool {
    let is_round = |flame: &&Flame| [5.0, 6.0, 8.0].iter().any(|unit| flame.key.time % unit == 0.0);
    flames.iter().any(|flame| flame.key.time.fract() != 0.0)
        || flames.iter().all(is_round)
            && flames.windows(2).all(|pair| pair[1].key.time - pair[0].key.time >= LEAST_KEY_GAP)
}

/// Whether it has a flame for each frame. Fractorium names those by their numbers.
fn is_baked(flames: &[&Flame]) -> bool {
    let is_numbered = |flame: &&Flame| flame.key.genome.credit.name.bytes().all(|byte| byte.is_ascii_digit());
    let alike = flames.windows(2).filter(|pair| are_alike(pair[0], pair[1])).count();
    (flames.len() >= FEWEST_FRAMES || flames.iter().all(is_numbered))
        && alike as f64 >= ALIKE_SHARE * (flames.len() - 1) as f64
}

fn are_alike(one: &Flame, other: &Flame) -> bool {
    let [one, other] = [one, other].map(|flame| &flame.key.genome);
    let is_near = |a: f64, b: f64, most: f64| (a - b).abs() <= most * a.abs().max(b.abs()).max(1.0);
    let moves_little = |from: Affine, to: Affine| {
        let size = |numbers: [f64; 6]| numbers.into_iter().fold(0.0, f64::hypot);
        size(std::array::from_fn(|at| to.0[at] - from.0[at]))
            <= LARGEST_MOVE * size(from.0).max(size(to.0)).max(0.1)
    };
    let follows = |from: &Xform, to: &Xform| {
        let mut terms =
            from.terms.iter().map(|term| (term, to)).chain(to.terms.iter().map(|term| (term, from)));
        moves_little(from.affine, to.affine)
            && moves_little(from.post, to.post)
            && is_near(from.color, to.color, 0.25)
            && terms.all(|(term, other)| {
                is_near(term.weight, other.term(&term.variation).map_or(0.0, |own| own.weight), 0.25)
            })
    };
    one.all_xforms().count() == other.all_xforms().count()
        && is_near(one.camera.scale, other.camera.scale, 0.25)
        && one.all_xforms().zip(other.all_xforms()).all(|(from, to)| follows(from, to))
}
