//! Moves the camera's centre so that a zoom keeps its target in view.

use super::curve::{Four, Mixer};
use crate::scene::{Exact, Genome};

/// A zoom brings its target to the middle of the picture within this much magnification.
const HOMING: f64 = 256.0;

/// The shallower key and the deeper one, if one is deeper.
fn ends([from, to]: [&Genome; 2]) -> Option<[&Genome; 2]> {
    let [shallow, deep] =
        if from.camera.magnification() < to.camera.magnification() { [from, to] } else { [to, from] };
    (deep.camera.magnification() >= 1.001 * shallow.camera.magnification()).then_some([shallow, deep])
}

/// Whether a straight path between the two centres would be another.
pub(super) fn has_target(keys: [&Genome; 2]) -> bool {
    ends(keys)
        .is_some_and(|[shallow, deep]| (shallow.camera.x, shallow.camera.y) != (deep.camera.x, deep.camera.y))
}

/// The share of the way from the deeper key's centre to the other's.
fn share(keys: [&Genome; 2], magnification: f64) -> f64 {
    let [least, most] = keys.map(|key| key.camera.magnification());
    // This share alone would keep the target at one place in the picture until near the end.
    let share = (least / magnification - least / most) / (1.0 - least / most);
    let homed = ((magnification / least).ln() / HOMING.ln()).clamp(0.0, 1.0);
    share * (1.0 - homed * homed * (3.0 - 2.0 * homed))
}

/// `genome` has its fields mixed already.
pub(super) fn keep_flame_in_view(genome: &mut Genome, keys: Four<&Genome>) {
    let Some(ends @ [shallow, deep]) = ends([keys[1], keys[2]]) else { return };
    let share = share(ends, genome.camera.magnification());
    genome.camera.x = deep.camera.x + share * (shallow.camera.x - deep.camera.x);
    genome.camera.y = deep.camera.y + share * (shallow.camera.y - deep.camera.y);
}

/// A fractal's centre. It is measured from the deeper key, so that it is as exact as that key needs.
pub(super) fn centre(keys: Four<&Genome>, mixer: Mixer, magnification: f64) -> [Exact; 2] {
    let (deep, offset) = match ends([keys[1], keys[2]]) {
        Some(ends @ [shallow, deep]) => {
            (deep, deep.offset_of(&shallow.centre()).map(|part| part * share(ends, magnification)))
        }
        None => {
            let offsets = keys.map(|key| keys[1].offset_of(&key.centre()));
            (keys[1], [0, 1].map(|axis| mixer.mix_by(offsets, |offset| offset[axis])))
        }
    };
    let centre = deep.centre();
    [0, 1].map(|axis| &centre[axis] + &Exact::of(offset[axis]))
}
