//! The declarations of prime and quadratic fields, and their constants.

use crate::controls::Controls;
use crate::error::list;
use crate::field::{FieldElement, FiniteField};
use crate::integer::factor::{Effort, Factorization};
use crate::integer::prime::power_mod;
use crate::prelude::*;

/// The prime fields of an export, each of which is declared once.
pub(super) struct Fields<'a> {
    /// The modulus, the module and the name.
    declared: Vec<(BigUint, String, &'static str)>,
    effort: Effort,
    controls: &'a Controls,
}

impl<'a> Fields<'a> {
    pub fn new(effort: Effort, controls: &'a Controls) -> Self {
        Self {
            declared: Vec::new(),
            effort,
            controls,
        }
    }

    pub fn declare(&mut self, module: &str, name: &'static str, prime: &BigUint) -> Result<String> {
        if let Some((_, other, first)) = self.declared.iter().find(|(known, ..)| known == prime) {
            let path = if other == module {
                "self".into()
            } else {
                format!("super::{other}")
            };
            return Ok(format!(
                "pub type {name}Config = {path}::{first}Config;\npub type {name} = {path}::{first};\n"
            ));
        }
        self.declared.push((prime.clone(), module.into(), name));
        prime_field(name, prime, self.effort, self.controls)
    }
}

/// With the least generator as far as p − 1 factors.
fn prime_field(name: &str, prime: &BigUint, effort: Effort, controls: &Controls) -> Result<String> {
    let units = prime - 1u32;
    let factors = Factorization::of(&units, effort, controls)?;
    let divisors = factors.parts();
    let passes = |candidate: u32| {
        for divisor in &divisors {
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
#[derive(ark_ff::MontConfig)]
#[modulus = \"{prime}\"]
#[generator = \"{generator}\"]
pub struct {name}Config;
pub type {name} = ark_ff::Fp<ark_ff::MontBackend<{name}Config, {limbs}>, {limbs}>;
"
    ))
}

/// arkworks adjoins a square root, which is z plus this: half the linear term of the modulus.
fn shift(field: &FiniteField) -> BigUint {
    let prime = field.characteristic();
    &field.modulus()[1] * ((prime + 1u32) >> 1) % prime
}

pub(super) fn quadratic(field: &FiniteField) -> String {
    let (prime, shift) = (field.characteristic(), shift(field));
    let square = (&shift * &shift + prime - &field.modulus()[0]) % prime;
    let root = if shift.is_zero() {
        "z".into()
    } else {
        format!("z + {shift}")
    };
    format!(
        "// The field modulo {}. Its square root of the non-residue is {root}.
pub struct Fq2Config;
pub type Fq2 = ark_ff::Fp2<Fq2Config>;

impl ark_ff::Fp2Config for Fq2Config {{
    type Fp = Fq;

    const NONRESIDUE: Fq = MontFp!(\"{square}\");
    const FROBENIUS_COEFF_FP2_C1: &'static [Fq] = &[MontFp!(\"1\"), MontFp!(\"-1\")];
}}
",
        field.modulus_text()
    )
}

pub(super) fn constant(field: &FiniteField, element: &FieldElement) -> String {
    let [low, high] = element.coefficients() else {
        return format!("MontFp!(\"{element}\")");
    };
    let prime = field.characteristic();
    let low = (low + (prime - shift(field)) * high) % prime;
    format!("Fq2::new(MontFp!(\"{low}\"), MontFp!(\"{high}\"))")
}
