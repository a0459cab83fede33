//! The twist with a given trace, in the standard model.

use super::{Equation, Frobenius};
use crate::field::{Element, Field};
use crate::prelude::*;

/// The curve with this j, whose ring is O_D, and this Frobenius.
pub(crate) fn with_trace<'f>(
    field: &'f Field,
    j: &Element,
    frobenius: &Frobenius,
) -> Result<Equation<'f>> {
    let (traces, wanted) = (&frobenius.traces, &frobenius.trace);
    if traces.len() == 2 {
        let curve = Equation::with_j_invariant(field, j)?;
        // The quadratic twist has the opposite trace.
        return Ok(if curve.prove_trace(traces)? == *wanted {
            curve
        } else {
            curve.twisted(&field.twisting_element()?)
        });
    }
    // The twists of y² = x³ + c and y² = x³ + cx are the classes of c modulo 6th and 4th powers.
    let exponent = (field.size.value() - 1u32) / traces.len();
    let mut excluded = vec![field.zero()];
    let found = field.first_small(|c| {
        let class = field.pow(&c, &exponent)?;
        if excluded.contains(&class) {
            return Ok(None);
        }
        let curve = if traces.len() == 6 {
            Equation::short(field, field.zero(), c)
        } else {
            Equation::short(field, c, field.zero())
        };
        excluded.push(class);
        Ok((curve.prove_trace(traces)? == *wanted).then_some(curve))
    })?;
    found.ok_or(Error::internal("no twist has the trace"))
}
