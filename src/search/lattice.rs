//! The search by size with a given trace, or a given divisor n of the order.
//!
//! The order is the norm of π − 1, so n divides it where π − 1 lies in an ideal of norm n. Those π are
//! a shifted lattice of pairs (t, v), and a given trace leaves one line of it. The candidates are its
//! points in the ring where 4q = t² + |D|v² has the wanted size.

use super::conditions::Conditions;
use super::{Batch, Proposal, local};
use crate::controls::Controls;
use crate::integer::cornacchia::Ideals;
use crate::integer::euclid::{Pair, inner, reduce_basis};
use crate::integer::factor::Factorization;
use crate::integer::random::Random;
use crate::integer::word;
use crate::prelude::*;
use core::ops::Range;

/// Up to this many points are all tried, and of more a sample.
const LISTED: u32 = 1 << 12;
/// The points of a sample that are next to each other.
const RUN: u32 = 64;
/// The ideals of one discriminant that are tried.
const IDEALS: usize = 16;

pub(super) struct Lattice {
    discriminant: i64,
    bits: u32,
    origin: Pair,
    along: Pair,
    /// Zero for a single line.
    across: Pair,
    /// The lines from −reach to reach can meet the ring.
    reach: BigInt,
    /// About how many points may be in it.
    pub points: BigUint,
}

/// The lattices of one discriminant. If it `is_cyclic`, only those that give a point of order n.
pub(super) fn lattices(
    discriminant: i64,
    bits: u32,
    divisor: &Factorization,
    trace: Option<&BigInt>,
    is_cyclic: bool,
    controls: &Controls,
) -> Result<Vec<Lattice>> {
    let ideals = Ideals::covering(discriminant, &divisor.primes, controls)?;
    let mut found = Vec::new();
    for (content, norm, root) in (0..ideals.count().min(IDEALS)).map(|index| ideals.ideal(index)) {
        if is_cyclic && !content.is_one() {
            break;
        }
        // What did not factor divides the order twice.
        let (content, modulus) = (
            BigInt::from(content * divisor.unfactored()),
            BigInt::from(norm << 1),
        );
        let zero = || [BigInt::zero(), BigInt::zero()];
        let (origin, along, across) = match trace {
            None => {
                let basis = [
                    [&modulus * &content, BigInt::zero()],
                    [root * &content, content],
                ];
                let [along, across] = reduce_basis(basis, discriminant.unsigned_abs());
                ([2.into(), BigInt::zero()], along, across)
            }
            Some(trace) => {
                // t − 2 = content·(modulus·x + root·y), and v = content·y.
                let bezout = root.extended_gcd(&modulus);
                let (multiple, rest) = (trace - 2u32).div_rem(&(&content * &bezout.gcd));
                if !rest.is_zero() {
                    continue;
                }
                let step = modulus / &bezout.gcd;
                let least = (multiple * bezout.x).mod_floor(&step);
                (
                    [trace.clone(), least * &content],
                    [BigInt::zero(), step * content],
                    zero(),
                )
            }
        };
        found.push(Lattice::new(discriminant, bits, origin, along, across));
    }
    Ok(found)
}

impl Lattice {
    fn new(discriminant: i64, bits: u32, origin: Pair, along: Pair, across: Pair) -> Self {
        let (size, bound) = (discriminant.unsigned_abs(), BigInt::one() << (bits + 2));
        let length = inner(&along, &along, size);
        let area = (&along[0] * &across[1] - &along[1] * &across[0]).pow(2) * size;
        let reach = if area.is_zero() {
            BigInt::zero()
        } else {
            (&bound * &length / area).sqrt() + 2
        };
        let points: BigInt = (&reach * 2u32 + 1u32) * ((bound / length).sqrt() * 2u32 + 1u32);
        Self {
            discriminant,
            bits,
            origin,
            along,
            across,
            reach,
            points: points.into_parts().1,
        }
    }

    fn point(&self, line: &BigInt, place: &BigInt) -> Pair {
        [0, 1].map(|index| {
            &self.origin[index] + &self.across[index] * line + &self.along[index] * place
        })
    }

    fn proposal(&self, point: Pair) -> Proposal {
        let field_size = (inner(&point, &point, self.discriminant.unsigned_abs()) >> 2u32)
            .into_parts()
            .1;
        let [trace, _] = point;
        Proposal {
            discriminant: self.discriminant,
            field_size,
            trace,
        }
    }

