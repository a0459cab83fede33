//! The twist with a given trace, in characteristic 2 and 3, where j = 0 has up to seven.

use crate::curve::Equation;
use crate::field::{Element, Field};
use crate::integer::random::Random;
use crate::prelude::*;

/// One equation in 24 or more has each trace, so that all of these fail once in 2¹²⁵.
const TRIES: usize = 2048;

/// The first of y² + a₃y = x³ + a₄x + a₆, or for p = 3 of y² = x³ + a₄x + a₆, that has the trace: with
/// coefficients among the first four small elements, and then from a fixed seed. Small elements alone
/// would not do, as in a large field all of them can have the trace 0.
pub(crate) fn with_trace<'f>(
    field: &'f Field,
    traces: &[BigInt],
    wanted: &BigInt,
) -> Result<Equation<'f>> {
    let small: Vec<Element> = field.small_elements().take(4).collect();
    let is_binary = field.has_characteristic(2);
    let count = small.len().pow(if is_binary { 3 } else { 2 });
    let mut random = Random::new(0);
    for index in 0..count + TRIES {
        let [a6, a4, a3] = [0, 1, 2].map(|place| match index < count {
            true => small[index / small.len().pow(place) % small.len()].clone(),
            false => field.random(&mut random),
        });
        let a3 = if is_binary { a3 } else { field.zero() };
        if field.is_zero(if is_binary { &a3 } else { &a4 }) {
            continue;
        }
        let equation = Equation::new(field, [field.zero(), field.zero(), a3, a4, a6]);
        if equation.prove_trace(traces)? == *wanted {
            return Ok(equation);
        }
    }
    Err(Error::internal("no supersingular twist has the trace"))
}
