//! Products of Gaussian integers, of which a floating-point product needs only the high half.
//!
//! Karatsuba's method has no range of its own here: one complex transform does the work of three
//! real products, and wins before splitting would.

use super::rows::{self, BAND};
use super::signed::{Signed, View};
use super::{Backend, fourier, limbs};
use crate::prelude::*;
use core::hint::select_unpredictable;

/// The real and the imaginary part.
pub(crate) type Gaussian<'a> = [View<'a>; 2];

fn width(number: &Gaussian<'_>) -> usize {
    number[0].limbs.len().max(number[1].limbs.len())
}

/// A bound for the modulus of the error of [`high_product`] with `skip` > 0, in units of its last
/// limb, where the narrower factor has this many limbs.
///
/// A real product by `rows` is too low by less than e = n + 2, since a sum of parts may have n + 1
/// limbs. So the real part is off by less than e and the imaginary part by less than 2e: √5·e in
/// all. `fourier` is off by less than 2 in each part. Limbs too low to reach the last
/// column are dropped from each factor first, which costs less than √2·√2 for each.
///
/// Either constant is slack beside the other, since dropping limbs from both factors shortens them
/// and the longer sum only offsets other errors. So is most of the factor: in a band of `rows`, one
/// row of four leaves out as much as a unit.
pub(crate) fn high_product_error(narrower: usize) -> f64 {
    2.25 * (narrower as f64 + 2.0) + 4.0
}

/// x·y/2^(64·skip): exact for `skip` = 0, and else within [`high_product_error`]. The product of
/// real numbers is real.
pub(crate) fn high_product(x: Gaussian<'_>, y: Gaussian<'_>, skip: usize) -> [Signed; 2] {
    let (x_width, y_width) = (width(&x), width(&y));
    if x_width.min(y_width) == 0 || skip >= x_width + y_width {
        return Default::default();
    }
    let is_square = x[0].is(y[0]) && x[1].is(y[1]);
    let (x_dropped, y_dropped) = (skip.saturating_sub(y_width), skip.saturating_sub(x_width));
    let (x, y) = (
        [x[0].drop_low(x_dropped), x[1].drop_low(x_dropped)],
        [y[0].drop_low(y_dropped), y[1].drop_low(y_dropped)],
    );
    let (m, n) = (x_width - x_dropped, y_width - y_dropped);
    let skip = skip - x_dropped - y_dropped;

    let backend = Backend::current();
    // Whether the schoolbook method has as many products for each limb as in the upper half of a
    // square of this width.
    let reaches = |width: usize| {
        let [m, n, skip, width] = [m, n, skip, width].map(|count| count as u64);
        4 * m * n - 2 * skip * skip >= width * (m + n)
    };
    let real = |a: View<'_>, b: View<'_>| {
        let [product] = if a.limbs.is_empty() || b.limbs.is_empty() {
            Default::default()
        } else if reaches(backend.tuning.fourier[0]) {
            fourier::high_product(backend, [a], (!is_square).then_some([b]), skip)
        } else {
            [real_by_rows(backend, a, b, skip)]
        };
        product
    };
    if y[1].limbs.is_empty() {
        [real(x[0], y[0]), real(x[1], y[0])]
    } else if x[1].limbs.is_empty() {
        [real(x[0], y[0]), real(x[0], y[1])]
    } else if reaches(backend.tuning.fourier[1]) {
        fourier::high_product(backend, x, (!is_square).then_some(y), skip)
    } else {
        complex_by_rows(backend, x, (!is_square).then_some(y), skip)
    }
}

/// a·b, exactly.
pub(crate) fn product(a: View<'_>, b: View<'_>) -> Signed {
    let [product, _] = high_product([a, View::ZERO], [b, View::ZERO], 0);
    product
}

/// a·b, in quasi-linear time.
pub(crate) fn multiply(a: &BigInt, b: &BigInt) -> BigInt {
    /// Below this, converting the limbs costs more than the faster product saves.
    const BITS: u64 = 2048;
    if a.bits().min(b.bits()) < BITS {
        return a * b;
    }
    product(Signed::from(a).view(), Signed::from(b).view()).to_integer()
}

fn real_by_rows(backend: &Backend, a: View<'_>, b: View<'_>, skip: usize) -> Signed {
    let length = BAND + (a.limbs.len() + b.limbs.len()).saturating_sub(skip);
    // Not `vec!`: for a few limbs, allocators are slow to give zeros.
    let mut product: Vec<u64> = core::iter::repeat_n(0, length).collect();
    rows::high_product(backend, &mut product, a.limbs, b.limbs, skip);
    product.drain(..BAND);
    Signed::new(a.negative != b.negative, product)
}

