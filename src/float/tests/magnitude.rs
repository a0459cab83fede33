//! Magnitudes round up, and by little.

use super::exact::Exact;
use super::sample::Sampler;
use crate::float::Precision;
use crate::float::magnitude::Magnitude;

/// `bound` is at least |value|, and above it by less than a relative 2^(−`bits`).
#[track_caller]
fn assert_bounds(bound: Magnitude, value: &Exact, bits: i64) {
    let bound = Exact::from(bound);
    assert!(value.is_within(&bound), "{bound:?} is below {value:?}");
    assert!(
        bound.is_within(&(value + &value.shifted(-bits))),
        "{bound:?} is far above {value:?}"
    );
}

#[test]
fn arithmetic_rounds_up() {
    let mut sampler = Sampler::new(1);
    for round in 0..2000 {
        let (exponent, gap) = (sampler.between(-3000, 3000), sampler.between(-130, 130));
        let a = sampler.radius(exponent);
        let b = match round % 20 {
            0 => Magnitude::ZERO,
            _ => sampler.radius(exponent + gap),
        };
        let (x, y) = (Exact::from(a), Exact::from(b));
        assert_bounds(a + b, &(&x + &y), 46);
        assert_bounds(a * b, &(&x * &y), 46);
        assert_bounds([b, a, b].into_iter().sum(), &(&x + &y.shifted(1)), 44);
        assert_bounds(b.shifted(gap), &y.shifted(gap), 200);
        assert_bounds(a.pow(round % 20), &x.pow(round % 20, 1100), 40);
        assert_eq!(a <= b, x.is_within(&y));
        assert_eq!(a.max(b), if x.is_within(&y) { b } else { a });
        assert_eq!(a.bits(), x.top());
    }
}

#[test]
fn a_double_may_have_been_rounded_down_sixteen_times() {
    let mut sampler = Sampler::new(2);
    let growth = (&Exact::integer(1) + &Exact::power_of_two(-53)).pow(16, 1000);
    for _ in 0..200 {
        let value = sampler.word() as f64;
        let largest = &Exact::from(value).shifted(-70) * &growth;
        assert_bounds(Magnitude::new(value, -70), &largest, 46);
    }
}

#[test]
fn the_bound_of_a_ball_is_its_farthest_point() {
    let mut sampler = Sampler::new(3);
    for round in 0..1000 {
        let ball = sampler.ball(1 + round % 5, Precision::from_bits(64));
        let farthest = &Exact::midpoint(&ball).modulus() + &ball.radius.into();
        assert_bounds(ball.bound(), &farthest, 44);
    }
}
