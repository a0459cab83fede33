//! What is read off a ball, and certified rounding.

use super::contains;
use super::exact::Exact;
use super::sample::{Sampler, point};
use crate::float::magnitude::Magnitude;
use crate::float::{Ball, Precision, rounding};
use crate::prelude::*;

#[test]
fn balls_that_touch_overlap_and_those_apart_do_not() {
    let mut sampler = Sampler::new(19);
    for round in 0..1000 {
        let centre = Exact::midpoint(&sampler.midpoint(1 + round % 5));
        let exponent = centre.top() - sampler.between(0, 400);
        let a = centre.to_ball().widened(sampler.radius(exponent));
        let radius = [Magnitude::ZERO, sampler.radius(exponent - 2)][round % 2];
        let direction = sampler.fraction(64).direction();
        let touching = &point(&a, &direction) + &(&direction * &radius.into());
        let apart = &touching + &direction.shifted(exponent - 24);
        for (centre, expected) in [(touching, true), (apart, false)] {
            let mut b = centre.to_ball();
            b.radius = radius;
            assert_eq!((a.overlaps(&b), b.overlaps(&a)), (expected, expected));
        }
    }
}

#[test]
fn a_narrow_ball_gives_its_integer_if_it_has_one() {
    let mut sampler = Sampler::new(20);
    let mut outcomes = [0; 3];
    for round in 0..2000 {
        let integer =
            BigInt::from(sampler.between(-3, 3)) * BigInt::from(sampler.word()).pow(round % 4);
        let exponent = sampler.between(if round % 3 == 0 { -200 } else { -6 }, -1);
        let offset = sampler.fraction(100).shifted((exponent + 1).min(-1));
        let value = Exact::integer(integer.clone());
        let ball = (&value + &offset)
            .to_ball()
            .widened(sampler.radius(exponent));
        match ball.to_integer() {
            Ok(found) => {
                assert!(found == integer && contains(&ball, &value) && exponent < -2);
                outcomes[0] += 1;
            }
            Err(Error::InsufficientPrecision { missing_bits }) => {
                assert!(exponent >= -2 && missing_bits as i64 == exponent + 3);
                outcomes[1] += 1;
            }
            Err(error) => {
                assert!(matches!(error, Error::InvalidArgument { .. }));
                assert!(!contains(&ball, &value) && exponent < -2);
                outcomes[2] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
}

#[test]
fn midpoints_are_read_to_the_nearest() {
    let mut sampler = Sampler::new(21);
    for round in 0..1000 {
        let ball = sampler.midpoint(1 + round % 5);
        let midpoint = Exact::midpoint(&ball);
        let nearest = Exact::integer(ball.nearest_integer().to_integer());
        assert!((&nearest - &midpoint.real_part()).is_within(&Exact::power_of_two(-1)));
        let (real, imaginary) = ball.to_f64();
        let doubles = &Exact::from(real) + &Exact::from(imaginary).times_i();
        assert!((&doubles - &midpoint).is_within(&midpoint.shifted(-51)));
        let back = Ball::from_f64(real, imaginary).unwrap();
        assert!(contains(&back, &doubles) && back.radius == Magnitude::ZERO);
    }
    assert_eq!(
        format!("{:.2}", Ball::from_f64(-0.125, -3.0).unwrap()),
        "-0.13 - 3.00*I"
    );
}

#[test]
fn the_widest_ball_decides_the_accuracy() {
    let ball = |exponent: i64| Ball::small(7).widened(Magnitude::new(1.5, exponent));
    assert_eq!(rounding::check_accuracy(&[ball(-90), ball(-17)]), Ok(()));
    for (exponent, missing_bits) in [(-16, 1), (100, 117)] {
        assert_eq!(
            rounding::check_accuracy(&[ball(-90), ball(exponent), ball(-17)]),
            Err(Error::InsufficientPrecision { missing_bits })
        );
    }
    assert_eq!(rounding::round(&ball(-17)), Ok(7.into()));
    assert!(matches!(
        rounding::round(&ball(-17).shifted(-1)),
        Err(Error::Internal { .. })
    ));
}

#[test]
fn one_retry_adds_the_missing_bits_and_retries_end() {
    let start = Precision::from_bits(64);
    let mut tried = Vec::new();
    let found = rounding::with_enough_precision(start, |precision| {
        tried.push(precision.bits());
        match 1000u64.saturating_sub(precision.bits()) {
            0 => Ok(()),
            missing_bits => Err(Error::InsufficientPrecision { missing_bits }),
        }
    });
    assert!(found.is_ok() && matches!(tried[..], [64, 1000..1200]));
    let never = || Err::<(), Error>(Error::InsufficientPrecision { missing_bits: 1 });
    assert_eq!(rounding::with_enough_precision(start, |_| never()), never());
}
