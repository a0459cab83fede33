//! Products of medium length in radix 2⁵² with AVX-512 IFMA, in O(n²). The portable twin is
//! `rows`.

use crate::kernel::limbs;
use crate::prelude::*;
use core::arch::x86_64::*;

/// Below this range changing the radix costs too much. Its end keeps a column, the sum of two
/// halves of each product, below 2⁶³.
pub(super) const SHORTER_LIMBS: core::ops::Range<usize> = 16..512;
/// The columns that are summed together, in four registers.
const BLOCK: usize = 32;
/// Thirteen limbs are sixteen digits.
const GROUP_LIMBS: usize = 13;
const GROUP_DIGITS: usize = 16;
const MASK: u64 = (1 << 52) - 1;

#[target_feature(enable = "avx512f")]
fn load(words: &[u64; 8]) -> __m512i {
    // SAFETY: the reference covers the 64 bytes, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(words.as_ptr().cast()) }
}

#[target_feature(enable = "avx512f")]
fn store(vector: __m512i) -> [u64; 8] {
    // SAFETY: the types have the same size, and every bit pattern is valid in either.
    unsafe { core::mem::transmute::<__m512i, [u64; 8]>(vector) }
}

/// Appends the digits of `number`, and zeros up to a whole group.
#[target_feature(enable = "avx512f")]
fn push_digits(digits: &mut Vec<u64>, number: &[u64]) {
    for chunk in number.chunks(GROUP_LIMBS) {
        let present = (1u16 << chunk.len()) - 1;
        // SAFETY: the masks select only limbs of the chunk, and other lanes are not accessed.
        let (low, high) = unsafe {
            (
                _mm512_maskz_loadu_epi64(present as u8, chunk.as_ptr().cast()),
                _mm512_maskz_loadu_epi64(
                    (present >> 8) as u8,
                    chunk.as_ptr().wrapping_add(8).cast(),
                ),
            )
        };
        for first in [0, 8] {
            let start = load(&core::array::from_fn(|lane| 52 * (first + lane as u64)));
            let (limb, shift) = (
                _mm512_srli_epi64::<6>(start),
                _mm512_and_si512(start, _mm512_set1_epi64(63)),
            );
            let here = _mm512_permutex2var_epi64(low, limb, high);
            let next =
                _mm512_permutex2var_epi64(low, _mm512_add_epi64(limb, _mm512_set1_epi64(1)), high);
            let next = _mm512_sllv_epi64(next, _mm512_sub_epi64(_mm512_set1_epi64(64), shift));
            let digit = _mm512_or_si512(_mm512_srlv_epi64(here, shift), next);
            digits.extend_from_slice(&store(_mm512_and_si512(
                digit,
                _mm512_set1_epi64(MASK as i64),
            )));
        }
    }
}

#[target_feature(enable = "avx512f,avx512ifma")]
pub(super) fn multiply(short: &[u64], long: &[u64], skip: usize) -> Vec<u64> {
    let (m, n) = (
        (64 * short.len()).div_ceil(52),
        (64 * long.len()).div_ceil(52),
    );
    // The columns below sum to less than 2¹¹·2^(52·first + 52), which is under one unit.
    let first = (64 * skip).saturating_sub(63) / 52;
    let mut buffer = Vec::with_capacity(2 * (m + n) - first + 5 * BLOCK);
    push_digits(&mut buffer, short);
    let padded_long = buffer.len();
    buffer.extend_from_slice(&[0; BLOCK]);
    push_digits(&mut buffer, long);
    buffer.extend_from_slice(&[0; BLOCK]);
    let columns = buffer.len();

    let zero = _mm512_setzero_si512();
    let mut previous_high = zero;
    for column in (first..m + n).step_by(BLOCK) {
        let rows = (column + 1).saturating_sub(n)..m.min(column + BLOCK);
        let windows = buffer[padded_long..columns][column + BLOCK + 1 - rows.end..].windows(BLOCK);
        let (mut low, mut high) = ([zero; 4], [zero; 4]);
        for (&digit, window) in buffer[rows].iter().rev().zip(windows) {
            let digit = _mm512_set1_epi64(digit as i64);
            for (i, words) in window.as_chunks::<8>().0.iter().enumerate() {
                low[i] = _mm512_madd52lo_epu64(low[i], digit, load(words));
                high[i] = _mm512_madd52hi_epu64(high[i], digit, load(words));
            }
        }
        for i in 0..4 {
            let carried = _mm512_alignr_epi64::<7>(high[i], previous_high);
            buffer.extend_from_slice(&store(_mm512_add_epi64(low[i], carried)));
            previous_high = high[i];
        }
    }

    // Carry, and pack each group of digits into limbs over the digits of the factors.
    let (packed, sums) = buffer.split_at_mut(columns);
    let mut carry = 0;
    let groups = sums
        .as_chunks::<GROUP_DIGITS>()
        .0
        .iter()
        .take((m + n - first).div_ceil(GROUP_DIGITS));
    let used = groups.len() * GROUP_LIMBS;
    for (group, target) in groups.zip(packed.as_chunks_mut::<GROUP_LIMBS>().0) {
        let mut words = [0; GROUP_LIMBS];
        for (index, &sum) in group.iter().enumerate() {
            let (digit, limb, shift) = ((sum + carry) & MASK, 52 * index / 64, 52 * index % 64);
            carry = (sum + carry) >> 52;
            words[limb] |= digit << shift;
            if shift > 12 {
                words[limb + 1] = digit >> (64 - shift);
            }
        }
        *target = words;
    }
    let (offset, length) = (64 * skip - 52 * first, short.len() + long.len() - skip);
    packed[used] = 0;
    let mut product = Vec::with_capacity(length + 1);
    let pairs = packed[offset / 64..].windows(2).take(length);
    product.extend(pairs.map(|pair| limbs::bits_at(pair, offset % 64)));
    product
}
