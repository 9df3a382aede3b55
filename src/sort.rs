//! Stable sorts that are compiled once for the whole program.
//!
//! The standard library's are compiled anew for every call, at several kilobytes each. These sort the positions of the
//! items instead, and give the same order. They are slower, so a long list or a hot loop uses the standard ones.

use std::cmp::Ordering;

pub(crate) trait StableSort<T> {
    fn stable_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn stable_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.stable_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> StableSort<T> for [T] {
    fn stable_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        for (a, b) in sorting_swaps(self.len(), &|a, b| compare(&self[a], &self[b])) {
            self.swap(a, b);
        }
    }
}

/// The swaps that put a list in order. It allocates nothing for one that is in order already.
#[inline(never)]
fn sorting_swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    if (1..length).all(|next| compare(next - 1, next).is_le()) {
        return Vec::new();
    }
    // For each place, the one that its item comes from.
    let mut origins = Vec::from_iter(0..length);
    origins.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::new();
    for first in 0..length {
        let mut place = first;
        while let origin = std::mem::replace(&mut origins[place], place)
            && origin != first
        {
            swaps.push((place, origin));
            place = origin;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn it_gives_the_order_of_the_standard_sort_even_among_equals() {
        for_seeds(200, |random| {
            let (length, keys) = (random.random_range(0..80), random.random_range(1..100));
            let mut items = Vec::from_iter((0..length).map(|place| (random.random_range(0..keys), place)));
            let mut expected = items.clone();
            expected.sort_by_key(|&(key, _)| key);
            items.stable_sort_by_key(|&(key, _)| key);
            assert_eq!(items, expected);
        });
    }
}
