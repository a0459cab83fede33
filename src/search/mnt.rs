//! The sparse families of Miyaji, Nakabayashi and Takano, and of Freeman. In each, 4q − t² = |D|·v² is
//! a Pell equation x² − c·|D|·v² = n for a linear function x of the parameter l.

use super::Proposal;
use crate::prelude::*;

/// Solutions grow exponentially, so a larger bound would add next to no primes.
const MAX_FIELD_BITS: u64 = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sparse {
    pub embedding_degree: u32,
    /// c and n.
    equation: (i128, i128),
    /// x = slope·l + offset.
    substitution: (i32, i32),
    /// The coefficients of q and of t in l, constant term first.
    polynomials: [&'static [i32]; 2],
}

pub(super) const FREEMAN: Sparse = Sparse {
    embedding_degree: 10,
    equation: (15, -20),
    substitution: (15, 5),
    polynomials: [&[3, 10, 25, 25, 25], &[3, 5, 10]],
};

pub(super) fn family(embedding_degree: u32) -> Result<Sparse> {
    let (target, substitution, polynomials): (_, _, [&[i32]; 2]) = match embedding_degree {
        3 => (24, (6, 3), [&[-1, 0, 12], &[-1, 6]]),
        4 => (-8, (3, 2), [&[1, 1, 1], &[0, -1]]),
        6 => (-8, (6, -1), [&[1, 0, 4], &[1, 2]]),
        _ => return Err(Error::invalid("MNT curves have embedding degree 3, 4 or 6")),
    };
    Ok(Sparse {
        embedding_degree,
        equation: (3, target),
        substitution,
        polynomials,
    })
}

/// Every member of the family with this discriminant, by increasing q.
pub(super) fn proposals(family: Sparse, discriminant: i64) -> Vec<Proposal> {
    let ((factor, target), (slope, offset)) = (family.equation, family.substitution);
    let mut members: Vec<(BigUint, BigInt)> = Vec::new();
    for x in pell(factor * i128::from(discriminant.unsigned_abs()), target)
        .into_iter()
        .flat_map(|x| [-&x, x])
    {
        let (l, remainder): (BigInt, BigInt) =
            (x - BigInt::from(offset)).div_rem(&BigInt::from(slope));
        let [field_size, trace] = family.polynomials.map(|terms| {
            terms
                .iter()
                .rev()
                .fold(BigInt::zero(), |high, &c| high * &l + c)
        });
        if remainder.is_zero() && field_size.is_positive() && field_size.bits() <= MAX_FIELD_BITS {
            members.push((field_size.into_parts().1, trace));
        }
    }
    members.sort();
    members.dedup();
    members
        .into_iter()
        .map(|(field_size, trace)| Proposal {
            discriminant,
            field_size,
            trace,
        })
        .collect()
}

/// The x of the solutions of x² − Δ·v² = n with v ≠ 0, up to sign and within the bound on q.
///
/// A primitive solution has x ≡ z·v modulo n for a root z of Δ, and is then a convergent of
/// (z + √Δ)/|n| (Lagrange; Matthews; Mollin).
fn pell(delta: i128, target: i128) -> Vec<BigInt> {
    let root = delta.isqrt();
    if root * root == delta {
        // (x − √Δ·v)(x + √Δ·v) = n.
        let solves = |x: &i128| (1..=target.abs()).any(|v| x * x - delta * v * v == target);
        return (0..=target.abs())
            .filter(solves)
            .map(BigInt::from)
            .collect();
    }
    let mut solutions = Vec::new();
    // The only square that divides 24, −8 or −20 is 4.
    for content in [1, 2] {
        let reduced = target / (content * content);
        let modulus = reduced.abs();
        for z in (-modulus / 2..=modulus / 2).filter(|z| (z * z - delta) % modulus == 0) {
            let (mut p, mut q) = (z, modulus);
            let (mut x, mut previous_x) = (BigInt::from(modulus), BigInt::from(-z));
            let (mut v, mut previous_v) = (BigInt::zero(), BigInt::one());
            while x.bits() <= MAX_FIELD_BITS / 2 + 4 {
                // √Δ is irrational, so its floor or ceiling gives the floor of the quotient.
                let quotient = num_integer::div_floor(p + root + i128::from(q < 0), q);
                (previous_x, previous_v) = (previous_x + &x * quotient, previous_v + &v * quotient);
                core::mem::swap(&mut x, &mut previous_x);
                core::mem::swap(&mut v, &mut previous_v);
                p = quotient * q - p;
                q = (delta - p * p) / q;
                if q.abs() == 1 && !v.is_zero() && &x * &x - &v * &v * delta == reduced.into() {
                    solutions.push(&x * content);
                }
            }
        }
    }
    solutions
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::collections::BTreeSet;

    #[test]
    fn pell_solutions_are_those_of_brute_force() {
        for (delta, target) in (3..400)
            .map(|size| 3 * size)
            .flat_map(|delta: i128| [(delta, 24), (delta, -8), (5 * delta, -20)])
        {
            let found: BTreeSet<i128> = pell(delta, target)
                .iter()
                .filter_map(|x| x.abs().to_i128())
                .filter(|&x| x < 20_000)
                .collect();
            let solves = |x: &i128| {
                x * x > target
                    && (x * x - target) % delta == 0
                    && ((x * x - target) / delta).isqrt().pow(2) * delta == x * x - target
            };
            assert_eq!(
                found,
                (0..20_000).filter(solves).collect(),
                "{delta} {target}"
            );
        }
    }
}
