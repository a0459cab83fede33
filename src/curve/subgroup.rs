//! A generator of a subgroup of prime order, by the rule of [`Subgroup`].

use super::{EllipticCurve, Equation, Subgroup};
use crate::controls::{Controls, Stage};
use crate::integer::factor::{Effort, Factorization, remove};
use crate::prelude::*;

impl EllipticCurve {
    /// The subgroup of the largest prime factor, if this effort finds it.
    pub fn largest_subgroup(
        &self,
        effort: Effort,
        controls: &Controls,
    ) -> Result<Option<Subgroup>> {
        let factors = Factorization::of(&self.order, effort, controls)?;
        let Some(prime) = factors.largest_prime() else {
            return Ok(None);
        };
        controls.report(Stage::Curve, 0.0)?;
        let field = self.field.arithmetic(controls);
        match self.equation(&field).subgroup(&self.order, prime) {
            // Only a curve whose order is a false claim can fail to have a generator.
            Err(Error::Internal { .. }) => Ok(None),
            found => found.map(Some),
        }
    }
}

impl Equation<'_> {
    /// `prime` divides `order`, the number of points.
    pub fn subgroup(&self, order: &BigUint, prime: &BigUint) -> Result<Subgroup> {
        let field = self.field;
        let mut coprime_part = order.clone();
        let exponent = remove(&mut coprime_part, prime);
        let generator = field.first_small(|x| {
            let Some(y) = self.ordinates(&x)?.into_iter().next() else {
                return Ok(None);
            };
            let mut point = self.multiply(&self.point(x, y), &coprime_part)?;
            if self.is_infinity(&point) {
                return Ok(None);
            }
            for _ in 0..exponent {
                let next = self.multiply(&point, prime)?;
                if self.is_infinity(&next) {
                    return self.affine(&point).map(Some);
                }
                point = next;
            }
            Err(Error::internal(
                "the order of a curve does not kill one of its points",
            ))
        })?;
        let (x, y) = generator.ok_or(Error::internal("no small point generates the subgroup"))?;
        Ok(Subgroup {
            order: prime.clone(),
            cofactor: order / prime,
            generator: (field.export(&x), field.export(&y)),
        })
    }
}
