//! What arkworks must find in the exports that `.ci/arkworks` puts beside this file.
#![allow(dead_code, unexpected_cfgs)]
#![deny(warnings)]

use ark_ec::pairing::Pairing;
use ark_ec::scalar_mul::glv::GLVConfig;
use ark_ec::short_weierstrass::{Affine, SWCurveConfig};
use ark_ec::{AffineRepr, CurveGroup, PrimeGroup};
use ark_ff::{FftField, Field, PrimeField, Zero};

mod bandersnatch;
mod cocks_pinch;
mod cofactor;
mod cycle;
mod example;
mod large_degree;
mod prime;
mod quadratic;

fn scalars<F: PrimeField>() -> impl Iterator<Item = F> {
    (0..8u64).map(|power| F::from(0x9e37_79b9u64).pow([power * power]) - F::ONE)
}

fn group<C: SWCurveConfig>() {
    let generator = C::GENERATOR;
    assert!(generator.is_on_curve() && !generator.is_zero());
    assert!(generator.mul_bigint(C::ScalarField::MODULUS).is_zero());
    assert_eq!(generator.mul_by_cofactor().mul_by_cofactor_inv(), generator);
    assert!(C::ScalarField::GENERATOR.legendre().is_qnr());
    let other = (1u64..).find_map(|x| Affine::<C>::get_point_from_x_unchecked(x.into(), true));
    let cleared = other.unwrap().mul_by_cofactor_to_group().into_affine();
    assert!(cleared.mul_bigint(C::ScalarField::MODULUS).is_zero());
}

fn glv<C: GLVConfig>() {
    group::<C>();
    for point in [C::GENERATOR * C::ScalarField::from(6u64), Zero::zero()] {
        assert_eq!(C::endomorphism(&point), point * C::LAMBDA);
        for scalar in scalars() {
            assert_eq!(C::glv_mul_projective(point, scalar), point * scalar);
            assert_eq!(C::glv_mul_affine(point.into(), scalar), point * scalar);
            let ((_, first), (_, second)) = C::scalar_decomposition(scalar);
            let bits = |part: C::ScalarField| ark_ff::BigInteger::num_bits(&part.into_bigint());
            assert!(bits(first).max(bits(second)) <= C::ScalarField::MODULUS_BIT_SIZE / 2 + 6);
        }
    }
}

fn pairing<E: Pairing>() {
    let (first, second) = (E::G1::generator(), E::G2::generator());
    let unit = E::pairing(first, second);
    assert!(!unit.is_zero() && unit.0.pow(E::ScalarField::MODULUS) == E::TargetField::ONE);
    for (a, b) in scalars::<E::ScalarField>().zip(scalars::<E::ScalarField>().skip(5)) {
        assert_eq!(E::pairing(first * a, second * b), unit * (a * b));
    }
    assert!(E::multi_pairing([first, -first], [second, second]).is_zero());
    let (element, mut power) = (unit.0 + E::TargetField::ONE, unit.0 + E::TargetField::ONE);
    for exponent in 0..12 {
        assert_eq!(element.frobenius_map(exponent), power);
        power = power.pow(E::BaseField::MODULUS);
    }
}

macro_rules! engines {
    ($($name:ident)*) => {
        $(mod $name;)*
        fn engines() {$(
            glv::<$name::g1::Config>();
            glv::<$name::g2::Config>();
            pairing::<$name::Engine>();
        )*}
    };
}

engines!(bn254 bls12_381 bls12_377 guide
    bn_plus_d bn_plus_m bn_minus_d bn_minus_m bls_plus_d bls_plus_m bls_minus_d bls_minus_m);

fn is_cycle<
    A: CurveGroup,
    B: CurveGroup<BaseField = A::ScalarField, ScalarField = A::BaseField>,
>() {
}

fn main() {
    group::<prime::Config>();
    group::<cycle::curve1::Config>();
    group::<cycle::curve2::Config>();
    group::<cocks_pinch::g1::Config>();
    group::<cocks_pinch::g2::Config>();
    is_cycle::<cycle::curve1::Projective, cycle::curve2::Projective>();
    assert!(cycle::curve1::Fr::TWO_ADICITY >= 32 && cycle::curve2::Fr::TWO_ADICITY >= 32);
    glv::<cofactor::Config>();
    glv::<quadratic::Config>();
    glv::<large_degree::Config>();
    glv::<bandersnatch::Config>();
    let edwards = bandersnatch::EdwardsAffine::generator();
    assert!(edwards.is_on_curve() && !edwards.is_zero());
    assert!(edwards.mul_bigint(bandersnatch::Fr::MODULUS).is_zero());
    engines();
    example::run();
}
