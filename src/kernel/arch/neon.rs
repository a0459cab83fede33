//! [`Doubles`] on a NEON register, and the carry-less product of the AES extension.

use crate::kernel::simd::{Doubles, Kernel};
use core::arch::aarch64::*;

#[inline(never)]
pub(super) fn run(kernel: impl Kernel) {
    kernel.run::<2, Neon>();
}

#[derive(Clone, Copy)]
struct Neon(float64x2_t);

impl Doubles<2> for Neon {
    #[inline(always)]
    fn load(lanes: &[f64; 2]) -> Self {
        // SAFETY: the types have the same size, and every bit pattern is valid in either.
        Self(unsafe { core::mem::transmute::<[f64; 2], float64x2_t>(*lanes) })
    }

    #[inline(always)]
    fn store(self) -> [f64; 2] {
        // SAFETY: as in `load`.
        unsafe { core::mem::transmute::<float64x2_t, [f64; 2]>(self.0) }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: this file is compiled only for targets that have NEON; no memory is touched.
        Self(unsafe { vaddq_f64(self.0, other.0) })
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { vsubq_f64(self.0, other.0) })
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { vmulq_f64(self.0, other.0) })
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { vfmaq_f64(self.0, a.0, b.0) })
    }

    #[inline(always)]
    fn sub_product(self, a: Self, b: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { vfmsq_f64(self.0, a.0, b.0) })
    }

    #[inline(always)]
    fn transpose([a, b]: [Self; 2]) -> [Self; 2] {
        let ([a0, a1], [b0, b1]) = (a.store(), b.store());
        [Self::load(&[a0, b0]), Self::load(&[a1, b1])]
    }
}

/// Only `std` can ask the system.
pub(super) fn has_carryless() -> bool {
    #[cfg(feature = "std")]
    return std::arch::is_aarch64_feature_detected!("aes");
    #[cfg(not(feature = "std"))]
    cfg!(target_feature = "aes")
}

#[target_feature(enable = "aes")]
pub(super) fn add_carryless(sum: &mut [u64], a: &[u64], b: &[u64]) {
    for (i, &x) in b.iter().enumerate() {
        let mut high = 0;
        for (word, &y) in sum[i..].iter_mut().zip(a) {
            let product = vmull_p64(x, y);
            *word ^= product as u64 ^ high;
            high = (product >> 64) as u64;
        }
        sum[i + a.len()] ^= high;
    }
}
