//! The wide operations in AVX2.

use std::arch::x86_64::*;
use std::mem::transmute;
use std::sync::LazyLock;

use super::{Baseline, GROUP, NibbleTable, Simd};

/// For each byte, the positions of its set bits, one in each byte of the entry and lowest first.
/// The entry of `0b0010_0110` is `0x05_02_01`.
///
/// AVX2 cannot pack chosen lanes together, but it can shuffle them by these positions.
static POSITIONS: [u64; 256] = {
    let mut positions = [0; 256];
    let mut bits = 1usize;
    while bits < 256 {
        positions[bits] = positions[bits & (bits - 1)] << 8 | bits.trailing_zeros() as u64;
        bits += 1;
    }
    positions
};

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

    /// AVX2 cannot count bits, so each half of a byte looks its count up in a table. One table
    /// holds 4 plus the count and the other 4 minus it. Their difference is then the count of the
    /// byte, and one instruction sums such differences over each value.
    #[inline(always)]
    fn near(self, group: &[u64; GROUP], target: u64, most: u32) -> u32 {
        // SAFETY: `self` proves AVX2, and each unaligned load covers exactly four values.
        unsafe {
            let counts = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
            let counts = _mm256_broadcastsi128_si256(counts);
            let four = _mm256_set1_epi8(4);
            let plus = _mm256_add_epi8(four, counts);
            let minus = _mm256_sub_epi8(four, counts);
            let target = _mm256_set1_epi64x(target as i64);
            let nibble = _mm256_set1_epi8(15);
            let mut sums = [_mm256_setzero_si256(); 4];
            for (sums, values) in sums.iter_mut().zip(group.as_chunks::<4>().0) {
                let flips = _mm256_xor_si256(_mm256_loadu_si256(values.as_ptr().cast()), target);
                let low = _mm256_and_si256(flips, nibble);
                let high = _mm256_and_si256(_mm256_srli_epi16::<4>(flips), nibble);
                *sums = _mm256_sad_epu8(
                    _mm256_shuffle_epi8(plus, low),
                    _mm256_shuffle_epi8(minus, high),
                );
            }
            // Packing works within each half of a vector. It leaves the sums of the values 0, 1, 4,
            // 5 and so on in the low half, and those of 2, 3, 6, 7 and so on in the high half. The
            // permutation then puts these pairs back in order.
            let [a, b, c, d] = sums;
            let packed = _mm256_packus_epi32(_mm256_packus_epi32(a, b), _mm256_packus_epi32(c, d));
            let packed =
                _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
            let sums = _mm_packus_epi16(
                _mm256_castsi256_si128(packed),
                _mm256_extracti128_si256::<1>(packed),
            );
            let too_many = _mm_set1_epi8(most.min(u64::BITS) as i8 + 1);
            _mm_movemask_epi8(_mm_cmpgt_epi8(too_many, sums)) as u32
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

    #[inline(always)]
    fn look_up(self, table: &NibbleTable, bytes: &[u8; GROUP], bits: u8) -> u32 {
        // SAFETY: `self` proves AVX2, and each unaligned load covers exactly its 16 bytes.
        unsafe {
            let bytes = _mm_loadu_si128(bytes.as_ptr().cast());
            let nibble = _mm_set1_epi8(15);
            let low = _mm_and_si128(bytes, nibble);
            let high = _mm_and_si128(_mm_srli_epi16::<4>(bytes), nibble);
            let low = _mm_shuffle_epi8(_mm_loadu_si128(table.low.as_ptr().cast()), low);
            let high = _mm_shuffle_epi8(_mm_loadu_si128(table.high.as_ptr().cast()), high);
            let shared = _mm_and_si128(_mm_and_si128(low, high), _mm_set1_epi8(bits as i8));
            _mm_movemask_epi8(_mm_cmpeq_epi8(shared, _mm_setzero_si128())) as u32 ^ 0xffff
        }
    }

    #[inline(always)]
    fn compress(self, group: &[u32; GROUP], chosen: u16, out: &mut [u32; GROUP]) {
        let [low, high] = chosen.to_le_bytes();
        // SAFETY: `self` proves AVX2. Each load and store covers eight values, from a place that
        // is at most 8.
        unsafe {
            for (from, bits, to) in [(0, low, 0), (8, high, low.count_ones() as usize)] {
                let values = _mm256_loadu_si256(group.as_ptr().add(from).cast());
                let positions = _mm_cvtsi64_si128(POSITIONS[usize::from(bits)] as i64);
                let packed = _mm256_permutevar8x32_epi32(values, _mm256_cvtepu8_epi32(positions));
                _mm256_storeu_si256(out.as_mut_ptr().add(to).cast(), packed);
            }
        }
    }

    /// Finds where each character starts, fetches four bytes from there, and clears those that
    /// belong to the next character. A shuffle reaches 16 bytes and yields eight characters, so a
    /// longer text is left to the portable code.
    #[inline(always)]
    fn characters(self, bytes: &[u8; 64], len: usize) -> ([u32; GROUP], usize) {
        /// Added to an entry of [`POSITIONS`], this makes it refer to the second eight bytes.
        const EIGHT_FURTHER: u64 = 0x0808_0808_0808_0808;
        // SAFETY: `self` proves AVX2, the load covers 16 of the 64 bytes, and any bits are a group.
        unsafe {
            let text = _mm_loadu_si128(bytes.as_ptr().cast());
            // As signed numbers, continuation bytes are those up to 0xbf.
            let leads = _mm_movemask_epi8(_mm_cmpgt_epi8(text, _mm_set1_epi8(0xbf_u8 as i8)));
            let leads = _bzhi_u32(leads as u32, len as u32) as u16;
            if len > 16 || leads.count_ones() > 8 {
                return Baseline.characters(bytes, len);
            }
            let [low, high] = leads.to_le_bytes();
            let later = POSITIONS[usize::from(high)] + EIGHT_FURTHER;
            let starts = POSITIONS[usize::from(low)] | later.unbounded_shl(8 * low.count_ones());

            // Each start goes to four bytes, to which 0, 1, 2 and 3 are then added.
            let fourfold = _mm256_setr_epi8(
                0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6,
                7, 7, 7, 7,
            );
            let starts = _mm256_shuffle_epi8(_mm256_set1_epi64x(starts as i64), fourfold);
            let sources = _mm256_add_epi8(starts, _mm256_set1_epi32(0x0302_0100));
            let fours = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(text), sources);
            // The top three bits of the first byte tell the length, except that three and four
            // bytes both start with 111. The next bit tells those apart.
            let masks = _mm256_setr_epi32(0xff, 0xff, 0xff, 0xff, 0, 0, 0xffff, 0xff_ffff);
            let masks = _mm256_permutevar8x32_epi32(masks, _mm256_srli_epi32::<5>(fours));
            let high_half = _mm256_set1_epi32(0xf0);
            let has_four = _mm256_cmpeq_epi32(_mm256_and_si256(fours, high_half), high_half);
            let characters = _mm256_and_si256(fours, _mm256_or_si256(masks, has_four));
            let halves = [characters, _mm256_setzero_si256()];
            (transmute::<[__m256i; 2], [u32; GROUP]>(halves), leads.count_ones() as usize)
        }
    }
}
