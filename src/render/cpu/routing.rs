//! Decides which xform each walker takes, and lists the walkers so that each xform has a contiguous run.
//!
//! At each step the walkers are ranked by a fixed shuffle, turned by a random amount. A walker's draw is its rank plus
//! a random fraction, over the number of walkers. So each walker's draws are even and independent, as in flam3, and the
//! ranks do not depend on the genome, which lets grain flow. Without xaos the ranks are in order of xform already, and
//! nothing needs sorting.

use fearless_simd::{Level, dispatch, prelude::*, u16x8};
use rand::Rng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::odds::{Draws, Odds};

/// The walkers of one xform, from the end of the run before.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub xform: usize,
    pub end: usize,
}

/// A step's walkers in the order of their runs.
pub(super) struct Route<'a> {
    pub runs: &'a [Run],
    /// Where each is kept now.
    pub slots: &'a [u16],
    /// Each is kept at its rank after the step. `None` if that is its place in this order.
    pub ranks: Option<&'a [u16]>,
    /// By rank, the row of the odds that each goes by next.
    pub rows: &'a mut [u16],
}

pub(super) struct Routing {
    /// The slots in a random order, twice over.
    shuffle: Vec<u16>,
    /// By slot, the row of the odds that each walker goes by. The second is for the step after.
    rows: [Vec<u16>; 2],
    xforms: usize,
    runs: Vec<Run>,
    sorter: Sorter,
}

impl Routing {
    pub fn new(walkers: usize, random: &mut Pcg64Mcg) -> Self {
        let mut shuffle = Vec::from_iter(0..walkers as u16);
        shuffle.shuffle(random);
        let rows = [vec![0; walkers], vec![0; walkers]];
        Self { shuffle: shuffle.repeat(2), rows, xforms: 0, runs: Vec::new(), sorter: Sorter::default() }
    }

    /// Makes a walker choose as a new one does.
    pub fn forget(&mut self, slot: usize) {
        self.rows[0][slot] = 0;
    }

    pub fn route(&mut self, level: Level, odds: &Odds, random: &mut Pcg64Mcg) -> Route<'_> {
        let (walkers, xforms) = (self.rows[0].len(), odds.first_thresholds().len() + 1);
        if std::mem::replace(&mut self.xforms, xforms) != xforms {
            self.rows[0].fill(0);
        }
        let slots = &self.shuffle[random.random_range(0..walkers)..][..walkers];
        let draws = Draws::new(walkers, random);
        self.rows.swap(0, 1);
        self.runs.clear();
        let [next_rows, rows] = &mut self.rows;
        if odds.has_xaos() {
            gather(rows, slots, next_rows);
            odds.choose(level, draws, next_rows);
            dispatch!(level, simd => self.sorter.sort(simd, xforms, slots, next_rows, &mut self.runs));
            let Sorter { slots, ranks, .. } = &self.sorter;
            return Route { runs: &self.runs, slots, ranks: Some(ranks), rows: next_rows };
        }
        let mut start = 0;
        for xform in 0..xforms {
            let end = odds
                .first_thresholds()
                .get(xform)
                .map_or(walkers, |&limit| draws.reaching(limit).min(walkers));
            if end > start {
                next_rows[start..end].fill(xform as u16 + 1);
                self.runs.push(Run { xform, end });
                start = end;
            }
        }
        Route { runs: &self.runs, slots, ranks: None, rows: next_rows }
    }
}

fn gather(rows: &[u16], slots: &[u16], to: &mut [u16]) {
    let rows = &rows[..to.len()];
    for (to, slots) in to.as_chunks_mut::<8>().0.iter_mut().zip(slots.as_chunks::<8>().0) {
        for at in 0..8 {
            to[at] = rows[usize::from(slots[at])];
        }
    }
}

/// Sorts walkers that have odds of their own into a bin for each xform.
#[derive(Default)]
struct Sorter {
    /// The slots and the ranks in the bins. Any bin can hold all of the walkers.
    bins: [Vec<u16>; 2],
    ends: Vec<usize>,
    slots: Vec<u16>,
    ranks: Vec<u16>,
}

impl Sorter {
    /// Walkers of nearly the same rank have few xforms among them, so this many are sorted by a pass for each.
    const GROUP: usize = 64;

