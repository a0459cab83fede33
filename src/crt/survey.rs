//! A proved bound on the numbers of a tower, and the exact trace, from values at low precision.
//!
//! With T ≥ |y| for each trace and B a bound on each child's numbers, V has coefficients below
//! ∏(1 + T), and each W below Σ B·∏(1 + T) over the other children. At the last step, whose degree
//! is large and whose roots are near the unit circle, the bound is the largest value on that circle.

use crate::controls::{Controls, Stage};
use crate::float::magnitude::Magnitude;
use crate::float::polar::Polar;
use crate::float::{Ball, Precision, rounding};
use crate::forms::Form;
use crate::invariant::ClassInvariant;
use crate::prelude::*;

/// How many values are held as balls at a time.
const CHUNK: usize = 2048;
/// Each value is known to within this, times its size if that is above 1. Doubles keep 53 bits of a
/// logarithm of up to 2³⁴, and so 19 of the value.
const TOLERANCE: f64 = 1.0 / 65536.0;

pub(super) struct Survey {
    /// The degrees, with any step whose traces may not all be different merged into the next.
    pub degrees: Vec<usize>,
    /// Every number of the tower is below 2 to this power.
    pub bits: f64,
    /// If it was asked for, and the values are not their own negatives.
    pub trace: Option<OddTrace>,
}

/// The sum of an odd power of all values that is not zero, which tells them from their negatives.
#[derive(Debug)]
pub(super) struct OddTrace {
    pub exponent: u32,
    pub value: BigInt,
}

/// `form` gives the classes, with the cosets contiguous, and `mirror` the position of a conjugate.
pub(super) fn survey(
    invariant: &dyn ClassInvariant,
    (form, mirror): (&dyn Fn(usize) -> Form, &dyn Fn(usize) -> usize),
    mut degrees: Vec<usize>,
    needs_trace: bool,
    controls: &Controls,
) -> Result<Survey> {
    let count: usize = degrees.iter().product();
    let meter = controls.begin(Stage::Evaluation, count)?;
    // The trace needs every value to an absolute precision. They come by the limbs that takes.
    let limbs = |position: usize| {
        let size = if needs_trace {
            invariant.estimate(&form(position)).log2.max(0.0)
        } else {
            0.0
        };
        (size as u32 / 64 + 1).next_power_of_two()
    };
    let pair =
        |position: usize| Some((position, mirror(position))).filter(|&(own, other)| own <= other);
    let mut work: Vec<(u32, u32, u32)> = (0..count)
        .filter_map(pair)
        .map(|(own, other)| (limbs(own), own as u32, other as u32))
        .collect();
    work.sort_unstable();
    let (mut values, mut trace) = (vec![Polar::power_of_two(0.0); count], Ball::small(0));
    let whole = Precision::from_bits(64 * work.last().map_or(0, |last| last.0) + 192);
    for chunk in work
        .chunk_by(|a, b| a.0 == b.0)
        .flat_map(|run| run.chunks(CHUNK))
    {
        let classes: Vec<Form> = chunk
            .iter()
            .map(|&(_, own, _)| form(own as usize))
            .collect();
        let slack = if needs_trace { count.ilog2() + 4 } else { 0 };
        let start = Precision::from_bits(if needs_trace {
            64 * chunk[0].0 + 64
        } else {
            32
        });
        let balls = rounding::with_enough_precision(start, |precision| {
            let balls = invariant.evaluate(&classes, precision, &controls.silent())?;
            let scale = |ball: &Ball| {
                if needs_trace {
                    0
                } else {
                    ball.bound().bits().max(0)
                }
            };
            let excess = |ball: &Ball| ball.radius().bits() - scale(ball) + 20 + i64::from(slack);
            match balls.iter().map(excess).max().filter(|&bits| bits > 0) {
                Some(bits) => Err(Error::InsufficientPrecision {
                    missing_bits: bits as u64,
                }),
                None => Ok(balls),
            }
        })?;
        for (&(_, own, other), ball) in chunk.iter().zip(balls) {
            (values[other as usize], values[own as usize]) =
                (ball.estimate().conj(), ball.estimate());
            if needs_trace {
                trace.accumulate(
                    &ball.real_part().scaled(1 + u64::from(own != other)),
                    false,
                    whole,
                );
            }
        }
        meter.advance(2 * chunk.len())?;
    }
    while let Some(step) = coincidence(&values, &degrees) {
        let upper = degrees.remove(step);
        degrees[step] *= upper;
    }
    Ok(Survey {
        bits: bound(&values, &degrees, controls)?.1.log2() + 1.0,
        degrees,
        trace: match needs_trace.then(|| rounding::round(&trace)).transpose()? {
            Some(value) if value.is_zero() => higher_trace(
                invariant,
                &(0..count).map(form).collect::<Vec<_>>(),
                controls,
            )?,
            value => value.map(|value| OddTrace { exponent: 1, value }),
        },
    })
}

