//! F_p\[z\]/(m) for odd p, on top of the polynomials of F_p.

use super::narrow::Narrow;
use super::polynomial::{flat, trimmed};
use super::{Element, Field, Polynomial};
use crate::controls::Controls;
use crate::kernel::limbs;
use crate::kernel::modular::WeightCache;
use crate::kernel::montgomery::{Montgomery, copy};
use crate::prelude::*;
use smallvec::SmallVec;

/// The terms of m from which Barrett's reduction beats folding: by timing products both ways with
/// AVX2, for primes of 61, 127 and 255 bits and n from 40 to 260.
const BARRETT_TERMS: usize = 56;

pub(super) struct Extension {
    pub ring: Montgomery,
    /// It has no controls, so its products do not fail.
    base: Box<Field>,
    pub weights: WeightCache,
    modulus: Polynomial,
    /// The powers of z in zⁿ − m, with their coefficients.
    tail: Vec<(usize, Element)>,
    narrow: Option<Narrow>,
    /// ⌊z²ⁿ⁻²/m⌋, if m is dense and `narrow` does not serve.
    reciprocal: Option<Polynomial>,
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
        let base = Box::new(Field::prime(prime, &Controls::default()));
        let reciprocal = || base.reciprocal(&modulus, lower.len() - 1).ok();
        let mut narrow = Narrow::new(&ring, lower.len(), &tail);
        if let Some(narrow) = narrow.as_mut().filter(|narrow| narrow.is_dense())
            && let Some(reciprocal) = reciprocal()
        {
            narrow.set_reciprocal(&flat(&reciprocal));
        }
        let is_dense = narrow.is_none() && tail.len() >= BARRETT_TERMS;
        Self {
            reciprocal: is_dense.then(reciprocal).flatten(),
            narrow,
            tail,
            base,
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

    /// The element of a polynomial with fewer than 2n coefficients, given their limbs.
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
        if let Some(reciprocal) = &self.reciprocal
            && let Ok(remainder) = self.divide(&self.unpack(polynomial), reciprocal)
        {
            return remainder;
        }
        self.fold(polynomial.len() / width, |power, folded| {
            self.ring.add(
                &self.ring.dot(folded),
                &polynomial[power * width..][..width],
            )
        })
    }

    /// Barrett's reduction, in two products.
    fn divide(&self, polynomial: &[Element], reciprocal: &[Element]) -> Result<Element> {
        let (base, degree) = (&self.base, self.degree());
        let scaled = base.poly_mul(polynomial.get(degree..).unwrap_or_default(), reciprocal)?;
        let multiple =
            base.poly_mul(scaled.get(degree - 2..).unwrap_or_default(), &self.modulus)?;
        let mut remainder = flat(&base.poly_sub(polynomial, &multiple));
        remainder.resize(degree * self.ring.width(), 0);
        Ok(Element::from_vec(remainder))
    }

    /// An element as [`combine`](Self::combine) reads it.
    pub fn row(&self, element: &[u64]) -> Vec<u64> {
        match &self.narrow {
            Some(narrow) => narrow.pack(element),
            None => element.to_vec(),
        }
    }

    /// Σ factor·row, for up to n factors in F_p.
    pub fn combine(&self, factors: &[u64], rows: &[Vec<u64>]) -> Element {
        if let Some(narrow) = &self.narrow {
            return narrow.combine(factors, rows);
        }
        let width = self.ring.width();
        let coefficient = |power: usize| {
            let column = rows.iter().map(|row| &row[power * width..]);
            self.ring.dot(factors.chunks(width).zip(column))
        };
        (0..self.degree()).flat_map(coefficient).collect()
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

    fn base(&self, controls: &Controls) -> Field {
        Field::prime(self.ring.modulus(), &controls.silent())
    }

    pub fn is_unit(&self, a: &[u64], controls: &Controls) -> Result<bool> {
        if let Some(narrow) = &self.narrow {
            return narrow.is_unit(a, controls);
        }
        Ok(self
            .base(controls)
            .poly_gcd(&self.modulus, &self.unpack(a))?
            .len()
            == 1)
    }

    pub fn invert(&self, a: &[u64], controls: &Controls) -> Result<Option<Element>> {
        let inverse = self
            .base(controls)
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
