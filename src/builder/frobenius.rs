//! Frobenius elements π = (t + v√D)/2 of norm q: from D to the traces, and from a trace to D.

use crate::integer::cornacchia::Ideals;
use crate::integer::factor::Factorization;
use crate::integer::{PrimePower, kronecker};
use crate::prelude::*;
use crate::progress::Monitor;

/// The traces of the ordinary curves with this discriminant, from the least order to the largest.
pub(crate) fn traces(
    discriminant: i64,
    size: &PrimePower,
    monitor: &Monitor,
) -> Result<Vec<BigInt>> {
    let prime = size.prime().clone();
    match kronecker(discriminant, &prime) {
        -1 => {
            return Err(Error::InertPrime {
                discriminant,
                prime,
            });
        }
        0 => {
            return Err(Error::RamifiedPrime {
                discriminant,
                prime,
            });
        }
        _ => {}
    }
    // The n-th powers of the two primes above p are conjugate, so one of them gives every trace.
    let solutions = Ideals::primitive(discriminant, size, monitor)?.solve(0);
    let mut traces: Vec<BigInt> = solutions
        .into_iter()
        .map(|(u, _)| BigInt::from(u))
        .flat_map(|u| [-&u, u])
        .collect();
    if traces.is_empty() {
        return Err(Error::NotANorm {
            discriminant,
            field_size: size.value().clone(),
        });
    }
    traces.sort_by(|a, b| b.cmp(a));
    Ok(traces)
}

/// q + 1 − x: the order for a trace, and the trace for an order.
pub(crate) fn complement(field_size: &BigUint, value: &BigInt) -> BigInt {
    BigInt::from(field_size + 1u32) - value
}

/// 4q − t² = |D|·v², if an ordinary curve has this order.
pub(crate) fn norm_gap(size: &BigUint, order: &BigInt) -> Result<BigUint> {
    let trace = complement(size, order);
    let gap = BigInt::from(size << 2) - &trace * &trace;
    let reason = if gap.is_negative() {
        "it is outside the Hasse interval, further than 2*sqrt(q) from q + 1"
    } else if !trace.magnitude().gcd(size).is_one() {
        "p divides the trace q + 1 - order, which makes a curve supersingular"
    } else {
        return Ok(gap.into_parts().1);
    };
    Err(Error::NoOrdinaryCurve {
        order: order.clone(),
        reason: reason.into(),
    })
}

/// The fundamental discriminant of the curves with this order.
pub(crate) fn discriminant(size: &BigUint, order: &BigInt, monitor: &Monitor) -> Result<i64> {
    let factors = Factorization::modulo_squares(&norm_gap(size, order)?, monitor)?;
    let odd_part = |parts: &[(BigUint, u32)]| -> BigUint {
        parts
            .iter()
            .filter(|(_, e)| e % 2 == 1)
            .map(|(part, _)| part)
            .product()
    };
    let (known, unknown) = (odd_part(&factors.primes), odd_part(&factors.composites));
    let size = if known.bit(0) && known.bit(1) {
        known
    } else {
        known << 2
    };
    let reason = match size.to_i64() {
        Some(size) if unknown.is_one() => return Ok(-size),
        _ if unknown.is_one() => format!("|D| has {} bits, above the limit of 63", size.bits()),
        _ => format!(
            "a part of {} bits is no square and does not factor, so |D| is far too large",
            unknown.bits()
        ),
    };
    Err(Error::DiscriminantOutOfReach { reason })
}
