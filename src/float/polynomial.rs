//! Products of polynomials over balls through the transform. Constant terms come first.
//!
//! The coefficients are put on one scale and share one radius r. For f = f′ + e and g = g′ + e′,
//! fg − f′g′ = f·e′ + g′·e, so a coefficient of the product is off by ‖f‖₁·r′ + ‖g‖₁·r at most.

use super::ball::{Ball, Precision, units};
use super::magnitude::Magnitude;
use crate::kernel::packed::{Packing, ROUNDING_ERROR};
use crate::kernel::signed::{Signed, View};
use crate::kernel::spectrum::{Spectrum, Term};
use crate::prelude::*;

/// The exponent at which the largest coefficient has the full precision.
pub(super) fn natural_exponent(polynomial: &[Ball], precision: Precision) -> i64 {
    polynomial.iter().map(Ball::top).max().unwrap_or(0) - precision.limbs() as i64
}

/// A polynomial on a common scale, transformed.
pub(super) struct Transformed {
    real: Spectrum,
    imaginary: Option<Spectrum>,
    exponent: i64,
    norm: Magnitude,
    radius: Magnitude,
}

impl Transformed {
    /// `exponent` is no less than the natural one.
    pub fn new(polynomial: &[Ball], exponent: i64, packing: &Packing) -> Result<Self> {
        let transform = |part: fn(&Ball) -> &Signed| {
            let scaled: Vec<Signed> = polynomial
                .iter()
                .map(|ball| part(ball).view().shifted(ball.exponent - exponent))
                .collect();
            packing.transform(&scaled.iter().map(Signed::view).collect::<Vec<View<'_>>>())
        };
        let is_complex = polynomial.iter().any(|ball| ball.imaginary.width() > 0);
        Ok(Self {
            real: transform(|ball| &ball.real)?,
            imaginary: is_complex
                .then(|| transform(|ball| &ball.imaginary))
                .transpose()?,
            exponent,
            norm: polynomial.iter().map(Ball::bound).sum(),
            radius: polynomial
                .iter()
                .map(Ball::radius)
                .fold(Magnitude::ZERO, Magnitude::max)
                + units(2.0, exponent),
        })
    }
}

/// Σ f·g over pairs whose exponents have the same sum.
pub(super) fn sum_of_products(
    pairs: &[(&Transformed, &Transformed)],
    packing: &Packing,
    precision: Precision,
) -> Result<Vec<Ball>> {
    let skip = precision.limbs() - 1;
    let exponent = pairs[0].0.exponent + pairs[0].1.exponent + skip as i64;
    let mut radius = units(2.0 * ROUNDING_ERROR, exponent);
    let (mut real_terms, mut imaginary_terms) = (Vec::new(), Vec::new());
    for (f, g) in pairs {
        debug_assert_eq!(f.exponent + g.exponent + skip as i64, exponent);
        radius = radius + f.norm * g.radius + g.norm * f.radius;
        real_terms.push(Term::Plus(&f.real, &g.real));
        real_terms.extend(
            f.imaginary
                .iter()
                .zip(&g.imaginary)
                .map(|(a, b)| Term::Minus(a, b)),
        );
        imaginary_terms.extend(f.imaginary.iter().map(|a| Term::Plus(a, &g.real)));
        imaginary_terms.extend(g.imaginary.iter().map(|b| Term::Plus(&f.real, b)));
    }
    let real = packing.sum(&real_terms, skip)?;
    let imaginary = if imaginary_terms.is_empty() {
        Vec::new()
    } else {
        packing.sum(&imaginary_terms, skip)?
    };
    let imaginary = imaginary
        .into_iter()
        .chain(core::iter::repeat_with(Signed::default));
    Ok(real
        .into_iter()
        .zip(imaginary)
        .map(|(real, imaginary)| Ball {
            real,
            imaginary,
            exponent,
            radius,
        })
        .collect())
}
