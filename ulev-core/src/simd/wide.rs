//! Vector operations that use the widest instructions that the CPU has, as found at run time.
//!
//! Code that needs them is generic over [`Simd`], and so is compiled once for each instruction
//! set. [`with_simd`] picks the set, and [`Simd::run`] lets the compiler use it in a closure.

#![allow(unsafe_code)]

use crate::engine::ones;

/// The values that one operation covers.
pub(crate) const GROUP: usize = 16;

/// A value of four `u32`s.
///
/// # Safety
///
/// It must consist of exactly those 16 bytes, any bits must be valid, and `first` must return the
/// first four.
pub(crate) unsafe trait Quad: Copy {
    fn first(&self) -> u32;
}

/// The places that [`Simd::keep`] may overwrite beyond those that it could fill.
pub(crate) const KEEP_SLACK: usize = 3;

/// An instruction set. Holding a value proves that the CPU has it.
///
/// The default methods are the portable versions, against which the others are tested.
pub(crate) trait Simd: Copy {
    /// Calls `work`, compiled for this instruction set. The closure and all that it calls must be
    /// `#[inline(always)]`: anything else stays correct, but is compiled for the baseline CPU.
    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Bit i is set if `group[i]` differs from `target` in at most `most` bits.
    #[inline(always)]
    fn near(self, group: &[u64; GROUP], target: u64, most: u32) -> u32 {
        let is_near = |value: &u64| (value ^ target).count_ones() <= most;
        group.iter().rev().fold(0, |bits, value| bits << 1 | u32::from(is_near(value)))
    }

    /// Bit i is set if `group[i]` is at most `most`.
    #[inline(always)]
    fn at_most(self, group: &[u32; GROUP], most: u32) -> u32 {
        group.iter().rev().fold(0, |bits, &value| bits << 1 | u32::from(value <= most))
    }

    /// Bit i is set if `bytes[i]` is `byte`.
    #[inline(always)]
    fn equal(self, bytes: &[u8; 64], byte: u8) -> u64 {
        let quarters = bytes.as_chunks().0.iter().rev();
        quarters.fold(0, |bits, quarter| bits << 16 | u64::from(super::equal_bytes(quarter, byte)))
    }

    /// Copies the values whose bit is set in `chosen` to the start of `out`. The rest of `out` may
    /// be overwritten.
    #[inline(always)]
    fn compress(self, group: &[u32; GROUP], chosen: u16, out: &mut [u32; GROUP]) {
        for (slot, lane) in out.iter_mut().zip(ones(chosen.into())) {
            *slot = group[lane % GROUP];
        }
    }

    /// Copies to `out` the values whose first word has one of `bits`, except the value at index
    /// `skipped`, and returns their number. `out` has [`KEEP_SLACK`] more places than `values`.
    #[inline(always)]
    fn keep<T: Quad>(self, values: &[T], bits: u32, skipped: usize, out: &mut [T]) -> usize {
        let mut kept = 0;
        for (index, value) in values.iter().enumerate() {
            out[kept] = *value;
            kept += usize::from((value.first() & bits != 0) & (index != skipped));
        }
        kept
    }

    /// The characters in the first `len` bytes, at most 64, each as its UTF-8 with the first byte lowest, and
    /// their number. If there are more than a group, only that much is sure. If the text is not
    /// valid, nothing is.
    #[inline(always)]
    fn characters(self, bytes: &[u8; 64], len: usize) -> ([u32; GROUP], usize) {
        let (mut characters, mut count, mut start) = ([0; GROUP], 0, 0);
        while start < len {
            let (Some(place), Some(four)) =
                (characters.get_mut(count), bytes[start..].first_chunk())
            else {
                return (characters, GROUP + 1);
            };
            let size = u8::leading_ones(four[0]).clamp(1, 4);
            *place = u32::from_le_bytes(*four) & u32::MAX >> (32 - 8 * size);
            (count, start) = (count + 1, start + size as usize);
        }
        (characters, count)
    }
}

/// The instructions that every CPU of the target has.
#[derive(Clone, Copy)]
pub(crate) struct Baseline;

impl Simd for Baseline {}

/// Evaluates `$body` with `$simd` bound to the best instruction set of this CPU.
macro_rules! with_simd {
    ($simd:ident => $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($simd) = $crate::simd::wide::x86::Avx512::detect() {
                break 'chosen ($body);
            } else if let Some($simd) = $crate::simd::wide::x86::Avx2::detect() {
                break 'chosen ($body);
            }
            let $simd = $crate::simd::wide::Baseline;
            break 'chosen ($body);
        }
    };
}
pub(crate) use with_simd;

