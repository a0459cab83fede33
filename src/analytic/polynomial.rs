//! The whole class polynomial.

use super::tower;
use crate::controls::Controls;
use crate::field::{FiniteField, write_polynomial};
use crate::integer::{IntoInteger, PrimePower};
use crate::invariant::Invariant;
use crate::layout::{Layout, Tower};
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
    /// For a layout of a single step.
    pub(crate) fn compute(layout: &Layout, controls: &Controls) -> Result<Self> {
        let tower = tower::compute(layout, layout.estimate.precision, controls)?;
        Ok(Self::of_tower(tower, layout.estimate.invariant))
    }

    /// From a tower of a single step.
    pub(crate) fn of_tower(tower: Tower, invariant: Invariant) -> Self {
        let mut coefficients = tower.numbers;
        coefficients.push(BigInt::one());
        Self {
            invariant,
            coefficients,
        }
    }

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

    /// The polynomial with its coefficients reduced into 0..p.
    ///
    /// # Errors
    /// Unless p is a prime of at most 16384 bits.
    pub fn modulo(&self, prime: impl IntoInteger) -> Result<Self> {
        self.modulo_with(prime, &Controls::new())
    }

    /// [`modulo`](Self::modulo) under `controls`.
    ///
    /// # Errors
    /// The same, and if it is cancelled.
    pub fn modulo_with(&self, prime: impl IntoInteger, controls: &Controls) -> Result<Self> {
        self.reduced(prime_field(prime, controls)?.size(), controls)
    }

    pub(crate) fn reduced(&self, prime: &BigUint, controls: &Controls) -> Result<Self> {
        let prime = BigInt::from(prime.clone());
        Ok(Self {
            coefficients: self
                .coefficients
                .iter()
                .map(|c| controls.check().map(|()| c.mod_floor(&prime)))
                .collect::<Result<_>>()?,
            ..*self
        })
    }
}

pub(super) fn prime_field(prime: impl IntoInteger, controls: &Controls) -> Result<FiniteField> {
    match PrimePower::new_with(prime, controls)? {
        size if size.exponent() == 1 => FiniteField::build(size, None, controls),
        _ => Err(Error::invalid("the modulus must be a prime")),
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
