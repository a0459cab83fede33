//! Certified rounding of values that are known to be integers, and retries at a higher precision.

use super::magnitude::Magnitude;
use super::{Ball, Precision};
use crate::prelude::*;

/// Radii must be below 2⁻¹⁶, far less than uniqueness needs. A value that is no integer after all
/// is then caught by [`round`].
const RADIUS_BITS: i64 = -16;
/// A first retry knows how many bits are missing, so more are hardly ever needed.
const MAX_ATTEMPTS: usize = 24;

/// Fails with the bits that the widest ball lacks.
pub(crate) fn check_accuracy<'a>(balls: impl IntoIterator<Item = &'a Ball>) -> Result<()> {
    let widest = balls
        .into_iter()
        .map(Ball::radius)
        .fold(Magnitude::ZERO, Magnitude::max);
    if widest.bits() > RADIUS_BITS {
        return Err(Error::InsufficientPrecision {
            missing_bits: widest.bits().abs_diff(RADIUS_BITS),
        });
    }
    Ok(())
}

pub(crate) fn round(ball: &Ball) -> Result<BigInt> {
    ball.to_integer().map_err(|error| match error {
        Error::InsufficientPrecision { .. } => error,
        _ => Error::internal("a value that must be an integer is not"),
    })
}

/// Repeats `attempt` with more bits for as long as it reports too few.
pub(crate) fn with_enough_precision<T>(
    mut precision: Precision,
    mut attempt: impl FnMut(Precision) -> Result<T>,
) -> Result<T> {
    for _ in 1..MAX_ATTEMPTS {
        match attempt(precision) {
            Err(Error::InsufficientPrecision { missing_bits }) => {
                precision =
                    precision.plus(missing_bits as f64 + 32.0 + precision.bits() as f64 / 64.0);
            }
            result => return result,
        }
    }
    attempt(precision)
}
