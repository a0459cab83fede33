//! The whole class polynomial.

use super::Invariant;
use crate::prelude::*;
use core::fmt;

/// The monic integer polynomial whose roots are the values of a class invariant. It prints as GP
/// reads it.
///
/// The degree is h, or 3h for [`Invariant::Weber`] and D ≡ 5 (mod 8) other than −3. That of a
/// double eta quotient can be a perfect power. It depends on the N-system, here the one with the
/// least b ≥ 0.
///
/// ```
/// use cm_curves::{CmBuilder, Invariant};
///
/// let polynomial = CmBuilder::new(-40).with_invariant(Invariant::J).class_polynomial()?;
/// assert_eq!(polynomial.to_string(), "x^2 - 425692800*x + 9103145472000");
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassPolynomial {
    pub(crate) invariant: Invariant,
    pub(crate) coefficients: Vec<BigInt>,
}

impl ClassPolynomial {
    /// The invariant whose values are the roots.
    pub fn invariant(&self) -> Invariant {
        self.invariant
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The coefficients, from the constant term to the leading 1.
    pub fn coefficients(&self) -> &[BigInt] {
        &self.coefficients
    }
}

impl fmt::Display for ClassPolynomial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_polynomial(
            formatter,
            "x",
            self.coefficients.iter().map(BigInt::to_string),
        )
    }
}

/// Writes a polynomial from the texts of its coefficients, which come constant term first.
pub(crate) fn write_polynomial(
    output: &mut impl fmt::Write,
    variable: &str,
    coefficients: impl DoubleEndedIterator<Item = String> + ExactSizeIterator,
) -> fmt::Result {
    let mut first = true;
    for (power, text) in coefficients
        .enumerate()
        .rev()
        .filter(|(_, text)| text != "0")
    {
        let (size, sign) = match text.strip_prefix('-') {
            Some(size) => (size, if first { "-" } else { " - " }),
            None => (&text[..], if first { "" } else { " + " }),
        };
        first = false;
        output.write_str(sign)?;
        match (power, size) {
            (0, _) => output.write_str(size)?,
            (_, "1") => output.write_str(variable)?,
            _ => write!(output, "{size}*{variable}")?,
        }
        if power > 1 {
            write!(output, "^{power}")?;
        }
    }
    if first { output.write_str("0") } else { Ok(()) }
}