    #[inline(always)]
    fn sort<S: Simd>(&mut self, simd: S, xforms: usize, slots: &[u16], choices: &[u16], runs: &mut Vec<Run>) {
        // The extra room also spreads the bins over the cache's sets.
        let stride = slots.len() + 2 * Self::GROUP + 32;
        if self.bins[0].len() < xforms * stride {
            self.bins = [(); 2].map(|()| vec![0; xforms * stride]);
        }
        self.ends.clear();
        self.ends.extend((0..xforms).map(|xform| xform * stride));
        let [slot_bins, rank_bins] = &mut self.bins;
        let groups =
            choices.as_chunks::<{ Self::GROUP }>().0.iter().zip(slots.as_chunks::<{ Self::GROUP }>().0);
        for (group, (choices, slots)) in groups.enumerate() {
            let first_ranks = u16x8::from_fn(simd, |lane| lane as u16) + (group * Self::GROUP) as u16;
            let mut sorted = 0_u64;
            while sorted != u64::MAX {
                let choice = choices[sorted.trailing_ones() as usize];
                let end = &mut self.ends[usize::from(choice) - 1];
                let (to_slots, to_ranks) =
                    (&mut slot_bins[*end..][..2 * Self::GROUP], &mut rank_bins[*end..][..2 * Self::GROUP]);
                let mut count = 0;
                for at in (0..Self::GROUP).step_by(8) {
                    let takers = u16x8::from_slice(simd, &choices[at..at + 8]).simd_eq(choice);
                    u16x8::from_slice(simd, &slots[at..at + 8])
                        .compress(takers)
                        .store_slice(&mut to_slots[count..][..8]);
                    (first_ranks + at as u16).compress(takers).store_slice(&mut to_ranks[count..][..8]);
                    sorted |= takers.to_bitmask() << at;
                    count += (takers.to_bitmask() as u8).count_ones() as usize;
                }
                *end += count;
            }
        }
        self.slots.clear();
        self.ranks.clear();
        for (xform, &end) in self.ends.iter().enumerate().filter(|&(xform, &end)| end > xform * stride) {
            self.slots.extend_from_slice(&slot_bins[xform * stride..end]);
            self.ranks.extend_from_slice(&rank_bins[xform * stride..end]);
            runs.push(Run { xform, end: self.slots.len() });
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    const WALKERS: usize = 256;

    /// For each step, each walker's xform.
    fn histories(odds: &[Vec<f32>], steps: usize) -> Vec<[usize; WALKERS]> {
        let random = &mut Pcg64Mcg::seed_from_u64(5);
        let (mut routing, odds) = (Routing::new(WALKERS, random), &Odds::new(odds));
        let mut numbers: [usize; WALKERS] = std::array::from_fn(|slot| slot);
        let step = |_| {
            let Route { runs, slots, ranks, .. } = routing.route(Level::new(), odds, random);
            let (before, mut xforms) = (numbers, [usize::MAX; WALKERS]);
            for (place, &slot) in slots.iter().enumerate() {
                let number = before[usize::from(slot)];
                xforms[number] = runs.iter().find(|run| place < run.end).unwrap().xform;
                numbers[ranks.map_or(place, |ranks| ranks[place].into())] = number;
            }
            xforms
        };
        (0..steps).map(step).collect()
    }

    #[test]
    fn a_walker_follows_the_markov_chain_even_through_an_xform_too_rare_for_one_walker_a_step() {
        let plain = vec![0.002, 0.3];
        let xaos = vec![plain.clone(), vec![0.5, 0.5], vec![0.0, 0.9], vec![0.003, 0.2]];
        for odds in [vec![plain], xaos] {
            let mut counts = [[0.0_f64; 3]; 3];
            for pair in histories(&odds, 6000).windows(2) {
                (0..WALKERS).for_each(|walker| counts[pair[0][walker]][pair[1][walker]] += 1.0);
            }
            for (from, counts) in counts.iter().enumerate() {
                let (row, total) = (odds.get(from + 1).unwrap_or(&odds[0]), counts.iter().sum::<f64>());
                for (count, chance) in counts.iter().zip([row[0], row[1] - row[0], 1.0 - row[1]]) {
                    let expected = total * f64::from(chance);
                    assert!(
                        (count - expected).abs() <= 4.0 * expected.sqrt(),
                        "{odds:?}: {counts:?} after {from}"
                    );
                }
            }
        }
    }

    #[test]
    fn two_walkers_take_the_same_xforms_no_more_often_than_by_chance() {
        let (steps, all) = (5, histories(&[vec![0.25, 0.5, 0.75]], 2000));
        let mut alike = 0;
        for window in all.chunks(steps) {
            let mut counts = [0; 1024];
            (0..WALKERS)
                .for_each(|walker| counts[window.iter().fold(0, |code, step| 4 * code + step[walker])] += 1);
            alike += counts.iter().map(|count| count * (count - 1) / 2).sum::<i32>();
        }
        let by_chance = (all.len() / steps * WALKERS * (WALKERS - 1) / 2) as f64 / 1024.0;
        assert!(f64::from(alike) < 1.05 * by_chance, "{alike} pairs, and {by_chance} by chance");
    }

    #[test]
    fn xaos_that_changes_nothing_leaves_every_choice_as_it_was() {
        let plain = vec![0.1, 0.1, 0.65];
        assert!(histories(std::slice::from_ref(&plain), 50) == histories(&vec![plain; 5], 50));
    }
}
