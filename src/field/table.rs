//! Products modulo a polynomial f of small degree n, by a table of xⁿ, xⁿ⁺¹, … modulo f.
//!
//! Each coefficient of the result is one sum with one reduction, and a square takes 1.5n² products.
//! Polynomials are rows of limbs here, which two cores pass between them in a few cache lines.

use super::{Element, Field};
use crate::controls::parallel;
use crate::prelude::*;

pub(super) struct Table<'a> {
    field: &'a Field,
    degree: usize,
    /// For each power below n, its coefficients in xⁿ to x²ⁿ⁻¹.
    columns: Vec<u64>,
}

impl Field {
    /// Whether a product modulo a polynomial of this degree takes some 10 µs, and so pays for
    /// forking twice.
    pub(super) fn is_heavy_quotient(&self, degree: usize) -> bool {
        degree.saturating_mul(self.width) >= 80
    }
}

impl<'a> Table<'a> {
    /// `modulus` is monic and not constant.
    pub fn new(field: &'a Field, modulus: &[Element]) -> Result<Self> {
        let (degree, width) = (modulus.len() - 1, field.width);
        let mut power = vec![field.zero(); degree];
        power[degree - 1] = field.one();
        let mut columns = vec![0; degree * degree * width];
        for row in 0..degree {
            field.controls.check()?;
            let overflow = core::mem::replace(&mut power[degree - 1], field.zero());
            power.rotate_right(1);
            for (column, (coefficient, own)) in power.iter_mut().zip(modulus).enumerate() {
                field.sub_assign(coefficient, &field.mul(&overflow, own));
                columns[(column * degree + row) * width..][..width].copy_from_slice(coefficient);
            }
        }
        Ok(Self {
            field,
            degree,
            columns,
        })
    }

    /// The n coefficients of a·b, or of x·a·b, for up to n coefficients in each factor.
    pub fn mul(&self, a: &[u64], b: &[u64], times_x: bool) -> Vec<u64> {
        let (field, degree, width) = (self.field, self.degree, self.field.width);
        let (m, n, is_square) = (a.len() / width, b.len() / width, core::ptr::eq(a, b));
        // A square takes each pair once, against the doubles.
        let mut doubles = Vec::new();
        if is_square {
            doubles.extend_from_slice(a);
            field.add_rows(&mut doubles, a);
        }
        let pairs = |power: usize| {
            // One more than the power in a·b.
            let count = power + usize::from(!times_x);
            let end = m.min(if is_square { count.div_ceil(2) } else { count });
            let doubles = &doubles[..];
            (count.saturating_sub(n)..end).map(move |i| {
                let left = if is_square && 2 * i + 1 < count {
                    doubles
                } else {
                    a
                };
                (
                    &left[i * width..][..width],
                    &b[(count - 1 - i) * width..][..width],
                )
            })
        };
        let excess = (m + n + usize::from(times_x)).saturating_sub(degree + 1);
        let high = self.fill(excess, excess.div_ceil(3), |index| {
            field.dot(pairs(degree + index))
        });
        self.fill(degree, degree.div_ceil(2), |power| {
            let column = self.columns[power * degree * width..].chunks_exact(width);
            field.dot(pairs(power).chain(high.chunks_exact(width).zip(column)))
        })
    }

    /// A row of `count` elements, of which the `first` are half of the work.
    fn fill(
        &self,
        count: usize,
        first: usize,
        element: impl Fn(usize) -> Element + Sync,
    ) -> Vec<u64> {
        let width = self.field.width;
        let mut row = vec![0; count * width];
        let (low, high) = row.split_at_mut(first * width);
        let write = |start: usize, part: &mut [u64]| {
            for (index, target) in (start..).zip(part.chunks_exact_mut(width)) {
                target.copy_from_slice(&element(index));
            }
        };
        parallel::join(
            self.field.is_heavy_quotient(self.degree),
            || write(0, low),
            || write(first, high),
        );
        row
    }
}
