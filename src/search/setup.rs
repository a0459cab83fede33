//! From a goal to its source of proposals, refusing what is contradictory on the way.

use super::conditions::{Conditions, Filter};
use super::local::{MODULUS, TINY_BITS};
use super::norms::NormScan;
use super::options::{Goal, Search};
use super::sieve::{Congruence, Sieve};
use super::{Batch, Proposal, Source, cocks_pinch, mnt};
use crate::controls::MAX_FIELD_BITS;
use crate::curve::Model;
use crate::curve::{Frobenius, frobenius};
use crate::forms::Discriminant;
use crate::integer::cornacchia::Solution;
use crate::integer::factor::{Effort, Factorization, remove};
use crate::integer::prime_power::check_size;
use crate::integer::{PrimePower, kronecker, prime, word};
use crate::invariant::Invariant;
use crate::modular::double_eta::DoubleEta;
use crate::prelude::*;

/// The largest class number whose least discriminant is found within seconds.
const MAX_CLASS_NUMBER: u64 = 1 << 18;

fn contradiction<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Contradiction {
        reason: reason.into(),
    })
}

/// Also tells the filter what the goal fixes.
pub(super) fn source(search: &Search, filter: &mut Filter) -> Result<Source> {
    check_conditions(search, &filter.conditions)?;
    Ok(match &search.goal {
        Goal::Bits(bits) => bits_source(search, *bits, &filter.conditions)?,
        Goal::Field(size) => field_source(search, size, filter)?,
        Goal::Order(order) => order_source(search, order, filter)?,
        Goal::CocksPinch { subgroup, degree } => {
            cocks_pinch_source(search, subgroup, *degree, filter)?
        }
        Goal::Mnt(degree) => sparse_source(search, mnt::family(*degree)?, filter),
        Goal::Freeman => sparse_source(search, mnt::FREEMAN, filter),
    })
}

fn sparse_source(search: &Search, family: mnt::Sparse, filter: &mut Filter) -> Source {
    filter.embedding_degree = Some(family.embedding_degree.into());
    once(mnt::proposals(
        family,
        search.discriminant.unwrap_or_default(),
    ))
}

fn once(proposals: Vec<Proposal>) -> Source {
    let mut batch = Some(Batch {
        proposals,
        steps: 0,
    });
    Box::new(move || Ok(batch.take()))
}

fn check_conditions(search: &Search, conditions: &Conditions) -> Result<()> {
    if conditions.max_cofactor == Some(0) {
        return Err(Error::invalid("the cofactor is at least 1"));
    }
    if conditions.min_class_number > MAX_CLASS_NUMBER && search.discriminant.is_none() {
        return Err(Error::invalid(format!(
            "a search finds class numbers up to {MAX_CLASS_NUMBER}; for more, give D"
        )));
    }
    if conditions.montgomery && conditions.max_cofactor.is_some_and(|bound| bound < 4) {
        return contradiction(
            "the order of a Montgomery or twisted Edwards curve is a multiple of 4; allow that cofactor",
        );
    }
    if let Invariant::DoubleEtaPrimes(p1, p2) = conditions.invariant {
        DoubleEta::new(p1, p2).map_err(Error::invalid)?;
    }
    if !search.factors.is_empty() && !matches!(search.goal, Goal::Order(_)) {
        return Err(Error::invalid("factors belong to a search by order"));
    }
    let Some(discriminant) = search.discriminant else {
        return Ok(());
    };
    Discriminant::new(discriminant)?;
    conditions.check_options(discriminant)?;
    if !conditions.has_class_number(discriminant, &search.controls.silent())? {
        return contradiction(format!(
            "the class number of D = {discriminant} is below {}",
            conditions.min_class_number
        ));
    }
    let bits = match &search.goal {
        Goal::Bits(bits) => u64::from(*bits),
        Goal::Field(size) | Goal::Order(size) => size.bits(),
        _ => u64::MAX,
    };
    let residue = if let Goal::Field(size) = &search.goal {
        Some(word::residue(size, MODULUS))
    } else {
        None
    };
    conditions
        .obstruction(discriminant, residue)
        .filter(|_| bits > TINY_BITS)
        .map_or(Ok(()), contradiction)
}

/// The discriminant given, or else the fundamental ones from `least` up that can meet the
/// conditions.
fn discriminants(
    search: &Search,
    conditions: &Conditions,
    least: u64,
    check_local: bool,
) -> Box<dyn Iterator<Item = Result<i64>> + Send> {
    if let Some(discriminant) = search.discriminant {
        return Box::new(core::iter::once(Ok(discriminant)));
    }
    let (conditions, controls) = (conditions.clone(), search.controls.silent());
    // Any D will do, so start where such class numbers are common. Only conditions that no D meets
    // get to the end of the range.
    let start = least.max(conditions.min_class_number.pow(2) * 4) as i64;
    let sizes = start..start + (1 << 18);
    Box::new(sizes.map(|size| -size).filter_map(move |value| {
        let is_fundamental =
            Discriminant::new(value).is_ok_and(|discriminant| discriminant.conductor() == 1);
        if !is_fundamental
            || conditions.check_options(value).is_err()
            || (check_local && conditions.obstruction(value, None).is_some())
        {
            return None;
        }
        controls
            .check()
            .and_then(|()| conditions.has_class_number(value, &controls))
            .map(|has| has.then_some(value))
            .transpose()
    }))
}

