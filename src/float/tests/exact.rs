//! The reference arithmetic. It rests on `num-bigint` alone, and shares no code with the balls.

use crate::float::Ball;
use crate::float::magnitude::Magnitude;
use crate::kernel::signed::Signed;
use crate::prelude::*;
use core::ops::{Add, Mul, Sub};

/// (real + i·imaginary)·2^exponent. Ring operations and comparisons are exact; a function that takes
/// `bits` is right to about that many.
#[derive(Clone, Debug)]
pub(crate) struct Exact {
    real: BigInt,
    imaginary: BigInt,
    exponent: i64,
}

impl Exact {
    pub fn new(real: impl Into<BigInt>, imaginary: impl Into<BigInt>, exponent: i64) -> Self {
        Self {
            real: real.into(),
            imaginary: imaginary.into(),
            exponent,
        }
    }

    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self::new(value, 0, 0)
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::new(1, 0, exponent)
    }

    pub fn midpoint(ball: &Ball) -> Self {
        let (real, imaginary) = (ball.real.to_integer(), ball.imaginary.to_integer());
        Self::new(real, imaginary, 64 * ball.exponent)
    }

    /// The ball of radius zero.
    pub fn to_ball(&self) -> Ball {
        let limbs = self.exponent.div_euclid(64);
        let [real, imaginary] = self.parts_at(64 * limbs);
        Ball::exact(Signed::from(&real), Signed::from(&imaginary), limbs)
    }

    /// The parts in units of 2^exponent, rounded down.
    fn parts_at(&self, exponent: i64) -> [BigInt; 2] {
        let shift = self.exponent - exponent;
        [&self.real, &self.imaginary].map(|part| match shift {
            0.. => part << shift,
            _ => part >> -shift,
        })
    }

    pub fn is_zero(&self) -> bool {
        self.real.is_zero() && self.imaginary.is_zero()
    }

    /// The exponent just above the highest bit of either part.
    pub fn top(&self) -> i64 {
        self.exponent + self.real.bits().max(self.imaginary.bits()) as i64
    }

    pub fn shifted(&self, bits: i64) -> Self {
        Self {
            exponent: self.exponent + bits,
            ..self.clone()
        }
    }

    pub fn conj(&self) -> Self {
        Self::new(self.real.clone(), -&self.imaginary, self.exponent)
    }

    pub fn negated(&self) -> Self {
        Self::new(-&self.real, -&self.imaginary, self.exponent)
    }

    pub fn times_i(&self) -> Self {
        Self::new(-&self.imaginary, self.real.clone(), self.exponent)
    }

    pub fn real_part(&self) -> Self {
        Self::new(self.real.clone(), 0, self.exponent)
    }

    fn norm(&self) -> Self {
        let norm = self.real.pow(2) + self.imaginary.pow(2);
        Self::new(norm, 0, 2 * self.exponent)
    }

    /// Whether |self| ≤ |bound|.
    pub fn is_within(&self, bound: &Self) -> bool {
        !(&bound.norm() - &self.norm()).real.is_negative()
    }

    /// With a mantissa of `bits` bits.
    pub fn rounded(&self, bits: u64) -> Self {
        let exponent = self.top() - bits as i64;
        let [real, imaginary] = self.parts_at(exponent);
        Self::new(real, imaginary, exponent)
    }

    /// |self| to 120 bits, and never less.
    pub fn modulus(&self) -> Self {
        if self.is_zero() {
            return Self::integer(0);
        }
        let head = self.rounded(128);
        Self::new(head.norm().real.sqrt() + 3, 0, head.exponent)
    }

    /// The largest modulus.
    pub fn largest(values: impl IntoIterator<Item = Self>) -> Self {
        let larger = |a: Self, b: Self| if a.is_within(&b) { b } else { a };
        values.into_iter().fold(Self::integer(0), larger).modulus()
    }

    /// self/|self| to 120 bits and never outside the unit circle; 1 for zero.
    pub fn direction(&self) -> Self {
        if self.is_zero() {
            return Self::integer(1);
        }
        let head = self.rounded(128);
        let length = head.norm().real.sqrt() + 1;
        let [real, imaginary] = [head.real, head.imaginary].map(|part| (part << 128) / &length);
        Self::new(real, imaginary, -128)
    }

    pub fn over(&self, divisor: &Self, bits: u64) -> Self {
        let norm = divisor.norm();
        let scaled = (self * &divisor.conj()).rounded(bits + norm.real.bits());
        Self::new(
            scaled.real / &norm.real,
            scaled.imaginary / &norm.real,
            scaled.exponent - norm.exponent,
        )
    }

    pub fn pow(&self, exponent: u64, bits: u64) -> Self {
        match exponent {
            0 => Self::integer(1),
            _ if exponent % 2 == 1 => (self * &self.pow(exponent - 1, bits)).rounded(bits),
            _ => (self * self).rounded(bits).pow(exponent / 2, bits),
        }
    }

    /// √n, or i·√|n|.
    pub fn sqrt_of(n: i64, bits: u64) -> Self {
        let root = (BigInt::from(n.unsigned_abs()) << (2 * bits)).sqrt();
        let root = Self::new(root, 0, -(bits as i64));
        if n < 0 { root.times_i() } else { root }
    }

    /// Taylor's series, after halvings to below 2⁻¹⁵.
    pub fn exp(&self, bits: u64) -> Self {
        let halvings = (self.top() + 16).max(0);
        let bits = bits + halvings as u64 + 16;
        let x = self.shifted(-halvings).rounded(bits);
        let one = Self::integer(1);
        let sum = (1..bits / 15 + 2).rev().fold(one.clone(), |sum, k| {
            &one + &(&sum * &x).over(&Self::integer(k), bits)
        });
        (0..halvings).fold(sum, |power, _| (&power * &power).rounded(bits))
    }

    /// Machin's formula.
    pub fn pi(bits: u64) -> Self {
        let bits = bits + 32;
        let arccotangent = |n: i32| {
            let (mut power, mut sum, mut odd) = ((BigInt::one() << bits) / n, BigInt::zero(), 1);
            while !power.is_zero() {
                sum += &power / odd;
                (power, odd) = (power / -(n * n), odd + 2);
            }
            sum
        };
        let pi: BigInt = arccotangent(5) * 16 - arccotangent(239) * 4;
        Self::new(pi, 0, -(bits as i64))
    }
}

