//! What all evaluations at one precision share, and the functions on the fundamental domain.
//!
//! A point there is given by w = q^(1/48). With x = w²⁴ and Euler's series E:
//! η = w²·E(x²), f = E(−x)/(w·E(x²)), f₁ = E(x)/(w·E(x²)) and f₂ = √2·w²·E(x⁴)/E(x²).

use super::series::Series;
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

    /// base²⁴, which enters the series with an absolute error only.
    fn nome(&self, base: &Ball) -> Ball {
        base.pow(24, self.precision.plus(24.0 * base.bound().log2()))
    }

    pub fn eta(&self, w: &Ball) -> Result<Ball> {
        let precision = self.precision;
        let leading = w.square(precision);
        let sums = self
            .single
            .sum(self.nome(&leading), precision, &self.monitor)?;
        Ok(sums.even.add(&sums.odd, precision).mul(&leading, precision))
    }

    /// One of Weber's functions, or its reciprocal.
    pub fn weber(&self, w: &Ball, which: Weber, reciprocal: bool) -> Result<Ball> {
        let precision = self.precision;
        let base = if which == Weber::F2 {
            w.square(precision)
        } else {
            w.clone()
        };
        let mut sums = self
            .double
            .sum(self.nome(&base), precision, &self.monitor)?;
        sums.even
            .accumulate(&sums.odd, which == Weber::F, precision);
        let mut doubled = sums.doubled.mul(&base, precision);
        if which == Weber::F2 {
            doubled = doubled.mul(&self.sqrt_two, precision);
        }
        if reciprocal == (which == Weber::F2) {
            sums.even.div(&doubled, precision)
        } else {
            doubled.div(&sums.even, precision)
        }
    }

    /// f, f₁ and f₂ from one series; their product is √2.
    pub fn all_weber(&self, w: &Ball) -> Result<[Ball; 3]> {
        let precision = self.precision;
        let sums = self.double.sum(self.nome(w), precision, &self.monitor)?;
        let inverse = sums.doubled.mul(w, precision).recip(precision)?;
        let f = sums.even.sub(&sums.odd, precision).mul(&inverse, precision);
        let f1 = sums.even.add(&sums.odd, precision).mul(&inverse, precision);
        let f2 = self.sqrt_two.div(&f.mul(&f1, precision), precision)?;
        Ok([f, f1, f2])
    }
}
