//! Rough complex numbers without overflow. They start iterations and choose precisions, and carry
//! no error bound.

use core::f64::consts::TAU;
use core::ops::{Div, Mul};

/// 2^log2·e^(i·angle). The angle is not reduced, so a power keeps track of its branch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polar {
    pub log2: f64,
    pub angle: f64,
}

impl Polar {
    pub fn power_of_two(log2: f64) -> Self {
        Self { log2, angle: 0.0 }
    }

    /// e^(2πi·numerator/denominator).
    pub fn root_of_unity(numerator: f64, denominator: f64) -> Self {
        Self {
            log2: 0.0,
            angle: TAU * numerator / denominator,
        }
    }

    /// Zero becomes a very small number.
    pub fn from_parts(real: f64, imaginary: f64) -> Self {
        let log2 = libm::log2(libm::hypot(real, imaginary).max(f64::MIN_POSITIVE));
        Self {
            log2,
            angle: libm::atan2(imaginary, real),
        }
    }

    /// The real and imaginary parts, divided by 2^scale.
    pub fn parts(self, scale: f64) -> (f64, f64) {
        let (size, (sine, cosine)) = (libm::exp2(self.log2 - scale), libm::sincos(self.angle));
        (size * cosine, size * sine)
    }

    pub fn pow(self, exponent: f64) -> Self {
        Self {
            log2: self.log2 * exponent,
            angle: self.angle * exponent,
        }
    }

    pub fn sum(terms: &[Self]) -> Self {
        let scale = terms.iter().map(|term| term.log2).fold(f64::MIN, f64::max);
        let parts = terms.iter().map(|term| term.parts(scale));
        let (real, imaginary) = parts.fold((0.0, 0.0), |(a, b), (c, d)| (a + c, b + d));
        // What cancels is still known only as well as the terms.
        Self {
            log2: scale + libm::log2(libm::hypot(real, imaginary).max(0.01)),
            angle: libm::atan2(imaginary, real),
        }
    }

    pub fn conj(self) -> Self {
        Self {
            angle: -self.angle,
            ..self
        }
    }
}

impl Mul for Polar {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            log2: self.log2 + other.log2,
            angle: self.angle + other.angle,
        }
    }
}

impl Div for Polar {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self * other.pow(-1.0)
    }
}
