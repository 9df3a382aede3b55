//! Which xform each walker's draw chooses, in whole numbers.
//!
//! With xaos, each walker goes by the row of thresholds that follows its last xform. A choice is an xform plus one, which
//! is also the number of that row.

use fearless_simd::{Level, dispatch, prelude::*, u8x16, u8x64, u16x32};
use rand::Rng;
use rand_pcg::Pcg64Mcg;

/// Draws and thresholds are fractions of this.
const CERTAIN: u32 = 1 << 31;
/// The rows whose choices fit in one vector of bytes.
const FEW: usize = 16;
/// The equal parts of the draws that a guide table has.
const PARTS: usize = 128;
const PART: u32 = CERTAIN / PARTS as u32;

/// Those of one step, by rank. They are evenly spaced, and have 32 more binary places than a threshold.
#[derive(Clone, Copy)]
pub(super) struct Draws {
    first: u64,
    spacing: u64,
}

impl Draws {
    pub fn new(walkers: usize, random: &mut Pcg64Mcg) -> Self {
        let spacing = (u64::from(CERTAIN) << 32) / walkers as u64;
        Self { first: random.random_range(0..spacing), spacing }
    }

    fn of(self, rank: usize) -> u32 {
        ((self.first + rank as u64 * self.spacing) >> 32) as u32
    }

    /// The first rank that reaches a threshold.
    pub fn reaching(self, threshold: u32) -> usize {
        (u64::from(threshold) << 32).saturating_sub(self.first).div_ceil(self.spacing) as usize
    }
}

/// From this threshold on, a row has another choice.
struct Change {
    threshold: u32,
    row: u8,
    choice: u8,
}

/// The choices in one part of the draws.
struct Part {
    threshold: u32,
    /// Below the threshold, and from it on. The second is 0 if the part has further thresholds.
    choices: [u16; 2],
}

enum Xaos {
    None,
    /// The changes of all rows, by threshold.
    Few(Vec<Change>),
    /// For each row, a guide table (Chen and Asau). The spare part spreads the rows over the cache's sets.
    Many(Vec<[Part; PARTS + 1]>),
}

pub(super) struct Odds {
    /// Those of [`crate::render::game::Game::odds`].
    thresholds: Vec<Vec<u32>>,
    xaos: Xaos,
}

impl Odds {
    pub fn new(odds: &[Vec<f32>]) -> Self {
        let whole = |row: &Vec<f32>| Vec::from_iter(row.iter().map(|share| (share * CERTAIN as f32) as u32));
        let thresholds = Vec::from_iter(odds.iter().map(whole));
        let xaos = match odds.len() {
            1 => Xaos::None,
            ..=FEW => Xaos::Few(changes(&thresholds)),
            _ => Xaos::Many(thresholds.iter().map(|row| guide(row)).collect()),
        };
        Self { thresholds, xaos }
    }

    pub fn has_xaos(&self) -> bool {
        !matches!(self.xaos, Xaos::None)
    }

    /// Those of a new walker, and of all walkers without xaos. The last xform has none.
    pub fn first_thresholds(&self) -> &[u32] {
        &self.thresholds[0]
    }

    /// With xaos, replaces each walker's row by its choice. They are in order of rank.
    pub fn choose(&self, level: Level, draws: Draws, rows: &mut [u16]) {
        match &self.xaos {
            Xaos::None => {}
            Xaos::Few(changes) => dispatch!(level, simd => choose_among_few(simd, changes, draws, rows)),
            Xaos::Many(guides) => {
                for (rank, own) in rows.iter_mut().enumerate() {
                    let (row, draw) = (usize::from(*own), draws.of(rank));
                    let part = &guides[row][(draw / PART) as usize % PARTS];
                    *own = match part.choices[usize::from(draw >= part.threshold)] {
                        0 => search(&self.thresholds[row], draw),
                        choice => choice,
                    };
                }
            }
        }
    }
}

