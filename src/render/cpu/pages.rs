//! Large lists of zeros, straight from the system.

use std::alloc::{Layout, handle_alloc_error};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::render::error::RenderError;

/// In huge pages where the system has them. Small ones are slow to touch for the first time, and miss the TLB when
/// they are touched at random.
pub(crate) struct Pages<T> {
    memory: MmapMut,
    items: PhantomData<T>,
}

impl<T: Pod> Pages<T> {
    pub fn try_zeroed(length: usize) -> Result<Self, RenderError> {
        let bytes = length * size_of::<T>();
        let memory = MmapMut::map_anon(bytes).map_err(|source| RenderError::Memory { bytes, source })?;
        // It is only advice.
        #[cfg(target_os = "linux")]
        let _ = memory.advise(memmap2::Advice::HugePage);
        Ok(Self { memory, items: PhantomData })
    }

    /// Fails as a `Vec` does.
    pub fn zeroed(length: usize) -> Self {
        Self::try_zeroed(length)
            .unwrap_or_else(|_| handle_alloc_error(Layout::array::<T>(length).unwrap_or(Layout::new::<T>())))
    }

    #[cfg(test)]
    pub fn of(items: &[T]) -> Self {
        let mut pages = Self::zeroed(items.len());
        pages.copy_from_slice(items);
        pages
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.memory)
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.memory)
    }
}