/// The number as iᵏ·(a + ib) with a, b ≥ 0, which takes the signs out of the products.
fn first_quadrant<'a>([real, imaginary]: Gaussian<'a>) -> (usize, &'a [u64], &'a [u64]) {
    let is_odd = real.negative != imaginary.negative;
    let (a, b) = select_unpredictable(
        is_odd,
        (imaginary.limbs, real.limbs),
        (real.limbs, imaginary.limbs),
    );
    (
        2 * usize::from(imaginary.negative) + usize::from(is_odd),
        a,
        b,
    )
}

/// Writes a + b into `target`, which is a limb longer than either, and returns the limbs in use.
#[inline]
fn sum<'a>(target: &'a mut [u64], a: &[u64], b: &[u64]) -> &'a [u64] {
    let mut carry = 0;
    for (index, limb) in target.iter_mut().enumerate() {
        let wide = u128::from(*a.get(index).unwrap_or(&0))
            + u128::from(*b.get(index).unwrap_or(&0))
            + carry;
        (*limb, carry) = (wide as u64, wide >> 64);
    }
    let used = target.len() - usize::from(target[target.len() - 1] == 0);
    &target[..used]
}

/// The sum of the `added` numbers less the `subtracted` ones, all of one length, in one pass.
#[inline(always)]
fn combine<const A: usize, const S: usize>(added: [&[u64]; A], subtracted: [&[u64]; S]) -> Signed {
    let length = added[0].len();
    let (added, subtracted) = (
        added.map(|term| &term[..length]),
        subtracted.map(|term| &term[..length]),
    );
    let (mut limbs, mut sum) = (added[0].to_vec(), 0i128);
    for (index, limb) in limbs[..length].iter_mut().enumerate() {
        for term in added {
            sum += i128::from(term[index]);
        }
        for term in subtracted {
            sum -= i128::from(term[index]);
        }
        (*limb, sum) = (sum as u64, sum >> 64);
    }
    Signed::from_twos_complement(limbs)
}

/// Two real products for a square, where `y` is `None`, and else three or four.
fn complex_by_rows(
    backend: &Backend,
    x: Gaussian<'_>,
    y: Option<Gaussian<'_>>,
    skip: usize,
) -> [Signed; 2] {
    let other = y.unwrap_or(x);
    let ((x_turns, a, b), (y_turns, c, d)) = (first_quadrant(x), first_quadrant(other));
    let (m, n) = (width(&x), width(&other));
    // Sums of parts may be a limb longer. Their product is below 4·2^(64(m + n)), so the top limb
    // is free for a sign.
    let length = BAND + m + n + 2 - skip;
    let needed = 4 * length + m + n + 2;
    // On the stack, and in steps, because clearing it is a good part of a short product.
    let (mut small, mut medium, mut large);
    let scratch: &mut [u64] = if needed <= 72 {
        small = [0; 72];
        &mut small
    } else if needed <= 144 {
        medium = [0; 144];
        &mut medium
    } else {
        large = vec![0; needed];
        &mut large
    };
    let (products, sums) = scratch[..needed].split_at_mut(4 * length);
    let (left, right) = sums.split_at_mut(m + 1);
    let mut areas = products.chunks_exact_mut(length);
    let mut product = |a: &[u64], b: &[u64]| {
        let area = areas.next().unwrap_or_default();
        rows::high_product(backend, area, a, b, skip);
        &area[BAND..]
    };
    let is_less = |a: &[u64], b: &[u64]| {
        a.len()
            .cmp(&b.len())
            .then_with(|| limbs::compare(a, b))
            .is_lt()
    };
    let (mut real, mut imaginary, is_negative);
    if y.is_none() {
        is_negative = is_less(a, b);
        let (large, small) = select_unpredictable(is_negative, (b, a), (a, b));
        right[..m].copy_from_slice(large);
        limbs::subtract(right, small);
        real = Signed::new(false, product(sum(left, a, b), &right[..m]).to_vec());
        imaginary = combine([product(a, b); 2], []);
    } else {
        let (ac, bd) = (product(a, c), product(b, d));
        is_negative = is_less(ac, bd);
        let (large, small) = select_unpredictable(is_negative, (bd, ac), (ac, bd));
        real = combine([large], [small]);
        imaginary = if m.min(n) >= backend.tuning.three_products {
            combine([product(sum(left, a, b), sum(right, c, d))], [ac, bd])
        } else {
            combine([product(a, d), product(b, c)], [])
        };
    }
    let turns = (x_turns + y_turns) % 4;
    real.negate_if((turns >= 2) != is_negative);
    imaginary.negate_if(turns == 1 || turns == 2);
    if turns % 2 == 1 {
        [imaginary, real]
    } else {
        [real, imaginary]
    }
}
