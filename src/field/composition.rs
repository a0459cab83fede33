//! Modular composition f(g) in an extension, by baby steps and giant steps (Brent and Kung), in
//! 2√n products and n² operations on coefficients.

use super::arithmetic::Representation;
use super::{Element, Field};
use crate::kernel::carryless::xor;
use crate::kernel::limbs::bits_at;
use crate::prelude::*;
use core::ops::Range;

/// Keeps the table below 3 MB in the field where it is largest, F₃ at the limit of size.
const MAX_ROWS: usize = 128;

/// The map that puts one element g in the place of z.
pub(super) struct Substitution<'a> {
    ring: &'a Field,
    /// The first powers of g, in the form that `combine` reads.
    rows: Vec<Vec<u64>>,
    /// The power after those.
    giant: Element,
}

impl<'a> Substitution<'a> {
    /// With the table that is best for so many `uses`.
    pub fn new(ring: &'a Field, image: &Element, uses: usize) -> Result<Self> {
        let count = (ring.degree() * uses)
            .isqrt()
            .clamp(1, MAX_ROWS.min(ring.degree()));
        let (mut rows, mut giant) = (Vec::with_capacity(count), ring.one());
        for _ in 0..count {
            ring.controls.check()?;
            rows.push(match &ring.representation {
                Representation::Extension(extension) => extension.row(&giant),
                _ => giant.to_vec(),
            });
            giant = ring.mul(&giant, image);
        }
        Ok(Self { ring, rows, giant })
    }

    /// f(g), by Horner's rule on blocks of coefficients.
    pub fn apply(&self, f: &Element) -> Result<Element> {
        let (ring, degree) = (self.ring, self.ring.degree());
        let mut sum = ring.zero();
        for start in (0..degree).step_by(self.rows.len()).rev() {
            ring.controls.check()?;
            if !ring.is_zero(&sum) {
                sum = ring.mul(&sum, &self.giant);
            }
            let block = start..degree.min(start + self.rows.len());
            ring.add_assign(&mut sum, &self.combine(f, block));
        }
        Ok(sum)
    }

    /// The sum of the rows, each times one of a block of the coefficients of f.
    fn combine(&self, f: &Element, block: Range<usize>) -> Element {
        match &self.ring.representation {
            Representation::Prime(..) => f.clone(),
            Representation::Extension(extension) => {
                let width = extension.ring.width();
                extension.combine(&f[block.start * width..block.end * width], &self.rows)
            }
            Representation::Binary(_) => {
                let mut sum = self.ring.zero();
                for (power, row) in block.zip(&self.rows) {
                    if bits_at(f, power) & 1 == 1 {
                        xor(&mut sum, row);
                    }
                }
                sum
            }
        }
    }
}
