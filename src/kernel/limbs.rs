//! Natural numbers as little-endian slices of 64-bit limbs, on every target.

use crate::prelude::*;
use core::cmp::Ordering;
use smallvec::SmallVec;

/// A fixed-width number that needs no allocation up to 512 bits.
pub(crate) type Limbs = SmallVec<[u64; 8]>;

/// `a·b + c + d` as (low, high), which cannot overflow.
#[inline(always)]
pub(crate) fn multiply_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    // WebAssembly has no wide product, and calls a general 128-bit routine for one.
    if cfg!(target_arch = "wasm32") {
        let halves = |word: u64| (word & 0xffff_ffff, word >> 32);
        let [(a0, a1), (b0, b1), (c0, c1), (d0, d1)] = [a, b, c, d].map(halves);
        let (low, carry) = halves(a0 * b0 + c0 + d0);
        let (partial, first) = halves(a1 * b0 + c1 + carry);
        let (middle, second) = halves(a0 * b1 + d1 + partial);
        return (middle << 32 | low, a1 * b1 + first + second);
    }
    let wide = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
    (wide as u64, (wide >> 64) as u64)
}

/// Applies an addition or subtraction with carry along `target`, which is no shorter than `other`.
#[inline(always)]
fn carry_chain(
    target: &mut [u64],
    other: &[u64],
    operation: impl Fn(u64, u64) -> (u64, bool),
) -> bool {
    let (low, high) = target.split_at_mut(other.len());
    let mut carry = false;
    let mut run = |limbs: &mut [u64], others: &[u64]| {
        for (limb, &other) in limbs.iter_mut().zip(others) {
            let (partial, first) = operation(*limb, other);
            let (total, second) = operation(partial, u64::from(carry));
            (*limb, carry) = (total, first | second);
        }
    };
    // Within a block of fixed length the carry stays in the processor's flag.
    let ((blocks, rest), (other_blocks, other_rest)) =
        (low.as_chunks_mut::<4>(), other.as_chunks::<4>());
    blocks
        .iter_mut()
        .zip(other_blocks)
        .for_each(|(block, other)| run(block, other));
    run(rest, other_rest);
    for limb in high {
        if !carry {
            break;
        }
        (*limb, carry) = operation(*limb, 1);
    }
    carry
}

/// Adds `addend`, which is no longer than `sum`, and returns the carry.
#[inline(always)]
pub(crate) fn add(sum: &mut [u64], addend: &[u64]) -> bool {
    carry_chain(sum, addend, u64::overflowing_add)
}

/// Subtracts `subtrahend`, which is no longer than `difference`, and returns the borrow.
#[inline(always)]
pub(crate) fn subtract(difference: &mut [u64], subtrahend: &[u64]) -> bool {
    carry_chain(difference, subtrahend, u64::overflowing_sub)
}

/// Negates in two's complement.
pub(crate) fn negate(number: &mut [u64]) {
    let mut carry = true;
    for limb in number {
        (*limb, carry) = (!*limb).overflowing_add(u64::from(carry));
    }
}

/// Adds `row·factor` to `sum`, of the same length, and returns the limb that is carried out.
#[inline(always)]
pub(crate) fn add_multiple(sum: &mut [u64], row: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (limb, &other) in sum.iter_mut().zip(row) {
        (*limb, carry) = multiply_add(other, factor, *limb, carry);
    }
    carry
}

/// Subtracts `row·factor` from `difference`, of the same length, and returns what is borrowed.
#[inline(always)]
pub(crate) fn subtract_multiple(difference: &mut [u64], row: &[u64], factor: u64) -> u64 {
    let mut borrow = 0;
    for (limb, &other) in difference.iter_mut().zip(row) {
        let (low, high) = multiply_add(other, factor, borrow, 0);
        (*limb, borrow) = (limb.wrapping_sub(low), high + u64::from(*limb < low));
    }
    borrow
}

/// Divides in place and returns the remainder. One reciprocal replaces the divisions (Möller and
/// Granlund, *Improved division by invariant integers*, Algorithm 4).
pub(crate) fn divide(number: &mut [u64], divisor: u64) -> u64 {
    let shift = divisor.leading_zeros();
    let divisor = divisor << shift;
    let reciprocal =
        ((u128::from(!divisor) << 64 | u128::from(u64::MAX)) / u128::from(divisor)) as u64;
    // The remainder is scaled like the divisor.
    let mut remainder = 0;
    for limb in number.iter_mut().rev() {
        let (high, low) = (remainder | *limb >> 1 >> (63 - shift), *limb << shift);
        let (fraction, excess) = multiply_add(reciprocal, high, low, 0);
        let mut quotient = excess.wrapping_add(high).wrapping_add(1);
        remainder = low.wrapping_sub(quotient.wrapping_mul(divisor));
        let too_large = u64::from(remainder > fraction).wrapping_neg();
        quotient = quotient.wrapping_add(too_large);
        remainder = remainder.wrapping_add(too_large & divisor);
        if remainder >= divisor {
            (quotient, remainder) = (quotient + 1, remainder - divisor);
        }
        *limb = quotient;
    }
    remainder >> shift
}

/// Without the zero limbs at the top.
#[inline]
pub(crate) fn trimmed(number: &[u64]) -> &[u64] {
    &number[..number
        .iter()
        .rposition(|&limb| limb != 0)
        .map_or(0, |top| top + 1)]
}

/// Compares numbers of the same length.
#[inline(always)]
pub(crate) fn compare(left: &[u64], right: &[u64]) -> Ordering {
    left.iter().rev().cmp(right.iter().rev())
}

#[inline]
pub(crate) fn is_zero(number: &[u64]) -> bool {
    number.iter().all(|&limb| limb == 0)
}

/// The 64 bits from bit `start` on; zeros stand beyond the end.
#[inline(always)]
pub(crate) fn bits_at(number: &[u64], start: usize) -> u64 {
    let (low, high) = match number.get(start / 64..) {
        Some(&[low, high, ..]) => (low, high),
        Some(&[low]) => (low, 0),
        _ => (0, 0),
    };
    low >> (start % 64) | high << 1 << (63 - start % 64)
}

/// The low `width` limbs of `number`.
pub(crate) fn from_integer(number: &BigUint, width: usize) -> Limbs {
    number
        .iter_u64_digits()
        .chain(core::iter::repeat(0))
        .take(width)
        .collect()
}

pub(crate) fn to_integer(number: &[u64]) -> BigUint {
    BigUint::new(
        number
            .iter()
            .flat_map(|&limb| [limb as u32, (limb >> 32) as u32])
            .collect(),
    )
}

/// Runs `$body` with `$n` bound to a width, as a constant where the width is small, so that the
/// compiler unrolls the loops of the `#[inline(always)]` kernels in it.
macro_rules! with_width {
    ($width:expr, |$n:ident| $body:expr) => {
        $crate::kernel::limbs::with_width!($width, |$n| $body, 1 2 3 4 5 6 7 8)
    };
    ($width:expr, |$n:ident| $body:expr, $($small:literal)*) => {
        match $width {
            $($small => {
                let $n: usize = $small;
                $body
            })*
            $n => $body,
        }
    };
}
pub(crate) use with_width;
