//! The conductor f of a curve's endomorphism ring, which divides the v of t² − 4q = d·v².
//!
//! Volcanoes give its small primes. For the others, a relation in the class group of a supposed ring
//! is a closed walk if that ring is right (Bisson and Sutherland). A closed walk is an endomorphism
//! (x + y√d)/2 of known norm, and f divides its y. So v need not be factored unless f has a large prime.

use super::{Graph, Prices, Tariff};
use crate::curve::Frobenius;
use crate::field::{Element, Field};
use crate::forms::Form;
use crate::integer::cornacchia::Ideals;
use crate::integer::factor::{Effort, Factorization, remove};
use crate::integer::symbol::kronecker_word;
use crate::integer::word;
use crate::prelude::*;
use alloc::collections::{BTreeMap, BTreeSet};
use core::time::Duration;

/// Up to here a volcano costs less than a relation does.
const LEVELLED: usize = 14;
/// The primes of the relations, and the bound on them.
const PRIMES: usize = 12;
const LAST_PRIME: usize = 256;
/// The relations that one supposed ring gets. Each settles it with a probability of a half or so.
const RELATIONS: usize = 24;
/// The rings that are supposed, and the classes that are listed for each, at the most.
const RINGS: usize = 64;
const CLASSES: u64 = 1 << 20;
const CLASS_BYTES: u64 = 128;
/// Unless the caller sets a budget.
const PATIENCE: Duration = Duration::from_secs(600);

type Exponents = [i16; PRIMES];

/// The discriminant, or why it was not found.
pub(crate) type Verdict = core::result::Result<i64, String>;

/// For the j of an ordinary curve with this Frobenius, whose discriminant is the fundamental one.
pub(crate) fn discriminant(field: &Field, j: &Element, frobenius: &Frobenius) -> Result<Verdict> {
    let fundamental = frobenius.discriminant.value();
    if field.is_zero(j) || *j == field.integer(1728) {
        return Ok(Ok(fundamental));
    }
    let gap = (frobenius.size.value() << 2u32) - frobenius.trace.magnitude().pow(2);
    let mut finder = Finder {
        field,
        j,
        prices: Prices {
            frobenius,
            memory: field.controls.memory(),
        },
        rest: (gap / fundamental.unsigned_abs()).sqrt(),
        conductor: BigUint::one(),
        graphs: BTreeMap::new(),
        products: 0.0,
    };
    match finder.run() {
        Err(error @ Error::TimeBudget { .. }) => Ok(Err(error.to_string())),
        outcome => outcome,
    }
}

struct Finder<'a> {
    field: &'a Field,
    j: &'a Element,
    prices: Prices<'a>,
    /// The part of v, and that of f, at the large primes and at the small ones.
    rest: BigUint,
    conductor: BigUint,
    graphs: BTreeMap<u64, Graph<'a>>,
    /// The work so far, for the time budget.
    products: f64,
}