#[cfg(target_arch = "x86_64")]
pub(crate) mod x86 {
    use std::arch::x86_64::*;
    use std::sync::LazyLock;

    use super::{GROUP, KEEP_SLACK, Quad, Simd};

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

    /// AVX-512 as Ice Lake and Zen 4 have it, which includes counting bits.
    #[derive(Clone, Copy)]
    pub(crate) struct Avx512(());

    impl Avx512 {
        #[inline]
        pub fn detect() -> Option<Avx512> {
            static IS_PRESENT: LazyLock<bool> = LazyLock::new(|| {
                Avx2::detect().is_some()
                    && is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512bw")
                    && is_x86_feature_detected!("avx512vl")
                    && is_x86_feature_detected!("avx512vpopcntdq")
                    && is_x86_feature_detected!("avx512bitalg")
                    && is_x86_feature_detected!("avx512vbmi")
                    && is_x86_feature_detected!("avx512vbmi2")
            });
            IS_PRESENT.then_some(Avx512(()))
        }
    }

    impl Simd for Avx512 {
        #[inline(always)]
        fn run<R>(self, work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vpopcntdq,avx512bitalg")]
            #[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
            fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `self` proves that the CPU has these features.
            unsafe { with_avx512(work) }
        }

        #[inline(always)]
        fn near(self, group: &[u64; GROUP], target: u64, most: u32) -> u32 {
            // SAFETY: `self` proves AVX-512, and each unaligned load covers exactly eight values.
            unsafe {
                let target = _mm512_set1_epi64(target as i64);
                let most = _mm512_set1_epi64(most.into());
                let mut bits = 0;
                for (index, eight) in group.as_chunks::<8>().0.iter().enumerate() {
                    let flips = _mm512_xor_si512(_mm512_loadu_si512(eight.as_ptr().cast()), target);
                    let near = _mm512_cmple_epu64_mask(_mm512_popcnt_epi64(flips), most);
                    bits |= u32::from(near) << (8 * index);
                }
                bits
            }
        }

        #[inline(always)]
        fn at_most(self, group: &[u32; GROUP], most: u32) -> u32 {
            // SAFETY: `self` proves AVX-512, and the unaligned load covers exactly the group.
            unsafe {
                let values = _mm512_loadu_si512(group.as_ptr().cast());
                _mm512_cmple_epu32_mask(values, _mm512_set1_epi32(most as i32)).into()
            }
        }

        #[inline(always)]
        fn equal(self, bytes: &[u8; 64], byte: u8) -> u64 {
            // SAFETY: `self` proves AVX-512, and the unaligned load covers exactly the bytes.
            unsafe {
                let bytes = _mm512_loadu_si512(bytes.as_ptr().cast());
                _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(byte as i8))
            }
        }

        #[inline(always)]
        fn compress(self, group: &[u32; GROUP], chosen: u16, out: &mut [u32; GROUP]) {
            // SAFETY: `self` proves AVX-512, and the load and the store cover exactly one group.
            unsafe {
                let values = _mm512_loadu_si512(group.as_ptr().cast());
                let packed = _mm512_mask_compress_epi32(values, chosen, values);
                _mm512_storeu_si512(out.as_mut_ptr().cast(), packed);
            }
        }

        /// Takes four values at a time. A mask has four bits for each value, one for each word.
        #[inline(always)]
        fn keep<T: Quad>(self, values: &[T], bits: u32, skipped: usize, out: &mut [T]) -> usize {
            assert!(out.len() >= values.len() + KEEP_SLACK);
            let (mut index, mut kept) = (0, 0);
            while index < values.len() {
                let present = (1u32 << (4 * (values.len() - index).min(4))) - 1;
                let others = !(1u32 << (4 * skipped.wrapping_sub(index).min(4)));
                // SAFETY: `self` proves AVX-512, and a `Quad` is four words. The masked load reads
                // only values that are present. The store covers four places from `kept`, which is
                // at most `index`, so the assertion keeps it within `out`.
                unsafe {
                    let four =
                        _mm512_maskz_loadu_epi32(present as u16, values.as_ptr().add(index).cast());
                    let tested = _mm512_test_epi32_mask(four, _mm512_set1_epi32(bits as i32));
                    let firsts = u32::from(tested) & 0x1111 & others;
                    let packed = _mm512_mask_compress_epi32(four, (firsts * 0xf) as u16, four);
                    _mm512_storeu_si512(out.as_mut_ptr().add(kept).cast(), packed);
                    kept += firsts.count_ones() as usize;
                }
                index += 4;
            }
            kept
        }

