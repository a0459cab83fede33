//! Products over cosets, nested along a chain of subgroups.
//!
//! A coset is summarised by its trace y, the sum of its values, and by n − 1 further numbers from
//! which its n values can be found. For cosets with traces yᵢ and numbers cᵢ, the summary of their
//! union is V = ∏(Y − yᵢ) with the Hecke numerators W = Σ cᵢ·V/(Y − yᵢ), so that cᵢ = W(yᵢ)/V′(yᵢ).
//! The class group and complex conjugation only permute cosets, so the summary of the whole group
//! consists of rational integers. With a single step it is the class polynomial.

use super::system::System;
use crate::float::fraction::{Fractions, product_bits};
use crate::float::polar::Polar;
use crate::float::{Ball, Precision};
use crate::parallel;
use crate::prelude::*;
use crate::progress::{Meter, Monitor, Stage};

/// What evaluation and rounding lose, beyond the height.
const GUARD_BITS: f64 = 40.0;

/// Classes in an order that makes the cosets contiguous.
#[derive(Clone, Debug)]
pub(crate) struct Leaves {
    classes: Vec<usize>,
    /// The position of the complex conjugate value, if that is among the leaves.
    mirrors: Vec<Option<usize>>,
}

/// The lower coefficients of V but for that of its trace, then the coefficients of each W.
pub(super) struct Summary {
    pub trace: Ball,
    pub rest: Vec<Ball>,
}

impl Summary {
    /// After a single step these are the lower coefficients of the product.
    pub fn into_numbers(mut self) -> Vec<Ball> {
        self.rest.push(self.trace.negated());
        self.rest
    }
}

impl Leaves {
    /// Each `multiplicity` classes in a row have the same value, and make one leaf.
    pub fn new(
        system: &System,
        order: &[usize],
        multiplicity: usize,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut positions = vec![None; system.group.forms().len()];
        order
            .iter()
            .enumerate()
            .for_each(|(position, &class)| positions[class] = Some(position / multiplicity));
        let classes: Vec<usize> = order.iter().copied().step_by(multiplicity).collect();
        let mirrors = parallel::try_map(classes.len() > 1000, classes.len(), |leaf| {
            monitor
                .check()
                .map(|()| positions[system.mirror(classes[leaf])])
        })?;
        Ok(Self { classes, mirrors })
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    /// The earlier leaf whose conjugate this one is.
    fn source(&self, leaf: usize) -> Option<usize> {
        self.mirrors[leaf].filter(|&mirror| mirror < leaf)
    }

    /// The leaves that have to be evaluated: one of each conjugate pair.
    pub fn evaluated(&self) -> Vec<usize> {
        (0..self.len())
            .filter(|&leaf| self.source(leaf).is_none())
            .collect()
    }

    pub fn estimates(&self, system: &System, monitor: &Monitor) -> Result<Vec<Polar>> {
        let own = parallel::try_map(self.len() > 1000, self.len(), |leaf| {
            monitor.check().map(|()| {
                self.source(leaf)
                    .is_none()
                    .then(|| system.estimate(self.classes[leaf]))
            })
        })?;
        Ok((0..self.len())
            .filter_map(|leaf| own[leaf].or_else(|| own[self.source(leaf)?].map(Polar::conj)))
            .collect())
    }

    pub(super) fn evaluate(
        &self,
        system: &System,
        precision: Precision,
        monitor: &Monitor,
    ) -> Result<Values<'_>> {
        let evaluated = self.evaluated();
        let classes: Vec<usize> = evaluated.iter().map(|&leaf| self.classes[leaf]).collect();
        Ok(Values {
            leaves: self,
            balls: system.evaluate(&classes, precision, monitor)?,
            evaluated,
            precision,
        })
    }
}

