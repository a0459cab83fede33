//! The primes p = (t² + v²|D|)/4, cheapest first.
//!
//! A random curve has the trace ±t once in about p/H trials, where H counts the curves of all rings
//! from Z\[π\] up. A larger v has more of those, and a factor of the order for which curves can be
//! drawn with such a point makes them commoner too.

use super::curves::{FAMILIES, LEVELLED, Order, character};
use crate::controls::Controls;
use crate::forms::Discriminant;
use crate::integer::symbol::kronecker_word;
use crate::integer::word;
use crate::invariant::Walking;
use crate::kernel::residues::{LANES, PRIME_BITS};
use crate::layout::TRIAL_TIME;
use crate::prelude::*;

/// Above every level of a modular polynomial, and large enough for points to prove a trace.
const LEAST_PRIME: u64 = 1 << 11;
/// The primes are chosen from this many times as many.
const CHOICE: f64 = 2.5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Prime {
    pub value: u64,
    /// The sign is the one whose order suits the family.
    pub trace: i64,
    pub index: u64,
    pub family: usize,
    /// The expected number of curves to try.
    pub trials: f64,
}

pub(super) struct Demand<'a> {
    pub discriminant: &'a Discriminant,
    pub class_number: u64,
    pub walking: &'a dyn Walking,
    /// Primes that may not divide v.
    pub barred: Vec<u64>,
    /// A number that no prime may divide.
    pub unit: Option<&'a BigInt>,
    /// Nanoseconds for a prime once it has its curve.
    pub walk_time: f64,
}

impl Demand<'_> {
    /// Whole batches, whose product without the first prime has this many bits.
    pub fn choose(&self, bits: f64, controls: &Controls) -> Result<Vec<Prime>> {
        let size = self.discriminant.value().unsigned_abs() as f64;
        let (mut pool, mut reach, mut total) = (
            Vec::new(),
            [0.0, size.max(4.0 * LEAST_PRIME as f64) / 4.0],
            0.0,
        );
        let mut growth = 1.0 / size.max(1.0) * 1e4;
        while total < CHOICE * bits || pool.len() < 3 * LANES {
            if reach[0] > libm::exp2(PRIME_BITS.into()) {
                return Err(Error::invalid(
                    "the CRT engine has too few primes of 62 bits for this D; choose a smaller |D|",
                ));
            }
            let before = pool.len();
            self.gather(reach, &mut pool, controls)?;
            total += pool[before..]
                .iter()
                .map(|prime| libm::log2(prime.value as f64))
                .sum::<f64>();
            growth = (2.0 * growth).min(0.4);
            reach = [reach[1], reach[1] * (1.0 + growth)];
        }
        // Only D = −3 and −4 give a prime twice.
        pool.sort_by_key(|prime| prime.value);
        pool.dedup_by_key(|prime| prime.value);
        let price = |prime: &Prime| {
            ((prime.trials * TRIAL_TIME + self.walk_time) / libm::log2(prime.value as f64)) as u64
        };
        pool.sort_by_cached_key(price);
        let (mut chosen, mut total): (Vec<Prime>, f64) = (Vec::new(), 0.0);
        for prime in pool {
            if total >= bits && chosen.len().is_multiple_of(LANES) {
                return Ok(chosen);
            }
            controls.check()?;
            if self.discriminant.value() >= -4
                || Order::new(&prime, self.discriminant).can_be_proved()
            {
                total += if chosen.is_empty() {
                    0.0
                } else {
                    libm::log2(prime.value as f64)
                };
                chosen.push(prime);
            }
        }
        self.choose(2.0 * bits + 512.0, controls)
    }

    /// H/h for this v, if it is allowed.
    fn weight(&self, index: u64) -> Option<f64> {
        let factors = word::factor(index);
        let is_allowed =
            |&(prime, _): &(u64, u32)| prime <= LEVELLED && !self.barred.contains(&prime);
        let levels = |&(prime, exponent): &(u64, u32)| {
            let below = prime as f64 - f64::from(kronecker_word(self.discriminant.value(), prime));
            1.0 + below * ((prime.pow(exponent) - 1) / (prime - 1)) as f64
        };
        factors
            .iter()
            .all(is_allowed)
            .then(|| factors.iter().map(levels).product())
    }

    /// Adds the primes whose p·h/H lies in a range.
    fn gather(&self, reach: [f64; 2], pool: &mut Vec<Prime>, controls: &Controls) -> Result<()> {
        let size = u128::from(self.discriminant.value().unsigned_abs());
        // H/h stays below 8v.
        for index in 1..=(32.0 * reach[1] / size as f64) as u64 {
            let Some(weight) = self.weight(index) else {
                continue;
            };
            let norm = size * u128::from(index * index);
            let [first, end] = reach.map(|reach| {
                let limit = ((4.0 * reach * weight) as u128).min(4 << PRIME_BITS);
                limit.saturating_sub(norm).isqrt().max(2) as u64
            });
            for trace in (first + 1..=end).filter(|&trace| (u128::from(trace) + norm) % 2 == 0) {
                controls.check()?;
                let value = ((u128::from(trace).pow(2) + norm) / 4) as u64;
                let suits = (LEAST_PRIME..1 << PRIME_BITS).contains(&value)
                    && self.walking.suits(value, index);
                if !suits
                    || !word::is_prime(value)
                    || self
                        .unit
                        .is_some_and(|unit| word::residue(unit, value) == 0)
                {
                    continue;
                }
                // A curve that fails the test of its discriminant costs about a fifth of a trial.
                let share = character(value, trace, index, self.discriminant)
                    .map_or(1.0, |test| test.2 + 0.2);
                let trials = share * value as f64 / (weight * self.class_number as f64);
                let options = FAMILIES
                    .iter()
                    .enumerate()
                    .flat_map(|family| [1, -1].map(|sign| (family, sign * trace as i64)));
                let fitting = options.filter(|((_, family), trace)| {
                    ((value + 1) as i64 - trace) % family.torsion == 0
                });
                pool.extend(fitting.max_by_key(|((_, family), _)| family.gain).map(
                    |((position, family), trace)| Prime {
                        value,
                        trace,
                        index,
                        family: position,
                        trials: trials / f64::from(family.gain),
                    },
                ));
            }
        }
        Ok(())
    }
}
