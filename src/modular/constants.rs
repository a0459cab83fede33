//! What all evaluations at one precision share, and the functions on the fundamental domain.
//!
//! A point there is given by w = q^(1/48). With x = w²⁴ and Euler's series E:
//! η = w²·E(x²), f = E(−x)/(w·E(x²)), f₁ = E(x)/(w·E(x²)) and f₂ = √2·w²·E(x⁴)/E(x²).

use super::series::{Series, Sums};
use super::weber::Weber;
use crate::float::polar::Polar;
use crate::float::{Ball, Precision, elementary};
use crate::prelude::*;
use crate::progress::Monitor;

pub(crate) struct Constants {
    pub precision: Precision,
    pub monitor: Monitor,
    pub pi: Ball,
    sqrt_two: Ball,
    /// The powers of ζ₉₆ in the first quadrant.
    roots_of_unity: Vec<Ball>,
    single: Series,
    double: Series,
}

impl Constants {
    pub fn new(precision: Precision, monitor: &Monitor) -> Result<Self> {
        // The root of −z⁴⁸ = 1.
        let zeta = Ball::small(-1).inverse_root(48, Polar::root_of_unity(1.0, 96.0), precision)?;
        let mut roots_of_unity = vec![Ball::small(1)];
        for k in 1..24 {
            monitor.check()?;
            let mirrored = |ball: &Ball| ball.clone().conj().times_i();
            roots_of_unity.push(if k <= 12 {
                roots_of_unity[k - 1].mul(&zeta, precision)
            } else {
                mirrored(&roots_of_unity[24 - k])
            });
        }
        Ok(Self {
            precision,
            monitor: monitor.silent(),
            pi: elementary::pi(precision.plus(64.0), monitor)?,
            sqrt_two: roots_of_unity[12].clone().real_part().scaled(2),
            roots_of_unity,
            single: Series::new(false, precision),
            double: Series::new(true, precision),
        })
    }

    /// value·ζ₉₆^exponent.
    pub fn rotate(&self, value: &Ball, exponent: i128) -> Ball {
        let exponent = exponent.rem_euclid(96) as usize;
        let turned = match exponent % 24 {
            0 => value.clone(),
            rest => value.mul(&self.roots_of_unity[rest], self.precision),
        };
        (0..exponent / 24).fold(turned, |ball, _| ball.times_i())
    }

    /// value·ζ₉₆^turns·√2^root_two, in one product, since √2 is (1 + i)/ζ₈.
    pub fn rescale(&self, value: &Ball, turns: i128, root_two: i64) -> Ball {
        let turned = if root_two % 2 == 0 {
            self.rotate(value, turns)
        } else {
            let turned = self.rotate(value, turns - 12);
            turned.clone().times_i().add(&turned, self.precision)
        };
        turned.shifted(root_two.div_euclid(2))
    }

    /// η at a batch of nomes of about the same size.
    pub fn etas(&self, nomes: &[Ball]) -> Result<Vec<Ball>> {
        let precision = self.precision;
        let leading: Vec<Ball> = nomes.iter().map(|w| w.square(precision)).collect();
        let sums = self.single.sums(&leading, 24, precision, &self.monitor)?;
        let eta = |(sums, leading): (&Sums, &Ball)| {
            sums.even.add(&sums.odd, precision).mul(leading, precision)
        };
        Ok(sums.iter().zip(&leading).map(eta).collect())
    }

    pub fn eta(&self, w: Ball) -> Result<Ball> {
        Ok(self.etas(&[w])?.remove(0))
    }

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
            .sums(&bases, 24, self.precision, &self.monitor)?;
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
