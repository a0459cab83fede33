//! The bounds of the reconstruction, against conjugates computed in plain integers.

use super::approximation::{Approximation, Subfield};
use super::linear::LinearSystem;
use super::single::{MARGIN_BITS, basis_bound};
use super::{Reconstructor, from_conjugates};
use crate::controls::Controls;
use crate::float::Ball;
use crate::float::magnitude::Magnitude;
use crate::float::tests::exact::Exact;
use crate::float::tests::sample::Sampler;
use crate::genus::{GenusField, GenusInteger};
use crate::prelude::*;

/// One to four prime discriminants, with all four cases of the bases.
fn fields() -> impl Iterator<Item = GenusField> {
    [
        -3, -4, -8, -163, -15, -20, -24, -40, -52, -3063, -84, -120, -195, -260, -280, -420, -1155,
        -2184,
    ]
    .into_iter()
    .map(|discriminant| GenusField::new(discriminant).unwrap())
}

/// The conjugates over Q(√d), in the order of [`from_conjugates`], to `bits` bits after the point.
pub(crate) fn conjugates(element: &GenusInteger, bits: u64) -> Vec<Exact> {
    let field = element.field();
    let size = element.coordinates().iter().map(BigInt::bits).max();
    let bits = bits + size.unwrap() + 64;
    let primes = field.prime_discriminants();
    let roots: Vec<Exact> = primes.iter().map(|&q| Exact::sqrt_of(q, bits)).collect();
    let one = Exact::integer(1);
    let conjugate = |lambda: usize| {
        let mask = lambda + lambda.count_ones() as usize % 2 * field.genus_count();
        let mut values: Vec<Exact> = element
            .coordinates()
            .iter()
            .cloned()
            .map(Exact::integer)
            .collect();
        for (i, (q, root)) in primes.iter().zip(&roots).enumerate() {
            let root = root * &Exact::integer(if mask >> i & 1 == 1 { -1 } else { 1 });
            let [first, second] = match q % 2 {
                0 => [Exact::integer(2), root],
                _ => [&one + &root, &one - &root],
            };
            let combine =
                |pair: &[Exact]| (&(&pair[0] * &first) + &(&pair[1] * &second)).shifted(-1);
            values = values.chunks(2).map(combine).collect();
        }
        values[0].rounded(bits + 64)
    };
    (0..field.genus_count()).map(conjugate).collect()
}

fn sizes(element: &GenusInteger, bits: u64) -> Vec<Exact> {
    conjugates(element, bits)
        .iter()
        .map(Exact::modulus)
        .collect()
}

/// All β and β*.
fn bases(field: &GenusField) -> impl Iterator<Item = GenusInteger> {
    (0..field.genus_count())
        .flat_map(|mu| [field.beta(mu), field.beta_star(mu)].map(Result::unwrap))
}

/// `bound` is at least `value`, and at most 2^`excess_bits` times it.
#[track_caller]
fn assert_bounds(bound: impl Into<Exact>, value: &Exact, excess_bits: i64) {
    let bound = bound.into();
    assert!(value.is_within(&bound), "{bound:?} is below {value:?}");
    assert!(
        bound.is_within(&value.shifted(excess_bits)),
        "{bound:?} is far above {value:?}"
    );
}

/// An element, and the least bits that bound its conjugates.
fn random_element(field: &GenusField, sampler: &mut Sampler) -> (GenusInteger, u64) {
    let power = sampler.between(1, 2) as u32;
    let coordinates = (0..field.degree())
        .map(|_| BigInt::from(sampler.word() as i64) * BigInt::from(sampler.word()).pow(power - 1));
    let element = field.element(coordinates.collect()).unwrap();
    let bits = Exact::largest(conjugates(&element, 64)).top();
    (element, bits as u64)
}

/// A ball with `value` almost on its boundary.
fn off_centre(value: &Exact, exponent: i64, sampler: &mut Sampler) -> Ball {
    let offset = sampler.fraction(64).direction().shifted(exponent);
    let radius = Magnitude::new(1.000_001, exponent);
    (value + &offset).to_ball().widened(radius)
}

#[test]
fn the_basis_bound_covers_every_conjugate() {
    for field in fields() {
        let largest = Exact::largest(bases(&field).flat_map(|beta| conjugates(&beta, 64)));
        assert_bounds(basis_bound(&field), &largest, 3);
    }
}

#[test]
fn approximations_bound_their_conjugates_and_reach_their_aim() {
    for field in fields().filter(|field| field.genus_count() > 1) {
        for bits in [1, 30, 200] {
            let found = Approximation::new(&field, bits as f64, &Controls::default()).unwrap();
            let sizes = sizes(&found.multiplier, 2 * bits + 200);
            assert_bounds(found.size, &sizes[0], 1);
            assert_bounds(found.others, &sizes[1..].iter().cloned().sum(), 1);
            let aim = Exact::new(1025, 0, -10 - bits as i64);
            assert!(sizes[1..].iter().all(|size| size.is_within(&aim)));
        }
    }
}

