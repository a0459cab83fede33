//! What the scripts for PARI/GP and Sage share.

use crate::curve::{Pairing, TwistType};
use crate::error::list;
use crate::field::polynomial_text;
use crate::prelude::*;

/// What a script calls the parts of one curve.
pub(super) struct Names {
    pub curve: &'static str,
    pub order: &'static str,
    /// After the names of the field, its z, the generator, the cofactor and the endomorphism.
    pub suffix: &'static str,
}

pub(super) const CURVE: Names = Names {
    curve: "E",
    order: "N",
    suffix: "",
};
pub(super) const TWIST: Names = Names {
    curve: "Et",
    order: "Nt",
    suffix: "2",
};

pub(super) const BILINEAR: &str = "the pairing is bilinear and non-degenerate";
pub(super) const NOT_BILINEAR: &str = "the pairing is degenerate or not bilinear";
pub(super) const WRONG_EIGENVALUE: &str = "the endomorphism does not have its eigenvalue";

impl Names {
    /// An element of the curve's field, from its coefficients.
    pub fn element(&self, coefficients: &[impl ToString]) -> String {
        polynomial_text(
            &format!("z{}", self.suffix),
            coefficients.iter().map(ToString::to_string),
        )
    }
}

pub(super) fn basis(rows: &[[BigInt; 2]; 2]) -> String {
    format!("[[{}], [{}]]", list(&rows[0]), list(&rows[1]))
}

impl Pairing {
    /// ξ in the twist's field, or 1.
    pub(super) fn non_residue_text(&self) -> String {
        self.non_residue()
            .map_or("1".into(), |coefficients| TWIST.element(coefficients))
    }

    /// The z of the curve's field in the twist's.
    pub(super) fn base_generator_text(&self) -> String {
        (self.base_generator.as_ref())
            .map_or("0".into(), |image| TWIST.element(&image.coefficients))
    }

    /// What is done with w² and w³ on the way from the twist to the curve.
    pub(super) fn untwisting(&self) -> char {
        if self.twist_type == Some(TwistType::M) {
            '/'
        } else {
            '*'
        }
    }
}
