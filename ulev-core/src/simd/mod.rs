//! Comparisons of several values at once.
//!
//! The routines here work on 16 bytes, with the instructions that every CPU of the target has: SSE2
//! on x86-64, NEON on AArch64, `simd128` in WebAssembly that is built with it, and plain Rust
//! elsewhere. The build script names that choice in the configuration option `baseline`. The module
//! `portable` documents each routine, and the tests hold the others to its results. `wide` has the
//! routines that work on larger groups.

#[cfg(baseline = "neon")]
mod neon;
#[cfg(any(test, baseline = "portable"))]
mod portable;
#[cfg(baseline = "simd128")]
mod simd128;
#[cfg(baseline = "sse2")]
mod sse2;
// The walk of an FST needs only one of these routines.
#[cfg(feature = "fst")]
#[cfg_attr(not(feature = "lexicon"), allow(unused))]
pub(crate) mod wide;

#[cfg(baseline = "neon")]
pub(crate) use neon::*;
#[cfg(baseline = "portable")]
pub(crate) use portable::*;
#[cfg(baseline = "simd128")]
pub(crate) use simd128::*;
#[cfg(baseline = "sse2")]
pub(crate) use sse2::*;

use crate::text::Symbol;

/// The characters that one call of [`equal_symbols`] compares.
pub(crate) const LANES: usize = 8;

/// Bit i tells whether `window[i]` is `symbol`. The window is whole groups of [`LANES`], 64 at
/// most.
#[inline(always)]
pub(crate) fn characteristic_vector(window: &[Symbol], symbol: Symbol) -> u64 {
    let groups = window.as_chunks().0.iter().rev();
    groups.fold(0, |bits, group| bits << LANES | u64::from(equal_symbols(group, symbol)))
}

/// Asks for the cache line of `values[index]`, without waiting for it. The index may be out of
/// range.
#[cfg(feature = "fst")]
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(values: &[T], index: usize) {
    let _address = values.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults, whatever the address, and changes no register.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    #[test]
    fn the_portable_code_agrees_with_the_vector_code() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut byte = || rng.choice([0, 1, 0x7f, 0x80, 0x90, 0xd0, 0xf0, 0xff]).unwrap();
            let rows: [[u8; 16]; 6] = from_fn(|_| from_fn(|_| byte()));
            let [bytes, text, weights, ..] = rows;
            let symbols = from_fn(|i| Symbol::split_first(&text[i..]).unwrap().0);
            let symbol = symbols[3];
            assert_eq!(equal_symbols(&symbols, symbol), portable::equal_symbols(&symbols, symbol));
            assert_eq!(equal_bytes(&bytes, text[0]), portable::equal_bytes(&bytes, text[0]));
            assert_eq!(equal_lanes(&bytes, &text), portable::equal_lanes(&bytes, &text));
            let places = rng.u8(..);
            let offset = rng.u32(..4);
            assert_eq!(
                bytes_among(&bytes, &symbols, places, offset),
                portable::bytes_among(&bytes, &symbols, places, offset)
            );

            let halves = |row: [u8; 16]| [0, 1].map(|i| u64::from_le_bytes(row.as_chunks().0[i]));
            let word = halves(bytes);
            let weights = halves(weights.map(|byte| byte & 1));
            let rows = [rows[3], rows[4], rows[5]];
            let ignored = [rng.u8(..2); 16];
            assert_eq!(
                count_unmatched(word, weights, &rows, &ignored),
                portable::count_unmatched(word, weights, &rows, &ignored)
            );
        }
    }
}
