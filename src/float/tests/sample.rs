//! Awkward balls, and exact points of them.

use super::exact::Exact;
use crate::float::magnitude::Magnitude;
use crate::float::{Ball, Precision};
use crate::integer::random::Random;
use crate::kernel::signed::Signed;
use crate::prelude::*;

pub(crate) struct Sampler(Random);

impl Sampler {
    pub fn new(seed: u64) -> Self {
        Self(Random::new(seed))
    }

    pub fn word(&mut self) -> u64 {
        self.0.word()
    }

    /// From `low` to `high`, both included.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + (self.word() % (high - low + 1) as u64) as i64
    }

    pub fn precision(&mut self, most_limbs: i64) -> Precision {
        Precision::from_bits(64 * self.between(1, most_limbs) as u32)
    }

    /// A number whose parts are in [−1, 1), with `bits` bits after the point.
    pub fn fraction(&mut self, bits: u64) -> Exact {
        let mut part = || BigInt::from(self.0.bits(bits + 1)) - (BigInt::one() << bits);
        Exact::new(part(), part(), -(bits as i64))
    }

    /// An exact ball of `limbs` limbs near 1. All-ones limbs lose the most when they are cut, and a
    /// top limb of 1 makes that count the most.
    pub fn midpoint(&mut self, limbs: usize) -> Ball {
        let (body, top, shape) = (self.word() % 4, self.word() % 4, self.word() % 8);
        let mut part = |width: usize| {
            let limb = |index: usize| match (index + 1 == width, top, body) {
                (true, 0, _) => 1,
                (true, 1, _) | (false, _, 0 | 1) => u64::MAX,
                (true, 2, _) => self.word() >> (self.word() % 64) | 1,
                (false, _, 2) => [0, u64::MAX][self.word() as usize % 2],
                _ => self.word(),
            };
            let limbs = (0..width).map(limb).collect();
            Signed::new(self.word().is_multiple_of(2), limbs)
        };
        let (real, imaginary) = match shape {
            0 => (part(limbs), part(0)),
            1 => (part(0), part(limbs)),
            2 => (part(limbs), part(limbs / 2)),
            _ => (part(limbs), part(limbs)),
        };
        Ball::exact(real, imaginary, self.between(-2, 2) - limbs as i64)
    }

    /// A radius from 2^exponent up to twice that.
    pub fn radius(&mut self, exponent: i64) -> Magnitude {
        Magnitude::new((self.word() | 1 << 63) as f64, exponent - 63)
    }

    /// A ball around `centre`: exact, or about 2^(−`least_gap`) of it wide, or anything from there to
    /// far below the last limb of this precision.
    pub fn around(&mut self, centre: &Exact, least_gap: i64, precision: Precision) -> Ball {
        let gap = match self.word() % 3 {
            0 => return centre.to_ball(),
            1 => self.between(least_gap, least_gap + 4),
            _ => self.between(least_gap, precision.bits() as i64 + 200),
        };
        centre.to_ball().widened(self.radius(centre.top() - gap))
    }

    /// Any ball, also one that holds zero or is centred on it.
    pub fn ball(&mut self, limbs: usize, precision: Precision) -> Ball {
        let midpoint = self.midpoint(limbs);
        let radius = self
            .around(&Exact::midpoint(&midpoint), 0, precision)
            .radius;
        match self.word() % 32 {
            0 => Ball::small(0).widened(radius),
            _ => midpoint.widened(radius),
        }
    }

    /// The midpoint, the points farthest from zero and nearest to it, a random one on the boundary
    /// and one inside.
    pub fn points(&mut self, ball: &Ball) -> Vec<Exact> {
        let midpoint = Exact::midpoint(ball);
        if ball.radius == Magnitude::ZERO {
            return vec![midpoint];
        }
        let outward = midpoint.direction();
        let offsets = [
            Exact::integer(0),
            outward.negated(),
            outward,
            self.fraction(64).direction(),
            self.fraction(64).shifted(-1),
        ];
        offsets.iter().map(|offset| point(ball, offset)).collect()
    }
}

/// The point at `offset`, in radii, from the midpoint.
pub(crate) fn point(ball: &Ball, offset: &Exact) -> Exact {
    assert!(offset.is_within(&Exact::integer(1)));
    &Exact::midpoint(ball) + &(offset * &ball.radius.into())
}