/// The precision that the summaries of consecutive cosets need, with steps of these degrees.
pub(super) fn precision_for(estimates: &[Polar], degrees: &[usize]) -> Precision {
    /// The trace, and the bits of the largest number in the summary.
    fn height(values: &[Polar], degrees: &[usize]) -> (Polar, f64) {
        let children: Vec<(Polar, f64)> = match degrees.len() {
            1 => values
                .iter()
                .map(|&value| (value, value.log2.max(0.0)))
                .collect(),
            _ => values
                .chunks(values.len() / degrees[0])
                .map(|coset| height(coset, &degrees[1..]))
                .collect(),
        };
        let traces: Vec<Polar> = children.iter().map(|child| child.0).collect();
        // A numerator has one child's number in place of its trace.
        let excess = children
            .iter()
            .map(|(trace, bits)| bits - trace.log2.max(0.0))
            .fold(0.0, f64::max);
        (Polar::sum(&traces), product_bits(&traces) + excess)
    }
    let cosets = estimates.chunks(degrees.iter().product());
    Precision::at_least(
        cosets
            .map(|coset| height(coset, degrees).1)
            .fold(0.0, f64::max)
            + GUARD_BITS,
    )
}

/// The values at the leaves.
pub(super) struct Values<'a> {
    leaves: &'a Leaves,
    evaluated: Vec<usize>,
    balls: Vec<Ball>,
    precision: Precision,
}

impl Values<'_> {
    pub fn get(&self, leaf: usize) -> Ball {
        let source = self.leaves.source(leaf);
        let ball = self.balls[self
            .evaluated
            .partition_point(|&other| other < source.unwrap_or(leaf))]
        .clone();
        if source.is_some() { ball.conj() } else { ball }
    }

    /// The summaries of all cosets of the size that the degrees multiply to.
    pub fn summaries(&self, degrees: &[usize], monitor: &Monitor) -> Result<Vec<Summary>> {
        let size: usize = degrees.iter().product();
        // Conjugate cosets are computed once, which about halves the work below the top.
        let levels: usize = degrees
            .iter()
            .map(|&degree| Fractions::levels(degree))
            .sum();
        let meter = monitor.begin(Stage::Product, self.leaves.len() * levels * 2 / 3)?;
        parallel::try_map(
            self.is_heavy(self.leaves.len()),
            self.leaves.len() / size,
            |coset| self.summary(coset * size, degrees, &meter),
        )
    }

    fn is_heavy(&self, leaves: usize) -> bool {
        leaves * self.precision.limbs() >= 512
    }

    fn summary(&self, start: usize, degrees: &[usize], meter: &Meter<'_>) -> Result<Summary> {
        let Some((&degree, lower)) = degrees.split_first() else {
            return Ok(Summary {
                trace: self.get(start),
                rest: Vec::new(),
            });
        };
        let size: usize = lower.iter().product();
        // The child that is the conjugate of this one, if the coset is its own conjugate.
        let partner = |child: usize| {
            let mirror = self.leaves.mirrors[start + child * size]?;
            Some(mirror.checked_sub(start)? / size).filter(|&partner| partner < degree)
        };
        let children: Vec<usize> = (0..degree)
            .filter(|&child| partner(child).is_none_or(|partner| partner >= child))
            .collect();
        let parts = parallel::try_map(self.is_heavy(degree * size), children.len(), |index| {
            meter.monitor.check()?;
            let child = children[index];
            let Summary { trace, rest } = self.summary(start + child * size, lower, meter)?;
            Ok::<_, Error>(match partner(child) {
                None => Fractions::simple(trace, rest),
                Some(partner) if partner == child => Fractions::real(trace, rest),
                Some(_) => Fractions::with_conjugate(trace, rest, self.precision),
            })
        })?;
        // In a long product all coefficients share the error of the largest, which the next step
        // would multiply up. So the trace is summed on its own.
        let mut trace = Ball::small(0);
        for coefficient in parts.iter().filter_map(|part| part.denominator.last()) {
            trace.accumulate(coefficient, true, self.precision);
        }
        let Fractions {
            denominator: mut rest,
            numerators,
        } = Fractions::sum(parts, self.precision, meter)?;
        rest.pop();
        rest.extend(numerators.into_iter().flatten());
        Ok(Summary { trace, rest })
    }
}
