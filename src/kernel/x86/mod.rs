//! Kernels for x86-64, each entered only after its features have been detected.

mod avx2;
mod avx512;
pub(super) mod ifma;

pub(super) use avx2::{is_available as has_avx2, run as run_avx2};
pub(super) use avx512::run as run_avx512;
use core::arch::x86_64::*;

cpufeatures::new!(carryless, "pclmulqdq");

/// Adds the carry-less product to `sum`, or returns false where the processor cannot.
pub(super) fn add_carryless_product(sum: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    #[target_feature(enable = "pclmulqdq")]
    fn by_columns(sum: &mut [u64], a: &[u64], b: &[u64]) {
        let mut total = _mm_setzero_si128();
        for (column, word) in sum[..a.len() + b.len()].iter_mut().enumerate() {
            for i in (column + 1).saturating_sub(b.len())..a.len().min(column + 1) {
                let (x, y) = (
                    _mm_cvtsi64_si128(a[i] as i64),
                    _mm_cvtsi64_si128(b[column - i] as i64),
                );
                total = _mm_xor_si128(total, _mm_clmulepi64_si128::<0>(x, y));
            }
            *word ^= _mm_cvtsi128_si64(total) as u64;
            total = _mm_srli_si128::<8>(total);
        }
    }
    let available = carryless::get();
    if available {
        // SAFETY: the one feature that the function needs has just been detected.
        unsafe { by_columns(sum, a, b) };
    }
    available
}
