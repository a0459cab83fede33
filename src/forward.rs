//! The methods of [`EllipticCurve`] that are also paths under [`Curve`], as in `.map(Curve::order)`,
//! which dereferencing does not give.

use crate::prelude::*;
use crate::{
    Controls, Curve, Endomorphism, FieldElement, FiniteField, MontgomeryModel, Report, Subgroup,
    TwistedEdwardsModel, Verification,
};

macro_rules! forward {
    ($($(#[$attribute:meta])* $name:ident($($argument:ident: $type:ty),*) -> $output:ty;)*) => {
        impl Curve {$(
            $(#[$attribute])*
            #[doc = concat!("See [`EllipticCurve::", stringify!($name), "`](crate::EllipticCurve::", stringify!($name), ").")]
            pub fn $name(&self, $($argument: $type),*) -> $output {
                self.base.$name($($argument),*)
            }
        )*}
    };
}

forward! {
    field() -> &FiniteField;
    order() -> &BigUint;
    trace() -> &BigInt;
    j_invariant() -> &FieldElement;
    coefficients() -> &[FieldElement; 5];
    a() -> &FieldElement;
    b() -> &FieldElement;
    subgroup() -> Option<&Subgroup>;
    subgroup_with(controls: &Controls) -> Result<Option<&Subgroup>>;
    generator() -> Option<(&FieldElement, &FieldElement)>;
    montgomery() -> Result<MontgomeryModel>;
    montgomery_with(controls: &Controls) -> Result<MontgomeryModel>;
    twisted_edwards() -> Result<TwistedEdwardsModel>;
    twisted_edwards_with(controls: &Controls) -> Result<TwistedEdwardsModel>;
    endomorphism() -> Result<Endomorphism>;
    report() -> Result<Report>;
    report_with(controls: &Controls) -> Result<Report>;
    verify() -> Result<Verification>;
    #[cfg(feature = "serde")]
    to_json() -> String;
    to_gp() -> String;
    to_sage() -> String;
    to_pem() -> Result<String>;
    to_pem_with(controls: &Controls) -> Result<String>;
    to_der() -> Result<Vec<u8>>;
    to_arkworks() -> Result<String>;
    to_arkworks_with(controls: &Controls) -> Result<String>;
}
