//! Polynomials modulo an odd number, in Montgomery form: each coefficient is one term of a
//! convolution with enough primes to hold a sum of products.

use super::moduli::Basis;
use super::spectrum::{Digits, Plan, Residues, Spectrum, Term};
use crate::kernel::limbs::{self, with_width};
use crate::kernel::montgomery::Montgomery;
use crate::parallel;
use crate::prelude::*;
use crate::progress::Monitor;
use core::ops::Range;
use once_cell::race::OnceBox;

/// Room for 2³² terms in a convolution, which takes one prime more than none at most.
const BASES: usize = 2;

/// The weights of the Chinese remainder theorem modulo one ring, for each basis it has needed.
#[derive(Default)]
pub(crate) struct WeightCache([OnceBox<Vec<u64>>; BASES]);

/// The tables for products up to a length.
pub(crate) struct ModularPlan<'a> {
    plan: Plan,
    ring: &'a Montgomery,
    weights: &'a [u64],
}

impl<'a> ModularPlan<'a> {
    /// For sums of two products of up to `length` coefficients.
    pub fn new(
        ring: &'a Montgomery,
        cache: &'a WeightCache,
        length: usize,
        monitor: &Monitor,
    ) -> Self {
        let product_bits = 2 * ring.modulus().bits();
        // The shorter factor has at most half the length, which makes up for the two products.
        let basis =
            Basis::for_bits(product_bits + u64::from((length + 1).next_power_of_two().ilog2()));
        let weights = cache.0[basis.primes.len() % BASES].get_or_init(|| {
            // Multiplying by this plain number divides by R, and makes up for `reduce_one_limb`.
            let plain = |value: BigInt| {
                limbs::from_integer(
                    value.mod_floor(&ring.modulus().clone().into()).magnitude(),
                    ring.width(),
                )
            };
            let scale = plain(BigInt::one() << 64);
            Box::new(
                basis
                    .weights()
                    .flat_map(|weight| ring.mul(&plain(weight), &scale))
                    .collect(),
            )
        });
        Self {
            plan: Plan::new(basis, length, monitor),
            ring,
            weights,
        }
    }

    /// The spectrum of a polynomial with `size` coefficients, for products of up to `length`.
    pub fn transform<'c>(
        &self,
        size: usize,
        coefficient: impl Fn(usize) -> &'c [u64] + Sync,
        length: usize,
    ) -> Result<Spectrum> {
        self.plan.forward(
            &Digits::of_naturals(size, self.ring.modulus().bits(), coefficient),
            length,
        )
    }

    /// The limbs of the coefficients of a sum that has no more than `length`.
    pub fn sum(&self, terms: &[Term<&Spectrum>], length: usize) -> Result<Vec<u64>> {
        Ok(self.coefficients(&self.plan.inverse(terms, length)?, 0..length))
    }

    /// [`transform`](Self::transform), and the `wanted` coefficients of a sum in which `None`
    /// stands for that spectrum.
    pub fn round_trip<'c>(
        &self,
        size: usize,
        coefficient: impl Fn(usize) -> &'c [u64] + Sync,
        terms: &[Term<Option<&Spectrum>>],
        length: usize,
        wanted: Range<usize>,
    ) -> Result<(Spectrum, Vec<u64>)> {
        let digits = Digits::of_naturals(size, self.ring.modulus().bits(), coefficient);
        let (spectrum, residues) = self.plan.round_trip(&digits, terms, length)?;
        Ok((spectrum, self.coefficients(&residues, wanted)))
    }

    fn coefficients(&self, residues: &Residues, wanted: Range<usize>) -> Vec<u64> {
        const BATCH: usize = 128;
        let width = self.ring.width();
        let mut result = vec![0; wanted.len() * width];
        parallel::for_each_chunk(
            wanted.len() * width * width >= 1 << 12,
            &mut result,
            BATCH * width,
            |batch, chunk| {
                let mut long = vec![0; width + 2];
                with_width!(width, |n| {
                    for (degree, target) in
                        (wanted.start + batch * BATCH..).zip(chunk.chunks_exact_mut(n))
                    {
                        // A short sum in an array of its own can stay in registers.
                        let mut short = [0; 10];
                        let sum = if n <= 8 {
                            &mut short[..n + 2]
                        } else {
                            &mut long[..]
                        };
                        sum.fill(0);
                        residues.combine(degree, self.weights, n, sum);
                        target.copy_from_slice(self.ring.reduce_one_limb(sum, n));
                    }
                })
            },
        );
        result
    }
}
