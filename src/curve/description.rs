//! What any finished curve has.

use super::{Equation, Frobenius};
use crate::controls::Controls;
use crate::field::{Element, Field, FieldElement, FiniteField};
use crate::integer::factor::Effort;
use crate::prelude::*;
use core::fmt;
use once_cell::race::OnceBox;

/// A field, an equation, an order and a subgroup. Whatever also wants the discriminant of the
/// endomorphism ring takes it as an option, since not every curve has one.
#[derive(Clone, Debug)]
pub(crate) struct EllipticCurve {
    pub field: FiniteField,
    pub order: BigUint,
    pub trace: BigInt,
    pub j_invariant: FieldElement,
    pub coefficients: [FieldElement; 5],
    /// Empty until it is asked for, as finding it can cost more than a small curve does.
    pub subgroup: OnceBox<Option<Subgroup>>,
    /// The keys of its JSON that mean nothing to the reader.
    pub unread_keys: Vec<String>,
}

impl PartialEq for EllipticCurve {
    fn eq(&self, other: &Self) -> bool {
        (&self.field, &self.order, &self.trace) == (&other.field, &other.order, &other.trace)
            && (&self.j_invariant, &self.coefficients) == (&other.j_invariant, &other.coefficients)
            && self.known_subgroup() == other.known_subgroup()
    }
}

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

impl EllipticCurve {
    /// From an equation whose order is proved, with a generator for this prime if one is given.
    pub fn new(
        description: &FiniteField,
        equation: &Equation<'_>,
        j: &Element,
        frobenius: &Frobenius,
        prime: Option<&BigUint>,
    ) -> Result<Self> {
        if equation.j_invariant()?.as_ref() != Some(j) {
            return Err(Error::internal(
                "an equation has another j-invariant than it was made for",
            ));
        }
        let (field, order) = (equation.field, frobenius.order());
        let subgroup = prime
            .map(|prime| equation.subgroup(&order, prime))
            .transpose()?;
        Ok(Self {
            field: description.clone(),
            order,
            trace: frobenius.trace.clone(),
            j_invariant: field.export(j),
            coefficients: equation.coefficients().map(|c| field.export(c)),
            subgroup: subgroup.map_or_else(OnceBox::new, |found| {
                OnceBox::with_value(Box::new(Some(found)))
            }),
            unread_keys: Vec::new(),
        })
    }

    pub fn subgroup(&self, controls: &Controls) -> Result<Option<&Subgroup>> {
        let find = || {
            self.largest_subgroup(Effort::Glance, controls)
                .map(Box::new)
        };
        self.subgroup.get_or_try_init(find).map(Option::as_ref)
    }

    /// The subgroup, for a caller that cannot be cancelled.
    pub fn known_subgroup(&self) -> Option<&Subgroup> {
        self.subgroup(&Controls::new()).ok().flatten()
    }

    pub fn equation<'f>(&self, field: &'f Field) -> Equation<'f> {
        Equation::new(
            field,
            self.coefficients
                .each_ref()
                .map(|coefficient| field.import(coefficient)),
        )
    }

    /// Whether the equation is y² = x³ + ax + b.
    pub fn is_short(&self) -> bool {
        self.coefficients[..3].iter().all(FieldElement::is_zero)
    }

    /// The parameters, one `name = value` on each line, and then the `further` ones.
    pub fn write(
        &self,
        formatter: &mut fmt::Formatter<'_>,
        discriminant: Option<i64>,
        further: &[(&str, &dyn fmt::Display)],
    ) -> fmt::Result {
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
        if let Some(discriminant) = discriminant {
            line("D", &discriminant)?;
        }
        line("j", &self.j_invariant)?;
        if let Some(subgroup) = self.known_subgroup() {
            line("subgroup", &subgroup.order)?;
            line("cofactor", &subgroup.cofactor)?;
            line("Gx", &subgroup.generator.0)?;
            line("Gy", &subgroup.generator.1)?;
        }
        further
            .iter()
            .try_for_each(|(name, value)| line(name, value))
    }
}
