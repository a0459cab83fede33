//! The certification under too little precision, the precision that is normally chosen, and T₀.

use super::divisor::{bound_bits, by_genus};
use super::plan::Plan;
use super::product::Leaves;
use super::{Invariant, Method};
use crate::float::Precision;
use crate::float::tests::exact::Exact;
use crate::forms::Discriminant;
use crate::prelude::*;
use crate::progress::{Monitor, Progress, Stage};
use crate::reconstruct::tests::conjugates;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const METHODS: [Method; 4] = [
    Method::Full,
    Method::Tower,
    Method::Genus,
    Method::GenusConjugates,
];

fn plan(discriminant: i64, invariant: Invariant, method: Method) -> Plan {
    let discriminant = Discriminant::new(discriminant).unwrap();
    let candidates = Plan::admit(&discriminant, invariant, u64::MAX).unwrap();
    Plan::new(
        &discriminant,
        &candidates,
        method,
        u64::MAX,
        &Monitor::default(),
    )
    .unwrap()
}

/// The exact result as text, and how often the values were computed beyond the method's minimum.
fn run(plan: &Plan, precision: Option<Precision>) -> (String, usize) {
    let passes = Arc::new(AtomicUsize::new(0));
    let counter = passes.clone();
    let callback = move |progress: Progress| {
        counter.fetch_add(
            usize::from(progress.stage() == Stage::Evaluation && progress.fraction() == 0.0),
            Relaxed,
        );
    };
    let monitor = Monitor {
        callback: Some(Arc::new(callback)),
        token: None,
    };
    let exact = if precision.is_some() {
        plan.compute_from(precision, &monitor)
    } else {
        plan.compute(&monitor)
    };
    let minimum = if plan.estimate.method() == Method::Genus {
        2
    } else {
        1
    };
    (
        format!("{:?}", exact.unwrap()),
        passes.load(Relaxed) - minimum,
    )
}

#[test]
fn too_little_precision_is_noticed_and_never_changes_the_result() {
    for method in METHODS {
        let mut retried = 0;
        for discriminant in [-9563, -2184, -40_039, -71_003] {
            for invariant in Invariant::usable(discriminant).unwrap() {
                let plan = plan(discriminant, invariant, method);
                let (expected, _) = run(&plan, None);
                let bits = plan.estimate.precision_bits() as u32;
                for low in [
                    0,
                    bits / 2,
                    bits.saturating_sub(192),
                    bits.saturating_sub(128),
                    bits - 64,
                ] {
                    let (found, retries) = run(&plan, Some(Precision::from_bits(low)));
                    assert_eq!(found, expected, "{discriminant} {invariant} {method} {low}");
                    assert!(
                        retries > 0 || low + 320 > bits,
                        "{discriminant} {invariant} {method} {low} {bits}"
                    );
                    retried += retries;
                }
            }
        }
        assert!(retried > 10, "{method}");
    }
}

#[test]
fn the_estimated_precision_needs_no_retry() {
    for discriminant in (0..40)
        .map(|k| -200_003 - 1237 * k)
        .filter(|d: &i64| d.rem_euclid(4) < 2)
    {
        for invariant in Invariant::usable(discriminant).unwrap().into_iter().skip(1) {
            for method in METHODS
                .into_iter()
                .filter(|&method| method != Method::Genus)
            {
                assert_eq!(
                    run(&plan(discriminant, invariant, method), None).1,
                    0,
                    "{discriminant} {invariant} {method}"
                );
            }
        }
    }
}

#[test]
fn the_bound_of_the_divisor_covers_every_genus() {
    let (monitor, one) = (Monitor::default(), Exact::integer(1));
    // For −95 and −559 the largest product of j is not that of the principal genus.
    for discriminant in [-15, -56, -95, -260, -559, -1155, -2184, -9563] {
        for invariant in Invariant::usable(discriminant).unwrap() {
            let plan = plan(discriminant, invariant, Method::GenusConjugates);
            let (system, degree) = (&plan.system, plan.estimate.degrees()[0]);
            let classes = by_genus(system);
            let leaves = Leaves::new(system, &classes, 1, &monitor).unwrap();
            let bits = bound_bits(system, &leaves, degree, &monitor).unwrap();
            let bound = Exact::power_of_two(bits as i64);

            let precision = Precision::from_bits(192);
            let values = system.evaluate(&classes, precision, &monitor).unwrap();
            let largest = Exact::largest(values.chunks(degree).map(|genus| {
                genus.iter().fold(one.clone(), |product, value| {
                    &product * &(&one + &Exact::midpoint(value).modulus())
                })
            }));
            let case = format!("{discriminant} {invariant}");
            assert!(largest.is_within(&bound), "{case}");
            assert!(bound.is_within(&(&largest * &2.001.into())), "{case}");

            // Recovered from all conjugates, these owe nothing to the bound.
            let Ok(super::plan::Exact::Divisor(divisor)) = plan.compute(&monitor) else {
                panic!("{case} has no divisor");
            };
            for coefficient in divisor.coefficients() {
                let largest = Exact::largest(conjugates(coefficient, 64));
                assert!(largest.is_within(&bound), "{case}");
            }
        }
    }
}
