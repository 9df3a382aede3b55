//! Two neighbouring keys with their xforms lined up, one for one.

use super::flam3_pairing;
use super::key::{Morph, Pairing};
use crate::scene::{Genome, Xform};

pub(super) struct Link {
    /// The same number of xforms on both sides, and a final xform on both or neither.
    pub sides: [Genome; 2],
    /// For each side and position, the xform's position in its key. `None` is a stand-in with no weight.
    origins: [Vec<Option<usize>>; 2],
}

impl Link {
    pub fn new(from: &Genome, to: &Genome, morph: &Morph) -> Self {
        let mut sides = [from.clone(), to.clone()];
        if from.symmetry != to.symmetry || from.xforms.len() != to.xforms.len() {
            sides = sides.map(Genome::with_symmetry_applied);
        }
        let counts = sides.each_ref().map(|side| side.xforms.len());
        match morph.pairing {
            Pairing::Flam3 => flam3_pairing::pad(&mut sides, morph.affine),
        }
        let origins =
            counts.map(|own| (0..sides[0].xforms.len()).map(|at| (at < own).then_some(at)).collect());
        Self { sides, origins }
    }

    /// The far side of `neighbour`, the link that meets this one at `side`, lined up with this one.
    ///
    /// An xform that the neighbour does not carry on stays as it is, so it arrives there at rest.
    pub fn beyond(&self, side: usize, neighbour: &Self) -> Genome {
        let (near, far) = (&self.sides[side], &neighbour.sides[side]);
        let position = |at: usize| {
            let origin = self.origins[side][at]?;
            neighbour.origins[1 - side].iter().position(|known| *known == Some(origin))
        };
        let positions: Vec<Option<usize>> = (0..near.xforms.len()).map(position).collect();
        let carry = |(own, position): (&Xform, &Option<usize>)| {
            let Some(mut xform) = position.map(|at| far.xforms[at].clone()) else { return own.clone() };
            let to =
                |(next, far): (usize, &Option<usize>)| far.map_or(own.xaos_to(next), |at| xform.xaos_to(at));
            let row: Vec<f64> = positions.iter().enumerate().map(to).collect();
            xform.set_xaos(row);
            xform
        };
        let xforms = near.xforms.iter().zip(&positions).map(carry).collect();
        let final_xform =
            near.final_xform.as_ref().map(|own| far.final_xform.as_ref().unwrap_or(own).clone());
        Genome { xforms, final_xform, ..far.clone() }
    }
}
