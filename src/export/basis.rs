//! A binary curve over a trinomial or a pentanomial, which are all that SEC 1 can name.

use crate::controls::{Controls, Stage};
use crate::curve::{EllipticCurve, Subgroup};
use crate::field::{Element, FieldElement, FiniteField, Wanted};
use crate::integer::PrimePower;
use crate::prelude::*;

impl FiniteField {
    /// Whether it is a binary field whose polynomial has more than five terms.
    pub(super) fn is_dense_binary(&self) -> bool {
        self.characteristic().is_even() && self.modulus().iter().filter(|c| c.is_one()).count() > 5
    }

    /// The same field by its least trinomial, or else its least pentanomial, as the standards choose.
    fn sparse(&self, controls: &Controls) -> Result<Self> {
        let degree = self.degree();
        // By Swan's theorem, 8 divides the degree of no irreducible trinomial.
        let trinomials = (1..=degree / 2)
            .filter(|_| !degree.is_multiple_of(8))
            .map(|power| vec![power]);
        let pentanomials = (3..degree).flat_map(|high| {
            (2..high).flat_map(move |middle| (1..middle).map(move |low| vec![high, middle, low]))
        });
        for powers in trinomials.chain(pentanomials) {
            let mut modulus = vec![BigInt::zero(); degree + 1];
            powers
                .into_iter()
                .chain([0, degree])
                .for_each(|power| modulus[power] = BigInt::one());
            match Self::build(
                PrimePower::of(2u32.into(), degree as u32),
                Some(&modulus),
                &controls.silent(),
            ) {
                Err(Error::InvalidModulus { .. }) => {}
                found => return found,
            }
        }
        Err(Error::invalid(
            "the field has no trinomial or pentanomial; choose another format",
        ))
    }
}

impl EllipticCurve {
    /// The image of the curve and its subgroup in that field, under one of the isomorphisms.
    pub(super) fn in_sparse_basis(&self, subgroup: &Subgroup, controls: &Controls) -> Result<Self> {
        let description = self.field.sparse(controls)?;
        let field = &description.arithmetic(controls);
        let lifted = |bits: &[BigUint]| -> Vec<Element> {
            bits.iter().map(|bit| field.integer(bit.clone())).collect()
        };
        let meter = controls.begin(Stage::Roots, 2 * self.field.degree().pow(2))?;
        let root = field
            .split(
                lifted(self.field.modulus()),
                field.variable(),
                Wanted::One(0),
                &meter,
            )?
            .remove(0);
        let moved = |element: &FieldElement| {
            field.export(&field.evaluate(&lifted(&element.coefficients), &root))
        };
        let mut curve = Self {
            j_invariant: moved(&self.j_invariant),
            coefficients: self.coefficients.each_ref().map(moved),
            field: description.clone(),
            ..self.clone()
        };
        curve.set_subgroup(Some(Subgroup {
            generator: (moved(&subgroup.generator.0), moved(&subgroup.generator.1)),
            ..subgroup.clone()
        }));
        Ok(curve)
    }
}
