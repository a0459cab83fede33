//! F_p\[z\]/(m) for odd p, on top of the polynomials of F_p.

use super::narrow::Narrow;
use super::polynomial::{flat, trimmed};
use super::{Element, Field, Polynomial};
use crate::kernel::limbs;
use crate::kernel::modular::WeightCache;
use crate::kernel::montgomery::{Montgomery, copy};
use crate::prelude::*;
use crate::progress::Monitor;
use smallvec::SmallVec;

pub(super) struct Extension {
    pub ring: Montgomery,
    /// It has no monitor, so its products do not fail.
    base: Box<Field>,
    pub weights: WeightCache,
    modulus: Polynomial,
    /// The powers of z in zⁿ − m, with their coefficients.
    tail: Vec<(usize, Element)>,
    narrow: Option<Narrow>,
}

impl Extension {
    pub fn new(prime: &BigUint, modulus: &[BigUint]) -> Self {
        let ring = Montgomery::new(prime);
        let encode = |coefficient: &BigUint| {
            if coefficient.is_zero() {
                ring.zero()
            } else {
                ring.encode(coefficient)
            }
        };
        let modulus: Polynomial = modulus.iter().map(encode).collect();
        let lower = &modulus[..modulus.len() - 1];
        let terms = lower
            .iter()
            .enumerate()
            .filter(|(_, coefficient)| !limbs::is_zero(coefficient));
        let tail: Vec<(usize, Element)> = terms
            .map(|(power, coefficient)| (power, ring.sub(&ring.zero(), coefficient)))
            .collect();
        Self {
            narrow: Narrow::new(&ring, lower.len(), &tail),
            tail,
            base: Box::new(Field::prime(prime, &Monitor::default())),
            weights: WeightCache::default(),
            modulus,
            ring,
        }
    }

    fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    fn unpack(&self, element: &[u64]) -> Polynomial {
        trimmed(element.chunks(self.ring.width()).map(copy).collect())
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Element {
        if let Some(narrow) = &self.narrow {
            return narrow.mul(a, b);
        }
        let (degree, width) = (self.degree(), self.ring.width());
        if degree >= self.base.convolution_length() {
            let (left, right) = (
                self.unpack(a),
                (!core::ptr::eq(a, b)).then(|| self.unpack(b)),
            );
            if let Ok(product) = self.base.poly_mul(&left, right.as_ref().unwrap_or(&left)) {
                return self.reduce(&flat(&product));
            }
        }
        self.fold(2 * degree - 1, |power, folded| {
            let indices = (power + 1).saturating_sub(degree)..degree.min(power + 1);
            let pairs = indices.map(|i| (&a[i * width..], &b[(power - i) * width..]));
            self.ring.dot(pairs.chain(folded))
        })
    }

    /// The element of a polynomial of any length, given the limbs of its coefficients.
    pub fn reduce(&self, polynomial: &[u64]) -> Element {
        let width = self.ring.width();
        if let Some(narrow) = &self.narrow {
            let one = self.ring.one()[0];
            return narrow.reduce(
                polynomial
                    .iter()
                    .map(|coefficient| coefficient * one)
                    .collect(),
            );
        }
        self.fold(polynomial.len() / width, |power, folded| {
            self.ring.add(
                &self.ring.dot(folded),
                &polynomial[power * width..][..width],
            )
        })
    }

    /// Reduces a polynomial from the top down, in time proportional to the weight of m.
    /// `coefficient` adds its own coefficient to the products that come down on it.
    fn fold(&self, length: usize, coefficient: impl Fn(usize, Folded<'_>) -> Element) -> Element {
        let (degree, width) = (self.degree(), self.ring.width());
        let mut all: SmallVec<[u64; 32]> = smallvec::smallvec![0; length.max(degree) * width];
        for power in (0..length).rev() {
            let folded = Folded {
                tail: self.tail.iter(),
                high: &all[degree * width..],
                power,
                width,
            };
            let sum = coefficient(power, folded);
            all[power * width..][..width].copy_from_slice(&sum);
        }
        copy(&all[..degree * width])
    }

    fn base(&self, monitor: &Monitor) -> Field {
        Field::prime(self.ring.modulus(), &monitor.silent())
    }

    pub fn is_unit(&self, a: &[u64], monitor: &Monitor) -> Result<bool> {
        Ok(self
            .base(monitor)
            .poly_gcd(&self.modulus, &self.unpack(a))?
            .len()
            == 1)
    }

    pub fn invert(&self, a: &[u64], monitor: &Monitor) -> Result<Option<Element>> {
        let inverse = self
            .base(monitor)
            .poly_invert(&self.unpack(a), &self.modulus)?;
        Ok(inverse.map(|inverse| self.reduce(&flat(&inverse))))
    }
}

/// The pairs of a term of zⁿ − m and a coefficient from zⁿ up whose product falls on one power.
struct Folded<'a> {
    tail: core::slice::Iter<'a, (usize, Element)>,
    high: &'a [u64],
    power: usize,
    width: usize,
}

impl<'a> Iterator for Folded<'a> {
    type Item = (&'a [u64], &'a [u64]);

    fn next(&mut self) -> Option<Self::Item> {
        self.tail.find_map(|(power, factor)| {
            let start = self.power.checked_sub(*power)? * self.width;
            Some((&factor[..], self.high.get(start..start + self.width)?))
        })
    }
}
