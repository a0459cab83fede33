//! Galois rings (Z/pᵏ)\[z\]/(m): the integers of the p-adic field above F_q, to k digits. They part
//! numbers that are different, and equal in F_q.

use super::{Element, Field, Wanted};
use crate::prelude::*;

/// Coefficients in 0..pᵏ from the constant term up, with no zero at the top. So a number of Z_p is
/// as short here as in Z/pᵏ.
pub(crate) type Lifted = Vec<BigUint>;

pub(crate) struct GaloisRing<'a> {
    pub field: &'a Field,
    /// k.
    pub digits: u32,
    /// pᵏ.
    power: BigUint,
    /// The powers of z in zⁿ − m, with their coefficients.
    tail: Vec<(usize, BigUint)>,
}

impl<'a> GaloisRing<'a> {
    pub fn new(field: &'a Field, digits: u32) -> Result<Self> {
        // Any lift of m gives the same ring, so take the one with a small zⁿ.
        let z = field.element(&[0u32, 1].map(BigUint::from)[..field.degree().min(2)]);
        let top = field.export(&field.pow(&z, &field.degree().into())?);
        let terms = top.coefficients.into_iter().enumerate();
        Ok(Self {
            field,
            digits,
            power: field.size.prime().pow(digits),
            tail: terms.filter(|(_, term)| !term.is_zero()).collect(),
        })
    }

    fn normal(&self, mut coefficients: Vec<BigUint>) -> Lifted {
        let degree = self.field.degree();
        while coefficients.len() > degree {
            let top = coefficients.pop().unwrap_or_default() % &self.power;
            let start = coefficients.len() - degree;
            for (power, factor) in &self.tail {
                coefficients[start + power] += &top * factor;
            }
        }
        coefficients.iter_mut().for_each(|c| *c %= &self.power);
        while coefficients.last().is_some_and(BigUint::is_zero) {
            coefficients.pop();
        }
        coefficients
    }

    pub fn integer(&self, value: &BigInt) -> Lifted {
        let residue = value.mod_floor(&self.power.clone().into());
        self.normal(vec![residue.into_parts().1])
    }

    pub fn lift(&self, element: &Element) -> Lifted {
        self.normal(self.field.export(element).coefficients)
    }

    pub fn reduce(&self, a: &Lifted) -> Element {
        self.field.element(a)
    }

    pub fn add(&self, a: &Lifted, b: &Lifted) -> Lifted {
        let mut sum = a.clone();
        sum.resize(a.len().max(b.len()), BigUint::zero());
        sum.iter_mut().zip(b).for_each(|(x, y)| *x += y);
        self.normal(sum)
    }

    pub fn neg(&self, a: &Lifted) -> Lifted {
        self.normal(a.iter().map(|c| &self.power - c).collect())
    }

    /// By one product of integers, with the coefficients some words apart.
    pub fn mul(&self, a: &Lifted, b: &Lifted) -> Lifted {
        let slot = (2 * self.power.bits() as usize).div_ceil(32) + 1;
        let pack = |factor: &Lifted| {
            let padded = |c: &BigUint| {
                let mut words = c.to_u32_digits();
                words.resize(slot, 0);
                words
            };
            BigUint::new(factor.iter().flat_map(padded).collect())
        };
        let product = (pack(a) * pack(b)).to_u32_digits();
        self.normal(product.chunks(slot).map(BigUint::from_slice).collect())
    }

    /// How often p divides `a`, up to k.
    pub fn valuation(&self, a: &Lifted) -> u32 {
        let mut content = a.iter().fold(self.power.clone(), |gcd, c| gcd.gcd(c));
        crate::integer::factor::remove(&mut content, self.field.size.prime())
    }

    /// a/p^places, whose top `places` digits are then unknown.
    pub fn shifted_down(&self, a: &Lifted, places: u32) -> Lifted {
        let divisor = self.field.size.prime().pow(places);
        self.normal(a.iter().map(|c| c / &divisor).collect())
    }

    /// The inverse of a unit, by Newton's iteration.
    pub fn invert(&self, unit: &Lifted) -> Result<Lifted> {
        let (field, two) = (self.field, self.integer(&2.into()));
        let mut inverse = self.lift(&field.div(&field.one(), &self.reduce(unit))?);
        for _ in 0..self.digits.next_power_of_two().ilog2() {
            field.controls.check()?;
            inverse = self.mul(
                &inverse,
                &self.add(&two, &self.neg(&self.mul(unit, &inverse))),
            );
        }
        Ok(inverse)
    }

    /// f(point) and f′(point).
    pub fn value_and_slope(&self, f: &[Lifted], point: &Lifted) -> Result<(Lifted, Lifted)> {
        let step = |(value, slope): (Lifted, Lifted), coefficient: &Lifted| {
            self.field.controls.check()?;
            Ok((
                self.add(&self.mul(&value, point), coefficient),
                self.add(&self.mul(&slope, point), &value),
            ))
        };
        f.iter().rev().try_fold((Vec::new(), Vec::new()), step)
    }

    /// The roots of a polynomial that is known to `known` digits and has simple roots only, each
    /// with the digits that are known of it; nothing if those digits do not part them.
    pub fn roots(
        &self,
        f: &[Lifted],
        known: u32,
        wanted: Wanted,
    ) -> Result<Option<Vec<(Lifted, u32)>>> {
        let field = self.field;
        let content = f.iter().map(|c| self.valuation(c)).min().unwrap_or(known);
        let Some(known) = known.checked_sub(content).filter(|&left| left > 0) else {
            return Ok(None);
        };
        let f: Vec<Lifted> = f.iter().map(|c| self.shifted_down(c, content)).collect();
        let residue = field.poly_add(&[], &f.iter().map(|c| self.reduce(c)).collect::<Vec<_>>());
        let (slope, prime) = (field.derivative(&residue), vec![field.size.prime().clone()]);
        let mut roots = Vec::new();
        for root in wanted.select(field.roots(&residue)?) {
            let start = self.lift(&root);
            if !field.is_zero(&field.evaluate(&slope, &root)) {
                roots.push((self.newton(&f, start)?, known));
                continue;
            }
            let Some(inner) = self.roots(&self.zoom(&f, &start, &prime)?, known, wanted.next())?
            else {
                return Ok(None);
            };
            let outer =
                |(y, known): (Lifted, u32)| (self.add(&start, &self.mul(&prime, &y)), known + 1);
            roots.extend(inner.into_iter().map(outer));
        }
        Ok(Some(roots))
    }

    /// Hensel's lift of a simple root modulo p.
    fn newton(&self, f: &[Lifted], mut root: Lifted) -> Result<Lifted> {
        for _ in 0..self.digits.next_power_of_two().ilog2() {
            let (value, slope) = self.value_and_slope(f, &root)?;
            root = self.add(&root, &self.neg(&self.mul(&value, &self.invert(&slope)?)));
        }
        Ok(root)
    }

    /// f(centre + scale·Y).
    fn zoom(&self, f: &[Lifted], centre: &Lifted, scale: &Lifted) -> Result<Vec<Lifted>> {
        let (mut moved, mut factor) = (f.to_vec(), vec![BigUint::one()]);
        for done in 0..f.len() {
            self.field.controls.check()?;
            for power in (done + 1..f.len()).rev() {
                moved[power - 1] = self.add(&moved[power - 1], &self.mul(&moved[power], centre));
            }
            moved[done] = self.mul(&moved[done], &factor);
            factor = self.mul(&factor, scale);
        }
        Ok(moved)
    }
}
