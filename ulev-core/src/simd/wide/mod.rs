//! Vector operations that use the widest instructions that the CPU has, as found at run time.
//!
//! Code that needs them is generic over [`Simd`], and so is compiled once for each instruction
//! set. [`with_simd`] picks the set, and [`Simd::run`] lets the compiler use it in a closure.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(baseline = "neon")]
mod neon;

#[cfg(target_arch = "x86_64")]
pub(crate) use {avx2::Avx2, avx512::Avx512};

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

/// Maps each byte to a set of eight bits: those that the entries of its two halves share.
///
/// Each half is small enough for a vector shuffle, which looks up 16 bytes at once.
#[derive(Clone, Copy)]
pub(crate) struct NibbleTable {
    pub low: [u8; 16],
    pub high: [u8; 16],
}

impl NibbleTable {
    #[inline(always)]
    pub fn get(&self, byte: u8) -> u8 {
        self.low[usize::from(byte & 15)] & self.high[usize::from(byte >> 4)]
    }
}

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

    /// Bit i is set if the set that `table` gives for `bytes[i]` has one of `bits`.
    #[inline(always)]
    fn look_up(self, table: &NibbleTable, bytes: &[u8; GROUP], bits: u8) -> u32 {
        bytes.iter().rev().fold(0, |found, &b| found << 1 | u32::from(table.get(b) & bits != 0))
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

    /// Splits the first `len` bytes, at most 64, into characters, and returns them and their
    /// number. Each character is its UTF-8 bytes, with the first byte lowest.
    ///
    /// For a text of more than [`GROUP`] characters, the number is some value over `GROUP`. For
    /// invalid UTF-8, the result is unspecified.
    #[inline(always)]
    fn characters(self, bytes: &[u8; 64], len: usize) -> ([u32; GROUP], usize) {
        let mut characters = [0; GROUP];
        let mut count = 0;
        let mut start = 0;
        while start < len {
            let (Some(place), Some(four)) =
                (characters.get_mut(count), bytes[start..].first_chunk())
            else {
                return (characters, GROUP + 1);
            };
            let size = u8::leading_ones(four[0]).clamp(1, 4);
            *place = u32::from_le_bytes(*four) & u32::MAX >> (32 - 8 * size);
            count += 1;
            start += size as usize;
        }
        (characters, count)
    }
}

/// The instructions that every CPU of the target has. On AArch64 that includes NEON.
#[derive(Clone, Copy)]
pub(crate) struct Baseline;

#[cfg(not(baseline = "neon"))]
impl Simd for Baseline {}

/// An instruction set of this CPU in which [`Simd::look_up`] is a shuffle, if there is one.
#[inline(always)]
pub(crate) fn shuffler() -> Option<impl Simd> {
    #[cfg(target_arch = "x86_64")]
    return Avx2::detect();
    #[cfg(not(target_arch = "x86_64"))]
    cfg!(baseline = "neon").then_some(Baseline)
}

/// Evaluates `$body` with `$simd` bound to the best instruction set of this CPU.
macro_rules! with_simd {
    ($simd:ident => $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($simd) = $crate::simd::wide::Avx512::detect() {
                break 'chosen ($body);
            } else if let Some($simd) = $crate::simd::wide::Avx2::detect() {
                break 'chosen ($body);
            }
            let $simd = $crate::simd::wide::Baseline;
            break 'chosen ($body);
        }
    };
}
pub(crate) use with_simd;

#[cfg(all(test, any(target_arch = "x86_64", baseline = "neon")))]
mod tests {
    use std::array::from_fn;

    use super::*;

    // SAFETY: it is four `u32`s.
    unsafe impl Quad for [u32; 4] {
        fn first(&self) -> u32 {
            self[0]
        }
    }

    /// Has only the default methods.
    #[derive(Clone, Copy)]
    struct Portable;

    impl Simd for Portable {}

    fn agrees_with_the_portable_code(simd: impl Simd) {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let wide = from_fn(|_| rng.u64(..));
            let target = rng.u64(..);
            let most = rng.u32(24..40);
            assert_eq!(simd.near(&wide, target, most), Portable.near(&wide, target, most));
            for most in [0, 63, 64, 256, u32::MAX] {
                let same = wide[2];
                let opposite = !wide[13];
                assert_eq!(simd.near(&wide, same, most), Portable.near(&wide, same, most));
                assert_eq!(simd.near(&wide, opposite, most), Portable.near(&wide, opposite, most));
            }
            let group = from_fn(|_| rng.u32(..));
            assert_eq!(simd.at_most(&group, group[5]), Portable.at_most(&group, group[5]));
            let bytes = from_fn(|_| rng.u8(126..130));
            assert_eq!(simd.equal(&bytes, bytes[9]), Portable.equal(&bytes, bytes[9]));

            let table = NibbleTable { low: from_fn(|_| rng.u8(..)), high: from_fn(|_| rng.u8(..)) };
            let bytes = from_fn(|_| rng.u8(..));
            let bits = rng.u8(..);
            assert_eq!(simd.look_up(&table, &bytes, bits), Portable.look_up(&table, &bytes, bits));

            let chosen = rng.u16(..);
            let mut ours = [0; GROUP];
            let mut theirs = [0; GROUP];
            simd.compress(&group, chosen, &mut ours);
            Portable.compress(&group, chosen, &mut theirs);
            let count = chosen.count_ones() as usize;
            assert_eq!(ours[..count], theirs[..count]);

            let letters = ['a', '\0', 'é', 'я', '寿', '😀'];
            let text: String = (0..rng.usize(..20)).map(|_| letters[rng.usize(..6)]).collect();
            let bytes = from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(rng.u8(..)));
            let len = text.len().min(64);
            let (ours, count) = simd.characters(&bytes, len);
            let (theirs, expected) = Portable.characters(&bytes, len);
            assert_eq!(count.min(GROUP + 1), expected);
            assert_eq!(ours[..count.min(GROUP)], theirs[..count.min(GROUP)]);

            let quads: Vec<[u32; 4]> =
                (0..rng.usize(..20)).map(|_| from_fn(|_| rng.u32(..))).collect();
            let bit = 1 << rng.u32(..32);
            let skipped = rng.usize(..24);
            let [mut ours, mut theirs] = from_fn(|_| vec![[0; 4]; quads.len() + KEEP_SLACK]);
            let count = simd.keep(&quads, bit, skipped, &mut ours);
            assert_eq!(count, Portable.keep(&quads, bit, skipped, &mut theirs));
            assert_eq!(ours[..count], theirs[..count]);
        }
    }

    #[test]
    #[cfg(baseline = "neon")]
    fn neon_agrees() {
        agrees_with_the_portable_code(Baseline);
    }

    /// Tests an instruction set, or says that the CPU lacks it.
    #[cfg(target_arch = "x86_64")]
    #[allow(clippy::explicit_write)]
    fn agrees_if_present(name: &str, simd: Option<impl Simd>) {
        use std::io::{Write, stderr};

        match simd {
            Some(simd) => agrees_with_the_portable_code(simd),
            // The test harness would hide the output of `eprintln!`, because the test passes.
            None => {
                writeln!(stderr(), "SKIPPED: this CPU lacks {name}, so its kernels are untested")
                    .unwrap()
            }
        }
    }

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn avx2_agrees() {
        agrees_if_present("AVX2", Avx2::detect());
    }

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn avx512_agrees() {
        agrees_if_present("AVX-512", Avx512::detect());
    }
}
