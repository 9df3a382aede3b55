//! Two neighbouring keys with their xforms lined up, one for one.

use super::final_blend::must_dissolve;
use super::key::{AffineBlend, Morph, Pairing};
use super::{flam3_pairing, pairing};
use crate::scene::{Genome, Side, Xform, XformId};

pub(super) struct Link {
    /// The same number of xforms on both sides, and final xforms with the same ids.
    pub sides: [Genome; 2],
    /// For each pair, its xforms' positions in their keys. `None` is a stand-in with no weight.
    pub origins: Vec<[Option<usize>; 2]>,
    morph: Morph,
}

impl Link {
    pub fn new(from: &Genome, to: &Genome, morph: &Morph) -> Self {
        let mut sides = [from.clone(), to.clone()];
        let named = [from.xforms().len(), to.xforms().len()];
        if from.flame().symmetry != to.flame().symmetry
            || morph.pairing == Pairing::Flam3 && named[0] != named[1]
        {
            sides = sides.map(Genome::with_symmetry_applied);
        }
        if morph.pairing == Pairing::Flam3 {
            let origins = by_position(sides.each_ref());
            flam3_pairing::pad(&mut sides, morph.affine);
            return Self { sides, origins, morph: morph.clone() };
        }
        let origins = pairing::pair(sides[0].xforms(), sides[1].xforms(), named, &morph.pairs);
        let sides = [0, 1].map(|side| line_up(&sides, side, &origins));
        Self { sides, origins, morph: morph.clone() }
    }

    /// Whether the final xforms with this id stand still and dissolve.
    fn dissolves(&self, id: &XformId) -> bool {
        let finals = self.sides[0].final_xform(id).zip(self.sides[1].final_xform(id));
        finals.is_some_and(|(from, to)| must_dissolve(from, to, &self.morph))
    }

    /// The far side of `neighbour`, the link that meets this one at `side`, lined up with this one.
    ///
    /// An xform that the neighbour does not carry on stays as it is, so it arrives there at rest.
    /// So does whatever the two links blend in different ways, since they could agree on no other speed.
    pub fn beyond(&self, side: usize, neighbour: &Self) -> Genome {
        let (near, far) = (&self.sides[side], &neighbour.sides[side]);
        let position = |origins: &[Option<usize>; 2]| {
            let origin = origins[side]?;
            neighbour.origins.iter().position(|known| known[1 - side] == Some(origin))
        };
        let positions: Vec<Option<usize>> = self.origins.iter().map(position).collect();
        let carry = |(own, position): (&Xform, &Option<usize>)| {
            let Some(mut xform) = position.map(|at| far.xforms()[at].clone()) else { return own.clone() };
            let to =
                |(next, far): (usize, &Option<usize>)| far.map_or(own.xaos_to(next), |at| xform.xaos_to(at));
            let row: Vec<f64> = positions.iter().enumerate().map(to).collect();
            xform.set_xaos(row);
            xform
        };
        let xforms = near.xforms().iter().zip(&positions).map(carry).collect();
        let far_final = |own| far.final_xform(own).filter(|_| !neighbour.dissolves(own));
        let finals = near.finals().iter().map(|own| far_final(&own.id).unwrap_or(own).clone()).collect();
        let mut beyond = far.clone().with_flame(|flame| (flame.xforms, flame.finals) = (xforms, finals));
        let (own, other) = (&self.morph, &neighbour.morph);
        if (own.palette, own.rgb_share) != (other.palette, other.rgb_share) {
            beyond.palette.gradient = near.palette.gradient.clone();
            for index in 0..near.layer_count() {
                beyond.edit_layer(index, |layer| layer.gradient.clone_from(&near.layer(index).gradient));
            }
        }
        if own.pairing != other.pairing {
            beyond.camera.scale = near.camera.scale;
        }
        for (xform, near) in
            beyond.all_xforms_mut().zip(near.all_xforms()).filter(|_| own.affine != other.affine)
        {
            Side::ALL.into_iter().for_each(|side| *side.of_mut(xform) = side.of(near));
        }
        beyond
    }
}

pub(super) fn by_position(sides: [&Genome; 2]) -> Vec<[Option<usize>; 2]> {
    let counts = sides.map(|side| side.xforms().len());
    (0..counts[0].max(counts[1])).map(|at| counts.map(|count| (at < count).then_some(at))).collect()
}

/// One side with an xform for each pair. A stand-in is its partner with no weight, so it only fades.
fn line_up(sides: &[Genome; 2], side: usize, origins: &[[Option<usize>; 2]]) -> Genome {
    let mut genome = sides[side].clone().with_flame(|flame| flame.xforms.clear());
    let original = |pair: &[Option<usize>; 2], side: usize| pair[side].map(|at| &sides[side].xforms()[at]);
    for pair in origins {
        let stand_in = || original(pair, 1 - side).map(|partner| Xform { weight: 0.0, ..partner.clone() });
        let Some(mut xform) = original(pair, side).cloned().or_else(stand_in) else { continue };
        let xaos = |next: &[Option<usize>; 2], side: usize| Some(original(pair, side)?.xaos_to(next[side]?));
        xform.set_xaos(origins.iter().map(|next| xaos(next, side).or(xaos(next, 1 - side)).unwrap_or(1.0)));
        xform.id = xform.id.free_among(genome.xforms());
        genome.push_xform(xform);
    }
    for partner in
        sides[1 - side].finals().iter().filter(|partner| sides[side].final_xform(&partner.id).is_none())
    {
        let blank =
            Xform { color: partner.color, opacity: partner.opacity, ..Xform::new_final(partner.id.clone()) };
        genome.put_final(flam3_pairing::identity_for(blank, &[partner], AffineBlend::Polar));
    }
    genome
}