fn changes(rows: &[Vec<u32>]) -> Vec<Change> {
    let mut changes = Vec::new();
    for (thresholds, row) in rows.iter().zip(0..) {
        let own = (2..).zip(thresholds).map(|(choice, &threshold)| Change { threshold, row, choice });
        changes.extend(own);
    }
    changes.sort_by_key(|change| change.threshold);
    changes.dedup_by(|later, earlier| {
        let is_same = (later.threshold, later.row) == (earlier.threshold, earlier.row);
        earlier.choice = if is_same { later.choice } else { earlier.choice };
        is_same
    });
    changes
}

#[inline(always)]
fn choose_among_few<S: Simd>(simd: S, changes: &[Change], draws: Draws, rows: &mut [u16]) {
    const GROUP: usize = 32;
    let (mut by_row, mut changes) = ([1; FEW], changes);
    let lanes = u16x32::from_fn(simd, |lane| lane as u16);
    for (group, own) in rows.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
        let (first, rows) = (group * GROUP, u16x32::load_array_ref(simd, own));
        let table = u8x64::block_splat(u8x16::load_array_ref(simd, &by_row));
        let mut choices =
            table.swizzle_dyn_within_blocks(rows.bitcast::<u8x64<S>>()).bitcast::<u16x32<S>>() & 0xff;
        while let [change, later @ ..] = changes
            && change.threshold <= draws.of(first + GROUP - 1)
        {
            let reached = lanes.simd_ge((draws.reaching(change.threshold) - first) as u16);
            let takers = reached & rows.simd_eq(u16::from(change.row));
            choices = takers.select(u16x32::splat(simd, change.choice.into()), choices);
            by_row[usize::from(change.row)] = change.choice;
            changes = later;
        }
        choices.store_array(own);
    }
}

#[cold]
fn search(thresholds: &[u32], draw: u32) -> u16 {
    thresholds.partition_point(|&threshold| threshold <= draw) as u16 + 1
}

fn guide(thresholds: &[u32]) -> [Part; PARTS + 1] {
    let threshold = |xform: usize| thresholds.get(xform).copied().unwrap_or(u32::MAX);
    let xform_of = |draw: u32, from: usize| {
        from + thresholds[from..].iter().take_while(|&&threshold| threshold <= draw).count()
    };
    let mut first = 0;
    std::array::from_fn(|part| {
        let start = part as u32 * PART;
        first = xform_of(start, first);
        let last = xform_of(start + PART - 1, first);
        let is_simple = last == first || threshold(last - 1) == threshold(first);
        Part {
            threshold: threshold(first),
            choices: [first as u16 + 1, u16::from(is_simple) * (last as u16 + 1)],
        }
    })
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::seq::IteratorRandom;

    use super::*;
    use crate::testing::{for_seeds, levels};

    #[test]
    fn a_choice_counts_the_thresholds_that_its_draw_reaches() {
        for_seeds(300, |random| {
            // Coarse shares fall on the edges of parts, on one another and on draws.
            let (xforms, steps) = (random.random_range(1..40), 1 << random.random_range(1..24));
            let mut row = || {
                let mut row =
                    Vec::from_iter((1..xforms).map(|_| random.random_range(0..=steps) as f32 / steps as f32));
                row.sort_by(f32::total_cmp);
                row
            };
            let odds = Odds::new(&Vec::from_iter((0..=xforms).map(|_| row())));
            let walkers = 256 * random.random_range(1..=8);
            let mut draws = Draws::new(walkers, &mut Pcg64Mcg::seed_from_u64(random.random()));
            draws.first *= random.random_range(0..=1);
            let rows = Vec::from_iter((0..walkers).map(|_| random.random_range(0..=xforms)));
            let mut choices = rows.clone();
            odds.choose(levels().choose(random).unwrap(), draws, &mut choices);
            for (rank, (row, choice)) in rows.into_iter().zip(choices).enumerate() {
                let thresholds = &odds.thresholds[usize::from(row)];
                let reached = thresholds.iter().filter(|&&threshold| threshold <= draws.of(rank)).count();
                assert_eq!(usize::from(choice), reached + 1, "{} in {thresholds:?}", draws.of(rank));
            }
        });
    }
}
