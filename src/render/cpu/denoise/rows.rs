//! The last few rows of a picture of many channels.

use crate::formula::lanes::LANES;
use crate::render::cpu::pages::Pages;

/// Spare numbers before each channel's first pixel.
pub(super) const PAD: usize = LANES;
/// Rows are worked on in whole multiples of this many pixels.
const CHUNK: usize = 4 * LANES;

/// A row holds one channel after another, each [`Self::stride`] long. What is not a pixel is zero, unless it is set.
pub(super) struct Rows {
    numbers: Pages<f32>,
    /// Which row of the picture each place holds.
    held: Vec<Option<usize>>,
    channels: usize,
    pub width: usize,
    pub stride: usize,
}

/// It is an odd number of blocks, which spreads the channels over the cache's sets.
pub(super) fn stride(width: usize) -> usize {
    PAD + (width + 2).next_multiple_of(CHUNK)
}

impl Rows {
    pub fn new(rows: usize, channels: usize, width: usize) -> Self {
        let stride = stride(width);
        let numbers = Pages::zeroed(rows * (channels * stride + PAD));
        Self { numbers, held: vec![None; rows], channels, width, stride }
    }

    fn length(&self) -> usize {
        self.channels * self.stride + PAD
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.numbers)
    }

    pub fn holds(&self, y: usize) -> bool {
        self.held[y % self.held.len()] == Some(y)
    }

    pub fn row(&self, y: usize) -> &[f32] {
        assert!(self.holds(y));
        &self.numbers[y % self.held.len() * self.length()..][..self.length()]
    }

    /// From its first pixel on.
    pub fn channel(&self, y: usize, channel: usize) -> &[f32] {
        &self.row(y)[channel * self.stride + PAD..][..self.stride]
    }

    /// Takes the place of an earlier row, whose numbers it still has.
    pub fn begin(&mut self, y: usize) -> &mut [f32] {
        self.begin_several(y, 1)
    }

    /// The same for some rows, one after another. `first`, and the rows that it keeps, are multiples of their count.
    pub fn begin_several(&mut self, first: usize, count: usize) -> &mut [f32] {
        let (place, length) = (first % self.held.len(), self.length());
        self.held[place..place + count].iter_mut().zip(first..).for_each(|(held, y)| *held = Some(y));
        &mut self.numbers[place * length..][..count * length]
    }

    /// The same for one, as the pixels of each channel.
    pub fn begin_channels(&mut self, y: usize) -> impl Iterator<Item = &mut [f32]> {
        let (stride, width) = (self.stride, self.width);
        self.begin(y).chunks_exact_mut(stride).map(move |channel| &mut channel[PAD..][..width])
    }

    /// Repeats the first and the last pixel of a row's first `channels` twice.
    pub fn repeat_ends(&mut self, y: usize, channels: usize) {
        let (stride, end) = (self.stride, PAD + self.width);
        for channel in self.begin(y).chunks_exact_mut(stride).take(channels) {
            let (first, last) = (channel[PAD], channel[end - 1]);
            channel[PAD - 2..PAD].fill(first);
            channel[end..end + 2].fill(last);
        }
    }
}
