//! The order in which flames morph best.

use super::search::Search;
use crate::render::RenderError;
use crate::scene::Genome;

/// What the guess for one pair takes, in rough looks.
const LOOKS_PER_PAIR: usize = 14;
/// Each ring after the first takes a full search for at least two more morphs.
const MOST_RINGS: usize = 4;
/// More than any guess.
const DISSOLVE_COST: f32 = 100.0;

impl Search<'_> {
    /// A guess at the cost of a morph between each two.
    pub(super) fn morph_costs(&mut self, genomes: &[Genome]) -> Result<Vec<Vec<f32>>, RenderError> {
        let count = genomes.len();
        self.job(LOOKS_PER_PAIR * count * count / 2, |search| {
            let mut costs = vec![vec![0.0; count]; count];
            // Up to three make only one ring.
            for (one, other) in
                (0..count).flat_map(|one| (0..one).map(move |other| (one, other))).filter(|_| count > 3)
            {
                costs[one][other] = search.morph_cost([&genomes[one], &genomes[other]])?;
                costs[other][one] = costs[one][other];
            }
            Ok(costs)
        })
    }
}

/// The indices, in a ring that starts with the first. The `costs` are only guesses, so `morphs` is asked about each
/// join, and a ring that would dissolve is planned again around those joins.
pub(super) fn best_ring<E>(
    mut costs: Vec<Vec<f32>>,
    mut morphs: impl FnMut([usize; 2]) -> Result<bool, E>,
) -> Result<Vec<usize>, E> {
    let mut best = (usize::MAX, Vec::new());
    for _ in 0..MOST_RINGS {
        let (ring, mut dissolves) = (cheapest_ring(&costs), 0);
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            if !morphs([from, to])? {
                dissolves += 1;
                costs[from][to] = DISSOLVE_COST;
                costs[to][from] = DISSOLVE_COST;
            }
        }
        if dissolves == 0 {
            return Ok(ring);
        }
        if dissolves < best.0 {
            best = (dissolves, ring);
        }
    }
    Ok(best.1)
}

/// By 2-opt: any stretch is reversed if that makes its two joins cheaper, until none does.
pub(super) fn cheapest_ring(costs: &[Vec<f32>]) -> Vec<usize> {
    let (count, mut ring) = (costs.len(), Vec::from_iter(0..costs.len()));
    loop {
        let saving = |&(first, last): &(usize, usize)| {
            let [before, first, last, after] =
                [first - 1, first, last, (last + 1) % count].map(|place| ring[place]);
            costs[before][first] + costs[last][after] - costs[before][last] - costs[first][after]
        };
        let stretches = (1..count).flat_map(|first| (first + 1..count).map(move |last| (first, last)));
        match stretches
            .max_by(|a, b| saving(a).total_cmp(&saving(b)))
            .filter(|stretch| saving(stretch) > 1e-4)
        {
            Some((first, last)) => ring[first..=last].reverse(),
            None => return ring,
        }
    }
}
