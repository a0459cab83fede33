//! The quick checks, each of which can refute a claim.

use super::findings::Proof;
use crate::curve::order::COUNTED_SIZE;
use crate::curve::{EllipticCurve, Equation, Frobenius, Subgroup, frobenius};
use crate::field::Field;
use crate::forms::Discriminant;
use crate::integer::prime;
use crate::prelude::*;

/// Points that the claimed order has to kill before a proof is sought.
const SAMPLE_POINTS: usize = 16;

pub(super) fn require(condition: bool, reason: &str) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(Error::Refuted {
            reason: reason.into(),
        })
    }
}

pub(super) fn equation(curve: &EllipticCurve, equation: &Equation<'_>) -> Result<()> {
    let j = equation.j_invariant()?;
    require(j.is_some(), "the equation is singular")?;
    require(
        j == Some(equation.field.import(&curve.j_invariant)),
        "the equation has another j-invariant",
    )
}

/// Gives 4q − t².
pub(super) fn order(curve: &EllipticCurve, equation: &Equation<'_>) -> Result<BigUint> {
    let (size, order) = (curve.field.size(), BigInt::from(curve.order.clone()));
    require(
        frobenius::complement(size, &order) == curve.trace,
        "the trace is not q + 1 - order",
    )?;
    let gap = frobenius::norm_gap(size, &order).map_err(|error| Error::Refuted {
        reason: error.to_string(),
    })?;
    let fits = |trace: BigInt| {
        Ok::<_, Error>(
            !equation
                .remaining_traces(&[trace], SAMPLE_POINTS, 0)?
                .is_empty(),
        )
    };
    if fits(curve.trace.clone())? {
        return Ok(gap);
    }
    let reason = if fits(-&curve.trace)? {
        "the stated order fits the twist, not this curve"
    } else {
        "the curve does not have the stated order"
    };
    Err(Error::Refuted {
        reason: reason.into(),
    })
}

pub(super) fn discriminant(
    curve: &EllipticCurve,
    field: &Field,
    value: i64,
    gap: &BigUint,
) -> Result<Frobenius> {
    let discriminant = Discriminant::new(value)?;
    let (square, remainder) = gap.div_rem(&value.unsigned_abs().into());
    require(
        remainder.is_zero() && square.sqrt().pow(2) == square,
        "the discriminant is wrong: t^2 - 4q is not D times a square",
    )?;
    require(
        frobenius::fits_special_j(field, &field.import(&curve.j_invariant), value),
        "the discriminant is wrong: j = 0 goes with D = -3, and j = 1728 with D = -4",
    )?;
    Frobenius::new(discriminant, field.size.clone(), &field.controls)?
        .with_trace(curve.trace.clone())
}

pub(super) fn subgroup(
    equation: &Equation<'_>,
    subgroup: &Subgroup,
    order: &BigUint,
) -> Result<()> {
    let field = equation.field;
    let (x, y) = (
        field.import(&subgroup.generator.0),
        field.import(&subgroup.generator.1),
    );
    require(
        &subgroup.order * &subgroup.cofactor == *order,
        "the subgroup's order times the cofactor is not the order",
    )?;
    require(
        prime::test(&subgroup.order, &field.controls)?,
        "the subgroup's order is not prime",
    )?;
    require(
        field.is_zero(&equation.defect(&x, &y)),
        "the generator is not on the curve",
    )?;
    require(
        equation.is_infinity(&equation.multiply(&equation.point(x, y), &subgroup.order)?),
        "the generator does not have the subgroup's order",
    )
}

/// What proves an order that has passed those checks, without the discriminant.
pub(super) fn order_proof(field_size: &BigUint, subgroup: Option<&Subgroup>) -> Proof {
    // A prime above the width 4√q of the Hasse interval has a single multiple in it.
    let is_large = |subgroup: &Subgroup| subgroup.order.pow(2) > field_size << 4;
    if *field_size <= COUNTED_SIZE.into() {
        Ok("the points were counted".into())
    } else if subgroup.is_some_and(is_large) {
        Ok("it is the only multiple of the generator's order in the Hasse interval".into())
    } else {
        Err("it kills the points that were tried, but a proof needs a large subgroup or the discriminant".into())
    }
}
