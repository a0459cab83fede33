//! Division with remainder in F_q\[x\].

use super::polynomial::trimmed;
use super::{Element, Field, Polynomial};
use crate::prelude::*;

impl Field {
    /// The quotient and the remainder by a divisor that is not zero.
    pub fn poly_div_rem(
        &self,
        dividend: &[Element],
        divisor: &[Element],
    ) -> Result<(Polynomial, Polynomial)> {
        let (top, lower) = divisor
            .split_last()
            .ok_or(Error::internal("a division by the zero polynomial"))?;
        let degree = lower.len();
        let Some(count) = dividend
            .len()
            .checked_sub(degree)
            .filter(|&count| count > 0)
        else {
            return Ok((Vec::new(), dividend.to_vec()));
        };
        if count.min(degree) >= 6 * self.convolution_length() {
            let reciprocal = self.reciprocal(divisor, count)?;
            let quotient = self
                .poly_mul(&dividend[degree..], &reciprocal)?
                .split_off(count - 1);
            let remainder = self.poly_sub(dividend, &self.poly_mul(&quotient, divisor)?);
            return Ok((quotient, remainder));
        }
        let scale = (*top != self.one())
            .then(|| self.div(&self.one(), top))
            .transpose()?;
        let mut quotient = vec![self.zero(); count];
        for power in (0..count).rev() {
            self.controls.check()?;
            let known = self.dot(quotient[power + 1..].iter().zip(lower.iter().rev()));
            let rest = self.sub(&dividend[degree + power], &known);
            quotient[power] = scale
                .as_ref()
                .map(|scale| self.mul(&rest, scale))
                .unwrap_or(rest);
        }
        let coefficient = |power: usize| {
            self.controls.check().map(|()| {
                self.sub(
                    &dividend[power],
                    &self.product_coefficient(&quotient, lower, power),
                )
            })
        };
        let remainder = (0..degree).map(coefficient).collect::<Result<_>>()?;
        Ok((quotient, trimmed(remainder)))
    }

    pub fn poly_rem(&self, dividend: &[Element], divisor: &[Element]) -> Result<Polynomial> {
        Ok(self.poly_div_rem(dividend, divisor)?.1)
    }

    /// The `count` > 0 coefficients of ⌊x^(deg f + count − 1)/f⌋, by Newton's iteration on the
    /// reversed polynomial.
    pub(super) fn reciprocal(&self, f: &[Element], count: usize) -> Result<Polynomial> {
        let reversed: Polynomial = f.iter().rev().take(count).cloned().collect();
        let mut inverse = vec![self.div(&self.one(), &reversed[0])?];
        for halvings in (0..count.next_power_of_two().ilog2()).rev() {
            let (known, target) = (inverse.len(), count.div_ceil(1 << halvings));
            let mut product = self.poly_mul(&reversed[..target.min(reversed.len())], &inverse)?;
            product.resize(target, self.zero());
            let mut correction = self.poly_mul(&product[known..], &inverse)?;
            correction.resize(target - known, self.zero());
            inverse.extend(correction.iter().map(|coefficient| self.neg(coefficient)));
        }
        inverse.reverse();
        Ok(inverse)
    }
}
