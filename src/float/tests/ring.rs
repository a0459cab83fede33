//! Sums, products and scalings.

use super::exact::Exact;
use super::sample::{Sampler, point};
use super::{assert_contains, assert_encloses, assert_tight, reference_bits};
use crate::float::magnitude::Magnitude;
use crate::float::{Ball, Precision};
use crate::prelude::*;

/// Two balls and a precision. They are often just as wide as it, so that no error of cutting them
/// hides that of the operation, and now and then wide enough for every route of the product.
fn operands(sampler: &mut Sampler, round: usize) -> (Ball, Ball, Precision) {
    let precision = sampler.precision(match round % 200 {
        0 => 1000,
        1..5 => 200,
        5..80 => 40,
        _ => 6,
    });
    let mut ball = || {
        let limbs = match sampler.word() % 2 {
            0 => precision.limbs(),
            _ => sampler.between(1, precision.limbs() as i64 + 4) as usize,
        };
        sampler.ball(limbs, precision)
    };
    (ball(), ball(), precision)
}

/// The modulus of the midpoint, and the radius.
fn sizes(ball: &Ball) -> (Exact, Exact) {
    (Exact::midpoint(ball).modulus(), ball.radius.into())
}

#[track_caller]
fn assert_tight_product(product: &Ball, a: &Ball, b: &Ball, precision: Precision) {
    let ((x, r), (y, s)) = (sizes(a), sizes(b));
    let largest = &(&x + &r) * &(&y + &s);
    assert_tight(product, &(&largest - &(&x * &y)), &largest, precision);
}

#[test]
fn products_enclose_those_of_all_points() {
    let mut sampler = Sampler::new(4);
    for round in 0..2000 {
        let (a, b, precision) = operands(&mut sampler, round);
        let (product, square) = (a.mul(&b, precision), a.square(precision));
        let (left, right) = (sampler.points(&a), sampler.points(&b));
        for k in 0..left.len().max(right.len()) {
            let (x, y) = (&left[k % left.len()], &right[k % right.len()]);
            assert_contains(&product, &(x * y));
            assert_contains(&square, &(x * x));
        }
        assert_tight_product(&product, &a, &b, precision);
        assert_tight_product(&square, &a, &a, precision);
    }
}

#[test]
fn short_products_of_all_ones_stay_within_the_bound() {
    for limbs in (2..40).chain([64, 100, 159, 160, 300]) {
        let precision = Precision::from_bits(64 * (limbs - 1));
        let ones = &Exact::power_of_two(64 * i64::from(limbs)) - &Exact::integer(1);
        let factors = [(1, 0), (1, 1), (1, -1)].map(|(x, y)| &ones * &Exact::new(x, y, 0));
        for x in &factors {
            assert_contains(&x.to_ball().square(precision), &(x * x));
            for y in &factors {
                assert_contains(&x.to_ball().mul(&y.to_ball(), precision), &(x * y));
            }
        }
    }
}

#[test]
fn results_that_fit_the_precision_are_exact() {
    let mut sampler = Sampler::new(5);
    for limbs in 1..60 {
        let (a, b) = (sampler.midpoint(limbs), sampler.midpoint(limbs));
        let (x, y) = (Exact::midpoint(&a), Exact::midpoint(&b));
        let precision = Precision::from_bits(128 * limbs as u32 + 320);
        for (ball, value) in [
            (a.mul(&b, precision), &x * &y),
            (a.add(&b, precision), &x + &y),
        ] {
            assert_contains(&ball, &value);
            assert_eq!(ball.radius, Magnitude::ZERO);
        }
    }
}

#[test]
fn sums_enclose_those_of_all_points() {
    let mut sampler = Sampler::new(6);
    for round in 0..3000 {
        let (a, b, precision) = operands(&mut sampler, 80 + round % 120);
        let ((x, r), (y, s)) = (sizes(&a), sizes(&b));
        for (result, sign) in [(a.add(&b, precision), 1), (a.sub(&b, precision), -1)] {
            let sign = Exact::integer(sign);
            let lost = &(&Exact::midpoint(&a) + &(&sign * &Exact::midpoint(&b)))
                - &Exact::midpoint(&result);
            // The worst points are off in the direction that the rounding lost.
            let worst = lost.direction();
            let value = &point(&a, &worst) + &(&sign * &point(&b, &(&sign * &worst)));
            assert_contains(&result, &value);
            assert_tight(&result, &(&r + &s), &(&x + &y), precision);
        }
    }
}