/// For the tiny D whose trace is zero. If all odd powers up to the degree sum to zero, the class
/// polynomial is even, and negating is the action of a class.
fn higher_trace(
    invariant: &dyn ClassInvariant,
    classes: &[Form],
    controls: &Controls,
) -> Result<Option<OddTrace>> {
    for exponent in (3..=classes.len() as u32).step_by(2) {
        let value = rounding::with_enough_precision(Precision::from_bits(128), |precision| {
            let mut sum = Ball::small(0);
            for ball in invariant.evaluate(classes, precision, &controls.silent())? {
                sum.accumulate(&ball.pow(exponent.into(), precision), false, precision);
            }
            rounding::check_accuracy([&sum]).and_then(|()| rounding::round(&sum))
        })?;
        if !value.is_zero() {
            return Ok(Some(OddTrace { exponent, value }));
        }
    }
    Ok(None)
}

/// The highest step but the last at which the first trace may equal another. The class group
/// permutes the cosets, so if any two are equal, the first is.
fn coincidence(values: &[Polar], degrees: &[usize]) -> Option<usize> {
    (0..degrees.len() - 1).find(|&step| {
        let size: usize = degrees[step + 1..].iter().product();
        // The largest value lies in some coset, and sets that one apart.
        let largest = (0..values.len())
            .max_by(|&a, &b| values[a].log2.total_cmp(&values[b].log2))
            .unwrap_or(0);
        let (scale, parent) = (values[largest].log2.max(0.0), size * degrees[step]);
        let sum = |coset: &[Polar]| {
            coset
                .iter()
                .map(|value| value.parts(scale))
                .fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1))
        };
        let sums: Vec<(f64, f64)> = values[largest / parent * parent..][..parent]
            .chunks(size)
            .map(sum)
            .collect();
        let own = largest % parent / size;
        let weight: f64 = values[largest / parent * parent..][..parent]
            .iter()
            .map(|value| libm::exp2(value.log2.max(0.0) - scale))
            .sum();
        let is_near = |other: usize| {
            libm::hypot(sums[own].0 - sums[other].0, sums[own].1 - sums[other].1)
                <= 2.0 * TOLERANCE * weight
        };
        (0..sums.len()).any(|other| other != own && is_near(other))
    })
}

fn magnitude(log2: f64) -> Magnitude {
    let whole = libm::floor(log2);
    Magnitude::new(libm::exp2(log2 - whole), whole as i64)
}

/// Bounds on the trace of a coset, and on the numbers of its summary.
fn bound(
    values: &[Polar],
    degrees: &[usize],
    controls: &Controls,
) -> Result<(Magnitude, Magnitude)> {
    let one = Magnitude::power_of_two(0);
    let size = |value: &Polar| {
        magnitude(value.log2) + magnitude(value.log2.max(0.0)) * Magnitude::new(TOLERANCE, 0)
    };
    if degrees.len() == 1 {
        controls.check()?;
        return Ok((
            values.iter().map(size).sum(),
            magnitude(circle_bits(values)),
        ));
    }
    let children = values
        .chunks(values.len() / degrees[0])
        .map(|coset| bound(coset, &degrees[1..], controls));
    let (mut trace, mut product, mut numerator) = (Magnitude::ZERO, one, Magnitude::ZERO);
    for child in children {
        let (own, numbers) = child?;
        (trace, numerator) = (trace + own, numerator * (one + own) + numbers * product);
        product = product * (one + own);
    }
    Ok((trace, product.max(numerator)))
}

/// log₂ of a bound on |∏(z − θ)| for |z| = 1, and so on the coefficients (Cauchy). Each point of the
/// circle is within π/arcs of the middle of an arc.
fn circle_bits(values: &[Polar]) -> f64 {
    let arcs = values.len().clamp(16, 512) / 2;
    let middles: Vec<(f64, f64)> = (0..arcs)
        .map(|arc| Polar::root_of_unity(arc as f64, arcs as f64).parts(0.0))
        .collect();
    let mut logs = vec![0.0; arcs];
    // Factors are scaled to between 2⁻¹⁶ and 3, so that a batch stays within a double.
    for batch in values.chunks(32) {
        let (mut products, mut scales) = (vec![1.0; arcs], 0.0);
        for value in batch {
            let scale = value.log2.max(0.0);
            let ((x, y), shrink) = (value.parts(scale), libm::exp2(-scale));
            // The second tolerance is slack, for the roundings here.
            let reach = shrink * core::f64::consts::PI / arcs as f64 + 2.0 * TOLERANCE;
            scales += scale;
            for (product, (cosine, sine)) in products.iter_mut().zip(&middles) {
                let (dx, dy) = (x - shrink * cosine, y - shrink * sine);
                *product *= libm::sqrt(dx * dx + dy * dy) + reach;
            }
        }
        logs.iter_mut()
            .zip(products)
            .for_each(|(log, product)| *log += scales + libm::log2(product));
    }
    logs.into_iter().fold(0.0, f64::max)
}
