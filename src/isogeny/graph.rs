//! The graph of ℓ-isogenies over a field.
//!
//! Each ordinary component is a volcano (Kohel): its levels are the powers of ℓ in the conductors
//! of the rings. The surface is a cycle or less, every other vertex has one way up, and only those
//! on the floor have no way down.

use crate::field::{Element, Field, Polynomial};
use crate::invariant::j;
use crate::prelude::*;

pub(crate) struct Graph<'f> {
    field: &'f Field,
    /// ℓ + 2.
    length: usize,
    /// The limbs of the coefficients of Φ_ℓ, by the power of X and then of Y.
    coefficients: Vec<u64>,
}

impl<'f> Graph<'f> {
    /// For a prime other than the characteristic.
    pub fn new(field: &'f Field, prime: u64) -> Result<Self> {
        Ok(Self {
            field,
            length: prime as usize + 2,
            coefficients: j::modular_polynomial(prime, field)?
                .into_iter()
                .flatten()
                .collect(),
        })
    }

    /// Φ_ℓ(X, j), which is monic.
    pub fn at(&self, j: &Element) -> Polynomial {
        let (field, length, width) = (self.field, self.length, self.field.width);
        let mut powers = Vec::with_capacity(length);
        powers.extend([field.one(), j.clone()]);
        for exponent in 2..length {
            powers.push(field.mul(&powers[exponent / 2], &powers[exponent.div_ceil(2)]));
        }
        // The top powers of X and Y have no terms but themselves.
        let lower = |row: &[u64]| {
            let terms = row.chunks_exact(width).zip(&powers[..length - 1]);
            field.dot(terms.map(|(coefficient, power)| (coefficient, &power[..])))
        };
        let rows = self.coefficients.chunks_exact(length * width);
        let mut polynomial: Polynomial = Vec::with_capacity(length);
        polynomial.extend(rows.take(length - 1).map(lower));
        field.add_assign(&mut polynomial[0], &powers[length - 1]);
        polynomial.push(field.one());
        polynomial
    }

    /// The distinct neighbours in the field, but for one edge back to `previous`.
    pub fn neighbours(&self, j: &Element, previous: Option<&Element>) -> Result<Vec<Element>> {
        let (field, mut polynomial) = (self.field, self.at(j));
        if let Some(previous) = previous {
            polynomial = field
                .poly_div_rem(&polynomial, &[field.neg(previous), field.one()])?
                .0;
        }
        field.roots(&polynomial)
    }

    /// The edges of a path from `from` through `to` that never turns back, if it meets the floor
    /// within `limit`. One that starts downwards goes straight there.
    pub fn path_to_floor(&self, from: &Element, to: &Element, limit: u32) -> Result<Option<u32>> {
        let (mut previous, mut current) = (from.clone(), to.clone());
        for length in 1..=limit {
            self.field.controls.check()?;
            let Some(next) = self.neighbours(&current, Some(&previous))?.pop() else {
                return Ok(Some(length));
            };
            previous = core::mem::replace(&mut current, next);
        }
        Ok(None)
    }

    /// How far j is above the floor of a volcano that has more than a surface, if within the limit.
    pub fn height(&self, j: &Element, limit: u32) -> Result<Option<u32>> {
        let neighbours = self.neighbours(j, None)?;
        if neighbours.len() <= 1 {
            return Ok((neighbours.len() == 1).then_some(0));
        }
        // Of three edges one goes down, and no path is shorter than that.
        let mut least = None;
        for next in neighbours.iter().take(3) {
            least = self
                .path_to_floor(j, next, least.map_or(limit, |length| length - 1))?
                .or(least);
        }
        Ok(least)
    }

    /// A vertex of the same volcano at this height, if it has that and a depth below 32.
    pub fn at_height(&self, mut j: Element, target: u32) -> Result<Option<Element>> {
        let Some(mut height) = self.height(&j, 32)? else {
            return Ok(None);
        };
        while height != target {
            height = if height < target {
                height + 1
            } else {
                height - 1
            };
            let mut neighbours = self.neighbours(&j, None)?;
            // From the floor the one edge leads up.
            while neighbours.len() > 1
                && self.height(&neighbours[neighbours.len() - 1], height)? != Some(height)
            {
                neighbours.pop();
            }
            let Some(next) = neighbours.pop() else {
                return Ok(None);
            };
            j = next;
        }
        Ok(Some(j))
    }

    /// Up to `count` neighbours on the surface of a vertex there, in a volcano of this depth.
    pub fn surface_neighbours(
        &self,
        j: &Element,
        previous: Option<&Element>,
        depth: u32,
        count: usize,
    ) -> Result<Vec<Element>> {
        let mut found = Vec::new();
        let neighbours = self.neighbours(j, previous)?;
        let total = neighbours.len();
        for (index, next) in neighbours.into_iter().enumerate() {
            // Where it is the only one that is wanted, the last needs no test.
            let is_left = previous.is_some() && index + 1 == total;
            if is_left || self.path_to_floor(j, &next, depth)?.is_none() {
                found.push(next);
            }
            if found.len() == count {
                break;
            }
        }
        Ok(found)
    }
}
