//! Asks Linux for huge pages under the large arrays.
//!
//! A search reads all over them, and would otherwise wait for the page tables at nearly every read.

/// Smaller arrays may hold no whole huge page.
const LARGE: usize = 2 * HUGE_PAGE;
const HUGE_PAGE: usize = 2 << 20;

/// Frees the spare capacity of `values`. A large array is moved to memory that was advised before it
/// was touched, if there is room for that.
pub(in crate::lexicon) fn rehouse<T: Copy>(values: &mut Vec<T>) {
    let mut moved = Vec::new();
    if cfg!(target_os = "linux")
        && size_of_val(&values[..]) >= LARGE
        && moved.try_reserve_exact(values.len()).is_ok()
    {
        advise(moved.spare_capacity_mut());
        moved.extend_from_slice(values);
        *values = moved;
    }
    values.shrink_to_fit();
}

/// It is only advice, so a refusal changes nothing.
#[allow(unsafe_code)]
pub(in crate::lexicon) fn advise<T>(_memory: &mut [T]) {
    #[cfg(target_os = "linux")]
    if size_of_val(_memory) >= LARGE {
        let start = _memory.as_mut_ptr().cast::<u8>();
        let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
        let len = (size_of_val(_memory) - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range is whole pages within the slice, and this advice keeps their contents.
        unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
}
