//! Rust source for `ark-ff` and `ark-ec`.

use crate::builder::Curve;
use crate::controls::Controls;
use crate::curve::EllipticCurve;
use crate::error::list;
use crate::integer::factor::{Effort, Factorization};
use crate::integer::prime::power_mod;
use crate::prelude::*;

/// The declaration of a prime field, with the least generator as far as p − 1 factors.
fn field_source(name: &str, prime: &BigUint, controls: &Controls) -> Result<String> {
    let units = prime - 1u32;
    let factors = Factorization::of(&units, Effort::Thorough, controls)?;
    let divisors = || {
        factors
            .primes
            .iter()
            .chain(&factors.composites)
            .map(|(divisor, _)| divisor)
    };
    let passes = |candidate: u32| {
        for divisor in divisors() {
            if power_mod(&candidate.into(), &(&units / divisor), prime, controls)?.is_one() {
                return Ok(None);
            }
        }
        Ok(Some(candidate))
    };
    let generator = (2..1 << 12).find_map(|candidate| passes(candidate).transpose());
    let generator = generator.unwrap_or_else(|| {
        Err(Error::invalid(format!(
            "{prime} has no small generator; verify the curve"
        )))
    })?;
    let note = if factors.is_complete() {
        format!(
            "// {generator} is the least generator of the units: the modulus less 1 was factored completely."
        )
    } else {
        let primes: Vec<&BigUint> = factors.primes.iter().map(|(prime, _)| prime).collect();
        format!(
            "// {generator} is not proved to generate the units: the modulus less 1 has a composite factor of {} bits\n\
             // that did not split. It was checked to be no l-th power for that factor, nor for the primes\n\
             // l = {}.\n\
             // So it is no square, which is all that square roots and radix-2 FFTs need.",
            factors.unfactored().bits(),
            list(&primes)
        )
    };
    let limbs = prime.bits().div_ceil(64);
    Ok(format!(
        "{note}
#[derive(MontConfig)]
#[modulus = \"{prime}\"]
#[generator = \"{generator}\"]
pub struct {name}Config;
pub type {name} = Fp<MontBackend<{name}Config, {limbs}>, {limbs}>;
"
    ))
}

impl Curve {
    /// A Rust module for `ark-ff` and `ark-ec` 0.6. It defines the fields `Fq` and `Fr`, the curve's
    /// `Config`, and its `Affine` and `Projective` points. A comment says whether each field's
    /// generator is proved, and if not, what was checked.
    ///
    /// # Errors
    /// Unless the field is prime with p > 3, and a subgroup of odd order r is known or found in
    /// a second, with r² not dividing the curve's order.
    ///
    /// ```
    /// let curve = cm_curves::CmBuilder::new(-3).with_order(97).build(103)?;
    /// assert!(curve.to_arkworks()?.contains("impl SWCurveConfig for Config"));
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn to_arkworks(&self) -> Result<String> {
        self.to_arkworks_with(&Controls::new())
    }

    /// [`to_arkworks`](Self::to_arkworks) under `controls`.
    ///
    /// # Errors
    /// The same, and if it is cancelled.
    pub fn to_arkworks_with(&self, controls: &Controls) -> Result<String> {
        self.base.to_arkworks(Some(self.discriminant), controls)
    }
}

impl EllipticCurve {
    fn to_arkworks(&self, discriminant: Option<i64>, controls: &Controls) -> Result<String> {
        if self.field.degree() > 1 || *self.field.size() <= 3u32.into() || !self.is_short() {
            return Err(Error::invalid(
                "the arkworks format needs a prime field with p > 3; choose another format",
            ));
        }
        let subgroup = super::required_subgroup(self, "arkworks", controls)?;
        let inverse = subgroup
            .cofactor
            .modinv(&subgroup.order)
            .filter(|_| subgroup.order.is_odd());
        let inverse = inverse.ok_or_else(|| {
            Error::invalid("arkworks needs a subgroup of odd order that is prime to the cofactor")
        })?;
        let (base, scalar) = (
            field_source("Fq", self.field.size(), controls)?,
            field_source("Fr", &subgroup.order, controls)?,
        );
        let (order, [.., a, b], (x, y)) = (&self.order, &self.coefficients, subgroup.generator());
        let ring =
            discriminant.map_or(String::new(), |value| format!(" with discriminant {value}"));
        let cofactor = list(&subgroup.cofactor.to_u64_digits());
        // `()` encodes infinity as (0, 0), which must then not be on the curve.
        let flag = if b.is_zero() { "bool" } else { "()" };
        Ok(format!(
            "// The curve y^2 = x^3 + a*x + b{ring}, for ark-ff and ark-ec 0.6.
// It has {order} points.

use ark_ec::CurveConfig;
use ark_ec::short_weierstrass::{{self, SWCurveConfig}};
use ark_ff::{{Fp, MontBackend, MontConfig, MontFp}};

{base}
{scalar}
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Config;
pub type Affine = short_weierstrass::Affine<Config>;
pub type Projective = short_weierstrass::Projective<Config>;

impl CurveConfig for Config {{
    type BaseField = Fq;
    type ScalarField = Fr;

    const COFACTOR: &'static [u64] = &[{cofactor}];
    const COFACTOR_INV: Fr = MontFp!(\"{inverse}\");
}}

impl SWCurveConfig for Config {{
    type ZeroFlag = {flag}; // Delete this line for version 0.5.

    const COEFF_A: Fq = MontFp!(\"{a}\");
    const COEFF_B: Fq = MontFp!(\"{b}\");
    const GENERATOR: Affine = Affine::new_unchecked(
        MontFp!(\"{x}\"),
        MontFp!(\"{y}\"),
    );
}}
"
        ))
    }
}
