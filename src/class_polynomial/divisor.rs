//! The divisor of a class polynomial that belongs to the principal genus.

use super::product::Leaves;
use super::system::System;
use super::{Invariant, Method, write_polynomial};
use crate::float::magnitude::Magnitude;
use crate::float::{Ball, Precision, rounding};
use crate::genus::{GenusField, GenusInteger};
use crate::parallel;
use crate::prelude::*;
use crate::progress::{Monitor, Stage};
use crate::reconstruct::{Duality, Reconstructor};
use core::fmt;

/// The factor ∏(x − θ) of a class polynomial over the classes of the principal genus. Its
/// coefficients are integers of the genus field, and the class polynomial is the product of its
/// conjugates over Q(√d).
///
/// It prints as GP reads it, with `sqrt`; with `{:#}`, with GP's exact `Mod` in its place.
///
/// ```
/// use cm_curves::{CmBuilder, Invariant};
///
/// let divisor = CmBuilder::new(-40).with_invariant(Invariant::Gamma2).genus_divisor()?;
/// assert_eq!(divisor.to_string(), "x + (-390 - 162*sqrt(5))");
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GenusDivisor {
    field: GenusField,
    invariant: Invariant,
    coefficients: Vec<GenusInteger>,
}

/// The classes, one genus after the other, in the order that [`Duality`] takes conjugates in.
pub(super) fn by_genus(system: &System) -> Vec<usize> {
    let genera = 1 << (system.discriminant.prime_discriminants().len() - 1);
    let mut classes: Vec<usize> = (0..system.group.forms().len()).collect();
    classes.sort_by_cached_key(|&class| {
        system.discriminant.genus(&system.group.forms()[class]) % genera
    });
    classes
}

impl GenusDivisor {
    /// `leaves` has every genus. For the paper's method `precision` is a first try only.
    pub(super) fn compute(
        system: &System,
        leaves: &Leaves,
        method: Method,
        precision: Option<Precision>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let field = GenusField::of(&system.discriminant);
        let degree = leaves.len() / field.genus_count();
        let products = |leaves: &Leaves, precision: Precision| -> Result<Vec<Vec<Ball>>> {
            let summaries = leaves
                .evaluate(system, precision, monitor)?
                .summaries(&[degree], monitor)?;
            Ok(summaries
                .into_iter()
                .map(|summary| summary.into_numbers())
                .collect())
        };
        let each_coefficient = |recover: &(dyn Fn(usize) -> Result<GenusInteger> + Sync)| {
            let meter = monitor.begin(Stage::Product, degree)?;
            parallel::try_map(leaves.len() > 64, degree, |power| {
                meter.advance(1).and_then(|()| recover(power))
            })
        };
        let mut coefficients = match precision {
            Some(precision) if method == Method::GenusConjugates => {
                rounding::with_enough_precision(precision, |precision| {
                    let (conjugates, duality) = (
                        products(leaves, precision)?,
                        Duality::new(&field, precision)?,
                    );
                    each_coefficient(&|power| {
                        duality.recover(
                            &conjugates
                                .iter()
                                .map(|product| product[power].clone())
                                .collect::<Vec<_>>(),
                            rounding::round,
                        )
                    })
                })
            }
            _ => {
                let bits = bound_bits(system, leaves, degree, monitor)?;
                let reconstructor = Reconstructor::monitored(&field, bits, monitor)?;
                let principal = Leaves::new(system, &by_genus(system)[..degree], 1, monitor)?;
                rounding::with_enough_precision(
                    precision.unwrap_or(reconstructor.precision()),
                    |precision| {
                        let product = products(&principal, precision)?;
                        // Each ball holds a number below T₀, and so ends within a diameter of that.
                        debug_assert!(product[0].iter().all(|ball| {
                            ball.bound()
                                <= Magnitude::power_of_two(bits as i64) + ball.radius().shifted(2)
                        }));
                        each_coefficient(&|power| reconstructor.recover(&product[0][power]))
                    },
                )
            }
        }?;
        coefficients.push(field.integer(1));
        Ok(Self {
            field,
            invariant: system.kind.invariant(),
            coefficients,
        })
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &GenusField {
        &self.field
    }

    /// The invariant whose values are the roots.
    pub fn invariant(&self) -> Invariant {
        self.invariant
    }

    /// The degree of the class polynomial, divided by the number of genera.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The coefficients, from the constant term to the leading 1.
    pub fn coefficients(&self) -> &[GenusInteger] {
        &self.coefficients
    }
}

/// A proven T₀, in bits: the largest ∏(1 + |θ|) of a genus, from values at the lowest precision.
pub(super) fn bound_bits(
    system: &System,
    leaves: &Leaves,
    degree: usize,
    monitor: &Monitor,
) -> Result<u64> {
    let one = Magnitude::power_of_two(0);
    let values = rounding::with_enough_precision(Precision::from_bits(64), |precision| {
        leaves.evaluate(system, precision, monitor)
    })?;
    let product = |start: usize| {
        (start..start + degree).fold(one, |product, leaf| {
            product * (one + values.get(leaf).bound())
        })
    };
    Ok((0..leaves.len())
        .step_by(degree)
        .map(product)
        .fold(one, Magnitude::max)
        .bits() as u64)
}

impl fmt::Display for GenusDivisor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exact = formatter.alternate();
        let text = |coefficient: &GenusInteger| match coefficient.to_integer() {
            Some(integer) => integer.to_string(),
            None if exact => format!("({coefficient:#})"),
            None => format!("({coefficient})"),
        };
        write_polynomial(formatter, "x", self.coefficients.iter().map(text))
    }
}
