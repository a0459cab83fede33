//! Signed sums of powers of small numbers along an addition sequence, to an absolute precision.

use super::ball::{Ball, Precision};
use super::magnitude::Magnitude;
use crate::controls::Controls;
use crate::kernel::Backend;
use crate::kernel::lanes::FixedPoint;
pub(crate) use crate::kernel::lanes::{LANES, SUMS, Step};
use crate::kernel::signed::Signed;
use crate::prelude::*;
use core::f64::consts::SQRT_2;

/// What the roundings of some hundred products in lanes come to. No bound rests on it.
const GUARD_BITS: u64 = 10;

/// The sums for each of up to [`LANES`] bases of about the same size, each below 1.
pub(crate) fn power_sums(
    bases: &[Ball],
    steps: &[Step],
    precision: Precision,
    controls: &Controls,
) -> Result<Vec<[Ball; SUMS]>> {
    if 2 * bases.len() > LANES && precision.limbs() < Backend::current().tuning.series {
        controls.check()?;
        if let Some(sums) = in_lanes(bases, steps, precision) {
            return Ok(sums);
        }
    }
    bases
        .iter()
        .map(|base| one_by_one(base, steps, precision, controls))
        .collect()
}

fn one_by_one(
    base: &Ball,
    steps: &[Step],
    precision: Precision,
    controls: &Controls,
) -> Result<[Ball; SUMS]> {
    let (mut powers, mut sums) = (vec![base.clone()], [0; SUMS].map(Ball::small));
    for (index, step) in steps.iter().enumerate() {
        if index > 0 {
            controls.check()?;
            powers.push(powers[step.factors.0].mul_fixed(&powers[step.factors.1], precision));
        }
        for (sum, sign) in sums
            .iter_mut()
            .zip(step.signs)
            .filter(|&(_, sign)| sign != 0)
        {
            sum.accumulate(&powers[index], sign < 0, precision);
        }
    }
    Ok(sums)
}

/// With one radius for all lanes, unless that is so wide that a power might reach 1.
fn in_lanes(bases: &[Ball], steps: &[Step], precision: Precision) -> Option<Vec<[Ball; SUMS]>> {
    let format = FixedPoint::new(precision.bits() + GUARD_BITS);
    let point = format.bits() as i64;
    let largest = |measure: fn(&Ball) -> Magnitude| {
        bases
            .iter()
            .map(measure)
            .fold(Magnitude::ZERO, Magnitude::max)
    };
    // For each power, a bound for the true ones and for how far the computed one is from them.
    // The first includes the radius, so a computed power exceeds it by roundings alone. That leaves
    // the product of the errors slack, and the error in `sizes`, where digits have two spare bits.
    let mut bounds = vec![(
        largest(Ball::bound),
        largest(Ball::radius) + Magnitude::new(SQRT_2, -point),
    )];
    let rounding = (
        Magnitude::new(format.product_error(), -point),
        Magnitude::power_of_two(0),
    );
    for step in &steps[1..] {
        let ((a, a_error), (b, b_error)) = (bounds[step.factors.0], bounds[step.factors.1]);
        bounds.push((
            a * b,
            Magnitude::sum_of_products([(a, b_error), (b, a_error), (a_error, b_error), rounding]),
        ));
    }
    // The limit is slack too: a row has a whole digit before the point.
    let bits = |&(size, error): &(Magnitude, Magnitude)| {
        Some((size + error).bits()).filter(|&bits| bits <= 0)
    };
    let sizes: Vec<u64> = bounds
        .iter()
        .map(|bound| Some((point + bits(bound)?) as u64))
        .collect::<Option<_>>()?;
    let radii: [Magnitude; SUMS] = core::array::from_fn(|sum| {
        let terms = steps
            .iter()
            .zip(&bounds)
            .filter(|(step, _)| step.signs[sum] != 0);
        terms.map(|(_, &(_, error))| error).sum()
    });

    let fixed: Vec<[Signed; 2]> = bases.iter().map(|base| base.fixed_parts(point)).collect();
    let views: Vec<_> = fixed
        .iter()
        .map(|parts| parts.each_ref().map(Signed::view))
        .collect();
    let to_balls = |mut sums: [[Signed; 2]; SUMS]| {
        core::array::from_fn(|sum| {
            let [real, imaginary] = core::mem::take(&mut sums[sum]);
            Ball::exact(real, imaginary, 0)
                .shifted(-point)
                .widened(radii[sum])
        })
    };
    Some(
        format
            .power_sums(&views, steps, &sizes)
            .into_iter()
            .map(to_balls)
            .collect(),
    )
}
