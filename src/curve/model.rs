//! Other short Weierstrass equations of the same curve.

use super::Equation;
use crate::field::Element;
use crate::prelude::*;

/// Which equation is given for a curve. All are isomorphic over the field; none is a twist.
///
/// "Least" refers to the order of small elements, which in a prime field is that of 0, 1, 2, …
/// (see [`FiniteField`](crate::field::FiniteField)).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The paper's equation, twisted where needed by the least non-square g:
    ///
    /// | case | equation |
    /// | --- | --- |
    /// | p > 3 | y² = x³ + 3cd²·x + 2cd³, with c = j/(1728 − j) and d = 1 or g |
    /// | j = 0 | y² = x³ + b, with the least b that has the order |
    /// | j = 1728 | y² = x³ + ax, with the least a that has the order |
    /// | p = 3 | y² = x³ + d·x² − d³/j, with d = 1 or g |
    /// | p = 2 | y² + xy = x³ + d·x² + 1/j, with d = 0 or the least element of trace 1 |
    #[default]
    Standard,
    /// y² = x³ − 3x + b with the lesser b. Where one j has no such model the others are tried.
    MinusThree,
    /// The least a, and then the lesser b. For j = 0, j = 1728 and p ≤ 3 this is the standard
    /// model.
    Smallest,
}

impl<'f> Equation<'f> {
    /// The standard equation in another model, if the curve has that.
    pub fn in_model(self, model: Model) -> Result<Option<Self>> {
        let field = self.field;
        match model {
            Model::MinusThree => self.with_linear_term(&field.integer(-3)),
            Model::Smallest if !field.is_zero(&self.a4) && !field.is_zero(&self.a6) => {
                field.first_small(|a| self.with_linear_term(&a))
            }
            _ => Ok(Some(self)),
        }
    }

    /// The isomorphisms are (a, b) → (u⁴a, u⁶b): the twists by the squares u².
    fn with_linear_term(&self, a: &Element) -> Result<Option<Self>> {
        let field = self.field;
        if field.is_zero(a) || field.is_zero(&self.a4) {
            return Ok(None);
        }
        let mut models = Vec::new();
        for scale in field.roots(&[field.neg(a), field.zero(), self.a4.clone()])? {
            if field.is_trivial_twist(&scale)? {
                models.push(self.twisted(&scale));
            }
        }
        Ok(models
            .into_iter()
            .min_by_key(|model| field.export(&model.a6)))
    }
}

/// As on the command line: `standard`, `minus-three` or `smallest`.
impl core::str::FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let names = [
            ("standard", Self::Standard),
            ("minus-three", Self::MinusThree),
            ("smallest", Self::Smallest),
        ];
        crate::names::look_up(&names, text, "model")
    }
}
