//! Comparisons of several values at once, in SSE2 where the target has it.

#[cfg(feature = "lexicon")]
pub(crate) mod hamming;

use crate::text::Symbol;

pub(crate) use lanes::*;

/// The characters that one call of [`equal_symbols`] compares.
pub(crate) const LANES: usize = 8;

/// Bit i tells whether `window[i]` is `symbol`. The window is whole groups of [`LANES`], 64 at most.
#[inline(always)]
pub(crate) fn characteristic_vector(window: &[Symbol], symbol: Symbol) -> u64 {
    let groups = window.as_chunks().0.iter().rev();
    groups.fold(0, |bits, group| bits << LANES | u64::from(equal_symbols(group, symbol)))
}

/// Asks for the cache line of `values[index]`, without waiting for it. The index may be out of range.
#[cfg(feature = "lexicon")]
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(values: &[T], index: usize) {
    let _address = values.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use portable as lanes;

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod portable {
    use std::ops::Range;

    use super::{LANES, Symbol};

    #[inline(always)]
    fn equal<T: Copy + Eq>(values: &[T], value: T) -> u32 {
        values.iter().rev().fold(0, |bits, &other| bits << 1 | u32::from(other == value))
    }

    #[inline(always)]
    pub(crate) fn equal_symbols(symbols: &[Symbol; LANES], symbol: Symbol) -> u32 {
        equal(symbols, symbol)
    }

    #[cfg(feature = "fst")]
    #[inline(always)]
    pub(crate) fn equal_bytes(bytes: &[u8; 16], byte: u8) -> u32 {
        equal(bytes, byte)
    }

    #[inline(always)]
    pub(crate) fn count_unmatched(
        word: [u64; 2],
        weights: &[u8; 16],
        text: &[[u8; 16]; 2],
        shifts: Range<usize>,
    ) -> u32 {
        let mut weights = *weights;
        for shift in shifts {
            for (lane, weight) in weights.iter_mut().enumerate() {
                let (half, place) = (lane / 8, lane % 8);
                *weight &= u8::from(word[half].to_le_bytes()[place] != text[half][place + shift]);
            }
        }
        weights.into_iter().map(u32::from).sum()
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod lanes {
    use std::arch::x86_64::*;

    use std::ops::Range;

    use super::{LANES, Symbol};

    /// Bit i tells whether `symbols[i]` is `symbol`.
    #[inline(always)]
    pub(crate) fn equal_symbols(symbols: &[Symbol; LANES], symbol: Symbol) -> u32 {
        // SAFETY: the target has SSE2. A `Symbol` is a `u32`, so eight are two unaligned vectors.
        unsafe {
            let needle = _mm_set1_epi32(std::mem::transmute::<Symbol, i32>(symbol));
            let halves = symbols.as_ptr().cast::<__m128i>();
            let low = _mm_cmpeq_epi32(_mm_loadu_si128(halves), needle);
            let high = _mm_cmpeq_epi32(_mm_loadu_si128(halves.add(1)), needle);
            let packed = _mm_packs_epi16(_mm_packs_epi32(low, high), _mm_setzero_si128());
            _mm_movemask_epi8(packed) as u32
        }
    }

    /// Bit i tells whether `bytes[i]` is `byte`.
    #[cfg(feature = "fst")]
    #[inline(always)]
    pub(crate) fn equal_bytes(bytes: &[u8; 16], byte: u8) -> u32 {
        // SAFETY: the target has SSE2, and the unaligned load covers exactly the 16 bytes.
        unsafe {
            let bytes = _mm_loadu_si128(bytes.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8))) as u32
        }
    }

    /// Slides each half of `word` along its half of `text`, by up to 8 places, and sums the
    /// weights, each 0 or 1, of the bytes that never meet an equal one.
    #[inline(always)]
    pub(crate) fn count_unmatched(
        word: [u64; 2],
        weights: &[u8; 16],
        text: &[[u8; 16]; 2],
        shifts: Range<usize>,
    ) -> u32 {
        // SAFETY: the target has SSE2. The loads are unaligned, and no shift is over 8.
        unsafe {
            let word = _mm_set_epi64x(word[1] as i64, word[0] as i64);
            let mut weights = _mm_loadu_si128(weights.as_ptr().cast());
            for shift in shifts.start..shifts.end.min(9) {
                let half = |half: usize| _mm_loadl_epi64(text[half].as_ptr().add(shift).cast());
                let equal = _mm_cmpeq_epi8(word, _mm_unpacklo_epi64(half(0), half(1)));
                weights = _mm_andnot_si128(equal, weights);
            }
            let sums = _mm_sad_epu8(weights, _mm_setzero_si128());
            (_mm_cvtsi128_si32(sums) + _mm_extract_epi16::<4>(sums)) as u32
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portable_code_agrees_with_the_vector_code() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut byte = || rng.choice([0, 1, 0x7f, 0x80, 0xff]).unwrap();
            let [bytes, a, b]: [[u8; 16]; 3] = [(); 3].map(|()| std::array::from_fn(|_| byte()));
            let symbols = std::array::from_fn(|i| Symbol::from_byte(bytes[i]));
            let symbol = Symbol::from_byte(a[0]);
            assert_eq!(equal_symbols(&symbols, symbol), portable::equal_symbols(&symbols, symbol));
            #[cfg(feature = "fst")]
            assert_eq!(equal_bytes(&bytes, a[0]), portable::equal_bytes(&bytes, a[0]));

            let word = [0, 1].map(|half| u64::from_le_bytes(bytes.as_chunks().0[half]));
            let (weights, shifts) = (b.map(|byte| byte & 1), rng.usize(..5)..rng.usize(5..10));
            assert_eq!(
                count_unmatched(word, &weights, &[a, b], shifts.clone()),
                portable::count_unmatched(word, &weights, &[a, b], shifts)
            );
        }
    }
}