    /// The two stretches of a line that lie in the ring.
    fn stretches(&self, line: &BigInt) -> [Range<BigInt>; 2] {
        let (size, start) = (
            self.discriminant.unsigned_abs(),
            self.point(line, &BigInt::zero()),
        );
        let [a, b, c] = [
            (&self.along, &self.along),
            (&self.along, &start),
            (&start, &start),
        ]
        .map(|(x, y)| inner(x, y, size));
        let inside = |power: u32| {
            let radicand: BigInt = &b * &b - &a * (&c - (BigInt::one() << power) + 1);
            let root = radicand
                .to_biguint()
                .map(|radicand| BigInt::from(radicand.sqrt()))?;
            Some((-&b - &root).div_ceil(&a)..(root - &b).div_floor(&a) + 1)
        };
        let outer = inside(self.bits + 2).unwrap_or_default();
        let hole = inside(self.bits + 1).unwrap_or(outer.end.clone()..outer.end.clone());
        [outer.start..hole.start, hole.end..outer.end]
    }

    fn run(&self, line: &BigInt, places: Range<BigInt>) -> impl Iterator<Item = Proposal> {
        let count = (&places.end - &places.start).to_u32().unwrap_or(0);
        let points = (0..count).map(move |offset| self.point(line, &(&places.start + offset)));
        points
            .filter(|point| !point[1].is_zero())
            .map(|point| self.proposal(point))
    }

    pub fn is_listed(&self) -> bool {
        self.points <= LISTED.into()
    }

    /// All points, from a random one on; or a run of them.
    pub fn batch(&self, random: &mut Random) -> Batch {
        let mut proposals = Vec::new();
        if self.is_listed() {
            let reach = self.reach.to_i64().unwrap_or(0);
            for line in (-reach..=reach).map(BigInt::from) {
                self.stretches(&line)
                    .into_iter()
                    .for_each(|places| proposals.extend(self.run(&line, places)));
            }
            let first = random.word() % proposals.len().max(1) as u64;
            proposals.rotate_left(first as usize);
        } else {
            let line =
                BigInt::from(random.below(&(self.reach.magnitude() * 2u32 + 1u32))) - &self.reach;
            let places = self.stretches(&line)[(random.word() % 2) as usize].clone();
            if let Some(length) = (&places.end - &places.start).to_biguint() {
                let start = &places.start + BigInt::from(random.below(&(length + RUN))) - RUN;
                proposals.extend(self.run(
                    &line,
                    start.clone().max(places.start)..(start + RUN).min(places.end),
                ));
            }
        }
        Batch {
            steps: proposals.len() as u64 + u64::from(RUN),
            proposals,
        }
    }

    /// False where small primes, or those that divide all values, rule out every point. The values are
    /// quadratic on the lattice, so a patch of it shows those primes.
    pub fn is_viable(&self, conditions: &Conditions) -> bool {
        let width = if self.across == Pair::default() {
            local::MODULUS
        } else {
            12
        };
        let patch = (0..local::MODULUS).map(|index| {
            self.proposal(self.point(&(index / width).into(), &(index % width).into()))
        });
        let is_odd = |proposal: &Proposal| word::remainder(&proposal.field_size, 6).gcd(&6) == 1;
        let divisor = conditions.divisor.clone().unwrap_or_else(BigUint::one);
        // q, the order, the order over the divisor, and the order of the twist.
        let values = |Proposal {
                          field_size, trace, ..
                      }: Proposal| {
            let [order, twist] = [-&trace, trace]
                .map(|trace| (BigInt::from(&field_size + 1u32) + trace).into_parts().1);
            [field_size, order.clone(), order / &divisor, twist]
        };
        let rows: Vec<[BigUint; 4]> = patch.filter(is_odd).map(values).collect();
        let meet = |gcd: BigUint, value: &BigUint| {
            if gcd.is_zero() {
                value.clone()
            } else {
                gcd.gcd(&(value % &gcd))
            }
        };
        let common = [0, 1, 2, 3].map(|index| {
            rows.iter()
                .map(|row| &row[index])
                .fold(BigUint::zero(), meet)
        });
        let fits = |row: &[BigUint; 4], index: usize, bound: Option<u64>| {
            bound.is_none_or(|bound| {
                meet(&common[index] * local::MODULUS, &row[index]) <= bound.into()
            })
        };
        let passes = |row: &[BigUint; 4]| {
            fits(row, 2, conditions.max_cofactor)
                && fits(row, 3, conditions.twist_cofactor())
                && (!conditions.montgomery || row[1].is_multiple_of(&4u32.into()))
        };
        common[0].is_one() && rows.iter().any(passes)
    }
}
