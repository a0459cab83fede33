//! Balls against exact rational arithmetic and against `dashu-float`: each must contain the true
//! value, and be tight.

use super::elementary::pi;
use super::fraction::Fractions;
use super::magnitude::Magnitude;
use super::polar::Polar;
use super::{Ball, Precision};
use crate::integer::random::Random;
use crate::kernel::signed::Signed;
use crate::prelude::*;
use crate::progress::{Monitor, Stage};
use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;

/// Beyond any width in these tests, so that operations are exact.
const EXACT: Precision = Precision::from_bits(1 << 22);

fn random_ball(random: &mut Random, limbs: u64) -> Ball {
    let mut part = || {
        let bits = random.word() % (64 * limbs + 1);
        Signed::new(
            random.word().is_multiple_of(2),
            random.bits(bits).to_u64_digits(),
        )
    };
    Ball::exact(
        part(),
        part(),
        (random.word() % 9) as i64 - 4 - limbs as i64,
    )
}

#[track_caller]
fn assert_encloses(ball: &Ball, truth: &Ball, scale: Magnitude, precision: Precision) {
    assert!(ball.overlaps(truth), "{ball:?} misses {truth:?}");
    assert!(
        ball.radius <= scale.shifted(20 - precision.bits() as i64),
        "{ball:?} is too wide"
    );
}

#[test]
fn ring_operations_enclose_the_exact_result() {
    let mut random = Random::new(7);
    for round in 0..4000 {
        let limbs = if round % 100 == 0 {
            700
        } else {
            1 + random.word() % 40
        };
        let (a, b) = (
            random_ball(&mut random, limbs),
            random_ball(&mut random, limbs),
        );
        let precision = Precision::from_bits((random.word() % (64 * limbs)) as u32);
        let (x, y) = (a.bound(), b.bound());
        assert_encloses(&a.mul(&b, precision), &a.mul(&b, EXACT), x * y, precision);
        assert_encloses(
            &a.square(precision),
            &a.mul(&a.clone(), EXACT),
            x * x,
            precision,
        );
        let difference = a.sub(&b, precision);
        assert_encloses(&difference, &a.sub(&b, EXACT), x + y, precision);
        let chained = a.sub(&b, EXACT).mul(&a, EXACT);
        assert_encloses(
            &difference.mul(&a, precision),
            &chained,
            (x + y) * x,
            precision,
        );
        assert_encloses(
            &a.clone().divided(1001, precision).scaled(1001),
            &a,
            x,
            precision,
        );
        if y > Magnitude::ZERO {
            assert_encloses(
                &a.div(&b, precision).unwrap().mul(&b, EXACT),
                &a,
                x,
                precision,
            );
        }
    }
}

#[test]
fn exact_products_are_those_of_gaussian_integers() {
    let mut random = Random::new(8);
    for limbs in 1..60 {
        let (a, b) = (
            random_ball(&mut random, limbs),
            random_ball(&mut random, limbs),
        );
        let parts = |ball: &Ball| (ball.real.to_integer(), ball.imaginary.to_integer());
        let ((p, q), (r, s)) = (parts(&a), parts(&b));
        assert_eq!(parts(&a.mul(&b, EXACT)), (&p * &r - &q * &s, p * s + q * r));
    }
}

#[test]
fn inverse_roots_keep_their_branch() {
    for (n, bits) in [
        (2, 64),
        (3, 200),
        (97, 1000),
        (65_537, 3000),
        (1 << 30, 500),
    ] {
        let precision = Precision::from_bits(bits);
        let root = Ball::near(Polar {
            log2: 0.01,
            angle: 2.5,
        });
        let power = root.pow(n, precision.plus(128.0));
        let found = power
            .inverse_root(n, root.estimate().pow(-1.0), precision)
            .unwrap();
        assert_encloses(
            &found.mul(&root, EXACT),
            &Ball::small(1),
            Magnitude::power_of_two(0),
            precision,
        );
    }
    let around_zero = Ball::small(1).widened(Magnitude::power_of_two(1));
    assert!(around_zero.recip(Precision::from_bits(64)).is_err());
    assert!(Ball::small(0).recip(Precision::from_bits(64)).is_err());
}

