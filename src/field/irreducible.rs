//! Field polynomials: finding the default one, and checking the caller's.

use super::Field;
use super::small::small_polynomials;
use crate::integer::PrimePower;
use crate::prelude::*;
use crate::progress::Monitor;

/// Ben-Or's test: a factor of degree i divides z^(p^i) − z. Most polynomials fail early.
fn is_irreducible(size: &PrimePower, modulus: &[BigUint], monitor: &Monitor) -> Result<bool> {
    let half = size.exponent() / 2;
    if half == 0 || modulus[0].is_zero() {
        return Ok(half == 0);
    }
    let ring = Field::new(size, modulus, monitor);
    let z = ring.element(&[BigUint::zero(), BigUint::one()]);
    let (mut power, mut product) = (z.clone(), ring.one());
    for degree in 1..=half {
        power = ring.pow(&power, size.prime())?;
        product = ring.mul(&product, &ring.sub(&power, &z));
        if (degree.is_power_of_two() || degree == half) && !ring.is_unit(&product)? {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) fn first(size: &PrimePower, monitor: &Monitor) -> Result<Vec<BigUint>> {
    for mut modulus in small_polynomials(size.prime(), size.exponent() as usize) {
        modulus.push(BigUint::one());
        if is_irreducible(size, &modulus, monitor)? {
            return Ok(modulus);
        }
    }
    Err(Error::internal("no polynomial is irreducible"))
}

/// The coefficients reduced modulo p, if they define the field.
pub(super) fn check(
    size: &PrimePower,
    coefficients: &[BigInt],
    monitor: &Monitor,
) -> Result<Vec<BigUint>> {
    let prime = BigInt::from(size.prime().clone());
    let modulus: Vec<BigUint> = coefficients
        .iter()
        .map(|c| c.mod_floor(&prime).into_parts().1)
        .collect();
    let degree = size.exponent() as usize;
    let reason = if modulus.len() != degree + 1 {
        format!(
            "must have degree {degree}: {} coefficients, constant term first",
            degree + 1
        )
    } else if !modulus[degree].is_one() {
        "must be monic: its last coefficient must be 1".into()
    } else if degree == 1 {
        return first(size, monitor);
    } else if is_irreducible(size, &modulus, monitor)? {
        return Ok(modulus);
    } else {
        "is reducible; give an irreducible one, or leave it out".into()
    };
    Err(Error::InvalidModulus { reason })
}
