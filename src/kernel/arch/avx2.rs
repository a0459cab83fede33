//! [`Doubles`] on an AVX2 register.
//!
//! The type is private and only [`run`] names it, so its methods run only with those features.

use crate::kernel::simd::{Doubles, Kernel};
use core::arch::x86_64::*;

#[target_feature(enable = "avx2,fma,bmi2")]
pub(super) fn run(kernel: impl Kernel) {
    kernel.run::<4, Avx2>();
}

#[derive(Clone, Copy)]
struct Avx2(__m256d);

impl Doubles<4> for Avx2 {
    #[inline(always)]
    fn load(lanes: &[f64; 4]) -> Self {
        // SAFETY: the types have the same size, and every bit pattern is valid in either.
        Self(unsafe { core::mem::transmute::<[f64; 4], __m256d>(*lanes) })
    }

    #[inline(always)]
    fn store(self) -> [f64; 4] {
        // SAFETY: as in `load`.
        unsafe { core::mem::transmute::<__m256d, [f64; 4]>(self.0) }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: an `Avx2` exists, so the features do; no memory is touched.
        Self(unsafe { _mm256_add_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { _mm256_sub_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { _mm256_mul_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { _mm256_fmadd_pd(a.0, b.0, self.0) })
    }

    #[inline(always)]
    fn sub_product(self, a: Self, b: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { _mm256_fnmadd_pd(a.0, b.0, self.0) })
    }

    #[inline(always)]
    fn transpose([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        // SAFETY: as in `add`.
        unsafe {
            let (even_ab, odd_ab) = (_mm256_unpacklo_pd(a.0, b.0), _mm256_unpackhi_pd(a.0, b.0));
            let (even_cd, odd_cd) = (_mm256_unpacklo_pd(c.0, d.0), _mm256_unpackhi_pd(c.0, d.0));
            [
                Self(_mm256_permute2f128_pd::<0x20>(even_ab, even_cd)),
                Self(_mm256_permute2f128_pd::<0x20>(odd_ab, odd_cd)),
                Self(_mm256_permute2f128_pd::<0x31>(even_ab, even_cd)),
                Self(_mm256_permute2f128_pd::<0x31>(odd_ab, odd_cd)),
            ]
        }
    }
}
