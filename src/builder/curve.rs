//! A curve with complex multiplication: what any curve has, and what the method adds.

use crate::controls::Controls;
use crate::curve::{EllipticCurve, MontgomeryModel, Report, Subgroup, TwistedEdwardsModel};
use crate::field::{FieldElement, FiniteField};
use crate::invariant::Invariant;
use crate::layout::{Engine, Method};
use crate::prelude::*;
use core::fmt;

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
    pub(crate) base: EllipticCurve,
    pub(crate) discriminant: i64,
    pub(crate) invariant: Invariant,
    pub(crate) method: Method,
    pub(crate) engine: Engine,
}

/// How the curves were found does not count.
impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        self.discriminant == other.discriminant && self.base == other.base
    }
}

impl Eq for Curve {}

impl Curve {
    /// The field of definition.
    pub fn field(&self) -> &FiniteField {
        &self.base.field
    }

    /// The discriminant D of the endomorphism ring.
    pub fn discriminant(&self) -> i64 {
        self.discriminant
    }

    /// The number of points.
    pub fn order(&self) -> &BigUint {
        &self.base.order
    }

    /// The trace of Frobenius, q + 1 − order.
    pub fn trace(&self) -> &BigInt {
        &self.base.trace
    }

    /// The j-invariant.
    pub fn j_invariant(&self) -> &FieldElement {
        &self.base.j_invariant
    }

    /// \[a₁, a₂, a₃, a₄, a₆\].
    pub fn coefficients(&self) -> &[FieldElement; 5] {
        &self.base.coefficients
    }

    /// The a of y² = x³ + ax + b, which is a₄. In characteristic 2 and 3 the equation has other
    /// terms; see [`coefficients`](Self::coefficients).
    pub fn a(&self) -> &FieldElement {
        &self.base.coefficients[3]
    }

    /// The b of y² = x³ + ax + b, which is a₆.
    pub fn b(&self) -> &FieldElement {
        &self.base.coefficients[4]
    }

    /// The class invariant that was used.
    pub fn invariant(&self) -> Invariant {
        self.invariant
    }

    /// The method that was used.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The engine that was used; `Auto` for a curve whose JSON names none.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// The subgroup asked for with [`with_subgroup`](crate::CmBuilder::with_subgroup), or else that
    /// of the largest prime factor of the order, if a millisecond of factoring finds it. That is
    /// done at the first call. A curve from JSON has the subgroup that was stated there, or none.
    pub fn subgroup(&self) -> Option<&Subgroup> {
        self.base.known_subgroup()
    }

    /// [`subgroup`](Self::subgroup), which takes seconds in a field of many thousand bits. After
    /// it, printing the curve, its JSON and its scripts take no time.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn subgroup_with(&self, controls: &Controls) -> Result<Option<&Subgroup>> {
        self.base.subgroup(controls)
    }

    /// The Montgomery model with the least shift and then the lesser B.
    ///
    /// # Errors
    /// [`Error::NoSuchModel`] if the curve has none. It needs an odd characteristic, and a point of
    /// order 2 at which the cubic's derivative is a square, so that 4 divides the order.
    ///
    /// ```
    /// let curve = cm_curves::CmBuilder::new(-7).with_order(16).build(23)?;
    /// assert!(!curve.montgomery()?.b().is_zero());
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn montgomery(&self) -> Result<MontgomeryModel> {
        self.montgomery_with(&Controls::new())
    }

    /// [`montgomery`](Self::montgomery) under `controls`.
    ///
    /// # Errors
    /// The same, and if it is cancelled.
    pub fn montgomery_with(&self, controls: &Controls) -> Result<MontgomeryModel> {
        self.base.montgomery(controls)
    }

    /// The twisted Edwards model that belongs to the [Montgomery model](Self::montgomery).
    ///
    /// # Errors
    /// [`Error::NoSuchModel`] if the curve has neither.
    pub fn twisted_edwards(&self) -> Result<TwistedEdwardsModel> {
        self.twisted_edwards_with(&Controls::new())
    }

    /// [`twisted_edwards`](Self::twisted_edwards) under `controls`.
    ///
    /// # Errors
    /// The same, and if it is cancelled.
    pub fn twisted_edwards_with(&self, controls: &Controls) -> Result<TwistedEdwardsModel> {
        self.base.twisted_edwards(controls)
    }

    /// Gathers the report, in a second or two at most for common sizes.
    ///
    /// # Errors
    /// If the curve was read from JSON and its discriminant is not one.
    pub fn report(&self) -> Result<Report> {
        self.report_with(&Controls::new())
    }

    /// [`report`](Self::report) under `controls`.
    ///
    /// # Errors
    /// The same, and if it is cancelled.
    pub fn report_with(&self, controls: &Controls) -> Result<Report> {
        self.base.report(Some(self.discriminant), controls)
    }
}

/// The parameters, one `name = value` on each line.
impl fmt::Display for Curve {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let origin: [(&str, &dyn fmt::Display); 3] = [
            ("invariant", &self.invariant),
            ("method", &self.method),
            ("engine", &self.engine),
        ];
        self.base.write(formatter, Some(self.discriminant), &origin)
    }
}
