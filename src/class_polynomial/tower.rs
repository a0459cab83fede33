//! The exact summary of the whole class group; `product` explains it.

use super::product::Leaves;
use super::system::System;
use crate::float::{Precision, rounding};
use crate::prelude::*;
use crate::progress::Monitor;

#[derive(Debug)]
pub(crate) struct Tower {
    /// From the top down.
    pub degrees: Vec<usize>,
    /// The numbers of the summary, and last the negated trace.
    pub numbers: Vec<BigInt>,
}

impl Tower {
    pub(super) fn compute(
        system: &System,
        leaves: &Leaves,
        degrees: &[usize],
        precision: Precision,
        monitor: &Monitor,
    ) -> Result<Self> {
        rounding::with_enough_precision(precision, |precision| {
            let summaries = leaves
                .evaluate(system, precision, monitor)?
                .summaries(degrees, monitor)?;
            let balls: Vec<_> = summaries
                .into_iter()
                .flat_map(|summary| summary.into_numbers())
                .collect();
            rounding::check_accuracy(&balls)?;
            let numbers = balls
                .into_iter()
                .map(|ball| monitor.check().and_then(|()| rounding::round(&ball)));
            Ok(Self {
                degrees: degrees.to_vec(),
                numbers: numbers.collect::<Result<_>>()?,
            })
        })
    }
}
