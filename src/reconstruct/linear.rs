//! Integer linear systems whose solutions are small: the matrix is factored once modulo enough
//! primes, and each solution is put together by the Chinese remainder theorem.

use crate::controls::Controls;
use crate::controls::parallel;
use crate::integer::word::{self, inverse_mod, multiply_mod};
use crate::prelude::*;

/// An LU factorisation with row exchanges. The diagonal holds the inverses of the pivots.
#[derive(Clone, Debug)]
struct Factored {
    prime: u64,
    rows: Vec<Vec<u64>>,
    /// Where each row came from.
    origins: Vec<usize>,
}

impl Factored {
    fn new(matrix: &[Vec<BigInt>], prime: u64) -> Option<Self> {
        let mut rows: Vec<Vec<u64>> = matrix
            .iter()
            .map(|row| row.iter().map(|x| word::residue(x, prime)).collect())
            .collect();
        let mut origins: Vec<usize> = (0..rows.len()).collect();
        for column in 0..rows.len() {
            let pivot = (column..rows.len()).find(|&row| rows[row][column] != 0)?;
            rows.swap(column, pivot);
            origins.swap(column, pivot);
            let (pivot, below) = rows[column..].split_first_mut()?;
            pivot[column] = inverse_mod(pivot[column], prime);
            for row in below {
                let factor = multiply_mod(row[column], pivot[column], prime);
                row[column] = factor;
                for (x, &y) in row.iter_mut().zip(&*pivot).skip(column + 1) {
                    *x = (*x + prime - multiply_mod(factor, y, prime)) % prime;
                }
            }
        }
        Some(Self {
            prime,
            rows,
            origins,
        })
    }

    fn solve(&self, right_side: &[BigInt]) -> Vec<u64> {
        let prime = self.prime;
        let less_dot = |start: u64, a: &[u64], b: &[u64]| {
            a.iter().zip(b).fold(start, |sum, (&x, &y)| {
                (sum + prime - multiply_mod(x, y, prime)) % prime
            })
        };
        let mut x: Vec<u64> = self
            .origins
            .iter()
            .map(|&row| word::residue(&right_side[row], prime))
            .collect();
        for (i, row) in self.rows.iter().enumerate() {
            x[i] = less_dot(x[i], &row[..i], &x[..i]);
        }
        for (i, row) in self.rows.iter().enumerate().rev() {
            x[i] = multiply_mod(less_dot(x[i], &row[i + 1..], &x[i + 1..]), row[i], prime);
        }
        x
    }
}

#[derive(Clone, Debug)]
pub(super) struct LinearSystem {
    /// Each with the integer that is 1 modulo its prime and 0 modulo the others.
    factored: Vec<(Factored, BigInt)>,
    modulus: BigInt,
}

impl LinearSystem {
    /// For solutions below 2^bits. `matrix` gives a regular matrix modulo the number it is passed.
    pub fn new(
        bits: u64,
        matrix: impl Fn(&BigInt) -> Result<Vec<Vec<BigInt>>>,
        controls: &Controls,
    ) -> Result<Self> {
        let mut candidates = (1u64 << 61..1 << 62).rev().filter(|&n| word::is_prime(n));
        // A prime of this size hardly ever divides the determinant.
        for _ in 0..8 {
            let primes: Vec<u64> = candidates
                .by_ref()
                .take((bits + 1).div_ceil(61) as usize)
                .collect();
            let modulus: BigInt = primes.iter().product();
            debug_assert!(modulus.bits() > bits + 1);
            let matrix = matrix(&modulus)?;
            let factored = parallel::try_map(
                matrix.len() > 2 * parallel::SYSTEMS,
                primes.len(),
                |index| {
                    controls.check()?;
                    let (prime, cofactor) = (primes[index], &modulus / primes[index]);
                    let idempotent = inverse_mod(word::residue(&cofactor, prime), prime) * cofactor;
                    Ok::<_, Error>(
                        Factored::new(&matrix, prime).map(|factored| (factored, idempotent)),
                    )
                },
            )?;
            if let Some(factored) = factored.into_iter().collect() {
                return Ok(Self { factored, modulus });
            }
        }
        Err(Error::internal("the linear system is singular"))
    }

    pub fn solve(&self, right_side: &[BigInt], controls: &Controls) -> Result<Vec<BigInt>> {
        let reduce = |x: &BigInt| controls.check().map(|()| x % &self.modulus);
        let right_side: Vec<BigInt> = right_side.iter().map(reduce).collect::<Result<_>>()?;
        let half: BigInt = &self.modulus / 2;
        let mut solution = vec![half.clone(); right_side.len()];
        for (factored, idempotent) in &self.factored {
            controls.check()?;
            solution
                .iter_mut()
                .zip(factored.solve(&right_side))
                .for_each(|(sum, x)| *sum += idempotent * x);
        }
        Ok(solution
            .into_iter()
            .map(|sum| sum % &self.modulus - &half)
            .collect())
    }
}