#[test]
fn scalings_and_symmetries_move_the_whole_ball() {
    let mut sampler = Sampler::new(7);
    for round in 0..500 {
        let (a, _, precision) = operands(&mut sampler, 80 + round % 120);
        let (factor, bits) = (sampler.word() >> (round % 64), sampler.between(-200, 200));
        let points = sampler.points(&a);
        let check = |ball: Ball, stretch: Exact, map: &dyn Fn(&Exact) -> Exact| {
            points.iter().for_each(|x| assert_contains(&ball, &map(x)));
            let inherited = &stretch * &a.radius.into();
            assert_tight(&ball, &inherited, &Exact::integer(0), precision);
        };
        let (one, word) = (|| Exact::integer(1), Exact::integer(factor));
        check(a.clone().scaled(factor), word.clone(), &|x| x * &word);
        let power = Exact::power_of_two(bits);
        check(a.clone().shifted(bits), power, &|x| x.shifted(bits));
        check(a.clone().negated(), one(), &Exact::negated);
        check(a.clone().conj(), one(), &Exact::conj);
        check(a.clone().times_i(), one(), &Exact::times_i);
        check(a.clone().real_part(), one(), &Exact::real_part);
        check(a.clone().imaginary_part(), one(), &|x| {
            x.conj().times_i().real_part()
        });
    }
}

#[test]
fn quotients_by_words_enclose_those_of_all_points() {
    let mut sampler = Sampler::new(8);
    for round in 0..1000 {
        let (a, _, precision) = operands(&mut sampler, 80 + round % 120);
        let divisor = (sampler.word() >> (round % 64)).max(1);
        let quotient = a.clone().divided(divisor, precision);
        // Multiplied back, so that the comparison is exact.
        let divisor = Exact::integer(divisor);
        let centre = &Exact::midpoint(&quotient) * &divisor;
        let worst = point(&a, &(&Exact::midpoint(&a) - &centre).direction());
        assert!((&worst - &centre).is_within(&(&divisor * &quotient.radius.into())));
        let (size, radius) = sizes(&a);
        let [size, radius] = [size, radius].map(|value| value.over(&divisor, 64));
        assert_tight(&quotient, &radius, &size, precision);
    }
}

#[test]
fn powers_enclose_those_of_all_points() {
    let mut sampler = Sampler::new(9);
    for exponent in (0..200).map(|round| round % 50) {
        let precision = sampler.precision(6);
        let centre = Exact::midpoint(&sampler.midpoint(precision.limbs()));
        let ball = sampler.around(&centre, 2, precision);
        // Enough bits for the powers to be exact where the ball can be.
        let power = |x: &Exact| x.pow(exponent, 2 * reference_bits(precision));
        let values: Vec<Exact> = sampler.points(&ball).iter().map(power).collect();
        let found = ball.pow(exponent, precision);
        assert_encloses(&found, &values, 1, &values[0], precision);
    }
}

#[test]
fn exponents_that_would_overflow_leave_a_sound_ball() {
    let precision = Precision::from_bits(256);
    let power = |base: f64, squarings: usize| {
        (0..squarings).fold(Ball::from_f64(base, 0.0).unwrap(), |x, _| {
            x.square(precision)
        })
    };
    for squarings in 45..80 {
        for (huge, tiny) in [(2.0, 0.5), (3.0, 0.3)] {
            let (huge, tiny) = (power(huge, squarings), power(tiny, squarings));
            assert!(huge.to_integer().is_err() && !huge.to_string().is_empty());
            assert!(tiny.to_integer().is_ok_and(|n| n.is_zero()) || squarings < 56);
            for ball in [huge, tiny] {
                assert!(
                    ball.div(&ball, precision)
                        .map_or(true, |one| one.overlaps(&Ball::small(1)))
                );
            }
        }
        assert!(
            power(2.0, squarings)
                .mul(&power(0.5, squarings), precision)
                .overlaps(&Ball::small(1))
        );
    }
}

#[test]
fn a_ball_beyond_the_exponents_still_bounds_its_number() {
    let precision = Precision::from_bits(64);
    for sign in [1, -1] {
        let mut power = Ball::small(1).shifted(sign);
        for squarings in 1..58 {
            power = power.square(precision);
            assert!(power.bound() >= Magnitude::power_of_two(sign << squarings));
        }
    }
}
