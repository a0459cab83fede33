//! Polynomials with large signed coefficients, multiplied by Kronecker substitution: each limb is
//! one term of a convolution. O(N log N) in the total number of limbs.

use super::moduli::Basis;
use super::signed::{Signed, View};
use super::spectrum::{Digits, Plan, Residues, Spectrum, Term};
use crate::kernel::limbs::{self, with_width};
use crate::parallel;
use crate::prelude::*;
use crate::progress::Monitor;
use once_cell::race::OnceBox;

/// How far a coefficient from [`Packing::sum`] is from the exact quotient, at most.
pub(crate) const ROUNDING_ERROR: f64 = 2.0;

/// The layout and the tables for products of two shapes of polynomial.
pub(crate) struct Packing {
    plan: Plan,
    /// The terms of the convolution that one coefficient takes.
    slot: usize,
    coefficients: usize,
}

impl Packing {
    /// For sums of `terms` products whose factors have these lengths and limbs per coefficient.
    pub fn new(lengths: [usize; 2], widths: [usize; 2], terms: usize, monitor: &Monitor) -> Self {
        let summands = [terms, lengths[0].min(lengths[1]), widths[0].min(widths[1])];
        let summands: u64 = summands.iter().map(|&count| count.max(1) as u64).product();
        let basis = Basis::for_bits(128 + u64::from(summands.next_power_of_two().ilog2()));
        let slot = (widths[0] + widths[1]).max(2) - 1;
        let coefficients = lengths[0] + lengths[1] - 1;
        Self {
            plan: Plan::new(basis, slot * coefficients, monitor),
            slot,
            coefficients,
        }
    }

    pub fn transform(&self, polynomial: &[View<'_>]) -> Result<Spectrum> {
        let length = polynomial.last().map_or(0, |top| {
            (polynomial.len() - 1) * self.slot + top.limbs.len()
        });
        let mut digits = Digits::zeros(length, 2, 32);
        for (degree, coefficient) in polynomial.iter().enumerate() {
            let sign = if coefficient.negative { -1.0 } else { 1.0 };
            for (index, &limb) in (degree * self.slot..).zip(coefficient.limbs) {
                digits.set(index, 0, sign * f64::from(limb as u32));
                digits.set(index, 1, sign * f64::from((limb >> 32) as u32));
            }
        }
        self.plan.forward(&digits, self.slot * self.coefficients)
    }

    /// The coefficients of the sum, divided by 2^(64·skip); exact where `skip` is 0.
    pub fn sum(&self, terms: &[Term<&Spectrum>], skip: usize) -> Result<Vec<Signed>> {
        static WEIGHTS: [OnceBox<Vec<u64>>; 5] = [const { OnceBox::new() }; 5];
        let basis = self.plan.basis;
        // Three or four primes, and as many limbs hold a term in two's complement.
        let width = basis.primes.len();
        let weights = WEIGHTS[width].get_or_init(|| {
            let wrap = |weight: BigInt| weight.mod_floor(&(BigInt::one() << (64 * width)));
            Box::new(
                basis
                    .weights()
                    .flat_map(|w| limbs::from_integer(wrap(w).magnitude(), width))
                    .collect(),
            )
        });
        let residues = self.plan.inverse(terms, self.slot * self.coefficients)?;
        Ok(parallel::map(
            self.slot * self.coefficients > 1 << 12,
            self.coefficients,
            |degree| with_width!(width, |n| self.coefficient(&residues, weights, n, degree, skip), 3 4),
        ))
    }

    #[inline(always)]
    fn coefficient(
        &self,
        residues: &Residues,
        weights: &[u64],
        n: usize,
        degree: usize,
        skip: usize,
    ) -> Signed {
        // Terms that are n limbs further down add up to far less than one unit.
        let positions = skip.saturating_sub(n)..self.slot + n;
        let mut result = Vec::with_capacity(positions.len());
        let mut sum = [0u64; 5];
        for position in positions {
            if position < self.slot {
                residues.combine(degree * self.slot + position, weights, n, &mut sum);
            }
            if position >= skip {
                result.push(sum[0]);
            }
            let sign = (sum[n - 1] as i64 >> 63) as u64;
            sum.copy_within(1..n, 0);
            (sum[n - 1], sum[n]) = (sign, 0);
        }
        Signed::from_twos_complement(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::random::Random;

    #[test]
    fn agrees_with_the_schoolbook_product() {
        let mut random = Random::new(5);
        // The last case claims enough terms to need a fourth prime.
        for (lengths, widths, terms) in [
            ([1, 7], [3, 1], 2),
            ([20, 13], [4, 9], 2),
            ([9, 9], [5, 5], 1 << 20),
        ] {
            let mut draw = |side: usize| -> Vec<BigInt> {
                let bits = 64 * widths[side] as u64;
                (0..lengths[side])
                    .map(|_| BigInt::from(random.bits(bits)) - BigInt::from(random.bits(bits)))
                    .collect()
            };
            let factors = [draw(0), draw(1), draw(0), draw(1)];
            let mut expected = vec![BigInt::zero(); lengths[0] + lengths[1] - 1];
            for (i, j) in (0..lengths[0]).flat_map(|i| (0..lengths[1]).map(move |j| (i, j))) {
                expected[i + j] +=
                    &factors[0][i] * &factors[1][j] - &factors[2][i] * &factors[3][j];
            }
            let packing = Packing::new(lengths, widths, terms, &Monitor::default());
            let [a, b, c, d] = factors.map(|polynomial| {
                let signed: Vec<Signed> = polynomial.iter().map(Signed::from).collect();
                packing
                    .transform(&signed.iter().map(Signed::view).collect::<Vec<_>>())
                    .unwrap()
            });
            for skip in [0, 2, 7] {
                let found = packing
                    .sum(&[Term::Plus(&a, &b), Term::Minus(&c, &d)], skip)
                    .unwrap();
                assert_eq!(found.len(), expected.len());
                for (found, expected) in found.iter().zip(&expected) {
                    let error = (found.to_integer() << (64 * skip)) - expected;
                    assert!(
                        error.abs() < BigInt::from(if skip == 0 { 1 } else { 2 }) << (64 * skip)
                    );
                }
            }
        }
    }
}