/// The worst z has all its conjugates on the bound, with signs that make the terms add up.
#[test]
fn coordinates_and_neglected_terms_are_bounded_for_the_worst_number() {
    for (field, bound_bits) in fields().flat_map(|field| [(field.clone(), 0), (field, 50)]) {
        let reconstructor = Reconstructor::new(&field, bound_bits).unwrap();
        let root = Exact::sqrt_of(-field.radicand(usize::MAX), 128);
        let worst = |sum: Exact| sum.shifted(bound_bits as i64 + 1).over(&root, 100);

        let traces = bases(&field).map(|beta| sizes(&beta, 64).into_iter().sum());
        let limit = Exact::power_of_two(reconstructor.coordinate_bits as i64);
        assert_bounds(limit, &worst(Exact::largest(traces)), 10);

        let aim = reconstructor.coordinate_bits as f64 + MARGIN_BITS;
        let approximation = Approximation::new(&field, aim, &Controls::default()).unwrap();
        let mut factors = vec![approximation.multiplier.clone()];
        factors.extend((1..field.genus_count()).map(|lambda| {
            Subfield::new(&field, lambda).times_generator(&approximation.multiplier)
        }));
        let mut sums = Vec::new();
        for first in bases(&field).take(2) {
            for factor in &factors {
                let sizes = sizes(&factor.mul(&first).unwrap(), 400);
                sums.push(sizes.into_iter().skip(1).sum());
            }
        }
        assert_bounds(reconstructor.neglected, &worst(Exact::largest(sums)), 10);
        // The proof's own estimate, which spends nothing of its slack.
        let basis = Exact::largest(bases(&field).flat_map(|beta| conjugates(&beta, 64)));
        let others: Exact = sizes(&factors[0], 400).into_iter().skip(1).sum();
        let estimate = (&basis * &others).shifted(bound_bits as i64 + 1);
        assert_bounds(reconstructor.neglected, &estimate, 3);
        assert!(reconstructor.neglected < Magnitude::power_of_two(-3));
    }
}

#[test]
fn one_value_gives_the_number_or_asks_for_more_bits() {
    let mut sampler = Sampler::new(1);
    for field in fields() {
        let (element, bound_bits) = random_element(&field, &mut sampler);
        let reconstructor = Reconstructor::new(&field, bound_bits).unwrap();
        let bits = reconstructor.precision().bits();
        let value = &conjugates(&element, bits + 200)[0];
        let promised = bound_bits as i64 - bits as i64;
        let mut refused = 0;
        for exponent in (promised - 60..promised + 150).step_by(5) {
            match reconstructor.recover(&off_centre(value, exponent, &mut sampler)) {
                Ok(found) => assert_eq!(found, element),
                Err(error) => {
                    assert!(matches!(error, Error::InsufficientPrecision { .. }));
                    assert!(exponent > promised + 16);
                    refused += 1;
                }
            }
        }
        assert!(refused > 0);
        // So near that every trace still rounds to the same integer.
        let beside = (value + &Exact::power_of_two(promised + 20)).to_ball();
        let found = reconstructor.recover(&beside);
        assert!(matches!(found, Err(Error::InvalidArgument { .. })));
    }
}

#[test]
fn a_number_on_the_bound_is_found_and_one_far_beyond_is_refused() {
    for field in fields() {
        let reconstructor = Reconstructor::new(&field, 20).unwrap();
        for value in [1 << 20, -(1 << 20)] {
            let found = reconstructor.recover(&Ball::small(value));
            assert_eq!(found, Ok(field.integer(value)));
        }
        let found = reconstructor.recover(&Ball::small(1 << 40));
        assert!(matches!(found, Err(Error::InvalidArgument { .. })));
    }
}

#[test]
fn all_conjugates_give_the_number_or_ask_for_more_bits() {
    let mut sampler = Sampler::new(2);
    for field in fields() {
        let (element, _) = random_element(&field, &mut sampler);
        let values = conjugates(&element, 300);
        for exponent in [-200, -40, -24, -20, -18, -17, -16, -2, 3] {
            let ball = |value: &Exact| off_centre(value, exponent, &mut sampler);
            match from_conjugates(&field, &values.iter().map(ball).collect::<Vec<_>>()) {
                Ok(found) => assert!(found == element && exponent < -17),
                Err(Error::InsufficientPrecision { .. }) => assert!(exponent > -24),
                Err(error) => panic!("{error}"),
            }
        }
        let vast = Ball::small(0).widened(Magnitude::power_of_two(1 << 40));
        let found = from_conjugates(&field, &vec![vast; field.genus_count()]);
        assert!(matches!(found, Err(Error::InsufficientPrecision { .. })));
    }
}

#[test]
fn the_linear_system_reaches_both_ends_of_its_range() {
    let mut sampler = Sampler::new(3);
    let controls = Controls::default();
    for bits in [1, 60, 61, 62, 121, 122, 123, 124, 183, 185, 186, 500] {
        let mut entry = || BigInt::from(sampler.word() as i64).pow(9);
        let mut matrix: Vec<Vec<BigInt>> =
            (0..3).map(|_| vec![entry(), entry(), entry()]).collect();
        // This makes the rows change places.
        matrix[0][0] = BigInt::zero();
        let system = LinearSystem::new(bits, |_| Ok(matrix.clone()), &controls).unwrap();
        let largest: BigInt = (BigInt::one() << bits) - 1;
        let solution = vec![largest.clone(), -largest, BigInt::zero()];
        let right_side: Vec<BigInt> = matrix
            .iter()
            .map(|row| row.iter().zip(&solution).map(|(a, x)| a * x).sum())
            .collect();
        assert_eq!(system.solve(&right_side, &controls), Ok(solution));
    }
}
