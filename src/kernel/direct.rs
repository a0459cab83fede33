//! The schoolbook product on digits in doubles, in O(n²), for targets without a wide product.
//!
//! Nothing carries until the end, and the three products of a complex one share their digits.

use super::digits::{self, COLUMN_BITS, Columns};
use super::signed::{Signed, View};
use super::simd::{Doubles, Kernel};
use super::{Backend, arch};
use crate::prelude::*;

/// The vectors of columns that are summed together.
const SUMS: usize = 4;
/// The zeros around the long factor: the columns of a block on the widest vectors.
const MARGIN: usize = SUMS * if cfg!(target_arch = "x86_64") { 4 } else { 2 };

/// x·y/2^(64·skip) for numbers of `P` parts, each part with the error of [`Columns::join`].
pub(super) fn high_product<const P: usize>(
    backend: &Backend,
    x: [View<'_>; P],
    y: [View<'_>; P],
    skip: usize,
) -> [Signed; P] {
    let bits_of = |parts: &[View<'_>]| parts.iter().fold(0, |most, part| part.bits().max(most));
    let (x_bits, y_bits) = (bits_of(&x), bits_of(&y));
    let (factors, sizes) = if x_bits <= y_bits {
        ([x, y], [x_bits, y_bits])
    } else {
        ([y, x], [y_bits, x_bits])
    };
    // A column is a sum of P·rows products of digits. That of (a + b)(c + d) is at most twice as
    // large, and with it every partial sum is an integer below 2⁵³.
    let mut bits = 24;
    while ((P * digits::count(sizes[0], bits)) as u64) << (2 * bits - 2) >= 1 << COLUMN_BITS {
        bits -= 1;
    }
    let [rows, long] = sizes.map(|size| digits::count(size, bits));
    let (padded, columns) = (long + 2 * MARGIN, rows + long - 1);
    let first = digits::first_column(skip, bits).min(columns);

    // For each part, and for the sum of both: the short factor, the long one and their product.
    let stride = rows + padded + (columns - first) + MARGIN;
    let mut buffer = vec![0.0; (2 * P - 1) * stride];
    for (part, area) in buffer.chunks_exact_mut(stride).take(P).enumerate() {
        digits::split::<2>(backend, area, factors[0][part], bits);
        digits::split::<2>(backend, &mut area[rows + MARGIN..], factors[1][part], bits);
    }
    let (real, others) = buffer.split_at_mut(stride);
    let (imaginary, both) = others.split_at_mut((P - 1) * stride);
    for ((sum, a), b) in both.iter_mut().zip(&real[..rows + padded]).zip(&*imaginary) {
        *sum = a + b;
    }
    let factors = rows + padded;
    for area in [&mut *real, imaginary, both].into_iter().take(2 * P - 1) {
        let (short, rest) = area.split_at_mut(rows);
        let (long, product) = rest.split_at_mut(padded);
        arch::run(
            backend,
            Convolve {
                product,
                short,
                long,
                first,
                columns,
            },
        );
    }
    for ((ac, bd), cross) in real
        .iter_mut()
        .zip(&*imaginary)
        .zip(&mut *both)
        .skip(factors)
    {
        (*ac, *cross) = (*ac - bd, *cross - (*ac + bd));
    }
    core::array::from_fn(|part| {
        let values = &[&*real, &*both][part][factors..][..columns - first];
        Columns::<2> {
            values,
            first,
            scale: 1.0,
            bits,
        }
        .to_signed(backend, skip)
    })
}

struct Convolve<'a> {
    product: &'a mut [f64],
    short: &'a [f64],
    /// With its margins.
    long: &'a [f64],
    first: usize,
    columns: usize,
}

impl Kernel for Convolve<'_> {
    #[inline(always)]
    fn run<const W: usize, V: Doubles<W>>(self) {
        let (block, length) = (SUMS * W, self.long.len() - 2 * MARGIN);
        let mut column = self.first;
        while column < self.columns {
            let rows = (column + 1).saturating_sub(length)..self.short.len().min(column + block);
            let windows = self.long[MARGIN + column + 1 - rows.end..].windows(block);
            let mut sums = [V::splat(0.0); SUMS];
            for (&digit, window) in self.short[rows].iter().rev().zip(windows) {
                let (digit, window) = (V::splat(digit), window.as_chunks::<W>().0);
                for i in 0..SUMS {
                    sums[i] = sums[i].add_product(digit, V::load(&window[i]));
                }
            }
            let target = self.product[column - self.first..][..block]
                .as_chunks_mut::<W>()
                .0;
            for i in 0..SUMS {
                target[i] = sums[i].store();
            }
            column += block;
        }
    }
}
