//! Upper bounds of any size: a double with an exponent of its own, always rounded up.

use core::ops::{Add, Mul};

/// More than undoes the roundings, 2⁻⁵³ each, of one operation below.
const ROUND_UP: f64 = 1.0 + 1.0 / (1u64 << 48) as f64;

/// mantissa·2^exponent, with the mantissa in [1, 2), or zero. Ordered by value.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Magnitude {
    exponent: i64,
    mantissa: f64,
}

impl Magnitude {
    pub const ZERO: Self = Self {
        exponent: i64::MIN / 4,
        mantissa: 0.0,
    };

    pub const fn power_of_two(exponent: i64) -> Self {
        Self {
            exponent,
            mantissa: 1.0,
        }
    }

    /// A bound for value·2^exponent, where `value` is zero or a positive normal number that has
    /// been rounded at most 16 times.
    #[inline]
    pub fn new(value: f64, exponent: i64) -> Self {
        debug_assert!(value == 0.0 || (value > 0.0 && (value * ROUND_UP).is_normal()));
        if value == 0.0 {
            return Self::ZERO;
        }
        let bits = (value * ROUND_UP).to_bits();
        Self {
            exponent: exponent
                .saturating_add((bits >> 52) as i64 - 1023)
                .max(Self::ZERO.exponent),
            mantissa: f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52),
        }
    }

    #[inline]
    pub fn shifted(self, bits: i64) -> Self {
        if self.mantissa == 0.0 {
            self
        } else {
            Self {
                exponent: self.exponent + bits,
                ..self
            }
        }
    }

    /// The mantissa and the exponent.
    #[cfg(test)]
    pub fn parts(self) -> (f64, i64) {
        (self.mantissa, self.exponent)
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    /// An e with `self` < 2^e, the least unless `self` is zero.
    pub fn bits(self) -> i64 {
        self.exponent + 1
    }

    /// Not a bound: for choosing a precision.
    pub fn log2(self) -> f64 {
        self.exponent as f64 + libm::log2(self.mantissa)
    }

    /// Σ a·b, sooner than by one operation after another.
    #[inline]
    pub fn sum_of_products(pairs: [(Self, Self); 4]) -> Self {
        let terms = pairs.map(|(a, b)| (a.mantissa * b.mantissa, a.exponent + b.exponent));
        let top = terms.iter().fold(i64::MIN, |top, term| top.max(term.1));
        let [a, b, c, d] =
            terms.map(|(mantissa, exponent)| mantissa * shrinking(top.abs_diff(exponent)));
        Self::new((a + b) + (c + d), top)
    }

    pub fn pow(self, exponent: u64) -> Self {
        (0..u64::BITS - exponent.leading_zeros())
            .rev()
            .fold(Self::power_of_two(0), |power, bit| {
                if exponent >> bit & 1 == 1 {
                    power * power * self
                } else {
                    power * power
                }
            })
    }
}

/// At least 2^(−gap). Overstating a negligible term keeps the scale a normal number.
#[inline]
fn shrinking(gap: u64) -> f64 {
    f64::from_bits((1023 - gap.min(60)) << 52)
}

impl Add for Magnitude {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent < other.exponent {
            (other, self)
        } else {
            (self, other)
        };
        let gap = large.exponent.abs_diff(small.exponent);
        Self::new(
            large.mantissa + small.mantissa * shrinking(gap),
            large.exponent,
        )
    }
}

impl Mul for Magnitude {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.mantissa * other.mantissa,
            self.exponent.saturating_add(other.exponent),
        )
    }
}

impl core::iter::Sum for Magnitude {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
