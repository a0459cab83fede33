//! Lenstra's elliptic curve method, on Montgomery curves in Suyama's family, with a
//! baby-step giant-step second stage (Crandall and Pomerance, Algorithm 7.4.4).

use super::word;
use crate::controls::{Controls, Stage};
use crate::kernel::limbs::Limbs;
use crate::kernel::montgomery::Montgomery;
use crate::prelude::*;

/// The giant step of the second stage.
const WHEEL: u64 = 210;

/// A sequence of curves with growing bounds, and the budget that they share.
pub(crate) struct Curves {
    tried: u64,
    products: u64,
    products_left: u64,
}

impl Curves {
    pub fn new(products: u64) -> Self {
        Self {
            tried: 0,
            products,
            products_left: products,
        }
    }

    /// A proper divisor of an odd composite, or nothing once the budget is spent.
    pub fn find_divisor(
        &mut self,
        number: &BigUint,
        controls: &Controls,
    ) -> Result<Option<BigUint>> {
        let ring = Montgomery::new(number);
        // When a curve finds every factor at once, the next ones use lower bounds.
        let mut retreat = 0;
        loop {
            let bound = ((110 + 25 * self.tried + self.tried.pow(2)) >> retreat).max(4);
            // About 16 products per unit of the bound in the first stage, and 14 in the second.
            let Some(left) = self.products_left.checked_sub(30 * bound + 600) else {
                return Ok(None);
            };
            (self.products_left, self.tried) = (left, self.tried + 1);
            controls.report(Stage::Factoring, 1.0 - left as f64 / self.products as f64)?;
            let divisor = try_curve(&ring, 5 + self.tried, bound, controls)?;
            if divisor == *number {
                retreat = (retreat + 1).min(20);
            } else if !divisor.is_one() {
                return Ok(Some(divisor));
            }
        }
    }
}

/// The x-coordinate X/Z of a point.
#[derive(Clone)]
struct Point {
    x: Limbs,
    z: Limbs,
}

struct Curve<'a> {
    ring: &'a Montgomery,
    /// (A + 2)/4.
    constant: Limbs,
}

impl Curve<'_> {
    fn double(&self, point: &Point) -> Point {
        let ring = self.ring;
        let (sum, difference) = (ring.add(&point.x, &point.z), ring.sub(&point.x, &point.z));
        let (sum, difference) = (ring.mul(&sum, &sum), ring.mul(&difference, &difference));
        let cross = ring.sub(&sum, &difference);
        let z = ring.mul(
            &cross,
            &ring.add(&difference, &ring.mul(&self.constant, &cross)),
        );
        Point {
            x: ring.mul(&sum, &difference),
            z,
        }
    }

    fn add(&self, a: &Point, b: &Point, a_minus_b: &Point) -> Point {
        let ring = self.ring;
        let first = ring.mul(&ring.sub(&a.x, &a.z), &ring.add(&b.x, &b.z));
        let second = ring.mul(&ring.add(&a.x, &a.z), &ring.sub(&b.x, &b.z));
        let scaled_square =
            |value: Limbs, scale: &Limbs| ring.mul(&ring.mul(&value, &value), scale);
        Point {
            x: scaled_square(ring.add(&first, &second), &a_minus_b.z),
            z: scaled_square(ring.sub(&first, &second), &a_minus_b.x),
        }
    }

    fn multiply(&self, point: &Point, scalar: u64) -> Point {
        let (mut low, mut high) = (point.clone(), self.double(point));
        for bit in (0..scalar.ilog2()).rev() {
            let middle = self.add(&high, &low, point);
            (low, high) = if scalar >> bit & 1 == 1 {
                (middle, self.double(&high))
            } else {
                (self.double(&low), middle)
            };
        }
        low
    }
}

/// The divisor, perhaps trivial, that the curve with parameter `sigma` reveals.
fn try_curve(ring: &Montgomery, sigma: u64, bound: u64, controls: &Controls) -> Result<BigUint> {
    let common_factor = |value: &Limbs| ring.invert(value).err().unwrap_or_else(BigUint::one);
    let (u, v) = (BigInt::from(sigma * sigma - 5), BigInt::from(4 * sigma));
    let constant = match ring.invert(&ring.encode_signed(&(u.pow(3) * &v * 16))) {
        Ok(inverse) => ring.mul(
            &inverse,
            &ring.encode_signed(&((&v - &u).pow(3) * (&u * 3 + &v))),
        ),
        Err(divisor) => return Ok(divisor),
    };
    let curve = Curve { ring, constant };
    let mut point = Point {
        x: ring.encode_signed(&u.pow(3)),
        z: ring.encode_signed(&v.pow(3)),
    };
    let primes = word::primes_below(40 * bound as usize);
    let (small, large) = primes.split_at(primes.partition_point(|&prime| prime <= bound));
    for &prime in small {
        controls.check()?;
        point = curve.multiply(&point, prime.pow(bound.ilog(prime)));
    }
    let divisor = common_factor(&point.z);
    if !divisor.is_one() {
        return Ok(divisor);
    }
    // A prime k·WHEEL ± b kills the point where the two multiples have the same x.
    let twice = curve.double(&point);
    let mut odd_multiples = vec![point.clone(), curve.add(&twice, &point, &point)];
    for i in 2..=(WHEEL / 4) as usize {
        odd_multiples.push(curve.add(&odd_multiples[i - 1], &twice, &odd_multiples[i - 2]));
    }
    let stride = curve.multiply(&point, WHEEL);
    let (mut centre, mut giant, mut next_giant) = (WHEEL, stride.clone(), curve.double(&stride));
    let mut product = ring.one();
    for &prime in large.iter().filter(|&&prime| prime > WHEEL / 2) {
        while prime > centre + WHEEL / 2 {
            controls.check()?;
            let after = curve.add(&next_giant, &stride, &giant);
            (centre, giant, next_giant) = (centre + WHEEL, next_giant, after);
        }
        let baby = &odd_multiples[(prime.abs_diff(centre) / 2) as usize];
        let cross = ring.sub(&ring.mul(&giant.x, &baby.z), &ring.mul(&baby.x, &giant.z));
        product = ring.mul(&product, &cross);
    }
    Ok(common_factor(&product))
}