        /// Finds where each character starts, fetches four bytes from there, and clears those that
        /// belong to the next character.
        #[inline(always)]
        fn characters(self, bytes: &[u8; 64], len: usize) -> ([u32; GROUP], usize) {
            static OFFSETS: [u8; 64] = {
                let (mut offsets, mut offset) = ([0; 64], 0);
                while offset < 64 {
                    offsets[offset] = offset as u8;
                    offset += 1;
                }
                offsets
            };
            // SAFETY: `self` proves AVX-512, each load covers at most 64 bytes of an array of that
            // size, and any bits are a group.
            unsafe {
                let present = !u64::MAX.unbounded_shl(len as u32);
                // A short text is loaded alone, because the cache lines after it may be far away.
                let bytes = match len {
                    ..=16 => _mm512_zextsi128_si512(_mm_loadu_si128(bytes.as_ptr().cast())),
                    _ => _mm512_loadu_si512(bytes.as_ptr().cast()),
                };
                // As signed numbers, continuation bytes are those up to 0xbf.
                let leads =
                    _mm512_cmpgt_epi8_mask(bytes, _mm512_set1_epi8(0xbf_u8 as i8)) & present;
                let offsets = _mm512_loadu_si512(OFFSETS.as_ptr().cast());
                let starts = _mm512_mask_compress_epi8(offsets, leads, offsets);
                let quarters =
                    _mm512_and_si512(_mm512_srli_epi16::<2>(offsets), _mm512_set1_epi8(15));
                let starts = _mm512_permutexvar_epi8(quarters, starts);
                let sources = _mm512_add_epi8(starts, _mm512_set1_epi32(0x0302_0100));
                let fours = _mm512_permutexvar_epi8(sources, bytes);
                // The high half of the first byte tells the length: 0xc and 0xd two, 0xe three.
                let masks = _mm512_setr_epi32(
                    0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0, 0xffff, 0xffff,
                    0xff_ffff, -1,
                );
                let masks = _mm512_permutexvar_epi32(_mm512_srli_epi32::<4>(fours), masks);
                let characters = _mm512_and_si512(fours, masks);
                (
                    std::mem::transmute::<__m512i, [u32; GROUP]>(characters),
                    leads.count_ones() as usize,
                )
            }
        }
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use std::array::from_fn;

    use super::*;

    // SAFETY: it is four `u32`s.
    unsafe impl Quad for [u32; 4] {
        fn first(&self) -> u32 {
            self[0]
        }
    }

    fn agrees_with_the_baseline(simd: impl Simd) {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let (wide, target, most) = (from_fn(|_| rng.u64(..)), rng.u64(..), rng.u32(24..40));
            assert_eq!(simd.near(&wide, target, most), Baseline.near(&wide, target, most));
            let group = from_fn(|_| rng.u32(..));
            assert_eq!(simd.at_most(&group, group[5]), Baseline.at_most(&group, group[5]));
            let bytes = from_fn(|_| rng.u8(126..130));
            assert_eq!(simd.equal(&bytes, bytes[9]), Baseline.equal(&bytes, bytes[9]));

            let (chosen, mut ours, mut theirs) = (rng.u16(..), [0; GROUP], [0; GROUP]);
            simd.compress(&group, chosen, &mut ours);
            Baseline.compress(&group, chosen, &mut theirs);
            let count = chosen.count_ones() as usize;
            assert_eq!(ours[..count], theirs[..count]);

            let letters = ['a', '\0', 'é', 'я', '寿', '😀'];
            let text: String = (0..rng.usize(..20)).map(|_| letters[rng.usize(..6)]).collect();
            let bytes = from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(rng.u8(..)));
            let len = text.len().min(64);
            let ((ours, count), (theirs, expected)) =
                (simd.characters(&bytes, len), Baseline.characters(&bytes, len));
            assert_eq!(count.min(GROUP + 1), expected);
            assert_eq!(ours[..count.min(GROUP)], theirs[..count.min(GROUP)]);

            let quads: Vec<[u32; 4]> =
                (0..rng.usize(..20)).map(|_| from_fn(|_| rng.u32(..))).collect();
            let (bit, skipped) = (1 << rng.u32(..32), rng.usize(..24));
            let [mut ours, mut theirs] = from_fn(|_| vec![[0; 4]; quads.len() + KEEP_SLACK]);
            let count = simd.keep(&quads, bit, skipped, &mut ours);
            assert_eq!(count, Baseline.keep(&quads, bit, skipped, &mut theirs));
            assert_eq!(ours[..count], theirs[..count]);
        }
    }

    #[test]
    fn every_instruction_set_that_this_cpu_has_agrees() {
        x86::Avx2::detect().into_iter().for_each(agrees_with_the_baseline);
        x86::Avx512::detect().into_iter().for_each(agrees_with_the_baseline);
    }
}