fn bits_source(search: &Search, bits: u32, conditions: &Conditions) -> Result<Source> {
    if !(2..=MAX_FIELD_BITS).contains(&bits.into()) {
        return Err(Error::invalid(format!(
            "the field size must have from 2 to {MAX_FIELD_BITS} bits"
        )));
    }
    // v and t − 1 are then multiples of 2^s apart, and both are below 2√q.
    if conditions.two_adicity > bits / 2 {
        return contradiction(format!(
            "with {bits} bits the search reaches a two-adicity of {} at most",
            bits / 2
        ));
    }
    let largest = 1u64.checked_shl(bits + 2).unwrap_or(u64::MAX);
    if search
        .discriminant
        .map_or(conditions.least_size(), i64::unsigned_abs)
        >= largest
    {
        return contradiction(format!(
            "|D| is below 4q, and q has {bits} bits; ask for more bits or a smaller |D| or class number"
        ));
    }
    if let Some(discriminant) = search
        .discriminant
        .filter(|&value| Congruence::new(value, conditions).is_none())
    {
        return contradiction(format!(
            "with D = {discriminant} no allowed cofactor lets both q and r be 1 modulo a power of 2; try D = 5 (mod 24)"
        ));
    }
    if conditions.montgomery
        && conditions.two_adicity > 1
        && conditions.twist_cofactor().is_some_and(|bound| bound < 8)
    {
        return contradiction(
            "with that two-adicity a Montgomery curve or its twist has a cofactor of 8 or more",
        );
    }
    let mut candidates = discriminants(search, conditions, 5, u64::from(bits) > TINY_BITS);
    let (conditions, seed) = (conditions.clone(), search.seed);
    let mut sieve: Option<Sieve> = None;
    Ok(Box::new(move || {
        if let Some(batch) = sieve.as_mut().and_then(Sieve::window) {
            return Ok(Some(batch));
        }
        let Some(discriminant) = candidates
            .next()
            .transpose()?
            .filter(|value| value.unsigned_abs() < largest)
        else {
            return Ok(None);
        };
        sieve = Congruence::new(discriminant, &conditions)
            .map(|congruence| Sieve::new(discriminant, bits, congruence, &conditions, seed));
        Ok(Some(Batch {
            proposals: Vec::new(),
            steps: 1 << 10,
        }))
    }))
}

/// Scans D, or takes the given one, and proposes what `propose` makes of each ±u.
fn scan_source(
    mut scan: NormScan,
    fixed: Option<i64>,
    propose: impl Fn(i64, BigInt) -> Proposal + Send + 'static,
) -> Result<Source> {
    let proposals = move |discriminant: i64, solutions: Vec<Solution>| -> Vec<Proposal> {
        let traces = solutions
            .into_iter()
            .filter(|(_, v)| !v.is_zero())
            .map(|(u, _)| BigInt::from(u));
        traces
            .flat_map(|u| [u.clone(), -u])
            .map(|u| propose(discriminant, u))
            .collect()
    };
    if let Some(discriminant) = fixed {
        return Ok(once(proposals(discriminant, scan.solve(discriminant)?)));
    }
    Ok(Box::new(move || {
        Ok(scan
            .advance()?
            .map(|(steps, discriminant, solutions)| Batch {
                proposals: proposals(discriminant, solutions),
                steps,
            }))
    }))
}

fn field_source(search: &Search, size: &BigInt, filter: &mut Filter) -> Result<Source> {
    let (conditions, controls) = (&filter.conditions, &filter.controls);
    let size = PrimePower::new_with(size, controls)?;
    let field_size = size.value().clone();
    if conditions.montgomery && size.prime().is_even() {
        return contradiction("Montgomery and twisted Edwards models need an odd characteristic");
    }
    if conditions.model == Model::MinusThree && *size.prime() <= 3u32.into() {
        return contradiction("a = -3 needs a characteristic above 3");
    }
    if conditions.cycle && size.exponent() > 1 {
        return contradiction(
            "in a cycle q is the prime order of the partner, so it cannot be a higher power",
        );
    }
    if size.prime().is_even() && conditions.max_cofactor == Some(1) && field_size.bits() > TINY_BITS
    {
        return contradiction(
            "every ordinary curve in characteristic 2 has an even order; allow a cofactor of 2",
        );
    }
    if size.prime().is_even()
        && conditions.twist_cofactor().is_some_and(|bound| bound < 4)
        && field_size.bits() > TINY_BITS
    {
        return contradiction(
            "in characteristic 2 the curve or its twist has a cofactor of 4; allow that",
        );
    }
    if u64::from(conditions.two_adicity) > field_size.bits() {
        return contradiction("the two-adicity is above the bits of the order");
    }
    if let Some(discriminant) = search.discriminant {
        Frobenius::new(Discriminant::new(discriminant)?, size.clone(), controls)?;
    }
    let scan = NormScan::new(
        vec![(size.prime().clone(), size.exponent())],
        conditions,
        Some(word::remainder(&field_size, MODULUS)),
        controls,
    );
    filter.field = Some(size);
    scan_source(scan, search.discriminant, move |discriminant, trace| {
        Proposal {
            discriminant,
            field_size: field_size.clone(),
            trace,
        }
    })
}