impl From<f64> for Exact {
    fn from(value: f64) -> Self {
        let (mantissa, exponent, sign) = num_traits::float::FloatCore::integer_decode(value);
        Self::new(mantissa as i64 * i64::from(sign), 0, exponent.into())
    }
}

impl From<Magnitude> for Exact {
    fn from(magnitude: Magnitude) -> Self {
        match magnitude.parts() {
            (0.0, _) => Self::integer(0),
            (mantissa, exponent) => Self::from(mantissa).shifted(exponent),
        }
    }
}

impl Add for &Exact {
    type Output = Exact;

    fn add(self, other: Self) -> Exact {
        // The exponent of zero is arbitrary, and may be far away.
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let exponent = self.exponent.min(other.exponent);
        let ([a, b], [c, d]) = (self.parts_at(exponent), other.parts_at(exponent));
        Exact::new(a + c, b + d, exponent)
    }
}

impl Sub for &Exact {
    type Output = Exact;

    fn sub(self, other: Self) -> Exact {
        self.add(&other.negated())
    }
}

impl Mul for &Exact {
    type Output = Exact;

    fn mul(self, other: Self) -> Exact {
        Exact::new(
            &self.real * &other.real - &self.imaginary * &other.imaginary,
            &self.real * &other.imaginary + &self.imaginary * &other.real,
            self.exponent + other.exponent,
        )
    }
}

impl core::iter::Sum for Exact {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::integer(0), |sum, term| &sum + &term)
    }
}
