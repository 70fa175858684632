//! The wide operations in AVX2.

use std::arch::x86_64::*;
use std::sync::LazyLock;

use super::{GROUP, Simd};

/// AVX2, with the bit instructions of the same generation.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Avx2> {
        static IS_PRESENT: LazyLock<bool> = LazyLock::new(|| {
            is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("popcnt")
        });
        IS_PRESENT.then_some(Avx2(()))
    }
}

impl Simd for Avx2 {
    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { with_avx2(work) }
    }

    /// AVX2 cannot count bits, so each half of a byte looks its count up in a table.
    #[inline(always)]
    fn near(self, group: &[u64; GROUP], target: u64, most: u32) -> u32 {
        // SAFETY: `self` proves AVX2, and each unaligned load covers exactly four values.
        unsafe {
            let target = _mm256_set1_epi64x(target as i64);
            let too_many = _mm256_set1_epi64x(i64::from(most) + 1);
            let counts = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
            let (counts, nibble) = (_mm256_broadcastsi128_si256(counts), _mm256_set1_epi8(15));
            let mut bits = 0;
            for (index, four) in group.as_chunks::<4>().0.iter().enumerate() {
                let flips = _mm256_xor_si256(_mm256_loadu_si256(four.as_ptr().cast()), target);
                let low = _mm256_and_si256(flips, nibble);
                let high = _mm256_and_si256(_mm256_srli_epi16::<4>(flips), nibble);
                let by_byte = _mm256_add_epi8(
                    _mm256_shuffle_epi8(counts, low),
                    _mm256_shuffle_epi8(counts, high),
                );
                let by_value = _mm256_sad_epu8(by_byte, _mm256_setzero_si256());
                let near = _mm256_castsi256_pd(_mm256_cmpgt_epi64(too_many, by_value));
                bits |= (_mm256_movemask_pd(near) as u32) << (4 * index);
            }
            bits
        }
    }

    #[inline(always)]
    fn at_most(self, group: &[u32; GROUP], most: u32) -> u32 {
        // SAFETY: `self` proves AVX2, and each unaligned load covers exactly eight values.
        unsafe {
            let mut bits = 0;
            for (index, eight) in group.as_chunks::<8>().0.iter().enumerate() {
                let values = _mm256_loadu_si256(eight.as_ptr().cast());
                let clamped = _mm256_min_epu32(values, _mm256_set1_epi32(most as i32));
                let unchanged = _mm256_castsi256_ps(_mm256_cmpeq_epi32(values, clamped));
                bits |= (_mm256_movemask_ps(unchanged) as u32) << (8 * index);
            }
            bits
        }
    }

    #[inline(always)]
    fn equal(self, bytes: &[u8; 64], byte: u8) -> u64 {
        // SAFETY: `self` proves AVX2, and each unaligned load covers exactly 32 bytes.
        unsafe {
            let mut bits = 0;
            for (index, half) in bytes.as_chunks::<32>().0.iter().enumerate() {
                let half = _mm256_loadu_si256(half.as_ptr().cast());
                let equal = _mm256_cmpeq_epi8(half, _mm256_set1_epi8(byte as i8));
                bits |= u64::from(_mm256_movemask_epi8(equal) as u32) << (32 * index);
            }
            bits
        }
    }
}