fn order_source(search: &Search, order: &BigInt, filter: &mut Filter) -> Result<Source> {
    let (conditions, controls) = (&filter.conditions, &filter.controls);
    if *order <= BigInt::one() {
        let reason = if order.is_one() {
            "the only curves with a single point are supersingular"
        } else {
            "a curve has at least one point"
        };
        return Err(Error::NoOrdinaryCurve {
            order: order.clone(),
            reason: reason.into(),
        });
    }
    check_size(order.bits(), "the order")?;
    let (mut rest, mut primes) = (order.magnitude().clone(), Vec::new());
    for factor in &search.factors {
        if !factor.is_positive()
            || !order.is_multiple_of(factor)
            || !prime::test(factor.magnitude(), controls)?
        {
            return Err(Error::invalid(format!(
                "{} is not a prime factor of the order",
                crate::error::abridge(factor)
            )));
        }
        primes.push((
            factor.magnitude().clone(),
            remove(&mut rest, factor.magnitude()),
        ));
    }
    let found = Factorization::of(&rest, Effort::Thorough, controls)?;
    if !found.is_complete() {
        return Err(Error::invalid(format!(
            "a part of {} bits of the order did not factor; give its prime factors",
            found.unfactored().bits()
        )));
    }
    primes.extend(found.primes);
    primes.retain(|(_, exponent)| *exponent > 0);
    primes.sort();
    let subgroup = primes.last().map(|(prime, _)| prime.clone());
    if let Some((subgroup, bound)) = subgroup.as_ref().zip(conditions.max_cofactor)
        && subgroup * bound < *order.magnitude()
    {
        return contradiction(format!(
            "the order has the cofactor {}, above {bound}",
            order.magnitude() / subgroup
        ));
    }
    if conditions.montgomery && word::residue(order, 4) != 0 {
        return contradiction(
            "the order of a Montgomery or twisted Edwards curve is a multiple of 4",
        );
    }
    // The order is fixed, so only the twist's cofactor can restrict D.
    let local = Conditions {
        max_cofactor: conditions.max_cofactor.filter(|_| conditions.twist_secure),
        ..conditions.clone()
    };
    let scan = NormScan::new(primes, &local, None, controls);
    filter.subgroup = subgroup;
    // π = 1 − α for an α of norm N and trace u.
    let order = order.magnitude().clone();
    scan_source(scan, search.discriminant, move |discriminant, u| Proposal {
        discriminant,
        field_size: frobenius::complement(&order, &u).into_parts().1,
        trace: 2 - u,
    })
}

fn cocks_pinch_source(
    search: &Search,
    subgroup: &BigInt,
    degree: u32,
    filter: &mut Filter,
) -> Result<Source> {
    let (conditions, controls, prime) =
        (&filter.conditions, &filter.controls, subgroup.magnitude());
    check_size(
        2 * (prime.bits() + u64::from(conditions.two_adicity)) + 96,
        "the field of such a subgroup",
    )?;
    if *subgroup < BigInt::from(3) || !prime::test(prime, controls)? {
        return Err(Error::invalid("the subgroup's order must be an odd prime"));
    }
    if !(1..=1 << 16).contains(&degree) {
        return Err(Error::invalid(
            "the embedding degree must be from 1 to 65536",
        ));
    }
    if word::remainder(prime, degree.into()) != 1 % u64::from(degree) {
        return contradiction(format!(
            "an embedding degree divides r - 1, and {degree} does not"
        ));
    }
    if conditions
        .max_cofactor
        .is_some_and(|bound| *prime > bound.into())
    {
        return contradiction(
            "Cocks-Pinch curves have a cofactor about as large as the subgroup; MNT curves have small ones",
        );
    }
    let suits = |candidate: &Result<i64>| {
        search.discriminant.is_some()
            || candidate
                .as_ref()
                .map_or(true, |&value| kronecker(value, prime) == 1)
    };
    let discriminant = discriminants(search, conditions, 3, true)
        .find(suits)
        .unwrap_or(contradiction(
            "no discriminant suits the subgroup and the conditions",
        ))?;
    let source = cocks_pinch::source(
        prime.clone(),
        degree,
        discriminant,
        conditions.two_adicity,
        search.seed,
        controls,
    )?;
    (filter.subgroup, filter.embedding_degree) = (Some(prime.clone()), Some(degree.into()));
    Ok(source)
}
