//! The searches over D for a fixed norm: a field size q = N(π), or an order N(π − 1).
//!
//! A norm from the principal form is in the principal genus. So a sieve over |D| strikes the
//! multiples of every prime whose character is −1 at the norm, and what is left has a square root
//! modulo a prime norm that is the product of cached roots of its prime discriminants.

use super::conditions::Conditions;
use super::local::{PERIOD, TINY_BITS};
use crate::controls::Controls;
use crate::integer::cornacchia::{Ideals, Solution, generators};
use crate::integer::symbol::jacobi_word;
use crate::integer::{square_root, word};
use crate::kernel::limbs::Limbs;
use crate::kernel::montgomery::Montgomery;
use crate::prelude::*;
use alloc::collections::BTreeMap;
use smallvec::SmallVec;

/// The sizes sieved at once grow from the first to the last, to keep short searches short.
const FIRST_BLOCK: u64 = 1 << 7;
const LAST_BLOCK: u64 = 1 << 15;
/// Primes up to here are sieved with and have their roots cached.
const SIEVE_LIMIT: u64 = 1 << 20;
/// A norm with very many factors has more ideals than any search needs.
const MAX_IDEALS: usize = 1 << 12;

/// The odd primes of a fundamental discriminant.
type Primes = SmallVec<[u64; 4]>;

pub(super) struct NormScan {
    norm: BigUint,
    factors: Vec<(BigUint, u32)>,
    /// Where the norm is an odd prime: its arithmetic, and the roots of prime discriminants.
    roots: Option<(Montgomery, BTreeMap<i64, Option<Limbs>>)>,
    conditions: Conditions,
    field_residue: Option<u64>,
    /// By the class of |D|, once it has come up: whether it can be fundamental and meet the conditions.
    classes: [Option<bool>; PERIOD],
    /// The odd sieving primes, and whether each may divide D.
    primes: Vec<(u64, bool)>,
    sieved_to: u64,
    next_size: u64,
    last_size: u64,
    block: u64,
    /// Survivors of the sieve, the least last.
    pending: Vec<(u64, Primes)>,
    controls: Controls,
}

impl NormScan {
    /// `field_residue` is q modulo `local::MODULUS` where the norm is q.
    pub fn new(
        factors: Vec<(BigUint, u32)>,
        conditions: &Conditions,
        field_residue: Option<u64>,
        controls: &Controls,
    ) -> Self {
        let norm: BigUint = factors
            .iter()
            .map(|(prime, exponent)| prime.pow(*exponent))
            .product();
        Self {
            roots: matches!(factors[..], [(_, 1)])
                .then_some(&norm)
                .filter(|norm| norm.is_odd())
                .map(|p| (Montgomery::new(p), BTreeMap::new())),
            last_size: (&norm << 2u32).to_i64().unwrap_or(i64::MAX) as u64,
            next_size: conditions.least_size(),
            block: FIRST_BLOCK,
            primes: Vec::new(),
            sieved_to: 0,
            pending: Vec::new(),
            controls: controls.clone(),
            norm,
            factors,
            conditions: conditions.clone(),
            field_residue,
            classes: [None; PERIOD],
        }
    }

    fn suits(&mut self, size: u64) -> bool {
        *self.classes[(size % PERIOD as u64) as usize].get_or_insert_with(|| {
            (size % 4 == 3 || matches!(size % 16, 4 | 8))
                && (self.norm.bits() <= TINY_BITS
                    || self
                        .conditions
                        .obstruction(-(size as i64), self.field_residue)
                        .is_none())
        })
    }

    fn allows(&self, prime: u64) -> bool {
        jacobi_word(word::remainder(&self.norm, prime), prime) >= 0
    }

