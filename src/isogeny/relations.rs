//! Choosing the primes of a route, and how far each is followed by finding roots.
//!
//! Lay the classes out in Zᵏ, one axis for each prime. A vertex with known neighbours along two
//! axes is a gcd, so segments of the axes fill the box that they span. If a relation of the class
//! group is the diagonal of that box, the box meets its own translate and grows without end, through
//! the subgroup of its primes. The two last edges of the relation are themselves a gcd.
//!
//! So the group is taken in stages, each by the cheapest relation modulo the subgroup so far.

use super::Tariff;
use crate::controls::Controls;
use crate::forms::ClassGroup;
use crate::forms::presentation::{Code, Presentation, Span, prime_ideals};
use crate::prelude::*;
use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

/// More primes would only be dearer. This also bounds the orientations that a walk may try.
pub(super) const MAX_PRIMES: usize = 16;
/// After so many, a prime is taken only if it enlarges the subgroup.
const FREE_PRIMES: usize = 11;
/// Once a relation is known, a search that has seen this many cosets takes it.
const SEARCHED_COSETS: usize = 1 << 14;

type Exponents = [i32; MAX_PRIMES];

/// An ideal of prime norm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ideal {
    pub prime: u64,
    /// Its class, and the inverse.
    pub classes: [Code; 2],
    pub is_split: bool,
}

/// Ideals that extend the subgroup, by their indices, with the edges of their segments.
#[derive(Debug)]
pub(super) struct Growth {
    pub segments: Vec<(usize, usize)>,
    /// How many cosets are left after it.
    pub cosets: usize,
}

/// The least usable primes. Any two have just one common neighbour in each direction.
pub(super) fn ideals(
    group: &ClassGroup,
    classes: &Presentation<'_>,
    prices: &dyn Tariff,
) -> Vec<Ideal> {
    let mut ideals: Vec<Ideal> = Vec::new();
    let mut generated = Span::trivial(classes);
    let squares = |ideal: &Ideal| ideal.classes.map(|class| classes.product(class, class));
    for (prime, form) in prime_ideals(group).take_while(|&(prime, _)| prices.fits(prime)) {
        let ideal = Ideal {
            prime,
            classes: [form, form.inverse()].map(|form| classes.code(&form)),
            is_split: group.discriminant().value() % prime as i64 != 0,
        };
        let clashes = |other: &Ideal| {
            ideal.is_split && other.is_split && squares(other).contains(&squares(&ideal)[0])
        };
        if prices.admits(prime)
            && ideal.classes[0] != 0
            && !ideals.iter().any(clashes)
            && (generated.extend(ideal.classes[0]) || ideals.len() < FREE_PRIMES)
        {
            ideals.push(ideal);
        }
        let is_whole = generated.members.len() == classes.class_number();
        if ideals.len() == MAX_PRIMES || (is_whole && ideals.len() >= FREE_PRIMES) {
            break;
        }
    }
    ideals
}

/// The roots to find for a segment. The first gives both neighbours of the start.
pub(super) fn roots_for(edges: usize) -> f64 {
    (edges - usize::from(edges > 1)) as f64
}

pub(super) struct Relations<'a> {
    classes: &'a Presentation<'a>,
    ideals: &'a [Ideal],
    /// For each ideal, the price of a root and of its polynomial.
    prices: Vec<(f64, f64)>,
    tariff: &'a dyn Tariff,
    /// For each class, one that stands for its coset of the subgroup so far.
    cosets: Vec<Code>,
    controls: &'a Controls,
}

impl<'a> Relations<'a> {
    pub fn new(
        classes: &'a Presentation<'a>,
        ideals: &'a [Ideal],
        prices: &'a dyn Tariff,
        controls: &'a Controls,
    ) -> Self {
        let price = |ideal: &Ideal| (prices.root(ideal.prime), prices.polynomial(ideal.prime));
        Self {
            classes,
            ideals,
            prices: ideals.iter().map(price).collect(),
            tariff: prices,
            cosets: (0..classes.class_number() as Code).collect(),
            controls,
        }
    }

    /// The next stage, unless the ideals generate no more.
    pub fn stage(&mut self) -> Result<Option<Growth>> {
        let Some(relation) = self.cheapest_relation()? else {
            return Ok(None);
        };
        let edges = self.price(&relation).1;
        let used = (0..self.ideals.len()).filter(|&index| relation[index] != 0);
        let segments: Vec<(usize, usize)> =
            used.map(|index| (index, edges[index] as usize)).collect();
        for &(index, _) in &segments {
            self.extend(self.ideals[index].classes[0])?;
        }
        let own = self
            .cosets
            .iter()
            .zip(0..)
            .filter(|&(&coset, class)| coset == class);
        Ok(Some(Growth {
            segments,
            cosets: own.count(),
        }))
    }

