use std::ops::{Deref, DerefMut};

use super::kernels::CACHE_LINE_BYTES;

/// Values that start at a cache line, so that no vector of them lies across two.
pub struct Aligned<T> {
    room: Vec<T>,
    start: usize,
}

impl<T: Clone + Default> Aligned<T> {
    pub fn zeros(length: usize) -> Self {
        let spare = CACHE_LINE_BYTES / size_of::<T>();
        let mut room = vec![T::default(); length + spare];
        let start = room.as_ptr().align_offset(CACHE_LINE_BYTES).min(spare);
        room.truncate(start + length);
        Self { room, start }
    }

    pub fn copy_of(values: &[T]) -> Self {
        let mut aligned = Self::zeros(values.len());
        aligned.clone_from_slice(values);
        aligned
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.room[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.room[self.start..]
    }
}
