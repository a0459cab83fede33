//! The short Weierstrass equation of a curve that came in another.

use super::{EllipticCurve, Equation, Subgroup};
use crate::controls::Controls;
use crate::prelude::*;

impl EllipticCurve {
    /// For p > 3, the curve as y² = x³ + ax + b, by (x, y) ↦ (x + b₂/12, y + h(x)/2). An endomorphism
    /// and G2 belong to the old equation, and are left behind.
    pub(crate) fn shortened(&self, controls: &Controls) -> Result<Self> {
        if self.is_short() || *self.field.characteristic() <= 3u32.into() {
            return Ok(self.clone());
        }
        let field = &self.field.arithmetic(controls);
        let (old, over) = (self.equation(field), |value: &_, divisor: i32| {
            field.div(value, &field.integer(divisor))
        });
        let ([c4, c6], shift) = (old.c_invariants(), over(&old.b_invariants()[0], 12)?);
        let moved = |subgroup: &Subgroup| {
            let (x, y) = (
                field.import(&subgroup.generator.0),
                field.import(&subgroup.generator.1),
            );
            let generator = (
                field.export(&field.add(&x, &shift)),
                field.export(&field.add(&y, &over(&old.h(&x), 2)?)),
            );
            Ok::<_, Error>(Subgroup {
                generator,
                ..subgroup.clone()
            })
        };
        let equation = Equation::short(field, over(&c4, -48)?, over(&c6, -864)?);
        let mut curve = Self {
            coefficients: equation.coefficients().map(|c| field.export(c)),
            composite: self.composite.as_ref().map(moved).transpose()?,
            montgomery: self.montgomery.as_ref().map(|[root, scale]| {
                [
                    field.export(&field.add(&field.import(root), &shift)),
                    scale.clone(),
                ]
            }),
            endomorphism: None,
            pairing: None,
            ..self.clone()
        };
        curve.set_subgroup(self.subgroup_with(controls)?.map(moved).transpose()?);
        Ok(curve)
    }
}
