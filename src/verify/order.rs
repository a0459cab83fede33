//! Proving an order without the discriminant.

use super::checks::require;
use super::findings::Proof;
use crate::curve::order::COUNTED_SIZE;
use crate::curve::{EllipticCurve, Equation, Subgroup};
use crate::integer::factor::Effort;
use crate::prelude::*;
use crate::supersingular::{is_supersingular, traces};

/// The tables of a short factoring.
const FACTORING_BYTES: u64 = 1 << 20;

/// For an order that has passed the quick checks.
pub(super) fn proof(
    curve: &EllipticCurve,
    equation: &Equation<'_>,
    subgroup: Option<&Subgroup>,
) -> Result<Proof> {
    let (field, size) = (equation.field, curve.field.size());
    // A prime above the width 4√q of the Hasse interval has a single multiple in it.
    let is_large = |subgroup: &Subgroup| subgroup.order.pow(2) > size << 4;
    Ok(if *size <= COUNTED_SIZE.into() {
        Ok("the points were counted".into())
    } else if subgroup.is_some_and(is_large) {
        Ok("it is the only multiple of the generator's order in the Hasse interval".into())
    } else if curve.is_supersingular() {
        require(
            is_supersingular(field, &field.import(&curve.j_invariant))?,
            "the curve is not supersingular",
        )?;
        require(
            equation.prove_trace(&traces::all(&field.size))? == curve.trace,
            "the curve does not have the stated order",
        )?;
        Ok("its isogenies show that it is supersingular, and points rule out every other such order".into())
    } else {
        by_points(curve, equation, Effort::Glance)?
    })
}

pub(super) fn by_points(
    curve: &EllipticCurve,
    equation: &Equation<'_>,
    effort: Effort,
) -> Result<Proof> {
    let can_factor = equation.field.controls.memory() >= FACTORING_BYTES;
    Ok(
        if can_factor && equation.points_prove(&curve.trace, effort)? {
            Ok(
                "the orders of its points and its twist's leave no other in the Hasse interval"
                    .into(),
            )
        } else {
            Err("it kills the points that were tried, but a proof needs a large subgroup or the discriminant".into())
        },
    )
}
