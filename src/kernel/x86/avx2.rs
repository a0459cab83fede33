//! [`Vector`] on two AVX2 registers. `avx512` says why the products are exact.
//!
//! The type is private and only [`run`] names it, so its methods run only where AVX2 and FMA have
//! been detected.

use crate::kernel::vector::{Kernel, Lanes, Modulus, ROUNDER, Vector};
use core::arch::x86_64::*;

cpufeatures::new!(features, "avx2", "fma");

pub(in crate::kernel) fn is_available() -> bool {
    features::get()
}

/// Runs the kernel, or hands it back where the processor cannot.
pub(in crate::kernel) fn run<K: Kernel>(kernel: K) -> Result<(), K> {
    #[target_feature(enable = "avx2,fma")]
    fn enter(kernel: impl Kernel) {
        kernel.run::<Avx2>();
    }
    if !is_available() {
        return Err(kernel);
    }
    // SAFETY: the features have just been detected.
    unsafe { enter(kernel) };
    Ok(())
}

#[derive(Clone, Copy)]
struct Avx2([__m256d; 2]);

/// a − p·round(a/p).
#[inline(always)]
fn remainder(a: __m256d, modulus: Modulus<Avx2>) -> __m256d {
    // SAFETY: a `Modulus<Avx2>` exists, so the features do; no memory is touched.
    unsafe {
        let rounder = _mm256_set1_pd(ROUNDER);
        let quotient = _mm256_sub_pd(
            _mm256_fmadd_pd(a, modulus.reciprocal.0[0], rounder),
            rounder,
        );
        _mm256_fnmadd_pd(quotient, modulus.prime.0[0], a)
    }
}

#[inline(always)]
fn product(a: __m256d, b: __m256d, modulus: Modulus<Avx2>) -> __m256d {
    // SAFETY: as in `remainder`.
    unsafe {
        let high = _mm256_mul_pd(a, b);
        _mm256_add_pd(remainder(high, modulus), _mm256_fmsub_pd(a, b, high))
    }
}

/// One half of four rows, transposed.
#[inline(always)]
fn quarter(rows: &[Avx2], half: usize) -> [__m256d; 4] {
    let [a, b, c, d] = [
        rows[0].0[half],
        rows[1].0[half],
        rows[2].0[half],
        rows[3].0[half],
    ];
    // SAFETY: an `Avx2` exists, so the features do; no memory is touched.
    unsafe {
        let (even_ab, odd_ab) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
        let (even_cd, odd_cd) = (_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
        [
            _mm256_permute2f128_pd::<0x20>(even_ab, even_cd),
            _mm256_permute2f128_pd::<0x20>(odd_ab, odd_cd),
            _mm256_permute2f128_pd::<0x31>(even_ab, even_cd),
            _mm256_permute2f128_pd::<0x31>(odd_ab, odd_cd),
        ]
    }
}

impl Vector for Avx2 {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        // SAFETY: both types are eight doubles, and every bit pattern is valid in either.
        Self(unsafe { core::mem::transmute::<Lanes, [__m256d; 2]>(*lanes) })
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        // SAFETY: as in `load`.
        unsafe { core::mem::transmute::<[__m256d; 2], Lanes>(self.0) }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: an `Avx2` exists, so the features do; no memory is touched.
        unsafe {
            Self([
                _mm256_add_pd(self.0[0], other.0[0]),
                _mm256_add_pd(self.0[1], other.0[1]),
            ])
        }
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: as in `add`.
        unsafe {
            Self([
                _mm256_sub_pd(self.0[0], other.0[0]),
                _mm256_sub_pd(self.0[1], other.0[1]),
            ])
        }
    }

    #[inline(always)]
    fn reduce(self, modulus: Modulus<Self>) -> Self {
        Self([remainder(self.0[0], modulus), remainder(self.0[1], modulus)])
    }

    #[inline(always)]
    fn mul(self, factor: Self, modulus: Modulus<Self>) -> Self {
        Self([
            product(self.0[0], factor.0[0], modulus),
            product(self.0[1], factor.0[1], modulus),
        ])
    }

    #[inline(always)]
    fn transpose(rows: [Self; 8]) -> [Self; 8] {
        let mut columns = rows;
        for half in 0..2 {
            let (top, bottom) = (quarter(&rows[..4], half), quarter(&rows[4..], half));
            for i in 0..4 {
                columns[4 * half + i] = Self([top[i], bottom[i]]);
            }
        }
        columns
    }
}
