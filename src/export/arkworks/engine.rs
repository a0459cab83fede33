//! The pairing of a BN or BLS12 curve: the fields of degree 6 and 12, and the loop.

use super::fields::constant;
use crate::controls::Controls;
use crate::curve::{Pairing, TwistType};
use crate::error::list;
use crate::field::{Element, Field, FiniteField};
use crate::pairing::Family;
use crate::pairing::sparse::signed_digits;
use crate::prelude::*;

const GROUPS: &str = "    type Fp = Fq;
    type Fp2Config = Fq2Config;
    type Fp6Config = Fq6Config;
    type Fp12Config = Fq12Config;
    type G1Config = g1::Config;
    type G2Config = g2::Config;
";

/// Nothing for other curves.
pub(super) fn source(pairing: &Pairing, controls: &Controls) -> Result<Option<String>> {
    let description = &pairing.twist.field;
    let (Some((name, parameter)), Some(twist_type), Some(non_residue), (6, 2)) = (
        &pairing.family,
        pairing.twist_type,
        pairing.non_residue(),
        (pairing.twist_degree, description.degree()),
    ) else {
        return Ok(None);
    };
    let field = &description.arithmetic(controls);
    let non_residue = field.signed_element(non_residue);
    // Frobenius multiplies w by this.
    let factor = field.pow(&non_residue, &(description.characteristic() / 6u32))?;
    let (module, engine, items) = match name.parse()? {
        Family::Bn => (
            "bn",
            "Bn",
            bn(description, field, &factor, parameter, twist_type)?,
        ),
        Family::Bls12 => ("bls12", "Bls12", String::new()),
        _ => return Ok(None),
    };
    let config = |name: &str, size: &BigUint, items: &str| {
        format!(
            "pub struct {name};

impl ark_ec::{module}::{engine}Config for {name} {{
{GROUPS}
    const X: &'static [u64] = &[{}];
    const X_IS_NEGATIVE: bool = {};
    const TWIST_TYPE: ark_ec::{module}::TwistType = ark_ec::{module}::TwistType::{twist_type:?};
{items}}}
",
            list(&size.to_u64_digits()),
            parameter.is_negative()
        )
    };
    let (size, padding) = (
        parameter.magnitude(),
        parameter.bits().next_multiple_of(64) - parameter.bits(),
    );
    let configs = if module == "bls12" && padding > 0 {
        format!(
            "{PADDED}{}\n{}",
            config("Config", &(size << padding), DELEGATION),
            config("Exact", size, "")
        )
    } else {
        config("Config", size, &items)
    };
    Ok(Some(format!(
        "{}\n// The parameter is u = {parameter}.\npub type Engine = ark_ec::{module}::{engine}<Config>;\n\n{configs}",
        tower(description, field, &non_residue, &factor)?
    )))
}

const PADDED: &str = "\
// arkworks prepares the lines of a G2 point from the top bit of the limbs of X, even if that is 0, and
// its Miller loop starts at the top bit that is 1. So X is |u| shifted to the top here, which only adds
// lines at the end, and `Exact`, whose X is |u|, does the rest. Do not use `Exact` as an engine.
";

const DELEGATION: &str = "
    fn multi_miller_loop(
        a: impl IntoIterator<Item = impl Into<ark_ec::bls12::G1Prepared<Self>>>,
        b: impl IntoIterator<Item = impl Into<ark_ec::bls12::G2Prepared<Self>>>,
    ) -> ark_ec::pairing::MillerLoopOutput<Engine> {
        let a = a.into_iter().map(|point| ark_ec::bls12::G1Prepared::<Exact>(point.into().0));
        let b = b.into_iter().map(|point| {
            let ark_ec::bls12::G2Prepared { ell_coeffs, infinity } = point.into();
            ark_ec::bls12::G2Prepared::<Exact> { ell_coeffs, infinity }
        });
        ark_ec::pairing::MillerLoopOutput(Exact::multi_miller_loop(a, b).0)
    }

    fn final_exponentiation(
        f: ark_ec::pairing::MillerLoopOutput<Engine>,
    ) -> Option<ark_ec::pairing::PairingOutput<Engine>> {
        let power = Exact::final_exponentiation(ark_ec::pairing::MillerLoopOutput(f.0))?;
        Some(ark_ec::pairing::PairingOutput(power.0))
    }
";

/// The digits of 6u + 2, and the factors that make Frobenius a map of the twist.
fn bn(
    description: &FiniteField,
    field: &Field,
    factor: &Element,
    parameter: &BigInt,
    twist_type: TwistType,
) -> Result<String> {
    let [plus, minus] = signed_digits(&(parameter * 6u32 + 2u32).abs());
    let digits: Vec<i8> = (0..plus.bits())
        .map(|bit| i8::from(plus.bit(bit)) - i8::from(minus.bit(bit)))
        .collect();
    let factor = match twist_type {
        TwistType::D => factor.clone(),
        TwistType::M => field.div(&field.one(), factor)?,
    };
    let square = field.square(&factor);
    let [x, y] = [&square, &field.mul(&square, &factor)]
        .map(|power| constant(description, &field.export(power)));
    Ok(format!(
        "    const ATE_LOOP_COUNT: &'static [i8] = &[{}];\n    const TWIST_MUL_BY_Q_X: Fq2 = {x};\n    const TWIST_MUL_BY_Q_Y: Fq2 = {y};\n",
        list(&digits)
    ))
}

/// v = w² and v³ = ξ. The i-th power of Frobenius multiplies w by ξ^((pⁱ − 1)/6).
fn tower(
    description: &FiniteField,
    field: &Field,
    non_residue: &Element,
    first: &Element,
) -> Result<String> {
    let mut factors = vec![field.one()];
    for power in 1..12 {
        factors.push(field.mul(
            &field.pow(&factors[power - 1], description.characteristic())?,
            first,
        ));
    }
    let text = |element: &Element| constant(description, &field.export(element));
    let table = |count: usize, squarings: u32| -> String {
        let powers = factors[..count]
            .iter()
            .map(|factor| (0..squarings).fold(factor.clone(), |power, _| field.square(&power)));
        powers
            .map(|power| format!("        {},\n", text(&power)))
            .collect()
    };
    let [non_residue, zero, one] = [non_residue, &field.zero(), &field.one()].map(text);
    Ok(format!(
        "#[derive(Clone, Copy)]
pub struct Fq6Config;
pub type Fq6 = ark_ff::Fp6<Fq6Config>;

impl ark_ff::Fp6Config for Fq6Config {{
    type Fp2Config = Fq2Config;

    const NONRESIDUE: Fq2 = {non_residue};
    const FROBENIUS_COEFF_FP6_C1: &'static [Fq2] = &[
{}    ];
    const FROBENIUS_COEFF_FP6_C2: &'static [Fq2] = &[
{}    ];
}}

#[derive(Clone, Copy)]
pub struct Fq12Config;
pub type Fq12 = ark_ff::Fp12<Fq12Config>;

impl ark_ff::Fp12Config for Fq12Config {{
    type Fp6Config = Fq6Config;

    const NONRESIDUE: Fq6 = Fq6::new(
        {zero},
        {one},
        {zero},
    );
    const FROBENIUS_COEFF_FP12_C1: &'static [Fq2] = &[
{}    ];
}}
",
        table(6, 1),
        table(6, 2),
        table(12, 0)
    ))
}
