//! F_p\[z\]/(m) for an odd p so small that a word holds any sum of products of coefficients.
//!
//! An element is multiplied as one integer, with its coefficients a few bits apart. Each
//! coefficient of the product is then reduced once, however many terms m has.

use super::Element;
use crate::kernel::montgomery::Montgomery;
use crate::kernel::signed::View;
use crate::kernel::{gaussian, limbs};
use crate::prelude::*;

pub(super) struct Narrow {
    prime: u64,
    /// −1/p modulo 2⁶⁴.
    negated_inverse: u64,
    degree: usize,
    /// The powers of z in zⁿ − m, ascending, with their coefficients in Montgomery form.
    tail: Vec<(usize, u32)>,
    /// The bits of a coefficient of a product.
    slot: usize,
}

impl Narrow {
    /// Below this degree, packing costs more than the products of coefficients do.
    const LEAST_DEGREE: usize = 4;

    /// Unless p is too large. `tail` has the terms of zⁿ − m, ascending.
    pub fn new(ring: &Montgomery, degree: usize, tail: &[(usize, Element)]) -> Option<Self> {
        let prime = u64::from(ring.modulus().to_u32()?);
        // A coefficient gathers n products from the factors, and up to n from the reduction.
        let largest = (prime * prime).checked_mul(2 * degree as u64)? / 2;
        (degree >= Self::LEAST_DEGREE).then(|| Self {
            prime,
            negated_inverse: ring.negated_inverse(),
            degree,
            tail: tail
                .iter()
                .map(|(power, coefficient)| (*power, coefficient[0] as u32))
                .collect(),
            slot: largest.ilog2() as usize + 1,
        })
    }

    /// word/2⁶⁴ modulo p.
    #[inline]
    fn reduce_word(&self, word: u64) -> u64 {
        let (_, residue) =
            limbs::multiply_add(word.wrapping_mul(self.negated_inverse), self.prime, word, 0);
        if residue == self.prime { 0 } else { residue }
    }

    fn pack(&self, coefficients: &[u64]) -> Vec<u64> {
        let mut packed = vec![0; coefficients.len() * self.slot / 64 + 2];
        for (start, &coefficient) in (0..).step_by(self.slot).zip(coefficients) {
            packed[start / 64] |= coefficient << (start % 64);
            packed[start / 64 + 1] = coefficient >> 1 >> (63 - start % 64);
        }
        packed
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Element {
        let (a, b) = (limbs::trimmed(a), limbs::trimmed(b));
        let (left, right) = (self.pack(a), (!core::ptr::eq(a, b)).then(|| self.pack(b)));
        let product = gaussian::product(
            View::natural(&left),
            View::natural(right.as_ref().unwrap_or(&left)),
        );
        let (product, mask) = (product.view().limbs, u64::MAX >> (64 - self.slot));
        let powers = 0..(a.len() + b.len()).saturating_sub(1);
        self.reduce(
            powers
                .map(|power| limbs::bits_at(product, power * self.slot) & mask)
                .collect(),
        )
    }

    /// The element of a polynomial of any length, whose coefficients are sums of up to n products.
    pub fn reduce(&self, mut sums: Vec<u64>) -> Element {
        // This many top coefficients at a time do not depend on each other.
        let gap = self.degree - self.tail.last().map_or(0, |&(power, _)| power);
        while sums.len() > self.degree {
            let cut = self.degree.max(sums.len() - gap);
            let (low, top) = sums.split_at_mut(cut);
            top.iter_mut().for_each(|sum| *sum = self.reduce_word(*sum));
            for &(power, factor) in &self.tail {
                for (sum, &coefficient) in low[cut - self.degree + power..].iter_mut().zip(&*top) {
                    *sum += u64::from(coefficient as u32) * u64::from(factor);
                }
            }
            sums.truncate(cut);
        }
        sums.iter_mut()
            .for_each(|sum| *sum = self.reduce_word(*sum));
        sums.resize(self.degree, 0);
        Element::from_slice(&sums)
    }
}
