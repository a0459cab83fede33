//! The order of small elements, which makes every free choice reproducible.
//!
//! Counting 0, 1, 2, … would never leave the prime field of a large extension, where everything
//! is a square. So coefficients are bounded first, and the bound grows.

use super::arithmetic::Representation;
use super::{Element, Field};
use crate::integer::random::Random;
use crate::prelude::*;

/// All polynomials with `length` coefficients below the prime: by the largest, then by value.
pub(super) fn small_polynomials(
    prime: &BigUint,
    length: usize,
) -> impl Iterator<Item = Vec<BigUint>> + use<> {
    let limit = prime.to_u64().unwrap_or(u64::MAX);
    let digits = core::iter::successors(
        Some((0u64, vec![0u64; length])),
        move |(largest, digits)| {
            let (mut largest, mut digits) = (*largest, digits.clone());
            let carries = digits.iter().take_while(|&&digit| digit == largest).count();
            digits[..carries].fill(0);
            match digits.get_mut(carries) {
                Some(digit) => *digit += 1,
                None => largest += 1,
            }
            if !digits.contains(&largest) {
                digits[0] = largest;
            }
            (largest < limit).then_some((largest, digits))
        },
    );
    digits.map(|(_, digits)| digits.into_iter().map(BigUint::from).collect())
}

impl Field {
    /// Every element once, from zero on.
    pub fn small_elements(&self) -> impl Iterator<Item = Element> {
        small_polynomials(self.size.prime(), self.degree())
            .map(|coefficients| self.element(&coefficients))
    }

    /// The first small element that gives a result. All of those can have one trace in a large field, so
    /// after a few hundred, elements come from a fixed seed.
    pub fn first_small<T>(
        &self,
        mut attempt: impl FnMut(Element) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        /// Callers succeed with a fixed probability at each element; this only rules out a hang.
        const ATTEMPTS: usize = 1 << 16;
        const SMALL: usize = 256;
        let is_listed = *self.size.value() <= ATTEMPTS.into();
        let mut random = Random::new(0);
        let seeded = core::iter::repeat_with(|| self.random(&mut random)).take(if is_listed {
            0
        } else {
            ATTEMPTS
        });
        let elements = self
            .small_elements()
            .take(if is_listed { ATTEMPTS } else { SMALL })
            .chain(seeded);
        let results = elements.map(|element| self.controls.check().and_then(|()| attempt(element)));
        results.filter_map(Result::transpose).next().transpose()
    }

    /// The first small element that is no square or, in characteristic 2, has trace 1.
    pub fn twisting_element(&self) -> Result<Element> {
        if let Representation::Binary(binary) = &self.representation {
            return Ok(binary.least_of_trace_one());
        }
        let found =
            self.first_small(|element| Ok((!self.is_trivial_twist(&element)?).then_some(element)))?;
        found.ok_or(Error::internal("every small element is a square"))
    }
}