impl Finder<'_> {
    fn run(&mut self) -> Result<Verdict> {
        for prime in word::primes_below(LEVELLED) {
            let depth = remove(&mut self.rest, &prime.into());
            if depth > 0 {
                if !self.prices.fits(prime) {
                    return Ok(Err("its isogenies pass the memory budget".into()));
                }
                self.spend(self.prices.root(prime))?;
                let Some(height) = Graph::new(self.field, prime)?.height(self.j, depth)? else {
                    return Ok(Err("its isogenies do not fit its order".into()));
                };
                self.conductor *= BigUint::from(prime).pow(depth - height);
            }
        }
        // Each comes after its divisors, so that a ring that fits is the least one that does.
        let (mut supposed, mut primes) = (BTreeSet::from([BigUint::one()]), None);
        for _ in 0..RINGS {
            let Some(large) = supposed.pop_first() else {
                break;
            };
            let size = (&self.conductor * &large).pow(2) * self.fundamental().unsigned_abs();
            let Some(discriminant) = size.to_i64().map(|size| -size) else {
                return Ok(Err(
                    "|D| is above 2^63, or its conductor has a prime that was not found".into(),
                ));
            };
            match self.has_ring(discriminant, &large)? {
                Some(true) => return Ok(Ok(discriminant)),
                Some(false) => {}
                None => {
                    return Ok(Err(format!(
                        "no relation within the budgets settles D = {discriminant}"
                    )));
                }
            }
            if primes.is_none() {
                primes = Some(
                    Factorization::of(&self.rest, Effort::Thorough, &self.field.controls)?.primes,
                );
            }
            let multiples = primes.iter().flatten().map(|(prime, _)| &large * prime);
            supposed.extend(multiples.filter(|multiple| self.rest.is_multiple_of(multiple)));
        }
        Ok(Err(
            "its conductor has a large prime that was not found".into()
        ))
    }

    fn fundamental(&self) -> i64 {
        self.prices.frobenius.discriminant.value()
    }

    fn spend(&mut self, products: f64) -> Result<()> {
        self.products += products;
        // As in the model of the roots: two limb products for each pair of limbs, at about a nanosecond.
        let nanoseconds = self.products * (20.0 + 2.0 * self.field.width.pow(2) as f64);
        let time = Duration::try_from_secs_f64(nanoseconds / 1e9).unwrap_or(Duration::MAX);
        self.field.controls.check_time(time, Some(PATIENCE))
    }

    /// Whether the large part of f divides `large`, if relations in the class group of this discriminant tell.
    fn has_ring(&mut self, discriminant: i64, large: &BigUint) -> Result<Option<bool>> {
        let mut bound = self.rest.clone();
        if large.is_multiple_of(&bound) {
            return Ok(Some(true));
        }
        let is_usable = |&prime: &u64| {
            kronecker_word(discriminant, prime) > 0
                && self.prices.frobenius.height(prime) == 0
                && self.prices.admits(prime)
        };
        let primes: Vec<u64> = word::primes_below(LAST_PRIME)
            .into_iter()
            .filter(is_usable)
            .take(PRIMES)
            .collect();
        let mut relations: Vec<[Side; 2]> = self
            .relations(discriminant, &primes)?
            .iter()
            .map(|relation| sides(&primes, relation))
            .collect();
        relations.sort_by_key(|sides| self.price(sides) as u64);
        for sides in relations.iter().take(RELATIONS) {
            self.spend(self.price(sides))?;
            let ends = self.ends(&sides[0])?;
            if ends.is_disjoint(&self.ends(&sides[1])?) {
                return Ok(Some(false));
            }
            let norm: Vec<(BigUint, u32)> = sides
                .iter()
                .flatten()
                .map(|&(prime, steps)| (prime.into(), steps))
                .collect();
            let ideals = Ideals::covering(self.fundamental(), &norm, &self.field.controls)?;
            let elements = (0..ideals.count()).flat_map(|index| ideals.solve(index));
            let possible = elements.filter(|(_, y)| y.is_multiple_of(&self.conductor));
            bound = possible.fold(BigUint::one(), |lcm, (_, y)| lcm.lcm(&y.gcd(&bound)));
            if large.is_multiple_of(&bound) {
                return Ok(Some(true));
            }
        }
        Ok(None)
    }

    /// Both directions are taken at each prime, as j does not tell them apart.
    fn price(&self, sides: &[Side; 2]) -> f64 {
        let each = sides.iter().flat_map(|side| (1..).zip(side));
        each.map(|(place, &(prime, steps))| {
            let polynomial = if self.graphs.contains_key(&prime) {
                0.0
            } else {
                self.prices.polynomial(prime)
            };
            polynomial + f64::from(steps << place) * self.prices.root(prime)
        })
        .sum()
    }

    fn ends(&mut self, side: &Side) -> Result<BTreeSet<Element>> {
        let mut ends = BTreeSet::from([self.j.clone()]);
        for &(prime, steps) in side {
            if !self.graphs.contains_key(&prime) {
                self.graphs.insert(prime, Graph::new(self.field, prime)?);
            }
            let mut paths: Vec<(Option<Element>, Element)> =
                ends.into_iter().map(|j| (None, j)).collect();
            for _ in 0..steps {
                for (previous, j) in core::mem::take(&mut paths) {
                    let neighbours = self.graphs[&prime].neighbours(&j, previous.as_ref())?;
                    paths.extend(neighbours.into_iter().map(|next| (Some(j.clone()), next)));
                }
            }
            ends = paths.into_iter().map(|(_, j)| j).collect();
        }
        Ok(ends)
    }

    /// The differences of cheap products of the primes that are one class, up to signs.
    fn relations(&self, discriminant: i64, primes: &[u64]) -> Result<BTreeSet<Exponents>> {
        let ideal = |&prime: &u64| {
            let fits = |b: &i128| (b * b - i128::from(discriminant)) % (4 * i128::from(prime)) == 0;
            let middle = (0..=prime.into()).find(fits).unwrap_or(0);
            (
                Form::completing(prime.into(), middle, discriminant).reduced(),
                self.prices.root(prime),
            )
        };
        let ideals: Vec<(Form, f64)> = primes.iter().map(ideal).collect();
        let (mut found, limit) = (
            BTreeSet::new(),
            CLASSES.min(self.prices.memory / CLASS_BYTES) as usize,
        );
        let Some(mut reach) = ideals.first().map(|ideal| 2.0 * ideal.1) else {
            return Ok(found);
        };
        loop {
            let mut classes = Vec::new();
            let mut pending = vec![(Form::principal(discriminant), [0; PRIMES], 0, reach)];
            while let Some((class, exponents, first, left)) = pending.pop() {
                self.field.controls.check()?;
                if classes.len() + pending.len() >= limit {
                    return Ok(found);
                }
                classes.push((
                    class.a as i32,
                    class.b.unsigned_abs() as u32,
                    exponents.map(|e: i16| if class.b < 0 { -e } else { e }),
                ));
                for (index, (ideal, price)) in ideals.iter().enumerate().skip(first) {
                    // The first prime has a positive exponent, as the inverse class is the same to us.
                    for (sign, step) in [(1, *ideal), (-1, ideal.inverse())]
                        .into_iter()
                        .take(1 + usize::from(first > 0))
                    {
                        let (mut power, mut exponents) = (class, exponents);
                        for count in 1..((left / price) as i16) {
                            (power, exponents[index]) = (power.times(&step), sign * count);
                            pending.push((
                                power,
                                exponents,
                                index + 1,
                                left - f64::from(count + 1) * price,
                            ));
                        }
                    }
                }
            }
            classes.sort_unstable();
            for pair in classes
                .windows(2)
                .filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1))
            {
                found.insert(core::array::from_fn(|index| {
                    pair[0].2[index]
                        .saturating_sub(pair[1].2[index])
                        .saturating_abs()
                }));
            }
            if found.len() >= RELATIONS || reach > 16000.0 * ideals[0].1 {
                return Ok(found);
            }
            reach *= 1.2;
        }
    }
}

/// Primes with their steps, the dearest first.
type Side = Vec<(u64, u32)>;

/// A relation as two walks with different primes, which meet.
fn sides(primes: &[u64], relation: &Exponents) -> [Side; 2] {
    let terms = primes
        .iter()
        .zip(relation)
        .filter(|(_, steps)| **steps > 0)
        .map(|(&prime, &steps)| (prime, steps as u32));
    let mut terms: Side = terms.collect();
    terms.sort_by_key(|&(prime, steps)| core::cmp::Reverse(prime * u64::from(steps)));
    [0, 1].map(|side| terms.iter().copied().skip(side).step_by(2).collect())
}
