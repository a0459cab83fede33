//! A finished curve.

use super::Equation;
use crate::class_polynomial::{Invariant, Method};
use crate::field::{Field, FieldElement, FiniteField};
use crate::integer::factor::Effort;
use crate::prelude::*;
use core::fmt;
use once_cell::race::OnceBox;

/// An ordinary curve y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆ over a finite field.
///
/// One from [`CmBuilder`](crate::CmBuilder) has exactly the stated order and discriminant. One
/// that was read from JSON only claims them, until it is [verified](Self::verify).
///
/// ```
/// let curve = cm_curves::CmBuilder::new(-7).with_order(16).build(23)?;
/// assert_eq!(curve.j_invariant().to_string(), "6");
/// assert_eq!(curve.trace(), &8.into());
/// # Ok::<(), cm_curves::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Curve {
    pub(crate) field: FiniteField,
    pub(crate) discriminant: i64,
    pub(crate) order: BigUint,
    pub(crate) trace: BigInt,
    pub(crate) j_invariant: FieldElement,
    pub(crate) coefficients: [FieldElement; 5],
    pub(crate) invariant: Invariant,
    pub(crate) method: Method,
    /// Empty until it is asked for, as finding it can cost more than a small curve does.
    pub(crate) subgroup: OnceBox<Option<Subgroup>>,
    /// The keys of its JSON that mean nothing to the reader.
    pub(crate) unread_keys: Vec<String>,
}

/// How the curves were found does not count.
impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        (&self.field, self.discriminant, &self.order, &self.trace)
            == (&other.field, other.discriminant, &other.order, &other.trace)
            && (&self.j_invariant, &self.coefficients) == (&other.j_invariant, &other.coefficients)
            && self.subgroup() == other.subgroup()
    }
}

impl Eq for Curve {}

/// A subgroup of prime order r, with a generator.
///
/// The generator comes from the point with the least x, in the order of small elements (see
/// [`FiniteField`]), and the lesser y, multiplied by the cofactor; points that this kills are
/// passed over. Where r² divides the order, the point is multiplied by the part of the order prime
/// to r instead, and then by r until it has order r.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subgroup {
    pub(crate) order: BigUint,
    pub(crate) cofactor: BigUint,
    pub(crate) generator: (FieldElement, FieldElement),
}

impl Subgroup {
    /// The prime r.
    pub fn order(&self) -> &BigUint {
        &self.order
    }

    /// The order of the curve divided by r.
    pub fn cofactor(&self) -> &BigUint {
        &self.cofactor
    }

    /// The coordinates (x, y) of a point of order r.
    pub fn generator(&self) -> (&FieldElement, &FieldElement) {
        (&self.generator.0, &self.generator.1)
    }
}

impl Curve {
    /// The field of definition.
    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    /// The discriminant D of the endomorphism ring.
    pub fn discriminant(&self) -> i64 {
        self.discriminant
    }

    /// The number of points.
    pub fn order(&self) -> &BigUint {
        &self.order
    }

    /// The trace of Frobenius, q + 1 − order.
    pub fn trace(&self) -> &BigInt {
        &self.trace
    }

    /// The j-invariant.
    pub fn j_invariant(&self) -> &FieldElement {
        &self.j_invariant
    }

    /// \[a₁, a₂, a₃, a₄, a₆\].
    pub fn coefficients(&self) -> &[FieldElement; 5] {
        &self.coefficients
    }

    /// The a of y² = x³ + ax + b, which is a₄. In characteristic 2 and 3 the equation has other
    /// terms; see [`coefficients`](Self::coefficients).
    pub fn a(&self) -> &FieldElement {
        &self.coefficients[3]
    }

    /// The b of y² = x³ + ax + b, which is a₆.
    pub fn b(&self) -> &FieldElement {
        &self.coefficients[4]
    }

    /// The class invariant that was used.
    pub fn invariant(&self) -> Invariant {
        self.invariant
    }

    /// The method that was used.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The subgroup asked for with [`with_subgroup`](crate::CmBuilder::with_subgroup), or else that
    /// of the largest prime factor of the order, if a millisecond of factoring finds it. That is
    /// done at the first call. A curve from JSON has the subgroup that was stated there, or none.
    pub fn subgroup(&self) -> Option<&Subgroup> {
        self.subgroup
            .get_or_init(|| Box::new(self.largest_subgroup(Effort::Glance)))
            .as_ref()
    }

    pub(crate) fn equation<'f>(&self, field: &'f Field) -> Equation<'f> {
        Equation::new(
            field,
            self.coefficients
                .each_ref()
                .map(|coefficient| field.import(coefficient)),
        )
    }

    /// Whether the equation is y² = x³ + ax + b.
    pub(crate) fn is_short(&self) -> bool {
        self.coefficients[..3].iter().all(FieldElement::is_zero)
    }
}

/// The parameters, one `name = value` on each line.
impl fmt::Display for Curve {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = self.is_short();
        formatter.write_str(if short {
            "y^2 = x^3 + a*x + b"
        } else {
            "y^2 + a1*x*y + a3*y = x^3 + a2*x^2 + a4*x + a6"
        })?;
        let mut line =
            |name: &str, value: &dyn fmt::Display| write!(formatter, "\n{name:<9} = {value}");
        line("p", self.field.characteristic())?;
        if self.field.degree() > 1 {
            line("degree", &self.field.degree())?;
            line("modulus", &self.field.modulus_text())?;
        }
        let names: &[&str] = if short {
            &["a", "b"]
        } else {
            &["a1", "a2", "a3", "a4", "a6"]
        };
        for (name, value) in names.iter().zip(&self.coefficients[5 - names.len()..]) {
            line(name, value)?;
        }
        line("order", &self.order)?;
        line("trace", &self.trace)?;
        line("D", &self.discriminant)?;
        line("j", &self.j_invariant)?;
        if let Some(subgroup) = self.subgroup() {
            line("subgroup", &subgroup.order)?;
            line("cofactor", &subgroup.cofactor)?;
            line("Gx", &subgroup.generator.0)?;
            line("Gy", &subgroup.generator.1)?;
        }
        line("invariant", &self.invariant)?;
        line("method", &self.method)
    }
}
