//! The quadratic sieve with many polynomials and one large prime (Silverman, 1987). Its time depends on
//! the size of the number alone, so it splits the products of two like primes that outlast ECM.

use super::symbol::jacobi_word;
use super::word;
use crate::controls::{Controls, Stage};
use crate::prelude::*;
use alloc::collections::BTreeMap;

/// The largest number, which takes some ten seconds.
pub(super) const MAX_BITS: u64 = 180;
/// Each polynomial is sieved from −REACH to REACH.
const REACH: u64 = 1 << 15;
/// Smaller primes cost more to sieve than they tell.
const FIRST_SIEVED: u64 = 30;
/// A large prime is below this multiple of the last one of the base.
const LARGE: u64 = 64;
/// Each dependency splits the number half of the time.
const DEPENDENCIES: usize = 64;

/// root² ≡ known² · (the product of the factors), modulo the number.
#[derive(Clone)]
struct Relation {
    root: BigUint,
    known: BigUint,
    /// Places in the base, with repetitions. The place after the last stands for −1.
    factors: Vec<usize>,
}

struct Sieve<'a> {
    number: &'a BigUint,
    /// The primes modulo which the number is a square, each with a root.
    base: Vec<(u64, u64)>,
    /// Relations that lack a second one with the same large prime.
    waiting: BTreeMap<u64, Relation>,
    relations: Vec<Relation>,
    /// By its first odd exponent, a row of parities; after those it marks the relations that it sums.
    pivots: Vec<Option<Vec<u64>>>,
}

/// A proper divisor of an odd composite of 65 to [`MAX_BITS`] bits that is no power.
pub(super) fn find_divisor(number: &BigUint, controls: &Controls) -> Result<Option<BigUint>> {
    // The best bound doubles with every 12 to 16 bits.
    let bound = libm::exp2(4.5 + number.bits() as f64 / 14.0) as u64;
    let mut base = vec![(2, 1)];
    for prime in word::primes_below(bound as usize).into_iter().skip(1) {
        match word::remainder(number, prime) {
            0 => return Ok(Some(prime.into())),
            residue if jacobi_word(residue, prime) == 1 => {
                base.push((prime, word::sqrt_mod(residue, prime)))
            }
            _ => {}
        }
    }
    let mut sieve = Sieve {
        number,
        pivots: vec![None; base.len() + 1],
        base,
        waiting: BTreeMap::new(),
        relations: Vec::new(),
    };
    // A leading coefficient near √(2n)/REACH makes the values least.
    let start = ((number << 1u32).sqrt() / REACH)
        .sqrt()
        .to_u64()
        .unwrap_or_default();
    for lead in (start.max(bound) | 1..).step_by(2) {
        let residue = word::remainder(number, lead);
        if !word::is_prime(lead) || jacobi_word(residue, lead) != 1 {
            continue;
        }
        controls.report(
            Stage::Factoring,
            sieve.relations.len() as f64 / sieve.capacity() as f64,
        )?;
        for relation in sieve.smooth_values(lead, word::sqrt_mod(residue, lead)) {
            let divisor = sieve.add(relation);
            if divisor.is_some() || sieve.relations.len() == sieve.capacity() {
                return Ok(divisor);
            }
        }
    }
    Ok(None)
}