    fn sieve_block(&mut self) {
        let (start, end) = (
            self.next_size,
            (self.next_size + self.block).min(self.last_size + 1),
        );
        (self.next_size, self.block) = (end, (2 * self.block).min(LAST_BLOCK));
        if self.sieved_to <= end.isqrt() && self.sieved_to < SIEVE_LIMIT {
            self.sieved_to = (2 * end.isqrt()).min(SIEVE_LIMIT);
            self.primes = word::primes_below(self.sieved_to as usize)
                .into_iter()
                .skip(1)
                .map(|l| (l, self.allows(l)))
                .collect();
        }
        let mut slots: Vec<Option<Primes>> = (start..end)
            .map(|size| self.suits(size).then(Primes::new))
            .collect();
        for &(prime, allowed) in &self.primes {
            for size in (start.next_multiple_of(prime)..end).step_by(prime as usize) {
                let slot = &mut slots[(size - start) as usize];
                match slot {
                    Some(primes) if allowed && !(size / prime).is_multiple_of(prime) => {
                        primes.push(prime)
                    }
                    _ => *slot = None,
                }
            }
        }
        for (size, mut primes) in (start..end)
            .rev()
            .zip(slots.into_iter().rev())
            .filter_map(|(size, slot)| Some((size, slot?)))
        {
            let rest = (size >> size.trailing_zeros()) / primes.iter().product::<u64>();
            let large = if rest / self.sieved_to < self.sieved_to {
                vec![(rest, 1)]
            } else {
                word::factor(rest)
            };
            if large
                .iter()
                .all(|&(prime, exponent)| exponent == 1 && self.allows(prime))
            {
                primes.extend(
                    large
                        .iter()
                        .map(|&(prime, _)| prime)
                        .filter(|&prime| prime > 1),
                );
                self.pending.push((size, primes));
            }
        }
    }

    /// Works on the next discriminant or block: the sizes passed, and D with its solutions.
    pub fn advance(&mut self) -> Result<Option<(u64, i64, Vec<Solution>)>> {
        if let Some((size, primes)) = self.pending.pop() {
            let discriminant = -(size as i64);
            let solutions = if self.roots.is_some() {
                self.solve_prime(discriminant, &primes)?
            } else {
                self.solve(discriminant)?
            };
            return Ok(Some((0, discriminant, solutions)));
        }
        let start = self.next_size;
        if start > self.last_size {
            return Ok(None);
        }
        self.sieve_block();
        Ok(Some((self.next_size - start, 0, Vec::new())))
    }

    pub fn solve(&self, discriminant: i64) -> Result<Vec<Solution>> {
        let ideals = Ideals::new(discriminant, &self.factors, &self.controls)?;
        let mut solutions = Vec::new();
        for index in 0..ideals.count().min(MAX_IDEALS) {
            self.controls.check()?;
            solutions.extend(ideals.solve(index));
        }
        solutions.sort();
        solutions.dedup();
        Ok(solutions)
    }

    fn solve_prime(&mut self, discriminant: i64, primes: &[u64]) -> Result<Vec<Solution>> {
        let Some((ring, cache)) = &mut self.roots else {
            return Ok(Vec::new());
        };
        let mut parts: SmallVec<[i64; 5]> = primes
            .iter()
            .map(|&l| if l % 4 == 1 { l as i64 } else { -(l as i64) })
            .collect();
        // The even part first: it has not been sieved, and may spare the roots of the others.
        parts.insert(0, discriminant / parts.iter().product::<i64>());
        let mut root = ring.one();
        for part in parts {
            let factor = match cache.get(&part) {
                Some(known) => known.clone(),
                None => square_root::modulo_prime(&part.into(), &self.norm, &self.controls)?
                    .map(|root| ring.encode(&root)),
            };
            if part.unsigned_abs() < SIEVE_LIMIT {
                cache.entry(part).or_insert_with(|| factor.clone());
            }
            let Some(factor) = factor else {
                return Ok(Vec::new());
            };
            root = ring.mul(&root, &factor);
        }
        let root = ring.decode(&root);
        let root = if root.is_odd() == (discriminant % 2 != 0) {
            root
        } else {
            root + &self.norm
        };
        let mut solutions = generators(discriminant, &self.norm, &root.into());
        solutions.sort();
        Ok(solutions)
    }
}

/// The traces over a field by increasing fundamental |D|.
#[cfg(feature = "serde")]
pub(crate) struct SmallDiscriminants(NormScan);

#[cfg(feature = "serde")]
impl SmallDiscriminants {
    pub fn new(size: &crate::integer::PrimePower, controls: &Controls) -> Self {
        let factors = vec![(size.prime().clone(), size.exponent())];
        Self(NormScan::new(
            factors,
            &Conditions::default(),
            None,
            controls,
        ))
    }

    /// The next |D| with its traces, if it has any. All below have been given.
    pub fn advance(&mut self) -> Result<Option<(u64, Vec<BigInt>)>> {
        let start = self.0.next_size;
        Ok(self.0.advance()?.map(|(_, discriminant, solutions)| {
            let traces = solutions
                .into_iter()
                .map(|(u, _)| BigInt::from(u))
                .flat_map(|u| [-&u, u]);
            (
                if discriminant == 0 {
                    start
                } else {
                    discriminant.unsigned_abs()
                },
                traces.collect(),
            )
        }))
    }
}
