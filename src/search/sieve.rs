//! The search for a fixed D: q = (u² + |D|v²)/4, with a sieve on u for each random v.
//!
//! A prime l divides q, the order or the twist's order where u ≡ c ± v·√D modulo l, for c = 0, 2
//! and −2. So the paper's wheel modulo 210 extends to all primes up to a bound.

use super::conditions::Conditions;
use super::{Batch, Proposal, local};
use crate::integer::random::Random;
use crate::integer::symbol::kronecker_word;
use crate::integer::word::{self, inverse_mod, power_mod};
use crate::prelude::*;

/// The values of u that are sieved together.
const WINDOW: usize = 1 << 12;
/// Smaller fields are not sieved, as their orders can be the small primes themselves.
const SIEVED_BITS: u32 = 48;

/// The classes of u and v modulo 2^shift that are tried.
pub(super) struct Congruence {
    trace: BigInt,
    /// Any v will do where this is missing, and u then takes the parity of D·v.
    conductor: Option<BigUint>,
    shift: u64,
}

impl Congruence {
    /// Classes in which 2^s divides q − 1 and, for the least cofactor c that allows it, r − 1. With
    /// q ≡ 1 and an order c·r ≡ c, the trace is 2 − c and |D|·v² ≡ c·(4 − c).
    pub fn new(discriminant: i64, conditions: &Conditions) -> Option<Self> {
        if conditions.two_adicity <= 1 {
            return Some(Self {
                trace: BigInt::zero(),
                conductor: None,
                shift: 1,
            });
        }
        (1..=conditions.max_cofactor?.min(64) as i64).find_map(|cofactor| {
            let shift = u64::from(conditions.two_adicity + cofactor.trailing_zeros()) + 1;
            // The twist's order is then 4 − c modulo the same power of 2.
            let triples = local::forced(discriminant, 9, None, |_, _, _| true).into_iter();
            let triple = triples
                .filter(|pair| pair[0] == cofactor.gcd(&9) as u64)
                .map(|pair| pair[1])
                .min()?;
            let twos = u64::from((4 - cofactor).trailing_zeros())
                .min(shift - 1)
                .min(60);
            if conditions
                .twist_cofactor()
                .is_some_and(|bound| bound < triple << twos)
                || (conditions.montgomery && cofactor % 4 != 0)
            {
                return None;
            }
            let conductor = two_adic_root(
                discriminant.unsigned_abs(),
                cofactor * (4 - cofactor),
                shift + 1,
            )?;
            Some(Self {
                trace: (2 - cofactor).into(),
                conductor: Some(conductor),
                shift,
            })
        })
    }
}

/// A v with size·v² ≡ target modulo 2^bits, where the equation has a 2-adic solution.
fn two_adic_root(size: u64, target: i64, bits: u64) -> Option<BigUint> {
    if target == 0 {
        return Some(BigUint::zero());
    }
    let excess = target
        .trailing_zeros()
        .checked_sub(size.trailing_zeros())
        .filter(|excess| excess % 2 == 0)?;
    let (size, target) = (
        size >> size.trailing_zeros(),
        target >> target.trailing_zeros(),
    );
    if size % 8 != target.rem_euclid(8) as u64 {
        return None;
    }
    let mut root = BigUint::one();
    let mut defect = BigInt::from(size) - target;
    for bit in 3..bits {
        if defect.bit(bit) {
            defect += BigInt::from(((&root << bit) + (BigUint::one() << (2 * bit - 2))) * size);
            root.set_bit(bit - 1, true);
        }
    }
    Some(root << (excess / 2))
}

struct SievePrime {
    value: u64,
    root: u64,
    /// The inverse of the step between values of u.
    inverse: u64,
    /// How many of the centres it must not divide the norm at.
    centres: usize,
}

pub(super) struct Sieve {
    discriminant: i64,
    bits: u32,
    congruence: Congruence,
    /// How many values v can take.
    conductors: BigUint,
    primes: Vec<SievePrime>,
    /// For a small field, a number of windows after which little new is left.
    windows_left: u64,
    random: Random,
}

