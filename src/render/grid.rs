//! The cells of a histogram.

use crate::scene::Size;

/// The histogram's cells: the picture, supersampled, and a gutter for the filters to reach into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grid {
    pub size: Size,
    pub supersample: usize,
    pub gutter: usize,
    pub width: usize,
    pub height: usize,
}

impl Grid {
    pub fn new(size: Size, supersample: usize, gutter: usize) -> Self {
        Self { size, supersample, gutter, width: 0, height: 0 }.resized(size)
    }

    pub fn cells(self) -> usize {
        self.width * self.height
    }

    /// With the same gutter, for a picture of another size.
    pub fn resized(self, size: Size) -> Self {
        let [width, height] =
            [size.width, size.height].map(|side| side as usize * self.supersample + 2 * self.gutter);
        Self { size, width, height, ..self }
    }
}
