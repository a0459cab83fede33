//! Products in F₂\[x\] with PCLMULQDQ, in O(n²).

use core::arch::x86_64::*;

#[target_feature(enable = "pclmulqdq")]
pub(super) fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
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
