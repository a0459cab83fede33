//! The method of Cocks and Pinch: π ≡ 1 and π̄ ≡ ζ modulo a prime above r, for a primitive k-th
//! root of unity ζ. Then r divides the order, and q ≡ ζ has order k.

use super::{Batch, Proposal, Source};
use crate::controls::Controls;
use crate::integer::random::Random;
use crate::integer::{euclid, square_root, word};
use crate::kernel::montgomery::Montgomery;
use crate::prelude::*;

/// `degree` divides `prime` − 1.
pub(super) fn source(
    prime: BigUint,
    degree: u32,
    discriminant: i64,
    two_adicity: u32,
    seed: u64,
    controls: &Controls,
) -> Result<Source> {
    let root = square_root::modulo_prime(&discriminant.into(), &prime, controls)?;
    let Some(inverse_root) = root.and_then(|root| euclid::invert(&root, &prime).ok()) else {
        let reason = format!(
            "D = {discriminant} is not a square other than 0 modulo the subgroup's order; choose another D, or none"
        );
        return Err(Error::Contradiction { reason });
    };
    let mut random = Random::new(seed);
    let ring = Montgomery::new(&prime);
    let factors = word::factor(degree.into());
    let primitive = loop {
        let candidate = ring.pow(
            &ring.encode(&(random.below(&(&prime - 1u32)) + 1u32)),
            &((&prime - 1u32) / degree),
            controls,
        )?;
        let candidate = ring.decode(&candidate);
        if factors.iter().all(|&(factor, _)| {
            !candidate
                .modpow(&(u64::from(degree) / factor).into(), &prime)
                .is_one()
        }) {
            break BigInt::from(candidate);
        }
    };
    let modulus = BigInt::from(prime);
    // t ≡ 2 and v ≡ 0 modulo 2^(s+1) make q ≡ 1 modulo 2^s.
    let power = BigInt::one() << if two_adicity > 1 { two_adicity + 1 } else { 0 };
    let inverse = modulus.modinv(&power).unwrap_or_default();
    let step = &modulus * &power;
    let mut tries = 0u64;
    Ok(Box::new(move || {
        tries += 1;
        let exponent = random.word() % u64::from(degree);
        let zeta = primitive.modpow(&exponent.into(), &modulus);
        // The lifts come from a box that grows as it fills, which keeps q near r².
        let reach = 1 + tries.isqrt() / 4;
        let mut lift = |residue: BigInt, low_bits: i32| {
            let joined = &modulus * (low_bits - &residue) * &inverse + residue;
            joined.mod_floor(&step) + &step * ((random.word() % (2 * reach)) as i64 - reach as i64)
        };
        let (trace, conductor) = (lift(&zeta + 1, 2), lift((&zeta - 1) * &inverse_root, 0));
        let (norm, remainder) =
            (&trace * &trace - &conductor * &conductor * discriminant).div_rem(&4.into());
        let is_valid =
            exponent.gcd(&degree.into()) == 1 && remainder.is_zero() && !conductor.is_zero();
        let proposal = is_valid.then(|| Proposal {
            discriminant,
            field_size: norm.into_parts().1,
            trace,
        });
        Ok(Some(Batch {
            proposals: proposal.into_iter().collect(),
            steps: 64,
        }))
    }))
}
