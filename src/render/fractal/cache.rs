//! What is slow to work out for a fractal, and is the same for each strip, draft and refinement of a frame.
//!
//! Only the very same question gets a kept answer, so a frame does not depend on those before it.

use std::sync::Arc;

use super::code::Precision;
use super::reference::ReferenceOrbit;
use crate::scene::{Constant, Exact, Genome, Kind, PALETTE_SIZE, Palette, Size};

const KEPT: usize = 4;

/// The last few answers.
pub(super) struct Recent<K, V>(Vec<(K, V)>);

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: PartialEq, V: Clone> Recent<K, V> {
    pub fn get<E>(&mut self, key: K, make: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        let known = self.0.iter().position(|(known, _)| *known == key);
        let value = known.map_or_else(make, |index| Ok(self.0.remove(index).1))?;
        self.0.truncate(KEPT - 1);
        self.0.insert(0, (key, value.clone()));
        Ok(value)
    }
}

/// Each entry of the palette, and the change from it to the next.
pub(crate) type Colors = [[[f32; 4]; 2]; PALETTE_SIZE];

#[derive(PartialEq)]
pub(super) struct ReferenceKey {
    pub kind: Kind,
    pub constant: Constant,
    pub iterations: f64,
    pub centre: [Exact; 2],
    pub bits: u32,
}

#[derive(Default)]
pub(crate) struct Cache {
    pub(super) references: Recent<ReferenceKey, Arc<ReferenceOrbit>>,
    pub(super) colors: Recent<Palette, Arc<Colors>>,
    /// The values that relative colours span, by the canvas.
    pub(super) ranges: Recent<(Genome, Size, Precision), [f64; 2]>,
}
