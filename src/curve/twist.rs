//! The twist with a given trace, in the standard model.

use super::Equation;
use crate::field::{Element, Field};
use crate::integer::word;
use crate::prelude::*;

/// The curve with this j and the `wanted` trace. `traces` has those of all its twists.
pub(crate) fn with_trace<'f>(
    field: &'f Field,
    j: &Element,
    traces: &[BigInt],
    wanted: &BigInt,
) -> Result<Equation<'f>> {
    if Equation::twist_count(field, j) == 2 {
        let curve = Equation::with_j_invariant(field, j)?;
        // The quadratic twist has the opposite trace.
        return Ok(if curve.prove_trace(traces)? == *wanted {
            curve
        } else {
            curve.twisted(&field.twisting_element()?)
        });
    }
    first(field, j, &|curve| Ok(curve.prove_trace(traces)? == *wanted))?
        .ok_or(Error::internal("no twist has the trace"))
}

/// The first twist with this j that suits.
pub(crate) fn first<'f>(
    field: &'f Field,
    j: &Element,
    suits: &dyn Fn(&Equation<'f>) -> Result<bool>,
) -> Result<Option<Equation<'f>>> {
    let (twists, kept) = (Equation::twist_count(field, j), |curve: Equation<'f>| {
        Ok(suits(&curve)?.then_some(curve))
    });
    if twists == 2 {
        let curve = Equation::with_j_invariant(field, j)?;
        return kept(curve.clone())?.map_or_else(
            || kept(curve.twisted(&field.twisting_element()?)),
            |curve| Ok(Some(curve)),
        );
    }
    // The twists of y² = x³ + c and y² = x³ + cx are the classes of c modulo 6th and 4th powers.
    let exponent = (field.size.value() - 1u32) / twists;
    let mut excluded = vec![field.zero()];
    let found = field.first_small(|c| {
        let class = field.pow(&c, &exponent)?;
        if excluded.contains(&class) {
            return Ok(None);
        }
        excluded.push(class);
        let curve = kept(if twists == 6 {
            Equation::short(field, field.zero(), c)
        } else {
            Equation::short(field, c, field.zero())
        })?;
        Ok((curve.is_some() || excluded.len() > twists as usize).then_some(curve))
    })?;
    Ok(found.flatten())
}

impl Equation<'_> {
    /// The automorphisms over the field of a curve with this j, which are as many as its twists; 2
    /// in characteristic 2 and 3, which is right unless j = 0.
    pub fn twist_count(field: &Field, j: &Element) -> u64 {
        let automorphisms = match j {
            _ if *field.size.prime() <= 3u32.into() => return 2,
            _ if field.is_zero(j) => 6,
            _ if *j == field.integer(1728) => 4,
            _ => 2,
        };
        (word::remainder(field.size.value(), 12) - 1).gcd(&automorphisms)
    }

    /// Weber's function of the points with this x, which no isomorphism changes; nothing for j = 0 in
    /// characteristic 2 and 3.
    pub fn invariant_of(&self, x: &Element) -> Result<Option<Element>> {
        let field = self.field;
        let [b2, b4, ..] = &self.b_invariants();
        let [c4, c6] = &self.c_invariants();
        let moved = field.add(&field.times(x, 12), b2);
        let (top, bottom) = if field.has_characteristic(2) {
            (self.h(x), field.mul(&self.a1, b2))
        } else if field.has_characteristic(3) {
            (field.add(&field.mul(x, b2), b4), field.square(b2))
        } else if field.is_zero(c4) {
            (field.mul(&moved, &field.square(&moved)), c6.clone())
        } else if field.is_zero(c6) {
            (field.square(&moved), c4.clone())
        } else {
            (field.mul(&moved, c4), c6.clone())
        };
        Ok(field
            .invert(&bottom)?
            .map(|inverse| field.mul(&top, &inverse)))
    }
}