impl Sieve {
    pub fn new(
        discriminant: i64,
        bits: u32,
        congruence: Congruence,
        conditions: &Conditions,
        seed: u64,
    ) -> Self {
        let largest =
            (((BigUint::one() << (bits + 2)) - 1u32) / discriminant.unsigned_abs()).sqrt();
        let conductors = if congruence.conductor.is_some() {
            (largest >> congruence.shift) + 1u32
        } else {
            largest
        };
        // Sieving a prime costs about a hundredth of a test of 256 bits, and tests grow cubically.
        let bound = if bits < SIEVED_BITS {
            0
        } else {
            (bits as usize * bits as usize / 16).clamp(256, 1 << 18)
        };
        let all_centres =
            2 + usize::from(conditions.twist_secure) * (1 + usize::from(conditions.cycle));
        let splitting = word::primes_below(bound)
            .into_iter()
            .skip(1)
            .filter(|&l| kronecker_word(discriminant, l) >= 0);
        let primes = splitting.map(|value| SievePrime {
            value,
            root: word::sqrt_mod(discriminant.rem_euclid(value as i64) as u64, value),
            inverse: inverse_mod(power_mod(2, congruence.shift, value), value),
            centres: if conditions
                .max_cofactor
                .is_some_and(|cofactor| cofactor < value)
            {
                all_centres
            } else {
                1
            },
        });
        let windows = &conductors
            * 16u32
            * ((BigUint::one() << (bits / 2 + 2) >> congruence.shift) / WINDOW + 1u32);
        let windows_left = windows.to_u64().unwrap_or(u64::MAX);
        Self {
            discriminant,
            bits,
            conductors,
            primes: primes.collect(),
            congruence,
            windows_left,
            random: Random::new(seed),
        }
    }

    /// The survivors of one window.
    pub fn window(&mut self) -> Option<Batch> {
        self.windows_left = self.windows_left.checked_sub(1)?;
        let Congruence {
            trace,
            conductor,
            shift,
        } = &self.congruence;
        let draw = self.random.below(&self.conductors);
        let (v, residue) = match conductor {
            Some(residue) => (
                (draw << shift) + residue % (BigUint::one() << shift),
                trace.clone(),
            ),
            None => (
                &draw + 1u32,
                BigInt::from(u8::from(self.discriminant % 2 != 0 && draw.is_even())),
            ),
        };
        let gap = BigInt::from(&v * &v * self.discriminant.unsigned_abs());
        // The least |u| with u² + |D|v² ≥ 2^power.
        let least = |power: u32| {
            let rest: BigInt = (BigInt::one() << power) - &gap - 1;
            if rest.is_negative() {
                BigInt::zero()
            } else {
                rest.sqrt() + 1
            }
        };
        let (low, high) = (least(self.bits + 1), least(self.bits + 2));
        let (low, high): (BigInt, BigInt) = if self.random.word().is_multiple_of(2) {
            (low, high)
        } else {
            (1 - high, 1 - low)
        };
        let step = BigInt::one() << shift;
        let first = &low + (residue - &low).mod_floor(&step);
        let count = (high - &first)
            .div_ceil(&step)
            .max(BigInt::zero())
            .into_parts()
            .1;
        let length = if v.is_zero() {
            0
        } else {
            count.to_usize().map_or(WINDOW, |count| count.min(WINDOW))
        };
        let start = first + BigInt::from(self.random.below(&(count - length + 1u32))) * &step;

        let mut struck = vec![false; length];
        for prime in &self.primes {
            let l = prime.value;
            let (offset, origin) = (
                word::remainder(&v, l) * prime.root % l,
                word::residue(&start, l),
            );
            for centre in &[0, 2, l - 2, 4][..prime.centres] {
                for root in [centre + offset, centre + l - offset] {
                    let position = (root + l - origin) * prime.inverse % l;
                    struck
                        .iter_mut()
                        .skip(position as usize)
                        .step_by(l as usize)
                        .for_each(|flag| *flag = true);
                }
            }
        }
        let propose = |position: usize| {
            let trace = &start + &step * position;
            let field_size = ((&trace * &trace + &gap) >> 2u32).into_parts().1;
            Proposal {
                discriminant: self.discriminant,
                field_size,
                trace,
            }
        };
        Some(Batch {
            proposals: (0..length)
                .filter(|&position| !struck[position])
                .map(propose)
                .collect(),
            steps: length as u64 + 64,
        })
    }
}
