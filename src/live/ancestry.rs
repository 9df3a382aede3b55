//! Which first flames a bred one comes from, so that no family takes over an endless show.

use std::collections::VecDeque;

use super::scene::Origin;

/// A family rests while it makes up so many of the last so many flames.
const MOST_OF_RECENT: (f64, usize) = (3.0, 8);
/// A flame is of a family if it has at least this share from the founder. Smaller shares are forgotten.
const LEAST_SHARE: f64 = 0.125;

/// The share that a flame has from each founder, which is a flame with no parents.
#[derive(Clone)]
pub(super) struct Ancestry(Vec<(Origin, f64)>);

impl Ancestry {
    /// Each parent gives an equal part. What no founder is remembered for is the flame's own.
    pub fn new(own: &Origin, parents: &[&Self]) -> Self {
        let mut shares: Vec<(Origin, f64)> = Vec::new();
        for (founder, _) in parents.iter().flat_map(|parent| &parent.0) {
            let share =
                parents.iter().map(|parent| parent.share_of(founder)).sum::<f64>() / parents.len() as f64;
            if share >= LEAST_SHARE && shares.iter().all(|(known, _)| known != founder) {
                shares.push((founder.clone(), share));
            }
        }
        let rest = 1.0 - shares.iter().map(|(_, share)| share).sum::<f64>();
        shares.extend((rest >= LEAST_SHARE).then(|| (own.clone(), rest)));
        Self(shares)
    }

    fn share_of(&self, founder: &Origin) -> f64 {
        self.0.iter().find(|(own, _)| own == founder).map_or(0.0, |&(_, share)| share)
    }
}

/// Of the flames that were shown last.
#[derive(Default)]
pub(super) struct Recent(VecDeque<Ancestry>);

impl Recent {
    pub fn add(&mut self, shown: Ancestry) {
        self.0.truncate(MOST_OF_RECENT.1 - 1);
        self.0.push_front(shown);
    }

    /// Whether any of a flame's families has been seen enough for now.
    pub fn is_full_of(&self, ancestry: &Ancestry) -> bool {
        let seen = |founder: &Origin| self.0.iter().map(|shown| shown.share_of(founder)).sum::<f64>();
        ancestry.0.iter().any(|(founder, _)| seen(founder) >= MOST_OF_RECENT.0)
    }
}
