//! What all evaluations at one precision share, and η on the fundamental domain.
//!
//! A point there is given by w = q^(1/48). With Euler's series E, η = w²·E(w⁴⁸).

use super::series::{Series, Sums};
use crate::controls::Controls;
use crate::float::polar::Polar;
use crate::float::{Ball, Precision, elementary};
use crate::prelude::*;

pub(crate) struct Constants {
    pub precision: Precision,
    pub controls: Controls,
    pub pi: Ball,
    pub(super) sqrt_two: Ball,
    /// The powers of ζ₉₆ in the first quadrant.
    roots_of_unity: Vec<Ball>,
    single: Series,
    pub(super) double: Series,
}

impl Constants {
    pub fn new(precision: Precision, controls: &Controls) -> Result<Self> {
        // The root of −z⁴⁸ = 1.
        let zeta = Ball::small(-1).inverse_root(48, Polar::root_of_unity(1.0, 96.0), precision)?;
        let mut roots_of_unity = vec![Ball::small(1)];
        for k in 1..24 {
            controls.check()?;
            let mirrored = |ball: &Ball| ball.clone().conj().times_i();
            roots_of_unity.push(if k <= 12 {
                roots_of_unity[k - 1].mul(&zeta, precision)
            } else {
                mirrored(&roots_of_unity[24 - k])
            });
        }
        Ok(Self {
            precision,
            controls: controls.silent(),
            pi: elementary::pi(precision.plus(64.0), controls)?,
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
        let sums = self.single.sums(&leading, 24, precision, &self.controls)?;
        let eta = |(sums, leading): (&Sums, &Ball)| {
            sums.even.add(&sums.odd, precision).mul(leading, precision)
        };
        Ok(sums.iter().zip(&leading).map(eta).collect())
    }

    pub fn eta(&self, w: Ball) -> Result<Ball> {
        Ok(self.etas(&[w])?.remove(0))
    }
}
