//! A list that can be filled without a branch on whether each value is kept.

use std::ops::{Deref, DerefMut};

use crate::simd::wide::{KEEP_SLACK, Quad, Simd};

/// A `Vec` whose spare capacity is initialized, and so can be written to in safe code.
///
/// A loop asks for [`room`](Stack::room), writes every value to the next free place, and advances
/// that place only for the values that it keeps. This avoids a branch that the CPU cannot predict.
#[derive(Default)]
pub(super) struct Stack<T> {
    values: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Stack<T> {
    /// Returns exactly `count` free places after the last value. They hold stale values.
    #[inline(always)]
    pub fn room(&mut self, count: usize) -> &mut [T] {
        if self.len + count > self.values.len() {
            self.grow(count);
        }
        &mut self.values[self.len..self.len + count]
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, count: usize) {
        self.values.resize((self.len + count).next_power_of_two(), T::default());
    }

    /// Keeps the first `count` places of the last [`room`](Stack::room).
    #[inline(always)]
    pub fn commit(&mut self, count: usize) {
        debug_assert!(self.len + count <= self.values.len());
        self.len += count;
    }

    #[inline(always)]
    pub fn push(&mut self, value: T) {
        self.room(1)[0] = value;
        self.commit(1);
    }

    /// Appends the values that [`Simd::keep`] keeps.
    #[inline(always)]
    pub fn keep(&mut self, simd: impl Simd, values: &[T], bits: u32, skipped: usize)
    where
        T: Quad,
    {
        let kept = simd.keep(values, bits, skipped, self.room(values.len() + KEEP_SLACK));
        self.commit(kept);
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Sorts the values and keeps one of each.
    #[inline(never)]
    pub fn deduplicate(&mut self)
    where
        T: Ord,
    {
        self.sort_unstable();
        self.len = move_distinct_to_front(self);
    }
}

/// Moves one of each of the sorted values to the front, and returns their number. Unlike
/// `Vec::dedup`, it does not branch on whether two values are equal.
#[inline(always)]
pub(super) fn move_distinct_to_front<T: Copy + PartialEq>(sorted: &mut [T]) -> usize {
    let Some(mut previous) = sorted.first().copied() else { return 0 };
    let mut kept = 1;
    for index in 1..sorted.len() {
        let value = sorted[index];
        sorted[kept] = value;
        kept += usize::from(value != previous);
        previous = value;
    }
    kept
}

impl<T> Deref for Stack<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.values[..self.len]
    }
}

impl<T> DerefMut for Stack<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[..self.len]
    }
}