impl Sieve<'_> {
    fn capacity(&self) -> usize {
        self.pivots.len() + DEPENDENCIES
    }

    /// The relations from (ax + b)² − n = a·g(x), where a is the square of the prime `lead`.
    fn smooth_values(&mut self, lead: u64, root: u64) -> Vec<Relation> {
        let number = BigInt::from(self.number.clone());
        let lift =
            (&number - BigInt::from(root).pow(2)) / lead * word::inverse_mod(2 * root % lead, lead);
        let (a, b) = (
            BigInt::from(lead).pow(2),
            BigInt::from(word::residue(&lift, lead)) * lead + root,
        );
        let mut sums = vec![0u8; 2 * REACH as usize];
        let mut starts = Vec::with_capacity(self.base.len());
        for &(prime, root) in &self.base {
            let (inverse, shift) = (
                word::inverse_mod((lead % prime).pow(2) % prime, prime),
                word::residue(&b, prime),
            );
            let pair =
                [root, prime - root].map(|root| ((root + prime - shift) * inverse + REACH) % prime);
            starts.push(pair);
            let bits = (prime * prime * 2).ilog2() as u8 / 2;
            for start in pair.into_iter().filter(|_| prime > FIRST_SIEVED) {
                for sum in sums.iter_mut().skip(start as usize).step_by(prime as usize) {
                    *sum = sum.wrapping_add(bits);
                }
            }
        }
        let largest = LARGE * self.base[self.base.len() - 1].0;
        // The size of g, less a large prime and what was not sieved.
        let threshold =
            (self.number.bits() as u32 / 2 + REACH.ilog2() - largest.ilog2() - 10) as u8;
        let blocks = (0..).step_by(64).zip(sums.chunks(64));
        let places = blocks
            .filter(|(_, block)| block.iter().fold(0, |top, &sum| top.max(sum)) >= threshold)
            .flat_map(|(first, block)| (first..).zip(block).filter(|(_, sum)| **sum >= threshold));
        let mut found = Vec::new();
        for (place, _) in places {
            let root = &a * (place as i64 - REACH as i64) + &b;
            let value = (&root * &root - &number) / &a;
            let Some(mut rest) = value.magnitude().to_u128().filter(|&rest| rest > 0) else {
                continue;
            };
            let mut factors = Vec::from_iter(value.is_negative().then_some(self.base.len()));
            for (index, (&(prime, _), pair)) in self.base.iter().zip(&starts).enumerate() {
                let divides = prime == 2 || pair.contains(&(place % prime));
                while divides && rest.is_multiple_of(u128::from(prime)) {
                    rest /= u128::from(prime);
                    factors.push(index);
                }
            }
            let relation = Relation {
                root: root.into_parts().1,
                known: lead.into(),
                factors,
            };
            if rest == 1 {
                found.push(relation);
            } else if rest < largest.into() {
                match self.waiting.get(&(rest as u64)) {
                    Some(other) => found.push(Relation {
                        root: relation.root * &other.root,
                        known: relation.known * &other.known * rest,
                        factors: [&relation.factors[..], &other.factors].concat(),
                    }),
                    None => drop(self.waiting.insert(rest as u64, relation)),
                }
            }
        }
        found
    }

    /// Eliminates, and gives the divisor if the relation completes a square that splits the number.
    fn add(&mut self, relation: Relation) -> Option<BigUint> {
        let columns = self.pivots.len();
        let mut row = vec![0u64; (columns + self.capacity()).div_ceil(64)];
        for &column in relation
            .factors
            .iter()
            .chain([&(columns + self.relations.len())])
        {
            row[column / 64] ^= 1 << (column % 64);
        }
        self.relations.push(relation);
        let is_set = |row: &[u64], column: usize| row[column / 64] >> (column % 64) & 1 == 1;
        for column in (0..columns).rev() {
            match &self.pivots[column] {
                _ if !is_set(&row, column) => {}
                Some(pivot) => row
                    .iter_mut()
                    .zip(pivot)
                    .for_each(|(word, other)| *word ^= other),
                None => {
                    self.pivots[column] = Some(row);
                    return None;
                }
            }
        }
        let (number, mut exponents) = (self.number, vec![0u32; columns]);
        let (mut left, mut right) = (BigUint::one(), BigUint::one());
        for (_, relation) in (columns..)
            .zip(&self.relations)
            .filter(|(mark, _)| is_set(&row, *mark))
        {
            (left, right) = (
                left * &relation.root % number,
                right * &relation.known % number,
            );
            relation
                .factors
                .iter()
                .for_each(|&index| exponents[index] += 1);
        }
        for (&(prime, _), exponent) in self.base.iter().zip(exponents) {
            right = right * BigUint::from(prime).pow(exponent / 2) % number;
        }
        Some((left + right).gcd(number)).filter(|divisor| !divisor.is_one() && divisor != number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::parse_integer;

    #[test]
    fn splits_products_of_two_like_primes() {
        for pair in [
            ["10^10+19", "10^10+33"],
            ["10^13+37", "10^15+37"],
            ["2^61-1", "10^18+3"],
        ] {
            let [first, second] = pair.map(|text| parse_integer(text).unwrap().into_parts().1);
            let divisor = find_divisor(&(&first * &second), &Controls::default()).unwrap();
            assert!([Some(first), Some(second)].contains(&divisor), "{pair:?}");
        }
    }
}
