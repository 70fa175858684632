//! The wide operations in NEON. Every AArch64 CPU has it, so it is that target's baseline.

use std::arch::aarch64::*;
use std::array::from_fn;

use super::{Baseline, GROUP, NibbleTable, Simd};
use crate::simd::neon::{bit_mask, place_bits, vector};

impl Simd for Baseline {
    /// NEON counts the bits of each byte. Three rounds of adding neighbours then sum the eight
    /// bytes of each value, and leave the 16 sums in one vector.
    #[inline(always)]
    fn near(self, group: &[u64; GROUP], target: u64, most: u32) -> u32 {
        let pairs = group.as_chunks::<2>().0;
        // SAFETY: the target has NEON, and each load covers exactly two values.
        unsafe {
            let flips =
                |pair: usize| veorq_u64(vld1q_u64(pairs[pair].as_ptr()), vdupq_n_u64(target));
            let ones: [_; 8] = from_fn(|pair| vcntq_u8(vreinterpretq_u8_u64(flips(pair))));
            let twos: [_; 4] = from_fn(|at| vpaddq_u8(ones[2 * at], ones[2 * at + 1]));
            let eights = vpaddq_u8(vpaddq_u8(twos[0], twos[1]), vpaddq_u8(twos[2], twos[3]));
            bit_mask(vcleq_u8(eights, vdupq_n_u8(most.min(u64::BITS) as u8)))
        }
    }

    #[inline(always)]
    fn at_most(self, group: &[u32; GROUP], most: u32) -> u32 {
        let fours = group.as_chunks::<4>().0;
        // SAFETY: the target has NEON, and each load covers exactly four values.
        unsafe {
            let test = |four: usize| vcleq_u32(vld1q_u32(fours[four].as_ptr()), vdupq_n_u32(most));
            let narrow = |four: usize| vmovn_high_u32(vmovn_u32(test(four)), test(four + 1));
            bit_mask(vmovn_high_u16(vmovn_u16(narrow(0)), narrow(2)))
        }
    }

    #[inline(always)]
    fn look_up(self, table: &NibbleTable, bytes: &[u8; GROUP], bits: u8) -> u32 {
        // SAFETY: the target has NEON.
        unsafe {
            let low = vqtbl1q_u8(vector(&table.low), vandq_u8(vector(bytes), vdupq_n_u8(15)));
            let high = vqtbl1q_u8(vector(&table.high), vshrq_n_u8::<4>(vector(bytes)));
            bit_mask(vtstq_u8(vandq_u8(low, high), vdupq_n_u8(bits)))
        }
    }

    /// Three rounds of adding neighbours gather the bits of each eight lanes in one byte.
    #[inline(always)]
    fn equal(self, bytes: &[u8; 64], byte: u8) -> u64 {
        let quarters = bytes.as_chunks::<16>().0;
        // SAFETY: the target has NEON.
        unsafe {
            let bits = |at: usize| place_bits(vceqq_u8(vector(&quarters[at]), vdupq_n_u8(byte)));
            let fours = vpaddq_u8(vpaddq_u8(bits(0), bits(1)), vpaddq_u8(bits(2), bits(3)));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
        }
    }
}
