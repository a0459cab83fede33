//! The paper's simultaneous approximations, from parallel continued fractions.
//!
//! Each real quadratic subfield has a generator g = √δ/2 or (1 + √δ)/2, and a convergent P/Q of g
//! gives a large integer P − Q·g′ with the small conjugate ±z = P − Q·g. The fraction with the
//! largest z takes the next step. The product Z of the large integers then has small conjugates,
//! and its coordinates are the approximations. Only log z is tracked while stepping, and the steps
//! are multiplied afterwards in a tree, so the work is quasi-linear in the size of Z.

use crate::controls::Controls;
use crate::float::magnitude::Magnitude;
use crate::float::{Ball, Precision};
use crate::genus::{GenusField, GenusInteger};
use crate::kernel::gaussian::multiply;
use crate::prelude::*;

/// The real quadratic subfield with index λ > 0.
#[derive(Clone, Copy)]
pub(super) struct Subfield {
    mask: usize,
    /// δ.
    discriminant: i64,
    /// Whether the product of the √qᵢ* is the negative root of δ.
    flipped: bool,
}

impl Subfield {
    pub fn new(field: &GenusField, lambda: usize) -> Self {
        let mask = if field.radicand(lambda) < 0 {
            lambda + field.genus_count()
        } else {
            lambda
        };
        Self {
            mask,
            discriminant: field.radicand(mask),
            flipped: (mask & field.mask(|q| q < 0)).count_ones() % 4 == 2,
        }
    }

    fn parity(self) -> i64 {
        self.discriminant % 2
    }

    pub fn generator(self, precision: Precision) -> Result<Ball> {
        Ok(Ball::sqrt_of(self.discriminant.into(), precision)?
            .add(&Ball::small(self.parity().into()), precision)
            .shifted(-1))
    }

    /// The norm of p + q·g.
    fn norm(self, p: &BigInt, q: &BigInt) -> BigInt {
        multiply(p, &(p + q * self.parity())) - multiply(q, q) * (self.discriminant / 4)
    }

    /// g·element, in linear time.
    pub fn times_generator(self, element: &GenusInteger) -> GenusInteger {
        let sign = if self.flipped { -1 } else { 1 };
        element.zip(&element.clone().times_sqrt(self.mask), |a, root| {
            (a * self.parity() + root * sign) >> 1
        })
    }
}

/// The continued fraction of g, at the complete quotient (g + x)/y.
struct Expansion {
    subfield: Subfield,
    generator: f64,
    generator_floor: i64,
    x: i64,
    y: i64,
    previous_y: i64,
    log_small: f64,
    quotients: Vec<i64>,
}

impl Expansion {
    fn new(subfield: Subfield) -> Self {
        let delta = subfield.discriminant;
        Self {
            subfield,
            generator: (subfield.parity() as f64 + libm::sqrt(delta as f64)) / 2.0,
            generator_floor: (subfield.parity() + delta.isqrt()) / 2,
            x: 0,
            y: 1,
            previous_y: delta / 4,
            log_small: 0.0,
            quotients: Vec::new(),
        }
    }

    /// Takes a step, and returns what log₂ of the small and of the large integer gain by it.
    fn step(&mut self) -> (f64, f64) {
        let quotient = (self.generator_floor + self.x) / self.y;
        let x = quotient * self.y - self.x - self.subfield.parity();
        (self.y, self.previous_y) = (self.previous_y - quotient * (x - self.x), self.y);
        self.x = x;
        debug_assert!(quotient > 0 && self.y > 0);
        self.quotients.push(quotient);
        let numerator = self.generator + x as f64;
        let small_gain = libm::log2(self.y as f64 / numerator);
        self.log_small += small_gain;
        (small_gain, libm::log2(numerator / self.previous_y as f64))
    }
}

/// The product of the matrices [[a, 1], [1, 0]], by rows.
fn continuant(quotients: &[i64]) -> [BigInt; 4] {
    if quotients.len() <= 16 {
        let identity = [1, 0, 0, 1].map(BigInt::from);
        return quotients
            .iter()
            .fold(identity, |[p, r, q, s], &a| [&p * a + r, p, &q * a + s, q]);
    }
    let (first, second) = quotients.split_at(quotients.len() / 2);
    let (left, right) = (continuant(first), continuant(second));
    [(0, 0), (0, 1), (2, 0), (2, 1)].map(|(row, column)| {
        multiply(&left[row], &right[column]) + multiply(&left[row + 1], &right[column + 2])
    })
}

/// A real integer Z, with proven bounds.
pub(super) struct Approximation {
    pub multiplier: GenusInteger,
    pub size: Magnitude,
    /// For the sum of the absolute values of the other conjugates.
    pub others: Magnitude,
}

impl Approximation {
    /// Steps until each other conjugate seems to be below 2^(−bits).
    pub fn new(field: &GenusField, bits: f64, controls: &Controls) -> Result<Self> {
        let count = field.genus_count();
        // τ_μ moves the subfield λ where the two share an odd number of bits.
        let moves = |mu: usize, lambda: usize| (mu & lambda).count_ones() % 2 == 1;
        let mut expansions: Vec<Expansion> = (1..count)
            .map(|lambda| Expansion::new(Subfield::new(field, lambda)))
            .collect();
        let mut logs = vec![0.0; count];
        while logs[1..].iter().any(|&log| log > -bits) {
            controls.check()?;
            let slowest = expansions
                .iter_mut()
                .zip(1..)
                .max_by(|a, b| a.0.log_small.total_cmp(&b.0.log_small));
            let Some((expansion, lambda)) = slowest else {
                break;
            };
            let (small, large) = expansion.step();
            for (mu, log) in logs.iter_mut().enumerate() {
                *log += if moves(mu, lambda) { small } else { large };
            }
        }

        let rough = Precision::from_bits(64);
        let mut multiplier = field.integer(1);
        let mut bounds = vec![Magnitude::power_of_two(0); count];
        for (expansion, lambda) in expansions.iter().zip(1..) {
            controls.check()?;
            let subfield = expansion.subfield;
            let [p, _, q, _] = continuant(&expansion.quotients);
            let p = p - &q * subfield.parity();
            let large = subfield
                .generator(rough)?
                .mul(&Ball::from_integer(&q), rough)
                .add(&Ball::from_integer(&p), rough);
            // The norm is ±y.
            debug_assert_eq!(subfield.norm(&p, &q).abs(), expansion.y.into());
            let small = Ball::small(expansion.y.into()).div(&large, rough)?;
            for (mu, bound) in bounds.iter_mut().enumerate() {
                *bound = *bound
                    * if moves(mu, lambda) {
                        small.bound()
                    } else {
                        large.bound()
                    };
            }
            multiplier = multiplier.zip(&subfield.times_generator(&multiplier), |a, b| {
                multiply(a, &p) + multiply(b, &q)
            });
        }
        Ok(Self {
            multiplier,
            size: bounds[0],
            others: bounds[1..].iter().copied().sum(),
        })
    }
}
