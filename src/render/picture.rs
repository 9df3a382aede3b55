//! A picture of linear light on the CPU: premultiplied RGBA in floats, with its rows from the top.
//!
//! It is in memory, in a file when the frame is too large for that, or computed as it is read.
//! Work on it goes a band of rows at a time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::scene::Size;

pub(super) type Pixel = [f32; 4];

/// About the pixels in a band, which stays in the cache.
const BAND: usize = 1 << 14;

pub(super) struct Picture {
    pub size: Size,
    pixels: Pixels,
}

enum Pixels {
    Memory(Vec<Pixel>),
    /// It has no name, and goes away with the picture or the program.
    Disk(Mutex<File>),
    Computed(Box<FillRows>),
}

/// Fills whole rows, given the number of the first.
type FillRows = dyn Fn(usize, &mut [Pixel]) -> io::Result<()> + Send + Sync;

impl Picture {
    pub fn of(size: Size, pixels: Vec<Pixel>) -> Self {
        Self { size, pixels: Pixels::Memory(pixels) }
    }

    /// It must be written before it is read.
    pub fn on_disk(size: Size, folder: &Path) -> io::Result<Self> {
        Ok(Self { size, pixels: Pixels::Disk(Mutex::new(tempfile::tempfile_in(folder)?)) })
    }

    /// It takes no room, and cannot be written.
    pub fn computed(size: Size, fill: Box<FillRows>) -> Self {
        Self { size, pixels: Pixels::Computed(fill) }
    }

    pub fn is_writable(&self) -> bool {
        !matches!(self.pixels, Pixels::Computed(_))
    }

    /// All of them, if it is in memory.
    pub fn in_memory(&self) -> Option<&[Pixel]> {
        if let Pixels::Memory(pixels) = &self.pixels { Some(pixels) } else { None }
    }

    /// None unless it is in memory.
    pub fn into_memory(self) -> Vec<Pixel> {
        if let Pixels::Memory(pixels) = self.pixels { pixels } else { Vec::new() }
    }

    /// The pixels with these indices. `buffer` holds them if they are not in memory.
    pub fn read<'a>(&'a self, range: Range<usize>, buffer: &'a mut Vec<Pixel>) -> io::Result<&'a [Pixel]> {
        match &self.pixels {
            Pixels::Memory(pixels) => Ok(&pixels[range]),
            Pixels::Disk(file) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                buffer.resize(range.len(), [0.0; 4]);
                file.seek(offset(range.start))?;
                file.read_exact(bytemuck::cast_slice_mut(buffer))?;
                Ok(buffer)
            }
            Pixels::Computed(fill) => {
                let width = self.size.width as usize;
                let rows = range.start / width..range.end.div_ceil(width);
                buffer.resize(rows.len() * width, [0.0; 4]);
                fill(rows.start, buffer)?;
                Ok(&buffer[range.start % width..][..range.len()])
            }
        }
    }

    /// From the pixel with this index on.
    pub fn write(&mut self, first: usize, new: &[Pixel]) -> io::Result<()> {
        match &mut self.pixels {
            Pixels::Memory(pixels) => pixels[first..][..new.len()].copy_from_slice(new),
            Pixels::Disk(file) => {
                let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
                file.seek(offset(first))?;
                file.write_all(bytemuck::cast_slice(new))?;
            }
            Pixels::Computed(_) => return Err(io::ErrorKind::Unsupported.into()),
        }
        Ok(())
    }

    /// Gives `work` each band of whole rows to fill, with the number of its first row and a thread's own state. With
    /// `keeps`, a band starts as it was. In memory, the bands are shared among the threads.
    pub fn rewrite<S>(
        &mut self,
        keeps: bool,
        state: impl Fn() -> S + Send + Sync,
        work: impl Fn(&mut S, usize, &mut [Pixel]) -> io::Result<()> + Send + Sync,
    ) -> io::Result<()> {
        let (width, count) = (self.size.width as usize, self.size.pixels());
        let rows = BAND.div_ceil(width);
        if let Pixels::Memory(pixels) = &mut self.pixels {
            let bands = pixels.par_chunks_mut(rows * width).enumerate();
            return bands.try_for_each_init(state, |state, (band, pixels)| work(state, band * rows, pixels));
        }
        let (mut state, mut band) = (state(), Vec::new());
        for first in (0..count).step_by(rows * width) {
            band.resize((rows * width).min(count - first), [0.0; 4]);
            if keeps {
                self.read(first..first + band.len(), &mut band)?;
            }
            work(&mut state, first / width, &mut band)?;
            self.write(first, &band)?;
        }
        Ok(())
    }
}

fn offset(pixel: usize) -> SeekFrom {
    SeekFrom::Start(pixel as u64 * size_of::<Pixel>() as u64)
}