    /// Joins the cosets along a class. The least class of each stands for it.
    fn extend(&mut self, generator: Code) -> Result<()> {
        let mut joined = vec![Code::MAX; self.cosets.len()];
        for start in 0..self.cosets.len() as Code {
            self.controls.check()?;
            let mut coset = self.cosets[start as usize];
            while joined[coset as usize] == Code::MAX {
                joined[coset as usize] = start;
                coset = self.coset_after(coset, generator);
            }
        }
        self.cosets
            .iter_mut()
            .for_each(|coset| *coset = joined[*coset as usize]);
        Ok(())
    }

    fn coset_after(&self, coset: Code, class: Code) -> Code {
        self.cosets[self.classes.product(coset, class) as usize]
    }

    /// The price of a relation, and the edges that it takes roots for.
    fn price(&self, relation: &Exponents) -> (f64, Exponents) {
        let mut edges = relation.map(i32::abs);
        let used = || (0..self.ideals.len()).filter(|&index| relation[index] != 0);
        let roots = |index: usize, edges: i32| self.prices[index].0 * roots_for(edges as usize);
        let saving = |&index: &usize| {
            (roots(index, relation[index].abs()) - roots(index, relation[index].abs() - 1)) as u64
        };
        let first = used().max_by_key(saving);
        let second = used()
            .filter(|&index| Some(index) != first)
            .max_by_key(saving);
        first
            .into_iter()
            .chain(second)
            .for_each(|index| edges[index] -= 1);
        // A ramified prime leads back after one edge.
        if used().any(|index| !self.ideals[index].is_split && edges[index] > 1) {
            return (f64::INFINITY, edges);
        }
        let total = used().map(|index| self.prices[index].1 + roots(index, edges[index]));
        // Each direction of the split primes but one may have to be tried, on the whole box.
        let splits = used().filter(|&index| self.ideals[index].is_split && edges[index] > 0);
        let trials = f64::from((1u32 << splits.count().saturating_sub(1)) - 1);
        let volume: f64 = used().map(|index| f64::from(edges[index] + 2)).product();
        let mut primes = used().map(|index| self.ideals[index].prime);
        let pair = primes.next().zip(primes.next());
        let step = pair.map_or(0.0, |(first, second)| self.tariff.gcd(first, second));
        (
            total.sum::<f64>() + trials * self.tariff.wrong_turn() * volume * step,
            edges,
        )
    }

    /// Dijkstra's search through the cosets. Each edge off its tree closes a relation.
    fn cheapest_relation(&self) -> Result<Option<Exponents>> {
        let is_outside = |&index: &usize| self.cosets[self.ideals[index].classes[0] as usize] != 0;
        let outside: Vec<usize> = (0..self.ideals.len()).filter(is_outside).collect();
        let mut best: (f64, Option<Exponents>) = (f64::INFINITY, None);
        // The paths to the cosets that are done, and for each coset its place among those and the
        // least distance that was offered for it.
        let mut paths: Vec<Exponents> = Vec::new();
        let mut places = vec![(u32::MAX, f32::INFINITY); self.cosets.len()];
        let mut queue = BinaryHeap::from([Reverse((0u64, 0 as Code, 0u32, 0u8, 0i8))]);
        while let Some(Reverse((distance, coset, parent, index, sign))) = queue.pop() {
            if distance as f64 > best.0 || (best.1.is_some() && paths.len() >= SEARCHED_COSETS) {
                break;
            }
            if places[coset as usize].0 != u32::MAX {
                continue;
            }
            self.controls.check()?;
            let mut path = paths.get(parent as usize).copied().unwrap_or_default();
            path[usize::from(index)] += i32::from(sign);
            let place = paths.len() as u32;
            places[coset as usize].0 = place;
            paths.push(path);
            for (&index, side) in outside.iter().flat_map(|index| [(index, 0), (index, 1)]) {
                let next = self.coset_after(coset, self.ideals[index].classes[side]);
                let (sign, (other, offered)) = (1 - 2 * side as i8, &mut places[next as usize]);
                let Some(other) = paths.get(*other as usize) else {
                    let further = distance + self.prices[index].0 as u64;
                    if (further as f32) < *offered {
                        *offered = further as f32;
                        queue.push(Reverse((further, next, place, index as u8, sign)));
                    }
                    continue;
                };
                let mut relation: Exponents = core::array::from_fn(|i| path[i] - other[i]);
                relation[index] += i32::from(sign);
                if relation != Exponents::default() {
                    let price = self.price(&relation).0;
                    best = if price < best.0 {
                        (price, Some(relation))
                    } else {
                        best
                    };
                }
            }
        }
        Ok(best.1)
    }
}
