//! F_p\[z\]/(m) for odd p, on top of the polynomials of F_p.

use super::polynomial::trimmed;
use super::{Element, Field, Polynomial};
use crate::kernel::modular::WeightCache;
use crate::kernel::montgomery::{Montgomery, copy};
use crate::prelude::*;
use crate::progress::Monitor;
use smallvec::SmallVec;

/// From this degree on an element is multiplied as a polynomial, by the transform.
const TRANSFORM_DEGREE: usize = 24;

pub(super) struct Extension {
    pub ring: Montgomery,
    /// It has no monitor, so its products do not fail.
    base: Box<Field>,
    pub weights: WeightCache,
    modulus: Polynomial,
    /// The powers of z below the leading one that occur in m.
    support: Vec<usize>,
}

impl Extension {
    pub fn new(prime: &BigUint, modulus: &[BigUint]) -> Self {
        let ring = Montgomery::new(prime);
        Self {
            support: (0..modulus.len() - 1)
                .filter(|&power| !modulus[power].is_zero())
                .collect(),
            modulus: modulus
                .iter()
                .map(|coefficient| ring.encode(coefficient))
                .collect(),
            base: Box::new(Field::prime(prime, &Monitor::default())),
            weights: WeightCache::default(),
            ring,
        }
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn unpack(&self, element: &[u64]) -> impl Iterator<Item = Element> {
        element.chunks(self.ring.width()).map(copy)
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Element {
        let (degree, width) = (self.degree(), self.ring.width());
        if degree >= TRANSFORM_DEGREE {
            let [a, b] = [a, b].map(|element| trimmed(self.unpack(element).collect()));
            if let Ok(mut product) = self.base.poly_mul(&a, &b) {
                return self.reduce(&mut product);
            }
        }
        let coefficient = |power: usize| {
            let pairs = (power + 1).saturating_sub(degree)..degree.min(power + 1);
            self.ring
                .dot(pairs.map(|i| (&a[i * width..], &b[(power - i) * width..])))
        };
        self.reduce(
            &mut (0..2 * degree - 1)
                .map(coefficient)
                .collect::<SmallVec<[Element; 5]>>(),
        )
    }

    /// The element of a polynomial of any length, in time proportional to the weight of m.
    pub fn reduce(&self, polynomial: &mut [Element]) -> Element {
        let degree = self.degree();
        for top in (degree..polynomial.len()).rev() {
            for &power in &self.support {
                let term = self.ring.mul(&polynomial[top], &self.modulus[power]);
                self.ring
                    .sub_assign(&mut polynomial[top - degree + power], &term);
            }
        }
        let limbs = polynomial
            .iter()
            .flatten()
            .copied()
            .chain(core::iter::repeat(0));
        limbs.take(degree * self.ring.width()).collect()
    }

    pub fn invert(&self, a: &[u64], monitor: &Monitor) -> Result<Option<Element>> {
        let base = Field::prime(self.ring.modulus(), &monitor.silent());
        let inverse = base.poly_invert(&trimmed(self.unpack(a).collect()), &self.modulus)?;
        Ok(inverse.map(|mut inverse| self.reduce(&mut inverse)))
    }
}
