//! The workload, and a clock for the stages of a build.

use cm_curves::{BigUint, CmBuilder, Stage};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

pub const STAGES: [Stage; 8] = [
    Stage::Field,
    Stage::ClassGroup,
    Stage::Evaluation,
    Stage::Product,
    Stage::ModularPolynomial,
    Stage::Primes,
    Stage::Roots,
    Stage::Curve,
];

pub struct Case {
    pub discriminant: i64,
    pub class_number: u64,
    pub prime: BigUint,
    pub order: BigUint,
}

impl Case {
    /// From the columns D, h, p and order.
    pub fn parse(columns: &[&str]) -> Self {
        Self {
            discriminant: columns[0].parse().unwrap(),
            class_number: columns[1].parse().unwrap(),
            prime: columns[2].parse().unwrap(),
            order: columns[3].parse().unwrap(),
        }
    }

    pub fn builder(&self) -> CmBuilder {
        CmBuilder::new(self.discriminant).with_order(&self.order)
    }
}

pub fn cases() -> Vec<Case> {
    include_str!("../cases.tsv")
        .lines()
        .skip(1)
        .map(|line| Case::parse(&line.split('\t').collect::<Vec<_>>()))
        .collect()
}

/// Builds the curve, and returns the wall time of each of [`STAGES`].
pub fn stage_times(builder: CmBuilder, prime: &BigUint) -> [Duration; 8] {
    let changes = Arc::new(Mutex::new(vec![(Stage::Field, Instant::now())]));
    let log = changes.clone();
    let builder = builder.with_progress(move |progress| {
        let mut log = log.lock().unwrap();
        if log
            .last()
            .is_some_and(|&(stage, _)| stage != progress.stage())
        {
            log.push((progress.stage(), Instant::now()));
        }
    });
    builder.build(prime).unwrap();
    let mut changes = changes.lock().unwrap();
    changes.push((Stage::Curve, Instant::now()));
    STAGES.map(|stage| {
        changes
            .windows(2)
            .filter(|pair| pair[0].0 == stage)
            .map(|pair| pair[1].1 - pair[0].1)
            .sum()
    })
}
