//! [`Doubles`] on an AVX-512 register.
//!
//! The type is private and only [`run`] names it, so its methods run only with that feature.

use crate::kernel::simd::{Doubles, Kernel};
use core::arch::x86_64::*;

#[target_feature(enable = "avx512f")]
pub(super) fn run(kernel: impl Kernel) {
    kernel.run::<8, Avx512>();
}

#[derive(Clone, Copy)]
struct Avx512(__m512d);

impl Doubles<8> for Avx512 {
    #[inline(always)]
    fn load(lanes: &[f64; 8]) -> Self {
        // SAFETY: the types have the same size, and every bit pattern is valid in either.
        Self(unsafe { core::mem::transmute::<[f64; 8], __m512d>(*lanes) })
    }

    #[inline(always)]
    fn store(self) -> [f64; 8] {
        // SAFETY: as in `load`.
        unsafe { core::mem::transmute::<__m512d, [f64; 8]>(self.0) }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: an `Avx512` exists, so the feature does; no memory is touched.
        Self(unsafe { _mm512_add_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { _mm512_sub_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { _mm512_mul_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { _mm512_fmadd_pd(a.0, b.0, self.0) })
    }

    #[inline(always)]
    fn sub_product(self, a: Self, b: Self) -> Self {
        // SAFETY: as in `add`.
        Self(unsafe { _mm512_fnmadd_pd(a.0, b.0, self.0) })
    }

    #[inline(always)]
    fn transpose(mut rows: [Self; 8]) -> [Self; 8] {
        for distance in [1, 2, 4] {
            for i in 0..8 {
                if i & distance == 0 {
                    let (a, b) = (rows[i].0, rows[i + distance].0);
                    // SAFETY: as in `add`.
                    let (first, second) = unsafe {
                        if distance == 1 {
                            (_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b))
                        } else {
                            (
                                _mm512_shuffle_f64x2::<0x88>(a, b),
                                _mm512_shuffle_f64x2::<0xdd>(a, b),
                            )
                        }
                    };
                    (rows[i], rows[i + distance]) = (Self(first), Self(second));
                }
            }
        }
        rows
    }
}
