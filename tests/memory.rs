//! The memory estimate against the measured peak. One test, as the allocator counts for all.

use cm_curves::{Invariant, Method, Search};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

#[test]
fn the_estimate_is_within_a_factor_of_two_from_a_class_number_of_1000() {
    for (discriminant, invariant, method) in [
        (-10_000_019, Invariant::Auto, Method::Auto),
        (-10_000_019, Invariant::Auto, Method::Full),
        (-10_000_019, Invariant::Weber, Method::Auto),
        (-10_000_019, Invariant::DoubleEta, Method::Auto),
        (-10_000_019, Invariant::Gamma2, Method::Auto),
        (-10_000_271, Invariant::Auto, Method::Auto),
        (-1_000_199, Invariant::Auto, Method::Auto),
        (-52_695_364, Invariant::Auto, Method::Genus),
        (-111_546_435, Invariant::Auto, Method::Auto),
        (-111_546_435, Invariant::Auto, Method::GenusConjugates),
        (-111_546_435, Invariant::Auto, Method::Full),
    ] {
        let found = Search::bits(64)
            .with_discriminant(discriminant)
            .first()
            .unwrap();
        let builder = found
            .builder()
            .with_invariant(invariant)
            .with_method(method);
        let estimate = builder.estimate().unwrap();
        let before = ALLOCATOR.current_usage();
        ALLOCATOR.reset_peak_usage();
        builder.build(found.field_size()).unwrap();
        let ratio = estimate.memory_bytes() as f64 / (ALLOCATOR.peak_usage() - before) as f64;
        assert!(
            estimate.class_number() >= 1000 && (0.5..2.0).contains(&ratio),
            "{ratio} {estimate:?}"
        );
    }
}
