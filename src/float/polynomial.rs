//! Products of polynomials over balls through the transform. Constant terms come first.
//!
//! The coefficients are put on one scale and share one radius r. For f = f′ + e and g = g′ + e′,
//! fg − f′g′ = f·e′ + g′·e, so a coefficient of the product is off by ‖f‖₁·r′ + ‖g‖₁·r at most.

use super::ball::{Ball, Precision, units};
use super::magnitude::Magnitude;
use crate::kernel::fourier::{Kronecker, ROUNDING_ERROR, Shape};
use crate::kernel::signed::Signed;
use crate::kernel::{Aligned, Backend};
use crate::parallel;
use crate::prelude::*;
use crate::progress::Monitor;
use core::f64::consts::SQRT_2;

/// The limbs of a product that take some 20 µs to read, and so pay for another thread.
const SHARED_LIMBS: usize = 1 << 12;

/// The layout for sums of products of one length.
pub(super) struct Products {
    kronecker: Kronecker,
    length: usize,
    precision: Precision,
}

/// A polynomial on a common scale, transformed.
pub(super) struct Transformed {
    spectrum: Aligned,
    pub exponent: i64,
    norm: Magnitude,
    radius: Magnitude,
}

impl Products {
    /// For sums of `terms` products with `length` coefficients.
    pub fn new(
        length: usize,
        terms: usize,
        is_complex: bool,
        precision: Precision,
        monitor: &Monitor,
    ) -> Self {
        let bits = [64 * precision.limbs() as u64; 2];
        let shape = Shape {
            length,
            bits,
            terms,
            is_complex,
        };
        Self {
            kronecker: Kronecker::new(shape, Backend::current(), monitor),
            length,
            precision,
        }
    }

    /// The exponent at which the largest coefficient has the full precision.
    pub fn natural_exponent(&self, polynomial: &[Ball]) -> i64 {
        polynomial.iter().map(Ball::top).max().unwrap_or(0) - self.precision.limbs() as i64
    }

    /// `exponent` is no less than the natural one.
    pub fn transform(&self, polynomial: &[Ball], exponent: i64) -> Result<Transformed> {
        debug_assert!(exponent >= self.natural_exponent(polynomial));
        let scaled: Vec<[Signed; 2]> = polynomial
            .iter()
            .map(|ball| {
                ball.parts()
                    .map(|part| part.shifted(ball.exponent - exponent))
            })
            .collect();
        let widest = polynomial
            .iter()
            .map(Ball::radius)
            .fold(Magnitude::ZERO, Magnitude::max);
        Ok(Transformed {
            spectrum: self
                .kronecker
                .forward(scaled.len(), |index, part| scaled[index][part].view())?,
            exponent,
            norm: polynomial.iter().map(Ball::bound).sum(),
            radius: widest + units(SQRT_2, exponent),
        })
    }

    /// Σ f·g over pairs whose exponents have the same sum.
    pub fn sum(&self, pairs: &[(&Transformed, &Transformed)]) -> Result<Vec<Ball>> {
        let skip = self.precision.limbs() - 1;
        let exponent = pairs[0].0.exponent + pairs[0].1.exponent + skip as i64;
        let mut radius = units(SQRT_2 * ROUNDING_ERROR, exponent);
        for (f, g) in pairs {
            debug_assert_eq!(f.exponent + g.exponent + skip as i64, exponent);
            radius = radius + f.norm * g.radius + g.norm * f.radius;
        }
        let terms: Vec<_> = pairs
            .iter()
            .map(|(f, g)| [Some(&f.spectrum[..]), Some(&g.spectrum[..])])
            .collect();
        let columns = self.kronecker.inverse(None, &terms)?;
        Ok(parallel::map(
            self.length * skip >= SHARED_LIMBS,
            self.length,
            |index| {
                let [real, imaginary] =
                    [0, 1].map(|part| self.kronecker.read(&columns, index, part, skip));
                Ball {
                    real,
                    imaginary,
                    exponent,
                    radius,
                }
            },
        ))
    }
}
