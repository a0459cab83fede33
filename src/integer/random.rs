//! Seeded random integers, the same on every platform.

use crate::kernel::limbs;
use crate::prelude::*;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

#[derive(Clone, Debug)]
pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number below 2^bits.
    pub fn bits(&mut self, bits: u64) -> BigUint {
        let words: Vec<u64> = (0..bits.div_ceil(64)).map(|_| self.word()).collect();
        limbs::to_integer(&words) >> (64 * words.len() as u64 - bits)
    }

    /// A number below a positive bound, with a bias under 2⁻⁶⁴.
    pub fn below(&mut self, bound: &BigUint) -> BigUint {
        self.bits(bound.bits() + 64) % bound
    }
}
