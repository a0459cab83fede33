//! Weber's functions on the fundamental domain, from their series.
//!
//! With w = q^(1/48), x = w²⁴ and Euler's series E: f = E(−x)/(w·E(x²)), f₁ = E(x)/(w·E(x²)) and
//! f₂ = √2·w²·E(x⁴)/E(x²).

use super::constants::Constants;
use super::series::Sums;
use super::weber::Weber;
use crate::float::Ball;
use crate::prelude::*;

impl Constants {
    /// Sums the series of one of Weber's functions, at each of a batch of nomes.
    pub fn expansions(
        &self,
        nomes: impl IntoIterator<Item = (Ball, Weber)>,
    ) -> Result<Vec<Expansion>> {
        let base = |(w, which): (Ball, Weber)| match which {
            Weber::F2 => (w.square(self.precision), true),
            _ => (w, false),
        };
        let (bases, kinds): (Vec<Ball>, Vec<bool>) = nomes.into_iter().map(base).unzip();
        let sums = self
            .double
            .sums(&bases, 24, self.precision, &self.controls)?;
        let expansion = |((base, is_of_f2), sums)| Expansion {
            base,
            is_of_f2,
            sums,
        };
        Ok(bases
            .into_iter()
            .zip(kinds)
            .zip(sums)
            .map(expansion)
            .collect())
    }

    pub fn expansion(&self, w: Ball, which: Weber) -> Result<Expansion> {
        Ok(self.expansions([(w, which)])?.remove(0))
    }
}

/// Euler's series at one point: at x² for f₂ alone, or at x for all three functions.
pub(crate) struct Expansion {
    /// The 24th root of the series' argument.
    base: Ball,
    is_of_f2: bool,
    sums: Sums,
}

impl Expansion {
    /// The function that it was made for, or its reciprocal.
    pub fn weber(&self, which: Weber, reciprocal: bool, constants: &Constants) -> Result<Ball> {
        debug_assert_eq!(self.is_of_f2, which == Weber::F2);
        let precision = constants.precision;
        let mut single = self.sums.even.clone();
        single.accumulate(&self.sums.odd, which == Weber::F, precision);
        let mut doubled = self.sums.doubled.mul(&self.base, precision);
        if self.is_of_f2 {
            doubled = doubled.mul(&constants.sqrt_two, precision);
        }
        if reciprocal == self.is_of_f2 {
            single.div(&doubled, precision)
        } else {
            doubled.div(&single, precision)
        }
    }

    /// f, f₁ and f₂, whose product is √2.
    pub fn all_weber(&self, constants: &Constants) -> Result<[Ball; 3]> {
        debug_assert!(!self.is_of_f2);
        let (precision, sums) = (constants.precision, &self.sums);
        let inverse = sums.doubled.mul(&self.base, precision).recip(precision)?;
        let f = sums.even.sub(&sums.odd, precision).mul(&inverse, precision);
        let f1 = sums.even.add(&sums.odd, precision).mul(&inverse, precision);
        let f2 = constants.sqrt_two.div(&f.mul(&f1, precision), precision)?;
        Ok([f, f1, f2])
    }
}