#[test]
fn exponential_and_pi_agree_with_dashu() {
    let reference = |value: FBig<HalfEven>| {
        let (significand, exponent) = value.into_repr().into_parts();
        let ball = Ball::from_integer(significand.to_string().parse::<BigInt>().unwrap());
        ball.widened(Magnitude::power_of_two(1))
            .shifted(exponent as i64)
    };
    for bits in [64, 300, 2000, 9000] {
        let (precision, digits) = (Precision::from_bits(bits), bits as usize + 200);
        for numerator in [-70_001, -3, 1, 123_457] {
            let x = FBig::<HalfEven>::from_parts(numerator.into(), -5)
                .with_precision(digits)
                .value();
            let found = Ball::small(numerator)
                .shifted(-5)
                .exp(precision, &Monitor::default())
                .unwrap();
            assert_encloses(&found, &reference(x.exp()), found.bound(), precision);
        }
        let found = pi(precision, &Monitor::default()).unwrap();
        assert_encloses(
            &found,
            &reference(FBig::pi(digits)),
            found.bound(),
            precision,
        );
        let minus_one = found.times_i().exp(precision, &Monitor::default()).unwrap();
        assert_encloses(&minus_one, &Ball::small(-1), minus_one.bound(), precision);
    }
}

#[test]
fn trees_enclose_the_exact_fractions() {
    let mut random = Random::new(9);
    let monitor = Monitor::default();
    let meter = monitor.begin(Stage::Product, 1).unwrap();
    for (degree, bits) in [(1, 64), (7, 100), (45, 300), (90, 200)] {
        let precision = Precision::from_bits(bits);
        let terms: Vec<(Ball, Ball)> = (0..degree)
            .map(|_| (random_ball(&mut random, 2), random_ball(&mut random, 3)))
            .collect();
        let (mut denominator, mut numerator) = (vec![Ball::small(1)], Vec::<Ball>::new());
        for (pole, residue) in &terms {
            let times_factor = |f: &[Ball]| -> Vec<Ball> {
                let zero = [Ball::small(0)];
                zero.iter()
                    .chain(f)
                    .zip(f.iter().chain(&zero))
                    .map(|(low, c)| low.sub(&c.mul(pole, EXACT), EXACT))
                    .collect()
            };
            numerator = times_factor(&numerator)
                .iter()
                .zip(&denominator)
                .map(|(a, b)| a.add(&b.mul(residue, EXACT), EXACT))
                .collect();
            denominator = times_factor(&denominator);
        }
        let one = Magnitude::power_of_two(0);
        let scale = terms
            .iter()
            .fold(one, |bound, (pole, _)| bound * (pole.bound() + one));
        let largest = terms.iter().map(|(_, residue)| residue.bound()).sum();
        let parts = terms
            .into_iter()
            .map(|(pole, residue)| Fractions::simple(pole, vec![residue]))
            .collect();
        let sum = Fractions::sum(parts, precision, &meter).unwrap();
        for k in 0..degree {
            assert_encloses(&sum.denominator[k], &denominator[k], scale, precision);
            assert_encloses(
                &sum.numerators[0][k],
                &numerator[k],
                scale * largest,
                precision,
            );
        }
    }
}

#[test]
fn rounding_needs_a_small_ball_around_an_integer() {
    let ball = |x: f64, radius: i64| {
        Ball::from_f64(x, 0.0)
            .unwrap()
            .widened(Magnitude::power_of_two(radius))
    };
    assert_eq!(ball(-6.9, -3).to_integer(), Ok((-7).into()));
    assert!(matches!(
        ball(-6.9, -1).to_integer(),
        Err(Error::InsufficientPrecision { .. })
    ));
    assert!(matches!(
        ball(-6.9, -8).to_integer(),
        Err(Error::InvalidArgument { .. })
    ));
    assert_eq!(
        format!("{:.2}", Ball::from_f64(-0.125, -3.0).unwrap()),
        "-0.13 - 3.00*I"
    );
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
