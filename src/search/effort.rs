//! About how long a search takes to its first result, on one reference core.
//!
//! A number of b bits is a prime times c once in c·b·ln 2. The times are fitted to
//! `cargo bench --bench report -- search`, and are good to a factor of ten or so.

use super::conditions::Conditions;
use super::options::{Goal, Search};
use crate::prelude::*;
use core::f64::consts::LN_2;
use core::time::Duration;

/// Seconds for a test of primality at 256 bits, and the power of the size with which that grows.
const TEST: (f64, f64) = (15e-6, 2.6);
/// The share of the candidates that sieving or trial division leaves to that test.
const SIEVED: f64 = 0.07;
/// The tests that a scan makes, for each unit of |D|.
const SCANNED: f64 = 0.04;

pub(super) fn expected(search: &Search, conditions: &Conditions) -> Duration {
    let bits = match &search.goal {
        Goal::Bits(bits) => u64::from(*bits),
        Goal::Field(size) | Goal::Order(size) => size.bits(),
        Goal::CocksPinch { subgroup, .. } => 2 * subgroup.bits(),
        Goal::Mnt(_) | Goal::Freeman => return Duration::ZERO,
    } as f64;
    let (test, prime) = (TEST.0 * libm::pow(bits / 256.0, TEST.1), bits * LN_2);
    let step = if conditions.montgomery { 4 } else { 1 };
    // The tries for each order that has a bound, among those that `step` divides.
    let tries = |bound: Option<u64>| {
        bound.map(|bound| (prime / (1.0 + libm::log((bound / step).max(1) as f64))).max(1.0))
    };
    let twists = tries(conditions.twist_cofactor())
        .into_iter()
        .cycle()
        .take(1 + usize::from(conditions.cycle));
    let own = tries(conditions.max_cofactor).filter(|_| !matches!(search.goal, Goal::Order(_)));
    let bounded: Vec<f64> = own.into_iter().chain(twists).collect();
    let twos = libm::exp2(conditions.two_adicity.saturating_sub(1).into());
    let sieved = |tries: &f64| (tries * SIEVED).max(1.0);
    let tests = match &search.goal {
        Goal::Bits(_) | Goal::CocksPinch { .. } => {
            let is_filtered = search.trace.is_some() || conditions.divisor.is_some();
            let filtered = if is_filtered {
                twos * twos.max(4.0) * SIEVED
            } else {
                1.0
            };
            bounded.iter().chain([&prime]).map(sieved).product::<f64>() * filtered.max(1.0)
        }
        _ if search.discriminant.is_some() => 1.0,
        goal => {
            // Up to |D| = X a norm has about √X solutions.
            let divisor = conditions
                .divisor
                .as_ref()
                .map_or(1.0, |divisor| divisor.to_f64().unwrap_or(f64::MAX));
            let field = if matches!(goal, Goal::Order(_)) {
                prime / 4.0
            } else {
                1.0
            };
            let solutions = bounded.iter().product::<f64>() * twos * divisor * field;
            // An order with many factors has many solutions for each D, which leaves their tests.
            if matches!(goal, Goal::Order(_)) {
                solutions * SIEVED * 4.0
            } else {
                solutions * solutions * SCANNED
            }
        }
    };
    Duration::try_from_secs_f64(tests * test).unwrap_or(Duration::MAX)
}
