//! Counting differing bits in many words at once, with the best instructions that the CPU has.

#![allow(unsafe_code)]

/// The words that one comparison covers.
pub(crate) const GROUP: usize = 16;

/// Sets bit i if word i of the group differs from the target in at most so many bits.
pub(crate) trait Near: Fn(&[u64; GROUP], u64, u32) -> u32 + Copy {}
impl<F: Fn(&[u64; GROUP], u64, u32) -> u32 + Copy> Near for F {}

/// Work that is compiled once for each set of instructions. `run` has to be `#[inline(always)]`.
pub(crate) trait Job {
    fn run(self, near: impl Near);
}

pub(crate) fn dispatch(job: impl Job) {
    #[cfg(target_arch = "x86_64")]
    if x86::has_avx512() {
        // SAFETY: the CPU has the features.
        return unsafe { x86::with_avx512(job) };
    } else if x86::has_avx2() {
        // SAFETY: the CPU has the features.
        return unsafe { x86::with_avx2(job) };
    }
    job.run(portable);
}

#[inline(always)]
fn portable(group: &[u64; GROUP], target: u64, most: u32) -> u32 {
    group
        .iter()
        .rev()
        .fold(0, |bits, word| bits << 1 | u32::from((word ^ target).count_ones() <= most))
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{GROUP, Job};

    #[inline]
    pub fn has_avx2() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt")
    }

    #[inline]
    pub fn has_avx512() -> bool {
        is_x86_feature_detected!("avx512vpopcntdq")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && has_avx2()
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vpopcntdq,bmi1,bmi2,popcnt")]
    pub fn with_avx512(job: impl Job) {
        job.run(|group: &[u64; GROUP], target: u64, most: u32| {
            let (target, most) = (_mm512_set1_epi64(target as i64), _mm512_set1_epi64(most.into()));
            let mut bits = 0;
            for (index, eight) in group.as_chunks::<8>().0.iter().enumerate() {
                // SAFETY: the unaligned load covers exactly the eight words.
                let words = unsafe { _mm512_loadu_si512(eight.as_ptr().cast()) };
                let counts = _mm512_popcnt_epi64(_mm512_xor_si512(words, target));
                bits |= u32::from(_mm512_cmple_epu64_mask(counts, most)) << (8 * index);
            }
            bits
        });
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn with_avx2(job: impl Job) {
        job.run(|group: &[u64; GROUP], target: u64, most: u32| {
            let (target, over) =
                (_mm256_set1_epi64x(target as i64), _mm256_set1_epi64x(i64::from(most) + 1));
            let ones = _mm256_broadcastsi128_si256(_mm_setr_epi8(
                0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4,
            ));
            let count = |nibbles| {
                _mm256_shuffle_epi8(ones, _mm256_and_si256(nibbles, _mm256_set1_epi8(15)))
            };
            let mut bits = 0;
            for (index, four) in group.as_chunks::<4>().0.iter().enumerate() {
                // SAFETY: the unaligned load covers exactly the four words.
                let words =
                    _mm256_xor_si256(unsafe { _mm256_loadu_si256(four.as_ptr().cast()) }, target);
                let by_byte = _mm256_add_epi8(count(words), count(_mm256_srli_epi16::<4>(words)));
                let near =
                    _mm256_cmpgt_epi64(over, _mm256_sad_epu8(by_byte, _mm256_setzero_si256()));
                bits |= (_mm256_movemask_pd(_mm256_castsi256_pd(near)) as u32) << (4 * index);
            }
            bits
        });
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    struct AgreesWithPortable;

    impl Job for AgreesWithPortable {
        fn run(self, near: impl Near) {
            let mut rng = fastrand::Rng::with_seed(1);
            for _ in 0..1000 {
                let group = std::array::from_fn(|_| rng.u64(..));
                let (target, most) = (rng.u64(..), rng.u32(24..40));
                assert_eq!(near(&group, target, most), portable(&group, target, most));
            }
        }
    }

    #[test]
    fn every_version_that_this_cpu_can_run_agrees() {
        dispatch(AgreesWithPortable);
        if x86::has_avx2() {
            // SAFETY: the CPU has the features.
            unsafe { x86::with_avx2(AgreesWithPortable) };
        }
    }
}
