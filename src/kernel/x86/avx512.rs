//! [`Vector`] on one AVX-512 register.
//!
//! A product a·w is h + l exactly, where h is its rounding and a fused multiply-add gives l. For
//! |a| ≤ A·p ≤ 4p and |w| ≤ p/2, |h/p| < 2⁵¹, so `ROUNDER` rounds it to an integer q. The two
//! roundings, of h and of 1/p, move the quotient by A·2⁴⁹·2⁻⁵² at most, so |a·w − q·p| is at most
//! (½ + A/8)·p. Both h − q·p and its sum with l are integers below 2⁵³, and so are exact.
//!
//! The type is private and only [`run`] names it, so its methods run only where AVX-512F has been
//! detected.

use crate::kernel::vector::{Kernel, Lanes, Modulus, ROUNDER, Vector};
use core::arch::x86_64::*;

cpufeatures::new!(features, "avx512f");

/// Runs the kernel, or hands it back where the processor cannot.
pub(in crate::kernel) fn run<K: Kernel>(kernel: K) -> Result<(), K> {
    #[target_feature(enable = "avx512f")]
    fn enter(kernel: impl Kernel) {
        kernel.run::<Avx512>();
    }
    if !features::get() {
        return Err(kernel);
    }
    // SAFETY: the feature has just been detected.
    unsafe { enter(kernel) };
    Ok(())
}

#[derive(Clone, Copy)]
struct Avx512(__m512d);

impl Vector for Avx512 {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        // SAFETY: both types are eight doubles, and every bit pattern is valid in either.
        Self(unsafe { core::mem::transmute::<Lanes, __m512d>(*lanes) })
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        // SAFETY: as in `load`.
        unsafe { core::mem::transmute::<__m512d, Lanes>(self.0) }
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
    fn reduce(self, modulus: Modulus<Self>) -> Self {
        // SAFETY: as in `add`.
        unsafe {
            let rounder = _mm512_set1_pd(ROUNDER);
            let quotient = _mm512_sub_pd(
                _mm512_fmadd_pd(self.0, modulus.reciprocal.0, rounder),
                rounder,
            );
            Self(_mm512_fnmadd_pd(quotient, modulus.prime.0, self.0))
        }
    }

    #[inline(always)]
    fn mul(self, factor: Self, modulus: Modulus<Self>) -> Self {
        // SAFETY: as in `add`.
        unsafe {
            let high = _mm512_mul_pd(self.0, factor.0);
            Self(high)
                .reduce(modulus)
                .add(Self(_mm512_fmsub_pd(self.0, factor.0, high)))
        }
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
