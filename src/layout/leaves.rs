//! The order of the classes, and the precision that products in that order need.

use crate::controls::{Controls, parallel};
use crate::float::Precision;
use crate::float::fraction::product_bits;
use crate::float::polar::Polar;
use crate::forms::ClassGroup;
use crate::invariant::ClassInvariant;
use crate::prelude::*;

/// What evaluation and rounding lose, beyond the height.
const GUARD_BITS: f64 = 40.0;

/// Classes in an order that makes the cosets contiguous.
#[derive(Clone, Debug, Default)]
pub(crate) struct Leaves {
    pub classes: Vec<usize>,
    /// The position of the complex conjugate value, if that is among the leaves.
    pub mirrors: Vec<Option<usize>>,
}

impl Leaves {
    /// Each `multiplicity` classes in a row have the same value, and make one leaf.
    pub fn new(
        invariant: &dyn ClassInvariant,
        group: &ClassGroup,
        order: &[usize],
        multiplicity: usize,
        controls: &Controls,
    ) -> Result<Self> {
        let mut positions = vec![None; group.forms().len()];
        order
            .iter()
            .enumerate()
            .for_each(|(position, &class)| positions[class] = Some(position / multiplicity));
        let classes: Vec<usize> = order.iter().copied().step_by(multiplicity).collect();
        let mirrors = parallel::try_map(classes.len() >= parallel::FORMS, classes.len(), |leaf| {
            controls
                .check()
                .map(|()| positions[group.index(&invariant.mirror(&group.forms()[classes[leaf]]))])
        })?;
        Ok(Self { classes, mirrors })
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    /// The earlier leaf whose conjugate this one is.
    pub fn source(&self, leaf: usize) -> Option<usize> {
        self.mirrors[leaf].filter(|&mirror| mirror < leaf)
    }

    /// The leaves that have to be evaluated: one of each conjugate pair.
    pub fn evaluated(&self) -> Vec<usize> {
        (0..self.len())
            .filter(|&leaf| self.source(leaf).is_none())
            .collect()
    }

    pub fn estimates(
        &self,
        invariant: &dyn ClassInvariant,
        group: &ClassGroup,
        controls: &Controls,
    ) -> Result<Vec<Polar>> {
        let own = parallel::try_map(self.len() >= parallel::FORMS, self.len(), |leaf| {
            controls.check().map(|()| {
                self.source(leaf)
                    .is_none()
                    .then(|| invariant.estimate(&group.forms()[self.classes[leaf]]))
            })
        })?;
        Ok((0..self.len())
            .filter_map(|leaf| own[leaf].or_else(|| own[self.source(leaf)?].map(Polar::conj)))
            .collect())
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
